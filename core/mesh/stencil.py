"""A light copy of the terrain's replaced faces, by which they are found after a remeshing."""

from dataclasses import replace

import numpy as np

from ..geometry import bins
from ..raster import Raster
from ..records import Array, digest
from ..site.surface import TopSurface
from ..tiles import Stencil
from .cut import Cut

_SIDE = 4  # of a square, in the cut's cells
_EVEN = 2.0  # m that the land may stray from a square
_SCULPTING_ROOM = 15.0  # m that the terrain may move before the stencil loses it
_CORNERS = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])


def of(cut: Cut, surface: TopSurface) -> Stencil:
    """Squares stand for the even land well within the cut. All else has its own triangles."""
    terrain, rows = surface.terrain, np.flatnonzero(cut.replaced)
    faces = np.zeros(terrain.faces[-1] + 1, bool)
    faces[terrain.faces[rows]] = True
    even, heights = _even_squares(cut, surface)
    boxes = surface.boxes.take(rows, axis=0).reshape(-1, 2, 2)
    first, last = even.numbers(boxes).T
    columns, flags = even.values.shape[1], even.values.ravel()
    # A triangle under two squares by two is covered if those at its box's corners are even.
    north = last - first >= columns
    east = last - first - columns * north
    covered = flags[first] & flags[last] & (east <= 1)
    covered &= flags[last - columns * north] & flags[first + columns * north]

    used, own = np.unique(terrain.triangles[rows[~covered]], return_inverse=True)
    points, own = terrain.positions[used], own.reshape(-1, 3)
    cells = np.argwhere(even.values)[:, None, ::-1] + _CORNERS
    squares = np.dstack([cells * even.cell + even.low, heights[cells[..., 1], cells[..., 0]]])
    halves = 4 * np.arange(len(squares))[:, None, None] + [(0, 1, 2), (0, 2, 3)]
    triangles = np.concatenate([own, len(points) + halves.reshape(-1, 3)]).astype(np.int32)
    a, b, c = points[:, 2][own.T]
    relief = (np.maximum(np.maximum(a, b), c) - np.minimum(np.minimum(a, b), c)).max(initial=0)
    found = Stencil(
        np.concatenate([points, squares.reshape(-1, 3)]),
        triangles,
        np.packbits(faces),
        _SCULPTING_ROOM + 5 * float(np.ceil(max(relief / 2, _EVEN) / 5)),  # so it seldom changes
    )
    return replace(found, digest=digest(found))


def _even_squares(cut: Cut, surface: TopSurface) -> tuple[Raster, Array]:
    """Which they are, and the heights at the corners of all."""
    cells = cut.cells
    grid = Raster.covering(*bins.span(np.array([cells.low, cells.high]), 1), _SIDE * cells.cell)
    rows, columns = grid.values.shape
    fine = Raster(grid.x, grid.y, cells.cell, np.empty((_SIDE * rows, _SIDE * columns), bool))
    even = cells.on(fine).reshape(rows, _SIDE, -1).all(axis=1).reshape(rows, -1, _SIDE).all(axis=2)
    half = grid.cell / 2
    lattice = Raster(grid.x - half, grid.y - half, grid.cell, np.pad(even, (0, 1))).grown(1)
    heights = np.full(lattice.values.shape, np.nan)
    heights[lattice.values] = surface.locate(lattice.centres()[lattice.values])[2]
    twist = heights[:-1, :-1] + heights[1:, 1:] - heights[1:, :-1] - heights[:-1, 1:]
    even &= np.abs(twist) < 4 * _EVEN
    plan = np.stack([cut.vertices[:, 0], cut.vertices[:, 1]], axis=1)
    astray = ~(np.abs(lattice.like(heights).sample(plan) - cut.vertices[:, 2]) < _EVEN)
    return grid.like(even & ~grid.marked(plan[astray])), heights
