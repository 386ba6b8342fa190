"""The ground plan of a railway station. Lengths are in metres.

The CLOCK_TOWER that stands across x = 0 is the portal of the booking hall.
"""

from ...model.city import BuildingType
from ...model.sites import BEHIND_THE_TRACKS, Structure
from .arranging import held, mirrored, plain
from .masses import Block, Box, Dice, Mass

HALF_SPAN = 11.5  # from the middle of the railway to the back of each platform
_PUBLIC = BuildingType.INSTITUTIONAL
_SHED_EAVES = 7.5
_SHALLOWEST = 38.0  # of a site that has room for a train shed
_HALT_BACK = 7.3  # the least y of the back of a halt's building


def _beside_the_forecourt(width: float, reach: float, dice: Dice) -> list[Mass]:
    """Returns the hotels and offices that flank a forecourt which is `reach` deep."""
    found: list[Mass] = []
    wide, front = held(0.18 * width, 12, 30), 2.0
    while reach - front > 28:
        back = min(front + dice.between(f"hotel {front:.0f}", 26, 40), reach - 10)
        for left in (2 - width / 2, width / 2 - 2 - wide):
            floors = dice.pick(f"floors {len(found)}", (3, 4, 5))
            found.append(
                Block(BuildingType.COMMERCIAL, floors, Box(left, left + wide, front, back))
            )
        front = back + 8
    return found


def station(width: float, depth: float, dice: Dice) -> list[Mass]:
    """Returns a range with a portal in its middle, a train shed, and often a clock tower."""
    line = depth - BEHIND_THE_TRACKS
    if depth < _SHALLOWEST:
        back, half = max(line - HALF_SPAN, _HALT_BACK), held(0.16 * width, 10, 24)
        return [Block(_PUBLIC, 2, Box(-half, half, max(back - 10, 0.3), back))]
    back, deep = line - HALF_SPAN, held(0.3 * depth - 0.5, 10.5, 22)
    hall = held(width * dice.between("hall", 0.075, 0.095), 6.5, 15)
    end = hall + held(width * dice.between("wings", 0.15, 0.22), 8, 50)
    long = held(width * dice.between("shed", 0.3, 0.38), end, 110)
    front, floors = back - 0.68 * deep, dice.pick("floors", (2, 2, 3)) if hall > 10 else 2
    found: list[Mass] = [
        Block(_PUBLIC, floors, Box(-end, end, front, back)),
        plain(Structure.TRAIN_SHED, _SHED_EAVES, Box(-long, long, back, line + HALF_SPAN)),
        plain(
            Structure.CLOCK_TOWER,
            7 + 0.45 * hall + 1.5 * floors,
            Box(-hall, hall, back - deep, front),
        ),
    ]
    if dice.chance("clock tower", 0.55):
        tower = Box(end, end + 6.4, front - 1.5, front + 4.9)
        found.append(plain(Structure.CLOCK_TOWER, dice.between("tower", 24, 32), tower))
    if width > 90:
        found += _beside_the_forecourt(width, back - deep, dice)
    return mirrored(found, dice.chance("mirrored", 0.5))
