"""Railways, drawn and founded, and how the roads cross them."""

import dataclasses
from functools import cache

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
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from soundness import assert_sound

from core.geometry import shapes
from core.geometry.ragged import offsets
from core.meshing import lane_graph
from core.meshing.look_map import LookMap
from core.model.appearance import Appearance, AppearanceSettings
from core.model.lanes import KINDS
from core.model.road_classes import RoadClass

EAST_WEST = ([(-1300, 60), (1300, 60)], RoadClass.RAILWAY, {})


def town(*roads, land=lambda x, y: 0 * x, **more):
    return design(land, population=disc(0, 0, 450, 0.5), extra=drawn(*roads), **more)


def tracks(city):
    lines = city.fabric.railways.lines
    return shapes.lines(lines.points, lines.sizes)


def crossings(city):
    """The row of each road that crosses a railway, that of the line, and its height over that."""
    roads, lines, found = road_lines(city), tracks(city), []
    for road, line in shapely.STRtree(lines).query(roads, "intersects").T:
        for point in shapely.points(shapely.get_coordinates(roads[road] & lines[line])):
            one, other = (x.interpolate(x.project(point)).z for x in (roads[road], lines[line]))
            found.append((road, line, one - other))
    return found


def assert_is_a_railway(city):
    assert_sound(city)
    lines = city.fabric.railways.lines
    assert RoadClass.RAILWAY not in city.roads.road_class
    for points in np.split(lines.points, lines.bounds[1:-1]):
        steps = np.diff(points[:, :2], axis=0) @ (1, 1j)
        assert (np.abs(np.diff(points[:, 2])) < 0.027 * np.abs(steps)).all()
        assert (np.abs(np.angle(steps[1:] / steps[:-1])) < np.abs(steps[1:]) / 120).all()
    in_the_open = shapely.multilinestrings(tracks(city)[~lines.tunnel])
    assert shapely.distance(in_the_open, footprints(city)).min() > 11
    for road, line, rise in crossings(city):
        if rise > 1:
            assert rise > 7 and (city.roads.bridge[road] or lines.tunnel[line])
        elif rise < -1:
            assert rise < -6 and (lines.bridge[line] or city.roads.tunnel[road])
        else:
            assert abs(rise) < 0.2 and city.roads.road_class[road] != RoadClass.HIGHWAY


@cache
def large(layout="EQUILIBRIUM", year=2020):
    plan = design(
        lambda x, y: 12 * np.sin(x / 500) * np.cos(y / 400),
        population=disc(0, 0, 650, 0.8, 2),
        settings={"layout": layout, "population": 32_000},
        extra={"finish": Appearance(AppearanceSettings(year=year))},
    )
    return plan, solve(plan)


@pytest.mark.parametrize(
    "layout",
    ["EQUILIBRIUM", *(pytest.param(n, marks=pytest.mark.thorough) for n in ("PLANNED", "GROWN"))],
)
def test_a_large_city_founds_a_railway_across_its_terrain(layout):
    city = large(layout)[1]
    assert_is_a_railway(city)
    lines = city.fabric.railways.lines
    ends = lines.points[np.stack([lines.bounds[:-1], lines.bounds[1:] - 1], 1)]
    assert (np.abs(ends[lines.arm_counts == 1][:, :2]).max(axis=1) > 1170).tolist() == [True] * 2
    assert crossings(city)
    districts = shapes.to_shapely(city.fabric.neighbourhoods.shapes)
    assert not shapely.intersects(
        shapely.buffer(districts, -1), shapely.union_all(tracks(city))
    ).any()


