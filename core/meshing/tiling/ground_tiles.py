"""Roads, plots and what stands on them, a square at a time."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from ...geometry import bins
from ...geometry.spatial_hash import SpatialHash, hashes
from ...model.appearance import Appearance
from ...model.city import City, Paths
from ...model.tiles import BUILT, Scatter
from ...records import Array, concatenate, digest
from ...roads.change_detection import of_roads
from ...runtime.cache import Slot
from .. import faces
from ..buildings import walls
from ..props import (
    borders,
    boundaries,
    gardens,
    harbour_parts,
    hedgerows,
    lamp_light,
    mapped_trees,
    terraces,
)
from ..roads.finishes import Finishes
from ..roads.roadway import INFLUENCE
from ..terrain import cover, draping, ground, patch, shores, stairs, tile_surface
from ..waterside.furnishing import Furnishing
from . import parked_vehicles
from .city_view import CityView
from .parts import Part, Task
from .street_dressing import StreetDressing

_SEEN_FROM_AFAR = ("trees", hedgerows.KIND, harbour_parts.KIND)
_TOPOLOGY = Slot[str]()
_CUT_EDGES = Slot[SpatialHash]()


class GroundTiles:
    """Gives each square of a city's ground a fingerprint and a task."""

    def __init__(
        self,
        view: CityView,
        city: City,
        patched: patch.Patch,
        lots: list[tuple[Array, walls.Lots]],
        grounds: list[cover.SiteGrounds],
    ) -> None:
        """Lays out what covers the ground.

        `lots` holds the ids and the lots of each building tile's buildings, and `grounds` those
        of each site. Only Full reads them.
        """
        site, parcels = view.site, view.parcels
        self._view, self._patch = view, patched
        if view.full:
            ids, found = (concatenate(column) for column in zip(*lots, strict=True))
            own = found.only(np.argsort(ids)[np.argsort(np.argsort(view.buildings.id))])
            self._cover = cover.of_parcels(
                city,
                parcels,
                view.buildings,
                own,
                site,
                looks=view.looks,
                ages=view.roadway.ages,
                grounds=grounds,
            )
            self._ways = view.ways
            self._waterside = Furnishing(
                self._cover,
                view.roadway,
                shores.activity(city.fields),
                view.looks,
                view.finish.dressing,
            )
        else:
            self._cover = cover.of_blocks(city, parcels, site, view.looks)

    def fingerprints(self) -> list[str]:
        """Returns a text for each tile that changes whenever an input of its part does."""
        view, patched, roads = self._view, self._patch, self._view.roadway.roads
        site, finish, terrain = view.site, view.finish, view.site.surface.terrain
        topology = site.cache.get(
            _TOPOLOGY, lambda: digest(terrain.triangles), equal=terrain.fingerprint
        )
        everywhere = digest(
            topology,
            finish.dressing.of_the_ground(),
            finish.own_land,
            view.looks.fingerprint,
            view.full,
            site.sea,
        )
        found, outline = [], patched.cut.edges
        edges = site.cache.get(
            _CUT_EDGES,
            lambda: SpatialHash(site.height).add(bins.of_segments(outline, 0), hashes(outline)),
            same=(outline, site.height),
        )
        spatial_hashes = [self._cover.spatial_hash(site.height), of_roads(roads, site, dated=True)]
        spatial_hashes += [edges, view.rails_hash, view.land_hash]
        if view.full:
            marks = np.repeat(self._ways.marks(), roads.sizes)
            spatial_hashes += [
                view.lots_hash,
                self._waterside.spatial_hash(site.height),
                SpatialHash(site.height).add(roads.points[:, :2], marks),
                SpatialHash(site.height).add(view.mapped_trees, hashes(view.mapped_trees)),
            ]
        boxes = np.hstack([patched.tiles, patched.tiles + patched.size])
        near = hashes(*(each.within(boxes, INFLUENCE) for each in spatial_hashes))
        for corner, mark, cells in zip(
            patched.tiles, near.tolist(), patched.checksums(), strict=True
        ):
            own = corner.tolist(), view.is_close(corner, patch.TILE), cells
            strokes = view.looks.brushed.near(corner, corner + patched.size).strokes
            found.append(str((everywhere, own, mark, strokes and digest(strokes))))
        return found

    def tasks(self, rows: list[int]) -> Callable[[int], Task]:
        """Returns a function that gives the task of any tile among `rows`.

        At Full, the markings and props of the streets are first planned for all those tiles.
        """
        if not (self._view.full and rows):
            return partial(self._task, None)
        corners, lamps = self._patch.tiles[rows], self._waterside.lamps()
        return partial(self._task, StreetDressing(self._view, self._ways, corners, lamps))

    def _task(self, streets: StreetDressing | None, row: int) -> Task:
        view, corner = self._view, self._patch.tiles[row]
        roadway = view.roadway.around(corner, corner + self._patch.size)
        square = self._patch.square(corner)
        roads, looks, close = roadway.roads, view.looks, view.is_close(corner, patch.TILE)
        if streets:
            finishes, heads = (
                streets.finishes(roads, corner, close=close),
                self._waterside.stairheads,
            )
        else:
            finishes, heads = Finishes.bare(roads, looks), np.empty((0, 2))
        scenery = tile_surface.Scenery(
            view.site.surface, square, self._cover, roadway, not view.full, looks, finishes, heads
        )
        if streets is None:
            return partial(_envelope_tile, scenery, corner)
        waterside = self._waterside.on(corner)
        trees = view.mapped_trees[patch.holds(corner, view.mapped_trees)]
        return _DetailedTile(
            scenery, corner, streets, waterside, view.paths, view.finish, close, trees
        ).make


