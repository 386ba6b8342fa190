"""Operators that export the city as a plan or for a game engine, or turn it into plain objects."""

from functools import partial
from pathlib import Path

import bpy
from bpy.props import BoolProperty, EnumProperty, IntProperty, StringProperty

from ..core.errors import CityError
from ..core.io.export.staging import staged
from ..core.io.geography import Origin
from ..core.model.city import City
from ..core.model.tiles import Model
from ..core.worker.messages import Result
from ..scene import terrain
from ..scene.generation import Generation
from ..scene.io import earth
from ..scene.io.game.formats import FORMATS
from ..scene.storage import stored_city
from .reporting import Reporting

_NO_LANES = "The lanes are left out."


class _IntoFolder(Reporting):
    """An operator that exports into a folder, which changes only if the whole export succeeds."""

    bl_options = {"INTERNAL"}

    directory: StringProperty(name="Folder", description="Where the files go", subtype="DIR_PATH")

    def write(self, context: bpy.types.Context, city: City, folder: Path) -> None:
        """Writes the files into a temporary folder, from which `run` moves them into place."""
        raise NotImplementedError

    def ask(self, context: bpy.types.Context, task: str, lacking: str) -> Result:
        """Returns the worker's answer to a task, or warns of what is `lacking` without one.

        The rest can thus still be written when the terrain can no longer be read.
        """
        try:
            result = Generation(context, fresh=False, task=task).wait(context)
        except CityError as error:
            result = Result(error=str(error))
        if result.error:
            self.report({"WARNING"}, f"{lacking} {result.error}")  # type: ignore[attr-defined]
        return result

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def run(self, context: bpy.types.Context) -> None:
        if not self.directory:
            raise CityError("Choose a folder for the files.")
        city = stored_city.require(terrain.require(context.scene))
        folder = Path(bpy.path.abspath(self.directory)).absolute()
        try:
            with staged(folder) as new:
                self.write(context, city, new)
        except OSError as error:
            raise CityError(
                f"Cannot write to {folder} ({error.strerror or error}). "
                "Choose another folder, or close its files in other programs."
            ) from error
        self.report({"INFO"}, f"Written to {folder}")  # type: ignore[attr-defined]


class ExportPlan(_IntoFolder, bpy.types.Operator):
    """Write the roads, lanes, blocks, parcels and buildings as GeoJSON, with a report"""

    bl_idname = "citybrush.export_plan"
    bl_label = "Export Plan"

    geographic: BoolProperty(
        name="Longitude and Latitude",
        description="Write degrees instead of world metres. The terrain needs a place on Earth",
        options={"SKIP_SAVE"},
    )

    def write(self, context: bpy.types.Context, city: City, folder: Path) -> None:
        """Writes the GeoJSON files and the report, in metres or in degrees."""
        # Each writer is imported when it is used, so that enabling the add-on stays quick.
        from ..core.io.export import geojson

        origin = earth.origin_of(context, terrain.require(context.scene))
        if self.geographic and origin is None:
            raise CityError("The terrain has no place on Earth. Turn on Terrain > On Earth.")
        to_degrees = partial(earth.to_degrees, origin) if self.geographic and origin else None
        measured = self.ask(context, "measure", "The report lacks most indicators.").measured
        lanes = self.ask(context, "lanes", _NO_LANES).lanes
        geojson.write(city, folder, measured, to_degrees, lanes)


class ExportOsm(_IntoFolder, bpy.types.Operator):
    """Write the roads, buildings and land use as OpenStreetMap XML, for traffic and map tools"""

    bl_idname = "citybrush.export_osm"
    bl_label = "Export OpenStreetMap"

    def write(self, context: bpy.types.Context, city: City, folder: Path) -> None:
        """Writes the .osm file, at 0°, 0° if the terrain has no place on Earth."""
        from ..core.io import files
        from ..core.io.export import osm

        ground = terrain.require(context.scene)
        path = folder / f"{files.safe_name(ground.name)}_plan.osm"
        origin = earth.origin_of(context, ground) or Origin()
        lanes = self.ask(context, "lanes", _NO_LANES).lanes
        osm.write(city, path, partial(earth.to_degrees, origin), ground.name, lanes)


