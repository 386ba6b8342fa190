"""Leads streets straight on to the next road, where an edit has cut them or a site lies ahead."""

import numpy as np
import shapely

from ..geometry import shapes
from ..geometry.proximity import Proximity
from ..model.city import Network
from ..model.road_classes import STEP, RoadClass
from ..records import Array
from ..roads import network as net
from ..roads import passes
from .brief import Brief

_LONGEST_MEND, _TO_A_SITE = 170.0, 45.0  # m
_AT_A_SITE = 8.0  # m from its land, within which the street round it runs
_APART = 30.0  # m from any road beside it
_SNAP = 18.0  # m from a junction, within which it goes there instead
_STEEPEST = 0.12


def led_on(roads: Network, brief: Brief) -> Network:
    """Returns a sector's roads, with each such dead end joined to what is ahead if it can be."""
    degree = net.degrees(roads)
    loose = (degree[roads.ends] == 1) & (~roads.major & ~roads.locked & ~roads.traits["turning"])[
        :, None
    ]
    rows, side = np.nonzero(loose)
    tips = roads.points[roads.ends[rows, side]]
    ways = (net.vectors(roads) / net.lengths(roads)[:, None])[rows] * (2 * side - 1)[:, None]
    wanted = roads.kept[rows] | brief.is_reserved(tips, _TO_A_SITE)
    wanted &= brief.regrown.at(tips + 2 * STEP * ways) & shapes.within(brief.shape, tips)
    for tip, way, cut in zip(tips[wanted], ways[wanted], roads.kept[rows[wanted]], strict=True):
        end = _ahead(roads, tip, way, _LONGEST_MEND if cut else _TO_A_SITE)
        if end is None or not (cut or brief.is_reserved(end[None], _AT_A_SITE)[0]):
            continue
        path = np.linspace(tip, end, int(np.linalg.norm(end - tip) / STEP) + 2)
        link = net.from_path(path, RoadClass.STREET)
        if _is_clear(path, roads, brief) and not brief.locks.crossed_by(link).any():
            roads = passes.planarise(net.merge(roads, link), path)
    return roads


def _ahead(roads: Network, tip: Array, way: Array, reach: float) -> Array | None:
    """Returns the node near which a dead end would squarely meet a road within some metres."""
    near = np.flatnonzero(np.abs(net.midpoints(roads) - tip).max(axis=1) < reach + STEP)
    ray = shapely.LineString([tip + way, tip + reach * way])
    lines = shapely.linestrings(net.segments(roads)[near])
    if not len(met := np.flatnonzero(shapely.dwithin(ray, lines, 2.0))):
        return None
    row = near[met[shapely.distance(shapely.Point(tip), lines[met]).argmin()]]
    ends, degree = roads.points[roads.ends[row]], net.degrees(roads)
    point = ends[np.abs((ends - tip) @ (way[::-1] * (1, -1))).argmin()]
    if (
        np.array_equal(point, tip)
        or abs(net.vectors(roads)[row] @ way) > 0.6 * net.lengths(roads)[row]
    ):
        return None
    away = np.linalg.norm(roads.points - point, axis=1) + _SNAP * (degree <= 2)
    return np.asarray(roads.points[away.argmin()] if away.min() < _SNAP else point)


def _is_clear(path: Array, roads: Network, brief: Brief) -> bool:
    """Returns whether a street may run along (n, 2) points, from a dead end to a road."""
    site, inner = brief.site, path[1:-1]
    closed = net.segments(brief.major_roads)[~brief.joinable]
    barred = Proximity(closed, 0.0, _SNAP).gaps(path[-1:])[1] >= 0
    rise = np.abs(np.diff(site.relief.sample(path))) / np.linalg.norm(path[1] - path[0])
    free = np.minimum(site.to_water_or_edge(inner), site.to_barrier(inner)) > 8
    free &= ~brief.is_reserved(inner, 6.5) & shapes.within(brief.shape, inner)
    free &= brief.regrown.grown(1).at(inner)
    middle = inner[np.linalg.norm(inner[:, None] - path[[0, -1]], axis=2).min(axis=1) > _APART + 8]
    crowded = (Proximity(net.segments(roads), 0.0, _APART).gaps(middle)[1] >= 0).any()
    return bool(free.all() and rise.max() < _STEEPEST and not (crowded or barred[0]))
