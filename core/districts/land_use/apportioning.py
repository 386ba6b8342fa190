"""Divides land among uses: by shares for large pieces, and whole for small ones.

Each function works on many groups of pieces at once, and `group` gives each piece's. Tables have a
row for each piece or group, and a column for each LandUse.
"""

import numpy as np

from ...model.city import SHARED_USES, LandUse
from ...records import Array

# For some uses: the part of their share that is gathered, and the most of one piece that it takes.
Fills = dict[LandUse, tuple[float, float]]
TRACE = 1e-5  # a share that is next to nothing, but that a fit can still raise
_ROUNDS = 400
# Uses take their land in this order, since the first are the most particular.
_ORDER = (LandUse.INDUSTRIAL, LandUse.OFFICE, LandUse.PARK, LandUse.RETAIL, LandUse.RESIDENTIAL)


def sums(group: Array, values: Array, count: int) -> Array:
    """Returns the (count, columns) sums of the rows of `values` in each group."""
    return np.stack([np.bincount(group, column, count) for column in values.T], axis=1)


def unit(shares: Array) -> Array:
    """Returns the rows scaled to add up to 1. A row of zeros stays so."""
    return np.asarray(shares / np.maximum(shares.sum(axis=-1, keepdims=True), 1e-300))


def spread(area: Array, appeal: Array, group: Array, wanted: Array) -> Array:
    """Returns shares for each piece, as near to its `appeal` as gives each group its `wanted` ones.

    They are found by iterative proportional fitting.
    """
    shares, area = np.zeros_like(appeal, float), np.maximum(area, 1e-6)
    shares[:, list(SHARED_USES)] = np.maximum(unit(appeal), 1e-12)[:, list(SHARED_USES)]
    totals = wanted * np.bincount(group, area, len(wanted))[:, None]
    for _ in range(_ROUNDS):
        ratio = totals / np.maximum(sums(group, shares * area[:, None], len(wanted)), 1e-300)
        shares = unit(shares * ratio[group])
        if np.abs(ratio - 1)[totals > 0].max(initial=0) < 1e-3:
            break
    return shares


def gathered(
    area: Array, appeal: Array, group: Array, wanted: Array, *, fills: Fills, claimed: Array
) -> Array:
    """Returns shares for each piece that give each group its `wanted` ones, gathering some uses.

    The uses in `fills` first fill their best pieces, and so make estates and large parks, but leave
    the share of each piece that is `claimed`. The rest is spread by appeal.
    """
    shares, area = np.zeros_like(appeal, float), np.maximum(area, 1e-6)
    totals = wanted * np.bincount(group, area, len(wanted))[:, None]
    for use, (part, most) in fills.items():
        order = np.lexsort((-unit(appeal)[:, use], group))
        room = (np.clip(1 - claimed - shares.sum(axis=1), 0, most) * area)[order]
        left = part * totals[group[order], use] - _running(room, group[order]) + room
        shares[order, use] = np.clip(left, 0, room) / area[order]
    rest = np.maximum(1 - shares.sum(axis=1), 0)
    lacking = np.maximum(totals - sums(group, shares * area[:, None], len(wanted)), 0)
    return shares + rest[:, None] * spread(rest * area, appeal, group, unit(lacking))


def _running(values: Array, group: Array) -> Array:
    """Returns cumulative sums that start again in each group. `group` must be sorted."""
    total = np.cumsum(values)
    return np.asarray(total - (total - values)[np.searchsorted(group, group)])


def choose(area: Array, score: Array, group: Array, shares: Array, *, short: Array) -> Array:
    """Returns a use for each piece. One use after another takes its best pieces, up to its share.

    A use that is to fall `short` takes no piece that would put it over; others come nearest.
    """
    quota = shares * np.bincount(group, area, len(shares))[:, None]
    main = np.where(short, -1, shares).argmax(axis=1)
    use, free = main[group], np.arange(len(area))
    advantage = score - score[np.arange(len(area)), use, None]
    for candidate in _ORDER:
        rows = free[(main[group[free]] != candidate) & (quota[group[free], candidate] > 0)]
        room = quota[group[rows], candidate]
        rows = rows[area[rows] * (1 if short[candidate] else 0.5) <= room]
        rows = rows[np.lexsort((-advantage[rows, candidate], group[rows]))]
        total = _running(area[rows], group[rows]) - area[rows] * (0 if short[candidate] else 0.5)
        use[rows[total <= quota[group[rows], candidate]]] = candidate
        free = free[use[free] == main[group[free]]]
    return np.asarray(use)
