"""Finds what each wall faces (a street, a neighbour or a yard), and where the doors are."""

from dataclasses import dataclass

import numpy as np

from ...geometry.containment import containing_rows
from ...geometry.polygons import Polygons
from ...geometry.proximity import Proximity
from ...geometry.ragged import following
from ...geometry.random_kernels import uniform_by_id
from ...model.city import Buildings, BuildingType, Parcels
from ...records import Array, Table
from ...roads.grading import Grading
from ..faces import frames
from ..salts import BuildingSalt
from . import surrounds
from .styling import Styled, looks_like_a_house

TERRACE = 1.6  # m; the most by which a lot is levelled towards its building's floor
THRESHOLD = 0.15  # m from a terrace up to that floor

PARTY = 0.6  # m from a wall within which a neighbour makes it blank
_ON_THE_STREET = 6.5  # m from the kerb
_SLOPING = 2.0  # m of fall across a lot, from which it is terraced
_WALK_OUT = 3.0  # m of fall under a house, up to which it can stand on a basement instead
_SPARSER = 1.45  # times the bay, on the sides of a house
_SHOP_GROUND = (-1.3, 0.55)  # m above the ground floor, between which a shop's pavement must lie
FIRST_GARAGES = 1925  # the year
_STEP_UP = 0.9  # m from the street to a levelled lot, from which it has no drive
_DRIVE = 4.8  # m of setback that a car needs


@dataclass(frozen=True)
class Walls(Table):
    """What is known of each wall, with one row for each side of each footprint."""

    bays: Array  # how many columns of windows it has
    neighbour: Array  # the height of the neighbour's roof against it, or -inf
    street: Array  # whether it stands on a street
    shop: Array  # whether its ground floor is a shopfront
    ground: Array  # (n, 2): the ground's height at its ends
    door: Array  # the bay of the building's door, or -1
    garage: Array  # the bay of the garage door, or -1


@dataclass(frozen=True)
class Lots(Table):
    """How the ground around each building is laid out, with one row for each building.

    Distances are in metres from the middle of the frontage, along the street or away from it.
    """

    setback: Array  # from the frontage to the nearest corner of the building
    path: Array  # where the path to the door runs along the frontage; NaN for none
    around: surrounds.Surrounds  # its drive and its fences
    terraced: Array  # whether it is levelled towards the building's floor
    lowest: Array  # the height of its lowest ground
    doorstep: Array  # the height of the ground before its door
    has_shop: Array  # whether its front has a shopfront


@dataclass(frozen=True)
class SurveyedBuildings:
    """Buildings with all that their meshes depend on."""

    buildings: Buildings
    styled: Styled
    walls: Walls
    lots: Lots
    use: Array  # the land use of each building's parcel

    def only(self, chosen: Array) -> "SurveyedBuildings":
        """Returns the buildings that a mask picks, with their styles, walls and lots."""
        if chosen.all():
            return self
        chosen = np.flatnonzero(chosen)
        sides = self.buildings.footprints.points_of(chosen)
        return SurveyedBuildings(
            self.buildings.only(chosen),
            self.styled.only(chosen),
            self.walls.only(sides),
            self.lots.only(chosen),
            self.use[chosen],
        )


def terraced(ground: Array, level: Array) -> Array:
    """Returns the heights of ground that is levelled towards a floor at the height `level`.

    The ground moves by at most `TERRACE`, and stays as it is where `level` is NaN.
    """
    step = np.clip(level - THRESHOLD - ground, -TERRACE, TERRACE)
    return np.where(np.isnan(step), ground, ground + step)


def _dot(one: Array, other: Array) -> Array:
    return np.asarray(one[:, 0] * other[:, 0] + one[:, 1] * other[:, 1])


