"""Makes one road with a median of two one-way lines that a map draws side by side."""

import numpy as np
import shapely

from ...model.road_classes import RoadClass
from ...records import Array
from ..requests import StreetKind

_STEP = 8.0  # m between the places at which a line looks for its partner
_OPPOSED = -0.9  # the cosine between the two, at the most
_SHORTEST = 5  # such places in a row, from which two lines are a pair
_SHARED = 0.05  # m within which two lines have the same node
# For each class that can be a pair: the m between its lines at the most, the m that each
# carriageway adds to that, and the cross-section of the whole.
_PAIRS = {
    RoadClass.HIGHWAY: (34.0, 11.0, "motorway"),
    RoadClass.ARTERIAL: (24.0, 7.0, "dual carriageway"),
    RoadClass.DISTRIBUTOR: (18.0, 6.5, "dual carriageway"),
}
Street = tuple[Array, StreetKind]  # (n, 2) points in metres


def merged(streets: list[Street]) -> list[Street]:
    """Returns the streets with each pair as one road down its middle, which others meet."""
    for road_class, (gap, extra, section) in _PAIRS.items():
        chosen = [
            kind.one_way and not kind.ring and kind.road_class == road_class for _, kind in streets
        ]
        own = [street for street, is_own in zip(streets, chosen, strict=True) if is_own]
        if len(own) < 2:
            continue
        whole = shapely.MultiLineString([points for points, _ in own])
        lines = shapely.get_parts(shapely.line_merge(whole, directed=True))
        middles, paired, single = _pairs(lines, gap)
        if not middles:
            continue
        rest = [street for street, is_own in zip(streets, chosen, strict=True) if not is_own]
        rest += [(points, StreetKind(road_class, one_way=True)) for points in single]
        streets = _reattached(rest, paired, [points for points, _ in middles]) + [
            (points, StreetKind(road_class, width=round(apart + extra), section=section))
            for points, apart in middles
        ]
    return streets


def _pairs(lines: Array, gap: float) -> tuple[list[tuple[Array, float]], list[Array], list[Array]]:
    """Returns the middle of each pair with its m apart, the stretches in pairs, and all others."""
    places = [shapely.get_coordinates(line) for line in shapely.segmentize(lines, _STEP)]
    steps = np.concatenate([np.stack([each[:-1], each[1:]], axis=1) for each in places])
    heading = (steps[:, 1] - steps[:, 0]) @ (1, 1j)
    heading /= np.abs(heading).clip(1e-9)
    pieces = shapely.linestrings(steps)
    one, other = shapely.STRtree(pieces).query(shapely.centroid(pieces), "dwithin", gap)
    offset = (steps[other].mean(axis=1) - steps[one].mean(axis=1)) @ (1, 1j) * heading[one].conj()
    beside = ((heading[one] * heading[other].conj()).real < _OPPOSED) & (abs(offset.real) < _STEP)
    order = np.argsort(-np.abs(offset[beside]))  # so that the nearest is written last
    partner = np.full(len(steps), -1)
    partner[one[beside][order]] = other[beside][order]

    middles, paired, single, first = [], list[Array](), list[Array](), 0
    for points in places:
        own = partner[first : first + len(points) - 1]
        # Of each pair, the line that comes first makes the middle. One line can turn and be both.
        role = (own >= 0) * np.sign(own - first - np.arange(len(own)))
        cuts = np.flatnonzero(np.diff(role, prepend=2, append=2))
        is_paired = ((np.diff(cuts) >= _SHORTEST) & (own[cuts[:-1]] >= 0)).any()
        for start, end in zip(cuts, cuts[1:], strict=False):
            stretch = points[start : end + 1]
            if own[start] < 0 or end - start < _SHORTEST:
                # One line of a pair often runs on a little past the other.
                overruns = is_paired and end - start < _SHORTEST and not 0 < start < end < len(own)
                (paired if overruns else single).append(stretch)
                continue
            paired.append(stretch)
            if role[start] > 0:
                across = shapely.multilinestrings(pieces[np.unique(own[start:end])])
                links = shapely.shortest_line(shapely.points(stretch), across)
                middle = shapely.linestrings(shapely.get_coordinates(shapely.centroid(links)))
                apart = float(np.median(shapely.length(links)))
                middles.append((shapely.get_coordinates(shapely.simplify(middle, 0.3)), apart))
        first += len(points) - 1
    return middles, paired, single


def _reattached(streets: list[Street], paired: list[Array], middles: list[Array]) -> list[Street]:
    """Returns the streets with their nodes on a pair moved to its middle, if any is left."""
    former, now = (shapely.MultiLineString(each) for each in (paired, middles))
    shapely.prepare(former)
    found = []
    for points, kind in streets:
        on = shapely.dwithin(former, shapely.points(points), _SHARED)
        points = points.copy()
        links = shapely.shortest_line(shapely.points(points[on]), now)
        points[on] = shapely.get_coordinates(links)[1::2]
        # Of the two nodes at which a street crossed the pair, one is enough.
        doubled = np.append(False, on[1:] & on[:-1])
        if (~doubled).sum() > 1:
            found.append((points[~doubled], kind))
    return found