@dataclass(frozen=True)
class _DetailedTile:
    """One square of ground at Full, with all that it depends on."""

    scenery: tile_surface.Scenery
    corner: Array  # the south-west one, in m
    streets: StreetDressing
    waterside: dict[str, Scatter]  # by kind
    paths: Paths
    finish: Appearance
    close: bool  # whether it is within the detail distance
    mapped_trees: Array  # (n, 2)

    def make(self) -> Part:
        """Returns the ground, its trees, hedgerows and harbour; if close, all its other props."""
        scenery, corner, streets = self.scenery, self.corner, self.streets
        origin, glow = np.append(corner, 0), streets.glow.at
        surface, label = tile_surface.lay(scenery, corner), patch.label(corner, scenery.square.size)
        tiles = ground.tiles(scenery, surface, label, origin, glow)
        on_streets, lines = streets.on(corner)
        on_streets = gardens.off_the_drives(on_streets, scenery.cover)
        on_plots = gardens.plan(
            scenery, surface, corner, streets.walls, looks=scenery.looks, finish=self.finish
        )
        scatters = _joined(on_plots, on_streets, self.waterside)
        if len(self.mapped_trees) and self.finish.dressing.tree_density:
            scatters["trees"] = mapped_trees.among(
                scatters["trees"], self.mapped_trees, scenery, surface, streets.walls
            )
        if not self.close:
            afar = {kind: each for kind, each in scatters.items() if kind in _SEEN_FROM_AFAR}
            return Part(tiles, afar, corner)
        paint, islands = draping.drape(lines, surface)
        walls, built, enclosing = self._enclosures()
        scatters = lamp_light.among(
            _joined(scatters, enclosing), scenery.roadway, scenery.looks.year
        )
        scatters = parked_vehicles.of_the_year(scatters, scenery.looks.year, scenery.looks)
        for name, role, parts in (
            ("Markings", "roads", [paint]),
            ("Boundaries", "props", [*islands, *walls, *stairs.of(self.paths, surface)]),
        ):
            tile = faces.pack(f"{name} {label}", role, origin, parts, {BUILT: built}, uv=True)
            tile = scenery.roadway.ages.dated(faces.without_twins(tile))
            tiles.append(faces.seal(tile, glow=glow(tile.positions + origin), fine=True))
        return Part(tiles, scatters, corner)

    def _enclosures(self) -> tuple[list[faces.Faces], Array, dict[str, Scatter]]:
        """Returns the faces of garden walls and terraces, and the age of each owner of those.

        The third result holds the hedges, the fences and the terraces' shrubs, by kind.
        """
        scenery, density = self.scenery, self.finish.dressing.tree_density
        around = boundaries.plan(scenery, self.corner)
        walls, built = boundaries.masonry(around)
        stepped = terraces.of(scenery, self.corner, len(built))
        ages = stepped.built[stepped.owner]
        shrubs = borders.on_terraces(stepped.edges, stepped.level, ages, density)
        scatters = {
            boundaries.KIND: boundaries.fences(around, scenery.looks.year),
            borders.KIND: shrubs.only(self.streets.walls.room(shrubs.positions[:, :2]) > 1),
        }
        return walls + stepped.parts, np.append(built, stepped.built), scatters


def _joined(*sources: dict[str, Scatter]) -> dict[str, Scatter]:
    """Returns the instances of several sources together, by kind."""
    kinds = dict.fromkeys(kind for each in sources for kind in each)
    return {kind: concatenate([each[kind] for each in sources if kind in each]) for kind in kinds}


def _envelope_tile(scenery: tile_surface.Scenery, corner: Array) -> Part:
    """Returns one square of bare ground, with no markings, props or lamplight."""

    def unlit(points: Array) -> Array:
        return np.zeros(len(points), np.float32)

    surface, label = tile_surface.lay(scenery, corner), patch.label(corner, scenery.square.size)
    return Part(ground.tiles(scenery, surface, label, np.append(corner, 0), unlit), corner=corner)
