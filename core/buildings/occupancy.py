"""Shares a sector's people and jobs among its lots."""

import numpy as np

from ..geometry import bins
from ..records import Array
from ..runtime.kernel import kernel

_NEIGHBOURS = 24  # lots among which each piece of demand is shared
_BIN = 32.0  # m
_WALK = 55.0  # m over which a lot's claim fades
_FURTHEST = 320.0  # m; demand with no lot this near is not placed


class Catchment:
    """The lots around each point of demand."""

    def __init__(self, points: Array, lots: Array) -> None:
        self._points, self._lots = np.ascontiguousarray(points), np.ascontiguousarray(lots)
        self._bins = bins.of_boxes(self._lots, _BIN)
        self._near: dict[bytes, tuple[Array, Array]] = {}

    def share(self, amounts: Array, appeal: Array, capacity: Array) -> Array:
        """Give the amounts at the points to the lots, by appeal, and within capacity.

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
    """The nearest vacant lots, sought in ever wider rings of bins; and how near they count."""
    found, claim = (
        np.zeros((len(points), _NEIGHBOURS), np.int64),
        np.zeros((len(points), _NEIGHBOURS)),
    )
    away = np.empty(_NEIGHBOURS)
    for i in range(len(points)):
        x, y, count = points[i, 0], points[i, 1], 0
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
                            at = count - 1
                            while at and away[at - 1] > square:
                                away[at], found[i, at], at = away[at - 1], found[i, at - 1], at - 1
                            away[at], found[i, at] = square, lot
        fade = (_WALK + np.sqrt(away[0])) ** 2
        for n in range(count):
            claim[i, n] = np.exp(-away[n] / fade)
    return found, claim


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
