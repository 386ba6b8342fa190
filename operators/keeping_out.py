"""Operators that keep the city off some land, or away from the artist's objects."""

import bpy
from bpy.props import FloatProperty, FloatVectorProperty
from mathutils import Vector

from ..core.errors import CityError
from ..scene import terrain
from ..scene.read import keep_out
from ..scene.wrappers import objects
from .pointing import Dropping, square
from .reporting import Reporting


class AddKeepOut(Dropping, bpy.types.Operator):
    """Click the terrain to keep the city off a square of it. Move, scale or edit that freely"""

    bl_idname = "citybrush.add_keep_out"
    bl_label = "Add an Area"
    hint = "Click: place the area    Esc: cancel"

    location: FloatVectorProperty(
        name="Location", description="The middle of the area", subtype="TRANSLATION"
    )
    size: FloatProperty(name="Size (m)", description="The length of each side", default=100, min=5)

    def footprint(self) -> list[Vector]:
        """Returns the area's square as a closed line around the origin, in metres."""
        return square(self.size)

    def run(self, context: bpy.types.Context) -> None:
        """Adds a square to the terrain's Keep Out collection, and selects it."""
        ground = terrain.require(context.scene)
        objects.select(context, keep_out.add_area(context.scene, ground, self.location, self.size))


class KeepOutSelected(Reporting, bpy.types.Operator):
    """Build the city around the selected objects, such as a set or a hero building of yours"""

    bl_idname = "citybrush.keep_out_selected"
    bl_label = "Around Selected Objects"

    def run(self, context: bpy.types.Context) -> None:
        """Links the artist's selected objects into the terrain's Keep Out collection as well."""
        ground = terrain.require(context.scene)
        own = [
            each for each in context.view_layer.objects.selected if keep_out.can_be(ground, each)
        ]
        if not own:
            raise CityError("None of your objects is selected. Select those to build around.")
        keep_out.include(context.scene, ground, own)


CLASSES = (AddKeepOut, KeepOutSelected)
