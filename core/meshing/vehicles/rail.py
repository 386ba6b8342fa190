"""Trams and trains, whose wheels are part of their bodies. Lengths are in metres."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from ...model.railway_standards import GAUGE
from . import fascias, patches, trim
from . import finishes as f
from .fascias import FLANK, FRONT, REAR, strip
from .fittings import covered_bed
from .fleet import Vehicle
from .patches import Finish, Patch, box, cushion, lathe, tube, xyz
from .road_shapes import bays, rows
from .shape import Decal, Era, Pillar, Shape

_RAIL = GAUGE / 2 + 0.035  # m from the middle of the track to that of a rail
_BUFFERS = 0.45  # m by which they stand out
_TEAL, _SOOT = f.livery(0.01, 0.16, 0.2), f.dull(0.014, 0.014, 0.014)


def _lamps(low: float, high: float) -> tuple[Decal, ...]:
    return (
        strip(FRONT, f.BLACK, (0.4, 0.95), (low - 0.06, high + 0.06), 2),
        strip(FRONT, f.HEADLAMP, (0.5, 0.75), (low, high), 3, far=True),
    )


def _doors(*places: float) -> tuple[Decal, ...]:
    """Returns the lower halves of pairs of sliding doors, with their middles at some x."""
    return tuple(
        strip(FLANK, finish, (x + half, x - half), (0.1, 1.1), layer)
        for x in places
        for finish, half, layer in ((f.SHADOW, 0.68, 2), (f.GREY, 0.64, 3), (f.SHADOW, 0.015, 4))
    )


_TRAM = Shape(
    deck=((7, 1.05), (6, 1.12), (-6, 1.12), (-7, 1.05)), base=(6.92, -6.92), top=(6.35, -6.35),
    roof=(3.1, 3.2, 3.1), pillars=bays(5.2, -6.0, 8, 0.14, f.BLACK), section=fascias.SLAB,
    decals=(
        *_lamps(0.55, 0.68), *_doors(3.1, -2.5),
        strip(REAR, f.TAIL_LAMP, (0.5, 0.75), (0.55, 0.68), 2, far=True),
        strip(FRONT, _TEAL, (0, 13), (0.72, 1.1), far=True),
        strip(FRONT, f.GREY, (0, 13), (0, 0.2)),
    ),
    seats=rows(5.5, 4.0, -5.6), sill=0.14, lift=(0.04, 0.04), corners=(0.85, 0.85), squareness=2.8,
    taper=0.04, shoulder=0.02, crown=0, bows=(0.5, 0.5), tumblehome=0.07, eaves=0.14,
    glazing=(0.02, 0.8), post=0.1, frames=f.BLACK, paint=f.WHITE, plates=None,
)  # fmt: skip
_OLD_TRAM = replace(
    _TRAM, deck=((4.6, 1.62), (0, 1.62), (-4.6, 1.62)), base=(4.53, -4.53), top=(4.5, -4.5),
    roof=(2.92, 3.05, 2.92), pillars=bays(3.1, -3.95, 7, 0.13, None), era=Era.EARLY,
    decals=(
        strip(FRONT, f.CREAM, (0, 12), (0.05, 0.3), far=True),
        strip(FRONT, f.BRASS, (0, 12), (0.9, 0.93)),
        strip(FRONT, f.HEADLAMP, (0, 0.09), (0.5, 0.68), 2, far=True),
        strip(REAR, f.TAIL_LAMP, (0, 0.06), (0.52, 0.64), 2),
    ),
    seats=rows(3.5, 2.4, -3.4), doors=(3.85, 3.1), sill=0.6, lift=(0, 0), corners=(0.7, 0.7),
    taper=0.1, bows=(0.42, 0.42), tumblehome=0.02, glazing=(0.04, 0.85), frames=f.WOOD,
    paint=f.RED, upper_paint=f.CREAM,
)  # fmt: skip
_STRIPES = (
    strip(FRONT, f.BLUE, (0, 20), (0.62, 0.95), far=True),
    strip(FRONT, f.GREY, (0, 20), (0, 0.14)),
    *_doors(4.4, -4.7),
)
_UNIT_CARRIAGE = replace(
    _TRAM, deck=((9.75, 1.95), (0, 1.95), (-9.75, 1.95)), base=(9.7, -9.7), top=(9.7, -9.7),
    roof=(3.72, 3.75, 3.72), pillars=bays(8.4, -9.0, 10, 0.4, f.BLACK), decals=_STRIPES,
    seats=rows(8.5, 7.5, -8.8)[::2], sill=0.8, lift=(0, 0), corners=(0.1, 0.1), squareness=4,
    taper=0, bows=(0.02, 0.02), tumblehome=0.13, eaves=0.3, glazing=(0.03, 0.68), post=0.5,
    rear_window=None,
)  # fmt: skip
_COACH = replace(
    _UNIT_CARRIAGE, deck=((6.55, 2.05), (0, 2.05), (-6.55, 2.05)), base=(6.5, -6.5),
    top=(6.5, -6.5), roof=(3.57, 3.6, 3.57), pillars=bays(5.3, -6.1, 11, 0.32, None),
    decals=(strip(FLANK, f.BRASS, (7, -7), (0.88, 0.91)),), seats=rows(5.8, 4.9, -6)[::2],
    doors=(5.2, 4.3, 1.05, 0.1, -3.1, -4.05), era=Era.EARLY, sill=1.05, tumblehome=0.03,
    glazing=(0.06, 0.75), post=0.4, frames=f.WOOD, paint=f.MAROON, upper_paint=f.CREAM,
    roof_paint=f.dull(0.1, 0.1, 0.1),
)  # fmt: skip
SHAPES = {
    "Tram": _TRAM,
    "Old Tram": replace(_OLD_TRAM, roof_paint=_COACH.roof_paint),
    "Multiple Unit": replace(
        _UNIT_CARRIAGE, deck=((10, 1.75), (9, 1.93), (0, 1.95), (-9.75, 1.95)), base=(9.82, -9.7),
        top=(8.6, -9.7), roof=(3.5, 3.75, 3.72), corners=(1.4, 0.1), squareness=2.7,
        pillars=(Pillar(7.9, 7.7, None), *bays(6.9, -9.0, 9, 0.4, f.BLACK)[1:]),
        decals=(*_STRIPES, *_lamps(0.45, 0.58), strip(FRONT, f.SHADOW, (0, 0.25), (0, 0.4), 2)),
        seats=rows(8.1, 6.2, -8.8)[::2], lift=(-0.5, 0), bows=(0.65, 0.02), post=0.2,
        roof_paint=f.GREY,
    ),
    "Unit Carriage": replace(_UNIT_CARRIAGE, roof_paint=f.GREY),
    "Coach": _COACH,
}  # fmt: skip


def _wheels(x: list[float], radius: float, finish: Finish, near: bool) -> Patch:
    """Returns pairs of wheels on the rails at some x."""
    profile = np.array([(1, -0.07), (1, 0.06), (0.86, 0.06), (0.82, 0.02), (0.2, 0.03), (0, 0.1)])
    steps = patches.rows([f.STEEL, f.STEEL, finish, finish, f.STEEL])
    if not near:
        profile, steps = profile[[1, -1]], steps[2]
    one = lathe(profile * (radius, 1), steps, 16 if near else 6, axis=1, smooth=False)
    return one.repeated(xyz(np.array(x), _RAIL, radius)).paired()


def _bogies(apart: float, radius: float, floor: float, near: bool) -> list[Patch]:
    """Returns two bogies, and the equipment that hangs between them."""
    x, reach = np.array([apart, -apart]) / 2, 2.4 * radius
    found = [
        _wheels([*(x + reach), *(x - reach)], radius, f.IRON, near),
        box((x[1] - reach, -0.6, radius), (x[0] + reach, 0.6, floor + 0.05), f.SHADOW),
    ]
    if near:
        low, high = (
            xyz(x - 1.25 * reach, 0.86, 0.85 * radius),
            xyz(x + 1.25 * reach, 0.98, 1.35 * radius),
        )
        cases = np.linspace(x[1] + 2.2 * reach, x[0] - 2.2 * reach, 4)
        spring = lathe([(0.13, radius), (0.13, floor + 0.05)], f.IRON, 6)
        found += [
            box(low, high, f.IRON).paired(),
            spring.repeated(xyz(np.append(x + 0.25, x - 0.25), 0.95, 0)).paired(),
            box(xyz(cases[:-1] + 0.15, -1.05, 0.3), xyz(cases[1:] - 0.15, 1.05, floor), f.IRON),
        ]
    return found


def _pantograph(x: float, roof: float, wire: float, near: bool) -> list[Patch]:
    arm = [(x, 0, roof), (x + 1.1, 0, (roof + wire) / 2), (x, 0, wire - 0.04)]
    found = [tube(arm, 0.035, f.IRON, 4 if near else 3)]
    if near:
        bow = [(x, y, wire - 0.025 - 0.15 * (abs(y) > 0.6)) for y in (-0.8, -0.55, 0.55, 0.8)]
        base = box((x - 0.5, -0.45, roof - 0.1), (x + 0.5, 0.45, roof + 0.12), f.IRON)
        found += [tube(bow, 0.025, f.IRON, 4), base]
    return found


def _buffers(vehicle: Vehicle, beam: Finish, near: bool) -> list[Patch]:
    """Returns the frame of a railway vehicle, with a beam and two buffers at each end."""
    end = vehicle.length / 2 - _BUFFERS
    found = [box((-end, -1.2, 0.85), (end, 1.2, 1.15), f.IRON)]
    if near:
        profile = [(0.08, 0), (0.07, _BUFFERS - 0.05), (0.2, _BUFFERS - 0.04), (0, _BUFFERS)]
        front = [
            lathe(profile, f.IRON, 8, axis=0, smooth=False).moved((end, 0.87, 1.02)).paired(),
            box((end, -1.25, 0.8), (end + 0.04, 1.25, 1.2), beam),
        ]
        return found + front + [part.moved(0, (-1, 1, 1)) for part in front]
    return [*found, box((-end - _BUFFERS, 0.75, 0.9), (end + _BUFFERS, 1, 1.12), f.IRON).paired()]


def _under_tram(vehicle: Vehicle, near: bool, *, apart: float) -> list[Patch]:
    """Returns a tram's wheels, its pantograph and what stands on its roof."""
    shape = SHAPES[vehicle.name]
    roof, old = shape.roof[1], shape.era == Era.EARLY
    places = [(0, 0, roof)] if old else [(-3.6, 0, roof), (3.6, 0, roof)]
    size = (6.4, 1.2, 0.5) if old else (2.8, 1.6, 0.5)
    pod = cushion((0, 0, 0), size, f.GREY, boxy=0.8, sides=12 if near else 4)
    found = [
        pod.repeated(places),
        *_pantograph(0, roof + 0.2 * old, vehicle.height, near),
    ]
    if old:
        found.append(box((-1.9, -0.9, 0.28), (1.9, 0.9, 0.62), f.IRON))
    return [*found, _wheels([apart / 2, -apart / 2], 0.36, f.IRON, near)]


