"""Gives each lot a use and occupants, as the last level at which shares of land use are met.

This comes after subdivision, since only then are the areas of the lots known.
"""

from dataclasses import dataclass, replace

import numpy as np

from ..districts.land_use import apportioning, residents
from ..districts.land_use.allotment import FREE, Allotment
from ..geometry import convex, keyed_random
from ..model import place_types
from ..model.city import Fields, LandUse, Parcels
from ..model.road_classes import IS_MAJOR
from ..records import Array
from ..settlement.zoning import Zoning
from ..site.survey import Site
from .subdivision import Lots

_AS_ITS_BLOCK = 4.0  # in suitability, so that only what the shares need differs from its block
_ON_A_MAIN_ROAD = {LandUse.OFFICE: 1.0, LandUse.RETAIL: 2.0}  # added to the suitability there
_CLUSTERS = 260.0  # m; the wavelength at which odd lots of one use gather
_FEWEST = 22.0  # residents per hectare of homes in a revised neighbourhood
# By LandUse: jobs for each resident that homes would have; and per hectare, at the least and most.
_JOBS = np.array([0.0, 2.2, 0.9, 1.0, 1.0, 0.0])
_JOB_RANGE = np.array([(0, 0), (110, 6000), (70, 900), (45, 130), (60, 200), (0, 0)], float)
_IN_PARCELS = 0.62  # the share of painted land that ends up in parcels


@dataclass(frozen=True)
class Ground:
    """Holds what the allotment of lots needs to know of the whole city."""

    site: Site
    fields: Fields
    zoning: Zoning
    seed: int


def allot(
    lots: Lots, fixed: Parcels, allotment: Allotment, city: Array | None, ground: Ground
) -> tuple[Lots, Array]:
    """Returns the lots with their uses and occupants, and the crowding of each neighbourhood.

    `fixed` are the other parcels, whose `neighbourhood` holds ids. If `city` gives shares by
    LandUse, all neighbourhoods that are not revised meet those together; otherwise each meets its
    own.
    """
    table, site = allotment.table, ground.site
    own = np.flatnonzero(allotment.allotted[lots.neighbourhood_row])
    row, points = lots.neighbourhood_row[own], lots.door[own]
    area, use = convex.areas(lots.corners, lots.sizes)[own], allotment.dictated(site, points)
    use[lots.park[own]] = LandUse.PARK
    free = use == FREE

    order = np.argsort(table.id)
    # The fixed parcels name their neighbourhoods by id, which is turned into a row here.
    place = np.searchsorted(table.id, fixed.neighbourhood, sorter=order)
    fixed_row = order[place.clip(max=len(order) - 1)]
    known, taken = table.id[fixed_row] == fixed.neighbourhood, np.zeros_like(allotment.shares)
    np.add.at(taken, (fixed_row[known], fixed.land_use[known]), fixed.shapes.areas[known])
    np.add.at(taken, (row[~free], use[~free]), area[~free])
    shares = _what_is_left(allotment, taken, np.bincount(row, area * free, len(order)), city)

    score = allotment.suitability.at(points[free]).astype(float)
    for each in LandUse:
        score[:, each] += _AS_ITS_BLOCK * (lots.use[own[free]] == each)
        score[:, each] += _ON_A_MAIN_ROAD.get(each, 0) * IS_MAJOR[lots.road_class[own[free]]]
        score[:, each] += keyed_random.noise(
            keyed_random.key(ground.seed, each.name), points[free], _CLUSTERS
        )
    never = np.zeros(len(LandUse), bool)
    use[free] = apportioning.choose(area[free], score, row[free], shares, short=never)

    attached = ground.zoning.column("building_side_setback")[lots.zone_row[own]] == 0
    homes = area * np.where(attached | (use == LandUse.RESIDENTIAL), residents.HOMES[use], 0)
    pressure, crowding = allotment.pressure.sample(points), table.crowding.copy()
    factor, revised = crowding[row], allotment.source[row] >= 0
    if city is not None:
        factor = residents.crowding(points, homes, allotment.pressure, ground.fields, site)
        lived_in = np.bincount(row, homes * ~revised, len(order))
        mean = np.bincount(row, homes * factor, len(order)) / np.maximum(lived_in, 1)
        crowding = np.where(lived_in > 0, mean, crowding)
    net = np.maximum(pressure * factor, _FEWEST * revised)
    jobs = np.clip(_JOBS[use] * net, *_JOB_RANGE[use].T)
    jobs = np.maximum(jobs, (_JOBS[use] > 0) * site.jobs.at(points) / _IN_PARCELS)

    count = len(lots.use)
    found = replace(lots, use=lots.use.copy(), residents=np.zeros(count), jobs=np.zeros(count))
    found.use[own] = use
    found.residents[own] = net * homes / place_types.HECTARE
    found.jobs[own] = jobs * area / place_types.HECTARE
    return replace(found, park=found.park | (found.use == LandUse.PARK)), crowding


def _what_is_left(allotment: Allotment, taken: Array, free: Array, city: Array | None) -> Array:
    """Returns the shares by LandUse into which each neighbourhood's `free` area is to be divided.

    `taken` has the m² that each use has there already. Its institutional column is set to zero.
    """
    taken[:, LandUse.INSTITUTIONAL] = 0
    alone = np.full(len(free), -1) if city is not None else -1 - np.arange(len(free))
    _, first, group = np.unique(
        np.where(allotment.source >= 0, allotment.source, alone),
        return_index=True,
        return_inverse=True,
    )
    wanted = allotment.shares[first] if city is None else np.tile(city, (len(first), 1))
    wanted = np.where(allotment.source[first, None] >= 0, allotment.asked[first], wanted)
    total = taken.sum(axis=1) + free
    lacking = wanted * np.bincount(group, total)[:, None] - apportioning.sums(
        group, taken, len(first)
    )
    appeal = apportioning.unit(np.maximum(allotment.shares * total[:, None] - taken, 0))
    appeal += apportioning.TRACE * (allotment.shares + apportioning.TRACE)
    return apportioning.spread(free, appeal, group, apportioning.unit(np.maximum(lacking, 0)))
