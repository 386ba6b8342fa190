"""What a city's building tiles and its ground tiles both need to know of it."""

from functools import cached_property

import numpy as np

from ...geometry import bins, id_lookup, shapes
from ...geometry.polygons import Polygons
from ...geometry.spatial_hash import SpatialHash, hashes
from ...model import overrides
from ...model.appearance import Appearance
from ...model.city import Buildings, City
from ...model.design import Design
from ...records import Array, concatenate
from ...runtime.cache import Slot
from ...site.survey import Site
from ...sites import land
from .. import look_map, restyling
from ..roads.carriageways import Carriageways
from ..roads.roadway import INFLUENCE, Roadway
from ..terrain import kept_out

MOST_DETAILED = 100_000  # buildings; each takes some 150 kB
_WALL = 4.0  # m from the middle of a town wall, which its towers take
_LAND_HASH = Slot[SpatialHash]()


def is_detailed(finish: Appearance, buildings: Buildings) -> bool:
    """Returns whether a city gets Full detail: it is asked for, and the city is not too large."""
    return finish.dressing.detail == "FULL" and len(buildings.id) <= MOST_DETAILED


def _land_hash(site: Site) -> SpatialHash:
    """Returns a spatial hash of the ground's height, the water and the distance to the shore."""
    shore = site.shore.like(np.minimum(site.shore.values, INFLUENCE))
    return SpatialHash(site.height).add_rasters(
        site.height, site.water_level, site.painted_water, shore
    )


class CityView:
    """A city with its limits and overrides applied, and what all its tiles share."""

    def __init__(self, design: Design, city: City, site: Site) -> None:
        self.site, self.finish, self._city = site, design.finish, city
        self.parcels, self.buildings = overrides.as_seen(city)
        self.sites, self.structures = city.fabric.sites, overrides.structures(city)
        self.walls, self.kept_out = design.walls, kept_out.of(design, site, self.parcels)
        self.kept_out += kept_out.of_a_map(mapped := city.fabric.mapped)
        self.mapped_trees = mapped.trees if mapped else np.empty((0, 2))
        self.full = is_detailed(self.finish, self.buildings)
        self.looks = look_map.LookMap(design, city)
        self.restyled = restyling.resolve(city.fabric, self.finish, self.looks.rows)
        self.railways, self.paths = city.fabric.railways, city.fabric.paths
        self.roadway = Roadway.of(city.roads, self.railways, site)
        rasters = site.height, site.water_level, site.painted_water
        self.land_hash = site.cache.get(_LAND_HASH, lambda: _land_hash(site), same=rasters)
        # The ids of the buildings that have become the artist's own objects.
        self.extracted = overrides.buildings_of(
            city.fabric, [override for override in city.overrides if override.extracted]
        )
        self.building_boxes = bins.of_polygons(self.buildings.footprints)

    def is_close(self, corner: Array, size: float) -> bool:
        """Returns whether a square gets Full detail, given its south-west corner and side in m.

        With a detail camera, only the squares within the detail distance of it do.
        """
        eye = self.finish.viewpoint
        if eye is None or not self.full:
            return self.full
        away = np.linalg.norm(np.clip(eye, corner, corner + size) - eye, axis=1).min()
        return bool(away < self.finish.dressing.detail_distance)

    def looks_of(self, ids: Array) -> look_map.LookMap:
        """Returns the looks, with only what is asked of some buildings or monuments."""
        own = id_lookup.among(self.restyled.id, ids)
        return self.looks.with_restyles(self.restyled.only(own))

    def restyle_hashes(self, ids: Array) -> Array:
        """Returns a hash of what is asked of each of some buildings, which is 0 for nothing."""
        own = np.append(hashes(*vars(self.restyled).values()), np.uint64(0))
        return np.asarray(own[id_lookup.rows_of(ids, self.restyled.id)])

    @cached_property
    def ways(self) -> Carriageways:
        """The lanes and the junctions of all roads."""
        return Carriageways(self._city, self.looks)

    @cached_property
    def near_the_camera(self) -> Array:
        """Whether each building comes within the close distance of the camera's path."""
        path, reach = self.finish.camera_path, self.finish.dressing.close_distance
        found = np.zeros(len(self.buildings.id), bool)
        if path is None or not self.full:
            return found
        rows = bins.overlapping(self.building_boxes, *bins.span(path, reach))
        boxes, level = self.building_boxes[rows], self.buildings.level[rows]
        low = np.column_stack([boxes[:, :2], level])
        high = np.column_stack([boxes[:, 2:], level + self.buildings.height[rows]])
        for eye in path:
            found[rows] |= ((np.clip(eye, low, high) - eye) ** 2).sum(axis=1) < reach**2
        return found

    @cached_property
    def parcel_hashes(self) -> Array:
        """A hash for each parcel, of all about it that shows in a mesh."""
        parcels = self.parcels
        return hashes(parcels.shapes, parcels.id, parcels.land_use, parcels.paved)

    @cached_property
    def building_hashes(self) -> Array:
        """A hash for each building, of all its columns."""
        return hashes(*vars(self.buildings).values())

    @cached_property
    def lots_hash(self) -> SpatialHash:
        """A spatial hash of the parcels and their buildings, and of the town walls."""
        parcel_boxes = bins.of_polygons(self.parcels.shapes)
        found = SpatialHash(self.site.height).add(parcel_boxes, self.parcel_hashes)
        found.add(bins.of_segments(self.walls, _WALL), hashes(self.walls))
        return found.add(self.building_boxes, self.building_hashes)

    @cached_property
    def footprints(self) -> Polygons:
        """The footprints of all buildings, followed by those of all structures and town walls."""
        walls = shapes.from_shapely(land.under(self.walls, _WALL))
        return concatenate([self.buildings.footprints, self.structures.footprints, walls])

    @cached_property
    def rails_hash(self) -> SpatialHash:
        """A spatial hash of the railways, with their heights and their structures."""
        rails = self.roadway.rails
        marks = hashes(rails.points, np.repeat(rails.bridge + 2 * rails.tunnel, rails.sizes))
        return SpatialHash(self.site.height).add(rails.points[:, :2], marks)
