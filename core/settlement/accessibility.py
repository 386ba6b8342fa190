"""Accessibility and land value (Vanegas 2009, section 4.2)."""

from collections.abc import Callable

import numpy as np
from scipy import fft, sparse
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree
from scipy.special import expit

from ..geometry.proximity import to_marked
from ..geometry.raster import Raster
from ..model import place_types
from ..model.city import Fields, Network
from ..model.road_classes import (
    IS_FAST,
    IS_MAJOR,
    RoadClass,
)
from ..records import Array
from ..roads import network as net
from ..runtime.cache import Cache, Slot
from ..site.survey import Site
from .cells import Cells

# The β of eq. 4.
_BASE = -4.2
_HIGHWAY, _ARTERIAL, _STREET = 0.08, 0.05, 0.03  # times the weights of eq. 5
_SLOPE = -1.3
_WATERFRONT = 0.15
_HIGHWAY_REACH, _ARTERIAL_REACH, _STREET_REACH, _WATERFRONT_REACH = 500.0, 400.0, 250.0, 250.0  # m

_NEAREST = 150.0  # m; no trip is shorter, which keeps 1/d finite
_HIGHWAY_SPEED = 3.0  # times that of other roads
_LAST_LEG = 0.4  # weight of the way from a highway to where one is going, which trips share
_FIRST_LEG = 1.25  # weight of the way to a highway, on lesser roads
_JOINING = 100.0  # m lost in joining and leaving it
_STATIONS = 200  # places along the highways at which trips join them
_SPECTRA = Slot[Array]()
_HIGHWAY_STATIONS = Slot[tuple[Array, Array, Array]]()


class Convolution:
    """Sums a grid around each cell, weighted by a function of distance."""

    def __init__(self, grid: Raster, weight: Callable[[Array], Array], cache: Cache) -> None:
        """Prepares the sum for a grid.

        The cache keeps a spectrum for each `weight`, which must therefore be the same function each
        time.
        """
        self._shape = grid.values.shape
        self._padded = sizes = [fft.next_fast_len(2 * size, real=True) for size in self._shape]

        def spectrum() -> Array:
            north, east = (np.minimum(np.arange(size), size - np.arange(size)) for size in sizes)
            return np.asarray(fft.rfft2(weight(np.hypot(north[:, None], east) * grid.cell)))

        self._spectrum = cache.get(_SPECTRA, spectrum, equal=(sizes, grid.cell), variant=weight)

    def __call__(self, values: Array) -> Array:
        (rows, columns), (tall, wide) = self._shape, self._padded  # the padding's rows are skipped
        spectrum = fft.fft(fft.rfft(values, wide), tall, axis=0) * self._spectrum
        total = fft.irfft(fft.ifft(spectrum, axis=0, overwrite_x=True)[:rows], wide)
        return np.asarray(np.maximum(total[:, :columns], 1e-12))


class Accessibility:
    """Scores how easily people and jobs are reached from each cell (Vanegas 2009, eq. 4)."""

    def __init__(self, grid: Raster, site: Site, roads: Network) -> None:
        slope, shore = site.slope_on(grid), site.shore.sample(grid.centres())
        self._within_reach = Convolution(grid, _ease_of_trips, site.cache)
        self._fixed = (
            _BASE + _SLOPE * slope + _WATERFRONT * np.exp(-np.abs(shore) / _WATERFRONT_REACH)
        )
        middles, kind = net.midpoints(roads), roads.road_class
        for weight, reach, chosen in (
            (_ARTERIAL, _ARTERIAL_REACH, ~IS_FAST[kind] & IS_MAJOR[kind]),
            (_STREET, _STREET_REACH, ~IS_FAST[kind]),
        ):
            distance = to_marked(grid, grid.marked(middles.compress(chosen, axis=0)), site.cache)
            self._fixed = self._fixed + weight * np.exp(-((distance / reach) ** 2))

        highways = net.select(roads, kind == RoadClass.HIGHWAY)
        self._along: Array | None = None
        if len(highways.ends):
            inputs = highways.points, highways.ends, grid.low, grid.high, grid.cell
            found = site.cache.get(
                _HIGHWAY_STATIONS, lambda: _stations(highways, grid), equal=inputs
            )
            self._along, self._approach, self._station = found
            self._fixed = self._fixed + _HIGHWAY * np.exp(-self._approach / _HIGHWAY_REACH)

    def score(self, activity: Array) -> Array:
        """Returns the z of eq. 4 for each cell, given the people and jobs in each."""
        return np.asarray(self._fixed + np.log(self._potential(activity)))

    def appraise(self, cells: Cells, people: Array, jobs: Array, industry: Array) -> Fields:
        """Returns the fields for people and jobs per hectare, with accessibility and land value."""
        score = self.score((people + jobs) * cells.hectares)
        value = land_value(score, place_types.floor_area_ratio(people, jobs))
        layers = (people, jobs, cells.usable, industry, accessibility(score), value)
        return Fields(*map(cells.raster, layers))

    def _potential(self, activity: Array) -> Array:
        """Returns eq. 6 for each cell, by the direct way or by highway, whichever is better."""
        direct = self._within_reach(activity)
        if self._along is None:
            return direct
        station, count = self._station.ravel(), len(self._along)
        mass = np.bincount(station, activity.ravel(), count) + 1e-9
        approach = np.bincount(station, (activity * self._approach).ravel(), count) / mass
        at_station = (mass / (self._along + _LAST_LEG * approach + _JOINING)).sum(axis=1)
        distance = np.hypot(mass.sum() / at_station[self._station], _FIRST_LEG * self._approach)
        return np.asarray(np.maximum(direct, mass.sum() / distance))


def _ease_of_trips(distance: Array) -> Array:
    return 1 / np.hypot(distance, _NEAREST)


def _stations(highways: Network, grid: Raster) -> tuple[Array, Array, Array]:
    """Spreads stations along the highways, at which trips join them.

    Returns the travel between each two, and for each cell the distance to the nearest and its row.
    """
    count = len(highways.points)
    stations = np.arange(0, count, count // _STATIONS + 1)
    graph = sparse.csr_matrix((net.lengths(highways), highways.ends.T), (count,) * 2)
    approach, nearest = KDTree(highways.points[stations]).query(grid.centres())
    return dijkstra(graph, False, stations)[:, stations] / _HIGHWAY_SPEED, approach, nearest


def accessibility(score: Array) -> Array:
    """Returns accessibility from 0 to 1 for a score (Vanegas 2009, eq. 4)."""
    return np.asarray(expit(score))


def land_value(score: Array, floor_area_ratio: Array) -> Array:
    """Returns land value from 0 to 1, which rises with the score and as a cell fills."""
    return np.asarray(expit(score - 1 + 0.8 * floor_area_ratio))
