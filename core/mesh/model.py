"""Turns a city into tiles and instances."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

import numpy as np
import shapely

from .. import forerunners, overrides
from ..city import Buildings, City, LandUse, Parcels, Roads
from ..crew import in_parallel
from ..design import Design
from ..geometry import shapes
from ..geometry.bins import Index
from ..geometry.proximity import Proximity
from ..layers import MASK_LEVEL
from ..memo import Memo
from ..progress import Progress
from ..props import gardens, library, models, placing, streetscape, woods
from ..raster import Raster
from ..records import Array, concatenate, digest
from ..site.surface import TopSurface
from ..site.survey import Site
from ..tiles import BUILT, Model, Scatter, Surface, Tile
from . import (
    architecture,
    boundaries,
    bridges,
    cover,
    faces,
    floor,
    ground,
    markings,
    patch,
    styling,
    walls,
)
from .ages import Ages
from .carriageways import Carriageways
from .grading import Grading
from .paving import Paver

MOST_DETAILED = 100_000  # buildings; each takes some 150 kB
_QUARTER = 2 * patch.TILE  # m across a tile of buildings
_INFLUENCE = 64.0  # m beyond a tile, within which roads and water shape its ground


@dataclass(frozen=True)
class Part:
    """What one task makes."""

    tiles: list[Tile]
    scatters: dict[str, Scatter]


_Made = tuple[str, Part | None]  # a fingerprint; and the part, unless that is known
_Task = tuple[Callable[["_Workshop", Array], _Made], Array]


def too_large(design: Design, city: City) -> str:
    """What to tell the artist if the city cannot have the detail that is asked for."""
    count = len(city.fabric.buildings.id)
    if design.finish.dressing.detail != "FULL" or count <= MOST_DETAILED:
        return ""
    return (
        f"Full detail is for up to {MOST_DETAILED:,} buildings, so these {count:,} are envelopes."
    )


def build(design: Design, city: City, site: Site, progress: Progress, memo: Memo[Part]) -> Model:
    """Tiles whose inputs are as in the last round come from the memo."""
    progress("Making meshes", 0.0)
    workshop = _Workshop(design, city, site, memo.known)
    parts = memo.complete(in_parallel(workshop.make, workshop.tasks(), progress, "Making meshes"))
    kinds = sorted({kind for part in parts for kind in part.scatters})
    scatters = {
        kind: concatenate([p.scatters[kind] for p in parts if kind in p.scatters]) for kind in kinds
    }
    return Model(
        tuple(tile for part in parts for tile in part.tiles if len(tile.sizes)),
        np.flatnonzero(workshop.scenery.patch.replaced),
        {kind: scatter for kind, scatter in scatters.items() if len(scatter.model)},
        library.models() if workshop.full else {},
        too_large(design, city),
    )


class _Workshop:
    """Holds what is worked out once for the whole city, and cuts tiles from it."""

    _street: dict[str, Scatter]

    def __init__(self, design: Design, city: City, site: Site, known: frozenset[str]) -> None:
        self._site, self._roads, self._finish, self._known = site, city.roads, design.finish, known
        self.full = design.finish.dressing.detail == "FULL" and not too_large(design, city)
        roads, self._looks = city.roads, styling.Looks(design)
        parcels, buildings = overrides.apply(city.fabric, city.overrides)
        grading, (steps, road) = Grading(roads, site), roads.steps
        with ThreadPoolExecutor(1) as beside:  # these arrays are large enough for a thread to help
            streets = beside.submit(self._furnish, city, buildings, grading) if self.full else None
            patched = beside.submit(_patch, site, roads, parcels, not self.full)
            kerbs = Proximity(steps, roads.width[road] / 2, 8.0)
            ages = Ages(roads, kerbs, grading)
            built, *self._former = (
                walls.survey(each, styling.style(each, self._looks), parcels, kerbs, grading)
                for each in (buildings, *forerunners.of(buildings))
            )
            covered = (
                cover.of_parcels(city, parcels, built, site, self._looks, ages)
                if self.full
                else cover.of_blocks(city, parcels, site, self._looks, ages)
            )
            self.scenery = floor.Scenery(
                site.surface,
                patched.result(),
                covered,
                grading,
                kerbs,
                steps,
                Paver(roads),
                ages,
                not self.full,
            )
            if streets:
                streets.result()
                self._street = {kind: ages.along_roads(kind, s) for kind, s in self._street.items()}
        self._topology = digest(site.surface.terrain.triangles, site.sea, design.finish.dressing)
        extracted = overrides.parcels_of(parcels, [o for o in city.overrides if o.extracted])
        self._built = built.only(~np.isin(buildings.parcel, extracted)) if len(extracted) else built
        self._homes = patch.corner_of(self._built.buildings.places, _QUARTER)
        self._places, self._footprints = Index.of_points(buildings.places), buildings.footprints

    def _furnish(self, city: City, buildings: Buildings, grading: Grading) -> None:
        self._walls, ways = placing.Walls(buildings.footprints), Carriageways(city, self._looks)
        self._markings = markings.plan(ways)
        self._street = streetscape.plan(ways, self._walls, grading, self._finish.dressing)
        self._glow = streetscape.Glow(self._street["lamps"])
        self._painted = self._markings.middles

    def tasks(self) -> list[_Task]:
        """The larger ones first, so that all who share them finish together."""
        corners, counts = np.unique(self._homes.view(complex).ravel(), return_counts=True)
        quarters = corners[np.argsort(-counts, kind="stable")].view(float).reshape(-1, 2)
        tiles = self.scenery.patch.tiles
        return [
            (_Workshop._surroundings, tiles[0]),
            *((_Workshop._quarter, corner) for corner in quarters),
            *((_Workshop._tile, corner) for corner in tiles),
        ]

    def make(self, task: _Task) -> _Made:
        return task[0](self, task[1])

    def _unless_known(self, fingerprint: str, make: Callable[[], Part]) -> _Made:
        return fingerprint, None if fingerprint in self._known else make()

    def _is_close(self, corner: Array, size: float) -> bool:
        """Whether a square gets full detail."""
        eye = self._finish.viewpoint
        away = 0 if eye is None else np.linalg.norm(np.clip(eye, corner, corner + size) - eye)
        return self.full and bool(eye is None or away < self._finish.dressing.detail_distance)

    def _surroundings(self, corner: Array) -> _Made:
        """What belongs to no tile."""
        site, origin, scatters = self._site, np.append(corner, 0), {}
        piers = faces.pack("Piers", "props", origin, [bridges.piers(self._roads, site)], uv=True)
        tiles = [
            *ground.apron(self.scenery),
            faces.seal(self.scenery.ages.dated(piers)),
            *_sea(site, site.surface),
        ]
        if self.full and not self._finish.own_land:
            corners = self.scenery.patch.tiles
            scatters["trees"] = woods.beyond(corners, site, self._looks, self._finish)
        return "surroundings", Part(tiles, scatters)

    def _quarter(self, corner: Array) -> _Made:
        built = self._built.only(self._homes.view(complex).ravel() == complex(*corner))
        former = [
            each.only(np.isin(each.buildings.parcel, built.buildings.parcel))
            for each in self._former
        ]
        close = self._is_close(corner, _QUARTER)
        return self._unless_known(
            digest(corner, close, built, former, self._finish.models),
            lambda: self._buildings(
                built, concatenate(former), corner, _label(corner, _QUARTER), close
            ),
        )

    def _tile(self, corner: Array) -> _Made:
        site, scenery, close = self._site, self.scenery, self._is_close(corner, patch.TILE)
        low, high = corner - _INFLUENCE, corner + scenery.patch.size + _INFLUENCE
        street, lines = {}, None
        if self.full:
            street = {
                kind: s.only(patch.holds(corner, s.positions)) for kind, s in self._street.items()
            }
            lines = self._markings.only(patch.holds(corner, self._painted))
        rasters = (site.height, site.water_level, site.painted_water)
        fingerprint = digest(
            (corner, self._topology, close, self._finish.own_land, self._looks.fingerprint),
            (scenery.patch.points_in(corner), scenery.patch.edges_in(corner)),
            [raster.crop(low, high) for raster in rasters],
            np.minimum(site.shore.crop(low, high).values, _INFLUENCE),
            (scenery.cover.inputs(low, high), scenery.paver.inputs(low, high)),
            self.full and (self._footprints[self._places.touching(low, high)], street, lines),
        )
        label = _label(corner, scenery.patch.size)
        return self._unless_known(
            fingerprint, lambda: self._ground(corner, label, street, lines if close else None)
        )

    def _ground(
        self, corner: Array, label: str, street: dict[str, Scatter], lines: markings.Lines | None
    ) -> Part:
        scenery, origin = self.scenery, np.append(corner, 0)
        laid = floor.lay(scenery, corner)
        glow = self._glow.at if self.full else lambda points: np.zeros(len(points), np.float32)
        tiles = ground.tiles(scenery, laid, label, origin, glow)
        if not self.full:
            return Part(tiles, {})
        found = gardens.plan(scenery, laid, corner, self._walls, self._looks, self._finish)
        scatters = {
            kind: concatenate([found[kind], s]) if kind in found else s
            for kind, s in street.items()
        }
        if lines is None:
            return Part(tiles, {"trees": scatters["trees"]})
        paint, islands = markings.drape(lines, laid)
        fences, built = boundaries.of(scenery, corner)
        for name, role, parts in (
            ("Markings", "roads", [paint]),
            ("Boundaries", "props", [*islands, *fences]),
        ):
            tile = faces.pack(f"{name} {label}", role, origin, parts, {BUILT: built}, uv=True)
            tile = scenery.ages.dated(tile)
            tiles.append(faces.seal(tile, glow=glow(tile.positions + origin), fine=True))
        return Part(tiles, scatters)

    def _buildings(
        self, standing: walls.Built, former: walls.Built, corner: Array, label: str, close: bool
    ) -> Part:
        origin, tiles, scatters = np.append(corner, 0), [], dict[str, Scatter]()
        for built, name, trimmed in ((standing, label, close), (former, f"{label} Former", False)):
            own, found, plinths = models.fit(built, self._finish.models)
            tiles += architecture.tiles(built.only(~own), name, origin, trimmed=trimmed)
            ages = architecture.ages(built.buildings)
            tiles.append(
                faces.seal(
                    faces.pack(f"Plinths {name}", "buildings", origin, plinths, ages, uv=True)
                )
            )
            scatters |= {
                k: concatenate([scatters[k], s]) if k in scatters else s for k, s in found.items()
            }
        return Part(tiles, scatters)


def _label(corner: Array, size: float) -> str:
    return "{},{}".format(*np.rint(corner / size).astype(int))


def _patch(site: Site, roads: Roads, parcels: Parcels, sketch: bool) -> patch.Patch:
    planted = np.argwhere((site.painted_water.values > MASK_LEVEL) | (site.park.values < 0))
    planted = (planted[:, ::-1] + 0.5) * site.park.cell + site.park.low
    parks = parcels.shapes[(parcels.land_use == LandUse.PARK)]
    grid = Raster.covering(site.park.low, site.park.high, 4 * site.park.cell)
    lawns = grid.centres()[grid.filled(parks.sides, np.ones(len(parks.points), int)).values > 0]
    planted = np.concatenate([planted, lawns])
    used = np.concatenate([roads.points[:, :2], parcels.shapes.points])
    return patch.find(site.surface, used, planted, sketch=sketch)


def _sea(site: Site, surface: TopSurface) -> list[Tile]:
    """One sheet around all flooded faces. The terrain rises through it, and so draws the shore."""
    if site.sea is None:
        return []
    terrain = surface.terrain
    flooded = (terrain.positions[:, 2] <= site.sea)[terrain.triangles].any(axis=1)
    used = np.zeros(len(terrain.positions), bool)
    used[terrain.triangles[flooded & np.isfinite(surface.boxes[:, 0])]] = True
    if not used.any():
        return []
    ring = shapes.from_shapely(
        np.array([shapely.linestrings(terrain.positions[used, :2]).convex_hull])
    )
    sheet = faces.polygons(faces.at_height(ring.points, 0.0), ring.ring_sizes, Surface.WATER)
    tile = faces.pack("Sea", "water", np.append(ring.points.mean(axis=0), 0), [sheet])
    return [faces.seal(replace(tile, origin=tile.origin + (0, 0, site.sea)))]
