"""The street furniture of the last century. The road is towards +X. Lengths are in metres."""

from dataclasses import replace

import numpy as np

from ...model.tiles import Surface
from .. import faces, strokes
from ..modules import greenery, printed
from ..modules.modelling import Coat, Model
from . import road_signs, solids

_WORN = Surface.SHOP_PAINT  # paint that fades, streaks and chips
_IRON, _GALVANISED, _GREEN = 0.022, 0.2, (0.014, 0.03, 0.022)
_TIMBER = np.array((0.13, 0.09, 0.055))


def _facing(model: Model, turn: float, at: tuple[float, float, float]) -> faces.Faces:
    """Returns a model's faces at a place. They face -Y before they are turned by some radians."""
    made = model.faces()
    plan = (made.corners[:, :2] @ (1, 1j)) * np.exp(1j * turn)
    corners = np.column_stack([plan.real, plan.imag, made.corners[:, 2]]) + at
    return replace(made, corners=corners, attributes={"cb_tint": made.attributes["cb_tint"]})


def _poster(seed: int, half: float, z: tuple[float, float]) -> Model:
    """Returns a poster that is twice `half` metres wide."""
    model = Model()
    printed.poster(model, np.random.default_rng(seed), (-half, half), 0, z)
    return model


def bench() -> list[faces.Faces]:
    """Returns the faces of a slatted bench on iron ends, whose back is towards the road."""
    seat = [((x, -0.88, 0.42), (x + 0.075, 0.88, 0.455)) for x in (-0.25, -0.15, -0.05, 0.05)]
    back = [
        ((0.1 + 0.18 * z, -0.88, z), (0.13 + 0.18 * z, 0.88, z + 0.075)) for z in (0.52, 0.63, 0.74)
    ]
    ends = (
        [(-0.27, -0.15), (-0.21, 0.2), (-0.24, 0.58), (-0.17, 0.64), (0.23, 0.63)],
        [(0.33, -0.15), (0.2, 0.25), (0.2, 0.42), (0.28, 0.82)],
        [(-0.23, 0.4), (0.2, 0.4)],
    )
    return [
        *(
            solids.box(*slat, _WORN, _TIMBER * (0.75 + 0.25 * (2 * n % 3)))
            for n, slat in enumerate(seat + back)
        ),
        *(
            solids.tube([(x, y, z) for x, z in bar], 0.022, _IRON, 6, _WORN)
            for bar in ends
            for y in (-0.78, 0.78)
        ),
    ]


def litter_bin() -> list[faces.Faces]:
    """Returns the faces of a round litter bin of steel slats under a hood, 1 m high."""
    slats = 0.23 * np.exp(2j * np.pi * np.arange(18) / 18)
    hood = [(0, 0.92), (0.25, 0.92), (0.25, 0.95), (0.16, 1.01), (0, 1.04)]
    return [
        solids.turned([(0.2, -0.2), (0.2, 0.76), (0.17, 0.76), (0, 0.6)], 0.008, 14),
        *(
            solids.tube(
                [(at.real, at.imag, z) for z in (0.08, 0.76 if n % 6 else 0.93)],
                0.024,
                _GREEN,
                4,
                _WORN,
            )
            for n, at in enumerate(slats)
        ),
        *(
            solids.turned([(0.2, z), (0.26, z), (0.26, z + 0.04), (0.2, z + 0.04)], 0.09, 18, _WORN)
            for z in (0.06, 0.74)
        ),
        solids.turned(hood, _GREEN, 18, _WORN),
    ]


def hydrant() -> list[faces.Faces]:
    """Returns the faces of a red fire hydrant with bolted flanges and capped outlets."""
    red = (0.13, 0.022, 0.016)
    body = [(0.09, -0.2), (0.09, 0.08), (0.14, 0.08), (0.14, 0.12), (0.095, 0.13), (0.085, 0.57)]
    bonnet = [(0.125, 0.58), (0.125, 0.62), (0.095, 0.63), (0.08, 0.7), (0.025, 0.75), (0.02, 0.8)]
    steps, radii = (0.05, 0.13, 0.131, 0.165, 0.166, 0.19, 0.191), (4, 4, 5.5, 5.5, 2, 2, 0)
    bolts = 0.118 * np.exp(2j * np.pi * np.arange(8) / 8)
    return [
        solids.turned([*body, *bonnet, (0, 0.8)], red, 16, _WORN),
        *(
            solids.tube(
                [(x * d, y * d, z) for d in steps], np.multiply(radii, size), 0.12, 10, _WORN
            )
            for x, y, z, size in ((0, 1, 0.48, 0.01), (0, -1, 0.48, 0.01), (1, 0, 0.42, 0.013))
        ),
        *(
            solids.turned(
                [(0.013, z), (0.013, z + 0.07), (0, z + 0.07)], 0.04, 5, at=(at.real, at.imag, 0)
            )
            for at in bolts
            for z in (0.07, 0.565)
        ),
        solids.tube([(0.16, 0, 0.38), (0.13, 0.07, 0.27), (0.03, 0.15, 0.44)], 0.006, _IRON, 3),
    ]


