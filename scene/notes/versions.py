"""Keeps named versions of a city with the design that it was made from, and switches between them.

A version holds the terrain's mesh with its paint, its settings and notes, the objects that shape
the city, and the solved city. Looks, models and materials of the artist's are shared by all.
"""

import dataclasses
import json
from typing import Any

import bpy
import numpy as np
from mathutils import Matrix

from ...core.errors import CityError
from ...core.model.appearance import AppearanceSettings
from ...core.model.growth_rules import GrowthRules
from ...core.model.master_plan import MasterPlanSettings
from ...core.model.settings import Settings
from ..paint import layers
from ..storage import looks, stored_city
from ..wrappers import objects

_RECORDS = (Settings, AppearanceSettings, MasterPlanSettings, GrowthRules)
_OF_THE_TERRAIN = (
    *(field.name for record in _RECORDS for field in dataclasses.fields(record)),
    *("place_types", "directions", "revisions", "overrides", "notes", "view_locks", "layers"),
)
_OF_AN_OBJECT = (
    *("road_class", "road_width", "cross_section", "one_way", "use_tram", "keep_out_ground"),
    *("site_kind", "site_seed", "site_replaces", "region_type", "region_look"),
    *("use_own_values", "own_values", "use_look_only"),
)
_COLLECTIONS = ("highways", "regions", "sites", "keep_out", "centres")


def keep(terrain: bpy.types.Object, name: str) -> Any:
    """Adds a version of a terrain's design and its city under a free name, and returns it."""
    settings, encoded = terrain.citybrush, stored_city.copy_of_store(terrain)
    name = looks.unique_name(name, settings.versions.keys())
    version = settings.versions.add()
    version.name, version.store, version.mesh = name, encoded, terrain.data.copy()
    version.buildings = settings.city.buildings
    state: dict[str, Any] = {"terrain": _read(settings, _OF_THE_TERRAIN, version), "objects": []}
    state["matrix"] = np.array(terrain.matrix_basis).tolist()
    state["written at"] = list(settings.city.matrix)
    for collection in _COLLECTIONS:
        for member in objects.members(getattr(settings, collection)):
            held = version.held.add()
            held.object, held.curve = member, member.data.copy() if member.type == "CURVE" else None
            own = {"row": len(version.held) - 1, "collection": collection}
            own["matrix"] = np.array(member.matrix_basis).tolist()
            state["objects"].append(
                own | {"settings": _read(member.citybrush, _OF_AN_OBJECT, version)}
            )
    version.state = json.dumps(state)
    return version


def require(terrain: bpy.types.Object, name: str) -> Any:
    """Returns the version of a name, or says which there are."""
    versions = terrain.citybrush.versions
    if (version := versions.get(name)) is None or not (version.store and version.mesh):
        known = ", ".join(versions.keys()) or "none has been kept"
        raise CityError(f"There is no version '{name}' to switch to ({known}).")
    return version


def present(terrain: bpy.types.Object) -> list[str]:
    """Returns the names of the versions that hold the very city that a terrain has now."""
    mark, every = stored_city.mark_of(terrain), terrain.citybrush.versions
    return [each.name for each in every if each.store and each.store.get(stored_city.MARK) == mark]


def switch(scene: bpy.types.Scene, terrain: bpy.types.Object, name: str) -> None:
    """Gives a terrain the design and the city of a version. The next generation shows them."""
    settings, version = terrain.citybrush, require(terrain, name)
    state = json.loads(version.state)
    settings.city.matrix = state["written at"]
    stored_city.restore(terrain, version.store)
    _swap_data(terrain, version.mesh)
    terrain.matrix_basis = Matrix(state["matrix"])
    _write(settings, state["terrain"], version)
    for collection in _COLLECTIONS:
        own = [each for each in state["objects"] if each["collection"] == collection]
        _restore_members(scene, getattr(settings, collection), own, version)
    terrain.update_tag()


