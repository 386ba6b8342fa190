"""Writes a model into the scene, and takes it out again."""

from functools import partial

import bpy
from mathutils import Matrix

from ...core.model.tiles import CutProxy, Model
from ...core.records import digest
from .. import terrain_cut
from ..render import materials
from ..storage import stored_city
from ..terrain import Seen, metres_per_unit
from . import ageing, assets, damage, instances
from .inbox import Inbox
from .pieces import land_look, of_scatters, of_stub
from .visibility import show_land, sync_cut


def write(
    context: bpy.types.Context, seen: Seen, model: Model, inbox: Inbox, *, repair: bool
) -> bpy.types.Object:
    """Only what changed is written. The old meshes go once all new ones exist.

    With `repair` the nodes of instances and of materials are looked over too.
    Returns the object that is to store the city.
    """
    scene, terrain, unit = context.scene, seen.object, metres_per_unit(context.scene)
    state, palette = terrain.citybrush.city, materials.Palette(terrain, unit)
    if not _has_city(terrain):
        _forget(terrain)
    (look, fallback), ahead = land_look(seen, unit), inbox.meshes()
    pieces = [
        *(of_stub(s, partial(inbox.tile, s.digest), look, palette) for s in model.stubs),
        *of_scatters(context, terrain, model, palette),
    ]
    current = {entry.name: entry.digest for entry in state.tiles if damage.is_whole(entry)}
    objects = {entry.name: entry.object for entry in state.tiles if entry.object}
    objects = {name: placed for name, placed in objects.items() if placed.type == "MESH"}
    changed = [piece for piece in pieces if current.get(piece.name) != piece.digest]
    for stub in model.stubs if inbox.is_small else ():
        if not current.get(stub.name, "").startswith(stub.digest):
            inbox.tile(stub.digest)  # which fails before anything is touched

    made: dict[str, bpy.types.Mesh] = {}
    try:
        for piece in changed:
            if inbox.is_small and (mesh := _own_mesh(objects.get(piece.name))):
                state.tiles[piece.name].digest = ""
                mesh.clear_geometry()
            else:
                mesh = ahead.get(piece.digest) or bpy.data.meshes.new(piece.name)
            made[piece.name] = mesh
            if piece.digest not in ahead:
                piece.fill(mesh)
    except BaseException:
        bpy.data.batch_remove([mesh for mesh in made.values() if not mesh.users])
        raise

    if state.collection is None:
        state.collection = bpy.data.collections.new(f"{terrain.name} City")
    if state.collection not in scene.collection.children_recursive:
        scene.collection.children.link(state.collection)
    spent = [objects[name] for name in objects.keys() - {piece.name for piece in pieces}]
    ages = ageing.tree(seen, fallback or next(filter(None, seen.materials)), look.digest)
    state.tiles.clear()
    linked = set(scene.objects)
    for piece in pieces:
        placed = objects.get(piece.name) or bpy.data.objects.new(piece.name, made[piece.name])
        if piece.name in made and placed.data != made[piece.name]:
            spent.append(placed.data)
            placed.data = made[piece.name]
        if piece.finish and (piece.name in made or repair):
            piece.finish(placed)
        ageing.attach(placed, ages)
        _attach(placed, terrain, piece.role, piece.location, linked)
        entry = state.tiles.add()
        entry.name, entry.digest, entry.object = piece.name, piece.digest, placed
        entry.is_land, entry.is_fine = piece.location is None, piece.fine
    _remove(spent)
    if repair:
        materials.restore_windows(unit)
    state.shown = ""
    data = _write_data(seen, model.stencil, unit, fallback)
    _attach(data, terrain, "data", None, linked)
    show_land(terrain)
    return data


def _own_mesh(placed: bpy.types.Object | None) -> bpy.types.Mesh | None:
    """Unless the artist has made something of it."""
    mesh = placed.data if placed and placed.type == "MESH" and placed.mode == "OBJECT" else None
    return mesh if mesh and mesh.users == 1 and not (mesh.shape_keys or mesh.library) else None