def cabinet() -> list[faces.Faces]:
    """Returns the faces of a cabinet for cables on a plinth, with louvres, a bill and tags."""
    grey, door, end, random = (0.2, 0.21, 0.19), Model(), Model(), np.random.default_rng(3)
    for x in (-0.48, 0.01):
        door.box((x, x + 0.47), (0, 0.015), (0.2, 1.16), Coat(_WORN, grey))
        for z in (0.26, 0.3, 0.34, 1.04, 1.08):
            door.sheet((x + 0.08, x + 0.39), 0.017, (z, z + 0.015), Coat(_WORN, (0.02,) * 3))
    printed.tag(door, random, (-0.42, 0.3), 0.019, (0.4, 0.95))
    printed.poster(end, random, (-0.13, 0.13), 0.003, (0.7, 1.08))
    printed.tag(end, random, (-0.15, 0.15), 0.003, (0.3, 0.62))
    return [
        solids.box((-0.19, -0.52, -0.2), (0.19, 0.52, 0.14), Surface.TRIM, 0.13),
        solids.box((-0.17, -0.5, 0.14), (0.17, 0.5, 1.2), _WORN, np.multiply(grey, 0.85)),
        solids.box((-0.2, -0.53, 1.2), (0.2, 0.53, 1.24), _WORN, grey),
        *(_facing(door, side * np.pi / 2, (side * 0.17, 0, 0)) for side in (-1, 1)),
        *(_facing(end, (side + 1) * np.pi / 2, (0, side * 0.5, 0)) for side in (-1, 1)),
    ]


def planter() -> list[faces.Faces]:
    """Returns the faces of a concrete trough of shrubs."""
    plants, random = Model(), np.random.default_rng(1)
    for x, tall in ((-0.45, 0.25), (0.0, 0.42), (0.45, 0.3)):
        greenery.bush(plants, random, (x, 0, 0.45 + 0.7 * tall), (0.33, 0.27, tall))
    return [
        solids.box((-0.24, -0.7, -0.2), (0.24, 0.7, 0.42), _WORN, (0.17, 0.16, 0.14)),
        solids.box((-0.27, -0.73, 0.42), (0.27, 0.73, 0.48), _WORN, (0.2, 0.19, 0.17)),
        solids.box((-0.21, -0.67, 0.44), (0.21, 0.67, 0.49), Surface.TRIM, 0.02),
        _facing(plants, np.pi / 2, (0, 0, 0)),
    ]


def advertising_column() -> list[faces.Faces]:
    """Returns the faces of an eight-sided column that is pasted with posters, under a dome."""
    base = [(0.54, -0.2), (0.54, 0.12), (0.5, 0.16), (0.5, 0.42), (0.53, 0.46), (0.47, 0.52)]
    eaves = [(0.47, 2.5), (0.5, 2.54), (0.5, 2.7), (0.68, 2.76), (0.68, 2.82), (0.48, 2.9)]
    dome = [(0.48, 2.88), (0.44, 3.05), (0.3, 3.22), (0.06, 3.32), (0.08, 3.42), (0, 3.62)]
    sides = np.exp(1j * np.pi * np.arange(8) / 4)
    return [
        solids.turned([*base, *eaves], _GREEN, 8, _WORN, (-0.2, 0, 0)),
        solids.turned(dome, _GREEN, 16, _WORN, (-0.2, 0, 0)),
        *(
            _facing(
                _poster(3 * n + tier, 0.17, (0.56 + 0.64 * tier, 1.18 + 0.64 * tier)),
                float(np.angle(1j * side)),
                (0.44 * side.real - 0.2, 0.44 * side.imag, 0),
            )
            for n, side in enumerate(sides)
            for tier in range(3)
        ),
    ]


def shelter(word: str) -> list[faces.Faces]:
    """Returns the faces of a glazed shelter, with a seat, a poster and a word on its sign."""
    frame, panes = (0.03, 0.033, 0.036), Model()
    flag = strokes.stroke([(-0.12, 0), (0.12, 0)], 0.36), strokes.text(word, 0.48 / len(word))
    sign = road_signs.plate([(flag[0], (0.65, 0.5, 0.04)), (flag[1], _IRON)], 2.6)
    panes.sheet((-1.8, 1.8), 0, (0.2, 2.2), Coat(Surface.SHOP_GLASS, (0.036, 0.04, 0.039)))
    printed.poster(panes, np.random.default_rng(2), (0.8, 1.4), 0.01, (1.15, 1.95))
    arch = [(-0.8, 2.3), (-0.8, 2.36), (-0.45, 2.47), (0.1, 2.47), (0.5, 2.36), (0.5, 2.3)]
    roof = [
        [(x, y, 2.3 + rise * (z - 2.3)) for x, z in arch[::-1]]
        for y, rise in ((-1.9, 0), (-1.89, 1), (1.89, 1), (1.9, 0))
    ]
    return [
        solids.skin(np.array(roof), _WORN, 0.09),
        *(
            solids.box((-0.7, y - 0.03, -0.2), (-0.63, y + 0.03, 2.3), _WORN, frame)
            for y in (-1.8, -0.6, 0.6, 1.8)
        ),
        solids.box((-0.675, -1.8, 0.9), (-0.655, 1.8, 0.95), _WORN, _GALVANISED),
        solids.box((-0.62, -1.2, 0.44), (-0.3, 0.7, 0.48), _WORN, _TIMBER),
        solids.box((-0.7, -1.87, 0.1), (0.3, -1.73, 2.3), _WORN, frame),
        solids.box(
            (-0.62, -1.875, 0.53), (0.22, -1.725, 2.07), Surface.LETTERING, (0.5, 0.48, 0.42)
        ),
        *(
            _facing(_poster(len(word) + n, 0.38, (0.6, 2.0)), n * np.pi, (-0.2, y, 0))
            for n, y in enumerate((-1.878, -1.722))
        ),
        _facing(panes, np.pi / 2, (-0.665, 0, 0)),
        *(replace(part, corners=part.corners + (0.15, 2.8, 0)) for part in sign),
    ]
