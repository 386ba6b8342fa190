"""Shapes the land that an AUTO town leaves open, within it and along its edge."""

import numpy as np

from ..geometry import keyed_random
from ..geometry.raster import Raster
from ..model.city import Network
from ..settlement.towns import Towns
from ..site.survey import Site
from . import estates

_MEADOWS_APART = 1500.0  # m; the wavelength of the noise along whose zero a meadow winds
_MEADOW = 42.0  # m to either side of that, on average
_THIN = (60.0, 130.0)  # people and jobs per hectare, between which open land runs out
_WOODED_SLOPE = 0.33
_FARMED = 30.0  # people and jobs per hectare, under which a town's edge has fields
_FIELDS = 0.4  # the share of the estates at a town's edge that are still fields
_SMALLEST_TOWN = 4000.0  # people and jobs; a smaller one is all near open country anyway
_EDGE = 130.0 * np.array([(1, 0), (0, 1), (-1, 0), (0, -1)])  # m to the countryside


def find(grid: Raster, site: Site, towns: Towns, roads: Network, seed: int) -> Raster:
    """Returns 1 in the cells of a grid that are left open, whose people live in the streets around.

    They are winding meadows through the thinner parts, steep ground, and whole estates at a town's
    edge, which is built up only along its main roads. Land that the artist steers has none.
    """
    points = grid.centres().reshape(-1, 2)
    density = towns.density.sample(points)
    wave, east, north = (
        keyed_random.noise(keyed_random.key(seed, "meadows"), points + step, _MEADOWS_APART)
        for step in ((0, 0), (1, 0), (0, 1))
    )
    aside = np.abs(wave) / np.maximum(np.hypot(east - wave, north - wave), 1 / _MEADOWS_APART)
    width = keyed_random.noise(keyed_random.key(seed, "meadow width"), points, 420.0)
    found = aside < _MEADOW * (1 + width) * np.interp(density, _THIN, (1, 0))
    found |= (site.slope(points) > _WOODED_SLOPE) & (density < _THIN[0]) & (width > 0)
    edge = (towns.label.at(points[:, None] + _EDGE) == 0) & (
        site.shore.at(points[:, None] + _EDGE) > 0
    )
    fields = edge.any(axis=1) & (density < _FARMED)
    fields[fields] = keyed_random.uniform_at(1, estates.middles(points[fields], seed)) < _FIELDS
    fields[fields] = ~estates.along_main_roads(roads, points[fields])
    found = (found | fields) & (towns.size_at(points) > _SMALLEST_TOWN)
    found &= ~site.is_steered(points)
    return grid.like(found.reshape(grid.values.shape).astype(np.float32))
