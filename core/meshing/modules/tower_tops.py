"""The modules on the tops of towers and civic buildings: spires, masts, cranes and helipads."""

import numpy as np

from ...model.tiles import Surface
from .modelling import CLOTH, DARK_GLASS, IRON, PLASTER, STEEL, TRIM, Coat, Model

MAST = 20.0  # m high
DOMES_FROM = 1600  # the year

_OPENING = Coat(Surface.TRIM, (0.015, 0.016, 0.02))
_COPPER = Coat(Surface.TRIM, (0.12, 0.25, 0.2))
_WHITE, _RED = Coat(Surface.TRIM, (0.65, 0.65, 0.63)), Coat(Surface.TRIM, (0.42, 0.05, 0.035))
_YELLOW = Coat(Surface.TRIM, (0.6, 0.42, 0.04))


def _belfry(model: Model, radius: float, z: tuple[float, float], coat: Coat) -> None:
    """Adds an octagon with a pointed opening in each side, and a cornice."""
    low, high = z
    model.lathe(
        (0, 0), [(radius, low), (radius, high), (1.14 * radius, high + 0.08 * radius)], coat
    )
    shape = ((-0.2, 0.2), (0.2, 0.2), (0.2, 0.76), (0, 0.9), (-0.2, 0.76))
    for turn in np.exp(0.25j * np.pi * np.arange(8)):
        points = [(turn * radius * (0.935 + 1j * x), low + (high - low) * up) for x, up in shape]
        model.face([(at.real, -at.imag, level) for at, level in points], _OPENING)


def cupola(domed: int) -> Model:
    """Returns a belfry that stands astride a ridge, under a dome or else a steeple."""
    model = Model()
    model.box((-1.7, 1.7), (-1.7, 1.7), (-3, 1.2), TRIM.shaded(0.85), "bottom top")
    model.box((-1.85, 1.85), (-1.85, 1.85), (1.2, 1.45), TRIM, "")
    _belfry(model, 1.55, (1.45, 4.6), TRIM)
    if domed:
        dome = [
            (1.77, 4.72),
            (1.5, 5.0),
            (1.4, 5.7),
            (0.95, 6.45),
            (0.35, 6.85),
            (0.3, 7.6),
            (0.45, 7.7),
            (0.06, 8.3),
            (0, 10),
        ]
        model.lathe((0, 0), dome, _COPPER)
    else:
        model.lathe((0, 0), [(1.95, 4.62), (1.15, 5.9), (0.06, 13), (0, 14.5)], CLOTH)
    return model


def spire() -> Model:
    """Returns a lantern of unit radius under a metal needle, in the colour of the paint."""
    model = Model()
    _belfry(model, 1, (0, 1.7), PLASTER)
    needle = [
        (1.14, 1.78),
        (0.8, 2.1),
        (0.68, 2.7),
        (0.46, 2.9),
        (0.38, 3.6),
        (0.2, 3.9),
        (0.06, 6.2),
        (0.01, 8),
    ]
    model.lathe((0, 0), needle, CLOTH)
    return model


def mast(radio: int) -> Model:
    """Returns a plain pole or, for `radio`, a banded mast on a lattice with whips beside it."""
    model = Model()
    if not radio:
        model.lathe((0, 0), [(1.1, 0), (0.5, 1.5), (0.3, 6), (0.05, MAST)], STEEL, 6)
        return model
    for n in range(5):
        radius = 0.4 - 0.065 * n
        model.lathe(
            (0, 0),
            [(radius + 0.065, 6 + 2.8 * n), (radius, 6 + 2.8 * n), (radius, 8.8 + 2.8 * n)],
            (_WHITE, _RED)[n % 2],
            5,
        )
    for turn in 1j ** np.arange(4) * (1 + 1j):
        levels = [(turn * (1.0 - 0.11 * z), z) for z in (0, 2, 4, 6)]
        model.tube([(at.real, at.imag, z) for at, z in levels[::3]], 0.1, STEEL, 3)
        for (at, z), (above, higher) in zip(levels, levels[1:], strict=False):
            model.tube([(at.real, at.imag, z), (-above.imag, above.real, higher)], 0.06, STEEL, 3)
    for x, out, high in ((2.6, 1.5, 8), (-2.4, -1.8, 6), (-2, 2.2, 4.5)):
        model.tube([(x, out, 0), (x, out, high)], (0.13, 0.06), _WHITE, 3)
    return model


def helipad() -> Model:
    """Returns a raised landing pad of unit radius, with its ring and its letter."""
    model = Model()
    model.lathe((0, 0), [(0.55, 0), (0.6, 1.0), (1.12, 1.5), (1.12, 1.65), (1, 1.6)], STEEL, 12)
    model.lathe((0, 0), [(1, 1.6), (1, 1.7), (0, 1.7)], Coat(Surface.TRIM, (0.06, 0.1, 0.085)), 12)
    model.lathe((0, 0), [(0.72, 1.73), (0.64, 1.73)], _YELLOW, 20)
    for x, out in (((-0.26, -0.17), 0.34), ((0.17, 0.26), 0.34), ((-0.17, 0.17), 0.045)):
        model.box(x, (-out, out), (1.7, 1.73), _WHITE, "bottom front back left right")
    return model


def crane() -> Model:
    """Returns a window cleaners' crane, parked along the edge of a roof with its cradle."""
    model = Model()
    model.box((-1.2, 1.2), (-0.65, 0.65), (0.2, 1.2), STEEL, "")
    model.lathe((0, 0), [(0.4, 1.2), (0.35, 3.0)], _WHITE.shaded(0.7), 6)
    model.tube([(-1.8, 0, 2.8), (6.5, 0.9, 4.0)], (0.36, 0.18), _WHITE.shaded(0.8))
    model.box((-2.4, -1.4), (-0.6, 0.3), (2.2, 3.2), STEEL.shaded(0.6), "")
    model.tube([(6.4, 0.9, 4.0), (6.4, 0.9, 2.0)], 0.04, IRON, 3)
    model.box((5.4, 7.4), (0.55, 1.25), (1.1, 2.0), STEEL, "")
    return model


def crown_bay() -> Model:
    """Returns a pier with a tall window to its right. It is a unit wide and a unit high."""
    model = Model()
    model.box((-0.17, 0.17), (-0.25, 0.3), (0, 1.14), PLASTER, "bottom")
    model.sheet((0.3, 0.7), 0.03, (0.16, 0.8), DARK_GLASS)
    return model


def fin() -> Model:
    """Returns one upright of a screen, which is a unit high."""
    model = Model()
    model.box((-0.13, 0.13), (-0.5, 0.14), (0, 1), PLASTER, "bottom top")
    return model
