"""Helps Blender's undo keep what it would otherwise miss."""

import bpy

_MODES_WITH_OWN_UNDO = ("EDIT", "PAINT_TEXTURE", "PARTICLE", "SCULPT_CURVES")


def include_scene(context: bpy.types.Context) -> None:
    """Makes the next undo step hold the whole scene.

    In a mode with its own undo, a step holds only what is being edited, unless a data-block has
    been added.
    """
    if context.mode.startswith(_MODES_WITH_OWN_UNDO):
        bpy.data.texts.remove(bpy.data.texts.new("Undo"))
