"""Plants the woods and the hedgerows beyond the city's tiles, which thin out with distance."""

import numpy as np
from scipy import ndimage

from ...geometry.random_kernels import uniform_by_id
from ...geometry.raster import Raster
from ...model.appearance import Appearance
from ...model.tiles import Scatter
from ...records import Array, concatenate
from ...site.survey import Site
from ..faces import at_height
from ..look_map import LookMap
from ..salts import TreeSalt
from ..terrain import patch
from . import hedgerows, placing, woods

_SPACING = 13.0  # m between trees, which are fewer and wider than those in the city's tiles
_REACH = 4  # tiles beyond the city's, over which they thin out
_MOST_PLACES = 300_000


def beyond(corners: Array, site: Site, looks: LookMap, finish: Appearance) -> dict[str, Scatter]:
    """Returns the trees and the hedgerows around the city's tiles, by kind.

    `corners` are the south-west corners of those tiles, which plant their own.
    """
    low = np.maximum(corners.min(axis=0) - _REACH * patch.TILE, site.height.low)
    high = np.minimum(corners.max(axis=0) + (_REACH + 1) * patch.TILE, site.height.high)
    tiles, density = Raster.covering(low, high, patch.TILE), finish.dressing.wood_density
    away = tiles.like(ndimage.distance_transform_edt(~tiles.marked(corners + 1)))
    pieces = hedgerows.places(low, high, site, density)
    distance = away.at(pieces.mean(axis=1))
    pieces = pieces[(distance > 0) & (distance <= _REACH)]
    heights = site.surface.locate(pieces.reshape(-1, 2))[2].reshape(-1, 2)
    found = hedgerows.planted(at_height(pieces, heights), looks)
    return found | {"trees": concatenate([_woods(away, site, looks, density), found["trees"]])}


def _woods(away: Raster, site: Site, looks: LookMap, density: float) -> Scatter:
    """Returns the trees of the woods, given how many tiles each tile is `away` from the city's."""
    wanted = away.centres()[(away.values > 0) & (away.values <= _REACH + 0.5)]
    across = max(
        min(int(patch.TILE / _SPACING), int(np.sqrt(_MOST_PLACES / max(len(wanted), 1)))), 8
    )
    spacing = patch.TILE / across
    steps = (np.arange(across) + 0.5) * spacing - patch.TILE / 2
    points = (
        wanted[:, None] + np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)
    ).reshape(-1, 2)
    points, ids = placing.jittered(points, spacing, "woods")
    fade = np.clip((_REACH + 0.5 - away.sample(points)) / 1.5, 0, 1)
    chosen = uniform_by_id(ids, TreeSalt.PRESENT) < np.minimum(1.5 * density, 1) * fade
    chosen &= ((points > site.height.low) & (points < site.height.high)).all(axis=1)
    points, ids = points[chosen], ids[chosen]
    chosen = (
        woods.grow(points, site, ids)
        & (site.to_water_or_edge(points) > 6)
        & (site.keep_out.at(points) > 6)
    )
    points, ids = points[chosen], ids[chosen]
    height = site.surface.locate(points)[2]
    points, ids = at_height(points, height)[np.isfinite(height)], ids[np.isfinite(height)]
    found = placing.trees(
        points,
        woods.species(points[:, :2], ids, looks),
        ids,
        woods.size(points[:, :2], ids, looks),
        np.inf,
    )
    found.scales[:, :2] *= min(spacing / 10.5, 1.8)
    return found
