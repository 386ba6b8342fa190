"""Shares a sector's people and jobs among its lots."""

import numpy as np

from ..geometry import bins
from ..records import Array
from ..runtime.kernel import kernel, leaf

_NEIGHBOURS = 24  # lots among which each piece of demand is shared
_BIN = 32.0  # m
_WALK = 55.0  # m over which a lot's claim fades
_FURTHEST = 320.0  # m; demand with no lot this near is not placed


class Catchment:
    """Shares amounts at (n, 2) points of demand among the (m, 2) lots that are near them."""

    def __init__(self, points: Array, lots: Array) -> None:
        self._points, self._lots = np.ascontiguousarray(points), np.ascontiguousarray(lots)
        self._bins = bins.create(self._lots, _BIN)
        self._near: dict[bytes, tuple[Array, Array]] = {}

    def share(self, amounts: Array, appeal: Array, capacity: Array) -> Array:
        """Returns what each lot gets of the points' amounts, by its appeal and within capacity.

        What a full lot cannot take goes to the lots that still have room.
        """
        result, left = np.zeros(len(self._lots)), amounts.astype(float)
        for _ in range(5):
            vacant = appeal * (result < capacity - 1e-6)
            waiting = np.flatnonzero(left > 1e-3)
            if not vacant.any() or not len(waiting):
                break
            if (asking := (vacant > 0).tobytes() + waiting.tobytes()) not in self._near:
                self._near[asking] = _near(
                    self._points[waiting], self._lots, self._bins, vacant > 0
                )
            lot, nearness = self._near[asking]
            claim = vacant[lot] * nearness
            claim /= np.maximum(claim @ np.ones(_NEIGHBOURS), 1e-300)[:, None]
            offered = claim * left[waiting, None]
            asked = np.bincount(lot.ravel(), offered.ravel(), len(result))
            granted = np.minimum(1, (capacity - result) / np.maximum(asked, 1e-30))
            result += asked * granted
            left[waiting] -= (offered * granted[lot]).sum(axis=1)
            left[waiting[claim[:, 0] == 0]] = 0  # no lot is in reach
        return result


@kernel
def _near(points: Array, lots: Array, index: bins.Bins, vacant: Array) -> tuple[Array, Array]:
    """Returns the rows of the vacant lots nearest to each point, and a weight that fades with each.

    Both are (points, _NEIGHBOURS), and the weight is 0 where there are too few lots. They are
    sought in ever wider rings of bins.
    """
    found = np.zeros((len(points), _NEIGHBOURS), np.int64)
    claim = np.zeros((len(points), _NEIGHBOURS))
    away = np.empty(_NEIGHBOURS)  # the squared distances of the nearest so far, in order
    for i in range(len(points)):
        x, y, nearest, count = points[i, 0], points[i, 1], found[i], 0
        middle_row, middle = divmod(bins.number(index, x, y), index.columns)
        for ring in range(int(_FURTHEST / index.cell) + 2):
            if count == _NEIGHBOURS and away[-1] <= ((ring - 1) * index.cell) ** 2:
                break
            for row in range(max(middle_row - ring, 0), min(middle_row + ring + 1, index.rows)):
                step = 1 if abs(row - middle_row) == ring else 2 * ring
                for column in range(middle - ring, middle + ring + 1, step):
                    if not 0 <= column < index.columns:
                        continue
                    number = row * index.columns + column
                    for slot in range(index.starts[number], index.starts[number + 1]):
                        lot = index.members[slot]
                        square = (lots[lot, 0] - x) ** 2 + (lots[lot, 1] - y) ** 2
                        limit = away[-1] if count == _NEIGHBOURS else _FURTHEST**2
                        if square < limit and vacant[lot]:
                            count = min(count + 1, _NEIGHBOURS)
                            _insert(away, nearest, count - 1, square, lot)
        fade = (_WALK + np.sqrt(away[0])) ** 2
        for n in range(count):
            claim[i, n] = np.exp(-away[n] / fade)
    return found, claim


@leaf
def _insert(away: Array, nearest: Array, at: int, square: float, lot: int) -> None:
    """Puts a lot and its squared distance into two lists that are sorted by that and end `at`."""
    while at and away[at - 1] > square:
        away[at], nearest[at], at = away[at - 1], nearest[at - 1], at - 1
    away[at], nearest[at] = square, lot


def fill(total: float, appeal: Array, capacity: Array) -> Array:
    """Returns a total shared out by appeal, with no share beyond its capacity."""
    result = np.zeros(len(appeal))
    for _ in range(5):
        claim = appeal * (result < capacity)
        result = np.minimum(
            result + claim * (total - result.sum()) / (claim.sum() + 1e-9), capacity
        )
    return result


def whole(amounts: Array) -> Array:
    """Returns amounts rounded to whole numbers in such a way that their total is kept."""
    return np.diff(np.rint(np.cumsum(amounts)), prepend=0).astype(np.int64)
