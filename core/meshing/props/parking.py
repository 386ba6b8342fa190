"""Parks vehicles along the kerbs."""

import numpy as np

from ...geometry.random_kernels import uniform_by_id
from ...model.looks.cross_sections import Lane
from ...model.tiles import Scatter
from ...records import Array
from ..roads.carriageways import Carriageways
from ..salts import StreetPropSalt
from ..vehicles import fleet
from . import placing
from .roadside import Roadside

_CAR_LENGTH = 5.9  # m of kerb for each
_BRUSHED_IN = 0.3  # the share of places that a stroke which doubles the cars fills in any street


def _places(ways: Carriageways, chosen: Array, step: float, margin: float) -> tuple[Array, ...]:
    """Returns the road, strip, distance along and id of evenly spread places in a mask of strips.

    Vehicles are there in any year if they are the artist's own.
    """
    driven = ways.in_period("cars") | ways.looks.own_vehicles
    road, along, ids = ways.spaced(chosen.any(axis=1) & driven & ~ways.roads.turning, step, margin)
    row, strip = np.nonzero(chosen[road])
    return road[row], strip, along[row], ids[row] + 1000 * (strip + 1)


def at_kerbs(roadside: Roadside, density: float) -> Scatter:
    """Returns the cars in the parking lanes, which face as the traffic beside them runs."""
    ways, own = roadside.ways, roadside.ways.strips
    road, strip, along, ids = _places(ways, own.of(Lane.PARKING), _CAR_LENGTH, 5.5)
    full = 1.35 * density * np.interp(ways.activity[road], (3, 40, 200), (0, 0.2, 1))
    brushed = ways.looks.brushed.at("CARS", ways.at(road, along)[0]).clip(1)
    full = full * brushed + _BRUSHED_IN * (brushed - 1)
    along = along + 0.7 * (uniform_by_id(ids, StreetPropSalt.PARKED_SHIFT) - 0.5)
    chosen = uniform_by_id(ids, StreetPropSalt.PARKED_PRESENT) < full
    road, aside, along, ids = (each[chosen] for each in (road, own.middle[road, strip], along, ids))
    points, heading, clear = roadside.stand(road, along, aside, 2.5)
    facing = np.where(ways.one_way[road], ways.one_way[road], np.sign(aside) * ways.looks.hand)
    model = fleet.choose(
        ways.looks.year, fleet.PRIVATE, uniform_by_id(ids, StreetPropSalt.VEHICLE_MODEL)
    )
    return placing.scatter(points, heading * facing[:, None], model, ids).only(clear)
