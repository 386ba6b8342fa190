"""The ground plans of factories, harbours and marinas. Lengths are in metres."""

from ...model.city import BuildingType
from ...model.sites import Structure
from .arranging import cells, drum, held, mirrored, own_dice, portion, square
from .masses import Block, Box, Dice, Mass

_WORKS, _OFFICES = BuildingType.INDUSTRIAL, BuildingType.COMMERCIAL
_MARGIN = 2.0  # between the buildings and the edge of the site
_NARROWEST = 7.0  # of a building
_TANK_SIDES, _CHIMNEY_SIDES = 20, 8
_ROW = 52.0  # the usual depth of a row of warehouses with the yard behind it


def _halls(area: Box, dice: Dice) -> list[Mass]:
    """Returns a main hall, with an office and a mill on the street and a store behind it."""
    wide, street = dice.between("wide", 0.52, 0.62), max(0.14, _NARROWEST / area.depth)
    front = street + dice.between("lane", 0.07, 0.11)
    back = front + dice.between("deep", 0.46, 0.56)
    hall = portion(area, 0, wide, front, back)
    mill = dice.between("mill", 0.26, 0.38)
    found: list[Mass] = [
        Block(_WORKS, dice.pick("hall floors", (1, 1, 2)), hall),
        Block(_WORKS, dice.pick("mill floors", (1, 2, 3)), portion(area, 0, mill, 0, street)),
        Block(
            _OFFICES,
            dice.pick("office floors", (2, 3, 4)),
            portion(area, mill + dice.pick("gap", (0, 0.05)), wide - 0.01, 0, street)
            if wide - mill > 0.2
            else portion(area, 0.8, 0.98, 0, street),
        ),
    ]
    start = dice.between("store", 0.03, 0.2)
    store = portion(area, start, wide - dice.between("store end", 0.03, 0.12), back, 1)
    if store.depth >= _NARROWEST:
        found.append(Block(_WORKS, dice.pick("store floors", (1, 1, 2)), store))
    return found


def _power_plant(area: Box, dice: Dice) -> list[Mass]:
    """Returns a boiler house, a chimney and a farm of tanks, from the front of an area back."""
    boilers = portion(area, 0.04, dice.between("boilers", 0.55, 0.7), 0, 0.32)
    radius = held(0.07 * area.width, 1.6, 3.0)
    stack = square(boilers.right + radius + 1.5, boilers.middle[1], radius)
    height = radius * dice.between("chimney", 15, 21)
    found: list[Mass] = [
        Block(_WORKS, dice.pick("boiler floors", (1, 1, 2)), boilers),
        drum(Structure.CHIMNEY, height, stack, _CHIMNEY_SIDES),
    ]
    pitch, yard = dice.between("tanks", 12, 17), portion(area, 0, 1, 0.42, 1)
    if min(yard.width, yard.depth) > 2 * _NARROWEST and dice.chance("dry works", 0.6):
        store = portion(
            yard, 0, dice.between("store width", 0.5, 1), dice.between("store", 0, 0.5), 1
        )
        return [*found, Block(_WORKS, 1, store)]
    for number, cell in enumerate(cells(yard, pitch, pitch)):
        own = own_dice(dice, f"tank {number}")
        if number < 2 or own.chance("built", 0.75):
            half = min(cell.width, cell.depth) * own.pick("radius", (0.26, 0.4, 0.4))
            tall = own.pick("height", (8, 8, 11, 15))
            found.append(drum(Structure.TANK, tall, square(*cell.middle, half), _TANK_SIDES))
    return found


def _process_works(area: Box, dice: Dice) -> list[Mass]:
    """Returns halls beside a power plant."""
    return _halls(area, dice) + _power_plant(portion(area, 0.7, 1, 0.36, 1), dice)


def _mill(area: Box, dice: Dice) -> list[Mass]:
    """Returns ranges of several floors round a yard, with a chimney and sheds beside them."""
    court = portion(area, 0, dice.between("wide", 0.6, 0.7), 0, dice.between("deep", 0.72, 0.92))
    span = held(0.27 * min(court.width, court.depth), _NARROWEST, dice.between("span", 19, 23))
    main = court._replace(back=court.front + span)
    closing = court._replace(front=court.back - span) if dice.chance("closed", 0.4) else None
    back = closing.front if closing else court.back
    short = back if closing else main.back + (back - main.back) * dice.between("short", 0.5)
    wings = (
        Box(court.left, court.left + span, main.back, back),
        Box(court.right - span, court.right, main.back, short),
    )
    side = area._replace(left=court.right + 0.07 * area.width)
    shed = portion(side, 0, dice.between("shed width", 0.7), dice.between("shed", 0.42, 0.65), 1)
    radius = held(0.07 * side.width, 1.6, 3.0)
    stack = square(side.left + radius, shed.front - radius - 1.5, radius)
    return [
        Block(_WORKS, dice.pick("floors", (2, 3, 4)), main, wings, closing),
        Block(_WORKS, 1, shed),
        drum(Structure.CHIMNEY, radius * dice.between("chimney", 15, 21), stack, _CHIMNEY_SIDES),
    ]


def _depot(area: Box, dice: Dice) -> list[Mass]:
    """Returns one great shed behind a yard for lorries, and an office by the gate."""
    wide, left = dice.between("wide", 0.62, 0.88), dice.between("left")
    left, deep = left * (1 - wide), dice.between("share", 0.35, 0.44) / wide
    shed = portion(area, left, left + wide, 1 - deep, 1)
    office = portion(area, 0, dice.between("office", 0.16, 0.3), 0, 1)
    office = office._replace(back=area.front + held(0.13 * area.depth, _NARROWEST, 15))
    return [Block(_WORKS, 1, shed), Block(_OFFICES, dice.pick("office floors", (2, 3)), office)]


