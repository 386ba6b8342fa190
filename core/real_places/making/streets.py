"""Makes the road network of a place: which ways are built, and how wide each is."""

from collections import Counter
from dataclasses import dataclass

import numpy as np
import shapely
from scipy import sparse
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

from ...model.city import Network
from ...model.drawn_roads import NARROWEST, WIDEST, section_number
from ...model.road_classes import IS_FAST, RoadClass
from ...records import Array
from ...roads import network as net
from ...roads import overpasses, passes
from . import folding
from . import ways as mapped_ways
from .features import Shapes

_UNSERVED = 28.0  # m from the middle of a street, beyond which a building needs a path
_BY_A_PATH = 18.0  # m from a building to the path that serves it
_LONGEST_PATH = 500.0  # m
_LONGEST_LINK = 45.0  # m that are bridged to a street which the map leaves unconnected
_SCRAP = 120.0  # m; a shorter part that is still unconnected is left out
_STUB = 9.0  # m; and so is a shorter dead end
_LOOKED_AROUND = 16.0  # m from a street's middle, within which walls decide its width
_PAVEMENT = (1.2, 2.4)  # m between a kerb and a wall: at the least, and before a street widens
_PARKING = 2.1  # m for one row of cars
_DRIVEN = 2.8  # m that each lane needs, beside parked cars
# The cross-sections for a number of lanes, with no, one and two rows of parked cars.
_SECTIONS = {
    1: ("narrow lane", "one way", "one way, parked on both sides"),
    2: ("two lanes", "street, parked on one side", "street, parked on both sides"),
    3: ("three lanes",) * 3,
}
_FOUR_LANES = 15.0  # m, from which four have a median


@dataclass(frozen=True)
class Streets:
    """The roads of a place."""

    network: Network  # planar
    meetings: Array  # as in MappedPlace
    keeps_left: bool


def of(lines: Shapes, footprints: Array, faults: Counter[str]) -> Streets:
    """Returns the roads among a map's lines, fitted between its buildings."""
    ways, buildings = mapped_ways.streets(lines), shapely.STRtree(footprints)
    indoors = buildings.query(shapely.points(net.midpoints(ways)), "within")[0]
    passing = np.isin(np.arange(len(ways.ends)), indoors) & ways.traits["minor"]
    ways = _with_needed_paths(net.select(ways, ~passing), footprints)
    if not len(ways.ends):
        return Streets(net.EMPTY, np.empty((0, 2)), False)
    ways = folding.dual_carriageways(ways, buildings)
    ways = folding.double_tracks(ways, ways.traits["minor"] & ways.traits["tram"])
    ways = _in_one_piece(folding.into_streets(ways), buildings, faults)
    ways = _without_stubs(folding.junctions(_without_stubs(ways)))
    ways, keeps_left = _with_rings_anticlockwise(_with_widths(ways, buildings))
    return Streets(passes.planarise(mapped_ways.as_network(ways)), meetings(ways), keeps_left)


def meetings(ways: Network) -> Array:
    """Returns the (n, 2) places at which ways of different layers share a node."""
    low, high = overpasses.layers(ways)
    return np.asarray(ways.points[high > low])


def _with_needed_paths(ways: Network, footprints: Array) -> Network:
    """Drops the paths and drives, but for those that reach a building or a lone street."""
    spare = ways.traits["spare"]
    if spare.all() or not spare.any():
        return net.flagged(ways, spare=False)
    part, length = mapped_ways.stretches(ways, ~spare)
    main = np.unique(ways.ends[~spare & (part == part[length.argmax()])])
    cost = np.where(spare, net.lengths(ways), 1e-3)
    graph = sparse.csr_matrix((cost, ways.ends.T), (len(ways.points),) * 2)
    away, before, _ = dijkstra(graph, False, main, True, limit=_LONGEST_PATH, min_only=True)
    reached = np.flatnonzero(np.isfinite(away))

    streets = ways.points[np.unique(ways.ends[~spare & ~IS_FAST[ways.road_class]])]
    middles = shapely.get_coordinates(shapely.centroid(footprints))
    radius = np.sqrt(shapely.area(footprints)) / 2
    lonely = KDTree(streets).query(middles)[0] > _UNSERVED + radius
    gap, nearest = KDTree(ways.points[reached]).query(middles[lonely])
    goals = reached[nearest[gap < _BY_A_PATH + radius[lonely]]]
    islands = np.flatnonzero(~spare & (length > _STUB))
    islands = islands[np.argsort(away[ways.ends[islands, 0]], kind="stable")]
    goals = np.append(goals, ways.ends[islands[np.unique(part[islands], return_index=True)[1]], 0])
    needed = np.zeros(len(away), bool)
    while len(goals := np.unique(goals[(goals >= 0) & ~needed[goals.clip(0)]])):
        needed[goals], goals = True, before[goals]
    start, end = ways.ends.T
    walked = (needed[start] & (before[start] == end)) | (needed[end] & (before[end] == start))
    return net.select(ways, ~spare | walked)


