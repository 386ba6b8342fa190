"""The agents that build roads: extenders, connectors and primary ones (Lechner 2003, 3 and 5).

They walk in steps of a road, by the shared tracer, and so their roads show no patches.
"""

from typing import NamedTuple

import numpy as np

from ...model.road_classes import STEP
from ...records import Array
from ...roads.graph import Graph, add_node, add_segment, closest, nearest, node_on
from ...roads.guide import DRY, HEIGHT, OPEN, Guide, Rules, arm, read, spacing, wrap
from ...roads.tracing import MOST_STEPS, WISH, X, Y, Z, crowded, has_room, junction_near, trace
from ...runtime.kernel import hypot, kernel, leaf
from . import patches
from .developers import FIRST
from .patches import (
    DETOUR,
    DEVIATION,
    KNOWN,
    PLOTS,
    RENT_CELL,
    ROAD_DENSITY,
    SITES,
    SPACING,
    TO_ROAD,
    TO_TOWN,
    World,
    under,
)

ASPECT = 1.5  # of a block of the grid
_UNSERVED = 0.72  # of the spacing, from a road
_ROAMING = 2.1  # times the spacing that an extender strays from development
_LONGEST = 2.3  # likewise, for a new road
_PARALLEL, _JUNCTIONS = 0.66, 0.4  # likewise: the least between roads abreast, and junctions
_DENSEST = 1.25  # times the road density of a full grid
_LEAST_RENT = -0.55  # or ribbons of houses would lead primary roads on for ever
_AHEAD = 190.0  # m beyond the town that primary roads are built


class Surveyor(NamedTuple):
    """What road builders carry."""

    graph: Graph
    guide: Guide
    rules: Rules
    x: float  # the grid's origin and heading
    y: float
    angle: float
    here: int  # a node of no road, from which they trace
    reached: Array  # for each node that was there at the start: whether a built road has it
    way: Array  # room for a distance to each node; all infinite between searches


@leaf
def _on_the_grid(crew: Surveyor, x: float, y: float, local: Array) -> tuple[float, float]:
    """A point, moved towards the nearest crossing of the grid until it deviates as it may."""
    c, s, size = np.cos(crew.angle), np.sin(crew.angle), local[SPACING]
    u, v = (x - crew.x) * c + (y - crew.y) * s, (y - crew.y) * c - (x - crew.x) * s
    play = min(2 * local[DEVIATION], 1.0) ** 2
    u, v = u - (1 - play) * wrap(u, ASPECT * size), v - (1 - play) * wrap(v, size)
    return crew.x + u * c - v * s, crew.y + u * s + v * c


