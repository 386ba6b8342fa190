"""Carts and carriages, each with its horse. Lengths are in metres."""

from dataclasses import replace

import numpy as np

from ...model.tiles import PaintRange
from ...records import Array
from . import cabin, fascias, gaits, patches
from . import finishes as f
from .fittings import covered_bed
from .fleet import Vehicle
from .patches import Finish, Patch, box, cushion, tube, xyz
from .road_shapes import bays
from .shape import Era, Pillar, Shape

_MUZZLE, _RUMP = 1.52, -0.86  # the x of a horse's ends, from the middle of its barrel
_COATS = (f.dull(0.06, 0.027, 0.014), f.dull(0.025, 0.017, 0.013), f.dull(0.11, 0.05, 0.022))
_LEATHER = f.dull(0.02, 0.013, 0.009)
# A horse's parts, as the x, the height and the radius of some points along each.
_BARREL = ((-0.86, 1.25, 0), (-0.8, 1.25, 0.19), (-0.56, 1.24, 0.32), (-0.25, 1.19, 0.29),
           (0.1, 1.14, 0.33), (0.45, 1.19, 0.35), (0.7, 1.2, 0.25), (0.79, 1.2, 0))  # fmt: skip
_NECK = ((0.48, 1.25, 0.3), (0.78, 1.52, 0.2), (1.0, 1.74, 0.135), (1.17, 1.82, 0.1))
_HEAD = ((1.11, 1.9, 0), (1.15, 1.84, 0.1), (1.25, 1.69, 0.13), (1.39, 1.52, 0.08),
         (1.47, 1.42, 0.07), (1.5, 1.38, 0))  # fmt: skip
_MANE = ((0.42, 1.52, 0.03), (0.68, 1.67, 0.07), (0.93, 1.84, 0.06), (1.18, 1.91, 0.03))
_TAIL = ((-0.78, 1.43, 0.03), (-0.93, 1.3, 0.06), (-0.98, 0.95, 0.09), (-0.95, 0.55, 0.02))
_LEG_RADII = (0.17, 0.1, 0.052, 0.06, 0.038, 0.04, 0.052, 0.07)

_BROUGHAM = Shape(
    deck=((-0.75, 1.32), (-1.5, 1.32), (-2.35, 1.32)), base=(-0.8, -2.3), top=(-0.8, -2.28),
    roof=(2.02, 2.06, 2.03), pillars=(Pillar(-1.1, -1.1, None), Pillar(-1.2, -1.2, f.GLASS),
                                      Pillar(-1.7, -1.7, None)),
    section=fascias.ROUNDED._replace(nose=(0.3, 0.15, 0.05, 0, 0, 0),
                                     tail=(0.5, 0.3, 0.12, 0.03, 0, 0)),
    decals=(), seats=(-2.0,), doors=(-1.15, -1.75), era=Era.EARLY, half=0.62, sill=0.55,
    lift=(0.15, 0.15), corners=(0.12, 0.12), squareness=4, taper=0, shoulder=0.015, crown=0,
    bows=(0.04, 0.04), tumblehome=0.0, eaves=0.04, glazing=(0.1, 0.88), post=0.05,
    rear_window=None, upper_paint=f.BLACK, paints=PaintRange.EARLY, plates=None,
)  # fmt: skip
SHAPES = {
    "Carriage": _BROUGHAM,
    "Cab": replace(_BROUGHAM, paint=f.BLACK),
    "Omnibus": replace(
        _BROUGHAM, deck=((-0.3, 1.6), (-2, 1.6), (-3.5, 1.6)), base=(-0.35, -3.45),
        top=(-0.35, -3.45), roof=(2.44, 2.5, 2.45), pillars=bays(-1.0, -3.3, 4, 0.08, None),
        section=fascias.ROUNDED, doors=(), half=0.76, sill=0.8, lift=(0, 0), paint=f.MAROON,
        upper_paint=f.CREAM,
    ),
}  # fmt: skip


def _limb(points: tuple[tuple[float, ...], ...], coat: Finish, sides: int, squash: float) -> Patch:
    x, z, radius = np.array(points).T
    return tube(xyz(x, 0, z), radius, coat, sides, squash)


def _horse(coat: Finish, near: bool) -> list[Patch]:
    """Returns a horse in harness, with its barrel above the origin. A near one has no legs yet."""
    if not near:
        joints = [0, 3, 7]
        legs, radii = gaits.legs(gaits.at_speed(0), 1)[:, joints], np.array(_LEG_RADII)[joints]
        front = (_NECK[0], _NECK[-1], _HEAD[-2])
        barrel = tuple(_BARREL[n] for n in (0, 2, 5, 7))
        return [_limb(barrel, coat, 5, 0.9), _limb(front, coat, 4, 0.6), tube(legs, radii, coat, 3)]
    return [
        _limb(_BARREL, coat, 12, 0.88),
        _limb(_NECK, coat, 10, 0.62),
        _limb(_HEAD, coat, 8, 0.75),
        _limb(_MANE, f.HAIR, 5, 0.6),
        _limb(_TAIL, f.HAIR, 6, 0.7),
        tube([(1.13, 0.05, 1.87), (1.14, 0.07, 2.0)], (0.032, 0.004), coat, 4).paired(),
        _limb(((0.6, 1.36, 0.27), (0.64, 1.4, 0.33), (0.71, 1.46, 0.23)), _LEATHER, 10, 0.72),
        _limb(((0.14, 1.145, 0.345), (0.27, 1.165, 0.352)), _LEATHER, 12, 0.88),
        _limb(((1.37, 1.545, 0.094), (1.39, 1.52, 0.087)), _LEATHER, 8, 0.75),
    ]


