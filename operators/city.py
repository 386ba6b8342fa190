"""Operators that clear a generated city, set up a shot of it, and replace its materials."""

import bpy
from bpy.props import EnumProperty, IntProperty

from ..core.errors import CityError
from ..scene import terrain
from ..scene.generation import Generation
from ..scene.render.outdoors import night_lights
from ..scene.render.views import VIEWS
from ..scene.storage import stored_city
from ..scene.wrappers import objects
from ..scene.write import city_objects
from .generate import status
from .reporting import Reporting

_HAS_HAD_A_SHOT = "cb_has_had_a_shot"  # a custom property of the scene


class Clear(Reporting, bpy.types.Operator):
    """Remove the generated city. The terrain, its paint and your own objects stay"""

    bl_idname = "citybrush.clear"
    bl_label = "Clear"

    def run(self, context: bpy.types.Context) -> None:
        """Removes the city's objects and its stored data."""
        ground = terrain.require(context.scene)
        objects.leave_mode(context)
        city_objects.clear(ground)
        night_lights.follow(context.scene, ground, None)


def _follows_the_camera(context: bpy.types.Context, ground: bpy.types.Object, view: str) -> bool:
    """Returns whether a new camera needs close detail, and making that would change nothing else.

    Edits that wait for Generate stay waiting, and baked parts are not made again.
    """
    settings = ground.citybrush
    if view == "AERIAL" or status.stage or settings.city.baked or settings.detail != "FULL":
        return False
    try:
        return settings.close_distance > 0 and Generation(context, fresh=False).is_solved
    except CityError:  # which the next Generate reports
        return False


class SetUpShot(Reporting, bpy.types.Operator):
    """Add a sun, a sky and a camera that frames the city"""

    bl_idname = "citybrush.set_up_shot"
    bl_label = "Set Up Sun and Camera"

    view: EnumProperty(
        name="View",
        description="The kind of camera to find",
        items=[(name, view.label, view.description) for name, view in VIEWS.items()],
        options={"SKIP_SAVE"},
    )

    def run(self, context: bpy.types.Context) -> None:
        """Sets up the light and the camera, and has the viewport look through that camera."""
        # These are imported here, so that enabling the add-on does not load them.
        from ..scene.render import engine, shot
        from ..scene.write import horizon

        ground = terrain.require(context.scene)
        city = stored_city.require(ground)
        objects.leave_mode(context)
        follows = _follows_the_camera(context, ground, self.view)
        # Only the first press of a button chooses the engine, so that a later choice stands.
        is_first = self.options.is_invoke and not context.scene.get(_HAS_HAD_A_SHOT)
        context.scene[_HAS_HAD_A_SHOT] = True
        if is_first and engine.choose_cycles(context.scene):
            self.report({"INFO"}, "The scene now renders in Cycles. The Shot page has the engine.")
        shot.set_up(context, city, self.view)
        if follows and not (generation := Generation(context, fresh=False)).is_built:
            generation.finish(context, generation.wait(context))
        horizon.write(context, ground)
        if context.area and context.area.type == "VIEW_3D":
            context.space_data.region_3d.view_perspective = "CAMERA"
            region = next(each for each in context.area.regions if each.type == "WINDOW")
            with context.temp_override(region=region):
                bpy.ops.view3d.view_center_camera()


class AddMaterial(Reporting, bpy.types.Operator):
    """Use a material of your own for one kind of surface"""

    bl_idname = "citybrush.add_material"
    bl_label = "Replace a Material"
    bl_options = {"UNDO", "INTERNAL"}

    def run(self, context: bpy.types.Context) -> None:
        """Adds an empty entry to the terrain's list of replaced materials."""
        terrain.require(context.scene).citybrush.materials.add()


class RemoveMaterial(Reporting, bpy.types.Operator):
    """Go back to the built-in material for this surface"""

    bl_idname = "citybrush.remove_material"
    bl_label = "Remove"
    bl_options = {"UNDO", "INTERNAL"}

    index: IntProperty()

    def run(self, context: bpy.types.Context) -> None:
        """Removes the entry at `index` from the terrain's list of replaced materials."""
        ground = terrain.require(context.scene)
        ground.citybrush.materials.remove(self.index)
        ground.update_tag()
