"""The Grown layout, and the ages of every layout."""

import dataclasses
from functools import cache

import designs
import numpy as np
import pytest
import shapely
from designs import buildings, disc, identities, parcels, seeds, solve
from scipy.spatial import KDTree
from soundness import assert_sound

from core.geometry import shapes
from core.history import former_buildings
from core.layouts.grown import developers, patches
from core.model.city import NEVER, BuildingType, LandUse
from core.model.growth_rules import GrowthRules
from core.model.road_classes import RoadClass
from core.roads.network import components


def grown(seed=0, population=7000, land=lambda x, y: 0 * x, extra=None, paints=None, **rules):
    settings = {"layout": "GROWN", "seed": seed, "population": population}
    return designs.design(
        land,
        size=3000,
        settings=settings | {"use_sea": True, "sea_level": -5, "use_country_roads": False},
        extra={"agents": GrowthRules(**rules)} | (extra or {}),
        **paints or {},
    )


@cache
def city_of(seed, **rules):
    return solve(grown(seed, **rules))


def order(city, side=0):
    """1 for a grid, and 0 for roads of all headings; to the east or the west if a side is given."""
    middles, headings = designs.headings(city)
    return abs(np.exp(4j * headings[side * middles[:, 0] >= 150 * abs(side)]).mean())


def dead_ends(city):
    degree = np.unique(city.roads.junctions, return_counts=True)[1]
    return np.mean(degree[degree != 2] == 1)


def assert_whole_at_every_age(city):
    roads, built = city.roads, buildings(city)
    ends = np.unique(roads.junctions.ravel(), return_inverse=True)[1].reshape(-1, 2)
    for age in np.unique(roads.built):
        there = ends[roads.built <= age]
        assert len(set(components(ends.max() + 1, there)[there[:, 0]])) == 1
    assert roads.built.min() > 0 and max(roads.built.max(), built.built.max()) <= 1
    plots = shapes.to_shapely(parcels(city).shapes)[np.searchsorted(parcels(city).id, built.parcel)]
    plot, road = shapely.STRtree(designs.road_lines(city)).query(plots, "dwithin", 17)
    first = np.full(len(plots), np.inf)
    np.minimum.at(first, plot, roads.built[road])
    assert (built.founded >= first - 1e-3).mean() > 0.995


@pytest.mark.parametrize("seed", seeds(3, 8))
def test_a_town_holds_its_people_and_its_commerce_is_among_more_road(seed):
    city = city_of(seed)
    built = buildings(city)
    assert built.residents.sum() == pytest.approx(7000, rel=0.03)
    road = KDTree(designs.headings(city)[0]).query_ball_point(built.places, 150, return_length=True)
    shops, homes = built.type == BuildingType.COMMERCIAL, built.type <= BuildingType.APARTMENTS
    assert road[shops].mean() > 1.03 * road[homes].mean()
    assert {LandUse.INDUSTRIAL, LandUse.PARK} < set(parcels(city).land_use)
    assert_whole_at_every_age(city)
    assert_sound(city)


@pytest.mark.parametrize("seed", seeds(2, 6))
def test_order_falls_with_deviation_and_dead_ends_rise_with_the_detour(seed):
    orders = [order(city_of(seed, grid_deviation=d)) for d in (0.0, 0.3)] + [order(city_of(seed))]
    assert orders[0] > 0.97 and (np.diff(orders) < -0.08).all()
    shares = [
        dead_ends(city_of(seed, **k)) for k in ({"detour": 1.3}, {"detour": 4.0}, {"detour": 10.0})
    ]
    assert (np.diff(shares) > 0.02).all()


def test_each_rule_can_be_painted():
    def east(grey):
        return lambda x, y: grey * (x > 0)

    mixed = solve(grown(grid_deviation=0, paints={"deviation": east(1.0)}))
    assert order(mixed, -1) > 0.95 and order(mixed, 1) < 0.6
    wide = solve(grown(grid_deviation=0, paints={"grid_spacing": east(0.55)})).fabric.blocks
    area, x = wide.shapes.areas[wide.enclosed], wide.shapes.middles[wide.enclosed, 0]
    assert area[x > 100].mean() > 1.7 * area[x < -100].mean()
    assert (
        dead_ends(solve(grown(paints={"detour": lambda x, y: 0 * x + 0.95})))
        > dead_ends(city_of(0)) + 0.1
    )


