"""The modules of shops: their windows, doors, signs and awnings, and what stands before them."""

from enum import IntEnum, auto
from itertools import pairwise

import numpy as np

from ...model import facade_measures as measures
from ...model.tiles import Surface
from .modelling import CLOTH, IRON, STEEL, Coat, Model, Span, size, walling
from .windows import frame, reveal

GLASS_RECESS, DOOR_RECESS = 0.14, 0.7  # m
DISPLAY_DEPTH = 0.66  # m from the wall's face to the back of a window's display
PAINT = Coat(Surface.SHOP_PAINT, shares=(0, 0, 1))
_LINE = Coat(Surface.SHOP_PAINT, (0.12, 0.095, 0.05), (0, 0, 0.8))  # a bead that is picked out
_PLINTH = Coat(Surface.SHOP_PAINT, (0.012, 0.011, 0.01), (0, 0, 0.35))
_PANE = Coat(Surface.SHOP_GLASS, (0.039, 0.041, 0.04))
BOARD = (0.13, 0.52)  # m by which a fascia stands out, and its height
BLADE = (0.25, 0.7, 0.16)  # m from the wall to a blade sign, its width and its thickness
_GLOWING = Coat(Surface.LETTERING, shares=(0, 0, 1))
_CANVAS = Coat(Surface.TRIM, (0.5, 0.47, 0.4))
_WOOD = Coat(Surface.TRIM, (0.22, 0.13, 0.06))


class Front(IntEnum):
    """The kinds of shopfront, from the oldest."""

    STALL = 0
    SMALL_PANED = auto()
    PANELLED = auto()
    PLATE_GLASS = auto()


def _panel(model: Model, x: Span, out: float, z: Span) -> None:
    """Adds a raised panel within a bead, whose slopes catch the light."""

    def ring(inset: float, proud: float) -> list[tuple[float, float, float]]:
        left, right, low, high = min(x) + inset, max(x) - inset, z[0] + inset, z[1] - inset
        return [
            (a, out + proud, b) for a, b in ((left, low), (right, low), (right, high), (left, high))
        ]

    model.skin([ring(0, 0), ring(0.01, 0.022), ring(0.022, 0.002)], _LINE)
    model.skin([ring(0.022, 0.002), ring(0.05, 0.016)], PAINT.shaded(0.55))
    model.face(ring(0.05, 0.016), PAINT)


def _pilasters(model: Model, front: int, half: float, z: tuple[float, float]) -> None:
    """Adds the panelled uprights at both sides of a bay of a wooden front, with cap and base."""
    pier = measures.SHOP_PIER / 2
    for side in (-1, 1) * (front in (Front.SMALL_PANED, Front.PANELLED)):
        x = (side * half, side * (half + pier))
        model.box(x, (0, 0.07), z, PAINT, "back top bottom")
        model.box(x, (0, 0.1), (z[0], z[0] + 1.42), _PLINTH, "back bottom")
        for low, high in ((z[0] + 1.5, z[0] + 2.2), (z[0] + 2.28, max(z[1] - 0.28, z[0] + 2.4))):
            _panel(model, (side * (half + 0.035), side * (half + pier - 0.035)), 0.07, (low, high))
        cap = [
            (0.07, -0.2),
            (0.095, -0.18),
            (0.075, -0.15),
            (0.09, -0.09),
            (0.14, -0.04),
            (0.14, 0),
        ]
        model.moulding((min(x), max(x)), [(out, z[1] + up) for out, up in cap], PAINT.shaded(1.15))


