"""The shapes of the motor vehicles, by name. Lengths are in metres."""

from dataclasses import replace

import numpy as np

from ...model.tiles import PaintRange
from . import fascias
from . import finishes as f
from .patches import Finish
from .shape import Era, Pillar, Shape


def bays(
    front: float, rear: float, count: int, width: float, post: Finish | None
) -> tuple[Pillar, ...]:
    """Returns upright pillars of a width between a row of equal windows, and paint behind them."""
    found = []
    for x in np.linspace(front, rear, count + 1)[:-1].tolist():
        found += [Pillar(x, x, post), Pillar(x - width, x - width, f.GLASS)]
    return (*found, Pillar(rear, rear, None))


def rows(driver: float, first: float, last: float) -> tuple[float, ...]:
    """Returns the x of a driver's seat, and of the rows of passengers' seats between two places."""
    return (driver, *np.arange(first, last, -0.85).tolist())


def _pillars(*lines: tuple[float, float, Finish | None]) -> tuple[Pillar, ...]:
    return tuple(Pillar(*line) for line in lines)


_SALOON = Shape(
    deck=((2.34, 0.72), (2.05, 0.84), (1.5, 0.95), (0.9, 1.0), (-0.5, 1.02), (-1.7, 1.08),
        (-2.35, 1.05)),
    base=(1.12, -1.82), top=(0.27, -1.05), roof=(1.385, 1.44, 1.365),
    pillars=_pillars((-0.2, -0.32, f.BLACK), (-0.32, -0.41, f.GLASS), (-0.98, -0.8, f.BLACK),
        (-1.02, -0.83, f.GLASS), (-1.36, -0.88, None)),
    section=fascias.SCULPTED, decals=fascias.SALOON, seats=(-0.2, -1.05),
    doors=(0.88, -0.25, -1.22),
    plates=(0.43, 0.77), pocket=(0.5, 0.76),
    extras=("aerial", "boot lip", "exhausts"),
)  # fmt: skip
_HATCHBACK = Shape(
    deck=((2.12, 0.73), (1.85, 0.85), (1.35, 0.95), (0.8, 0.99), (-0.5, 1.02), (-1.6, 1.07),
        (-2.13, 1.05)),
    base=(1.0, -2.01), top=(0.2, -1.62), roof=(1.405, 1.46, 1.39),
    pillars=_pillars((-0.3, -0.42, f.BLACK), (-0.42, -0.51, f.GLASS), (-1.08, -1.0, f.BLACK),
        (-1.12, -1.03, f.GLASS), (-1.42, -1.15, None)),
    section=fascias.SCULPTED, decals=fascias.HATCHBACK, seats=(-0.3, -1.12),
    doors=(0.72, -0.35, -1.3),
    corners=(0.46, 0.36), plates=(0.5, 0.54), pocket=(0.25, 0.4), spokes=5,
    extras=("aerial", "spoiler"),
)  # fmt: skip
_CITY_CAR = Shape(
    deck=((1.84, 0.74), (1.6, 0.87), (1.2, 0.96), (0.7, 0.99), (-0.5, 1.03), (-1.5, 1.09),
        (-1.85, 1.07)),
    base=(1.05, -1.75), top=(0.28, -1.48), roof=(1.44, 1.5, 1.43),
    pillars=_pillars((-0.36, -0.45, f.BLACK), (-0.48, -0.55, f.GLASS), (-1.22, -1.08, None)),
    section=fascias.SCULPTED, decals=fascias.CITY_CAR, seats=(-0.28, -1.05),
    doors=(0.66, -0.42, -1.24),
    corners=(0.4, 0.25), bows=(0.27, 0.14), tumblehome=0.14, plates=(0.5, 0.52), spokes=4,
    extras=("aerial", "spoiler"), paints=PaintRange.BRIGHT,
)  # fmt: skip
_ESTATE = replace(
    _SALOON,
    deck=((2.37, 0.72), (2.08, 0.84), (1.53, 0.95), (0.9, 1.0), (-0.5, 1.02), (-1.8, 1.06),
        (-2.38, 1.05)),
    base=(1.14, -2.27), top=(0.3, -1.85), roof=(1.39, 1.45, 1.39),
    pillars=_pillars((-0.2, -0.32, f.BLACK), (-0.32, -0.41, f.TINTED_GLASS),
        (-1.15, -1.08, f.BLACK), (-1.25, -1.16, f.TINTED_GLASS), (-1.9, -1.58, None)),
    decals=fascias.HATCHBACK, rear_window=f.TINTED_GLASS, frames=f.ALLOY, spokes=5,
    extras=("rails", "spoiler", "exhausts"),
)  # fmt: skip
_SUV = Shape(
    deck=((2.29, 0.93), (2.05, 1.03), (1.5, 1.11), (0.9, 1.15), (-0.5, 1.17), (-1.7, 1.24),
        (-2.3, 1.22)),
    base=(1.08, -2.18), top=(0.33, -1.78), roof=(1.59, 1.655, 1.59),
    pillars=_pillars((-0.2, -0.31, f.BLACK), (-0.33, -0.41, f.TINTED_GLASS),
        (-1.15, -1.08, f.BLACK), (-1.25, -1.16, f.TINTED_GLASS), (-1.72, -1.42, None)),
    section=fascias.SCULPTED, decals=fascias.SUV, seats=(-0.2, -1.08), doors=(0.84, -0.26, -1.26),
    sill=0.26, lift=(0.04, 0.1), corners=(0.46, 0.45), squareness=2.9, tumblehome=0.15,
    rear_window=f.TINTED_GLASS, cladding=f.PLASTIC, plates=(0.56, 0.9), pocket=(0.5, 0.76),
    extras=("rails", "spoiler"),
)  # fmt: skip
_PICKUP = Shape(
    deck=((2.59, 1.06), (2.35, 1.15), (1.7, 1.22), (1.1, 1.24), (-0.8, 1.28), (-2.6, 1.29)),
    base=(1.32, -0.98), top=(0.68, -0.85), roof=(1.76, 1.8, 1.78),
    pillars=_pillars((0.12, 0.03, f.BLACK), (0.0, -0.07, f.TINTED_GLASS), (-0.68, -0.6, None)),
    section=fascias.SCULPTED, decals=fascias.PICKUP, seats=(0.12, -0.65), doors=(1.08, 0.06, -0.8),
    sill=0.36, lift=(0.0, 0.1), corners=(0.42, 0.14), squareness=3.4, taper=0.03, crown=0.03,
    bows=(0.25, 0.06), tumblehome=0.14, rear_window=f.TINTED_GLASS, cladding=f.PLASTIC,
    bed=(-1.06, -2.37), plates=(0.6, 0.66), pocket=(0.5, 0.76), spokes=6, extras=("bed",),
)  # fmt: skip
_VAN = Shape(
    deck=((2.49, 0.92), (2.25, 1.06), (1.8, 1.19), (1.3, 1.22), (0, 1.24), (-2.5, 1.24)),
    base=(1.72, -2.41), top=(0.95, -2.33), roof=(1.92, 2.0, 1.99),
    pillars=_pillars((0.36, 0.33, None)),
    section=fascias.SCULPTED, decals=fascias.VAN, seats=(0.42,), doors=(1.3, 0.25, -0.9),
    sill=0.24, lift=(0.0, 0.08), corners=(0.5, 0.16), squareness=3.2, taper=0.025, shoulder=0.04,
    crown=0.03, bows=(0.27, 0.04), tumblehome=0.1, eaves=0.07, glazing=(0.04, 0.9),
    rear_window=f.OPAQUE_GLASS,
    cladding=f.PLASTIC, paints=PaintRange.TRADE, plates=(0.48, 0.72), spokes=0,
    extras=("bulkhead", "panels"),
)  # fmt: skip
_BUS = Shape(
    deck=((5.39, 1.12), (4.6, 1.2), (-5.4, 1.2)),
    base=(5.32, -5.35), top=(5.15, -5.3), roof=(2.86, 2.88, 2.88),
    pillars=bays(3.75, -4.6, 6, 0.12, f.BLACK),
    section=fascias.SLAB, decals=fascias.BUS, seats=rows(4.2, 2.6, -5.0),
    sill=0.28, lift=(0.03, 0.1), corners=(0.3, 0.2), squareness=4, taper=0, shoulder=0.02, crown=0,
    bows=(0.2, 0.1), tumblehome=0.04, eaves=0.09, glazing=(0.02, 0.82), post=0.08,
    rear_window=f.OPAQUE_GLASS, roof_paint=f.GREY,
    frames=f.BLACK, paint=f.RED, upper_paint=f.RED, plates=(0.45, 0.72), spokes=0,
    extras=("destination", "roof pods", "folding doors"),
)  # fmt: skip
_LORRY = Shape(
    deck=((3.89, 1.62), (3.3, 1.7), (2.0, 1.72)),
    base=(3.82, 2.05), top=(3.58, 2.08), roof=(2.62, 2.68, 2.67),
    pillars=_pillars((2.68, 2.68, None)),
    section=fascias.SLAB, decals=fascias.LORRY, seats=(2.62,), doors=(3.5, 2.55), half=1.13,
    sill=0.42, lift=(0, 0), corners=(0.28, 0.06), squareness=4, taper=0, shoulder=0.025, crown=0,
    bows=(0.17, 0.02), tumblehome=0.07, eaves=0.08, glazing=(0.03, 0.88), post=0.08,
    rear_window=None,
    cladding=f.PLASTIC, paints=PaintRange.TRADE, plates=(0.58, 0.72), spokes=0,
    extras=("chassis", "box", "deflector"),
)  # fmt: skip
_FIFTIES = Shape(
    deck=((2.38, 0.88), (2.1, 0.98), (1.4, 1.04), (0.7, 1.05), (-1.3, 1.03), (-2.0, 0.97),
        (-2.38, 0.86)),
    base=(0.92, -1.5), top=(0.5, -1.0), roof=(1.47, 1.52, 1.45),
    pillars=_pillars((-0.17, -0.17, None), (-0.24, -0.24, f.GLASS), (-1.0, -0.76, None)),
    section=fascias.ROUNDED, decals=fascias.CLASSIC, seats=(-0.2, -1.0), doors=(0.8, -0.2, -1.05),
    era=Era.MID_CENTURY, sill=0.25, lift=(0.04, 0.06), corners=(0.36, 0.45), squareness=3.2,
    shoulder=0.1, crown=0.06, bows=(0.26, 0.24), tumblehome=0.11, eaves=0.085, post=0.07,
    frames=f.CHROME, upper_paint=f.CREAM, paints=PaintRange.MID_CENTURY, plates=(0.33, 0.62),
    spokes=0, extras=("round lamps",),
)  # fmt: skip
_FIFTIES_SMALL = replace(
    _FIFTIES,
    deck=((1.83, 0.8), (1.6, 0.94), (1.1, 1.02), (0.5, 1.03), (-1.1, 1.02), (-1.55, 0.9),
        (-1.83, 0.72)),
    base=(0.72, -1.32), top=(0.4, -0.85), roof=(1.44, 1.5, 1.41),
    pillars=_pillars((-0.28, -0.28, None), (-0.36, -0.36, f.GLASS), (-0.95, -0.68, None)),
    seats=(-0.28, -0.88), doors=(0.62, -0.32), squareness=2.6, taper=0.08, bows=(0.15, 0.18),
    upper_paint=None, plates=(0.33, 0.55),
)  # fmt: skip
_SIXTIES = replace(
    _FIFTIES,
    deck=((2.28, 0.84), (2.0, 0.89), (0.9, 0.95), (-1.3, 0.95), (-2.28, 0.93)),
    base=(0.95, -2.17), top=(0.48, -1.9), roof=(1.42, 1.45, 1.42),
    pillars=_pillars((-0.17, -0.2, None), (-0.25, -0.27, f.GLASS), (-1.02, -1.0, None),
        (-1.12, -1.08, f.GLASS), (-1.95, -1.74, None)),
    corners=(0.2, 0.2), squareness=4, shoulder=0.045, crown=0.03, bows=(0.18, 0.1), eaves=0.045,
    upper_paint=None,
)  # fmt: skip
_FIFTIES_VAN = replace(
    _FIFTIES,
    deck=((2.08, 1.16), (1.6, 1.2), (-2.08, 1.2)),
    base=(2.0, -1.97), top=(1.75, -1.88), roof=(1.9, 1.94, 1.92),
    pillars=_pillars((0.85, 0.85, None)), decals=fascias.CLASSIC_HEAVY, seats=(0.95,),
    doors=(1.7, 0.72, -0.4), corners=(0.5, 0.3), shoulder=0.03, crown=0, bows=(0.3, 0.15),
    tumblehome=0.09, eaves=0.13, glazing=(0.1, 0.92), frames=f.PLASTIC,
)  # fmt: skip
_FIFTIES_BUS = replace(
    _FIFTIES_VAN,
    deck=((4.73, 1.5), (4.0, 1.55), (-4.73, 1.55)),
    base=(4.66, -4.63), top=(4.45, -4.45), roof=(2.84, 2.9, 2.86),
    pillars=bays(3.4, -4.0, 7, 0.12, None), seats=rows(3.6, 2.5, -4.2), doors=(), sill=0.38,
    corners=(0.5, 0.6), taper=0, eaves=0.24, glazing=(0.06, 0.88), paint=f.GREEN,
    plates=(0.46, 0.8),
    extras=("round lamps", "folding doors"),
)  # fmt: skip
_FIFTIES_LORRY = replace(
    _FIFTIES,
    deck=((3.23, 1.3), (2.95, 1.44), (2.0, 1.52), (0.75, 1.52)),
    base=(2.05, 0.85), top=(1.85, 0.92), roof=(2.15, 2.2, 2.17),
    pillars=_pillars((1.15, 1.15, None)), decals=fascias.CLASSIC_HEAVY[:-2], seats=(1.1,),
    doors=(1.85, 1.02), half=1.0, sill=0.48, lift=(0, 0), corners=(0.42, 0.12), shoulder=0.14,
    bows=(0.12, 0.04), tumblehome=0.07, upper_paint=None, frames=f.PLASTIC, plates=(0.55, 0.75),
    extras=("round lamps", "chassis", "tilt"),
)  # fmt: skip
_EARLY_CAR = Shape(
    deck=((1.62, 1.2), (0.7, 1.24), (0.3, 1.25), (-1.8, 1.25)),
    base=(0.52, -1.74), top=(0.48, -1.68), roof=(1.77, 1.8, 1.78),
    pillars=_pillars((-0.28, -0.28, None), (-0.36, -0.36, f.GLASS), (-0.95, -0.95, None),
        (-1.03, -1.03, f.GLASS), (-1.45, -1.45, None)),
    section=fascias.ROUNDED, decals=fascias.EARLY, seats=(-0.35, -1.3), doors=(0.4, -0.32, -0.95),
    era=Era.EARLY, half=0.66, waist=((1.55, 0.42), (0.75, 0.56), (0.42, 0.93), (-0.3, 1.0)),
    sill=0.52, lift=(0.05, 0.05), corners=(0.06, 0.25), squareness=4, taper=0, shoulder=0.06,
    bows=(0.03, 0.1), tumblehome=0.02, eaves=0.06, glazing=(0.12, 0.92), post=0.05,
    upper_paint=f.BLACK, paints=PaintRange.EARLY, plates=(0.5, 0.66), extras=("mudguards",),
)  # fmt: skip
_EARLY_VAN = replace(
    _EARLY_CAR,
    deck=((1.77, 1.2), (0.85, 1.24), (0.45, 1.25), (-2.04, 1.25)),
    base=(0.67, -1.96), top=(0.65, -1.95), roof=(2.04, 2.1, 2.07),
    pillars=_pillars((-0.1, -0.1, None)), seats=(-0.15,), doors=(0.55, -0.2), corners=(0.06, 0.08),
    waist=((1.7, 0.42), (0.9, 0.56), (0.57, 0.95), (-0.2, 1.0)), bows=(0.03, 0.02),
    glazing=(0.08, 0.72), rear_window=None, upper_paint=None, extras=("mudguards", "bulkhead"),
)  # fmt: skip
_EARLY_BUS = replace(
    _EARLY_CAR,
    deck=((3.35, 1.5), (2.3, 1.56), (1.9, 1.6), (-3.66, 1.6)),
    base=(2.1, -3.58), top=(2.05, -3.55), roof=(2.64, 2.7, 2.66),
    pillars=bays(1.2, -3.25, 5, 0.12, None), seats=rows(1.2, 0.3, -3.3), doors=(), half=1.06,
    waist=((3.28, 0.36), (2.35, 0.45), (2.0, 0.96), (1.2, 1.0)), sill=0.96, eaves=0.14,
    paint=f.MAROON, upper_paint=f.CREAM, plates=(0.7, 1.15),
)  # fmt: skip
_EARLY_LORRY = replace(
    _EARLY_CAR,
    deck=((2.55, 1.4), (1.6, 1.45), (1.2, 1.47), (0.3, 1.47)),
    base=(1.4, 0.38), top=(1.38, 0.39), roof=(2.17, 2.2, 2.18),
    pillars=_pillars((0.65, 0.65, None)), seats=(0.58,), doors=(1.28, 0.58), half=0.82,
    waist=((2.48, 0.4), (1.62, 0.52), (1.3, 0.96), (0.8, 1.0)), sill=0.66, corners=(0.06, 0.08),
    bows=(0.03, 0.02), plates=(0.62, 0.75), extras=("mudguards", "chassis", "tilt"),
)  # fmt: skip


