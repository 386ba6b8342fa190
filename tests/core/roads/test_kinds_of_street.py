"""One-way and pedestrian streets, paths through blocks, and how highways end."""

from functools import cache

import numpy as np
import pytest
import shapely
from designs import both, design, disc, drawn, random_design, road_lines, seeds, solve
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from core.blocks import footpaths
from core.geometry import shapes
from core.geometry.ragged import offsets
from core.meshing import lane_graph
from core.meshing.look_map import LookMap
from core.model.city import PathKind
from core.model.lanes import KINDS
from core.model.road_classes import RoadClass
from core.roads import network as net
from core.roads import reachability


def hillside(x, y):
    return 0.25 * np.maximum(y - 350, 0)


def busy(*strokes):
    people = both(disc(0, 0, 420, 0.8), disc(0, 150, 850, 0.35), *strokes)
    return design(hillside, population=people, settings={"use_railway": False})


@cache
def busy_city():
    return solve(busy())


def assert_is_one_graph(city, plan):
    lines = lane_graph.of(city, LookMap(plan)).lines
    bounds, (start, end) = offsets(lines.sizes), lines.links.T
    assert len(set(lines.id)) == len(lines.id)
    assert np.abs(lines.points[bounds[start + 1] - 1] - lines.points[bounds[end]]).max() < 1e-6
    graph = sparse.coo_array((np.ones(len(start)), (start, end)), (len(lines.id),) * 2)
    part = connected_components(graph, connection="strong")[1]
    for kind in ("driving", "walking"):
        assert len(set(part[lines.kind == KINDS.index(kind)])) == 1


def assert_paths_are_free(city):
    paths, parcels = city.fabric.paths, shapes.to_shapely(city.fabric.parcels.shapes)
    strips = footpaths.strips(paths)
    one, other = shapely.STRtree(parcels).query(strips, "intersects")
    assert shapely.area(shapely.intersection(strips[one], parcels[other])).max(initial=0) < 0.5
    roads = shapely.union_all(shapely.buffer(road_lines(city), city.roads.width / 2 + 3.2))
    assert shapes.within(roads, paths.ends).all()


def test_a_busy_centre_has_pedestrian_streets_and_one_way_pairs_and_all_can_be_driven_to():
    city = busy_city()
    roads, middles = city.roads, shapely.centroid(road_lines(city))
    walked, one_way = roads.road_class == RoadClass.PEDESTRIAN, (roads.one_way != 0) & ~roads.ring
    assert walked.sum() > 4 and shapely.distance(middles[walked], shapely.Point(0, 0)).max() < 400
    assert one_way.any()
    assert_is_one_graph(city, busy())


def test_the_streets_of_a_busy_grid_are_one_way_in_pairs():
    plan = design(population=disc(0, 0, 480, 0.8), settings={"place_type": "TOWN_CENTER"})
    roads = solve(plan).roads
    ends = roads.points[roads.bounds[1:] - 1] - roads.points[roads.bounds[:-1]]
    travel = (ends[:, :2] @ (1, 1j) * roads.one_way)[(roads.one_way != 0) & ~roads.ring]
    assert len(travel) > 30 and abs(travel.sum()) < 0.3 * np.abs(travel).sum()


def test_blocks_have_footpaths_steps_and_lanes_that_no_parcel_takes():
    city = busy_city()
    paths = city.fabric.paths
    assert set(paths.kind) == set(PathKind)
    grade = np.abs(hillside(*paths.ends.T).T @ (1, -1)) / np.hypot(
        *np.diff(paths.ends, axis=1)[:, 0].T
    )
    assert grade[paths.is_stepped].min() > 0.13 and grade[~paths.is_stepped].max() < 0.17
    assert_paths_are_free(city)


def test_a_stroke_leaves_the_far_paths_and_every_street_within_reach():
    city, plan = busy_city(), busy(disc(330, 200, 130, 1.0))
    edited = solve(plan, city)
    far = np.linalg.norm(city.fabric.paths.ends.mean(axis=1) - (330, 200), axis=1) > 500
    assert far.any() and np.isin(city.fabric.paths.id[far], edited.fabric.paths.id).all()
    assert_paths_are_free(edited)
    assert_is_one_graph(edited, plan)


def test_a_street_that_would_trap_cars_or_shut_them_out_is_opened():
    def road(start, end, kind):
        return net.from_path(np.array([start, end], float), kind)

    main, trap = road((0, 0), (100, 0), RoadClass.ARTERIAL), road((0, 0), (0, 80), RoadClass.STREET)
    barred, beyond = (road((100, y), (100, y + 50), k) for y, k in ((0, 5), (50, 4)))
    spare = road((100, 0), (160, 0), RoadClass.PEDESTRIAN)
    roads = net.welded(main, net.flagged(trap, heading=31), barred, beyond, spare)
    found = reachability.repaired(roads)
    assert found.road_class.tolist() == [2, 4, 4, 4, 5] and not found.traits["heading"].any()
    assert np.array_equal(net.corridors(found), net.corridors(roads))


@pytest.mark.parametrize("place", ["RESIDENTIAL_MEDIUM", "OLD_TOWN"])
def test_the_streets_beside_a_drawn_road_align_to_it(place):
    line = ([(-600, -280), (600, 280)], RoadClass.ARTERIAL, {})
    city = solve(
        design(population=disc(0, 0, 450, 0.5), settings={"place_type": place}, extra=drawn(line))
    )
    steps = city.roads.steps[0][..., :2] @ (1, 1j) * np.exp(-1j * np.arctan2(280, 600))
    beside = steps[(np.abs(steps.imag) > 5).all(axis=1) & (np.abs(steps.imag) < 70).all(axis=1)]
    assert np.median(np.abs(np.angle(np.diff(beside) ** 4))) / 4 < np.radians(6)


def assert_highways_are_closed(city, reach=1200):
    roads = city.roads
    highway, fast = (np.isin(roads.road_class, own) for own in ([0], [0, 1]))
    ends = roads.points[np.stack([roads.bounds[:-1], roads.bounds[1:] - 1], 1), :2]
    assert (np.abs(ends[(roads.arm_counts == 1) & highway[:, None]]).max(axis=1) > reach - 60).all()
    own, other = (
        np.bincount(roads.nodes[x].ravel(), minlength=roads.nodes.size) for x in (highway, ~fast)
    )
    assert not ((own >= 2) & (other >= 2)).any()


def test_a_highway_is_carried_on_and_what_was_added_goes_with_it():
    def town(y):
        return design(population=disc(0, 0, 450, 0.5), highway=[(-700, y), (100, y)])

    city = solve(town(0))
    assert_highways_are_closed(city)
    moved = solve(town(-250), city)
    assert_highways_are_closed(moved)
    highways = road_lines(moved)[moved.roads.road_class == RoadClass.HIGHWAY]
    assert not shapely.dwithin(highways, shapely.Point(-900, 0), 60).any()


@pytest.mark.parametrize("seed", seeds(2, 11))
def test_a_random_highway_leaves_the_terrain_or_ends_at_a_junction_and_nothing_crosses_it(seed):
    assert_highways_are_closed(solve(random_design(2 * seed + 1)))
