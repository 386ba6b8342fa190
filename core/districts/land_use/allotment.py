"""The shares of each district and neighbourhood, and the uses and place types of their blocks."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import ndimage

from ...geometry import keyed_random
from ...geometry.containment import containing_rows
from ...geometry.raster import Raster
from ...model import master_plan, place_types, revisions
from ...model.city import Fields, LandUse, Neighbourhoods, Network
from ...model.design import Design
from ...records import Array
from ...settlement.towns import Towns
from ...settlement.zoning import HILLSIDE, RATIOS, Zoning
from ...site.survey import Site
from ..division import Division, allotted
from . import apportioning, residents, suitability

# By LandUse: the share of a neighbourhood's land, and of a block, that ends up in parcels.
_OF_THE_LAND = np.array([0.62, 0.6, 0.66, 0.68, 0.6, 0.9])
_OF_A_BLOCK = np.array([0.8, 0.85, 0.85, 0.82, 0.8, 1.0])
_DISTRICT_CONTRAST, _CONTRAST = 1.0, 1.3  # how strongly suitability sorts the uses at each level
_DISTRICT_FILLS = {
    LandUse.INDUSTRIAL: (1.0, 0.75),
    LandUse.OFFICE: (0.45, 0.45),
    LandUse.PARK: (0.3, 0.6),
}
_FILLS = {LandUse.INDUSTRIAL: (1.0, 1.0), LandUse.PARK: (0.8, 1.0), LandUse.OFFICE: (0.7, 0.7)}
_CLAIM = 3.0  # times their own area, in which painted people keep estates and parks from forming
_ALL_PARK = 0.85  # the share from which a neighbourhood has no streets
_OFFICES = 1.4  # times the floor area that homes would have there
_USES = {"RETAIL": LandUse.RETAIL, "INDUSTRIAL": LandUse.INDUSTRIAL}
FREE = -1  # in place of a use


class Land:
    """Samples the land of a division's neighbourhoods at points, and shares it out among uses."""

    def __init__(
        self, division: Division, site: Site, towns: Towns, roads: Network, seed: int
    ) -> None:
        grid, count = towns.count, len(division.faces)
        fine = Raster.covering(grid.low, grid.high, grid.cell / 2)
        points = fine.centres()[grid.at(fine.centres()) > 0]
        points = points[(site.to_water_or_edge(points) > 0) & (site.park.at(points) > 0)]
        row = containing_rows(division.table.shapes, points)
        # Each also has its middle, so that none is without a point.
        self.points = np.concatenate([points[row >= 0], division.middles])
        self.row = np.append(row[row >= 0], np.arange(count))
        self.weight = np.append(np.full((row >= 0).sum(), fine.cell**2), np.ones(count))
        self.area = np.bincount(self.row, self.weight)
        self.suitability = suitability.survey(site, towns, roads, seed)
        self.district = np.unique(division.table.district, return_inverse=True)[1]
        homes = self.mean((site.population.at(self.points) > 0)[:, None])[:, 0]
        self._claimed = np.minimum(_CLAIM * homes, 1)
        self._parks = float((site.park.values < 0).sum() * site.park.cell**2)

    def mean(self, values: Array) -> Array:
        """Returns each neighbourhood's mean of (points, columns) values, weighted by area."""
        totals = apportioning.sums(self.row, values * self.weight[:, None], len(self.area))
        return np.asarray(totals / self.area[:, None])

    def district_shares(self, shares: Array) -> Array:
        """Returns the (districts, uses) shares of land that give the city's parcels `shares`."""
        wanted = apportioning.unit(shares / _OF_THE_LAND) * (self.area.sum() + self._parks)
        wanted[LandUse.PARK] = max(wanted[LandUse.PARK] - self._parks, 0)
        area = np.bincount(self.district, self.area)
        appeal = self.mean(np.exp(_DISTRICT_CONTRAST * self.suitability.at(self.points)))
        appeal = apportioning.sums(self.district, appeal * self.area[:, None], len(area))
        city = np.zeros(len(area), np.int64)
        wanted = apportioning.unit(wanted + apportioning.TRACE * shares)
        claimed = np.bincount(self.district, self._claimed * self.area) / area
        return apportioning.gathered(
            area, appeal, city, wanted[None], fills=_DISTRICT_FILLS, claimed=claimed
        )

    def shares(self, rows: Array, group: Array, wanted: Array) -> Array:
        """Returns the (rows, uses) shares of the parcels in some neighbourhoods.

        Each is in a `group`, and `wanted` is the (groups, uses) shares of each group's land.
        """
        appeal = np.exp(_CONTRAST * self.mean(self.suitability.at(self.points)))[rows]
        found = apportioning.gathered(
            self.area[rows], appeal, group, wanted, fills=_FILLS, claimed=self._claimed[rows]
        )
        return apportioning.unit(found * _OF_THE_LAND)


