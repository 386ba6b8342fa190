"""Turns a city into tiles and instances."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import shapely

from .. import overrides
from ..city import City
from ..design import Design
from ..geometry import shapes
from ..geometry.proximity import Proximity
from ..layers import MASK_LEVEL
from ..memo import Memo
from ..progress import Progress, in_parallel
from ..props import gardens, library, models, placing, streetscape, woods
from ..records import Array, concatenate, digest
from ..site.surface import TopSurface
from ..site.survey import Site
from ..tiles import Model, Scatter, Surface, Tile
from . import (
    architecture,
    boundaries,
    bridges,
    faces,
    floor,
    ground,
    markings,
    patch,
    styling,
    walls,
)
from .carriageways import Carriageways
from .cover import Cover
from .grading import Grading

_INFLUENCE = 64.0  # m beyond a tile, within which roads and water shape its ground


@dataclass(frozen=True)
class Part:
    """What one task makes."""

    tiles: list[Tile]
    scatters: dict[str, Scatter]


def build(design: Design, city: City, site: Site, progress: Progress, memo: Memo[Part]) -> Model:
    """Tiles whose inputs are as in the last round come from the memo."""
    progress("Making meshes", 0.0)
    workshop = _Workshop(design, city, site)
    tasks: list[Callable[[], Part]] = [
        workshop.surroundings,
        *(partial(workshop.tile, c, memo) for c in workshop.corners),
    ]
    parts = in_parallel(lambda task: task(), tasks, progress, "Making meshes")
    memo.finish_round()
    kinds = sorted({kind for part in parts for kind in part.scatters})
    scatters = {
        kind: concatenate([p.scatters[kind] for p in parts if kind in p.scatters]) for kind in kinds
    }
    return Model(
        tuple(tile for part in parts for tile in part.tiles if len(tile.sizes)),
        np.flatnonzero(workshop.scenery.patch.replaced),
        {kind: scatter for kind, scatter in scatters.items() if len(scatter.model)},
        library.models() if workshop.full else {},
    )


class _Workshop:
    """Holds what is worked out once for the whole city, and cuts tiles from it."""

    def __init__(self, design: Design, city: City, site: Site) -> None:
        self._site, self._roads, self._finish = site, city.roads, design.finish
        self.full = design.finish.dressing.detail == "FULL"
        roads, self._looks = city.roads, styling.Looks(design)
        parcels, buildings = overrides.apply(city.fabric, city.overrides)
        grading, (steps, road) = Grading(roads, site), roads.steps
        kerbs = Proximity(steps, roads.width[road] / 2, 8.0)
        built = walls.survey(
            buildings, styling.style(buildings, self._looks), parcels, kerbs, grading
        )
        cover = Cover(city, parcels, built, site, self._looks)

        planted = np.argwhere((site.painted_water.values > MASK_LEVEL) | (site.park.values < 0))
        planted = (planted[:, ::-1] + 0.5) * site.park.cell + site.park.low
        used = np.concatenate([roads.points[:, :2], parcels.shapes.points])
        self.scenery = floor.Scenery(
            site.surface, patch.find(site.surface, used, planted), cover, grading, kerbs, steps
        )
        self.corners = self.scenery.patch.tiles
        self._topology = digest(site.surface.terrain.triangles, site.sea, design.finish.dressing)

        extracted = overrides.parcels_of(parcels, [o for o in city.overrides if o.extracted])
        self._built = built.only(~np.isin(buildings.parcel, extracted))
        self._homes = patch.corner_of(self._built.buildings.places)
        self._places, self._footprints = buildings.places, buildings.footprints
        if self.full:
            self._walls = placing.Walls(buildings.footprints)
            ways = Carriageways(city, self._looks)
            self._markings = markings.plan(ways)
            self._street = streetscape.plan(ways, self._walls, grading, design.finish.dressing)
            self._glow = streetscape.Glow(self._street["lamps"])

    def surroundings(self) -> Part:
        """What belongs to no tile."""
        site, origin = self._site, np.append(self.corners[0], 0)
        piers = faces.pack("Piers", "props", origin, [bridges.piers(self._roads, site)], uv=True)
        tiles = [*ground.apron(self.scenery), faces.seal(piers), *_sea(site, site.surface)]
        if not self.full or self._finish.own_land:
            return Part(tiles, {})
        return Part(tiles, {"trees": woods.beyond(self.corners, site, self._looks, self._finish)})

    def tile(self, corner: Array, memo: Memo[Part]) -> Part:
        site, scenery, finish = self._site, self.scenery, self._finish
        label = "{},{}".format(*np.rint(corner / patch.TILE).astype(int))
        low, high = corner - _INFLUENCE, corner + patch.TILE + _INFLUENCE
        close = self.full
        if finish.viewpoint is not None:
            nearest = np.clip(finish.viewpoint, corner, corner + patch.TILE)
            close &= bool(
                np.linalg.norm(nearest - finish.viewpoint) < finish.dressing.detail_distance
            )

        def around(points: Array) -> Array:
            return np.asarray(((points[:, :2] > low) & (points[:, :2] < high)).all(axis=1))

        built = self._built.only((self._homes == corner).all(axis=1))
        street, lines = {}, None
        if self.full:
            street = {
                kind: s.only(patch.holds(corner, s.positions)) for kind, s in self._street.items()
            }
            lines = self._markings.only(patch.holds(corner, self._markings.middles))
        land = digest(
            (corner, self._topology, close, finish.own_land),
            (scenery.patch.points_in(corner), scenery.patch.edges_in(corner)),
            [
                raster.crop(low, high)
                for raster in (site.height, site.water_level, site.painted_water)
            ],
            np.minimum(site.shore.crop(low, high).values, _INFLUENCE),
            scenery.cover.inputs(shapely.box(*low, *high)),
            (self._footprints[around(self._places)], street, lines, self._looks.fingerprint),
        )
        parts = (
            memo.get(land, lambda: self._ground(corner, label, street, lines if close else None)),
            memo.get(
                digest(corner, close, built, finish.models),
                lambda: self._buildings(built, corner, label, close),
            ),
        )
        return Part(parts[0].tiles + parts[1].tiles, parts[0].scatters | parts[1].scatters)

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
        for name, role, parts in (
            ("Markings", "roads", [paint]),
            ("Boundaries", "props", [*islands, *boundaries.of(scenery, corner)]),
        ):
            tile = faces.pack(f"{name} {label}", role, origin, parts, uv=True)
            tiles.append(faces.seal(tile, glow=glow(tile.positions + origin), fine=True))
        return Part(tiles, scatters)

    def _buildings(self, built: walls.Built, corner: Array, label: str, close: bool) -> Part:
        origin = np.append(corner, 0)
        own, scatters, plinths = models.fit(built, self._finish.models)
        tiles = architecture.tiles(built.only(~own), label, origin, trimmed=close)
        tiles.append(
            faces.seal(faces.pack(f"Plinths {label}", "buildings", origin, plinths, uv=True))
        )
        return Part(tiles, scatters)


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
