from dataclasses import replace
from functools import cache

import designs
import numpy as np
import pytest
import shapely
from soundness import assert_sound

from core.model.road_classes import RoadClass
from core.model.sites import PlacedSite, SiteKind

SQUARE = PlacedSite("Square", "SQUARE", (60.0, 40.0), 0.3, 70.0, 44.0)


def street(bend):
    points = [(-300, -200), (-150, -180 + bend), (50, -210 + bend), (280, -190)]
    return designs.drawn((points, RoadClass.DISTRIBUTOR, {}))


@cache
def town(seed):
    plan = designs.design(
        lambda x, y: 10 * np.sin(x / 300) * np.cos(y / 350),
        size=1600,
        settings={"seed": seed, "site_density": 0.0},
        population=designs.disc(0, 0, 520, 0.5, 3),
        extra={"sites": (SQUARE,), **street(0)},
    )
    return plan, designs.solve(plan)


def grounds(city):
    return shapely.union_all(shapely.polygons(city.fabric.sites.corners()))


def furthest_change(before, after, place):
    rows = designs.identities(before)["buildings"] ^ designs.identities(after)["buildings"]
    return shapely.distance(place, shapely.from_wkb([row[0] for row in rows])).max(initial=0)


@pytest.mark.parametrize("seed", designs.seeds(1, 6))
@pytest.mark.parametrize("shift", [(100, 0), (-12, 8), (-150, 160)])
def test_a_moved_site_changes_what_it_leaves_and_covers(seed, shift):
    plan, city = town(seed)
    moved = replace(plan, sites=(replace(SQUARE, middle=tuple(np.add(SQUARE.middle, shift))),))
    after = designs.solve(moved, city)
    assert_sound(after)
    assert after.fabric.sites.corners().mean(axis=1)[0] == pytest.approx(moved.sites[0].middle)
    assert designs.identities(after)["buildings"] != designs.identities(city)["buildings"]
    assert furthest_change(city, after, grounds(city) | grounds(after)) < 60
    again = designs.solve(replace(moved, revisions=()), designs.stored(after))
    assert designs.identities(again) == designs.identities(after)


def test_the_street_to_a_moved_site_does_not_arrive_with_a_later_edit():
    plan, city = town(0)
    moved = replace(plan, sites=(replace(SQUARE, middle=(160.0, 40.0)),))
    after = designs.solve(moved, city)
    far = replace(moved, keep_out=(np.array([(-470, 200), (-450, 200), (-450, 220.0)]),))
    later, near = designs.solve(far, after), grounds(after).buffer(140)
    assert_sound(later)
    then, now = ({row[0] for row in designs.identities(c, near)["parcels"]} for c in (after, later))
    assert then == now


def test_without_the_least_change_a_moved_site_has_its_surroundings_planned_again():
    plan, city = town(0)
    moved = replace(plan, sites=(replace(SQUARE, middle=(160.0, 40.0)),), least_change=False)
    after = designs.solve(moved, city)
    assert furthest_change(city, after, grounds(city) | grounds(after)) > 60


@pytest.mark.parametrize("seed", designs.seeds(1, 6))
def test_a_reshaped_curve_changes_what_it_leaves_and_covers(seed):
    plan, city = town(seed)
    bent = replace(plan, **street(25))
    after = designs.solve(bent, city)
    assert_sound(after)
    lines = shapely.multilinestrings(shapely.linestrings([*plan.roads, *bent.roads]))
    assert 0 < furthest_change(city, after, lines) < 60
    roads = shapely.multilinestrings(designs.road_lines(after))
    assert (shapely.distance(roads, shapely.points(bent.roads[:, 0])) < 0.5).all()


def test_a_curve_takes_a_roads_place_and_no_building_changes():
    plan, city = town(0)
    lines = designs.road_lines(city)
    apart = shapely.distance(lines, shapely.Point(-250, 200)) + 1e3 * (shapely.length(lines) < 70)
    row = apart.argmin()
    own = shapely.get_coordinates(lines[row]), city.roads.road_class[row]
    curve = designs.drawn((*own, {"width": city.roads.width[row]}))
    traced = replace(plan, **{n: np.concatenate([getattr(plan, n), v]) for n, v in curve.items()})
    after = designs.solve(traced, city)
    assert designs.identities(after)["buildings"] == designs.identities(city)["buildings"]
    assert after.fabric.network.drawn.sum() > city.fabric.network.drawn.sum()
    assert after.roads.length == pytest.approx(city.roads.length, abs=1)


def test_a_founded_site_can_be_moved_and_does_not_stay_behind():
    plan = designs.design(size=1600, population=designs.disc(0, 0, 520, 0.5, 3))
    city = designs.solve(plan)
    old = city.fabric.sites.only(np.flatnonzero(city.fabric.sites.kind == SiteKind.SQUARE)[:1])
    (x, y), middle = old.inward[0], old.corners()[0].mean(axis=0) - 100 * old.inward[0]
    own = PlacedSite("Square", "SQUARE", tuple(middle), np.arctan2(-x, y), *old.size[0])
    after = designs.solve(replace(plan, sites=(replace(own, replaces=int(old.id[0])),)), city)
    assert_sound(after)
    assert old.id[0] not in after.fabric.sites.id and after.fabric.sites.placed.sum() == 1
    assert not after.fabric.parcels.site[
        after.fabric.parcels.shapes.holding(old.corners()[0].mean(0))
    ].any()