def test_a_founded_railway_stays_through_strokes_and_saving_until_it_is_switched_off():
    plan, city = large()
    more = design(
        lambda x, y: 0 * x, population=both(disc(0, 0, 650, 0.8, 2), disc(700, 0, 90, 0.6))
    )
    painted = dataclasses.replace(plan, paint=more.paint)
    edited = solve(painted, stored(city))
    assert np.array_equal(edited.fabric.railways.heights, city.fabric.railways.heights)
    assert_is_a_railway(edited)
    without = dataclasses.replace(plan.settings, use_railway=False)
    assert solve(dataclasses.replace(plan, settings=without), city).fabric.railways is None


def test_no_railway_is_founded_by_a_village_or_before_there_were_trains():
    assert solve(design(population=disc(0, 0, 300, 0.4))).fabric.railways is None
    assert large(year=1700)[1].fabric.railways is None


def test_a_street_crosses_on_the_level_and_a_highway_on_a_bridge():
    across = [([(x, -1300), (x, 1300)], kind, {}) for x, kind in ((-200, 4), (250, 0))]
    city = solve(town(EAST_WEST, *across))
    assert_is_a_railway(city)
    rises = {city.roads.road_class[road]: rise for road, _, rise in crossings(city)}
    assert abs(rises[RoadClass.STREET]) < 0.1 and rises[RoadClass.HIGHWAY] > 7


def test_a_railway_tunnels_through_a_ridge_bridges_a_valley_and_rounds_its_corners():
    def land(x, y):
        return 50 * np.exp(-(((x - 750) / 110) ** 2)) - 25 * np.exp(-(((x + 750) / 110) ** 2))

    corners = [(-1300, 60), (0, 60), (0, -300), (1300, -300)]
    city = solve(town((corners, RoadClass.RAILWAY, {}), land=land))
    assert_is_a_railway(city)
    lines, middles = city.fabric.railways.lines, shapely.get_x(shapely.centroid(tracks(city)))
    assert middles[lines.tunnel] == pytest.approx([750], abs=40)
    assert np.abs(middles[lines.bridge] + 750).min() < 40


def test_drawing_a_railway_leaves_the_far_town_and_what_is_locked():
    lock = {"lock": disc(0, 380, 60, 1)}
    city = solve(design(population=disc(0, 0, 450, 0.5)))
    edited = solve(town(([(-1300, 380), (1300, 380)], RoadClass.RAILWAY, {}), **lock), city)
    assert_is_a_railway(edited)
    assert "Erase the Lock" in edited.report.notes[-1]
    for area in (shapely.Point(0, 380).buffer(50), shapely.box(-500, -500, 500, -100)):
        kept = identities(city, area)["parcels"]
        assert kept and kept == identities(edited, area)["parcels"]


def test_the_tracks_of_a_line_and_its_branch_are_one_graph():
    branch = ([(-500, 63), (-200, 110), (200, 330), (500, 700)], RoadClass.RAILWAY, {})
    city = solve(plan := town(EAST_WEST, branch))
    lines = lane_graph.of(city, LookMap(plan)).lines
    bounds, (start, end) = offsets(lines.sizes), lines.links.T
    assert np.abs(lines.points[bounds[start + 1] - 1] - lines.points[bounds[end]]).max() < 1e-6
    graph = sparse.coo_array((np.ones(len(start)), (start, end)), (len(lines.id),) * 2)
    part = connected_components(graph, connection="strong")[1]
    assert len(set(part[lines.kind == KINDS.index("rail")])) == 1
    assert city.fabric.railways.lines.arm_counts.max() == 3


@pytest.mark.parametrize("seed", seeds(2, 30))
def test_a_railway_through_a_random_town_is_sound(seed):
    plan, turn = random_design(seed), np.exp(1j * seed)
    line = (np.array([-1500, 150j, 1500]) * turn).view(float).reshape(-1, 2)
    roads = np.concatenate([plan.roads, np.stack([line[:-1], line[1:]], axis=1)])
    classes = np.append(plan.road_classes, [RoadClass.RAILWAY] * 2)
    assert_is_a_railway(solve(dataclasses.replace(plan, roads=roads, road_classes=classes)))
