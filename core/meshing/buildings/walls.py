"""What each wall faces: a street, a neighbour or a yard; and where the doors are."""

from dataclasses import dataclass

import numpy as np

from ...geometry.containment import holders
from ...geometry.proximity import Proximity
from ...geometry.ragged import following
from ...geometry.random_kernels import uniform_by_id
from ...model.city import Buildings, BuildingType, Parcels
from ...records import Array, Table
from ...roads.grading import Grading
from ..faces import frames
from ..salts import BuildingSalt
from .styling import Styled

TERRACE = 1.6  # m; the most by which a lot is levelled towards its building's floor
THRESHOLD = 0.15  # m from a terrace up to that floor

PARTY = 0.6  # m from a wall within which a neighbour makes it blank
_ON_THE_STREET = 6.5  # m from the kerb
_SLOPING = 2.0  # m of fall across a lot, from which it is terraced
_SPARSER = 1.45  # times the bay, on the sides of a house
_DRIVE = 4.8  # m of setback that a car needs


@dataclass(frozen=True)
class Walls(Table):
    """One row for each side of each footprint."""

    bays: Array
    neighbour: Array  # the height of the roof against it, or -inf
    street: Array  # whether it stands on one
    shop: Array
    ground: Array  # (n, 2), at its ends
    door: Array  # the bay of the building's door, or -1
    garage: Array  # likewise


@dataclass(frozen=True)
class Lots(Table):
    """One row for each building. Distances are along the street and from it."""

    setback: Array
    path: Array  # to the door; NaN for none
    drive: Array  # likewise
    terraced: Array
    lowest: Array  # the ground's height


@dataclass(frozen=True)
class Built:
    """Buildings with all that their meshes depend on."""

    buildings: Buildings
    styled: Styled
    walls: Walls
    lots: Lots
    use: Array  # of their parcels

    def only(self, chosen: Array) -> "Built":
        if chosen.all():
            return self
        chosen = np.flatnonzero(chosen)
        sides = self.buildings.footprints.points_of(chosen)
        return Built(
            self.buildings.only(chosen),
            self.styled.only(chosen),
            self.walls.only(sides),
            self.lots.only(chosen),
            self.use[chosen],
        )


def terraced(ground: Array, level: Array) -> Array:
    """The ground of a lot that is levelled towards a floor; NaN for a floor leaves it as it is."""
    step = np.clip(level - THRESHOLD - ground, -TERRACE, TERRACE)
    return np.where(np.isnan(step), ground, ground + step)


def _dot(one: Array, other: Array) -> Array:
    return np.asarray(one[:, 0] * other[:, 0] + one[:, 1] * other[:, 1])


def survey(
    buildings: Buildings,
    attached: Buildings,
    styled: Styled,
    parcels: Parcels,
    kerbs: Proximity,
    grading: Grading,
) -> Built:
    """`attached` are the buildings with which they may share walls."""
    prints, ids = buildings.footprints, buildings.id
    sides, owner, count = prints.sides, prints.owner, len(buildings.id)
    (length, along, outward), middles = frames(sides), (sides[:, 0] + sides[:, 1]) / 2

    neighbour, shared = np.full(len(sides), -np.inf), np.flatnonzero(buildings.attached[owner])
    other = holders(attached.footprints, middles[shared] + PARTY * outward[shared])
    base = np.where(attached.podium > 0, attached.podium, attached.floors)
    roof = attached.level + base * attached.storey
    neighbour[shared[other >= 0]] = roof[other[other >= 0]]
    gap = kerbs.gaps(middles)[0]
    street = gap < _ON_THE_STREET
    street[street] = kerbs.gaps(middles[street] + outward[street])[0] < gap[street] - 0.6

    inward, origin = (column.take(owner, axis=0) for column in (buildings.inward, buildings.front))
    depth, facing = _dot(prints.points - origin, inward), -_dot(outward, inward)
    setback = np.minimum.reduceat(depth, prints.starts)
    score = (
        length * ((facing + 1.01) ** 2) ** 2 / (1 + _dot(middles - origin, inward) - setback[owner])
    )
    best = np.flatnonzero(score == np.maximum.reduceat(score, prints.starts)[owner])
    front = best[np.searchsorted(best, prints.starts)]

    rows = np.searchsorted(parcels.id, buildings.parcel)
    plots = parcels.shapes[rows]
    around = grading.heights(plots.points)[2]
    lowest, highest = (side.reduceat(around, plots.starts) for side in (np.minimum, np.maximum))
    levelled = ~buildings.attached & (highest - lowest > _SLOPING)
    floor = np.where(levelled, buildings.level, np.nan)
    foot = grading.heights(prints.points)[2]
    # The land can dip between a lot's corners, and a sketch has no terraces.
    under = np.minimum(foot, grading.heights(middles)[2])
    lowest = np.minimum(lowest, np.minimum.reduceat(under, prints.starts))
    foot = terraced(foot, floor[owner])
    ground = np.stack([foot, foot[following(prints.ring_sizes)]], axis=1)

    house = buildings.type == BuildingType.HOUSE
    wanted = styled.bay[owner] * np.where(house[owner] & (np.abs(facing) < 0.5), _SPARSER, 1)
    bays = np.maximum(np.rint(length / wanted), 1).astype(np.int64)
    trade = buildings.type == BuildingType.COMMERCIAL
    shop = street & (buildings.attached & (styled.shops | trade))[owner]
    shop[front] |= trade & (styled.shops | (buildings.floors <= 2))
    shop &= (np.maximum(*np.abs(ground.T - buildings.level[owner])) < 1.0) & (length > 3)

    # The garage takes one end of the front, and the door any other bay.
    step_up = levelled.copy()
    step_up[levelled] = (
        np.abs(floor[levelled] - grading.heights(buildings.front[levelled])[2]) > 0.9
    )
    parking = house & (setback > _DRIVE) & (bays[front] >= 3) & ~step_up
    last = uniform_by_id(ids, BuildingSalt.DRIVE_END) < 0.5
    door, garage = np.full((2, len(sides)), -1)
    door[front] = (uniform_by_id(ids, BuildingSalt.DOOR_BAY) * (bays[front] - parking)).astype(
        np.int64
    ) + (parking & ~last)
    end = np.where(last, bays[front] - 1, 0)
    garage[front] = np.where(parking & styled.garage, end, -1)

    def across(bay: Array) -> Array:
        point = (
            sides[front, 0] + along[front] * ((bay + 0.5) * length[front] / bays[front])[:, None]
        )
        return ((point - buildings.front) * buildings.inward[:, ::-1] * (1, -1)).sum(axis=1)

    drive = np.where(parking, across(end), np.full(count, np.nan))
    lots = Lots(
        setback, across(door[front]), drive, levelled, np.minimum(lowest, terraced(lowest, floor))
    )
    walls = Walls(bays, neighbour, street, shop, ground, door, garage)
    return Built(buildings, styled, walls, lots, parcels.land_use[rows])
