"""Builds, measures and walks road networks. Nodes and segments are known by their rows.

Some kernels here do what numpy or scipy could. Each states how many times less CPU time it takes,
first on a network of 300 nodes and then on one of 100,000.
"""

import itertools
from dataclasses import dataclass

import numpy as np
import shapely

from ..geometry import noding, shapes
from ..geometry.ragged import offsets, owners
from ..model.city import TRAITS, Network
from ..model.road_classes import PAVEMENT, RANK, WIDTH
from ..records import Array, copied
from ..runtime.kernel import kernel

USE = ("heading", "tram", "ring", "section")  # the traits that say how a road is used
EMPTY = Network(np.empty((0, 2)), np.empty((0, 2), np.int64), np.empty(0, TRAITS))


@dataclass(frozen=True)
class Chains:
    """A network cut at its junctions. Each chain has one node more than it has segments."""

    nodes: Array  # the rows of the nodes along each chain in turn
    segments: Array  # the rows of the segments along each chain in turn
    sizes: Array  # segments in each chain

    @property
    def first_segment(self) -> Array:
        """The row of each chain's first segment."""
        return np.asarray(self.segments[offsets(self.sizes)[:-1]])

    def end_nodes(self, inward: int = 0) -> Array:
        """Returns the (chains, 2) nodes at the ends of each chain, or `inward` steps from them."""
        starts, steps = offsets(self.sizes + 1), np.minimum(inward, self.sizes)
        return np.asarray(self.nodes[np.stack([starts[:-1] + steps, starts[1:] - 1 - steps], 1)])

    def total(self, per_segment: Array) -> Array:
        """Returns for each chain the sum of a value over its segments."""
        return np.bincount(owners(self.sizes), per_segment[self.segments], len(self.sizes))

    def spread(self, per_chain: Array) -> Array:
        """Returns for each segment the value of its chain."""
        result = np.empty(len(self.segments), per_chain.dtype)
        result[self.segments] = np.repeat(per_chain, self.sizes)
        return result

    def paths(self) -> list[Array]:
        """Returns an array for each chain, of its nodes in order."""
        return np.split(self.nodes, offsets(self.sizes + 1)[1:-1]) if len(self.sizes) else []

    def lines(self, network: Network) -> Array:
        """Returns a shapely line for each chain."""
        return shapes.lines(network.points[self.nodes], self.sizes + 1)


def traits(
    road_class: Array | int,
    *,
    width: float | None = None,
    drawn: bool = False,
    turning: bool = False,
) -> Array:
    """Returns a TRAITS record for each class. The width in metres is the class's unless given."""
    result = np.zeros(np.shape(road_class), TRAITS)
    result["road_class"], result["drawn"], result["turning"] = road_class, drawn, turning
    result["width"] = width or WIDTH[road_class]
    return result


def from_segments(segments: Array, kind: Array | int) -> Network:
    """Returns a network of (n, 2, 2) segments, which share a node where their ends are equal.

    `kind` is a road class, or traits for each segment or for all.
    """
    flat = np.ascontiguousarray(segments, float).reshape(-1, 2)
    first, ends = noding.distinct(flat.view(np.int64))
    each = np.broadcast_to(traits(kind) if isinstance(kind, int) else kind, len(segments))
    return merge(Network(flat.take(first, axis=0), ends.reshape(-1, 2), each))


def from_path(points: Array, road_class: int) -> Network:
    """Returns a network of one road through (n, 2) points."""
    return from_segments(np.stack([points[:-1], points[1:]], axis=1), road_class)


def from_lines(lines: Array, kind: Array) -> Network:
    """Returns a network of shapely lines. `kind` holds traits for each line or for all."""
    points, line = shapely.get_coordinates(lines, return_index=True)
    start = np.flatnonzero(line[1:] == line[:-1])
    each = np.broadcast_to(kind, len(lines))[line[start]]
    return from_segments(np.stack([points[start], points[start + 1]], axis=1), each)


def merge(*networks: Network) -> Network:
    """Returns one network of several, sharing nodes at one place, with no loop or doubled segment.

    Nodes and segments are sorted from west to east. Roads that cross get no junction.
    """
    return _simple(welded(*networks))


def select(network: Network, chosen: Array) -> Network:
    """Returns a network of the segments that a mask or an array of rows chooses, in that order."""
    return part(network, chosen)[0]


def part(network: Network, chosen: Array) -> tuple[Network, Array]:
    """Returns a network of the `chosen` segments in their order, and the old rows of its nodes."""
    rows = np.flatnonzero(chosen) if chosen.dtype == bool else chosen
    ends = network.ends.take(rows, axis=0)
    nodes = renumber(ends.ravel(), len(network.points))
    return Network(network.points.take(nodes, 0), ends, network.traits.take(rows)), nodes


