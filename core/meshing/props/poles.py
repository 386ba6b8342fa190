"""The built-in utility poles, and the spans of wire between them. Lengths are in metres.

A pole has the road towards +X. A span runs along +X with the road towards +Y, and its origin is
`WIRE_LEVEL` above the foot of its first pole.
"""

from collections.abc import Sequence
from enum import IntEnum, auto

import numpy as np

from ...model.tiles import Surface
from .. import faces
from . import solids

SPAN = 30.0  # the length of each model of wires, which its instances stretch
WIRE_LEVEL = 7.5
TRAM_WIRE_LEVEL = 6.2

_TIMBER, _CONCRETE, _STEEL = (0.065, 0.05, 0.038), (0.2, 0.195, 0.18), (0.17, 0.18, 0.19)
_PORCELAIN, _CABLE = (0.55, 0.55, 0.5), 0.01
# A wire is its distance from the pole towards the road, its height, its radius and its sag.
_Wire = tuple[float, float, float, float]
_TIMBER_WIRES = [
    *((x, z, 0.008, 0.55 + 0.1 * x) for z in (8.7, 8.0) for x in (-0.95, -0.45, 0.45, 0.95)),
    (0.14, 6.3, 0.02, 0.7),
]
_HIGH_TENSION = [(x, 11.2, 0.011, 0.45) for x in (0.25, 0.85, 1.45)]
_LOW_TENSION = [(0.3, z, 0.012, sag) for z, sag in ((8.9, 0.5), (8.6, 0.6), (8.3, 0.55))]
_TELEPHONE = [
    (0.15, 6.9, 0.018, 0.5),
    (0.7, 6.5, 0.032, 0.6),
    (0.4, 6.5, 0.012, 0.95),
    (0.15, 6.0, 0.026, 0.45),
    (0.15, 5.9, 0.01, 0.8),
]
_CROSSING = [(0, 6.9, 0.012, 0.3), (0, 6.85, 0.008, 0.65), (0, 6.1, 0.016, 0.45)]


class Part(IntEnum):
    """The models of poles and wires, in the order in which the library lists them."""

    TIMBER_POLE = 0
    CONCRETE_POLE = auto()
    TIMBER_TRANSFORMER_POLE = auto()
    CONCRETE_TRANSFORMER_POLE = auto()
    TIMBER_POLE_WIRES = auto()
    CONCRETE_POLE_WIRES = auto()
    SERVICE_POLE = auto()
    CROSSING_WIRES = auto()
    TRAM_MAST = auto()
    TRAM_WIRE = auto()  # straight, and with its origin at its start


def models() -> dict[Part, list[faces.Faces]]:
    """Returns the faces of each part."""
    return {
        Part.TIMBER_POLE: _timber_pole(),
        Part.CONCRETE_POLE: _concrete_pole(),
        Part.TIMBER_TRANSFORMER_POLE: [*_timber_pole(), *_transformer(0.4, 6.6, 0.04)],
        Part.CONCRETE_TRANSFORMER_POLE: [
            *_concrete_pole(),
            *(face for y in (-0.45, 0.45) for face in _transformer(y, 7.3, (0.3, 0.32, 0.33))),
            solids.box((-0.3, -0.75, 7.2), (0.3, 0.75, 7.28), Surface.TRIM, _STEEL),
            solids.box((0.15, -0.22, 9.5), (0.6, 0.22, 9.95), Surface.TRIM, _STEEL),
        ],
        Part.TIMBER_POLE_WIRES: _wires(_TIMBER_WIRES),
        Part.CONCRETE_POLE_WIRES: [
            *_wires([(0, 12.0, 0.007, 0.3), *_HIGH_TENSION, *_LOW_TENSION, *_TELEPHONE]),
            solids.tube(
                [(x, 0.7, 6.3 - WIRE_LEVEL) for x in (1.2, 1.3, 2, 2.1)], (0, 0.09, 0.09, 0), 0.03
            ),
        ],
        Part.SERVICE_POLE: [
            solids.turned([(0.11, -0.4), (0.08, 7.3), (0, 7.3)], _CONCRETE, 10),
            solids.box((0.06, -0.13, 5.2), (0.26, 0.13, 5.65), Surface.TRIM, _STEEL),
        ],
        Part.CROSSING_WIRES: _wires(_CROSSING),
        Part.TRAM_MAST: [
            solids.turned(
                [(0.15, -0.3), (0.15, 1.1), (0.11, 1.2), (0.07, 7.0), (0.1, 7.05), (0, 7.25)],
                (0.03, 0.045, 0.04),
                8,
                Surface.JOINERY,
            )
        ],
        Part.TRAM_WIRE: [solids.tube([(0, 0, 0), (SPAN, 0, 0)], 0.011, _CABLE, 4)],
    }


