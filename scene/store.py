"""Keeps the solved city in the .blend, in data that undo restores."""

import bpy

from ..core import records
from ..core.city import FORMAT_VERSION, City
from ..core.errors import CityError

_KEY, MEASURED = "cb_city", "cb_measured"
_decoded: dict[str, City] = {}  # the last one


def data_object(terrain: bpy.types.Object) -> bpy.types.Object | None:
    """The hidden object that holds a terrain's city. A copy of a terrain has none of its own."""
    data = terrain.citybrush.city.data
    return data if data and data.parent == terrain else None


def save(data: bpy.types.Object, city: City, encoded: bytes) -> None:
    data.data.pop(_KEY, None)  # first, so that its memory is used again
    data.data[_KEY] = {"format_version": FORMAT_VERSION, "arrays": encoded, "mark": _mark(encoded)}
    data.data.pop(MEASURED, None)
    _decoded.clear()
    _decoded[_mark(encoded)] = city


def _mark(encoded: bytes) -> str:
    """Tells one city from another. It is stored too, since looking at the arrays copies them."""
    return f"{len(encoded)} {encoded[-records.CHECKSUM :].hex()}"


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
        if (mark := data.data[_KEY].get("mark")) in _decoded:
            return _decoded[mark]
        encoded = data.data[_KEY]["arrays"]
        if _mark(encoded) not in _decoded:
            _decoded.clear()
            _decoded[_mark(encoded)] = records.decode(City, encoded)
        return _decoded[_mark(encoded)]
    except (ValueError, KeyError, TypeError, IndexError, AttributeError) as error:
        raise CityError("The stored city is damaged. Use Generate Afresh to replace it.") from error
