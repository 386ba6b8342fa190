"""The algorithms that tidy a road network. None changes the network that it is given.

`cleanup` runs them in order. A chain is a road from one junction or dead end to the next.
"""

import numpy as np
from scipy.cluster.hierarchy import DisjointSet

from ..geometry import bins
from ..geometry.proximity import any_within
from ..model.city import Network
from ..model.road_classes import (
    IS_FAST,
    RANK,
    STEP,
    RoadClass,
)
from ..records import Array
from ..runtime.kernel import hypot, kernel
from . import network as net

_TOUCHING = 0.2  # m; roads this near each other meet
_DISTURBED = 6 * STEP  # m from a change, beyond which no segment can meet a changed one
_SHARPEST = np.radians(22)  # between two arms of a junction
_SHORTEST_REMNANT = 50.0  # m of road that is worth linking to, once an edit has cut it off


def planarise(network: Network, around: Array | None = None) -> Network:
    """Returns the network with a junction wherever two roads cross or touch.

    If (n, 2) points are given, it looks only `around` those, which is faster.
    """
    if around is not None:
        near = any_within(around, net.midpoints(network), _DISTURBED)
        if not near.any():
            return network
        return net.merge(net.select(network, ~near), planarise(net.select(network, near)))
    # A cut moves a road by a hair, which can make a new touch.
    for _ in range(6 if len(network.ends) else 0):
        network = _weld(network)
        segment, point = _meetings(network)
        if not len(segment):
            break
        network = _cut(network, segment, point)
    return network


def contract_short_edges(network: Network, shortest: float) -> Network:
    """Makes one junction of two that a new road of under `shortest` metres joins.

    Any crossing that this makes nearby gets a junction.
    """
    if not (net.lengths(net.select(network, ~network.fixed)) < shortest).any():
        return network
    chains = net.chains(network)
    between_junctions = (net.degrees(network)[chains.end_nodes()] > 2).all(axis=1)
    short = chains.spread(between_junctions & (chains.total(net.lengths(network)) < shortest))
    if not (short := short & ~network.fixed).any():
        return network
    group = net.components(len(network.points), network.ends[short])
    # The junction stays on the most important road.
    weight = (0.1**RANK)[network.road_class]
    weight += 10 * network.fixed + 100 * network.locked
    rank = np.bincount(network.ends.ravel(), np.repeat(weight, 2), len(network.points))
    return planarise(_gathered(network, group, rank), net.midpoints(network)[short])


def _gathered(network: Network, group: Array, rank: Array) -> Network:
    """Merges the nodes of each group into one, at the place of the one with the highest rank."""
    nodes, points = np.flatnonzero(np.bincount(group)[group] > 1), network.points.copy()
    nodes = nodes[np.lexsort((-rank[nodes], group[nodes]))]
    points[nodes] = points[nodes[np.searchsorted(group[nodes], group[nodes])]]
    return net.moved(network, points)


def drop_acute_arms(network: Network, droppable: RoadClass) -> Network:
    """Drops the lesser of two chains that leave a junction almost together, or else the shorter.

    Drawn and kept roads stay, and so do those of a class more important than `droppable`.
    """
    if not len(network.ends):
        return network
    chains = net.chains(network)
    node = chains.end_nodes().ravel()
    away = network.points[chains.end_nodes(inward=2).ravel()] - network.points[node]
    angle = np.arctan2(away[:, 1], away[:, 0])
    order = np.lexsort((angle, node))
    after = np.arange(1, len(order) + 1)
    last = np.append(np.diff(node[order]) != 0, True)
    after[last] = np.flatnonzero(np.roll(last, 1))
    one, other = order, order[after]
    acute = (one != other) & ((angle[other] - angle[one]) % (2 * np.pi) < _SHARPEST)
    rank = RANK[network.road_class[chains.first_segment]]
    rank = np.where(chains.total(network.fixed) > 0, -1, rank)
    expendable = rank * 1e6 - chains.total(net.lengths(network))
    one, other = one[acute] // 2, other[acute] // 2
    dropped = np.zeros(len(chains.sizes), bool)
    dropped[np.where(expendable[one] > expendable[other], one, other)] = True
    return net.select(network, ~chains.spread(dropped & (rank >= RANK[droppable])))


