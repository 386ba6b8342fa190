"""Terrains and streets from files."""

from typing import TYPE_CHECKING

import bpy
from bpy.props import BoolProperty, FloatProperty, IntProperty, StringProperty

from ..scene import importing, terrain
from .reporting import Browsing, Verb, attempt

if TYPE_CHECKING:
    from ..core.exchange.elevation import Elevation

_SIDES = ("west", "south", "east", "north")


def _metres(name: str, description: str, least: float = -12_000) -> object:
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
    return FloatProperty(
        name=f"Crop {side.title()}",
        description="The share of the file to leave out on that side",
        min=0,
        max=1,
        subtype="FACTOR",
        options={"SKIP_SAVE"},
    )


class ImportTerrain(Browsing, Verb, bpy.types.Operator):
    """Make a terrain from a heightmap, a GeoTIFF, an SRTM tile or an ESRI grid"""

    bl_idname = "citybrush.import_terrain"
    bl_label = "Import Terrain"

    filter_glob: StringProperty(
        default="*.png;*.exr;*.tif;*.tiff;*.hgt;*.zip;*.asc;*.r16;*.raw", options={"HIDDEN"}
    )
    width: _metres("Width", "Of the whole file, from west to east. 0 is as the file says", 0)
    depth: _metres("Depth", "From south to north. 0 keeps the cells' shape", 0)
    low: _metres("Black", "The height of black, in a file of greys")
    high: _metres("White", "The height of white, in a file of greys")
    resolution: IntProperty(
        name="Resolution",
        description="The most vertices along a side. A larger file is resampled",
        default=2049,
        min=2,
        max=4097,
    )
    columns: IntProperty(
        name="Columns",
        description="Of a .raw or .r16 file. 0 is square, or as its name says",
        min=0,
        options={"SKIP_SAVE"},
    )
    big_endian: BoolProperty(
        name="Mac Byte Order", description="For a .raw or .r16 file that comes in as noise"
    )
    asking: BoolProperty(options={"HIDDEN", "SKIP_SAVE"})  # for what the file does not say

    def _read(self) -> "Elevation":
        from ..core.exchange import heightmaps  # here, since its libraries load slowly

        return heightmaps.read(self.path(), importing.floats, self.columns, self.big_endian)

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        if not self.properties.is_property_set("filepath"):
            return super().invoke(context, event)

        def ask() -> None:
            from ..core.exchange import elevation

            found = self._read()
            if found.cell is None and not (self.width or self.depth):
                self.width = elevation.USUAL_CELL * (found.values.shape[1] - 1)
            if found.white and not (self.high or self.low):
                self.high = round(elevation.USUAL_RELIEF * (self.width or self.depth or 10_000))
            self.asking = True
            title = f"How large is {self.path().name}?"
            context.window_manager.invoke_props_dialog(self, title=title, confirm_text="Import")

        return attempt(self, ask, "RUNNING_MODAL")

    def draw(self, context: bpy.types.Context) -> None:
        self.layout.use_property_split, self.layout.use_property_decorate = True, False
        groups = [
            ("width", "depth"),
            ("low", "high"),
            (*(f"crop_{s}" for s in _SIDES), "resolution"),
        ]
        if self.path().suffix.lower() in (".raw", ".r16"):
            groups.append(("columns", "big_endian"))
        for names in groups:
            column = self.layout.column(align=True)
            for name in names:
                column.prop(self, name)

    def execute(self, context: bpy.types.Context) -> set[str]:
        self._asked = False
        outcome = super().execute(context)
        return {"CANCELLED"} if self._asked else outcome

    def run(self, context: bpy.types.Context) -> None:
        from ..core.exchange import elevation

        found = self._read()
        unsized = found.cell is None and not (self.width or self.depth)
        unsaid = unsized or (found.white and not (self.high or self.low))
        if unsaid and self.options.is_invoke and not (self.asking or self.options.is_repeat):
            self._asked = True
            bpy.ops.citybrush.import_terrain("INVOKE_DEFAULT", True, **self.as_keywords())
            return
        crop = tuple(getattr(self, f"crop_{side}") for side in _SIDES)
        wanted = elevation.Wanted(
            self.width, self.depth, self.low, self.high, crop, self.resolution
        )
        land = elevation.land(found, wanted)
        importing.add_terrain(context, self.path().name.split(".")[0] or "Terrain", land)
        for note in land.notes:
            self.report({"WARNING"}, note)


ImportTerrain.__annotations__.update({f"crop_{side}": _crop(side) for side in _SIDES})


class ImportStreets(Browsing, Verb, bpy.types.Operator):
    """Draw the streets of an OpenStreetMap or GeoJSON file on the terrain, for the city to fill"""

    bl_idname = "citybrush.import_streets"
    bl_label = "Import Streets"

    filter_glob: StringProperty(default="*.osm;*.xml;*.geojson;*.json", options={"HIDDEN"})
    centred: BoolProperty(
        name="Centre on Terrain",
        description="Put them in its middle, wherever on Earth the terrain is",
        options={"SKIP_SAVE"},
    )

    def run(self, context: bpy.types.Context) -> None:
        from ..core.exchange import streets

        ground, path = terrain.require(context.scene), self.path()
        found = streets.read(path)
        terrain.leave_mode(context)
        length = importing.add_streets(context, ground, found, path.stem, self.centred)
        self.report({"INFO"}, f"{length:,.1f} km of streets. Paint the town, and press Generate.")


CLASSES = (ImportTerrain, ImportStreets)
