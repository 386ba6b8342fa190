"""Plants hedgerows and their trees along country roads, and round the built-in land's fields."""

import numpy as np

from ...geometry import keyed_random
from ...geometry.proximity import Proximity
from ...geometry.random_kernels import uniform_by_id
from ...model import field_pattern
from ...model.tiles import Scatter, Surface
from ...records import Array
from ...site.survey import Site
from .. import faces
from ..look_map import LookMap
from ..salts import TreeSalt
from ..terrain import ground, patch
from ..terrain.tile_surface import Scenery, TileSurface
from . import placing, woods
from .shrub_models import HEDGEROW, numbers

KIND = "hedgerows"

_VERGE = 6.5  # m from a kerb to the middle of the hedgerow beside it
_OFF_ROADS, _OFF_RAILWAYS, _OFF_WALLS = 12.0, 10.0, 7.0  # m to the middle of a piece in the fields
_PIECE = 1.7 * HEDGEROW.half[0]  # m; they overlap a little
_GAPS = 260.0  # m over which hedgerows come and go
_TREES = 0.8  # the share of pieces with a tree, where there are most
_CLEAR = 12.0  # m from water, the terrain's edge and what is kept out


def plan(
    scenery: Scenery,
    surface: TileSurface,
    corner: Array,
    walls: placing.WallDistances,
    density: float,
) -> dict[str, Scatter]:
    """Returns the hedgerows of a tile's fields and country roads, clear of all that is built."""
    roadway, site = scenery.roadway, scenery.roadway.grading.site
    pieces = places(corner, corner + patch.TILE, site, density)
    steps, road = roadway.roads.steps
    near_a_road = Proximity(steps[..., :2], roadway.kerbs.radius, _OFF_ROADS)
    pieces = pieces[near_a_road.gaps(pieces.mean(axis=1))[1] < 0]
    rural = scenery.finishes.is_rural[road] & roadway.roads.on_the_ground[road]
    lanes = _beside(steps[rural, :, :2], roadway.kerbs.radius[rural], site, density)
    pieces = np.concatenate([pieces, lanes[patch.holds(corner, lanes.mean(axis=1))]])
    middles = pieces.mean(axis=1)
    triangle = surface.locate(middles)[0]
    own = (triangle >= 0) & (surface.surface[triangle] == Surface.LAND) & ~surface.covered[triangle]
    own &= roadway.off_the_railways(middles, _OFF_RAILWAYS)
    own &= (roadway.kerbs.gaps(middles)[0] > _VERGE - 1) & (walls.gaps(middles) > _OFF_WALLS)
    own[own] = ground.untilled(scenery.cover, middles[own]) < 1
    heights = roadway.grading.heights(pieces[own].reshape(-1, 2))[2].reshape(-1, 2)
    return planted(faces.at_height(pieces[own], heights), scenery.looks, walls)


def places(low: Array, high: Array, site: Site, density: float) -> Array:
    """Returns the (n, 2, 2) pieces of hedgerow whose middles are in a box of open country."""
    return _standing(field_pattern.edges(low, high, _PIECE), site, density)


def _beside(steps: Array, half_width: Array, site: Site, density: float) -> Array:
    """Returns the (n, 2, 2) pieces of hedgerow on both sides of some steps of road."""
    aside = (faces.frames(steps)[2] * (half_width + _VERGE)[:, None])[:, None]
    return _standing(np.concatenate([steps + aside, steps - aside]), site, density)


def _standing(pieces: Array, site: Site, density: float) -> Array:
    """Returns those pieces that are on farmed land, and have not been grubbed up."""
    middles = pieces.mean(axis=1)
    kept = keyed_random.noise(keyed_random.key(0, "hedgerows"), middles, _GAPS)
    kept += 0.5 * keyed_random.uniform_at(0, middles)
    own = ((middles > site.height.low) & (middles < site.height.high)).all(axis=1)
    own &= (kept > 1.3 - 2.6 * density) & (density > 0)
    pieces, middles = pieces[own], middles[own]
    own = woods.upright(middles, site) > field_pattern.STEEPEST
    own &= woods.margin(middles, site) < 0
    own &= np.minimum(site.to_water_or_edge(middles), site.keep_out.at(middles)) > _CLEAR
    return np.asarray(pieces[own])


def planted(
    pieces: Array, looks: LookMap, walls: placing.WallDistances | None = None
) -> dict[str, Scatter]:
    """Returns the hedgerows on (n, 2, 3) pieces, and their trees, which keep clear of `walls`."""
    pieces = pieces[np.isfinite(pieces).all(axis=(1, 2))]
    middles, step = pieces.mean(axis=1), pieces[:, 1] - pieces[:, 0]
    plan, run = middles[:, :2], faces.frames(pieces[..., :2])[0]
    ids = keyed_random.ids_at(keyed_random.key(0, "hedgerows"), plan)
    wild = keyed_random.noise(keyed_random.key(0, "wild hedgerows"), plan, _GAPS / 2)
    size = (1.1 + 0.4 * wild) * (0.8 + 0.4 * uniform_by_id(ids, TreeSalt.HEIGHT))
    facing = np.where(uniform_by_id(ids, TreeSalt.TURN) < 0.5, 1, -1)
    shrubs = placing.scatter(
        middles - (0, 0, 0.3),
        step * (facing / run)[:, None],
        numbers(HEDGEROW, uniform_by_id(ids, TreeSalt.SPECIES)),
        ids,
        np.stack([run / _PIECE, size, size], axis=1),
    )
    own = uniform_by_id(ids, TreeSalt.PRESENT) < _TREES * np.clip(0.4 + 1.4 * wild, 0.1, 1)
    size = 0.7 + 0.8 * uniform_by_id(ids[own], TreeSalt.SIZE)
    kind = woods.broadleaves(plan[own], ids[own], looks)
    room = walls.gaps(plan[own]) - 0.1 if walls else np.inf
    return {KIND: shrubs, "trees": placing.trees(middles[own], kind, ids[own], size, room)}
