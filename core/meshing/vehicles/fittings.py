"""The parts that only some bodies have, such as roof rails and cargo boxes. All is in metres."""

from collections.abc import Callable

import numpy as np

from . import characters, patches, trim
from . import finishes as f
from .greenhouse import Greenhouse
from .patches import Patch, box, cushion, xyz
from .shape import Side
from .shell import Shell

_LOAD_GAP = 0.1  # m between a cab and the load behind it
# The lines on a lorry's doors: the text, its size, its middle's m below the roof, and its paint.
_HAULIER = (("ALTHEIM", (1.9, 0.32), 0.6, f.BLUE), ("0471 25 63 90", (1.5, 0.14), 1.05, f.RED))
_ON_THE_SIDE = 2.0  # times as large are those lines on its sides


def _aerial(shell: Shell, upper: Greenhouse) -> list[Patch]:
    x = shell.shape.top[1] + 0.2
    middle = (x, 0, float(upper.roof(np.array(x), 0)) + 0.005)
    return [cushion(middle, (0.16, 0.05, 0.09), f.BLACK, boxy=0, lean=0.8, sides=4)] * shell.near


def _spoiler(shell: Shell, upper: Greenhouse) -> list[Patch]:
    """Returns the lip that carries the roof on over the rear window."""
    if not shell.near:
        return []
    edge, roof = upper.points[-7:, 7], upper.points[-7:, 10]
    tip = edge + np.array([0, 0.6, 0.9, 1, 1, 1, 1])[:, None] * (-0.15, 0, 0.022)
    top = patches.grid(np.stack([tip, roof + (0, 0, 0.003)], axis=1), shell.shape.paint)
    under = patches.grid(np.stack([upper.points[-7:, 5], tip], axis=1), f.PLASTIC)
    x, _, z = tip[-1]
    brake = box((x - 0.002, -0.16, z - 0.022), (x + 0.05, 0.16, z - 0.004), f.RED_LENS)
    foot, up = (
        upper.points[-1, 2],
        upper.points[-2, 2] + 0.15 * np.diff(upper.points[-2, 2:4].T).T[0],
    )
    wiper = patches.tube(
        np.array([foot, up + (0, 0.1, 0)]) + (-0.015, 0, 0.015), 0.012, f.PLASTIC, 3
    )
    return [top.paired(), under.paired(), brake, wiper]


def _boot_lip(shell: Shell, _: Greenhouse) -> list[Patch]:
    """Returns the sharp edge in which the lid of a saloon's boot ends."""
    if not shell.near:
        return []
    wall = len(shell.shape.section.shares)
    below, lid = shell.points[-5:, wall - 1], shell.points[-5:, wall + 2]
    share = np.array([0, 0.85, 1, 1, 1])[:, None]
    tip = shell.points[-5:, wall] + share * (-0.03, 0, 0.03)
    sides = (np.stack(pair, axis=1) for pair in ((below, tip), (tip, lid + (0, 0, 0.002))))
    return [patches.grid(side, shell.shape.paint).paired() for side in sides]


def _exhausts(shell: Shell, _: Greenhouse) -> list[Patch]:
    """Returns a steel tail pipe under each corner of the rear bumper."""
    if not shell.near:
        return []
    steps = patches.rows([f.SHADOW, f.STEEL, f.STEEL])
    pipe = patches.lathe([(0, 0.01), (0.028, 0), (0.036, 0), (0.036, 0.1)], steps, 8, 0, False)
    at = shell.at(shell.station(Side.REAR, 0.62), 0.05) - (0.035, 0, 0)
    return [pipe.moved(at, (1, 1.7, 1)).paired()]


