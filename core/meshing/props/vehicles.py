"""The built-in vehicles. They face +X. Lengths are in metres."""

from dataclasses import dataclass

import numpy as np

from ...model.tiles import Surface
from ...records import Array
from .. import faces
from . import solids


@dataclass(frozen=True)
class _Body:
    """The shape of one vehicle, as cross-sections along its length."""

    half: float  # half of its width
    wheel: float  # radius
    axles: tuple[float, float]  # the x of each
    windows: tuple[int, int]  # the sections between which it has side windows
    x: tuple[float, ...]  # of its sections, from back to front
    belt: tuple[float, ...]  # the height of the top of the body in each section
    roof: tuple[float, ...]  # the height of the roof in each section


_BODIES = {
    "Saloon": _Body(
        half=0.9,
        wheel=0.33,
        axles=(-1.35, 1.42),
        windows=(3, 5),
        x=(-2.3, -2.2, -1.6, -0.95, -0.25, 0.35, 1.15, 2.1, 2.3),
        belt=(0.62, 0.93, 0.97, 0.95, 0.94, 0.93, 0.92, 0.76, 0.55),
        roof=(0.62, 0.95, 1.0, 1.4, 1.44, 1.4, 0.96, 0.8, 0.55),
    ),
    "Hatchback": _Body(
        half=0.87,
        wheel=0.31,
        axles=(-1.25, 1.25),
        windows=(3, 5),
        x=(-2.0, -1.97, -1.9, -1.45, -0.4, 0.3, 1.1, 1.85, 2.02),
        belt=(0.6, 0.9, 0.99, 0.98, 0.96, 0.94, 0.93, 0.76, 0.52),
        roof=(0.6, 0.92, 1.02, 1.44, 1.48, 1.42, 0.97, 0.8, 0.52),
    ),
    "Estate": _Body(
        half=0.94,
        wheel=0.37,
        axles=(-1.38, 1.42),
        windows=(3, 5),
        x=(-2.3, -2.28, -2.22, -1.9, -0.4, 0.45, 1.15, 2.15, 2.32),
        belt=(0.7, 1.05, 1.13, 1.12, 1.1, 1.08, 1.07, 0.95, 0.6),
        roof=(0.7, 1.07, 1.16, 1.66, 1.7, 1.64, 1.11, 0.99, 0.6),
    ),
    "Van": _Body(
        half=0.98,
        wheel=0.35,
        axles=(-1.5, 1.65),
        windows=(4, 5),
        x=(-2.5, -2.49, -2.48, -2.3, 0.5, 1.2, 1.85, 2.42, 2.52),
        belt=(0.6, 1.2, 1.25, 1.25, 1.25, 1.22, 1.18, 0.95, 0.55),
        roof=(0.6, 1.22, 2.0, 2.08, 2.08, 2.0, 1.22, 1.0, 0.55),
    ),
    "Bus": _Body(
        half=1.22,
        wheel=0.48,
        axles=(-2.9, 3.1),
        windows=(3, 5),
        x=(-5.4, -5.39, -5.38, -4.9, 0, 5.15, 5.36, 5.39, 5.4),
        belt=(0.6, 1.4, 1.45, 1.45, 1.45, 1.35, 1.15, 0.9, 0.5),
        roof=(0.6, 1.42, 2.85, 2.95, 2.95, 2.9, 1.2, 0.92, 0.5),
    ),
    "Lorry": _Body(
        half=1.15,
        wheel=0.48,
        axles=(-2.3, 2.7),
        windows=(4, 5),
        x=(-3.9, -3.88, 1.9, 1.95, 2.5, 3.5, 3.8, 3.88, 3.9),
        belt=(0.9, 1.0, 1.0, 1.7, 1.7, 1.65, 1.6, 1.0, 0.55),
        roof=(0.9, 1.0, 1.0, 2.6, 2.62, 2.55, 1.62, 1.02, 0.55),
    ),
}
NAMES = list(_BODIES)
_GLASS, _TYRE, _HUB = (0.015, 0.02, 0.025), 0.015, 0.35
_HEADLAMP, _TAIL_LAMP = (0.9, 0.85, 0.7), (0.35, 0.008, 0.005)
_SILL = 0.2


