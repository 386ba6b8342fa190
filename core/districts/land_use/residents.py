"""How many live on the land that has homes, so that the whole follows the map of density."""

import numpy as np
from scipy import ndimage

from ...geometry.raster import Raster
from ...model.city import Fields
from ...records import Array
from ...site.survey import Site

HOMES = np.array([1.0, 0.2, 0.2, 0.0, 0.0, 0.0])  # by LandUse: flats can be over shops and offices
_BANDS = 32  # from a centre to the tips of the lobes; wider ones would empty a centre of offices
_MOST = 9.0  # times the density of all the land


def crowding(points: Array, area: Array, pressure: Raster, fields: Fields, site: Site) -> Array:
    """Returns for each piece of land its density of residents, as a factor on the `pressure` there.

    A piece is a point with an `area` of homes, and `pressure` is people per hectare of all land.
    Those whom other uses displace stay at the same distance from their centre, or in their paint.
    """
    grid = fields.population
    settled = grid.values > 0
    people = (grid.values * fields.usable.values)[settled] * grid.cell**2
    cells = grid.centres()[settled]

    def away(places: Array) -> Array:
        each = [np.hypot(*(places - (x, y)).T) / np.sqrt(weight) for x, y, weight in site.centres]
        return np.asarray(np.min(each, axis=0))

    width = max(float(np.quantile(away(cells), 0.98)) / _BANDS, grid.cell)

    def bands(places: Array) -> Array:
        band = np.minimum(away(places) / width, 2 * _BANDS - 1).astype(np.int64)
        return np.asarray(band + 4 * _BANDS * (site.population.at(places) > 0))

    def smoothed(band: Array, amounts: Array) -> Array:
        return np.asarray(ndimage.gaussian_filter1d(np.bincount(band, amounts, 6 * _BANDS), 0.7))

    band, base, wanted = (
        bands(points),
        area * pressure.sample(points),
        smoothed(bands(cells), people),
    )
    factor = np.ones(len(points))
    for _ in range(3):
        factor = np.minimum(factor * (wanted / (smoothed(band, base * factor) + 1e-9))[band], _MOST)
    return np.minimum(factor * people.sum() / max((base * factor).sum(), 1e-9), 1.5 * _MOST)
