"""Shares each road's width among lanes, parking and a median, and finds places along it."""

import copy

import numpy as np

from ...geometry.proximity import Proximity
from ...geometry.ragged import offsets, owners, ranks
from ...geometry.random_kernels import uniform_by_id
from ...geometry.spatial_hash import hashes
from ...model.city import City
from ...model.road_classes import IS_FAST, IS_MAJOR, PAVEMENT, RoadClass
from ...records import Array
from ...roads import network as net
from ..look_map import LookMap
from ..salts import RoadSalt
from . import period_surfaces

PARKING_LANE = 2.0  # m

_PARKED = (6.3, 8.8)  # m of width, from which a road has cars along one kerb, and along both
_FOUR_LANES = 12.5  # m of width, from which a road has two lanes each way
_MEDIAN = (14.0, 1.5)  # m: the narrowest road that has a median, and the median's width
_RESERVATION, _SHOULDER = 2.4, 1.4  # m wide: a highway's central reservation, and each shoulder
_PROBES = np.arange(3.0, 40.0, 1.5)  # m from a junction, at which a road may be clear of it


class Carriageways:
    """The cross-section of every road, and the stretch of it that is clear of junctions.

    Arrays have a row for each road, and lengths are in metres. Offsets, such as `centre`, are to
    the right of a road's direction. The clear stretch runs from `start` to `end` along the road.
    `meets` says at which of its two ends there is a junction, `local` that it is no highway or
    ramp, and `activity` is the people and jobs per hectare at its middle. `surface` is the
    Surface of its carriageway.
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
        self.highway, self.local = (
            roads.road_class == RoadClass.HIGHWAY,
            ~IS_FAST[roads.road_class],
        )
        middles = self.at(np.arange(len(roads.id)), self.length / 2)[0][:, :2]
        self.looks, self.look = looks, looks.at(middles)
        self.activity = city.fields.population.sample(middles) + city.fields.jobs.sample(middles)
        self.surface = period_surfaces.of_roads(roads, looks, self.look, self.activity)

        # Roads that only carry each other on, as at the end of a bridge, are one chain.
        _, node, degree = np.unique(
            roads.junctions.ravel(), return_inverse=True, return_counts=True
        )
        self.meets = degree[node].reshape(-1, 2) > 2
        arms = np.argsort(node, kind="stable")
        self.chain = net.components(
            len(roads.id), arms[degree[node[arms]] == 2].reshape(-1, 2) // 2
        )
        steps, road = roads.steps
        self._others = Proximity(steps, self.half_width[road], 6.0, self.chain[road])
        main = roads.road_class[road] != RoadClass.RAMP
        self._crossing = Proximity(
            steps[main], self.half_width[road[main]], 6.0, self.chain[road[main]]
        )

        wide = self.local & (roads.width >= _FOUR_LANES) & ~roads.turning
        self.lanes = 1 + (wide | self.highway)  # each way
        self.median = np.where(
            self.highway, _RESERVATION, _MEDIAN[1] * (wide & (roads.width >= _MEDIAN[0]))
        )
        kerbside = self.local & ~wide & ~roads.bridge & ~roads.turning
        side = uniform_by_id(roads.id, RoadSalt.PARKING_SIDE) < 0.5
        self.parking = np.stack(  # to the left, and to the right
            [
                kerbside & (roads.width >= np.where(side == each, *_PARKED))
                for each in (True, False)
            ],
            1,
        )
        self.parking[IS_MAJOR[roads.road_class]] &= (roads.width >= _PARKED[1] + 1)[
            IS_MAJOR[roads.road_class], None
        ]
        self.centre = PARKING_LANE / 2 * (self.parking[:, 0] * 1.0 - self.parking[:, 1])
        driven = (
            roads.width
            - self.median
            - PARKING_LANE * self.parking.sum(axis=1)
            - 2 * _SHOULDER * self.highway
        )
        self.lane_width = driven / (2 * self.lanes)
        self.start, self.end = self._clear_of_junctions()

    def only(self, rows: Array) -> "Carriageways":
        """Returns the roads in `rows`, which still keep clear of all the others."""
        part = copy.copy(self)
        vars(part).update({n: v[rows] for n, v in vars(self).items() if isinstance(v, np.ndarray)})
        part.roads = self.roads.only(rows)
        return part

    def in_period(self, entry: str) -> Array:
        """Returns the value that one entry of a Period has for each road."""
        return np.asarray(self.looks.in_period(entry)[self.look])

    def marks(self) -> Array:
        """Returns a hash for each road of all that it takes from its surroundings."""
        chains = np.zeros(len(self.chain), np.int64)
        np.add.at(chains, self.chain, self.roads.id)
        return hashes(
            self.look, self.activity, self.meets, self.start, self.end, chains[self.chain]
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
        return setback[:, 0], self.length - setback[:, 1]
