"""The ground plan of playing fields. Lengths are in metres."""

from typing import NamedTuple

from ...model.city import BuildingType
from .arranging import flipped, held
from .masses import Block, Box, Dice, Mass

COURT = (17.0, 35.0)  # the width and the length of a tennis court with its run-off
RUN_OFF = 3.5  # round a pitch
_BELT = 7.0  # the width of the trees round the site
_PITCH = (68.0, 105.0)  # at its full size
_SHORTEST_PITCH = 30.0


class SportsGround(NamedTuple):
    """The layout of playing fields."""

    forecourt: Box
    pavilion: Box
    courts: list[Box]
    pitches: list[Box]


def _pitches(field: Box, turned: bool) -> list[Box]:
    """Returns equal pitches that fill a field, with their length along x if `turned` is set."""
    wide, deep = _PITCH[::-1] if turned else _PITCH
    across = max(int(field.width / (wide + 2 * RUN_OFF) + 0.3), 1)
    rows = max(int(field.depth / (deep + 2 * RUN_OFF) + 0.3), 1)
    x, y = field.width / across, field.depth / rows
    scale = min((x - 2 * RUN_OFF) / wide, (y - 2 * RUN_OFF) / deep, 1)
    if scale * _PITCH[1] < _SHORTEST_PITCH:
        return []
    wide, deep = scale * wide / 2, scale * deep / 2
    return [
        Box(middle - wide, middle + wide, line - deep, line + deep)
        for line in (field.front + (n + 0.5) * y for n in range(rows))
        for middle in (field.left + (n + 0.5) * x for n in range(across))
    ]


def sports_ground(width: float, depth: float, dice: Dice) -> SportsGround:
    """Returns a forecourt, a pavilion and courts down one side, and pitches on all the rest."""
    area = Box(-width / 2, width / 2, 0, depth).grown(-_BELT)
    abreast = 1 if width < 140 else 2 if width < 330 else 3
    strip = area._replace(right=area.left + abreast * COURT[0] + 2)
    forecourt = strip._replace(front=4.0, back=4 + (17 if depth < 110 else 33))
    long, front = (
        held(strip.width * dice.between("pavilion", 0.55, 0.7), 14, 28),
        forecourt.back + 4,
    )
    pavilion = Box(strip.right - 2 - long, strip.right - 2, front, front + 9.5)
    start = pavilion.back + 8
    courts = [
        Box(left, left + COURT[0], line, line + COURT[1])
        for line in (start + n * (COURT[1] + 3) for n in range(dice.pick("courts", (1, 2, 2))))
        for left in (strip.left + n * COURT[0] for n in range(abreast))
        if line + COURT[1] < depth - 3
    ]
    field = area._replace(left=strip.right + 3)
    options = (_pitches(field, turned) for turned in (False, True))
    pitches = max(options, key=lambda each: sum(box.width * box.depth for box in each))
    flip = dice.chance("mirrored", 0.5)
    return SportsGround(
        flipped(forecourt, flip),
        flipped(pavilion, flip),
        [flipped(box, flip) for box in courts],
        [flipped(box, flip) for box in pitches],
    )


def playing_fields(width: float, depth: float, dice: Dice) -> list[Mass]:
    """Returns the pavilion, which is the only building."""
    floors = dice.pick("floors", (1, 1, 2))
    return [Block(BuildingType.HOUSE, floors, sports_ground(width, depth, dice).pavilion)]
