"""The built-in parts of a railway. Trains run along +X, and z is 0 at the top of the rails."""

from enum import IntEnum, auto

import numpy as np

from ...model.railway_standards import GAUGE, TRACK
from ...model.tiles import Surface
from .. import faces
from . import solids

MAST_REACH = 4.6  # m from the middle of the line
WIRE_SPAN = 42.0  # m; the length of the model of wires, which its instances stretch

_PANEL, _SLEEPERS = 5.0, 8  # m of track in its model, and how many sleepers that has
_CONTACT, _CARRIER = (
    5.0,
    5.85,
)  # m up to the wire that a train touches, and to the one that holds it
_RUST, _POLISHED, _GALVANISED, _BLACK = (0.05, 0.03, 0.02), 0.3, (0.2, 0.21, 0.21), 0.015
_RED, _WHITE = (0.45, 0.025, 0.02), (0.68, 0.68, 0.65)


class Part(IntEnum):
    """The models, in the order in which the library lists them."""

    TRACK = 0  # with its origin at its start, as the wires have
    WIRES = auto()
    MAST = auto()  # the track is towards +Y
    SIGNAL = auto()
    BUFFER_STOP = auto()
    BARRIER = auto()  # of a level crossing; here it is the road that runs along +X


def models() -> dict[Part, list[faces.Faces]]:
    """Returns the faces of each part."""
    every = _track, _wires, _mast, _signal, _buffer_stop, _barrier
    return {part: make() for part, make in zip(Part, every, strict=True)}


def _track() -> list[faces.Faces]:
    found, rails = [], (GAUGE / 2 + 0.035) * np.array([-1, 1])
    profile = np.array([(0.07, -0.16), (0.012, -0.13), (0.012, -0.05), (0.036, -0.04), (0.036, 0)])
    aside, up = np.concatenate([profile * (-1, 1), profile[::-1]])[::-1].T
    tints = np.where(np.arange(len(up) - 1)[:, None] == len(profile) - 1, _POLISHED, _RUST)
    for y in rails:
        rings = np.stack(np.broadcast_arrays([[-0.01], [_PANEL + 0.01]], y + aside, up), axis=-1)
        found.append(
            faces.uniform(faces.lofted(rings, closed=False), Surface.JOINERY, cb_tint=tints)
        )
    for n in range(_SLEEPERS):
        x, tone = (n + 0.5) * _PANEL / _SLEEPERS, 0.8 + 0.07 * (5 * n % 7)
        tint = tone * np.array([0.125, 0.11, 0.09])
        found.append(
            solids.box((x - 0.13, -1.28, -0.3), (x + 0.13, 1.28, -0.16), Surface.TRIM, tint)
        )
        found += [
            solids.box(
                (x - 0.06, y - 0.14, -0.17), (x + 0.06, y + 0.14, -0.125), Surface.TRIM, _RUST
            )
            for y in rails
        ]
    return found


def _wires() -> list[faces.Faces]:
    share = np.linspace(0, 1, 9)
    x, z = WIRE_SPAN * share, _CARRIER - 2.4 * share * (1 - share)
    paths = [np.stack([x, 0 * x, z], axis=1), [(0, 0, _CONTACT), (WIRE_SPAN, 0, _CONTACT)]]
    paths += [[(x[n], 0, _CONTACT), (x[n], 0, z[n])] for n in range(1, len(x), 2)]
    return [solids.tube(path, 0.011 if n < 2 else 0.005, 0.02, 4) for n, path in enumerate(paths)]


def _mast() -> list[faces.Faces]:
    y = MAST_REACH - TRACK
    arms = (
        [(0, 0, 4.7), (0, y, _CARRIER)],
        [(0, 0, 6.2), (0, y, _CARRIER)],
        [(0, 0.45 * y, 5.22), (0, y + 0.6, 5.25), (0, y, _CONTACT + 0.02)],
    )
    insulators = ([(0, 0.2, 4.79), (0, 0.6, 4.98)], [(0, 0.2, 6.17), (0, 0.6, 6.12)])
    return [
        solids.box((-0.28, -0.28, -1.2), (0.28, 0.28, -0.3), Surface.TRIM, (0.25, 0.24, 0.21)),
        solids.box((-0.09, -0.11, -0.3), (0.09, 0.11, 6.7), Surface.TRIM, _GALVANISED),
        *(solids.tube(arm, 0.024, _GALVANISED) for arm in arms),
        *(solids.tube(path, 0.06, (0.1, 0.04, 0.025), 8, Surface.JOINERY) for path in insulators),
    ]


def _lamp(y: float, z: float, surface: Surface, tint: tuple[float, ...]) -> faces.Faces:
    return solids.tube([(x, y, z) for x in (-0.1, -0.17, -0.18)], (0.1, 0.1, 0), tint, 10, surface)


def _signal() -> list[faces.Faces]:
    return [
        solids.turned([(0.08, -1.2), (0.06, 4.2)], _GALVANISED, 8),
        solids.box((-0.12, -0.3, 3.4), (0.1, 0.3, 4.6), Surface.TRIM, _BLACK),
        solids.box((0.1, -0.25, -0.8), (0.5, 0.25, 0.6), Surface.TRIM, _GALVANISED),
        _lamp(0, 4.25, Surface.LETTERING, (0.05, 1.8, 0.7)),
        _lamp(0, 3.8, Surface.GLASS, (0.05, 0.003, 0.002)),
    ]


def _buffer_stop() -> list[faces.Faces]:
    frames = ([(0, y, -0.1), (0, y, 1.1), (1.8, y, -0.3)] for y in (-GAUGE / 2, GAUGE / 2))
    return [
        solids.box((-0.25, -1.25, 0.85), (-0.05, 1.25, 1.25), Surface.TRIM, _RED),
        *(solids.tube(frame[n : n + 2], 0.08, _RUST, 4) for frame in frames for n in (0, 1)),
    ]


def _barrier() -> list[faces.Faces]:
    heights = np.arange(0.9, 5.6, 0.55)
    arms = ([(-0.08, -0.5, 2.9 - rise), (-0.08, 0.5, 2.9 + rise)] for rise in (-0.36, 0.36))
    return [
        solids.box((0.35, -0.22, -0.3), (0.8, 0.22, 1.2), Surface.TRIM, _GALVANISED),
        *(
            solids.box(
                (0.82, -0.06, z), (0.87, 0.06, z + 0.55), Surface.JOINERY, (_RED, _WHITE)[n % 2]
            )
            for n, z in enumerate(heights)
        ),
        solids.turned([(0.05, -0.3), (0.05, 3.1), (0, 3.12)], _GALVANISED, 8),
        solids.box((-0.12, -0.42, 1.95), (-0.05, 0.42, 2.3), Surface.TRIM, _BLACK),
        *(_lamp(y, 2.12, Surface.GLASS, (0.08, 0.004, 0.003)) for y in (-0.24, 0.24)),
        *(
            solids.tube(
                np.linspace(arm[0], arm[1], 5),
                0.07,
                np.repeat([_RED, _WHITE, _WHITE, _RED], 4, 0),
                4,
            )
            for arm in arms
        ),
    ]
