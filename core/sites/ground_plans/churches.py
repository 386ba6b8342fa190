"""The ground plans of churches, cathedrals and chapels. Lengths are in metres."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import shapely

from ...model.sites import Structure
from .masses import Box, Dice, Mass, Monument

APSE_SIDES = 5
_NARROWEST_AISLED = 24.0  # m of grounds, below which a church has no aisles
_WIDEST_CHURCH, _WIDEST_CATHEDRAL = 52.0, 100.0  # m of grounds, beyond which neither grows
_NO_WIDER = 0.1  # m; parts whose widths differ by less than this are equally wide


class ChurchParts(NamedTuple):
    """The parts of a church, from the street backwards.

    A church that lacks aisles, a transept or an ambulatory has that part all the same, but no
    wider than the nave or the choir.
    """

    nave: Box
    aisles: Box  # spans the nave too
    transept: Box
    choir: Box  # ends in an apse
    ambulatory: Box  # spans the choir too
    towers: tuple[Box, ...]

    @classmethod
    def of(cls, parts: Sequence[Box]) -> "ChurchParts":
        """Returns the parts of a monument by their names."""
        nave, aisles, transept, choir, ambulatory, *towers = parts
        return cls(nave, aisles, transept, choir, ambulatory, tuple(towers))

    @property
    def has_aisles(self) -> bool:
        """Whether aisles flank the nave."""
        return self.aisles.width > self.nave.width + _NO_WIDER

    @property
    def has_transept(self) -> bool:
        """Whether a transept stands out from the sides."""
        return self.transept.width > self.nave.width + _NO_WIDER

    @property
    def has_ambulatory(self) -> bool:
        """Whether an aisle runs around the choir."""
        return self.ambulatory.width > self.choir.width + _NO_WIDER

    def monument(self, height: float) -> Monument:
        """Returns the church as a monument whose nave has eaves of some height."""
        square = [self.nave, self.aisles, self.transept, *self.towers]
        east_end = shapely.Polygon([(at.real, at.imag) for at in apse(self.ambulatory)])
        outline = shapely.union_all([east_end, *(box.shape for box in square)], grid_size=0.001)
        parts = (self.nave, self.aisles, self.transept, self.choir, self.ambulatory, *self.towers)
        return Monument(Structure.CHURCH, height, parts, outline.simplify(0.01))


def apse(choir: Box) -> list[complex]:
    """Returns the corners of a choir and its apse as x + iy, anticlockwise from the front right."""
    radius = choir.width / 2
    centre = complex(choir.middle[0], choir.back - radius)
    turns = (math.pi * n / APSE_SIDES for n in range(APSE_SIDES + 1))
    curve = [centre + radius * complex(math.cos(turn), math.sin(turn)) for turn in turns]
    return [complex(choir.right, choir.front), *curve, complex(choir.left, choir.front)]


def centred(x: float, width: float, front: float, back: float) -> Box:
    """Returns a rectangle whose middle is at some x, with its sides on whole centimetres."""
    x, half = round(x, 2), round(width / 2, 2)
    return Box(x - half, x + half, round(front, 2), round(back, 2))


def church(width: float, depth: float, dice: Dice) -> list[Mass]:
    """Returns a parish church, whose tower stands before its nave or beside its front."""
    room = min(width, 0.66 * depth, _WIDEST_CHURCH)
    aisled = room >= _NARROWEST_AISLED
    span = room * dice.between("span", 0.92, 1.04) * (0.275 if aisled else 0.46)
    across, side = (2.0 * span, 0.76 * span) if aisled else (span, 0.6 * span)
    hand = dice.pick("tower", (0, 0, 0, -1, 1)) if aisled else 0
    x, start = -0.36 * hand * side, min(0.11 * depth, 9.0)
    end = start + min(0.83 * depth, room * dice.between("length", 1.3, 1.6))
    front = start + side * (0.6 if hand else 1.0)
    choir_span = 0.8 * span
    east = end - choir_span * (dice.between("choir", 0.9, 1.2) if aisled else 0.75)
    crossed = aisled and dice.chance("transept", 0.6)
    back = east - span if crossed else east
    choir = centred(x, choir_span, east, end)
    aisles = centred(x, across, front, back)
    tower = centred(x, side, start, start + side)
    if hand:
        shift = aisles.right - tower.left if hand > 0 else aisles.left - tower.right
        tower = tower._replace(left=tower.left + shift, right=tower.right + shift)
    transept = centred(x, across + 0.5 * span if crossed else span, east - span, east)
    parts = ChurchParts(centred(x, span, front, back), aisles, transept, choir, choir, (tower,))
    return [parts.monument(span * dice.between("height", 0.95, 1.08) * (1.55 if aisled else 1.0))]


def cathedral(width: float, depth: float, dice: Dice) -> list[Mass]:
    """Returns a cruciform cathedral with two towers at its front and an ambulatory."""
    room = min(width, 0.58 * depth, _WIDEST_CATHEDRAL)
    span = room * dice.between("span", 0.185, 0.21)
    start, side = min(0.13 * depth, 24.0), 0.82 * span
    end = start + min(0.82 * depth, room * dice.between("length", 1.45, 1.7))
    east = end - span * dice.between("choir", 1.9, 2.3)
    nave = centred(0, span, start + 0.08 * span, east - span)
    aisles = centred(0, 2.2 * span, start + side, nave.back)
    transept = centred(0, room * dice.between("transept", 0.66, 0.78), nave.back, east)
    ambulatory = centred(0, 2.0 * span, east, end)
    choir = centred(0, span, east, end - (ambulatory.width - nave.width) / 2)
    left = Box(nave.left - side, nave.left, aisles.front - side, aisles.front)
    right = left._replace(left=nave.right, right=nave.right + side)
    parts = ChurchParts(nave, aisles, transept, choir, ambulatory, (left, right))
    return [parts.monument(span * dice.between("height", 2.0, 2.25))]


def chapel(span: float, front: float) -> Monument:
    """Returns a chapel without aisles or a tower, which is 2.3 times as long as it is wide."""
    nave = centred(0, span, front, front + 1.7 * span)
    choir = centred(0, 0.74 * span, nave.back, front + 2.3 * span)
    last_bay = nave._replace(front=nave.back - span)
    return ChurchParts(nave, nave, last_bay, choir, choir, ()).monument(0.85 * span)
