"""The modules of windows and of what hangs beside them. Their origin is the middle of the sill."""

import numpy as np

from ...model import facade_measures as measures
from ...model.looks.facade_rules import PANES, Head, Window
from ...model.tiles import Surface
from .modelling import CLOTH, IRON, PAINT, STEEL, TRIM, Coat, Model, Span, size, walling

_ARC = np.linspace(0, np.pi, 11)
_AJAR = 1.0  # radians by which a casement stands open
_PANE, _DARKNESS = Coat(Surface.SHOP_GLASS, (0.036, 0.038, 0.037)), Coat(Surface.TRIM, (0.008,) * 3)
_APPLIANCE = Coat(Surface.JOINERY, (0.34, 0.335, 0.3))


def reveal(model: Model, half: float, height: float, depth: float, coat: Coat) -> None:
    """Adds the four sides of an opening that is `depth` metres deep and twice `half` wide."""
    outline = [(-half, 0.0), (half, 0.0), (half, height), (-half, height)]
    model.skin(([(x, out, z) for x, z in outline] for out in (0, -depth)), coat)


def frame(model: Model, x: Span, out: Span, z: Span, width: float, *, coat: Coat = PAINT) -> None:
    """Adds a rectangular frame, whose members are `width` metres wide, within `x` and `z`."""

    def ring(inset: float, depth: float) -> list[tuple[float, float, float]]:
        left, right, low, high = x[0] + inset, x[1] - inset, z[0] + inset, z[1] - inset
        return [(left, depth, low), (right, depth, low), (right, depth, high), (left, depth, high)]

    model.skin([ring(0, out[0]), ring(0, out[1]), ring(width, out[1]), ring(width, out[0])], coat)


def _glazing(model: Model, kind: Window, half: float, height: float, back: float) -> None:
    """Adds the frame, the transom and the glazing bars, in front of glass at `back`."""
    across, up, transom = PANES[kind]
    frame(model, (-half, half), (back, back + 0.06), (0, height), measures.FRAME)
    thin = measures.GLAZING_BAR * (0.25 if kind == Window.LEADED else 0.5)
    coat = IRON if kind == Window.LEADED else PAINT
    for n in range(1, across):
        x, stout = half * (2 * n / across - 1), 2 * n == across
        wide, deep = (0.04, 0.055) if stout else (thin, 0.025)
        model.box(
            (x - wide, x + wide),
            (back, back + deep),
            (0, height),
            PAINT if stout else coat,
            "back top bottom",
        )
    for n in range(1, up):
        z = height * n / up
        model.box(
            (-half, half), (back, back + 0.022), (z - thin, z + thin), coat, "back left right"
        )
    if transom and height > 1.3:
        z = height * transom
        model.box(
            (-half, half), (back, back + 0.068), (z - 0.03, z + 0.03), PAINT, "back left right"
        )


def _hood(model: Model, half: float, z: float, *, pediment: bool) -> None:
    """Adds a projecting cornice on two consoles, and perhaps a pediment on that."""
    profile = [
        (0, z),
        (0.05, z),
        (0.07, z + 0.04),
        (0.15, z + 0.07),
        (0.15, z + 0.11),
        (0, z + 0.13),
    ]
    model.moulding((-half + 0.03, half - 0.03), profile, TRIM, returned=True)
    for side in (-1, 1):
        x = side * (half - 0.06)
        console = [
            (0, z - 0.3),
            (0.06, z - 0.26),
            (0.075, z - 0.1),
            (0.13, z - 0.03),
            (0.13, z + 0.06),
            (0, z + 0.06),
        ]
        model.moulding((x - 0.05, x + 0.05), console, TRIM)
    if pediment:
        wide, low, peak = half + 0.12, z + 0.11, z + 0.3
        model.face([(-wide, 0.04, low), (wide, 0.04, low), (0, 0.04, peak)], TRIM.shaded(0.85))
        rake = [
            (-wide, low),
            (-wide + 0.2, low),
            (0, peak - 0.04),
            (wide - 0.2, low),
            (wide, low),
            (0, peak + 0.04),
        ]
        model.plate(rake, (0, 0.15), TRIM)


def arch(model: Model, half: float, height: float, depth: float, wall: Coat) -> None:
    """Rounds off the top of an opening, and rings it with voussoirs and a keystone."""
    rise = measures.arch_rise(half, height)
    spring = height - rise
    inner, outer = (
        np.stack([(half + more) * np.cos(_ARC), spring + (rise + more) * np.sin(_ARC)], 1).tolist()
        for more in (0, measures.SURROUND)
    )
    for corner, part in ((half, inner[:6]), (-half, inner[5:])):
        model.face([(x, 0, z) for x, z in [(corner, height), *reversed(part)]], wall)
    rings = ((outer, 0.0), (outer, 0.04), (inner, 0.04), (inner, -depth))
    model.skin(([(x, out, z) for x, z in arc] for arc, out in rings), TRIM, closed=False)
    keystone = [
        (-0.06, height - 0.03),
        (0.06, height - 0.03),
        (0.1, height + 0.22),
        (-0.1, height + 0.22),
    ]
    model.plate(keystone, (0, 0.09), TRIM)