def _rails(shell: Shell, upper: Greenhouse) -> list[Patch]:
    front, rear = shell.shape.top
    x = front - 0.35 + (rear - front + 0.55) * np.array([0, 0.05, 0.25, 0.5, 0.75, 0.95, 1])
    y = upper.points[:, -3, 1].max() - 0.02
    path = xyz(x, y, upper.roof(x, y) + np.array([-0.015, *[0.024] * 5, -0.015]))
    return [patches.tube(path, 0.018, f.STEEL, 4).paired()] * shell.near


def _taxi_sign(shell: Shell, _: Greenhouse) -> list[Patch]:
    x, top = shell.shape.top[0] - 0.55, shell.vehicle.height
    found = [box((x - 0.06, -0.2, top - 0.15), (x + 0.06, 0.2, top), f.TAXI_SIGN)]
    if shell.near:
        strokes = characters.strokes("TAXI", (0.3, 0.07))
        found += [trim.written(strokes, x + s * 0.062, top - 0.06, s, f.SHADOW) for s in (1, -1)]
    return found


def _bed(shell: Shell, _: Greenhouse) -> list[Patch]:
    """Returns the lining of a pickup's open bed."""
    assert shell.shape.bed
    front, rear = shell.shape.bed
    x = np.array([front, front, rear, rear])[:, None] + np.array(
        [[0.03], [0.03], [-0.03], [-0.03]]
    ) * (1, 0, 0)
    y = np.array([0, 1, 1, 0])[:, None] * (
        shell.width(rear + 0.2) - np.array([0.07, 0.12, 9])
    ).clip(0)
    top = shell.deck(x[:, 0], y[:, 0]) + 0.012
    z = np.stack([top, *[0 * top + 0.9 if shell.near else top + 0.03] * 2], axis=1)
    return [patches.grid(xyz(x, y, z), f.PLASTIC, smooth=False).paired()]


def _bulkhead(shell: Shell, _: Greenhouse) -> list[Patch]:
    x, y, shape = shell.shape.seats[0] - 0.2, shell.half - 0.22, shell.shape
    return [box((x - 0.02, -y, 0.9), (x, y, shape.roof[1] - 0.1), f.CLOTH)] * shell.near


def _panels(shell: Shell, upper: Greenhouse) -> list[Patch]:
    """Returns the gaps of a van's sliding and rear doors above its waist."""
    if not shell.near:
        return []
    wall, found = upper.points[:, :8], []
    for x in shell.shape.doors[1:]:
        line = np.array(
            [
                [np.interp(-x, -row[:, 0], row[:, n]) for n in range(3)]
                for row in wall.transpose(1, 0, 2)
            ]
        )
        edges = line + np.array([(0.005, 0.003, 0), (-0.005, 0.003, 0)])[:, None]
        found.append(patches.grid(edges, f.SHADOW).paired())
    edges = wall[-1] + np.array([(-0.003, 0.006, 0), (-0.003, -0.006, 0)])[:, None]
    return [*found, patches.grid(edges, f.SHADOW)]


def _destination(shell: Shell, upper: Greenhouse) -> list[Patch]:
    """Returns the lit sign above a windscreen."""
    x, _, z = upper.points[0, -6 if shell.near else 1]
    z = shell.shape.roof[0] - 0.27
    x = float(np.interp(z - 0.13, upper.points[0, :, 2], upper.points[0, :, 0])) + 0.01
    sign = box((x - 0.2, -0.85, z - 0.14), (x, 0.85, z + 0.14), f.BLACK)
    strokes = characters.strokes(characters.drawn(shell.vehicle.name, "00"), (0.3, 0.18))
    return [sign, *[trim.written(strokes, x + 0.003, z, 1, f.DISPLAY)] * shell.near]


def _roof_pods(shell: Shell, _: Greenhouse) -> list[Patch]:
    z, top = shell.shape.roof[1] - 0.08, shell.vehicle.height
    middle, size = (-1.0, 0, (z + top) / 2), (2.6, 1.7, top - z)
    return [cushion(middle, size, f.WHITE, boxy=0.75, sides=12 if shell.near else 4)]


