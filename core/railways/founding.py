"""Finds a line for the railway of a large city: past its centre, and on across the terrain."""

import numpy as np
from scipy import ndimage

from ..geometry import keyed_random
from ..geometry.proximity import any_within
from ..model.city import Network
from ..model.railway_standards import CORRIDOR
from ..model.road_classes import STEP, RoadClass
from ..records import Array
from ..roads import network as net
from ..site.survey import Site
from .catchment import Catchment

_HEADINGS = 6  # that are tried
_STATION = 120.0  # m along a heading, between two choices
_ASIDE = 20.0  # m between the places that are tried across it
_PLAY = 60  # such places to each side
_SLANTS = np.arange(-5, 6)  # places by which the line moves aside from one station to the next
_BENDS = np.arange(-2, 3)  # changes of that; the greatest is a radius of 360 m
# Costs, as multiples of that of a level stretch of open land.
_WATER, _PARK, _ROAD, _KEPT_OUT, _TUNNEL, _BEND = 4.0, 5.0, 3.0, 200.0, 7.0, 0.12
_EASY_GRADE = 0.03  # doubles the cost
_PASSING = (0.2, 0.4)  # of the town's radius: how far from the centre the line passes it
_LONGEST_BRIDGE = 800.0  # m; the line ends before wider water
_ASHORE = 60.0  # m from there
_SHORTEST = 1500.0  # m


def line(site: Site, town: Catchment, roads: Network, seed: int) -> Network:
    """Returns the cheapest line that avoids the drawn `roads`, or nothing if none fits the land."""
    key, (low, high) = keyed_random.key(seed, "railway"), (site.height.low, site.height.high)
    half = int(np.hypot(*np.maximum(high - town.centre, town.centre - low)) / _STATION) + 2
    along, aside = _STATION * np.arange(-half, half + 1), _ASIDE * np.arange(-_PLAY, _PLAY + 1)
    axes = np.exp(1j * np.pi * (np.arange(_HEADINGS) + keyed_random.uniform(key)) / _HEADINGS)
    places = complex(*town.centre) + axes[:, None] * (along[:, None, None] + 1j * aside)
    points = places.view(float).reshape(*places.shape, 2)  # by station, heading and place

    on_land = ((points > low) & (points < high)).all(axis=-1) & (site.edge.at(points) > 0)
    cost = np.zeros(on_land.shape)
    cost[on_land] = _costs(site, town, roads, points[on_land], key)
    nearest, farthest = np.clip(np.multiply(_PASSING, town.radius), (120, 300), (450, 750))
    passes = on_land[half] & (np.abs(aside) >= nearest) & (np.abs(aside) <= farthest)
    cost[half] += np.where(passes & (site.shore.at(points[half]) > _ASHORE), 0, np.inf)
    totals, chosen = _cheapest(cost, site.relief.at(points), on_land)

    stations = np.arange(along[0], along[-1], STEP)
    for heading in np.argsort(totals)[: np.isfinite(totals).sum()]:
        offset = np.interp(stations, along, aside[chosen[:, heading]])
        offset = ndimage.gaussian_filter1d(offset, 0.6 * _STATION / STEP, mode="nearest")
        path = complex(*town.centre) + axes[heading] * (stations + 1j * offset)
        path = _buildable(path.view(float).reshape(-1, 2), int(np.abs(stations).argmin()), site)
        if len(path) * STEP > _SHORTEST:
            return net.from_path(net.resample(path, STEP), RoadClass.RAILWAY)
    return net.EMPTY


def _costs(site: Site, town: Catchment, roads: Network, points: Array, key: int) -> Array:
    """Returns what the stretch around each of (n, 2) points costs, but for its grade."""
    cost = 1 + 0.35 * keyed_random.noise(key, points, 1300) + town.activity(points) / 400
    cost += _WATER * (site.shore.at(points) < _ASHORE / 2) + _PARK * (site.park.at(points) < 30)
    cost += _ROAD * any_within(roads.points, points, 50.0)
    kept_out = site.keep_out.values < 0
    if kept_out.any():
        cells = (np.argwhere(kept_out)[:, ::-1] + 0.5) * site.keep_out.cell + site.keep_out.low
        cost += _KEPT_OUT * any_within(cells, points, 0.6 * _STATION)
    return np.asarray(cost)


def _cheapest(cost: Array, height: Array, on_land: Array) -> tuple[Array, Array]:
    """Returns each heading's least total, and its place at each station, by dynamic programming.

    The arrays are by station, heading and place. A state is a place and the slant that led to it.
    """
    places, slants, most = np.arange(cost.shape[2]), np.arange(len(_SLANTS)), _BENDS.max()
    source = places - _SLANTS[:, None]
    barred, source = np.where(source == source.clip(0, places[-1]), 0, np.inf), source % len(places)
    length = np.hypot(1, _SLANTS * _ASIDE / _STATION)[:, None]
    total = np.zeros((len(cost), cost.shape[1], len(slants) + 2 * most, len(places)), np.float32)
    total[:, :, :most] = total[:, :, -most:] = np.inf
    for n in range(1, len(cost)):
        bent = (total[n - 1, :, most + b :][:, : len(slants)] + _BEND * b * b for b in _BENDS)
        before = np.minimum.reduce(list(bent))[:, slants[:, None], source]
        grade = (height[n][:, None] - height[n - 1][:, source]) / _STATION
        climb = np.minimum((grade / _EASY_GRADE) ** 2, _TUNNEL) * on_land[n][:, None]
        total[n, :, most:-most] = before + barred + length * cost[n][:, None] + climb

    headings, chosen = np.arange(cost.shape[1]), np.empty(cost.shape[:2], np.int64)
    slant, chosen[-1] = np.divmod(total[-1].reshape(len(headings), -1).argmin(axis=1), len(places))
    for n in range(len(cost) - 1, 0, -1):
        slant = slant.clip(most, most + slants[-1])  # which only a heading with no line leaves
        chosen[n - 1] = source[slant - most, chosen[n]]
        tried = total[n - 1][headings[:, None], slant[:, None] + _BENDS, chosen[n - 1, :, None]]
        slant = slant + _BENDS[(tried + _BEND * _BENDS**2).argmin(axis=1)]
    return total[-1].min(axis=(1, 2)), chosen


def _buildable(path: Array, middle: int, site: Site) -> Array:
    """Returns the stretch of a path around the point in row `middle` that can be built."""
    shore, (low, high) = site.shore.sample(path), (site.height.low, site.height.high)
    off = (site.edge.sample(path) < CORRIDOR / 2) | ((path < low) | (path > high)).any(axis=1)
    water = ndimage.label(shore < _ASHORE)[0]
    uncrossed = np.bincount(water, STEP * (shore < 0) + 1e6 * (off & (shore < 0))) > _LONGEST_BRIDGE
    barred = off | (uncrossed[water] & (water > 0)) | (site.keep_out.sample(path) < CORRIDOR)
    stretch = ndimage.label(~barred)[0]
    return np.asarray(path[(stretch == stretch[middle]) & ~barred])
