"""Puts garages beside houses, and sheds, annexes and workshops behind them.

Each is a rectangle in its lot's frame, held as its left, right, front and back in metres.
"""

import numpy as np

from ..geometry import convex, keyed_random
from ..geometry.polygons import Polygons
from ..model.city import Buildings, BuildingType
from ..model.sites import Structure, Structures
from ..records import Array, concatenate
from .build_limits import BuildLimits

_INSIDE = 0.7  # m from the boundary, which leaves room for a hedge
_APART = 0.8  # m between two buildings
_YARD = 3.5  # m between a building and anything behind it
_DEEP_YARD = (11.0, 20.0)  # m behind a building, between which its yard comes to count as deep
_OPEN_YARDS = 0.2  # the variety of parcels up to which a deep yard stays open
_DRIVE = 2.8  # m of setback that a garage needs
_PRECIPITOUS = 0.32  # the slope from which a workshop would stand on a tower of masonry
_STEEPEST = 0.16  # the slope of a lot beyond which it has no garage, and only small sheds


class _Yards:
    """The lots of some buildings, and the rectangles that are taken on them."""

    def __init__(self, limits: BuildLimits, buildings: Buildings) -> None:
        lots, plans = limits.lots, buildings.footprints
        self._limits, self._parcels = limits, buildings.parcel
        self._local, self._sizes = lots.local(lots.corners, lots.sizes), lots.sizes
        self.depth = self._local[..., 1].max(axis=1)
        x, y = np.einsum(
            "nij,nj->in", lots.frames[plans.owner], plans.points - lots.front[plans.owner]
        )
        self.house = np.stack(
            [
                end.reduceat(axis, plans.starts)
                for axis in (x, y)
                for end in (np.minimum, np.maximum)
            ],
            1,
        )
        self._taken: list[tuple[Array, Array]] = []
        self.found: list[Structures] = []

    def between(self, purpose: str, low: float, high: float) -> Array:
        return np.asarray(low + (high - low) * self._limits.draw(purpose))

    def room(self, front: Array, back: Array) -> tuple[Array, Array]:
        """Returns the x from which and up to which each lot is free, between two distances in."""
        one, other = (
            convex.sections(self._local, self._sizes, y) for y in (front - 0.4, back + 0.4)
        )
        return np.maximum(one, other)[:, 0] + _INSIDE, np.minimum(one, other)[:, 1] - _INSIDE

    def add(self, kind: Structure, wanted: Array, box: Array, height: Array) -> Array:
        """Adds the wanted ones of (n, 4) rectangles that fit, and returns which those are."""
        left, right = self.room(box[:, 2], box[:, 3])
        fits = wanted & (box[:, 0] >= left - 1e-6) & (box[:, 1] <= right + 1e-6)
        fits &= (box[:, 1] - box[:, 0] > 1.8) & (box[:, 3] - box[:, 2] > 1.8)
        for present, other in ((True, self.house), *self._taken):
            gaps = np.maximum(other[:, ::2] - box[:, 1::2], box[:, ::2] - other[:, 1::2])
            fits &= ~(present & (gaps.max(axis=1) < _APART - 1e-6))
        self._taken.append((fits, np.nan_to_num(box)))
        lots, own = self._limits.lots, box[fits]
        corners = np.stack([own[:, [0, 1, 1, 0]], own[:, [2, 2, 3, 3]]], axis=2)
        corners = corners @ lots.frames[fits] + lots.front[fits, None]
        ones = np.ones(len(own), np.int64)
        shapes = Polygons(corners.reshape(-1, 2), 4 * ones, ones)
        ids = keyed_random.ids_at(
            keyed_random.key(len(self._taken), "outbuilding"), lots.front[fits]
        )
        parcels = self._parcels[fits]
        self.found.append(
            Structures(shapes, ids, parcels, kind * ones, shapes, height[fits].round(1))
        )
        return fits

    def behind(self, purpose: str, width: Array, depth: Array, share: Array | float) -> Array:
        """Returns rectangles at one side of each lot, a share of the way down its garden."""
        first = self.house[:, 3] + _YARD
        depth = np.minimum(depth, self.depth - 1.2 - first)
        front = first + (self.depth - 1.2 - depth - first) * share
        left, right = self.room(front, front + depth)
        left, right = (np.where(right > left, each, 0) for each in (left, right))
        width = np.minimum(width, right - left)
        left = np.where(self._limits.draw(f"{purpose} side") < 0.5, left, right - width)
        return np.stack([left, left + width, front, front + depth], axis=1)


