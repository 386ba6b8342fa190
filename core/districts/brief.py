"""All that one sector may know."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from ..geometry import id_lookup, keyed_random, shapes
from ..geometry.containment import holders
from ..geometry.polygons import Polygons
from ..geometry.raster import Raster, cropped
from ..incremental.locks import Locks
from ..model.city import Blocks, Buildings, Fabric, Fields, Network, Parcels
from ..model.road_classes import (
    IS_FAST,
)
from ..model.settings import Settings
from ..records import Array
from ..roads import direction, profile
from ..roads import network as net
from ..settlement.towns import Towns
from ..settlement.zoning import Zoning
from ..site.survey import Site
from .land_use.allotment import Allotment

_SURROUNDINGS = 64.0  # m of land around a sector that shape it
_NEIGHBOURING_ROADS = 31.0  # m; a road this near takes land from a sector


@dataclass(frozen=True)
class Sector:
    """The unit of work: a neighbourhood, or several that only local distributors part."""

    rows: Array  # of the division
    shape: shapely.Polygon
    roll: int
    anew: bool  # whether nothing of it stands


@dataclass(frozen=True)
class Brief:
    """Rasters are cropped to the sector, so that it cannot depend on anything far away."""

    rows: Array  # of its neighbourhoods
    outlines: Polygons  # of those
    shape: shapely.Polygon
    settings: Settings  # with the sector's own seed
    allotment: Allotment | None  # if it has shares of land use to meet
    grain: Raster | None  # see direction.grain; if its streets are to follow that
    site: Site
    zoning: Zoning
    density: Raster  # people and jobs per hectare
    built_up: Raster
    demand: Array  # rows of x, y, residents and jobs to be housed here
    major_roads: Network
    heights: Array  # of the major roads' nodes
    joinable: Array  # which of their segments streets and parcels may touch
    centre: Array  # of the nearest town
    locks: Locks
    streets: Network  # these three stand already
    parcels: Parcels
    buildings: Buildings
    blocks: Polygons | None  # the outlines that stand, if they hold until a street is added
    regrown: Raster  # where new streets may go
    rebuilt: shapely.Geometry  # where parcels give way to new ones

    def neighbourhood_at(self, points: Array) -> Array:
        """Rows of the division."""
        return np.asarray(self.rows[np.maximum(holders(self.outlines, points), 0)])


class Briefing:
    """Cuts briefs from what the whole city has decided."""

    def __init__(
        self,
        roads: tuple[Network, Network],
        standing: Fabric,
        site: Site,
        solved: Fields,
        towns: Towns,
        zoning: Zoning,
        settings: Settings,
        locks: Locks,
        outlines: Polygons,
        allotment: Allotment | None,
        blocks: Blocks | None,
    ) -> None:
        """`roads` are the major ones, and the streets that stay.

        The parcels that stand refer to neighbourhoods by their rows. So do the `blocks`, which are
        given if their roads and their land are as they were.
        """
        major, self._streets = roads
        self._levels = profile.remembered(major, site)
        self._middles = [net.midpoints(part) for part in (self._levels.network, self._streets)]
        self._outlines, self._allotment, self._blocks = outlines, allotment, blocks
        self._grain = (
            direction.grain(roads[0], towns.count)
            if settings.traits.streets_follow_major_roads
            else None
        )
        self._standing, self._site, self._solved = standing, site, solved
        self._towns, self._zoning, self._settings, self._locks = towns, zoning, settings, locks

    def brief(self, sector: Sector, regrown: Raster, rebuilt: shapely.Geometry) -> Brief:
        shape, levels, towns, settings = sector.shape, self._levels, self._towns, self._settings
        low, high = np.reshape(shape.bounds, (2, 2))
        box = (low - _SURROUNDINGS, high + _SURROUNDINGS)
        around = shape.simplify(1).buffer(_NEIGHBOURING_ROADS, quad_segs=2)
        near, streets = (np.flatnonzero(shapes.within(around, points)) for points in self._middles)
        allotment = self._allotment
        major_roads, nodes = net.part(levels.network, near)
        parcels, buildings = self._standing.parcels, self._standing.buildings
        inside, blocks = np.zeros(len(self._outlines.ring_counts) + 1, bool), self._blocks
        inside[sector.rows] = True
        own = parcels.only(inside[parcels.neighbourhood])
        if sector.roll:
            settings = replace(
                settings, seed=keyed_random.key(settings.seed, f"roll {sector.roll}")
            )
        return Brief(
            rows=sector.rows,
            outlines=self._outlines[sector.rows],
            shape=shape,
            settings=settings,
            allotment=allotment if allotment and allotment.allotted[sector.rows[0]] else None,
            grain=self._grain,
            site=cropped(self._site, *box),
            zoning=self._zoning.crop(low - 16, high + 16),
            density=towns.density.crop(*box),
            built_up=towns.built_up.crop(*box),
            demand=_demand(shape, cropped(self._solved, *box)),
            major_roads=major_roads,
            heights=levels.heights[nodes],
            joinable=~IS_FAST[major_roads.road_class] & levels.joinable[near],
            centre=towns.centre_near((low + high) / 2),
            locks=self._locks,
            streets=net.part(self._streets, streets)[0],
            parcels=own,
            buildings=buildings.only(id_lookup.among(buildings.parcel, own.id)),
            blocks=blocks.shapes[inside[blocks.neighbourhood]] if blocks else None,
            regrown=regrown.crop(*box),
            rebuilt=shapely.intersection(rebuilt, shape.envelope.buffer(1, join_style="mitre")),
        )


def _demand(shape: shapely.Polygon, solved: Fields) -> Array:
    """Each cell is taken in quarters, so that a major road divides it between two sectors."""
    usable = solved.usable
    points = Raster.covering(usable.low, usable.high, usable.cell / 2).centres().reshape(-1, 2)
    points = points[shapes.within(shape, points)]
    hectares = usable.at(points) * (usable.cell / 2) ** 2 / 1e4
    amounts = (raster.at(points) * hectares for raster in (solved.population, solved.jobs))
    rows = np.column_stack([points, *amounts])
    return np.asarray(rows[rows[:, 2:].any(axis=1)])
