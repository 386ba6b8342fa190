"""Fingerprints what lies in any box, so that work there is done again only if that changed."""

import numpy as np

from ..records import Array, as_input
from ..runtime.kernel import leaf
from .grid_frame import GridFrame
from .polygons import Polygons
from .ragged import PointRuns
from .random_kernels import mix
from .raster import Raster

_CELL = 32.0  # m
_MOST_CELLS = 1024  # along a side
_OUTWARDS = np.array([-1.0, -1.0, 1.0, 1.0])
_ODD = np.uint64(0x9E3779B97F4A7C15)  # 2**64 over the golden ratio, which spreads bits well


class SpatialHash:
    """Holds a grid in which each cell sums the hashes of the things whose boxes touch it."""

    def __init__(self, extent: Raster) -> None:
        """Starts with nothing, on a grid that covers a raster."""
        cell = max(_CELL, float((extent.high - extent.low).max()) / _MOST_CELLS)
        grid = Raster.covering(extent.low, extent.high, cell)
        self.sums = grid.like(np.zeros(grid.values.shape, np.uint64))

    def add(self, boxes: Array, marks: Array) -> "SpatialHash":
        """Adds (n, 4) boxes or (n, 2) points, with a uint64 hash for each, and returns itself."""
        grid = self.sums
        _add_boxes(grid.values, grid.frame, as_input(boxes, float), as_input(marks))
        return self

    def add_rasters(self, *rasters: Raster) -> "SpatialHash":
        """Adds every cell of some rasters, which must share one grid, and returns itself."""
        grid = self.sums
        row, column = grid.cells_under(rasters[0])
        bits = [as_input(each.values, np.float32).view(np.uint32) for each in rasters]
        for number, values in enumerate(bits):
            _add_cells(grid.values, row, column, values, number)
        return self

    def within(self, boxes: Array, margin: float = 0.0) -> Array:
        """Returns a uint64 hash of what lies in each (n, 4) box, or in a margin around it."""
        grid, found = self.sums, np.zeros(len(boxes), np.uint64)
        _sum_boxes(as_input(grid.values), grid.frame, boxes + margin * _OUTWARDS, found)
        return found


def hashes(*columns: Array | PointRuns) -> Array:
    """Returns a uint64 hash of each row of some columns, which may be arrays, lines or polygons."""
    plain = [_plain(column) for column in columns]
    found, rows = np.zeros(len(plain[0]), np.uint64), np.arange(len(plain[0]) + 1)
    for values in plain:
        _add(found, values, rows)
    return found


def _plain(column: Array | PointRuns) -> Array:
    """Returns an array as it is, and lines or polygons as a hash for each."""
    if isinstance(column, Polygons):
        return column.each(_of_runs)
    return column if isinstance(column, np.ndarray) else _of_runs(column)


def _of_runs(runs: PointRuns) -> Array:
    _add(found := np.zeros(len(runs.bounds) - 1, np.uint64), runs.points, runs.bounds)
    return found


def _add(found: Array, values: Array, bounds: Array) -> None:
    """Folds the rows of `values` between each two bounds into one hash of `found`, in place."""
    if len(found):
        wide = as_input(values, values.dtype if values.itemsize == 8 else float)
        _fold(
            found,
            wide.ravel().view(np.uint64),
            as_input(bounds, np.int64),
            wide.size // len(wide),
        )


@leaf
def _fold(found: Array, words: Array, bounds: Array, width: int) -> None:
    for row in range(len(found)):
        state = found[row]
        for i in range(width * bounds[row], width * bounds[row + 1]):
            state = (state + words[np.uint64(i)] + _ODD) * _ODD
            state ^= state >> np.uint64(32)
        found[row] = state


@leaf
def _span(first: float, last: float, cell: float, count: int) -> tuple[int, int]:
    """Returns the start and stop of the range of cells between two distances from a grid's edge."""
    scale = 1 / cell
    return min(max(int(first * scale), 0), count - 1), min(max(int(last * scale), 0), count - 1) + 1


@leaf
def _add_boxes(sums: Array, frame: GridFrame, boxes: Array, marks: Array) -> None:
    x, y, cell = frame
    for i in range(len(marks)):
        west, east = _span(boxes[i, 0] - x, boxes[i, -2] - x, cell, sums.shape[1])
        south, north = _span(boxes[i, 1] - y, boxes[i, -1] - y, cell, sums.shape[0])
        mark = mix(marks[i])
        for row in range(south, north):
            for column in range(west, east):
                sums[row, column] += mark


@leaf
def _sum_boxes(sums: Array, frame: GridFrame, boxes: Array, found: Array) -> None:
    x, y, cell = frame
    for i in range(len(found)):
        west, east = _span(boxes[i, 0] - x, boxes[i, 2] - x, cell, sums.shape[1])
        south, north = _span(boxes[i, 1] - y, boxes[i, 3] - y, cell, sums.shape[0])
        for row in range(south, north):
            for column in range(west, east):
                found[i] += sums[row, column]


@leaf
def _add_cells(sums: Array, rows: Array, columns: Array, values: Array, salt: int) -> None:
    """Adds a hash of each value and its place to the sum that lies under it.

    `rows` and `columns` give the row and column of the sums for each row and column of the values.
    """
    for i in range(values.shape[0]):
        for j in range(values.shape[1]):
            place = np.uint64(((salt << 14 | i) << 14 | j) << 32)
            sums[rows[i], columns[j]] += mix(place + np.uint64(values[i, j]))
