"""Makes polygons of the ways of a map's areas, and mends those whose rings are broken."""

from collections import Counter

import numpy as np
import shapely

from ...records import Array
from .elements import Runs, Tags

_WIDEST_GAP = 0.5  # of the length of a building's walls; with more missing, it is left out
_MOST_PIECES = 400  # of one broken area that are joined, from the longest down


def assembled(
    runs: list[Array], owner: Array, areas: list[tuple[Tags, Runs]], faults: Counter[str]
) -> Array:
    """Returns a valid shape for each area, or None, given the (n, 2) runs that each owns.

    A ring within another is a hole, whatever role the map gives it.
    """
    found, count = np.full(len(areas), None), np.bincount(owner, minlength=len(areas))
    closed = np.array([len(run) > 3 and bool((run[0] == run[-1]).all()) for run in runs], bool)
    plain = np.flatnonzero(closed & (count[owner] == 1))
    if len(plain):
        sizes = [len(runs[row]) for row in plain]
        points = np.concatenate([runs[row] for row in plain])
        rings = shapely.linearrings(points, indices=np.repeat(np.arange(len(plain)), sizes))
        found[owner[plain]] = shapely.polygons(rings)
    twisted = np.flatnonzero(~shapely.is_valid(found) & ~shapely.is_missing(found))
    found[twisted] = shapely.make_valid(found[twisted], method="structure", keep_collapsed=False)
    mended, first = len(twisted), np.cumsum(count) - count
    for row in np.flatnonzero(shapely.is_missing(found)):
        own = [run for run in runs[first[row] : first[row] + count[row]] if len(run) > 1]
        found[row], was_broken = _of_ways(own, is_building="building" in areas[row][0])
        mended += was_broken and found[row] is not None
    faults["broken rings were mended"] += mended
    faults["areas that lack too much of their outline were left out"] += int(
        (shapely.is_missing(found) | shapely.is_empty(found)).sum()
    )
    return found


def _of_ways(runs: list[Array], *, is_building: bool) -> tuple[shapely.Geometry | None, bool]:
    """Returns the land within some ways, or None; and whether they leave a ring open."""
    lines = shapely.get_parts(shapely.line_merge(shapely.MultiLineString(runs)))
    loose = sorted(lines[~shapely.is_closed(lines)], key=lambda line: -line.length)[:_MOST_PIECES]
    rings = [shapely.get_coordinates(line) for line in lines[shapely.is_closed(lines)]]
    joined, gaps = _joined([shapely.get_coordinates(line) for line in loose])
    if not (is_building and gaps > _WIDEST_GAP * shapely.length(loose).sum()):
        rings += joined
    found = shapely.Polygon()
    for ring in (ring for ring in rings if len(np.unique(ring, axis=0)) > 2):
        land = shapely.make_valid(shapely.Polygon(ring), method="structure", keep_collapsed=False)
        found = found.symmetric_difference(land)
    return None if found.is_empty else found, bool(loose)


def _joined(pieces: list[Array]) -> tuple[list[Array], float]:
    """Returns the rings that open pieces make when led to the nearest end, and the m added."""
    rings, added = [], 0.0
    while pieces:
        ring = pieces.pop(0)
        while True:
            ends = np.array([ring[0], *(end for piece in pieces for end in piece[[0, -1]])])
            gaps = np.linalg.norm(ends - ring[-1], axis=1)
            nearest = int(gaps.argmin())
            added += float(gaps[nearest])
            if not nearest:
                break
            piece = pieces.pop((nearest - 1) // 2)
            ring = np.concatenate([ring, piece if nearest % 2 else piece[::-1]])
        rings.append(ring)
    return rings, added
