"""A fingerprint of what lies in any box, so that work there is done again only if that changed."""

import numpy as np

from ..city import Polygons, Roads, Table
from ..raster import Raster
from ..records import Array
from .kernel import kernel, mix

CELL = 64.0  # m


class Imprint:
    """Each cell holds the sum of the hashes of the things whose boxes touch it."""

    def __init__(self, extent: Raster) -> None:
        grid = Raster.covering(extent.low, extent.high, CELL)
        self.sums = grid.like(np.zeros(grid.values.shape, np.uint64))

    def add_roads(self, roads: Roads) -> "Imprint":
        """Point by point, so that a long road marks only where it runs."""
        own = _hashes(
            roads.id, roads.road_class, roads.width, roads.bridge, roads.turning, roads.built
        )
        points = roads.points
        hashes = _hashes(points, np.repeat(own.view(np.int64), roads.sizes))
        return self._add(points[:, :2], np.arange(len(points) + 1), hashes)

    def add_table(self, table: Table, shapes: Polygons) -> "Imprint":
        """Rows that have these shapes. Columns of text are left out."""
        columns = [
            _of_polygons(column) if isinstance(column, Polygons) else column
            for column in vars(table).values()
            if isinstance(column, Polygons) or column.dtype.kind != "U"
        ]
        starts = np.append(shapes.starts, len(shapes.points))
        return self._add(shapes.points, starts, _hashes(*columns))

    def _add(self, points: Array, starts: Array, hashes: Array) -> "Imprint":
        grid = self.sums
        _stamp(grid.values, np.ascontiguousarray((points - grid.low) / CELL), starts, hashes)
        return self

    def within(self, low: Array, high: Array) -> int:
        return int(self.sums.crop(low, high).values.sum())


def _of_polygons(shapes: Polygons) -> Array:
    if not len(shapes.points):
        return np.empty(0, np.int64)
    return np.asarray(np.add.reduceat(_hashes(shapes.points), shapes.starts).view(np.int64))


def _hashes(*columns: Array) -> Array:
    """One for each row."""
    found = np.zeros(len(columns[0]), np.uint64)
    for column in columns if len(found) else ():
        wide = np.ascontiguousarray(column, float if column.dtype.kind == "f" else np.int64)
        _fold(found, wide.reshape(len(found), -1).view(np.uint64))
    return found


@kernel
def _fold(hashes: Array, words: Array) -> None:
    for row in range(len(words)):
        for column in range(words.shape[1]):
            hashes[row] = mix(hashes[row] + words[row, column] + np.uint64(1))


@kernel
def _stamp(sums: Array, points: Array, starts: Array, hashes: Array) -> None:
    for thing in range(len(hashes)):
        west, south, east, north = sums.shape[1] - 1, sums.shape[0] - 1, 0, 0
        for i in range(starts[thing], starts[thing + 1]):
            x = min(max(int(points[i, 0]), 0), sums.shape[1] - 1)
            y = min(max(int(points[i, 1]), 0), sums.shape[0] - 1)
            west, south, east, north = min(west, x), min(south, y), max(east, x), max(north, y)
        for row in range(south, north + 1):
            for column in range(west, east + 1):
                sums[row, column] += hashes[thing]
