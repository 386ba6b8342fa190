"""The ground plan of a farm. Lengths are in metres."""

from typing import NamedTuple

from ...model.city import BuildingType
from ...model.sites import Structure
from .arranging import drum, flipped, held, plain, square
from .masses import Block, Box, Dice, Mass

_SILO_SIDES, _SILO_RADIUS = 16, 2.6
_SMALLEST_YARD = 16.0  # along each side
_RANGES = (28.0, 26.0)  # the width and the depth that the buildings add to those of the yard


class Steading(NamedTuple):
    """The layout of a farm's buildings round their yard."""

    yard: Box
    house: Box
    barn: Box  # closes the back of the yard
    byre: Box  # along the side of the yard behind the house
    hay_barn: Box  # along its other side, and open towards it
    silos: tuple[Box, ...]


def steading(width: float, depth: float, dice: Dice) -> Steading:
    """Returns a yard that stands back from the street, with a building on each of its sides."""
    wide = held(width * dice.between("yard width", 0.19, 0.25), _SMALLEST_YARD, 34)
    deep = held(depth * dice.between("yard depth", 0.19, 0.24), _SMALLEST_YARD, 34)
    x = (width - wide - _RANGES[0]) * dice.between("aside", -0.25, 0.25)
    y = 11 + min((depth - deep - _RANGES[1]) * dice.between("setback", 0.2, 0.4), 50)
    yard = Box(x - wide / 2, x + wide / 2, y, y + deep)
    left = yard.left - 9
    house = Box(left, left + min(dice.between("house", 13, 16), wide / 2 + 5), y - 8.5, y)
    end = yard.right - dice.between("barn end", 0, 4)
    barn = Box(yard.left - 5, end, yard.back, yard.back + dice.between("span", 10.5, 13))
    byre = Box(yard.left - 7.5, yard.left, y + 4, yard.back - 3)
    start = y + dice.between("hay barn", 0, 4)
    hay_barn = Box(yard.right, yard.right + dice.between("bay", 8, 11), start, yard.back - 3.5)
    silos = [
        square(yard.right + 4, yard.back + 3 + 6 * n, _SILO_RADIUS)
        for n in range(dice.pick("silos", (1, 2, 2)))
    ]
    flip = dice.chance("mirrored", 0.5)
    yard, house, barn, byre, hay_barn, *silos = (
        flipped(box, flip) for box in (yard, house, barn, byre, hay_barn, *silos)
    )
    return Steading(yard, house, barn, byre, hay_barn, tuple(silos))


def farm(width: float, depth: float, dice: Dice) -> list[Mass]:
    """Returns a farmhouse, a barn, a byre, a hay barn and one or two silos."""
    plan, tall = steading(width, depth, dice), dice.between("silo", 10, 14)
    return [
        Block(BuildingType.HOUSE, 2, plan.house),
        plain(Structure.SHED, dice.between("barn eaves", 4.6, 5.6), plan.barn),
        plain(Structure.SHED, 3.0, plan.byre),
        plain(Structure.SHED, 4.4, plan.hay_barn),
        *(drum(Structure.TANK, tall - 2 * n, box, _SILO_SIDES) for n, box in enumerate(plan.silos)),
    ]
