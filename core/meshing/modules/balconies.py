"""The modules of balconies and fire escapes. Their origin is on the wall, level with the floor."""

import numpy as np

from ...model.looks.facade_rules import Balcony
from ...model.tiles import Surface
from . import cloths, greenery, shop_trappings
from .modelling import CLOTH, IRON, PAINT, PLASTER, STEEL, TRIM, Coat, Model, Span, size

# How far each kind of balcony stands out, in metres.
DEPTHS = np.array([0.6, 0.95, 1.15, 1.2, 0.65])
ESCAPE = (3.7, 0.95, 3.1)  # m: the width, the depth and the rise of one flight
_HIGH = 1.0  # m of railing
_SLAB = 0.16  # m
_FROSTED = Coat(Surface.GLASS, (0.13, 0.17, 0.175))
_CLEAR = Coat(Surface.SHOP_GLASS, (0.029, 0.034, 0.033))  # what that stands for, near the camera
_RAIL_BOX = 7  # the standard width of a box of flowers
_WASHING = 5  # the variety of belongings that is washing
_LINEN = Coat(Surface.TRIM, (0.5, 0.49, 0.45))
_LATTICE = Coat(Surface.RAILING, IRON.tint)


def _runs(half: float, depth: float, sides: int) -> list[tuple[Span, Span]]:
    """Returns the ends, as (x, out), of a balcony's front and of the sides whose bits are set."""
    found = [((-half, depth), (half, depth))]
    found += [((-half, 0.0), (-half, depth))] * (sides & 1)
    return found + [((half, depth), (half, 0.0))] * (sides >> 1)


def _posts(start: Span, end: Span, spacing: float) -> list[list[float]]:
    count = max(round(float(np.hypot(*np.subtract(end, start))) / spacing), 1)
    return list(np.linspace(start, end, count + 1).tolist())


def railing(model: Model, start: Span, end: Span, *, ornate: bool, spacing: float = 0.115) -> None:
    """Adds iron bars under a handrail, between two points (x, out). Ornate ones have scrolls."""
    for z, radius in ((_HIGH, 0.026), (0.08, 0.014), *([(0.82, 0.012), (0.26, 0.012)] * ornate)):
        model.tube([(*start, z), (*end, z)], radius, IRON)
    posts = _posts(start, end, spacing)
    for post in posts:
        model.tube([(*post, 0), (*post, _HIGH)], 0.011, IRON, 3)
    turns = np.linspace(0, 2 * np.pi, 7)[:, None]
    for one, other in zip(posts, posts[1:], strict=False) if ornate else ():
        middle, half = np.add(one, other) / 2, np.subtract(other, one) / 2
        for z, tall in ((0.905, 0.075), (0.17, 0.075)):
            rings = (
                np.column_stack(
                    [middle + half * share * np.cos(turns), z + tall * share * np.sin(turns)]
                )
                for share in (1.0, 0.62)
            )
            model.skin((ring.tolist() for ring in rings), IRON, closed=False)


def _beam(model: Model, start: Span, end: Span, thick: float, z: Span, *, coat: Coat) -> None:
    """Adds a box along a run that is parallel or square to the wall."""
    (left, right), (near, far) = (sorted(pair) for pair in zip(start, end, strict=True))
    if left == right:  # a side, which ends behind the front
        model.box((left - thick / 2, right + thick / 2), (near, far - thick / 2), z, coat)
    else:
        model.box(
            (left - thick / 2, right + thick / 2), (near - thick / 2, far + thick / 2), z, coat, ""
        )


def _guard(model: Model, kind: Balcony, start: Span, end: Span) -> None:
    """Adds one run of what keeps people from falling off a kind of balcony."""
    if kind <= Balcony.BARS:
        railing(model, start, end, ornate=kind == Balcony.IRON)
    elif kind == Balcony.SOLID:
        _beam(model, start, end, 0.09, (0, 0.86), coat=TRIM)
        model.tube([(*start, _HIGH + 0.03), (*end, _HIGH + 0.03)], 0.026, STEEL)
        for post in _posts(start, end, 1.0):
            model.tube([(*post, 0.86), (*post, _HIGH + 0.03)], 0.016, STEEL)
    elif kind == Balcony.GLASS:
        model.face([(*start, 0.07), (*end, 0.07), (*end, 0.93), (*start, 0.93)], _CLEAR)
        model.tube([(*start, 0.06), (*end, 0.06)], 0.02, PAINT)
        model.tube([(*start, _HIGH), (*end, _HIGH)], 0.028, PAINT)
        for post in _posts(start, end, 1.1):
            model.tube([(*post, 0), (*post, _HIGH)], 0.026, PAINT)
    else:
        _beam(model, start, end, 0.16, (0.85, 0.96), coat=TRIM)
        baluster = [(0.055, 0), (0.03, 0.12), (0.07, 0.3), (0.028, 0.62), (0.05, 0.85)]
        for x, out in _posts(start, end, 0.2):
            model.lathe((x, out), baluster, TRIM, 6)


def balcony(kind: int, width: int, sides: int, on_consoles: int) -> Model:
    """Returns a balcony of a standard width. The bits of `sides` close its left and right."""
    model, half, depth = Model(), size(width) / 2, float(DEPTHS[kind])
    moulded = kind in (Balcony.IRON, Balcony.STONE)
    edge = (
        [(depth - 0.07, -_SLAB), (depth - 0.03, -0.08), (depth, -0.07)]
        if moulded
        else [(depth, -_SLAB)]
    )
    model.moulding((-half, half), [(0, -_SLAB), *edge, (depth, 0), (0, 0.01)], TRIM)
    for x in (-half + 0.16, half - 0.16) * on_consoles:
        console = [
            (0, -0.58),
            (0.1, -0.54),
            (0.16, -0.36),
            (0.42, -0.27),
            (0.47, -_SLAB),
            (0, -_SLAB),
        ]
        model.moulding((x - 0.07, x + 0.07), console, TRIM)
    inset = 0.09 if kind == Balcony.STONE else 0.05
    for start, end in _runs(half, depth - inset, sides):
        (a, b) = (
            min(max(x, inset * (sides & 1) - half), half - inset * (sides >> 1))
            for x in (start[0], end[0])
        )
        _guard(model, Balcony(kind), (a, start[1]), (b, end[1]))
    return model


