"""What a ground plan is made of. Lengths are in metres, in the frame of the site."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import shapely

from ...geometry import keyed_random
from ...model.city import BuildingType
from ...model.sites import Structure

Option = TypeVar("Option")


class Dice(NamedTuple):
    """Makes the random choices of one site. The same purpose always gives the same answer."""

    seed: int

    def between(self, purpose: str, low: float = 0.0, high: float = 1.0) -> float:
        """Returns a number from `low` up to `high`."""
        return low + (high - low) * keyed_random.uniform(keyed_random.key(self.seed, purpose))

    def chance(self, purpose: str, share: float) -> bool:
        """Returns True for a share of all sites."""
        return self.between(purpose) < share

    def pick(self, purpose: str, options: Sequence[Option]) -> Option:
        """Returns one of some options."""
        return options[int(self.between(purpose, 0, len(options)))]


class Box(NamedTuple):
    """A rectangle in plan. Its front is the side nearer to the street."""

    left: float
    right: float
    front: float
    back: float

    @property
    def width(self) -> float:
        """The size along x."""
        return self.right - self.left

    @property
    def depth(self) -> float:
        """The size along y."""
        return self.back - self.front

    @property
    def middle(self) -> tuple[float, float]:
        """The x and y of its middle."""
        return (self.left + self.right) / 2, (self.front + self.back) / 2

    @property
    def corners(self) -> list[tuple[float, float]]:
        """The corners, anticlockwise from the front left."""
        left, right, front, back = self
        return [(left, front), (right, front), (right, back), (left, back)]

    @property
    def shape(self) -> shapely.Polygon:
        """The rectangle as a shapely polygon."""
        return shapely.Polygon(self.corners)

    def grown(self, margin: float) -> "Box":
        """Returns the rectangle with a margin on every side, which may be negative."""
        return Box(self.left - margin, self.right + margin, self.front - margin, self.back + margin)


@dataclass(frozen=True)
class Block:
    """An ordinary building, which takes its facades and its roof from a style of the look.

    It faces the street. Its wings run back from the back wall of its main range, from left to
    right, and there are at most two. With two of one length, a `closing` range joins their ends.
    """

    type: BuildingType
    floors: int
    main: Box
    wings: tuple[Box, ...] = ()
    closing: Box | None = None

    @property
    def outline(self) -> shapely.Polygon:
        """The footprint of all its ranges."""
        return joined([self.main, *self.wings, *([self.closing] if self.closing else [])])


@dataclass(frozen=True)
class Monument:
    """A building that its site's own generator makes. Its parts come in that generator's order."""

    kind: Structure
    height: float  # from its floor to its eaves
    parts: tuple[Box, ...]
    outline: shapely.Polygon  # its footprint, at every corner of which a wall meets the ground


def joined(boxes: Sequence[Box]) -> shapely.Polygon:
    """Returns the outline of some rectangles that touch or overlap."""
    return shapely.union_all([box.shape for box in boxes], grid_size=0.001).simplify(0.01)


Mass = Block | Monument
