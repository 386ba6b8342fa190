"""The agents that build roads: extenders, connectors and primary ones (Lechner 2003, 3 and 5).

They walk in steps of a road, by the shared tracer, and so their roads show no patches.
"""

from typing import NamedTuple

import numpy as np

from ...model.road_classes import STEP
from ...records import Array
from ...roads.graph import Graph, InUse, add_node, add_segment, closest, nearest, node_on, room
from ...roads.guide import Guide, Rules, arm, read, spacing, wrap
from ...roads.tracing import MOST_STEPS, PATH_POINT, Start, crowded, has_room, junction_near, trace
from ...runtime.kernel import hypot, kernel, leaf
from . import patches
from .patches import KNOWN, RENT_CELL, Channel, Count, World, under

ASPECT = 1.5  # of a block of the grid
_UNSERVED = 0.72  # of the spacing, from a road
_ROAMING = 2.1  # times the spacing that an extender strays from development
_LONGEST = 2.3  # times the spacing, for a new road
_PARALLEL, _JUNCTIONS = 0.66, 0.4  # of the spacing: the least between roads abreast, and junctions
_DENSEST = 1.25  # times the road density of a full grid
_LEAST_RENT = -0.55  # or ribbons of houses would lead primary roads on for ever
_AHEAD = 190.0  # m beyond the town that primary roads are built


class Surveyor(NamedTuple):
    """The road graph, and all else that the agents who build roads share."""

    graph: Graph
    guide: Guide
    rules: Rules
    x: float  # the grid's origin and heading
    y: float
    angle: float
    loose_node: int  # a node of no road, which is moved to wherever a trace starts
    reached: Array  # for each node that was there at the start: whether a built road has it
    way: Array  # room for a distance to each node; all infinite between searches


@leaf
def _on_the_grid(surveyor: Surveyor, x: float, y: float, local: Array) -> tuple[float, float]:
    """Moves a point towards the nearest crossing of the grid, until it deviates only as it may."""
    c, s, size = np.cos(surveyor.angle), np.sin(surveyor.angle), local[Channel.SPACING]
    u, v = (x - surveyor.x) * c + (y - surveyor.y) * s, (y - surveyor.y) * c - (x - surveyor.x) * s
    play = min(2 * local[Channel.DEVIATION], 1.0) ** 2
    u, v = u - (1 - play) * wrap(u, ASPECT * size), v - (1 - play) * wrap(v, size)
    return surveyor.x + u * c - v * s, surveyor.y + u * s + v * c


