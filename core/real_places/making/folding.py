"""Makes one road of ways that a map draws side by side, and one junction of a cluster of nodes.

Each step only merges nodes, so whatever was connected stays connected.
"""

import numpy as np
import shapely
from scipy.spatial import KDTree

from ...model.city import Network
from ...model.road_classes import IS_FAST, RANK, STEP, RoadClass
from ...records import Array
from ...roads import network as net
from . import ways as mapped_ways

# The most metres between the two lines of one road.
_APART = {
    RoadClass.HIGHWAY: 34.0,
    RoadClass.ARTERIAL: 24.0,
    RoadClass.DISTRIBUTOR: 18.0,
    RoadClass.STREET: 12.0,
}
_TRACKS_APART = 7.0  # m
_PARALLEL = 0.92  # the least cosine between two such lines
_SHORTEST_PAIR = 25.0  # m
_LONGEST_NECK = 40.0  # m
_BESIDE_A_KERB = 2.5  # m, within which a walk or a tramway is part of a street
_CLUSTER = (13.0, 24.0)  # m along a road between the nodes of one junction, and across them all
_EASED = 4  # nodes over which a way follows the move of its end


def dual_carriageways(ways: Network, footprints: shapely.STRtree) -> Network:
    """Returns the ways with each pair of opposed one-way lines as one road down its middle."""
    own = ways.traits
    reach = np.array([_APART.get(each, 0.0) for each in sorted(RoadClass)])[ways.road_class]
    chosen = own["one_way"] & ~own["ring"] & ~own["minor"] & (reach > 0)
    one, other, cosine, gap = _side_by_side(ways, chosen, chosen, reach)
    fits = (cosine < -_PARALLEL) & (ways.road_class[one] == ways.road_class[other])
    named = (own["name"][one] > 0) & (own["name"][other] > 0) & ~IS_FAST[ways.road_class[one]]
    fits &= ~named | (own["name"][one] == own["name"][other]) | (gap < own["width"][one] + 4)
    across = shapely.linestrings(net.midpoints(ways)[np.stack([one, other], axis=1)])
    fits[footprints.query(across, "intersects")[0]] = False
    return _without_necks(_paired(ways, chosen, one[fits], other[fits], gap[fits], widened=True))


def _without_necks(ways: Network) -> Network:
    """Carries a dual carriageway on through the short one-way pieces that its junctions leave."""
    own, width = ways.traits, np.zeros(len(ways.points))
    np.maximum.at(width, ways.ends[own["dual"]], own["width"][own["dual"], None])
    single = own["one_way"] & ~own["ring"] & ~own["minor"] & (ways.road_class != RoadClass.RAMP)
    chains = net.chains(ways, single)
    ends = np.sort(chains.end_nodes(), axis=1)
    neck = single[chains.first_segment] & (width[ends] > 0).all(axis=1)
    neck &= chains.total(net.lengths(ways)) < _LONGEST_NECK
    kept = np.zeros(len(neck), bool)  # of two between the same junctions, one is enough
    kept[np.flatnonzero(neck)[np.unique(ends[neck], return_index=True, axis=0)[1]]] = True
    widened = chains.spread(kept)
    ways = net.flagged(
        ways,
        one_way=own["one_way"] & ~widened,
        width=np.where(widened, chains.spread(width[ends].min(axis=1)), own["width"]),
        lanes=own["lanes"] * ~widened,
    )
    return net.select(ways, ~chains.spread(neck & ~kept))


def double_tracks(ways: Network, chosen: Array) -> Network:
    """Returns the ways with those `chosen` tracks that run side by side as one line."""
    one, other, cosine, gap = _side_by_side(ways, chosen, chosen, 0 * ways.width + _TRACKS_APART)
    fits = np.abs(cosine) > _PARALLEL
    return _paired(ways, chosen, one[fits], other[fits], gap[fits], widened=False)


