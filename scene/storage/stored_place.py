"""Keeps an imported place in the .blend, as the bytes of a mesh that its terrain refers to."""

import bpy
import numpy as np

from ...core.errors import CityError
from ...core.model import relocation, serialization
from ...core.model.mapped import MappedPlace
from ...core.model.migrations import FORMAT
from ...core.runtime.cache import Slot
from ..terrain import metres_per_unit
from . import byte_meshes
from .memory import CACHE

_PLACE, _MOVED = Slot[MappedPlace](), Slot[MappedPlace]()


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


def load(scene: bpy.types.Scene, terrain: bpy.types.Object) -> MappedPlace | None:
    """Returns a terrain's place, moved and turned as the terrain has been, or None for none."""
    if (store := terrain.citybrush.imported_place) is None:
        return None
    try:
        if store["format_version"] > FORMAT:
            raise CityError("This place was imported by a newer CityBrush. Update the add-on.")
        place = CACHE.get(
            _PLACE,
            lambda: serialization.place_from_bytes(byte_meshes.read(store)),
            equal=store["mark"],
        )
        then = np.reshape(store["matrix"], (4, 4))
    except (ValueError, KeyError, TypeError, IndexError, AttributeError) as error:
        raise CityError("The imported place is damaged. Import it again, or remove it.") from error
    matrix = np.array(terrain.matrix_world) @ np.linalg.pinv(then)
    # A place keeps its size and stays upright, however its terrain is stretched or tilted.
    angle, shift = np.arctan2(matrix[1, 0], matrix[0, 0]), matrix[:3, 3] * metres_per_unit(scene)
    upright = np.eye(4)
    upright[:2, :2], upright[:3, 3] = relocation.Move(angle, ()).turn, shift
    if (move := relocation.Move.of(upright)) is None:
        return place
    return CACHE.get(_MOVED, lambda: relocation.moved_place(place, move), same=[place], equal=move)
