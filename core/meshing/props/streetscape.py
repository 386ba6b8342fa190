"""Places trees, lamps, poles, signals, furniture and vehicles along the roads."""

import numpy as np
from scipy.spatial import KDTree

from ...geometry.proximity import Proximity
from ...geometry.random_kernels import uniform_by_id
from ...model.appearance import AppearanceSettings
from ...model.looks.periods import Furnishing, Lighting
from ...model.road_classes import BOUNDS_DISTRICTS, IS_MAJOR, TRAFFIC, RoadClass
from ...model.tiles import Scatter
from ...records import Array, concatenate
from ...roads.grading import KERB, Grading
from ..buildings.choices import choose
from ..faces import at_height
from ..roads import markings
from ..roads.carriageways import PARKING_LANE, Carriageways
from ..salts import RoadSalt, StreetPropSalt
from . import furniture, overhead_lines, placing, vehicles

_TREE_SPACING = 11.0  # m
_LAMP_SPACING = 19.0  # m, at the greatest density
_CRESSETS = 100.0  # people and jobs per hectare, from which a road has cressets, if its period does
_CAR_LENGTH = 5.9  # m of kerb for each
_HEADWAY = 13.0  # m, in the densest traffic
_NARROWEST_LANE = 2.55  # m; a street with less for each direction is driven one way
_POOL = 7.5  # m; the radius of a lamp's light
_SIGNALLED = 200.0  # people and jobs per hectare, from which crossings have signals


def plan(
    ways: Carriageways, walls: placing.WallDistances, grading: Grading, dressing: AppearanceSettings
) -> dict[str, Scatter]:
    """Returns the instances along the given roads, by their kind of prop."""
    street = _StreetProps(ways, walls, grading)
    poles = overhead_lines.plan(ways, walls, wanted=dressing.prop_density > 0)
    lamps = _clear_of(street.lamps(dressing.lamp_density), poles, 1.0)
    trees = [street.trees(side, dressing.tree_density) for side in (-1, 0, 1)]
    planted = concatenate(trees)
    return {
        "trees": _clear_of(planted, concatenate([lamps, poles]), 3.0),
        "lamps": lamps,
        "poles": poles,
        "signals": street.signals(dressing.prop_density),
        "furniture": _clear_of(
            street.furniture(dressing.prop_density), concatenate([planted, lamps, poles]), 1.5
        ),
        "parked": concatenate([street.parked(side, dressing.parked_density) for side in (-1, 1)]),
        "traffic": concatenate(
            [
                street.traffic(side, lane, dressing.traffic_density)
                for side in (-1, 1)
                for lane in (0, 1)
            ]
        ),
    }


def _has_vehicles(ways: Carriageways) -> Array:
    """Returns which roads have vehicles: all if they are the artist's, or else by the year."""
    return np.asarray(ways.in_period("cars") | ways.looks.own_vehicles)


def _clear_of(own: Scatter, others: Scatter, room: float) -> Scatter:
    """Returns the instances that are at least `room` metres from all of the others."""
    tree = KDTree(others.positions, balanced_tree=False)
    return own.only(tree.query(own.positions, distance_upper_bound=room)[0] == np.inf)


class Glow:
    """The light that the street lamps cast on the ground, which the shaders show at night."""

    def __init__(self, lamps: Scatter) -> None:
        self._lamps = Proximity(np.repeat(lamps.positions[:, None, :2], 2, axis=1), 0.0, 4 * _POOL)

    def at(self, points: Array) -> Array:
        """Returns the light of the nearest lamp at each point, from 1 under it to 0 far away."""
        spread = (1 + (self._lamps.gaps(points[:, :2])[0] / _POOL) ** 2).astype(np.float32)
        return np.asarray((spread < 17) / (spread * np.sqrt(spread)))


