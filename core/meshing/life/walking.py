"""Walks people along the footways, half a second at a time.

Each walker heads for a point a little further along its way, which rounds off every corner. That
point moves between the files, to keep clear of obstacles and of other walkers. A walker crosses a
road only when it will be free of traffic for long enough, and its signal is red.
"""

from typing import Any, NamedTuple

import numpy as np

from ...geometry.random_kernels import mix
from ...model.motion import AMBER, CYCLE, GREEN
from ...records import Array, as_input
from ...runtime.kernel import kernel, leaf
from .footways import FILES, SHOULDER, Footways, Kind

_STEPS = 2  # in a second
_WARM_UP = 8  # s before the first key, in which walkers find their files
_AHEAD = 1.3  # m from a walker to the point that it heads for
_SIDESTEP = 0.3  # m that this point can move sideways in one step
_KERB = 0.35  # m into a crossing, at which a walker waits
_LONGEST_WAIT = 34  # s; nobody chooses a crossing that stays shut for longer
_CROSSING, _CORNER, _PAVEMENT = int(Kind.CROSSING), int(Kind.CORNER), int(Kind.PAVEMENT)

WALKER = np.dtype(
    [
        *((name, float) for name in ("x", "y", "z", "ax", "ay")),  # its place and its direction
        ("pace", float),  # m/s
        ("along", float),  # m along its way, of the point that it heads for
        ("aside", float),  # m to the right of that way
        ("liking", float),  # where across a way it likes to be, from 0 on its left to 1
        ("built", float),  # the greatest age of the ways that it has taken
        ("way", np.int64),
        ("sense", np.int64),  # 1 along its way, or -1
        ("party", np.int64),  # those of one party draw alike, and so keep together
        ("next", np.int64),  # another walker on the same way, or -1
        ("waits", np.bool_),  # whether it has yet to step onto its crossing
    ],
    align=True,
)


class _World(NamedTuple):
    """All that the walkers know and change."""

    ways: Array
    points: Array
    right: Array
    blocked: Array
    onward: Array  # the ways at each node, node after node
    bounds: Array  # where each node's begin
    busy: Array  # (arms, keys): whether traffic is on each crossing
    walkers: Array
    first: Array  # a walker on each way, or -1


def walk(footways: Footways, walkers: Array, busy: Array) -> tuple[Array, Array, Array]:
    """Returns the places and the directions of some walkers at each second, and their ages.

    `busy` says for each arm and each of those seconds whether traffic is on its crossing.
    """
    fixed = footways.ways, footways.points, footways.right, footways.blocked, *footways.at_nodes()
    walkers, first = walkers.copy(), np.full(len(footways.ways), -1, np.int64)
    world = _World(*map(as_input, (*fixed, busy)), walkers, first)  # type: ignore[call-arg]
    return *_simulate(world), walkers["built"]


@kernel
def _simulate(world: _World) -> tuple[Array, Array]:
    walkers, keys = world.walkers, world.busy.shape[1]
    places, directions = np.empty((len(walkers), keys, 3)), np.zeros((len(walkers), keys, 3))
    for row in range(len(walkers)):
        walker = walkers[row]
        walker.x, walker.y, walker.z = _goal(world, walker)
    for step in range(1 - _WARM_UP * _STEPS, (keys - 1) * _STEPS + 1):
        world.first[:] = -1
        for row in range(len(walkers)):
            walker = walkers[row]
            walker.next, world.first[walker.way] = world.first[walker.way], row
        for row in range(len(walkers)):
            walker = walkers[row]
            _look_ahead(world, walker, step / _STEPS)
            _step(world, walker, _sidestep(world, row))
            if step >= 0 and step % _STEPS == 0:
                key = step // _STEPS
                places[row, key, 0], places[row, key, 1] = walker.x, walker.y
                places[row, key, 2] = walker.z
                directions[row, key, 0], directions[row, key, 1] = walker.ax, walker.ay
    return places, directions


@leaf
def _goal(world: _World, walker: Any) -> tuple[float, float, float]:
    """Returns the point that a walker heads for."""
    way, points, right = world.ways[walker.way], world.points, world.right
    place = min(max(walker.along / way.length, 0.0), 0.9999) * (way.stations - 1)
    n, t = way.station + int(place), place % 1
    x = (points[n, 0] + right[n, 0] * walker.aside) * (1 - t)
    y = (points[n, 1] + right[n, 1] * walker.aside) * (1 - t)
    x += (points[n + 1, 0] + right[n + 1, 0] * walker.aside) * t
    y += (points[n + 1, 1] + right[n + 1, 1] * walker.aside) * t
    return x, y, points[n, 2] * (1 - t) + points[n + 1, 2] * t


@leaf
def _look_ahead(world: _World, walker: Any, now: float) -> None:
    """Moves a walker's goal on, into the next way if need be, unless it must wait at a kerb."""
    for _ in range(6):
        way = world.ways[walker.way]
        if walker.waits and not _may_cross(world, way, now, walker.pace):
            return
        walker.waits = False
        x, y, _ = _goal(world, walker)
        short = _AHEAD - np.sqrt((x - walker.x) ** 2 + (y - walker.y) ** 2)
        if short < 0.1:
            return
        walker.along += walker.sense * short
        if not 0 <= walker.along <= way.length:
            _turn(world, walker, now)