def into_streets(ways: Network) -> Network:
    """Returns the ways without the minor ones that run along a street, which takes their trams."""
    minor, fast = ways.traits["minor"], IS_FAST[ways.road_class]
    reach = 0 * ways.width + ways.width[~fast].max(initial=0) / 2 + _BESIDE_A_KERB
    tramway = minor & ways.traits["tram"]
    one, other, cosine, gap = _side_by_side(ways, minor, ~fast & ~tramway, reach)
    fits = (np.abs(cosine) > _PARALLEL) & (gap < ways.width[other] / 2 + _BESIDE_A_KERB)
    fits &= ~minor[other] | tramway[one]
    partner = _nearest(len(minor), one[fits], other[fits], gap[fits])
    going = partner >= 0
    going &= mapped_ways.stretches(ways, going)[1] > STEP
    ways = net.flagged(ways)
    ways.traits["tram"][partner[going & ways.traits["tram"]]] = True
    weight = np.full(len(ways.points), 1e-6)
    weight[ways.ends[partner[going]]] = 1
    return _folded(ways, going, partner, ways.points, weight)


def _side_by_side(
    ways: Network, some: Array, others: Array, reach: Array
) -> tuple[Array, Array, Array, Array]:
    """Returns the pairs of segments of one layer that lie abreast within the first's reach.

    They come as two arrays of rows, the cosines between them, and their metres apart.
    """
    rows, columns, middles = np.flatnonzero(some), np.flatnonzero(others), net.midpoints(ways)
    pairs = KDTree(middles[rows]).sparse_distance_matrix(
        KDTree(middles[columns]), reach[some].max(initial=0) + STEP, output_type="ndarray"
    )
    one, other, length = rows[pairs["i"]], columns[pairs["j"]], net.lengths(ways)
    heading = net.vectors(ways) @ (1, 1j) / length
    offset = (middles[one] - middles[other]) @ (1, 1j) * heading[other].conj()
    fits = (np.abs(offset.real) <= length[other] / 2 + 1) & (np.abs(offset.imag) < reach[one])
    fits &= (one != other) & (ways.traits["layer"][one] == ways.traits["layer"][other])
    cosine = (heading[one] * heading[other].conj()).real
    return one[fits], other[fits], cosine[fits], np.abs(offset.imag)[fits]


def _nearest(count: int, one: Array, other: Array, gap: Array) -> Array:
    """Returns for each of some segments the nearest that it is paired with, or -1."""
    partner, order = np.full(count, -1), np.argsort(-gap, kind="stable")
    partner[one[order]] = other[order]
    return partner


