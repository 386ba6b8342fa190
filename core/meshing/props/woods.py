"""Plants trees where the built-in land material shows woods."""

import numpy as np
from scipy import ndimage

from ...geometry import keyed_random
from ...geometry.random_kernels import uniform_by_id
from ...geometry.raster import Raster
from ...model import ground_patterns
from ...model.appearance import Appearance
from ...model.tiles import Scatter
from ...records import Array
from ...site.survey import Site
from ..faces import at_height
from ..look_map import LookMap
from ..salts import TreeSalt
from ..terrain import patch
from . import placing

_CLOSEST = 8.0  # m between trees, at the greatest density
_SPACING = 13.0  # m, beyond the city's tiles, where the trees are fewer and wider
_REACH = 4  # tiles beyond the city's, over which they thin out
_MOST_PLACES = 300_000
_PALM = placing.NAMES.index("PALM")


def grow(points: Array, site: Site) -> Array:
    """Returns whether woods grow at each of (n, 2) points. None do on cliffs."""
    slope = np.hypot(*site.height.gradient(points, site.height.cell).T)
    upright = 1 / np.hypot(1, slope)
    return np.asarray(
        (ground_patterns.woods(points, upright) > ground_patterns.WOODED)
        & (upright > ground_patterns.CLIFF)
    )


def share(density: float, spacing: float) -> float:
    """Returns the share of places `spacing` metres apart that have a tree, at a density."""
    return density * (spacing / _CLOSEST) ** 2


def size(ids: Array) -> Array:
    """Returns the scale of the woodland tree with each id."""
    return 0.95 + 0.5 * uniform_by_id(ids, TreeSalt.SIZE)


def species(points: Array, ids: Array, looks: LookMap) -> Array:
    """Returns a species for each woodland tree, so that they form stands of mostly one kind."""
    stand = keyed_random.noise(keyed_random.key(0, "stands"), points, 420.0)
    kind = placing.species(
        looks,
        points,
        (0.5 + 0.6 * stand + 0.55 * (uniform_by_id(ids, TreeSalt.SPECIES) - 0.5)).clip(0, 0.999),
    )
    return np.where(kind == _PALM, 0, kind)


def beyond(corners: Array, site: Site, looks: LookMap, finish: Appearance) -> Scatter:
    """Returns the woods around the city's tiles, which thin out with distance.

    `corners` are the south-west corners of those tiles, which plant their own trees.
    """
    low = np.maximum(corners.min(axis=0) - _REACH * patch.TILE, site.height.low)
    high = np.minimum(corners.max(axis=0) + (_REACH + 1) * patch.TILE, site.height.high)
    tiles = Raster.covering(low, high, patch.TILE)
    away = ndimage.distance_transform_edt(~tiles.marked(corners + 1))
    wanted = tiles.centres()[(away > 0) & (away <= _REACH + 0.5)]
    across = max(
        min(int(patch.TILE / _SPACING), int(np.sqrt(_MOST_PLACES / max(len(wanted), 1)))), 8
    )
    spacing = patch.TILE / across
    steps = (np.arange(across) + 0.5) * spacing - patch.TILE / 2
    points = (
        wanted[:, None] + np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)
    ).reshape(-1, 2)
    points, ids = placing.jittered(points, spacing, "woods")
    fade = np.clip((_REACH + 0.5 - tiles.like(away).sample(points)) / 1.5, 0, 1)
    chosen = (
        uniform_by_id(ids, TreeSalt.PRESENT)
        < np.minimum(1.5 * finish.dressing.wood_density, 1) * fade
    )
    chosen &= ((points > site.height.low) & (points < site.height.high)).all(axis=1)
    points, ids = points[chosen], ids[chosen]
    chosen = (
        grow(points, site) & (site.to_water_or_edge(points) > 6) & (site.keep_out.at(points) > 6)
    )
    points, ids = points[chosen], ids[chosen]
    height = site.surface.locate(points)[2]
    points, ids = at_height(points, height)[np.isfinite(height)], ids[np.isfinite(height)]
    found = placing.trees(points, species(points[:, :2], ids, looks), ids, size(ids), np.inf)
    found.scales[:, :2] *= min(spacing / 10.5, 1.8)
    return found
