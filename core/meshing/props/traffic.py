"""Places vehicles in the lanes of the roads, parked and under way."""

import numpy as np

from ...geometry.random_kernels import uniform_by_id
from ...model.looks.cross_sections import Lane
from ...model.road_classes import BOUNDS_DISTRICTS, TRAFFIC
from ...model.tiles import Scatter
from ...records import Array
from ...roads import strips
from ...roads.junctions import Control
from ..roads import markings
from ..roads.carriageways import Carriageways
from ..salts import RoadSalt, StreetPropSalt
from ..vehicles import fleet
from . import placing
from .roadside import Roadside

_CAR_LENGTH = 5.9  # m of kerb for each
_HEADWAY = 13.0  # m, in the densest traffic
_QUEUE = 30.0  # m before a red light, within which the lanes are fuller
_HEAVY = 0.14  # the share of buses and lorries in a main road's outer lane


def _places(ways: Carriageways, chosen: Array, step: float, margin: float) -> tuple[Array, ...]:
    """Returns the road, strip, distance along and id of evenly spread places in a mask of strips.

    Vehicles are there in any year if they are the artist's own.
    """
    driven = ways.in_period("cars") | ways.looks.own_vehicles
    road, along, ids = ways.spaced(chosen.any(axis=1) & driven & ~ways.roads.turning, step, margin)
    row, strip = np.nonzero(chosen[road])
    return road[row], strip, along[row], ids[row] + 1000 * (strip + 1)


def parked(roadside: Roadside, density: float) -> Scatter:
    """Returns the cars in the parking lanes, which face as the traffic beside them runs."""
    ways, own = roadside.ways, roadside.ways.strips
    road, strip, along, ids = _places(ways, own.of(Lane.PARKING), _CAR_LENGTH, 5.5)
    full = 1.35 * density * np.interp(ways.activity[road], (3, 40, 200), (0, 0.2, 1))
    along = along + 0.7 * (uniform_by_id(ids, StreetPropSalt.PARKED_SHIFT) - 0.5)
    chosen = uniform_by_id(ids, StreetPropSalt.PARKED_PRESENT) < full
    road, aside, along, ids = (each[chosen] for each in (road, own.middle[road, strip], along, ids))
    points, heading, clear = roadside.stand(road, along, aside, 2.5)
    facing = np.where(ways.one_way[road], ways.one_way[road], np.sign(aside) * ways.looks.hand)
    model = fleet.choose(
        ways.looks.year, fleet.PRIVATE, uniform_by_id(ids, StreetPropSalt.VEHICLE_MODEL)
    )
    return placing.scatter(points, heading * facing[:, None], model, ids).only(clear)


def moving(roadside: Roadside, density: float) -> Scatter:
    """Returns the vehicles in the lanes. Where two directions share a lane, one has it for now."""
    ways, own, roads = roadside.ways, roadside.ways.strips, roadside.ways.roads
    waiting = np.where(uniform_by_id(roads.id, RoadSalt.ONE_WAY_SIDE) < 0.5, 1, -1) * own.shared
    used = own.of(*strips.MOTOR) & (own.flow != waiting[:, None])
    road, strip, along, ids = _places(ways, used, _HEADWAY, 1.0)
    flow, bus = own.flow[road, strip].astype(np.int64), own.kind[road, strip] == Lane.BUS
    busy = np.where(ways.local, np.interp(ways.activity, (0, 50, 500), (0.12, 0.35, 1.1)), 1)
    full = density * (TRAFFIC[roads.road_class] * busy)[road] * np.where(bus, 0.15, 1)
    to_go = np.where(flow > 0, ways.end[road] - along, along - ways.start[road])
    red = ways.control[road, (flow + 1) // 2] == Control.SECOND_PHASE
    full *= np.where(red & (to_go < _QUEUE), 2.5, 1) * ~(red & (to_go < markings.CROSSING + 5))
    chosen = uniform_by_id(ids, StreetPropSalt.TRAFFIC_PRESENT) < full
    road, strip, along, ids, flow, bus = (x[chosen] for x in (road, strip, along, ids, flow, bus))

    left, right = own.span(own.of(*strips.MOTOR))
    aside = np.where(own.shared[road], (left + right)[road] / 2, own.middle[road, strip])
    outer = np.minimum(aside - left[road], right[road] - aside) < own.width[road, strip]
    heavy = BOUNDS_DISTRICTS[roads.road_class[road]] & outer & ~roads.ring[road]
    heavy = bus | heavy & (uniform_by_id(ids, StreetPropSalt.TRAFFIC_IS_HEAVY) < _HEAVY)
    along = along + 4 * ~heavy * (uniform_by_id(ids, StreetPropSalt.TRAFFIC_SHIFT) - 0.5)
    points, heading, clear = roadside.stand(road, along, aside, 1.0)
    draw = uniform_by_id(ids, StreetPropSalt.VEHICLE_MODEL)
    buses, lorries, cars = (
        fleet.choose(ways.looks.year, roles, draw)
        for roles in ([fleet.Role.BUS], [fleet.Role.LORRY], fleet.PRIVATE)
    )
    model = np.select([bus | heavy & (draw < 0.35), heavy], [buses, lorries], cars).clip(0)
    return placing.scatter(points, heading * flow[:, None], model, ids).only(clear)
