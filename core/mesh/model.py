"""Turns a city into tiles and instances."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial

import numpy as np
import shapely

from ..city import City, LandUse, Parcels, Roads
from ..crew import in_parallel
from ..design import Design
from ..geometry import shapes
from ..geometry.bins import Index
from ..layers import MASK_LEVEL
from ..memo import Memo, latest
from ..progress import Progress, within
from ..props import gardens, library, placing, streetscape, woods
from ..raster import Raster
from ..records import Array, concatenate, digest
from ..site.survey import Site
from ..tiles import BUILT, Model, Scatter, Surface, Tile
from . import (
    boundaries,
    bridges,
    cover,
    faces,
    floor,
    ground,
    markings,
    patch,
    walls,
)
from .ages import Ages
from .carriageways import Carriageways
from .paving import Paver
from .quarters import MOST_DETAILED, Part, Town

_INFLUENCE = 64.0  # m beyond a tile, within which roads and water shape its ground


class Parts:
    """Those of the last model."""

    def __init__(self) -> None:
        self.quarters, self.grounds = Memo[Part](), Memo[Part]()


def build(design: Design, city: City, site: Site, progress: Progress, known: Parts) -> Model:
    """Only the parts whose inputs have changed are made."""
    progress("Making buildings", 0.0)
    town = Town(design, city, site)
    with ThreadPoolExecutor(1) as beside:  # its arrays are large enough for a thread to help
        patched = beside.submit(_patch, site, city.roads, town.parcels, not town.full)
        parts = known.quarters.complete(
            town.fingerprints(),
            partial(
                in_parallel,
                town.quarter,
                progress=within(progress, 0, 0.4),
                stage="Making buildings",
            ),
        )
    progress("Making the ground", 0.4)
    grounds = _Grounds(town, city, patched.result(), [part.lots for part in parts if part.lots])
    parts += known.grounds.complete(
        grounds.fingerprints(),
        partial(
            in_parallel, grounds.make, progress=within(progress, 0.4, 1), stage="Making the ground"
        ),
    )
    kinds = sorted({kind for part in parts for kind in part.scatters})
    scatters = {
        kind: concatenate([p.scatters[kind] for p in parts if kind in p.scatters]) for kind in kinds
    }
    note = (
        f"Full detail is for up to {MOST_DETAILED:,} buildings, so these "
        f"{len(town.buildings.id):,} are envelopes."
    )
    return Model(
        tuple(tile for part in parts for tile in part.tiles if len(tile.sizes)),
        np.flatnonzero(grounds.scenery.patch.replaced),
        {kind: scatter for kind, scatter in scatters.items() if len(scatter.model)},
        library.models() if town.full else {},
        note * (design.finish.dressing.detail == "FULL" and not town.full),
    )


class _Grounds:
    """Roads, plots and what stands on them: first what belongs to no tile, and then each tile."""

    def __init__(
        self, town: Town, city: City, patched: patch.Patch, lots: list[tuple[Array, walls.Lots]]
    ) -> None:
        site, roads, parcels = town.site, town.roads, town.parcels
        self._town, ages = town, Ages(roads, town.kerbs, town.grading)
        self._piers = bridges.piers(roads, site)
        if town.full:
            ids, found = (concatenate(column) for column in zip(*lots, strict=True))
            own = found.only(np.argsort(ids)[np.argsort(np.argsort(town.buildings.id))])
            covered = cover.of_parcels(city, parcels, town.buildings, own, site, town.looks, ages)
            self._furnish(city, ages)
        else:
            covered = cover.of_blocks(city, parcels, site, town.looks, ages)
        self.scenery = floor.Scenery(
            site.surface,
            patched,
            covered,
            town.grading,
            town.kerbs,
            town.steps,
            Paver(roads),
            ages,
            not town.full,
        )

    def _furnish(self, city: City, ages: Ages) -> None:
        town = self._town
        self._walls, ways = placing.Walls(town.buildings.footprints), Carriageways(city, town.looks)
        self._markings = markings.plan(ways)
        street = streetscape.plan(ways, self._walls, town.grading, town.finish.dressing)
        self._street = {kind: ages.along_roads(kind, scatter) for kind, scatter in street.items()}
        self._glow = streetscape.Glow(self._street["lamps"])
        self._places = {kind: scatter.positions for kind, scatter in self._street.items()}
        self._places["markings"] = self._markings.middles
        self._indices = {kind: Index.of_points(places) for kind, places in self._places.items()}

    def _on(self, corner: Array) -> tuple[dict[str, Scatter], markings.Lines]:
        """What the streets of a tile have."""

        def rows(kind: str) -> Array:
            near = self._indices[kind].touching(corner, corner + patch.TILE)
            return np.asarray(near[patch.holds(corner, self._places[kind][near])])

        street = {kind: scatter.only(rows(kind)) for kind, scatter in self._street.items()}
        return street, self._markings.only(rows("markings"))

    def fingerprints(self) -> list[str]:
        town, scenery = self._town, self.scenery
        site, finish, patched = town.site, town.finish, scenery.patch
        topology = latest(
            "topology",
            site.surface.terrain.fingerprint,
            lambda: digest(site.surface.terrain.triangles),
        )
        everywhere = digest(
            topology, finish.dressing, finish.own_land, town.looks.fingerprint, town.full
        )
        found = [
            digest(
                (everywhere, site.surface.terrain.fingerprint, site.sea, self._piers.corners),
                (patched.tiles, np.packbits(patched.replaced), town.roads.built[town.roads.bridge]),
                town.full and (site.shore, site.keep_out),
            )
        ]
        for corner in patched.tiles:
            low, high = corner - _INFLUENCE, corner + patched.size + _INFLUENCE
            found.append(
                digest(
                    (
                        everywhere,
                        corner,
                        town.is_close(corner, patch.TILE),
                        town.land_in(low, high),
                    ),
                    (patched.points_in(corner), patched.edges_in(corner)),
                    (scenery.cover.inputs(low, high), scenery.paver.inputs(low, high)),
                    town.full and (town.footprints_in(low, high), self._on(corner)),
                )
            )
        return found

    def make(self, number: int) -> Part:
        return self._tile(self.scenery.patch.tiles[number - 1]) if number else self._surroundings()

    def _surroundings(self) -> Part:
        town, corners, scatters = self._town, self.scenery.patch.tiles, {}
        site = town.site
        piers = faces.pack("Piers", "props", np.append(corners[0], 0), [self._piers], uv=True)
        tiles = [
            *ground.apron(self.scenery),
            faces.seal(self.scenery.ages.dated(piers)),
            *latest("sea", (site.surface.terrain.fingerprint, site.sea), lambda: _sea(site)),
        ]
        if town.full and not town.finish.own_land:
            scatters["trees"] = woods.beyond(corners, site, town.looks, town.finish)
        return Part(tiles, scatters)

    def _tile(self, corner: Array) -> Part:
        town, scenery, origin = self._town, self.scenery, np.append(corner, 0)
        laid, label = floor.lay(scenery, corner), patch.label(corner, scenery.patch.size)
        glow = self._glow.at if town.full else lambda points: np.zeros(len(points), np.float32)
        tiles = ground.tiles(scenery, laid, label, origin, glow)
        if not town.full:
            return Part(tiles, {})
        street, lines = self._on(corner)
        found = gardens.plan(scenery, laid, corner, self._walls, town.looks, town.finish)
        scatters = {
            kind: concatenate([found[kind], s]) if kind in found else s
            for kind, s in street.items()
        }
        if not town.is_close(corner, patch.TILE):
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


def _patch(site: Site, roads: Roads, parcels: Parcels, sketch: bool) -> patch.Patch:
    planted = np.argwhere((site.painted_water.values > MASK_LEVEL) | (site.park.values < 0))
    planted = (planted[:, ::-1] + 0.5) * site.park.cell + site.park.low
    parks = parcels.shapes[(parcels.land_use == LandUse.PARK)]
    grid = Raster.covering(site.park.low, site.park.high, 4 * site.park.cell)
    lawns = grid.centres()[grid.filled(parks.sides, np.ones(len(parks.points), int)).values > 0]
    planted = np.concatenate([planted, lawns])
    used = np.concatenate([roads.points[:, :2], parcels.shapes.points])
    return patch.find(site.surface, used, planted, sketch=sketch)


def _sea(site: Site) -> list[Tile]:
    """One sheet around all flooded faces. The terrain rises through it, and so draws the shore."""
    if site.sea is None:
        return []
    surface, terrain = site.surface, site.surface.terrain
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
