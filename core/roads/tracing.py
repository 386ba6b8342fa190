"""Traces one road from a node until it meets another or has to stop (Vanegas 2009, 5.2.4)."""

from typing import NamedTuple

import numpy as np

from ..geometry.random_kernels import chance
from ..model.road_classes import STEP
from ..records import Array
from ..runtime.kernel import hypot, leaf
from .graph import Graph, bins_near, closest, near, nearest
from .guide import Guide, Rules, Wishes, arm, climbable, read, spacing, wrap

# One point of a traced path.
PATH_POINT = np.dtype(
    [
        ("x", "f8"),
        ("y", "f8"),
        ("z", "f8"),
        ("wish", "f8"),  # the heading that the road would take on level ground
        ("wet", "?"),  # whether the step from here is on a bridge, after the bridge's first
        ("corner", "?"),  # whether a block ends here, since the integral of eq. 12 completes
    ],
    True,
)
MOST_STEPS = 48  # a longer road is laid in parts, so that it can meet itself
# How a trace ends, when it meets no segment: too long, stopped by the land, or by another road.
UNFINISHED, BLOCKED, CROWDED = -1, -2, -3

_SHARPEST = np.radians(38)  # between the arms of a new junction
_PARALLEL = np.cos(np.radians(32))
_EARTHWORK = 3.5  # m of cut or fill that a road accepts
_LANDING = 1.2  # m by which a junction may be out of reach of the grade
_HAIRPIN = 0.62  # radians in one step
_LONGEST_LEG = 260.0  # m between hairpins
_SHORTEST_CUL = 7  # steps
_CLOSEST = 0.45  # of the wanted spacing; a road that gets this near its neighbour stops


class Start(NamedTuple):
    """Where and how a road sets out. Angles are in radians."""

    node: int  # a row of the graph's nodes
    wish: float  # the heading that the road would take on level ground
    heading: float  # the one that it does take


class _Pose(NamedTuple):
    x: float
    y: float
    z: float
    heading: float


class _Course(NamedTuple):
    """What a road carries from one step to the next. Angles are in radians."""

    wish: float
    heading: float
    bias: float  # from the direction field's arm to the wish, until the next corner
    lean: float  # the heading towards which a hairpin swings
    swinging: int  # steps of that hairpin that are left
    turned: float  # the sum of all its turns
    block: float  # the share of the present block that is left


@leaf
def crowded(graph: Graph, x: float, y: float, wish: float, gap: float) -> bool:
    """Returns whether a road that means to go the same way runs abreast within `gap` metres."""
    dx, dy = np.cos(wish), np.sin(wish)
    south, west, north, east = bins_near(graph, x, y, gap)
    for row in range(south, north + 1):
        for column in range(west, east + 1):
            index = graph.bins[row, column]
            while index >= 0:
                segment = graph.segments[index]
                if abs(segment["dx"] * dx + segment["dy"] * dy) > _PARALLEL:
                    cx, cy, _ = closest(graph, index, x, y)
                    ahead, aside = (cx - x) * dx + (cy - y) * dy, abs((cx - x) * dy - (cy - y) * dx)
                    if aside < gap and abs(ahead) < 0.3 * aside:
                        return True
                index = segment["next"]
    return False


@leaf
def has_room(graph: Graph, x: float, y: float, heading: float) -> bool:
    """Returns whether a new arm at a point of the network is allowed, and clear of the others."""
    for index in graph.found[: near(graph, x, y, 1.0)]:
        cx, cy, _ = closest(graph, index, x, y)
        if hypot(cx - x, cy - y) > 0.5:
            continue
        segment = graph.segments[index]
        if not segment["joinable"]:
            return False
        for end in (graph.nodes[segment["a"]], graph.nodes[segment["b"]]):
            dx, dy = end["x"] - x, end["y"] - y
            gap = abs(wrap(np.arctan2(dy, dx) - heading, 2 * np.pi))
            if hypot(dx, dy) > 0.6 and gap < _SHARPEST:
                return False
    return True


@leaf
def junction_near(graph: Graph, x: float, y: float, radius: float) -> tuple[int, int]:
    """Returns the nearest junction, dead end or anchor within a radius, and one of its segments.

    Both are rows, and both are -1 if there is none.
    """
    found = (-1, -1)
    for index in graph.found[: near(graph, x, y, radius)]:
        for end in (graph.segments[index]["a"], graph.segments[index]["b"]):
            node = graph.nodes[end]
            if node["degree"] != 2 or node["anchor"]:
                distance = hypot(node["x"] - x, node["y"] - y)
                if distance < radius:
                    radius, found = distance, (end, index)
    return found


