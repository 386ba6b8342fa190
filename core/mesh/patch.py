"""The part of the terrain that the city's own ground stands in for."""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..geometry import bins, noding
from ..memo import latest
from ..raster import Raster
from ..records import Array
from ..roads.classes import WIDEST_CORRIDOR
from ..site.surface import TopSurface
from .grading import WIDEST_BANK

TILE = 512.0  # m
_CELL = 16.0  # m
_EVEN = 0.3  # m
_CREASE = 30.0  # m; longer edges of the terrain show, so the patch keeps them


@dataclass(frozen=True)
class Patch:
    replaced: Array  # a flag for each triangle of the terrain, and a last False for "none"
    edges: Array  # (n, 2, 2): its outline, and the long creases that leave the city
    vertices: Array  # (n, 2): the terrain's own, sorted by x
    tiles: Array  # (n, 2): the south-west corners of the tiles that the city touches
    size: float  # of those
    touched: Raster  # the cells that it must cover
    # Among roads and parcels their own vertices shape the ground, in place of the terrain's.
    open_land: Raster

    def points_in(self, corner: Array, surface: TopSurface, *, sketch: bool) -> Array:
        """Where the land of a tile needs vertices. A sketch has fewer on level land."""
        west, east = np.searchsorted(self.vertices[:, 0], (corner[0], corner[0] + self.size))
        vertices = self.vertices[west:east]
        vertices = vertices[holds(corner, vertices, self.size)]
        box = corner, corner + self.size - _CELL / 2
        touched, open_land = self.touched.crop(*box), self.open_land.crop(*box)
        row, column = np.nonzero(touched.values)
        cells = (np.stack([column, row], axis=1) + 0.5) * _CELL + touched.low
        chosen = open_land.values[row, column]
        row, column = row + round(touched.y / _CELL), column + round(touched.x / _CELL)
        chosen |= (row + column) & 1 == 0
        if sketch:
            chosen &= (row | column) & 1 == 0
            even = np.flatnonzero(chosen & ((row | column) & 3 > 0))
            chosen[even] = _is_rough(surface, cells[even])
        return np.concatenate([vertices[open_land.at(vertices)], cells[chosen]])

    def marks_in(self, corner: Array) -> bytes:
        """What those depend on, beside the land."""
        window = self.touched.window(corner, corner + self.size - _CELL / 2)
        cells = np.packbits([self.touched.values[window], self.open_land.values[window]])
        return zlib.crc32(cells.tobytes()).to_bytes(4)

    def edges_in(self, corner: Array) -> Array:
        return self.edges[self._edge_index.touching(corner, corner + self.size)]

    @cached_property
    def _edge_index(self) -> bins.Index:
        return bins.Index(bins.around(self.edges, 0.0))


def find(surface: TopSurface, built: Sequence[Array], planted: Array, size: float) -> Patch:
    """Whole faces of the terrain, wherever they come near a point that is built on or planted."""
    margin = WIDEST_BANK + WIDEST_CORRIDOR
    boxes = np.array([bins.span(points, 2 * margin) for points in (*built, planted)])
    grid = Raster.covering(boxes[:, 0].min(axis=0), boxes[:, 1].max(axis=0), _CELL)
    marks = np.logical_or.reduce([grid.marked(points) for points in built])
    touched = grid.like(marks | grid.marked(planted)).grown(int(np.ceil(margin / _CELL)))

    def whole() -> Patch:
        replaced, edges, vertices = _terrain_under(surface, touched)
        vertices = np.asfortranarray(vertices[np.argsort(vertices[:, 0], kind="stable")])
        tiles = tiles_of(touched.centres()[touched.values], size)
        return Patch(np.append(replaced, False), edges, vertices, tiles, size, touched, touched)

    inputs = surface.terrain.fingerprint, grid.low, marks.shape, np.packbits(touched.values), size
    open_land = grid.like(~grid.like(marks).grown(1).values)
    return replace(latest("patch", inputs, whole), open_land=open_land)


def _terrain_under(surface: TopSurface, touched: Raster) -> tuple[Array, Array, Array]:
    """See Patch: the triangles and the edges; and their vertices."""
    replaced, terrain = _faces_over(surface, touched), surface.terrain
    triangles, count = terrain.triangles[replaced].astype(np.int64), len(terrain.positions)
    start, end = triangles.ravel(), triangles[:, [1, 2, 0]].ravel()
    codes, uses = np.unique(
        np.minimum(start, end) * count + np.maximum(start, end), return_counts=True
    )
    plan = np.ascontiguousarray(terrain.positions[:, :2])
    edges = plan.take(np.stack(np.divmod(codes, count), axis=1), axis=0)
    long = np.hypot(*(edges[:, 0] - edges[:, 1]).T) > _CREASE
    long[long] = ~touched.at(edges[long]).all(axis=1)
    return replaced, edges[(uses != 2) | long], plan[np.bincount(start, minlength=count) > 0]


def _is_rough(surface: TopSurface, points: Array) -> Array:
    """Whether the land at points strays from a plane through the land around them."""
    steps = 2 * _CELL * np.array([(0, 0), (1, 0), (0, 1), (-1, 0), (0, -1)])
    here, *around = (surface.locate(points + step)[2] for step in steps)
    bends = [np.abs(around[axis] + around[axis + 2] - 2 * here) for axis in range(2)]
    return np.asarray(~(np.maximum(*bends) < _EVEN))


def _faces_over(surface: TopSurface, mask: Raster) -> Array:
    """The triangles of the uppermost faces whose boxes hold a marked cell."""
    terrain, boxes = surface.terrain, surface.boxes
    (left, bottom), (right, top), (west, south, east, north) = mask.low, mask.high, boxes.T
    near = np.flatnonzero((west < right) & (south < top) & (east > left) & (north > bottom))
    (south, west), (north, east) = mask.cells(boxes[near, :2]), mask.cells(boxes[near, 2:])
    sums = np.pad(mask.values.cumsum(axis=0).cumsum(axis=1), ((1, 0), (1, 0)))
    near = near[
        sums[north + 1, east + 1]
        - sums[south, east + 1]
        - sums[north + 1, west]
        + sums[south, west]
        > 0
    ]
    middles = np.einsum("tcx->tx", terrain.positions[terrain.triangles[near]]) / 3
    faces = np.zeros(terrain.faces.max() + 1, bool)
    faces[terrain.faces[near[surface.locate(middles[:, :2])[2] < middles[:, 2] + 0.01]]] = True
    return faces[terrain.faces] & np.isfinite(boxes[:, 0])


def corner_of(points: Array, size: float) -> Array:
    """The south-west corner of the tile under each point."""
    return np.asarray(np.floor(points[:, :2] / size) * size)


def holds(corner: Array, points: Array, size: float = TILE) -> Array:
    x, y = points[:, 0] - corner[0], points[:, 1] - corner[1]
    return np.asarray((x >= 0) & (x < size) & (y >= 0) & (y < size))


def tiles_of(points: Array, size: float) -> Array:
    corners = np.floor(points / size).astype(np.int64)
    return np.unique(corners[noding.distinct(corners)[0]], axis=0) * size


def label(corner: Array, size: float) -> str:
    return "{},{}".format(*np.rint(corner / size).astype(int))
