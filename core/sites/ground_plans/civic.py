"""The ground plans of the sites at a town's centre."""

from collections.abc import Callable

from ...model.city import BuildingType
from ...model.sites import SiteKind, Structure
from .churches import cathedral, centred, chapel, church
from .masses import Block, Box, Dice, Mass, Monument

_STOREY = 3.9  # m, of an institutional building
_SHORTEST_WING = 7.0  # m
_SMALLEST_WITH_LODGE = 80.0  # m along each side of a cemetery


def open_ground(width: float, depth: float, dice: Dice) -> list[Mass]:
    """Returns no buildings, as on a square."""
    return []


def town_hall(width: float, depth: float, dice: Dice) -> list[Mass]:
    """Returns a hall behind a forecourt, with a clock tower at its front and wings if they fit."""
    length = min(width * dice.between("length", 0.74, 0.86), 96.0)
    side = min(max(0.135 * length, 4.4), 9.0, 0.24 * depth)
    start = min(0.2 * depth, 20.0)
    front = start + side
    main = centred(0, length, front, front + min(14.0, 0.95 * depth - front))
    floors = 2 if length < 30 else 3 if length < 64 else 4
    back, wing = min(0.95 * depth, main.back + 30), min(11.0, 0.27 * length)
    wings: tuple[Box, ...] = ()
    if back - main.back >= _SHORTEST_WING and length >= 30:
        wings = (
            Box(main.left, main.left + wing, main.back, back),
            Box(main.right - wing, main.right, main.back, back),
        )
    tower = centred(0, side, start, main.front)
    height = floors * _STOREY + side * dice.between("tower", 2.6, 3.0)
    return [
        Block(BuildingType.INSTITUTIONAL, floors, main, wings),
        Monument(Structure.CLOCK_TOWER, height, (tower,), tower.shape),
    ]


def market_hall(width: float, depth: float, dice: Dice) -> list[Mass]:
    """Returns one hall, with room for stalls in front of it."""
    span = min(width * dice.between("span", 0.6, 0.72), 0.8 * depth, 44.0)
    front = min(0.17 * depth, 18.0)
    hall = centred(0, span, front, front + min(0.74 * depth, 3.2 * span))
    return [Monument(Structure.MARKET_HALL, 3.6 + 0.11 * span, (hall,), hall.shape)]


def cemetery(width: float, depth: float, dice: Dice) -> list[Mass]:
    """Returns a chapel on the main avenue, and in large grounds a lodge beside the gate."""
    span = min(max(0.075 * min(width, depth), 5.5), 10.0)
    masses: list[Mass] = [chapel(span, depth * dice.between("chapel", 0.42, 0.56))]
    if min(width, depth) >= _SMALLEST_WITH_LODGE:
        lodge = centred(dice.pick("lodge", (-13.0, 13.0)), 10.0, 4.0, 11.5)
        masses.append(Block(BuildingType.INSTITUTIONAL, 1, lodge))
    return masses


PLANS: dict[SiteKind, Callable[[float, float, Dice], list[Mass]]] = {
    SiteKind.SQUARE: open_ground,
    SiteKind.CHURCH: church,
    SiteKind.CATHEDRAL: cathedral,
    SiteKind.TOWN_HALL: town_hall,
    SiteKind.MARKET_HALL: market_hall,
    SiteKind.CEMETERY: cemetery,
    SiteKind.CUSTOM: open_ground,
}
