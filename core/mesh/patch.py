"""The part of the terrain that the city's own ground stands in for."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from ..raster import Raster
from ..records import Array
from ..roads.classes import WIDEST_CORRIDOR
from ..site.surface import TopSurface
from .grading import WIDEST_BANK

TILE = 512.0  # m
_CELL = 16.0  # m
_CREASE = 30.0  # m; longer edges of the terrain show, so the patch keeps them


@dataclass(frozen=True)
class Patch:
    replaced: Array  # a flag for each triangle of the terrain, and a last False for "none"
    edges: Array  # (n, 2, 2): its outline, and the long creases that leave the city
    vertices: Array  # (n, 2): the terrain's vertices within it
    tiles: Array  # (n, 2): the south-west corners of the tiles that the city touches
    touched: Raster


def find(surface: TopSurface, used: Array) -> Patch:
    """Whole faces of the terrain, wherever they come near a used point."""
    margin = WIDEST_BANK + WIDEST_CORRIDOR
    grid = Raster.covering(used.min(axis=0) - 2 * margin, used.max(axis=0) + 2 * margin, _CELL)
    touched = ndimage.maximum_filter(grid.marked(used), 2 * int(np.ceil(margin / _CELL)) + 1)

    terrain, boxes = surface.terrain, surface.boxes
    candidates = np.flatnonzero(
        ((boxes[:, :2] < grid.high) & (boxes[:, 2:] > grid.low)).all(axis=1)
    )
    (south, west), (north, east) = (
        grid.cells(boxes[candidates, :2]),
        grid.cells(boxes[candidates, 2:]),
    )
    sums = np.pad(touched.cumsum(axis=0).cumsum(axis=1), ((1, 0), (1, 0)))
    hits = (
        sums[north + 1, east + 1]
        - sums[south, east + 1]
        - sums[north + 1, west]
        + sums[south, west]
    )
    candidates = candidates[hits > 0]
    middles = terrain.positions[terrain.triangles[candidates]].mean(axis=1)
    on_top = candidates[surface.locate(middles[:, :2])[2] < middles[:, 2] + 0.01]
    replaced = np.isin(terrain.faces, terrain.faces[on_top]) & np.isfinite(boxes[:, 0])

    triangles = terrain.triangles[replaced].astype(np.int64)
    pairs = np.sort(triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2), axis=1)
    codes, uses = np.unique(pairs[:, 0] * len(terrain.positions) + pairs[:, 1], return_counts=True)
    edges = terrain.positions[np.stack(np.divmod(codes, len(terrain.positions)), axis=1), :2]
    long = np.linalg.norm(edges[:, 0] - edges[:, 1], axis=1) > _CREASE
    long &= ~grid.like(touched).at(edges).all(axis=1)
    return Patch(
        replaced=np.append(replaced, False),
        edges=edges[(uses != 2) | long],
        vertices=terrain.positions[np.unique(triangles), :2],
        tiles=tiles_of(grid.centres()[touched]),
        touched=grid.like(touched),
    )


def tiles_of(points: Array) -> Array:
    corners = np.floor(points / TILE) * TILE + 0.0
    return np.unique(np.ascontiguousarray(corners).view(complex)).view(float).reshape(-1, 2)