@leaf
def _road_ahead(graph: Graph, x: float, y: float, heading: float, reach: float) -> int:
    """Returns the row of the nearest segment that the road is closing in on, or -1."""
    dx, dy, found = np.cos(heading), np.sin(heading), -1
    for index in graph.found[: near(graph, x, y, reach)]:
        cx, cy, _ = closest(graph, index, x, y)
        distance = hypot(cx - x, cy - y)
        if 0.5 < distance < reach and (cx - x) * dx + (cy - y) * dy > 0.3 * distance:
            reach, found = distance, index
    return found


@leaf
def _meeting(
    graph: Graph, index: int, x: float, y: float, heading: float
) -> tuple[int, float, float]:
    """Returns the segment's row and the x and y at which to meet the road of segment `index`.

    That is straight on if the meeting is square enough, and otherwise the new road bends in.
    """
    cx, cy, _ = closest(graph, index, x, y)
    distance = hypot(cx - x, cy - y)
    squareness = ((cx - x) * np.cos(heading) + (cy - y) * np.sin(heading)) / distance
    ahead = distance / squareness if squareness > 0.75 else 0.7 * distance
    x, y = x + ahead * np.cos(heading), y + ahead * np.sin(heading)
    other = nearest(graph, x, y, distance + ahead)
    index = other if other >= 0 else index
    cx, cy, _ = closest(graph, index, x, y)
    return index, cx, cy


@leaf
def _join(
    graph: Graph, rules: Rules, path: Array, last: int, meeting: tuple[int, float, float]
) -> tuple[int, int]:
    """Carries the path on to a meeting. Returns its last row, and the segment met or BLOCKED."""
    x, y = path[last]["x"], path[last]["y"]
    ashore = 0  # steps since a bridge, which must stay straight
    while ashore < last and not path[last - ashore]["wet"]:
        ashore += 1
    index, mx, my = meeting
    node, beside = junction_near(graph, mx, my, min(rules.snap, 0.3 * STEP * ashore + 8.0))
    tx, ty = mx, my
    if node >= 0:
        index, tx, ty = beside, graph.nodes[node]["x"], graph.nodes[node]["y"]
    distance, tz = hypot(mx - x, my - y), closest(graph, index, tx, ty)[2]
    steps = max(int(distance / STEP + 0.5), 1)
    run = STEP * last + distance
    if (
        abs(tz - path[last]["z"]) > rules.steepest * distance + _EARTHWORK
        or abs(tz - path[0]["z"]) > rules.steepest * run + _LANDING
        or not has_room(graph, tx, ty, np.arctan2(y - my, x - mx))
    ):
        return last, BLOCKED
    for step in range(1, steps + 1):
        row, t = path[last + step], step / steps
        row["x"], row["y"] = x + t * (mx - x), y + t * (my - y)
        row["z"] = path[last]["z"] + t * (tz - path[last]["z"])
        row["wish"], row["wet"], row["corner"] = path[last]["wish"], False, False
    last += steps
    # The move to a junction is shared among this many steps.
    bent = min(ashore + steps, int(rules.snap))
    for step in range(1, bent + 1):
        path[last - bent + step]["x"] += (tx - mx) * step / bent
        path[last - bent + step]["y"] += (ty - my) * step / bent
    return last, index


@leaf
def _span(graph: Graph, guide: Guide, rules: Rules, pose: _Pose) -> tuple[int, float]:
    """Returns the steps of a straight bridge to open land, or 0, and the far bank's height."""
    x, y, z, heading = pose
    deepest, wet = np.inf, 0.0
    for step in range(1, int(rules.longest_bridge / STEP)):
        x, y = x + STEP * np.cos(heading), y + STEP * np.sin(heading)
        here = read(guide, x, y)
        deepest, wet = min(deepest, here.dry), wet + STEP * (here.dry < 0)
        if here.dry > rules.shore_gap or _road_ahead(graph, x, y, heading, 2.5 * STEP) >= 0:
            # A crossing square to both banks gets half its length away from them.
            square = STEP - deepest > 0.46 * wet and here.dry > -STEP
            level = abs(here.height - z) < here.grade * step * STEP / 2 + 3 * _EARTHWORK
            return step if square and level and deepest < 0 and here.open > 0.5 else 0, here.height
    return 0, z