def _under_unit(vehicle: Vehicle, near: bool, *, leads: bool) -> list[Patch]:
    """Returns the bogies and gangways of one car of a multiple unit."""
    end = vehicle.length / 2
    gangway = box((-end, -0.9, 1.0), (8.8 if leads else end, 0.9, 3.3), f.PLASTIC)
    ends = box(
        xyz(np.array([-end, end - 0.35]), -0.9, 1),
        xyz(np.array([0.35 - end, end]), 0.9, 3.3),
        f.PLASTIC,
    )
    found = [
        *_bogies(13.6, 0.42, 0.8, near),
        ends.only(np.arange(12) < (6 if leads else 12)) if near else gangway,
    ]
    if leads:
        return found + _pantograph(-6.5, 3.75, vehicle.height, near)
    size = (3.4, 1.6, 2 * (vehicle.height - 3.7))
    return [*found, cushion((0, 0, 3.7), size, f.GREY, boxy=0.8, sides=12 if near else 4)]


def _under_coach(vehicle: Vehicle, near: bool) -> list[Patch]:
    return _bogies(8.6, 0.45, 0.85, near) + _buffers(vehicle, f.IRON, near)


def _goods_wagon(vehicle: Vehicle, near: bool) -> list[Patch]:
    end = vehicle.length / 2 - _BUFFERS
    x = np.array([1.8, -1.8])
    return [
        *_buffers(vehicle, f.IRON, near),
        _wheels(x.tolist(), 0.47, f.IRON, near),
        box(xyz(x - 0.16, 0.85, 0.35), xyz(x + 0.16, 0.97, 0.9), f.IRON).paired(),
        *covered_bed((end, -end), vehicle.width / 2, (1.15, 2.3, vehicle.height), near),
    ]


