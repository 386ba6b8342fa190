"""Fits each house's drive, path and garden gates to the shape of its lot.

Lengths are in metres, in the lot's frame: u runs along the street and v away from it.
"""

from dataclasses import dataclass

import numpy as np

from ...geometry.polygons import Polygons
from ...model.city import Buildings
from ...model.ground_patterns import DRIVE_WIDTH, FENCE_LINE, WALK
from ...records import Array, Table
from .choices import draw

_MARGIN = 0.4  # m of lawn beside a drive
_AT_THE_STREET = 0.6  # the v at which a frontage is measured
_FRONT_GARDEN = (2.0, 4.2)  # m of setback for a drive beside a house, and for one before it
_STRAIGHT = 0.7  # of the setback, from where a drive that bends is nearly straight
_SECOND_LANE = 2.4  # m by which a double drive is wider
_DOUBLE, _JOINED = 0.85, 0.55  # the shares of drives with room that are double, and that paths join
_DOUBLE_GARAGE = 3.0  # m from the house to a garage's middle, beyond which it holds two cars
_GARAGE_GAP = 0.8  # m between those two
_LONGEST_RETURN = 16.0  # m of fence from a house to its boundary


@dataclass(frozen=True)
class Surrounds(Table):
    """What lies around each building. The first four are as in `ground_patterns.Lot`."""

    drive: Array  # NaN for none
    swerve: Array
    wider: Array
    joined: Array
    returns: Array  # (n, 4): the u of both ends of the fences to its left and right, or 0
    behind: Array  # m from its back to the boundary


class _Shapes:
    """One polygon for each building, in the frame of that building's lot."""

    def __init__(self, polygons: Polygons, buildings: Buildings) -> None:
        self._owner, self._starts = polygons.owner, polygons.starts
        turn = 1j * (buildings.inward @ (1, -1j))[self._owner, None]
        local = (polygons.sides - buildings.front[self._owner, None]) @ (1, 1j) * turn
        self._sides = np.stack([local.real, local.imag])
        self.low, self.high = (
            end.reduceat(self._sides[..., 0], self._starts, axis=1)
            for end in (np.minimum, np.maximum)
        )

    def section(self, at: Array, axis: int = 1) -> Array:
        """Returns the (2, n) ends of each shape where v, or u for axis 0, has a value; or NaN."""
        (start, end), (first, last) = self._sides[axis].T, self._sides[1 - axis].T
        at = at[self._owner]
        run = np.where((start < at) != (end < at), end - start, np.nan)
        met = first + (last - first) * (at - start) / run
        return np.stack([each.reduceat(met, self._starts) for each in (np.fmin, np.fmax)])


def of(
    buildings: Buildings,
    plots: Polygons | None,
    setback: Array,
    ways: tuple[Array, Array],
    wanted: Array,
) -> Surrounds:
    """Returns the surrounds of buildings, whose lots are the `plots`.

    `ways` holds the u of each one's drive, or NaN, and of its path. A building without a drive
    gets one beside it or else before it, if that is `wanted` and fits. Without plots, as at
    Envelope detail, all drives stay as they are given.
    """
    if not plots:
        swerve, wider, joined, behind = np.zeros((4, len(setback)))
        return Surrounds(ways[0], swerve, wider, joined, np.zeros((len(setback), 4)), behind)
    lot, house = _Shapes(plots, buildings), _Shapes(buildings.footprints, buildings)
    (drive, path), half, free = ways, DRIVE_WIDTH / 2 + _MARGIN, ~buildings.attached
    front, beside, line = (
        lot.section(v)
        for v in (0 * setback + _AT_THE_STREET, _STRAIGHT * setback, setback + FENCE_LINE)
    )
    left, right = np.maximum(beside[0], line[0]), np.minimum(beside[1], line[1])
    spare = np.stack([house.low[0] - left, right - house.high[0]])
    along_side = np.where(spare[0] > spare[1], house.low[0] - half, house.high[0] + half)
    ends = house.low[0] + half, house.high[0] - half
    before = np.where(path - ends[0] > ends[1] - path, *ends)
    drive = np.select(
        [
            ~np.isnan(drive) | ~(wanted & free),
            (spare.max(axis=0) > 2 * half - _MARGIN) & (setback > _FRONT_GARDEN[0]),
            (np.abs(before - path) > half) & (setback > _FRONT_GARDEN[1]),
        ],
        [drive, along_side, before],
        np.nan,
    )

    # A narrow frontage, as on a turning circle, draws the drive or else the path towards itself.
    way, middle = np.where(np.isnan(drive), path, drive), front.mean(axis=0)
    reach = (np.ptp(front, axis=0) / 2 - half).clip(0)
    swerve = np.nan_to_num(np.clip(way, middle - reach, middle + reach) - way)
    swerve *= free & (np.abs(swerve) > _MARGIN)
    stranded = (swerve != 0) | (np.abs(path - middle) > reach + half)
    joined = free & ~np.isnan(drive)
    joined &= stranded | (setback > WALK[0] + 2) & (draw(buildings.id, "joined path") < _JOINED)

    outward, garage = np.sign(drive - path), buildings.garage != 0
    to_garage = np.maximum(house.low[0] - drive, drive - house.high[0])
    two_cars = garage & (to_garage > _DOUBLE_GARAGE)
    edge = drive + outward * (half + _SECOND_LANE)
    roomy = (edge > np.maximum(left, front[0])) & (edge < np.minimum(right, front[1]))
    double = two_cars | free & roomy & ~garage & (draw(buildings.id, "double drive") < _DOUBLE)
    wider = np.where(double, outward * _SECOND_LANE, 0)

    flanks = house.section(setback + FENCE_LINE)
    beyond_garage = drive + np.sign(drive - flanks.mean(axis=0)) * (to_garage - _GARAGE_GAP)
    flanks = np.where(
        garage, [np.minimum(flanks[0], beyond_garage), np.maximum(flanks[1], beyond_garage)], flanks
    )
    returns = np.stack([line[0], flanks[0], flanks[1], line[1]], axis=1).reshape(-1, 2, 2)
    length = np.diff(returns)
    returns = np.where((length > 0) & (length < _LONGEST_RETURN) & free[:, None, None], returns, 0)
    backs = np.minimum(*(lot.section(u, 0)[1] for u in (house.low[0] + 1, house.high[0] - 1)))
    return Surrounds(
        drive - two_cars * wider / 2,
        swerve,
        wider,
        1.0 * joined,
        returns.reshape(-1, 4),
        np.nan_to_num(backs - house.high[1]),
    )
