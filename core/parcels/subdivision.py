"""Divides land into lots that each have a street, sized by density (Vanegas 2009, section 5.3)."""

from dataclasses import dataclass, replace

import numpy as np

from ..blocks.outlines import LARGEST_PARK, NO_ROAD, PARKLAND, Frontage
from ..districts import estates
from ..districts.brief import Brief
from ..geometry import convex, keyed_random
from ..geometry.proximity import Proximity
from ..geometry.ragged import offsets
from ..model.city import LandUse
from ..records import Array, Table
from ..runtime.kernel import kernel
from ..site.survey import STEEPEST_LAND
from . import block_lots, boxes, stations, strips
from .block_lots import BlockLots
from .stations import BEHIND, Stations

_SHORTEST_RUN = 8  # m
_DOOR = 10.0  # m from the frontage
_NARROWEST = 8  # m; the least mean width of lots, whatever their place type asks
_STEPPING = (0.08, 0.22), (1.0, 0.68)  # two slopes, and the factor on the width of lots at each
# The lot depths up to which two rows share a block: of buildings in a row, and of free ones.
_TWO_ROWS = (3.6, 2.7)
_WIDEST_FAN = 1.7  # a wedge on a turning circle is shallower than other lots, by this one's root
_DETACHED = 5.0  # m from its frontage, from which a lot has no access to its street


@dataclass(frozen=True)
class Lots(Table):
    """Holds convex parcels that are yet to be built on, with a row for each.

    A lot's own frame has its origin at `front`, x along the street and y away from it.
    """

    corners: Array  # padded, as in `geometry.convex`
    sizes: Array  # the number of corners
    front: Array  # (n, 2); the middle of the frontage
    inward: Array  # (n, 2); unit vectors away from the street
    road_class: Array  # of that street
    zone_row: Array  # a row of the zoning
    park: Array  # whether it is left as a park
    side_street: Array  # (n, 2); whether another street runs along the left, and the right
    neighbourhood_row: Array  # a row of the division
    painted_height: Array  # m, or 0
    slope: Array  # of its land, as rise over run
    use: Array  # the LandUse that is allotted to it, or -1
    residents: Array  # those who are allotted to it, not in whole numbers
    jobs: Array  # the jobs that are allotted to it, not in whole numbers

    @property
    def door(self) -> Array:
        """The point a little way into each lot that stands for its place, as (n, 2)."""
        return np.asarray(self.front + _DOOR * self.inward)

    @property
    def frames(self) -> Array:
        """The x axis and the y axis of each lot's own frame, as the rows of (n, 2, 2)."""
        return np.stack([self.inward[:, ::-1] * (1, -1), self.inward], axis=1)

    def local(self, padded: Array, sizes: Array) -> Array:
        """Returns a padded polygon for each lot in that lot's own frame.

        The padding repeats the polygon's first corner.
        """
        return _local(padded, sizes, *map(np.ascontiguousarray, (self.front, self.inward)))

    def extents(self, padded: Array, sizes: Array) -> Array:
        """Returns the (n, 2) width and depth of a padded polygon for each lot, in its frame."""
        return _extents(self.local(padded, sizes), sizes)


@kernel
def _extents(local: Array, sizes: Array) -> Array:
    found = np.empty((len(local), 2))
    for row in range(len(local)):
        own = local[row, : sizes[row]]
        found[row, 0] = -convex.least(own, 1.0, 0.0) - convex.least(own, -1.0, 0.0)
        found[row, 1] = -convex.least(own, 0.0, 1.0) - convex.least(own, 0.0, -1.0)
    return found


@kernel
def _local(padded: Array, sizes: Array, front: Array, inward: Array) -> Array:
    found = np.empty_like(padded)
    for row in range(len(padded)):
        nx, ny = inward[row, 0], inward[row, 1]
        for i in range(padded.shape[1]):
            corner = i if i < sizes[row] else 0
            x, y = padded[row, corner, 0] - front[row, 0], padded[row, corner, 1] - front[row, 1]
            found[row, i, 0], found[row, i, 1] = x * ny - y * nx, x * nx + y * ny
    return found


def subdivide(frontage: Frontage, brief: Brief) -> Lots:
    """Returns the lots along a sector's frontage, except on land that is empty, steep or wet."""
    key, site = keyed_random.key(brief.settings.seed, "lots"), brief.site
    laid, block = _lay(frontage, brief, key)
    behind = laid.front + BEHIND * laid.inward
    share = brief.zoning.at("park_share", behind)
    if brief.allotment:
        share = share * (brief.allotment.dictated(site, behind) >= 0)
    park = keyed_random.uniform_at(key + 2, laid.front) < share * (
        (frontage.land.areas[block] > LARGEST_PARK) | (share >= PARKLAND)
    )
    lots = Lots(
        *laid,
        zone_row=_zones(behind, frontage, block, brief),
        park=park,
        side_street=np.zeros((len(block), 2), bool),
        neighbourhood_row=frontage.neighbourhood_row[block],
        painted_height=site.building_height.at(laid.front + _DOOR * laid.inward),
        slope=site.slope(behind),
        use=frontage.use[block],
        residents=np.zeros(len(block)),
        jobs=np.zeros(len(block)),
    )
    lots = lots.only(
        (laid.sizes > 0)
        & ~(park & (share >= PARKLAND))  # the parkland around takes these in
        & (brief.density.sample(behind) > 0)
        & (brief.open_land.sample(behind) < 0.9)
        & (lots.slope < STEEPEST_LAND)
        # The strip between a waterfront road and the water is a promenade.
        & (site.shore.sample(behind) > BEHIND - 2)
    )
    # Where the land is only a sliver, cutting a strip back can leave a piece on the far side of it.
    setback = lots.local(lots.corners, lots.sizes)[..., 1].min(axis=1)
    lots = lots.only(setback < _DETACHED)
    streets = frontage.land.sides[frontage.road_class != NO_ROAD]
    return replace(lots, side_street=_side_streets(lots, streets))


