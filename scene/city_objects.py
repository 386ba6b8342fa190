"""Writes a model's tiles into the scene, and takes them out again."""

import bpy
import numpy as np
from mathutils import Matrix

from ..core.city import City
from ..core.records import Array
from ..core.tiles import Model, Surface, Tile
from . import arrays, cutout, land, materials, store
from .terrain import Seen, metres_per_unit

_SCULPTING_ROOM = 15.0  # m that the terrain may move before the cutout loses it


def write(scene: bpy.types.Scene, seen: Seen, city: City, model: Model) -> None:
    """Only tiles that changed are written. The old meshes go once all new ones exist."""
    terrain, unit = seen.object, metres_per_unit(scene)
    state = terrain.citybrush.city
    if store.data_object(terrain) is None:
        _forget(terrain)
    fallback = None if any(seen.materials) else materials.get(Surface.LAND, unit)
    look = land.Look(seen, fallback)
    palette = {
        s: materials.get(Surface(s), unit)
        for tile in model.tiles
        if not tile.anchors
        for s in np.unique(tile.surface).tolist()
    }
    digests = {
        tile.name: f"{tile.digest} {look.digest if tile.anchors else unit}" for tile in model.tiles
    }
    current = {entry.name: entry.digest for entry in state.tiles if entry.object}
    meshes: dict[str, bpy.types.Mesh] = {}
    try:
        for tile in model.tiles:
            if current.get(tile.name) != digests[tile.name]:
                mesh = meshes[tile.name] = bpy.data.meshes.new(tile.name)
                if tile.anchors:
                    look.fill(mesh, tile, tile.anchors)
                else:
                    _fill(mesh, tile, unit, palette)
    except BaseException:
        bpy.data.batch_remove(meshes.values())
        raise

    if state.collection is None:
        state.collection = bpy.data.collections.new(f"{terrain.name} City")
    if state.collection not in scene.collection.children_recursive:
        scene.collection.children.link(state.collection)
    spent = [entry.object for entry in state.tiles if entry.object and entry.name not in digests]
    objects = {entry.name: entry.object for entry in state.tiles if entry.object}
    state.tiles.clear()
    for tile in model.tiles:
        placed = objects.get(tile.name) or bpy.data.objects.new(tile.name, meshes[tile.name])
        if tile.name in meshes and placed.data != meshes[tile.name]:
            spent.append(placed.data)
            placed.data = meshes[tile.name]
        _attach(placed, terrain, tile.role, None if tile.anchors else tile.origin / unit)
        entry = state.tiles.add()
        entry.name, entry.digest, entry.object, entry.is_land = (
            tile.name,
            digests[tile.name],
            placed,
            bool(tile.anchors),
        )
    _remove(spent)
    _write_data(seen, city, model, unit, fallback)


def clear(terrain: bpy.types.Object) -> None:
    """Remove what was generated. Anything else in the city's collection stays, and so it does."""
    state = terrain.citybrush.city
    cutout.remove(terrain)
    if data := store.data_object(terrain):
        _remove([data, *(entry.object for entry in state.tiles if entry.object)])
        collection = state.collection
        if collection and not collection.objects and not collection.children:
            bpy.data.collections.remove(collection)
    _forget(terrain)


def sync_cutout(terrain: bpy.types.Object) -> None:
    """The terrain is whole while it is painted or sculpted, or its city is hidden or gone."""
    if terrain.library or cutout.find(terrain) is None or cutout.is_suspended(terrain):
        return
    settings = terrain.citybrush
    tile = next(
        (entry.object for entry in settings.city.tiles if entry.object and not entry.is_land), None
    )
    wanted = bool(
        settings.use_cut_and_fill and tile and tile.users_scene and store.data_object(terrain)
    )
    visible = (
        wanted
        and tile is not None
        and (tile.visible_get() or bpy.context.scene not in tile.users_scene)
    )
    rendered = wanted and tile is not None and not all(c.hide_render for c in tile.users_collection)
    choice = bpy.context.scene.citybrush
    covered = choice.terrain == terrain and (choice.show_paint or choice.map != "NONE")
    whole = terrain.mode != "OBJECT" or covered
    cutout.show(terrain, viewport=visible and not whole, render=rendered)


