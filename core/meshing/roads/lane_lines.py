"""Draws the line of every lane, along its road and through the junctions."""

from typing import NamedTuple

import numpy as np

from ...geometry.ragged import offsets, owners, ranks
from ...geometry.spatial_hash import hashes
from ...model.lanes import KINDS, LaneLines
from ...model.road_classes import RoadClass
from ...records import Array
from ...roads import junctions, strips
from ...roads.grading import KERB
from ...roads.junctions import Movements
from .carriageways import Carriageways, Tracks

DRIVING, TRAM, WALKING = map(KINDS.index, ("driving", "tram", "walking"))
WALKED = 0.6  # the share of a pavement from its kerb to the line that people walk
CURVE_POINTS = 9  # of a movement

_STEP = 5.0  # m between the points of a lane
_CURVE = np.linspace(0, 1, CURVE_POINTS)[:, None]  # where a movement has its points
_WALKING_SPEED = 1.4  # m/s
_CORNERING = 2.5  # m/s² sideways, which limits the speed of a turn
_SLOWEST = 3.0  # m/s


class Lines(NamedTuple):
    """Lanes along roads, or through junctions."""

    points: Array
    sizes: Array
    id: Array
    speed: Array
    road: Array


def of_kind(ways: Carriageways, kind: int) -> LaneLines:
    """Returns the lanes of one kind on the roads, followed by the movements that join them."""
    if kind == WALKING:
        tracks = footways(ways)
        moves = _round_corners(ways, tracks)
    else:
        tracks = ways.tracks(ways.strips.rails if kind == TRAM else ways.strips.of(*strips.MOTOR))
        moves = ways.movements(tracks)
    return joined(_along(ways, tracks, kind), *tracks.joined_by(moves), moves.turn, kind)


def joined(along: Lines, start: Array, end: Array, turn: Array, kind: int) -> LaneLines:
    """Returns lanes, followed by a curve from each in `start` to its own in `end`.

    `turn` holds the radians by which each of those curves turns.
    """
    through = _through(along, start, end, turn)
    own = len(along.id) + np.arange(len(start))
    points, sizes, ids, speed, road = map(np.concatenate, zip(along, through, strict=True))
    links = np.concatenate([np.stack([start, own], axis=1), np.stack([own, end], axis=1)])
    return LaneLines(points, sizes, ids, np.full(len(ids), kind), speed, road, links)


def footways(ways: Carriageways) -> Tracks:
    """Returns a track along each pavement. People keep the kerb to their left, round each block."""
    road = np.repeat(np.flatnonzero(ways.local), 2)
    flow = np.tile((1, -1), len(road) // 2)
    shared = ways.strips.is_walked
    aside = np.where(shared, WALKED * ways.half_width, ways.half_width + WALKED * ways.pavement)
    aside = aside[road]
    return Tracks.of(road, flow, flow * aside, len(ways.length), 1)


def _round_corners(ways: Carriageways, tracks: Tracks) -> Movements:
    """Returns the ways of walkers: into the next arm to the right, and across their own."""
    one, other = ways.arms.pairs()
    walked = tracks.arriving > 0
    one, other = (each[walked[one] & walked[other]] for each in (one, other))
    turn, back = ways.arms.turns(one, other), np.flatnonzero(walked)
    best = junctions.first_of_each(one, turn)
    one, other = np.append(one[best], back), np.append(other[best], back)
    return Movements(one, 0 * one, other, 0 * other, np.append(turn[best], 0 * back + np.pi))


def _along(ways: Carriageways, tracks: Tracks, kind: int) -> Lines:
    road, (first, last) = tracks.road, ways.lane_ends[tracks.road].T
    sizes = np.ceil((last - first) / _STEP).astype(np.int64).clip(1) + 1
    own = owners(sizes)
    share = ranks(sizes) / (sizes[own] - 1)
    share = np.where(tracks.flow[own] > 0, share, 1 - share)
    points = ways.at(road[own], first[own] + share * (last - first)[own], tracks.aside[own])[0]
    paved = (ways.roads.road_class[road] == RoadClass.PEDESTRIAN) | (kind == WALKING)
    points[:, 2] += np.where(paved, KERB, ways.rise(road, tracks.aside))[own]
    ids = hashes(ways.roads.id[road], tracks.flow, tracks.place, 0 * road + kind)
    speed = np.full(len(road), _WALKING_SPEED) if kind == WALKING else ways.speed[road]
    return Lines(points, sizes, as_ids(ids), speed, ways.roads.id[road])


def _through(along: Lines, start: Array, end: Array, turn: Array) -> Lines:
    """Returns a curve from the end of each of some lanes to the start of another."""
    bounds = offsets(along.sizes)
    a, before, d, after = (
        along.points[rows]
        for rows in (bounds[start + 1] - 1, bounds[start + 1] - 2, bounds[end], bounds[end] + 1)
    )
    chord, bend = np.linalg.norm(d - a, axis=1), np.abs(turn)
    # With handles of this length the curve is close to an arc. Walkers cut straight across.
    walked = along.speed[start] == _WALKING_SPEED
    handle = chord / (3 * np.cos(bend / 4) ** 2) * ~(walked & (bend > 3))
    b, c = (
        point
        + (point - inner) * (handle / np.linalg.norm(point - inner, axis=1).clip(1e-6))[:, None]
        for point, inner in ((a, before), (d, after))
    )
    t, rest = _CURVE[..., None], 1 - _CURVE[..., None]
    points = rest**3 * a + 3 * rest**2 * t * b + 3 * rest * t**2 * c + t**3 * d
    radius = chord / (2 * np.sin(bend / 2)).clip(1e-3)
    speed = np.minimum(along.speed[start], along.speed[end])
    speed = np.minimum(speed, np.sqrt(_CORNERING * radius).clip(_SLOWEST))
    ids = as_ids(hashes(along.id[start], along.id[end]))
    return Lines(
        points.transpose(1, 0, 2).reshape(-1, 3), np.full(len(a), len(t)), ids, speed, 0 * ids
    )


def as_ids(marks: Array) -> Array:
    """Returns hashes cut to 53 bits, which survive any JSON reader exactly."""
    return np.asarray((marks >> np.uint64(11)).astype(np.int64))
