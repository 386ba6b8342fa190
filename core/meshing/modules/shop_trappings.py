"""The modules that shops add to their fronts: goods outside, small signs, lamps and shutters."""

import numpy as np

from ...model.tiles import Surface
from . import greenery, printed
from .modelling import CLOTH, IRON, STEEL, TRIM, Coat, Model
from .shopfronts import PAINT

# Half the width and the height of each kind of projecting sign, in m. The first is round.
SIGN_SHAPES = np.array([(0.35, 0.35), (0.44, 0.22), (0.33, 0.36)])
SIGN_OUT, SIGN_THICKNESS = 0.64, 0.08  # m from the wall to its middle, and between its faces
_WOOD, _CHALK = Coat(Surface.SHOP_PAINT, (0.17, 0.12, 0.07)), Coat(Surface.TRIM, (0.5, 0.5, 0.46))
_SLATE, _GLOWING = (
    Coat(Surface.TRIM, (0.025, 0.027, 0.025)),
    Coat(Surface.LETTERING, shares=(0, 0, 1)),
)
_PRODUCE = ((0.3, 0.035, 0.02), (0.45, 0.17, 0.02), None, (0.4, 0.3, 0.05), (0.2, 0.13, 0.06), None)
_OFFERS = ("MENU", "OPEN", "PROMO", "SPECIAL")


def _crate(model: Model, x: float, out: float, z: float, coat: Coat) -> None:
    """Adds a slatted crate, 0.46 m by 0.3 m and 0.2 m high, on a middle of its floor."""
    model.box((x - 0.21, x + 0.21), (out - 0.13, out + 0.13), (z, z + 0.15), _SLATE)
    for up in (0.005, 0.075, 0.145):
        model.box(
            (x - 0.23, x + 0.23), (out - 0.15, out + 0.15), (z + up, z + up + 0.045), coat, "top"
        )


def crates(variety: int) -> Model:
    """Returns heaped crates of produce with their prices, on a trestle against a wall."""
    model, random = Model(), np.random.default_rng(variety)
    for x in (-0.72, 0.72):
        for out, top in ((0.12, 0.72), (0.66, 0.48)):
            model.tube([(x, out, -0.2), (x, out, top)], 0.018, IRON)
    for x in (-0.5, 0.0, 0.5):
        if random.random() < 0.7:
            _crate(model, x + random.uniform(-0.05, 0.05), 0.42, 0.0, _WOOD.shaded(0.7))
        for out, z in ((0.55, 0.48), (0.24, 0.72)):
            _crate(model, x, out, z, _WOOD.shaded(random.uniform(0.7, 1.7)))
            model.sheet((x - 0.06, x + 0.06), out - 0.1, (z + 0.29, z + 0.38), _CHALK)
            if (tint := _PRODUCE[random.integers(len(_PRODUCE))]) is None:
                greenery.bush(model, random, (x, out, z + 0.22), (0.2, 0.12, 0.08))
                continue
            for a, b in random.uniform((-0.19, -0.11), (0.19, 0.11), (30, 2)).tolist():
                up = z + 0.24 - 0.25 * abs(a) - 0.3 * abs(b)
                ball = [(0.025, up - 0.03), (0.04, up), (0.028, up + 0.03), (0, up + 0.04)]
                fruit = Coat(Surface.JOINERY, tint).shaded(random.uniform(0.6, 1.2))
                model.lathe((x + a, out + b), ball, fruit, 5)
    return model


def table(variety: int) -> Model:
    """Returns a round table between two slatted chairs, on the pavement against a wall."""
    model, random, chair = Model(), np.random.default_rng(variety), Model()
    seat = (_WOOD, PAINT)[variety % 2]
    model.lathe((0, 0.42), [(0.2, -0.1), (0.2, 0.02), (0.025, 0.05), (0.025, 0.7)], IRON)
    model.lathe((0, 0.42), [(0, 0.7), (0.3, 0.7), (0.3, 0.73), (0, 0.73)], TRIM, 14)
    model.lathe((0.08, 0.4), [(0.03, 0.73), (0.04, 0.81)], _CHALK, 6)
    for out in (-0.17, -0.08, 0.01, 0.1):
        chair.box((-0.19, 0.19), (out, out + 0.07), (0.44, 0.46), seat, "")
    for z in (0.66, 0.76):
        chair.box((-0.19, 0.19), (-0.22, -0.2), (z, z + 0.07), seat, "")
    for x in (-0.19, 0.19):
        chair.tube([(x, 0.22, -0.05), (x, -0.16, 0.5), (x, -0.22, 0.83)], 0.012, IRON)
        chair.tube([(x, -0.22, -0.05), (x, 0.16, 0.44)], 0.012, IRON)
    for side in (-1, 1):
        model.include(chair, (side * 0.6, 0.38, 0), turn=-side * random.uniform(0.4, 1.5))
    return model


