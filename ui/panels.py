"""The top of the CityBrush tab, which is always in sight, and the base classes of its pages."""

import textwrap

import bpy

from ..operators.generate import status
from ..operators.live import watch
from ..scene import terrain
from ..scene.storage import stored_city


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


class Page(Panel):
    """A panel that shows while its `tab` is the chosen one."""

    tab: str

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return super().poll(context) and context.window_manager.citybrush.tab == cls.tab


def has_city(context: bpy.types.Context) -> bool:
    """Returns whether the current terrain has a city."""
    return stored_city.data_object(context.scene.citybrush.terrain) is not None


class MainPanel(Panel, bpy.types.Panel):
    bl_idname = "CITYBRUSH_PT_main"
    bl_label = "City"

    def draw_header_preset(self, context: bpy.types.Context) -> None:
        """Draws the size of the city in the header."""
        if has_city(context):
            city = context.scene.citybrush.terrain.citybrush.city
            self.layout.label(text=f"{city.buildings:,} buildings")

    def draw(self, context: bpy.types.Context) -> None:
        layout, settings = self.layout, context.scene.citybrush.terrain.citybrush
        column = layout.column(align=True)
        row = column.row(align=True)
        row.scale_y = 1.5
        if status.stage:
            row.progress(text=status.stage, factor=status.done)
        else:
            row.operator("citybrush.generate", icon="PLAY")
            row.operator("citybrush.generate", text="", icon="FILE_REFRESH").fresh = True
            row.operator("citybrush.clear", text="", icon="TRASH")
        row = column.row(align=True)
        row.prop(settings, "use_live_update", text="Live", toggle=True)
        row.prop(settings, "seed")
        row = layout.row(align=True)
        row.enabled = has_city(context)
        row.operator_menu_enum("citybrush.set_up_shot", "view", text="Camera", icon="VIEW_CAMERA")
        render = row.row(align=True)
        render.enabled = context.scene.camera is not None
        render.operator("render.render", text="Render", icon="RENDER_STILL")
        self._draw_state(context, settings)
        pages = layout.grid_flow(row_major=True, columns=4, even_columns=True, align=True)
        pages.scale_y = 1.15
        pages.prop(context.window_manager.citybrush, "tab", expand=True)

    def _draw_state(self, context: bpy.types.Context, settings: bpy.types.PropertyGroup) -> None:
        """Draws what the artist should know of the solver and the city."""
        layout, city = self.layout, settings.city
        if status.compiling and not status.stage:
            layout.progress(text="Compiling", factor=status.compiling[1])
        elif not (status.stage or has_city(context)):
            layout.label(text="Paint, and then Generate", icon="INFO")
        if settings.use_live_update and watch.problem:
            paragraph(context, layout.box(), watch.problem)
        for note in city.notes.splitlines() if has_city(context) else ():
            paragraph(context, layout.box(), note)


class HelpPanel(Panel, bpy.types.Panel):
    bl_idname = "CITYBRUSH_PT_help"
    bl_label = "Help"
    bl_options = {"DEFAULT_CLOSED"}

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return True

    def draw(self, context: bpy.types.Context) -> None:
        self.layout.operator("citybrush.copy_bug_report", icon="COPYDOWN")