@leaf
def _way_ahead(
    graph: Graph, guide: Guide, rules: Rules, pose: _Pose, dry: float
) -> tuple[int, float]:
    """Returns how many steps the road can go straight on, and its height after them.

    That is one step on land, all the steps of a bridge, or 0 if the way is blocked. `dry` is the
    road's present distance from water, in metres.
    """
    x, y, z, heading = pose
    there = read(guide, x + STEP * np.cos(heading), y + STEP * np.sin(heading))
    if there.dry < min(rules.shore_gap, dry):
        return _span(graph, guide, rules, pose)
    climb = min(max(there.height - z, -rules.steepest * STEP), rules.steepest * STEP)
    if there.open < 0.5 or abs(there.height - z - climb) > _EARTHWORK:
        return 0, z
    return 1, z + climb


@leaf
def _corner(here: Wishes, key: int, x: float, y: float, aslant: bool) -> tuple[float, bool]:
    """Returns the radians by which a road's wish turns after a block, and whether it doubles back.

    Only a road that crosses a slope `aslant` makes such a hairpin, and only another one turns.
    """
    draw = chance(key + 3, x, y)
    if aslant:
        return 0.0, draw < here.hairpin
    return np.copysign(np.pi / 2, chance(key + 4, x, y) - 0.5) * (draw < here.bend), False


@leaf
def _steered(rules: Rules, here: Wishes, course: _Course, path: Array, last: int) -> _Course:
    """Returns the course for the step from row `last`, and marks that row if a block ends there."""
    wish, heading, bias, lean, swinging, turned, block = course
    row = path[last]
    x, y, aslant = row["x"], row["y"], climbable(here, wish, heading) != wish
    block -= STEP / min(
        spacing(here, wish + np.pi / 2) / (1 + 0.35 * aslant * here.hairpin),
        _LONGEST_LEG if aslant else np.inf,
    )
    if block < 0 or not last:
        row["corner"] = last > 0
        block = 1 + 1.6 * here.uneven * (chance(rules.key + 6, x, y) - 0.5)
    if row["corner"]:
        turn, hairpin = _corner(here, rules.key, x, y, aslant)
        wish, bias = wish + turn, here.turn * (2 * chance(rules.key + 7, x, y) - 1)
        lean, swinging = 2 * wish - heading, 4 * hairpin
    if last:
        wish += min(max(arm(here, wish - bias) + bias - wish, -rules.turn), rules.turn)
        turn = wrap(climbable(here, wish, lean if swinging else heading) - heading, 2 * np.pi)
        sharpest, swinging = _HAIRPIN if swinging else rules.turn, max(swinging - 1, 0)
        turn = min(max(turn, -sharpest), sharpest)
        heading, turned = heading + turn, turned + turn
    return _Course(wish, heading, bias, lean, swinging, turned, block)


@leaf
def trace(graph: Graph, guide: Guide, rules: Rules, start: Start, path: Array) -> tuple[int, int]:
    """Fills `path`, an array of PATH_POINT, with the steps of one road. The graph is unchanged.

    Returns the path's last row, and the row of the segment that it meets or else why it ended.
    """
    node = graph.nodes[start.node]
    x, y, z = node["x"], node["y"], node["z"]
    bias = start.wish - arm(read(guide, x, y), start.wish)
    course = _Course(start.wish, start.heading, bias, start.heading, 0, 0.0, 1.0)
    last = straight = 0  # the latter counts the steps that are already decided, as on a bridge
    while True:
        row, wish, heading = path[last], course.wish, course.heading
        row["x"], row["y"], row["z"], row["wish"] = x, y, z, wish
        row["wet"], row["corner"] = straight > 0, False
        if not straight:
            if last >= MOST_STEPS or abs(course.turned) > np.pi:
                return last, UNFINISHED
            here = read(guide, x + STEP / 2 * np.cos(heading), y + STEP / 2 * np.sin(heading))
            index = _road_ahead(graph, x, y, heading, rules.reach) if last else -1
            if index >= 0:
                if last >= _SHORTEST_CUL and chance(rules.key + 5, x, y) < here.cul:
                    return last, CROWDED
                return _join(graph, rules, path, last, _meeting(graph, index, x, y, heading))
            if last > 2 and crowded(graph, x, y, wish, _CLOSEST * spacing(here, wish)):
                return last, CROWDED
            course = _steered(rules, here, course, path, last)
            straight, z = _way_ahead(graph, guide, rules, _Pose(x, y, z, course.heading), here.dry)
            if not straight:
                return last, BLOCKED
        x, y = x + STEP * np.cos(course.heading), y + STEP * np.sin(course.heading)
        last, straight = last + 1, straight - 1
