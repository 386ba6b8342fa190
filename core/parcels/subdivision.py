"""Parcels sized by density (Vanegas 2009, section 5.3), each with street access."""

from dataclasses import dataclass

import numpy as np

from .. import keys, places
from ..blocks.outlines import NO_ROAD, Frontage
from ..city import offsets
from ..districts.brief import Brief
from ..geometry import convex, shapes
from ..layout.equilibrium import STEEPEST_LAND
from ..records import Array
from . import strips

_CORNER = np.radians(24)  # a sharper turn ends a run of lots
_SHORTEST_RUN = 8  # m
_BLEND = 260.0  # m; the wavelength at which the borders between place types wander


@dataclass(frozen=True)
class Lots:
    """Convex parcels, padded to one size."""

    corners: Array
    sizes: Array
    front: Array  # the middle of the frontage
    inward: Array  # unit vectors away from the street
    road: Array  # class of that street
    place: Array  # row of PLACE_TYPES

    def only(self, chosen: Array) -> "Lots":
        return Lots(*(column[chosen] for column in vars(self).values()))


def subdivide(frontage: Frontage, brief: Brief) -> Lots:
    land = frontage.land
    sides = np.column_stack(
        [land.points, land.points[shapes.following(land.ring_sizes)], frontage.road]
    )
    stations, side, run = _stations(sides, land.ring_sizes)
    points, inward = stations[:, :2], stations[:, 2:]
    behind = points + 15 * inward
    ratio = places.floor_area_ratio(brief.population.sample(behind), brief.jobs.sample(behind))
    ratio *= np.exp(0.3 * keys.noise(keys.key(brief.settings.seed, "places"), behind, _BLEND))
    place = places.choose(ratio, brief.industry.sample(behind) > 0.4)
    stations = np.column_stack(
        [stations, *(places.parameter(f"lot_{d}", place) for d in ("width", "depth"))]
    )

    # Within a block the longest run goes first, and takes the corners.
    block_of_side = shapes.owners(land.ring_counts)[shapes.owners(land.ring_sizes)]
    bounds = offsets(np.bincount(run))
    runs = np.stack([bounds[:-1], bounds[1:]], axis=1)
    runs = runs[np.argsort(runs[:, 0] - runs[:, 1], kind="stable")]
    runs = runs[runs[:, 1] - runs[:, 0] >= _SHORTEST_RUN]
    block_of_run = block_of_side[side[runs[:, 0]]]
    key = keys.key(brief.settings.seed, "lots")
    laid = [(np.empty((0, convex.MOST_CORNERS, 2)), np.empty(0, np.int64), np.empty(0, np.int64))]
    for block in np.unique(block_of_run):
        own = runs[block_of_run == block]
        first, last = own.min(), own.max()
        corners, sizes, middle = strips.lay_lots(
            sides[block_of_side == block], stations[first:last], own - first, key
        )
        laid.append((corners, sizes, middle + first))
    corners, sizes, middle = (np.concatenate(column) for column in zip(*laid, strict=True))
    lots = Lots(
        corners, sizes, points[middle], inward[middle], frontage.road[side[middle]], place[middle]
    )
    settled = brief.density.sample(behind[middle]) > 0
    return lots.only(settled & (brief.site.slope(behind[middle]) < STEEPEST_LAND))


def _stations(sides: Array, ring_sizes: Array) -> tuple[Array, Array, Array]:
    """A point and an inward normal for each metre of frontage, with its side and its run."""
    after = shapes.following(ring_sizes)
    before = np.argsort(after)
    vector = sides[:, 2:4] - sides[:, :2]
    length = np.linalg.norm(vector, axis=1)
    angle = np.arctan2(vector[:, 1], vector[:, 0])
    turn = (angle - angle[before] + np.pi) % (2 * np.pi) - np.pi
    fronts = sides[:, strips.ROAD] != NO_ROAD
    starts = (np.abs(turn) > _CORNER) | ~fronts[before] | ~fronts

    # Begin each ring at the start of a run, so that no run is split by the ring's own start.
    ring, position = shapes.owners(ring_sizes), np.arange(len(sides))
    first = np.lexsort((position, ~starts, ring))[offsets(ring_sizes)[:-1]]
    starts[first] = True
    order = np.lexsort((position, position < first[ring], ring))
    run = np.cumsum(starts[order]) - 1
    order, run = order[fronts[order]], run[fronts[order]]

    counts = np.maximum(np.rint(length[order]), 1).astype(np.int64)
    side = np.repeat(order, counts)
    share = (np.arange(len(side)) - np.repeat(offsets(counts)[:-1], counts) + 0.5) / np.repeat(
        counts, counts
    )
    # Normals turn evenly over the last metres before a bend, so that lots fan around a curve.
    bend = np.where(starts, 0, turn) / 2
    ease = np.minimum(length[side], 16)
    normal = angle[side] + np.pi / 2
    normal -= bend[side] * np.maximum(1 - 2 * share * length[side] / ease, 0)
    normal += bend[after[side]] * np.maximum(1 - 2 * (1 - share) * length[side] / ease, 0)
    points = sides[side, :2] + share[:, None] * vector[side]
    return np.column_stack([points, np.cos(normal), np.sin(normal)]), side, np.repeat(run, counts)
