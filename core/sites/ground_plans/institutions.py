"""The ground plans of schools and hospitals. Lengths are in metres."""

from dataclasses import replace
from typing import NamedTuple

from ...model.city import BuildingType
from ...model.sites import Structure
from .arranging import cells, flipped, held, mirrored, own_dice, plain, portion, square
from .masses import Block, Box, Dice, Mass

_PUBLIC = BuildingType.INSTITUTIONAL
_MARGIN = 3.0  # between the buildings and the fence
_SHORTEST_WING = 6.0
_NARROWEST_COURT = 9.0
_LIGHT_WELL = 5.0  # between a podium and its slab, since a wall that is touched has no windows
_NARROWEST_SIDE = 24.0  # of the strip that takes a playing field or a car park
_DEEPEST_SCHOOL = 90.0  # of the land that its first buildings take, which its paved yard covers
_SHALLOWEST_SCHOOL = 36.0  # of that land, under which only a range with wings fits


class Grounds(NamedTuple):
    """How the land of a school or a hospital is shared out."""

    built: Box  # holds the main buildings; the forecourt lies in front of it
    side: Box | None  # the strip for a playing field or for a car park


def _shared(width: float, depth: float, built: float, setback: float, flip: bool) -> Grounds:
    """Returns grounds whose built part is `built` wide, unless that leaves too little beside it."""
    left, right, back = _MARGIN - width / 2, width / 2 - _MARGIN, depth - _MARGIN
    if right - left - built - _MARGIN < _NARROWEST_SIDE:
        return Grounds(Box(left, right, setback, back), None)
    side = Box(left + built + _MARGIN, right, _MARGIN, back)
    return Grounds(flipped(Box(left, left + built, setback, back), flip), flipped(side, flip))


def school_grounds(width: float, depth: float, dice: Dice) -> Grounds:
    """Returns where a school has its buildings and its playing field."""
    built = held(width * dice.between("built", 0.52, 0.58), 38, 120)
    setback = held(depth * dice.between("setback", 0.08, 0.15), 4, 16)
    return _shared(width, depth, built, setback, dice.chance("mirrored", 0.5))


def hospital_grounds(width: float, depth: float, dice: Dice) -> Grounds:
    """Returns where a hospital has its main buildings, and its car park and its annexes."""
    built = width - held(width * dice.between("side", 0.28, 0.33), 30, 70)
    setback = held(depth * dice.between("setback", 0.17, 0.22), 8, 30)
    return _shared(width, depth, max(built, 54), setback, dice.chance("mirrored", 0.5))


def _winged(area: Box, span: float, floors: int, form: str, dice: Dice) -> Block:
    """Returns a block within an area whose ranges are `span` deep, shaped like a letter."""
    main = area._replace(back=min(area.front + span, area.back))
    wide, room = 0.9 * span, area.back - main.back
    inset = 0.13 * area.width if form == "H" else 0.0
    if room < _SHORTEST_WING or area.width < wide + _NARROWEST_COURT:
        return Block(_PUBLIC, floors, main)
    left = Box(area.left + inset, area.left + inset + wide, main.back, area.back)
    right = Box(area.right - inset - wide, area.right - inset, main.back, area.back)
    if form == "T":
        x = area.left + area.width * dice.between("stem", 0.42, 0.58)
        return Block(_PUBLIC, floors, main, (left._replace(left=x - wide / 2, right=x + wide / 2),))
    if form == "L" or right.left - left.right < _NARROWEST_COURT:
        return Block(_PUBLIC, floors, main, (dice.pick("wing", (left, right)),))
    if form == "O" and room > wide + _NARROWEST_COURT:
        closing = area._replace(front=area.back - wide)
        wings = tuple(wing._replace(back=closing.front) for wing in (left, right))
        return Block(_PUBLIC, floors, main, wings, closing)
    right = right._replace(back=main.back + max(room * dice.between("short", 0.8), _SHORTEST_WING))
    return Block(_PUBLIC, floors, main, (left, right))


def _pavilions(area: Box, most_floors: int, dice: Dice) -> list[Mass]:
    """Returns the later buildings that stand about in an area, each with space in front of it."""
    found: list[Mass] = []
    if area.depth < 15:
        return found
    for number, cell in enumerate(cells(area, 48, 46)):
        own = own_dice(dice, f"pavilion {number}")
        plot = portion(cell, own.between("left", 0.04, 0.15), own.between("right", 0.8, 0.96), 0, 1)
        plot = plot._replace(front=cell.front + max(5, cell.depth * own.between("front", 0.1, 0.3)))
        floors = int(own.between("floors", 2, most_floors + 1))
        found.append(
            _winged(plot, own.between("span", 12, 15), floors, own.pick("form", "LTU"), own)
        )
    return found


def _winged_school(built: Box, dice: Dice) -> list[Mass]:
    """Returns a range of classrooms with wings, and a hall and an annexe behind its yard."""
    span = held(0.36 * built.depth, 10, dice.between("span", 14, 16))
    reach = held(built.depth * dice.between("reach", 0.56, 0.62), 27, 62)
    area = built._replace(back=min(built.front + reach, built.back))
    floors, form = dice.pick("floors", (2, 3, 3, 4)), dice.pick("form", "LLTU")
    found: list[Mass] = [_winged(area, span, floors, form, dice)]
    rear = built._replace(front=area.back + 5, back=min(area.back + 28, built.back))
    if rear.depth >= 10:
        share = min(dice.between("hall", 0.42, 0.54), 36 / rear.width)
        hall, annexe = portion(rear, 0, share, 0.1, 1), portion(rear, share, 0.9, 0.45, 1)
        if dice.chance("hall on the right", 0.5):
            hall, annexe = (
                portion(rear, 1 - share, 1, 0.1, 1),
                portion(rear, 0.1, 1 - share, 0.45, 1),
            )
        found.append(Block(_PUBLIC, 2, hall))
        if annexe.depth >= 7:
            found.append(Block(_PUBLIC, 1, annexe))
    return found