def drop_stubs(network: Network, shortest: float, droppable: RoadClass) -> Network:
    """Drops the dead ends that lead less than `shortest` metres from a junction.

    They are too short to serve a parcel. Drawn and kept roads stay, and so do those of a class more
    important than `droppable`.
    """
    if not len(network.ends):
        return network
    chains = net.chains(network)
    degree = np.sort(net.degrees(network)[chains.end_nodes()], axis=1)
    stub = (
        (degree[:, 0] == 1) & (degree[:, 1] > 2) & (chains.total(net.lengths(network)) < shortest)
    )
    return net.select(
        network, ~chains.spread(stub) | (RANK[network.road_class] < RANK[droppable]) | network.fixed
    )


def meet_fast_roads(network: Network) -> Array:
    """Returns which segments have a node on a highway or a ramp."""
    fast = np.zeros(len(network.points), bool)
    fast[network.ends[IS_FAST[network.road_class]]] = True
    return np.asarray(fast[network.ends[:, 0]] | fast[network.ends[:, 1]])


def stop_short(network: Network, gap: float, road_class: RoadClass) -> Network:
    """Cuts back the new roads of a class that end at a highway, by up to `gap` metres.

    A road that crosses the highway stays, and no road is cut back past a junction.
    """
    highway = network.road_class == RoadClass.HIGHWAY
    on, off = (
        np.bincount(network.ends[own].ravel(), minlength=len(network.points))
        for own in (highway, ~highway)
    )
    new = (network.road_class == road_class) & ~network.fixed
    dropped, reached = np.zeros(len(new), bool), (on > 1) & (off == 1)
    for _ in range(int(gap / STEP)):
        dropped |= new & reached[network.ends].any(axis=1)
        reached[network.ends[dropped]] = True
        reached &= (off <= 2) & ((on == 0) | (off == 1))
    return net.select(network, ~dropped)


def drop_trespassers(network: Network, barred: Array) -> Network:
    """Drops the `barred` segments of each chain in which one of them meets a highway or a ramp."""
    meeting = barred & meet_fast_roads(network)
    if not meeting.any():
        return network
    chains = net.chains(network)
    return net.select(network, ~(barred & chains.spread(chains.total(meeting) > 0)))


def drop_islands(network: Network, rooted: Array) -> Network:
    """Drops whatever is not connected to a segment that `rooted` flags."""
    group = net.components(len(network.points), network.ends)[network.ends[:, 0]]
    return net.select(network, np.isin(group, group[rooted]))


def drop_scraps(network: Network, cuts: Array) -> Network:
    """Drops the short parts that were cut off at (n, 2) points, unless they are drawn or locked."""
    group = net.components(len(network.points), network.ends)[network.ends[:, 0]]
    held = network.drawn | network.locked
    worth = np.bincount(group, net.lengths(network) + _SHORTEST_REMNANT * held)
    cut = np.bincount(group, any_within(cuts, net.midpoints(network), 1.5 * STEP)) > 0
    return net.select(network, ~cut[group] | (worth[group] >= _SHORTEST_REMNANT))


def drop_loose_ramps(network: Network) -> Network:
    """Drops the ramps that have a dead end, unless they are drawn or locked."""
    chains = net.chains(network)
    loose = chains.spread((net.degrees(network)[chains.end_nodes()] == 1).any(axis=1))
    return net.select(
        network, ~loose | (network.road_class != RoadClass.RAMP) | network.drawn | network.locked
    )


def trim_tails(network: Network, needed: Array) -> Network:
    """Shortens each dead end back to its last segment that `needed` flags."""
    return net.select(network, untrimmed(network, needed, np.ones_like(needed)))


def untrimmed(network: Network, needed: Array, present: Array) -> Array:
    """Returns which `present` segments are left once dead ends are trimmed to `needed` ones."""
    keep = present.copy()
    degree = np.bincount(network.ends.compress(present, 0).ravel(), minlength=len(network.points))
    spare = np.flatnonzero(present & ~needed)
    while (loose := np.minimum(*degree[network.ends.take(spare, axis=0).T]) == 1).any():
        keep[spare[loose]] = False
        np.subtract.at(degree, network.ends[spare[loose]].ravel(), 1)
        spare = spare[~loose]
    return keep


def without_detours(network: Network, needed: Array, usable: Array) -> Array:
    """Returns a mask of the `needed` segments, and the shortest `usable` stretches that add a link.

    A stretch is left out if its two ends are connected without it. Dead ends stay.
    """
    part = net.components(len(network.points), network.ends.compress(needed, axis=0))
    rows, kept = np.flatnonzero(usable & ~needed), needed.copy()
    spare, nodes = net.part(network, rows)
    chains = net.chains(spare, np.zeros(len(rows)), net.degrees(network)[nodes] != 2)
    order = np.argsort(chains.sizes, kind="stable")
    pairs, joining = part[nodes[chains.end_nodes()[order]]], np.zeros(len(order), bool)
    joined = DisjointSet(pairs.ravel().tolist())
    joining[order] = [joined.merge(*pair) for pair in pairs.tolist()]
    kept[rows] = chains.spread(joining)
    return kept


