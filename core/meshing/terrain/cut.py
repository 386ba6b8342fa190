"""Picks the faces of the artist's terrain that are hidden because the city replaces them.

A cut is made of the terrain's own faces, edges and vertices, and knows nothing of tiles or of the
city: `patch` gives it a mask of cells to lie under. It is revised only where that mask changes.
"""

from dataclasses import dataclass, replace

import numpy as np

from ...geometry import bins
from ...geometry.ragged import ranks
from ...geometry.raster import Raster
from ...records import Array
from ...runtime.cache import Cache, Slot
from ...site.surface import TopSurface

_CREASE = 30.0  # m; longer edges of the terrain show, so they are kept
_CUT = Slot["Cut"]()


@dataclass(frozen=True)
class Cut:
    """The whole faces of the terrain that lie under a mask of cells."""

    cells: Raster  # the mask of cells that the cut lies under; its outermost cells are empty
    replaced: Array  # a flag for each triangle of the terrain, and a last False for "none"
    edges: Array  # (n, 2, 2): the cut's outline, and the long creases that leave the cells
    vertices: Array  # (n, 3): the terrain's own, sorted by x
    hit: Array  # a flag for each triangle that is uppermost, and whose box holds a cell
    edge_codes: Array  # for each edge, one number made of its two vertex rows; sorted
    vertex_rows: Array  # the row of each of the vertices in the terrain


def under(surface: TopSurface, cells: Raster, cache: Cache) -> Cut:
    """Returns the cut under the marked cells.

    Only the faces around the cells that differ from the cache's last cut are looked at.
    """

    def make(last: Cut | None) -> Cut:
        none, flags = np.empty(0, np.int64), np.zeros(len(surface.boxes) + 1, bool)
        nowhere = cells.like(np.zeros((1, 1), bool))
        last = last or Cut(nowhere, flags, np.empty((0, 2, 2)), np.empty((0, 3)), flags, none, none)
        changed = np.concatenate(
            [_cells_lacking_in(cells, last.cells), _cells_lacking_in(last.cells, cells)]
        )
        if not len(changed):
            return replace(last, cells=cells)
        return _revised(last, surface, cells, changed)

    inputs = cells.low, cells.values.shape, np.packbits(cells.values)
    return cache.revise(_CUT, make, frame=(surface.terrain.fingerprint, cells.cell), equal=inputs)


def _cells_lacking_in(cells: Raster, others: Raster) -> Array:
    """Returns the (n, 2) middles of the cells that are marked in `cells` and not in `others`."""
    row, column = np.divmod(np.flatnonzero(cells.values > others.on(cells)), cells.values.shape[1])
    return np.asarray((np.stack([column, row], axis=1) + 0.5) * cells.cell + cells.low)


def _revised(last: Cut, surface: TopSurface, cells: Raster, changed: Array) -> Cut:
    """Returns the last cut, found again around the (n, 2) middles of the cells that changed."""
    terrain, hit, replaced = surface.terrain, last.hit.copy(), last.replaced.copy()
    low, high = bins.span(changed, cells.cell)
    near = surface.touching(low, high)
    hit[near] = _hold_a_cell(surface.boxes.take(near, axis=0), cells)
    new = near[hit[near] > last.hit[near]]
    a, b, c = (terrain.positions.take(each, axis=0) for each in terrain.triangles[new].T)
    middles = (a + b + c) / 3
    hit[new] = surface.locate(middles[:, :2])[2] < middles[:, 2] + 0.01

    faces = np.unique(terrain.faces[near[hit[near] != last.hit[near]]])
    first = np.searchsorted(terrain.faces, faces)
    sizes = np.searchsorted(terrain.faces, faces, "right") - first
    rows = np.repeat(first, sizes) + ranks(sizes)
    whole = np.logical_or.reduceat(hit[rows], np.cumsum(sizes) - sizes)
    replaced[rows] = np.repeat(whole, sizes) & np.isfinite(surface.boxes[rows, 0])

    corners = np.concatenate([[low, high], surface.boxes.take(rows, axis=0).reshape(-1, 2)])
    box = bins.span(corners)
    near = surface.touching(*box)
    triangles = terrain.triangles.take(near[replaced[near]], axis=0).astype(np.int64)
    edge_codes, edges = _edges(last, terrain.positions, triangles, cells, box)
    vertex_rows, vertices = _vertices(last, terrain.positions, triangles, box)
    return Cut(cells, replaced, edges, vertices, hit, edge_codes, vertex_rows)


def _hold_a_cell(boxes: Array, cells: Raster) -> Array:
    """Returns whether each of (n, 4) boxes holds a marked cell."""
    if not len(boxes):
        return np.zeros(0, bool)
    cells = cells.crop(*bins.span(boxes.reshape(-1, 2)))
    sums = np.pad(cells.values.cumsum(axis=0, dtype="i4").cumsum(axis=1, dtype="i4"), (1, 0))
    (south, west), (north, east) = cells.cells(boxes[:, :2]), cells.cells(boxes[:, 2:])
    above, below = (sums[row, east + 1] - sums[row, west] for row in (north + 1, south))
    return np.asarray(above > below)


def _edges(
    last: Cut, positions: Array, triangles: Array, cells: Raster, box: tuple[Array, Array]
) -> tuple[Array, Array]:
    """Returns edge codes and edges: the triangles' within the box, and the last cut's outside."""
    start, end, count = triangles.ravel(), triangles[:, [1, 2, 0]].ravel(), len(positions)
    edge_codes, uses = np.unique(
        np.minimum(start, end) * count + np.maximum(start, end), return_counts=True
    )
    edges = positions.take(np.stack(np.divmod(edge_codes, count), axis=1), axis=0)[..., :2]
    long = np.hypot(*(edges[:, 0] - edges[:, 1]).T) > _CREASE
    long[long] = ~cells.at(edges[long]).all(axis=1)
    new = np.flatnonzero((uses != 2) | long)
    new = new[bins.overlapping(bins.of_segments(edges[new], 0.0), *box)]
    old = np.delete(
        np.arange(len(last.edge_codes)), bins.overlapping(bins.of_segments(last.edges, 0), *box)
    )
    edge_codes = np.append(last.edge_codes[old], edge_codes[new])
    order = np.argsort(edge_codes, kind="stable")
    return edge_codes[order], np.concatenate([last.edges[old], edges[new]])[order]


def _vertices(
    last: Cut, positions: Array, triangles: Array, box: tuple[Array, Array]
) -> tuple[Array, Array]:
    """Returns a cut's vertex rows and vertices: the triangles' in the box, and the last outside.

    They are sorted by x, and only the strip that holds the box is sorted again.
    """
    (west, south), (east, north) = box
    x = last.vertices[:, 0]
    start, end = np.searchsorted(x, west), np.searchsorted(x, east, "right")
    used = np.zeros(len(positions), bool)
    used[triangles] = True
    new = np.flatnonzero(used)
    new = new[bins.overlapping(positions[new][:, [0, 1, 0, 1]], *box)]
    y = last.vertices[start:end, 1]
    strip = np.sort(np.append(last.vertex_rows[start:end][(y < south) | (y > north)], new))
    strip = strip[np.argsort(positions[strip, 0], kind="stable")]
    vertices = np.empty((3, start + len(strip) + len(x) - end)).T  # x alone is quick to search
    np.concatenate([last.vertices[:start], positions[strip], last.vertices[end:]], out=vertices)
    return np.concatenate([last.vertex_rows[:start], strip, last.vertex_rows[end:]]), vertices