class ExportFields(_IntoFolder, bpy.types.Operator):
    """Write population, jobs, land use and the other maps as images that cover the terrain"""

    bl_idname = "citybrush.export_fields"
    bl_label = "Export Maps"

    def write(self, context: bpy.types.Context, city: City, folder: Path) -> None:
        """Writes an image of each map that covers the terrain's bounding box, and the legends."""
        from ..core.io.export import map_images

        map_images.write(city, *terrain.bounds(context, terrain.require(context.scene)), folder)


class ExportGame(_IntoFolder, bpy.types.Operator):
    """Write the city for a game engine, in tiles with levels of detail, instances and textures"""

    bl_idname = "citybrush.export_game"
    bl_label = "Export for Games"

    format: EnumProperty(
        name="Format",
        description="The format of the files",
        items=[(name, each.label, each.suffix) for name, each in FORMATS.items()],
    )
    levels: IntProperty(
        name="Levels of Detail",
        description="How many levels to write. The first has everything, the second has simple "
        "trees and no trim, and the third has only walls, roofs and bare ground",
        default=3,
        min=1,
        max=3,
    )
    texture_size: IntProperty(
        name="Texture Size",
        description="The size in pixels of each facade, roof and paving texture. The land's "
        "texture is eight times as wide",
        default=256,
        min=32,
        max=1024,
    )
    props: BoolProperty(
        name="Props", description="Also export the trees, lamps and vehicles", default=True
    )

    def write(self, context: bpy.types.Context, city: City, folder: Path) -> None:
        """Writes the tiles and their textures. The worker makes the meshes that the scene lacks."""
        from ..scene.io.game import export

        def made(task: str) -> Model:
            result = Generation(context, fresh=False, task=task).wait(context)
            if result.model is None:
                raise CityError(result.error)
            return result.model

        ground = terrain.require(context.scene)
        options = {"levels": self.levels, "pixels": self.texture_size, "props": self.props}
        export.export(context, ground, folder, self.format, made, **options)


class Bake(Reporting, bpy.types.Operator):
    """Turn the city into plain meshes of your own, which Generate and Clear leave alone"""

    bl_idname = "citybrush.bake"
    bl_label = "Bake to Meshes"
    bl_options = {"UNDO"}

    selected: BoolProperty(
        name="Selection Only", description="Bake only the selected parts of the city"
    )
    separate: BoolProperty(
        name="One Object per Building",
        description="Make a separate object of each building, with its origin at its base",
    )
    props: BoolProperty(
        name="Props",
        description="Also make an object of each tree, lamp and vehicle. They share their meshes",
        default=True,
    )

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        return context.window_manager.invoke_props_dialog(self, confirm_text="Bake")

    def run(self, context: bpy.types.Context) -> None:
        """Bakes the city or its selected parts, and reports how many objects that made."""
        from ..scene.io import baking

        ground = terrain.require(context.scene)
        options = {name: getattr(self, name) for name in ("selected", "separate", "props")}
        self.report({"INFO"}, f"Baked {baking.bake(context, ground, **options):,} objects")


class RoadCurves(Reporting, bpy.types.Operator):
    """Add the centre line of every road as a curve, for traffic and cameras to follow"""

    bl_idname = "citybrush.road_curves"
    bl_label = "Roads to Curves"

    def run(self, context: bpy.types.Context) -> None:
        """Adds a collection with one curve object for each class of road."""
        from ..scene.io import baking

        ground = terrain.require(context.scene)
        baking.road_curves(context, ground, stored_city.require(ground))


CLASSES = (ExportGame, ExportPlan, ExportOsm, ExportFields, Bake, RoadCurves)