def survey(
    buildings: Buildings,
    attached: Buildings,
    styled: Styled,
    parcels: Parcels,
    *,
    kerbs: Proximity,
    grading: Grading,
    terraces: bool,
) -> SurveyedBuildings:
    """Returns the buildings with their bays, shopfronts, doors, drives and terraces decided.

    `attached` are the buildings with which they may share walls. `parcels` must hold their parcels,
    sorted by id, and `kerbs` measures the distance to the roads. Without `terraces`, as at Envelope
    detail, no lot is levelled.
    """
    footprints, ids = buildings.footprints, buildings.id
    sides, owner = footprints.sides, footprints.owner
    (length, along, outward), middles = frames(sides), (sides[:, 0] + sides[:, 1]) / 2
    neighbour = _neighbouring_roofs(attached, middles, outward, buildings.attached[owner])
    street = _are_on_a_street(kerbs, middles, outward)
    facing = -_dot(outward, buildings.inward.take(owner, axis=0))
    front, setback = _front_walls(buildings, middles, length, facing)
    parcel_rows = np.searchsorted(parcels.id, buildings.parcel)
    plots = parcels.shapes[parcel_rows] if terraces else None
    alone = ~buildings.attached & _have_own_lots(parcels, parcel_rows)
    motored = (
        _may_have_a_drive(buildings) & (setback > _DRIVE) & (styled.roof.year >= FIRST_GARAGES)
    )
    ground, lowest, floor = _ground(buildings, plots, middles, grading, (alone, motored))

    house = buildings.type == BuildingType.HOUSE
    wanted = styled.bay[owner] * np.where(house[owner] & (np.abs(facing) < 0.5), _SPARSER, 1)
    bays = np.maximum(np.rint(length / wanted), 1).astype(np.int64)
    trade = buildings.type == BuildingType.COMMERCIAL
    shop = street & (buildings.attached & (styled.facade.shops | trade))[owner]
    shop[front] |= trade & (styled.facade.shops | (buildings.floors <= 2))
    rise = ground - buildings.level[owner, None]
    shop &= (np.maximum(*rise.T) < _SHOP_GROUND[1]) & (np.minimum(*rise.T) > _SHOP_GROUND[0])
    shop &= (length > 3) & ~np.isfinite(neighbour)

    # The garage takes one end of the front, and the door any other bay.
    reached = _may_have_a_drive(buildings) & ~_are_off_the_street(buildings, floor, grading)
    parking = reached & (setback > _DRIVE) & (bays[front] >= 2)
    parking &= buildings.garage == 0
    last = uniform_by_id(ids, BuildingSalt.DRIVE_END) < 0.5
    door, garage = np.full((2, len(sides)), -1)
    door[front] = (uniform_by_id(ids, BuildingSalt.DOOR_BAY) * (bays[front] - parking)).astype(
        np.int64
    ) + (parking & ~last)
    end = np.where(last, bays[front] - 1, 0)
    # A door is at one end of a row of shops, and otherwise in the middle if there is a middle bay.
    centred = ~parking & (bays[front] % 2 == 1)
    door[front] = np.where(shop[front], end, np.where(centred, bays[front] // 2, door[front]))
    garage[front] = np.where(
        parking
        & house
        & (bays[front] >= 3)
        & styled.facade.garage
        & (styled.date >= FIRST_GARAGES),
        end,
        -1,
    )

    def before(bay: Array) -> Array:
        share = ((bay + 0.5) * length[front] / bays[front])[:, None]
        return np.asarray(sides[front, 0] + along[front] * share + 0.3 * outward[front])

    def across(bay: Array) -> Array:
        return _dot(before(bay) - buildings.front, buildings.inward[:, ::-1] * (1, -1))

    drive = np.where(
        parking, across(end), np.where(buildings.garage != 0, buildings.garage, np.nan)
    )
    doorstep = terraced(grading.heights(before(door[front]))[2], floor) if terraces else lowest
    around = surrounds.of(
        buildings, plots, setback, (drive, across(door[front])), reached & ~shop[front]
    )
    lots = Lots(
        setback, across(door[front]), around, ~np.isnan(floor), lowest, doorstep, shop[front]
    )
    walls = Walls(bays, neighbour, street, shop, ground, door, garage)
    return SurveyedBuildings(buildings, styled, walls, lots, parcels.land_use[parcel_rows])


def _have_own_lots(parcels: Parcels, rows: Array) -> Array:
    """Returns which buildings are on no site and share no parcel, given their parcels' rows."""
    return np.asarray((parcels.site[rows] == 0) & (np.bincount(rows)[rows] == 1))


def _are_off_the_street(buildings: Buildings, floor: Array, grading: Grading) -> Array:
    """Returns which lots are levelled to a `floor` that no car could reach from the street."""
    found = ~np.isnan(floor)
    found[found] = np.abs(floor[found] - grading.heights(buildings.front[found])[2]) > _STEP_UP
    return np.asarray(found)


def _may_have_a_drive(buildings: Buildings) -> Array:
    """Returns which buildings are houses, or stand free and are flats or look like houses."""
    flats = (buildings.type == BuildingType.APARTMENTS) & ~buildings.attached
    house = buildings.type == BuildingType.HOUSE
    return np.asarray(house | flats | looks_like_a_house(buildings))


def _neighbouring_roofs(
    attached: Buildings, middles: Array, outward: Array, may_share: Array
) -> Array:
    """Returns the height of the roof of the building against each wall, or -inf where none is."""
    neighbour, shared = np.full(len(middles), -np.inf), np.flatnonzero(may_share)
    other = containing_rows(attached.footprints, middles[shared] + PARTY * outward[shared])
    base = np.where(attached.podium > 0, attached.podium, attached.floors)
    roof = attached.level + base * attached.storey
    neighbour[shared[other >= 0]] = roof[other[other >= 0]]
    return neighbour


def _are_on_a_street(kerbs: Proximity, middles: Array, outward: Array) -> Array:
    """Returns whether each wall is near a kerb and faces it."""
    gap = kerbs.gaps(middles)[0]
    street = gap < _ON_THE_STREET
    street[street] = kerbs.gaps(middles[street] + outward[street])[0] < gap[street] - 0.6
    return np.asarray(street)


def _front_walls(
    buildings: Buildings, middles: Array, length: Array, facing: Array
) -> tuple[Array, Array]:
    """Returns the row of each building's front wall, and the building's setback in metres.

    The front is long, near the street and turned towards it. `facing` is the cosine of that turn.
    """
    footprints, owner = buildings.footprints, buildings.footprints.owner
    inward, origin = (column.take(owner, axis=0) for column in (buildings.inward, buildings.front))
    depth = _dot(footprints.points - origin, inward)
    setback = np.minimum.reduceat(depth, footprints.starts)
    score = (
        length * ((facing + 1.01) ** 2) ** 2 / (1 + _dot(middles - origin, inward) - setback[owner])
    )
    best = np.flatnonzero(score == np.maximum.reduceat(score, footprints.starts)[owner])
    return best[np.searchsorted(best, footprints.starts)], setback


def _ground(
    buildings: Buildings,
    plots: Polygons | None,
    middles: Array,
    grading: Grading,
    kinds: tuple[Array, Array],
) -> tuple[Array, Array, Array]:
    """Returns the heights of the ground at both ends of each wall, and at each lot's lowest point.

    The third array is the height of the floor towards which each lot is levelled, or NaN. Of the
    two masks in `kinds`, only the first kind of building has one. The second keeps a moderate slope
    where a terrace would cut it off from the street, so that it can have a drive. Without the lots'
    outlines in `plots` none is levelled, and only the ground along the walls counts.
    """
    footprints, owner = buildings.footprints, buildings.footprints.owner
    # The land can dip between two corners. Each middle follows its corner, which is near.
    along = np.stack([footprints.points, middles], axis=1).reshape(-1, 2)
    foot, between = grading.heights(along)[2].reshape(-1, 2).T
    lowest = np.minimum.reduceat(np.minimum(foot, between), footprints.starts)
    floor = np.full(len(lowest), np.nan)
    if plots:
        around = grading.heights(plots.points)[2]
        low, high = (side.reduceat(around, plots.starts) for side in (np.minimum, np.maximum))
        floor = np.where(kinds[0] & (high - low > _SLOPING), buildings.level, floor)
        moderate = np.maximum.reduceat(foot, footprints.starts) - lowest < _WALK_OUT
        floor[kinds[1] & moderate & _are_off_the_street(buildings, floor, grading)] = np.nan
        lowest = np.minimum(lowest, low)
    foot = terraced(foot, floor[owner])
    ground = np.stack([foot, foot[following(footprints.ring_sizes)]], axis=1)
    return ground, np.minimum(lowest, terraced(lowest, floor)), floor
