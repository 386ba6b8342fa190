"""The ground plan of a stadium. Lengths are in metres."""

import math

import shapely

from ...model.sites import Structure
from .arranging import held, plain
from .masses import Box, Dice, Mass, Monument

CORNER_BAYS = 4  # the straight bays in which a bowl turns each corner
_INFIELD = (115.0, 78.0)  # a pitch of full size with its run-off
_RAKE = 0.5  # a stand's rise over its run
_HEADROOM = 5.5  # what its eaves are higher than that rise


def _deepest(width: float, depth: float) -> float:
    """Returns the depth of the main stand."""
    return held(min(0.16 * depth, 0.125 * width), 7, 36)


def infield(width: float, depth: float) -> Box:
    """Returns the level ground between the stands, which holds the pitch."""
    around = _deepest(width, depth) + held(0.04 * depth, 2, 6)
    long = min(width - 2 * around, _INFIELD[0])
    wide = min(depth - 2 * around, _INFIELD[1], 0.8 * long)
    long = min(long, 1.8 * wide)
    front = min((depth - wide) / 2, around + 30)
    return Box(-long / 2, long / 2, front, front + wide)


def _corner(x: float, y: float, quarter: int, deep: float, height: float) -> Monument:
    """Returns the fan of seats that joins two stands about a corner of the infield."""
    turns = [(quarter + n / CORNER_BAYS) * math.pi / 2 for n in range(CORNER_BAYS + 1)]
    rim = [(x + deep * math.cos(turn), y + deep * math.sin(turn)) for turn in turns]
    outline = shapely.Polygon([(x, y), *rim])
    left, front, right, back = outline.bounds
    return Monument(Structure.STAND, height, (Box(left, right, front, back),), outline)


def stadium(width: float, depth: float, dice: Dice) -> list[Mass]:
    """Returns a closed bowl, or else up to four stands of different sizes with open corners."""
    field, deep = infield(width, depth), _deepest(width, depth)
    bowl = deep > 14 and dice.chance("bowl", 0.4)
    shares = [1.0] + [1.0 if bowl else dice.between(f"stand {n}", 0.55, 0.95) for n in range(3)]
    main, far, left, right = (max(deep * share, 6.0) for share in shares)
    sides = field if bowl else field._replace(left=field.left + 4, right=field.right - 4)
    ends = field if bowl else field._replace(front=field.front + 4, back=field.back - 4)
    stands = [
        (main, sides._replace(front=field.front - main, back=field.front)),
        (far, sides._replace(front=field.back, back=field.back + far)),
        (left, ends._replace(left=field.left - left, right=field.left)),
        (right, ends._replace(left=field.right, right=field.right + right)),
    ]
    if not bowl and dice.chance("open end", 0.3):
        del stands[dice.pick("which end", (2, 3))]
    found: list[Mass] = [plain(Structure.STAND, _HEADROOM + _RAKE * d, box) for d, box in stands]
    if bowl:
        for n, (x, y) in enumerate(field.corners):
            found.append(_corner(x, y, n + 2, deep, _HEADROOM + _RAKE * deep))
    return found
