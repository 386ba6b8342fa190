"""Finds the road or the junction at a point, and what depends on it. It needs only numpy."""

import numpy as np

from ..records import Array
from .city import Roads
from .road_classes import PAVEMENT

_BESIDE = 1.0  # m beyond its pavement, within which a point still names a road
_AT_A_JUNCTION = 1.5  # m beyond the kerb of its widest arm


def _to_steps(steps: Array, point: Array) -> Array:
    """Returns the metres in plan from a point to each of some (n, 2, 3) steps of road."""
    start, end = (steps[..., :2] - point[:2]).transpose(1, 0, 2)
    step = end - start
    along = np.clip(-(start * step).sum(axis=1) / np.maximum((step**2).sum(axis=1), 1e-9), 0, 1)
    return np.asarray(np.linalg.norm(start + along[:, None] * step, axis=1))


def road_at(roads: Roads, point: Array) -> int | None:
    """Returns the row of the nearest road whose carriageway or pavement holds a point, or None.

    A turning circle counts as part of the road that leads to it.
    """
    reach = roads.width / 2 + PAVEMENT[roads.road_class] + _BESIDE
    (steps, road), furthest = roads.steps, reach.max(initial=0)
    one, other = steps[..., 1].T - point[1]
    level = (np.minimum(one, other) <= furthest) & (np.maximum(one, other) >= -furthest)
    road, away = road[level], _to_steps(steps[level], point)
    away[away > reach[road]] = np.inf
    if not np.isfinite(away.min(initial=np.inf)):
        return None
    row = int(road[away.argmin()])
    leading = ~roads.turning & np.isin(roads.nodes, roads.nodes[row]).any(axis=1)
    return int(leading.argmax()) if roads.turning[row] and leading.any() else row


def heading_at(road: Roads, point: Array) -> Array:
    """Returns the unit vector in plan along a table of one road, where it is nearest to a point."""
    start, end = road.steps[0][_to_steps(road.steps[0], point).argmin(), :, :2]
    return np.asarray((end - start) / np.linalg.norm(end - start))


def middle(road: Roads) -> Array:
    """Returns the point (x, y, z) that lies halfway along a table of one road."""
    along = np.append(0, np.cumsum(np.linalg.norm(np.diff(road.points, axis=0), axis=1)))
    return np.array([np.interp(along[-1] / 2, along, axis) for axis in road.points.T])


def ends(roads: Roads) -> Array:
    """Returns the (roads, 2, 3) points at which the roads begin and end."""
    return np.asarray(roads.points[np.stack([roads.bounds[:-1], roads.bounds[1:] - 1], axis=1)])


def junction_at(roads: Roads, point: Array) -> Array:
    """Returns a (roads, 2) mask of the arms of the junction at a point. It is empty for none."""
    away = np.linalg.norm(ends(roads)[..., :2] - point[:2], axis=2)
    away[(roads.arm_counts < 3) | (away > roads.width[:, None] / 2 + _AT_A_JUNCTION)] = np.inf
    if not np.isfinite(away.min(initial=np.inf)):
        return np.zeros(away.shape, bool)
    return np.asarray(roads.nodes == roads.nodes.ravel()[away.argmin()])


def going_with(roads: Roads, row: int) -> Array:
    """Returns a mask of a road, and of any turning circle that only it leads to."""
    own = np.isin(roads.nodes, roads.nodes[row]) & (roads.arm_counts == 2)
    return np.asarray((np.arange(len(roads.id)) == row) | (roads.turning & own.any(axis=1)))


def objection_to_removing(roads: Roads, row: int) -> str:
    """Returns why a road cannot be removed, or nothing if the others stay in one piece."""
    if roads.ring[row]:
        return "A part of a roundabout or of a square's edge cannot be removed."
    others = roads.nodes[~going_with(roads, row)]
    if not len(others):
        return "The city's only road cannot be removed. Use Clear instead."
    start, end = roads.nodes[row]
    if not (start in others and end in others):
        return ""
    reached = np.zeros(roads.nodes.max() + 1, bool)
    reached[start] = True
    while not reached[end] and (onward := reached[others].sum(axis=1) == 1).any():
        reached[others[onward]] = True
    objection = "A road that is the only way to others cannot be removed. Remove those first."
    return objection * (not reached[end])
