"""Finds the blocks of a sector, their parks, and the frontage that is left to build on."""

from dataclasses import dataclass

import numpy as np
import shapely

from ..districts.brief import Brief
from ..geometry import keyed_random, shapes, winding
from ..geometry.polygons import Polygons
from ..geometry.proximity import Proximity
from ..geometry.ragged import following
from ..model.city import Blocks, LandUse, Network, Parcels, Paths
from ..model.railway_standards import CORRIDOR
from ..model.road_classes import IS_FAST
from ..records import Array
from ..roads import network as net
from ..roads import rail_crossings, rings
from ..site.survey import Site
from . import corridors, footpaths, vacancy
from .simplifying import SIMPLIFICATION, simplified

NO_ROAD = -1
SHORE_GAP = 7.0  # m kept clear beside water and the terrain's edge
_KEEP_OUT_GAP = 3.0  # m kept clear beside land that is kept out
LARGEST_PARK = 25_000.0  # m²; a larger block gives up single lots instead
PARKLAND = 0.5  # the share of parks from which buildings stand in one continuous park
_LONGEST_SIDE = 22.0  # m; a side is frontage or not as a whole, so it must be short
_WIDEST_END = 7.0  # m from the centre line; the dead end of a wider road gives no access
VERGE = 9.0  # m left unbuilt beside highways and ramps
_DEEPEST = 2.0  # times its usual depth that a lot may be
_MOSTLY = 0.4  # the share of a block that park paint must cover to make all of it a park
_PRECISION = 0.001  # m, as a plan is written
_GREEN = 500.0  # m²; an enclosed block this small is left as a green


@dataclass(frozen=True)
class Frontage:
    """Holds the land that is to be divided into lots, and the roads that give access to it."""

    land: Polygons
    road_class: Array  # for each point, of the road along the side that starts there; or NO_ROAD
    use: Array  # for each polygon, the LandUse that is allotted to its block, or -1
    zone_row: Array  # for each polygon, the row of the zoning that is allotted to it, or -1
    neighbourhood_row: Array  # for each polygon, a row of the division


@dataclass(frozen=True)
class Land:
    """Holds a sector's blocks, and how their vacant land is split between parks and lots."""

    blocks: Blocks  # their `neighbourhood` holds rows of the division, not yet ids
    parks: Array  # shapely polygons
    parkland: Array  # shapely geometries of the blocks that are park wherever they have no parcel
    paths: Paths  # all of the sector's
    frontage: Frontage


