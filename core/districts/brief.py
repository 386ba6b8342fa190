"""All that one district may know."""

from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np
import shapely

from .. import keys
from ..city import Buildings, Fabric, Fields, Network, Parcels, RoadClass
from ..continuity.locks import Locks
from ..geometry import shapes
from ..layout.towns import Towns
from ..layout.zoning import Zoning
from ..raster import Raster
from ..records import Array
from ..roads import network as net
from ..roads import profile
from ..settings import Settings
from ..site.survey import Site
from .division import Outline

_SURROUNDINGS = 64.0  # m of land around a district that shape it
_NEIGHBOURING_ROADS = 31.0  # m; a road this near takes land from a district

Cropped = TypeVar("Cropped", Site, Fields)


@dataclass(frozen=True)
class Brief:
    """Rasters are cropped to the district, so that it cannot depend on anything far away."""

    id: int
    shape: shapely.Polygon
    settings: Settings  # with the district's own seed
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
    regrown: Raster  # where new streets may go
    rebuilt: shapely.Geometry  # where parcels give way to new ones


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
    ) -> None:
        """`roads` are the major ones, and the streets that stay."""
        self._levels, self._streets = profile.of(roads[0], site), roads[1]
        self._middles = [net.midpoints(part) for part in (self._levels.network, self._streets)]
        self._standing, self._site, self._solved = standing, site, solved
        self._towns, self._zoning, self._settings, self._locks = towns, zoning, settings, locks

    def brief(
        self, outline: Outline, parcels: Array, regrown: Raster, rebuilt: shapely.Geometry
    ) -> Brief:
        """`parcels` says which of those that stand lie in the district."""
        shape, levels, towns, settings = outline.shape, self._levels, self._towns, self._settings
        low, high = np.reshape(shape.bounds, (2, 2))
        box = (low - _SURROUNDINGS, high + _SURROUNDINGS)
        around = shape.simplify(1).buffer(_NEIGHBOURING_ROADS, quad_segs=2)
        near, streets = (np.flatnonzero(shapes.within(around, points)) for points in self._middles)
        major_roads, nodes = net.part(levels.network, near)
        own, buildings = self._standing.parcels.only(parcels), self._standing.buildings
        if outline.roll:
            settings = replace(settings, seed=keys.key(settings.seed, f"roll {outline.roll}"))
        return Brief(
            id=outline.id,
            shape=shape,
            settings=settings,
            site=_crop(self._site, *box),
            zoning=self._zoning.crop(low - 16, high + 16),
            density=towns.density.crop(*box),
            built_up=towns.built_up.crop(*box),
            demand=_demand(shape, _crop(self._solved, *box)),
            major_roads=major_roads,
            heights=levels.heights[nodes],
            joinable=(major_roads.road_class > RoadClass.RAMP) & levels.joinable[near],
            centre=towns.centre_near((low + high) / 2),
            locks=self._locks,
            streets=net.part(self._streets, streets)[0],
            parcels=own,
            buildings=buildings.only(np.isin(buildings.parcel, own.id)),
            regrown=regrown.crop(*box),
            rebuilt=shapely.intersection(rebuilt, shape.envelope.buffer(1, join_style="mitre")),
        )


def _crop(record: Cropped, low: Array, high: Array) -> Cropped:
    rasters = {name: value for name, value in vars(record).items() if isinstance(value, Raster)}
    cropped: dict[str, Any] = {name: raster.crop(low, high) for name, raster in rasters.items()}
    return replace(record, **cropped)


def _demand(shape: shapely.Polygon, solved: Fields) -> Array:
    """Each cell is taken in quarters, so that a major road divides it between two districts."""
    usable = solved.usable
    points = Raster.covering(usable.low, usable.high, usable.cell / 2).centres().reshape(-1, 2)
    points = points[shapes.within(shape, points)]
    hectares = usable.at(points) * (usable.cell / 2) ** 2 / 1e4
    amounts = (raster.at(points) * hectares for raster in (solved.population, solved.jobs))
    rows = np.column_stack([points, *amounts])
    return np.asarray(rows[rows[:, 2:].any(axis=1)])
