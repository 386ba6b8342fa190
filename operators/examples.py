"""Operators that open the examples, and step through them."""

import bpy
from bpy.props import EnumProperty

from ..core.examples.experiments import EXAMPLES
from ..scene import examples, terrain
from .generate import follow_up
from .reporting import Reporting


class OpenExample(Reporting, bpy.types.Operator):
    """Open an example in a new scene. Your own scenes stay as they are"""

    bl_idname = "citybrush.open_example"
    bl_label = "Open Example"
    bl_options = {"UNDO"}

    example: EnumProperty(
        name="Example",
        description="The example to open",
        items=[(name, example.label, example.description) for name, example in EXAMPLES.items()],
    )

    def run(self, context: bpy.types.Context) -> None:
        """Opens the example in a new scene, and generates its first city."""
        examples.open_in_new_scene(context, self.example)
        follow_up(self, context)


class NextStep(Reporting, bpy.types.Operator):
    """Make the example's next edit, and update the city"""

    bl_idname = "citybrush.next_step"
    bl_label = "Next Step"
    bl_options = {"UNDO"}

    def run(self, context: bpy.types.Context) -> None:
        """Applies the example's next step to its terrain, and updates the city."""
        examples.advance(context, terrain.require(context.scene))
        follow_up(self, context)