def _folding_doors(shell: Shell, upper: Greenhouse) -> list[Patch]:
    """Returns glazed doors down to the sill, on both sides so as to suit either kerb."""
    if not shell.near:
        return []
    low, high = shell.shape.sill + 0.06, upper.foot[:, 2].max() + 0.05
    x, y = np.array([-0.62, 0.0]) - 0.2, shell.half
    return [
        box((x[0] - 0.04, y - 0.05, low), (x[1] + 0.62, y + 0.011, high), f.PLASTIC).paired(),
        box(xyz(x + 0.03, y, low + 0.1), xyz(x + 0.55, y + 0.015, high), f.OPAQUE_GLASS).paired(),
    ]


def _round_lamps(shell: Shell, _: Greenhouse) -> list[Patch]:
    share = 0.85 if shell.shape.deck[0][1] < 1 else 0.58
    middle = shell.at(shell.station(Side.FRONT, np.array(0.76)), np.array(share)) + (0.045, 0, 0)
    return trim.round_lamp(middle, 0.088, shell.shape.paint, 12 if shell.near else 4)


def _mudguards(shell: Shell, _: Greenhouse) -> list[Patch]:
    """Returns the wings, running boards, axles, bumpers and lamps of an early motor vehicle."""
    vehicle, near = shell.vehicle, shell.near
    front, rear = vehicle.wheels[0], vehicle.wheels[2]
    radius, board = front.radius + 0.08, front.radius + 0.03
    first, last = np.linspace(0.6, 2.2, 6 if near else 3), np.linspace(0.15, 2.9, 8 if near else 4)
    x = np.concatenate(
        [front.x + radius * np.cos(first), [front.x - 2.1 * radius], rear.x + radius * np.cos(last)]
    )
    z = front.radius + np.concatenate(
        [radius * np.sin(first), [board - front.radius], radius * np.sin(last)]
    )
    z[len(first) + 1] = board
    across = np.array([(0, -0.045), (0.04, -0.005), (0.15, 0.012), (0.42, -0.02)])[
        :: 1 if near else 3
    ]
    wings = xyz(x[:, None], vehicle.width / 2 - across[:, 0], z[:, None] + across[:, 1])
    nose, end = shell.shape.ends[0], vehicle.length / 2
    lamp = np.array([nose + 0.06, 0.62 * shell.half, shell.shape.deck[0][1] - 0.17])
    found = [
        patches.grid(wings, f.BLACK).paired(),
        box((0.05 - end, -0.36, board), (end - 0.05, 0.36, board + 0.12), f.IRON),
        *trim.round_lamp(lamp, 0.1, f.BLACK, 10 if near else 4),
    ]
    if near:
        axles = [[(w.x, -w.y, w.radius), (w.x, w.y, w.radius)] for w in (front, rear)]
        bars = xyz(np.array([end - 0.02, 0.02 - end]), 0, board + 0.03)
        found += [
            box(
                (shell.shape.ends[1] + 0.1, -0.3, board),
                (nose - 0.1, 0.3, shell.shape.sill + 0.06),
                f.SHADOW,
            ),
            patches.tube(axles, 0.04, f.IRON),
            box(bars - (0.02, 0.7, 0.03), bars + (0.02, 0.7, 0.03), f.CHROME),
            patches.tube([lamp - (0.08, 0, 0.35), lamp - (0.08, 0, 0)], 0.018, f.BLACK, 4).paired(),
        ]
    return found


def _load_floor(shell: Shell) -> float:
    return 2 * shell.vehicle.wheels[-1].radius + 0.14


