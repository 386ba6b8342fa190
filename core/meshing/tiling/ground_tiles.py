"""Roads, plots and what stands on them, a square at a time."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ...geometry import bins
from ...geometry.spatial_hash import SpatialHash, hashes
from ...model.appearance import Appearance
from ...model.city import City
from ...model.tiles import BUILT
from ...records import Array, concatenate, digest
from ...roads.change_detection import of_roads
from ...runtime.cache import Slot
from .. import faces
from ..buildings import walls
from ..look_map import LookMap
from ..props import boundaries, gardens
from ..roads.carriageways import Carriageways
from ..roads.roadway import INFLUENCE
from ..terrain import cover, draping, ground, patch, tile_surface
from .city_view import CityView
from .parts import Part
from .street_dressing import StreetDressing

_TOPOLOGY = Slot[str]()
_CUT_EDGES = Slot[SpatialHash]()


class GroundTiles:
    def __init__(
        self, town: CityView, city: City, patched: patch.Patch, lots: list[tuple[Array, walls.Lots]]
    ) -> None:
        site, parcels = town.site, town.parcels
        self._town, self.patch = town, patched
        if town.full:
            ids, found = (concatenate(column) for column in zip(*lots, strict=True))
            own = found.only(np.argsort(ids)[np.argsort(np.argsort(town.buildings.id))])
            self._cover = cover.of_parcels(
                city, parcels, town.buildings, own, site, town.looks, town.roadway.ages
            )
            self._ways = Carriageways(city, town.looks)
        else:
            self._cover = cover.of_blocks(city, parcels, site, town.looks)

    def fingerprints(self) -> list[str]:
        town, patched, roads = self._town, self.patch, self._town.roadway.roads
        site, finish, terrain = town.site, town.finish, town.site.surface.terrain
        topology = site.cache.get(
            _TOPOLOGY, lambda: digest(terrain.triangles), equal=terrain.fingerprint
        )
        everywhere = digest(
            topology, finish.dressing, finish.own_land, town.looks.fingerprint, town.full, site.sea
        )
        found, outline = [], patched.cut.edges
        edges = site.cache.get(
            _CUT_EDGES,
            lambda: SpatialHash(site.height).add(bins.around(outline, 0), hashes(outline)),
            same=(outline, site.height),
        )
        imprints = [self._cover.imprint(site.height), of_roads(roads, site, dated=True)]
        imprints += [edges, town.land]
        if town.full:
            marks = np.repeat(self._ways.marks(), roads.sizes)
            imprints += [town.lots, SpatialHash(site.height).add(roads.points[:, :2], marks)]
        boxes = np.hstack([patched.tiles, patched.tiles + patched.size])
        near = hashes(*(each.within(boxes, INFLUENCE) for each in imprints))
        for corner, mark in zip(patched.tiles, near.tolist(), strict=True):
            own = corner.tolist(), town.is_close(corner, patch.TILE), patched.marks_in(corner)
            found.append(str((everywhere, own, mark)))
        return found

    def parts(self, rows: list[int]) -> Callable[[int], Callable[[], Part]]:
        """Gives the work for each of some tiles."""
        if not (self._town.full and rows):
            return partial(self._part, None)
        return partial(self._part, StreetDressing(self._town, self._ways, self.patch.tiles[rows]))

    def _part(self, streets: StreetDressing | None, number: int) -> Callable[[], Part]:
        town, corner = self._town, self.patch.tiles[number]
        roadway = town.roadway.around(corner, corner + self.patch.size)
        square = self.patch.square(corner)
        scenery = tile_surface.Scenery(
            town.site.surface, square, self._cover, roadway, not town.full
        )
        if streets is None:
            return partial(_sketch, scenery, corner)
        close = town.is_close(corner, patch.TILE)
        return partial(_detailed, scenery, corner, streets, town.looks, town.finish, close)


def _detailed(
    scenery: tile_surface.Scenery,
    corner: Array,
    streets: StreetDressing,
    looks: LookMap,
    finish: Appearance,
    close: bool,
) -> Part:
    origin, glow = np.append(corner, 0), streets.glow.at
    laid, label = tile_surface.lay(scenery, corner), patch.label(corner, scenery.square.size)
    tiles = ground.tiles(scenery, laid, label, origin, glow)
    street, lines = streets.on(corner)
    found = gardens.plan(scenery, laid, corner, streets.walls, looks, finish)
    scatters = {
        kind: concatenate([found[kind], s]) if kind in found else s for kind, s in street.items()
    }
    if not close:
        return Part(tiles, {"trees": scatters["trees"]})
    paint, islands = draping.drape(lines, laid)
    fences, built = boundaries.of(scenery, corner)
    for name, role, parts in (
        ("Markings", "roads", [paint]),
        ("Boundaries", "props", [*islands, *fences]),
    ):
        tile = faces.pack(f"{name} {label}", role, origin, parts, {BUILT: built}, uv=True)
        tile = scenery.roadway.ages.dated(tile)
        tiles.append(faces.seal(tile, glow=glow(tile.positions + origin), fine=True))
    return Part(tiles, scatters)


def _sketch(scenery: tile_surface.Scenery, corner: Array) -> Part:
    def unlit(points: Array) -> Array:
        return np.zeros(len(points), np.float32)

    laid, label = tile_surface.lay(scenery, corner), patch.label(corner, scenery.square.size)
    return Part(ground.tiles(scenery, laid, label, np.append(corner, 0), unlit), {})
