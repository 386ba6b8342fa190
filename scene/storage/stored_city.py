"""Keeps the solved city in the .blend, in data that undo restores.

A hidden data object's mesh has the format's version and refers to an empty mesh, the link. That
refers to the store, a mesh whose attributes hold the bytes. The store can then be replaced without
touching the data object, which would make Blender cut the terrain again. Format 1 kept the bytes in
a custom property of the data object's mesh.
"""

from collections.abc import Callable
from typing import Any

import bpy

from ...core.errors import CityError
from ...core.model import serialization
from ...core.model.city import City
from ...core.model.migrations import FORMAT
from ...core.runtime import packing
from ...core.runtime.cache import Slot
from . import byte_meshes
from .memory import CACHE

MEASURED, MARK = "cb_measured", "mark"
_KEY, _LINK, _STORE = "cb_city", "shelf", "vault"  # keys of custom properties, as files have them
_CITY = Slot[City]()


def data_object(terrain: bpy.types.Object) -> bpy.types.Object | None:
    """Returns the hidden object that holds a terrain's city. A copy of a terrain has none."""
    data = terrain.citybrush.city.data
    return data if data and data.parent == terrain else None


def link_of(mesh: bpy.types.ID | None) -> bpy.types.Mesh | None:
    """Returns the link that a data object's mesh refers to, if it has one."""
    return mesh[_KEY].get(_LINK) if mesh and _KEY in mesh else None


def store_of(link: bpy.types.Mesh | None) -> bpy.types.Mesh | None:
    """Returns the mesh that holds the bytes of a city, given its link."""
    return link.get(_STORE) if link else None


def save(
    data: bpy.types.Object,
    city: City,
    encoded: Any,
    store: Callable[[bpy.types.Mesh | None], bpy.types.Mesh],
) -> None:
    """Makes a data object hold a city, whose bytes are `encoded`.

    `store` returns a mesh that holds those bytes. It is given the old one if it may use that again.
    """
    _hold(data, store, mark := _mark(encoded), FORMAT)
    CACHE.get(_CITY, lambda: city, equal=mark)


def _hold(
    data: bpy.types.Object,
    store: Callable[[bpy.types.Mesh | None], bpy.types.Mesh],
    mark: str,
    version: int,
) -> None:
    old_link = link_of(data.data)
    old_store = store_of(old_link)
    own = old_link if old_link and data.data.users == old_link.users == 1 else None
    full = store(old_store if own and old_store and old_store.users == 1 else None)
    link = own or bpy.data.meshes.new("City Link")
    link[_STORE] = full
    data.data[_KEY] = {"format_version": version, _LINK: link, MARK: mark}
    data.data.pop(MEASURED, None)
    if unused := [old for old in (old_link, old_store) if old and not old.users]:
        bpy.data.batch_remove(unused)


def _mark(encoded: Any) -> str:
    """Returns a string that tells one encoded city from another.

    It is stored too, since looking at the bytes would copy them.
    """
    return f"{len(encoded)} {bytes(encoded[-packing.CHECKSUM :]).hex()}"


def check_version(terrain: bpy.types.Object) -> None:
    """Refuses a terrain whose city was saved by a newer release."""
    data = data_object(terrain)
    if data and _KEY in data.data and data.data[_KEY]["format_version"] > FORMAT:
        raise CityError("This city was saved by a newer CityBrush. Update the add-on to change it.")


def require(terrain: bpy.types.Object) -> City:
    """Returns a terrain's city, or asks the artist to generate one."""
    city = load(terrain)
    if city is None:
        raise CityError("There is no city yet. Press Generate first.")
    return city


def mark_of(terrain: bpy.types.Object) -> str:
    """Returns a text that tells a terrain's city from any other, or nothing if it has none."""
    data = data_object(terrain)
    return str(data.data[_KEY].get(MARK, "")) if data and _KEY in data.data else ""


def copy_of_store(terrain: bpy.types.Object) -> bpy.types.Mesh:
    """Returns a new mesh that holds a terrain's city, for `restore`."""
    require(terrain)
    data = terrain.citybrush.city.data.data
    if not (mark_of(terrain) and (store := store_of(link_of(data)))):
        raise CityError("This city was saved by an early release. Press Generate first.")
    made = store.copy()
    made[MARK], made["format_version"] = mark_of(terrain), data[_KEY]["format_version"]
    return made


def restore(terrain: bpy.types.Object, kept: bpy.types.Mesh) -> None:
    """Makes a terrain hold the city of a `copy_of_store`. Its meshes stay until it is generated."""
    if (data := data_object(terrain)) is None:
        data = terrain.citybrush.city.data = bpy.data.objects.new(
            "City Data", bpy.data.meshes.new("City Data")
        )
        data.parent, data.hide_viewport, data.hide_render = terrain, True, True
    _hold(data, lambda _: kept.copy(), kept[MARK], kept["format_version"])


def load(terrain: bpy.types.Object) -> City | None:
    """Returns a terrain's city, or None if it has none. Its arrays are read-only."""
    check_version(terrain)
    data = data_object(terrain)
    if data is None or _KEY not in data.data:
        return None
    stored = data.data[_KEY]

    def encoded() -> Any:
        return stored["arrays"] if "arrays" in stored else byte_meshes.read(stored[_LINK][_STORE])

    try:
        mark = stored.get(MARK) or _mark(encoded())
        return CACHE.get(_CITY, lambda: serialization.from_bytes(encoded()), equal=mark)
    except (ValueError, KeyError, TypeError, IndexError, AttributeError) as error:
        raise CityError("The stored city is damaged. Use Generate Afresh to replace it.") from error
