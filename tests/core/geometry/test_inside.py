import numpy as np
import shapely

from core.geometry import shapes
from core.geometry.polygons import inside


def test_the_points_inside_an_outline_are_those_that_shapely_finds():
    rng = np.random.default_rng(0)
    land = shapely.union_all(shapely.buffer(shapely.points(rng.uniform(0, 100, (60, 2))), 9))
    points, sides = rng.uniform(-20, 120, (3000, 2)), shapes.regions([land])[0].sides
    points[:100, 1] = sides[:100, 0, 1]  # level with a corner
    expected = np.flatnonzero(shapely.contains_xy(land, *points.T))
    assert len(expected) > 500 and np.array_equal(inside(sides, points), expected)
    assert not len(inside(sides[:0], points))