class _StreetProps:
    """Places each kind of prop. A `side` is -1 for a road's left, and 1 for its right."""

    def __init__(self, ways: Carriageways, walls: placing.WallDistances, grading: Grading) -> None:
        self._ways, self._walls, self._grading = ways, walls, grading

    def _stand(
        self, road: Array, along: Array, aside: Array, room: float
    ) -> tuple[Array, Array, Array]:
        """Returns points at the road's level, its headings, and which are `room` from others."""
        ways = self._ways
        points, heading = ways.at(road, along, aside)
        clear = ways.clearance(road, points) > room
        level, deck, _ = self._grading.heights(points[:, :2])
        return (
            at_height(points[:, :2], np.where(ways.roads.bridge[road], deck, level).round(2)),
            heading,
            clear,
        )

    def trees(self, side: int, density: float) -> Scatter:
        """Returns the trees on one side, or on the median for side 0.

        A whole street is planted or not, and with one species.
        """
        ways, roads = self._ways, self._ways.roads
        chance = (
            density
            * np.where(roads.road_class == RoadClass.STREET, 0.8, 1.5)
            * (ways.activity > 12)
            * ways.in_period("avenues")
        )
        lined = (
            ways.local
            & ~roads.bridge
            & ~roads.turning
            & (uniform_by_id(roads.id, RoadSalt.TREE_LINED) < chance)
        )
        road, along, ids = ways.spaced(
            lined & ((ways.median > 0) & ways.in_period("has_kerbs") | (side != 0)),
            _TREE_SPACING,
            5.0,
        )
        points, _, clear = self._stand(road, along, side * (ways.half_width[road] + 0.6), 2.0)
        kinds = [
            [placing.NAMES.index(name) for name in look.street_trees] for look in ways.looks.every
        ]
        kind = np.zeros(len(road), np.int64)
        for look, options in enumerate(kinds):
            own = ways.look[road] == look
            kind[own] = np.array(options)[
                (
                    uniform_by_id(roads.id[road[own]], RoadSalt.TREE_SPECIES) ** 1.5 * len(options)
                ).astype(int)
            ]
        ids = ids + 1000 * side
        chosen = (
            clear
            & (uniform_by_id(ids, StreetPropSalt.TREE_PRESENT) < 0.88)
            & (ways.off_road(points[:, :2]) | (side == 0))
        )
        size = (0.62 + 0.3 * uniform_by_id(roads.id[road], RoadSalt.TREE_SIZE)) * (
            0.85 + 0.3 * uniform_by_id(ids, StreetPropSalt.TREE_SIZE)
        )
        room = self._walls.gaps(points) - 0.1
        return placing.trees(
            points[chosen] + (0, 0, KERB), kind[chosen], ids[chosen], size[chosen], room[chosen]
        )

    def lamps(self, density: float) -> Scatter:
        """Returns the street lamps, which stand on alternate sides."""
        ways, roads = self._ways, self._ways.roads
        main, side_street = (
            np.array([Lighting[name] for name in ways.looks.in_period(entry)])[ways.look]
            for entry in ("main_lamps", "side_lamps")
        )
        model = np.where(IS_MAJOR[roads.road_class], main, side_street)
        lit = (
            ((ways.activity > 6) | roads.bridge | (roads.road_class == RoadClass.RAMP))
            & ~roads.turning
            & (density > 0)
            & (model != Lighting.NONE)
            & ((model != Lighting.CRESSET) | (ways.activity > _CRESSETS))
        )
        spacing = _LAMP_SPACING / max(density, 0.05) * np.where(ways.activity > 100, 0.7, 1)
        road, along, ids = ways.spaced(
            lit,
            np.minimum(spacing, np.maximum(ways.end - ways.start, 12) / min(2 * density + 1e-6, 1)),
        )
        side = 1 - 2 * (ids % 2)
        points, heading, clear = self._stand(road, along, side * (ways.half_width[road] + 0.4), 0.6)
        clear &= ways.off_road(points)
        size = np.where(ways.highway & (model == Lighting.TALL), 1.35, 1)[road]
        turn = np.arctan2(heading[:, 1], heading[:, 0]) + side * np.pi / 2
        found = placing.scatter(points + (0, 0, KERB - 0.03), turn, model[road], ids, size)
        return found.only(clear & (self._walls.gaps(points) > 0.6))

    def signals(self, density: float) -> Scatter:
        """Returns the traffic signals, on the right before each crossing of a busy road."""
        ways = self._ways
        busy = (ways.activity > _SIGNALLED) & (
            IS_MAJOR[ways.roads.road_class] | (ways.half_width > 4.2)
        )
        road, end = np.nonzero(markings.has_crossings(ways) & (busy & (density > 0))[:, None])
        side = 2 * end - 1
        along = np.where(end, ways.end[road], ways.start[road]) - side * (markings.CROSSING + 0.5)
        points, heading, clear = self._stand(road, along, side * (ways.half_width[road] + 0.4), 0.6)
        turn = np.arctan2(heading[:, 1], heading[:, 0]) + side * np.pi / 2
        found = placing.scatter(points + (0, 0, KERB - 0.03), turn, 0, ways.roads.id[road] + end)
        return found.only(clear & (self._walls.gaps(points) > 0.6))

    def furniture(self, density: float) -> Scatter:
        ways = self._ways
        road, along, ids = ways.spaced(
            ways.local & ~ways.roads.bridge & ~ways.roads.turning, 9.0, 6.0
        )
        chosen = uniform_by_id(ids, StreetPropSalt.FURNITURE_PRESENT) < density * np.interp(
            ways.activity[road], (10, 300), (0.05, 1)
        )
        road, ids, side = (
            road[chosen],
            ids[chosen],
            np.where(uniform_by_id(ids[chosen], StreetPropSalt.FURNITURE_SIDE) < 0.5, -1, 1),
        )
        sets = np.array([Furnishing[name] for name in ways.looks.in_period("furniture")])
        own = sets[ways.look[road]]
        stored = own == Furnishing.RUSTIC  # such things stand by the walls, and not at the kerb
        aside = ways.half_width[road] + np.where(stored, ways.pavement[road] - 0.6, 0.55)
        points, heading, clear = self._stand(road, along[chosen], side * aside, 1.5)
        turn = np.arctan2(heading[:, 1], heading[:, 0]) + side * np.pi / 2
        within = choose(furniture.SHARES[own], uniform_by_id(ids, StreetPropSalt.FURNITURE_MODEL))
        model = own * furniture.SHARES.shape[1] + within
        found = placing.scatter(points + (0, 0, KERB), turn, model, ids)
        return found.only(clear & (self._walls.gaps(points) > np.where(stored, 0.5, 1.0)))

    def parked(self, side: int, density: float) -> Scatter:
        ways = self._ways
        allowed = ways.parking[:, (side + 1) // 2] & _has_vehicles(ways)
        road, along, ids = ways.spaced(allowed, _CAR_LENGTH, 5.5)
        ids = ids + 1000 * side
        chosen = uniform_by_id(ids, StreetPropSalt.PARKED_PRESENT) < 1.35 * density * np.interp(
            ways.activity[road], (3, 40, 200), (0, 0.2, 1)
        )
        road, ids = road[chosen], ids[chosen]
        along = along[chosen] + 0.7 * (uniform_by_id(ids, StreetPropSalt.PARKED_SHIFT) - 0.5)
        points, heading, clear = self._stand(
            road, along, side * (ways.half_width[road] - PARKING_LANE / 2 - 0.05), 2.5
        )
        return placing.scatter(
            points,
            heading * side,
            vehicles.car(uniform_by_id(ids, StreetPropSalt.VEHICLE_MODEL)),
            ids,
        ).only(clear)

    def traffic(self, side: int, lane: int, density: float) -> Scatter:
        ways, roads = self._ways, self._ways.roads
        ramp = roads.road_class == RoadClass.RAMP
        one_way = (ways.lane_width < _NARROWEST_LANE) & (
            (uniform_by_id(roads.id, RoadSalt.ONE_WAY_SIDE) < 0.5) == (side > 0)
        )
        driven = (ways.lanes > lane) & ~roads.turning & ~ramp & ~one_way & _has_vehicles(ways)
        road, along, ids = ways.spaced(driven, _HEADWAY, 1.0)
        ids = ids + 1000 * side + 3000 * lane
        flow = TRAFFIC[roads.road_class] * np.where(
            ways.highway, 1, np.interp(ways.activity, (0, 50, 500), (0.12, 0.35, 1.1))
        )
        chosen = uniform_by_id(ids, StreetPropSalt.TRAFFIC_PRESENT) < density * flow[road]
        road, ids = road[chosen], ids[chosen]
        offset = (ways.median / 2 + (lane + 0.5) * ways.lane_width) * (
            ways.lane_width >= _NARROWEST_LANE
        )
        aside = (ways.centre + side * offset)[road]
        heavy = (
            BOUNDS_DISTRICTS[roads.road_class[road]]
            & (lane == ways.lanes[road] - 1)
            & (uniform_by_id(ids, StreetPropSalt.TRAFFIC_IS_HEAVY) < 0.14)
        )
        points, heading, clear = self._stand(
            road,
            along[chosen] + 4 * ~heavy * (uniform_by_id(ids, StreetPropSalt.TRAFFIC_SHIFT) - 0.5),
            aside,
            1.0,
        )
        model = np.where(
            heavy,
            vehicles.heavy(uniform_by_id(ids, StreetPropSalt.VEHICLE_MODEL)),
            vehicles.car(uniform_by_id(ids, StreetPropSalt.VEHICLE_MODEL)),
        )
        return placing.scatter(points, heading * side, model, ids).only(clear)
