"""Operators for a city that is nearly approved: locked views, versions, and passes."""

import bpy
from bpy.props import IntProperty, StringProperty

from ..core.errors import CityError
from ..scene import terrain
from ..scene.generation import Generation
from ..scene.notes import versions, view_locks
from ..scene.read import placed_city
from ..scene.render import passes
from ..scene.storage import stored_city
from ..scene.wrappers import objects
from . import live
from .generate import status
from .reporting import Reporting


class LockView(Reporting, bpy.types.Operator):
    """Keep all that the scene's camera sees over the frame range as it is, with its look"""

    bl_idname = "citybrush.lock_view"
    bl_label = "Lock View"
    bl_options = {"UNDO"}

    def run(self, context: bpy.types.Context) -> None:
        """Adds a lock for the scene's camera, and for each that a marker switches to."""
        scene, ground = context.scene, terrain.require(context.scene)
        city = placed_city.require(scene, ground)
        cameras = [scene.camera, *(mark.camera for mark in scene.timeline_markers)]
        if not (cameras := [c for c in dict.fromkeys(cameras) if c and c.type == "CAMERA"]):
            raise CityError("The scene has no camera. Add one, or use Set Up Sun and Camera.")
        objects.leave_mode(context)
        shares = {each.name: view_locks.add(context, ground, city, each) for each in cameras}
        said = (f"'{name}' holds {share:.0%} of the buildings" for name, share in shares.items())
        self.report({"INFO"}, f"Locked: {', '.join(said)}.")


def _is_up_to_date(context: bpy.types.Context) -> bool:
    try:
        return Generation(context, fresh=False).is_built
    except CityError:
        return False


class KeepVersion(Reporting, bpy.types.Operator):
    """Keep the city with its paint, curves, settings and notes under a name, to come back to"""

    bl_idname = "citybrush.keep_version"
    bl_label = "Keep Version"
    bl_options = {"UNDO"}

    name: StringProperty(name="Name", description="What to call it", options={"SKIP_SAVE"})

    def run(self, context: bpy.types.Context) -> None:
        """Adds a version of the terrain's design and city."""
        ground = terrain.require(context.scene)
        objects.leave_mode(context)
        versions.keep(ground, self.name or f"Version {len(ground.citybrush.versions) + 1}")


class SwitchVersion(Reporting, bpy.types.Operator):
    """Go to this version. If the city as it is now has no version, it first gets one"""

    bl_idname = "citybrush.switch_version"
    bl_label = "Switch Version"
    bl_options = {"INTERNAL"}

    name: StringProperty(name="Name", description="The version to go to")

    def run(self, context: bpy.types.Context) -> None:
        """Keeps the present state unless a version holds it, and restores the named one."""
        ground = terrain.require(context.scene)
        if status.stage:
            raise CityError("A city is being generated. Wait for it, or press Esc.")
        versions.require(ground, self.name)
        objects.leave_mode(context)
        if not (versions.present(ground) and _is_up_to_date(context)):
            kept = versions.keep(ground, "Before Switching")
            self.report({"INFO"}, f"The city as it was is kept as '{kept.name}'.")
        versions.switch(context.scene, ground, self.name)
        live.follow_a_note(self, even_if_built=True)


class RemoveVersion(Reporting, bpy.types.Operator):
    """Forget this version. The city stays as it is"""

    bl_idname = "citybrush.remove_version"
    bl_label = "Remove Version"
    bl_options = {"UNDO", "INTERNAL"}

    index: IntProperty(name="Row", description="Its position in the list", min=0)

    def run(self, context: bpy.types.Context) -> None:
        """Removes the version at `index`."""
        ground = terrain.require(context.scene)
        if self.index >= len(ground.citybrush.versions):
            raise CityError("There is no such version. Choose one from the list.")
        versions.remove(ground, self.index)


class SetUpPasses(Reporting, bpy.types.Operator):
    """Add mattes by building, block and kind, depth, mist, position and light groups"""

    bl_idname = "citybrush.set_up_passes"
    bl_label = "Set Up Passes"
    bl_options = {"UNDO"}

    def run(self, context: bpy.types.Context) -> None:
        """Adds the passes to the view layer, and has the buildings marked with their blocks."""
        ground = terrain.require(context.scene)
        stored_city.require(ground)
        passes.set_up(context.scene, context.view_layer, ground)
        if not ground.citybrush.use_block_mattes:
            ground.citybrush.use_block_mattes = True
            live.follow_a_note(self)


CLASSES = (LockView, KeepVersion, SwitchVersion, RemoveVersion, SetUpPasses)
