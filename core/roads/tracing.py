"""Traces one road from a node until it meets another or has to stop (Vanegas 2009, 5.2.4)."""

import numpy as np

from ..geometry.kernel import kernel
from ..records import Array
from .classes import STEP
from .graph import Graph, closest, near
from .guide import DRY, HEIGHT, OPEN, Guide, Rules, arm, climbable, read, spacing, wrap

# The columns of a path. WISH is the heading that the road would take on level ground.
X, Y, Z, WISH, WET = range(5)
MOST_STEPS = 48  # a longer road is laid in parts, so that it can meet itself
# How a trace ends, when not at a segment's number.
UNFINISHED, BLOCKED, CROWDED = -1, -2, -3

_SHARPEST = np.radians(38)  # between the arms of a new junction
_PARALLEL = np.cos(np.radians(32))
_EARTHWORK = 3.5  # m of cut or fill that a road accepts
_LANDING = 1.2  # m by which a junction may be out of reach of the grade
_CLOSEST = 0.45  # of the wanted spacing; a road that gets this near its neighbour stops


@kernel
def crowded(graph: Graph, x: float, y: float, wish: float, gap: float) -> bool:
    """Whether a road with the same purpose runs abreast within a gap."""
    dx, dy = np.cos(wish), np.sin(wish)
    for index in near(graph, x, y, gap):
        segment = graph.segments[index]
        if abs(segment["dx"] * dx + segment["dy"] * dy) > _PARALLEL:
            cx, cy, _ = closest(graph, index, x, y)
            ahead, aside = (cx - x) * dx + (cy - y) * dy, abs((cx - x) * dy - (cy - y) * dx)
            if aside < gap and abs(ahead) < 0.3 * aside:
                return True
    return False


@kernel
def has_room(graph: Graph, x: float, y: float, heading: float) -> bool:
    """Whether a new arm at a point of the network would be clear of the others, and allowed."""
    for index in near(graph, x, y, 1.0):
        cx, cy, _ = closest(graph, index, x, y)
        if np.hypot(cx - x, cy - y) > 0.5:
            continue
        segment = graph.segments[index]
        if not segment["joinable"]:
            return False
        for end in (graph.nodes[segment["a"]], graph.nodes[segment["b"]]):
            dx, dy = end["x"] - x, end["y"] - y
            gap = abs(wrap(np.arctan2(dy, dx) - heading, 2 * np.pi))
            if np.hypot(dx, dy) > 0.6 and gap < _SHARPEST:
                return False
    return True


@kernel
def junction_near(graph: Graph, x: float, y: float, radius: float) -> tuple[int, int]:
    """The nearest junction, dead end or anchor, and a segment of it; or -1, -1."""
    found = (-1, -1)
    for index in near(graph, x, y, radius):
        for end in (graph.segments[index]["a"], graph.segments[index]["b"]):
            node = graph.nodes[end]
            distance = np.hypot(node["x"] - x, node["y"] - y)
            if distance < radius and (node["degree"] != 2 or node["anchor"]):
                radius, found = distance, (end, index)
    return found


@kernel
def _road_ahead(graph: Graph, x: float, y: float, heading: float, reach: float) -> int:
    """The nearest segment that the road is closing in on, or -1."""
    dx, dy, found = np.cos(heading), np.sin(heading), -1
    for index in near(graph, x, y, reach):
        cx, cy, _ = closest(graph, index, x, y)
        distance = np.hypot(cx - x, cy - y)
        if 0.5 < distance < reach and (cx - x) * dx + (cy - y) * dy > 0.3 * distance:
            reach, found = distance, index
    return found


@kernel
def _meeting(
    graph: Graph, index: int, x: float, y: float, heading: float
) -> tuple[int, float, float]:
    """Where to meet a road: straight on if that is square enough, otherwise bending in."""
    cx, cy, _ = closest(graph, index, x, y)
    distance = np.hypot(cx - x, cy - y)
    squareness = ((cx - x) * np.cos(heading) + (cy - y) * np.sin(heading)) / distance
    ahead = distance / squareness if squareness > 0.75 else 0.7 * distance
    x, y, best = x + ahead * np.cos(heading), y + ahead * np.sin(heading), np.inf
    for other in near(graph, x, y, distance):
        px, py, _ = closest(graph, other, x, y)
        if np.hypot(px - x, py - y) < best:
            best, index, cx, cy = np.hypot(px - x, py - y), other, px, py
    return index, cx, cy