@kernel
def _walk(
    world: World, crew: Surveyor, x: float, y: float, wish: float, path: Array
) -> tuple[int, int]:
    """Trace to a road, as near a heading as the grid allows, and put the path to the tests.

    Returns its last row and the segment that it meets; or 0 and -1.
    """
    graph, local, here = crew.graph, world.values[under(world, x, y)], read(crew.guide, x, y)
    if here[OPEN] < 0.5 or here[DRY] < crew.rules.shore_gap:
        return 0, -1
    wish += (arm(here, wish) - wish) * (1 - min(1.2 * local[DEVIATION], 1.0) ** 2)
    if not has_room(graph, x, y, wish):
        return 0, -1
    start, size = graph.nodes[crew.here], local[SPACING]
    start["x"], start["y"], start["z"] = x, y, here[HEIGHT]
    last, met = trace(graph, crew.guide, crew.rules, crew.here, wish, wish, path)
    if met < 0 or last * STEP > _LONGEST * size * (1 + local[DEVIATION] / 4):
        return 0, -1
    ex, ey, middle = path[last, X], path[last, Y], path[last // 2]
    chord, full = hypot(ex - x, ey - y), (1 + 1 / ASPECT) / size / patches.DENSE_ROADS
    junction, _ = junction_near(graph, ex, ey, _JUNCTIONS * size)
    gap = _PARALLEL * min(spacing(here, middle[WISH]), 1.2 * size)
    if (
        chord < max(crew.rules.shortest, 0.55 * size)
        or last * STEP > chord * (1.15 + 0.7 * local[DEVIATION]) + STEP
        or world.values[under(world, middle[X], middle[Y])][ROAD_DENSITY] > _DENSEST * full
        or crowded(graph, middle[X], middle[Y], middle[WISH], gap)
        or (
            junction >= 0
            and hypot(graph.nodes[junction]["x"] - ex, graph.nodes[junction]["y"] - ey) > 1
        )
    ):
        return 0, -1
    return last, met


@leaf
def _pave(
    world: World, graph: Graph, node: int, path: Array, last: int, end: int, age: float
) -> None:
    for i in range(1, last + 1):
        ahead = end if i == last else add_node(graph, path[i, X], path[i, Y], path[i, Z])
        add_segment(graph, node, ahead, np.cos(path[i, WISH]), np.sin(path[i, WISH]))
        segment, node = graph.segments[graph.counts[1] - 1], ahead
        segment["grown"], segment["built"] = True, age
        patches.stamp_road(world, path[i - 1, X], path[i - 1, Y], STEP, False)


@leaf
def _is_full(graph: Graph) -> bool:
    return bool(max(graph.counts[0], graph.counts[1]) + 2 * MOST_STEPS > len(graph.nodes))


@kernel
def extend(world: World, crew: Surveyor, tries: int, sites: int, age: float) -> None:
    """Extenders roam near development, until roads serve so many sites."""
    graph, path = crew.graph, np.empty((2 * MOST_STEPS, 6))
    for _ in range(tries if world.counts[PLOTS] else 0):
        if world.counts[SITES] >= sites or _is_full(graph):
            break
        plot = int(patches.draw(world) ** 0.6 * world.counts[PLOTS])  # more often a new one
        x, y = patches.place(world, world.members[world.plots[plot, FIRST]])
        away = _ROAMING * world.values[under(world, x, y)][SPACING] * np.sqrt(patches.draw(world))
        turn = 2 * np.pi * patches.draw(world)
        x, y = x + away * np.cos(turn), y + away * np.sin(turn)
        x, y = _on_the_grid(crew, x, y, world.values[under(world, x, y)])
        local = world.values[under(world, x, y)]
        if local[TO_ROAD] < _UNSERVED * local[SPACING] or local[TO_TOWN] >= KNOWN:
            continue
        road = nearest(graph, x, y, _LONGEST * local[SPACING])
        if road < 0:
            continue
        tx, ty, _ = closest(graph, road, x, y)
        last, met = _walk(world, crew, x, y, np.arctan2(ty - y, tx - x), path)
        if last:
            end = node_on(graph, met, path[last, X], path[last, Y])
            _pave(world, graph, add_node(graph, x, y, path[0, Z]), path, last, end, age)


@kernel
def connect(world: World, crew: Surveyor, tries: int, age: float) -> None:
    """Connectors wander the roads, and link two wherever the way round is too long."""
    graph, path = crew.graph, np.empty((2 * MOST_STEPS, 6))
    queue = np.empty(1 << 14, np.int64)
    for _ in range(tries):
        node = graph.nodes[int(patches.draw(world) ** 0.6 * graph.counts[0])]
        local = world.values[under(world, node["x"], node["y"])]
        if local[TO_TOWN] > local[SPACING] or _is_full(graph):
            continue
        x, y = _on_the_grid(crew, node["x"], node["y"], local)
        junction, road = junction_near(graph, x, y, 1.3 * _JUNCTIONS * local[SPACING])
        if junction >= 0:
            x, y = graph.nodes[junction]["x"], graph.nodes[junction]["y"]
        else:
            road = nearest(graph, x, y, 0.7 * local[SPACING])
            if road < 0:
                continue
            x, y, _ = closest(graph, road, x, y)
        a, b = graph.nodes[graph.segments[road]["a"]], graph.nodes[graph.segments[road]["b"]]
        turn = np.pi / 2 * int(4 * patches.draw(world))
        turn += 0.6 * local[DEVIATION] * (patches.draw(world) - 0.5)
        wish = np.arctan2(b["y"] - a["y"], b["x"] - a["x"]) + turn
        last, met = _walk(world, crew, x, y, wish, path)
        if not last:
            continue
        longest = local[DETOUR] * hypot(path[last, X] - x, path[last, Y] - y)
        if not is_near(crew, graph.segments[road]["a"], graph.segments[met]["a"], longest, queue):
            start = node_on(graph, road, x, y)
            met = nearest(graph, path[last, X], path[last, Y], 1.0)
            _pave(
                world,
                graph,
                start,
                path,
                last,
                node_on(graph, met, path[last, X], path[last, Y]),
                age,
            )


@leaf
def is_near(crew: Surveyor, start: int, goal: int, longest: float, queue: Array) -> bool:
    """Whether built roads lead from one node to another within a length, breadth first."""
    nodes, way = crew.graph.nodes, crew.way
    queue[0], way[start], taken, added = start, 0.0, 0, 1
    while taken < added and way[goal] == np.inf:
        node, taken = queue[taken], taken + 1
        x, y = nodes[node]["x"], nodes[node]["y"]
        for other in crew.graph.neighbours[node, : nodes[node]["degree"]]:
            ox, oy = nodes[other]["x"], nodes[other]["y"]
            length = way[node] + hypot(ox - x, oy - y)
            hopeful = length + hypot(nodes[goal]["x"] - ox, nodes[goal]["y"] - oy) <= longest
            built = other >= len(crew.reached) or crew.reached[other]
            if hopeful and built and length < way[other] - 1 and added < len(queue):
                queue[added], way[other], added = other, length, added + 1
    found = way[goal] < np.inf
    for node in queue[:added]:
        way[node] = np.inf
    return bool(found)


@leaf
def open_primaries(world: World, crew: Surveyor, ends: Array, joinable: Array, age: float) -> None:
    """Build on along the lines surveyed for primary roads, a little ahead of the town.

    `ends` are those of the graph's first segments. What nothing can join, such as a bridge, is
    finished once it is begun.
    """
    graph, opened = crew.graph, True
    while opened:
        opened = False
        for row in range(len(ends)):
            a, b = ends[row, 0], ends[row, 1]
            if graph.segments[row]["built"] or not (crew.reached[a] or crew.reached[b]):
                continue
            x, y = graph.nodes[a]["x"], graph.nodes[a]["y"]
            north, east = under(world, x, y)
            worthwhile = world.rent[north // RENT_CELL, east // RENT_CELL] > _LEAST_RENT
            if (world.values[north, east, TO_TOWN] < _AHEAD and worthwhile) or not joinable[row]:
                opened = True
                build(world, crew, row, joinable[row], age)


@leaf
def build(world: World, crew: Surveyor, row: int, joinable: bool, age: float) -> None:
    """Open one of the graph's first segments."""
    segment = crew.graph.segments[row]
    a, b = crew.graph.nodes[segment["a"]], crew.graph.nodes[segment["b"]]
    segment["built"], segment["joinable"] = age, joinable
    crew.reached[segment["a"]] = crew.reached[segment["b"]] = True
    if joinable:
        length = hypot(b["x"] - a["x"], b["y"] - a["y"])
        patches.stamp_road(world, (a["x"] + b["x"]) / 2, (a["y"] + b["y"]) / 2, length, True)