@dataclass(frozen=True)
class Allotment:
    """The shares of land use that neighbourhoods are to meet, and what is needed to meet them.

    The table, `shares`, `source` and `asked` have a row for each neighbourhood.
    """

    table: Neighbourhoods
    shares: Array  # of the parcels' area
    source: Array  # the revision that applies, or -1; see revisions.Revised
    asked: Array  # the shares that a revision asks for
    suitability: Raster
    pressure: Raster  # people per hectare of all the land
    rows: dict[str, int]  # each place type's row, by its name
    uses: Array  # the use that each zone dictates, or FREE

    @property
    def allotted(self) -> Array:
        """Which neighbourhoods have shares to meet."""
        return np.asarray(self.shares.any(axis=1))

    @property
    def parks(self) -> Array:
        """Which neighbourhoods are all park, and so have no streets."""
        return np.asarray(self.shares[:, LandUse.PARK] > _ALL_PARK)

    def dictated(self, site: Site, points: Array) -> Array:
        """Returns the use that the artist's place type gives each point, or FREE."""
        return np.asarray(np.append(self.uses, FREE)[site.place.at(points)])

    def place_types(self, use: Array, row: Array, points: Array, site: Site) -> Array:
        """Returns a place type's row for each point, given its use and its neighbourhood's row.

        The choice goes by the floor area that homes would need there, unless the artist has made
        it.
        """
        net = self.pressure.sample(points) * self.table.crowding[row] * _OF_THE_LAND[0]
        ratio, slope = place_types.floor_area_ratio(net, 0 * net), site.slope(points)
        ratio = ratio * np.where(use == LandUse.OFFICE, _OFFICES, 1)
        works, dense = use == LandUse.INDUSTRIAL, ratio > RATIOS["TOWN_CENTER"]
        draw = keyed_random.uniform_at(keyed_random.key(0, "works"), points)
        rules = {
            "INDUSTRIAL_HIGH": works & (draw < 0.2),
            "INDUSTRIAL_MEDIUM": works & (draw < 0.7),
            "INDUSTRIAL_LOW": works,
            "REGIONAL_CENTER": ratio > RATIOS["REGIONAL_CENTER"],
            "OLD_TOWN": dense & (slope > 0.6 * HILLSIDE),
            "TOWN_CENTER": dense,
            "HILLSIDE": slope > HILLSIDE,
            "RETAIL": use == LandUse.RETAIL,
            "RESIDENTIAL_HIGH": (ratio > RATIOS["RESIDENTIAL_HIGH"]) | (use == LandUse.OFFICE),
            "RESIDENTIAL_MEDIUM": ratio > RATIOS["RESIDENTIAL_MEDIUM"],
        }
        rows = [self.rows[name] for name in rules]
        found, given = (
            np.select(list(rules.values()), rows, self.rows["RESIDENTIAL_LOW"]),
            site.place.at(points),
        )
        return np.where(given >= 0, given, found)

    def block_uses(self, row: Array, points: Array, area: Array, site: Site, seed: int) -> Array:
        """Returns a use for each block, given its neighbourhood's row, a point in it, and its m².

        Parks fall short of their share, since lots can make up for that but not for the opposite.
        """
        use = self.dictated(site, points)
        free = np.flatnonzero(use == FREE)
        score = self.suitability.at(points[free]).astype(float)
        score[:, LandUse.PARK] += 1.5 * keyed_random.uniform_at(
            keyed_random.key(seed, "parks"), points[free]
        )
        own, group = np.unique(row[free], return_inverse=True)
        shares = apportioning.unit(self.shares[own] / _OF_A_BLOCK)
        short = np.arange(len(LandUse)) == LandUse.PARK
        use[free] = apportioning.choose(area[free], score, group, shares, short=short)
        use[free[self.parks[row[free]]]] = LandUse.PARK
        return use

    def zoned(self, zoning: Zoning, division: Division, site: Site) -> Zoning:
        """Returns the zoning with each allotted neighbourhood given the place type of its main use.

        That decides its streets. The artist's own place types stay.
        """
        rows = np.flatnonzero(self.allotted)
        built_on = self.shares[rows] * (np.arange(len(LandUse)) != LandUse.PARK)
        kind = self.place_types(built_on.argmax(axis=1), rows, division.middles[rows], site)
        outlines, grid = self.table.shapes[rows], zoning.grid
        given = site.place.at(division.middles[rows]) >= 0
        found = grid.filled(outlines.sides, (kind + 1)[outlines.owner] * ~given[outlines.owner])
        own = found.values > 0
        if site.place.values.max() >= 0:
            own &= site.place.at(grid.centres()) < 0
        return replace(zoning, grid=grid.like(np.where(own, found.values - 1, grid.values)))