def connecting(network: Network, needed: Array, usable: Array) -> Array:
    """Returns a mask of the `needed` segments, and the fewest `usable` ones that connect them."""
    return untrimmed(network, needed, without_detours(network, needed, usable))


def _weld(network: Network) -> Network:
    """Merges the nodes that nearly touch, at the place of a kept or drawn one if there is any."""
    points = network.points
    boxes = bins.of_runs(points, np.arange(len(points) + 1), _TOUCHING)
    pairs = bins.pairs(bins.create(boxes, 4 * STEP), boxes)
    pairs = pairs[np.hypot(*(points[pairs[:, 0]] - points[pairs[:, 1]]).T) <= 1.5 * _TOUCHING]
    if not len(pairs):
        return network
    group = net.components(len(network.points), pairs)
    old = np.zeros(len(group))
    old[network.ends[network.drawn]] = 1e-6
    old[network.ends[network.kept]] = 1
    return _gathered(network, group, old)


def _meetings(network: Network) -> tuple[Array, Array]:
    """Returns rows of segments, and the (n, 2) points in them where another crosses or ends."""
    segments = net.segments(network)
    boxes = bins.of_segments(segments, _TOUCHING)
    return _met(segments, network.ends, bins.pairs(bins.create(boxes, 4 * STEP), boxes))


@kernel
def _met(segments: Array, ends: Array, pairs: Array) -> tuple[Array, Array]:
    """Returns the meetings among `pairs` of segments, as rows of segments and (n, 2) points."""
    rows, points = np.empty(4 * len(pairs), np.int64), np.empty((4 * len(pairs), 2))
    count, side = 0, np.empty((2, 2))
    for row in range(len(pairs)):
        apart = True
        for turn in range(2):  # where each end of the other segment lies, seen from the one
            one, other = pairs[row, turn], pairs[row, 1 - turn]
            x, y = segments[one, 0, 0], segments[one, 0, 1]
            dx, dy = segments[one, 1, 0] - x, segments[one, 1, 1] - y
            size = hypot(dx, dy)
            for end in range(2):
                px, py = segments[other, end, 0], segments[other, end, 1]
                along = ((px - x) * dx + (py - y) * dy) / size
                side[turn, end] = ((py - y) * dx - (px - x) * dy) / size
                if ends[other, end] == ends[one, 0] or ends[other, end] == ends[one, 1]:
                    apart = False
                elif abs(side[turn, end]) < _TOUCHING and 0 < along < size:
                    rows[count], points[count, 0], points[count, 1] = one, px, py
                    count, apart = count + 1, False
        if apart and side[0, 0] * side[0, 1] < 0 and side[1, 0] * side[1, 1] < 0:
            share = side[1, 0] / (side[1, 0] - side[1, 1])
            for turn in range(2):
                rows[count], count = pairs[row, turn], count + 1
                for axis in range(2):
                    start, stop = segments[pairs[row, 0], 0, axis], segments[pairs[row, 0], 1, axis]
                    points[count - 1, axis] = start + share * (stop - start)
    return rows[:count], points[:count]


def _cut(network: Network, segment: Array, point: Array) -> Network:
    """Splits the segment in each given row at the matching point."""
    cut, whole = np.unique(segment), np.ones(len(network.ends), bool)
    whole[cut], first = False, len(network.points)
    owner = np.concatenate([cut, segment, cut])
    nodes = np.concatenate(
        [network.ends[cut, 0], first + np.arange(len(point)), network.ends[cut, 1]]
    )
    points = np.concatenate([network.points, point])
    order = np.lexsort((np.hypot(*(points[nodes] - points[network.ends[owner, 0]]).T), owner))
    owner, nodes = owner[order], nodes[order]
    same = owner[1:] == owner[:-1]
    ends = np.stack([nodes[:-1][same], nodes[1:][same]], axis=1)
    traits = network.traits.take(np.append(np.flatnonzero(whole), owner[1:][same]))
    return net.merge(
        Network(points, np.concatenate([network.ends.compress(whole, 0), ends]), traits)
    )