def _chassis(shell: Shell, _: Greenhouse) -> list[Patch]:
    """Returns a lorry's frame with its tank, rear mudguards and tail lamps."""
    tail, cab, wheel = -shell.vehicle.length / 2, shell.shape.ends[1], shell.vehicle.wheels[2]
    floor, y = _load_floor(shell), shell.vehicle.width / 2 - 0.04
    found = [
        box((tail + 0.1, -0.45, wheel.radius), (cab + 0.1, 0.45, floor), f.SHADOW),
        box(
            (tail + 0.02, y - 0.4, floor - 0.26), (tail + 0.08, y - 0.08, floor - 0.14), f.TAIL_LAMP
        ).paired(),
    ]
    if shell.near:
        turns = np.linspace(0.1, np.pi - 0.1, 7)[:, None]
        reach = wheel.radius + 0.07
        guard = xyz(
            wheel.x + reach * np.cos(turns), (y, 0.45), wheel.radius + reach * np.sin(turns)
        )
        tank = cushion((cab - 1.0, y - 0.3, floor - 0.38), (1.1, 0.5, 0.45), f.STEEL, boxy=0.7)
        inner = patches.lathe(
            [(0, -0.12), (wheel.radius, -0.12), (wheel.radius, 0.12), (0, 0.12)],
            f.TYRE,
            14,
            axis=1,
            smooth=False,
        )
        found += [
            patches.grid(guard, f.PLASTIC).paired(),
            tank.paired(),
            inner.moved((wheel.x, wheel.y - 0.31, wheel.radius)).paired(),
            box((tail + 0.03, -y, 0.45), (tail + 0.12, y, 0.56), f.IRON),
            box((wheel.x + 0.7, y - 0.03, 0.5), (cab - 1.7, y, 0.58), f.ALLOY).paired(),
        ]
    return found


def _box(shell: Shell, _: Greenhouse) -> list[Patch]:
    """Returns a lorry's closed body, with bright edges and two rear doors."""
    vehicle, floor = shell.vehicle, _load_floor(shell)
    tail, front = 0.02 - vehicle.length / 2, shell.shape.ends[1] - _LOAD_GAP
    y, top = vehicle.width / 2 - 0.01, vehicle.height - 0.01
    found = [box((tail, -y, floor), (front, y, top), f.WHITE)]
    stripe = (tail + 0.07, y, floor + 0.35), (front - 0.07, y + 0.004, floor + 0.75)
    if shell.near:
        found.append(box(*stripe, f.BLUE).paired())
        x, z = np.array([tail - 0.01, front - 0.06]), np.array([floor - 0.01, top - 0.09])
        bars, hinges = np.array([0.25, 0.75]), np.linspace(floor + 0.2, top - 0.3, 4)
        found += [
            box(xyz(x, y - 0.06, floor), xyz(x + 0.07, y + 0.008, top), f.ALLOY).paired(),
            box(
                xyz(tail - 0.012, -y - 0.01, z), xyz(front + 0.012, y + 0.01, z + 0.1), f.ALLOY
            ).only(np.arange(12) != 11),
            box((tail - 0.003, -0.01, floor), (tail, 0.01, top), f.SHADOW),
            box(xyz(tail - 0.03, bars, floor), xyz(tail, bars + 0.03, top), f.STEEL).paired(),
            box(xyz(tail - 0.02, y - 0.3, hinges), xyz(tail, y, hinges + 0.07), f.STEEL).paired(),
            box((tail - 0.002, 0.01, floor + 0.35), (tail, y, floor + 0.75), f.BLUE).paired(),
            *_signwriting((tail, front), y, top),
        ]
    return found


def _signwriting(ends: tuple[float, float], half: float, top: float) -> list[Patch]:
    """Returns a haulier's name and number on the doors and both sides of a closed body."""
    found, (tail, front) = [], ends
    for text, (width, height), below, ink in _HAULIER:
        strokes = characters.strokes(text, (width, height))
        found.append(trim.written(strokes, tail - 0.003, top - below, -1, ink))
        x, z = _ON_THE_SIDE * strokes.transpose(2, 0, 1)
        y = half + 0.003 + 0.001 * (np.arange(len(x)) % 2)[:, None]  # as in `trim.written`
        found += [
            patches.loose(xyz((tail + front) / 2 - side * x, side * y, top - 1.2 * below + z), ink)
            for side in (1, -1)
        ]
    return found


