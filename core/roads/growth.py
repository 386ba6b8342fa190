"""Breadth-first growth of roads from seeds (Vanegas 2009, section 5.2.3)."""

import numpy as np

from ..geometry.random_kernels import chance
from ..model.road_classes import STEP
from ..records import Array
from ..runtime.kernel import hypot, kernel, leaf
from .graph import Graph, add_node, add_segment, nearest, node_on
from .guide import (
    CUL,
    DRY,
    HEIGHT,
    OPEN,
    SHORT,
    SKIP,
    TEE,
    TURN,
    UNEVEN,
    Guide,
    Rules,
    arm,
    climbable,
    read,
    spacing,
    wrap,
)
from .tracing import (
    CORNER,
    CROWDED,
    MOST_STEPS,
    UNFINISHED,
    WET,
    WISH,
    X,
    Y,
    Z,
    crowded,
    has_room,
    junction_near,
    trace,
)

# The columns of a seed: its node, its heading, and how near a parallel road may be, as a share
# of the wanted spacing.
NODE, HEADING, GAP = range(3)
USUAL_GAP = 0.68
FILLING_GAP = 0.9  # for seeds that only fill what the others left empty
_STAGGERED = 0.4  # TEE from which the two sides of a road have their junctions apart
_STAGGER = 52.0  # m between those, at a TEE of 1


def seeds(nodes: Array, headings: Array, gap: float) -> Array:
    """Rows for `grow`; nodes and headings are broadcast against each other."""
    found = np.empty((*np.broadcast_shapes(nodes.shape, headings.shape), 3))
    found[..., NODE], found[..., HEADING], found[..., GAP] = nodes, headings, gap
    return found.reshape(-1, 3)


def onward_seeds(graph: Graph) -> Array:
    """A seed onward from every dead end."""
    used = graph.segments[: graph.counts[1]]
    heading, found = np.arctan2(used["dy"], used["dx"]), []
    for end, turn in (("a", np.pi), ("b", 0.0)):
        loose = graph.nodes["degree"][used[end]] == 1
        found.append(seeds(used[end][loose], heading[loose] + turn, USUAL_GAP))
    return np.concatenate(found)


def filling_seeds(graph: Graph, first: int = 0) -> Array:
    """Those, and a seed on both sides of every segment from a first one on."""
    used = graph.segments[first : graph.counts[1]]
    headings = np.arctan2(used["dy"], used["dx"])[:, None] + (np.pi / 2, -np.pi / 2)
    return np.concatenate([onward_seeds(graph), seeds(used["b"][:, None], headings, FILLING_GAP)])


def seeds_along(graph: Graph, guide: Guide, rules: Rules, points: Array) -> Array:
    """Seeds on a road of the graph, where the integral of eq. 12 completes, fitted to its ends.

    They depend on the road alone, so the districts on its two sides agree on them.
    """
    points = points[::-1] if tuple(points[0]) > tuple(points[-1]) else points
    return _seeds_along(graph, guide, rules, np.ascontiguousarray(points))


@kernel
def _seeds_along(graph: Graph, guide: Guide, rules: Rules, points: Array) -> Array:
    integral, across = np.zeros(len(points)), np.zeros(len(points))
    for i in range(1, len(points)):
        dx, dy = points[i, 0] - points[i - 1, 0], points[i, 1] - points[i - 1, 1]
        here, across[i] = read(guide, points[i, 0], points[i, 1]), np.arctan2(dy, dx) + np.pi / 2
        integral[i] = integral[i - 1] + hypot(dx, dy) / spacing(here, across[i])
    count = max(int(np.rint(integral[-1])), 1)
    found, used = np.empty((2 * count, 3)), 0
    for mark in range(1, count):
        i = _reaching(integral, integral[-1] * mark / count)
        here = read(guide, points[i, 0], points[i, 1])
        whim = chance(rules.key, points[i - 1, 0], points[i - 1, 1]) - 0.5
        staggered = here[TEE] > _STAGGERED
        for side in range(2):
            place = mark + 0.8 * here[UNEVEN] * whim + staggered * (side - 0.5) / 2
            place *= integral[-1] / count
            j = _reaching(integral, place)
            back = (integral[j] - place) / (integral[j] - integral[j - 1])
            x = points[j, 0] + back * (points[j - 1, 0] - points[j, 0])
            y = points[j, 1] + back * (points[j - 1, 1] - points[j, 1])
            segment = nearest(graph, x, y, 1.5)
            if segment >= 0 and graph.segments[segment]["joinable"]:
                node = node_on(graph, segment, x, y)
                graph.nodes[node]["anchor"] = not staggered
                found[used, NODE], found[used, HEADING] = node, across[i] + side * np.pi
                found[used, GAP], used = USUAL_GAP, used + 1
    return found[:used]