def shop_window(front: int, surface: int, width: int, height: int) -> Model:
    """Returns a display window of a standard size, with its origin under the glass."""
    model, half, tall, back = Model(), size(width) / 2, size(height), -GLASS_RECESS
    wooden = front in (Front.SMALL_PANED, Front.PANELLED)
    reveal(model, half, tall, GLASS_RECESS, PAINT if wooden else walling(surface))
    if front != Front.STALL:
        model.sheet((-half, half), back + 0.01, (0, tall), _PANE)
    frame(
        model, (-half, half), (back, back + 0.07), (0, tall), 0.07 if wooden else 0.045, coat=PAINT
    )
    across, rails = ((3, ()), (4, (0.27, 0.54, 0.8)), (1, (0.8,)), (1, ()))[front]
    for x in np.linspace(-half, half, max(across, round(half / 1.1)) + 1)[1:-1].tolist():
        model.box((x - 0.018, x + 0.018), (back, back + 0.045), (0, tall), PAINT, "back top bottom")
    for z in (tall * share for share in rails):
        model.box(
            (-half, half), (back, back + 0.05), (z - 0.02, z + 0.02), PAINT, "back left right"
        )
    _pilasters(model, front, half, (-1.6, tall + 0.08))
    if wooden:
        model.box((-half, half), (0, 0.03), (-1.6, 0), PAINT.shaded(0.85), "back left right bottom")
        model.box((-half, half), (0, 0.05), (-1.6, -0.34), _PLINTH, "back left right bottom")
        edges = np.linspace(-half, half, max(1, round(half / 0.45)) + 1).tolist()
        for left, right in pairwise(edges):
            _panel(model, (left + 0.05, right - 0.05), 0.03, (-0.3, -0.08))
    if front == Front.STALL:
        model.box((-half, half), (back, 0.4), (0.3, 0.36), _WOOD)
        model.box((-half, half), (back, 0.0), (0, 0.3), _WOOD.shaded(0.6), "back left right")
    else:
        model.box((-half, half), (back, 0.07), (-0.04, 0.012), PAINT if wooden else STEEL)
    return model


def shop_door(front: int, surface: int, width: int, height: int) -> Model:
    """Returns a glazed door between side lights, deep in its bay, with its origin on the ground."""
    model, half, tall, back = Model(), size(width) / 2, size(height), -DOOR_RECESS
    wooden = front in (Front.SMALL_PANED, Front.PANELLED)
    reveal(model, half, tall, DOOR_RECESS, PAINT if wooden else walling(surface))
    model.box((-half, half), (back, 0.08), (-0.5, 0.01), Coat(Surface.TRIM, (0.25, 0.24, 0.22)))
    frame(model, (-half, half), (back, back + 0.07), (0, tall), 0.06, coat=PAINT)
    leaf, top = min(0.5, half - 0.06), min(2.05, tall - 0.06)
    frame(model, (-leaf, leaf), (back, back + 0.06), (0, top), 0.1 if wooden else 0.06, coat=PAINT)
    model.box((-half, half), (back, back + 0.075), (top, top + 0.06), PAINT, "back left right")
    model.box(
        (-half, half),
        (back, back + 0.04),
        (0, 0.6 if front < Front.PLATE_GLASS else 0.16),
        PAINT,
        "back left right",
    )
    model.tube([(leaf - 0.12, back + 0.11, z) for z in (0.9, 1.25)], 0.016, STEEL)
    _pilasters(model, front, half, (-1.2, tall + 0.08))
    return model


def fascia(front: int, glowing: int) -> Model:
    """Returns the board of a sign, one metre long, with its origin under its middle."""
    model, (out, high) = Model(), BOARD
    model.box((-0.5, 0.5), (0, out), (0, high), _GLOWING if glowing else PAINT)
    if front < Front.PLATE_GLASS:
        cornice = [
            (out, high - 0.03),
            (out + 0.03, high),
            (out + 0.11, high + 0.05),
            (out + 0.11, high + 0.08),
            (0, high + 0.11),
        ]
        model.moulding((-0.505, 0.505), cornice, PAINT.shaded(0.85))
        model.box((-0.5, 0.5), (out, out + 0.025), (0, 0.035), PAINT.shaded(1.3))
        for z in (0.05, high - 0.05):
            model.box((-0.5, 0.5), (out, out + 0.008), (z - 0.006, z + 0.006), _LINE)
    else:
        for z in (-0.01, high - 0.015):
            model.box((-0.502, 0.502), (0, out + 0.02), (z, z + 0.025), STEEL.shaded(0.5))
    return model


def console() -> Model:
    """Returns the scrolled bracket at one end of a wooden fascia, with its origin level with it."""
    model, (out, high) = Model(), BOARD
    scroll = [(0, -0.14), (0.14, -0.12), (0.19, -0.03), (0.17, 0.1), (0.2, 0.28), (0.28, 0.38)]
    model.moulding((-0.1, 0.1), [*scroll, (0.28, high), (0, high)], PAINT.shaded(0.8))
    model.moulding((-0.02, 0.02), [(y + 0.012, z) for y, z in scroll], _LINE)
    model.box((-0.13, 0.13), (0, out + 0.19), (high, high + 0.13), PAINT)
    return model