def plan(
    division: Division,
    table: Neighbourhoods,
    design: Design,
    *,
    site: Site,
    fields: Fields,
    towns: Towns,
    roads: Network,
) -> Allotment | None:
    """Returns the shares of land use of each neighbourhood, or None if none is to have any.

    Shares go from the city down through its districts. A neighbourhood keeps those that a plan once
    gave it.
    """
    revised = revisions.applied(table, design.revisions)
    if not allotted(revised, design).any():
        return None
    land = Land(division, site, towns, roads, design.settings.seed)
    people, planned, crowding = fields.population, table.planned.copy(), table.crowding.copy()
    if design.traits.has_master_plan:
        unplanned = ~planned.any(axis=1)
        wanted = land.district_shares(master_plan.normalised(design.master_plan.settings.shares))
        every = land.shares(np.arange(len(planned)), land.district, wanted)
        planned[unplanned] = every[unplanned]
    else:
        people = people.like(
            people.values + fields.jobs.values * place_types.JOB_AREA / place_types.HOME_AREA
        )
        crowding[:] = 1 / _OF_THE_LAND[0]
    # Density carries on a little past the town, so that its last lots are not empty.
    values = people.values
    pressure = people.like(np.where(values > 0, values, ndimage.maximum_filter(values, 5)))
    if not crowding.all():
        homes = (planned * _OF_THE_LAND) @ residents.HOMES / np.maximum(planned.sum(axis=1), 1e-9)
        area = land.weight * homes[land.row]
        factor = residents.crowding(land.points, area, pressure, fields, site)
        crowding = np.where(crowding > 0, crowding, land.mean(factor[:, None])[:, 0])

    shares, rows = planned.copy(), np.flatnonzero(revised.source >= 0)
    _, first, group = np.unique(revised.source[rows], return_index=True, return_inverse=True)
    if len(rows):
        wanted = apportioning.unit(revised.shares[rows[first]] / _OF_THE_LAND)
        shares[rows] = land.shares(rows, group, wanted)
    uses = [
        FREE if t.use == "MIXED" else _USES.get(t.use, LandUse.INSTITUTIONAL) for t in design.types
    ]
    return Allotment(
        replace(table, planned=planned, crowding=crowding),
        shares,
        revised.source,
        revised.shares,
        land.suitability,
        pressure,
        {name: row for row, name in enumerate(design.place_types)},
        np.array(uses),
    )
