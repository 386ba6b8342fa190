"""Keeps the solved city in the .blend, in data that undo restores."""

from collections.abc import Callable
from typing import Any

import bpy

from ..core import records
from ..core.city import City
from ..core.errors import CityError
from . import vaults

FORMAT_VERSION = 2  # 1 kept the bytes under "arrays", and had no vault
_KEY, MEASURED = "cb_city", "cb_measured"
_decoded: dict[str, City] = {}  # the last one


def data_object(terrain: bpy.types.Object) -> bpy.types.Object | None:
    """The hidden object that holds a terrain's city. A copy of a terrain has none of its own."""
    data = terrain.citybrush.city.data
    return data if data and data.parent == terrain else None


def held_by(mesh: bpy.types.ID | None) -> list[bpy.types.Mesh]:
    """What a data object's mesh refers to: a shelf, and the vault on it.

    The shelf stays when the vault is replaced, so the terrain need not be cut again for that.
    """
    shelf = mesh[_KEY].get("shelf") if mesh and _KEY in mesh else None
    return list(filter(None, [shelf, shelf and shelf.get("vault")]))


def save(
    data: bpy.types.Object,
    city: City,
    encoded: Any,
    vault: Callable[[bpy.types.Mesh | None], bpy.types.Mesh],
) -> None:
    """`vault` gives one that holds the encoded city, and may use the old one for that."""
    held, mark = held_by(data.data), _mark(encoded)
    own = [mesh for mesh in held if data.data.users == held[0].users == mesh.users == 1]
    full = vault(own[1] if own[1:] else None)
    shelf = own[0] if own else bpy.data.meshes.new("City Shelf")
    shelf["vault"] = full
    data.data[_KEY] = {"format_version": FORMAT_VERSION, "shelf": shelf, "mark": mark}
    data.data.pop(MEASURED, None)
    if unused := [old for old in held if not old.users]:
        bpy.data.batch_remove(unused)
    _decoded.clear()
    _decoded[mark] = city


def _mark(encoded: Any) -> str:
    """Tells one city from another. It is stored too, since looking at the bytes copies them."""
    return f"{len(encoded)} {bytes(encoded[-records.CHECKSUM :]).hex()}"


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
    try:
        stored = data.data[_KEY]
        if (mark := stored.get("mark")) in _decoded:
            return _decoded[mark]
        encoded = stored["arrays"] if "arrays" in stored else vaults.read(stored["shelf"]["vault"])
        if (mark := _mark(encoded)) not in _decoded:
            _decoded.clear()
            _decoded[mark] = records.decode(City, encoded)
        return _decoded[mark]
    except (ValueError, KeyError, TypeError, IndexError, AttributeError) as error:
        raise CityError("The stored city is damaged. Use Generate Afresh to replace it.") from error
