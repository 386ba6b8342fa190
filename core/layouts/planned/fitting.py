"""Lays an ideal line on real land: moved sideways where that helps, and cut where nothing does."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage
from scipy.spatial import KDTree

from ...model.city import Network
from ...model.road_classes import STEP, RoadClass
from ...records import Array
from ...roads import network as net
from ...runtime.kernel import kernel
from ...site.survey import Site

_STATION, _ASIDE = 40.0, 12.0  # m between the places tried, along the line and across it
_SWERVE = 3  # such steps across for one along, at the most
_CLEAR = 26.0  # m from water, the terrain's edge and whatever is barred
_STEEPEST_SIDE = 0.55  # slope
_FOLLOWED = 25.0  # m from a road of its class that stands, which it would rather keep to


@dataclass(frozen=True)
class Standard:
    """What a class of road can do. Lengths are in metres."""

    road_class: RoadClass
    grade: float
    earthwork: float  # of cut or fill
    longest_bridge: float
    smoothing: float


HIGHWAY = Standard(RoadClass.HIGHWAY, 0.07, 9.0, 1400.0, 130.0)
ARTERIAL = Standard(RoadClass.ARTERIAL, 0.12, 5.0, 600.0, 70.0)


class Fitter:
    """Fits lines to the land, for one class of road."""

    def __init__(self, site: Site, standing: Network, standard: Standard, play: float) -> None:
        """Takes the roads that stand, and the `play` in metres that a road has around its line."""
        self._site, self._standard, self._play = site, standard, play
        own = standing.road_class == standard.road_class
        self._standing = KDTree(net.midpoints(standing)[own]) if own.any() else None

    def shifted(self, line: Array, *, pinned: tuple[bool, bool] = (False, False)) -> Array:
        """Returns an (n, 2) line moved sideways at least cost, in steps of a road.

        A closed line stays closed. `pinned` says whether its start and its end stay where they are.
        """
        closed, site, standard = bool((line[0] == line[-1]).all()), self._site, self._standard
        points = net.resample(line, STEP)
        every = max(min(round(_STATION / STEP), len(points) // 4), 1)
        normal = np.gradient(np.pad(points, ((1, 1), (0, 0)), "edge"), axis=0)[1:-1, ::-1] * (-1, 1)
        normal /= np.linalg.norm(normal, axis=1, keepdims=True)
        steps = int(self._play / _ASIDE) + 1
        aside = _ASIDE * np.arange(-steps, steps + 1)
        tried = points[::every, None] + aside[:, None] * normal[::every, None]

        followed = np.zeros(tried.shape[:2], bool)
        if self._standing:
            followed = self._standing.query(tried, distance_upper_bound=_FOLLOWED)[0] < np.inf
        cost = 1.5 * (aside / self._play) ** 2 - 2.0 * followed + 12 * site.slope(tried) ** 2
        cost += 5 * (site.shore.sample(tried) < _CLEAR) + 2 * (site.edge.sample(tried) < _CLEAR)
        cost += 14 * ((site.to_barrier(tried, crossing=True) < 2 * _CLEAR) & ~followed)
        cost += 3 * (standard.road_class == RoadClass.HIGHWAY) * (site.population.at(tried) > 0)
        for end in (end for end, held in zip((0, -1), pinned, strict=True) if held):
            cost[end] += 1e6 * (aside != 0)
        height, laps = site.relief.sample(tried), 3 if closed else 1
        chosen = _cheapest(
            np.tile(cost, (laps, 1)), np.tile(height, (laps, 1)), self._standard.grade
        )
        offset = aside[chosen[len(cost) * closed :][: len(cost)]]
        offset = np.interp(np.arange(len(points)) / every, np.arange(len(cost)), offset)
        offset = ndimage.gaussian_filter1d(
            offset, self._standard.smoothing / STEP, mode="wrap" if closed else "nearest"
        )
        share = np.linspace(0, 1, len(points))
        offset -= pinned[0] * offset[0] * (1 - share) + pinned[1] * offset[-1] * share
        moved = points + offset[:, None] * normal
        moved[-1] = moved[0] if closed else moved[-1]
        return net.resample(moved, STEP)

    def buildable(self, points: Array, wanted: Array) -> Array:
        """Returns which `wanted` points of a path a road can have, on land or on a bridge."""
        site, standard = self._site, self._standard
        wet, height = site.shore.sample(points) < _CLEAR / 2, site.relief.sample(points)
        run = standard.grade * STEP * np.arange(len(points))

        def under(limit: Array) -> Array:
            onward = np.minimum.accumulate(limit - run) + run
            return np.minimum(onward, np.minimum.accumulate((limit + run)[::-1])[::-1] - run)

        earthwork = np.abs((under(height) - under(-height)) / 2 - height)
        fit = (
            wanted
            & (site.edge.sample(points) > _CLEAR)
            & (site.to_barrier(points, crossing=True) > _CLEAR)
        )
        fit &= wet | ((earthwork < standard.earthwork) & (site.slope(points) < _STEEPEST_SIDE))
        for (span,) in ndimage.find_objects(ndimage.label(wet)[0]):
            landed = span.start > 2 and span.stop < len(points) - 3
            landed = landed and fit[span.start - 3 : span.stop + 3].all()
            fit[span] = landed and (span.stop - span.start) * STEP < standard.longest_bridge
        return np.asarray(fit)


@kernel
def _cheapest(cost: Array, height: Array, grade: float) -> Array:
    """Returns a column for each row, of least total cost, by the Viterbi algorithm.

    Swerving from one column to another costs too, and so does climbing.
    """
    rows, columns = cost.shape
    total, came = cost.copy(), np.zeros((rows, columns), np.int64)
    for row in range(1, rows):
        for column in range(columns):
            best = np.inf
            for before in range(max(column - _SWERVE, 0), min(column + _SWERVE + 1, columns)):
                aside = (column - before) * _ASIDE / _STATION
                climb = (height[row, column] - height[row - 1, before]) / (_STATION * grade)
                tried = total[row - 1, before] + 5 * aside**2 + 2 * climb**2 / (1 + aside**2)
                if tried < best:
                    best, came[row, column] = tried, before
            total[row, column] += best
    chosen = np.zeros(rows, np.int64)
    chosen[rows - 1] = np.argmin(total[rows - 1])
    for row in range(rows - 1, 0, -1):
        chosen[row - 1] = came[row, chosen[row]]
    return chosen
