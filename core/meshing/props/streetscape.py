"""Places trees, lamps, poles, signals, furniture and vehicles along the roads."""

import numpy as np

from ...geometry.random_kernels import uniform_by_id
from ...model.appearance import AppearanceSettings
from ...model.looks.cross_sections import Footway, Lane
from ...model.looks.periods import Furnishing, Lighting
from ...model.road_classes import IS_MAJOR, RoadClass
from ...model.tiles import Scatter
from ...records import Array, concatenate
from ...roads.grading import KERB, Grading
from ..buildings.choices import choose
from ..roads.carriageways import Carriageways
from ..salts import RoadSalt, StreetPropSalt
from . import furniture, overhead_lines, parking, placing, signage, tram_wires
from .roadside import Roadside, clear_of

STAGGER = 6.0  # m along the road, from the middle of a pair of stops to the one on its right
_TREE_SPACING = 11.0  # m
_LAMP_SPACING = 19.0  # m, at the greatest density
_CRESSETS = 100.0  # people and jobs per hectare, from which a road has cressets, if its period does
_FURNITURE_SPACING = 6.5  # m, at the greatest density
# People and jobs per hectare, and the share of each pavement's places that are then taken.
_FURNISHED = ((10, 40, 100, 300), (0.025, 0.12, 0.85, 1.4))
_CAFES, _STALL_SPACING = 120.0, 8.0  # people and jobs per hectare from which there are any, and m
_SERVED = 20.0  # people and jobs per hectare, from which a main road has buses
_STOP_LENGTH, _STOPS_EVERY = 30.0, 230.0  # m: of kerb for a pair of stops, and between such pairs
_KIOSK, _TABLES = map(furniture.NAMES.index, ("Kiosk", "Cafe Tables"))
_BUS_STOP, _TRAM_STOP = map(furniture.NAMES.index, ("Shelter", "Tram Shelter"))


def plan(
    ways: Carriageways, walls: placing.WallDistances, grading: Grading, dressing: AppearanceSettings
) -> dict[str, Scatter]:
    """Returns the instances along the given roads, by their kind of prop."""
    roadside, wanted = Roadside(ways, walls, grading), dressing.prop_density
    street = _StreetProps(roadside)
    poles = overhead_lines.plan(ways, walls, wanted=wanted > 0)
    poles = concatenate([poles, *tram_wires.plan(roadside)])
    signs = clear_of(signage.plan(roadside, wanted), poles, 0.4)
    lamps = clear_of(street.lamps(dressing.lamp_density), concatenate([poles, signs]), 1.0)
    posts = concatenate([lamps, poles, signs])
    stops = clear_of(street.stops(wanted), posts, 2.2)
    stops = concatenate([stops, clear_of(street.stalls(wanted), concatenate([posts, stops]), 3.2)])
    planted, pits = street.trees(dressing.tree_density)
    planted, pits = (clear_of(each, concatenate([posts, stops]), 3.0) for each in (planted, pits))
    small = clear_of(street.furniture(wanted), concatenate([planted, posts]), 1.9)
    return {
        "trees": planted,
        "lamps": lamps,
        "poles": poles,
        "signals": signs,
        "furniture": concatenate([stops, clear_of(small, stops, 5.0)]),
        "pits": pits,
        "parked": concatenate(
            [
                park(roadside, dressing.parked_density)
                for park in (parking.at_kerbs, parking.in_turning_circles)
            ]
        ),
    }


def stop_places(ways: Carriageways, density: float) -> tuple[Array, Array, Array]:
    """Returns the road, the metres along it and the id of each pair of bus stops or tram stops."""
    roads = ways.roads
    served = roads.tram | IS_MAJOR[roads.road_class] & (ways.activity > _SERVED)
    served &= _furnished(ways) & ways.in_period("cars") & (density > 0)
    road, along, ids = ways.spaced(served, _STOP_LENGTH, 8.0)
    chance = _STOP_LENGTH / _STOPS_EVERY * (1 + roads.tram[road])
    chosen = uniform_by_id(ids, StreetPropSalt.STOP_PRESENT) < chance
    return road[chosen], along[chosen], ids[chosen]


def _furnished(ways: Carriageways) -> Array:
    """Returns which roads have pavements on which things can stand."""
    roads = ways.roads
    return np.asarray(ways.local & roads.on_the_ground & ~roads.turning & ~roads.ring)