def _in_one_piece(ways: Network, buildings: shapely.STRtree, faults: Counter[str]) -> Network:
    """Leads unconnected streets on to the nearest other, as across a square, and drops scraps."""
    usable = (ways.traits["layer"] == 0) & ~IS_FAST[ways.road_class]
    nodes, degree = np.unique(ways.ends[usable]), net.degrees(ways)
    part = net.components(len(ways.points), ways.ends)
    tips = nodes[degree[nodes] == 1]
    pairs = KDTree(ways.points[tips]).sparse_distance_matrix(
        KDTree(ways.points[nodes]), _LONGEST_LINK, output_type="ndarray"
    )
    links = np.stack([tips[pairs["i"]], nodes[pairs["j"]]], axis=1)
    links = links[part[links[:, 0]] != part[links[:, 1]]]
    blocked = buildings.query(shapely.linestrings(ways.points[links]), "intersects")[0]
    links = np.delete(links, blocked, axis=0)
    links = links[np.argsort(np.linalg.norm(np.subtract(*ways.points[links.T]), axis=1))]
    arm, added = np.zeros(len(degree), np.int64), []
    arm[ways.ends] = np.arange(len(ways.ends))[:, None]
    for tip, node in links.tolist():
        if part[tip] != part[node]:
            part[part == part[tip]] = part[node]
            added.append((tip, node))
    new = np.array(added, np.int64).reshape(-1, 2)
    traits = ways.traits[arm[new[:, 0]]]
    traits["one_way"] = traits["tram"] = False
    ways = Network(ways.points, np.concatenate([ways.ends, new]), np.append(ways.traits, traits))
    part, length = mapped_ways.stretches(ways, np.ones(len(ways.ends), bool))
    driven = np.bincount(part, ~ways.traits["minor"])[part] > 0
    kept = (length == length.max()) | (length > _SCRAP * np.where(driven, 1, 4))
    faults["unconnected scraps of street were left out"] += len(np.unique(part[~kept]))
    return net.select(ways, kept)


def _without_stubs(ways: Network) -> Network:
    chains = net.chains(ways, np.zeros(len(ways.ends)))
    low, high = np.sort(net.degrees(ways)[chains.end_nodes()], axis=1).T
    stub = (low == 1) & (high > 2) & (chains.total(net.lengths(ways)) < _STUB)
    return net.select(ways, ~chains.spread(stub))


def _quantile(chains: net.Chains, values: Array, share: float) -> Array:
    """Returns for each segment a quantile of some values over its chain."""
    chain = chains.spread(np.arange(len(chains.sizes)))
    first = np.cumsum(chains.sizes) - chains.sizes
    picked = first + np.floor(share * (chains.sizes - 1) + 0.5).astype(np.int64)
    return np.asarray(values[np.lexsort((values, chain))][picked][chain])


