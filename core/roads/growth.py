"""Breadth-first growth of roads from seeds (Vanegas 2009, section 5.2.3)."""

import numpy as np

from ..geometry.random_kernels import chance
from ..model.road_classes import STEP
from ..records import Array
from ..runtime.kernel import hypot, kernel, leaf
from .graph import Graph, InUse, add_node, add_segment, nearest, node_on, room
from .guide import Guide, Rules, arm, climbable, read, spacing, wrap
from .tracing import (
    CROWDED,
    MOST_STEPS,
    PATH_POINT,
    UNFINISHED,
    Start,
    crowded,
    has_room,
    junction_near,
    trace,
)

# A place from which a road may grow.
SEED = np.dtype(
    [
        ("node", "i8"),  # a row of the graph's nodes
        ("heading", "f8"),  # radians
        ("gap", "f8"),  # how near a parallel road may be, as a share of the wanted spacing
    ],
    True,
)
USUAL_GAP = 0.68
FILLING_GAP = 0.9  # for seeds that only fill what the others left empty
_STAGGERED = (
    0.4  # the chance of a T junction from which the two sides of a road have their junctions apart
)
_STAGGER = 52.0  # m between those, where that chance is 1


def seeds(nodes: Array, headings: Array, gap: float) -> Array:
    """Returns a flat array of SEED. The nodes and headings are broadcast against each other."""
    found = np.empty(np.broadcast_shapes(nodes.shape, headings.shape), SEED)
    found["node"], found["heading"], found["gap"] = nodes, headings, gap
    return found.ravel()


def onward_seeds(graph: Graph) -> Array:
    """Returns a seed that leads straight on from each dead end."""
    used = graph.segments[: graph.counts[InUse.SEGMENTS]]
    heading, found = np.arctan2(used["dy"], used["dx"]), []
    for end, turn in (("a", np.pi), ("b", 0.0)):
        loose = graph.nodes["degree"][used[end]] == 1
        found.append(seeds(used[end][loose], heading[loose] + turn, USUAL_GAP))
    return np.concatenate(found)


def filling_seeds(graph: Graph, first: int = 0) -> Array:
    """Returns a seed at each dead end, and on both sides of each segment from row `first` on."""
    used = graph.segments[first : graph.counts[InUse.SEGMENTS]]
    headings = np.arctan2(used["dy"], used["dx"])[:, None] + (np.pi / 2, -np.pi / 2)
    return np.concatenate([onward_seeds(graph), seeds(used["b"][:, None], headings, FILLING_GAP)])


