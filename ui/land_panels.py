"""The Land page: the terrain, its sea and its place on Earth."""

import textwrap

import bpy

from ..scene import terrain
from ..scene.storage import stored_place
from . import starter_gallery
from .panels import Page, Panel

_CREDIT_WIDTH = 24  # characters that fit into the sidebar at its usual width


class TerrainPanel(Page, bpy.types.Panel):
    bl_idname = "CITYBRUSH_PT_terrain"
    bl_label = "Land"
    tab = "LAND"

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return terrain.current(context.scene) is None or super().poll(context)

    def draw(self, context: bpy.types.Context) -> None:
        layout, ground = self.layout, terrain.current(context.scene)
        column = layout.column(align=True)
        row = column.row(align=True)
        row.operator_menu_enum("citybrush.new_terrain", "landscape", text="New Terrain")
        row.operator("citybrush.setup")
        column.operator("citybrush.import_terrain", icon="IMPORT")
        row = column.row(align=True)
        row.operator("citybrush.import_place", icon="WORLD")
        row.operator("citybrush.download_place", text="", icon="INTERNET")
        if ground is None:
            layout.label(text="These start from bare land.", icon="INFO")
            return
        starter_gallery.button(column)
        layout.prop(context.scene.citybrush, "terrain", text="")
        row = layout.row(align=True)
        row.prop(ground.citybrush, "use_sea")
        level = row.row()
        level.active = ground.citybrush.use_sea
        level.prop(ground.citybrush, "sea_level", text="Level")
        if name := stored_place.label(ground):
            box = layout.box()
            row = box.row()
            row.label(text=name, icon="WORLD")
            row.operator("citybrush.remove_place", text="", icon="X", emboss=False)
            box.prop(ground.citybrush, "use_infill")
            column = box.column(align=True)
            for line in textwrap.wrap(stored_place.credit(ground), _CREDIT_WIDTH):
                column.label(text=line)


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


CLASSES = (TerrainPanel, EarthPanel)
