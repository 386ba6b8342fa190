"""Writes a model into the scene, and takes it out again."""

import itertools
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import Any

import bpy
from mathutils import Matrix

from ...core.model.motion import SWAYING
from ...core.model.tiles import SIGNS, CutProxy, Model
from ...core.records import digest
from .. import terrain_cut
from ..render import materials
from ..storage import stored_city
from ..terrain import TerrainView, metres_per_unit
from ..wrappers import viewports
from . import (
    ageing,
    assets,
    damage,
    groups,
    instances,
    letterings,
    pieces,
    removal,
    swaying,
    traffic,
)
from .inbox import Inbox
from .pieces import Piece
from .playback import Playback
from .visibility import show_land, sync_cut

_Objects = dict[str, bpy.types.Object]  # by the names of their pieces
_Meshes = dict[str, bpy.types.Mesh]  # by the names of their pieces


def write(
    context: bpy.types.Context, seen: TerrainView, model: Model, inbox: Inbox
) -> tuple[bpy.types.Object, bool]:
    """Makes the scene show a model.

    Only the pieces that changed or were damaged are written, and the old meshes go once all new
    ones exist. Returns the hidden object that is to store the city, and whether there was damage.
    """
    terrain, unit = seen.object, metres_per_unit(context.scene)
    state, palette = terrain.citybrush.city, materials.Palette(terrain, unit)
    if not _has_city(terrain):
        _forget(terrain)
    condition = damage.inspect(terrain)
    look, fallback = pieces.land_look(seen, unit)
    if model.defers_motion:
        model = replace(model, instancers=(*model.instancers, *traffic.standing(terrain)))
    library = model.library | (
        {SIGNS: (letterings.sheet(model.letterings),)} if model.letterings else {}
    )
    model_sets = {
        kind: assets.model_set(context, terrain, kind, library, palette)
        for kind in sorted({each.kind for each in model.instancers})
    }
    wanted = [
        *(pieces.of_stub(s, partial(inbox.tile, s.digest), look, palette) for s in model.stubs),
        *(pieces.of_instancer(i, unit) for i in model.instancers if model_sets[i.kind].models),
    ]
    old = {e.name: e.object for e in state.tiles if e.object and e.object.type == "MESH"}
    changed = [piece for piece in wanted if condition.whole.get(piece.name) != piece.digest]
    meshes = _fill_meshes(state, changed, old, inbox)

    new, spent = _give_objects(wanted, old, meshes)
    spent += _share_trees(wanted, old, new, model_sets)
    for piece in wanted:
        if piece.kind and piece.name.endswith(SWAYING):
            count = len(model_sets[piece.kind].models)
            swaying.attach(new[piece.name], piece.kind, count, Playback.of(terrain, unit))
    age_tree = ageing.tree(seen, fallback or next(filter(None, seen.materials)), look.digest)
    for placed in new.values():
        ageing.attach(placed, age_tree)
    attacher = _Attacher(context.scene, terrain)
    for piece in wanted:
        attacher.attach(new[piece.name], piece.role, piece.location)
        if piece.role == "props":
            new[piece.name]["cb_kind"] = piece.kind or "boundaries"
    _record(state, wanted, new)
    removal.remove(spent)
    groups.remove_unused(terrain)

    if condition.is_damaged:
        materials.restore_windows(unit)
    data = _write_data(seen, model.cut_proxy, unit, fallback)
    attacher.attach(data, "data", None)
    show_land(terrain)
    viewports.hide_outlines()
    return data, condition.is_damaged


