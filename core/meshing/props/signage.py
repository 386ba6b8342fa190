"""Places the signals and signs that each junction and each road calls for."""

from dataclasses import replace

import numpy as np

from ...geometry.random_kernels import uniform_by_id
from ...model.looks.cross_sections import Lane
from ...model.motion import SIGNAL_MODELS
from ...model.road_classes import IS_MAJOR, RoadClass
from ...model.tiles import Scatter
from ...records import Array, concatenate
from ...roads import strips
from ...roads.junctions import Control
from ..roads import markings
from ..salts import StreetPropSalt
from . import placing
from .road_signs import Sign
from .roadside import Roadside

_IN_TOWN = 8.0  # people and jobs per hectare, from which side streets have signs
_LIMIT_AFTER = 16.0  # m from a junction
_PARKING_EVERY = 38.0  # m
_SLOW = 40 / 3.6  # m/s, below which a road has the lower limit


def phases(junctions: Array, control: Array) -> Array:
    """Returns the share of its cycle that each arm's signal has run at time 0, from its green.

    `junctions` holds the id of each arm's junction. An arm without a signal gets -1.
    """
    second = np.float32(0.5) * (control == Control.SECOND_PHASE)
    phase = (uniform_by_id(junctions, StreetPropSalt.SIGNAL_PHASE) + second) % 1
    return np.where(control >= Control.FIRST_PHASE, phase, np.float32(-1))


def plan(roadside: Roadside, density: float) -> Scatter:
    """Returns all signals and signs. `density` thins those of speed and parking, and 0 all.

    A signal has its green model, and its phase as its draw. The scene's nodes change its lights.
    """
    ways, own, hand = roadside.ways, roadside.ways.strips, roadside.ways.looks.hand
    signed = ways.in_period("markings") & ways.local & ~ways.roads.ring & (density > 0)
    signed &= IS_MAJOR[ways.roads.road_class] | (ways.activity > _IN_TOWN)
    signed &= (ways.end - ways.start > 6) & (ways.roads.road_class != RoadClass.PEDESTRIAN)
    road, end = np.nonzero(ways.meets & signed[:, None])
    towards, control = 2 * end - 1, ways.control[road, end]  # of the traffic that arrives
    arrives = np.stack([own.count(flow, *strips.MOTOR) for flow in (-1, 1)], 1)[road, end] > 0
    mouth = np.where(end, ways.end[road], ways.start[road])
    stop = mouth - towards * (0.8 + markings.CROSSING * markings.has_crossings(ways)[road, end])
    ids, one_way = ways.roads.id[road] + end, ways.one_way[road]

    def signs(chosen: Array, along: Array, flow: Array, side: Array, model: Array | int) -> Scatter:
        """Returns signs on a `side` of some arms, which face the traffic that has a `flow`."""
        points, turn, clear = roadside.at_the_kerb(road[chosen], along[chosen], side[chosen])
        turn = turn + np.pi * (side != flow)[chosen]
        models = np.broadcast_to(model, len(road))[chosen]
        found = placing.scatter(points, turn, models, ids[chosen])
        is_signal = models < SIGNAL_MODELS
        return replace(found, draw=np.where(is_signal, phase[chosen], found.draw)).only(clear)

    minor = np.array([Sign[look.minor_sign] for look in ways.looks.every])[ways.look[road]]
    signal = Sign.GREEN_SIGNAL if hand > 0 else Sign.LEFT_GREEN_SIGNAL
    phase = phases(ways.roads.junctions[road, end], control)
    limit = np.where(ways.speed[road] < _SLOW, Sign.LIMIT_30, Sign.LIMIT_50)
    limited = uniform_by_id(ids, StreetPropSalt.SPEED_LIMIT) < 0.45 * density
    limited &= (one_way != towards) & ((ways.end - ways.start)[road] > 3 * _LIMIT_AFTER)
    near = hand * towards  # the side on which the arriving traffic drives
    return concatenate(
        [
            signs(arrives & (control >= Control.FIRST_PHASE), stop, towards, near, signal),
            signs(arrives & (control == Control.GIVE_WAY), stop, towards, near, minor),
            signs(one_way == towards, stop, -towards, -near, Sign.NO_ENTRY),
            signs(one_way == -towards, stop, -towards, -near, Sign.ONE_WAY),
            signs(limited, mouth - towards * _LIMIT_AFTER, -towards, -near, limit),
            _parking(roadside, signed & (ways.activity > 100), density),
        ]
    )


def _parking(roadside: Roadside, signed: Array, density: float) -> Scatter:
    ways, bays = roadside.ways, roadside.ways.strips.of(Lane.PARKING)
    road, along, ids = ways.spaced(signed & bays.any(axis=1), _PARKING_EVERY, 8.0)
    row, strip = np.nonzero(bays[road])
    road, ids = road[row], ids[row] + 1000 * (strip + 1)
    side = np.where(ways.strips.middle[road, strip] > 0, 1, -1)
    points, turn, clear = roadside.at_the_kerb(road, along[row], side)
    found = placing.scatter(points, turn + np.pi * (ways.looks.hand < 0), Sign.PARKING, ids)
    return found.only(clear & (uniform_by_id(ids, StreetPropSalt.PARKING_SIGN) < density))