def _lines(ways: Network, chosen: Array) -> Array:
    """Returns a number for each segment, which the `chosen` that carry each other on share."""
    rows = np.flatnonzero(chosen)
    node, away = ways.ends[rows].ravel(), np.outer(net.vectors(ways)[rows] @ (1, 1j), (1, -1))
    order = np.argsort(node, kind="stable")
    arms = order[np.bincount(node, minlength=1)[node[order]] == 2].reshape(-1, 2)
    onward = (away.ravel()[arms[:, 0]] * away.ravel()[arms[:, 1]].conj()).real < 0
    return net.components(len(chosen), rows[arms[onward] // 2])


def _paired(
    ways: Network, chosen: Array, one: Array, other: Array, gap: Array, *, widened: bool
) -> Network:
    """Merges the shorter line of each pair into the longer, which moves to their middle."""
    line = _lines(ways, chosen)
    apart = line[one] != line[other]
    partner = _nearest(len(line), one[apart], other[apart], gap[apart])
    paired = partner >= 0
    pair = np.unique(line * len(line) + line[partner], return_inverse=True)[1]
    paired &= np.bincount(pair, net.lengths(ways) * paired)[pair] > _SHORTEST_PAIR
    if not paired.any():
        return ways
    rank = np.bincount(line, net.lengths(ways))[line] + 1e-6 * line
    going = paired & (rank < rank[partner])
    staying = paired & ~going
    staying[partner[going]] = True
    partner[partner[going]] = np.where(
        paired[partner[going]], partner[partner[going]], np.flatnonzero(going)
    )

    rows, targets = np.flatnonzero(going | staying), ways.points.copy()
    start, step = net.segments(ways)[partner[rows], :1], net.vectors(ways)[partner[rows], None]
    ends = net.segments(ways)[rows]
    share = ((ends - start) * step).sum(axis=2) / (step**2).sum(axis=2)
    across = start + share[..., None] * step - ends
    targets[ways.ends[rows]] = ends + across / 2
    ways, own = net.flagged(ways), ways.traits
    if widened:
        sides = (own["width"][rows] + own["width"][partner[rows]]) / 2
        lanes = own["lanes"][rows], own["lanes"][partner[rows]]
        ways.traits["width"][rows] = np.linalg.norm(across, axis=2).mean(axis=1) + sides
        ways.traits["lanes"][rows] = np.maximum(*lanes) * 2
        ways.traits["one_way"][rows] = False
        ways.traits["measured"][rows] = ways.traits["dual"][rows] = True
    return _folded(ways, going, partner, targets, np.where(net.degrees(ways) > 2, 100.0, 1.0))


def _folded(ways: Network, going: Array, partner: Array, targets: Array, weight: Array) -> Network:
    """Drops the `going` segments, and merges each of their nodes into the nearer of its partner's.

    Merged nodes go to the mean of their `targets`, by weight.
    """
    nodes, first = np.unique(ways.ends[going], return_index=True)
    theirs = np.repeat(ways.ends[partner[going]], 2, axis=0)[first]
    nearer = np.linalg.norm(targets[theirs] - targets[nodes, None], axis=2).argmin(axis=1)
    links = np.stack([nodes, theirs[np.arange(len(nodes)), nearer]], axis=1)
    # A piece that joins two merged nodes stays if it is the only link between them.
    merged = _merged(ways, net.components(len(targets), links), targets, weight)
    part = net.components(len(merged.points), merged.ends[~going])[merged.ends]
    return mapped_ways.tidied(net.select(merged, ~going | (part[:, 0] != part[:, 1])))


def _merged(ways: Network, group: Array, targets: Array, weight: Array) -> Network:
    """Returns the same segments between one node for each group. Ways bend to follow their ends."""
    sums = [np.bincount(group, weight * axis) for axis in targets.T]
    places = np.stack(sums, axis=1) / np.bincount(group, weight)[:, None]
    shift = (places[group] - ways.points) @ (1, 1j)
    free = (np.abs(shift) < 1e-6) & (np.bincount(group)[group] == 1) & (net.degrees(ways) == 2)
    free[ways.ends[~ways.traits["one_way"] | ways.traits["ring"]]] = False
    for _ in range(_EASED):
        around = np.zeros(len(shift), complex)
        np.add.at(around, ways.ends, shift[ways.ends[:, ::-1]])
        shift[free] = around[free] / 2
    places[group[free]] += np.stack([shift.real, shift.imag], axis=1)[free]
    return Network(places, group[ways.ends], ways.traits)


def junctions(ways: Network) -> Network:
    """Returns the ways with one junction for each cluster of them. Roundabouts stay as they are."""
    chains, degree = net.chains(ways, np.zeros(len(ways.ends))), net.degrees(ways)
    ends, length = chains.end_nodes(), chains.total(net.lengths(ways))
    held = np.zeros(len(degree), bool)
    held[ways.ends[ways.traits["ring"] | IS_FAST[ways.road_class]]] = True
    held[ways.ends[ways.traits["layer"] != 0]] = True
    short = (length < _CLUSTER[0]) & ((degree > 2) & ~held)[ends].all(axis=1)
    clusters = {node: [node] for node in ends[short].ravel().tolist()}
    joined = np.zeros(len(length), bool)
    for chain in sorted(np.flatnonzero(short), key=length.__getitem__):
        both = [*{*clusters[ends[chain, 0]], *clusters[ends[chain, 1]]}]
        if np.hypot(*np.ptp(ways.points[both], axis=0)) < _CLUSTER[1]:
            clusters |= dict.fromkeys(both, both)
            joined[chain] = True
    group = net.components(len(degree), ways.ends[chains.spread(joined)])
    importance = 0.1 ** (RANK[ways.road_class] + ways.traits["minor"])
    weight = np.bincount(ways.ends.ravel(), np.repeat(importance, 2), len(degree))
    return mapped_ways.tidied(_merged(ways, group, ways.points, weight))
