"""The heights of what is driven and walked on: camber, kerbs, decks and ballast."""

from functools import cache

import numpy as np
import pytest
import shapely
from designs import design, disc, drawn, road_lines, solve
from meshes import heights, meshed

from core.meshing.look_map import LookMap
from core.meshing.roads import bridges
from core.model.road_classes import RoadClass
from core.model.tiles import Surface
from core.roads.grading import KERB
from core.site.survey import survey


@cache
def crossroads():
    """Two avenues that meet at the origin, and a railway that crosses one of them at y = 200."""
    roads = drawn(
        ([(-300, 0), (300, 0)], RoadClass.ARTERIAL, {"width": 10}),
        ([(0, -300), (0, 300)], RoadClass.ARTERIAL, {"width": 10}),
        ([(-390, 200), (390, 200)], RoadClass.RAILWAY, {}),
    )
    plan = design(
        lambda x, y: 0 * x + 5,
        size=800,
        population=disc(0, 0, 250, 0.6),
        settings={"use_generated_roads": False},
        extra=roads,
    )
    return meshed(plan, "FULL")[1]


def along(x, y, roles=("ground", "roads")):
    surfaces = np.concatenate([crossroads()[role] for role in roles])
    return heights(surfaces, np.stack(np.broadcast_arrays(x, y), axis=-1).astype(float))


def test_a_road_falls_from_its_crown_to_its_gutters():
    across = along(80.3, np.array([-4.8, -2.5, 0.4, 2.5, 4.8]))
    assert np.sign(np.diff(across)).tolist() == [1, 1, -1, -1]
    assert across[2] - across[[0, 4]] == pytest.approx(0.11, abs=0.03)


def test_a_kerb_drops_at_a_crossing_and_nowhere_else():
    x = np.arange(9.1, 90, 0.5)
    step = along(x, 5.03) - along(x, 4.97)
    assert step[x < 20].min() < 0.03
    assert step[x > 25] == pytest.approx(KERB, abs=0.02)


def test_a_pedestrian_street_ends_at_the_kerb_of_the_road_that_it_meets():
    roads = drawn(
        ([(-300, 0), (300, 0)], RoadClass.ARTERIAL, {"width": 8}),
        *(([(x, 0), (x + 30, 90)], RoadClass.PEDESTRIAN, {"width": 12}) for x in (-90, -31, 57)),
    )
    plan = design(
        lambda x, y: 0 * x + 5,
        size=800,
        population=disc(0, 0, 150, 0.4),
        settings={"use_generated_roads": False},
        extra=roads,
    )
    city, asphalt = meshed(plan, "FULL", Surface.ASPHALT)
    assert (city.roads.road_class == RoadClass.PEDESTRIAN).sum() >= 3
    x = np.arange(-110.1, 80, 0.5)
    for y in (0.7, 2.1, 3.6):
        found = heights(asphalt["roads"], np.stack([x, 0 * x + y], axis=1))
        assert np.isfinite(found).all() and np.ptp(found) < 0.05
    flagstones = meshed(plan, "FULL", Surface.FLAGSTONES)[1]["roads"]
    assert flagstones[..., 1].mean(axis=1).min() > 0  # none lie across the road


def test_ballast_lies_above_the_ground_and_a_level_crossing_can_be_driven_over():
    beside, on = along(150.3, np.array([190, 202.1]), ("ground", "props"))
    assert on - beside > 0.2
    assert np.abs(np.diff(along(2.1, np.arange(180, 220, 0.25)))).max() < 0.06


def over_a_lake(*more):
    """An avenue and a highway that cross in the middle of a lake."""
    return design(
        lambda x, y: np.where(np.hypot(x, y) < 110, -8.0, 4.0),
        size=1200,
        population=disc(-400, 60, 70, 0.4),
        settings={"use_sea": True, "use_generated_roads": False},
        extra=drawn(
            ([(-590, 0), (590, 0)], RoadClass.ARTERIAL, {}),
            ([(0, -600), (0, 600)], RoadClass.HIGHWAY, {}),
            *more,
        ),
    )


def test_a_crossing_that_alone_joins_a_road_to_the_highway_is_level_and_is_reported():
    (note,) = solve(over_a_lake()).report.notes
    assert "on the level at X 0, Y 0" in note


@pytest.mark.parametrize("detail", ["ENVELOPE", "FULL"])
def test_one_deck_passes_over_another_and_both_keep_their_heights(detail):
    plan = over_a_lake(([(300, 0), (0, 400)], RoadClass.RAMP, {}))
    city, triangles = meshed(plan, detail)
    roads, surfaces = city.roads, np.concatenate([triangles["ground"], triangles["roads"]])
    lines, origin = road_lines(city), shapely.Point(0, 0)
    spans = np.flatnonzero(shapely.dwithin(lines, origin, 1))
    levels = sorted(lines[row].interpolate(lines[row].project(origin)).z for row in spans)
    assert roads.bridge[spans].tolist() == [True, True] and np.ptp(levels) > 5
    assert not city.report.notes
    for level in levels:
        near = surfaces[(np.abs(surfaces[..., 2] - level) < 2).all(axis=1)]
        assert heights(near, np.array([[2.6, 2.7]])) == pytest.approx(level, abs=0.4)

    parts = bridges.of(roads, survey(plan), LookMap(plan))
    x, y, z = np.concatenate([part.corners for part in parts]).T
    assert z[(np.abs(y) < 15) & (np.abs(x) > 20)].max() < levels[0] + 1, "Nothing rises beside it."