def _bays(area: Box, dice: Dice) -> list[Mass]:
    """Returns long shops of unlike lengths that run back from the street, the largest first."""
    right = area.left + area.width * dice.between("first", 0.27, 0.38)
    first = portion(area._replace(right=right), 0, 1, dice.between("front", 0, 0.2), 1)
    found: list[Mass] = [Block(_WORKS, dice.pick("floors", (1, 2)), first)]
    while True:
        own = own_dice(dice, f"bay {len(found)}")
        left = right + area.width * own.pick("lane", (0, 0, 0.05, 0.12))
        right = left + max(area.width * own.between("width", 0.13, 0.24), _NARROWEST)
        if right > area.right:
            return found
        ends = own.between("front", 0, 0.35), own.between("back", 0.62, 0.95)
        found.append(Block(_WORKS, 1, portion(area._replace(left=left, right=right), 0, 1, *ends)))


def _extended_hall(area: Box, dice: Dice) -> list[Mass]:
    """Returns a hall on the street that has grown a wing or two, with a store in its yard."""
    wide, deep = dice.between("wide", 0.58, 0.76), dice.between("deep", 0.3, 0.36)
    front = dice.between("setback", 0, 0.14)
    hall, start = portion(area, 0, wide, front, front + deep), dice.pick("wing", (0, 0.1))
    spans = [(start, start + 0.2, dice.between("long", 0.8))]
    spans += [(wide - 0.14, wide, dice.between("short", 0.66, 0.8))] * dice.chance("second", 0.5)
    wings = (portion(area, left, right, 0, back) for left, right, back in spans)
    store = portion(area, wide + 0.08, 1, dice.between("store", 0.3, 0.7), 1)
    return [
        Block(
            _WORKS,
            dice.pick("floors", (1, 2)),
            hall,
            tuple(wing._replace(front=hall.back) for wing in wings),
        ),
        Block(_WORKS, dice.pick("store floors", (1, 2, 3)), store),
    ]


def factory(width: float, depth: float, dice: Dice) -> list[Mass]:
    """Returns works in one of five plans, or on a large site several works side by side."""
    found: list[Mass] = []
    for number, cell in enumerate(cells(Box(-width / 2, width / 2, 0, depth), 150, 110)):
        own = own_dice(dice, f"works {number}")
        plan = own.pick("plan", (_process_works, _mill, _depot, _bays, _extended_hall))
        found += plan(cell.grown(-_MARGIN), own)
    return mirrored(found, dice.chance("mirrored", 0.5))


def _warehouses(row: Box, dice: Dice) -> list[Mass]:
    """Returns warehouses along the front of a row, which touch or leave lanes and yards."""
    found: list[Mass] = []
    left = row.left
    while row.right - left >= 14:
        own = own_dice(dice, f"warehouse {len(found)}")
        floors = own.pick("floors", (1, 1, 2, 2, 3, 3))
        right = min(left + own.between("width", 18, 30) * (1.7 if floors == 1 else 1), row.right)
        front = row.front + own.pick("setback", (0, 0, 2.5))
        deep = held(row.depth * own.between("depth", 0.4, 0.68), 14, 38)
        found.append(Block(_WORKS, floors, Box(left, right, front, min(front + deep, row.back))))
        yard = len(found) % 3 == 2
        left = right + (own.between("yard", 20, 32) if yard else own.pick("lane", (0, 0, 7)))
    return found


def harbour(width: float, depth: float, dice: Dice) -> list[Mass]:
    """Returns rows of warehouses, of which the first stands on the quay's street."""
    area = Box(-width / 2, width / 2, 0, depth).grown(-_MARGIN)
    rows = enumerate(cells(area, width, _ROW))
    found = [mass for n, row in rows for mass in _warehouses(row, own_dice(dice, f"row {n}"))]
    return mirrored(found, dice.chance("mirrored", 0.5))


def marina(width: float, depth: float, dice: Dice) -> list[Mass]:
    """Returns a clubhouse at one end and a boat shed at the other, with the hard between them."""
    area = Box(-width / 2, width / 2, 0, depth).grown(-_MARGIN)
    front = area.front + held(0.25 * (depth - 16), 0, 8)
    long = held(width * dice.between("clubhouse", 0.16, 0.22), 12, 34)
    club = Box(area.left + 2, area.left + 2 + long, front, min(front + 11, area.back))
    wing = Box(club.left, club.left + 8, club.back, min(club.back + 10, area.back))
    wings = (wing,) if wing.depth > 5 and long > 16 and dice.chance("wing", 0.6) else ()
    wide, deep = (
        held(0.15 * width, 10, 26),
        held(area.depth * dice.between("shed", 0.6, 0.8), 11, 38),
    )
    shed = Box(area.right - wide, area.right, area.front + 1, area.front + 1 + deep)
    found: list[Mass] = [Block(BuildingType.INSTITUTIONAL, 2, club, wings), Block(_WORKS, 1, shed)]
    if width > 100 and dice.chance("chandlery", 0.6):
        shop = Box(shed.left - 12, shed.left, shed.front + 2, shed.front + 11)
        found.append(Block(_OFFICES, 1, shop))
    return mirrored(found, dice.chance("mirrored", 0.5))
