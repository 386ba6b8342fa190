"""The built-in street lamps of each period. The road is towards +X. Lengths are in metres."""

import numpy as np

from ...model.tiles import Surface
from .. import faces
from . import solids

_GALVANISED, _IRON, _GREEN = 0.26, 0.018, (0.014, 0.03, 0.022)
_WARM, _OPAL, _EMBERS = (0.9, 0.68, 0.38), (0.8, 0.7, 0.52), (0.5, 0.16, 0.03)
_PAINTED = Surface.JOINERY
# The radii and heights of a cast-iron post's moulded base, which is 1.2 m high.
_BASE = (
    (0.19, -0.3),
    (0.19, 0.1),
    (0.15, 0.16),
    (0.13, 0.62),
    (0.16, 0.66),
    (0.16, 0.72),
    (0.1, 0.8),
    (0.075, 1.08),
    (0.1, 1.12),
    (0.06, 1.2),
)


def _post(height: float, girth: float, tint: object) -> faces.Faces:
    """Returns a cast-iron post with a base, a collar and a capital, `girth` times as stout."""
    collar = 0.62 * height
    shaft = [(0.05, collar), (0.075, collar + 0.04), (0.048, collar + 0.09), (0.038, height - 0.2)]
    capital = [(0.07, height - 0.15), (0.04, height - 0.08), (0.085, height), (0, height)]
    profile = np.array([*(np.array(_BASE) * (1, girth)), *shaft, *capital]) * (girth, 1)
    return solids.turned(profile, tint, 12, _PAINTED)


def _globe(x: float, y: float, z: float, radius: float) -> faces.Faces:
    turn = np.linspace(0, np.pi, 8)
    profile = radius * np.stack([np.sin(turn), -np.cos(turn)], axis=1)
    return solids.turned(profile, _OPAL, 12, Surface.LAMP, at=(x, y, z))


def _scroll(x: float, z: float, radius: float, start: float, turns: float) -> faces.Faces:
    """Returns a spiral of wrought iron around a point, which winds in from the angle `start`."""
    share = np.linspace(0, 1, 18)
    spiral = x + 1j * z + radius * (1 - 0.8 * share) * np.exp(1j * (start + 6.28 * turns * share))
    path = np.stack([spiral.real, 0 * share, spiral.imag], axis=1)
    return solids.tube(path, 0.016, _GREEN, 4, _PAINTED)


def tall() -> list[faces.Faces]:
    """Returns the faces of a modern street lamp 8 m high, whose arm reaches over the road."""
    bend = [(0.7 - 0.7 * np.cos(a), 0, 7.4 + 0.7 * np.sin(a)) for a in np.linspace(0, 1.35, 6)]
    pole = [(0, 0, -0.3), (0, 0, 1.2), (0, 0, 1.32), *bend, (1.4, 0, 8.25)]
    radii = (0.095, 0.095, 0.068, *np.linspace(0.045, 0.03, 7))
    turns = np.arange(10) * np.pi / 5
    shell = ((1.3, 0.03), (1.42, 0.08), (1.65, 0.15), (1.95, 0.16), (2.1, 0.1), (2.14, 0.0))
    head = [
        np.column_stack([x + 0 * turns, r * np.cos(turns), 8.25 + 0.55 * r * np.sin(turns)])
        for x, r in shell
    ]
    bowl = [(0, 8.09), (0.09, 8.11), (0.14, 8.2)]
    return [
        solids.tube(pole, radii, 0.13, 12, Surface.SHOP_PAINT),
        solids.skin(np.array(head), Surface.SHOP_PAINT, 0.13),
        solids.turned(bowl, _WARM, 10, Surface.LAMP, at=(1.82, 0, 0)),
        solids.box((-0.1, -0.045, 0.5), (-0.08, 0.045, 1.0), Surface.SHOP_PAINT, 0.09),
        solids.box((-0.11, -0.085, 2.3), (0.11, -0.07, 2.62), Surface.SHOP_PAINT, 0.5),
        *(solids.turned([(0.068, z), (0.068, z + 0.03)], _GALVANISED, 12) for z in (2.35, 2.55)),
    ]