@leaf
def _walk(
    world: World, surveyor: Surveyor, point: tuple[float, float], wish: float, path: Array
) -> tuple[int, int]:
    """Traces from a point to a road, as near to `wish` as the grid allows, and tests the path.

    Returns its last row and the row of the segment that it meets; or 0 and -1 if it will not do.
    """
    x, y = point
    graph, local, here = (
        surveyor.graph,
        world.values[under(world, x, y)],
        read(surveyor.guide, x, y),
    )
    if here.open < 0.5 or here.dry < surveyor.rules.shore_gap:
        return 0, -1
    wish += (arm(here, wish) - wish) * (1 - min(1.2 * local[Channel.DEVIATION], 1.0) ** 2)
    if not has_room(graph, x, y, wish):
        return 0, -1
    start, size = graph.nodes[surveyor.loose_node], local[Channel.SPACING]
    start["x"], start["y"], start["z"] = x, y, here.height
    last, met = trace(
        graph, surveyor.guide, surveyor.rules, Start(surveyor.loose_node, wish, wish), path
    )
    if met < 0 or last * STEP > _LONGEST * size * (1 + local[Channel.DEVIATION] / 4):
        return 0, -1
    ex, ey, middle = path[last]["x"], path[last]["y"], path[last // 2]
    chord, full = hypot(ex - x, ey - y), (1 + 1 / ASPECT) / size / patches.DENSE_ROADS
    junction, _ = junction_near(graph, ex, ey, _JUNCTIONS * size)
    gap = _PARALLEL * min(spacing(here, middle["wish"]), 1.2 * size)
    if (
        chord < max(surveyor.rules.shortest, 0.55 * size)
        or last * STEP > chord * (1.15 + 0.7 * local[Channel.DEVIATION]) + STEP
        or world.values[under(world, middle["x"], middle["y"])][Channel.ROAD_DENSITY]
        > _DENSEST * full
        or crowded(graph, middle["x"], middle["y"], middle["wish"], gap)
        or (
            junction >= 0
            and hypot(graph.nodes[junction]["x"] - ex, graph.nodes[junction]["y"] - ey) > 1
        )
    ):
        return 0, -1
    return last, met


@leaf
def _pave(world: World, graph: Graph, path: Array, ends: tuple[int, int], age: float) -> None:
    """Builds a street along a path between two nodes, and tells the patches around it."""
    (node, end), last = ends, len(path) - 1
    for i in range(1, last + 1):
        ahead = end if i == last else add_node(graph, path[i]["x"], path[i]["y"], path[i]["z"])
        add_segment(graph, node, ahead, np.cos(path[i]["wish"]), np.sin(path[i]["wish"]))
        segment, node = graph.segments[graph.counts[InUse.SEGMENTS] - 1], ahead
        segment["grown"], segment["built"] = True, age
        patches.stamp_road(world, path[i - 1]["x"], path[i - 1]["y"], STEP, False)


@leaf
def _is_full(graph: Graph) -> bool:
    return room(graph) < 2 * MOST_STEPS


@kernel
def extend(world: World, surveyor: Surveyor, tries: int, sites: int, age: float) -> None:
    """Lets extenders lead streets from unserved land near the town to the nearest road.

    They stop after `tries`, or once roads serve `sites` patches. New streets get the given `age`.
    """
    graph, path = surveyor.graph, np.empty(2 * MOST_STEPS, PATH_POINT)
    for _ in range(tries if world.counts[Count.PLOTS] else 0):
        if world.counts[Count.SITES] >= sites or _is_full(graph):
            break
        plot = int(patches.draw(world) ** 0.6 * world.counts[Count.PLOTS])  # more often a new one
        x, y = patches.place(world, world.members[world.plots[plot]["first"]])
        away = (
            _ROAMING
            * world.values[under(world, x, y)][Channel.SPACING]
            * np.sqrt(patches.draw(world))
        )
        turn = 2 * np.pi * patches.draw(world)
        x, y = x + away * np.cos(turn), y + away * np.sin(turn)
        x, y = _on_the_grid(surveyor, x, y, world.values[under(world, x, y)])
        local = world.values[under(world, x, y)]
        if (
            local[Channel.TO_ROAD] < _UNSERVED * local[Channel.SPACING]
            or local[Channel.TO_TOWN] >= KNOWN
        ):
            continue
        road = nearest(graph, x, y, _LONGEST * local[Channel.SPACING])
        if road < 0:
            continue
        tx, ty, _ = closest(graph, road, x, y)
        last, met = _walk(world, surveyor, (x, y), np.arctan2(ty - y, tx - x), path)
        if last:
            end = node_on(graph, met, path[last]["x"], path[last]["y"])
            start = add_node(graph, x, y, path[0]["z"])
            _pave(world, graph, path[: last + 1], (start, end), age)


@kernel
def connect(world: World, surveyor: Surveyor, tries: int, age: float) -> None:
    """Lets connectors try places on the roads, and link two where the way round is too long."""
    graph, path = surveyor.graph, np.empty(2 * MOST_STEPS, PATH_POINT)
    queue = np.empty(1 << 14, np.int64)
    for _ in range(tries):
        node = graph.nodes[int(patches.draw(world) ** 0.6 * graph.counts[InUse.NODES])]
        local = world.values[under(world, node["x"], node["y"])]
        if local[Channel.TO_TOWN] > local[Channel.SPACING] or _is_full(graph):
            continue
        x, y = _on_the_grid(surveyor, node["x"], node["y"], local)
        junction, road = junction_near(graph, x, y, 1.3 * _JUNCTIONS * local[Channel.SPACING])
        if junction >= 0:
            x, y = graph.nodes[junction]["x"], graph.nodes[junction]["y"]
        else:
            road = nearest(graph, x, y, 0.7 * local[Channel.SPACING])
            if road < 0:
                continue
            x, y, _ = closest(graph, road, x, y)
        a, b = graph.nodes[graph.segments[road]["a"]], graph.nodes[graph.segments[road]["b"]]
        turn = np.pi / 2 * int(4 * patches.draw(world))
        turn += 0.6 * local[Channel.DEVIATION] * (patches.draw(world) - 0.5)
        wish = np.arctan2(b["y"] - a["y"], b["x"] - a["x"]) + turn
        last, met = _walk(world, surveyor, (x, y), wish, path)
        if not last:
            continue
        longest = local[Channel.DETOUR] * hypot(path[last]["x"] - x, path[last]["y"] - y)
        if not is_near(
            surveyor, graph.segments[road]["a"], graph.segments[met]["a"], longest, queue
        ):
            start = node_on(graph, road, x, y)
            met = nearest(graph, path[last]["x"], path[last]["y"], 1.0)
            end = node_on(graph, met, path[last]["x"], path[last]["y"])
            _pave(world, graph, path[: last + 1], (start, end), age)


@leaf
def is_near(surveyor: Surveyor, start: int, goal: int, longest: float, queue: Array) -> bool:
    """Returns whether built roads lead from one node to another within `longest` metres.

    The search is breadth first, and `queue` is room for its nodes.
    """
    nodes, way = surveyor.graph.nodes, surveyor.way
    queue[0], way[start], taken, added = start, 0.0, 0, 1
    while taken < added and way[goal] == np.inf:
        node, taken = queue[taken], taken + 1
        x, y = nodes[node]["x"], nodes[node]["y"]
        for other in surveyor.graph.neighbours[node, : nodes[node]["degree"]]:
            ox, oy = nodes[other]["x"], nodes[other]["y"]
            length = way[node] + hypot(ox - x, oy - y)
            hopeful = length + hypot(nodes[goal]["x"] - ox, nodes[goal]["y"] - oy) <= longest
            built = other >= len(surveyor.reached) or surveyor.reached[other]
            if hopeful and built and length < way[other] - 1 and added < len(queue):
                queue[added], way[other], added = other, length, added + 1
    found = way[goal] < np.inf
    for node in queue[:added]:
        way[node] = np.inf
    return bool(found)


@leaf
def open_primaries(
    world: World, surveyor: Surveyor, ends: Array, joinable: Array, age: float
) -> None:
    """Builds on along the lines surveyed for primary roads, a little ahead of the town.

    `ends` are the (n, 2) nodes of those lines, which are the graph's first segments. What nothing
    can join, such as a bridge, is finished once it is begun.
    """
    graph, opened = surveyor.graph, True
    while opened:
        opened = False
        for row in range(len(ends)):
            a, b = ends[row, 0], ends[row, 1]
            if graph.segments[row]["built"] or not (surveyor.reached[a] or surveyor.reached[b]):
                continue
            x, y = graph.nodes[a]["x"], graph.nodes[a]["y"]
            north, east = under(world, x, y)
            worthwhile = world.rent[north // RENT_CELL, east // RENT_CELL] > _LEAST_RENT
            if (world.values[north, east, Channel.TO_TOWN] < _AHEAD and worthwhile) or not joinable[
                row
            ]:
                opened = True
                build(world, surveyor, row, joinable[row], age)


@leaf
def build(world: World, surveyor: Surveyor, row: int, joinable: bool, age: float) -> None:
    """Builds the surveyed segment in a row of the graph. If it is joinable, patches learn of it."""
    segment = surveyor.graph.segments[row]
    a, b = surveyor.graph.nodes[segment["a"]], surveyor.graph.nodes[segment["b"]]
    segment["built"], segment["joinable"] = age, joinable
    surveyor.reached[segment["a"]] = surveyor.reached[segment["b"]] = True
    if joinable:
        length = hypot(b["x"] - a["x"], b["y"] - a["y"])
        patches.stamp_road(world, (a["x"] + b["x"]) / 2, (a["y"] + b["y"]) / 2, length, True)
