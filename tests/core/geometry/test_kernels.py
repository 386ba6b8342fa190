"""Checks each geometry kernel against shapely or a plain version."""

import numpy as np
import pytest
import shapely
from scipy import ndimage, sparse

from core.geometry import bins, convex, keyed_random, shapes
from core.geometry.containment import containing_rows
from core.geometry.random_kernels import chance
from core.geometry.raster import Raster
from core.meshing.buildings.choices import draw
from core.meshing.terrain import triangulation
from core.model.design import Terrain
from core.roads.network import components
from core.site.surface import TopSurface


@pytest.fixture(params=range(6))
def rng(request):
    return np.random.default_rng(request.param)


def blob(rng, offset=0):
    hull = shapely.MultiPoint(rng.uniform(0, 30, (9, 2)) + offset).convex_hull
    return shapes.from_shapely(np.array([hull])).points, hull


def test_convex_operations(rng):
    (corners, shape), (other_corners, other) = blob(rng), blob(rng, 16)
    assert convex.area(corners) == pytest.approx(shape.area)
    assert convex.overlap(corners, other_corners) == shape.intersects(other)
    assert convex.area(convex.inset(corners, 3.0)) == pytest.approx(shape.buffer(-3).area, abs=0.1)
    left = shapely.clip_by_rect(shape, -99, -99, 14, 99)
    assert convex.area(convex.clip(corners, 1.0, 0.0, 14.0)) == pytest.approx(left.area)


def test_pairs_of_boxes(rng):
    boxes = bins.of_segments(rng.uniform(0, 200, (80, 1, 2)) + rng.uniform(0, 40, (80, 2, 2)), 1.0)
    rectangles = shapely.box(*boxes.T)
    expected = {(i, j) for i, j in shapely.STRtree(rectangles).query(rectangles).T if i < j}
    assert sorted(map(tuple, bins.pairs(bins.create(boxes, 9), boxes))) == sorted(expected)


def test_an_index_finds_the_boxes_that_touch_one(rng):
    boxes = bins.of_segments(rng.uniform(0, 900, (80, 1, 2)) + rng.uniform(0, 300, (80, 2, 2)), 1.0)
    expected = shapely.intersects(shapely.box(*boxes.T), shapely.box(200, 300, 640, 420))
    found = bins.Index(boxes).touching(np.array([200, 300]), np.array([640, 420]))
    assert found.tolist() == np.flatnonzero(expected).tolist()


def test_points_find_the_polygons_that_hold_them(rng):
    rings = np.array([blob(rng, 40 * n)[1].boundary.buffer(2) for n in range(4)])
    points = rng.uniform(0, 30, (900, 2)) + 40 * rng.integers(0, 4, (900, 1))
    inside = shapely.contains_xy(rings[:, None], *points.T)
    expected = np.where(inside.any(axis=0), inside.argmax(axis=0), -1)
    assert containing_rows(shapes.from_shapely(rings), points).tolist() == expected.tolist()


def test_components(rng):
    pairs = rng.integers(0, 200, (150, 2))
    graph = sparse.coo_array((np.ones(150), pairs.T), shape=(200, 200))
    assert (components(200, pairs) == sparse.csgraph.connected_components(graph, False)[1]).all()


@pytest.mark.parametrize("grain", [0.001, 0.02, 5.0])
def test_a_triangulation_fills_its_box_and_follows_every_outline(rng, grain):
    """Coarse grains make collinear, cocircular and coincident points; fine ones, near misses."""
    base = rng.uniform(0, 100, (25, 5, 2))
    corners = np.concatenate([base, base + rng.normal(0, 0.02, base.shape)])
    outlines = shapely.convex_hull(shapely.multipoints(np.round(corners / grain) * grain))
    frame = shapely.box(-1, -1, 101, 101)
    lines = shapely.segmentize(shapely.get_rings([frame, *outlines]), 20)
    loose = np.round(rng.uniform(0, 100, (200, 2)) / grain) * grain
    pieces = triangulation.create(triangulation.segments(lines), loose)
    a, b, c = pieces.points[pieces.triangles.T]
    areas = np.linalg.det(np.stack([b - a, c - a], axis=1)) / 2
    assert areas.min() > 0 and areas.sum() == pytest.approx(frame.area)
    for outline in outlines:
        assert areas[pieces.within(shapes.regions([outline])[0])].sum() == pytest.approx(
            outline.area, abs=0.03 * outline.length
        )


def test_an_outline_stays_closed_where_its_corners_could_round_either_way(rng):
    low = rng.integers(-200, 900, (6, 2)) + rng.choice([0.01, 0.25, 0.75], (6, 2))
    high = low + rng.integers(30, 300, (6, 2))
    outline = shapely.union_all(shapely.box(*low.T, *high.T))
    pieces = triangulation.of_box(
        triangulation.segments(outline.boundary), np.empty((0, 2)), np.zeros(2), 1024, 20
    )
    triangles = shapely.polygons(pieces.points[pieces.triangles])
    assert shapely.area(triangles[pieces.within(shapes.regions([outline])[0])]).sum() == (
        pytest.approx(outline.intersection(shapely.box(0, 0, 1024, 1024)).area, rel=1e-3)
    )


def test_sampling_is_bilinear(rng):
    raster, points = Raster(10, -20, 4, rng.random((7, 9))), rng.uniform(-30, 60, (200, 2))
    index = ((points - raster.low) / 4 - 0.5).T[::-1]
    expected = ndimage.map_coordinates(raster.values, index, order=1, mode="nearest")
    assert raster.sample(points) == pytest.approx(expected, abs=1e-6)


def test_a_contour_keeps_its_holes():
    grid = Raster.covering(np.array([-100, -100]), np.array([100, 100]), 2)
    ring = shapes.region_above(
        grid.like(-np.abs(np.linalg.norm(grid.centres(), axis=-1) - 50)), -20
    )
    assert ring.area == pytest.approx(np.pi * (70**2 - 30**2), rel=0.002)


def test_the_top_surface_ignores_what_lies_under_it(rng):
    corners = np.array(
        [
            (0, 0, 0),
            (100, 0, 10),
            (0, 100, 20),
            (-9, -9, -5),
            (300, 0, -5),
            (0, 300, -5),
            (np.nan, 0, 0),
        ]
    )
    triangles = np.array([(3, 4, 5), (2, 1, 0), (0, 1, 6)], np.int32)
    points = np.append(rng.uniform(0, 49, (50, 2)), [(90, 90), (400, 400)], axis=0)
    found, _, heights = TopSurface(Terrain(corners, triangles, np.arange(3))).locate(points)
    assert found.tolist() == [1] * 50 + [0, -1]
    assert heights[:50] == pytest.approx(points[:50] @ (0.1, 0.2))


def test_draws_depend_on_key_and_place_alone(rng):
    points = rng.uniform(-5000, 5000, (2000, 2))
    draws = keyed_random.uniform_at(7, points)
    assert (keyed_random.uniform_at(7, points[::-1]) == draws[::-1]).all()
    assert [chance(7, x, y) for x, y in points[:20]] == draws[:20].tolist()
    assert abs(draws.mean() - 0.5) < 0.03
    assert abs(np.corrcoef(draws, keyed_random.uniform_at(8, points))[0, 1]) < 0.08


def test_blender_draws_for_an_id_what_the_worker_does(rng):
    ids = rng.integers(-(2**53), 2**53, 200)
    assert np.array_equal(keyed_random.uniform_for(ids, "infill"), draw(ids, "infill"))
