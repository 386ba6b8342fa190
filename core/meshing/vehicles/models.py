"""The meshes of the vehicles, each of which is made once.

Lengths are in metres. `hand` is 1 where traffic keeps to the right, and -1 where it keeps left.
"""

from functools import cache

from ...model.tiles import PAINT_RANGE, Tile
from . import coachwork, patches
from .coachwork import Coachwork
from .fleet import Vehicle
from .patches import Patch
from .road_shapes import SHAPES


@cache
def body(vehicle: Vehicle, hand: int) -> Tile:
    """Returns a vehicle as it is seen near the camera, with its driver but without its `wheels`."""
    made = _coachwork(vehicle, True)
    parts = [*made.parts, *made.controls(hand), *made.driver(hand)]
    return _tile(vehicle, "Body" if hand > 0 else "Body, Right-Hand Drive", parts)


@cache
def wheel(vehicle: Vehicle) -> Tile:
    """Returns a vehicle's first wheel, about the origin, with its outer face towards +Y."""
    radius = vehicle.wheels[0].radius
    return _tile(vehicle, "Wheel", [part.moved(0, radius) for part in _wheel(vehicle, True)])


@cache
def parked(vehicle: Vehicle) -> Tile:
    """Returns a road vehicle as it is seen near the camera, on its wheels and with nobody in it."""
    made = _coachwork(vehicle, True)
    return _tile(vehicle, "Parked", [*made.parts, *made.controls(1), *_wheels(vehicle, True)])


@cache
def distant(vehicle: Vehicle) -> Tile:
    """Returns a whole vehicle in a few hundred triangles, with opaque glass."""
    return _tile(vehicle, "Distant", [*_coachwork(vehicle, False).parts, *_wheels(vehicle, False)])


@cache
def _coachwork(vehicle: Vehicle, near: bool) -> Coachwork:
    return Coachwork(vehicle, SHAPES[vehicle.name], near)


@cache
def _wheel(vehicle: Vehicle, near: bool) -> list[Patch]:
    return coachwork.wheel(vehicle, SHAPES[vehicle.name], near)


def _wheels(vehicle: Vehicle, near: bool) -> list[Patch]:
    """Returns all of a vehicle's wheels in their places."""
    left = [each for each in vehicle.wheels if each.y > 0]
    return [
        part.moved((x, y, radius), radius).paired()
        for x, y, radius, _ in left
        for part in _wheel(vehicle, near)
    ]


def _tile(vehicle: Vehicle, version: str, parts: list[Patch]) -> Tile:
    paints = {PAINT_RANGE: float(SHAPES[vehicle.name].paints)}
    return patches.pack(f"CityBrush {vehicle.name} {version}", parts, **paints)
