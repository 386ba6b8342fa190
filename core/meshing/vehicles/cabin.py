"""What is seen through the glass: the dashboard, seats and driver. Lengths are in metres."""

import numpy as np

from . import finishes, patches
from .greenhouse import Greenhouse
from .patches import Finish, Patch, cushion, xyz
from .shell import Shell

_BELOW_EYES = 0.8  # m from a seated person's eyes down to the floor that is modelled
_BENCH_FROM = 3  # rows; a vehicle with more has pairs of plain seats, as a bus has
_SHIRTS = ((0.45, 0.47, 0.5), (0.03, 0.06, 0.15), (0.2, 0.05, 0.04), (0.1, 0.12, 0.09))


def _eye_height(shell: Shell) -> float:
    """Returns the height of the driver's eyes, between the dashboard and the roof."""
    belt = float(shell.deck(np.array(shell.shape.seats[0]), np.array(shell.half)))
    return min(belt + 0.55 * (shell.shape.roof[1] - belt) - 0.03, belt + 0.5)


def _aside(shell: Shell) -> float:
    """Returns how far the driver sits from the middle."""
    return 0.41 * shell.half


def interior(shell: Shell, greenhouse: Greenhouse) -> list[Patch]:
    """Returns the dashboard, the linings of the doors, the floor and the seats."""
    (front, rear), eyes, seats = shell.well, _eye_height(shell), shell.shape.seats
    x, y, _ = greenhouse.foot.T
    inner_x, inner_y = x.clip(rear + 0.02, front - 0.02), (y - 1.4 * shell.shape.shoulder).clip(0)
    wheels = max((2 * w.radius + 0.06 for w in shell.arches), default=shell.shape.sill + 0.05)
    floor = min(max(eyes - _BELOW_EYES, wheels), greenhouse.foot[:, 2].min() - 0.05)
    rings = [
        greenhouse.foot * (1, 0.995, 1) + (0, 0, 0.3 * shell.shape.shoulder + 0.004),
        xyz(inner_x, inner_y, shell.deck(inner_x, inner_y) + 0.015),
        xyz(inner_x, inner_y, floor),
        xyz(inner_x, 0, floor),
    ]
    kept = np.unique([0, 2, 4, *range(6, len(x) - 6, 3), *(len(x) - np.array([7, 5, 3, 1]))])
    lining = patches.grid(np.stack(rings, axis=1)[kept], finishes.PLASTIC, smooth=False)
    found, aside = [lining.paired()], _aside(shell)
    if len(seats) > _BENCH_FROM:
        back = cushion(
            (0, 0.54 * shell.half, eyes - 0.42),
            (0.12, 0.62 * shell.half, 0.7),
            finishes.dull(0.03, 0.06, 0.16),
            boxy=0.75,
            lean=0.12,
            sides=4,
        )
        return [*found, back.repeated(xyz(np.array(seats), 0, 0)).paired()]
    for row, at in enumerate(seats):
        drop, width = 0.05 * row, (1.15 if row == 0 else 1.9) * aside
        middle = (at, aside, eyes - 0.42 - drop)
        back = cushion(middle, (0.16, width, 0.56), finishes.CLOTH, lean=0.25, sides=4)
        found.append(back.paired())
        rest = (at - 0.09, aside, eyes - 0.05 - 1.6 * drop)
        found.append(cushion(rest, (0.11, 0.25, 0.18), finishes.CLOTH, sides=6).paired())
    return found


def controls(shell: Shell, hand: int) -> list[Patch]:
    """Returns the steering wheel and the hood of the dials, on the left if `hand` is 1."""
    middle = np.array([shell.shape.seats[0] + 0.6, hand * _aside(shell), _eye_height(shell) - 0.33])
    rim = patches.lathe(
        [(0.16, 0), (0.175, -0.02), (0.19, 0), (0.175, 0.02), (0.16, 0)],
        finishes.PLASTIC,
        8,
        axis=0,
    )
    quads = rim.quads + rim.quads[..., 2:] * (0.4, 0, -0.08) + middle
    dials = cushion(middle + (0.24, 0, 0.04), (0.3, 0.36, 0.16), finishes.PLASTIC, sides=4)
    return [patches.loose(quads, finishes.PLASTIC, smooth=True), dials]


def driver(shell: Shell, hand: int) -> list[Patch]:
    """Returns the person at the wheel, on the left if `hand` is 1."""
    shirt = finishes.dull(*_SHIRTS[len(shell.vehicle.name) % len(_SHIRTS)])
    eyes = (shell.shape.seats[0] + 0.1, hand * _aside(shell), _eye_height(shell))
    return [part.moved(eyes) for part in seated(shirt)]


def seated(coat: Finish) -> list[Patch]:
    """Returns a person from the waist up with both hands ahead, whose head is at the origin."""
    arm = [(0, 0.19, -0.22), (0.2, 0.24, -0.4), (0.44, 0.18, -0.29)]
    return [
        cushion((0.015, 0, -0.01), (0.19, 0.15, 0.23), finishes.SKIN, boxy=0.1),
        cushion((-0.012, 0, 0.035), (0.2, 0.165, 0.18), finishes.HAIR, boxy=0.1, lean=-0.25),
        patches.tube([(0, 0, -0.2), (0, 0, -0.08)], 0.05, finishes.SKIN),
        cushion((0.04, 0, -0.44), (0.24, 0.43, 0.58), coat, boxy=0.35, lean=0.18, sides=6),
        patches.tube(arm, (0.058, 0.048, 0.034), coat).paired(),
        cushion((0.48, 0.175, -0.27), (0.1, 0.06, 0.09), finishes.SKIN, boxy=0, sides=4).paired(),
    ]


def passengers(shell: Shell) -> list[Patch]:
    """Returns the heads and shoulders of the people in some of the seats of a bus or a train."""
    seats, found = shell.shape.seats, []
    for row, x in enumerate(seats[1:] if len(seats) > _BENCH_FROM else ()):
        if row % 4 != 2:
            y = (1, -0.95, 0, -0.6)[row % 4] * (shell.half - 0.44)
            eyes = np.array([x + 0.16, y, _eye_height(shell) + 0.03 * (row % 3)])
            shirt = finishes.dull(*_SHIRTS[row * 3 % len(_SHIRTS)])
            head = cushion(eyes, (0.19, 0.16, 0.23), finishes.SKIN, boxy=0, sides=6)
            hairy = head.quads.mean(axis=1) @ (-0.6, 0, 1) > eyes @ (-0.6, 0, 1)
            head.finishes[hairy] = finishes.HAIR.row
            found += [head, cushion(eyes - (0, 0, 0.38), (0.24, 0.44, 0.55), shirt, sides=4)]
    return found
