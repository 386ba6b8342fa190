"""The buildings of a city, a square at a time."""

from dataclasses import dataclass

import numpy as np

from .. import forerunners, overrides
from ..city import Buildings, City, Polygons
from ..design import Design
from ..geometry.bins import Index
from ..geometry.imprint import Imprint
from ..geometry.proximity import Proximity
from ..props import models
from ..records import Array, concatenate, digest
from ..site.survey import Site
from ..tiles import Scatter, Tile
from . import architecture, faces, patch, styling, walls
from .grading import Grading

SIZE = 2 * patch.TILE  # m
MOST_DETAILED = 100_000  # buildings; each takes some 150 kB
_INFLUENCE = 64.0  # m beyond a lot, within which roads, water and neighbours shape it


@dataclass(frozen=True)
class Part:
    """What one task makes."""

    tiles: list[Tile]
    scatters: dict[str, Scatter]
    lots: tuple[Array, walls.Lots] | None = None  # of a quarter, with their buildings' ids


class Town:
    """What is worked out once for all of a city's meshes."""

    def __init__(self, design: Design, city: City, site: Site) -> None:
        self.site, self.finish, self.roads = site, design.finish, city.roads
        self.parcels, self.buildings = overrides.apply(city.fabric, city.overrides)
        self.full = (
            self.finish.dressing.detail == "FULL" and len(self.buildings.id) <= MOST_DETAILED
        )
        self.looks, self.grading = styling.Looks(design), Grading(city.roads, site)
        self.steps, road = city.roads.steps
        self.kerbs = Proximity(self.steps, city.roads.width[road] / 2, 8.0)
        self._extracted = overrides.parcels_of(
            self.parcels, [o for o in city.overrides if o.extracted]
        )
        prints = self.buildings.footprints
        self.footprints = Index.of_runs(prints.points, prints.starts)
        homes = patch.corner_of(self.buildings.places, SIZE).view(complex).ravel()
        corners, own, counts = np.unique(homes, return_inverse=True, return_counts=True)
        rows = np.split(np.argsort(own, kind="stable"), np.cumsum(counts)[:-1])
        # The larger ones first, so that all who share them finish together.
        self.quarters = [
            (np.array([corners[n].real, corners[n].imag]), rows[n])
            for n in np.argsort(-counts, kind="stable")
        ]

    def is_close(self, corner: Array, size: float) -> bool:
        """Whether a square gets full detail."""
        eye = self.finish.viewpoint
        away = 0 if eye is None else np.linalg.norm(np.clip(eye, corner, corner + size) - eye)
        return self.full and bool(eye is None or away < self.finish.dressing.detail_distance)

    def land_in(self, low: Array, high: Array) -> tuple[object, ...]:
        """The ground and the water of a box, for a fingerprint."""
        site = self.site
        rasters = [r.crop(low, high) for r in (site.height, site.water_level, site.painted_water)]
        return rasters, np.minimum(site.shore.crop(low, high).values, _INFLUENCE), site.sea

    def fingerprints(self) -> list[str]:
        """Of each quarter."""
        buildings, parcels, found = self.buildings, self.parcels, []
        imprint = Imprint(self.site.height).add_roads(self.roads)
        imprint.add_table(buildings, buildings.footprints).add_table(parcels, parcels.shapes)
        everywhere = digest(self.looks.fingerprint, self.finish.models)
        for corner, rows in self.quarters:
            reach = 2 * _INFLUENCE
            low, high = corner - reach, corner + SIZE + reach
            extracted = np.intersect1d(self._extracted, buildings.parcel[rows])
            own = (corner, self.is_close(corner, SIZE), extracted, str(imprint.within(low, high)))
            found.append(digest(everywhere, own, self.land_in(low, high)))
        return found

    def quarter(self, number: int) -> Part:
        corner, rows = self.quarters[number]
        own = self.buildings.only(rows)
        near = self.footprints.touching(corner - _INFLUENCE, corner + SIZE + _INFLUENCE)
        standing = self._surveyed(own, self.buildings.only(near[self.buildings.attached[near]]))
        lots = own.id, standing.lots
        standing = standing.only(~np.isin(own.parcel, self._extracted))
        earlier = forerunners.of(standing.buildings)
        former = concatenate(earlier)
        label, origin = patch.label(corner, SIZE), np.append(corner, 0)
        tiles, scatters = [], dict[str, Scatter]()
        for built, name, trimmed in (
            (standing, label, self.is_close(corner, SIZE)),
            (
                self._surveyed(former, earlier[1].only(earlier[1].attached)),
                f"{label} Former",
                False,
            ),
        ):
            replaced, found, plinths = models.fit(built, self.finish.models)
            tiles += architecture.tiles(built.only(~replaced), name, origin, trimmed=trimmed)
            ages = architecture.ages(built.buildings)
            tiles.append(
                faces.seal(
                    faces.pack(f"Plinths {name}", "buildings", origin, plinths, ages, uv=True)
                )
            )
            scatters |= {
                k: concatenate([scatters[k], s]) if k in scatters else s for k, s in found.items()
            }
        return Part(tiles, scatters, lots)

    def _surveyed(self, buildings: Buildings, neighbours: Buildings) -> walls.Built:
        styled = styling.style(buildings, self.looks)
        return walls.survey(buildings, neighbours, styled, self.parcels, self.kerbs, self.grading)

    def footprints_in(self, low: Array, high: Array) -> Polygons:
        return self.buildings.footprints[self.footprints.touching(low, high)]
