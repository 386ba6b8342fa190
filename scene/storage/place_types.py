"""A terrain's own values for each place type, and presets on disk."""

import dataclasses
from pathlib import Path
from typing import Any

import bpy

from ...core.errors import CityError
from ...core.model import place_types
from ...core.model.place_types import PLACE_TYPES, PlaceType

_LARGEST_PRESET = 1_000_000  # bytes


def values_of(properties: Any) -> PlaceType:
    """Returns the place type that a group of properties holds."""
    values: dict[str, Any] = {}
    for field in dataclasses.fields(PlaceType):
        value = getattr(properties, field.name)
        # Rounded, since Blender keeps 0.2 as the nearest single-precision number.
        values[field.name] = float(f"{value:.7g}") if isinstance(value, float) else value
    return PlaceType(**values)


def assign(properties: Any, place: PlaceType) -> None:
    """Sets a group of properties to a place type's values."""
    for name, value in dataclasses.asdict(place).items():
        setattr(properties, name, value)


def add_all(terrain: bpy.types.Object) -> None:
    """Gives a terrain the default values of each place type that it lacks."""
    entries = terrain.citybrush.place_types
    for name, place in PLACE_TYPES.items():
        if name not in entries:
            entry = entries.add()
            entry.name = name
            assign(entry, place)


def read(terrain: bpy.types.Object) -> dict[str, PlaceType]:
    """Returns a terrain's place types by name."""
    entries = terrain.citybrush.place_types
    return {
        name: values_of(entries[name]) if name in entries else place
        for name, place in PLACE_TYPES.items()
    }


def preset_folder(*, create: bool = False) -> Path:
    """Returns the folder in which the file browser starts for presets."""
    return Path(bpy.utils.user_resource("SCRIPTS", path="presets/citybrush", create=create))


def save_preset(properties: Any, path: Path) -> None:
    """Writes the place type that a group of properties holds to a file."""
    try:
        path.write_text(place_types.to_preset(values_of(properties)), encoding="utf-8")
    except OSError as error:
        raise CityError(f"Cannot write {path} ({error.strerror}). Choose another file.") from error


def load_preset(path: Path) -> PlaceType:
    """Returns the place type in a preset file, or says why it cannot be read."""
    try:
        with path.open("rb") as file:
            return place_types.from_preset(file.read(_LARGEST_PRESET))
    except OSError as error:
        raise CityError(f"Cannot read {path} ({error.strerror}). Choose a preset file.") from error