def find(brief: Brief, streets: Network, rebuilt: shapely.Geometry, kept: Polygons) -> Land:
    """Returns all the blocks of a sector, with the parks and frontage that are to be made anew.

    Parks and frontage are found only in the pieces of blocks that touch the `rebuilt` land, and
    never under the `kept` parcels.
    """
    site = brief.site
    roads = net.merge(brief.major_roads, streets)
    if brief.blocks and len(streets.ends) == len(brief.streets.ends):
        blocks, outlines = shapes.to_shapely(brief.blocks), brief.blocks
    else:
        blocks, outlines = _between(roads, brief.shape, site)
    open_sides = (access := _Access(brief, streets, roads)).along(outlines) == NO_ROAD
    enclosed = np.bincount(outlines.owner, open_sides, len(blocks)) == 0
    inner, area = shapes.inner_points(blocks), shapely.area(blocks)
    draw = keyed_random.uniform_at(keyed_random.key(brief.settings.seed, "small parks"), inner)
    share = brief.zoning.at("park_share", inner)
    green = enclosed & (
        ((draw < share) & (area < LARGEST_PARK) & (share < PARKLAND)) | (area < _GREEN)
    )

    ids = keyed_random.ids_at(keyed_random.key(0, "block"), inner)
    row = brief.neighbourhood_at(inner)
    use = zone = np.full(len(ids), -1)
    if brief.allotment:
        served = np.bincount(outlines.owner, ~open_sides, len(blocks)) > 0
        use = brief.allotment.block_uses(row, inner, area * served, site, brief.settings.seed)
        zone = brief.allotment.place_types(use, row, inner, site)
        share = share * (brief.allotment.dictated(site, inner) >= 0)
        green = served & (use == LandUse.PARK) & (enclosed | brief.allotment.parks[row])

    painted = shapes.region_above(site.park.like(-site.park.values), 0.0).simplify(SIMPLIFICATION)
    if brief.settings.traits.lays_streets and not painted.is_empty:  # the streets came round it
        green |= enclosed & (shapely.area(shapely.intersection(blocks, painted)) > _MOSTLY * area)
    green |= shapes.within(rings.islands(brief.major_roads), inner)
    shapely.prepare(rebuilt)
    left, open_blocks = blocks.copy(), shapely.intersects(rebuilt, blocks)
    reach = _reach(brief, rebuilt, blocks[green & open_blocks])
    left[open_blocks] = vacancy.beside(
        brief.reserved, vacancy.of(blocks[open_blocks], kept, brief.locks.area, rebuilt, reach)
    )
    green &= shapely.area(left) > 0.99 * area
    building = open_blocks & ~green

    parks, rest = left[green & open_blocks], left[building]
    paths = footpaths.find(
        brief, blocks, rest[share[building] < PARKLAND], rebuilt, access.is_open_at
    )
    rest = footpaths.cut_out(rest, paths)
    if not painted.is_empty:
        pieces = shapes.polygons_of(shapely.intersection(rest, painted), vacancy.SMALLEST)
        parks = np.concatenate([parks, pieces[shapely.intersects(rebuilt, pieces)]])
        rest = shapely.difference(rest, painted)
    frontage, block = _pieces(rest, np.flatnonzero(building))
    return Land(
        Blocks(outlines, ids, row, enclosed),
        shapes.polygons_of(parks, 0.0),
        rest[share[building] >= PARKLAND],
        paths,
        Frontage(frontage, access.along(frontage), use[block], zone[block], row[block]),
    )


def _pieces(land: Array, block: Array) -> tuple[Polygons, Array]:
    """Returns the parts of some blocks' land that can hold a lot, and the block of each."""
    pieces, own = shapely.get_parts(shapely.segmentize(land, _LONGEST_SIDE), return_index=True)
    large = shapely.area(pieces) >= vacancy.SMALLEST
    return shapes.from_shapely(pieces[large]), block[own[large]]


def _reach(brief: Brief, rebuilt: shapely.Geometry, whole: Array) -> Array:
    """Returns a box around all lots that can front on the rebuilt land, and the `whole` blocks."""
    box = np.nan_to_num(shapely.total_bounds([rebuilt, *whole]))
    zones = np.bincount(brief.zoning.crop(box[:2], box[2:]).grid.values.ravel()) > 0
    depths = brief.zoning.column("parcel_depth")
    deepest = depths.max() if brief.allotment else depths[np.flatnonzero(zones)].max()
    return np.asarray(box + _DEEPEST * deepest * np.array([-1, -1, 1, 1]))


def _between(roads: Network, shape: shapely.Polygon, site: Site) -> tuple[Array, Polygons]:
    """Returns the land of a shape that is clear of roads, railways, water and what is kept out.

    It comes both as shapely polygons and as `Polygons`.
    """
    clear = np.minimum(site.shore.values, site.edge.values) - SHORE_GAP
    wet = site.shore.like(np.maximum(_KEEP_OUT_GAP - site.keep_out.values, -clear))
    reach = net.corridors(roads) + VERGE * IS_FAST[roads.road_class]
    # A little extra, since arcs are chords.
    taken, unfit = corridors.outlines(roads, reach + 0.05), shapes.region_above(wet, 0.0)
    sides = [shapes.from_shapely(np.array([shape])).sides, taken.sides[:, ::-1]]
    if site.railways and site.railway.values.min() < 0:
        track = rail_crossings.in_the_open(site.railways.network)
        track = net.select(track, shapes.within(shape.envelope.buffer(30), net.midpoints(track)))
        if len(track.ends):
            sides.append(corridors.outlines(track, 0 * track.width + CORRIDOR).sides[:, ::-1])
    if not unfit.is_empty:
        sides.append(shapes.regions([unfit])[0].sides[:, ::-1])
    free = winding.positive(np.concatenate(sides))
    blocks = _with_whole_islands(simplified(free[free.areas >= vacancy.SMALLEST]), roads, shape)
    return blocks, shapes.from_shapely(blocks)


