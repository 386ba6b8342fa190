"""Keeps the solved city in the .blend, in data that undo restores."""

from collections.abc import Callable
from typing import Any

import bpy

from ...core.errors import CityError
from ...core.model.city import City
from ...core.runtime import packing
from ...core.runtime.cache import Slot
from . import byte_meshes
from .memory import CACHE

FORMAT_VERSION = 2  # 1 kept the bytes under "arrays", and had no vault
_KEY, MEASURED = "cb_city", "cb_measured"
_CITY = Slot[City]()


def data_object(terrain: bpy.types.Object) -> bpy.types.Object | None:
    """The hidden object that holds a terrain's city. A copy of a terrain has none of its own."""
    data = terrain.citybrush.city.data
    return data if data and data.parent == terrain else None


def shelf_of(mesh: bpy.types.ID | None) -> bpy.types.Mesh | None:
    """What a data object's mesh refers to.

    It stays when its vault is replaced, so the terrain need not be cut again for that.
    """
    return mesh[_KEY].get("shelf") if mesh and _KEY in mesh else None


def vault_of(shelf: bpy.types.Mesh | None) -> bpy.types.Mesh | None:
    return shelf.get("vault") if shelf else None


def save(
    data: bpy.types.Object,
    city: City,
    encoded: Any,
    vault: Callable[[bpy.types.Mesh | None], bpy.types.Mesh],
) -> None:
    """`vault` gives one that holds the encoded city, and may use the old one for that."""
    old_shelf, mark = shelf_of(data.data), _mark(encoded)
    old_vault = vault_of(old_shelf)
    own = old_shelf if old_shelf and data.data.users == old_shelf.users == 1 else None
    full = vault(old_vault if own and old_vault and old_vault.users == 1 else None)
    shelf = own or bpy.data.meshes.new("City Shelf")
    shelf["vault"] = full
    data.data[_KEY] = {"format_version": FORMAT_VERSION, "shelf": shelf, "mark": mark}
    data.data.pop(MEASURED, None)
    if unused := [old for old in (old_shelf, old_vault) if old and not old.users]:
        bpy.data.batch_remove(unused)
    CACHE.get(_CITY, lambda: city, equal=mark)


def _mark(encoded: Any) -> str:
    """Tells one city from another. It is stored too, since looking at the bytes copies them."""
    return f"{len(encoded)} {bytes(encoded[-packing.CHECKSUM :]).hex()}"


def check_version(terrain: bpy.types.Object) -> None:
    data = data_object(terrain)
    if data and _KEY in data.data and data.data[_KEY]["format_version"] > FORMAT_VERSION:
        raise CityError("This city was saved by a newer CityBrush. Update the add-on to change it.")


def require(terrain: bpy.types.Object) -> City:
    city = load(terrain)
    if city is None:
        raise CityError("There is no city yet. Press Generate first.")
    return city


def load(terrain: bpy.types.Object) -> City | None:
    check_version(terrain)
    data = data_object(terrain)
    if data is None or _KEY not in data.data:
        return None
    stored = data.data[_KEY]

    def encoded() -> Any:
        return (
            stored["arrays"] if "arrays" in stored else byte_meshes.read(stored["shelf"]["vault"])
        )

    try:
        mark = stored.get("mark") or _mark(encoded())
        return CACHE.get(_CITY, lambda: packing.decode(City, encoded()), equal=mark)
    except (ValueError, KeyError, TypeError, IndexError, AttributeError) as error:
        raise CityError("The stored city is damaged. Use Generate Afresh to replace it.") from error
