"""Keeps an imported place in the .blend, as the bytes of a mesh that its terrain refers to."""

import bpy
import numpy as np

from ...core.errors import CityError
from ...core.model import serialization
from ...core.model.mapped import MappedPlace
from ...core.model.migrations import FORMAT
from ...core.records import Array
from ...core.runtime.cache import Slot
from . import byte_meshes
from .memory import CACHE

_PLACE = Slot[MappedPlace]()


def save(terrain: bpy.types.Object, place: MappedPlace, name: str) -> None:
    """Makes a terrain hold a place where it stands now, instead of any that it had."""
    remove(terrain)
    data, store = serialization.place_to_bytes(place), bpy.data.meshes.new(f"{name} Map")
    byte_meshes.empty(store, data)
    byte_meshes.fill(store, data)
    store["format_version"], store["mark"], store["credit"] = (
        FORMAT,
        place.mark,
        place.details.credit,
    )
    store["label"], store["matrix"] = name, np.array(terrain.matrix_world, float).ravel()
    terrain.citybrush.imported_place = store


def remove(terrain: bpy.types.Object) -> None:
    """Takes its place from a terrain, if it has one."""
    store, terrain.citybrush.imported_place = terrain.citybrush.imported_place, None
    if store and not store.users:
        bpy.data.meshes.remove(store)


def label(terrain: bpy.types.Object) -> str:
    """Returns the name of a terrain's place, or nothing if it has none."""
    store = terrain.citybrush.imported_place
    return str(store.get("label", store.name)) if store else ""


def credit(terrain: bpy.types.Object) -> str:
    """Returns whom a terrain's place must be credited to, or nothing."""
    store = terrain.citybrush.imported_place
    return str(store.get("credit", "")) if store else ""


def load(terrain: bpy.types.Object) -> tuple[MappedPlace, Array] | None:
    """Returns a terrain's place and the matrix that the terrain had then, or None for no place."""
    if (store := terrain.citybrush.imported_place) is None:
        return None

    def decoded() -> MappedPlace:
        return serialization.place_from_bytes(byte_meshes.read(store))

    try:
        if store["format_version"] > FORMAT:
            raise CityError("This place was imported by a newer CityBrush. Update the add-on.")
        return CACHE.get(_PLACE, decoded, equal=store["mark"]), np.reshape(store["matrix"], (4, 4))
    except (ValueError, KeyError, TypeError, IndexError, AttributeError) as error:
        raise CityError("The imported place is damaged. Import it again, or remove it.") from error