def _with_whole_islands(blocks: Array, roads: Network, shape: shapely.Polygon) -> Array:
    """Returns the blocks with no dents in any island from the rounded ends of wider roads."""
    islands, ring = rings.islands(roads), roads.traits["ring"]
    if islands.is_empty:
        return blocks
    middles = net.midpoints(roads)
    for island in shapely.get_parts(islands):
        own = shapes.within(island, shapes.inner_points(blocks))
        if own.sum() == 1 and not shapes.within(island, middles[~ring]).any():
            reach = net.corridors(roads)[ring & shapes.within(island.buffer(1), middles)].max()
            whole = island.buffer(-reach - 0.05).intersection(shape)
            blocks = np.append(blocks[~own], shapes.polygons_of(whole, vacancy.SMALLEST))
    return blocks


def park_parcels(land: Land, lots: Polygons, brief: Brief) -> Parcels:
    """Returns a sector's parks as parcels, with the lots cut out of any parkland.

    Their `neighbourhood` holds rows of the division, not yet ids.
    """
    parks = land.parks
    if len(land.parkland):
        taken = shapely.union_all(shapely.buffer(shapes.to_shapely(lots), 0.05, join_style="mitre"))
        parks = np.append(
            parks, shapes.polygons_of(shapely.difference(land.parkland, taken), vacancy.SMALLEST)
        )
    # What is left between lots can have hairline spikes, which would cross once they are rounded.
    parks = shapes.polygons_of(shapely.set_precision(parks, _PRECISION), _PRECISION)
    inner = shapes.inner_points(parks)
    ids, none = keyed_random.ids_at(keyed_random.key(0, "park"), inner), np.zeros(len(parks), bool)
    return Parcels(
        shapes=shapes.from_shapely(parks),
        id=ids,
        land_use=none + LandUse.PARK,
        place_type=np.full(len(parks), "PARK"),
        paved=shapes.within(rings.islands(brief.major_roads, only_squares=True), inner),
        neighbourhood=brief.neighbourhood_at(inner),
    )


class _Access:
    """Finds the road from which each side of a piece of land can be entered."""

    def __init__(self, brief: Brief, streets: Network, roads: Network) -> None:
        """Indexes a sector's roads. `roads` are the streets and the major roads together."""
        joinable = net.appended(net.select(brief.major_roads, brief.joinable), streets)
        self._classes = np.append(joinable.road_class, NO_ROAD)
        self._near = Proximity(net.segments(joinable), net.corridors(joinable), 2 * SIMPLIFICATION)
        # The rounded end of a wide road is too far from its carriageway to give access.
        wide = (net.corridors(roads) > _WIDEST_END) & ~roads.traits["turning"]
        segment, end = np.nonzero((net.degrees(roads)[roads.ends] == 1) & wide[:, None])
        tips = np.repeat(roads.points[roads.ends[segment, end], None], 2, axis=1)
        self._tips = Proximity(tips, net.corridors(roads)[segment], 0.3)

    def along(self, land: Polygons) -> Array:
        """Returns the class of the road that gives access to each side, or NO_ROAD."""
        return self._at((land.points + land.points[following(land.ring_sizes)]) / 2)

    def is_open_at(self, points: Array) -> Array:
        """Returns which points on the outlines of blocks a road gives access to."""
        return np.asarray(self._at(points) != NO_ROAD)

    def _at(self, points: Array) -> Array:
        found = self._classes[self._near.gaps(points)[1]]
        return np.where(self._tips.gaps(points)[1] >= 0, NO_ROAD, found)