def remove(terrain: bpy.types.Object, row: int) -> None:
    """Removes a version, and the copies that only it holds."""
    version = terrain.citybrush.versions[row]
    copies = [version.store, version.mesh, *(d for e in version.held for d in (e.curve, e.image))]
    terrain.citybrush.versions.remove(row)
    bpy.data.batch_remove([each for each in copies if each and not each.users])


def _restore_members(
    scene: bpy.types.Scene, collection: bpy.types.Collection | None, own: list[Any], version: Any
) -> None:
    """Makes a collection hold just the objects of a version, each as it was then.

    A mesh of the artist's that has joined it since stays in the scene, outside it.
    """
    if collection is None:
        return
    wanted = {version.held[each["row"]].object: each for each in own}
    for member in set(objects.members(collection)) - set(wanted):
        for holder in (collection, *collection.children_recursive):
            if member.name in holder.objects:
                holder.objects.unlink(member)
        if member.type == "MESH" and not member.users_collection:
            scene.collection.objects.link(member)
    for member in filter(None, wanted):
        if member not in objects.members(collection):
            collection.objects.link(member)
        if curve := version.held[wanted[member]["row"]].curve:
            _swap_data(member, curve)
        member.matrix_basis = Matrix(wanted[member]["matrix"])
        _write(member.citybrush, wanted[member]["settings"], version)


def _swap_data(placed: bpy.types.Object, kept: bpy.types.ID) -> None:
    """Gives an object a copy of some data, under the name that its own had."""
    old, name = placed.data, placed.data.name
    placed.data = kept.copy()
    if not old.users:
        bpy.data.batch_remove([old])
        placed.data.name = name


def _read(owner: Any, names: Any, version: Any) -> dict[str, Any]:
    """Returns some properties as plain values. A data-block becomes a row of `held`."""
    found = {}
    for name in names:
        value, kind = getattr(owner, name), owner.bl_rna.properties[name]
        if kind.type == "COLLECTION":
            value = [_read(item, _names(item), version) for item in value]
        elif isinstance(value, bpy.types.PropertyGroup):
            value = _read(value, _names(value), version)
        elif kind.type == "POINTER" and value is not None:
            value = {"held": _hold(version, value)}
        elif getattr(kind, "is_array", False) or isinstance(value, set):
            value = list(value)
        found[name] = value
    return found


def _names(group: Any) -> list[str]:
    return [each.identifier for each in group.bl_rna.properties if each.identifier != "rna_type"]


def _hold(version: Any, data: bpy.types.ID) -> int:
    """Makes a version point to an object, or to a copy of a painted image, and returns the row."""
    held = version.held.add()
    if isinstance(data, bpy.types.Image):
        layers.keep_images()
        held.image, held.painted = data.copy(), data
    else:
        held.object = data
    return len(version.held) - 1


def _write(owner: Any, values: dict[str, Any], version: Any) -> None:
    """Sets the properties that `_read` returned. A look that no longer exists is left as it is."""
    for name, value in values.items():
        kind = owner.bl_rna.properties[name]
        if kind.type == "COLLECTION":
            getattr(owner, name).clear()
            for item in value:
                _write(getattr(owner, name).add(), item, version)
        elif isinstance(getattr(owner, name), bpy.types.PropertyGroup):
            _write(getattr(owner, name), value, version)
        elif kind.type == "POINTER":
            setattr(owner, name, value and _fetch(version.held[value["held"]]))
        elif getattr(owner, name) != (
            value := set(value) if getattr(kind, "is_enum_flag", 0) else value
        ):
            try:
                setattr(owner, name, value)
            except TypeError:
                if kind.type != "ENUM":
                    raise


def _fetch(held: Any) -> bpy.types.ID | None:
    """Returns a held object, or a layer's image with the pixels that it had."""
    if held.image is None:
        return held.object
    if held.painted is None or tuple(held.painted.size) != tuple(held.image.size):
        return held.image.copy()
    pixels = np.empty(len(held.image.pixels), np.float32)
    held.image.pixels.foreach_get(pixels)
    held.painted.pixels.foreach_set(pixels)
    held.painted.update()
    return held.painted
