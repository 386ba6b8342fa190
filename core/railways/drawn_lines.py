"""Turns the artist's curves into railways, whose corners are eased into curves."""

import numpy as np
import shapely
from scipy.spatial import KDTree

from ..model.city import Network
from ..model.design import Design
from ..model.railway_standards import CORRIDOR, TIGHTEST_CURVE
from ..model.road_classes import STEP, RoadClass
from ..records import Array
from ..roads import network as net
from ..site.survey import Site

_MOST_ROUNDS = 400  # of easing; a loop that is too small never gets wide enough
_JOINS_WITHIN = 8.0  # m from the end of a line to another, which it then joins


def of(design: Design, site: Site) -> Network:
    """Returns the drawn railways in short steps, cut off where they leave the terrain."""
    chosen = (design.road_classes == RoadClass.RAILWAY) & np.isfinite(design.roads).all(axis=(1, 2))
    curves = net.from_segments(design.roads[chosen], RoadClass.RAILWAY) if chosen.any() else None
    if curves is None or not len(curves.ends):
        return net.EMPTY
    paths = _joined([_eased(curves.points[path]) for path in net.chains(curves).paths()])
    lines = np.array([shapely.linestrings(path) for path in paths])
    found = net.from_lines(lines, net.traits(RoadClass.RAILWAY, drawn=True))
    return net.select(found, site.edge.sample(found.points)[found.ends].min(axis=1) > CORRIDOR / 2)


def _eased(corners: Array) -> Array:
    """Returns a line in even steps, with only those of its bends widened that are too tight."""
    points, closed = net.resample(corners, STEP), bool((corners[0] == corners[-1]).all())
    for _ in range(_MOST_ROUNDS * (len(points) > 3)):
        around = np.concatenate([points[-2:-1], points, points[1:2]])
        inward = (around[:-2] + around[2:]) / 2 - points
        inward[[0, -1]] *= closed
        steps = np.linalg.norm(around[2:] - around[:-2], axis=1) / 2
        bend, most = np.linalg.norm(inward, axis=1), steps**2 / (2 * TIGHTEST_CURVE)
        if (bend < 1.1 * most + 1e-9).all() or steps[1:-1].mean() < 0.6 * STEP:
            break
        points = points + 0.9 * inward * (1 - 0.8 * most / bend.clip(1e-9)).clip(0)[:, None]
    return net.resample(points, STEP)


def _joined(paths: list[Array]) -> list[Array]:
    """Moves the end of each path onto another path that it nearly touches, in place."""
    for row, path in enumerate(paths if len(paths) > 1 else ()):
        others = np.concatenate(paths[:row] + paths[row + 1 :])
        away, nearest = KDTree(others).query(path[[0, -1]])
        fade = np.linspace(1, 0, max(min(len(path) // 2, 12), 1))[:, None] ** 2
        for end in np.flatnonzero(away < _JOINS_WITHIN):
            onward = path[::-1] if end else path
            onward[: len(fade)] += fade * (others[nearest[end]] - onward[0])
            onward[0] = others[nearest[end]]
    return paths
