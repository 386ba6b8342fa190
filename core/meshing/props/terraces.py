"""Steps the steep yards behind attached houses into terraces, each on its retaining wall."""

from typing import NamedTuple

import numpy as np
import shapely

from ...geometry import keyed_random, shapes
from ...geometry.ragged import owners, ranks
from ...model import ground_patterns
from ...model.looks.entries import colours
from ...model.tiles import Surface
from ...records import Array
from .. import faces
from ..buildings.choices import among
from ..terrain import patch
from ..terrain.tile_surface import Scenery

_STEEP = 0.14  # the slope from which a yard is terraced
_BEGIN = 7.0  # m from the street, which is within any house
_RISE = 1.9  # m from one terrace to the next
_DEPTHS = (3.5, 9.0)  # m, of the shallowest and the deepest terrace
_HIGHEST = 3.6  # m of wall
_PLANTED_FROM = 1.2  # m of wall
_JOINT = 0.03  # m from the boundary, so that two neighbours' walls are not coplanar
_STONE = colours("a39580 8f826c 7d7364 ab9c80 857a68")
_TOPS = colours("56603a 62633e 756d48 66533e 4e5a34")
_PAVING, _PAVED = (0.33, 0.28, 0.21), 0.3  # its colour, and the share of terraces that have it


class Terraces(NamedTuple):
    """The terraces of one tile."""

    parts: list[faces.Faces]
    built: Array  # the age of each
    edges: Array  # (n, 2, 2): the sides with a drop to their right
    level: Array  # the height of each such side
    owner: Array  # the row of its terrace


_NONE = Terraces(
    [], np.empty(0, np.float32), np.empty((0, 2, 2)), np.empty(0), np.empty(0, np.int64)
)


def of(scenery: Scenery, corner: Array, first_owner: int) -> Terraces:
    """Returns one tile's terraces, which own their faces from `first_owner` on."""
    cover, grading = scenery.cover, scenery.roadway.grading
    rows = cover.parcels.touching(corner, corner + patch.TILE)
    plots = cover.plots.only(rows)
    slope = grading.site.slope(plots.world(0 * plots.setback, 0 * plots.setback + 2 * _BEGIN))
    own = plots.is_yard & (slope > _STEEP) & patch.holds(corner, plots.front)
    if not own.any():
        return _NONE
    plots, lots = plots.only(own), cover.outlines[rows[own]].offset(-_JOINT)
    depth = (
        np.maximum.reduceat(plots.only(lots.owner).local(lots.points)[:, 1], lots.starts) - _BEGIN
    )
    counts = np.rint(depth / np.clip(_RISE / slope[own], *_DEPTHS)).clip(0).astype(np.int64)
    lot, nth = owners(counts), ranks(counts)
    plots, step = plots.only(lot), depth[lot] / counts[lot]
    near, far, wide = _BEGIN + nth * step, _BEGIN + (nth + 1) * step - _JOINT, 0 * step + 200
    bands = np.stack(
        [plots.world(*p) for p in ((-wide, near), (wide, near), (wide, far), (-wide, far))], 1
    )
    land = shapely.make_valid(shapes.to_shapely(lots))[lot]
    pieces, band = shapely.get_parts(
        shapely.intersection(land, shapely.polygons(bands)), return_index=True
    )
    kept = shapely.area(pieces) > 4
    if not kept.any():
        return _NONE
    tops, built = shapes.from_shapely(pieces[kept]), plots.built[band[kept]]
    ground = grading.heights(tops.points)[2]
    low, high = (end.reduceat(ground, tops.starts) for end in (np.minimum, np.maximum))
    level, owner = np.minimum(high + 0.05, low + _HIGHEST), tops.owner
    draw = keyed_random.uniform_at(0, tops.middles)
    sides = faces.upright(tops.sides, (low - 1)[owner, None], level[owner, None])
    lids = faces.at_height(tops.points, level[owner]), np.diff(tops.bounds)
    paved = 13 * draw % 1 < _PAVED
    parts = [
        faces.uniform(
            sides,
            Surface.RETAINING_WALL,
            first_owner + owner,
            cb_tint=among(_STONE, 7 * draw % 1)[owner],
        ),
        faces.polygons(
            *lids,
            np.where(paved, Surface.CONCRETE, Surface.GARDEN),
            first_owner + np.arange(len(draw)),
            tops.points - corner + ground_patterns.FAR_FROM_PATHS,
            cb_tint=np.where(paved[:, None], _PAVING, among(_TOPS, draw)),
        ),
    ]
    drop = level[owner] - grading.heights(tops.sides.mean(axis=1))[2] > _PLANTED_FROM
    return Terraces(parts, built, tops.sides[drop], level[owner][drop], owner[drop])
