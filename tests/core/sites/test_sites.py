"""Sites that the city founds and that the artist places, town walls and canals."""

import dataclasses

import numpy as np
import pytest
import shapely
from designs import (
    both,
    design,
    disc,
    drawn,
    footprints,
    identities,
    random_design,
    road_lines,
    seeds,
    solve,
    stored,
)
from meshes import heights, meshed
from soundness import assert_sound

from core.errors import CityError
from core.geometry import shapes
from core.model import overrides
from core.model.appearance import Appearance, AppearanceSettings
from core.model.city import Override
from core.model.road_classes import RoadClass
from core.model.sites import BEHIND_THE_TRACKS, USUAL, PlacedSite, SiteKind
from core.sites.ground_plans import catalogue

TOWN = {
    "population": both(disc(0, 0, 900, 0.36), disc(0, 0, 420, 0.6)),
    "jobs": disc(0, 0, 150, 0.4),
}
VILLAGE = {"population": disc(0, 0, 420, 0.5)}


def site(kind, x, y, angle=0.0, *, scale=1.0, seed=0):
    width, depth, _ = USUAL[SiteKind[kind]]
    return PlacedSite(kind.title(), kind, (x, y), angle, scale * width, scale * depth, seed)


def with_sites(plan, *sites):
    return dataclasses.replace(plan, sites=sites)


def kinds(city):
    return {SiteKind(kind).name for kind in city.fabric.sites.kind}


def land_of(city, kind):
    parcels = city.fabric.parcels
    return shapely.union_all(shapes.to_shapely(parcels.shapes[parcels.site == SiteKind[kind]]))


@pytest.fixture(scope="module")
def town():
    return solve(design(**TOWN))


@pytest.fixture(scope="module")
def village():
    plan = design(settings={"site_density": 0.0}, **VILLAGE)
    return plan, solve(plan)


def test_a_town_founds_sites_where_they_belong(town):
    assert_sound(town)
    assert kinds(town) >= {"SQUARE", "CHURCH", "TOWN_HALL", "SCHOOL", "FACTORY", "CEMETERY"}
    centre = shapely.Point(0, 0)
    assert (
        land_of(town, "SQUARE").distance(centre) < 200 < land_of(town, "FACTORY").distance(centre)
    )
    buildings = town.fabric.buildings
    on_sites = np.isin(buildings.parcel, town.fabric.sites.id)
    assert 0.05 < buildings.jobs[on_sites].sum() / buildings.jobs.sum() < 0.3
    assert not buildings.residents[on_sites].any()


@pytest.mark.parametrize("layout", ["PLANNED", pytest.param("GROWN", marks=pytest.mark.thorough)])
def test_the_other_layouts_found_them_too(layout):
    city = solve(design(settings={"layout": layout, "population": 7000}))
    assert_sound(city)
    assert kinds(city) >= {"SQUARE", "CHURCH", "SCHOOL"}


@pytest.mark.parametrize("layout", ["EQUILIBRIUM", "PLANNED", "GROWN"])
def test_the_quarters_on_a_slope_get_their_own_large_sites(layout):
    """The west of the town is level, and its east rises by 10 %."""
    painted = TOWN if layout == "EQUILIBRIUM" else {}
    plan = design(
        lambda x, y: 0.1 * np.maximum(x + 100, 0),
        settings={"layout": layout, "population": 0 if painted else 14_000},
        extra={} if painted else {"centres": np.array([(0.0, 0.0, 1.0)])},
        **painted,
    )
    city = solve(plan)
    assert_sound(city)
    sites = city.fabric.sites
    uphill = sites.only(sites.corners()[..., 0].min(axis=1) > -100)
    assert np.count_nonzero(uphill.size.prod(axis=1) > 8000) >= 2
    assert not np.isin(
        uphill.kind[uphill.size[:, 0] > 100], (SiteKind.STADIUM, SiteKind.PLAYING_FIELDS)
    ).any()


