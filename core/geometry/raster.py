"""Holds values on a regular grid over the ground.

Blender's process uses rasters too, and must never load numba. So the compiled lookups are imported
only when one is first called. They are `at`, `numbers`, `sample`, `gradient`, `marked` and
`totals`, and only the worker may call them. Everything else here is plain numpy.
"""

from dataclasses import dataclass, replace
from functools import cache
from types import ModuleType
from typing import Any

import numpy as np

from ..records import Array, Record, as_input
from .grid_frame import GridFrame


@cache
def _sampling() -> ModuleType:
    """Returns the compiled lookups. The import is late so that Blender never loads numba."""
    from . import sampling

    return sampling


@dataclass(frozen=True)
class Raster:
    """Holds `values[row, column]` in square cells that are `cell` metres wide.

    Rows run north and columns east from the south-west corner (x, y). The values may have further
    axes. Points are given as (..., 2) in metres, and one beyond the edge belongs to the nearest
    cell.
    """

    x: float
    y: float
    cell: float
    values: Array

    @classmethod
    def covering(cls, low: Array, high: Array, cell: float) -> "Raster":
        """Returns zeros over a box, on the lattice that all rasters of this cell size share."""
        first = np.floor(np.asarray(low) / cell)
        columns, rows = np.maximum(np.ceil(np.asarray(high) / cell) - first, 2).astype(int)
        x, y = (first * cell).tolist()
        return cls(x, y, cell, np.zeros((rows, columns)))

    @property
    def low(self) -> Array:
        """The south-west corner, as x and y."""
        return np.array([self.x, self.y])

    @property
    def high(self) -> Array:
        """The north-east corner, as x and y."""
        return self.low + self.cell * np.array(self.values.shape[1::-1])

    @property
    def frame(self) -> GridFrame:
        """The south-west corner and the cell size, for a kernel."""
        return GridFrame(float(self.x), float(self.y), float(self.cell))

    def like(self, values: Array) -> "Raster":
        """Returns a raster with other values on the same grid."""
        return Raster(self.x, self.y, self.cell, values)

    def centres(self) -> Array:
        """Returns the middle of each cell, as (rows, columns, 2)."""
        rows, columns = self.values.shape[:2]
        found = np.empty((rows, columns, 2))
        found[..., 0] = (np.arange(columns) + 0.5) * self.cell + self.x
        found[..., 1] = (np.arange(rows)[:, None] + 0.5) * self.cell + self.y
        return found

    def cells(self, points: Array) -> tuple[Array, Array]:
        """Returns the row and the column of the cell under each point."""
        row, column = (
            np.maximum(np.minimum(((along - start) / self.cell).astype(np.int64), count - 1), 0)
            for along, start, count in (
                (points[..., 1], self.y, self.values.shape[0]),
                (points[..., 0], self.x, self.values.shape[1]),
            )
        )
        return row, column

    def pick(self, points: Array) -> Array:
        """Returns the value of the cell under each point, without numba."""
        return self.values[self.cells(points)]

    def at(self, points: Array) -> Array:
        """Returns the value of the cell under each point, in about a third of `pick`'s time."""
        values = self.values.reshape(-1, *self.values.shape[2:])
        return values.take(self.numbers(points), axis=0)

    def numbers(self, points: Array) -> Array:
        """Returns the number of the cell under each point, counting row by row."""
        flat = as_input(points[..., :2], float).reshape(-1, 2)
        found = _sampling().numbers(*self.values.shape[:2], self.frame, flat)
        return np.asarray(found.reshape(points.shape[:-1]))

    def on(self, other: "Raster") -> Array:
        """Returns this raster's value under the middle of each cell of another."""
        row, column = self.cells_under(other)
        return self.values.take(column, axis=1).take(row, axis=0)

    def cells_under(self, other: "Raster") -> tuple[Array, Array]:
        """Returns this raster's row under each row of another, and its column under each column."""
        rows, columns = other.values.shape[:2]
        diagonal = other.low + (np.arange(max(rows, columns))[:, None] + 0.5) * other.cell
        row, column = self.cells(diagonal)
        return row[:rows], column[:columns]

    def sample(self, points: Array) -> Array:
        """Returns the bilinear value at each point, held constant beyond the edge.

        It takes about a ninth of the time of scipy's `map_coordinates` on a town's parcel corners.
        """
        return self._sampled(points, 0.0).reshape(points.shape[:-1])

    def gradient(self, points: Array, step: float) -> Array:
        """Returns the change per metre along x and y at each point, as (..., 2).

        It is the central difference of bilinear values `step` metres either way.
        """
        return self._sampled(points, step).reshape(points.shape)

    def _sampled(self, points: Array, step: float) -> Array:
        flat = as_input(points, float).reshape(-1, 2)
        grid = as_input(self.values, np.float32)
        if step:
            return np.asarray(_sampling().gradient(grid, self.frame, flat, float(step)))
        return np.asarray(_sampling().bilinear(grid, self.frame, flat))

    def marked(self, points: Array) -> Array:
        """Returns a mask of the cells that hold any of the points."""
        mask = np.zeros(self.values.shape[:2], bool)
        mask.ravel()[self.numbers(points)] = True
        return mask

    def grown(self, steps: int) -> "Raster":
        """Returns this mask widened by a number of cells in each direction, diagonals included.

        Two steps take about a sixth of the time of scipy's `maximum_filter` on a site's grid.
        """
        mask = self.values.copy()
        for view in (mask, mask.T) * steps:
            view[1:] |= view[:-1]
            view[:-1] |= view[1:]
        return self.like(mask)

    def enclosed(self, sides: Array) -> Array:
        """Returns which cells have their middle in some polygon, given the sides of them all."""
        return self.filled(sides, np.ones(len(sides), np.int64)).values > 0

    def filled(self, sides: Array, values: Array) -> "Raster":
        """Returns a raster of the summed values of the polygons that hold each cell's middle.

        `sides` are (n, 2, 2) with their polygon to the left, and `values` has that polygon's
        integer for each side.
        """
        rows, columns = self.values.shape[:2]
        (ax, ay), (bx, by) = ((sides - self.low) / self.cell - 0.5).transpose(1, 2, 0)
        first, last = np.clip(np.ceil(np.sort([ay, by], axis=0)), 0, rows).astype(np.int64)
        side = np.repeat(np.arange(len(sides)), last - first)
        row = last[side] + np.arange(len(side)) - np.cumsum(last - first)[side]
        x = ax[side] + (row - ay[side]) * (bx - ax)[side] / (by - ay)[side]
        column = np.clip(np.ceil(x), 0, columns).astype(np.int64)
        signed = np.where(by < ay, values, -values)[side]
        steps = np.bincount(row * (columns + 1) + column, signed, rows * (columns + 1))
        steps = steps.reshape(rows, -1).astype(np.int32)
        return self.like(np.cumsum(steps, axis=1, dtype=np.int32)[:, :-1])

    def totals(self, points: Array, amounts: Array) -> Array:
        """Returns the sum of the points' amounts in each cell, as (rows, columns)."""
        shape = self.values.shape[:2]
        return np.bincount(self.numbers(points), amounts, shape[0] * shape[1]).reshape(shape)

    def window(self, low: Array, high: Array) -> tuple[slice, slice]:
        """Returns slices of the rows and the columns that touch a box, or else of the nearest."""
        (west, south), (east, north) = map(float, low[:2]), map(float, high[:2])
        (rows, columns), cell = self.values.shape[:2], self.cell

        def between(first: float, last: float, count: int) -> slice:
            start, end = int(first / cell), int(last / cell)
            return slice(min(max(start, 0), count - 1), min(max(end, 0), count - 1) + 1)

        x, y = self.x, self.y
        return between(south - y, north - y, rows), between(west - x, east - x, columns)

    def crop(self, low: Array, high: Array) -> "Raster":
        """Returns a copy of the cells that touch a box, or else of the nearest."""
        rows, columns = self.window(low, high)
        x, y = self.x + self.cell * columns.start, self.y + self.cell * rows.start
        return Raster(x, y, self.cell, self.values[rows, columns].copy())


def cropped(record: Record, low: Array, high: Array) -> Record:
    """Returns a copy of a dataclass in which each field that is a raster is cropped to a box."""
    every: Any = record
    rasters = {name: value for name, value in vars(every).items() if isinstance(value, Raster)}
    found: Record = replace(every, **{name: each.crop(low, high) for name, each in rasters.items()})
    return found
