"""What a maintainer needs to know about a fault: versions, settings and the log."""

import importlib.metadata
import platform
import sys
import tomllib
from collections.abc import Iterator
from pathlib import Path

import bpy

from ...core.runtime import disk
from .. import terrain
from ..processes import log, user_folder

_LIBRARIES = ("numpy", "scipy", "shapely", "numba", "llvmlite", "pillow", "rasterio")
_LOG = 20_000  # characters
_UNTOLD = ("rna_type", "name", "tiles", "projection")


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
    lines += ["", f"Log: {log.latest(_LOG) or 'empty'}"]
    home = Path.home()
    return "\n".join(lines).replace(str(home), "~") if home.name else "\n".join(lines)


def _own_version() -> str:
    manifest = user_folder.ROOT / "blender_manifest.toml"
    if not disk.exists(manifest):  # it was installed by pip
        return _version("citybrush")
    return str(tomllib.loads(manifest.read_text(encoding="utf-8"))["version"])


def _version(distribution: str) -> str:
    try:
        return importlib.metadata.version(distribution)
    except importlib.metadata.PackageNotFoundError:
        return "is missing"


def _settings(group: bpy.types.PropertyGroup, prefix: str) -> Iterator[str]:
    for declared in group.bl_rna.properties:
        if (name := declared.identifier) in _UNTOLD:
            continue
        value = getattr(group, name)
        if declared.type == "COLLECTION":
            for number, entry in enumerate(value):
                yield from _settings(entry, f"{prefix}{name}[{entry.name or number}].")
        elif isinstance(value, bpy.types.PropertyGroup):
            yield from _settings(value, f"{prefix}{name}.")
        elif isinstance(value, bpy.types.Collection):
            yield f"{prefix}{name} = {len(value.all_objects)} objects"
        elif declared.type == "POINTER":
            if value:
                yield f"{prefix}{name} = {value.name}"
        elif getattr(declared, "is_array", False):
            if value[:] != declared.default_array[:]:
                yield f"{prefix}{name} = {value[:]}"
        elif value != declared.default or name in ("seed", "layout", "detail"):
            yield f"{prefix}{name} = {value}"