def _taxi(shape: Shape, paint: Finish) -> Shape:
    extras = (*(name for name in shape.extras if name != "aerial"), "taxi sign")
    return replace(shape, paint=paint, upper_paint=None, extras=extras)


SHAPES = {
    "Saloon": _SALOON,
    "Hatchback": _HATCHBACK,
    "City Car": _CITY_CAR,
    "Estate": _ESTATE,
    "SUV": _SUV,
    "Pickup": _PICKUP,
    "Taxi": _taxi(_SALOON, f.YELLOW),
    "Van": _VAN,
    "Bus": _BUS,
    "Lorry": _LORRY,
    "1950s Saloon": _FIFTIES,
    "1950s Coupe": _FIFTIES_SMALL,
    "1960s Estate": _SIXTIES,
    "1950s Taxi": _taxi(_FIFTIES, f.YELLOW),
    "1950s Van": _FIFTIES_VAN,
    "1950s Bus": _FIFTIES_BUS,
    "1950s Lorry": _FIFTIES_LORRY,
    "Early Car": _EARLY_CAR,
    "Early Taxi": _taxi(_EARLY_CAR, f.BLACK),
    "Early Van": _EARLY_VAN,
    "Early Bus": _EARLY_BUS,
    "Early Lorry": _EARLY_LORRY,
}
