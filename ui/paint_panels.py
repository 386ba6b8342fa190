"""The Paint page: the layers, the brush, and what holds each layer."""

import bpy

from ..core.model.layers import LAYERS, VARIABLES, Layer
from ..scene.paint import brush, layers
from .panels import Page, Panel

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
_RARE_MODES = ("HOLD", "SMOOTH")


class PaintPanel(Page, bpy.types.Panel):
    bl_idname = "CITYBRUSH_PT_paint"
    bl_label = "Paint"
    tab = "PAINT"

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
        self.layout.operator("citybrush.drop_downtown", icon="PIVOT_CURSOR")
        if not active:
            self.layout.prop(context.scene.citybrush, "show_paint")

    def _draw_brush(self, context: bpy.types.Context, layer: Layer) -> None:
        choice, box = context.scene.citybrush, self.layout.box()
        _draw_modes(box, choice, layer)
        column = box.column(align=True)
        if layer.peak and choice.brush_mode in ("ADD", "SET"):
            column.prop(choice, "brush_level", text=layer.describe(choice.brush_level))
            if gives := layer.picture(choice.brush_level):
                column.label(text=gives)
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
            settings = context.scene.citybrush.terrain.citybrush
            box.prop(settings, "release_population", text="Let Painted People Move")


def _draw_modes(box: bpy.types.UILayout, choice: bpy.types.PropertyGroup, layer: Layer) -> None:
    offered = brush.brush_modes(layer)
    # Where there is Add, Raise would be a second way to say the same.
    usual = [m for m in offered if m not in _RARE_MODES and (m != "RAISE" or "ADD" not in offered)]
    modes = box.column(align=True)
    row = modes.row(align=True)
    for mode in usual:
        row.prop_enum(choice, "brush_mode", mode)
    if rare := [mode for mode in offered if mode in _RARE_MODES]:
        row.menu(RareModes.bl_idname, text="", icon="DOWNARROW_HLT")
    if choice.brush_mode in rare:
        modes.prop_enum(choice, "brush_mode", choice.brush_mode)


class RareModes(bpy.types.Menu):
    """Further things that a stroke can do"""

    bl_idname = "CITYBRUSH_MT_brush_modes"
    bl_label = "More Brushes"

    def draw(self, context: bpy.types.Context) -> None:
        layer = brush.active_layer(context.scene)
        for mode in brush.brush_modes(layer) if layer else ():
            if mode in _RARE_MODES:
                self.layout.prop_enum(context.scene.citybrush, "brush_mode", mode)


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


CLASSES = (RareModes, PaintPanel, SourcePanel)
