"""What a maintainer needs to know about a fault: versions, settings and the log."""

import platform
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import bpy

from ...core.runtime import disk
from .. import terrain
from ..processes import log, user_folder

_LIBRARIES = ("numpy", "scipy", "shapely", "numba", "llvmlite", "pillow", "rasterio")
_LOG_LENGTH = 20_000  # characters
_LEFT_OUT = ("rna_type", "name", "tiles", "projection", "own_looks")
_ALWAYS_LISTED = ("seed", "layout", "detail")


def text(scene: bpy.types.Scene) -> str:
    """Returns the report, with a tilde for the home folder, which holds the user's name."""
    lines = [
        f"CityBrush {_own_version()}",
        f"Blender {bpy.app.version_string}",
        f"Python {platform.python_version()} on {sys.platform} {platform.machine()}",
        f"System {platform.version()}",
        *(f"{name} {_version(name)}" for name in _LIBRARIES),
        "",
        f"Metres per unit: {terrain.metres_per_unit(scene):g}",
    ]
    if ground := terrain.current(scene):
        lines += [
            f"Terrain: {' x '.join(f'{side:.6g}' for side in ground.dimensions)}, "
            f"{len(ground.data.vertices)} vertices, "
            f"modifiers {[modifier.type for modifier in ground.modifiers]}",
            "Settings, apart from those at their defaults:",
            *_settings(ground.citybrush, "  "),
        ]
    lines += ["", f"Log: {log.latest(_LOG_LENGTH) or 'empty'}"]
    home = Path.home()
    return "\n".join(lines).replace(str(home), "~") if home.name else "\n".join(lines)


def _own_version() -> str:
    import tomllib

    manifest = user_folder.ROOT / "blender_manifest.toml"
    if not disk.exists(manifest):  # it was installed by pip
        return _version("citybrush")
    return str(tomllib.loads(manifest.read_text(encoding="utf-8"))["version"])


def _version(distribution: str) -> str:
    import importlib.metadata  # here, since it takes a tenth of the time of enabling the add-on

    try:
        return importlib.metadata.version(distribution)
    except importlib.metadata.PackageNotFoundError:
        return "is missing"


def _settings(group: bpy.types.PropertyGroup, prefix: str) -> Iterator[str]:
    """Yields a line for each setting that is not at its default, in a group and those within."""
    for declared in group.bl_rna.properties:
        if (name := declared.identifier) in _LEFT_OUT:
            continue
        value = getattr(group, name)
        if declared.type == "COLLECTION":
            for number, entry in enumerate(value):
                yield from _settings(entry, f"{prefix}{name}[{entry.name or number}].")
        elif isinstance(value, bpy.types.PropertyGroup):
            yield from _settings(value, f"{prefix}{name}.")
        elif (shown := _shown_value(declared, value)) is not None:
            yield f"{prefix}{name} = {shown}"


def _shown_value(declared: bpy.types.Property, value: Any) -> str | None:
    """Returns a setting's value as the report gives it, or None if it is not worth a line."""
    if isinstance(value, bpy.types.Collection):
        return f"{len(value.all_objects)} objects"
    if declared.type == "POINTER":
        return value.name if value else None
    if getattr(declared, "is_array", False):
        return str(value[:]) if value[:] != declared.default_array[:] else None
    is_listed = value != declared.default or declared.identifier in _ALWAYS_LISTED
    return str(value) if is_listed else None
