"""The main panels of the CityBrush tab, which the artist follows from top to bottom."""

import textwrap

import bpy

from ..core.model.layers import LAYERS, VARIABLES, Layer
from ..core.model.layout_traits import LAYOUT_TRAITS
from ..operators.generate import status
from ..operators.live import watch
from ..scene import terrain
from ..scene.paint import brush, layers
from ..scene.read import roads
from ..scene.storage import stored_city
from ..scene.wrappers import objects
from ..scene.write import ageing

_ICONS = {
    "population": "COMMUNITY",
    "jobs": "TOOL_SETTINGS",
    "water": "MOD_OCEAN",
    "park": "OUTLINER_OB_POINTCLOUD",
    "place": "HOME",
    "height": "EMPTY_SINGLE_ARROW",
    "road_density": "MESH_GRID",
    "tortuosity": "FORCE_HARMONIC",
    "lock": "LOCKED",
    "grid_spacing": "GRID",
    "deviation": "MOD_NOISE",
    "detour": "CON_FOLLOWPATH",
}


_ROWS = (
    ("population", "jobs"),
    ("water", "park"),
    ("height", "tortuosity"),
    ("road_density",),
    ("place", "lock"),
    ("grid_spacing",),
    ("deviation", "detour"),
)


def paragraph(context: bpy.types.Context, layout: bpy.types.UILayout, text: str) -> None:
    """Adds text to a layout, wrapped to the width of the sidebar."""
    column = layout.column(align=True)
    column.scale_y = 0.8
    width = context.region.width if context.region and context.region.type == "UI" else 280
    for line in textwrap.wrap(
        text, max(int(width / context.preferences.system.ui_scale / 6.6) - 10, 16)
    ):
        column.label(text=line)


def figure(layout: bpy.types.UILayout, label: str, value: str) -> None:
    """Adds a row to a layout, with a label on the left and its value on the right."""
    row = layout.row()
    row.label(text=label)
    right = row.row()
    right.alignment = "RIGHT"
    right.label(text=value)


class Panel:
    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"
    bl_category = "CityBrush"

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return terrain.current(context.scene) is not None

    def split(self: bpy.types.Panel) -> bpy.types.UILayout:
        """Returns the panel's layout, set to put labels to the left of their fields."""
        self.layout.use_property_split, self.layout.use_property_decorate = True, False
        return self.layout


class TerrainPanel(Panel, bpy.types.Panel):
    bl_idname = "CITYBRUSH_PT_terrain"
    bl_label = "1. Terrain"

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return True

    def draw(self, context: bpy.types.Context) -> None:
        layout, ground = self.layout, terrain.current(context.scene)
        column = layout.column(align=True)
        row = column.row(align=True)
        row.operator_menu_enum("citybrush.new_terrain", "landscape", text="New Terrain")
        row.operator("citybrush.setup")
        column.operator("citybrush.import_terrain", icon="IMPORT")
        if ground is None:
            layout.label(text="Add a terrain, or select a mesh.", icon="INFO")
            return
        layout.prop(context.scene.citybrush, "terrain", text="")
        row = layout.row(align=True)
        row.prop(ground.citybrush, "use_sea")
        level = row.row()
        level.active = ground.citybrush.use_sea
        level.prop(ground.citybrush, "sea_level", text="Level")


class EarthPanel(Panel, bpy.types.Panel):
    bl_idname = "CITYBRUSH_PT_earth"
    bl_parent_id = TerrainPanel.bl_idname
    bl_label = "On Earth"
    bl_options = {"DEFAULT_CLOSED"}

    def draw_header(self, context: bpy.types.Context) -> None:
        self.layout.prop(context.scene.citybrush.terrain.citybrush, "use_location", text="")

    def draw(self, context: bpy.types.Context) -> None:
        layout, settings = self.split(), context.scene.citybrush.terrain.citybrush
        column = layout.column(align=True)
        column.active = settings.use_location
        column.prop(settings, "latitude")
        column.prop(settings, "longitude")
        layout.operator("citybrush.import_streets", icon="IMPORT")


