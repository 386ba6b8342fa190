"""The brief of a sector, which is all that the work on that sector may know."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from ..geometry import id_lookup, keyed_random, shapes
from ..geometry.containment import containing_rows
from ..geometry.polygons import Polygons
from ..geometry.proximity import Proximity
from ..geometry.raster import Raster, cropped
from ..incremental.locks import Locks
from ..model.city import Buildings, Fabric, Fields, Network, Parcels, Paths
from ..model.road_classes import (
    IS_FAST,
)
from ..model.settings import Settings
from ..model.sites import SiteKind
from ..records import Array
from ..roads import direction, profile
from ..roads import network as net
from ..settlement.settled import Settlement
from ..settlement.zoning import Zoning
from ..site.survey import Site
from . import estates, open_land
from .land_use.allotment import Allotment

_SURROUNDINGS = 64.0  # m of land around a sector that shape it
_OFF_KEPT_OUT = 6.0  # m, which takes in the street round a site
_NEIGHBOURING_ROADS = 31.0  # m; a road this near takes land from a sector


@dataclass(frozen=True)
class Sector:
    """The unit of work: a neighbourhood, or several that only local distributors part."""

    rows: Array  # of its neighbourhoods in the division
    shape: shapely.Polygon
    roll: int  # how often the artist has rolled it again
    anew: bool  # whether nothing of it stands


@dataclass(frozen=True)
class Brief:
    """All that the work on one sector may know.

    Most of it is cropped to the sector, so that the work cannot depend on anything far away. The
    grain, the allotment and the locks are the whole city's, and are only read within the sector.
    """

    rows: Array  # of its neighbourhoods in the division
    outlines: Polygons  # of those neighbourhoods
    shape: shapely.Polygon
    settings: Settings  # with the sector's own seed
    allotment: Allotment | None  # if it has shares of land use to meet
    grain: Raster | None  # the direction of the major roads, if its streets are to follow that
    site: Site
    zoning: Zoning  # with the forms of its estates
    estates: Raster  # the number of the form in each cell of that
    open_land: Raster  # 1 where there are no lots, and few streets
    density: Raster  # people and jobs per hectare
    built_up: Raster
    demand: Array  # rows of x, y, residents and jobs to be housed here
    major_roads: Network
    heights: Array  # of the major roads' nodes
    joinable: Array  # which of their segments streets and parcels may touch
    centre: Array  # of the nearest town
    locks: Locks
    reserved: shapely.Geometry  # the land of sites and town walls
    streets: Network  # this and the next three stand already
    paths: Paths
    parcels: Parcels
    buildings: Buildings
    blocks: Polygons | None  # the outlines that stand, if they hold until a street is added
    regrown: Raster  # where new streets may go
    rebuilt: shapely.Geometry  # where parcels give way to new ones

    def is_reserved(self, points: Array, margin: float) -> Array:
        """Returns which (..., 2) points are within some metres of a site or a town wall."""
        area = self.reserved.buffer(margin, quad_segs=2)
        return shapes.within(area, points.reshape(-1, 2)).reshape(points.shape[:-1])

    def is_by_a_road(self, points: Array, reach: float) -> Array:
        """Returns which (n, 2) points are within some metres of the middle of a standing road."""
        roads = net.segments(net.appended(self.major_roads, self.streets))
        return np.asarray(Proximity(roads, 0.0, reach).gaps(points)[1] >= 0)

    def neighbourhood_at(self, points: Array) -> Array:
        """Returns the row in the division of the neighbourhood at each point of the sector."""
        return np.asarray(self.rows[np.maximum(containing_rows(self.outlines, points), 0)])


@dataclass(frozen=True)
class Standing:
    """What stands in the whole city as its sectors begin. Rows are those of the division."""

    fabric: Fabric  # with the new neighbourhoods
    major_roads: Network
    streets: Network
    parcel_rows: Array  # the row that each parcel lies in, or -1
    block_rows: Array | None  # those of the blocks, if their roads and land are as they were
    locks: Locks
    reserved: Array  # the land of sites and town walls, as shapely polygons
    retouched: Raster  # the cells that were painted again, and so get no works and no open land


class Briefing:
    """Cuts the brief of each sector from what the whole city has decided."""

    def __init__(
        self,
        standing: Standing,
        site: Site,
        settlement: Settlement,
        settings: Settings,
        allotment: Allotment | None,
    ) -> None:
        self._standing, self._site, self._settlement = standing, site, settlement
        self._settings, self.allotment = settings, allotment
        self._levels = profile.cached(standing.major_roads, site)
        self._middles = [net.midpoints(part) for part in (self._levels.network, standing.streets)]
        self._grain, self._zoning = None, estates.with_forms(settlement.zoning)
        sites = standing.fabric.sites
        self._squares = shapely.polygons(sites.only(sites.kind == SiteKind.SQUARE).corners())
        if settings.traits.streets_follow_major_roads:
            self._grain = direction.grain(standing.major_roads, settlement.towns.count)

    def brief(self, sector: Sector, regrown: Raster, rebuilt: shapely.Geometry) -> Brief:
        """Returns a sector's brief, given where streets may grow and which land is rebuilt."""
        shape, levels, settings = sector.shape, self._levels, self._settings
        standing, fabric, towns = self._standing, self._standing.fabric, self._settlement.towns
        low, high = np.reshape(shape.bounds, (2, 2))
        box = (low - _SURROUNDINGS, high + _SURROUNDINGS)
        around = shape.simplify(1).buffer(_NEIGHBOURING_ROADS, quad_segs=2)
        near, streets = (np.flatnonzero(shapes.within(around, points)) for points in self._middles)
        allotment, buildings = self.allotment, fabric.buildings
        major_roads, nodes = net.part(levels.network, near)
        inside = np.zeros(fabric.neighbourhoods.row_count + 1, bool)  # the last is for row -1
        inside[sector.rows] = True
        own, block_rows = fabric.parcels.only(inside[standing.parcel_rows]), standing.block_rows
        if sector.roll:
            settings = replace(
                settings, seed=keyed_random.key(settings.seed, f"roll {sector.roll}")
            )
        site, zoning = cropped(self._site, *box), self._zoning.crop(low - 16, high + 16)
        forms = estates.forms(
            zoning.grid,
            self._site,
            towns,
            major_roads,
            squares=shapely.union_all(self._squares[shapely.dwithin(shape, self._squares, 100)]),
            retouched=standing.retouched,
            seed=settings.seed,
        )
        rows = estates.in_form(zoning.grid.values, forms.values, zoning)
        return Brief(
            rows=sector.rows,
            outlines=fabric.neighbourhoods.shapes[sector.rows],
            shape=shape,
            settings=settings,
            allotment=allotment if allotment and allotment.allotted[sector.rows[0]] else None,
            grain=self._grain,
            site=site,
            zoning=replace(zoning, grid=forms.like(rows)),
            estates=forms,
            open_land=self._open_land(forms, sector, major_roads),
            density=towns.density.crop(*box),
            built_up=towns.built_up.crop(*box),
            demand=_demand(shape, cropped(self._settlement.fields, *box), self._site.keep_out),
            major_roads=major_roads,
            heights=levels.heights[nodes],
            joinable=~IS_FAST[major_roads.road_class] & levels.joinable[near],
            centre=towns.centre_near((low + high) / 2),
            locks=standing.locks,
            reserved=shapely.union_all(
                standing.reserved[shapely.intersects(around, standing.reserved)]
            ),
            streets=net.part(standing.streets, streets)[0],
            paths=fabric.paths.only(shapes.within(shape, fabric.paths.ends.mean(axis=1))),
            parcels=own,
            buildings=buildings.only(id_lookup.among(buildings.parcel, own.id)),
            blocks=None if block_rows is None else fabric.blocks.shapes[inside[block_rows]],
            regrown=regrown.crop(*box),
            rebuilt=shapely.intersection(rebuilt, shape.envelope.buffer(1, join_style="mitre")),
        )

    def _open_land(self, grid: Raster, sector: Sector, roads: Network) -> Raster:
        """Returns a sector's open land. One with shares of land use has its parks instead."""
        if self.allotment and self.allotment.allotted[sector.rows[0]]:
            return grid.like(np.zeros(grid.values.shape, np.float32))
        found = open_land.find(grid, self._site, self._settlement.towns, roads, self._settings.seed)
        return grid.like(found.values * ~self._standing.retouched.on(grid))


def _demand(shape: shapely.Polygon, solved: Fields, keep_out: Raster) -> Array:
    """Returns rows of x, y, residents and jobs within a shape.

    Each cell is taken in quarters, so that a major road divides it between two sectors. A
    quarter that is kept out leaves its share to the others.
    """
    usable = solved.usable
    points = Raster.covering(usable.low, usable.high, usable.cell / 2).centres().reshape(-1, 2)
    weight = np.where(keep_out.at(points) > _OFF_KEPT_OUT, 1.0, 1e-3)
    weight /= usable.like(usable.totals(points, weight)).at(points)
    inside = shapes.within(shape, points)
    points = points[inside]
    hectares = usable.at(points) * weight[inside] * usable.cell**2 / 1e4
    amounts = (raster.at(points) * hectares for raster in (solved.population, solved.jobs))
    rows = np.column_stack([points, *amounts])
    return np.asarray(rows[rows[:, 2:].any(axis=1)])
