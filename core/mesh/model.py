"""Turns a city into tiles."""

from dataclasses import replace
from functools import partial

import numpy as np
import shapely

from .. import overrides
from ..city import Buildings, City, Parcels
from ..geometry import shapes
from ..layers import MASK_LEVEL
from ..memo import Memo
from ..progress import Progress, in_parallel
from ..records import Array, digest
from ..site.surface import TopSurface
from ..site.survey import Site
from ..tiles import Model, Surface, Tile, face_ids
from . import bridges, faces, ground, massing, patch
from .cover import Cover, shade
from .grading import Grading

_INFLUENCE = 64.0  # m beyond a tile, within which roads and water shape its ground


def build(city: City, site: Site, progress: Progress, memo: Memo[list[Tile]]) -> Model:
    """Tiles whose inputs are as in the last round come from the memo."""
    parcels, buildings = overrides.apply(city.fabric, city.overrides)
    extracted = overrides.parcels_of(parcels, [o for o in city.overrides if o.extracted])
    buildings = buildings.only(~np.isin(buildings.parcel, extracted))
    cover, grading = Cover(city, parcels, site), Grading(city.roads, site)
    planted = (site.painted_water.values > MASK_LEVEL) | (site.park.values < 0)
    built = np.concatenate([city.roads.points[:, :2], parcels.shapes.points])
    planted_cells = (np.argwhere(planted)[:, ::-1] + 0.5) * site.park.cell + site.park.low
    scenery = ground.Scenery(
        site.surface, patch.find(site.surface, built, planted_cells), cover, grading
    )
    topology = digest(site.surface.terrain.triangles, site.sea)
    homes = np.floor(buildings.places / patch.TILE) * patch.TILE

    def tiles_at(corner: Array) -> list[Tile]:
        low, high = corner - _INFLUENCE, corner + patch.TILE + _INFLUENCE
        rasters = (site.height, site.water_level, site.painted_water)
        own = buildings.only((homes == corner).all(axis=1))
        land = digest(
            (corner, topology, scenery.patch.points_in(corner), scenery.patch.edges_in(corner)),
            [raster.crop(low, high) for raster in rasters],
            np.minimum(site.shore.crop(low, high).values, _INFLUENCE),
            cover.inputs(shapely.box(*low, *high)),
        )
        return [
            *memo.get(land, lambda: ground.city_tile(scenery, corner, _label(corner))),
            *memo.get(digest(land, own), lambda: _building_tile(own, parcels, grading, corner)),
        ]

    tasks = [partial(ground.apron, scenery), *(partial(tiles_at, c) for c in scenery.patch.tiles)]
    batches = in_parallel(lambda task: task(), tasks, progress, "Making meshes")
    memo.finish_round()
    origin = np.append(scenery.patch.tiles[0], 0)
    tiles = [
        *(tile for batch in batches for tile in batch),
        faces.seal(faces.pack("Piers", "props", origin, [bridges.piers(city.roads, site)])),
        *_sea(site, site.surface),
    ]
    return Model(
        tuple(tile for tile in tiles if len(tile.sizes)), np.flatnonzero(scenery.patch.replaced)
    )


def _label(corner: Array) -> str:
    column, row = np.rint(corner / patch.TILE).astype(int)
    return f"{column},{row}"


def _building_tile(
    buildings: Buildings, parcels: Parcels, grading: Grading, corner: Array
) -> list[Tile]:
    if not len(buildings.id):
        return []
    # The ground's mesh has its vertices around each parcel, so within it is no lower than those.
    plots = parcels.shapes[np.searchsorted(parcels.id, buildings.parcel)]
    lowest = np.minimum.reduceat(grading.heights(plots.points)[2], plots.starts)
    columns = {
        "cb_building": face_ids(buildings.id),
        "cb_random": shade(buildings.id),
        "cb_floors": buildings.floors.astype(np.int32),
    }
    parts = massing.build(buildings, grading.heights(buildings.footprints.points)[2], lowest)
    name, origin = f"Buildings {_label(corner)}", np.append(corner, 0)
    return [faces.seal(faces.pack(name, "buildings", origin, parts, columns, uv=True))]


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