def _steam_engine(vehicle: Vehicle, near: bool) -> list[Patch]:
    """Returns a tank engine with six coupled wheels."""
    end, y, top = vehicle.length / 2 - _BUFFERS, vehicle.width / 2, vehicle.height
    sides, axis = 18 if near else 6, 2.3
    barrel = [(0.72, -1.6), (0.72, 3.0), (0.77, 3.01), (0.77, 4.0), (0.6, 4.06), (0, 4.22)]
    steps = patches.rows([f.GREEN, f.BRASS, _SOOT, _SOOT, _SOOT])
    funnel = [
        (0.3, 2.95),
        (0.2, 3.15),
        (0.2, top - 0.2),
        (0.28, top - 0.08),
        (0.22, top),
        (0, top - 0.3),
    ]
    if not near:
        barrel, steps, funnel = [barrel[0], barrel[3], barrel[5]], steps[[0, 2]], funnel[:5:4]
    arc = np.linspace(-1, 1, 7 if near else 3)
    roof = xyz(np.array([[-3.5], [-1.35]]), (y - 0.02) * arc, 3.72 - 0.32 * arc**2)
    drivers = [2.1, 0.3, -1.5]
    found = [
        *_buffers(vehicle, f.RED, near),
        lathe(barrel, steps, sides, axis=0).moved((0, 0, axis)),
        lathe(funnel, _SOOT, sides * 2 // 3).moved((3.5, 0, 0)),
        box((-end, -y, 1.15), (2.2, y, 2.4), f.GREEN),
        box((-3.6, -0.6, 0.4), (3.9, 0.6, 1.7), f.SHADOW),
        patches.grid(roof, _SOOT),
        _wheels(drivers, 0.72, f.MAROON, near),
    ]
    if not near:
        return [*found, box((-3.4, 0.03 - y, 2.4), (-1.5, y - 0.03, 3.45), f.GREEN)]
    dome = [(0.4, 2.85), (0.3, 3.05), (0.29, 3.35), (0.18, 3.5), (0, 3.55)]
    walls, posts = np.array([-3.4, -1.55]), np.array([-3.4, -1.95])
    port = lathe(
        [(0.2, -0.01), (0.2, 0.07), (0.16, 0.07), (0, 0.07)],
        patches.rows([f.BRASS, f.BRASS, f.OPAQUE_GLASS]),
        10,
        axis=0,
        smooth=False,
    )
    return [
        *found,
        lathe(dome, f.BRASS, 12).moved((1.2, 0, 0)),
        lathe([(0.13, 2.95), (0.07, 3.3), (0.1, 3.45)], f.BRASS, 8).moved((-0.7, 0, 0)),
        lathe([(0.73, 0), (0.73, 0.06)], f.BRASS, sides, axis=0).repeated(
            xyz(np.array([-0.3, 0.6, 2.0]), 0, axis)
        ),
        box(xyz(walls, 0.03 - y, 2.4), xyz(walls + 0.05, y - 0.03, 3.44), f.GREEN),
        box(xyz(posts, y - 0.06, 2.4), xyz(posts + 0.45, y - 0.02, 3.42), f.GREEN).paired(),
        port.moved((-1.55, 0.85, 3.08)).paired(),
        cushion((-4.0, 0, 2.4), (1.05, 2.2, 0.7), _SOOT, boxy=0.3),
        box((-1.3, y, 1.35), (2.0, y + 0.004, 1.38), f.BRASS)
        .repeated([(0, 0, 0), (0, 0, 0.85)])
        .paired(),
        _wheels([3.75, -3.4], 0.42, f.MAROON, near),
        box((-1.6, 0.88, 0.42), (2.2, 0.92, 0.53), f.ALLOY).paired(),
        tube([(0.3, 0.97, 0.48), (2.9, 0.97, 0.75)], 0.045, f.ALLOY, 4).paired(),
        lathe([(0, 2.8), (0.28, 2.8), (0.28, 3.55), (0, 3.55)], _SOOT, 10, axis=0, smooth=False)
        .moved((0, 1.0, 0.75))
        .paired(),
        tube([(-1.5, 0.62, 2.8), (3.9, 0.66, 2.8)], 0.018, f.ALLOY, 4).paired(),
        *trim.round_lamp(np.array([end - 0.05, 0.85, 1.38]), 0.12, f.BLACK, 8),
    ]


MAKERS: dict[str, Callable[[Vehicle, bool], list[Patch]]] = {
    "Tram": partial(_under_tram, apart=8.0),
    "Old Tram": partial(_under_tram, apart=2.4),
    "Multiple Unit": partial(_under_unit, leads=True),
    "Unit Carriage": partial(_under_unit, leads=False),
    "Coach": _under_coach,
    "Goods Wagon": _goods_wagon,
    "Steam Engine": _steam_engine,
}
