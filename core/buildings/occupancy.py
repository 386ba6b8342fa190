"""Shares a sector's people and jobs among its lots."""

import numpy as np
from scipy.spatial import KDTree

from ..records import Array

_NEIGHBOURS = 24  # lots among which each piece of demand is shared
_WALK = 55.0  # m over which a lot's claim fades
_FURTHEST = 320.0  # m; demand with no lot this near is not placed


def share(points: Array, amounts: Array, lots: Array, appeal: Array, capacity: Array) -> Array:
    """Give amounts at points to the lots around them, by appeal, and within capacity.

    What a full lot cannot take goes to the lots that still have room.
    """
    result, left = np.zeros(len(lots)), amounts.astype(float)
    for _ in range(5):
        vacant = np.flatnonzero((appeal > 0) & (result < capacity - 1e-6))
        waiting = np.flatnonzero(left > 1e-3)
        if not len(vacant) or not len(waiting):
            break
        nearest = np.arange(1, min(_NEIGHBOURS, len(vacant)) + 1)
        distance, index = KDTree(lots[vacant], balanced_tree=False).query(points[waiting], nearest)
        lot = vacant[index]
        claim = (
            appeal[lot]
            * np.exp(-((distance / (_WALK + distance[:, :1])) ** 2))
            * (distance < _FURTHEST)
        )
        offered = claim / np.maximum(claim.sum(axis=1, keepdims=True), 1e-30) * left[waiting, None]
        asked = np.bincount(lot.ravel(), offered.ravel(), len(lots))
        granted = np.minimum(1, (capacity - result) / np.maximum(asked, 1e-30))
        result += asked * granted
        left[waiting] -= (offered * granted[lot]).sum(axis=1)
    return result


def fill(total: float, appeal: Array, capacity: Array) -> Array:
    """A total, shared by appeal and within capacity."""
    result = np.zeros(len(appeal))
    for _ in range(5):
        claim = appeal * (result < capacity)
        result = np.minimum(
            result + claim * (total - result.sum()) / (claim.sum() + 1e-9), capacity
        )
    return result


def whole(amounts: Array) -> Array:
    """Round to whole people, keeping the total."""
    return np.diff(np.rint(np.cumsum(amounts)), prepend=0).astype(np.int64)
