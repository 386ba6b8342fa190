"""Traces one road from a node until it meets another or has to stop (Vanegas 2009, 5.2.4)."""

import numpy as np

from ..geometry.random_kernels import chance
from ..model.road_classes import STEP
from ..records import Array
from ..runtime.kernel import hypot, kernel, leaf
from .graph import Graph, bins_near, closest, near, nearest
from .guide import (
    BEND,
    CUL,
    DRY,
    GRADE,
    HAIRPIN,
    HEIGHT,
    OPEN,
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

# The columns of a path. WISH is the heading that the road would take on level ground, and CORNER
# marks where the integral of eq. 12 completes.
X, Y, Z, WISH, WET, CORNER = range(6)
MOST_STEPS = 48  # a longer road is laid in parts, so that it can meet itself
# How a trace ends, when not at a segment's number.
UNFINISHED, BLOCKED, CROWDED = -1, -2, -3

_SHARPEST = np.radians(38)  # between the arms of a new junction
_PARALLEL = np.cos(np.radians(32))
_EARTHWORK = 3.5  # m of cut or fill that a road accepts
_LANDING = 1.2  # m by which a junction may be out of reach of the grade
_HAIRPIN = 0.62  # radians in one step
_LONGEST_LEG = 260.0  # m between hairpins
_SHORTEST_CUL = 7  # steps
_CLOSEST = 0.45  # of the wanted spacing; a road that gets this near its neighbour stops


@leaf
def crowded(graph: Graph, x: float, y: float, wish: float, gap: float) -> bool:
    """Whether a road with the same purpose runs abreast within a gap."""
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
    """Whether a new arm at a point of the network would be clear of the others, and allowed."""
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
    """The nearest junction, dead end or anchor, and a segment of it; or -1, -1."""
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
    """The nearest segment that the road is closing in on, or -1."""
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
    """Where to meet a road: straight on if that is square enough, otherwise bending in."""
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
    graph: Graph, rules: Rules, path: Array, last: int, index: int, heading: float
) -> tuple[int, int]:
    """Carry the path on to a road. Returns its last row and the segment met, or BLOCKED."""
    x, y = path[last, X], path[last, Y]
    ashore = 0  # steps since a bridge, which must stay straight
    while ashore < last and not path[last - ashore, WET]:
        ashore += 1
    index, mx, my = _meeting(graph, index, x, y, heading)
    node, beside = junction_near(graph, mx, my, min(rules.snap, 0.3 * STEP * ashore + 8.0))
    tx, ty = mx, my
    if node >= 0:
        index, tx, ty = beside, graph.nodes[node]["x"], graph.nodes[node]["y"]
    distance, tz = hypot(mx - x, my - y), closest(graph, index, tx, ty)[2]
    steps = max(int(distance / STEP + 0.5), 1)
    run = STEP * last + distance
    if (
        abs(tz - path[last, Z]) > rules.steepest * distance + _EARTHWORK
        or abs(tz - path[0, Z]) > rules.steepest * run + _LANDING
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
        row[Z], row[CORNER] = path[last, Z] + t * (tz - path[last, Z]), 0
    last += steps
    bent = min(
        ashore + steps, int(rules.snap)
    )  # the move to a junction is shared among this many steps
    for step in range(1, bent + 1):
        path[last - bent + step, X] += (tx - mx) * step / bent
        path[last - bent + step, Y] += (ty - my) * step / bent
    return last, index


@kernel
def _span(
    graph: Graph, guide: Guide, rules: Rules, x: float, y: float, z: float, heading: float
) -> tuple[int, float]:
    """The steps of a straight bridge to open land (0 for none), and the far bank's height."""
    deepest, wet = np.inf, 0.0
    for step in range(1, int(rules.longest_bridge / STEP)):
        x, y = x + STEP * np.cos(heading), y + STEP * np.sin(heading)
        here = read(guide, x, y)
        deepest, wet = min(deepest, here[DRY]), wet + STEP * (here[DRY] < 0)
        if here[DRY] > rules.shore_gap or _road_ahead(graph, x, y, heading, 2.5 * STEP) >= 0:
            # A crossing square to both banks gets half its length away from them.
            square = STEP - deepest > 0.46 * wet and here[DRY] > -STEP
            level = abs(here[HEIGHT] - z) < here[GRADE] * step * STEP / 2 + 3 * _EARTHWORK
            return step if square and level and deepest < 0 and here[OPEN] > 0.5 else 0, here[
                HEIGHT
            ]
    return 0, z


@leaf
def _corner(
    here: Array, key: int, x: float, y: float, wish: float, heading: float
) -> tuple[float, bool]:
    """What a road does after a block: the turn of its wish, and whether it makes a hairpin."""
    draw = chance(key + 3, x, y)
    if climbable(here, wish, heading) != wish:
        return 0.0, draw < here[HAIRPIN]
    return np.copysign(np.pi / 2, chance(key + 4, x, y) - 0.5) * (draw < here[BEND]), False


@kernel
def trace(
    graph: Graph, guide: Guide, rules: Rules, node: int, wish: float, heading: float, path: Array
) -> tuple[int, int]:
    """Fill `path` from a node. Returns its last row, and the segment met or why it ended."""
    x, y, z = graph.nodes[node]["x"], graph.nodes[node]["y"], graph.nodes[node]["z"]
    last = spanning = swinging = 0
    turned, lean, bias = 0.0, heading, wish - arm(read(guide, x, y), wish)
    block = 1.0  # what is left of it
    while True:
        row = path[last]
        row[X], row[Y], row[Z], row[WISH], row[WET], row[CORNER] = x, y, z, wish, spanning > 0, 0
        if spanning:
            spanning -= 1
        elif last >= MOST_STEPS or abs(turned) > np.pi:
            return last, UNFINISHED
        else:
            here = read(guide, x + STEP / 2 * np.cos(heading), y + STEP / 2 * np.sin(heading))
            index = _road_ahead(graph, x, y, heading, rules.reach) if last else -1
            if index >= 0:
                if last >= _SHORTEST_CUL and chance(rules.key + 5, x, y) < here[CUL]:
                    return last, CROWDED
                return _join(graph, rules, path, last, index, heading)
            if last > 2 and crowded(graph, x, y, wish, _CLOSEST * spacing(here, wish)):
                return last, CROWDED
            aslant = climbable(here, wish, heading) != wish
            block -= STEP / min(
                spacing(here, wish + np.pi / 2) / (1 + 0.35 * aslant * here[HAIRPIN]),
                _LONGEST_LEG if aslant else np.inf,
            )
            if block < 0 or not last:
                row[CORNER], block = (
                    last > 0,
                    1 + 1.6 * here[UNEVEN] * (chance(rules.key + 6, x, y) - 0.5),
                )
            if row[CORNER]:
                turn, hairpin = _corner(here, rules.key, x, y, wish, heading)
                wish, bias = wish + turn, here[TURN] * (2 * chance(rules.key + 7, x, y) - 1)
                lean, swinging = 2 * wish - heading, 4 * hairpin
            if last:
                wish += min(max(arm(here, wish - bias) + bias - wish, -rules.turn), rules.turn)
                turn = wrap(
                    climbable(here, wish, lean if swinging else heading) - heading, 2 * np.pi
                )
                sharpest, swinging = _HAIRPIN if swinging else rules.turn, max(swinging - 1, 0)
                turn = min(max(turn, -sharpest), sharpest)
                heading, turned = heading + turn, turned + turn
            there = read(guide, x + STEP * np.cos(heading), y + STEP * np.sin(heading))
            climb = min(max(there[HEIGHT] - z, -rules.steepest * STEP), rules.steepest * STEP)
            if there[DRY] < min(rules.shore_gap, here[DRY]):
                spanning, z = _span(graph, guide, rules, x, y, z, heading)
                if not spanning:
                    return last, BLOCKED
                spanning -= 1
            elif there[OPEN] < 0.5 or abs(there[HEIGHT] - z - climb) > _EARTHWORK:
                return last, BLOCKED
            else:
                z += climb
        x, y, last = x + STEP * np.cos(heading), y + STEP * np.sin(heading), last + 1
