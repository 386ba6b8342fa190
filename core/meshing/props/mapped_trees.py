"""Plants the trees that a map shows."""

import numpy as np

from ...geometry import keyed_random
from ...geometry.proximity import any_within
from ...geometry.random_kernels import uniform_by_id
from ...model.tiles import Scatter
from ...records import Array, concatenate
from ..faces import at_height
from ..salts import TreeSalt
from ..terrain.tile_surface import Scenery, TileSurface
from . import placing

_APART = 5.5  # m from a mapped tree, within which no other stands
_OFF_THE_KERB, _OFF_RAILWAYS = 0.4, 3.0  # m


def among(
    others: Scatter,
    points: Array,
    scenery: Scenery,
    surface: TileSurface,
    walls: placing.WallDistances,
) -> Scatter:
    """Returns a tile's trees with just one at each of (n, 2) points that has room."""
    roadway, (triangle, height) = scenery.roadway, surface.locate(points)
    clear = (triangle >= 0) & (roadway.kerbs.gaps(points)[0] > _OFF_THE_KERB)
    clear &= roadway.off_the_railways(points, _OFF_RAILWAYS)
    clear &= roadway.site.to_water_or_edge(points) > 1
    points, ids = points[clear], keyed_random.ids_at(0, points[clear])
    own = placing.trees(
        at_height(points, height[clear]),
        placing.species(scenery.looks, points, uniform_by_id(ids, TreeSalt.SPECIES)),
        ids,
        0.8 + 0.6 * uniform_by_id(ids, TreeSalt.SIZE),
        walls.room(points) - 0.1,
        planted=np.zeros(len(ids), np.float32),
    )
    return concatenate([others.only(~any_within(points, others.positions[:, :2], _APART)), own])
