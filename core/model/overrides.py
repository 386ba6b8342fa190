"""Lays the year's limits on height, and the artist's changes, over the generated buildings."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..records import Array
from .city import Buildings, BuildingType, City, Fabric, LandUse, Override, Parcels
from .looks.periods import UNLIMITED
from .place_types import HOME_AREA, INDUSTRIAL_JOB_AREA, JOB_AREA
from .sites import Structures

_HIGHEST_SHOP = 2  # floors; a taller commercial building is offices
_LOWEST_TOWER = 12  # floors; under a lower limit a tower becomes a block that fills its footprint
_NEAR_A_WALL = 1.5  # m; eaves and balconies reach this far beyond a footprint


def land_use(kind: Array, floors: Array) -> Array:
    """Returns the LandUse of parcels, from the type and the floors of the buildings on them."""
    trade = np.where(floors <= _HIGHEST_SHOP, LandUse.RETAIL, LandUse.OFFICE)
    home = LandUse.RESIDENTIAL
    return np.choose(kind, [home, home, trade, LandUse.INDUSTRIAL, LandUse.INSTITUTIONAL])


def parcels_of(parcels: Parcels, overrides: Sequence[Override]) -> Array:
    """Returns the id of the parcel that each override is for, or -1."""
    found = (parcels.id[parcels.shapes.holding(np.array([o.x, o.y]))] for o in overrides)
    return np.array([ids[0] if len(ids) else -1 for ids in found], np.int64)


def buildings_of(fabric: Fabric, overrides: Sequence[Override]) -> Array:
    """Returns the id of the building that each override is for, or -1.

    That is the building of its parcel, or of a site's buildings the one nearest to its point.
    """
    buildings, found = fabric.buildings, np.full(len(overrides), -1, np.int64)
    for number, parcel in enumerate(parcels_of(fabric.parcels, overrides)):
        if len(rows := np.flatnonzero(buildings.parcel == parcel)):
            away = np.linalg.norm(
                buildings.places[rows] - (overrides[number].x, overrides[number].y), axis=1
            )
            found[number] = buildings.id[rows[away.argmin()]]
    return found


def building_at(fabric: Fabric, point: Array) -> int | None:
    """Returns the row of the building at a point in plan.

    Failing that it is the building on the parcel there, or one whose wall is very near, or None.
    """
    buildings, parcels = fabric.buildings, fabric.parcels
    rows = np.flatnonzero(buildings.footprints.holding(point))
    if not len(rows):
        rows = np.flatnonzero(np.isin(buildings.parcel, parcels.id[parcels.shapes.holding(point)]))
    if len(rows):
        return int(rows[0])
    rows = buildings.footprints.level_with(point[1], _NEAR_A_WALL)
    start, end = ((beside := buildings.footprints[rows]).sides - point).transpose(1, 0, 2)
    step = end - start
    along = np.clip(-(start * step).sum(axis=1) / np.maximum((step**2).sum(axis=1), 1e-9), 0, 1)
    distance = np.linalg.norm(start + along[:, None] * step, axis=1)
    near = distance.min(initial=np.inf) < _NEAR_A_WALL
    return int(rows[beside.owner[distance.argmin()]]) if near else None


def built_at(fabric: Fabric, point: Array) -> int:
    """Returns the id of the monument at a point in plan, or else of the building there, or -1."""
    structures = fabric.structures
    own = structures.footprints.holding(point) & np.isin(structures.parcel, fabric.sites.id)
    if own.any():
        return int(structures.id[own][0])
    row = building_at(fabric, point)
    return -1 if row is None else int(fabric.buildings.id[row])


def as_seen(city: City) -> tuple[Parcels, Buildings]:
    """Returns a city's parcels and buildings under its year's limits and the artist's changes."""
    return apply(city.fabric, city.overrides, city.floor_limits)


def lowered(buildings: Buildings, limits: Array | None) -> Buildings:
    """Returns buildings with at most so many floors each, and the occupants of those floors."""
    if limits is None:
        return buildings
    area = buildings.floor_area
    razed = (buildings.podium > 0) & (limits < _LOWEST_TOWER)
    as_block = np.maximum(area // buildings.footprints.areas, 1).astype(buildings.floors.dtype)
    floors = np.minimum(np.where(razed, as_block, buildings.floors), limits)
    kept = ~razed & ((floors > buildings.podium) | (floors == buildings.floors))
    after = replace(
        buildings,
        floors=floors.astype(buildings.floors.dtype),
        podium=buildings.podium * kept,
        shaft=np.where(kept, buildings.shaft, 1),
    )
    share = np.minimum(after.floor_area / area, 1)
    residents, jobs = (
        np.ceil(count * share).astype(count.dtype) for count in (after.residents, after.jobs)
    )
    return replace(after, residents=residents, jobs=jobs)


def apply(
    fabric: Fabric, overrides: Sequence[Override], limits: Array | None = None
) -> tuple[Parcels, Buildings]:
    """Returns the parcels and buildings with the artist's changes, and under limits on floors.

    A building whose floors the artist set has no limit. A changed building holds as many people
    and jobs as its new floors have room for.
    """
    parcels, before = fabric.parcels, fabric.buildings
    if not overrides:
        return parcels, lowered(before, limits)
    changed = buildings_of(fabric, overrides)
    if limits is not None:
        exempt = np.isin(before.id, changed[[bool(each.floors) for each in overrides]])
        before = lowered(before, np.where(exempt, UNLIMITED, limits))
    floors, kind = before.floors.copy(), before.type.copy()
    standing = np.ones(len(floors), bool)
    for override, building in zip(overrides, changed, strict=True):
        row = before.id == building
        standing[row] &= not override.removed
        if override.floors:
            floors[row] = override.floors
        if override.type:
            kind[row] = BuildingType[override.type]

    def job_area(kind: Array) -> Array:
        return np.where(kind == BuildingType.INDUSTRIAL, INDUSTRIAL_JOB_AREA, JOB_AREA)

    scale = replace(before, floors=floors).floor_area / before.floor_area
    converted = kind != before.type
    used = (HOME_AREA * before.residents + job_area(before.type) * before.jobs) * scale
    home = kind <= BuildingType.APARTMENTS
    residents = np.where(converted, home * used / HOME_AREA, before.residents * scale)
    jobs = np.where(converted, ~home * used / job_area(kind), before.jobs * scale)
    after = replace(
        before,
        floors=floors,
        type=kind,
        residents=np.rint(residents).astype(np.int64),
        jobs=np.rint(jobs).astype(np.int64),
    )
    uses = parcels.land_use.copy()
    for row in np.flatnonzero(converted):
        uses[parcels.id == before.parcel[row]] = land_use(kind[row], floors[row])
    return replace(parcels, land_use=uses), after.only(standing)


def structures(city: City) -> Structures:
    """Returns a city's structures, without the outbuildings of what the artist has removed."""
    every, removed = city.fabric.structures, [each for each in city.overrides if each.removed]
    if not removed:
        return every
    cleared = np.setdiff1d(parcels_of(city.fabric.parcels, removed), city.fabric.sites.id)
    return every.only(~np.isin(every.parcel, cleared))
