"""Operators that import terrains and streets from files."""

import bpy
from bpy.props import BoolProperty, EnumProperty, FloatProperty, IntProperty, StringProperty

from ..core.errors import CityError
from ..core.io.requests import HEIGHT_UNITS, TerrainFile, TerrainGrid
from ..core.steps import Steps, part
from ..scene import terrain
from ..scene.io import importing
from ..scene.wrappers import objects
from .reporting import Browsing
from .stepping import Outcome, Stepping

_SIDES = ("west", "south", "east", "north")
_READ = 0.6  # share of an import that is done once the file is read


def _metres(name: str, description: str, least: float = -12_000) -> object:
    """Returns the declaration of a property that holds a length in metres."""
    return FloatProperty(
        name=f"{name} (m)",
        description=description,
        min=least,
        max=1e6,
        precision=1,
        step=1000,
        options={"SKIP_SAVE"},
    )


def _crop(side: str) -> object:
    """Returns the declaration of the property that crops one side of the file."""
    return FloatProperty(
        name=f"Crop {side.title()}",
        description="The share of the file to leave out on that side",
        min=0,
        max=1,
        subtype="FACTOR",
        options={"SKIP_SAVE"},
    )


class ImportTerrain(Browsing, Stepping, bpy.types.Operator):
    """Make a terrain from a heightmap, a GeoTIFF, an SRTM tile or an ESRI grid"""

    bl_idname = "citybrush.import_terrain"
    bl_label = "Import Terrain"

    filter_glob: StringProperty(
        default="*.png;*.exr;*.tif;*.tiff;*.hgt;*.zip;*.asc;*.r16;*.r32;*.raw", options={"HIDDEN"}
    )
    width: _metres("Width", "The whole file's size from west to east. At 0 the file decides", 0)
    depth: _metres("Depth", "The size from south to north. At 0 the cells keep their shape", 0)
    low: _metres("Black", "The height that pure black stands for, in a greyscale file")
    high: _metres("White", "The height that pure white stands for, in a greyscale file")
    height_unit: EnumProperty(
        name="Heights In",
        description="The unit of the file's heights",
        items=[
            ("FILE", "As the File Says", "Use the file's own unit, or metres if it names none"),
            *(
                (name, name.title(), f"One unit is {size:g} m")
                for name, size in HEIGHT_UNITS.items()
            ),
        ],
        options={"SKIP_SAVE"},
    )
    resolution: IntProperty(
        name="Resolution",
        description="The most vertices along a side. A larger file is resampled",
        default=2049,
        min=2,
        max=4097,
    )
    columns: IntProperty(
        name="Columns",
        description="The number of cells in each row of a .raw, .r16 or .r32 file. At 0 it is "
        "read from the file's name, or the file is taken to be square",
        min=0,
        options={"SKIP_SAVE"},
    )
    big_endian: BoolProperty(
        name="Mac Byte Order",
        description="Turn this on if a raw file comes in as noise. While it is off, the byte "
        "order that gives the smoothest land is used",
    )
    asking: BoolProperty(options={"HIDDEN", "SKIP_SAVE"})  # the dialog has been filled in
    _browsed = True  # whether the artist has seen the options, in the file browser

    def _read(self) -> Steps[TerrainGrid]:
        wanted = TerrainFile(
            str(self.path().absolute()),
            width=self.width,
            depth=self.depth,
            low=self.low,
            high=self.high,
            crop=tuple(getattr(self, f"crop_{side}") for side in _SIDES),
            most=self.resolution,
            columns=self.columns,
            big_endian=self.big_endian,
            height_unit="" if self.height_unit == "FILE" else self.height_unit,
        )
        return importing.read_land(wanted)

    def _offer(self, land: TerrainGrid) -> None:
        """Fills in the width and height that had to be assumed, for the artist to correct."""
        self.width, self.high = land.assumed_width or self.width, land.assumed_relief or self.high
        self.asking = True

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        if not self.properties.is_property_set("filepath"):
            return super().invoke(context, event)
        if not self.asking:
            self._browsed = False
            return self.execute(context)
        title = f"How large is {self.path().name}?"
        return context.window_manager.invoke_props_dialog(self, title=title, confirm_text="Import")

    def draw(self, context: bpy.types.Context) -> None:
        self.layout.use_property_split, self.layout.use_property_decorate = True, False
        groups = [
            ("width", "depth"),
            ("low", "high", "height_unit"),
            (*(f"crop_{s}" for s in _SIDES), "resolution"),
        ]
        if self.path().suffix.lower() in (".raw", ".r16", ".r32"):
            groups.append(("columns", "big_endian"))
        for names in groups:
            column = self.layout.column(align=True)
            for name in names:
                column.prop(self, name)

    def steps(self, context: bpy.types.Context) -> Steps[Outcome]:
        """Adds the file's terrain, or first asks the artist for a size that the file lacks.

        A script is not asked, and gets the assumed size with a warning.
        """
        land = yield from part(self._read(), 0, _READ)
        unsaid = land.assumed_width or land.assumed_relief or not self._browsed
        if unsaid and self.is_interactive() and not self.asking:
            self._offer(land)
            bpy.ops.citybrush.import_terrain("INVOKE_DEFAULT", True, **self.as_keywords())
            return {"CANCELLED"}
        name = self.path().name.split(".")[0] or "Terrain"
        yield from part(importing.add_terrain(context, name, land), _READ, 1)
        for note in land.notes:
            self.report({"WARNING"}, note)
        return None


ImportTerrain.__annotations__.update({f"crop_{side}": _crop(side) for side in _SIDES})


class ImportStreets(Browsing, Stepping, bpy.types.Operator):
    """Draw the streets of an OpenStreetMap or GeoJSON file on the terrain, for the city to fill"""

    bl_idname = "citybrush.import_streets"
    bl_label = "Import Streets"

    filter_glob: StringProperty(default="*.osm;*.xml;*.geojson*;*.json", options={"HIDDEN"})
    centred: BoolProperty(
        name="Centre on Terrain",
        description="Put the streets in the middle of the terrain, whatever its place on Earth",
        options={"SKIP_SAVE"},
    )

    def steps(self, context: bpy.types.Context) -> Steps[None]:
        """Adds the file's streets as drawn roads, and reports their length and any notes."""
        path, terrain_id = self.path().absolute(), terrain.require(context.scene).session_uid
        reading = importing.read_streets(context, path, centred=self.centred)
        streets = yield from part(reading, 0, _READ)
        if (ground := terrain.require(context.scene)).session_uid != terrain_id:
            raise CityError("Another terrain was chosen while the file was read. Import it again.")
        objects.leave_mode(context)
        yield from part(importing.add_streets(context, ground, streets, path.stem), _READ, 1)
        length = f"{streets.length / 1000:,.1f} km"
        self.report({"INFO"}, f"Imported {length} of streets. Paint the town, and press Generate.")
        for note in streets.notes:
            self.report({"WARNING"}, note)


CLASSES = (ImportTerrain, ImportStreets)