def _fill_meshes(state: Any, changed: list[Piece], old: _Objects, inbox: Inbox) -> _Meshes:
    """Returns a filled mesh for each changed piece. If that fails, no new mesh is left behind.

    A small edit refills the meshes that are there. Otherwise the inbox has filled most already.
    """
    for piece in changed if inbox.is_small else ():
        piece.require()  # which fails before any mesh is emptied
    filled, meshes = inbox.meshes(), _Meshes()
    try:
        for piece in changed:
            if inbox.is_small and (mesh := _own_mesh(old.get(piece.name))):
                state.tiles[piece.name].digest = ""  # so that a failure has it written again
                mesh.clear_geometry()
            else:
                mesh = filled.get(piece.digest) or bpy.data.meshes.new(piece.name)
            meshes[piece.name] = mesh
            if piece.digest not in filled:
                piece.fill(mesh)
    except BaseException:
        bpy.data.batch_remove([mesh for mesh in meshes.values() if not mesh.users])
        raise
    return meshes


def _own_mesh(placed: bpy.types.Object | None) -> bpy.types.Mesh | None:
    """Returns an object's mesh if it may be refilled: the artist is not using or editing it."""
    mesh = placed.data if placed and placed.type == "MESH" and placed.mode == "OBJECT" else None
    return mesh if mesh and mesh.users == 1 and not (mesh.shape_keys or mesh.library) else None


def _give_objects(
    wanted: list[Piece], old: _Objects, meshes: _Meshes
) -> tuple[_Objects, list[bpy.types.ID]]:
    """Returns an object for each piece, old if it can be, and the objects and meshes left over."""
    new, spent = _Objects(), []
    for name in (piece.name for piece in wanted):
        new[name] = placed = old.get(name) or bpy.data.objects.new(name, meshes[name])
        if name in meshes and placed.data != meshes[name]:
            spent.append(placed.data)
            placed.data = meshes[name]
    return new, spent + [placed for name, placed in old.items() if name not in new]


def _share_trees(
    wanted: list[Piece], old: _Objects, new: _Objects, model_sets: dict[str, assets.ModelSet]
) -> list[bpy.types.NodeTree]:
    """Gives the instancers of each kind their node tree, and returns the trees left over."""
    former, present = defaultdict(list), defaultdict(list)
    for placed in old.values():
        former[instances.kind_of(placed)].append(placed)
    for piece in wanted:
        if piece.kind:
            present[piece.kind].append(new[piece.name])
    spent = []
    for kind, instancers in present.items():
        spent += instances.share_tree(instancers, former[kind], kind, model_sets[kind])
    return spent


class _Attacher:
    """Puts objects into a city's collection, and makes them follow its terrain."""

    def __init__(self, scene: bpy.types.Scene, terrain: bpy.types.Object) -> None:
        """Makes the city's collection and links it to the scene, unless it is there."""
        state = terrain.citybrush.city
        if state.collection is None:
            state.collection = bpy.data.collections.new(f"{terrain.name} City")
        if state.collection not in scene.collection.children_recursive:
            scene.collection.children.link(state.collection)
        self._terrain, self._collection = terrain, state.collection
        self._in_scene, self._inverse = set(scene.objects), terrain.matrix_world.inverted_safe()
        self._groups = groups.of(terrain)
        for group in self._groups.values():
            self.attach(group, "data", None)

    def _parent(self, role: str) -> bpy.types.Object:
        if role != "data" and role not in self._groups:
            self._groups[role] = groups.new(role)
            self.attach(self._groups[role], "data", None)
        return self._groups.get(role, self._terrain)

    def attach(
        self, placed: bpy.types.Object, role: str, location: tuple[float, ...] | None
    ) -> None:
        """Parents an object to its role's group: at a world location, or in the terrain's space.

        An object that the artist has moved to another collection or scene stays there.
        """
        placed["cb_role"] = role
        if placed not in self._in_scene and not (placed.users > 1 and placed.users_scene):
            self._collection.objects.link(placed)
        inverse = Matrix() if location is None else self._inverse
        basis = Matrix() if location is None else Matrix.Translation(location)
        wanted = self._parent(role), inverse, basis
        if (placed.parent, placed.matrix_parent_inverse, placed.matrix_basis) != wanted:
            placed.parent, placed.matrix_parent_inverse, placed.matrix_basis = wanted