@leaf
def _reaching(rising: Array, value: float) -> int:
    """The first row after the first that is not under a value."""
    row = 1
    while row < len(rising) - 1 and rising[row] < value:
        row += 1
    return row


def hub(
    graph: Graph, guide: Guide, rules: Rules, point: Array, arms: int, *, straight: bool
) -> Array:
    """Seeds at equal angles around a new node, if there is room for one.

    `straight` arms keep those angles; others take the direction field's.
    """
    x, y = point.tolist()
    here = read(guide, x, y)
    room = rules.reach if straight else 0.6 * here[SHORT]
    if nearest(graph, x, y, float(room)) >= 0 or here[OPEN] < 0.5 or here[DRY] < rules.shore_gap:
        return np.empty((0, 3))
    first = 2 * np.pi * chance(rules.key, 0.0, 0.0) if straight else arm(here, 0.0)
    node = np.array(add_node(graph, x, y, here[HEIGHT]))
    return seeds(node, first + 2 * np.pi * np.arange(arms) / arms, 0.0 if straight else USUAL_GAP)


@kernel
def grow(graph: Graph, guide: Guide, rules: Rules, first: Array) -> None:
    """Grow a road from each seed, and then from the seeds that those roads leave."""
    pool = np.empty((len(first) + len(graph.nodes), 3))
    path = np.empty((MOST_STEPS + int((rules.longest_bridge + 3 * rules.reach) / STEP) + 8, 6))
    taken, waiting = 0, len(first)
    while taken < waiting:
        seed = first[taken] if taken < len(first) else pool[taken]
        taken += 1
        node, wish, heading = _departure(graph, guide, rules, seed)
        onward = False
        while node >= 0 and max(graph.counts[0], graph.counts[1]) + len(path) < len(graph.nodes):
            last, met = trace(graph, guide, rules, node, wish, heading, path)
            last = _worth_keeping(rules, path, last, met, onward)
            if last <= 0:
                break
            node, waiting = _lay(graph, guide, node, path, last, met, pool, waiting)
            x, y, wish, onward = path[last, X], path[last, Y], path[last, WISH], met == UNFINISHED
            heading = np.arctan2(y - path[last - 1, Y], x - path[last - 1, X])
            if met >= 0:  # carry on across the junction, unless it is to be a T
                here = read(guide, x, y)
                heading = wish = arm(here, wish) + here[TURN] * (chance(rules.key + 8, x, y) - 0.5)
                if chance(rules.key, x, y) < here[TEE] or not _clear(graph, guide, x, y, wish, 0.6):
                    break
            elif not onward:
                break


@kernel
def _clear(graph: Graph, guide: Guide, x: float, y: float, heading: float, gap: float) -> bool:
    """Whether a road is wanted from a point of the network."""
    px, py = x + 2.5 * STEP * np.cos(heading), y + 2.5 * STEP * np.sin(heading)
    wanted = gap * spacing(read(guide, px, py), heading)
    return not crowded(graph, px, py, heading, wanted) and has_room(graph, x, y, heading)