class PaintPanel(Panel, bpy.types.Panel):
    bl_idname = "CITYBRUSH_PT_paint"
    bl_label = "2. Paint"

    def draw(self, context: bpy.types.Context) -> None:
        active = brush.active_layer(context.scene)
        column = self.layout.column(align=True)
        column.scale_y = 1.1
        used = layers.used(context.scene.citybrush.terrain)
        for names in (row for row in _ROWS if LAYERS[row[0]] in used):
            row = column.row(align=True)
            for name in names:
                layer = LAYERS[name]
                button = row.operator(
                    "citybrush.paint", text=layer.label, icon=_ICONS[name], depress=layer == active
                )
                button.layer = name.upper()
        if active:
            self._draw_brush(context, active)
        column = self.layout.column(align=True)
        column.operator("citybrush.drop_downtown", icon="PIVOT_CURSOR")
        row = column.row(align=True)
        row.operator("citybrush.draw_highway", icon="CURVE_BEZCURVE").road_class = "HIGHWAY"
        row.operator_menu_enum(
            "citybrush.draw_highway", "road_class", text="", icon="DOWNARROW_HLT"
        )
        curve = context.view_layer.objects.active
        if curve in objects.members(context.scene.citybrush.terrain.citybrush.highways):
            self._draw_road(context, curve)
        if not active:
            self.layout.prop(context.scene.citybrush, "show_paint")

    def _draw_road(self, context: bpy.types.Context, curve: bpy.types.Object) -> None:
        box = self.layout.box()
        box.use_property_split, box.use_property_decorate = True, False
        of_roads = "cross_section", "road_width", "one_way", "use_tram"
        own = {"WALL": (), "CANAL": ("road_width",)}.get(curve.citybrush.road_class, of_roads)
        for name in ("road_class", *own):
            box.prop(curve.citybrush, name)
        for text in roads.objections(context.scene, context.scene.citybrush.terrain, curve):
            paragraph(context, box, text)

    def _draw_brush(self, context: bpy.types.Context, layer: Layer) -> None:
        choice, box = context.scene.citybrush, self.layout.box()
        modes = box.grid_flow(row_major=True, columns=3, even_columns=True, align=True)
        for mode in brush.brush_modes(layer):
            modes.prop_enum(choice, "brush_mode", mode)
        column = box.column(align=True)
        if layer.peak and choice.brush_mode in ("ADD", "SET"):
            column.prop(choice, "brush_level", text=layer.describe(choice.brush_level))
        if layer.coded and choice.brush_mode != "ERASE":
            column.prop(choice, "brush_place_type", text="")
        for value, label in (("size", "Size"), ("strength", "Strength"))[: 2 - layer.coded]:
            if owner := brush.brush_owner(context, layer, value):
                column.prop(owner, value, text=label, slider=True)
        if layer in VARIABLES and choice.brush_mode != "SMOOTH":
            mode = "RAISE" if choice.brush_mode == "ADD" else choice.brush_mode
            button = box.operator("citybrush.adjust", text=f"{mode.title()} Whole City")
            button.layer, button.mode = layer.name.upper(), mode
            if mode == "SET":
                button.amount = choice.brush_level
        if layer.name == "population":
            box.prop(
                context.scene.citybrush.terrain.citybrush, "release_population", text="Release"
            )


class SourcePanel(Panel, bpy.types.Panel):
    bl_idname = "CITYBRUSH_PT_sources"
    bl_parent_id = PaintPanel.bl_idname
    bl_label = "Layer Source"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: bpy.types.Context) -> None:
        layout, ground = self.split(), context.scene.citybrush.terrain
        for layer in layers.used(ground):
            source, column = layers.holder(ground, layer), layout.column(align=True)
            column.prop(source, "source", text=layer.label)
            if source.source == "IMAGE":
                column.template_ID(source, "image", open="image.open")
                column.prop_search(source, "uv_map", ground.data, "uv_layers")
            elif source.source == "VERTEX_GROUP":
                column.prop_search(source, "vertex_group", ground, "vertex_groups")
            else:
                column.prop_search(source, "attribute", ground.data, "color_attributes")