class _StreetProps:
    """Places each kind of prop. A `side` is -1 for a road's left, and 1 for its right."""

    def __init__(self, roadside: Roadside) -> None:
        self._roadside, self._stand = roadside, roadside.stand
        self._ways, self._walls = roadside.ways, roadside.walls

    def trees(self, density: float) -> tuple[Scatter, Scatter]:
        """Returns the trees along both kerbs and on medians, and the pits of those on pavements.

        A whole street is planted or not, and with one species.
        """
        ways, roads = self._ways, self._ways.roads
        chance = (
            density
            * np.where(roads.road_class == RoadClass.STREET, 1.05, 1.5)
            * (ways.activity > 12)
            * ways.in_period("avenues")
        )
        lined = _furnished(ways) & (uniform_by_id(roads.id, RoadSalt.TREE_LINED) < chance)
        medians = (
            ways.strips.of(Lane.TREES) & (ways.in_period("has_kerbs") & (density > 0))[:, None]
        )
        lined |= medians.sum(axis=1) > 1  # a boulevard
        rows = np.column_stack([lined, lined, medians])
        kerbs = (ways.half_width[:, None] + 0.6) * (-1, 1)
        road, along, ids = ways.spaced(rows.any(axis=1), _TREE_SPACING, 7.0)
        place, row = np.nonzero(rows[road])
        road, ids = road[place], ids[place] + 1000 * row
        aside = np.hstack([kerbs, ways.strips.middle])[road, row]
        points, heading, clear = self._stand(road, along[place], aside, 2.0)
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
        chosen = (
            clear
            & (uniform_by_id(ids, StreetPropSalt.TREE_PRESENT) < 0.88)
            & (ways.off_road(points[:, :2]) | (row > 1))
        )
        size = (0.62 + 0.3 * uniform_by_id(roads.id[road], RoadSalt.TREE_SIZE)) * (
            0.85 + 0.3 * uniform_by_id(ids, StreetPropSalt.TREE_SIZE)
        )
        room = self._walls.gaps(points) - 0.1
        points = points + (0, 0, KERB)
        found = placing.trees(points[chosen], kind[chosen], ids[chosen], size[chosen], room[chosen])
        paved = (
            chosen & (row < 2) & ~np.isin(ways.strips.footway[road], (Footway.VERGE, Footway.GRASS))
        )
        paved &= placing.has_room(kind, size, room)
        pits = placing.scatter(points, heading * np.sign(aside)[:, None], 0, ids)
        return found, pits.only(paved)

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
        points, turn, clear = self._roadside.at_the_kerb(road, along, side)
        size = np.where(ways.highway & (model == Lighting.TALL), 1.35, 1)[road]
        return placing.scatter(points, turn, model[road], ids, size).only(clear)

    def furniture(self, density: float) -> Scatter:
        """Returns the benches, bins and the like, which are the denser the busier a street is."""
        ways = self._ways
        places = ways.spaced(_furnished(ways), _FURNITURE_SPACING, 4.0)
        road, along, ids = (np.repeat(each, 2) for each in places)
        side = np.tile((-1, 1), len(road) // 2)
        ids = ids + 1000 * (side > 0)
        full = density * np.interp(ways.activity[road], *_FURNISHED)
        chosen = uniform_by_id(ids, StreetPropSalt.FURNITURE_PRESENT) < full
        road, along, ids, side = (each[chosen] for each in (road, along, ids, side))
        sets = np.array([Furnishing[name] for name in ways.looks.in_period("furniture")])
        own = sets[ways.look[road]]
        stored = own == Furnishing.RUSTIC  # such things stand by the walls, and not at the kerb
        back = np.where(stored, ways.pavement[road] - 0.6, 0.55)
        points, turn, clear = self._roadside.at_the_kerb(road, along, side, back)
        model = choose(furniture.SHARES[own], uniform_by_id(ids, StreetPropSalt.FURNITURE_MODEL))
        found = placing.scatter(points, turn, model, ids)
        return found.only(clear & (stored | (self._walls.gaps(points) > 1.0)))

    def stalls(self, density: float) -> Scatter:
        """Returns the café tables and kiosks of busy streets, wherever the pavement has room."""
        ways = self._ways
        walked = ways.roads.road_class == RoadClass.PEDESTRIAN
        roomy = (walked | (ways.pavement > 2.5)) & (ways.activity > _CAFES)
        roomy &= ways.in_period("furniture") != Furnishing.RUSTIC.name
        road, along, ids = ways.spaced(_furnished(ways) & roomy, _STALL_SPACING, 5.0)
        draw = uniform_by_id(ids, StreetPropSalt.STALL_PRESENT) / np.where(walked[road], 0.9, 0.25)
        road, along, ids, draw = (each[draw < density] for each in (road, along, ids, draw))
        is_kiosk, side = draw < 0.15 * density, 1 - 2 * (ids // 3 % 2)
        back = np.where(is_kiosk, 0.75, 1.5) - 2.2 * walked[road]
        points, turn, clear = self._roadside.at_the_kerb(road, along, side, back)
        clear |= walked[road] & (ways.clearance(road, points) > 3) & ~ways.roads.tram[road]
        model = np.where(is_kiosk, _KIOSK, _TABLES)
        gaps = self._walls.gaps(points)
        return placing.scatter(points, turn, model, ids).only(clear & (gaps > 1.3) & (gaps < 6))

    def stops(self, density: float) -> Scatter:
        """Returns the shelters of buses on main roads, and of trams wherever those run."""
        road, along, ids = (np.repeat(each, 2) for each in stop_places(self._ways, density))
        side = np.tile((-1, 1), len(road) // 2)
        points, turn, clear = self._roadside.at_the_kerb(road, along + STAGGER * side, side, 1.0)
        model = np.where(self._ways.roads.tram[road], _TRAM_STOP, _BUS_STOP)
        found = placing.scatter(points, turn, model, ids + side)
        return found.only(clear & (self._walls.gaps(points) > 0.9))