def clear(terrain: bpy.types.Object) -> None:
    """Remove what was generated. Anything else in the city's collection stays, and so it does."""
    state = terrain.citybrush.city
    terrain_cut.remove(terrain)
    if _has_city(terrain):
        _remove(list(filter(None, [state.data, *(entry.object for entry in state.tiles)])))
        collection, ages, state.age_tree = state.collection, state.age_tree, None
        if ages and not ages.users:
            bpy.data.node_groups.remove(ages)
        if collection and not collection.objects and not collection.children:
            bpy.data.collections.remove(collection)
    _forget(terrain)


def release(terrain: bpy.types.Object, tiles: set[bpy.types.Object]) -> None:
    """Remove some generated objects. The next generation makes them again."""
    entries = terrain.citybrush.city.tiles
    for row in reversed([row for row, entry in enumerate(entries) if entry.object in tiles]):
        entries.remove(row)
    _remove(list(tiles))
    sync_cut(terrain)


def free_copies(graph: bpy.types.Depsgraph) -> None:
    """Makes a new copy of a terrain whole. It has the original's cut, but not the town in it."""
    for changed in [update.id.original for update in graph.updates]:
        cut = isinstance(changed, bpy.types.Object) and terrain_cut.find(changed)
        if cut and not (changed.library or changed.override_library or _has_city(changed)):
            terrain_cut.remove(changed)
            _forget(changed)


def _attach(
    placed: bpy.types.Object,
    terrain: bpy.types.Object,
    role: str,
    location: tuple[float, ...] | None,
    linked: set[bpy.types.Object],
) -> None:
    """Make an object follow the terrain: from a world location, or else in the terrain's space.

    `linked` objects are known to be in a scene.
    """
    placed["cb_role"] = role
    if placed not in linked and not (placed.users > 1 and placed.users_scene):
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
    seen: Seen, stencil: CutProxy, unit: float, fallback: bpy.types.Material | None
) -> bpy.types.Object:
    """The hidden object that stores the city. Its mesh is the stencil of the cutout."""
    terrain, data, count = (
        seen.object,
        stored_city.data_object(seen.object),
        len(seen.mesh.polygons),
    )
    fingerprint = digest(seen.shape.fingerprint, stencil.digest, fallback is None, unit)
    if data and data.data.get("cb_digest") == fingerprint and len(data.data.vertices):
        terrain_cut.apply(terrain, data, stencil.reach / unit, count, fallback)
        return data
    mesh = _own_mesh(data) or bpy.data.meshes.new("City Data")
    mesh["cb_digest"] = ""
    mesh.clear_geometry()
    terrain_cut.fill(mesh, stencil, seen.to_metres, count)
    if data is None:
        data = terrain.citybrush.city.data = bpy.data.objects.new("City Data", mesh)
        data.hide_viewport = data.hide_render = data.hide_select = True
    elif data.data != mesh:
        old, data.data = data.data, mesh
        _remove([old])
    terrain_cut.apply(terrain, data, stencil.reach / unit, count, fallback)
    mesh["cb_digest"] = fingerprint
    return data


def _remove(blocks: list[bpy.types.ID]) -> None:
    """Remove objects and meshes, but no mesh that something else still uses."""
    objects = [block for block in blocks if isinstance(block, bpy.types.Object)]
    trees = {tree for block in objects if (tree := instances.tree_of(block))}
    data = {block.data if isinstance(block, bpy.types.Object) else block for block in blocks}
    doomed = set(objects)
    for child in bpy.data.objects if objects else ():
        if child.parent in doomed:  # something that the artist attached to a tile
            child.parent, child.matrix_world = None, child.matrix_world.copy()
    if objects:
        bpy.data.batch_remove(objects)
    shelves = set(map(stored_city.shelf_of, data))
    for group in (data | trees, shelves, set(map(stored_city.vault_of, shelves))):
        if unused := [block for block in group if block and not block.users]:
            bpy.data.batch_remove(unused)
    if unused := assets.unused():
        _remove(unused)
        assets.remove_empty_holders()


def _has_city(terrain: bpy.types.Object) -> bool:
    """Even if parts were deleted. A copy of a terrain only points to the original's."""
    state = terrain.citybrush.city
    return any(o and o.parent == terrain for o in (state.data, *(e.object for e in state.tiles)))


def _forget(terrain: bpy.types.Object) -> None:
    state = terrain.citybrush.city
    state.tiles.clear()
    state.data = state.collection = state.age_tree = state.baked = None
    state.fingerprint = ""
