"""Lanes, junctions and roundabouts, on generated roads and on drawn ones."""

import dataclasses
from functools import cache

import numpy as np
import pytest
import shapely
from designs import (
    design,
    disc,
    drawn,
    footprints,
    identities,
    random_design,
    road_lines,
    seeds,
    solve,
)
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from soundness import assert_sound

from core.errors import CityError
from core.geometry.ragged import offsets
from core.geometry.raster import Raster
from core.meshing.look_map import LookMap
from core.meshing.roads import lane_lines, markings
from core.meshing.roads.carriageways import Carriageways
from core.model.appearance import Appearance, AppearanceSettings
from core.model.city import Fields
from core.model.drawn_roads import section_number
from core.model.looks import built_in
from core.model.looks.cross_sections import Lane
from core.model.notes import JunctionNote
from core.model.road_classes import RoadClass
from core.roads import network as net
from core.roads import strips, traffic
from core.roads.junctions import Control, Turn


def circle(x, y, radius, sense=1):
    turns = sense * 2 * np.pi * (np.arange(25) % 24) / 24
    return np.stack([x + radius * np.cos(turns), y + radius * np.sin(turns)], axis=1)


def town(*roads, **settings):
    return design(population=disc(0, 0, 450, 0.55), settings=settings, extra=drawn(*roads))


def ways_of(city, plan, **dressing):
    finish = Appearance(AppearanceSettings(**dressing))
    return Carriageways(city, LookMap(dataclasses.replace(plan, finish=finish)))


def assert_lanes_are_one_graph(ways, kind=lane_lines.DRIVING):
    lines = lane_lines.of_kind(ways, kind)
    bounds, (start, end) = offsets(lines.sizes), lines.links.T
    assert np.isfinite(lines.points).all() and (lines.speed > 0).all()
    assert len(set(lines.id)) == len(lines.id)
    assert np.abs(lines.points[bounds[start + 1] - 1] - lines.points[bounds[end]]).max() < 1e-6
    graph = sparse.coo_array((np.ones(len(start)), (start, end)), (len(lines.id),) * 2)
    assert connected_components(graph, connection="strong")[0] == 1
    return lines


@pytest.mark.parametrize("seed", seeds(4, 24))
@pytest.mark.parametrize("side", ["RIGHT", "LEFT"])
def test_every_lane_can_be_reached_from_every_other(seed, side):
    ways = ways_of(*random_city(seed), traffic_side=side)
    assert_lanes_are_one_graph(ways)
    assert ways.strips.width.sum(axis=1) == pytest.approx(ways.roads.width, abs=1e-3)
    two_way = ways.strips.of(*strips.MOTOR) & (ways.one_way == 0)[:, None]
    along, against = (
        np.where(two_way & (ways.strips.flow == flow), ways.strips.middle, 0).sum(axis=1)
        for flow in (1, -1)
    )
    assert ((along > against) == (side == "RIGHT"))[two_way.any(axis=1)].all()


@cache
def random_city(seed):
    plan = random_design(seed)
    return solve(plan), plan


@pytest.mark.parametrize("name", built_in.common_cross_sections())
def test_each_cross_section_fills_any_width_and_can_be_driven(name):
    look, number = built_in.named("EUROPEAN"), section_number(name)
    rows = [
        strips.Case(0, RoadClass.ARTERIAL, width, one_way, 1, 0, number, 0, 0, 0, 50, 0)
        for width in (250, 700, 1500, 4800)
        for one_way in (-1, 0, 1)
    ]
    found, (_, _, width, one_way, *_) = (
        strips.fit(np.array(rows), [look], 2026, 1),
        zip(*rows, strict=True),
    )
    assert found.width.sum(axis=1) == pytest.approx(np.array(width) / 100, abs=1e-3)
    for flow in (-1, 1):
        assert ((found.count(flow, *strips.MOTOR) > 0) == (np.array(one_way) != -flow)).all()
    assert found.rails.any(axis=1).all()


