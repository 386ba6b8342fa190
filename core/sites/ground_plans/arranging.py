"""Steps that the ground plans of the large sites share. Lengths are in metres."""

import math
from dataclasses import replace

import shapely
from shapely import affinity

from ...model.sites import Structure
from .masses import Block, Box, Dice, Mass, Monument


def held(value: float, low: float, high: float) -> float:
    """Returns the number between two limits that is nearest to a value."""
    return min(max(value, low), high)


def portion(box: Box, left: float, right: float, front: float, back: float) -> Box:
    """Returns the part of a rectangle between some shares of its width and of its depth."""
    x, y = box.left, box.front
    return Box(
        x + left * box.width, x + right * box.width, y + front * box.depth, y + back * box.depth
    )


def square(x: float, y: float, half: float) -> Box:
    """Returns the square that reaches `half` metres to each side of a point."""
    return Box(x - half, x + half, y - half, y + half)


def cells(box: Box, width: float, depth: float) -> list[Box]:
    """Returns equal parts of a rectangle that are nearest to some size, row by row."""
    across, deep = max(round(box.width / width), 1), max(round(box.depth / depth), 1)
    return [
        portion(box, column / across, (column + 1) / across, row / deep, (row + 1) / deep)
        for row in range(deep)
        for column in range(across)
    ]


def own_dice(dice: Dice, purpose: str) -> Dice:
    """Returns dice for one of several like parts of a site."""
    return Dice(int(dice.between(purpose, 0, 2**31)))


def plain(kind: Structure, height: float, box: Box) -> Monument:
    """Returns a monument on one rectangle."""
    return Monument(kind, height, (box,), box.shape)


def drum(kind: Structure, height: float, box: Box, sides: int) -> Monument:
    """Returns a monument on the regular polygon whose corners lie on a square's inner circle."""
    (x, y), radius = box.middle, box.width / 2
    turns = [(n + 0.5) * math.tau / sides for n in range(sides)]
    corners = [(x + radius * math.cos(turn), y + radius * math.sin(turn)) for turn in turns]
    return Monument(kind, height, (box,), shapely.Polygon(corners))


def flipped(box: Box, flip: bool) -> Box:
    """Returns a rectangle's mirror image about x = 0 if `flip` is set, and else the rectangle."""
    return Box(-box.right, -box.left, box.front, box.back) if flip else box


def mirrored(masses: list[Mass], flip: bool) -> list[Mass]:
    """Returns a plan's mirror image about x = 0 if `flip` is set, and else the plan."""
    return [_mirror_image(mass) for mass in masses] if flip else masses


def _mirror_image(mass: Mass) -> Mass:
    if isinstance(mass, Block):
        wings = tuple(flipped(wing, True) for wing in reversed(mass.wings))
        closing = flipped(mass.closing, True) if mass.closing else None
        return replace(mass, main=flipped(mass.main, True), wings=wings, closing=closing)
    outline = affinity.scale(mass.outline, -1, 1, origin=(0, 0)).reverse()
    return replace(mass, parts=tuple(flipped(part, True) for part in mass.parts), outline=outline)
