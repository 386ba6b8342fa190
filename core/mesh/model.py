"""Turns a city into tiles."""

from dataclasses import replace
from functools import partial

import numpy as np
import shapely

from ..city import City, offsets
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
    cover, grading = Cover(city, site), Grading(city.roads, site, surface)
    planted = (site.painted_water.values > MASK_LEVEL) | (site.park.values < 0)
    built = np.concatenate([city.roads.points[:, :2], shapely.get_coordinates(cover.parcels)])
    planted_cells = (np.argwhere(planted)[:, ::-1] + 0.5) * site.park.cell + site.park.low
    scenery = ground.Scenery(surface, patch.find(surface, built, planted_cells), cover, grading)
    tasks = [
        partial(_building_tiles, city, grading),
        partial(ground.apron, scenery),
        *(
            partial(ground.city_tile, scenery, corner, _label(corner))
            for corner in scenery.patch.tiles
        ),
    ]
    batches = in_parallel(lambda task: task(), tasks, progress, "Making meshes", (0.6, 0.95))
    origin = np.append(scenery.patch.tiles[0], 0)
    tiles = [
        *(tile for batch in batches for tile in batch),
        faces.seal(faces.pack("Piers", "props", origin, [bridges.piers(city.roads, site)])),
        *_sea(site, surface),
    ]
    return Model(
        tuple(tile for tile in tiles if len(tile.sizes)), np.flatnonzero(scenery.patch.replaced)
    )


def _label(corner: Array) -> str:
    column, row = np.rint(corner / patch.TILE).astype(int)
    return f"{column},{row}"


def _building_tiles(city: City, grading: Grading) -> list[Tile]:
    buildings = concatenate([district.buildings for district in city.districts])
    parcels = concatenate([district.parcels for district in city.districts])
    # The ground's mesh has its vertices around each parcel, so within it is no lower than those.
    firsts = offsets(parcels.shapes.ring_sizes)[offsets(parcels.shapes.ring_counts)[:-1]]
    lowest = np.minimum.reduceat(grading.heights(parcels.shapes.points)[2], firsts)
    order = np.argsort(parcels.id)
    lowest = lowest[order[np.searchsorted(parcels.id, buildings.parcel, sorter=order)]]
    whole = concatenate(
        massing.build(buildings, grading.heights(buildings.footprints.points)[2], lowest)
    )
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