def test_traffic_gathers_on_the_way_to_the_jobs():
    trunk = [
        net.from_path(np.array([(x, 0.0), (x + 300, 0)]), RoadClass.ARTERIAL) for x in (0, 300)
    ]
    twigs = [net.from_path(np.array([(x, 0.0), (x, 300)]), RoadClass.ARTERIAL) for x in (300, 600)]
    roads, grid = net.merge(*trunk, *twigs), Raster(-50, -50, 100.0, np.ones((4, 7)))
    people, jobs = np.zeros((2, 4, 7))
    people[3, 3], people[3, 6], jobs[0, 0] = 1000, 3000, 1e7
    fields = Fields(grid.like(people), grid.like(jobs), grid, grid, grid, grid)
    chains = net.chains(roads)
    flows = chains.spread(traffic.flows(roads, chains, fields))
    by_place = dict(zip(map(tuple, net.midpoints(roads)), flows / flows.max(), strict=True))
    assert by_place == pytest.approx(
        {(150, 0): 1, (450, 0): 0.75, (300, 150): 0.25, (600, 150): 0.75}
    )


def test_main_roads_have_more_lanes_towards_the_jobs_and_some_meet_in_roundabouts():
    plan = design(size=4000, population=disc(0, 0, 1700, 0.48), jobs=disc(0, 0, 300, 0.9))
    city = solve(plan)
    assert_sound(city)
    ways, roads = ways_of(city, plan), city.roads
    away = shapely.distance(road_lines(city), shapely.Point(0, 0))
    lanes, main = ways.strips.of(*strips.MOTOR).sum(axis=1), roads.road_class == RoadClass.ARTERIAL
    assert lanes[main & (away < 500)].mean() > 1.4 * lanes[main & (away > 1300)].mean()
    islands = shapely.polygonize(shapely.force_2d(road_lines(city)[roads.ring]))
    assert len(islands.geoms) >= 2 and not shapely.intersects(islands, footprints(city)).any()
    assert not (ways.control[roads.ring] != Control.FREE).any()
    assert_lanes_are_one_graph(ways)
    assert_lanes_are_one_graph(ways, lane_lines.WALKING)
    without = dataclasses.replace(plan.settings, roundabout_share=0.0)
    assert not solve(dataclasses.replace(plan, settings=without), city).roads.ring.any()


@pytest.mark.parametrize("sense", [1, -1])
def test_a_small_closed_curve_is_a_roundabout_with_a_bare_island(sense):
    plan = town((circle(0, 0, 45, sense), RoadClass.HIGHWAY, {}))
    city = solve(plan)
    assert_sound(city)
    island = shapely.Point(0, 0).buffer(40)
    assert not shapely.intersects(island, [*footprints(city), *road_lines(city)]).any()
    for side, turning in (("RIGHT", 1), ("LEFT", -1)):
        lines = assert_lanes_are_one_graph(ways_of(city, plan, traffic_side=side))
        first = offsets(lines.sizes)[:-1][np.isin(lines.road, city.roads.id[city.roads.ring])]
        start, onward = (lines.points[first + n, :2] @ (1, 1j) for n in (0, 1))
        assert len(first) and (np.sign(np.angle(onward / start)) == turning).all()


def test_a_boulevard_has_its_width_and_its_lanes():
    settings = {"width": 40, "section": section_number("Boulevard"), "tram": True}
    plan = town(([(-500, 0), (500, 0)], RoadClass.ARTERIAL, settings))
    city = solve(plan)
    assert_sound(city)
    ways, own = ways_of(city, plan), city.roads.tram
    assert (city.roads.width[own] == 40).all() and ways.length[own].sum() == pytest.approx(1000)
    assert (ways.strips.of(Lane.TREES)[own].sum(axis=1) == 3).all()
    assert_lanes_are_one_graph(ways, lane_lines.TRAM)
    lines = markings.plan(ways)
    rails = lines.middles[lines.is_rail]
    assert np.diff(np.sort(rails[:, 0])).max() < 6 and np.abs(rails[:, 1]).max() < 8


def test_a_road_becomes_one_way_or_turns_round_and_nothing_moves():
    line, city, usual = [(-300, 20), (300, -20)], None, None
    for points, one_way, heading in ((line, False, 0), (line, True, 1), (line[::-1], True, -1)):
        plan = town((points, RoadClass.STREET, {"one_way": one_way}))
        before, city = city, solve(plan, city)
        assert before is None or identities(city) == identities(before)
        roads = city.roads
        east = np.sign(np.diff(roads.points[:, 0])[roads.bounds[:-1]])
        own = shapely.covers(shapely.LineString(line).buffer(0.5), road_lines(city))
        assert own.any() and ((roads.one_way * east)[own] == heading).all()
        others = dict(zip(roads.id[~own], roads.one_way[~own], strict=True))
        assert others == (usual := usual or others)