def test_a_site_that_was_built_to_another_plan_stands_without_a_note(village, monkeypatch):
    plan = with_sites(village[0], site("FACTORY", 0, 0))
    with monkeypatch.context() as patch:
        lone_hall = catalogue.lay_out(SiteKind.FACTORY, *USUAL[SiteKind.FACTORY][:2], 0)[:1]
        patch.setattr(catalogue, "lay_out", lambda *_: lone_hall)
        before = stored(solve(plan, village[1]))
    paint = design(population=both(VILLAGE["population"], disc(350, 0, 60, 0.6))).paint
    after = solve(dataclasses.replace(plan, paint=paint), before)
    assert np.count_nonzero(after.fabric.buildings.parcel == after.fabric.sites.id[0]) == 1
    assert not after.report.notes


def test_the_year_and_the_density_decide_what_is_founded(town, village):
    early = {"finish": Appearance(AppearanceSettings(year=1600))}
    old = solve(design(extra=early, **TOWN))
    assert "CHURCH" in kinds(old) and not kinds(old) & {"FACTORY", "SCHOOL", "RETAIL_PARK"}
    assert not kinds(village[1])
    assert kinds(solve(design(**VILLAGE))) >= {"SQUARE", "CHURCH"}


def test_a_stroke_leaves_the_sites_standing(town):
    paint = TOWN | {"population": both(TOWN["population"], disc(600, 500, 90, 0.6))}
    after = solve(design(**paint), stored(town))
    far = np.linalg.norm(town.fabric.sites.front - (600, 500), axis=1) > 400
    assert far.sum() > 5 and np.isin(town.fabric.sites.id[far], after.fabric.sites.id).all()


def test_streets_lead_to_a_placed_site_and_buildings_front_its_square(village):
    plan, before = village
    plan = with_sites(plan, site("SQUARE", 150, -40), site("CHURCH", 150, 8))
    city = solve(plan, before)
    assert_sound(city)
    square, church = land_of(city, "SQUARE"), land_of(city, "CHURCH")
    assert square.covers(shapely.box(117, -60, 183, -20)) and square.distance(church) < 0.5
    assert shapely.dwithin(footprints(city), square, 13).sum() >= 6
    view = shapely.LineString([(150, -75), (150, -180)])
    assert shapely.union_all(road_lines(city)).buffer(1).covers(view)
    assert not shapely.intersects(road_lines(city), shapely.union(square, church)).any()
    far = shapely.box(-600, -600, -220, 600)
    assert identities(city, far)["buildings"] == identities(before, far)["buildings"]

    redesigned = solve(with_sites(plan, plan.sites[0], site("CHURCH", 150, 8, seed=5)), city)
    assert len(np.setdiff1d(redesigned.fabric.sites.id, city.fabric.sites.id)) == 1
    gone = solve(with_sites(plan), city)
    assert_sound(gone)
    assert not kinds(gone) and not gone.fabric.network.drawn.any()
    assert gone.report.population == pytest.approx(before.report.population, rel=0.01)
    assert shapely.intersects(shapes.to_shapely(gone.fabric.parcels.shapes), square).any()


def test_a_station_finds_its_railway_and_a_harbour_its_shore():
    railway = drawn(([(-1190, 300), (1190, 300)], RoadClass.RAILWAY, {}))
    plan = design(
        lambda x, y: 4 * np.tanh((y + 330) / 40),
        settings={"use_sea": True, "site_density": 0.0},
        extra=railway,
        **VILLAGE,
    )
    city = solve(with_sites(plan, site("STATION", 0, 220, 1.0), site("HARBOUR", 0, -240, 2.0)))
    assert_sound(city)
    station, harbour = (
        city.fabric.sites.only(city.fabric.sites.kind == SiteKind[k])
        for k in ("STATION", "HARBOUR")
    )
    assert station.corners()[0, 2:, 1] == pytest.approx(300 + BEHIND_THE_TRACKS, abs=1)
    assert (
        harbour.inward[0] == pytest.approx((0, 1), abs=0.02) and -305 < harbour.front[0, 1] < -280
    )
    assert not shapely.intersects(footprints(city), shapely.box(-100, -340, 100, -300)).any()


