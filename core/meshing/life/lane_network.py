"""The lanes of the roads, or the tracks of the railways, with all that a driver must know of them.

A line is a lane along a road, or a movement from one lane to another through a junction.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...geometry.ragged import offsets, owners
from ...model.lanes import LaneLines
from ...model.looks.cross_sections import Lane
from ...model.road_classes import IS_MAJOR, TRAFFIC, WIDTH
from ...records import Array, concatenate
from ...roads import strips
from ...roads.junctions import AHEAD, Control, Movements
from ..props import signage, streetscape
from ..roads import lane_lines, markings
from ..roads.carriageways import Carriageways

LINE = np.dtype(
    [
        ("length", float),  # m
        ("speed", float),  # m/s
        ("width", float),  # m that a vehicle has
        ("hold", float),  # m along a lane, at which a vehicle waits for the junction
        ("room", float),  # m of a lane in which vehicles can stand and block nothing
        ("halt", float),  # m along a lane, at which buses, trams or trains call, or -1
        ("signal", float),  # the share of its cycle that a lane's signal has run at time 0, or -1
        ("fullness", float),  # how full of vehicles a lane is, from 0 to 1
        ("built", float),  # the age of the city at which it appeared
        ("turn", float),  # radians to the left, of a movement
        ("entry", np.int64),  # the lane from which a movement comes
        ("exit", np.int64),  # the lane into which it leads
        ("junction", np.int64),  # of a movement
        ("arm", np.int64),  # at which a lane ends; it starts at the other arm of its road
        ("point", np.int64),  # the row of its first point
        ("yields", np.bool_),  # whether a movement must give way
        ("turns_round", np.bool_),  # whether it leads back along the same road
        ("motor", np.bool_),  # whether it is for cars
        ("buses", np.bool_),  # whether it is kept for buses
        ("rails", np.bool_),
        ("major", np.bool_),
    ],
    align=True,
)
_SHORT_OF_CROSSING, _SHORT_OF_JUNCTION = markings.CROSSING + 2.2, 0.8  # m, of a waiting vehicle
_SQUEEZED = 6.0  # m/s, where a street is so narrow that its two directions barely pass
_OFF_HIGHWAYS = 6.0  # the least m/s at the end of a highway, or all its traffic would queue there
_HALT_AHEAD = 5.0  # m from the middle of a shelter to the front of the bus
# People and jobs per hectare, and the factor on how full a road is among them.
_BUSY = ((0, 50, 200, 500), (0.25, 0.7, 1.1, 1.3))
_RAMPS = 0.25  # how full they are


@dataclass(frozen=True)
class LaneNetwork:
    """Lines that lead into one another."""

    lines: Array  # of LINE
    points: Array  # (points, 3) in m
    id: Array

    @classmethod
    def of(cls, drawn: LaneLines) -> "LaneNetwork":
        """Returns a network with the shape and the links of some lines, and none of its rules."""
        lines, bounds = np.zeros(len(drawn.id), LINE), offsets(drawn.sizes)
        steps = np.hypot(*np.diff(drawn.points[:, :2], axis=0, append=drawn.points[-1:, :2]).T)
        steps[bounds[1:] - 1] = 0
        lines["length"] = np.bincount(owners(drawn.sizes), steps, len(lines)).clip(0.01)
        lines["speed"], lines["point"] = drawn.speed, bounds[:-1]
        lines["halt"] = lines["signal"] = lines["entry"] = lines["exit"] = -1
        start, end = drawn.links.T
        into = drawn.road[end] == 0
        lines["entry"][end[into]], lines["exit"][start[~into]] = start[into], end[~into]
        return cls(lines, drawn.points, drawn.id)

    @property
    def is_lane(self) -> Array:
        """Whether each line runs along a road, and not through a junction."""
        return np.asarray(self.lines["entry"] < 0)

    @cached_property
    def _reached(self) -> Array:
        """The metres to each point, along all lines end to end, with one metre between them."""
        steps = np.hypot(*np.diff(self.points[:, :2], axis=0).T)
        steps[self.lines["point"][1:] - 1] = 1.0
        return np.append(0, np.cumsum(steps))

    def at(self, line: Array, along: Array) -> Array:
        """Returns the points that lie so many metres along some lines."""
        reached = self._reached[self.lines["point"]][line]
        reached = reached + along.clip(0, self.lines["length"][line])
        row = (np.searchsorted(self._reached, reached, "right") - 1).clip(0, len(self.points) - 2)
        low, high = self._reached[row], self._reached[row + 1]
        share = ((reached - low) / (high - low).clip(1e-9))[..., None]
        return np.asarray(self.points[row] * (1 - share) + self.points[row + 1] * share)


def of_roads(ways: Carriageways, stop_density: float) -> LaneNetwork:
    """Returns the lanes of cars and trams. Where those share a lane, they queue in one line."""
    masks = ways.strips.of(*strips.MOTOR), ways.strips.rails
    drawn = [lane_lines.of_kind(ways, kind) for kind in (lane_lines.DRIVING, lane_lines.TRAM)]
    first_tram, whole = len(drawn[0].id), concatenate(drawn)
    whole.links[len(drawn[0].links) :] += first_tram
    network = LaneNetwork.of(whole)
    lines, cells = network.lines, []
    for mask, own, use in zip(
        masks, np.split(lines, [first_tram]), ("motor", "rails"), strict=True
    ):
        tracks = ways.tracks(mask)
        cells.append(np.flatnonzero(mask)[tracks.strip])
        lanes, movements = np.split(own, [len(tracks.road)])
        _describe_lanes(lanes, ways, 2 * tracks.road + (tracks.flow > 0), cells[-1])
        _add_halts(lanes, ways, stop_density)
        _describe_movements(movements, ways, ways.movements(tracks))
        own[use] = True
    _, of_cars, of_trams = np.intersect1d(cells[0], cells[1], return_indices=True)
    same = np.append(np.arange(len(lines)), -1)
    same[first_tram + of_trams] = of_cars
    lines["entry"], lines["exit"] = same[lines["entry"]], same[lines["exit"]]
    lines["rails"][of_cars], lines["rails"][first_tram + of_trams] = True, False
    return network


def _describe_lanes(lanes: Array, ways: Carriageways, arm: Array, cell: Array) -> None:
    """Fills in the rules of lanes, given the arm at which each ends and its cell of the strips."""
    roads, road = ways.roads, arm // 2
    crossed, control = markings.has_crossings(ways).ravel(), ways.control.ravel()[arm]
    lanes["arm"], lanes["width"] = arm, ways.strips.width.ravel()[cell]
    lanes["built"], lanes["major"] = roads.built[road], IS_MAJOR[roads.road_class[road]]
    lanes["buses"] = ways.strips.kind.ravel()[cell] == Lane.BUS
    lanes["speed"] = np.minimum(lanes["speed"], np.where(ways.strips.shared[road], _SQUEEZED, 99))
    short, clear = (
        np.where(crossed[each], _SHORT_OF_CROSSING, _SHORT_OF_JUNCTION) for each in (arm, arm ^ 1)
    )
    lanes["hold"] = (lanes["length"] - short).clip(0)
    lanes["room"] = (lanes["hold"] - clear).clip(0) * ~roads.ring[road]
    lanes["signal"] = signage.phases(roads.junctions.ravel()[arm], control)
    lanes["fullness"] = _fullness(ways)[road] * np.where(lanes["buses"], 0.15, 1)


def _fullness(ways: Carriageways) -> Array:
    """Returns how full each road's lanes are, from 0 to 1.

    The routed traffic has set the width of each major road, so the width stands for it here. Unlike
    a new routing, it does not change with every edit elsewhere in the city.
    """
    road_class = ways.roads.road_class
    busy, major = np.interp(ways.activity.round(-1), *_BUSY), IS_MAJOR[road_class]
    routed = (ways.roads.width / WIDTH[road_class]).clip(0.5, 1.3)
    busy = busy * np.where(major, routed, 1)
    found = TRAFFIC[road_class] * np.where(ways.highway, 0.55, busy)
    return np.where(ways.local | ways.highway, found, _RAMPS)


def _add_halts(lanes: Array, ways: Carriageways, density: float) -> None:
    """Gives the lanes of roads that have shelters a place at which buses and trams call."""
    road, along, _ = streetscape.stop_places(ways, density)
    places = np.full(len(ways.length), np.nan)
    places[road] = along
    own, forward = lanes["arm"] // 2, lanes["arm"] % 2 == 1
    start, end = ways.lane_ends[own].T
    halt = np.where(forward, places[own] - start, end - places[own])
    halt += streetscape.STAGGER * ways.looks.hand + _HALT_AHEAD
    lanes["halt"] = np.nan_to_num(np.minimum(halt, lanes["hold"] - 1), nan=-1)


def _describe_movements(movements: Array, ways: Carriageways, found: Movements) -> None:
    movements["junction"], movements["turn"] = ways.arms.node[found.start], found.turn
    movements["turns_round"] = found.start == found.end
    movements["speed"] = movements["speed"].clip(_OFF_HIGHWAYS * ways.highway[found.start // 2])
    movements["yields"] = (ways.control.ravel()[found.start] == Control.GIVE_WAY) | (
        (found.turn * ways.looks.hand > AHEAD) & ways.meets.ravel()[found.start]
    ) & ~ways.roads.ring[found.start // 2]
