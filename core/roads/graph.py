"""A road graph that kernels can grow, with its segments binned for near searches."""

from enum import IntEnum, auto
from typing import NamedTuple

import numpy as np

from ..geometry.raster import Raster
from ..model.city import Network
from ..records import Array, as_input
from ..runtime.kernel import hypot, leaf
from . import network as net

# An anchor is a node where a seed waits, which roads snap to as if it were a junction already.
NODE = np.dtype([("x", "f8"), ("y", "f8"), ("z", "f8"), ("degree", "i8"), ("anchor", "?")], True)
# A segment runs from node `a` to node `b`, and `next` is the next one in its bin, or -1. (dx, dy)
# is the way the road means to go, which on a slope is not the way it can. `built` is its age.
SEGMENT = np.dtype(
    [
        ("a", "i8"),
        ("b", "i8"),
        ("next", "i8"),
        ("dx", "f8"),
        ("dy", "f8"),
        ("built", "f8"),
        ("joinable", "?"),
        ("grown", "?"),
    ],
    True,
)
_MOST_ARMS = 12
_LONGEST = 22.0  # m; segments are binned by their middles, so searches widen by half of this


class InUse(IntEnum):
    """The entries of `Graph.counts`."""

    NODES = 0
    SEGMENTS = auto()


class Graph(NamedTuple):
    """A road network with room to grow. Nodes and segments are known by their rows."""

    nodes: Array  # of NODE
    segments: Array  # of SEGMENT
    counts: Array  # how many of each are in use; see InUse
    bins: Array  # the first segment in each, or -1
    x: float  # m; the bins' south-west corner
    y: float
    bin_size: float  # m
    found: Array  # the result of the last `near`
    neighbours: Array  # of each node, as many as its degree