@pytest.mark.parametrize("seed", seeds(1, 6))
def test_seeds_land_paint_roads_and_locks_steer_the_growth(seed):
    def land(x, y):
        river = 25 * np.exp(-(((x - 100 * np.sin(y / 400 + seed)) / 70) ** 2))
        return 8 + 120 * np.exp(-((x + 900) ** 2 + (y - 700) ** 2) / 350**2) - river

    paints = {"park": disc(-650, -300, 120, 1), "population": disc(700, 900, 170, 0.6)}
    extra = {
        "centres": np.array([(-450.0, -100, 1), (500, -300, 1)]),
        "roads": np.array([[(-1400.0, -800.0), (1400.0, -900.0)]]),
        "road_classes": np.array([RoadClass.HIGHWAY]),
    }
    before = solve(grown(seed, 9000, land, extra, paints))
    built = buildings(before)

    def near(x, y, radius):
        return np.linalg.norm(built.places - (x, y), axis=1) < radius

    assert land(*built.places.T).min() > -5 and not near(-650, -300, 100).any()
    assert all(built.founded[near(x, y, 200)].min() < 0.25 for x, y, _ in extra["centres"])
    assert built.residents[near(700, 900, 200)].sum() == pytest.approx(
        166 * np.pi * 1.6**2, rel=0.3
    )
    assert_whole_at_every_age(before)
    assert_sound(before)

    paints["lock"], held = disc(500, -300, 260, 1), shapely.Point(500, -300).buffer(220)
    after = solve(grown(seed + 9, 9000, land, extra, paints), before)
    assert identities(after, held) == identities(before, held)
    assert_sound(after)


@pytest.mark.parametrize("seed", [0, 2])
def test_a_stroke_does_not_grow_the_town_again(seed):
    before = city_of(seed)
    after = solve(grown(seed, paints={"population": disc(450, 0, 120, 0.6)}), before)
    far = shapely.box(-9e3, -9e3, 9e3, 9e3).difference(shapely.Point(450, 0).buffer(800))
    assert identities(after, far)["buildings"] == identities(before, far)["buildings"]
    assert identities(after) != identities(before)
    assert_whole_at_every_age(after)


def test_a_new_developer_is_one_rule(monkeypatch):
    docks = developers.Developer(
        "docks", 4000, {patches.Channel.WATER: 20}, {}, jobs=(60,) * 5, demand=0.1, industrial=True
    )
    for module in ("developers", "land", "simulation"):
        monkeypatch.setattr(
            f"core.layouts.grown.{module}.DEVELOPERS", (*developers.DEVELOPERS[:2], docks)
        )
    built = buildings(solve(grown(land=lambda x, y: np.minimum(y / 10 + 30, 5))))
    works = built.type == BuildingType.INDUSTRIAL
    assert works.sum() > 10 and np.median(built.places[works, 1]) < -200


@pytest.mark.parametrize("layout", ["EQUILIBRIUM", "PLANNED", "GROWN"])
def test_every_layout_grows_outwards_and_replaces_its_houses(layout):
    plan = designs.design(jobs=disc(0, 0, 200, 0.7), settings={"population": 12_000})
    city = solve(
        dataclasses.replace(plan, settings=dataclasses.replace(plan.settings, layout=layout))
    )
    assert_whole_at_every_age(city)
    built = buildings(city)
    away = np.linalg.norm(built.places - built.places[built.founded.argmin()], axis=1)
    assert np.corrcoef(away, built.founded)[0, 1] > 0.5
    houses, blocks = former_buildings.of(built)
    assert len(houses.id) > 20 and (built.replaced == NEVER).all()
    row = np.argsort(built.parcel)
    for former in (houses, blocks):
        heir = built.only(row[np.searchsorted(built.parcel, former.parcel, sorter=row)])
        assert ((former.built < former.replaced) & (former.replaced <= heir.built)).all()
        assert (former.floors <= heir.floors + 1).all()
