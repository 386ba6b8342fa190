"""Turns a city into tiles."""

from dataclasses import replace

import numpy as np
import shapely

from ..city import Buildings, City, offsets
from ..geometry import shapes
from ..layers import MASK_LEVEL
from ..progress import Progress, in_parallel, silent
from ..records import Array, concatenate
from ..site.surface import TopSurface
from ..site.survey import Site
from ..tiles import Model, Surface, Tile
from . import bridges, faces, ground, massing, patch
from .cover import Cover, shade
from .grading import Grading


def build(city: City, site: Site, surface: TopSurface, progress: Progress = silent) -> Model:
    buildings = concatenate([district.buildings for district in city.districts])
    cover, grading = Cover(city, site), Grading(city.roads, site, surface)
    footings = buildings.footprints.points
    cells = site.height.centres()
    planted = (site.painted_water.values > MASK_LEVEL) | (site.park.values < 0)
    used = [city.roads.points[:, :2], shapely.get_coordinates(cover.parcels), cells[planted]]
    scenery = ground.Scenery(
        surface, patch.find(surface, np.concatenate(used)), cover, grading, footings
    )

    def tiles_at(corner: Array) -> list[Tile]:
        return ground.city_tile(scenery, corner, _label(corner))

    batches = in_parallel(
        tiles_at, list(scenery.patch.tiles), progress, "Making meshes", (0.6, 0.95)
    )
    origin = np.append(scenery.patch.tiles[0], 0)
    tiles = [
        *(tile for batch in batches for tile in batch),
        *ground.apron(scenery),
        *_building_tiles(buildings, grading.heights(footings)[2]),
        faces.seal(faces.pack("Piers", "props", origin, [bridges.piers(city.roads, site)])),
        *_sea(site, surface),
    ]
    return Model(
        tuple(tile for tile in tiles if len(tile.sizes)), np.flatnonzero(scenery.patch.replaced)
    )


def _label(corner: Array) -> str:
    column, row = np.rint(corner / patch.TILE).astype(int)
    return f"{column},{row}"


def _building_tiles(buildings: Buildings, ground_heights: Array) -> list[Tile]:
    whole = concatenate(massing.build(buildings, ground_heights))
    columns = {
        "cb_random": shade(buildings.id),
        "cb_floors": buildings.floors.astype(np.int32),
    }
    anchor = buildings.ranges[offsets(buildings.range_counts)[:-1], 0]
    home = np.floor(anchor / patch.TILE) * patch.TILE
    starts, tiles = offsets(whole.sizes), []
    for corner in patch.tiles_of(anchor):
        face = np.flatnonzero(((home[:, 0] == corner[0]) & (home[:, 1] == corner[1]))[whole.owner])
        sizes = whole.sizes[face]
        own = np.repeat(starts[face] - offsets(sizes)[:-1], sizes) + np.arange(sizes.sum())
        part = faces.Faces(
            whole.corners[own], sizes, whole.surface[face], whole.owner[face], whole.uv[own]
        )
        tile = faces.pack(
            f"Buildings {_label(corner)}",
            "buildings",
            np.append(corner, 0),
            [part],
            columns,
            uv=True,
        )
        tiles.append(faces.seal(tile))
    return tiles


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