@kernel
def renumber(ends: Array, count: int) -> Array:
    """Renumbers flat `ends` in place to skip unused nodes, and returns the old rows of the rest.

    It is 6 and 19 times as fast as `np.unique`, and 2.8 and 2.4 times as fast as a mask's `cumsum`.
    """
    number, nodes, used = np.zeros(count, np.int32), np.empty(count, np.int64), 0
    for node in ends:
        number[node] = 1
    for node in range(count):
        nodes[used], number[node], used = node, used, used + number[node]
    for i in range(len(ends)):
        ends[i] = number[ends[i]]
    return nodes[:used]


def appended(*networks: Network) -> Network:
    """Returns one network with the segments of all in their order. They share no node."""
    firsts = itertools.accumulate((len(each.points) for each in networks), initial=0)
    return Network(
        np.concatenate([each.points for each in networks]),
        np.concatenate([each.ends + first for each, first in zip(networks, firsts, strict=False)]),
        _joined([each.traits for each in networks]),
    )


def _joined(parts: list[Array]) -> Array:
    """Concatenates traits as plain bytes, which numpy copies many times faster than records."""
    return np.concatenate([part.view(f"V{TRAITS.itemsize}") for part in parts]).view(TRAITS)


def welded(*networks: Network) -> Network:
    """Returns one network with the segments of all in their order, sharing the nodes at one place.

    The nodes are sorted by x and then by y.
    """
    every = appended(*networks)
    order = np.argsort(every.points.view(complex).ravel(), kind="stable")
    return Network(_weld(every.points, order, every.ends.ravel()), every.ends, every.traits)


@kernel
def _weld(points: Array, order: Array, ends: Array) -> Array:
    """Returns the distinct points in a sorted `order`, and renumbers `ends` in place to match.

    With the sort, it is 2.7 and 1.5 times as fast as `np.unique`.
    """
    found, number, last = np.empty((len(order), 2)), np.empty(len(order), np.int32), -1
    for i in order:
        if last < 0 or points[i, 0] != found[last, 0] or points[i, 1] != found[last, 1]:
            last += 1
            found[last, 0], found[last, 1] = points[i, 0], points[i, 1]
        number[i] = last
    for i in range(len(ends)):
        ends[i] = number[ends[i]]
    return found[: last + 1]


def flagged(network: Network, **flags: Array | float) -> Network:
    """Returns the network with new values for some traits, for each segment or for all."""
    changed = copied(network.traits)
    for name, value in flags.items():
        changed[name] = value
    return Network(network.points, network.ends, changed)


def moved(network: Network, points: Array) -> Network:
    """Returns the network with its nodes at new places. Those that meet become one."""
    return merge(Network(points, network.ends, network.traits))


def are_alike(one: Network, other: Network) -> bool:
    """Returns whether two networks have the same segments, classes, widths and use, in order."""
    return all(
        np.array_equal(getattr(one, name), getattr(other, name))
        for name in ("points", "ends", "road_class", "width")
    ) and all(np.array_equal(one.traits[name], other.traits[name]) for name in USE)


def corridors(network: Network) -> Array:
    """Returns the distance in metres from each segment's centre line to the parcels."""
    return network.width / 2 + PAVEMENT[network.road_class]


def segments(network: Network) -> Array:
    """Returns the two ends of each segment, as (segments, 2, 2)."""
    return network.points.take(network.ends, axis=0)


def midpoints(network: Network) -> Array:
    """Returns the middle of each segment, as (segments, 2)."""
    start, end = segments(network).view(complex).reshape(-1, 2).T
    return np.asarray((start + end).view(float).reshape(-1, 2) / 2)


def vectors(network: Network) -> Array:
    """Returns the step from each segment's first node to its second, as (segments, 2)."""
    start, end = segments(network).view(complex).reshape(-1, 2).T
    return np.asarray((end - start).view(float).reshape(-1, 2))


def lengths(network: Network) -> Array:
    """Returns each segment's length in plan, in metres."""
    return np.asarray(np.abs(vectors(network).view(complex)[:, 0]))


def degrees(network: Network) -> Array:
    """Returns the number of segments that meet at each node."""
    return np.bincount(network.ends.ravel(), minlength=len(network.points))


def tips(network: Network) -> Array:
    """Returns the places of the dead ends, as (n, 2)."""
    return np.asarray(network.points[degrees(network) == 1])


def components(count: int, pairs: Array) -> Array:
    """Returns a number for each of `count` things, shared by those that (n, 2) `pairs` connect.

    The groups are numbered from 0, in the order of their first members.
    """
    return _components(count, np.ascontiguousarray(pairs, np.int64).reshape(-1, 2))


