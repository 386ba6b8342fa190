"""Operators for a city's centres, its directions of concentration, and its density model."""

import math

import bpy
from bpy.props import EnumProperty, FloatVectorProperty, IntProperty
from mathutils import Vector

from ..core.errors import CityError
from ..core.model.layers import JOBS, LAYERS, POPULATION
from ..core.worker.messages import Result
from ..scene import terrain
from ..scene.generation import Generation
from ..scene.paint import stamp
from ..scene.read import master_plan
from ..scene.wrappers import objects
from .generate import Solving
from .pointing import Dropping
from .reporting import Reporting


class AddCentre(Dropping, bpy.types.Operator):
    """Click the terrain to add a centre. Scale it up to draw more of the city to it"""

    bl_idname = "citybrush.add_centre"
    bl_label = "Add Centre"
    hint = "Click: place the centre    Esc: cancel"

    location: FloatVectorProperty(
        name="Location", description="Where the centre goes", subtype="TRANSLATION"
    )

    def footprint(self) -> list[Vector]:
        """Returns a circle of 120 m radius around the origin, as a closed line."""
        turns = (step * math.tau / 24 for step in range(25))
        return [120 * Vector((math.cos(turn), math.sin(turn), 0)) for turn in turns]

    def run(self, context: bpy.types.Context) -> None:
        """Adds a centre at the location, and selects it."""
        ground = terrain.require(context.scene)
        objects.leave_mode(context)
        objects.select(context, master_plan.add_centre(context.scene, ground, self.location))


class AddDirection(Reporting, bpy.types.Operator):
    """Choose a direction from the centre along which people gather"""

    bl_idname = "citybrush.add_direction"
    bl_label = "Add Direction"
    bl_options = {"UNDO", "INTERNAL"}

    def run(self, context: bpy.types.Context) -> None:
        """Adds a direction, turned 135° further for each one that the list already has."""
        directions = terrain.require(context.scene).citybrush.directions
        directions.add().angle = (len(directions) - 1) * math.tau * 0.375 % math.tau


class RemoveDirection(Reporting, bpy.types.Operator):
    """Remove this direction"""

    bl_idname = "citybrush.remove_direction"
    bl_label = "Remove"
    bl_options = {"UNDO", "INTERNAL"}

    index: IntProperty()

    def run(self, context: bpy.types.Context) -> None:
        """Removes the direction at `index` from the terrain's list."""
        ground = terrain.require(context.scene)
        ground.citybrush.directions.remove(self.index)
        ground.update_tag()


class FillFromModel(Solving, bpy.types.Operator):
    """Paint the model's density into a layer, as a starting point for any layout"""

    bl_idname = "citybrush.fill_from_model"
    bl_label = "Fill From Model"

    layer: EnumProperty(
        name="Layer",
        description="The layer to paint the density into",
        items=[(each.name.upper(), each.label, each.description) for each in (POPULATION, JOBS)],
    )

    def read(self, context: bpy.types.Context) -> Generation:
        """Returns the job that works out the model's map of density."""
        return Generation(context, fresh=True, task="density")

    def finish(self, context: bpy.types.Context, result: Result) -> None:
        """Paints the map into the chosen layer, and shows the paint unless Live is on."""
        if result.density is None:
            raise CityError(result.error)
        ground = terrain.require(context.scene)
        objects.leave_mode(context)
        stamp.fill(context, ground, LAYERS[self.layer.lower()], result.density)
        context.scene.citybrush.show_paint = not ground.citybrush.use_live_update
