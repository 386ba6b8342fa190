"""Operators that export the city as a plan or for a game engine, or turn it into plain objects."""

from pathlib import Path

import bpy
import numpy as np
from bpy.props import BoolProperty, EnumProperty, IntProperty, StringProperty

from ..core.errors import CityError
from ..core.io.export.staging import staged
from ..core.io.geography import Origin
from ..core.io.requests import PlanFiles, ReadRequest
from ..core.model.city import City
from ..core.steps import Steps, part
from ..core.worker.messages import Result
from ..scene import terrain
from ..scene.io import earth, worker_tasks
from ..scene.io.game.formats import FORMATS
from ..scene.processes import file_reader
from ..scene.storage import stored_city
from .reporting import Reporting
from .stepping import Stepping

# What an export of the plan lacks if one of the worker's tasks fails.
_LACKING = {"measure": "The report lacks most indicators.", "lanes": "The lanes are left out."}
_ASKED = 0.4  # share of such an export that is done once the worker has answered


class _IntoFolder(Stepping):
    """An operator that exports into a folder, which changes only if the whole export succeeds."""

    bl_options = {"INTERNAL"}

    directory: StringProperty(name="Folder", description="Where the files go", subtype="DIR_PATH")

    def write(self, context: bpy.types.Context, city: City, folder: Path) -> Steps[None]:
        """Writes the files into a temporary folder, from which `steps` moves them into place."""
        raise NotImplementedError

    def ask(self, context: bpy.types.Context, *tasks: str) -> Steps[dict[str, Result]]:
        """Returns the worker's answers to some tasks, and warns of each that failed.

        The rest can thus still be written when the terrain can no longer be read.
        """
        results = yield from part(worker_tasks.results(context, tasks), 0, _ASKED)
        for task in (task for task in tasks if results[task].error):
            self.report({"WARNING"}, f"{_LACKING[task]} {results[task].error}")  # type: ignore[attr-defined]
        return results

    def write_plan(self, wanted: PlanFiles, done: float = _ASKED) -> Steps[None]:
        """Writes a plan: for the artist in another process, and for a script in this one.

        `done` is the share of the export that came before.
        """
        if self.is_interactive():
            yield from part(file_reader.ask(ReadRequest(plan=wanted)), done, 1)
        else:
            # Each writer is imported when it is used, so that enabling the add-on stays quick.
            from ..core.io.export import plan_files

            plan_files.write(wanted, earth.to_degrees)

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def steps(self, context: bpy.types.Context) -> Steps[None]:
        if not self.directory:
            raise CityError("Choose a folder for the files.")
        city = stored_city.require(terrain.require(context.scene))
        folder = Path(bpy.path.abspath(self.directory)).absolute()
        try:
            with staged(folder) as new:
                yield from self.write(context, city, new)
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

    def write(self, context: bpy.types.Context, city: City, folder: Path) -> Steps[None]:
        """Writes the GeoJSON files and the report, in metres or in degrees."""
        origin = earth.origin_of(context, terrain.require(context.scene))
        if self.geographic and origin is None:
            raise CityError("The terrain has no place on Earth. Turn on Terrain > On Earth.")
        results = yield from self.ask(context, "measure", "lanes")
        yield from self.write_plan(
            PlanFiles(
                "GEOJSON",
                str(folder),
                city,
                origin=origin if self.geographic else None,
                measured=results["measure"].measured,
                lanes=results["lanes"].lanes,
            )
        )


class ExportOsm(_IntoFolder, bpy.types.Operator):
    """Write the roads, buildings and land use as OpenStreetMap XML, for traffic and map tools"""

    bl_idname = "citybrush.export_osm"
    bl_label = "Export OpenStreetMap"

    def write(self, context: bpy.types.Context, city: City, folder: Path) -> Steps[None]:
        """Writes the .osm file, at 0°, 0° if the terrain has no place on Earth."""
        from ..core.io import files

        ground = terrain.require(context.scene)
        name, origin = ground.name, earth.origin_of(context, ground) or Origin()
        path = folder / f"{files.safe_name(name)}_plan.osm"
        lanes = (yield from self.ask(context, "lanes"))["lanes"].lanes
        yield from self.write_plan(PlanFiles("OSM", str(path), city, name, origin, lanes=lanes))


class ExportFields(_IntoFolder, bpy.types.Operator):
    """Write population, jobs, land use and the other maps as images that cover the terrain"""

    bl_idname = "citybrush.export_fields"
    bl_label = "Export Maps"

    def write(self, context: bpy.types.Context, city: City, folder: Path) -> Steps[None]:
        """Writes an image of each map that covers the terrain's bounding box, and the legends."""
        bounds = np.array(terrain.bounds(context, terrain.require(context.scene)))
        yield from self.write_plan(PlanFiles("MAPS", str(folder), city, bounds=bounds), 0)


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

    def write(self, context: bpy.types.Context, city: City, folder: Path) -> Steps[None]:
        """Writes the tiles and their textures. The worker makes the meshes that the scene lacks."""
        from ..scene.io.game import background, export

        options = export.Options(self.format, self.levels, self.texture_size, self.props)
        FORMATS[options.format].check()
        if self.is_interactive():
            yield from background.write(context, folder, options)
        else:
            tasks = export.tasks(terrain.require(context.scene), options)
            models = export.models_of((yield from worker_tasks.results(context, tasks)))
            export.export(context, folder, options, models)


class Bake(Stepping, bpy.types.Operator):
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

    def steps(self, context: bpy.types.Context) -> Steps[None]:
        """Bakes the city or its selected parts, and reports how many objects that made."""
        from ..scene.io import baking

        ground = terrain.require(context.scene)
        options = {name: getattr(self, name) for name in ("selected", "separate", "props")}
        most = baking.MOST_SHOWN if self.is_interactive() else baking.MOST_OBJECTS
        made = yield from baking.bake(context, ground, **options, most_shown=most)
        hidden = (
            f". {made.hidden:,} props would slow the viewport, so they only render. "
            "To see them, enable the Baked Props collection in viewports"
        )
        self.report({"INFO"}, f"Baked {made.objects:,} objects" + hidden * bool(made.hidden))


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
