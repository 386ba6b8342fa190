"""Fills the lanes with cars, lorries, buses and trams, and drives them."""

from dataclasses import dataclass

import numpy as np

from ...geometry.ragged import offsets, owners, ranks
from ...geometry.random_kernels import uniform_by_id
from ...model.appearance import Appearance
from ...model.motion import TRAFFIC, TRAMS
from ...model.notes import Densities
from ...records import Array, concatenate
from ..roads.carriageways import Carriageways
from ..salts import LifeSalt
from ..vehicles.fleet import Role
from . import driving, fleets, lane_network, routes
from .lane_network import LaneNetwork
from .movers import USUAL, Movers, within_detail

_PITCH, _TRAM_PITCH = 13.0, 16.0  # m of a full lane for each vehicle
_TRAMS_EVERY = 420.0  # m of track, at the usual density of traffic
_CLEARANCE = 0.15  # m by which a lane is wider than any vehicle in it
_HEAVY = 2.1  # m of width from which a vehicle keeps to the main roads
_SHORT_WAY = 450.0  # m, which is about as far as a bus comes in a shot of the usual length
_AHEAD = 0.6  # radians, beyond which a movement is a turn
_AXLES = 0.31  # of its length from its middle; a vehicle keeps those two points on its line
_CROSSING = 3.6  # m at each end of a lane, in which a vehicle is in the way of walkers
# The years, and the share of today's traffic that each had.
_MOTORING = ((1800, 1900, 1930, 1970), (0.2, 0.35, 0.5, 1.0))


@dataclass(frozen=True)
class Traffic:
    """All that drives on the roads during a shot."""

    movers: Movers
    is_tram: Array
    busy: Array  # (arms, keys): whether a vehicle is on each arm's crossing within that second


def simulate(ways: Carriageways, finish: Appearance, keys: int) -> Traffic:
    """Returns the traffic of all roads, for so many keys."""
    network = lane_network.of_roads(ways, finish.dressing.prop_density)
    cars, trams = fleets.of(TRAFFIC, finish), fleets.of(TRAMS, finish)
    lane, back, ids, model = _starters(network, cars, trams, finish)
    busy = np.zeros((2 * len(ways.length), keys), bool)
    if not len(lane):
        return Traffic(Movers.none(keys), np.zeros(0, bool), busy)
    fleet = concatenate([cars, trams]).only(model)
    chosen = _routes(network, fleet, lane, ids, driving.WARM_UP + keys)
    rows = np.flatnonzero(~_turns_round_early(network, chosen, fleet))
    fleet, chosen, ids, model = (
        fleet.only(rows),
        routes.in_order([chosen], rows),
        ids[rows],
        model[rows],
    )
    drivers = _drivers(fleet, ids)
    drivers["front"] = network.lines["hold"][lane[rows]] - back[rows]
    fronts, speeds = driving.drive(network, chosen, drivers, keys)
    _mark_crossings(busy, network, chosen, fronts, drivers["length"])
    positions, ahead = placed(network, chosen, fronts, drivers["length"])
    is_tram, built = fleet.role == Role.TRAM, routes.latest(chosen, network.lines["built"])
    model = model - len(cars.role) * is_tram
    movers = Movers(positions, ahead, speeds, ids, model, fleet.size[:, :2], built)
    return Traffic(movers, is_tram, busy)


def placed(
    network: LaneNetwork, chosen: routes.Routes, fronts: Array, lengths: Array
) -> tuple[Array, Array]:
    """Returns the middles and the directions of vehicles, from where their fronts are."""
    ahead, behind = (
        chosen.at(network, fronts - (0.5 + side * _AXLES) * lengths[:, None]) for side in (-1, 1)
    )
    return (ahead + behind) / 2, ahead - behind


def _starters(
    network: LaneNetwork, cars: fleets.Fleet, trams: fleets.Fleet, finish: Appearance
) -> tuple[Array, Array, Array, Array]:
    """Returns each vehicle's lane, its metres back from the stop line, its id and its model.

    The trams are numbered after the other models.
    """
    lines, density = network.lines, finish.dressing.traffic_density
    pitch = np.where(lines["rails"], _TRAM_PITCH, _PITCH)
    counts = np.ceil(lines["room"] / pitch).astype(np.int64)
    lane, nth = owners(counts), ranks(counts)
    own, ids = lines[lane], network.id[lane] + nth
    motoring = 1 if finish.own_vehicles else np.interp(finish.dressing.year, *_MOTORING)
    draw = uniform_by_id(ids, LifeSalt.PRESENT)
    is_tram = own["rails"] & (
        1 - draw < _TRAM_PITCH / _TRAMS_EVERY * density / USUAL.traffic_density
    )
    places = network.at(lane, own["hold"] - nth * pitch[lane])
    fullness = own["fullness"] * Densities(finish.strokes).at("CARS", places)
    present = is_tram | own["motor"] & (draw < density * motoring * fullness)
    present &= within_detail(finish, places)
    lane, nth, own, ids, is_tram = (each[present] for each in (lane, nth, own, ids, is_tram))

    fleet, private = concatenate([cars, trams]), ~is_tram & ~own["buses"]
    length, width, _ = fleet.size.T
    space = np.minimum(own["room"] - nth * pitch[lane], pitch[lane] - driving.GAP)
    fits = (length <= space[:, None]) & (width + _CLEARANCE <= own["width"][:, None])
    wishes: dict[Role, Array | float] = {
        Role.CAR: 0.78 * private,
        Role.VAN: 0.1 * private,
        Role.TAXI: 0.12 * private * own["fullness"],
        Role.LORRY: 0.06 * private * own["major"],
        Role.BUS: 0.07 * ~is_tram * own["major"] * own["fullness"],
        Role.TRAM: is_tram,
    }
    fits |= is_tram[:, None] & (length <= space[:, None])
    model = fleet.choose(wishes, fits, uniform_by_id(ids, LifeSalt.MODEL))
    spare = space - np.append(length, 0)[model]
    back = nth * pitch[lane] + spare * uniform_by_id(ids, LifeSalt.SHIFT)
    found = model >= 0
    return lane[found], back[found], ids[found], model[found]


