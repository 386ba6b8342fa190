"""The meshes of the vehicles, each of which is made once.

Lengths are in metres. `hand` is 1 where traffic keeps to the right, and -1 where it keeps left.
"""

from collections.abc import Callable, Mapping
from functools import cache

from ...model.tiles import PAINT_RANGE, PaintRange, Tile
from . import (
    cabin,
    coachwork,
    finishes,
    gaits,
    horse_drawn,
    patches,
    rail,
    road_shapes,
    vessels,
    wheels,
)
from .fleet import Role, Vehicle
from .patches import Patch

# A vehicle has a body that is built from a shape, or parts from a maker of its own, or both.
_SHAPES = road_shapes.SHAPES | horse_drawn.SHAPES | rail.SHAPES
_MAKERS: Mapping[str, Callable[[Vehicle, bool], list[Patch]]] = {
    **horse_drawn.MAKERS,
    **rail.MAKERS,
    **vessels.MAKERS,
}
_CART_TREAD = 0.055  # radii, half of the width of an iron tyre


@cache
def body(vehicle: Vehicle, hand: int) -> Tile:
    """Returns a vehicle as it is seen near the camera, with its driver but without its `wheels`."""
    parts = [*_parts(vehicle, True), *horse_drawn.legs(vehicle)]
    if vehicle.name in horse_drawn.MAKERS:
        parts += horse_drawn.driver(vehicle)
    elif vehicle.name in _SHAPES:
        shell = coachwork.shell_of(vehicle, _SHAPES[vehicle.name], True)
        parts += cabin.passengers(shell)
        if vehicle.role != Role.CARRIAGE:
            parts += [*cabin.controls(shell, hand), *cabin.driver(shell, hand)]
    return _tile(vehicle, "Body" if hand > 0 else "Body, Right-Hand Drive", parts)


@cache
def strides(vehicle: Vehicle) -> tuple[Tile, ...]:
    """Returns a horse-drawn vehicle's `body` in each pose of a stride, and nothing for another."""
    if vehicle.name not in horse_drawn.MAKERS:
        return ()
    rest, gait = (
        [*_parts(vehicle, True), *horse_drawn.driver(vehicle)],
        gaits.at_speed(vehicle.top_speed),
    )
    return tuple(
        _tile(
            vehicle, f"Stride {page + 1}", rest + horse_drawn.legs(vehicle, gaits.legs(gait, page))
        )
        for page in range(gaits.PAGES)
    )


@cache
def wheel(vehicle: Vehicle) -> Tile:
    """Returns a vehicle's first wheel, about the origin, with its outer face towards +Y."""
    radius = vehicle.wheels[0].radius
    return _tile(vehicle, "Wheel", [part.moved(0, radius) for part in _wheel(vehicle, True)])


@cache
def parked(vehicle: Vehicle) -> Tile:
    """Returns a road vehicle as it is seen near the camera, on its wheels and with nobody in it."""
    parts = [*_parts(vehicle, True), *horse_drawn.legs(vehicle), *_wheels(vehicle, True)]
    if shape := road_shapes.SHAPES.get(vehicle.name):
        parts += cabin.controls(coachwork.shell_of(vehicle, shape, True), 1)
    return _tile(vehicle, "Parked", parts)


@cache
def distant(vehicle: Vehicle) -> Tile:
    """Returns a whole vehicle in a few hundred triangles, with opaque glass."""
    return _tile(vehicle, "Distant", [*_parts(vehicle, False), *_wheels(vehicle, False)])


@cache
def _parts(vehicle: Vehicle, near: bool) -> list[Patch]:
    """Returns all of a vehicle but its `wheels`, steering wheel, people and horse's legs."""
    shape, maker = _SHAPES.get(vehicle.name), _MAKERS.get(vehicle.name)
    built = coachwork.parts(coachwork.shell_of(vehicle, shape, near)) if shape else []
    return built + (maker(vehicle, near) if maker else [])


@cache
def _wheel(vehicle: Vehicle, near: bool) -> list[Patch]:
    """Returns a vehicle's wheel at unit radius."""
    if shape := road_shapes.SHAPES.get(vehicle.name):
        return coachwork.wheel(vehicle, shape, near)
    if near:
        return wheels.spoked(_CART_TREAD, 0.97, finishes.IRON, finishes.WOOD)
    return wheels.hoop(finishes.WOOD)


def _wheels(vehicle: Vehicle, near: bool) -> list[Patch]:
    """Returns all of a vehicle's wheels in their places."""
    left = [each for each in vehicle.wheels if each.y > 0]
    return [
        part.moved((x, y, radius), radius).paired()
        for x, y, radius, _ in left
        for part in _wheel(vehicle, near)
    ]


def _tile(vehicle: Vehicle, version: str, parts: list[Patch]) -> Tile:
    paints = _SHAPES[vehicle.name].paints if vehicle.name in _SHAPES else PaintRange.TODAY
    return patches.pack(f"CityBrush {vehicle.name} {version}", parts, **{PAINT_RANGE: paints})