@kernel
def _join(
    graph: Graph, rules: Rules, path: Array, last: int, index: int, heading: float
) -> tuple[int, int]:
    """Carry the path on to a road. Returns its last row and the segment met, or BLOCKED."""
    x, y = path[last, X], path[last, Y]
    index, mx, my = _meeting(graph, index, x, y, heading)
    node, beside = junction_near(graph, mx, my, min(rules.snap, 0.3 * STEP * last + 8.0))
    tx, ty = mx, my
    if node >= 0:
        index, tx, ty = beside, graph.nodes[node]["x"], graph.nodes[node]["y"]
    distance, tz = np.hypot(mx - x, my - y), closest(graph, index, tx, ty)[2]
    steps = max(int(distance / STEP + 0.5), 1)
    run = STEP * last + distance
    if (
        abs(tz - path[last, Z]) > rules.grade * distance + _EARTHWORK
        or abs(tz - path[0, Z]) > rules.grade * run + _LANDING
        or not has_room(graph, tx, ty, np.arctan2(y - my, x - mx))
    ):
        return last, BLOCKED
    for step in range(1, steps + 1):
        row, t = path[last + step], step / steps
        row[X], row[Y], row[WISH], row[WET] = (
            x + t * (mx - x),
            y + t * (my - y),
            path[last, WISH],
            0,
        )
        row[Z] = path[last, Z] + t * (tz - path[last, Z])
    last += steps
    bent = min(last, int(rules.snap))  # the move to a junction is shared among this many steps
    for step in range(1, bent + 1):
        path[last - bent + step, X] += (tx - mx) * step / bent
        path[last - bent + step, Y] += (ty - my) * step / bent
    return last, index


@kernel
def _span(graph: Graph, guide: Guide, rules: Rules, x: float, y: float, heading: float) -> int:
    """The steps of a straight bridge to open land, or 0 if there should be none."""
    deepest = np.inf
    for step in range(1, int(rules.longest_bridge / STEP)):
        x, y = x + STEP * np.cos(heading), y + STEP * np.sin(heading)
        here = read(guide, x, y)
        deepest = min(deepest, here[DRY])
        if _road_ahead(graph, x, y, heading, 1.5 * STEP) >= 0:
            return 0
        if here[DRY] > rules.shore_gap:
            # A crossing square to both banks gets half its length away from them.
            square = rules.shore_gap - deepest > 0.36 * step * STEP
            return step if square and here[OPEN] > 0.5 else 0
    return 0


@kernel
def trace(
    graph: Graph, guide: Guide, rules: Rules, node: int, wish: float, heading: float, path: Array
) -> tuple[int, int]:
    """Fill `path` from a node. Returns its last row, and the segment met or why it ended."""
    x, y, z = graph.nodes[node]["x"], graph.nodes[node]["y"], graph.nodes[node]["z"]
    last = spanning = 0
    turned = 0.0
    while True:
        row = path[last]
        row[X], row[Y], row[Z], row[WISH], row[WET] = x, y, z, wish, spanning > 0
        if spanning:
            spanning -= 1
        elif last >= MOST_STEPS or abs(turned) > np.pi:
            return last, UNFINISHED
        else:
            index = _road_ahead(graph, x, y, heading, rules.reach) if last else -1
            if index >= 0:
                return _join(graph, rules, path, last, index, heading)
            here = read(guide, x + STEP / 2 * np.cos(heading), y + STEP / 2 * np.sin(heading))
            if last > 2 and crowded(graph, x, y, wish, _CLOSEST * spacing(here, wish)):
                return last, CROWDED
            if last:
                wish += min(max(arm(here, wish) - wish, -rules.turn), rules.turn)
                turn = wrap(climbable(here, wish, heading, rules.grade) - heading, 2 * np.pi)
                turn = min(max(turn, -rules.turn), rules.turn)
                heading, turned = heading + turn, turned + turn
            there = read(guide, x + STEP * np.cos(heading), y + STEP * np.sin(heading))
            climb = min(max(there[HEIGHT] - z, -rules.grade * STEP), rules.grade * STEP)
            if there[DRY] < min(rules.shore_gap, here[DRY]):
                spanning = _span(graph, guide, rules, x, y, heading)
                if not spanning:
                    return last, BLOCKED
                run = spanning * STEP
                bank = read(guide, x + run * np.cos(heading), y + run * np.sin(heading))[HEIGHT]
                if abs(bank - z) > rules.grade * run / 2 + _EARTHWORK:
                    return last, BLOCKED
                z, spanning = bank, spanning - 1
            elif there[OPEN] < 0.5 or abs(there[HEIGHT] - z - climb) > _EARTHWORK:
                return last, BLOCKED
            else:
                z += climb
        x, y, last = x + STEP * np.cos(heading), y + STEP * np.sin(heading), last + 1
