"""The description of a body, from which cars, buses, trams and carriages are all built.

Lengths are in metres. A body is a shell up to the windows, with a greenhouse on top. Every pair
gives the front first.
"""

from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from ...model.tiles import PaintRange
from . import finishes
from .patches import Finish

Pair = tuple[float, float]


class Side(Enum):
    """Where a decal lies, and how places along it are measured."""

    FRONT = auto()  # round the shell from the middle of the nose, in half widths
    REAR = auto()  # from the middle of the tail, in the same way
    FLANK = auto()  # by x


class Decal(NamedTuple):
    """A lamp, a grille or a stripe that lies on both halves of a shell.

    Each point of its outline is a place along the shell, with its lower and upper edge there as
    shares of the shell's height. Shares above 1 reach over the shoulder, which ends at 1.15.
    """

    side: Side
    finish: Finish
    outline: tuple[tuple[float, float, float], ...]
    layer: int = 1  # a higher one covers a lower one
    far: bool = False  # whether the distant model has it too


class Pillar(NamedTuple):
    """A line up the side of a greenhouse, and what lies behind it as far as the next."""

    foot: float  # x
    head: float  # x
    behind: Finish | None  # None for the body's paint


class Section(NamedTuple):
    """How far a shell's wall stands in from its outline, at some shares of its height."""

    shares: tuple[float, ...]
    flank: tuple[float, ...]
    nose: tuple[float, ...]
    tail: tuple[float, ...]
    creases: tuple[float, ...] = ()  # the shares at which the wall has a hard edge all round
    ledges: tuple[float, ...] = ()  # those at which it has one only beyond the axles


class Era(Enum):
    """Says which bumpers, lamps, mirrors and wheels a body has."""

    EARLY = auto()
    MID_CENTURY = auto()
    TODAY = auto()


@dataclass(frozen=True)
class Shape:
    """All that the body builder needs to know beyond a vehicle's size and wheels."""

    deck: tuple[Pair, ...]  # x and height along the middle of the shell's top, from nose to tail
    base: Pair  # the x of the feet of the windscreen and of the rear window, in the middle
    top: Pair  # the x of their heads
    roof: tuple[float, float, float]  # its height at the front, at its highest, and at the rear
    pillars: tuple[Pillar, ...]  # from the back of the first side window
    section: Section
    decals: tuple[Decal, ...]
    seats: tuple[float, ...]  # the x of the back of each row, beginning with the driver's
    doors: tuple[float, ...] = ()  # the x of the shut lines
    era: Era = Era.TODAY
    sill: float = 0.19  # the height of the shell's lower edge between the wheels
    lift: Pair = (0.02, 0.12)  # by how much that edge rises towards the ends
    corners: Pair = (0.5, 0.5)  # the length over which each end is rounded in plan
    squareness: float = 2.7  # the exponent of that rounding, which is 2 for an ellipse
    taper: float = 0.05  # the share of its width that the shell loses towards its ends
    waist: tuple[Pair, ...] = ()  # x and share of the width, from the nose, for a narrow bonnet
    half: float = 0.0  # half of the shell's width, if it is narrower than the vehicle
    shoulder: float = 0.04  # the radius between the shell's wall and its top
    crown: float = 0.05  # by how much the top is higher in the middle than at the sides
    bows: Pair = (0.3, 0.2)  # how far the windscreen and the rear window curve round in plan
    tumblehome: float = 0.17  # by how much each side of the greenhouse leans in
    eaves: float = 0.05  # the radius between the greenhouse's wall and the roof
    glazing: Pair = (0.06, 0.96)  # the shares of that wall's height between which there is glass
    post: float = 0.085  # the length along x of the windscreen's pillar
    rear_window: Finish | None = finishes.GLASS
    frames: Finish = finishes.SHADOW  # round the windows
    paint: Finish = finishes.PAINT
    upper_paint: Finish | None = None  # of the greenhouse, if that differs
    roof_paint: Finish | None = None  # of the roof, if that differs again
    paints: PaintRange = PaintRange.TODAY
    cladding: Finish | None = None  # of the wheel arches, if they are not painted
    bed: Pair | None = None  # the x between which the top is open, as on a pickup
    plates: Pair | None = (0.45, 0.72)  # the heights of the number plates, on a motor vehicle
    pocket: Pair | None = None  # the shares between which the tail is sunk round its plate
    spokes: int = 5  # pairs of them in each wheel; 0 for a steel disc
    extras: tuple[str, ...] = ()  # the names of further fittings

    @property
    def ends(self) -> Pair:
        """The x of the shell's nose and of its tail."""
        return self.deck[0][0], self.deck[-1][0]