def _quadrangle(built: Box, dice: Dice) -> list[Mass]:
    """Returns four ranges round a closed court."""
    area = portion(built, 0, 1, 0, dice.between("reach", 0.68, 0.83))
    span = held(0.28 * min(area.width, area.depth), 10, dice.between("span", 13, 15))
    return [_winged(area, span, dice.pick("floors", (2, 2, 3)), "O", dice)]


def _compact_school(built: Box, dice: Dice) -> list[Mass]:
    """Returns one low, deep block, from which a sports hall runs back beside the yard."""
    main = portion(built, 0, 1, 0, dice.between("deep", 0.38, 0.45))
    wide = min(dice.between("hall", 0.32, 0.42) * built.width, main.depth)
    left = built.left + (built.width - wide) * dice.pick("hall's place", (0, 0.15, 0.85, 1))
    hall = Box(
        left, left + wide, main.back, main.back + built.depth * dice.between("long", 0.3, 0.39)
    )
    return [Block(_PUBLIC, 2, main, (hall,))]


def _staggered_school(built: Box, dice: Dice) -> list[Mass]:
    """Returns a long block that runs back along one side, and shorter ones beside it."""
    wide = dice.between("wide", 0.4, 0.5)
    spine = portion(built, 0, wide, 0, dice.between("long", 0.85))
    found: list[Mass] = [Block(_PUBLIC, dice.pick("floors", (2, 3)), spine)]
    beside = built._replace(left=spine.right + _LIGHT_WELL)
    for number, cell in enumerate(cells(beside, beside.width, dice.between("pitch", 26, 40))[1:]):
        own = own_dice(dice, f"block {number}")
        block = portion(cell, 0, own.between("length", 0.75), own.between("front", 0.25, 0.4), 1)
        found.append(Block(_PUBLIC, own.pick("floors", (1, 2)), block))
    flip = dice.chance("spine on the right", 0.5)
    return _turned_over(found, built) if flip else found


def _turned_over(blocks: list[Mass], area: Box) -> list[Mass]:
    """Returns the mirror images of plain blocks about the middle of an area."""
    ends = area.left + area.right
    return [
        replace(each, main=Box(ends - each.main.right, ends - each.main.left, *each.main[2:]))
        for each in blocks
        if isinstance(each, Block)
    ]


def school(width: float, depth: float, dice: Dice) -> list[Mass]:
    """Returns a school in one of four plans, with later buildings behind it on a deep site."""
    built = school_grounds(width, depth, dice).built
    first = built._replace(back=min(built.front + _DEEPEST_SCHOOL, built.back))
    plans = _winged_school, _quadrangle, _compact_school, _staggered_school
    plan = dice.pick("plan", plans) if first.depth > _SHALLOWEST_SCHOOL else _winged_school
    beyond = built._replace(front=first.back + 8, back=min(first.back + 100, built.back))
    return plan(first, dice) + _pavilions(beyond, 3, dice)


def _wards(area: Box, dice: Dice) -> list[Mass]:
    """Returns a hospital's main block: a comb of wards, a slab behind a podium, or a deep block."""
    span = held(0.4 * area.depth, 12, dice.between("span", 18, 20))
    if area.depth > 40 and dice.chance("slab", 0.45):
        podium = portion(area, 0, 1, 0, dice.between("podium", 0.46, 0.52))
        inset = dice.between("inset", 0.04, 0.14)
        slab = portion(area, inset, 1 - inset, 0, 1)._replace(front=podium.back + _LIGHT_WELL)
        floors = int(dice.between("floors", 6, 10))
        return [
            Block(_PUBLIC, 2, podium),
            _winged(slab, span, floors, dice.pick("form", "TL"), dice),
        ]
    floors, form = int(dice.between("floors", 3, 6)), dice.pick("form", "UHOLT")
    if form in "LT":  # with one wing, the wards lie on both sides of a deep core
        span = held(dice.between("core", 0.46, 0.56) * area.depth, span, 38)
    return [_winged(area, span, floors, form, dice)]


def hospital(width: float, depth: float, dice: Dice) -> list[Mass]:
    """Returns wards behind a forecourt, later pavilions, and a boiler house with its chimney."""
    built, side = hospital_grounds(width, depth, dice)
    flip = side is not None and side.left < built.left
    built = flipped(built, flip)
    reach = held(built.depth * dice.between("reach", 0.7, 0.76), 36, 84)
    front = built._replace(back=min(built.front + reach, built.back))
    found: list[Mass] = []
    for number, cell in enumerate(cells(front, 115, front.depth)):
        area = cell._replace(left=cell.left + (8 if number else 0))
        found += _wards(area, own_dice(dice, f"wards {number}"))
    found += _pavilions(built._replace(front=front.back), 4, dice)
    if side and side.depth > 70:
        side = flipped(side, flip)
        boilers = Box(side.right - 20, side.right - 5, side.back - 12, side.back)
        stack = square(side.right - 2.2, side.back - 6, 1.5)
        found.append(Block(BuildingType.INDUSTRIAL, 1, boilers))
        found.append(plain(Structure.CHIMNEY, dice.between("chimney", 24, 32), stack))
        annexes = side._replace(front=side.front + min(0.45 * side.depth, 90), back=side.back - 17)
        found += _pavilions(annexes, 4, own_dice(dice, "annexes"))
    return mirrored(found, flip)
