"""Eq. 7 of Vanegas 2009 for roads: streets are measured against their targets, and corrected."""

from typing import NamedTuple

import numpy as np

from ..geometry.proximity import Proximity
from ..geometry.raster import Raster
from ..model.city import Network
from ..records import Array
from ..roads import measuring
from ..roads import network as net

_COARSER = 4  # cells of the guide along one of the measurement
_SMALLEST = 60_000.0  # m²; less land holds too few streets to be measured
# ε of eq. 1, where a place type sets the target and where paint does.
_DENSITY_WITHIN = (0.45, 0.14)  # as a logarithm of the ratio
_TORTUOSITY_WITHIN = (0.09, 0.015)
_OUT_OF_BAND = 0.25  # of the land; streets are discrete, so some of it always is
_SPACING_GAIN, _SWAY_GAIN = (0.55, 2.2), (0.0, 1.6)
_STEP = 0.9  # of the whole correction
_STRAIGHT = 0.004  # tortuosity over 1 that any street has


class Targets(NamedTuple):
    """What the streets should measure in each cell of a grid."""

    density: Array  # km of road per km²
    tortuosity: Array  # a road's length over the distance between its ends


class Regulator:
    """Holds a factor on the spacing of streets and one on their sway, over a guide's grid."""

    def __init__(
        self, grid: Raster, served: Array, level: Array, targets: Targets, painted: Targets
    ) -> None:
        """Starts with no correction. All arrays are on the grid, and only `served` cells count.

        `painted` is 0 where a place type sets the target. Only on `level` land does the sway, and
        not the slope, decide the tortuosity.
        """
        self._points = grid.centres()
        self._grid = coarse = Raster.covering(grid.low, grid.high, _COARSER * grid.cell)
        points = self._points[served]
        cells = coarse.totals(points, np.ones(len(points)))

        def mean(values: Array) -> Array:
            return coarse.totals(points, values[served]) / np.maximum(cells, 1)

        self._land = coarse.like(cells * grid.cell**2)
        self._targets = Targets(*map(mean, targets))
        self._painted = Targets(*(mean(values > 0) > 0.5 for values in painted))
        self._level = mean(level) > 0.5
        self._gains = np.ones((2, *cells.shape))

    def gains(self) -> tuple[Array, Array]:
        """Returns the factor on the spacing and the one on the sway, for each cell of the guide."""
        spacing, sway = (self._grid.like(gain).sample(self._points) for gain in self._gains)
        return spacing, sway

    def correct(self, network: Network, border: Proximity) -> tuple[float, bool]:
        """Measures the streets, and corrects the factors for the next try.

        Returns how far the streets are from their targets, and whether another try could do better.
        A major road on the sector's `border` counts half.
        """
        land = self._land.values
        if land.sum() < _SMALLEST:
            return 0.0, False
        shared = network.major
        shared[shared] = border.gaps(net.midpoints(network)[shared])[1] >= 0
        density, tortuosity = measuring.of(network, self._land, 1 - shared / 2)
        excess = np.log(np.maximum(density, 1) / np.maximum(self._targets.density, 1))
        winding, target = np.maximum([tortuosity, self._targets.tortuosity], 1 + _STRAIGHT) - 1
        errors = np.abs(
            [
                excess / np.choose(self._painted.density, _DENSITY_WITHIN),
                (winding - target)
                / (np.choose(self._painted.tortuosity, _TORTUOSITY_WITHIN) + 0.15 * target)
                * self._level,
            ]
        )
        steps = np.stack([np.exp(excess), np.sqrt(target / winding)]) ** _STEP
        before, weight = self._gains, land / land.sum()
        off = ((errors > 1) * weight).sum(axis=(1, 2)) > _OUT_OF_BAND
        spacing, sway = before * np.where(
            off[:, None, None] & (errors > 0.5) & (land > 0), steps, 1
        )
        self._gains = np.stack([spacing.clip(*_SPACING_GAIN), sway.clip(*_SWAY_GAIN)])
        movement = (np.abs(self._gains - before) * weight).sum()
        return float((np.maximum(errors - 0.5, 0) * weight).sum()), bool(movement > 0.04)