def course(bend):
    points = [(-780, -200), (-200, -180), (-100, -180 + bend), (50, -200 + bend), (150, -200)]
    return np.array([*points, (780, -190.0)])


def corridor(kind, points):
    if kind == "CANAL":
        return {"canals": np.column_stack([points[:-1], points[1:], np.full(len(points) - 1, 18)])}
    if kind == "WALL":
        return {"walls": np.stack([points[:-1], points[1:]], axis=1)}
    return designs.drawn((points, RoadClass[kind], {}))


def moved_corridor(kind, before, after, seed=0, **settings):
    plan = town(0)[0]
    plan = replace(plan, sites=(), settings=replace(plan.settings, seed=seed, **settings))
    plan = replace(plan, **corridor(kind, before))
    city, moved = designs.solve(plan), replace(plan, **corridor(kind, after))
    found = designs.solve(moved, designs.stored(city))
    assert_sound(found)
    assert found.report.notes == city.report.notes and not found.fabric.network.locked.any()
    return city, found


def lines_of(city, *classes):
    return shapely.union_all(designs.road_lines(city)[np.isin(city.roads.road_class, classes)])


def differing_fast_roads(one, other):
    a, b = (lines_of(each, RoadClass.HIGHWAY, RoadClass.RAMP) for each in (one, other))
    return (a - b.buffer(1)) | (b - a.buffer(1))


@pytest.mark.parametrize("seed", designs.seeds(1, 4))
@pytest.mark.parametrize("kind", ["HIGHWAY", "RAILWAY", "CANAL", "WALL"])
def test_a_moved_corridor_changes_what_it_leaves_and_covers(kind, seed):
    city, after = moved_corridor(kind, course(0), course(40), seed)
    old, new = (shapely.LineString(course(bend)[1:5]) for bend in (0, 40))
    assert 0 < furthest_change(city, after, old | new | differing_fast_roads(city, after)) < 60
    assert shapely.distance(new, designs.footprints(after)).min() > 5
    assert designs.buildings(after).floors.max() <= designs.buildings(city).floors.max()
    assert not lines_of(after, RoadClass.STREET).intersects(new)
    if kind == "HIGHWAY":
        lines = lines_of(after, RoadClass.HIGHWAY)
        left, covered = (shapely.distance(shapely.Point(-25, y), lines) for y in (-190, -150))
        assert covered < 2 and left > 30
    if kind == "RAILWAY":
        then, now = (each.fabric.railways.network.points for each in (city, after))
        assert set(map(tuple, now[now[:, 0] > 300])) <= set(map(tuple, then))


@pytest.mark.parametrize("end", [(520, -160), (560, -200)])
def test_a_highway_bends_back_to_its_way_from_a_moved_end(end):
    start = [(-790.0, -200.0), (350, -200)]
    city, after = moved_corridor(
        "HIGHWAY", np.array([*start, (500, -200)]), np.array([*start, end])
    )
    differing = differing_fast_roads(city, after)
    assert lines_of(after, RoadClass.HIGHWAY).distance(shapely.Point(end)) < 0.5
    assert lines_of(after, RoadClass.HIGHWAY).bounds[2] > 760
    assert not differing.intersects(shapely.box(740, -800, 800, 800))
    assert furthest_change(city, after, differing | shapely.LineString([start[1], end])) < 60


def test_a_site_that_loses_only_open_ground_to_a_move_stands():
    park = PlacedSite("Park", "PARK", (0.0, -60.0), 0.0, 160.0, 120.0)
    plan = replace(town(0)[0], sites=(park,), **corridor("WALL", course(0)[1:5]))
    city = designs.solve(plan)
    after = designs.solve(replace(plan, **corridor("WALL", course(72)[1:5])), city)
    assert_sound(after)
    before, now = (c.fabric.parcels.shapes[c.fabric.parcels.site > 0].areas for c in (city, after))
    assert 0.8 * before < now < before - 100
    assert np.array_equal(after.fabric.sites.corners(), city.fabric.sites.corners())


def test_a_site_that_is_moved_out_of_town_gets_a_road():
    plan, city = town(0)
    after = designs.solve(replace(plan, sites=(replace(SQUARE, middle=(680.0, 680.0)),)), city)
    assert_sound(after)
    assert after.fabric.sites.corners().mean(axis=1)[0] == pytest.approx((680, 680))
    inner = shapely.Point(0, 0).buffer(400) - grounds(city).buffer(60)
    assert (
        designs.identities(after, inner)["buildings"]
        == designs.identities(city, inner)["buildings"]
    )
