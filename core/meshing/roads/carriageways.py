"""Gives each road its lanes and the control of its junctions, and finds places along it."""

import copy
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...geometry import keyed_random
from ...geometry.proximity import Proximity
from ...geometry.ragged import offsets, owners, ranks
from ...geometry.spatial_hash import hashes
from ...model.city import City
from ...model.looks.cross_sections import Footway
from ...model.road_classes import IS_FAST, PAVEMENT, SPEED, RoadClass
from ...records import Array, Table
from ...roads import junctions, strips
from ...roads import network as net
from ...roads.grading import KERB, crowns
from ...roads.junctions import Arms, Movements
from ..look_map import LookMap
from . import period_surfaces

_PROBES = np.arange(3.0, 46.0, 1.5)  # m from a junction, at which a road may be clear of it
_MERGING = (25.0, 55.0)  # m over which a highway's lanes, and a ramp's, join those of the other
_SHORTEST_JOINT = 4.0  # m that lanes stop short of any end, to shift or to turn round
_SLOW = 30 / 3.6  # m/s on a roundabout and in a turning circle
_ONE_STREET = (np.radians(30), 150.0)  # roads within such steps of heading and place draw alike


@dataclass(frozen=True)
class Tracks:
    """The lanes of one kind of traffic, sorted by the arm at which they arrive."""

    road: Array  # its row
    flow: Array  # 1 along the road, or -1
    aside: Array  # m to the right of the road
    strip: Array  # its position in what `of` was given
    arriving: Array  # how many arrive at each arm

    @classmethod
    def of(cls, road: Array, flow: Array, aside: Array, count: int, hand: int) -> "Tracks":
        """Sorts lanes on some of `count` roads, each arm's from the middle towards the kerb."""
        arm = 2 * road + (flow > 0)
        order = np.lexsort((aside * flow * hand, arm))
        return cls(road[order], flow[order], aside[order], order, np.bincount(arm, None, 2 * count))

    @property
    def place(self) -> Array:
        """The position of each lane among those that run the same way on its road."""
        return ranks(self.arriving)

    @property
    def leaving(self) -> Array:
        """How many lanes leave each arm."""
        return self.arriving.reshape(-1, 2)[:, ::-1].ravel()

    def joined_by(self, moves: Movements) -> tuple[Array, Array]:
        """Returns the rows of the lanes at which each movement starts and ends."""
        firsts = offsets(self.arriving)
        return firsts[moves.start] + moves.start_lane, firsts[moves.end ^ 1] + moves.end_lane