@kernel
def _departure(graph: Graph, guide: Guide, rules: Rules, seed: Array) -> tuple[int, float, float]:
    """The node, wish and heading with which a seed sets out; the node is -1 if it does not."""
    node = int(seed[NODE])
    x, y = graph.nodes[node]["x"], graph.nodes[node]["y"]
    here = read(guide, x + STEP * np.cos(seed[HEADING]), y + STEP * np.sin(seed[HEADING]))
    if graph.nodes[node]["degree"] == 1 and here[CUL] > 0.5:  # a dead end that is meant to be one
        return -1, 0.0, 0.0
    if here[OPEN] == 0:
        return -1, 0.0, 0.0
    junction, _ = junction_near(graph, x, y, max(rules.snap, _STAGGER * here[TEE]))
    if junction >= 0 and junction != node:
        if here[TEE] > _STAGGERED and graph.nodes[junction]["degree"] != 2:
            return -1, 0.0, 0.0
        node = junction
        x, y = graph.nodes[node]["x"], graph.nodes[node]["y"]
    wish = seed[HEADING]
    if seed[GAP] > 0:
        wish = arm(here, wish) + here[TURN] * (chance(rules.key + 9, x, y) - 0.5)
        if chance(rules.key + 1, x + 5 * np.cos(wish), y + 5 * np.sin(wish)) < here[SKIP]:
            return -1, wish, wish
    if not _clear(graph, guide, x, y, wish, seed[GAP]):
        return -1, wish, wish
    # On a slope, leave already turned a little towards the side that the road will climb by.
    side = wish + 0.5 - chance(rules.key + 2, x, y)
    turn = wrap(climbable(here, wish, side) - wish, 2 * np.pi)
    heading = wish + min(max(turn, -0.5), 0.5)
    return node, wish, heading if has_room(graph, x, y, heading) else wish


@kernel
def _worth_keeping(rules: Rules, path: Array, last: int, met: int, onward: bool) -> int:
    """The last row to lay, or 0 for none. Dead ends stop short of what stopped them."""
    if met == UNFINISHED:
        return last
    if met >= 0:
        chord = np.hypot(path[last, X] - path[0, X], path[last, Y] - path[0, Y])
        return last if onward or chord >= rules.shortest else 0
    for _ in range(3 if met == CROWDED else 1):
        if last > 1 and not path[last - 2, WET]:
            last -= 1
    shortest = rules.shortest_squeezed if met == CROWDED else rules.shortest_dead_end
    return last if onward or last * STEP >= shortest else 0


@kernel
def _lay(
    graph: Graph,
    guide: Guide,
    node: int,
    path: Array,
    last: int,
    met: int,
    pool: Array,
    waiting: int,
) -> tuple[int, int]:
    """Add a path to the graph, and seeds along it to the pool. Returns its end and the pool's size.

    Seeds fall where the integral of eq. 12 completes. In a regular grid they are fitted to a
    whole number of blocks.
    """
    integral = np.zeros(last + 1)
    for i in range(1, last + 1):
        here = read(guide, path[i, X], path[i, Y])
        integral[i] = integral[i - 1] + STEP / spacing(here, path[i, WISH] + np.pi / 2)
    scale = max(np.rint(integral[last]), 1.0) / integral[last] if met >= 0 else 1.0
    for i in range(1, last + 1):
        x, y, wish = path[i, X], path[i, Y], path[i, WISH]
        joining = i == last and met >= 0
        end = node_on(graph, met, x, y) if joining else add_node(graph, x, y, path[i, Z])
        add_segment(graph, node, end, np.cos(wish), np.sin(wish))
        segment, here, node = graph.segments[graph.counts[1] - 1], read(guide, x, y), end
        segment["joinable"], segment["grown"] = not path[i - 1, WET], True
        corner = path[i, CORNER] > 0
        if here[TURN] + here[UNEVEN] < 0.12:
            corner = int(integral[i] * scale) > int(integral[i - 1] * scale)
        if corner and not joining and waiting + 2 < len(pool):
            back = min(int(_STAGGER / STEP) + 1, i - 1) if here[TEE] > _STAGGERED else 0
            for turn, behind in ((np.pi / 2, 0), (-np.pi / 2, back)):
                pool[waiting, NODE], pool[waiting, HEADING] = (
                    node - behind,
                    path[i - behind, WISH] + turn,
                )
                pool[waiting, GAP] = USUAL_GAP
                waiting += 1
    return node, waiting
