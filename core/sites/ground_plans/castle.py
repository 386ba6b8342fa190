"""The ground plan of a castle. Lengths are in metres.

A gatehouse is a TOWER of three parts: its passage and the towers beside that. A RAMPART's two parts
are squares as wide as it is thick, about the ends of its middle line. A low KEEP is a great hall.
"""

import math

import shapely

from ...model.sites import Structure
from .arranging import drum, held, plain, square
from .masses import Box, Dice, Mass, Monument, joined

HIGHEST_HALL = 11.0  # to the eaves; any KEEP that is higher is the great tower
_THICKNESS = 2.6  # of a rampart
_LONGEST_CURTAIN = 52.0
_ROUND_SIDES = 16
_LARGEST = (190.0, 160.0)  # of the walled part; the rest of a larger site is open ground

Point = tuple[float, float]


def _tower_places(area: Box, dice: Dice) -> list[Point]:
    """Returns the middles of the towers, anticlockwise from the right of the gate."""

    def drawn_in(name: str, size: float, most: float) -> float:
        return size * dice.between(name, 0, most)

    wide, deep = area.width, area.depth
    corners = [
        (area.right - drawn_in("a", wide, 0.1), area.front + drawn_in("b", deep, 0.14)),
        (area.right - drawn_in("c", wide, 0.14), area.back - drawn_in("d", deep, 0.1)),
        (area.left + drawn_in("e", wide, 0.14), area.back - drawn_in("f", deep, 0.1)),
        (area.left + drawn_in("g", wide, 0.1), area.front + drawn_in("h", deep, 0.14)),
    ]
    found = [corners[0]]
    for side, ((x0, y0), (x1, y1)) in enumerate(zip(corners, corners[1:], strict=False)):
        count = math.ceil(math.hypot(x1 - x0, y1 - y0) / _LONGEST_CURTAIN)
        for n in range(1, count):
            x, y = x0 + (x1 - x0) * n / count, y0 + (y1 - y0) * n / count
            found.append(((area.right, y), (x, area.back), (area.left, y))[side])
        found.append((x1, y1))
    return found


def _rampart(start: Point, end: Point, height: float, towers: shapely.Geometry) -> Monument:
    """Returns the curtain wall between the middles of two towers."""
    strip = shapely.LineString([start, end]).buffer(_THICKNESS / 2, cap_style="flat")
    outline = max(shapely.get_parts(strip.difference(towers)), key=lambda part: part.area)
    ends = tuple(square(x, y, _THICKNESS / 2) for x, y in (start, end))
    return Monument(Structure.RAMPART, height, ends, outline)


def _gatehouse(x: float, y: float, radius: float, height: float) -> Monument:
    half = held(0.75 * radius, 2.4, 3.2)
    passage = Box(x - half, x + half, y - 0.5 * radius, y + radius)
    left = Box(passage.left - 1.3 * radius, passage.left, y - radius, y + radius)
    right = left._replace(left=passage.right, right=passage.right + 1.3 * radius)
    return Monument(Structure.TOWER, height, (passage, left, right), joined([passage, left, right]))


def _within_the_walls(bailey: shapely.Polygon, area: Box, dice: Dice) -> list[Mass]:
    """Returns the keep, and such halls as there is room for."""
    half = held(min(area.width, area.depth) * dice.between("keep", 0.14, 0.17), 4.0, 14)
    side = dice.pick("side", (-1, 1))
    x, y = side * area.width * dice.between("keep x", 0.08, 0.18), area.front + 0.64 * area.depth
    if not bailey.contains(square(x, y, half).shape):
        x, y = bailey.centroid.x, bailey.centroid.y
    keep = plain(
        Structure.KEEP, 12 + half * dice.between("keep height", 1, 1.4), square(x, y, half)
    )
    found: list[Mass] = [keep]
    long, middle = held(0.17 * area.depth, 7, 18), area.front + 0.5 * area.depth
    across, near = -side * 0.29 * area.width, area.front + 0.28 * area.depth
    halls = (
        (8.5, Box(across - 5.5, across + 5.5, middle - long, middle + long)),
        (4.5, Box(-0.85 * across - 9, -0.85 * across + 9, near - 3.5, near + 3.5)),
    )
    for height, box in halls:
        if bailey.contains(box.shape) and all(box.shape.distance(m.outline) > 2 for m in found):
            found.append(plain(Structure.KEEP, height, box))
    return found


def castle(width: float, depth: float, dice: Dice) -> list[Mass]:
    """Returns a gatehouse, towers, the ramparts between them, a keep and halls."""
    radius = held(0.06 * min(width, depth), 2.8, 6.0)
    half, front = min(width, _LARGEST[0]) / 2, held(0.12 * (depth - 34), 0, 16)
    area = Box(-half, half, front, min(depth, front + _LARGEST[1])).grown(-radius - 1)
    high = held(1.7 * radius, 6, 9) * dice.between("curtain", 0.95, 1.1)
    gate = _gatehouse(area.width * dice.between("gate", -0.06, 0.06), area.front, radius, high + 5)
    places, rounded = _tower_places(area, dice), dice.chance("round towers", 0.65)
    towers = [gate]
    for n, (x, y) in enumerate(places):
        tall, size = (
            high + dice.between(f"tower {n}", 4, 9),
            radius * dice.between(f"girth {n}", 0.85),
        )
        towers.append(
            drum(Structure.TOWER, tall, square(x, y, size), _ROUND_SIDES)
            if rounded
            else plain(Structure.TOWER, tall, square(x, y, 0.88 * size))
        )
    ring = [gate.parts[2].middle, *places, gate.parts[1].middle]
    solid = shapely.union_all([tower.outline for tower in towers])
    walls = [_rampart(a, b, high, solid) for a, b in zip(ring, ring[1:], strict=False)]
    inside = shapely.Polygon(ring).buffer(-_THICKNESS).difference(solid.buffer(0.5))
    return [*towers, *walls, *_within_the_walls(inside, area, dice)]
