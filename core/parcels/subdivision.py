"""Parcels sized by density (Vanegas 2009, section 5.3), each with street access."""

from dataclasses import dataclass, replace

import numpy as np

from ..blocks.outlines import LARGEST_PARK, NO_ROAD, PARKLAND, Frontage
from ..districts.brief import Brief
from ..geometry import convex, keyed_random
from ..geometry.proximity import Proximity
from ..geometry.ragged import following, offsets, owners
from ..model.city import LandUse
from ..records import Array, Table
from ..runtime.kernel import kernel
from ..site.survey import STEEPEST_LAND
from . import boxes, strips

_CORNER = np.radians(28)  # a sharper turn ends a run of lots
_SHORTEST_RUN = 8  # m
_DOOR = 10.0  # m from the frontage
_BEHIND = 12.0  # m from the frontage, where a lot's place type and slope are read


@dataclass(frozen=True)
class Lots(Table):
    """Convex parcels, padded to one size."""

    corners: Array
    sizes: Array
    front: Array  # the middle of the frontage
    inward: Array  # unit vectors away from the street
    road: Array  # class of that street
    zone: Array  # row of the zoning
    park: Array
    side_street: Array  # (n, 2): whether another street runs along the left, and the right
    neighbourhood: Array  # row of the division
    height: Array  # painted, or 0
    use: Array  # if it is allotted one; or -1
    occupants: Array  # (n, 2): the residents and jobs allotted to it

    @property
    def door(self) -> Array:
        """Where each is taken to be."""
        return np.asarray(self.front + _DOOR * self.inward)

    @property
    def frames(self) -> Array:
        """Rows of each lot's x axis, along its street, and y axis, away from it."""
        return np.stack([self.inward[:, ::-1] * (1, -1), self.inward], axis=1)

    def local(self, padded: Array, sizes: Array) -> Array:
        """A polygon for each lot, in its frame, with its first corner in place of padding."""
        return _local(padded, sizes, *map(np.ascontiguousarray, (self.front, self.inward)))

    def extents(self, padded: Array, sizes: Array) -> Array:
        """The width and the depth of such polygons."""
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
    land, zoning = frontage.land, brief.zoning
    sides = np.column_stack([land.points, land.points[following(land.ring_sizes)], frontage.road])
    stations, behind, side, run = _stations(sides, land.ring_sizes)
    zone = _zones(behind, frontage, land.owner[side], brief)
    area, depth, deviation, offset, method = (
        zoning.column(f"parcel_{name}")
        for name in ("area", "depth", "deviation", "offset", "method")
    )
    table = np.column_stack(
        [np.maximum(area / depth, 8), depth, deviation, offset, method == "PERIMETER"]
    )
    stations[:, strips.WIDTH :] = table.take(zone, axis=0)

    # Within a block the longest run goes first, and takes the corners.
    block_of_side = land.owner
    bounds = offsets(np.bincount(run))
    runs = np.stack([bounds[:-1], bounds[1:]], axis=1)
    runs = runs[np.argsort(runs[:, 0] - runs[:, 1], kind="stable")]
    runs = runs[runs[:, 1] - runs[:, 0] >= _SHORTEST_RUN]
    block_of_run = block_of_side[side[runs[:, 0]]]
    key, block_area = keyed_random.key(brief.settings.seed, "lots"), land.areas
    none, ends = np.empty(0, np.int64), np.append(land.starts, len(sides))
    laid = [(np.empty((0, convex.MOST_CORNERS, 2)), none, np.empty((0, 5)), none)]
    for block in np.unique(block_of_run):
        own, outline = runs[block_of_run == block], sides[ends[block] : ends[block + 1]]
        first, last = own.min(), own.max()
        usual = np.bincount(zone[first:last]).argmax()
        compact = (
            method[usual] == "BOXES"
            and land.ring_counts[block] == 1
            and last - first > 3 * np.sqrt(block_area[block])
        )
        if compact and len(core := boxes.core(outline)):
            corners, sizes, fronts = boxes.split(
                core, outline, area[usual], deviation[usual], offset[usual], key
            )
        else:
            corners, sizes, middle = strips.lay_lots(
                outline, stations[first:last], own - first, key
            )
            fronts = np.column_stack(
                [stations[middle + first, :4], frontage.road[side[middle + first]]]
            )
        laid.append((corners, sizes, fronts, np.full(len(sizes), block)))

    corners, sizes, fronts, block = (np.concatenate(column) for column in zip(*laid, strict=True))
    front, inward = fronts[:, :2], fronts[:, 2:4]
    behind = front + _BEHIND * inward
    zone, share = _zones(behind, frontage, block, brief), zoning.at("park_share", behind)
    if brief.allotment:
        share = share * (brief.allotment.dictated(brief.site, behind) >= 0)
    park = keyed_random.uniform_at(key + 2, front) < share * (
        (block_area[block] > LARGEST_PARK) | (share >= PARKLAND)
    )
    sizes[park & (share >= PARKLAND)] = 0
    lots = Lots(
        corners,
        sizes,
        front,
        inward,
        fronts[:, 4].astype(np.int64),
        zone,
        park,
        park,
        frontage.neighbourhood[block],
        brief.site.building_height.at(front + _DOOR * inward),
        frontage.use[block],
        np.zeros((len(sizes), 2)),
    )
    lots = lots.only(
        (sizes > 0)
        & (brief.density.sample(behind) > 0)
        & (brief.site.slope(behind) < STEEPEST_LAND)
    )
    # The strip between a waterfront road and the water is a promenade.
    lots = lots.only(brief.site.shore.sample(lots.front + _BEHIND * lots.inward) > _BEHIND - 2)
    return replace(lots, side_street=_side_streets(lots, sides[frontage.road != NO_ROAD, :4]))


