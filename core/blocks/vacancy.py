"""Finds the land of blocks that an edit leaves free to build on."""

import numpy as np
import shapely

from ..geometry import bins, shapes, winding
from ..geometry.containment import containing_rows
from ..geometry.polygons import Polygons
from ..records import Array

SMALLEST = 90.0  # m²; smaller pieces of land are dropped
_GAP = 0.05  # m between a new parcel and one that stands
_SLIVER = 1.5  # m; half the width of the narrowest land that is kept
_UNTOUCHED = 0.5  # m² that rounding may take from a block


def of(
    blocks: Array, kept: Polygons, locked: shapely.Geometry, rebuilt: shapely.Geometry, box: Array
) -> Array:
    """Returns each block's pieces that touch `rebuilt` land and are neither locked nor `kept`.

    The blocks and the result are arrays of shapely geometries. Only what is within a box of west,
    south, east and north is looked at, since a block at a town's fringe can be far larger.
    """
    if not len(blocks) or (locked.is_empty and not len(kept.points)):
        return blocks
    free, locks = (
        shapes.from_shapely(shapes.polygons_of(shapely.clip_by_rect(each, *box), _UNTOUCHED))
        for each in (blocks, locked)
    )
    if not len(free.points):
        return np.full(len(blocks), shapely.MultiPolygon())
    near = kept[bins.overlapping(bins.of_polygons(kept), *bins.span(free.points))]
    taken = np.concatenate([near.offset(_GAP).sides, locks.sides])
    pieces = winding.positive(np.concatenate([free.sides, taken[:, ::-1]]))
    found = shapes.to_shapely(pieces[pieces.areas >= SMALLEST])
    found = found[shapely.intersects(rebuilt, found)]
    block = containing_rows(shapes.from_shapely(blocks), shapes.inner_points(found))
    lost = shapely.area(blocks) - np.bincount(block + 1, shapely.area(found), len(blocks) + 1)[1:]
    left = blocks.copy()
    for own in np.flatnonzero(lost > _UNTOUCHED):
        left[own] = _without_slivers(shapely.multipolygons(found[block == own]))
    return left


def beside(reserved: shapely.Geometry, land: Array) -> Array:
    """Returns an array of geometries without the land that is `reserved` for sites and walls."""
    taken, left = reserved.buffer(2 * _GAP, join_style="mitre"), land.copy()
    for own in np.flatnonzero(shapely.intersects(taken, land)):
        left[own] = _without_slivers(land[own].difference(taken))
    return left


def _without_slivers(land: shapely.Geometry) -> shapely.Geometry:
    """Returns land without the thin strips that are left between parcels and the pavement."""
    land = land if land.is_valid else land.buffer(0)  # a ring may touch itself
    core = land.buffer(-_SLIVER, join_style="mitre").buffer(_SLIVER + 0.01, join_style="mitre")
    return shapely.multipolygons(shapes.polygons_of(land.intersection(core), SMALLEST))
