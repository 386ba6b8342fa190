"""The Export panel, and CityBrush's entries in the File > Import and File > Export menus."""

import bpy

from .panels import Page, has_city


class ExportPanel(Page, bpy.types.Panel):
    bl_idname = "CITYBRUSH_PT_export"
    bl_label = "Export"
    tab = "EXPORT"

    def draw(self, context: bpy.types.Context) -> None:
        self.layout.enabled = has_city(context)
        column = self.layout.column(align=True)
        for name in ("game", "plan", "osm", "fields"):
            column.operator(f"citybrush.export_{name}", icon="EXPORT")
        column = self.layout.column(align=True)
        column.operator("citybrush.bake", icon="MESH_DATA")
        column.operator("citybrush.road_curves", icon="CURVE_PATH")


def _imports(menu: bpy.types.Menu, context: bpy.types.Context) -> None:
    menu.layout.operator("citybrush.import_terrain", text="CityBrush Terrain (.tif, .png, .hgt, …)")
    menu.layout.operator("citybrush.import_streets", text="CityBrush Streets (.osm, .geojson)")
    menu.layout.operator("citybrush.import_place", text="CityBrush Place (.osm.pbf, .osm, …)")


def _exports(menu: bpy.types.Menu, context: bpy.types.Context) -> None:
    menu.layout.operator("citybrush.export_game", text="CityBrush City (.gltf, .fbx, .usdc)")
    menu.layout.operator("citybrush.export_plan", text="CityBrush Plan (.geojson)")


MENUS = (("TOPBAR_MT_file_import", _imports), ("TOPBAR_MT_file_export", _exports))