def _zones(points: Array, frontage: Frontage, piece: Array, brief: Brief) -> Array:
    """The place type at points on pieces of the frontage's land.

    The artist's holds, also within an allotted block. So does density that is painted into a plan:
    an open block can reach far beyond the paint, and its houses would have no room for the people.
    """
    found, site = brief.zoning.grid.at(points), brief.site
    if not brief.allotment:
        return found
    allotted, use, row = frontage.zone[piece], frontage.use[piece], frontage.neighbourhood[piece]
    if brief.settings.traits.has_master_plan:
        own = (site.population.at(points) > 0) & (use == LandUse.RESIDENTIAL)
        allotted[own] = brief.allotment.place_types(use[own], row[own], points[own], site)
    return np.where((allotted < 0) | (site.place.at(points) >= 0), found, allotted)


def _side_streets(lots: Lots, frontage: Array) -> Array:
    depth = np.full(len(lots.sizes), _BEHIND)
    edges = convex.sections(lots.local(lots.corners, lots.sizes), lots.sizes, depth)
    points = (
        np.stack([edges, np.stack([depth, depth], axis=1)], axis=-1) @ lots.frames
        + lots.front[:, None]
    )
    return (
        Proximity(frontage.reshape(-1, 2, 2), 0.0, 2.3)
        .gaps(points.reshape(-1, 2))[1]
        .reshape(-1, 2)
        >= 0
    )


def _stations(sides: Array, ring_sizes: Array) -> tuple[Array, Array, Array, Array]:
    """For each metre of frontage: a station up to its normal, a point behind, side and run."""
    after = following(ring_sizes)
    before = np.argsort(after)
    vector = sides[:, 2:4] - sides[:, :2]
    length = np.linalg.norm(vector, axis=1)
    angle = np.arctan2(vector[:, 1], vector[:, 0])
    turn = (angle - angle[before] + np.pi) % (2 * np.pi) - np.pi
    fronts = sides[:, strips.ROAD] != NO_ROAD
    starts = (np.abs(turn) > _CORNER) | ~fronts[before] | ~fronts

    # Begin each ring at the start of a run, so that no run is split by the ring's own start.
    ring, position = owners(ring_sizes), np.arange(len(sides))
    first = np.lexsort((position, ~starts, ring))[offsets(ring_sizes)[:-1]]
    starts[first] = True
    order = np.lexsort((position, position < first[ring], ring))
    run = np.cumsum(starts[order]) - 1
    order, run = order[fronts[order]], run[fronts[order]]

    counts = np.maximum(np.rint(length[order]), 1).astype(np.int64)
    bend = np.where(starts, 0, turn) / 2
    table = np.column_stack([sides[:, :2], vector, length, angle, bend, bend[after]])
    return *_along(table[order], counts), np.repeat(order, counts), np.repeat(run, counts)


@kernel
def _along(sides: Array, counts: Array) -> tuple[Array, Array]:
    """Normals turn evenly over the last metres before a bend, so that lots fan around a curve."""
    found, used = np.empty((counts.sum(), strips.COURTYARD + 1)), 0
    behind = np.empty((len(found), 2))
    for row in range(len(sides)):
        x, y, dx, dy, length, angle, before, after = sides[row]
        ease, last, nx, ny = 2 * length / min(length, 16), np.inf, 0.0, 0.0
        for step in range(counts[row]):
            share = (step + 0.5) / counts[row]
            turn = after * max(1 - (1 - share) * ease, 0) - before * max(1 - share * ease, 0)
            if turn != last:
                last, nx, ny = turn, -np.sin(angle + turn), np.cos(angle + turn)
            found[used, 0], found[used, 1] = x + share * dx, y + share * dy
            behind[used, 0] = found[used, 0] + _BEHIND * nx
            behind[used, 1] = found[used, 1] + _BEHIND * ny
            found[used, 2], found[used, 3], used = nx, ny, used + 1
    return found, behind