def awning(width: int, striped: int) -> Model:
    """Returns an awning of a standard width, with a scalloped hem. Its origin is at its top."""
    model, half, (out, drop) = Model(), size(width) / 2, (1.25, 0.36)
    edges = np.linspace(-half, half, 2 * round(half / 0.22) + 2).tolist()
    for n, (left, right) in enumerate(zip(edges, edges[1:], strict=False)):
        coat = _CANVAS if striped and n % 2 else CLOTH
        sag = [(out, -drop), (out / 2, -drop / 2 - 0.035), (0.02, 0)]
        model.skin(([(left, y, z), (right, y, z)] for y, z in sag), coat, closed=False)
        hem = [
            (left, -drop),
            (left, -drop - 0.12),
            (left + 0.06, -drop - 0.16),
            (right - 0.06, -drop - 0.16),
            (right, -drop - 0.12),
            (right, -drop),
        ]
        model.face([(x, out, z) for x, z in hem], coat)
    for x in (-half + 0.03, half - 0.03):
        model.tube([(x, 0.02, -drop - 0.1), (x, out, -drop - 0.01)], 0.016, IRON)
    return model


def distant_awning(width: int, striped: int) -> Model:
    """Returns an awning as two faces, in the mean of its stripes."""
    model, half = Model(), size(width) / 2
    coat = Coat(Surface.TRIM, _CANVAS.shaded(0.5).tint, (0, 0, 0.5)) if striped else CLOTH
    profile = [(1.25, -0.5), (1.25, -0.36), (0.02, 0.0)]
    model.skin(([(-half, y, z), (half, y, z)] for y, z in profile), coat, closed=False)
    return model


def distant_blade_sign(height: int) -> Model:
    """Returns the box of a tall sign that stands out from a wall. Its origin is at its foot."""
    model, (gap, wide, thick) = Model(), BLADE
    model.box(
        (-thick / 2, thick / 2), (gap, gap + wide), (0, size(height)), _GLOWING, "back top bottom"
    )
    return model


def blade_sign(height: int) -> Model:
    """Returns a tall sign that stands out from a wall, with its casing and brackets."""
    model, (gap, wide, thick), tall = distant_blade_sign(height), BLADE, size(height)
    x = (-thick / 2 - 0.012, thick / 2 + 0.012)
    for z in ((-0.04, 0.0), (tall, tall + 0.04)):
        model.box(x, (0, gap + wide + 0.03), z, STEEL)
    for out in ((gap - 0.03, gap), (gap + wide, gap + wide + 0.03)):
        model.box(x, out, (0, tall), STEEL, "top bottom")
    return model


def hanging_sign(shape: int) -> Model:
    """Returns a painted emblem that hangs from an iron bracket: a shield, a disc or a board."""
    model = Model()
    model.tube([(0, 0, 0), (0, 1.0, 0)], 0.018, IRON)
    model.tube([(0, 0, 0.45), (0, 0.25, 0.2), (0, 0.55, 0.08), (0, 0.9, 0.01)], 0.012, IRON)
    turns = np.arange(12) * np.pi / 6
    outline = (
        [(-1, 1), (-1, -0.2), (-0.6, -0.8), (0, -1.2), (0.6, -0.8), (1, -0.2), (1, 1)],
        np.stack([np.cos(turns), np.sin(turns)], axis=1).tolist(),
        [(-1.2, 0.9), (-1.2, -0.8), (1.2, -0.8), (1.2, 0.9)],
    )[shape]
    for side in (-1, 1):
        for scale, lift, coat in (
            (0.29, 0.012, PAINT),
            (0.15, 0.016, Coat(Surface.JOINERY, (0.55, 0.36, 0.07))),
        ):
            model.face(
                [(side * lift, 0.6 + scale * a, scale * b - 0.4) for a, b in outline][::side], coat
            )
    for out in (0.42, 0.78):
        model.tube([(0, out, 0), (0, out, -0.2)], 0.008, IRON, 3)
    return model
