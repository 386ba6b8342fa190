"""Operators that add regions, and that reset, save and load the values of place types."""

from pathlib import Path
from typing import Any

import bpy
from bpy.props import EnumProperty, FloatProperty, FloatVectorProperty, StringProperty
from mathutils import Vector

from ..core.errors import CityError
from ..core.model.place_types import CHOICES, PLACE_TYPES
from ..scene import terrain
from ..scene.read import regions
from ..scene.storage import place_types
from ..scene.wrappers import objects
from .pointing import Dropping, square
from .reporting import Browsing, Reporting


class AddRegion(Dropping, bpy.types.Operator):
    """Click the terrain to add a region of a place type. Move, turn, scale or edit it freely"""

    bl_idname = "citybrush.add_region"
    bl_label = "Add Region"
    hint = "Click: place the region    Esc: cancel"

    place_type: EnumProperty(name="Place Type", description="What is built there", items=CHOICES)
    location: FloatVectorProperty(
        name="Location", description="The middle of the region", subtype="TRANSLATION"
    )
    size: FloatProperty(name="Size (m)", description="The length of each side", default=600, min=50)

    def footprint(self) -> list[Vector]:
        """Returns the region's square as a closed line around the origin, in metres."""
        return square(self.size)

    def run(self, context: bpy.types.Context) -> None:
        """Adds a square region at the location, and selects it."""
        ground = terrain.require(context.scene)
        objects.leave_mode(context)
        objects.select(
            context, regions.add(context.scene, ground, self.place_type, self.location, self.size)
        )


def edited(context: bpy.types.Context) -> tuple[str, Any]:
    """Returns the name of the place type that the panel edits, and the values that it shows.

    The type is the active region's, or else the one chosen under Edit. The values are the region's
    own if it has them. They are None if the terrain has no values for its types yet.
    """
    ground, active = terrain.require(context.scene), context.view_layer.objects.active
    name = context.scene.citybrush.edited_place_type
    if regions.is_region(ground, active):
        name = active.citybrush.region_type
        if active.citybrush.use_own_values:
            return name, active.citybrush.own_values
    return name, ground.citybrush.place_types.get(name)


def _values(context: bpy.types.Context) -> Any:
    """Returns the values that the panel edits, after giving the terrain any that it lacks."""
    place_types.add_all(terrain.require(context.scene))
    return edited(context)[1]


class ResetPlaceType(Reporting, bpy.types.Operator):
    """Return these values to the place type's defaults"""

    bl_idname = "citybrush.reset_place_type"
    bl_label = "Reset Place Type"
    bl_options = {"UNDO"}

    def run(self, context: bpy.types.Context) -> None:
        """Sets the values that the panel shows to their place type's defaults."""
        place_types.assign(_values(context), PLACE_TYPES[edited(context)[0]])


class _Preset(Browsing, Reporting):
    bl_options = {"UNDO"}

    filter_glob: StringProperty(default="*.json", options={"HIDDEN"})

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        self.filepath = str(place_types.preset_folder(create=True) / "my place.json")
        return super().invoke(context, event)

    def path(self) -> Path:
        path = super().path()
        if not path.name or path.is_dir():
            raise CityError("Choose a file for the preset.")
        return path


class SavePreset(_Preset, bpy.types.Operator):
    """Save these values in a file, for other terrains and projects"""

    bl_idname = "citybrush.save_preset"
    bl_label = "Save Preset"

    check_existing: bpy.props.BoolProperty(default=True, options={"HIDDEN"})

    def check(self, context: bpy.types.Context) -> bool:
        """Adds .json to the file name, and returns whether that changed it.

        The file browser then shows the real name, and warns if that file would be overwritten.
        """
        before, self.filepath = self.filepath, bpy.path.ensure_ext(self.filepath, ".json")
        return bool(before != self.filepath)

    def run(self, context: bpy.types.Context) -> None:
        """Writes the values that the panel shows to a JSON file."""
        place_types.save_preset(
            _values(context), Path(bpy.path.ensure_ext(str(self.path()), ".json"))
        )


class LoadPreset(_Preset, bpy.types.Operator):
    """Replace these values with those of a preset"""

    bl_idname = "citybrush.load_preset"
    bl_label = "Load Preset"

    def run(self, context: bpy.types.Context) -> None:
        """Replaces the values that the panel shows with those in a JSON file."""
        place = place_types.load_preset(self.path())
        place_types.assign(_values(context), place)