@leaf
def _may_cross(world: _World, way: Any, now: float, pace: float) -> bool:
    """Returns whether a crossing stays free for as long as it takes, and its signal is red."""
    takes = (way.length + _AHEAD) / pace
    for second in range(int(max(now, 0.0)), min(int(now + takes) + 1, world.busy.shape[1])):
        if world.busy[way.arm, second]:
            return False
    cycle = (way.signal * CYCLE + now) % CYCLE
    return bool(way.signal < 0 or GREEN + AMBER < cycle < max(CYCLE - takes, CYCLE / 2 + 3))


@leaf
def _turn(world: _World, walker: Any, now: float) -> None:
    """Chooses the next way at the end of a walker's, or turns it back if there is none."""
    last, chosen, best = world.ways[walker.way], walker.way, 0.0
    node = last.end if walker.sense > 0 else last.start
    walker.party = np.int64(mix(np.uint64(walker.party)) >> np.uint64(1))
    for slot in range(world.bounds[node], world.bounds[node + 1]):
        way = world.ways[world.onward[slot]]
        draw = (walker.party >> 7 * (slot - world.bounds[node]) % 56 & 127) + 1
        # Nobody crosses a road only to walk back along it.
        is_back = last.kind + way.kind == _CROSSING + _PAVEMENT and last.kind != way.kind
        wish = draw * way.appeal * (0.003 if is_back and last.kind == _CROSSING else 1.0)
        wish *= 0.4 if is_back else 1.0
        if world.onward[slot] != walker.way and wish > best and _is_worth(world, way, now):
            chosen, best = world.onward[slot], wish
    way = world.ways[chosen]
    walker.way, walker.sense = chosen, 1 if way.start == node else -1
    walker.waits, walker.built = way.kind == _CROSSING, max(walker.built, way.built)
    walker.along = _KERB * walker.waits if walker.sense > 0 else way.length - _KERB * walker.waits
    if way.kind > _CORNER or last.kind > _CORNER:
        walker.aside = _liked(way, walker)
    walker.aside = min(max(walker.aside, way.left), way.right)


@leaf
def _is_worth(world: _World, way: Any, now: float) -> bool:
    """Returns whether a way is no crossing, or one that opens before long."""
    if way.kind != _CROSSING:
        return True
    for wait in range(0, _LONGEST_WAIT, 2):
        if _may_cross(world, way, now // 4 * 4 + 4 + wait, 1.0):
            return True
    return False


@leaf
def _liked(way: Any, walker: Any) -> float:
    """Returns the metres to the right of a way at which a walker likes to be."""
    share = walker.liking if walker.sense > 0 else 1 - walker.liking
    return float(way.left + (way.right - way.left) * share)


@leaf
def _sidestep(world: _World, row: int) -> float:
    """Moves a walker's goal towards the freest file, and returns the share of its pace to go at."""
    walker, walkers = world.walkers[row], world.walkers
    way = world.ways[walker.way]
    place = min(max(walker.along / way.length, 0.0), 1.0) * (way.stations - 1)
    blocked, liked = world.blocked[way.station + int(place + 0.5)], _liked(way, walker)
    other, haste, near = world.first[walker.way], 1.0, (-1, -1, -1, -1)
    while other >= 0:
        them = walkers[other]
        ahead = (them.along - walker.along) * walker.sense
        if other != row and them.way == walker.way:
            if -0.5 < ahead < 2.2 if them.sense == walker.sense else -2 * _AHEAD - 0.5 < ahead < 4:
                near = (other, near[0], near[1], near[2])
            dx, dy = them.x - walker.x, them.y - walker.y
            before, beside = dx * walker.ax + dy * walker.ay, dx * walker.ay - dy * walker.ax
            if them.sense == walker.sense and 0 < before < 0.9 and abs(beside) < 1.6 * SHOULDER:
                haste = 0.0 if walker.waits else 0.6
        other = them.next
    best, least = walker.aside, 1e9
    for file in range(FILES):
        aside = way.left + (way.right - way.left) * file / (FILES - 1)
        cost = 20 * (blocked >> file & 1) + 0.5 * abs(aside - liked) + abs(aside - walker.aside) / 3
        for other in near:
            cost += 4 * (other >= 0) * max(1 - abs(aside - walkers[other].aside) / 0.62, 0.0)
        if cost < least:
            best, least = aside, cost
    if not walker.waits:
        walker.aside += min(max(best - walker.aside, -_SIDESTEP), _SIDESTEP)
    return haste


@leaf
def _step(world: _World, walker: Any, haste: float) -> None:
    """Moves a walker towards its goal. One that has arrived there turns to face along its way."""
    x, y, z = _goal(world, walker)
    away = np.sqrt((x - walker.x) ** 2 + (y - walker.y) ** 2)
    if away > 0.05:
        share = min(haste * walker.pace / _STEPS / away, 1.0)
        dx, dy = (x - walker.x) / away, (y - walker.y) / away
        walker.x, walker.y = walker.x + (x - walker.x) * share, walker.y + (y - walker.y) * share
        walker.z += (z - walker.z) * share
    else:
        n = world.ways[walker.way].station
        dx, dy = -world.right[n, 1] * walker.sense, world.right[n, 0] * walker.sense
        dx, dy = dx + 1.1 * walker.ax, dy + 1.1 * walker.ay
    length = np.sqrt(dx * dx + dy * dy) + 1e-9
    walker.ax, walker.ay = dx / length, dy / length
