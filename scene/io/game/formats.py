"""Blender's exporters, each set to write the present scene with its images left where they are."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import bpy

from ....core.errors import CityError


@dataclass(frozen=True)
class Format:
    """One file format, and how to call Blender's exporter for it."""

    label: str
    suffix: str
    operator: tuple[str, str]  # the exporter's module and name in `bpy.ops`
    options: dict[str, Any]  # each version of Blender is given those that it knows
    shares_meshes: bool = True  # if not, the exporter keeps only collections as instances

    def _operator(self) -> Any:
        return getattr(getattr(bpy.ops, self.operator[0]), self.operator[1])

    def check(self) -> None:
        """Raises a CityError if this Blender lacks the exporter, or has it disabled."""
        if self.operator[1] not in dir(getattr(bpy.ops, self.operator[0])):
            raise CityError(
                f"This Blender has no {self.label} exporter. Enable it in the Preferences."
            )

    def write(self, path: Path) -> None:
        """Exports the present scene to a file, or raises a CityError that says why it cannot."""
        known = self._operator().get_rna_type().properties
        options = {name: value for name, value in self.options.items() if name in known}
        try:
            self._operator()(filepath=str(path), **options)
        except RuntimeError as error:
            raise CityError(f"Cannot write {path} ({error}). Choose another folder.") from error


FORMATS = {
    "GLTF": Format(
        "glTF",
        ".gltf",
        ("export_scene", "gltf"),
        {
            "export_format": "GLTF_SEPARATE",
            "export_keep_originals": True,
            "use_active_scene": True,
            "export_animations": False,
        },
    ),
    "FBX": Format(
        "FBX",
        ".fbx",
        ("export_scene", "fbx"),
        {
            "path_mode": "RELATIVE",
            "apply_scale_options": "FBX_SCALE_UNITS",
            "use_mesh_modifiers": False,
            "mesh_smooth_type": "FACE",
            "bake_anim": False,
        },
    ),
    "USD": Format(
        "USD",
        ".usdc",
        ("wm", "usd_export"),
        {
            "use_instancing": True,
            "export_textures": False,
            "export_textures_mode": "KEEP",
            "relative_paths": True,
            "convert_world_material": False,
        },
        shares_meshes=False,
    ),
}
