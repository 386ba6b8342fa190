"""Plants trees where the built-in land material shows woods."""

import numpy as np

from ...geometry import keyed_random
from ...geometry.random_kernels import uniform_by_id
from ...model import ground_patterns
from ...records import Array
from ...site.survey import Site
from ..look_map import LookMap
from ..salts import TreeSalt
from . import placing

_CLOSEST = 8.0  # m between trees, at the greatest density
_FRINGE = 0.5  # how far short of wooded the land may be, where the last tree strays
_STUNTING = 0.35  # the share of its size that a tree loses in the driest look
_CYPRESSES = 0.2  # the share of a stand of them; they are too narrow to cover the ground alone
_PALM, _CONIFER, _CYPRESS, _BROAD = map(
    placing.NAMES.index, ("PALM", "CONIFER", "CYPRESS", "BROAD")
)


def upright(points: Array, site: Site) -> Array:
    """Returns the z of the land's normal at each of (n, 2) points."""
    slope = np.hypot(*site.height.gradient(points, site.height.cell).T)
    return np.asarray(1 / np.hypot(1, slope))


def margin(points: Array, site: Site) -> Array:
    """Returns how far the land at (n, 2) points is past being wooded. No cliff is wooded."""
    level = upright(points, site)
    past = ground_patterns.woods(points, level) - ground_patterns.WOODED
    return np.where(level > ground_patterns.CLIFF, past, -1)


def grow(points: Array, site: Site, ids: Array) -> Array:
    """Returns whether each tree at (n, 2) points is in a wood, or has strayed out from one."""
    strays = _FRINGE * uniform_by_id(ids, TreeSalt.STRAYS) ** 14
    return np.asarray(margin(points, site) + strays > 0)


def share(density: float, spacing: float) -> float:
    """Returns the share of places `spacing` metres apart that have a tree, at a density."""
    return density * (spacing / _CLOSEST) ** 2


def size(points: Array, ids: Array, looks: LookMap) -> Array:
    """Returns the scale of each woodland tree: young stands and old ones, stunted by drought."""
    age = keyed_random.noise(keyed_random.key(0, "ages of stands"), points, 150.0)
    vigour = 1 - _STUNTING * np.array([look.dryness for look in looks.every])[looks.at(points)]
    return np.asarray(vigour * (0.8 + 0.3 * age + 0.8 * uniform_by_id(ids, TreeSalt.SIZE)))


def broadleaves(points: Array, ids: Array, looks: LookMap) -> Array:
    """Returns a species for each tree that stands alone in the fields."""
    kind = placing.species(looks, points, uniform_by_id(ids, TreeSalt.SPECIES))
    return np.where(np.isin(kind, (_PALM, _CONIFER)), _BROAD, kind)


def species(points: Array, ids: Array, looks: LookMap) -> Array:
    """Returns a species for each woodland tree, so that they form stands of mostly one kind."""
    stand = keyed_random.noise(keyed_random.key(0, "stands"), points, 420.0)
    kind = placing.species(
        looks,
        points,
        (0.5 + 0.6 * stand + 0.55 * (uniform_by_id(ids, TreeSalt.SPECIES) - 0.5)).clip(0, 0.999),
    )
    stray = (kind == _CYPRESS) & (uniform_by_id(ids, TreeSalt.IS_SHRUB) > _CYPRESSES)
    return np.where((kind == _PALM) | stray, 0, kind)
