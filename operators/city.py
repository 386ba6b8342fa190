"""What can be done with a generated city."""

from pathlib import Path

import bpy
from bpy.props import IntProperty, StringProperty

from ..core import plan
from ..core.errors import CityError
from ..core.indicators import Measured
from ..scene import city_objects, shot, store, terrain
from ..scene.generation import Generation
from .reporting import Verb


class Clear(Verb, bpy.types.Operator):
    """Remove the generated city. The terrain, its paint and your own objects stay"""

    bl_idname = "citybrush.clear"
    bl_label = "Clear"

    def run(self, context: bpy.types.Context) -> None:
        ground = terrain.require(context.scene)
        terrain.leave_mode(context)
        city_objects.clear(ground)


class SetUpShot(Verb, bpy.types.Operator):
    """Add a sun, a sky and a camera that frames the city"""

    bl_idname = "citybrush.set_up_shot"
    bl_label = "Set Up Sun and Camera"

    def run(self, context: bpy.types.Context) -> None:
        city = store.require(terrain.require(context.scene))
        terrain.leave_mode(context)
        shot.set_up(context, city)
        if context.area and context.area.type == "VIEW_3D":
            context.space_data.region_3d.view_perspective = "CAMERA"


class AddMaterial(Verb, bpy.types.Operator):
    """Use a material of your own for one kind of surface"""

    bl_idname = "citybrush.add_material"
    bl_label = "Replace a Material"
    bl_options = {"UNDO", "INTERNAL"}

    def run(self, context: bpy.types.Context) -> None:
        terrain.require(context.scene).citybrush.materials.add()


class RemoveMaterial(Verb, bpy.types.Operator):
    """Go back to the built-in material for this surface"""

    bl_idname = "citybrush.remove_material"
    bl_label = "Remove"
    bl_options = {"UNDO", "INTERNAL"}

    index: IntProperty()

    def run(self, context: bpy.types.Context) -> None:
        ground = terrain.require(context.scene)
        ground.citybrush.materials.remove(self.index)
        ground.update_tag()


class ExportPlan(Verb, bpy.types.Operator):
    """Write the roads, blocks, parcels and buildings as GeoJSON, with a report"""

    bl_idname = "citybrush.export_plan"
    bl_label = "Export Plan"
    bl_options = {"INTERNAL"}

    directory: StringProperty(name="Folder", description="Where the files go", subtype="DIR_PATH")

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def run(self, context: bpy.types.Context) -> None:
        if not self.directory:
            raise CityError("Choose a folder for the plan.")
        folder = Path(bpy.path.abspath(self.directory))
        city = store.require(terrain.require(context.scene))
        try:
            plan.write(city, self._measured(context), folder)
        except OSError as error:
            raise CityError(
                f"Cannot write to {folder} ({error.strerror}). Choose another folder."
            ) from error
        self.report({"INFO"}, f"Plan written to {folder}")

    def _measured(self, context: bpy.types.Context) -> Measured | None:
        """The plan is still written if the terrain can no longer be read."""
        try:
            generation = Generation(context, fresh=False, task="measure")
            generation.start()
            if (result := generation.job.wait()).measured is None:
                raise CityError(result.error)
        except CityError as error:
            self.report({"WARNING"}, f"The report lacks most indicators. {error}")
            return None
        return result.measured
