"""Roads, plots and what stands on them, a square at a time."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ..city import City
from ..geometry import bins
from ..geometry.bins import Index
from ..geometry.imprint import Imprint, hashes, of_roads
from ..memo import latest, of_same
from ..props import gardens, placing, streetscape
from ..records import Array, concatenate, digest
from ..tiles import BUILT, Scatter
from . import boundaries, cover, faces, floor, ground, markings, patch, walls
from .carriageways import Carriageways
from .quarters import Part
from .roadway import INFLUENCE
from .town import Town


class Grounds:
    def __init__(
        self, town: Town, city: City, patched: patch.Patch, lots: list[tuple[Array, walls.Lots]]
    ) -> None:
        site, parcels = town.site, town.parcels
        self._town, self.patch = town, patched
        if town.full:
            ids, found = (concatenate(column) for column in zip(*lots, strict=True))
            own = found.only(np.argsort(ids)[np.argsort(np.argsort(town.buildings.id))])
            self._cover = cover.of_parcels(
                city, parcels, town.buildings, own, site, town.looks, town.roadway.ages
            )
            self._furnish(city)
        else:
            self._cover = cover.of_blocks(city, parcels, site, town.looks)

    def _furnish(self, city: City) -> None:
        town, ages = self._town, self._town.roadway.ages
        self._walls, ways = placing.Walls(town.buildings.footprints), Carriageways(city, town.looks)
        self._markings = markings.plan(ways)
        street = streetscape.plan(ways, self._walls, town.roadway.grading, town.finish.dressing)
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
        town, patched, roads = self._town, self.patch, self._town.roadway.roads
        site, finish, terrain = town.site, town.finish, town.site.surface.terrain
        topology = latest("topology", terrain.fingerprint, lambda: digest(terrain.triangles))
        everywhere = digest(
            topology, finish.dressing, finish.own_land, town.looks.fingerprint, town.full, site.sea
        )
        found, outline = [], patched.cut.edges
        edges = of_same(
            "patch's imprint",
            (outline, site.height),
            lambda: Imprint(site.height).add(bins.around(outline, 0), hashes(outline)),
        )
        imprints = [self._cover.imprint(site.height), of_roads(roads, site.height, dated=True)]
        imprints += [edges, town.land, *([town.lots] if town.full else [])]
        boxes = np.hstack([patched.tiles, patched.tiles + patched.size])
        near = hashes(*(each.within(boxes, INFLUENCE) for each in imprints))
        for corner, mark in zip(patched.tiles, near.tolist(), strict=True):
            own = corner.tolist(), town.is_close(corner, patch.TILE), patched.marks_in(corner)
            found.append(str((everywhere, own, mark, town.full and digest(self._on(corner)))))
        return found

    def part(self, number: int) -> Callable[[], Part]:
        town, corner = self._town, self.patch.tiles[number]
        roadway = town.roadway.around(corner, corner + self.patch.size)
        square = self.patch.square(corner)
        scenery = floor.Scenery(town.site.surface, square, self._cover, roadway, not town.full)
        return partial(self._detailed if town.full else _sketch, scenery, corner)

    def _detailed(self, scenery: floor.Scenery, corner: Array) -> Part:
        town, origin = self._town, np.append(corner, 0)
        laid, label = floor.lay(scenery, corner), patch.label(corner, scenery.square.size)
        glow = self._glow.at
        tiles = ground.tiles(scenery, laid, label, origin, glow)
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
            tile = scenery.roadway.ages.dated(tile)
            tiles.append(faces.seal(tile, glow=glow(tile.positions + origin), fine=True))
        return Part(tiles, scatters)


def _sketch(scenery: floor.Scenery, corner: Array) -> Part:
    def unlit(points: Array) -> Array:
        return np.zeros(len(points), np.float32)

    laid, label = floor.lay(scenery, corner), patch.label(corner, scenery.square.size)
    return Part(ground.tiles(scenery, laid, label, np.append(corner, 0), unlit), {})
