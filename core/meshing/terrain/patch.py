"""Finds the area in which the city makes its own ground, and divides it into square tiles.

A patch says where ground is made, and nothing of what is on it, which is the job of `cover`. It
holds a `Cut`, which is the same area as faces of the artist's terrain.
"""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...geometry import bins
from ...geometry.raster import Raster
from ...model.road_classes import WIDEST_CORRIDOR
from ...records import Array
from ...roads.grading import WIDEST_BANK
from ...runtime.cache import Cache, Slot
from ...site.surface import TopSurface
from . import cut
from .cut import Cut

TILE = 512.0  # m
_CELL = 16.0  # m
_EVEN = 0.3  # m by which land may bend and still count as a plane
_TILES = Slot[Array]()


@dataclass(frozen=True)
class TilePatch:
    """The part of a patch that lies in one tile."""

    size: float  # m along the tile's side
    replaced: Array  # a flag for each triangle of the whole terrain, and a last False for "none"
    edges: Array  # (n, 2, 2): the cut's outline and long creases that reach the tile
    cells: Raster  # a mask of the cells that the city's ground must cover
    vertices: Array  # (n, 2): the terrain's own, within the cut and the tile
    open_land: Raster  # a mask of the cells away from roads and parcels

    def points(self, surface: TopSurface, *, at_envelope: bool) -> Array:
        """Returns the (n, 2) points at which the tile's land needs vertices.

        At Envelope detail it has fewer of them on level land.
        """
        touched, open_land = self.cells, self.open_land
        row, column = np.nonzero(touched.values)
        cells = (np.stack([column, row], axis=1) + 0.5) * _CELL + touched.low
        chosen = open_land.values[row, column]
        row, column = row + round(touched.y / _CELL), column + round(touched.x / _CELL)
        chosen |= (row + column) & 1 == 0
        if at_envelope:
            chosen &= (row | column) & 1 == 0
            even = np.flatnonzero(chosen & ((row | column) & 3 > 0))
            chosen[even] = _is_rough(surface, cells[even])
        return np.concatenate([self.vertices[open_land.at(self.vertices)], cells[chosen]])


@dataclass(frozen=True)
class Patch:
    """The whole area in which the city's own ground replaces the artist's terrain."""

    cut: Cut
    tiles: Array  # (n, 2): the south-west corners of the tiles that the city touches
    size: float  # m along a tile's side
    # Among roads and parcels their own vertices shape the ground, in place of the terrain's.
    open_land: Raster

    def square(self, corner: Array) -> TilePatch:
        """Returns the part of the patch in the tile whose south-west corner is given."""
        found, size = self.cut, self.size
        west, east = np.searchsorted(found.vertices[:, 0], (corner[0], corner[0] + size))
        vertices, box = found.vertices[west:east, :2], (corner, corner + size - _CELL / 2)
        return TilePatch(
            size,
            found.replaced,
            found.edges[bins.overlapping(self._edge_boxes, corner, corner + size)],
            found.cells.crop(*box),
            vertices[holds(corner, vertices, size)],
            self.open_land.crop(*box),
        )

    def checksums(self) -> list[int]:
        """Returns a checksum of the patch's cells in each tile.

        A tile's part of the patch depends only on those cells and on the terrain.
        """
        cells, side = self.cut.cells, round(self.size / _CELL)
        packed = np.packbits([cells.values, self.open_land.values], axis=2)  # eight to a byte
        firsts = np.rint((self.tiles - cells.low) / _CELL).astype(np.int64).tolist()
        windows = (packed[:, y : y + side, x // 8 : (x + side) // 8] for x, y in firsts)
        return [zlib.crc32(window.tobytes()) for window in windows]

    def beyond_tiles(self) -> tuple[Array, Array]:
        """Returns the cut's (n, 2, 2) edges that may leave the tiles, and its vertices outside."""
        size, edges, vertices = self.size, self.cut.edges, self.cut.vertices
        grid = Raster.covering(*bins.span(self.tiles, 2 * size), size)
        covered = grid.like(grid.marked(self.tiles + size / 2))
        corners = self._edge_boxes[:, [(0, 1), (2, 1), (2, 3), (0, 3)]]
        short = np.abs(edges[:, 0] - edges[:, 1]).max(axis=1, initial=0) < size
        inside = short & covered.at(corners).all(axis=1)
        return edges[~inside], vertices[~covered.at(vertices), :2]

    @cached_property
    def _edge_boxes(self) -> Array:
        return bins.of_segments(self.cut.edges, 0.0)


def find(
    surface: TopSurface, built: Sequence[Array], planted: Array, size: float, cache: Cache
) -> Patch:
    """Returns the patch of whole terrain faces that come near any built or planted point.

    `size` is the side of a tile, in metres.
    """
    margin = WIDEST_BANK + WIDEST_CORRIDOR
    boxes = np.array([bins.span(points, 2 * margin) for points in (*built, planted)])
    whole = Raster.covering(boxes[:, 0].min(axis=0), boxes[:, 1].max(axis=0), size)
    grid = Raster.covering(whole.low, whole.high, _CELL)  # so a tile always has all of its cells
    marks = np.logical_or.reduce([grid.marked(points) for points in built])
    touched = grid.like(marks | grid.marked(planted)).grown(int(np.ceil(margin / _CELL)))
    open_land = grid.like(~grid.like(marks).grown(1).values)
    found = cut.under(surface, touched, cache)
    tiles = cache.get(_TILES, lambda: _tiles_of(touched, size), same=[found], equal=size)
    return Patch(found, tiles, size, open_land)


def _tiles_of(cells: Raster, size: float) -> Array:
    """Returns the (n, 2) south-west corners of the tiles that hold a marked cell."""
    grid = Raster.covering(cells.low, cells.high, size)
    mask, corners = cells.values, []
    for axis, own in enumerate(grid.cells_under(cells)):
        used, first = np.unique(own, return_index=True)
        mask = np.logical_or.reduceat(mask, first, axis=axis)
        corners.append(used * size)
    column, row = np.nonzero(mask.T)
    return np.asarray(np.stack([corners[1][column], corners[0][row]], axis=1) + grid.low)


def _is_rough(surface: TopSurface, points: Array) -> Array:
    """Returns whether the land at each point strays from a plane through the land around it."""
    steps = 2 * _CELL * np.array([(0, 0), (1, 0), (0, 1), (-1, 0), (0, -1)])
    here, *around = (surface.locate(points + step)[2] for step in steps)
    bends = [np.abs(around[axis] + around[axis + 2] - 2 * here) for axis in range(2)]
    return np.asarray(~(np.maximum(*bends) < _EVEN))


def corner_of(points: Array, size: float) -> Array:
    """Returns the south-west corner of the tile under each point, as (n, 2)."""
    return np.asarray(np.floor(points[:, :2] / size) * size)


def holds(corner: Array, points: Array, size: float = TILE) -> Array:
    """Returns whether each point lies in the tile whose south-west corner is given."""
    x, y = points[:, 0] - corner[0], points[:, 1] - corner[1]
    return np.asarray((x >= 0) & (x < size) & (y >= 0) & (y < size))


def label(corner: Array, size: float) -> str:
    """Returns a tile's column and row, such as "2,-1", which end the names of its objects."""
    return "{},{}".format(*np.rint(corner / size).astype(int))
