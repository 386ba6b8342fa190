"""The built-in cranes of a dock. They reach towards +X, and lengths are in metres."""

from typing import Any

import numpy as np

from ...model.tiles import Surface
from .. import faces
from . import solids

PORTAL_HEIGHT = 7.0  # m up to the ring on which a jib turns

_STEEL, _ROPE, _OAK = (0.07, 0.08, 0.085), 0.02, (0.085, 0.06, 0.04)


def _beam(start: Any, end: Any, radius: float, tint: Any) -> faces.Faces:
    return solids.tube([start, end], radius, tint, 4)


def _lattice(
    start: Any, end: Any, widths: tuple[float, float], bays: int, tint: Any
) -> list[faces.Faces]:
    """Returns a tapering girder of four chords with zigzag braces, in the plane y = 0."""
    axis = np.subtract(end, start)
    up = np.cross(axis, (0, 1, 0)) / np.linalg.norm(axis)
    corners = np.array([a * up + (0, b, 0) for a, b in ((-1, -1), (-1, 1), (1, 1), (1, -1))])
    rings = (
        np.linspace(start, end, bays + 1)[:, None]
        + corners * np.linspace(*widths, bays + 1)[:, None, None] / 2
    )
    return [
        *(_beam(rings[0, n], rings[-1, n], 0.1, tint) for n in range(4)),
        *(
            _beam(rings[bay, n - bay % 2], rings[bay + 1, n - 1 + bay % 2], 0.055, tint)
            for bay in range(bays)
            for n in range(4)
        ),
    ]


def portal() -> list[faces.Faces]:
    """Returns the legs of a crane, on their bogies, between which a wagon can pass."""
    top, found = PORTAL_HEIGHT, []
    for x in (-3.0, 3.0):
        found.append(solids.box((x - 0.3, -3.8, -0.5), (x + 0.3, 3.8, 0.9), Surface.TRIM, _STEEL))
        for y in (-3.0, 3.0):
            legs = [(x, y, 0.8), (0.9 * x, 0.75 * y, top - 2.2), (0.55 * x, 0.55 * y, top - 0.7)]
            found.append(solids.tube(legs, (0.3, 0.42, 0.5), _STEEL, 4))
            found.append(_beam((x, y, 0.9), (0.9 * x, -0.75 * y, top - 2.2), 0.1, _STEEL))
    return [
        *found,
        solids.box((-2.2, -2.2, top - 1.1), (2.2, 2.2, top - 0.5), Surface.TRIM, _STEEL),
        solids.turned([(1.6, top - 0.5), (1.6, top + 0.1)], _ROPE, 14),
    ]


def jib(tint: Any) -> list[faces.Faces]:
    """Returns what turns on a portal: the winch house, the cab, and a luffing jib with its hook."""
    tip, apex = (17.0, 0, 22.0), (-1.6, 0, 11.0)
    return [
        solids.box((-4.4, -1.7, 0), (1.4, 1.7, 3.1), Surface.TRIM, tint),
        solids.box((-4.6, -1.85, 3.1), (1.6, 1.85, 3.25), Surface.TRIM, 0.14),
        solids.box((-5.3, -1.4, 0.1), (-4.4, 1.4, 2.0), Surface.CONCRETE, 0.25),
        solids.box((1.4, 0.7, 1.3), (3.0, 2.2, 3.3), Surface.TRIM, 0.5),
        solids.box((1.9, 0.67, 2.2), (3.03, 2.23, 3.1), Surface.GLASS, 0.02),
        *_lattice((1.5, 0, 1.0), tip, (1.3, 0.4), 16, tint),
        *(_beam((x, y, 3.2), apex, 0.14, tint) for x in (-4.0, 1.0) for y in (-1.4, 1.4)),
        *(_beam(np.add(apex, (0, y, 0)), tip, 0.035, _ROPE) for y in (-0.3, 0.3)),
        _beam(tip, (tip[0], 0, 6.0), 0.035, _ROPE),
        solids.turned(
            [(0, 4.9), (0.3, 5.3), (0.3, 5.8), (0, 6.2)], (0.45, 0.3, 0.02), 6, at=(tip[0], 0, 0)
        ),
    ]


def treadwheel() -> list[faces.Faces]:
    """Returns a timber crane: a boarded house for the wheel, a pointed roof, and a braced beam."""
    tip = (8.5, 0, 9.0)
    return [
        solids.turned(
            [(3.0, -0.5), (3.0, 0.7), (0, 0.7)], (0.25, 0.225, 0.185), 8, Surface.RETAINING_WALL
        ),
        solids.turned([(2.7, 0.7), (2.7, 4.8)], _OAK, 8),
        solids.turned([(2.7, 4.8), (3.2, 4.7), (1.0, 7.4), (0, 9.2)], (0.045, 0.047, 0.052), 8),
        solids.box((-2.56, -0.5, 0.7), (-2.4, 0.5, 2.7), Surface.TRIM, _ROPE),
        _beam((0, 0, 6.4), tip, 0.3, _OAK),
        _beam((2.3, 0, 2.6), (5.6, 0, 8.0), 0.2, _OAK),
        _beam(tip, (tip[0], 0, 2.5), 0.04, (0.15, 0.12, 0.08)),
        solids.turned(
            [(0, 1.5), (0.3, 1.5), (0.38, 2.0), (0.3, 2.5), (0, 2.5)], _OAK, 8, at=(tip[0], 0, 0)
        ),
    ]
