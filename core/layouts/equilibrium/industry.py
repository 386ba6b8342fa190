"""Decides where jobs are industrial."""

import numpy as np
from scipy import ndimage

from ...geometry import keyed_random
from ...geometry.proximity import to_marked
from ...geometry.raster import Raster
from ...model.city import Network
from ...records import Array
from ...site.survey import Site

_PAINTED = (8.0, 230.0)  # jobs per hectare that read as industry
_APART = 400.0  # m from any heavier paint
_ESTATE_DENSITY = 45.0  # jobs per hectare
_ESTATE_JOBS = 0.03  # for each resident
_SMALLEST_ESTATE = 5.0  # hectares
_HIGHWAY_REACH, _WATER_REACH, _TOWN_REACH = 330.0, 260.0, 420.0  # m
_STEEPEST = 0.06


def painted(grid: Raster, people: Array, jobs: Array) -> Array:
    """Returns the cells whose paint reads as industry, given people and jobs per hectare.

    They have middling jobs and hardly any residents, and are not just a downtown's fringe.
    """
    heaviest = ndimage.maximum_filter(jobs, 2 * round(_APART / grid.cell) + 1)
    return np.asarray((jobs > _PAINTED[0]) & (heaviest < _PAINTED[1]) & (people < 0.25 * jobs))


def choose(
    grid: Raster,
    site: Site,
    highways: Network,
    *,
    vacant: Array,
    held: Array,
    population: float,
    seed: int,
) -> Array:
    """Returns each cell's jobs per hectare in an estate on flat land by a highway or water.

    The estate takes only `vacant` cells near the town. `held` is the painted people and jobs in
    each cell. A town too small for an estate gets none.
    """
    points = grid.centres()

    hectares = grid.cell**2 / 1e4
    to_highway, to_town = (
        to_marked(grid, grid.marked(highways.points), site.cache),
        to_marked(grid, held > 0, site.cache),
    )
    fit = (to_highway < _HIGHWAY_REACH) | (site.shore.sample(points) < _WATER_REACH)
    fit &= (to_highway > 0) & vacant & (to_town < _TOWN_REACH) & (site.slope_on(grid) < _STEEPEST)
    fit &= to_marked(grid, held > _PAINTED[1] * hectares, site.cache) > _APART
    count = round(_ESTATE_JOBS * population / _ESTATE_DENSITY / hectares)
    result = np.zeros(held.shape)
    if min(count, fit.sum()) * hectares < _SMALLEST_ESTATE:
        return result
    appeal = fit * (1 + (to_highway < _HIGHWAY_REACH) - 0.9 * to_town / _TOWN_REACH)
    appeal[fit] *= 1 + 0.2 * keyed_random.noise(
        keyed_random.key(seed, "industry"), points[fit], 1500
    )
    middle = points.reshape(-1, 2)[
        np.argmax(fit * ndimage.gaussian_filter(appeal, 120 / grid.cell))
    ]
    side = grid.like(ndimage.label(to_highway > 0)[0])  # an estate does not straddle a highway
    fit &= side.values == side.at(middle)
    away = np.linalg.norm(points[fit] - middle, axis=-1)
    chosen = np.argsort(away, kind="stable")[:count]
    chosen = chosen[away[chosen] < 2.5 * np.sqrt(count) * grid.cell]
    result.ravel()[np.flatnonzero(fit)[chosen]] = _ESTATE_DENSITY
    return result
