"""Which of many polygons each of many points lies in."""

import numpy as np

from ..city import Polygons
from ..records import Array
from . import bins
from .kernel import kernel

_BIN = 48.0  # m


def holders(polygons: Polygons, points: Array) -> Array:
    """The row of a polygon that holds each point, or -1."""
    if not len(polygons.ring_counts) or not len(points):
        return np.full(len(points), -1)
    sites = np.ascontiguousarray(points[:, [0, 1, 0, 1]], float)
    starts = np.append(polygons.starts, len(polygons.points))
    return _holders(polygons.sides, starts, sites, bins.of_boxes(sites, _BIN))


@kernel
def _holders(sides: Array, starts: Array, points: Array, index: bins.Bins) -> Array:
    """Each side flips the points to its west, within its polygon's box."""
    found, odd = np.full(len(points), -1), np.zeros(len(points), np.bool_)
    for polygon in range(len(starts) - 1):
        west, south, east, north = np.inf, np.inf, -np.inf, -np.inf
        for s in range(starts[polygon], starts[polygon + 1]):
            west, south = min(west, sides[s, 0, 0]), min(south, sides[s, 0, 1])
            east, north = max(east, sides[s, 0, 0]), max(north, sides[s, 0, 1])
        for s in range(starts[polygon], starts[polygon + 1]):
            ax, ay, bx, by = sides[s, 0, 0], sides[s, 0, 1], sides[s, 1, 0], sides[s, 1, 1]
            first = bins.number(index, west, min(ay, by))
            last = bins.number(index, max(ax, bx), max(ay, by))
            for row in range(first, last + 1, index.columns):
                end = index.starts[row + (last - first) % index.columns + 1]
                for slot in range(index.starts[row], end):
                    i = index.members[slot]
                    x, y = points[i, 0], points[i, 1]
                    if (ay > y) != (by > y) and west <= x < ax + (y - ay) / (by - ay) * (bx - ax):
                        odd[i] = not odd[i]
        first, last = bins.number(index, west, south), bins.number(index, east, north)
        for row in range(first, last + 1, index.columns):
            end = index.starts[row + (last - first) % index.columns + 1]
            for slot in range(index.starts[row], end):
                if odd[index.members[slot]]:
                    found[index.members[slot]], odd[index.members[slot]] = polygon, False
    return found
