"""Measures road length and tortuosity around each cell of a grid (Vanegas 2009, section 3.3)."""

import numpy as np
from scipy import ndimage

from ..geometry.raster import Raster
from ..model.city import Network
from ..model.road_classes import (
    IS_FAST,
)
from ..records import Array
from . import network as net

NEIGHBOURHOOD = 130.0  # m; a cell is smaller than a block, so its surroundings count too
_LOOP = 1.6  # the most that one road counts for; a loop's ends nearly meet


def of(network: Network, land: Raster, shares: Array | float = 1.0) -> tuple[Array, Array]:
    """Returns the road density in km/km² and the tortuosity around each cell of `land`.

    `land` holds the m² of each cell that is to be served, and `shares` is how much of each segment
    belongs to that land. Highways and ramps do not count.
    """

    def smooth(values: Array) -> Array:
        return np.asarray(ndimage.gaussian_filter(values, NEIGHBOURHOOD / land.cell))

    chains, length, middles = net.chains(network), net.lengths(network), net.midpoints(network)
    chord = np.linalg.norm(np.diff(network.points[chains.end_nodes()], axis=1)[:, 0], axis=1)
    ratio = chains.spread(np.minimum(chains.total(length) / np.maximum(chord, 1e-9), _LOOP))
    beside = land.like(ndimage.maximum_filter(land.values > 0, 3)).at(middles)
    (x, y), (west, south), (east, north) = middles.T, land.low, land.high
    inside = (x > west) & (x < east) & (y > south) & (y < north)
    length = length * shares * (beside & inside & ~IS_FAST[network.road_class])
    total, wound = (smooth(land.totals(middles, part)) for part in (length, length * (ratio - 1)))
    return 1000 * total / np.maximum(smooth(land.values), 1), 1 + wound / np.maximum(total, 1e-6)
