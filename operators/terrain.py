"""Operators that add or choose a terrain, and that start and stop painting on it."""

import bpy
from bpy.props import EnumProperty, FloatProperty, IntProperty

from ..core.examples.landscapes import LANDSCAPES
from ..core.model.layers import LAYERS
from ..scene import terrain_setup
from ..scene.paint import brush
from ..scene.wrappers import objects
from .reporting import Reporting


class NewTerrain(Reporting, bpy.types.Operator):
    """Add a landscape that is ready to paint on"""

    bl_idname = "citybrush.new_terrain"
    bl_label = "New Terrain"

    landscape: EnumProperty(
        name="Landscape",
        description="The kind of land",
        items=[(name, kind.label, kind.description) for name, kind in LANDSCAPES.items()],
        default="COAST",
    )
    size: FloatProperty(
        name="Size (km)",
        description="The length of each side",
        default=5,
        min=0.3,
        max=50,
        soft_max=15,
    )
    seed: IntProperty(name="Seed", description="Each seed gives another landscape of this kind")

    def run(self, context: bpy.types.Context) -> None:
        """Adds the landscape, and makes it the scene's terrain."""
        terrain_setup.create(context, LANDSCAPES[self.landscape], 1000 * self.size, self.seed)


class Setup(Reporting, bpy.types.Operator):
    """Make the active mesh the terrain, and add its layers"""

    bl_idname = "citybrush.setup"
    bl_label = "Use Selected"

    def run(self, context: bpy.types.Context) -> None:
        """Makes the active object the scene's terrain, and adds the layers that it lacks."""
        terrain_setup.adopt(context, context.view_layer.objects.active)


class Paint(Reporting, bpy.types.Operator):
    """Paint a layer"""

    bl_idname = "citybrush.paint"
    bl_label = "Paint Layer"
    bl_options = {"UNDO"}

    layer: EnumProperty(
        name="Layer",
        description="The layer to paint",
        items=[(name.upper(), layer.label, layer.description) for name, layer in LAYERS.items()],
    )

    @classmethod
    def description(
        cls, context: bpy.types.Context, properties: bpy.types.OperatorProperties
    ) -> str:
        """Returns the tooltip of a layer's button, which says what the layer does."""
        return f"{LAYERS[properties.layer.lower()].description}.\nClick to paint, and again to stop"

    def run(self, context: bpy.types.Context) -> None:
        """Starts painting the layer, or stops if that layer is already being painted."""
        layer = LAYERS[self.layer.lower()]
        if brush.active_layer(context.scene) == layer:
            objects.leave_mode(context)
        else:
            brush.start(context, layer)
