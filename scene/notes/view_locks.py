"""Finds the land that a camera sees over the frame range, and keeps it as a lock on the terrain."""

import base64
import zlib
from typing import Any

import bpy
import numpy as np
from mathutils import Vector
from mathutils.bvhtree import BVHTree

from ...core.errors import CityError
from ...core.geometry.raster import Raster
from ...core.model import overrides
from ...core.model.city import City
from ...core.model.notes import LockedLook, SeenLand
from ...core.records import Array
from .. import terrain as terrains
from ..read import camera_paths
from ..storage import looks
from . import book, things

_CELLS, _FINEST = 256, 8.0  # the most cells along a side, and the least metres across one
_LOWEST_TOP = 25.0  # m above the ground, up to which trees or a new building would show
_ROOFS = 8.0  # m above the eaves


def add(
    context: bpy.types.Context, terrain: bpy.types.Object, city: City, camera: bpy.types.Object
) -> float:
    """Locks what a camera sees, in place of its earlier lock. Returns the share of buildings held.

    Land that only a building or a hill hides is locked too, since a tower there would show.
    """
    scene, settings, buildings = context.scene, terrain.citybrush, overrides.as_seen(city)[1]
    low, high = city.basis.low, city.basis.high
    grid = Raster.covering(low, high, max((high - low).max() / _CELLS, _FINEST))
    feet = _ground(context, terrain, grid.centres())
    tops = feet[..., 2] + _LOWEST_TOP
    roofs = (buildings.level + buildings.height + _ROOFS)[buildings.footprints.owner]
    np.fmax.at(tops, grid.cells(buildings.footprints.points), roofs)
    seen = np.zeros(tops.shape, bool)
    for planes in np.unique(camera_paths.frustums(context, camera).round(5), axis=0):
        left = ~seen
        seen[left] = _in_sight(planes, feet[left], tops[left], 0.75 * grid.cell)
    share = float(grid.like(seen).pick(buildings.places).mean())
    if not (seen.any() and (share or grid.like(seen).pick(city.roads.points).any())):
        raise CityError(f"The camera '{camera.name}' sees none of the city. Point it at the city.")
    source = looks.in_use(terrain, ()).get(settings.look, settings.look)
    entry = next((each for each in settings.view_locks if each.camera == camera), None)
    if entry is None:  # a view that is locked again keeps the look that it shows
        entry = settings.view_locks.add()
        entry.camera, entry.look, entry.wear = camera, source, settings.wear
    entry.year = entry.year or settings.year
    entry.name, entry.shape = camera.name, seen.shape
    entry.cells = base64.b64encode(zlib.compress(np.packbits(seen).tobytes())).decode()
    corners = np.array([low := grid.low, (grid.high[0], low[1]), (low[0], grid.high[1])])
    corners = np.column_stack([corners, np.full(3, np.nanmean(feet[..., 2]))])
    entry.corners = book.to_terrain(scene, terrain, corners).ravel()
    terrain.update_tag()
    return share


def _ground(context: bpy.types.Context, terrain: bpy.types.Object, places: Array) -> Array:
    """Returns the (..., 3) point of the terrain at each place in metres. Off it, the z is NaN."""
    with terrains.uncut(context, terrain):
        tree = BVHTree.FromObject(terrain, context.evaluated_depsgraph_get())
    sky = (max(c[2] for c in book.to_world(context.scene, terrain, terrain.bound_box)) + 1e3,)
    above = np.column_stack([places.reshape(-1, 2), np.repeat(sky, places.size // 2)])
    down = terrain.matrix_world.inverted_safe().to_3x3() @ Vector((0, 0, -1))
    rays = book.to_terrain(context.scene, terrain, above).tolist()
    hits = [tree.ray_cast(origin, down)[0] or (np.nan,) * 3 for origin in rays]
    above[:, 2] = book.to_world(context.scene, terrain, hits)[:, 2]
    return above.reshape(*places.shape[:-1], 3)


def _in_sight(planes: Array, feet: Array, tops: Array, radius: float) -> Array:
    """Returns which upright columns of a radius reach into the space within (n, 4) planes."""
    low, high = np.zeros(len(feet)), tops - feet[:, 2]
    for plane in planes:
        inside = feet @ plane[:3] + plane[3] + radius
        limit = -inside / (plane[2] or 1e-12)
        low, high = (
            (np.maximum(low, limit), high) if plane[2] >= 0 else (low, np.minimum(high, limit))
        )
    return np.asarray(low <= high)


def land_of(scene: bpy.types.Scene, terrain: bpy.types.Object, entry: Any) -> SeenLand:
    """Returns the land of a lock, where the terrain has it now."""
    rows, columns = entry.shape
    bits = np.frombuffer(zlib.decompress(base64.b64decode(entry.cells)), np.uint8)
    origin, east, north = book.to_world(scene, terrain, np.reshape(entry.corners, (3, 3)))[
        :, :2
    ].round(2)
    inverse = np.linalg.pinv(np.column_stack([(east - origin) / columns, (north - origin) / rows]))
    mask = np.unpackbits(bits, count=rows * columns).reshape(rows, columns) > 0
    return SeenLand(mask, np.column_stack([inverse, -inverse @ origin]))


def edge(scene: bpy.types.Scene, terrain: bpy.types.Object, entry: Any, city: City) -> Array:
    """Returns (n, 2, 3) lines in world metres round the land of a lock."""
    land, sides = land_of(scene, terrain, entry), []
    mask = np.pad(land.mask, ((1, 1), (1, 1)))
    for differs, step in ((np.diff(mask, axis=0)[:, 1:], (1, 0)), (np.diff(mask)[1:], (0, 1))):
        starts = np.argwhere(differs)[:, ::-1]
        sides.append(np.stack([starts, starts + step], axis=1))
    inverse = np.linalg.pinv(land.to_cells[:, :2])
    return things.draped(city, (np.concatenate(sides) - land.to_cells[:, 2]) @ inverse.T)


def read(
    scene: bpy.types.Scene, terrain: bpy.types.Object
) -> tuple[tuple[SeenLand, ...], tuple[LockedLook, ...]]:
    """Returns the land of each of a terrain's locked views, and the look that each holds."""
    locks = terrain.citybrush.view_locks
    held = tuple(LockedLook(land_of(scene, terrain, e), e.look, e.wear, e.year) for e in locks)
    return tuple(each.land for each in held), held
