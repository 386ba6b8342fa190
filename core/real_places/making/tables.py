"""Makes the tables of a fabric from a place's footprints, their lots and their blocks."""

import numpy as np
import shapely

from ...geometry import id_lookup, keyed_random, shapes
from ...geometry.containment import containing_rows
from ...geometry.polygons import Polygons
from ...geometry.proximity import Proximity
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
from ...model.map_details import Tagged
from ...model.mapped import Grain
from ...model.road_classes import RoadClass
from ...model.sites import Structure, Structures
from ...records import Array, concatenate
from ...roads import network as net
from . import estimates, fronts, grain, landmarks, lots
from .standing import Standing, on_their_lots

LAST_ROAD = 0.8  # the age at which the outermost road appears
_LAG = 0.03  # the most by which a lot is built on after its road
_GARAGE = 16.0  # m², from which an outbuilding is a garage
_SHED_EAVES = 2.3  # m
_PAVED_FROM = 0.34  # the share of land under buildings, from which their yards are paved


def of(
    standing: Standing, owner: Array, plots: Array, blocks: Array, roads: Network
) -> tuple[Fabric, Tagged, Grain]:
    """Returns the fabric without its open land, and the looks and the grain of its buildings."""
    outlines, area = standing.each.shapes, shapely.area(standing.each.shapes)
    first, plots = on_their_lots(outlines, owner, plots)
    own_land = plots[first]
    plots, heir = lots.with_access(plots, roads, standing.on_a_site)
    owner = heir[first]
    every = _buildings(standing, owner, own_land, roads)

    is_shed = standing.is_shed & (np.bincount(owner, ~standing.is_shed, len(owner))[owner] > 0)
    is_shed &= ~standing.irregular & (shapely.get_num_coordinates(outlines) == 5)
    own = np.flatnonzero(standing.structure != landmarks.NONE)
    own = own[np.argsort(every.parcel[own])]
    sites, monuments = landmarks.raised(
        standing.each.only(own),
        standing.structure[own],
        standing.fronts.only(own),
        every.parcel[own],
        every.built[own],
    )
    structures = concatenate([_sheds(every).only(is_shed), monuments])

    share = area / np.bincount(first, area * ~is_shed, len(owner))[first].clip(area)
    lot_area, main = shapely.area(own_land) * share, np.unique(owner)
    main = main[np.argsort(every.id[main])]
    quarters, table = _blocks(blocks, roads, standing.block, area)
    paved = np.isin(every.type, (BuildingType.COMMERCIAL, BuildingType.INDUSTRIAL))
    paved |= every.attached & (standing.estimates.coverage > _PAVED_FROM)
    parcels = Parcels(
        shapes=shapes.from_shapely(plots[main]),
        id=every.id[main],
        land_use=overrides.land_use(every.type, every.floors)[main].astype(np.int64),
        place_type=grain.place_types_of(every, lot_area)[main],
        paved=paved[main],
        neighbourhood=table.id[standing.block[main]],
        site=np.append(sites.kind, 0)[id_lookup.rows_of(every.id[main], sites.id)].astype(np.int8),
    )
    rows = np.flatnonzero(~is_shed & (standing.structure == landmarks.NONE))
    rows = rows[np.argsort(every.id[rows])]
    fabric = Fabric(
        roads,
        net.EMPTY,
        quarters,
        table.only(np.argsort(table.id)),
        parcels,
        every.only(rows),
        sites=sites,
        structures=structures.only(np.argsort(structures.id)),
    )
    return (
        fabric,
        estimates.looks(standing.each.only(rows), every.id[rows], standing.estimates.date[rows]),
        grain.measured(outlines, standing.fronts, own_land, lot_area, roads).only(rows),
    )


def _buildings(standing: Standing, owner: Array, own_land: Array, roads: Network) -> Buildings:
    """Returns a building for every footprint. A parcel has the id of the one that owns it."""
    outlines, said, own = standing.each.shapes, standing.estimates, standing.fronts
    inner = shapes.inner_points(outlines)
    ids, ones = _unique_ids("mapped building", inner), np.ones(len(inner), np.int64)
    age = np.where(own.street < 0, LAST_ROAD, roads.traits["built"][own.street])
    age = (age + _LAG * keyed_random.uniform_at(1, inner))[owner].round(4)
    return Buildings(
        footprints=shapes.from_shapely(outlines),
        id=ids,
        parcel=ids[owner],
        type=np.where(said.kind == estimates.OUTBUILDING, BuildingType.HOUSE, said.kind),
        attached=own.attached,
        front=fronts.within_lots(own, own_land),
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


def _sheds(every: Buildings) -> Structures:
    """Returns each of some buildings as the shed or the garage that it may be."""
    kind = np.where(every.footprints.areas > _GARAGE, Structure.GARAGE, Structure.SHED)
    height = np.where(every.floor_height > 0, every.height, _SHED_EAVES)
    return Structures(
        every.ranges, every.id, every.parcel, kind.astype(np.int64), every.ranges, height
    )


def _unique_ids(purpose: str, points: Array) -> Array:
    """Returns an id for each of (n, 2) points, also for those that lie almost together."""
    ids = keyed_random.ids_at(keyed_random.key(0, purpose), 10 * points)
    order = np.argsort(ids, kind="stable")
    ids[order] += np.arange(len(ids)) - np.searchsorted(ids[order], ids[order])
    return ids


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
