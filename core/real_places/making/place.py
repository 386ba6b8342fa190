"""Puts the streets, the buildings and the land of a map together into a place."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

import numpy as np
import shapely
from scipy.spatial import KDTree

from ...errors import CityError
from ...geometry import keyed_random, shapes
from ...geometry.containment import containing_rows
from ...geometry.polygons import Polygons
from ...geometry.proximity import Proximity, any_within
from ...model import overrides
from ...model.city import (
    NEVER,
    Blocks,
    Buildings,
    BuildingType,
    Fabric,
    LandUse,
    Neighbourhoods,
    Network,
    Parcels,
)
from ...model.map_details import MapDetails
from ...model.mapped import MappedPlace
from ...model.road_classes import RoadClass
from ...model.sites import Structure, Structures
from ...progress import Progress
from ...records import Array, concatenate, digest
from ...roads import network as net
from . import churches, estimates, footprints, fronts, grain, grounds, land, lots, streets
from .features import Features, Shapes

MOST_BUILDINGS = 200_000
_WITH_A_HOUSE = 22.0  # m from a building, within which a shed stands on its lot
_GARAGE = 16.0  # m², from which an outbuilding is a garage
_LAST_ROAD, _LAG = 0.8, 0.03  # ages: of the outermost road, and from a road to its buildings
_PAVED_FROM = 0.34  # the share of land under buildings, from which their yards are paved
_VACANT = 70.0  # m from any building, beyond which a street has none


@dataclass(frozen=True)
class _Standing:
    """All that stands in a place, with a row for each footprint."""

    each: Shapes
    fronts: fronts.Fronts
    estimates: estimates.Estimates
    quads: Array
    irregular: Array
    is_church: Array  # as a monument
    block: Array  # a row

    @property
    def is_shed(self) -> Array:
        """Whether each is an outbuilding."""
        return np.asarray(self.estimates.kind == estimates.OUTBUILDING)


def make(features: Features, credit: str, progress: Progress) -> tuple[MappedPlace, bool]:
    """Returns the place that a map shows, and whether its traffic keeps left."""
    progress("Mending the footprints", 0.0)
    prints = footprints.of(features.areas, features.faults)
    if len(prints.group) > MOST_BUILDINGS:
        raise CityError(
            f"The map has {len(prints.group):,} buildings there; the limit is {MOST_BUILDINGS:,}. "
            "Crop it to a smaller box, or use a smaller terrain."
        )
    progress("Joining the streets", 0.15)
    with ThreadPoolExecutor(1) as beside:
        surroundings = beside.submit(_surroundings, features, prints.each.shapes)
        laid = streets.of(features.lines, prints.each.shapes, features.faults)
    areas, kinds, region, water = surroundings.result()
    if not len(laid.network.ends):
        raise CityError(
            "The map has no streets there. Export it with its highways, and their nodes."
        )
    railways = streets.railways(features.lines)
    prints = footprints.off_the_roads(prints, laid.network, railways)
    roads, outlines = _dated(laid.network, prints.each.shapes), prints.each.shapes

    progress("Finding the blocks", 0.35)
    with ThreadPoolExecutor(1) as beside:
        taken = np.append(land.corridors(roads, railways), water)
        # On copies, since a geometry must not be prepared while another thread reads it.
        between = beside.submit(
            land.blocks, region, taken, shapely.from_wkb(shapely.to_wkb(outlines))
        )
        standing = _surveyed(prints, roads, features.areas, between.result)
    blocks = between.result()
    progress("Dividing the blocks", 0.55)
    owner = _owners(standing, prints.group)
    division = lots.divide(blocks, outlines, owner, areas, standing.fronts)
    progress("Raising the buildings", 0.9)
    kind = np.append(kinds, land.Open.LAWN)[division.area]
    place = _assembled(standing, owner, division.lots, blocks, roads)
    fabric = grounds.with_parks(place.fabric, division.open_land[kind == land.Open.PARK])
    trees = land.trees(features, division.open_land[kind == land.Open.WOOD])
    details = replace(
        place.details,
        credit=credit,
        grounds=grounds.of(division.open_land, kind),
        trees=trees[((trees > features.bounds[0]) & (trees < features.bounds[1])).all(axis=1)],
    )
    place = replace(
        place,
        fabric=replace(fabric, mapped=details),
        railways=railways,
        meetings=laid.meetings,
        water=shapes.from_shapely(shapes.polygons_of(water, 1.0)),
    )
    return replace(place, mark=digest(place)), laid.keeps_left


def _surroundings(
    features: Features, outlines: Array
) -> tuple[Array, Array, shapely.Geometry, shapely.Geometry]:
    """Returns the open areas and their kinds, all the land that is in use, and the water."""
    areas, kinds = land.open_areas(features.areas)
    region = shapely.union_all([land.built_up(outlines, features.bounds), *areas])
    return areas, kinds, region, land.water(features)


def _dated(roads: Network, outlines: Array) -> Network:
    """Returns the roads with ages, which rise with the distance from where most is built."""
    middles = net.midpoints(roads)
    places = shapes.inner_points(outlines) if len(outlines) else middles
    tried = places[:: len(places) // 500 + 1]
    centre = tried[KDTree(places).query_ball_point(tried, 250.0, return_length=True).argmax()]
    chains, away = net.chains(roads), np.linalg.norm(middles - centre, axis=1)
    away = chains.spread(chains.total(away) / chains.sizes)
    return net.flagged(roads, built=0.001 + _LAST_ROAD * away / max(away.max(), 1))


def _surveyed(
    prints: footprints.Footprints, roads: Network, areas: Shapes, blocks: Callable[[], Array]
) -> _Standing:
    each = prints.each
    found = fronts.of(shapes.from_shapely(each.shapes), roads)
    said = estimates.of(each, prints.group, found.attached, areas)
    # A house does not join a terrace by having its garage built against it.
    rooms = np.flatnonzero(said.kind != estimates.OUTBUILDING)
    attached = found.attached.copy()
    attached[rooms] = fronts.of(shapes.from_shapely(each.shapes[rooms]), roads).attached
    whole = np.bincount(prints.group)[prints.group] == 1
    return _Standing(
        each,
        replace(found, attached=attached),
        said,
        *fronts.ranges(each.shapes, found.inward),
        churches.are_monuments(each) & whole,
        containing_rows(shapes.from_shapely(blocks()), shapes.inner_points(each.shapes)),
    )


def _owners(standing: _Standing, group: Array) -> Array:
    """Returns for each footprint the row of the one whose lot it stands on, which most do own.

    The parts of a building share a lot, and a shed stands on that of a house.
    """
    outlines, block, own = standing.each.shapes, standing.block, np.arange(len(group))
    one, other = shapely.STRtree(outlines).query(outlines, "intersects")
    walled = (one != other) & (group[one] == group[other])
    one, other = one[walled], other[walled]
    shared = shapely.length(shapely.intersection(outlines[one], outlines[other])) > 1
    one, other = one[shared], other[shared]
    part = net.components(len(own), np.stack([one, other], axis=1))
    owner = np.unique(part, return_index=True)[1][part]

    sheds = np.flatnonzero(standing.is_shed & (np.bincount(owner, minlength=len(own))[owner] == 1))
    houses = np.flatnonzero(~standing.is_shed & ~standing.is_church)
    shed, house = shapely.STRtree(outlines[houses]).query_nearest(
        outlines[sheds], _WITH_A_HOUSE, all_matches=False
    )
    beside = block[sheds[shed]] == block[houses[house]]
    owner[sheds[shed[beside]]] = owner[houses[house[beside]]]
    return np.asarray(owner)


def _unique_ids(purpose: str, points: Array) -> Array:
    """Returns an id for each of (n, 2) points, also for those that lie almost together."""
    ids = keyed_random.ids_at(keyed_random.key(0, purpose), 10 * points)
    order = np.argsort(ids, kind="stable")
    ids[order] += np.arange(len(ids)) - np.searchsorted(ids[order], ids[order])
    return ids


def _assembled(
    standing: _Standing, owner: Array, plots: Array, blocks: Array, roads: Network
) -> MappedPlace:
    """Returns the place with its blocks and all that stands, as yet without land or water."""
    outlines, said, own = standing.each.shapes, standing.estimates, standing.fronts
    owner, plots = _on_their_lots(outlines, owner, plots)
    own_land = plots[owner]
    plots, heir = lots.with_access(plots, roads, standing.is_church)
    owner, first = heir[owner], owner
    inner, area = shapes.inner_points(outlines), shapely.area(outlines)
    ids = _unique_ids("mapped building", inner)
    age = np.where(own.street < 0, _LAST_ROAD, roads.traits["built"][own.street])
    age = (age + _LAG * keyed_random.uniform_at(1, inner))[owner].round(4)
    front = fronts.within_lots(own, own_land)
    has_house = np.bincount(owner, ~standing.is_shed, len(owner))[owner] > 0
    is_shed = standing.is_shed & has_house & (shapely.get_num_coordinates(outlines) == 5)
    is_shed &= ~standing.irregular
    is_building = ~is_shed & ~standing.is_church
    ones = np.ones(len(ids), np.int64)
    kind = np.where(standing.is_shed, BuildingType.HOUSE, said.kind)
    every = Buildings(
        footprints=shapes.from_shapely(outlines),
        id=ids,
        parcel=ids[owner],
        type=kind,
        attached=own.attached,
        front=front,
        inward=own.inward,
        ranges=Polygons(standing.quads.reshape(-1, 2), 4 * ones, ones),
        floors=said.floors,
        podium=0 * ones,
        shaft=1.0 * ones,
        level=0.0 * ones,
        residents=said.residents,
        jobs=said.jobs,
        founded=age,
        built=age,
        replaced=NEVER * ones,
        floor_height=said.floor_height.astype(np.float32),
        irregular=standing.irregular,
    )
    sheds = Structures(
        every.ranges,
        ids,
        every.parcel,
        np.where(area > _GARAGE, Structure.GARAGE, Structure.SHED).astype(np.int64),
        every.ranges,
        np.where(said.floor_height > 0, said.floor_height * said.floors, 2.3),
    ).only(is_shed)
    sacred = standing.is_church
    sites, monuments = churches.raised(
        standing.each.only(sacred), every.parcel[sacred], front[sacred], age[sacred]
    )
    structures = concatenate([sheds, monuments])

    share = area / np.bincount(first, area * ~is_shed, len(owner))[first].clip(area)
    lot_area, main = shapely.area(own_land) * share, np.unique(owner)
    site = np.zeros(len(ids), np.int8)
    site[np.flatnonzero(sacred)[np.argsort(every.parcel[sacred])]] = sites.kind
    quarters, table = _blocks(blocks, roads, standing.block, area)
    parcels = Parcels(
        shapes=shapes.from_shapely(plots[main]),
        id=ids[main],
        land_use=overrides.land_use(kind[main], said.floors[main]).astype(np.int64),
        place_type=grain.place_types_of(every, lot_area)[main],
        paved=((kind >= BuildingType.COMMERCIAL) & (kind != BuildingType.INSTITUTIONAL))[main]
        | (own.attached & (said.coverage > _PAVED_FROM))[main],
        neighbourhood=table.id[standing.block[main]],
        site=site[main],
    )
    rows = np.flatnonzero(is_building)[np.argsort(ids[is_building])]
    tagged = estimates.looks(standing.each.only(rows), ids[rows], said.date[rows])
    fabric = Fabric(
        roads,
        net.EMPTY,
        quarters,
        table.only(np.argsort(table.id)),
        parcels.only(np.argsort(parcels.id)),
        every.only(rows),
        sites=sites,
        structures=structures.only(np.argsort(structures.id)),
        mapped=MapDetails("", tagged, grounds.NONE, np.empty((0, 2))),
    )
    measures = grain.measured(outlines, own, own_land, lot_area, roads).only(rows)
    nowhere, vacant = np.empty((0, 2)), _vacant(roads, every.footprints.points)
    return MappedPlace("", fabric, net.EMPTY, nowhere, every.ranges[rows[:0]], vacant, measures)


def _on_their_lots(outlines: Array, owner: Array, plots: Array) -> tuple[Array, Array]:
    """Returns the owners and the lots, once each footprint that lies off its lot has its own."""
    plots = np.append(plots, lots.NO_SHAPE.repeat(len(owner) - len(plots)))
    largest, order = np.arange(len(owner)), np.argsort(shapely.area(outlines), kind="stable")
    largest[owner[order]] = order
    on = shapely.contains_xy(plots[owner], *shapes.inner_points(outlines).T)
    owner = np.where(on, largest[owner], np.arange(len(owner)))
    found = outlines.copy()
    found[largest[~shapely.is_missing(plots)]] = plots[~shapely.is_missing(plots)]
    return owner, np.where(
        owner == np.arange(len(owner)), np.where(on, found, outlines), lots.NO_SHAPE
    )


def _blocks(
    blocks: Array, roads: Network, block: Array, area: Array
) -> tuple[Neighbourhoods, Blocks]:
    """Returns a neighbourhood for each block, and the blocks in their order.

    Blocks that only side streets part are one district.
    """
    outlines, inner = shapes.from_shapely(blocks), shapes.inner_points(blocks)
    ids = _unique_ids("mapped block", inner)
    sides = outlines.sides
    pavements = Proximity(net.segments(roads), net.corridors(roads), 1.0)
    length = np.linalg.norm(sides[:, 1] - sides[:, 0], axis=1)
    loose = np.bincount(outlines.owner, length * (pavements.gaps(sides.mean(axis=1))[1] < 0))
    enclosed = loose < 0.1 * np.bincount(outlines.owner, length)
    enclosed &= np.bincount(block + 1, area, len(ids) + 1)[1:] > 0
    side = net.select(roads, np.isin(roads.road_class, (RoadClass.STREET, RoadClass.PEDESTRIAN)))
    reach = (net.corridors(side) + 1.5) / net.lengths(side)
    across = net.vectors(side)[:, ::-1] * (1, -1) * reach[:, None]
    left, right = (containing_rows(outlines, net.midpoints(side) + n * across) for n in (1, -1))
    district = net.components(len(ids), np.stack([left, right], 1)[(left >= 0) & (right >= 0)])
    leader = np.unique(district, return_index=True)[1]
    quarters = Neighbourhoods(
        outlines, ids, ids[leader[district]], 0 * ids, np.zeros((len(ids), len(LandUse))), 0.0 * ids
    )
    return quarters, Blocks(outlines, ids, ids, enclosed)


def _vacant(roads: Network, corners: Array) -> Array:
    """Returns the middles of the side streets' segments that have no building near them."""
    homely = (
        (roads.road_class == RoadClass.STREET) & (roads.width > 4) & (roads.traits["layer"] == 0)
    )
    middles = net.midpoints(roads)[homely]
    return np.asarray(middles[~any_within(corners, middles, _VACANT)])