def board(variety: int) -> Model:
    """Returns a folding board with chalked words, which stands on the pavement."""
    model, random, face = Model(), np.random.default_rng(variety), Model()
    for x in (-0.27, 0.23):
        face.box((x, x + 0.04), (-0.02, 0.012), (-0.1, 0.98), _WOOD.shaded(0.6), "")
    face.box((-0.23, 0.23), (-0.015, 0), (0.18, 0.97), _SLATE, "")
    printed.headline(face, random.choice(_OFFERS), (-0.19, 0.19), 0.002, (0.79, 0.9), ink=_CHALK)
    for z in np.arange(0.3, 0.72, 0.08).tolist():
        line = (-0.18, random.uniform(0, 0.2))
        printed.words(face, random, line, 0.002, (z, z + 0.035), ink=_CHALK)
    for side in (-1, 1):
        model.include(face, (side * 0.22, 0.45, 0), turn=side * np.pi / 2, lean=0.21)
    return model


def projecting_sign(shape: int, glowing: int) -> Model:
    """Returns a blank sign of one of the SIGN_SHAPES, which hangs from a bracket on a wall."""
    model, face, half = Model(), Model(), SIGN_SHAPES[shape]
    turns, ground = np.arange(20) * np.pi / 10, _GLOWING if glowing else PAINT
    disc = np.column_stack([np.cos(turns), np.sin(turns)])
    outline = half * (np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) if shape else disc)
    face.plate(outline.tolist(), (0, SIGN_THICKNESS / 2 - 0.006), IRON)
    for n, (scale, coat) in enumerate(((0.95, ground), (0.88, TRIM), (0.85, ground))):
        out = SIGN_THICKNESS / 2 - 0.004 + 0.002 * n
        face.face([(x, out, z) for x, z in (scale * outline).tolist()], coat)
    for side in (-1, 1):
        model.include(face, (0, SIGN_OUT, 0), turn=side * np.pi / 2)
    top = half[1] + 0.07
    model.tube([(0, 0, top), (0, SIGN_OUT + half[0], top)], 0.016, IRON)
    model.tube([(0, 0, top + 0.3), (0, 0.2, top + 0.1), (0, SIGN_OUT, top)], 0.01, IRON)
    for out in (SIGN_OUT - 0.12, SIGN_OUT + 0.12):
        model.tube([(0, out, top), (0, out, top - 0.1)], 0.008, IRON, 3)
    return model


def sign_lamp() -> Model:
    """Returns a swan-necked lamp that hangs over a fascia, whose root is the origin."""
    model = Model()
    neck = [(0, 0, 0), (0, 0.2, 0.04), (0, 0.33, 0.17), (0, 0.48, 0.16), (0, 0.52, 0.02)]
    model.tube(neck, 0.011, IRON)
    model.lathe((0, 0.52), [(0.11, -0.1), (0.07, -0.02), (0, 0.03)], IRON)
    return model


def roller_shutter(variety: int) -> Model:
    """Returns a steel shutter 1 m wide and high, which hangs from its origin. Some are sprayed."""
    model, random = Model(), np.random.default_rng(variety)
    ribs = [(-0.03 + 0.015 * (n % 2), n / 44 - 1) for n in range(45)]
    coat = Coat(Surface.SHOP_PAINT, (0.17, 0.175, 0.175), (0, 0, 0.25))
    model.skin(([(-0.5, out, z), (0.5, out, z)] for out, z in ribs), coat, closed=False)
    model.box((-0.5, 0.5), (-0.04, -0.005), (-1, -0.975), STEEL.shaded(0.4))
    for n in range(variety):
        x, z = random.uniform(-0.45, 0), random.uniform(-0.95, -0.6)
        printed.tag(model, random, (x, x + 0.45), 0.004 * n - 0.012, (z, z + 0.35))
    return model


def banner(variety: int) -> Model:
    """Returns a flag that hangs in folds from a slanting pole, in the paint and in white."""
    model, along = Model(), np.linspace(0, 1, 13)
    model.tube([(0, 0, 0), (0, 1.3, 0.85)], 0.016, _CHALK)
    for band, coat in enumerate((CLOTH, _CHALK, CLOTH.shaded(0.3 if variety else 1))):
        own = along[4 * band : 4 * band + 5].tolist()
        rings = (
            [
                (
                    0.09 * drop * np.sin(13 * at + 2 * drop + variety),
                    0.45 + 0.8 * at - 0.4 * drop * (at - 0.3),
                    0.29 + 0.52 * at - 1.15 * drop,
                )
                for at in own
            ]
            for drop in (1, 0.66, 0.33, 0)
        )
        model.skin(rings, coat, closed=False)
    return model