def _lay(frontage: Frontage, brief: Brief, key: int) -> tuple[BlockLots, Array]:
    """Returns the lots of all blocks, and for each lot the row of its polygon of the land.

    A compact block is split into boxes if its place type asks for that. Any other gets strips.
    """
    land, sides, along = frontage.land, stations.sides_of(frontage), stations.along(frontage)
    zone = _zones(along.behind, frontage, land.owner[along.side_row], brief)
    area, depth, deviation, offset, method = (
        brief.zoning.column(f"parcel_{name}")
        for name in ("area", "depth", "deviation", "offset", "method")
    )
    table = along.table
    table["width"], table["depth"] = np.maximum(area / depth, _NARROWEST)[zone], depth[zone]
    # Houses that share walls are narrow on a slope, so that they step up it.
    attached = brief.zoning.column("building_side_setback")[zone] == 0
    slope = brief.site.slope(along.behind) * attached
    widths = table["width"] * np.interp(slope, *_STEPPING) / along.fan
    table["width"] = np.maximum(widths, _NARROWEST)
    table["depth"] /= np.sqrt(np.minimum(along.fan, _WIDEST_FAN))
    table["two_rows"] = table["depth"] * np.where(attached, *_TWO_ROWS)
    table["deviation"], table["offset"] = deviation[zone], offset[zone]
    table["courtyard"] = (method == "PERIMETER")[zone]

    runs = _runs(along)
    block_of_run = land.owner[along.side_row[runs[:, 0]]]
    blocks, laid = np.unique(block_of_run), []
    for block in blocks:
        own = runs[block_of_run == block]
        outline = sides[land.bounds[block] : land.bounds[block + 1]]
        first, last = own.min(), own.max()
        usual = np.bincount(zone[first:last]).argmax()
        compact = (
            method[usual] == "BOXES"
            and land.ring_counts[block] == 1
            and last - first > 3 * np.sqrt(land.areas[block])
        )
        if compact and len(core := boxes.convex_core(outline)):
            sizing = boxes.Sizing(float(area[usual]), float(deviation[usual]), float(offset[usual]))
            laid.append(boxes.split(core, outline, sizing, key))
        else:
            laid.append(strips.lay_lots(outline, table[first:last], own - first, key))
    columns = zip(block_lots.blank(0), *laid, strict=True)
    counts = np.array([len(each.sizes) for each in laid], np.int64)
    return BlockLots(*map(np.concatenate, columns)), np.repeat(blocks, counts)


def _runs(along: Stations) -> Array:
    """Returns the start and stop of each run that is long enough for a lot, as (n, 2).

    Those round turning circles come first, since their lots need the land behind them. Of the
    others the longest does, so that within a block it takes the corners.
    """
    bounds = offsets(np.bincount(along.run))
    runs = np.stack([bounds[:-1], bounds[1:]], axis=1)
    length = runs[:, 1] - runs[:, 0]
    circles = np.bincount(along.run, along.fan > 1) > length / 2
    for row in np.flatnonzero(circles):
        # Only the far half has wedges. The lots of the street reach round to those.
        own = along.table[slice(*runs[row])]
        ahead = np.flatnonzero(own["nx"] * own["nx"].sum() + own["ny"] * own["ny"].sum() >= 0)
        runs[row] = runs[row, 0] + ahead[[0, -1]] + (0, 1)
    order = np.lexsort((-length, ~circles))
    return np.asarray(runs[order[length[order] >= _SHORTEST_RUN]])


def _zones(points: Array, frontage: Frontage, piece: Array, brief: Brief) -> Array:
    """Returns the row of the zoning at points, each on a polygon (`piece`) of the frontage.

    The artist's place type holds, also within an allotted block. So does density that is painted
    into a plan: an open block can reach far beyond the paint, and its houses would have no room for
    the people.
    """
    found, site = brief.zoning.grid.at(points), brief.site
    if not brief.allotment:
        return found
    allotted, use = frontage.zone_row[piece], frontage.use[piece]
    row = frontage.neighbourhood_row[piece]
    if brief.settings.traits.has_master_plan:
        own = (site.population.at(points) > 0) & (use == LandUse.RESIDENTIAL)
        allotted[own] = brief.allotment.place_types(use[own], row[own], points[own], site)
    formed = estates.in_form(allotted, brief.estates.at(points), brief.zoning)
    return np.where((allotted < 0) | (site.place.at(points) >= 0), found, formed)


def _side_streets(lots: Lots, streets: Array) -> Array:
    """Returns whether each lot's left and right edge lie along one of (n, 2, 2) street sides."""
    depth = np.full(len(lots.sizes), BEHIND)
    edges = convex.sections(lots.local(lots.corners, lots.sizes), lots.sizes, depth)
    local = np.stack([edges, np.stack([depth, depth], axis=1)], axis=-1)
    points = local @ lots.frames + lots.front[:, None]
    rows = Proximity(streets, 0.0, 2.3).gaps(points.reshape(-1, 2))[1]
    return rows.reshape(-1, 2) >= 0