def car(draw: Array) -> Array:
    """Returns the position in `NAMES` of a car or a van, for each draw from [0, 1)."""
    return np.searchsorted([0.32, 0.64, 0.92], draw)


def heavy(draw: Array) -> Array:
    """Returns the position in `NAMES` of a bus or a lorry, for each draw from [0, 1)."""
    return np.where(draw > 0.35, NAMES.index("Lorry"), NAMES.index("Bus"))


def model(name: str) -> list[faces.Faces]:
    """Returns the faces of the named vehicle, with its wheels on the ground at the origin."""
    body = _BODIES[name]
    half, wheel, axles, windows = body.half, body.wheel, body.axles, body.windows
    x, belt, roof = np.array([body.x, body.belt, body.roof])
    width = half * np.array([0.8, 0.95, 1, 1, 1, 1, 1, 0.94, 0.74])
    cabin, one = roof - belt > 0.2, np.ones(len(x))
    narrow = np.where(cabin, 0.97 if half > 1 else 0.8, 0.86)
    side = (
        (0.92, _SILL * one),
        (1, (belt + _SILL) / 2),
        (0.97, belt),
        (narrow, roof - 0.07 * cabin),
        (0.85 * narrow, roof),
    )
    right = np.stack([np.stack([x, share * width, z], axis=1) for share, z in side], axis=1)
    rings = np.concatenate([right, (right * (1, -1, 1))[:, ::-1]], axis=1)
    surface = np.full((len(x) - 1, 10), Surface.CAR_PAINT)
    surface[windows[0] : windows[1], [2, 6]] = Surface.GLASS
    screens = np.flatnonzero(cabin[:-1] != cabin[1:])
    screens = screens[screens >= windows[0] - 1]
    surface[screens[:, None], [2, 4, 6]] = Surface.GLASS
    found = [solids.skin(rings, surface.ravel(), _GLASS)]
    for end, lamp, ring in ((0, _TAIL_LAMP, rings[0, ::-1]), (-1, _HEADLAMP, rings[-1])):
        found.append(faces.uniform(ring[None], Surface.TRIM, cb_tint=0.03))
        inner, z = x[1 if end == 0 else -2], belt[1 if end == 0 else -2] if half < 0.96 else 0.95
        back, front = sorted((inner, (x[end] + inner) / 2 + 0.06 * np.sign(x[end])))
        for y in (-0.66 * half, 0.66 * half):
            found.append(
                solids.box(
                    (back, y - 0.17, z - 0.17), (front, y + 0.17, z - 0.04), Surface.LIGHT, lamp
                )
            )
    for end in (0, -1):
        plate = sorted((x[end], x[end] + 0.02 * np.sign(x[end])))
        found.append(
            solids.box((plate[0], -0.26, 0.38), (plate[1], 0.26, 0.49), Surface.TRIM, 0.65)
        )
    for y in (-1, 1):
        near, far = sorted((y * half, y * (half + 0.16)))
        found.append(
            solids.box(
                (x[6] - 0.35, near, belt[6]), (x[6] - 0.25, far, belt[6] + 0.12), Surface.TRIM, 0.03
            )
        )
    for axle in axles:
        for y in (-1, 1):
            across = [(axle, y * (half - depth), wheel) for depth in (0.26, 0.0, -0.02, -0.025)]
            found.append(solids.tube(across[:3], wheel * np.array([1, 1, 0.62]), _TYRE, 12))
            found.append(solids.tube(across[2:], wheel * np.array([0.62, 0]), _HUB, 12))
    if name == "Lorry":
        found.append(solids.box((-3.9, -1.22, 1.0), (1.8, 1.22, 3.4), Surface.TRIM, 0.62))
    return found