@kernel
def _components(count: int, pairs: Array) -> Array:
    """Numbers the connected groups by union and find, in which the lowest member leads.

    It is 45 and 7 times as fast as scipy's `connected_components` with the sparse matrix that that
    needs (0.005 against 0.23 ms, and 0.5 against 3.6 ms), and gives the same numbers.
    """
    leader = np.arange(count)
    for i in range(len(pairs)):
        one, other = pairs[i, 0], pairs[i, 1]
        while leader[one] != leader[other]:
            if leader[one] < leader[other]:
                one, other = other, one
            above, leader[one] = leader[one], leader[other]
            if above == one:
                break
            one = above
    found = 0
    for i in range(count):
        if leader[i] == i:
            leader[i], found = found, found + 1
        else:
            leader[i] = leader[leader[i]]
    return leader


def chains(network: Network, kind: Array | None = None, cut: Array | None = None) -> Chains:
    """Returns the network's chains, which end at junctions, dead ends and nodes that `cut` flags.

    They also end where `kind`, a value for each segment, changes. By default that is its class and
    whether it is drawn.
    """
    kind = 2 * network.road_class + network.drawn if kind is None else kind
    arms, kind = np.ascontiguousarray(network.ends, np.int64).ravel(), np.asarray(kind, float)
    onward = _onward(arms, kind, len(network.points))
    if cut is not None:
        onward[cut[arms]] = -1
    return Chains(*_walk(arms, onward))


@kernel
def _onward(node_of: Array, kind: Array, count: int) -> Array:
    """Returns for each end of a segment the end that carries its chain on, or -1 if none does."""
    first, degree = np.empty(count, np.int32), np.zeros(count, np.int32)
    for arm in range(len(node_of) - 1, -1, -1):
        first[node_of[arm]] = arm
        degree[node_of[arm]] += 1
    onward = np.full(len(node_of), -1)
    for arm, node in enumerate(node_of):
        if degree[node] == 2 and first[node] != arm and kind[arm // 2] == kind[first[node] // 2]:
            onward[arm], onward[first[node]] = first[node], arm
    return onward


def resample(points: Array, step: float) -> Array:
    """Returns an (n, 2) polyline divided evenly into pieces of about `step` metres.

    It is 1.5 times as fast as shapely's `line_interpolate_point` for 50 points, and 80 times for
    800.
    """
    along = np.concatenate([[0], np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1))])
    places = np.linspace(0, along[-1], max(round(along[-1] / step), 1) + 1)
    return np.stack([np.interp(places, along, axis) for axis in points.T], axis=1)


def _simple(network: Network) -> Network:
    """Drops loops and doubled segments. Of two, a locked, drawn or more important one stays."""
    rank = RANK[network.traits["road_class"]] - (RANK.max() + 1) * (
        network.drawn + 2 * network.locked
    )
    return select(network, _distinct(network.ends, rank.astype(np.int64), len(network.points)))


@kernel
def _distinct(ends: Array, rank: Array, count: int) -> Array:
    """Returns the row of least rank for each pair of different nodes, sorted by those nodes.

    It turns each segment's lower node first, in place. It is 6 and 3 times as fast as a numpy sort.
    """
    head, after = np.full(count, -1), np.empty(len(ends), np.int64)
    for i in range(len(ends)):
        low, high = min(ends[i, 0], ends[i, 1]), max(ends[i, 0], ends[i, 1])
        ends[i, 0], ends[i, 1], before, here = low, high, -1, head[low]
        while here >= 0 and ends[here, 1] < high:
            before, here = here, after[here]
        doubled = here >= 0 and ends[here, 1] == high
        if low == high or (doubled and rank[here] <= rank[i]):
            continue
        after[i] = after[here] if doubled else here
        if before < 0:
            head[low] = i
        else:
            after[before] = i
    rows, used = np.empty(len(ends), np.int64), 0
    for here in head:
        while here >= 0:
            rows[used], used, here = here, used + 1, after[here]
    return rows[:used]


@kernel
def _walk(node_of: Array, onward: Array) -> tuple[Array, Array, Array]:
    """Returns the fields of `Chains`.

    Arm `a` is one end of segment `a // 2`, at `node_of[a]`, and `onward[a]` is the arm that carries
    it on through that node.
    """
    count = len(node_of) // 2
    nodes, walked = np.empty(2 * count, np.int64), np.empty(count, np.int64)
    sizes, seen = np.zeros(count, np.int64), np.zeros(count, np.bool_)
    chain = done = 0
    for attempt in range(4 * count):  # chains with ends first, then closed loops
        arm = attempt - 2 * count * (attempt >= 2 * count)
        if seen[arm // 2] or (attempt == arm and onward[arm] >= 0):
            continue
        nodes[done + chain] = node_of[arm]
        while arm >= 0 and not seen[arm // 2]:
            seen[arm // 2], walked[done] = True, arm // 2
            done += 1
            nodes[done + chain] = node_of[arm ^ 1]
            sizes[chain] += 1
            arm = onward[arm ^ 1]
        chain += 1
    return nodes[: done + chain], walked, sizes[:chain]