def distant_balcony(kind: int, width: int, sides: int, _on_consoles: int) -> Model:
    """Returns a balcony as a slab and three sheets."""
    model, half, depth = Model(), size(width) / 2, float(DEPTHS[kind])
    coat = (_LATTICE, _LATTICE, TRIM, _FROSTED, TRIM)[kind]
    open_sides = "back left right" + " front" * (coat == TRIM)
    model.box((-half, half), (0, depth), (-_SLAB, 0), TRIM, open_sides)
    low, high = (-_SLAB, 0.9) if coat == TRIM else (0.0, _HIGH)
    for start, end in _runs(half, depth, sides):
        model.face([(*start, low), (*end, low), (*end, high), (*start, high)], coat)
    return model


def guard_rail(width: int, ornate: int) -> Model:
    """Returns the railing across a French window that has no balcony."""
    model, half = Model(), size(width) / 2
    railing(model, (-half, 0.04), (half, 0.04), ornate=bool(ornate))
    return model


def fire_escape(flight: int, ladder: int) -> Model:
    """Returns an iron landing, perhaps with a flight up to the next and a hanging ladder."""
    model, (wide, depth, rise) = Model(), ESCAPE
    half = wide / 2
    for out in np.arange(0.06, depth, 0.075).tolist():
        model.box((-half, half), (out, out + 0.04), (0.38, 0.4), IRON, "back left right")
    landing = Model()
    for start, end in _runs(half, depth, 3):
        railing(landing, start, end, ornate=False, spacing=0.2)
        _beam(landing, start, end, 0.03, (-0.07, 0.01), coat=IRON)
    for x in (-half + 0.1, 0, half - 0.1):
        landing.tube([(x, 0, -0.6), (x, depth, -0.04)], 0.018, IRON)
    model.include(landing, (0, 0, 0.4))
    if flight:
        for out, lift in ((0.42, 0.4), (0.88, 0.4), (0.88, 1.25)):
            radius = 0.05 if lift < 1 else 0.018
            model.tube([(-1.25, out, lift), (1.0, out, lift + rise)], radius, IRON)
        for share in np.linspace(0, 1, 14)[1:-1].tolist():
            x, z = 2.25 * share - 1.25, 0.4 + rise * share
            model.box((x - 0.08, x + 0.08), (0.42, 0.88), (z - 0.02, z), IRON, "back front")
    for x in (half - 0.55, half - 0.15) * ladder:
        model.tube([(x, depth + 0.04, -0.7), (x, depth + 0.04, 2.4)], 0.02, IRON)
    for z in np.arange(-0.6, 2.4, 0.3).tolist() * ladder:
        model.tube([(half - 0.55, depth + 0.04, z), (half - 0.15, depth + 0.04, z)], 0.013, IRON)
    return model


def distant_fire_escape(flight: int, ladder: int) -> Model:
    """Returns a landing and its flight as two or three sheets."""
    model, (wide, depth, rise) = Model(), ESCAPE
    model.box((-wide / 2, wide / 2), (0, depth), (0.33, 0.4), IRON, "back left right top")
    model.sheet((-wide / 2, wide / 2), depth, (0.4, 1.4), _LATTICE)
    if flight:
        model.face(
            [
                (-1.35, 0.88, 0.4),
                (-1.1, 0.88, 0.4),
                (1.15, 0.88, 0.4 + rise),
                (0.9, 0.88, 0.4 + rise),
            ],
            IRON,
        )
    return model


def partition(kind: int) -> Model:
    """Returns the screen, one metre high before it is scaled, between two flats' balconies."""
    model = Model()
    model.box((-0.03, 0.03), (0, float(DEPTHS[kind]) - 0.1), (0, 1), PLASTER, "back top bottom")
    return model


def belongings(variety: int) -> Model:
    """Returns what people keep on a balcony: plants, a table, or washing over its front.

    It is made for a balcony one metre deep.
    """
    model, random = Model(), np.random.default_rng(variety)
    if variety == _WASHING:
        for x, wide, coat in ((-0.7, 0.7, _LINEN), (0.08, 0.4, CLOTH.shaded(0.6))):
            hung = (random.uniform(0.25, 0.55), _HIGH + 0.04)
            cloths.draped(model, random, (x, x + wide), 0.98, hung, coat=coat)
        return model
    if variety % 3 == 1:  # a box of flowers hangs on the rail
        model.include(
            greenery.window_box(_RAIL_BOX, variety), (random.uniform(-0.3, 0.3), 0.85, 0.95)
        )
    if variety > 2:
        model.include(shop_trappings.table(variety), (0, 0.05, 0.05))
    for x in random.choice((-0.75, -0.4, 0.45, 0.8), 1 + variety % 2, replace=False).tolist():
        tall = random.uniform(0.25, 0.55)
        model.lathe((x, 0.72), [(0.11, 0), (0.16, 0.34)], Coat(Surface.TRIM, (0.2, 0.09, 0.05)))
        greenery.bush(model, random, (x, 0.72, 0.34 + tall), (0.24, 0.22, tall))
    return model
