"""Runs trains along the railways, and stops them at the stations."""

import numpy as np

from ...geometry.ragged import offsets, owners, ranks
from ...geometry.random_kernels import uniform_by_id
from ...model.appearance import Appearance
from ...model.city import Roads
from ...model.motion import TRAINS
from ...model.railway_standards import BUILT_AT
from ...records import Array
from ..railways import tracks
from ..salts import LifeSalt
from ..vehicles.fleet import Role
from . import driving, fleets, routes
from .lane_network import LaneNetwork
from .movers import Movers
from .traffic import placed

_EVERY = 1500.0  # m of each track for one train
_UNITS = (3, 6)  # the fewest and the most in a train
_MULTIPLE_UNITS = 1965  # the year from which a train has a cab at each end
_COUPLING = 0.5  # m
_LEEWAY = 40.0  # further m by which a train is moved, to arrive at a station
_AT_A_STATION = 90.0  # m from its front, within which a track passes its platforms
_PAST_THE_MIDDLE = 45.0  # m along a platform, at which the front of a train stops
_APPROACH = 330.0  # m before that, from which a train sets out to arrive early in the shot


def simulate(lines: Roads, stations: Array, hand: int, finish: Appearance, keys: int) -> Movers:
    """Returns each unit of each train. `stations` holds the (n, 2) middles of the stations."""
    fleet = fleets.of(TRAINS, finish)
    if not (len(fleet.role) and finish.dressing.traffic_density):
        return Movers.none(keys)
    drawn, turning_round = tracks.of(lines, hand)
    network = LaneNetwork.of(drawn)
    own, is_lane = network.lines, network.is_lane
    own["hold"] = own["room"] = own["length"] * is_lane
    own["junction"] = np.where(is_lane, 0, lines.nodes.ravel().take(own["entry"], mode="clip"))
    _add_halts(network, drawn.sizes, stations)

    lane, front, ids = _starters(network)
    count = _UNITS[0] + uniform_by_id(ids, LifeSalt.SIZE) * (_UNITS[1] - _UNITS[0] + 1)
    count = np.minimum(count, front / (fleet.size[:, 0].max() + _COUPLING)).astype(np.int64)
    lane, front, ids, count = (each[count > 1] for each in (lane, front, ids, count))
    if not len(lane):
        return Movers.none(keys)
    train, nth = owners(count), ranks(count)
    has_two_cabs = finish.dressing.year >= _MULTIPLE_UNITS
    is_last_cab = has_two_cabs & (nth == count[train] - 1)
    wishes: dict[Role, Array | float] = {
        Role.LOCOMOTIVE: 1e6 * ((nth == 0) | is_last_cab),
        Role.CARRIAGE: 1.0,
    }
    draws = uniform_by_id(ids[train], LifeSalt.MODEL)
    model = fleet.choose(wishes, np.ones((len(train), len(fleet.role)), bool), draws)
    units = fleet.only(model)
    coupled = np.cumsum(units.size[:, 0] + _COUPLING) - units.size[:, 0] - _COUPLING
    behind = coupled - coupled[offsets(count)[train]]

    drivers = np.zeros(len(lane), driving.DRIVER)
    drivers["length"] = np.bincount(train, units.size[:, 0] + _COUPLING)
    drivers["front"], drivers["top_speed"] = front, units.top_speed[nth == 0]
    drivers["width"], drivers["pickup"], drivers["braking"] = 3.0, 0.8, 0.8
    drivers["keenness"], drivers["calls"] = 0.9, True
    chosen = routes.wander(network, 1.0 * (~is_lane & ~turning_round), lane, ids, keys + 99)
    fronts, speeds = driving.drive(network, chosen, drivers, keys)
    each = routes.in_order([chosen], train)
    shift = each.begins(network)[offsets(each.sizes)[:-1]]
    shift -= chosen.begins(network)[offsets(chosen.sizes)[train]] + behind
    positions, ahead = placed(network, each, fronts[train] + shift[:, None], units.size[:, 0])
    built = np.full(len(train), BUILT_AT)
    return Movers(
        positions,
        ahead,
        speeds[train],
        ids[train] + nth,
        model,
        units.size[:, :2],
        built,
        is_last_cab,
    )


def _add_halts(network: LaneNetwork, sizes: Array, stations: Array) -> None:
    """Gives each track that passes a station a place at which trains stop."""
    lines, own = network.lines, owners(sizes)
    for station in stations:
        away = np.linalg.norm(network.points[:, :2] - station, axis=1)
        away[~network.is_lane[own]] = np.inf
        near = np.flatnonzero(away < min(_AT_A_STATION, away.min() + 6))
        for lane in np.unique(own[near]):
            share = away[own == lane].argmin() / (sizes[lane] - 1)
            halt = share * lines["length"][lane] + _PAST_THE_MIDDLE
            lines["halt"][lane] = min(halt, lines["hold"][lane] - 1)


def _starters(network: LaneNetwork) -> tuple[Array, Array, Array]:
    """Returns the track, the metres along it and the id of each train, from the front backwards."""
    lines = network.lines
    counts = np.ceil(lines["room"] / _EVERY).astype(np.int64)
    lane = owners(counts)
    ids, stretch = network.id[lane] + ranks(counts), lines["room"][lane] / counts[lane]
    front = lines["room"][lane] - stretch * (ranks(counts) + 0.6)
    front -= 0.25 * stretch * uniform_by_id(ids, LifeSalt.SHIFT)
    approach = lines["halt"][lane] - _APPROACH * uniform_by_id(ids, LifeSalt.SHIFT)
    arrives = (lines["halt"][lane] > 0) & (np.abs(approach - front) < 0.4 * stretch + _LEEWAY)
    arrives |= (lines["halt"][lane] > 0) & (counts[lane] == 1)
    front = np.where(arrives, np.maximum(approach, np.minimum(lines["halt"][lane], 130)), front)
    present = arrives | (uniform_by_id(ids, LifeSalt.PRESENT) < 1.5 * stretch / _EVERY)
    return lane[present], front[present], ids[present]