def _record(state: Any, written: list[Piece], objects: _Objects) -> None:
    """Lists in the terrain's settings what the scene now has, for the next generation."""
    state.tiles.clear()
    for piece in written:
        entry = state.tiles.add()
        entry.name, entry.digest, entry.object = piece.name, piece.digest, objects[piece.name]
        entry.is_land, entry.is_fine = piece.location is None, piece.fine
    state.shown = ""  # so that the viewport's mode is applied to the new objects


def _write_data(
    seen: TerrainView, proxy: CutProxy, unit: float, fallback: bpy.types.Material | None
) -> bpy.types.Object:
    """Returns the hidden object that stores the city, and cuts the terrain by its mesh.

    That mesh is the cut's proxy. `fallback` is the material of a terrain that has none.
    """
    terrain, face_count = seen.object, len(seen.mesh.polygons)
    data = stored_city.data_object(terrain)
    fingerprint = digest(seen.shape.fingerprint, proxy.digest, fallback is None, unit)
    if data and data.data.get("cb_digest") == fingerprint and len(data.data.vertices):
        terrain_cut.apply(terrain, data, proxy.reach / unit, face_count, fallback)
        return data
    mesh = _own_mesh(data) or bpy.data.meshes.new("City Data")
    mesh["cb_digest"] = ""
    mesh.clear_geometry()
    terrain_cut.fill(mesh, proxy, seen.to_metres, face_count)
    if data is None:
        data = terrain.citybrush.city.data = bpy.data.objects.new("City Data", mesh)
        data.hide_viewport = data.hide_render = data.hide_select = True
    elif data.data != mesh:
        old, data.data = data.data, mesh
        removal.remove([old])
    terrain_cut.apply(terrain, data, proxy.reach / unit, face_count, fallback)
    mesh["cb_digest"] = fingerprint
    return data


def clear(terrain: bpy.types.Object) -> None:
    """Removes all that was generated. The city's collection stays if anything else is in it."""
    state = terrain.citybrush.city
    terrain_cut.remove(terrain)
    if _has_city(terrain):
        removal.remove(_generated(state))
        groups.remove_unused(terrain)
        collection, age_tree, state.age_tree = state.collection, state.age_tree, None
        if age_tree and not age_tree.users:
            bpy.data.node_groups.remove(age_tree)
        if collection and not collection.objects and not collection.children:
            bpy.data.collections.remove(collection)
    _forget(terrain)


def release(terrain: bpy.types.Object, tiles: set[bpy.types.Object]) -> None:
    """Removes some generated objects. The next generation makes them again."""
    entries = terrain.citybrush.city.tiles
    for row in reversed([row for row, entry in enumerate(entries) if entry.object in tiles]):
        entries.remove(row)
    removal.remove(tiles)
    groups.remove_unused(terrain)
    sync_cut(terrain)


def free_copies(graph: bpy.types.Depsgraph) -> None:
    """Takes the cut off a terrain that was just copied, since the city stays with the original."""
    for changed in [update.id.original for update in graph.updates]:
        cut = isinstance(changed, bpy.types.Object) and terrain_cut.find(changed)
        if cut and not (changed.library or changed.override_library or _has_city(changed)):
            terrain_cut.remove(changed)
            _forget(changed)


def _generated(state: Any) -> Iterable[bpy.types.Object]:
    """Returns those of a city's objects that still exist, beginning with the data object."""
    return filter(None, itertools.chain([state.data], (entry.object for entry in state.tiles)))


def _has_city(terrain: bpy.types.Object) -> bool:
    """Returns whether any of its city is left. A copy of a terrain only points to another's."""
    return terrain in map(groups.terrain_of, _generated(terrain.citybrush.city))


def _forget(terrain: bpy.types.Object) -> None:
    """Makes a terrain point to no city, and removes nothing."""
    state = terrain.citybrush.city
    state.tiles.clear()
    state.data = state.collection = state.age_tree = state.baked = None
    state.fingerprint = ""
