"""Wheels, centred on the origin with the axle along Y and the outer face towards +Y.

Lengths are in metres, or in radii where a wheel is made at unit size and scaled.
"""

from typing import Any

import numpy as np

from ...records import Array
from . import finishes, patches
from .patches import Finish, Patch, xyz

_SIDES = 24
_TREAD = 0.32  # radii, half of the width of a tyre of today


def _turned(profile: list[tuple[float, float]], *steps: Finish, sides: int = _SIDES) -> Patch:
    return patches.lathe(profile, patches.rows(steps), sides, axis=1)


def _tyre(half: float, rim: float, wall: Finish = finishes.TYRE) -> Patch:
    """Returns a tyre of unit radius that is closed on its inner side."""
    profile = [(0, -half), (0.99, -half), (1, 0.68 * half), (0.95, 0.95 * half)]
    profile += [((0.95 + rim) / 2, half), (rim, 0.9 * half)]
    return _turned(profile, *[finishes.TYRE] * 4, wall)


def _spokes(turns: Array, stations: Any, finish: Finish) -> Patch:
    """Returns ridged spokes at some angles, through stations of radius, y, half width and shift.

    The shift is to the side, and changes its sign from each spoke to the next.
    """
    radius, y, half, shift = np.array(stations).T[..., None]
    sign = np.where(np.arange(len(turns)) % 2, 1, -1)[:, None, None]
    aside = shift * sign + half * np.array([1.3, 0.8, -0.8, -1.3])
    cos, sin = np.cos(turns)[:, None, None], np.sin(turns)[:, None, None]
    depth = y - 2 * half * np.array([1, 0, 0, 1])
    points = xyz(radius * cos - aside * sin, depth, radius * sin + aside * cos)
    return patches.grid(points[:, :, ::-1][:, ::-1], finish, smooth=False)


def alloy(pairs: int) -> list[Patch]:
    """Returns a low tyre on a rim with some pairs of spokes, and a brake disc behind them."""
    rim, face = 0.71, 0.93 * _TREAD
    turns = np.repeat(np.arange(pairs) * 2 * np.pi / pairs, 2)
    spread = 0.55 / pairs
    spokes = [(0.1, face - 0.04, 0.06, 0.04), (rim - 0.03, face, 0.042, spread)]
    return [
        _tyre(_TREAD, rim),
        _turned([(rim + 0.01, face - 0.01), (rim - 0.045, face + 0.005)], finishes.ALLOY),
        _turned(
            [(rim, face - 0.02), (0.5, 0.1), (0, 0.1)], finishes.SHADOW, finishes.STEEL, sides=12
        ),
        _spokes(turns, spokes, finishes.ALLOY),
        _turned(
            [(0.2, face - 0.05), (0.08, face), (0, face)], finishes.ALLOY, finishes.STEEL, sides=10
        ),
    ]


def disc(half: float, paint: Finish, cap: Finish, wall: Finish = finishes.TYRE) -> list[Patch]:
    """Returns a tall tyre on a pressed steel wheel, with holes round its hub cap."""
    rim, face = 0.62, 0.9 * half
    turns = (np.arange(8)[:, None] + (0.25, 0.75, 0.7, 0.3)) * np.pi / 4
    radius = np.array([0.51, 0.51, 0.44, 0.44])
    holes = xyz(radius * np.sin(turns), face - 0.055, radius * np.cos(turns))
    return [
        _tyre(half, rim, wall),
        _turned([(rim, face), (0.55, face - 0.07), (0.36, face - 0.06)], paint, paint),
        _turned([(0.38, face - 0.07), (0.28, face + 0.01), (0, face + 0.04)], cap, cap, sides=12),
        patches.loose(holes, finishes.SHADOW),
    ]


def spoked(half: float, rim: float, tyre: Finish, wood: Finish) -> list[Patch]:
    """Returns an open wheel with twelve spokes, whose tyre reaches in to the radius `rim`."""
    inner = rim - 0.09
    profile = [(inner, 0), (rim, -half), (1, -0.6 * half), (1, 0.6 * half), (rim, half), (inner, 0)]
    turns = np.arange(12)[:, None] * np.pi / 6
    reach = np.array([0.1, inner + 0.02])
    hub = [(0, -0.15), (0.16, -0.12), (0.16, 0.08), (0.07, 0.18), (0, 0.18)]
    return [
        _turned(profile, wood, tyre, tyre, tyre, wood, sides=20),
        patches.tube(xyz(reach * np.cos(turns), 0, reach * np.sin(turns)), 0.034, wood, 3),
        patches.lathe(hub, finishes.IRON, 6, axis=1),
    ]


def plain(half: float, hub: Finish) -> list[Patch]:
    """Returns the wheel of a distant vehicle: a prism with a paler middle."""
    tyre = _turned([(1, -half), (1, half)], finishes.TYRE, sides=8)
    turns = np.array([[0, 1, 2, 3], [0, 3, 4, 7], [4, 5, 6, 7]]) * np.pi / 4
    face = xyz(np.sin(turns), half, np.cos(turns))
    middle = face * (0.6, 1, 0.6) + (0, 0.02, 0)
    return [tyre, patches.loose(face, finishes.TYRE), patches.loose(middle, hub)]


def hoop(finish: Finish) -> list[Patch]:
    """Returns the open wheel of a distant vehicle: a flat ring."""
    return [_turned([(1, 0), (0.7, 0.1)], finish, sides=8)]
