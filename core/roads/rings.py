"""Closed roads whose inside is not built on: roundabouts, and the edges of pedestrian squares."""

import numpy as np
import shapely
from scipy.spatial import KDTree

from ..geometry import shapes
from ..model.city import Network
from ..model.road_classes import RoadClass
from ..records import Array
from . import network as net
from . import passes

WIDTH = 7.5  # m from kerb to kerb of a roundabout

_CLOSED = 0.2  # m between a line's end and its start
_SHORTEST = 25.0  # m round
_ANY_SHAPE, _ROUND = 60.0, 130.0  # m across, up to which any loop is a roundabout, and a round one
_ROUNDNESS = 0.85  # of the area of a circle that is as long; a square has 0.79
_LARGEST_SQUARE = 60_000.0  # m²


def drawn(segments: Array, road_class: Array) -> Array:
    """Returns 1 for each (2, 2) segment that runs anticlockwise in a ring, -1 if clockwise, or 0.

    The segments of each curve must follow one another.
    """
    found = np.zeros(len(segments), np.int8)
    starts, ends = segments[:, 0], segments[:, 1]
    broken = (starts[1:] != ends[:-1]).any(axis=1) | (np.diff(road_class) != 0)
    curve = np.append(0, np.cumsum(broken))
    pairs = KDTree(starts).sparse_distance_matrix(KDTree(ends), _CLOSED, output_type="ndarray")
    pairs = pairs[(pairs["j"] > pairs["i"] + 1) & (curve[pairs["i"]] == curve[pairs["j"]])]
    for first, last in zip(pairs["i"].tolist(), pairs["j"].tolist(), strict=True):
        loop = shapely.Polygon(starts[first : last + 1])
        if loop.length < _SHORTEST or not loop.is_valid:
            continue
        across = 2 * shapely.minimum_bounding_radius(loop)
        is_round = 4 * np.pi * loop.area > _ROUNDNESS * loop.length**2
        if road_class[first] == RoadClass.PEDESTRIAN:
            is_ring = loop.area < _LARGEST_SQUARE
        else:
            is_ring = across < (_ROUND if is_round else _ANY_SHAPE)
        if is_ring:
            found[first : last + 1] = 1 if loop.exterior.is_ccw else -1
    return found


def islands(roads: Network, *, only_squares: bool = False) -> shapely.Geometry:
    """Returns the land within a network's rings, up to their centre lines."""
    chosen = roads.traits["ring"] & (
        (roads.road_class == RoadClass.PEDESTRIAN) | (not only_squares)
    )
    if not chosen.any():
        return shapely.Polygon()
    lines = shapely.linestrings(net.segments(net.select(roads, chosen)))
    return shapely.union_all(shapely.get_parts(shapely.polygonize(lines)))


def clear_of(roads: Network, land: shapely.Geometry) -> Network:
    """Returns the roads without what was generated on some islands' `land`."""
    if land.is_empty:
        return roads
    spared = roads.drawn | roads.locked | roads.traits["ring"]
    return net.select(roads, spared | ~shapes.within(land, net.midpoints(roads)))


def without_broken(roads: Network) -> Network:
    """Returns the roads with whatever an edit has left of a ring made an ordinary, two-way road."""
    ring = roads.traits["ring"]
    if not ring.any():
        return roads
    rows = np.flatnonzero(ring)
    whole = passes.untrimmed(net.select(roads, rows), ~ring[rows], ring[rows])
    if whole.all():
        return roads
    found = net.flagged(roads)
    found.traits["ring"][rows[~whole]] = found.traits["heading"][rows[~whole]] = 0
    return found
