"""Building and walking a road network."""

from dataclasses import dataclass

import numpy as np
import shapely

from ..city import Network, offsets, owners
from ..geometry import noding, shapes
from ..geometry.kernel import kernel
from ..records import Array
from .classes import PAVEMENT, WIDTH

_FLAGS = ("drawn", "remote", "turning", "kept", "locked", "bridge", "local")
# `built` is as in Roads, and 0 until it is known.
_TRAITS = np.dtype(
    [("road_class", "i1"), ("width", "f4"), ("built", "f4"), *((flag, "?") for flag in _FLAGS)]
)
EMPTY = Network(np.empty((0, 2)), np.empty((0, 2), np.int64), np.empty(0, _TRAITS))


@dataclass(frozen=True)
class Chains:
    """A network cut at its junctions. Each chain has one node more than it has segments."""

    nodes: Array
    segments: Array
    sizes: Array  # segments in each chain

    @property
    def first_segment(self) -> Array:
        return np.asarray(self.segments[offsets(self.sizes)[:-1]])

    def end_nodes(self, inward: int = 0) -> Array:
        """The two ends of each chain, or the nodes some steps in from them."""
        starts, steps = offsets(self.sizes + 1), np.minimum(inward, self.sizes)
        return np.asarray(self.nodes[np.stack([starts[:-1] + steps, starts[1:] - 1 - steps], 1)])

    def total(self, per_segment: Array) -> Array:
        return np.bincount(owners(self.sizes), per_segment[self.segments], len(self.sizes))

    def spread(self, per_chain: Array) -> Array:
        """Each chain's value, on its segments."""
        result = np.empty(len(self.segments), per_chain.dtype)
        result[self.segments] = np.repeat(per_chain, self.sizes)
        return result

    def paths(self) -> list[Array]:
        """The nodes of each chain."""
        return np.split(self.nodes, offsets(self.sizes + 1)[1:-1]) if len(self.sizes) else []

    def lines(self, network: Network) -> Array:
        return shapes.lines(network.points[self.nodes], self.sizes + 1)


def traits(
    road_class: Array | int,
    *,
    width: float | None = None,
    drawn: bool = False,
    turning: bool = False,
) -> Array:
    result = np.zeros(np.shape(road_class), _TRAITS)
    result["road_class"], result["drawn"], result["turning"] = road_class, drawn, turning
    result["width"] = width or WIDTH[road_class]
    return result


def from_segments(segments: Array, kind: Array | int) -> Network:
    """(n, 2, 2) segments, with traits or a class, share a node where their ends are equal."""
    flat = np.ascontiguousarray(segments, float).reshape(-1, 2)
    points, ends = _distinct(flat)
    each = np.broadcast_to(traits(kind) if isinstance(kind, int) else kind, len(segments))
    return _simple(Network(points, ends.reshape(-1, 2), each))


def from_path(points: Array, road_class: int) -> Network:
    return from_segments(np.stack([points[:-1], points[1:]], axis=1), road_class)


def from_lines(lines: Array, kind: Array) -> Network:
    """Shapely lines, with traits for each or for all."""
    points, line = shapely.get_coordinates(lines, return_index=True)
    start = np.flatnonzero(line[1:] == line[:-1])
    each = np.broadcast_to(kind, len(lines))[line[start]]
    return from_segments(np.stack([points[start], points[start + 1]], axis=1), each)


def merge(*networks: Network) -> Network:
    return from_segments(
        np.concatenate([segments(network) for network in networks]),
        np.concatenate([network.traits for network in networks]),
    )


def select(network: Network, chosen: Array) -> Network:
    return part(network, chosen)[0]


def part(network: Network, chosen: Array) -> tuple[Network, Array]:
    """Some segments in their order, and the old numbers of their nodes."""
    rows = np.flatnonzero(chosen) if chosen.dtype == bool else chosen
    ends, used = network.ends.take(rows, axis=0), np.zeros(len(network.points), bool)
    used[ends] = True
    nodes, number = np.flatnonzero(used), np.empty(len(used), np.int64)
    number[nodes] = np.arange(len(nodes))
    return Network(network.points.take(nodes, 0), number[ends], network.traits.take(rows)), nodes


def appended(first: Network, second: Network) -> Network:
    """The segments of both in their order, sharing no node."""
    return Network(
        np.concatenate([first.points, second.points]),
        np.concatenate([first.ends, second.ends + len(first.points)]),
        np.concatenate([first.traits, second.traits]),
    )