class GeneratePanel(Panel, bpy.types.Panel):
    bl_idname = "CITYBRUSH_PT_generate"
    bl_label = "3. Generate"

    def draw_header_preset(self, context: bpy.types.Context) -> None:
        """Draws a progress bar in the header while the solver compiles."""
        if status.compiling and not status.stage:
            self.layout.progress(text="Compiling", factor=status.compiling[1])

    def draw(self, context: bpy.types.Context) -> None:
        layout, ground = self.layout, context.scene.citybrush.terrain
        layout.row().prop(ground.citybrush, "layout", expand=True)
        row = layout.row(align=True)
        row.scale_y = 1.6
        if status.stage:
            row.progress(text=status.stage, factor=status.done)
        else:
            row.operator("citybrush.generate", icon="PLAY")
            row.operator("citybrush.generate", text="", icon="FILE_REFRESH").fresh = True
            row.operator("citybrush.clear", text="", icon="TRASH")
        row = layout.row(align=True)
        row.prop(ground.citybrush, "use_live_update", text="Live", toggle=True)
        row.prop(ground.citybrush, "seed")
        if ground.citybrush.use_live_update and watch.problem:
            paragraph(context, layout.box(), watch.problem)
        if stored_city.data_object(ground):
            if ageing.AGE in ground:
                layout.prop(ground, f'["{ageing.AGE}"]', text="Age")
                paragraph(context, layout, "Age is how much of the city has grown.")
            layout.prop(context.scene.citybrush, "map")
            self._draw_figures(ground.citybrush.city)
            for note in ground.citybrush.city.notes.splitlines():
                paragraph(context, layout.box(), note)

    def _draw_figures(self, city: bpy.types.PropertyGroup) -> None:
        column = self.layout.box().column(align=True)
        everyone = max(city.residents + city.unplaced_residents, 1)
        figures = {
            "People": f"{city.residents:,}",
            "Jobs": f"{city.jobs:,}",
            "Buildings": f"{city.buildings:,}",
            "Roads": f"{city.road_km:,.1f} km",
            "Time": f"{city.seconds:.1f} s",
            "Settled": "Yes" if city.converged else "Not fully",
            "No Home": f"{city.unplaced_residents:,} ({city.unplaced_residents / everyone:.0%})",
            "Jobs Left Out": f"{city.unplaced_jobs:,}" if city.unplaced_jobs else "",
        }
        for label, value in figures.items():
            if value:
                figure(column, label, value)


class OptionsPanel(Panel, bpy.types.Panel):
    bl_idname = "CITYBRUSH_PT_options"
    bl_parent_id = GeneratePanel.bl_idname
    bl_label = "Options"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: bpy.types.Context) -> None:
        layout, settings = self.split(), context.scene.citybrush.terrain.citybrush
        painted = ("population", "release_population", "road_pattern", "roundabout_share")
        for name in (
            *(painted if LAYOUT_TRAITS[settings.layout].needs_paint else ()),
            "tortuosity",
            "use_generated_roads",
            "use_country_roads",
            "use_railway",
            "use_cut_and_fill",
            "highways",
            "regions",
            "sites",
            "keep_out",
        ):
            layout.prop(settings, name)


class EditPanel(Panel, bpy.types.Panel):
    bl_idname = "CITYBRUSH_PT_edit"
    bl_parent_id = GeneratePanel.bl_idname
    bl_label = "Edit"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: bpy.types.Context) -> None:
        ground, column = context.scene.citybrush.terrain, self.layout.column(align=True)
        column.enabled = stored_city.data_object(ground) is not None
        column.operator("citybrush.pick_building", icon="EYEDROPPER")
        for level in ("DISTRICT", "NEIGHBOURHOOD"):
            row = column.row(align=True)
            text = f"Edit {level.title()}"
            row.operator("citybrush.pick_area", text=text, icon="EYEDROPPER").level = level
            row.operator("citybrush.roll_district", text="", icon="FILE_REFRESH").level = level
        if count := len(ground.citybrush.overrides) + len(ground.citybrush.revisions):
            self.layout.operator("citybrush.forget_edits", text=f"Forget Edits ({count})", icon="X")


class HelpPanel(Panel, bpy.types.Panel):
    bl_idname = "CITYBRUSH_PT_help"
    bl_label = "Help"
    bl_options = {"DEFAULT_CLOSED"}

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return True

    def draw(self, context: bpy.types.Context) -> None:
        self.layout.operator("citybrush.copy_bug_report", icon="COPYDOWN")


CLASSES = (
    TerrainPanel,
    EarthPanel,
    PaintPanel,
    SourcePanel,
    GeneratePanel,
)