def seeds_along(graph: Graph, guide: Guide, rules: Rules, points: Array) -> Array:
    """Returns seeds on both sides of a road, whose (n, 2) points are given, and adds their nodes.

    They fall where the integral of eq. 12 completes, fitted to the road's ends. They depend on the
    road alone, so the districts on its two sides agree on them.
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
    found, used = np.empty(2 * count, SEED), 0
    for mark in range(1, count):
        i = _reaching(integral, integral[-1] * mark / count)
        here = read(guide, points[i, 0], points[i, 1])
        jitter = chance(rules.key, points[i - 1, 0], points[i - 1, 1]) - 0.5
        staggered = here.tee > _STAGGERED
        for side in range(2):
            place = mark + 0.8 * here.uneven * jitter + staggered * (side - 0.5) / 2
            place *= integral[-1] / count
            j = _reaching(integral, place)
            back = (integral[j] - place) / (integral[j] - integral[j - 1])
            x = points[j, 0] + back * (points[j - 1, 0] - points[j, 0])
            y = points[j, 1] + back * (points[j - 1, 1] - points[j, 1])
            segment = nearest(graph, x, y, 1.5)
            if segment >= 0 and graph.segments[segment]["joinable"]:
                node = node_on(graph, segment, x, y)
                graph.nodes[node]["anchor"] = not staggered
                seed, used = found[used], used + 1
                seed["node"], seed["heading"] = node, across[i] + side * np.pi
                seed["gap"] = USUAL_GAP
    return found[:used]


@kernel
def _reaching(rising: Array, value: float) -> int:
    """Returns the first row after row 0 that is not under a value, or else the last row."""
    return max(min(int(np.searchsorted(rising, value)), len(rising) - 1), 1)


def hub(
    graph: Graph, guide: Guide, rules: Rules, point: Array, arms: int, *, straight: bool
) -> Array:
    """Adds a node at a point, if it has room, and returns seeds at equal angles around it.

    `straight` arms keep those angles; others take the direction field's.
    """
    x, y = point.tolist()
    here = read(guide, x, y)
    clearance = rules.reach if straight else 0.6 * here.short
    if nearest(graph, x, y, float(clearance)) >= 0 or here.open < 0.5 or here.dry < rules.shore_gap:
        return np.empty(0, SEED)
    first = 2 * np.pi * chance(rules.key, 0.0, 0.0) if straight else arm(here, 0.0)
    node = np.array(add_node(graph, x, y, here.height))
    return seeds(node, first + 2 * np.pi * np.arange(arms) / arms, 0.0 if straight else USUAL_GAP)


@kernel
def grow(graph: Graph, guide: Guide, rules: Rules, first: Array) -> None:
    """Grows a road from each of the `first` seeds, and then from the seeds that those roads leave.

    The roads are added to the graph in place.
    """
    pool = np.empty(len(first) + len(graph.nodes), SEED)
    longest = MOST_STEPS + int((rules.longest_bridge + 3 * rules.reach) / STEP) + 8
    path = np.empty(longest, PATH_POINT)
    taken, waiting = 0, len(first)
    while taken < waiting:
        seed = first[taken] if taken < len(first) else pool[taken]
        taken += 1
        node, wish, heading = _departure(graph, guide, rules, seed)
        onward = False
        while node >= 0 and room(graph) > len(path):
            last, met = trace(graph, guide, rules, Start(node, wish, heading), path)
            last = _worth_keeping(rules, path, last, met, onward)
            if last <= 0:
                break
            laid, first_new = path[: last + 1], graph.counts[InUse.NODES]
            node = _lay(graph, node, laid, met)
            waiting += _leave_seeds(guide, laid, first_new, met >= 0, pool[waiting:])
            x, y, wish, onward = (
                path[last]["x"],
                path[last]["y"],
                path[last]["wish"],
                met == UNFINISHED,
            )
            heading = np.arctan2(y - path[last - 1]["y"], x - path[last - 1]["x"])
            if met >= 0:  # carry on across the junction, unless it is to be a T
                here = read(guide, x, y)
                heading = wish = arm(here, wish) + here.turn * (chance(rules.key + 8, x, y) - 0.5)
                if chance(rules.key, x, y) < here.tee or not _clear(
                    graph, guide, (x, y), wish, 0.6
                ):
                    break
            elif not onward:
                break


@leaf
def _clear(
    graph: Graph, guide: Guide, point: tuple[float, float], heading: float, gap: float
) -> bool:
    """Returns whether a new road has room to leave a point of the network with a heading.

    No parallel road may be within `gap`, which is a share of the wanted spacing.
    """
    x, y = point
    px, py = x + 2.5 * STEP * np.cos(heading), y + 2.5 * STEP * np.sin(heading)
    wanted = gap * spacing(read(guide, px, py), heading)
    return not crowded(graph, px, py, heading, wanted) and has_room(graph, x, y, heading)


@leaf
def _departure(graph: Graph, guide: Guide, rules: Rules, seed: np.void) -> tuple[int, float, float]:
    """Returns the node, wish and heading with which a seed sets out, or node -1 if it does not."""
    node = seed["node"]
    x, y = graph.nodes[node]["x"], graph.nodes[node]["y"]
    here = read(guide, x + STEP * np.cos(seed["heading"]), y + STEP * np.sin(seed["heading"]))
    if graph.nodes[node]["degree"] == 1 and here.cul > 0.5:  # a dead end that is meant to be one
        return -1, 0.0, 0.0
    if here.open == 0:
        return -1, 0.0, 0.0
    junction, _ = junction_near(graph, x, y, max(rules.snap, _STAGGER * here.tee))
    if junction >= 0 and junction != node:
        if here.tee > _STAGGERED and graph.nodes[junction]["degree"] != 2:
            return -1, 0.0, 0.0
        node = junction
        x, y = graph.nodes[node]["x"], graph.nodes[node]["y"]
    wish = seed["heading"]
    if seed["gap"] > 0:
        wish = arm(here, wish) + here.turn * (chance(rules.key + 9, x, y) - 0.5)
        if chance(rules.key + 1, x + 5 * np.cos(wish), y + 5 * np.sin(wish)) < here.skip:
            return -1, wish, wish
    if not _clear(graph, guide, (x, y), wish, seed["gap"]):
        return -1, wish, wish
    # On a slope, leave already turned a little towards the side that the road will climb by.
    side = wish + 0.5 - chance(rules.key + 2, x, y)
    turn = wrap(climbable(here, wish, side) - wish, 2 * np.pi)
    heading = wish + min(max(turn, -0.5), 0.5)
    return node, wish, heading if has_room(graph, x, y, heading) else wish


@leaf
def _worth_keeping(rules: Rules, path: Array, last: int, met: int, onward: bool) -> int:
    """Returns the last row of a path to lay, or 0 for none.

    A dead end stops short of what stopped it. A path that leads `onward` from a part that is laid
    already may be of any length.
    """
    if met == UNFINISHED:
        return last
    if met >= 0:
        chord = np.hypot(path[last]["x"] - path[0]["x"], path[last]["y"] - path[0]["y"])
        return last if onward or chord >= rules.shortest else 0
    for _ in range(3 if met == CROWDED else 1):
        if last > 1 and not path[last - 2]["wet"]:
            last -= 1
    shortest = rules.shortest_squeezed if met == CROWDED else rules.shortest_dead_end
    return last if onward or last * STEP >= shortest else 0


@leaf
def _lay(graph: Graph, node: int, path: Array, met: int) -> int:
    """Adds a path from a node to the graph, and returns the node at its end.

    `met` is the row of the segment that the path ends on, or negative if there is none.
    """
    for i in range(1, len(path)):
        x, y, wish = path[i]["x"], path[i]["y"], path[i]["wish"]
        joining = i == len(path) - 1 and met >= 0
        end = node_on(graph, met, x, y) if joining else add_node(graph, x, y, path[i]["z"])
        add_segment(graph, node, end, np.cos(wish), np.sin(wish))
        segment, node = graph.segments[graph.counts[InUse.SEGMENTS] - 1], end
        segment["joinable"], segment["grown"] = not path[i - 1]["wet"], True
    return node


@kernel
def _leave_seeds(guide: Guide, path: Array, first_new: int, joined: bool, pool: Array) -> int:
    """Writes the seeds along a path that was just laid into `pool`, and returns their number.

    The path's nodes after its start are numbered from `first_new`, and `joined` says whether it
    ends on another road. Seeds fall where the integral of eq. 12 completes. In a regular grid they
    are fitted to a whole number of blocks.
    """
    last, integral, used = len(path) - 1, np.zeros(len(path)), 0
    for i in range(1, last + 1):
        here = read(guide, path[i]["x"], path[i]["y"])
        integral[i] = integral[i - 1] + STEP / spacing(here, path[i]["wish"] + np.pi / 2)
    scale = max(np.rint(integral[last]), 1.0) / integral[last] if joined else 1.0
    for i in range(1, last if joined else last + 1):
        here, corner = read(guide, path[i]["x"], path[i]["y"]), path[i]["corner"]
        if here.turn + here.uneven < 0.12:
            corner = int(integral[i] * scale) > int(integral[i - 1] * scale)
        if corner and used + 2 < len(pool):
            back = min(int(_STAGGER / STEP) + 1, i - 1) if here.tee > _STAGGERED else 0
            for turn, row in ((np.pi / 2, i), (-np.pi / 2, i - back)):
                seed, used = pool[used], used + 1
                seed["node"], seed["heading"] = first_new + row - 1, path[row]["wish"] + turn
                seed["gap"] = USUAL_GAP
    return used