def lantern() -> list[faces.Faces]:
    """Returns the faces of a gas lantern with four panes and a ladder bar, 4.4 m high."""
    corners = [(1, 1), (-1, 1), (-1, -1), (1, -1)]
    frame = [(0.02, 3.15), (0.11, 3.28), (0.12, 3.42), (0.22, 3.95)]  # half widths and heights
    hood = [(0, 3.94), (0.35, 3.94), (0.35, 3.98), (0.13, 4.17), (0, 4.17)]
    vent = [(0.07, 4.15), (0.07, 4.25), (0.11, 4.27), (0.025, 4.34), (0.04, 4.38), (0, 4.47)]
    mantle = [(0, 3.52), (0.07, 3.56), (0.1, 3.72), (0.08, 3.86), (0.17, 3.935)]
    return [
        _post(3.15, 1.0, _IRON),
        solids.tube([(0, -0.36, 2.9), (0, 0.36, 2.9)], 0.016, _IRON),
        *(
            solids.tube([(x * half, y * half, z) for half, z in frame], 0.014, _IRON, 4)
            for x, y in corners
        ),
        solids.box((-0.13, -0.13, 3.4), (0.13, 0.13, 3.43), _PAINTED, _IRON),
        solids.tube([(0, 0, 3.15), (0, 0, 3.55)], 0.014, _IRON),
        solids.turned(mantle, _OPAL, 8, Surface.LAMP),
        solids.turned(hood, _IRON, 4, _PAINTED),
        solids.turned(vent, _IRON, 8, _PAINTED),
    ]


def cresset() -> list[faces.Faces]:
    """Returns the faces of an iron fire basket on a wooden post, 3 m high."""
    staves = [(0.05, 2.5), (0.17, 2.6), (0.21, 2.8), (0.27, 3.02)]
    return [
        solids.turned([(0.1, -0.3), (0.07, 2.5), (0, 2.5)], (0.07, 0.05, 0.033), 7),
        *(
            solids.tube([(r * np.cos(turn), r * np.sin(turn), z) for r, z in staves], 0.012, _IRON)
            for turn in np.arange(8) * np.pi / 4
        ),
        *(
            solids.turned([(r, z), (r, z + 0.035)], _IRON, 8)
            for r, z in ((0.19, 2.66), (0.24, 2.88))
        ),
        solids.turned([(0, 2.55), (0.15, 2.62), (0.17, 2.74)], _IRON, 7),
        solids.turned([(0.17, 2.74), (0.1, 2.84), (0, 2.92)], _EMBERS, 7, Surface.LAMP),
    ]


def arc() -> list[faces.Faces]:
    """Returns the faces of an early electric lamp, which hangs from a scrolled crook 7.5 m high."""
    turn = np.linspace(np.pi, 0, 11)
    crook = [(0, 0, 6.0), *((0.6 + 0.6 * np.cos(a), 0, 6.9 + 0.6 * np.sin(a)) for a in turn)]
    hood = [(0, 6.38), (0.3, 6.38), (0.12, 6.52), (0.1, 6.78), (0.04, 6.84), (0.03, 6.92)]
    return [
        _post(6.0, 1.45, _GREEN),
        solids.tube(crook, 0.036, _GREEN, 6, _PAINTED),
        _scroll(0.5, 7.05, 0.42, 2.2, -1.6),
        _scroll(0.24, 6.35, 0.23, np.pi, 1.5),
        solids.turned(hood, _GREEN, 12, _PAINTED, at=(1.2, 0, 0)),
        _globe(1.2, 0, 6.22, 0.21),
    ]


def globes() -> list[faces.Faces]:
    """Returns the faces of a cast-iron standard with three opal globes, 4.8 m high."""
    arm = [(0, 3.5), (0.2, 3.42), (0.42, 3.46), (0.52, 3.62), (0.52, 3.78)]
    cup = [(0.03, -0.3), (0.1, -0.2), (0.11, -0.15)]
    lights = [(0, -0.52, 4.0), (0, 0, 4.58), (0, 0.52, 4.0)]
    return [
        _post(4.3, 1.3, _GREEN),
        *(
            solids.tube([(0, side * y, z) for y, z in arm], 0.03, _GREEN, 6, _PAINTED)
            for side in (-1, 1)
        ),
        *(solids.turned(cup, _GREEN, 10, _PAINTED, at=place) for place in lights),
        *(_globe(*place, 0.2) for place in lights),
    ]