def _wires(wires: Sequence[_Wire]) -> list[faces.Faces]:
    """Returns wires that hang as parabolas over one span."""
    share = np.linspace(0, 1, 11)
    dip = 4 * share * (1 - share)
    return [
        solids.tube(
            np.stack([SPAN * share, aside + 0 * share, z - WIRE_LEVEL - sag * dip], axis=1),
            radius,
            _CABLE,
            4,
        )
        for aside, z, radius, sag in wires
    ]


def _insulator(x: float, z: float) -> faces.Faces:
    profile = [
        (0.015, -0.2),
        (0.02, -0.13),
        (0.06, -0.12),
        (0.035, -0.06),
        (0.05, -0.04),
        (0, 0.02),
    ]
    return solids.turned(profile, _PORCELAIN, 6, at=(x, 0, z))


def _transformer(y: float, z: float, tint: object) -> list[faces.Faces]:
    """Returns a drum beside a pole, with the leads that loop up from it."""
    drum = [(0, 0), (0.27, 0), (0.27, 0.8), (0.3, 0.82), (0.27, 0.88), (0, 0.95)]
    lead = np.array([(0.1, y, 0.9), (0.35, 1.2 * y, 1.2), (0.55, 0.7 * y, 1.35), (0.4, 0, 1.5)])
    return [
        solids.turned(drum, tint, 12, at=(0, y, z)),
        *(solids.tube(lead * (side, 1, 1) + (0, 0, z), 0.012, _CABLE, 4) for side in (1, -0.4)),
    ]


def _timber_pole() -> list[faces.Faces]:
    return [
        solids.turned([(0.16, -0.4), (0.1, 9.1), (0, 9.15)], _TIMBER, 10),
        *(
            solids.box((-1.1, -0.05, z - 0.3), (1.1, 0.05, z - 0.19), Surface.TRIM, _TIMBER)
            for z in (8.7, 8.0)
        ),
        *(solids.tube([(0, 0, 7.1), (x, 0, 7.72)], 0.018, _STEEL, 4) for x in (-0.65, 0.65)),
        *(_insulator(x, z) for x, z, _, _ in _TIMBER_WIRES[:-1]),
    ]


def _concrete_pole() -> list[faces.Faces]:
    arms = ((11.0, 1.6), (10.1, 1.1), (6.48, 0.8))  # heights and reaches
    turn = np.linspace(0, 2 * np.pi, 13)
    coil = np.stack([0.22 + 0 * turn, 0.3 * np.sin(turn), 5.65 + 0.3 * np.cos(turn)], axis=1)
    return [
        solids.turned([(0.18, -0.4), (0.1, 12.0), (0, 12.05)], _CONCRETE, 12),
        *(  # the striped guard around its foot
            solids.turned([(0.185, z), (0.185, z + 0.15)], (0.42, 0.3, 0.03) if n % 2 else 0.02, 12)
            for n, z in enumerate(np.arange(0.5, 1.7, 0.15))
        ),
        solids.turned([(0.17, 2.3), (0.165, 3.3)], (0.07, 0.12, 0.17), 12),
        *(
            solids.box((-0.2, -0.04, z - 0.08), (reach, 0.04, z), Surface.TRIM, _STEEL)
            for z, reach in arms
        ),
        solids.tube([(0, 0, 10.2), (1.1, 0, 10.95)], 0.02, _STEEL, 4),
        solids.box((0.1, -0.03, 8.05), (0.3, 0.03, 8.12), Surface.TRIM, _STEEL),
        *(_insulator(x, z) for x, z, _, _ in (*_HIGH_TENSION, *_LOW_TENSION)),
        *(_insulator(0.7 * x, 10.3) for x, *_ in _HIGH_TENSION),
        *(
            solids.tube([(x, 0, z), (x, 0.35, z - 0.4), (0.7 * x, 0, 10.3)], 0.01, _CABLE, 4)
            for x, z, _, _ in _HIGH_TENSION
        ),
        *(
            solids.tube([(0, 0, z), (0, 0.3 * (-1) ** n, z)], 0.01, _STEEL, 4)
            for n, z in enumerate(np.arange(3.6, 10, 0.45))
        ),
        solids.tube(coil, 0.02, _CABLE, 4),
        solids.tube([(-0.21, 0, -0.2), (-0.16, 0, 6.5)], 0.03, _STEEL),
        solids.box((-0.14, 0.12, 4.3), (0.14, 0.36, 4.85), Surface.TRIM, _STEEL),
    ]
