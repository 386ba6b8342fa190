"""Finds which of many polygons each of many points lies in."""

import numpy as np

from ..records import Array, as_input, read_only
from ..runtime.kernel import kernel
from . import bins, id_lookup
from .polygons import Polygons
from .spatial_hash import hashes

_BIN = 48.0  # m


def containing_rows(polygons: Polygons, points: Array) -> Array:
    """Returns the row of the polygon that holds each point: the last of several, or -1 for none.

    It takes about a tenth of the time of shapely's STRtree to find the blocks of 3,000 parcels.
    """
    if not len(polygons.ring_counts) or not len(points):
        return np.full(len(points), -1)
    sites = np.ascontiguousarray(points[:, :2], float)
    return _containing_rows(
        polygons.sides, as_input(polygons.bounds), as_input(sites), bins.create(sites, _BIN)
    )


def rows_containing_middles(polygons: Polygons, inner: Polygons) -> Array:
    """Returns the row of the polygon that holds the middle of each inner polygon, or -1.

    The outer polygons must not overlap. Each inner one remembers the hash of its holder, and is not
    looked up again while a polygon with that hash exists.
    """
    current, last = hashes(polygons).view(np.int64), inner.each(_unheld)
    found = id_lookup.rows_of(last, current)
    lost = np.flatnonzero(found < 0)
    found[lost] = containing_rows(polygons, inner.middles.take(lost, axis=0))
    inner.known[_unheld] = read_only(np.append(current, 0)[found])
    return found


def _unheld(polygons: Polygons) -> Array:
    """Returns a zero for each polygon, which stands for a holder that is not known yet."""
    return np.zeros(len(polygons.ring_counts), np.int64)


@kernel
def _containing_rows(sides: Array, starts: Array, points: Array, index: bins.Bins) -> Array:
    """Applies the even-odd rule: each side flips the points to its west, in its polygon's box."""
    found, odd = np.full(len(points), -1), np.zeros(len(points), np.bool_)
    x, y = np.empty(len(points)), np.empty(len(points))  # bin by bin, to be read in one sweep
    for slot, i in enumerate(index.members):
        x[slot], y[slot] = points[i, 0], points[i, 1]
    for polygon in range(len(starts) - 1):
        west, south, east, north = np.inf, np.inf, -np.inf, -np.inf
        for s in range(starts[polygon], starts[polygon + 1]):
            west, south = min(west, sides[s, 0, 0]), min(south, sides[s, 0, 1])
            east, north = max(east, sides[s, 0, 0]), max(north, sides[s, 0, 1])
        for s in range(starts[polygon], starts[polygon + 1]):
            ax, ay, bx, by = sides[s, 0, 0], sides[s, 0, 1], sides[s, 1, 0], sides[s, 1, 1]
            left, low = bins.place(index, west, min(ay, by))
            right, high = bins.place(index, max(ax, bx), max(ay, by))
            lean = (bx - ax) / (by - ay)
            for row in range(low * index.columns, high * index.columns + 1, index.columns):
                for n in range(index.starts[row + left], index.starts[row + right + 1]):
                    beside = ((ay > y[n]) != (by > y[n])) & (west <= x[n])
                    odd[n] ^= beside & (x[n] < ax + (y[n] - ay) * lean)
        (left, low), (right, high) = bins.place(index, west, south), bins.place(index, east, north)
        for row in range(low * index.columns, high * index.columns + 1, index.columns):
            for n in range(index.starts[row + left], index.starts[row + right + 1]):
                if odd[n]:
                    found[index.members[n]], odd[n] = polygon, False
    return found