def _drivers(fleet: fleets.Fleet, ids: Array) -> Array:
    """Returns a driver for each row of a fleet. No two are quite as keen."""
    drivers: Array = np.zeros(len(ids), driving.DRIVER)
    drivers["length"], drivers["width"], _ = fleet.size.T
    heavy = drivers["width"] > _HEAVY
    drivers["top_speed"], drivers["braking"] = fleet.top_speed, np.where(heavy, 2.2, 2.9)
    drivers["pickup"] = np.where(heavy, 1.1, 1.6 + 0.8 * uniform_by_id(ids, LifeSalt.PICKUP))
    drivers["keenness"] = 0.84 + 0.18 * uniform_by_id(ids, LifeSalt.KEENNESS)
    drivers["calls"] = np.isin(fleet.role, (Role.BUS, Role.TRAM))
    return drivers


def _routes(
    network: LaneNetwork, fleet: fleets.Fleet, lane: Array, ids: Array, seconds: float
) -> routes.Routes:
    """Returns routes that keep each lane about as full as it began.

    Nobody turns into a dead end but that of a major road, where they turn round.
    """
    lines, width = network.lines, fleet.size[:, 1]
    into, is_turn = lines[lines["exit"]], np.abs(lines["turn"]) > _AHEAD
    driven, flow = ~network.is_lane & lines["motor"], lines["fullness"] * lines["speed"] + 1e-6
    usual = driven * flow[lines["exit"]] * np.where(is_turn, 0.4, 1)
    usual *= np.where(lines["turns_round"], 0.01 * into["major"], 1)
    is_tram, is_heavy = fleet.role == Role.TRAM, width > _HEAVY

    def without_traps(weights: Array, rows: Array) -> Array:
        wide_enough = into["width"] >= width[rows].max(initial=0) + _CLEARANCE
        return routes.onward(network, weights * wide_enough)

    light = routes.balanced(network, without_traps(usual * ~into["buses"], ~is_heavy), flow)
    heavy = without_traps(usual, is_heavy & ~is_tram) * np.where(into["major"], 1, 0.01)
    last_resort = 1e-9 * (driven + 1e3 * usual)  # for one that starts in a trap
    weights = (
        light + last_resort,
        heavy * np.where(is_turn, 0.15, 1) + last_resort,
        1.0 * (~network.is_lane & lines["rails"]) * np.where(lines["turns_round"], 1e-3, 1),
    )
    group = np.where(is_tram, 2, is_heavy)
    parts = [
        routes.wander(network, own, lane[group == number], ids[group == number], seconds)
        for number, own in enumerate(weights)
    ]
    return routes.in_order(parts, np.argsort(np.argsort(group, kind="stable")))


def _turns_round_early(network: LaneNetwork, chosen: routes.Routes, fleet: fleets.Fleet) -> Array:
    """Returns which long vehicles would turn round within a short way, where they have no room.

    The one that comes furthest is spared, so that a short line has a tram.
    """
    begins, own = chosen.begins(network), owners(chosen.sizes)
    turns, reached = network.lines["turns_round"][chosen.line], np.full(len(chosen.sizes), np.inf)
    np.minimum.at(reached, own[turns], (begins - begins[offsets(chosen.sizes)[own]])[turns])
    furthest = reached[fleet.role == Role.TRAM].max(initial=0)
    is_spared = (fleet.role == Role.TRAM) & (reached == furthest)
    return np.asarray((fleet.size[:, 1] > _HEAVY) & (reached < _SHORT_WAY) & ~is_spared)


def _mark_crossings(
    busy: Array, network: LaneNetwork, chosen: routes.Routes, fronts: Array, lengths: Array
) -> None:
    """Marks the seconds in which any vehicle is at either end of a lane."""
    legs = np.flatnonzero(network.is_lane[chosen.line])
    lanes, driver = network.lines[chosen.line[legs]], owners(chosen.sizes)[legs]
    begins, keys = chosen.begins(network)[legs], busy.shape[1]
    first_key = offsets(np.full(len(lengths), keys))[driver]
    for arm, start in (
        (lanes["arm"] ^ 1, begins - 1),
        (lanes["arm"], begins + lanes["length"] - _CROSSING),
    ):
        enters, leaves = (
            (np.searchsorted(fronts.ravel(), place) - first_key).clip(0, keys)
            for place in (start, start + _CROSSING + 1 + lengths[driver])
        )
        counts = np.minimum(leaves, keys - 1) - (enters - 1).clip(0) + 1
        counts *= (leaves > 0) & (enters < keys)
        busy[np.repeat(arm, counts), np.repeat((enters - 1).clip(0), counts) + ranks(counts)] = True