def of(limits: BuildLimits, buildings: Buildings) -> tuple[Structures, Array]:
    """Returns the outbuildings on the lots of some buildings, and where each lot's garage is.

    That is the metres along the street from the middle of its frontage, or 0 if it has none.
    """
    yards, draw = _Yards(limits, buildings), limits.draw
    between, house = yards.between, yards.house
    level = limits.lots.slope < _STEEPEST
    small = (buildings.footprints.areas < 330) & (buildings.type <= BuildingType.COMMERCIAL)
    garden = small & (~limits.attached | (limits.rules["front_setback"] > 0))
    # The more the lots of a place differ, the longer it has had to fill up.
    grown = limits.parameter("parcel_deviation")

    front = np.maximum(house[:, 2] + between("garage front", -0.5, 2.5), _DRIVE)
    back = front + between("garage depth", 5.6, 7.5)
    left, right = yards.room(front, back)
    spare = np.nan_to_num(np.stack([house[:, 0] - left, right - house[:, 1]]), neginf=0) - _APART
    width = np.where((spare.max(axis=0) > 5.8) & (draw("double garage") < 0.4), 5.8, 3.0)
    start = np.where(spare[0] > spare[1], house[:, 0] - _APART - width, house[:, 1] + _APART)
    garage = np.stack([start, start + width, front, back], axis=1)
    wanted = garden & level & ~limits.attached & (house[:, 2] > _DRIVE) & (draw("garage") < 0.7)
    has_garage = yards.add(Structure.GARAGE, wanted, garage, between("garage height", 2.3, 2.7))

    size = between("annexe width", 6.5, 13), between("annexe depth", 6, 10)
    annexe = yards.behind("annexe", *size, between("annexe place", 0.25, 0.9))
    wanted = garden & level & (draw("annexe") < 1.1 * grown - 0.15)
    wanted &= (annexe[:, 3] - annexe[:, 2] > 5.5) & (annexe[:, 1] - annexe[:, 0] > 5.5)
    yards.add(Structure.ANNEXE, wanted, annexe, np.where(draw("annexe floors") < 0.4, 5.6, 2.9))

    size = between("workshop width", 6, 26), between("workshop depth", 5, 14)
    workshop = yards.behind("workshop", *size, 1.0)
    # The deeper a yard is, the likelier someone has built at its far end.
    spacious = np.interp(yards.depth - house[:, 3], _DEEP_YARD, (0, 0.45)) * limits.attached
    chance = np.where(limits.attached, 1.4, 0.6) * (grown - 0.12) + spacious * (grown > _OPEN_YARDS)
    wanted = ~garden & (draw("workshop") < chance)
    wanted &= (workshop[:, 3] - workshop[:, 2] > 3) & (limits.lots.slope < _PRECIPITOUS)
    tall = limits.attached & (draw("workshop floors") < 0.4) & (workshop[:, 3] - workshop[:, 2] > 6)
    yards.add(Structure.WORKSHOP, wanted, workshop, np.where(tall, 6.4, 3.3))

    for name, share, largest, place in (
        ("shed", 0.1 + 0.3 * grown, 5.2, 0.8),
        ("outhouse", 0.25 * grown, 8.5, 0),
    ):
        size = between(f"{name} width", 2.3, largest), between(f"{name} depth", 2.2, 0.8 * largest)
        shed = yards.behind(name, *size, between(f"{name} place", place, place + 0.2))
        wanted = garden & (draw(name) < share * np.where(level, 1, 0.5))
        yards.add(Structure.SHED, wanted, shed, between(f"{name} height", 2.0, 2.4))
    return concatenate(yards.found), np.where(has_garage, start + width / 2, 0)
