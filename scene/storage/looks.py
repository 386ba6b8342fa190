"""The artist's own looks, which a terrain keeps in its `own_looks`, and their files on disk.

A look's name is its identifier in `look` and `region_look`. What those store is its `number`, so
they follow it when it is renamed, or when another look is removed.
"""

import json
import re
import zlib
from collections.abc import Collection, Iterable
from itertools import count
from pathlib import Path
from typing import Any

import bpy

from ...core.errors import CityError
from ...core.model.appearance import AppearanceSettings
from ...core.model.first_release import stable_number
from ...core.model.looks import built_in, files, parsing
from ...core.model.looks.look import Look
from ..wrappers import objects
from . import look_values

AS_THE_CITY = "CITY"  # the `region_look` of a region that has no look of its own
_RESERVED = (AS_THE_CITY, *(name for choice in built_in.CHOICES for name in choice[:2]))
_NUMBERS = range(1 << 10, (1 << 24) - 1)  # Blender's menus cannot tell greater numbers apart
_LONGEST_NAME = 100  # characters
_MISSING = "no longer exists. Choose another"


def current(terrain: bpy.types.Object) -> Any:
    """Returns the properties of the city's look, or None if that is not one of the artist's."""
    return terrain.citybrush.own_looks.get(terrain.citybrush.look)


def of_region(region: bpy.types.Object) -> str:
    """Returns the name of a region's look, which is empty if it has the city's."""
    if not (name := region.citybrush.region_look):
        raise CityError(f"The look of the region '{region.name}' {_MISSING} under Place Types.")
    return "" if name == AS_THE_CITY else str(name)


def in_use(terrain: bpy.types.Object, of_regions: Iterable[str]) -> dict[str, str]:
    """Returns by name the checked text of each own look that the city or its regions have."""
    own, names = terrain.citybrush.own_looks, {_city_look(terrain), *of_regions}
    return {look.name: checked_text(look) for look in own if look.name in names}


def _city_look(terrain: bpy.types.Object) -> str:
    if not (name := terrain.citybrush.look):
        raise CityError(f"The city's look {_MISSING} under Look.")
    return str(name)


def _entries(terrain: bpy.types.Object) -> Any:
    """Returns the city's look: the properties of an own one, or the record of a built-in one."""
    return current(terrain) or built_in.named(_city_look(terrain))


def style_names(terrain: bpy.types.Object) -> list[str]:
    """Returns the names of the styles of the city's look."""
    return list(_entries(terrain).styles.keys())


def dryness(terrain: bpy.types.Object) -> float:
    """Returns how far summer parches the country in the city's look, from 0 to 1."""
    return float(_entries(terrain).dryness)


def checked_text(look: Any) -> str:
    """Returns an own look as the solver takes it, or raises a CityError that names a bad entry."""
    values = look_values.read(look, Look) | {"description": ""}  # which changes no mesh
    text = json.dumps({parsing.FORMAT_KEY: parsing.FORMAT, **values})
    try:
        built_in.resolved(text)
    except CityError as error:
        raise CityError(str(error).replace("The look's", f"In '{look.name}', the", 1)) from None
    return text


def unique_name(wanted: str, taken: Collection[str]) -> str:
    """Returns a tidy name that is not taken, numbered as Blender numbers its own if need be."""
    name = " ".join(wanted.split())[:_LONGEST_NAME].strip(" *") or "Unnamed"
    stem = re.sub(r"\.\d{3}$", "", name)
    numbered = (f"{stem}.{number:03}" if number else name for number in count())
    return next(each for each in numbered if each not in taken)


def free_name(look: Any, wanted: str) -> str:
    """Returns the nearest name to a wanted one that no other look of the same terrain has."""
    others = (each.name for each in look.id_data.citybrush.own_looks if each != look)
    return unique_name(wanted, {*_RESERVED, *others})


def _add(terrain: bpy.types.Object, name: str) -> Any:
    """Adds an empty own look.

    Its number follows from its name, so that a region from another file finds no stranger by it.
    """
    own = terrain.citybrush.own_looks
    taken = {*(each.number for each in own), *(stable_number("Look", n) for n in built_in.NAMES)}
    numbers = (_NUMBERS[n % len(_NUMBERS)] for n in count(zlib.crc32(name.encode())))
    look = own.add()
    look.number = next(number for number in numbers if number not in taken)
    return look


def _fill(look: Any, name: str, values: dict[str, Any]) -> None:
    """Gives an own look a name and all of its values, and makes it the city's look."""
    look.is_filling = True
    try:
        look_values.write(look, Look, values)
    finally:
        look.is_filling = False
    look.name = free_name(look, name)
    look.id_data.citybrush.look = look.name


def duplicate(terrain: bpy.types.Object) -> Any:
    """Makes a copy of the city's look, which becomes the city's look, and returns it."""
    if own := current(terrain):
        name, values = own.name, look_values.read(own, Look)
    else:
        original = built_in.named(_city_look(terrain))
        name, values = f"My {original.label}", files.to_values(original)
    _fill(look := _add(terrain, name), name, values)
    return look


def remove(terrain: bpy.types.Object) -> None:
    """Removes the city's own look. The city gets the default look, and its regions the city's."""
    if (look := current(terrain)) is None:
        raise CityError("A built-in look cannot be removed. Choose one of your own under Look.")
    settings = terrain.citybrush
    for region in objects.members(settings.regions):
        if region.citybrush.region_look == look.name:
            region.citybrush.region_look = AS_THE_CITY
    settings.look = AppearanceSettings.look
    settings.own_looks.remove(settings.own_looks.find(look.name))


def folder() -> Path:
    """Returns the folder in which the file browser starts for looks, after making it."""
    return Path(bpy.utils.user_resource("SCRIPTS", path="presets/citybrush/looks", create=True))


def save(terrain: bpy.types.Object, path: Path) -> None:
    """Writes the city's look to a file, unless it has a bad entry."""
    if own := current(terrain):
        look = files.from_values(look_values.read(own, Look) | {"label": own.name})
    else:
        look = built_in.named(_city_look(terrain))
    try:
        path.write_text(files.to_text(look), encoding="utf-8")
    except OSError as error:
        raise CityError(f"Cannot write {path} ({error.strerror}). Choose another file.") from error
    if own:
        if former := _from_file(terrain, path):
            former.filepath = ""
        own.filepath = str(path.resolve())


def _from_file(terrain: bpy.types.Object, path: Path) -> Any:
    """Returns the own look that was last loaded from a file or saved to it, or None."""
    resolved = str(path.resolve())
    return next((each for each in terrain.citybrush.own_looks if each.filepath == resolved), None)


def load(terrain: bpy.types.Object, path: Path) -> None:
    """Makes the look in a file the city's look. A bad file changes nothing.

    It replaces the look that came from that file, or one that equals it in name and values.
    """
    try:
        with path.open("rb") as file:
            loaded = built_in.from_text(file.read(parsing.LARGEST_FILE + 1), path.stem)
    except OSError as error:
        raise CityError(f"Cannot read {path} ({error.strerror}). Choose a look file.") from error
    values, namesake = files.to_values(loaded), terrain.citybrush.own_looks.get(loaded.label)
    look = _from_file(terrain, path)
    if look is None:
        look = namesake if namesake and _holds(namesake, values) else _add(terrain, loaded.label)
    look.filepath = str(path.resolve())
    _fill(look, loaded.label, values)


def _holds(look: Any, values: dict[str, Any]) -> bool:
    try:
        held = files.from_values(look_values.read(look, Look) | {"label": look.name})
    except CityError:
        return False
    return bool(files.to_values(held) == values)