def create(
    network: Network, heights: Array, joinable: Array, grid: Raster, *, bin_size: float
) -> Graph:
    """Returns a graph of a network's segments in their order, with room for a grid's streets.

    `heights` are the nodes' in metres, and `joinable` says which segments a new road may meet.
    `bin_size` is the width in metres of the bins for near searches.
    """
    low, high = grid.low, grid.high
    size = len(network.points) + len(network.ends) + int((high - low).prod() / 200) + 1000
    low, high = (
        np.vstack([low, network.points]).min(axis=0),
        np.vstack([high, network.points]).max(axis=0),
    )
    columns, rows = ((high - low) // bin_size).astype(int) + 1
    graph = Graph(
        np.zeros(size, NODE),
        np.zeros(size, SEGMENT),
        np.array([len(network.points), 0], np.int64),
        np.full((rows, columns), -1, np.int64),
        float(low[0]),
        float(low[1]),
        bin_size,
        np.empty(size, np.int64),
        np.zeros((size, _MOST_ARMS), np.int32),
    )
    nodes = graph.nodes[: len(network.points)]
    nodes["x"], nodes["y"], nodes["z"] = *network.points.T, heights
    _load(
        graph,
        as_input(network.ends),
        net.vectors(network) / net.lengths(network)[:, None],
        as_input(joinable),
    )
    return graph


def grown(graph: Graph) -> Array:
    """Returns the ends of the segments that have grown since the graph was made, as (n, 2, 2)."""
    rows = np.flatnonzero(graph.segments["grown"][: graph.counts[InUse.SEGMENTS]])
    ends = np.stack([graph.segments[end][rows] for end in "ab"], axis=1)
    return np.stack([graph.nodes[axis][ends] for axis in "xy"], axis=-1)


@leaf
def _load(graph: Graph, ends: Array, directions: Array, joinable: Array) -> None:
    for i in range(len(ends)):
        add_segment(graph, ends[i, 0], ends[i, 1], directions[i, 0], directions[i, 1])
        graph.segments[i]["joinable"] = joinable[i]


@leaf
def _bin_of(graph: Graph, x: float, y: float) -> tuple[int, int]:
    row = min(max(int((y - graph.y) / graph.bin_size), 0), graph.bins.shape[0] - 1)
    return row, min(max(int((x - graph.x) / graph.bin_size), 0), graph.bins.shape[1] - 1)


@leaf
def room(graph: Graph) -> int:
    """Returns how many more nodes, and as many segments, the graph can take."""
    return len(graph.nodes) - int(max(graph.counts[InUse.NODES], graph.counts[InUse.SEGMENTS]))


@leaf
def add_node(graph: Graph, x: float, y: float, z: float) -> int:
    """Adds a node that has no segment yet, and returns its row."""
    node = graph.nodes[graph.counts[InUse.NODES]]
    node["x"], node["y"], node["z"] = x, y, z
    graph.counts[InUse.NODES] += 1
    return int(graph.counts[InUse.NODES] - 1)


@leaf
def add_segment(graph: Graph, a: int, b: int, dx: float, dy: float) -> None:
    """Adds a joinable segment between two nodes. (dx, dy) is the way that its road means to go."""
    segment, start, end = (
        graph.segments[graph.counts[InUse.SEGMENTS]],
        graph.nodes[a],
        graph.nodes[b],
    )
    row, column = _bin_of(graph, (start["x"] + end["x"]) / 2, (start["y"] + end["y"]) / 2)
    segment["a"], segment["b"], segment["dx"], segment["dy"] = a, b, dx, dy
    segment["joinable"], segment["next"] = True, graph.bins[row, column]
    graph.bins[row, column] = graph.counts[InUse.SEGMENTS]
    graph.counts[InUse.SEGMENTS] += 1
    graph.neighbours[a, min(start["degree"], _MOST_ARMS - 1)] = b
    graph.neighbours[b, min(end["degree"], _MOST_ARMS - 1)] = a
    start["degree"] += 1
    end["degree"] += 1


@leaf
def bins_near(graph: Graph, x: float, y: float, radius: float) -> tuple[int, int, int, int]:
    """Returns the first row and column, and the last, of the bins to search for a radius."""
    radius += _LONGEST / 2
    return _bin_of(graph, x - radius, y - radius) + _bin_of(graph, x + radius, y + radius)


@leaf
def near(graph: Graph, x: float, y: float, radius: float) -> int:
    """Lists the rows of the segments within a radius in `graph.found`, and returns their number.

    The list also has some that lie beyond the radius.
    """
    (south, west, north, east), count = bins_near(graph, x, y, radius), 0
    for row in range(south, north + 1):
        for column in range(west, east + 1):
            index = graph.bins[row, column]
            while index >= 0:
                graph.found[count] = index
                index, count = graph.segments[index]["next"], count + 1
    return count


@leaf
def closest(graph: Graph, index: int, x: float, y: float) -> tuple[float, float, float]:
    """Returns the x, y and height of the point nearest to (x, y) on the segment in row `index`."""
    a, b = graph.nodes[graph.segments[index]["a"]], graph.nodes[graph.segments[index]["b"]]
    dx, dy = b["x"] - a["x"], b["y"] - a["y"]
    t = min(max(((x - a["x"]) * dx + (y - a["y"]) * dy) / (dx * dx + dy * dy + 1e-12), 0.0), 1.0)
    return a["x"] + t * dx, a["y"] + t * dy, a["z"] + t * (b["z"] - a["z"])


@leaf
def nearest(graph: Graph, x: float, y: float, radius: float) -> int:
    """Returns the row of the nearest segment within a radius, or -1."""
    found = -1
    for index in graph.found[: near(graph, x, y, radius)]:
        cx, cy, _ = closest(graph, index, x, y)
        if hypot(cx - x, cy - y) < radius:
            radius, found = hypot(cx - x, cy - y), index
    return found


@leaf
def node_on(graph: Graph, index: int, x: float, y: float) -> int:
    """Returns a node at a point of the segment in row `index`.

    That is one of its ends if it is within a metre, or else a new node that splits the segment.
    """
    segment = graph.segments[index]
    for end in (segment["a"], segment["b"]):
        if hypot(graph.nodes[end]["x"] - x, graph.nodes[end]["y"] - y) < 1.0:
            return int(end)
    x, y, z = closest(graph, index, x, y)
    node, far = add_node(graph, x, y, z), segment["b"]
    segment["b"] = node
    graph.nodes[node]["degree"], graph.neighbours[node, 0] = 1, segment["a"]
    graph.nodes[far]["degree"] -= 1
    last = graph.neighbours[far, min(graph.nodes[far]["degree"], _MOST_ARMS - 1)]
    for arm in range(_MOST_ARMS):
        if graph.neighbours[segment["a"], arm] == far:
            graph.neighbours[segment["a"], arm] = node
        if graph.neighbours[far, arm] == segment["a"]:
            graph.neighbours[far, arm] = last
    add_segment(graph, node, far, segment["dx"], segment["dy"])
    rest = graph.segments[graph.counts[InUse.SEGMENTS] - 1]
    rest["grown"], rest["built"] = segment["grown"], segment["built"]
    return node
