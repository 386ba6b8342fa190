"""The Planned layout, measured on what is built."""

import dataclasses
from functools import cache, partial

import designs
import numpy as np
import pytest
import shapely
from designs import buildings, disc, identities, parcels, road_lines, seeds, solve, stored
from scipy.spatial import KDTree
from soundness import assert_sound

from core.errors import CityError
from core.geometry import shapes
from core.layouts.planned import density, ideal_lines
from core.model import revisions
from core.model.city import SHARED_USES, LandUse, Revision
from core.model.master_plan import MasterPlan, MasterPlanSettings
from core.model.road_classes import RoadClass
from core.roads import network as net

RADIUS = 1500.0
AREA = np.pi * (RADIUS / 1000) ** 2


def planned(seed=0, population=30_000, land=lambda x, y: 0 * x, extra=None, paints=None, **values):
    values = {"area": AREA, "plan_scale": 0.22, "arterial_spacing": 2.9} | values
    parts = {name: values.pop(name) for name in ("directions", "curve") if name in values}
    return designs.design(
        land,
        size=3600,
        settings={
            "layout": "PLANNED",
            "seed": seed,
            "population": population,
            "use_sea": True,
            "sea_level": -5,
        },
        extra={"master_plan": MasterPlan(MasterPlanSettings(**values), **parts)} | (extra or {}),
        **paints or {},
    )


@cache
def city_of(seed=0, **values):
    return solve(planned(seed, **values))


def percentages(city, chosen=None):
    areas = revisions.land_use(city, chosen)[list(SHARED_USES)]
    return 100 * areas / areas.sum()


def by_distance(points, people, bands=8):
    edges = np.linspace(0, RADIUS, bands + 1)
    counts = np.histogram(np.linalg.norm(points, axis=1), edges, weights=people)[0]
    return (edges[1:] + edges[:-1]) / 2000, counts / np.diff(np.pi * edges**2) * 1e4


def model(**values):
    plan = planned(**values)
    found = density.alone(plan)
    return found.centres().reshape(-1, 2), found.values.ravel() * found.cell**2 / 1e4


CASES = (
    {"density_decay": 1.2},
    {
        "density_decay": 0.7,
        "highway_pattern": "CHECKER",
        "arterial_pattern": "CHECKER",
        "share_residential": 45.0,
        "share_industrial": 25.0,
        "share_park": 16.0,
    },
)


@pytest.mark.parametrize("seed", seeds(1, 4))
@pytest.mark.parametrize("values", CASES, ids=["ring", "checker"])
def test_a_plan_meets_its_population_decay_and_shares(seed, values):
    city = city_of(seed, **values)
    built = buildings(city)
    assert built.residents.sum() == pytest.approx(30_000, rel=0.01)
    distance, found = by_distance(built.places, built.residents)
    assert -np.polyfit(distance, np.log(found), 1)[0] == pytest.approx(
        values["density_decay"], rel=0.1
    )
    assert percentages(city) == pytest.approx(MasterPlanSettings(**values).shares, abs=2)
    assert not city.report.notes
    assert_sound(city)


@pytest.mark.parametrize("seed", seeds(1, 4))
@pytest.mark.parametrize("values", CASES, ids=["ring", "checker"])
def test_no_local_road_crosses_or_meets_a_highway(seed, values):
    network = city_of(seed, **values).fabric.network
    lines, kind = shapely.linestrings(net.segments(network)), network.road_class
    local = network.local | (kind == RoadClass.STREET)
    assert network.local.any() and set(kind) == set(RoadClass) - {RoadClass.RAILWAY}
    assert (
        not shapely.STRtree(lines[kind <= RoadClass.HIGHWAY]).query(lines[local], "intersects").size
    )


def reaches(points, sectors=36):
    """How far some points reach from the origin in each direction, from the east anticlockwise."""
    sector = (np.arctan2(*points.T[::-1]) / (2 * np.pi) % 1 * sectors).astype(np.int64) % sectors
    found = np.zeros(sectors)
    np.maximum.at(found, sector, np.linalg.norm(points, axis=1))
    return found


def town_plan(seed=0, **values):
    return planned(seed, 14_000, area=3, plan_scale=1.0, highway_pattern="NONE", **values)


@pytest.mark.parametrize("seed", seeds(1, 4))
@pytest.mark.parametrize("pattern", ["RADIAL", "CHECKER"])
def test_a_plan_is_not_a_disc_but_runs_out_along_its_arterials(seed, pattern):
    plan = town_plan(seed, arterial_pattern=pattern, plan_angle=0.4)
    city = solve(plan)
    reach = reaches(buildings(city).places)
    assert np.quantile(reach, 0.9) > 1.5 * np.quantile(reach, 0.1)
    places, roads = buildings(city).places, city.fabric.network
    away = np.linalg.norm(places, axis=1)
    arterials = KDTree(net.midpoints(roads)[roads.road_class == RoadClass.ARTERIAL])
    shift = 200 * (pattern == "CHECKER")  # m by which a grid may lie off the centre
    assert np.median(arterials.query(places[away > np.quantile(away, 0.97)])[0]) < 200 + shift
    lived_in = density.alone(plan)
    assert np.count_nonzero(lived_in.values) * lived_in.cell**2 == pytest.approx(3e6, rel=0.02)