def test_a_site_that_cannot_be_built_says_why(village):
    plan, before = village
    with pytest.raises(CityError, match="'Church' is off the terrain"):
        solve(with_sites(plan, site("CHURCH", 5000, 0)), before)
    sites = site("MARINA", -200, 0), site("CHURCH", 0, 200, scale=9), site("CHURCH", 0, 200, seed=1)
    notes = " ".join(solve(with_sites(plan, *sites), before).report.notes)
    assert "no shore near it" in notes and "cannot be of that size" in notes and "left out" in notes


def test_an_edit_changes_one_building_of_a_site(village):
    plan = with_sites(village[0], site("FACTORY", 0, 0))
    city = solve(plan, village[1])
    own = city.fabric.buildings.only(city.fabric.buildings.parcel == city.fabric.sites.id[0])
    removal = Override(*own.places[1].tolist(), removed=True)
    after = solve(dataclasses.replace(plan, overrides=(removal,)), city)
    assert list(np.setdiff1d(own.id, overrides.as_seen(after)[1].id)) == [own.id[1]]
    assert len(overrides.structures(after).id) == len(city.fabric.structures.id)


def test_a_town_wall_has_gates_only_at_main_roads(village):
    turns = np.linspace(0, 2 * np.pi, 41)
    ring = (260 * np.stack([np.cos(turns), np.sin(turns)], axis=1)).round(2)
    plan = dataclasses.replace(village[0], walls=np.stack([ring[:-1], ring[1:]], axis=1))
    city, triangles = meshed(plan, "ENVELOPE")
    assert_sound(city)
    wall = shapely.LineString(ring)
    assert not shapely.dwithin(footprints(city), wall, 7).any()
    through = shapely.intersects(road_lines(city), wall)
    assert through.any() and (city.roads.road_class[through] < RoadClass.STREET).all()
    gates = shapely.get_coordinates(shapely.intersection(road_lines(city)[through], wall))
    solid = ring[~shapely.dwithin(shapely.points(ring), shapely.multipoints(gates), 25)]
    assert (heights(triangles["props"], solid) > 6).all()
    low = triangles["props"][(triangles["props"][..., 2] < 3).any(axis=1)]
    assert np.linalg.norm(low[..., :2].reshape(-1, 1, 2) - gates, axis=2).min() > 3


def test_a_canal_is_water_that_roads_bridge(village):
    plan = dataclasses.replace(village[0], canals=np.array([(-900.0, 40, 900, 90, 20)]))
    city, triangles = meshed(plan, "ENVELOPE")
    assert_sound(city)
    line = shapely.LineString([(-800, 42.8), (800, 87.2)])
    assert not shapely.dwithin(footprints(city), line, 12).any()
    assert (heights(triangles["water"], shapely.get_coordinates(line.segmentize(50))) < 0).all()
    crossing = shapely.intersects(road_lines(city), line)
    assert crossing.any() and city.roads.bridge[crossing].all()


@pytest.mark.parametrize("seed", seeds(1, 24))
def test_random_sites_and_walls_are_sound_and_are_meshed(seed):
    rng, plan = np.random.default_rng(seed), random_design(seed + 1)
    before = solve(plan)
    places = before.fabric.buildings.front[rng.integers(len(before.fabric.buildings.id), size=7)]
    names = rng.choice([kind.name for kind in USUAL], 5)
    sites = [
        site(str(name), *place.tolist(), rng.uniform(0, 7), scale=rng.uniform(0.5, 1.4), seed=seed)
        for name, place in zip(names, places, strict=False)
    ]
    walls = np.array([(places[5], places[6] + 50)])
    plan = dataclasses.replace(plan, sites=tuple(sites), walls=walls)
    assert_sound(solve(plan, before))
    city, triangles = meshed(plan, "FULL" if seed else "ENVELOPE")
    assert_sound(city)
    assert city.fabric.sites.placed.any() and np.isfinite(triangles["buildings"]).all()
    middles = shapes.inner_points(shapes.to_shapely(city.fabric.structures.footprints))
    assert (
        np.mean(
            heights(triangles["buildings"], middles) > heights(triangles["ground"], middles) + 1,
            where=np.isfinite(heights(triangles["ground"], middles)),
        )
        > 0.995
    )