def show_land(terrain: bpy.types.Object) -> None:
    """Follow the Cut and Fill switch."""
    settings = terrain.citybrush
    for entry in settings.city.tiles if store.data_object(terrain) else ():
        if entry.is_land and entry.object:
            entry.object.hide_viewport = entry.object.hide_render = not settings.use_cut_and_fill
    sync_cutout(terrain)


def _fill(
    mesh: bpy.types.Mesh, tile: Tile, unit: float, palette: dict[int, bpy.types.Material]
) -> None:
    arrays.fill(mesh, tile.positions / unit, tile.corners, tile.sizes)
    surfaces, slot = np.unique(tile.surface, return_inverse=True)
    for surface in surfaces.tolist():
        mesh.materials.append(palette[surface])
    arrays.write(mesh, "material_index", "INT", "FACE", slot)
    arrays.write(mesh, "sharp_face", "BOOLEAN", "FACE", (tile.sizes != 3) | (not tile.smooth))
    for name, values in tile.attributes.items():
        arrays.write(mesh, name, "FLOAT" if values.dtype.kind == "f" else "INT", "FACE", values)
    if tile.uv is not None:
        mesh.uv_layers.new(name="UVMap", do_init=False)
        arrays.write(mesh, "UVMap", "FLOAT2", "CORNER", tile.uv)


def _attach(
    placed: bpy.types.Object, terrain: bpy.types.Object, role: str, location: Array | None
) -> None:
    """Make an object follow the terrain: from a world location, or else in the terrain's space."""
    placed["cb_role"] = role
    if not placed.users_scene:
        terrain.citybrush.city.collection.objects.link(placed)
    inverse = Matrix() if location is None else terrain.matrix_world.inverted_safe()
    basis = Matrix() if location is None else Matrix.Translation(location)
    if (placed.parent, placed.matrix_parent_inverse, placed.matrix_basis) != (
        terrain,
        inverse,
        basis,
    ):
        placed.parent = terrain
        placed.matrix_parent_inverse, placed.matrix_basis = inverse, basis


def _write_data(
    seen: Seen, city: City, model: Model, unit: float, fallback: bpy.types.Material | None
) -> None:
    """The hidden object that stores the city. Its mesh is the stencil of the cutout."""
    terrain, triangles = seen.object, seen.shape.triangles[model.replaced]
    used, corners = np.unique(triangles.ravel(), return_inverse=True)
    mesh = bpy.data.meshes.new("City Data")
    arrays.fill(mesh, seen.local[used], corners, np.full(len(triangles), 3))
    data = store.data_object(terrain) or bpy.data.objects.new("City Data", mesh)
    old, data.data = data.data, mesh
    _remove([old])
    data.hide_viewport = data.hide_render = data.hide_select = True
    terrain.citybrush.city.data = data
    _attach(data, terrain, "data", None)
    store.save(data, city)
    relief = np.ptp(seen.shape.positions[triangles, 2], axis=1).max(initial=0)
    cutout.apply(terrain, data, (relief / 2 + _SCULPTING_ROOM) / unit, fallback)
    show_land(terrain)


def _remove(blocks: list[bpy.types.ID]) -> None:
    """Remove objects and meshes, but no mesh that something else still uses."""
    objects = [block for block in blocks if isinstance(block, bpy.types.Object)]
    meshes = {block.data if isinstance(block, bpy.types.Object) else block for block in blocks}
    doomed = set(objects)
    for child in bpy.data.objects if objects else ():
        if child.parent in doomed:  # something that the artist attached to a tile
            child.parent, child.matrix_world = None, child.matrix_world.copy()
    bpy.data.batch_remove(objects)
    bpy.data.batch_remove([mesh for mesh in meshes if not mesh.users])


def _forget(terrain: bpy.types.Object) -> None:
    state = terrain.citybrush.city
    state.tiles.clear()
    state.data = state.collection = None
    state.fingerprint = ""