def test_a_plan_reaches_further_over_level_land():
    def east(land):
        found = density.alone(town_plan(land=land, extra={"centres": np.array([(0.0, 0, 1)])}))
        return np.count_nonzero(found.values[found.centres()[..., 0] > 0])

    assert east(lambda x, y: 0.1 * np.maximum(x, 0)) < 0.9 * east(lambda x, y: 0 * x)


def test_a_city_that_was_stored_round_stays_round_until_it_is_made_afresh(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(density, "model", partial(round_model, density.model))
        before = stored(dataclasses.replace(solve(town_plan()), lobed=False))
    reach = reaches(buildings(before).places)
    assert np.quantile(reach, 0.9) < 1.3 * np.quantile(reach, 0.1)
    edited = town_plan(paints={"park": disc(600, 0, 80, 1)})
    after = solve(edited, before)
    far = shapely.box(-9e3, -9e3, -200, 9e3)
    assert not after.lobed
    assert identities(after, far)["parcels"] == identities(before, far)["parcels"]
    assert solve(edited, after, fresh=True).lobed


def round_model(model, *arguments, lobed):
    return model(*arguments, lobed=False)


def test_uses_go_where_they_suit():
    plots = parcels(city_of(**CASES[0]))
    away = np.linalg.norm(plots.shapes.middles, axis=1)
    office, home, works = (
        np.average(away, weights=plots.shapes.areas * (plots.land_use == use))
        for use in (LandUse.OFFICE, LandUse.RESIDENTIAL, LandUse.INDUSTRIAL)
    )
    assert office < 0.75 * home < 0.75 * works


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("pattern", ["RING", "CHECKER"])
def test_the_default_distances_are_the_papers(seed, pattern):
    plan = MasterPlanSettings(highway_pattern=pattern, highway_radials=4 + seed)
    counts = [len(ideal_lines.ring_radii(plan, edge)) for edge in (4000, 9000, 10_000, 15_000)]
    assert counts == [0, 1, 2, 3]
    found = ideal_lines.highways(plan, 15_000, seed, np.empty(0))
    radii = [np.abs(ring).max() for ring in found.rings]
    assert all(4000 <= step <= 5000 for step in np.diff(radii, prepend=0))
    assert sum(radial.ring == 0 for radial in found.radials) == 4 + seed
    for number in (1, 2):
        ring = shapely.LinearRing(found.rings[number])
        radials = [radial for radial in found.radials if radial.ring <= number]
        rays = shapely.linestrings([r.start + np.outer([-50, 3e4], r.heading) for r in radials])
        along = shapely.line_locate_point(ring, shapely.intersection(ring, rays))
        gaps = np.diff(np.sort(along), append=along.min() + ring.length)
        added = np.array([radial.ring == number for radial in radials])[np.argsort(along)]
        assert gaps.max() < 10_100 and ((gaps[added] > 4950) & (gaps[added] < 7600)).all()

    lines = np.array(ideal_lines.checker(plan, 8000, seed))
    assert np.diff(np.unique(lines[lines[:, 0, 0] == lines[:, 1, 0], 0, 0])) == pytest.approx(2000)
    avenues, rings = ideal_lines.radial(plan, 9000, seed, [])
    assert [np.abs(ring).max() for ring in rings] == pytest.approx([2000, 4000, 6000, 8000])
    assert sum(not avenue[0].any() for avenue in avenues) == 6
    bearings = np.sort([np.arctan2(*avenue[1, ::-1]) for avenue in avenues])
    assert 8000 * np.diff(bearings).min() >= 1500 and 8000 * np.diff(bearings).max() <= 3000


def test_built_rings_lie_at_their_scaled_radii():
    network = city_of(**CASES[0]).fabric.network
    middles, steps = net.midpoints(network), net.vectors(network)
    away = np.linalg.norm(middles, axis=1)
    round_it = np.abs((middles * steps).sum(axis=1)) < 0.1 * away * net.lengths(network)
    for kind, radius in ((RoadClass.HIGHWAY, 0.22 * 4500), (RoadClass.ARTERIAL, 0.22 * 2900)):
        own = round_it & (network.road_class == kind) & (np.abs(away - radius) < 10)
        assert net.lengths(network)[own].sum() == pytest.approx(2 * np.pi * radius, rel=0.03)


def test_the_density_models():
    assert np.argmax(by_distance(*model(density_model="NEWLING", density_crest=0.45))[1]) == 3
    curve = np.interp(np.linspace(0, 1, 65), (0, 0.5, 1), (1, 0.3, 0.9))
    assert np.argmin(by_distance(*model(density_model="SPLINE", curve=curve))[1]) in (3, 4)
    points, people = model(directions=(np.pi / 2,), concentration=0.6)
    assert people.sum() == pytest.approx(30_000, rel=0.001)
    north, south = (
        people[side * points[:, 1] > 2 * np.abs(points[:, 0])].sum() for side in (1, -1)
    )
    assert north > 2 * south
    points, people = model(extra={"centres": np.array([(-800, 0, 1), (900, 300, 0.5)])}, area=4)
    first, between, second = (
        people[np.linalg.norm(points - place, axis=1) < 200].sum()
        for place in ((-800, 0), (150, 170), (900, 300))
    )
    assert first > second > 2 * between


def test_what_cannot_be_is_said():
    small = {"area": 0.5, "highway_pattern": "NONE"}
    report = solve(planned(population=80_000, share_park=32, **small)).report
    assert report.unplaced_population > 45_000
    assert "do not fit" in report.notes[0] and "add up to 120" in report.notes[1]
    assert "too small for a ring" in solve(planned(population=2000, area=0.5)).report.notes[0]
    for values, message in (
        ({"population": 500}, "too few"),
        ({"share_residential": 0}, "Residential"),
        ({"extra": {"centres": np.array([(9e3, 0, 1)])}}, "off the terrain"),
        ({"density_model": "SPLINE", "curve": np.zeros(65)}, "curve"),
    ):
        with pytest.raises(CityError, match=message):
            solve(planned(**values))


@pytest.mark.parametrize("seed", seeds(1, 6))
def test_a_plan_respects_land_paint_roads_and_locks(seed):
    def land(x, y):
        river = 25 * np.exp(-(((x - 500 - 150 * np.sin(y / 400 + seed)) / 70) ** 2))
        return 8 + 160 * np.exp(-((x + 900) ** 2 + (y - 700) ** 2) / 350**2) - river

    paints = {"park": disc(-300, -500, 200, 1), "population": disc(0, 800, 170, 0.8)}
    drawn = {
        "roads": np.array([[(-1700.0, -1200.0), (300.0, -900.0)]]),
        "road_classes": np.array([2]),
    }
    before = solve(planned(seed, 20_000, land, drawn, paints, area=5))
    assert_sound(before)
    built = buildings(before)
    assert land(*built.places.T).min() > -5 and before.roads.bridge.any()
    assert np.linalg.norm(built.places - (-300, -500), axis=1).min() > 180
    painted = built.residents[np.linalg.norm(built.places - (0, 800), axis=1) < 170].sum()
    assert painted / (np.pi * 1.6**2) == pytest.approx(370, rel=0.3)
    assert (
        shapely.distance(shapely.multilinestrings(road_lines(before)), shapely.Point(-1500, -1170))
        < 1
    )
    assert percentages(before) == pytest.approx(MasterPlanSettings().shares, abs=2)

    paints["lock"], held = disc(-100, 100, 330, 1), shapely.Point(-100, 100).buffer(280)
    after = solve(planned(seed + 9, 20_000, land, drawn, paints, area=5), before)
    assert identities(after, held) == identities(before, held)
    assert_sound(after)


@pytest.mark.parametrize("district", [True, False])
@pytest.mark.parametrize("layout", ["PLANNED", "EQUILIBRIUM"])
def test_an_area_takes_its_own_shares_and_nothing_else_moves(layout, district):
    if layout == "PLANNED":
        plan, before = planned(**CASES[0]), city_of(**CASES[0])
    else:
        # Founded sites would go with the new shares, and not come back when those are taken back.
        plan = designs.design(population=disc(0, 0, 700, 0.4), settings={"site_density": 0.0})
        before = solve(plan)
    point, shares = np.array([150.0, 330.0]), (30.0, 10.0, 15.0, 25.0, 20.0)
    every = before.fabric.neighbourhoods
    chosen = revisions.area_at(every, point, district=district)
    inside = shapely.union_all(shapes.to_shapely(every.shapes[chosen]))
    outside = shapely.box(-9e3, -9e3, 9e3, 9e3).difference(inside.buffer(0.1))

    def rest(city):
        found = identities(city, outside)
        return found["parcels"], {row[:4] + row[5:] for row in found["buildings"]}  # but levels

    after = solve(
        dataclasses.replace(plan, revisions=(Revision(*point, district, shares),)), before
    )
    assert percentages(after, chosen) == pytest.approx(shares, abs=5)
    assert rest(after) == rest(before)
    assert_sound(after)
    restored = solve(plan, after)
    now, then = (percentages(city, chosen) for city in (restored, before))
    if layout == "EQUILIBRIUM":  # which leaves its parks to chance
        assert now[-1] < shares[-1] - 5
        now, then = (100 * each[:-1] / each[:-1].sum() for each in (now, then))
    assert now == pytest.approx(then, abs=6)
    assert rest(restored) == rest(before)


def test_a_stroke_changes_a_plan_only_nearby():
    before = city_of(**CASES[0])
    after = solve(planned(paints={"population": disc(700, -300, 150, 0.7)}, **CASES[0]), before)
    far = shapely.box(-9e3, -9e3, 9e3, 9e3).difference(shapely.Point(700, -300).buffer(800))
    assert identities(after, far)["buildings"] == identities(before, far)["buildings"]
    near = [
        built.residents[np.linalg.norm(built.places - (700, -300), axis=1) < 150].sum()
        for built in map(buildings, (before, after))
    ]
    assert near[1] > 2 * near[0]
    assert_sound(after)
