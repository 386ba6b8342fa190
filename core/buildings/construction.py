"""Chooses each lot's building from the people and jobs that it holds (Vanegas 2009, 5.4)."""

from dataclasses import dataclass, replace

import numpy as np

from ..geometry import convex, keyed_random
from ..model import overrides, place_types
from ..model.city import FLOOR_HEIGHT, NEVER, Buildings, BuildingType, LandUse, Parcels
from ..model.sites import Structures
from ..parcels.subdivision import Lots
from ..records import Array, concatenate
from ..settlement.zoning import Zoning
from . import occupants, outbuildings, sharing, volumes
from .build_limits import BuildLimits

_LARGEST_HOUSE = 11  # residents
_HIGHEST_HOUSE = 13.0  # m


@dataclass(frozen=True)
class LotsToBuild:
    """Holds the lots of one sector, and who is to be housed there if no lot is allotted a use."""

    lots: Lots
    demand: Array  # rows of x, y, residents and jobs
    seed: int


def build(zoning: Zoning, plots: LotsToBuild) -> tuple[Parcels, Buildings, Structures]:
    """Returns a sector's parcels, buildings and outbuildings, as yet without levels or ages.

    A lot that stays empty is dropped, unless it is a park or has an allotted use, since it then
    counts towards its share. The parcels' `neighbourhood` holds rows of the division, not yet ids.
    """
    greens = plots.lots.only(plots.lots.park)
    limits = BuildLimits(plots.lots.only(~plots.lots.park), zoning, plots.seed)
    allotted = bool((limits.lots.use >= 0).any())
    residents, jobs = (
        occupants.as_allotted(limits) if allotted else occupants.by_demand(limits, plots.demand)
    )
    built = (limits.area > 0) & ((residents + jobs > 0) | limits.attached)
    vacant = limits.lots.only(~built & allotted)
    limits, residents, jobs = limits.only(built), residents[built], jobs[built]
    lots, work_area = limits.lots, limits.job_area * jobs
    needed = place_types.HOME_AREA * residents + work_area
    commercial = lots.use > LandUse.RESIDENTIAL if allotted else work_area > needed / 2
    kind = _types(limits, residents, commercial)
    fewest = np.maximum(np.rint(limits.height / FLOOR_HEIGHT[kind]), 1)
    volume = volumes.fit(limits, occupants.floor_needed(limits, needed), fewest)
    if limits.exact.any():  # the building is given, and its occupants follow from it
        exact, room = limits.exact, volume.floor_area
        empty, homes = exact & (needed == 0), kind <= BuildingType.APARTMENTS
        scale = np.where(exact, room / np.maximum(needed, 1e-9), 1)
        residents = np.where(empty, homes * room / place_types.HOME_AREA, residents * scale)
        jobs = np.where(empty, ~homes * room / limits.job_area, jobs * scale)
        residents, jobs = sharing.whole(residents), sharing.whole(jobs)
    use = overrides.land_use(kind, np.where(limits.use == "RETAIL", 1, volume.floors))
    paved = (
        (limits.attached & ~limits.terraced)
        | (limits.use == "INDUSTRIAL")
        | (kind == BuildingType.COMMERCIAL)
    )
    parcels = _parcels(lots, lots.use if allotted else use, paved, zoning)
    none = np.zeros(len(greens.sizes), bool)
    unbuilt = (
        _parcels(greens, none + LandUse.PARK, none, zoning),
        _parcels(vacant, vacant.use, vacant.park, zoning),
    )
    buildings = Buildings(
        footprints=volume.plans.shapes,
        id=keyed_random.ids_at(keyed_random.key(0, "building"), lots.front),
        parcel=parcels.id,
        type=kind,
        attached=limits.attached,
        front=lots.front,
        inward=lots.inward,
        ranges=volume.plans.ranges,
        floors=volume.floors,
        podium=volume.podium,
        shaft=volume.shaft,
        level=np.zeros(len(kind)),  # until the roads have their heights
        residents=residents,
        jobs=jobs,
        founded=np.zeros(len(kind)),  # until the city is dated
        built=np.zeros(len(kind)),
        replaced=np.full(len(kind), NEVER),
        front_wing=volume.front_wing.astype(np.float32),
    )
    structures, garage = outbuildings.of(limits, buildings)
    buildings = replace(buildings, garage=garage.astype(np.float32))
    return concatenate([parcels, *unbuilt]), buildings, structures


def _types(limits: BuildLimits, residents: Array, commercial: Array) -> Array:
    """Returns the BuildingType of each building: the first whose rule it meets, or a house."""
    large = (residents > _LARGEST_HOUSE) | (limits.height > _HIGHEST_HOUSE)
    rules = {
        BuildingType.INDUSTRIAL: limits.use == "INDUSTRIAL",
        BuildingType.INSTITUTIONAL: limits.use == "INSTITUTIONAL",
        BuildingType.COMMERCIAL: commercial,
        BuildingType.APARTMENTS: large | (limits.attached & ~limits.terraced),
    }
    return np.select(list(rules.values()), list(rules), BuildingType.HOUSE)


def _parcels(lots: Lots, use: Array, paved: Array, zoning: Zoning) -> Parcels:
    """Returns lots as parcels, whose `neighbourhood` holds rows of the division, not yet ids."""
    names = np.array([zone.name for zone in zoning.zones])[lots.zone_row]
    ids = keyed_random.ids_at(keyed_random.key(0, "parcel"), lots.front)
    return Parcels(
        convex.unpad(lots.corners, lots.sizes), ids, use, names, paved, lots.neighbourhood_row
    )
