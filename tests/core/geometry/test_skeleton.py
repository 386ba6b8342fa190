"""A straight skeleton covers its outline exactly, with a plane for each side."""

import numpy as np
import pytest
import shapely

from core.geometry import shapes, skeleton
from core.geometry.polygons import Polygons


def outlines(seed):
    """Unions of boxes on a lattice, whose events coincide, and the same with skewed walls."""
    rng = np.random.default_rng(seed)
    found = []
    for _ in range(60):
        low = 4.0 * rng.integers(0, 6, (6, 2))
        boxes = shapely.box(*low.T, *(low + 4 * rng.integers(1, 5, (6, 2))).T)
        whole = shapely.union_all(boxes).buffer(0.5, join_style="mitre").simplify(0.01)
        found.append(max(shapely.get_parts(whole), key=shapely.area))
    skewed = shapely.transform(found, lambda xy: xy + np.sin(xy[:, ::-1]) * 0.3)
    return np.append(found, skewed[shapely.is_valid(skewed)])


@pytest.mark.parametrize("seed", range(2))
def test_the_faces_tile_the_outline_and_rise_evenly_from_their_sides(seed):
    every = outlines(seed)
    flat = shapes.from_shapely(every)
    found = skeleton.of(flat, np.ones(len(flat.points)))
    assert np.array_equal(found.side, np.arange(len(flat.points)))
    faces = Polygons(found.corners[:, :2], found.sizes, np.ones_like(found.sizes))
    assert np.bincount(flat.owner, np.abs(faces.areas)) == pytest.approx(flat.areas, rel=2e-3)
    start, end = (flat.sides[faces.owner] @ (1, 1j)).T
    away = ((faces.points @ (1, 1j) - start) * (end - start).conj() / np.abs(end - start)).imag
    assert away == pytest.approx(found.corners[:, 2], abs=0.03)
    assert shapely.dwithin(every[flat.owner[faces.owner]], shapely.points(faces.points), 0.01).all()


def test_a_slow_side_becomes_a_gable():
    house = shapes.from_shapely(np.array([shapely.box(0, 0, 6, 10)]))
    long = np.abs(np.diff(house.sides, axis=1)[:, 0, 1]) > 1
    found = skeleton.of(house, np.where(long, 1e-3, 1))
    ridge = np.unique(found.corners[found.corners[:, 2] > 1].round(1), axis=0)
    assert ridge.tolist() == [[0, 5, 5], [6, 5, 5]]