class Carriageways:
    """The lanes of every road, and the stretch of it that is clear of junctions.

    Arrays have a row for each road, and lengths are in metres. Offsets, as in `strips`, are to
    the right of a road's direction. The clear stretch runs from `start` to `end` along the road.
    `meets` says at which of its two ends there is a junction, `local` that it is no highway or
    ramp, and `activity` is the people and jobs per hectare at its middle. `surface` is the
    Surface of its carriageway, `one_way` its direction as it is driven, and `control` the Control
    at its two ends. A road is `flush` if its carriageway is filled up to its pavements.
    """

    def __init__(self, city: City, looks: LookMap) -> None:
        self.roads = roads = city.roads
        run = np.hypot(*np.diff(roads.points[:, :2], axis=0).T)
        # In binary fractions, whose sums are exact, so that no road depends on those before it.
        run = np.maximum(np.rint(1024 * run), 1) / 1024
        starts = offsets(roads.sizes)
        run[starts[1:-1] - 1] = 1.0
        self._line = roads.points, np.append(0, np.cumsum(run))  # of all roads, end to end
        along = self._line[1]
        self._first, self._start = starts[:-1], along[starts[:-1]]
        self.length = along[starts[1:] - 1] - self._start
        self.half_width, self.pavement = roads.width / 2, PAVEMENT[roads.road_class]
        self._crown = crowns(roads)
        self.highway, self.local = (
            roads.road_class == RoadClass.HIGHWAY,
            ~IS_FAST[roads.road_class],
        )
        middles = self.at(np.arange(len(roads.id)), self.length / 2)[0][:, :2]
        self.looks, self.look = looks, looks.at(middles)
        self.activity = city.fields.population.sample(middles) + city.fields.jobs.sample(middles)
        self.surface = period_surfaces.of_roads(roads, looks, self.look, self.activity)

        # Roads that only carry each other on, as at the end of a bridge, are one chain.
        self.meets, arms = roads.arm_counts > 2, np.argsort(roads.nodes.ravel(), kind="stable")
        onward = arms[roads.arm_counts.ravel()[arms] == 2]
        self.chain = net.components(len(roads.id), onward.reshape(-1, 2) // 2)
        steps, road = roads.steps
        self._others = Proximity(steps, self.half_width[road], 6.0, self.chain[road])
        main = roads.road_class[road] != RoadClass.RAMP
        self._crossing = Proximity(
            steps[main], self.half_width[road[main]], 6.0, self.chain[road[main]]
        )

        self.start, self.end = self._clear_of_junctions()
        self.lane_ends = self._lane_ends()
        self.speed = np.minimum(
            SPEED[roads.road_class], np.where(roads.ring | roads.turning, _SLOW, 99)
        )
        self.one_way = junctions.with_ramps_directed(roads, self.arms, looks.hand)
        zone = city.basis.like(city.basis.values["zone"]).at(middles)
        self.strips = self._fit_strips(looks.place_types.take(zone, mode="clip"))
        self.flush = (self.strips.footway == Footway.FLUSH) | ~self.in_period("has_kerbs")
        self.control = junctions.controls(roads, self.arms, self.activity, looks.junctions)
        self.control[~self.in_period("markings")] = junctions.Control.FREE
        self.turns = self._turns()

    @cached_property
    def arms(self) -> Arms:
        """The two ends of each road, with their directions where its lanes end."""
        road = np.repeat(np.arange(len(self.length)), 2)
        # Where it meets a highway, a ramp must show to which side it leaves.
        points, heading = self.at(road, self.lane_ends.ravel())
        ends = self.at(road, np.stack([0 * self.length, self.length], axis=1).ravel())[0]
        away = (heading[:, :2] @ (1, 1j)) * np.tile((1, -1), len(self.length))
        away = np.where(self.local[road], away, (points - ends)[:, :2] @ (1, 1j) + 1e-3 * away)
        return Arms(self.roads.nodes.ravel(), away / np.abs(away).clip(1e-9), self.highway[road])

    def tracks(self, chosen: Array) -> Tracks:
        """Returns the lanes for a mask of strips that have traffic."""
        road, strip = np.nonzero(chosen)
        flow, aside = self.strips.flow[road, strip], self.strips.middle[road, strip]
        return Tracks.of(road, flow.astype(np.int64), aside, len(self.length), self.looks.hand)

    def movements(self, tracks: Tracks) -> Movements:
        """Returns the ways through the junctions between some lanes."""
        return junctions.movements(self.arms, tracks.arriving, tracks.leaving, self.looks.hand)

    def _fit_strips(self, place_type: Array) -> strips.Strips:
        roads, rows, looks = self.roads, np.arange(len(self.length)), self.looks
        start, end = (self.at(rows, along)[0][:, :2] @ (1, 1j) for along in (0 * rows, self.length))
        # The roads that make up a straight street get the same draw, and so the same lanes.
        heading = np.rint(np.angle(end - start) % np.pi / _ONE_STREET[0]) * _ONE_STREET[0] % np.pi
        across = ((start + end) / 2 * np.exp(-1j * heading)).imag // _ONE_STREET[1]
        key = keyed_random.key(0, "cross-section")
        draws = keyed_random.uniform_at(key, np.stack([10 * heading, across], axis=1))
        columns = [self.look, roads.road_class, np.rint(100 * roads.width), self.one_way]
        columns += [roads.tram, roads.ring, roads.section, ~roads.on_the_ground, roads.turning]
        cases = strips.cases([*columns, place_type], self.activity, draws, looks.every)
        return strips.fit(cases, looks.every, looks.year, looks.hand)

    def _lane_ends(self) -> Array:
        """Returns the two distances along each road between which its lanes are its own."""
        setback = np.stack([self.start, self.length - self.end], axis=1).clip(_SHORTEST_JOINT)
        merging = np.where(self.highway, *_MERGING)[:, None]
        setback = np.where(self.meets & ~self.local[:, None], merging, setback)
        setback *= np.minimum(0.9 * self.length / setback.sum(axis=1), 1)[:, None]
        return np.stack([setback[:, 0], self.length - setback[:, 1]], axis=1)

    def _turns(self) -> Array:
        """Returns the Turn flags of each strip: the ways that its cars can go at its end."""
        motor, found = self.strips.of(*strips.MOTOR), np.zeros(self.strips.kind.shape, np.int8)
        moves = self.movements(tracks := self.tracks(motor))
        cells = np.flatnonzero(motor)[tracks.strip[tracks.joined_by(moves)[0]]]
        np.bitwise_or.at(found.ravel(), cells, junctions.ways_on(moves).astype(np.int8))
        return found

    def only(self, rows: Array) -> "Carriageways":
        """Returns the roads in `rows`, which still keep clear of all the others."""
        part = copy.copy(self)
        vars(part).pop("arms")
        for name, value in vars(part).items():
            if isinstance(value, np.ndarray | Table):
                setattr(part, name, value.take(rows, axis=0))
        return part

    def in_period(self, entry: str) -> Array:
        """Returns the value that one entry of a Period has for each road."""
        return np.asarray(self.looks.in_period(entry)[self.look])

    def marks(self) -> Array:
        """Returns a hash for each road of all that it takes from its surroundings."""
        chains = np.zeros(len(self.chain), np.int64)
        np.add.at(chains, self.chain, self.roads.id)
        around = self.look, self.activity, self.meets, self.start, self.end, chains[self.chain]
        lanes = self.strips.kind, self.strips.flow, self.turns
        return hashes(
            *around, self.control, self.strips.footway, *(each.view(np.int64) for each in lanes)
        )

    def at(self, road: Array, along: Array, aside: Array | float = 0.0) -> tuple[Array, Array]:
        """Returns (n, 3) points so far `along` roads and `aside` from them, and their headings.

        `road` holds rows. A point is at the height of the road's middle. A heading has unit length
        in plan, so its z is the grade.
        """

        def point(place: Array) -> Array:
            place = self._start[road] + np.clip(np.rint(1024 * place) / 1024, 0, self.length[road])
            row = np.maximum(np.searchsorted(reached, place) - 1, self._first[road])
            share = (place - reached[row]) / (reached[row + 1] - reached[row])
            return points[row] + (points[row + 1] - points[row]) * share[:, None]

        points, reached = self._line
        heading = point(along + 3) - point(along - 3)
        heading /= np.maximum(np.hypot(heading[:, 0], heading[:, 1]), 1e-9)[:, None]
        found = point(along)
        found[:, 0] += heading[:, 1] * aside
        found[:, 1] -= heading[:, 0] * aside
        return found, heading

    def rise(self, road: Array, aside: Array) -> Array:
        """Returns the metres from the points that `at` gives up to the carriageways of roads."""
        camber = self._crown[road] * (1 - np.abs(aside) / self.half_width[road]).clip(0)
        return np.asarray(camber + KERB * self.flush[road])

    def spaced(
        self, chosen: Array, step: Array | float, margin: float = 0.0
    ) -> tuple[Array, Array, Array]:
        """Returns places evenly spread over the clear stretch of each road that a mask picks.

        They are at least `step` apart, and keep `margin` from both ends. The arrays hold each
        place's road as a row, its distance along that road, and an id for its random draws.
        """
        room = self.end - self.start - 2 * margin
        counts = (np.maximum(np.floor(room / step), 0) * chosen).astype(np.int64)
        road, nth = owners(counts), ranks(counts)
        along = self.start[road] + margin + (nth + 0.5) * room[road] / counts[road]
        return road, along, self.roads.id[road] + nth

    def clearance(self, road: Array, points: Array) -> Array:
        """Returns the metres from each point to the kerb of any other road at its level.

        `road` holds the row of each point's own road. A highway ignores ramps.
        """
        gaps, own = self._others.gaps(points, self.chain[road])[0], self.highway[road]
        gaps[own] = self._crossing.gaps(points[own], self.chain[road[own]])[0]
        return gaps

    def off_road(self, points: Array) -> Array:
        """Returns which points are on no road. Those without a z must not be over or under one."""
        return np.asarray(self._others.gaps(points)[0] > 0.2)

    def _clear_of_junctions(self) -> tuple[Array, Array]:
        """Returns the distances along each road between which both of its kerbs are its own."""
        road, end = np.nonzero(self.meets & self.local[:, None])
        setback = np.zeros(self.meets.shape)
        for probe in _PROBES:
            along = np.where(end, self.length[road] - probe, probe)
            setback[road, end] = probe
            gaps = [
                self.clearance(road, self.at(road, along, side * self.half_width[road])[0])
                for side in (-1, 1)
            ]
            blocked = np.minimum(*gaps) < 2.2
            road, end = road[blocked], end[blocked]
        setback = np.maximum(setback, junctions.tapers(self.roads) * self.local[:, None])
        return setback[:, 0], self.length - setback[:, 1]
