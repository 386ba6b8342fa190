"""The modules of graves. Each has its origin on the ground at its head, and faces its foot."""

import math
from enum import IntEnum, auto

from ...model.tiles import Surface
from ..modules.modelling import CLOTH, IRON, Coat, Model

_STONE = CLOTH  # plain, in the colour that each instance brings as its paint
_SUNK = -0.5  # m, so that nothing floats on a slope
_BED = Coat(Surface.TRIM, (0.07, 0.06, 0.04))
_BLOOMS = Coat(Surface.TRIM, (0.45, 0.08, 0.1))


class Grave(IntEnum):
    """The kinds of grave."""

    HEADSTONE = 0
    KERBED = auto()
    CROSS = auto()
    LEDGER = auto()
    CHEST = auto()
    OBELISK = auto()
    PILLAR = auto()
    VAULT = auto()


# The half width, the length and the height of each kind as it is seen from afar, in metres.
_BULK = {
    Grave.HEADSTONE: (0.33, 0.12, 0.95),
    Grave.KERBED: (0.45, 0.3, 1.0),
    Grave.CROSS: (0.2, 0.2, 1.5),
    Grave.LEDGER: (0.48, 1.9, 0.28),
    Grave.CHEST: (0.5, 1.9, 0.85),
    Grave.OBELISK: (0.25, 0.5, 2.3),
    Grave.PILLAR: (0.3, 0.6, 1.3),
    Grave.VAULT: (1.4, 3.2, 3.1),
}


def _inscription(model: Model, half: float, out: float, top: float) -> None:
    for n, share in enumerate((0.7, 1.0, 0.55, 0.8)):
        z = top - 0.09 * n
        model.sheet((-half * share, half * share), out + 0.004, (z - 0.03, z), _STONE.shaded(0.45))


def _headstone(model: Model, *, kerbed: bool) -> None:
    arc = [
        (0.26 * math.cos(n * math.pi / 6), 0.76 + 0.22 * math.sin(n * math.pi / 6))
        for n in range(7)
    ]
    head = [(0.42, 0.9), (0, 1.08), (-0.42, 0.9)] if kerbed else [(0.33, 0.76), *arc, (-0.33, 0.76)]
    shape = [(head[-1][0], _SUNK), (head[0][0], _SUNK), *head]
    model.plate(shape, (0, 0.12), _STONE)
    model.face([(x, 0, z) for x, z in shape[::-1]], _STONE)
    _inscription(model, 0.22, 0.12, 0.74)
    if kerbed:
        model.box((-0.5, 0.5), (-0.08, 1.95), (_SUNK, 0.16), _STONE, "bottom")
        model.box((-0.38, 0.38), (0.25, 1.83), (0.1, 0.18), _BED, "bottom")
        for x, out in ((-0.1, 0.5), (0.08, 0.58), (0, 0.42)):
            model.lathe((x, out), [(0.02, 0.18), (0.1, 0.34), (0, 0.4)], _BLOOMS, 5)


def _vault(model: Model) -> None:
    model.box((-1.45, 1.45), (-0.15, 3.6), (-1.0, 0.25), _STONE.shaded(0.8), "bottom")
    model.box((-1.25, 1.25), (0, 2.9), (0.25, 2.6), _STONE, "bottom top")
    gable = [(-1.45, 2.6), (1.45, 2.6), (1.45, 2.85), (0, 3.55), (-1.45, 2.85)]
    model.plate(gable, (-0.15, 3.5), _STONE.shaded(0.9))
    model.face([(x, -0.15, z) for x, z in gable[::-1]], _STONE)
    model.box((-0.48, 0.48), (2.9, 2.94), (0.25, 2.2), IRON)
    for x in (-1.08, 1.08):
        column = [(0.2, 0.25), (0.15, 0.42), (0.125, 2.42), (0.2, 2.6)]
        model.lathe((x, 3.25), column, _STONE, 10)


def grave(kind: int) -> Model:
    """Returns one kind of grave."""
    model = Model()
    if kind in (Grave.HEADSTONE, Grave.KERBED):
        _headstone(model, kerbed=kind == Grave.KERBED)
    elif kind == Grave.CROSS:
        steps = [(0.48, _SUNK), (0.48, 0.2), (0.32, 0.2), (0.3, 0.45), (0, 0.45)]
        model.lathe((0, 0.1), steps, _STONE, 4)
        model.box((-0.08, 0.08), (0.03, 0.17), (0.45, 1.65), _STONE, "bottom")
        model.box((-0.36, 0.36), (0.04, 0.16), (1.17, 1.33), _STONE, "")
    elif kind in (Grave.LEDGER, Grave.CHEST):
        top = _BULK[Grave(kind)][2]
        model.box((-0.43, 0.43), (0.06, 1.84), (_SUNK, top - 0.1), _STONE.shaded(0.8), "top bottom")
        model.box((-0.5, 0.5), (0, 1.9), (top - 0.1, top), _STONE, "")
    elif kind == Grave.OBELISK:
        base = [(0.58, _SUNK), (0.58, 0.2), (0.42, 0.28), (0.42, 0.85), (0.5, 0.92), (0.29, 1.0)]
        model.lathe((0, 0.3), [*base, (0.17, 2.4), (0, 2.62)], _STONE, 4)
        _inscription(model, 0.2, 0.6, 0.75)
    elif kind == Grave.PILLAR:
        base = [(0.7, _SUNK), (0.7, 0.2), (0.48, 0.2), (0.48, 0.42), (0.34, 0.42), (0.34, 0.62)]
        model.lathe((0, 0.3), [*base, (0.2, 0.62), (0.2, 1.4), (0, 1.44)], _STONE, 4)
        model.sheet((-0.03, 0.03), 0.446, (0.75, 1.3), _STONE.shaded(0.4))
    else:
        _vault(model)
    return model


def distant_grave(kind: int) -> Model:
    """Returns a grave as a box, without the sides that are too small to see."""
    model, (half, length, height) = Model(), _BULK[Grave(kind)]
    without = "bottom left right" if length < 0.4 else "bottom"
    model.box((-half, half), (0, length), (_SUNK, height), _STONE, without)
    if kind == Grave.KERBED:
        model.face(
            [(-0.5, 1.9, 0.16), (0.5, 1.9, 0.16), (0.5, 0.3, 0.16), (-0.5, 0.3, 0.16)], _STONE
        )
    return model
