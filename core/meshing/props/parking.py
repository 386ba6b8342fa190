"""Parks vehicles along the kerbs, on drives and in car parks."""

import numpy as np

from ...geometry.ragged import owners, ranks
from ...geometry.random_kernels import uniform_by_id
from ...model import ground_patterns
from ...model.city import NEVER
from ...model.looks.cross_sections import Lane
from ...model.tiles import Scatter, Surface
from ...records import Array
from ..faces import at_height
from ..roads.carriageways import Carriageways
from ..salts import PlotSalt, StreetPropSalt
from ..terrain import patch
from ..terrain.cover import NOWHERE, Plots
from ..terrain.tile_surface import Scenery, TileSurface
from ..vehicles import fleet
from . import placing
from .roadside import Roadside

_CAR_LENGTH = 5.9  # m of kerb for each
_BRUSHED_IN = 0.3  # the share of places that a stroke which doubles the cars fills in any street
_LIVED_IN = 8.0  # people and jobs per hectare, from which cars stand in a turning circle
_OFF_THE_RIM = 1.4  # m from its kerb to the middle of one
_STALLS = 30  # to either side of the middle of a car park's frontage
_WHEELS = ((-0.9, -2.1), (0.9, 2.1))  # m across a car and along it, at two opposite corners
_OFF_THE_STREET, _OFF_THE_HOUSE = 2.4, 2.9  # m from those to the middle of a car on a drive
_TAKEN = (1.45, 1.0, 0.5)  # of the places on a drive: by the house, beside that, and behind it
_OFF_WALLS = 1.25  # m from the middle line of a car
_QUEUE = 5.3  # m from one car on a drive to the one behind it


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
    full = 1.35 * density * np.interp(ways.activity[road], (3, 12, 50, 130), (0, 0.5, 0.55, 1.1))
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


def in_turning_circles(roadside: Roadside, density: float) -> Scatter:
    """Returns the cars at the two sides of turning circles, clear of the traffic."""
    ways = roadside.ways
    road = np.flatnonzero(ways.roads.turning & ways.in_period("cars") & (ways.activity > _LIVED_IN))
    road, side = np.repeat(road, 2), np.tile((-1, 1), len(road))
    ids, aside = ways.roads.id[road] + side, side * (ways.half_width[road] - _OFF_THE_RIM)
    points, heading, clear = roadside.stand(road, ways.length[road] / 2, aside, 1.0)
    model = fleet.choose(
        ways.looks.year, [fleet.Role.CAR], uniform_by_id(ids, StreetPropSalt.VEHICLE_MODEL)
    )
    clear &= uniform_by_id(ids, StreetPropSalt.PARKED_PRESENT) < 1.4 * density
    return placing.scatter(points, heading * (side * ways.looks.hand)[:, None], model, ids).only(
        clear
    )


def _on_drives(every: Plots, rows: Array) -> tuple[Array, ...]:
    """Returns the plot, number, u, v and chance of each place on the drives of some plots."""
    rows = rows[every.drive[rows] < NOWHERE]
    plot, nth = np.repeat(rows, len(_TAKEN)), np.tile(np.arange(len(_TAKEN)), len(rows))
    on = every.only(plot)
    slack = (on.setback - _OFF_THE_HOUSE - _OFF_THE_STREET - _QUEUE * (nth == 2)).clip(max=1.2)
    away = on.setback - _OFF_THE_HOUSE - _QUEUE * (nth == 2)
    away -= slack * np.where(
        slack < 0, 1, uniform_by_id(on.id + nth, PlotSalt.CAR_PLACE) * (nth > 0)
    )
    chance = np.take(_TAKEN, nth) * np.choose(nth, (True, on.lot.wider != 0, slack > 0))
    return plot, nth, on.drive + on.lot.wider * (nth == 1), away, chance


def _in_car_parks(every: Plots, rows: Array) -> tuple[Array, ...]:
    """Returns the plot, number, u, v and chance of each stall in the car parks among some plots."""
    parks, (width, length) = rows[every.surface[rows] == Surface.CAR_PARK], ground_patterns.STALL
    counts = np.ceil(every.setback[parks] / ground_patterns.PARKING_ROW).astype(np.int64)
    plot, nth = parks[owners(counts * 4 * _STALLS)], ranks(counts * 4 * _STALLS)
    row, stall = np.divmod(nth, 2 * _STALLS)
    away = (row + 1) // 2 * ground_patterns.PARKING_ROW + np.where(row % 2, -1, 1) * length / 2
    fits = away + length / 2 < every.setback[plot] - ground_patterns.FORECOURT
    return plot, nth, (stall - _STALLS + 0.5) * width, away, 0.9 * fits


def on_plots(
    scenery: Scenery,
    surface: TileSurface,
    corner: Array,
    walls: placing.WallDistances,
    density: float,
) -> Scatter:
    """Returns the cars on the drives and in the car parks of the tile with a given corner."""
    every, near = scenery.cover.plots, np.unique(surface.plot[surface.plot >= 0])
    gardens = near[every.surface[near] != Surface.CAR_PARK]
    plot, nth, along, away, chance = map(
        np.concatenate, zip(_on_drives(every, gardens), _in_car_parks(every, near), strict=True)
    )
    ids = every.id[plot] + nth
    brushed = scenery.looks.brushed.at("CARS", every.only(plot).world(along, away)).clip(1)
    chosen = uniform_by_id(ids, PlotSalt.CAR_PRESENT) < density * chance * brushed
    plot, ids, along, away = (each[chosen] for each in (plot, ids, along, away))
    on = every.only(plot)
    rear, nose = (
        on.world(
            along + on.lot.bend(away + step)[0] * (on.surface != Surface.CAR_PARK), away + step
        )
        for _, step in _WHEELS
    )
    middles, forward = (rear + nose) / 2, nose - rear
    forward /= np.linalg.norm(forward, axis=1, keepdims=True)
    wheels = [middles + x * forward[:, ::-1] * (1, -1) + y * forward for x, y in _WHEELS]
    (first, low), (last, high) = map(surface.locate, wheels)
    rise = (high - low) / (2 * _WHEELS[1][1])
    clear = (np.abs(rise) < 0.2) & patch.holds(corner, middles)
    clear &= (surface.plot[first] == plot) & (surface.plot[last] == plot)
    for step in (-1.3, 0, 1.3):
        clear[clear] = walls.room((middles + step * forward)[clear]) > _OFF_WALLS
    facing = np.where(uniform_by_id(ids, PlotSalt.CAR_FACING) < 0.75, 1, -1)[:, None]
    model = fleet.choose(scenery.looks.year, fleet.PRIVATE, uniform_by_id(ids, PlotSalt.CAR_MODEL))
    positions, heading = at_height(middles, (low + high) / 2), at_height(forward, rise) * facing
    found = placing.scatter(positions[clear], heading[clear], model[clear], ids[clear])
    return found.dated(on.built[clear], NEVER)
