"""Makes a light copy of the terrain's hidden faces, by which they are found after remeshing.

A `Cut` stays in the worker. Its proxy goes into the scene, where a modifier casts rays at it.
"""

from dataclasses import replace

import numpy as np

from ...geometry import bins
from ...geometry.raster import Raster
from ...model.tiles import CutProxy
from ...records import Array, digest
from ...roads.network import renumber
from ...runtime.cache import Cache, Slot
from ...site.surface import TopSurface
from .. import faces
from .cut import Cut

_SIDE = 4  # of a square, in the cut's cells
_EVEN = 2.0  # m that the land may stray from a square
_SCULPTING_ROOM = 15.0  # m that the terrain may move before the proxy loses it
_FRAME = 2048.0  # m to which the squares' grid is rounded, so that it outlasts most edits
_LEVEL_SQUARES = Slot[tuple[Array, Raster]]()


def of(cut: Cut, surface: TopSurface, cache: Cache) -> CutProxy:
    """Returns the proxy of a cut.

    Squares stand for the even land well within the cut. All else keeps its own triangles.
    """
    terrain, rows = surface.terrain, np.flatnonzero(cut.replaced)
    flags = np.zeros(terrain.faces[-1] + 1, bool)
    flags[terrain.faces.take(rows)] = True
    even, heights = _even_squares(cut, surface, cache)
    own = terrain.triangles.take(rows[~_covered(even, surface.boxes.take(rows, axis=0))], axis=0)
    own = own.astype(np.int64)
    points = terrain.positions.take(renumber(own.ravel(), len(terrain.positions)), axis=0)
    a, b, c = points[:, 2][own.T]
    relief = (np.maximum(np.maximum(a, b), c) - np.minimum(np.minimum(a, b), c)).max(initial=0)

    across = heights.values.shape[1]
    first = np.flatnonzero(np.pad(even.values, (0, 1)))
    halves = (first[:, None] + [0, 1, across + 1, 0, across + 1, across]).ravel()
    row, column = np.divmod(used := renumber(halves, heights.values.size), across)
    corners = [column * even.cell + even.x, row * even.cell + even.y, heights.values.take(used)]
    triangles = np.concatenate([own, len(points) + halves.reshape(-1, 3)], dtype=np.int32)
    points = np.concatenate([points, np.stack(corners, axis=1)])
    found = CutProxy(
        points,
        triangles,
        faces.edging(triangles.ravel(), np.full(len(triangles), 3, np.int32), len(points)),
        np.packbits(flags),
        _SCULPTING_ROOM + 5 * float(np.ceil(max(relief / 2, _EVEN) / 5)),  # so it seldom changes
    )
    return replace(found, digest=digest(found.points, triangles, found.faces, found.reach))


def _covered(squares: Raster, boxes: Array) -> Array:
    """Returns whether each of (n, 4) boxes lies within two by two of the marked squares."""
    first, last = squares.numbers(boxes.reshape(-1, 2, 2)).T
    columns, flags = squares.values.shape[1], squares.values.ravel()
    north = columns * (last - first >= columns)
    found = flags.take(first) & flags.take(last) & (last - first - north <= 1)
    return np.asarray(found & flags.take(last - north) & flags.take(first + north))


def _even_squares(cut: Cut, surface: TopSurface, cache: Cache) -> tuple[Raster, Raster]:
    """Returns a mask of the even squares wholly within the cut, and the heights at all corners."""
    cells = cut.cells
    box = np.floor(cells.low / _FRAME) * _FRAME, np.ceil(cells.high / _FRAME) * _FRAME
    grid = Raster.covering(*box, _SIDE * cells.cell)
    rows, columns = grid.values.shape
    fine = Raster(grid.x, grid.y, cells.cell, np.empty((_SIDE * rows, _SIDE * columns), bool))
    full = cells.on(fine).reshape(rows, _SIDE, -1).all(axis=1).view(f"u{_SIDE}")
    level, heights = cache.get(
        _LEVEL_SQUARES, lambda: _level(grid, surface), equal=(surface.terrain.fingerprint, box)
    )
    return grid.like(level & (full == np.ones(_SIDE, bool).view(full.dtype))), heights


def _level(grid: Raster, surface: TopSurface) -> tuple[Array, Raster]:
    """Returns a mask of the squares that the land keeps close to, and all corners' heights."""
    half = grid.cell / 2
    lattice = Raster(grid.x - half, grid.y - half, grid.cell, np.pad(grid.values, (0, 1)))
    heights = surface.locate(lattice.centres().reshape(-1, 2))[2].reshape(lattice.values.shape)
    twist = heights[:-1, :-1] + heights[1:, 1:] - heights[1:, :-1] - heights[:-1, 1:]
    points = bins.cropped(surface.terrain.positions, grid.low, grid.high)
    astray = ~(np.abs(lattice.like(heights).sample(points[:, :2]) - points[:, 2]) < _EVEN)
    return (np.abs(twist) < 4 * _EVEN) & ~grid.marked(points[astray]), lattice.like(heights)