def _coat(vehicle: Vehicle) -> Finish:
    return _COATS[len(vehicle.name) % len(_COATS)]


def legs(vehicle: Vehicle, lines: Array = gaits.STANDING) -> list[Patch]:
    """Returns the legs of a vehicle's near horse along some lines, or nothing if it has none."""
    if vehicle.name not in MAKERS:
        return []
    socks = patches.rows([_coat(vehicle)] * 3 + [f.HAIR] * 4)
    return [tube(lines + (vehicle.length / 2 - _MUZZLE, 0, 0), _LEG_RADII, socks, 8, 0.8)]


def _box_seat(vehicle: Vehicle) -> tuple[float, float]:
    """Returns the x and the height of the driver's seat."""
    behind = vehicle.length / 2 - _MUZZLE + _RUMP - 0.75
    return behind, min(vehicle.height - 0.95, 1.7)


def driver(vehicle: Vehicle) -> list[Patch]:
    """Returns the person on the box, with a hat and the reins."""
    x, z = _box_seat(vehicle)
    hat = [(0, 0.06), (0.16, 0.07), (0.095, 0.08), (0.09, 0.18), (0, 0.2)]
    leg = [(0.02, 0.1, -0.66), (0.42, 0.13, -0.64), (0.52, 0.12, -1.1), (0.68, 0.12, -1.12)]
    rein = [
        (0.48, 0.17, -0.27),
        (1.7, 0.14, 0.87 - z),
        (vehicle.length / 2 - 0.1 - x, 0.07, 0.75 - z),
    ]
    parts = [
        *cabin.seated(f.CLOTH),
        patches.lathe(hat, f.HAIR, 8),
        tube(leg, (0.09, 0.07, 0.05, 0.035), f.CLOTH).paired(),
        tube(rein, 0.008, _LEATHER, 3).paired(),
    ]
    return [part.moved((x, 0, z + 0.75)) for part in parts]


def running_gear(vehicle: Vehicle, near: bool) -> list[Patch]:
    """Returns the horse with its shafts, the driver's seat and the axles."""
    middle, (x, z) = vehicle.length / 2 - _MUZZLE, _box_seat(vehicle)
    wood = f.BLACK if vehicle.name in SHAPES else f.WOOD
    found = [part.moved((middle, 0, 0)) for part in _horse(_coat(vehicle), near)]
    found.append(box((x - 0.3, -0.45, 0.85), (x + 0.2, 0.45, z), wood))
    if near:
        shaft = [(x, 0.42, 0.85), (middle - 0.6, 0.4, 1.02), (middle + 0.65, 0.3, 1.2)]
        left = [w for w in vehicle.wheels if w.y > 0]
        axles = [[(w.x, -w.y, w.radius), (w.x, w.y, w.radius)] for w in left]
        springs = [
            [(w.x + a, 0.45, w.radius + b) for a, b in ((-0.4, 0.4), (0, 0), (0.4, 0.4))]
            for w in left
        ]
        found += [
            tube(shaft, 0.028, wood).paired(),
            tube(axles, 0.035, f.IRON),
            tube(springs, 0.025, f.IRON, 4).paired(),
            box((x + 0.2, -0.42, z - 0.46), (x + 0.68, 0.42, z - 0.42), wood),
        ]
    return found


def cart(vehicle: Vehicle, near: bool) -> list[Patch]:
    """Returns an open cart with a load of sacks, and its horse."""
    front, rear, half = _box_seat(vehicle)[0] - 0.3, -vehicle.length / 2, vehicle.wheels[0].y - 0.14
    found = [*running_gear(vehicle, near), box((rear, -half, 0.82), (front, half, 1.0), f.WOOD)]
    if not near:
        return [*found, box((rear + 0.1, 0.05 - half, 1), (front, half - 0.05, 1.4), f.CANVAS)]
    posts, rails = np.linspace(rear + 0.03, front - 0.03, 6), np.array([1.12, 1.3])
    sack = cushion((0, 0, 0), (0.52, 0.62, 0.32), f.CANVAS, boxy=0.4)
    heap = [(rear + 0.3 + 0.5 * n, y, 1.14) for n in range(3) for y in (-0.29, 0.29)]
    return [
        *found,
        box(xyz(posts - 0.025, half - 0.04, 1), xyz(posts + 0.025, half, 1.42), f.WOOD).paired(),
        box(xyz(rear, half, rails), xyz(front, half + 0.02, rails + 0.09), f.WOOD).paired(),
        sack.repeated([*heap, (rear + 0.55, 0.1, 1.4), (rear + 1.08, -0.08, 1.4)]),
    ]


def wagon(vehicle: Vehicle, near: bool) -> list[Patch]:
    """Returns a covered wagon and its horse."""
    ends, half = (_box_seat(vehicle)[0] - 0.3, -vehicle.length / 2), vehicle.wheels[0].y - 0.1
    return running_gear(vehicle, near) + covered_bed(ends, half, (0.9, 1.4, vehicle.height), near)


MAKERS = {**dict.fromkeys(SHAPES, running_gear), "Cart": cart, "Wagon": wagon}
