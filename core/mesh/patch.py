"""The part of the terrain that the city's own ground stands in for."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import ndimage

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
    points: Array  # (n, 2): where the land needs vertices, sorted by x
    tiles: Array  # (n, 2): the south-west corners of the tiles that the city touches
    size: float  # of those

    def points_in(self, corner: Array) -> Array:
        west, east = np.searchsorted(self.points[:, 0], (corner[0], corner[0] + self.size))
        column = self.points[west:east]
        return column[(column[:, 1] >= corner[1]) & (column[:, 1] < corner[1] + self.size)]

    def edges_in(self, corner: Array) -> Array:
        return self.edges[self._edge_index.touching(corner, corner + self.size)]

    @cached_property
    def _edge_index(self) -> bins.Index:
        return bins.Index(bins.around(self.edges, 0.0))


def find(surface: TopSurface, built: Array, planted: Array, *, sketch: bool) -> Patch:
    """Whole faces of the terrain, wherever they come near a point that is built on or planted.

    A sketch has larger tiles, and fewer points on level land.
    """
    margin, used = WIDEST_BANK + WIDEST_CORRIDOR, np.concatenate([built, planted])
    grid = Raster.covering(used.min(axis=0) - 2 * margin, used.max(axis=0) + 2 * margin, _CELL)
    touched = ndimage.maximum_filter(grid.marked(used), 2 * int(np.ceil(margin / _CELL)) + 1)
    replaced, edges, vertices = latest(
        "patch",
        (surface.terrain.fingerprint, grid.like(touched)),
        lambda: _terrain_under(surface, grid.like(touched)),
    )
    # Among roads and parcels their own vertices shape the ground, in place of the terrain's.
    open_land = grid.like(~ndimage.maximum_filter(grid.marked(built), 3))
    row, column = np.nonzero(touched)
    cells = (np.stack([column, row], axis=1) + 0.5) * _CELL + grid.low
    chosen, size = open_land.values[row, column], TILE * (1 + sketch)
    row, column = row + round(grid.y / _CELL), column + round(grid.x / _CELL)
    chosen |= (row + column) & 1 == 0
    if sketch:
        chosen &= (row | column) & 1 == 0
        even = np.flatnonzero(chosen & ((row | column) & 3 > 0))
        chosen[even] = _is_rough(surface, cells[even])
    points = np.concatenate([vertices[open_land.at(vertices)], cells[chosen]])
    return Patch(
        replaced=np.append(replaced, False),
        edges=edges,
        points=np.asfortranarray(points[np.argsort(points[:, 0], kind="stable")]),
        tiles=tiles_of(cells, size),
        size=size,
    )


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


def holds(corner: Array, points: Array) -> Array:
    x, y = points[:, 0] - corner[0], points[:, 1] - corner[1]
    return np.asarray((x >= 0) & (x < TILE) & (y >= 0) & (y < TILE))


def tiles_of(points: Array, size: float) -> Array:
    corners = np.floor(points / size).astype(np.int64)
    return np.unique(corners[noding.distinct(corners)[0]], axis=0) * size


def label(corner: Array, size: float) -> str:
    return "{},{}".format(*np.rint(corner / size).astype(int))