@pytest.mark.parametrize("layout", ["EQUILIBRIUM", "PLANNED", "GROWN"])
def test_a_town_can_keep_to_the_drawn_roads(layout):
    cross = [
        ([(-400, 0), (400, 0)], RoadClass.STREET, {}),
        ([(0, -400), (0, 400)], RoadClass.STREET, {}),
    ]
    plan = town(*cross, use_generated_roads=False, layout=layout, population=2000)
    city = solve(plan)
    assert city.roads.length == pytest.approx(1600, abs=1) and len(footprints(city)) > 10
    none = dataclasses.replace(plan, **{name: each[:0] for name, each in drawn(*cross).items()})
    with pytest.raises(CityError, match="no drawn road"):
        solve(none)


def test_a_busy_crossroads_has_signals_in_two_phases_and_lanes_that_turn():
    wide = {"width": 14, "section": section_number("four lanes")}
    arms = [
        ([(-400, 0), (400, 0)], RoadClass.ARTERIAL, wide),
        ([(0, -400), (0, 400)], RoadClass.ARTERIAL, wide),
    ]
    side = [(200, 0), (200, 300)], RoadClass.STREET, {}
    plan = town(*arms, side, use_generated_roads=False)
    ways = ways_of(solve(plan), plan)
    roads = ways.roads
    ends = roads.points[np.stack([roads.bounds[:-1], roads.bounds[1:] - 1], axis=1), :2]
    road, end = np.nonzero((np.abs(ends) < 0.1).all(axis=2))
    level = np.abs(ends[road, 1 - end, 1]) < 1
    phases = [set(ways.control[road, end][own]) for own in (level, ~level)]
    assert sorted(map(tuple, phases)) == [(Control.FIRST_PHASE,), (Control.SECOND_PHASE,)]
    for row, flow in zip(road, 2 * end - 1, strict=True):
        turns = ways.turns[row][ways.strips.flow[row] == flow][::flow]
        assert turns.tolist() == [Turn.LEFT | Turn.AHEAD, Turn.AHEAD | Turn.RIGHT]
    road, end = np.nonzero((np.abs(ends - (200, 0)) < 0.1).all(axis=2))
    minor = roads.road_class[road] == RoadClass.STREET
    assert (ways.control[road, end] == np.where(minor, Control.GIVE_WAY, Control.FREE)).all()


def test_a_closed_pedestrian_road_is_a_paved_square_with_no_traffic():
    outline = [(-40, -30), (40, -30), (40, 30), (-40, 30), (-40, -30)]
    plan = town((outline, RoadClass.PEDESTRIAN, {}))
    city = solve(plan)
    assert_sound(city)
    assert not shapely.intersects(shapely.Polygon(outline), footprints(city)).any()
    ways, walked = ways_of(city, plan), city.roads.road_class == RoadClass.PEDESTRIAN
    assert walked.any() and not ways.strips.of(*strips.MOTOR, Lane.PARKING)[walked].any()
    parcels = city.fabric.parcels
    assert parcels.paved[np.linalg.norm(parcels.shapes.middles, axis=1).argmin()]
    assert_lanes_are_one_graph(ways)


def test_a_note_gives_one_junction_signals_or_takes_them_away():
    city, plan = random_city(0)
    before, roads = ways_of(city, plan).control, city.roads
    ordinary = ~np.isin(roads.junctions, roads.junctions[roads.ring | (roads.road_class < 2)])
    arms = np.argwhere((before != Control.FREE) & ordinary)
    for road, end in arms[[0, len(arms) // 2, -1]]:
        here = roads.junctions == roads.junctions[road, end]
        x, y = roads.points[roads.bounds[road + end] - end, :2]
        for has_signals in (True, False):
            finish = Appearance(junction_notes=(JunctionNote(x, y, has_signals),))
            after = Carriageways(city, LookMap(dataclasses.replace(plan, finish=finish))).control
            assert (after[here] == Control.SECOND_PHASE).any() == has_signals
            assert (after[here] == Control.GIVE_WAY).any() != has_signals
            assert np.array_equal(after[~here], before[~here])
