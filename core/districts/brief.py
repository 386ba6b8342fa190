"""All that one district may know. Its fingerprint decides whether the district is solved again."""

from dataclasses import dataclass, fields, replace

import numpy as np
import shapely

from ..city import Fields, Network, RoadClass
from ..layout.towns import Towns
from ..layout.zoning import Zoning
from ..raster import Raster
from ..records import Array, digest
from ..roads import network as net
from ..roads import profile
from ..settings import Settings
from ..site.survey import Site
from .division import Outline, within

_SURROUNDINGS = 64.0  # m of land around a district that shape it
_NEIGHBOURING_ROADS = 21.0  # m; a major road this near takes land from a district


@dataclass(frozen=True)
class Brief:
    """Rasters are cropped to the district, so that it cannot depend on anything far away."""

    id: int
    shape: shapely.Polygon
    settings: Settings
    site: Site
    zoning: Zoning
    density: Raster  # people and jobs per hectare
    built_up: Raster
    demand: Array  # rows of x, y, residents and jobs to be housed here
    major_roads: Network
    heights: Array  # of the major roads' nodes
    joinable: Array  # which of their segments streets and parcels may touch
    centre: Array  # of the nearest town

    def fingerprint(self) -> str:
        site = self.site
        land = (site.relief, site.shore, site.edge, site.park, site.keep_out)
        radial = "RADIAL" in (self.settings.road_pattern, *self.zoning.column("street_pattern"))
        return digest(
            shapely.get_coordinates(self.shape).round(2),
            replace(self.settings, population=0),
            [np.rint(raster.values * 10).astype(np.int32) for raster in land],
            (self.demand, self.density, self.built_up, self.zoning),
            (self.major_roads, self.joinable, self.centre if radial else None),
        )


def prepare(
    outlines: list[Outline],
    major_roads: Network,
    site: Site,
    solved: Fields,
    towns: Towns,
    zoning: Zoning,
    settings: Settings,
) -> list[Brief]:
    levels = profile.of(major_roads, site)
    major_roads, heights = levels.network, levels.heights
    joinable = (major_roads.road_class > RoadClass.RAMP) & levels.joinable
    tree = shapely.STRtree(shapely.points(net.midpoints(major_roads)))
    rasters = (solved.population, solved.jobs, towns.density, towns.built_up)
    briefs = []
    for outline in outlines:
        shapely.prepare(outline.shape)
        low, high = np.reshape(outline.shape.bounds, (2, 2))
        box = (low - _SURROUNDINGS, high + _SURROUNDINGS)
        near = np.sort(tree.query(outline.shape, "dwithin", _NEIGHBOURING_ROADS + 10))
        nodes, ends = np.unique(major_roads.ends[near].ravel(), return_inverse=True)
        population, jobs, density, built_up = (raster.crop(*box) for raster in rasters)
        briefs.append(
            Brief(
                id=outline.id,
                shape=outline.shape,
                settings=settings,
                site=_crop(site, *box),
                zoning=zoning.crop(low - 16, high + 16),
                density=density,
                built_up=built_up,
                demand=_demand(outline.shape, population, jobs, solved.usable.crop(*box)),
                major_roads=Network(
                    major_roads.points[nodes], ends.reshape(-1, 2), major_roads.traits[near]
                ),
                heights=heights[nodes],
                joinable=joinable[near],
                centre=towns.centre_near((low + high) / 2),
            )
        )
    return briefs


def _crop(site: Site, low: Array, high: Array) -> Site:
    values = (getattr(site, field.name) for field in fields(site))
    return Site(*(v.crop(low, high) if isinstance(v, Raster) else v for v in values))  # type: ignore[arg-type]


def _demand(shape: shapely.Polygon, population: Raster, jobs: Raster, usable: Raster) -> Array:
    """Each cell is taken in quarters, so that a major road divides it between two districts."""
    points = Raster.covering(usable.low, usable.high, usable.cell / 2).centres().reshape(-1, 2)
    points = points[within(shape, points)]
    hectares = usable.at(points) * (usable.cell / 2) ** 2 / 1e4
    rows = np.column_stack([points, population.at(points) * hectares, jobs.at(points) * hectares])
    return np.asarray(rows[rows[:, 2:].any(axis=1)])