def _deflector(shell: Shell, _: Greenhouse) -> list[Patch]:
    """Returns the fairing that leads the air from a cab's roof over the load."""
    (front, rear), z = shell.shape.top, shell.shape.roof[1] - 0.06
    along = np.array([0, 0.15, 0.5, 1, 1] if shell.near else [0, 1, 1])[:, None]
    rise = 0.68 * along**0.65 * (np.arange(len(along)) < len(along) - 1)[:, None]
    y = (0.72 + 0.28 * along) * (1, 0.95, 0.75, 0)
    points = xyz(front - 0.3 + (rear - front + 0.3) * along, y, z + rise * (0, 0.8, 0.98, 1))
    return [
        patches.grid(points[:-1], shell.shape.paint).paired(),
        patches.grid(points[-2:], f.PLASTIC).paired(),
    ]


def _tilt(shell: Shell, _: Greenhouse) -> list[Patch]:
    """Returns a lorry's bed of planks under a canvas cover."""
    vehicle, floor = shell.vehicle, _load_floor(shell)
    ends = (shell.shape.ends[1] - _LOAD_GAP, 0.02 - vehicle.length / 2)
    return covered_bed(ends, vehicle.width / 2, (floor, floor + 0.5, vehicle.height), shell.near)


def covered_bed(
    ends: tuple[float, float], half: float, heights: tuple[float, float, float], near: bool
) -> list[Patch]:
    """Returns a bed of planks under canvas, from the heights of its floor, rail and top."""
    (front, rear), (floor, rail, top) = ends, heights
    x = np.linspace(front, rear, 9 if near else 2)
    sag = 1 - 0.025 * (np.arange(len(x)) % 2)[:, None] * near
    hoop = np.array([(1, 0), (0.98, 0.7), (0.85, 0.9), (0.5, 0.98), (0, 1)])[:: 1 if near else 2]
    cover = xyz(
        x[:, None], (half - 0.03) * hoop[:, 0] * sag, rail + (top - rail) * hoop[:, 1] * sag
    )
    flaps = np.stack([cover[[0, -1]] * (1, 0, 1), cover[[0, -1]]], axis=1)
    flaps[1] = flaps[1, ::-1].copy()
    found = [
        box((rear, 0.025 - half, floor), (front, half - 0.025, rail), f.WOOD),
        patches.grid(cover, f.CANVAS).paired(),
        patches.grid(flaps, f.CANVAS).paired(),
    ]
    if near:
        posts, joints = x[::2].clip(rear + 0.03, front - 0.03), np.linspace(floor, rail, 4)[1:-1]
        found += [
            box(
                xyz(posts - 0.03, half - 0.03, floor - 0.04), xyz(posts + 0.03, half, rail), f.IRON
            ).paired(),
            box(
                xyz(rear - 0.003, 0.022 - half, joints),
                xyz(front + 0.003, half - 0.022, joints + 0.012),
                f.SHADOW,
            ),
        ]
    return found


FITTINGS: dict[str, Callable[[Shell, Greenhouse], list[Patch]]] = {
    "aerial": _aerial,
    "spoiler": _spoiler,
    "boot lip": _boot_lip,
    "exhausts": _exhausts,
    "rails": _rails,
    "taxi sign": _taxi_sign,
    "bed": _bed,
    "bulkhead": _bulkhead,
    "panels": _panels,
    "destination": _destination,
    "roof pods": _roof_pods,
    "folding doors": _folding_doors,
    "round lamps": _round_lamps,
    "mudguards": _mudguards,
    "chassis": _chassis,
    "box": _box,
    "deflector": _deflector,
    "tilt": _tilt,
}
