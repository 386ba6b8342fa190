"""The land beyond a terrain meets it exactly, and carries on its water."""

import numpy as np
import pytest
import shapely

from core.examples.landscapes import LANDSCAPES
from core.horizon import relief, rim, sheets
from core.model.design import Terrain
from core.model.shallows import DEEP


def terrain(landscape, count=81, keep=lambda x, y: x == x):
    steps = np.linspace(-0.5, 0.5, count)
    plan = np.stack(np.meshgrid(steps, steps), axis=-1)
    points = 3000 * np.dstack([plan, LANDSCAPES[landscape].heights(plan, 3)]).reshape(-1, 3)
    index = np.arange(count**2).reshape(count, count)
    a, b, c, d = index[:-1, :-1], index[:-1, 1:], index[1:, 1:], index[1:, :-1]
    triangles = np.stack([a, b, c, a, c, d], axis=-1).reshape(-1, 3)
    triangles = triangles[keep(*points[triangles, :2].mean(axis=1).T)]
    return Terrain(points, triangles, np.arange(len(triangles)))


def beyond(shape, sea=0.0):
    edge = rim.of(shape)
    return relief.beyond(edge, sea, np.full(len(edge.angle), np.nan), 100.0, 1)


@pytest.mark.parametrize(
    ("count", "keep"),
    [
        (81, lambda x, y: np.hypot(x, y) > 300),
        (81, lambda x, y: abs(y) < 375),
        (2, lambda x, y: x == x),
    ],
    ids=["with a hole", "a strip", "one face"],
)
def test_the_far_land_shares_the_rim_and_leaves_no_gap(count, keep):
    shape = terrain("COAST", count, keep)
    land = sheets.land(beyond(shape), shape)
    outline = shapely.union_all(shapely.polygons(shape.positions[shape.triangles, :2])).exterior
    inner = land.positions[: len(outline.coords) - 1]
    assert {tuple(p) for p in inner[:, :2]} == set(outline.coords)
    assert {tuple(p) for p in inner} <= {tuple(p) for p in shape.positions}

    starts = np.cumsum(land.sizes) - land.sizes
    after = np.arange(len(land.corners)) + 1
    after[starts + land.sizes - 1] = starts
    (x, y), (u, v) = (land.positions[each, :2].T for each in (land.corners, land.corners[after]))
    areas = np.add.reduceat(x * v - y * u, starts) / 2
    horizon = shapely.MultiPoint(land.positions[-640:, :2])
    assert areas.min() > 0 and horizon.distance(outline) > 35_000
    whole = shapely.Polygon(land.positions[-640:, :2]).area - shapely.Polygon(outline).area
    assert areas.sum() == pytest.approx(whole, rel=1e-9)


@pytest.mark.parametrize(
    ("landscape", "least", "most"),
    [("COAST", 0.2, 0.5), ("VALLEY", 0.002, 0.05), ("ISLAND", 0.9, 1)],
)
def test_seas_stay_seas_and_rivers_run_on(landscape, least, most):
    far = beyond(terrain(landscape))
    wet = far.points[far.distances < 6000, :, 2] < 0
    assert least <= wet.mean(axis=1).min() and wet.mean(axis=1).max() <= most
    water = sheets.water(far, 0.0)
    assert np.ptp(water.positions[:, 2]) == 0
    by_the_shore = abs(water.shallows[:, 0] - DEEP) < 3
    assert (np.median(water.shallows[by_the_shore, 1]) > 0.5) == (landscape != "VALLEY")
