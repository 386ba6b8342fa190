"""A city as its meshes see it: divided into quarters, each with a fingerprint."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from ...geometry import bins, id_lookup
from ...geometry.ragged import offsets
from ...geometry.raster import Raster
from ...geometry.spatial_hash import SpatialHash, hashes
from ...model import overrides
from ...model.appearance import Appearance
from ...model.city import Buildings, City
from ...model.design import Design
from ...records import Array, digest
from ...roads.change_detection import of_roads
from ...runtime.cache import Slot
from ...site.survey import Site
from .. import look_map
from ..buildings import walls
from ..roads.roadway import INFLUENCE, Roadway
from .building_tiles import SIZE, BuildingTile
from .parts import Part

MOST_DETAILED = 100_000  # buildings; each takes some 150 kB
_DEEPEST_LOT = 48.0  # m beyond its building, as far as the ground there matters to that
_LAND = Slot[SpatialHash]()


def is_detailed(finish: Appearance, buildings: Buildings) -> bool:
    return finish.dressing.detail == "FULL" and len(buildings.id) <= MOST_DETAILED


def _land(site: Site) -> SpatialHash:
    """Of the ground and the water."""
    shore = site.shore.like(np.minimum(site.shore.values, INFLUENCE))
    return SpatialHash(site.height).add_rasters(
        site.height, site.water_level, site.painted_water, shore
    )


class CityView:
    """What is worked out once for all of a city's meshes."""

    def __init__(self, design: Design, city: City, site: Site) -> None:
        self.site, self.finish = site, design.finish
        self.parcels, self.buildings = overrides.apply(city.fabric, city.overrides)
        self.full = is_detailed(self.finish, self.buildings)
        self.looks, self.roadway = look_map.LookMap(design), Roadway(city.roads, site)
        rasters = site.height, site.water_level, site.painted_water
        self.land = site.cache.get(_LAND, lambda: _land(site), same=rasters)
        self._extracted = overrides.parcels_of(
            self.parcels, [o for o in city.overrides if o.extracted]
        )
        self._boxes = bins.of_polygons(self.buildings.footprints)
        attached = np.flatnonzero(self.buildings.attached)
        self._attached = attached, bins.Index(self._boxes.take(attached, axis=0))
        squares = Raster.covering(site.height.low - SIZE, site.height.high + SIZE, SIZE)
        corners = squares.centres().reshape(-1, 2) - SIZE / 2
        own = squares.numbers(self.buildings.places).astype(np.int16)  # which sorts fastest
        counts = np.bincount(own)
        order, bounds = np.argsort(own, kind="stable"), offsets(counts)
        # The larger ones first, so that all who share them finish together.
        used = np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)]
        self.quarters = [(corners[n], order[bounds[n] : bounds[n + 1]]) for n in used]
        # Around the buildings of each, and as far as a neighbour makes a wall blank.
        ends = self._boxes.take(order, axis=0).reshape(-1, 2)
        self._spans = bins.of_runs(ends, 2 * bounds, 2 * walls.PARTY)[used]

    def is_close(self, corner: Array, size: float) -> bool:
        """Whether a square gets full detail."""
        eye = self.finish.viewpoint
        away = 0 if eye is None else np.linalg.norm(np.clip(eye, corner, corner + size) - eye)
        return self.full and bool(eye is None or away < self.finish.dressing.detail_distance)

    @cached_property
    def _marks(self) -> tuple[Array, Array]:
        """Of each parcel, and of each building."""
        parcels = self.parcels
        return (
            hashes(parcels.shapes, parcels.id, parcels.land_use, parcels.paved),
            hashes(*vars(self.buildings).values()),
        )

    @cached_property
    def lots(self) -> SpatialHash:
        """Of the parcels and their buildings."""
        found = SpatialHash(self.site.height).add(
            bins.of_polygons(self.parcels.shapes), self._marks[0]
        )
        return found.add(self._boxes, self._marks[1])

    def fingerprints(self) -> list[str]:
        """Of each quarter."""
        roads, reach = of_roads(self.roadway.roads, self.site), _DEEPEST_LOT + INFLUENCE
        everywhere = digest(self.looks.fingerprint, self.finish.models, self.site.sea)
        (parcels, own), attached, on = self._marks, self._attached[0], self.buildings.parcel
        marks = hashes(
            own,
            parcels[id_lookup.rows_of(on, self.parcels.id)],
            id_lookup.among(on, self._extracted),
        )
        neighbours = SpatialHash(self.site.height).add(self._boxes[attached], own[attached])
        near = hashes(
            np.array([marks[rows].sum() for _, rows in self.quarters], np.uint64),
            neighbours.within(self._spans),
            *(each.within(self._spans, reach) for each in (roads, self.land)),
        )
        return [
            str((everywhere, corner.tolist(), self.is_close(corner, SIZE), mark))
            for (corner, _), mark in zip(self.quarters, near.tolist(), strict=True)
        ]

    def quarter(self, number: int) -> Callable[[], Part]:
        corner, rows = self.quarters[number]
        own, (attached, index) = self.buildings.only(rows), self._attached
        parcels = self.parcels.only(np.searchsorted(self.parcels.id, np.sort(own.parcel)))
        return BuildingTile(
            corner,
            own,
            self.buildings.only(attached[index.touching(*self._spans[number].reshape(2, 2))]),
            parcels,
            self.roadway.around(*bins.span(parcels.shapes.points)),
            self._extracted,
            self.looks,
            self.finish.models,
            self.is_close(corner, SIZE),
        ).make
