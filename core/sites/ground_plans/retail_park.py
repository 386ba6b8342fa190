"""The ground plan of a retail park. Lengths are in metres."""

from typing import NamedTuple

from ...model.city import BuildingType
from .arranging import cells, flipped, held, own_dice
from .masses import Block, Box, Dice, Mass

WALK = 5.0  # the width of the paving in front of the stores
_VERGE = 3.0  # between all that is paved and the edge of the site
_DRIVE = 7.0  # the width of the road to the service yards
_STORE_AREA = (620.0, 3900.0)  # m², the least and the most
_BETWEEN_STORES = 14.0  # that stand apart, which leaves a walk along each
_SHORTEST_PARADE = 56.0  # which holds a store of the least area on the shallowest row
_BAND = 125.0  # the usual depth of a parade with its car park and its service yard


class Parade(NamedTuple):
    """A row of stores, with their car park in front and their service yard behind."""

    stores: list[Box]
    car_park: Box
    service_yard: Box
    side_store: Box | None  # stands beside the car park, and makes the row an L


class Estate(NamedTuple):
    """The layout of a retail park."""

    drive: Box  # runs down one side, from the street to the last service yard
    parades: list[Parade]


def _superstore(row: Box, dice: Dice) -> list[Box]:
    """Returns one very large store, and on a long row a parade some way off from it."""
    wide = min(row.width, _STORE_AREA[1] * dice.between("superstore", 0.82, 1) / row.depth)
    rest = row._replace(left=row.left + wide + _BETWEEN_STORES)
    if rest.width < _SHORTEST_PARADE:
        left = row.left + (row.width - wide) * dice.between("superstore's place")
        return [row._replace(left=left, right=left + wide)]
    return [row._replace(right=row.left + wide), *_terrace(rest, dice)]


def _detached(row: Box, dice: Dice) -> list[Box]:
    """Returns a large store and a shallower one, which stand apart."""
    wide = row.width * dice.between("larger", 0.56, 0.68)
    larger = row._replace(right=row.left + wide)
    lesser = row._replace(left=larger.right + _BETWEEN_STORES)
    lesser = lesser._replace(back=row.back - row.depth * dice.between("shallower", 0.1, 0.35))
    least, most = _STORE_AREA
    fit = all(least < store.width * store.depth < most for store in (larger, lesser))
    return [larger, lesser] if fit and lesser.width > 0 else _superstore(row, dice)


def _terrace(row: Box, dice: Dice) -> list[Box]:
    """Returns stores that share a frontage, and of which the first is the largest."""
    least, most = (area / row.depth for area in _STORE_AREA)
    least, left = max(1.25 * least, 20), row.left
    found: list[Box] = []
    while left < row.right:
        own = own_dice(dice, f"store {len(found)}")
        wide = max(own.between("width", 22, 38) if found else own.between("anchor", 42, 62), least)
        rest = row.right - left
        right = row.right if rest < min(wide + least, most) else left + min(wide, rest - least)
        short = own.pick("short", (0, 0.1, 0.2)) * row.depth if found else 0
        found.append(Box(left, right, row.front, row.back - short))
        left = right
    return found


def _parade(band: Box, flip: bool, dice: Dice) -> Parade:
    yard = band._replace(front=band.back - held(0.1 * band.depth, 5, 13))
    deep = held(band.depth * dice.between("depth", 0.3, 0.36), 15, 46)
    row = band._replace(front=yard.front - deep, back=yard.front)
    car_park, side = band._replace(back=row.front - WALK), None
    if car_park.width > 110 and car_park.depth > 45 and dice.chance("side store", 0.7):
        right = band.left + dice.between("side store width", 24, 30)
        front = max(car_park.front + 4, car_park.back - 60)
        side = flipped(Box(band.left, right, front, car_park.back - 3), flip)
        car_park = car_park._replace(left=right + WALK)
    plan = dice.pick("plan", (_terrace, _superstore, _superstore, _detached))
    stores = [flipped(store, flip) for store in plan(row, dice)]
    return Parade(stores, flipped(car_park, flip), flipped(yard, flip), side)


def estate(width: float, depth: float, dice: Dice) -> Estate:
    """Returns one parade of stores, or on a deep site several, one behind another."""
    area, flip = Box(-width / 2, width / 2, 0, depth).grown(-_VERGE), dice.chance("mirrored", 0.5)
    drive = Box(area.right - _DRIVE, area.right, 0, area.back)
    parades = [
        _parade(band._replace(front=band.front + _VERGE * (n > 0)), flip, own_dice(dice, f"{n}"))
        for n, band in enumerate(cells(area._replace(right=drive.left - 1), width, _BAND))
    ]
    return Estate(flipped(drive, flip), parades)


def retail_park(width: float, depth: float, dice: Dice) -> list[Mass]:
    """Returns the stores of a retail park."""
    return [
        Block(BuildingType.COMMERCIAL, 2, store)
        for parade in estate(width, depth, dice).parades
        for store in (*parade.stores, parade.side_store)
        if store
    ]
