"""The experiments of the 2009 paper, to step through."""

import bpy
from bpy.props import EnumProperty

from ..core.examples.experiments import EXAMPLES
from ..scene import examples, terrain
from .generate import follow_up
from .reporting import Verb


class OpenExample(Verb, bpy.types.Operator):
    """Open an example in a new scene. Your own scenes stay as they are"""

    bl_idname = "citybrush.open_example"
    bl_label = "Open Example"
    bl_options = {"UNDO"}

    example: EnumProperty(
        name="Example",
        description="Which one",
        items=[(name, example.label, example.description) for name, example in EXAMPLES.items()],
    )

    def run(self, context: bpy.types.Context) -> None:
        examples.open_in_new_scene(context, self.example)
        follow_up(self, context)


class NextStep(Verb, bpy.types.Operator):
    """Make the example's next edit, and let the city answer it"""

    bl_idname = "citybrush.next_step"
    bl_label = "Next Step"
    bl_options = {"UNDO"}

    def run(self, context: bpy.types.Context) -> None:
        examples.advance(context, terrain.require(context.scene))
        follow_up(self, context)