def _with_widths(ways: Network, buildings: shapely.STRtree) -> Network:
    """Gives each street one width and one use between its junctions, within the room that it has.

    A street between walls widens towards them, by up to two rows of parked cars.
    """
    own = ways.traits
    chains = net.chains(ways, (own["layer"] * 2.0 + own["ring"]) * 2 + own["one_way"])
    usual = {n: _quantile(chains, own[n], 0.5) for n in ("road_class", "lanes", "paving", "tram")}
    width, kind = _quantile(chains, ways.width, 0.5), usual["road_class"]
    (rows, _), gaps = buildings.query_nearest(
        shapely.linestrings(net.segments(ways)), _LOOKED_AROUND, True, all_matches=False
    )
    room = np.full(len(width), WIDEST)
    room[rows] = gaps
    room[own["layer"] < 0] = WIDEST
    spare = 2 * (_quantile(chains, room, 0.7) - _PAVEMENT[1]) - width
    urban = (spare < 3.5 * _PARKING) & (_quantile(chains, _walled(ways, buildings), 0.5) > 0)
    urban &= ~(own["measured"] | own["ring"] | IS_FAST[kind])
    urban &= ~own["minor"] | (kind == RoadClass.PEDESTRIAN)
    width += _quantile(chains, urban, 0.5) * spare.clip(0, 2 * _PARKING)
    width = np.minimum(width, 2 * (_quantile(chains, room, 0.15) - _PAVEMENT[0]))
    width = (np.floor(2 * width) / 2).clip(NARROWEST, WIDEST)
    usual["tram"] &= ~IS_FAST[kind]
    cases = np.column_stack([usual["lanes"], own["one_way"], width])
    distinct, case = np.unique(cases, axis=0, return_inverse=True)
    section = np.array([_section(*each) for each in distinct.tolist()])[case.ravel()]
    section *= ~(IS_FAST[kind] | own["ring"] | usual["tram"] | (kind == RoadClass.PEDESTRIAN))
    return net.flagged(ways, width=width, section=section, **usual)


def _walled(ways: Network, buildings: shapely.STRtree) -> Array:
    """Returns which segments have a building close by on both sides."""
    across = net.vectors(ways)[:, ::-1] * (1, -1) / net.lengths(ways)[:, None] * _LOOKED_AROUND
    middles, found = net.midpoints(ways), np.zeros((2, len(ways.ends)), bool)
    for side, sign in enumerate((1, -1)):
        rays = shapely.linestrings(np.stack([middles, middles + sign * across], axis=1))
        found[side, buildings.query(rays, "intersects")[0]] = True
    return np.asarray(found.all(axis=0))


def _section(lanes: float, one_way: float, width: float) -> int:
    """Returns the number of the cross-section that has so many lanes, or 0 to go by the width."""
    lanes = max(lanes, 2 - one_way) if lanes else 0
    parked = int(np.clip((width - lanes * _DRIVEN) // _PARKING, 0, 2))
    if not lanes or width < lanes * (_DRIVEN - 0.5):
        return 0
    if lanes == 2 and width > _FOUR_LANES - 2 and not one_way:
        return section_number("two lanes with a median")
    if lanes == 4:
        return section_number(
            "four lanes" if one_way or width < _FOUR_LANES else "dual carriageway"
        )
    return section_number(_SECTIONS[int(lanes)][parked]) if lanes in _SECTIONS else 0


def _with_rings_anticlockwise(ways: Network) -> tuple[Network, bool]:
    """Returns the ways with roundabouts as in right-hand traffic, and whether most were not."""
    ring = ways.traits["ring"]
    part = mapped_ways.stretches(ways, ring)[0]
    (ax, ay), (bx, by) = net.segments(ways).transpose(1, 2, 0)
    turning = np.sign(np.bincount(part, (ax * by - ay * bx) * ring))
    ends = np.where((ring & (turning[part] < 0))[:, None], ways.ends[:, ::-1], ways.ends)
    return Network(ways.points, ends, ways.traits), bool(turning.sum() < 0)


def railways(lines: Shapes) -> Network:
    """Returns the railways among a map's lines, each for two tracks."""
    ways = mapped_ways.railways(lines)
    for _ in range(2 * bool(len(ways.ends))):  # the second time, for lines of four tracks
        ways = folding.double_tracks(ways, np.ones(len(ways.ends), bool))
    if not len(ways.ends):
        return net.EMPTY
    ways = net.select(ways, mapped_ways.stretches(ways, np.ones(len(ways.ends), bool))[1] > _SCRAP)
    return mapped_ways.as_network(_smoothed(_without_stubs(ways))) if len(ways.ends) else net.EMPTY


def _smoothed(ways: Network) -> Network:
    """Returns lines without the kinks that folding leaves. Ends and junctions stay."""
    points, free = ways.points.copy(), net.degrees(ways) == 2
    for _ in range(6):
        around = np.zeros_like(points)
        np.add.at(around, ways.ends, points[ways.ends[:, ::-1]])
        points[free] += (around[free] / 2 - points[free]) / 2
    return Network(points, ways.ends, ways.traits)