def welded(first: Network, second: Network) -> Network:
    """Likewise, but sharing the nodes that are at one place."""
    both = appended(first, second)
    points, node = _distinct(both.points)
    return Network(points, node[both.ends], both.traits)


def _distinct(points: Array) -> tuple[Array, Array]:
    """The different points in the order of x and then y, and which of them each one is."""
    first, which = noding.distinct((points + 0.0).view(np.int64))
    order = np.argsort(points.take(first, axis=0).view(complex).ravel(), kind="stable")
    rank = np.empty_like(order)
    rank[order] = np.arange(len(order))
    return points.take(first[order], axis=0), rank[which]


def flagged(network: Network, **flags: Array | float) -> Network:
    changed = network.traits.copy()
    for name, value in flags.items():
        changed[name] = value
    return Network(network.points, network.ends, changed)


def moved(network: Network, points: Array) -> Network:
    """With its nodes at new places; those that meet become one."""
    return from_segments(points[network.ends], network.traits)


def corridors(network: Network) -> Array:
    """The distance from each segment's centre line to the parcels."""
    return network.width / 2 + PAVEMENT[network.road_class]


def segments(network: Network) -> Array:
    return network.points.take(network.ends, axis=0)


def midpoints(network: Network) -> Array:
    start, end = network.points.take(network.ends.T, axis=0)
    return np.asarray((start + end) / 2)


def vectors(network: Network) -> Array:
    start, end = network.points.take(network.ends.T, axis=0)
    return np.asarray(end - start)


def lengths(network: Network) -> Array:
    return np.asarray(np.hypot(*vectors(network).T))


def degrees(network: Network) -> Array:
    return np.bincount(network.ends.ravel(), minlength=len(network.points))


def tips(network: Network) -> Array:
    """Where its dead ends are."""
    return np.asarray(network.points[degrees(network) == 1])


def components(count: int, pairs: Array) -> Array:
    """A number for each of `count` things, shared by those that pairs connect."""
    return _components(count, np.ascontiguousarray(pairs, np.int64).reshape(-1, 2))


@kernel
def _components(count: int, pairs: Array) -> Array:
    """By union and find, in which the lowest number leads. They are numbered in that order."""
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


def chains(network: Network, kind: Array | None = None) -> Chains:
    """Cut at junctions, dead ends, and wherever the class (or another kind) changes."""
    kind = 2 * network.road_class + network.drawn if kind is None else kind
    arms = np.argsort(network.ends.ravel(), kind="stable")
    degree = degrees(network)
    first = offsets(degree)[:-1][degree == 2]
    one, other = arms[first], arms[first + 1]
    same = kind[one // 2] == kind[other // 2]
    onward = np.full(len(arms), -1)
    onward[one[same]], onward[other[same]] = other[same], one[same]
    return Chains(*_walk(network.ends.ravel().astype(np.int64), onward))


def resample(points: Array, step: float) -> Array:
    """A polyline divided evenly into pieces of about `step`."""
    along = np.concatenate([[0], np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1))])
    places = np.linspace(0, along[-1], max(round(along[-1] / step), 1) + 1)
    return np.stack([np.interp(places, along, axis) for axis in points.T], axis=1)


def _simple(network: Network) -> Network:
    """Without loops or doubled segments; of two, the more firmly held one stays."""
    one, other = network.ends.T
    ends = np.stack([np.minimum(one, other), np.maximum(one, other)], axis=1)
    order = np.lexsort((network.road_class, ~network.drawn, ~network.locked))
    order = order[ends[order, 0] != ends[order, 1]]
    _, first = np.unique(ends[order, 0] * len(network.points) + ends[order, 1], return_index=True)
    return select(Network(network.points, ends, network.traits), order[first])


@kernel
def _walk(node_of: Array, onward: Array) -> tuple[Array, Array, Array]:
    """Arm `a` is one end of segment `a // 2`; `onward[a]` continues it through its node."""
    count = len(node_of) // 2
    nodes, walked = np.empty(2 * count, np.int64), np.empty(count, np.int64)
    sizes, seen = np.zeros(count, np.int64), np.zeros(count, np.bool_)
    chain = done = 0
    for attempt in range(4 * count):  # chains with ends first, then closed loops
        arm = attempt % (2 * count)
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