def dress(
    model: Model, head: Head, half: float, height: float, depth: float, *, wall: Coat
) -> None:
    """Adds what a head puts over and beside an opening."""
    wide = half + measures.SURROUND
    if head == Head.LINTEL:
        model.box((-wide, wide), (0, 0.025), (height, height + measures.LINTEL), TRIM)
    elif head == Head.ARCH:
        arch(model, half, height, depth, wall)
    elif head >= Head.SURROUND:
        path = [(1, 0.0), (1, 1.0), (-1, 1.0), (-1, 0.0)]
        profile = ((1, 0), (1, 0.05), (0.7, 0.05), (0.62, 0.03), (0, 0.022), (0, -0.02))
        rings = (
            [
                (
                    x * (half + share * measures.SURROUND),
                    out,
                    z * (height + share * measures.SURROUND),
                )
                for x, z in path
            ]
            for share, out in profile
        )
        model.skin(rings, TRIM, closed=False)
        if head > Head.SURROUND:
            _hood(model, wide, height + measures.SURROUND, pediment=head == Head.PEDIMENT)


def window(kind: int, head: int, surface: int, width: int, height: int) -> Model:
    """Returns a window in its reveal, with its sill and its head, in a standard size."""
    model, half, tall = Model(), size(width) / 2, size(height)
    depth, wall = measures.REVEALS[Surface(surface)], walling(surface)
    reveal(model, half, tall, depth, wall)
    _glazing(model, Window(kind), half, tall, -depth)
    if head == Head.NONE:
        model.box((-half, half), (-depth, 0.025), (-0.02, 0.012), PAINT)
        return model
    wide, low = half + (measures.SURROUND if head > Head.LINTEL else 0.07), -measures.SILL
    model.moulding((-wide, wide), [(0, low), (0.075, low), (0.075, -0.012), (-depth, 0.025)], TRIM)
    dress(model, Head(head), half, tall, depth, wall=wall)
    return model


def shutters(width: int, height: int, closed: int) -> Model:
    """Returns a pair of louvred shutters, of which 0, 1 or 2 are closed, from the left."""
    model, half, tall = Model(), size(width) / 2, size(height)
    for side, shut in ((-1, closed > 0), (1, closed > 1)):
        back = -0.05 if shut else 0.052
        left, right = sorted(
            (side * 0.004, side * half) if shut else (side * (half + 0.01), side * 2 * half)
        )
        frame(model, (left, right), (back - 0.03, back + 0.035), (0.02, tall), 0.055)
        model.box(
            (left, right),
            (back, back + 0.034),
            (0.45 * tall, 0.45 * tall + 0.07),
            PAINT,
            "back left right",
        )
        model.sheet((left, right), back, (0.02, tall), PAINT.shaded(0.25))
        for z in np.arange(0.07, tall - 0.09, 0.075).tolist():
            low, high = back + 0.03, back + 0.002
            model.face(
                [
                    (left, low, z),
                    (right, low, z),
                    (right, high, z + 0.055),
                    (left, high, z + 0.055),
                ],
                PAINT,
            )
    return model


def roller_blind() -> Model:
    """Returns a slatted outside blind, 1 m wide and high, that hangs from its origin."""
    model = Model()
    slats = [(0.012 * (n % 2), n / 24 - 1) for n in range(25)]
    model.skin(([(-0.5, out, z), (0.5, out, z)] for out, z in slats), CLOTH, closed=False)
    model.box((-0.5, 0.5), (-0.01, 0.025), (-1.02, -0.98), CLOTH.shaded(0.6))
    return model


def open_leaf(width: int, height: int, hinge: int) -> Model:
    """Returns a casement that stands open on the left (0) or the right (1) of a window's glass."""
    model, leaf, half, tall = Model(), Model(), size(width) / 2, size(height)
    side, wide = 1 - 2 * hinge, min(half, 0.6) - 0.05
    x = (min(0, side * wide), max(0, side * wide))
    for turn in (0, np.pi):
        rim = Model()
        frame(rim, (-wide / 2, wide / 2), (0, 0.02), (0.06, tall - 0.06), 0.05)
        leaf.include(rim, (side * wide / 2, 0, 0), turn=turn)
    leaf.sheet(x, 0, (0.06, tall - 0.06), _PANE)
    model.include(leaf, (side * (0.05 - half), 0.07, 0), turn=-side * _AJAR)
    gap = (x[0] + side * (0.05 - half), x[1] + side * (0.05 - half))
    model.sheet(gap, 0.07, (0.06, tall - 0.06), _DARKNESS)
    return model


def air_conditioner(in_window: int) -> Model:
    """Returns a cooler that sits in a window, or a condenser on brackets with its fan and pipe."""
    model, dark = Model(), _APPLIANCE.shaded(0.12)
    if in_window:
        model.box((-0.3, 0.3), (-0.15, 0.28), (0.03, 0.42), _APPLIANCE)
        for z in np.arange(0.08, 0.37, 0.05).tolist():
            model.sheet((-0.26, 0.26), 0.283, (z, z + 0.028), dark)
        return model
    model.box((-0.39, 0.39), (0.07, 0.36), (-0.72, -0.18), _APPLIANCE, "")
    turns = np.arange(12) * np.pi / 6
    model.face([(0.22 * np.cos(t) - 0.11, 0.363, 0.22 * np.sin(t) - 0.45) for t in turns], dark)
    for z in (-0.59, -0.52, -0.45, -0.38, -0.31):
        model.sheet((-0.33, 0.11), 0.367, (z - 0.008, z + 0.008), _APPLIANCE)
    for x in (-0.28, 0.28):
        model.tube([(x, 0.36, -0.735), (x, 0.02, -0.735), (x, 0.02, -0.9)], 0.016, STEEL)
    model.tube([(0.39, 0.15, -0.5), (0.52, 0.04, -0.45), (0.54, 0.03, -0.1)], 0.022, _APPLIANCE)
    return model
