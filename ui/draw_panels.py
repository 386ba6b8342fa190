"""The Draw page: roads, sites, and land to keep out."""

import bpy

from ..scene.read import keep_out, roads, sites
from ..scene.wrappers import objects
from .panels import Page, Panel, paragraph

_USUAL_ROADS = {"STREET": "Street", "ARTERIAL": "Main Road", "HIGHWAY": "Highway"}


class DrawPanel(Page, bpy.types.Panel):
    bl_idname = "CITYBRUSH_PT_draw"
    bl_label = "Draw on the Land"
    tab = "DRAW"

    def draw(self, context: bpy.types.Context) -> None:
        settings, column = context.scene.citybrush.terrain.citybrush, self.layout.column(align=True)
        grid = column.grid_flow(row_major=True, columns=2, even_columns=True, align=True)
        for name, text in _USUAL_ROADS.items():
            grid.operator("citybrush.draw_highway", text=text).road_class = name
        grid.operator_menu_enum("citybrush.draw_highway", "road_class", text="Rail, More")
        if (curve := context.view_layer.objects.active) in objects.members(settings.highways):
            self._draw_road(context, curve)
        self.layout.prop(settings, "use_least_change")

    def _draw_road(self, context: bpy.types.Context, curve: bpy.types.Object) -> None:
        box = self.layout.box()
        box.use_property_split, box.use_property_decorate = True, False
        of_roads = "cross_section", "road_width", "one_way", "use_tram"
        own = {"WALL": (), "CANAL": ("road_width",)}.get(curve.citybrush.road_class, of_roads)
        for name in ("road_class", *own):
            box.prop(curve.citybrush, name)
        for text in roads.objections(context.scene, context.scene.citybrush.terrain, curve):
            paragraph(context, box, text)


class SitesPanel(Panel, bpy.types.Panel):
    bl_idname = "CITYBRUSH_PT_sites"
    bl_label = "Sites"
    bl_parent_id = DrawPanel.bl_idname

    def draw(self, context: bpy.types.Context) -> None:
        layout, ground = self.split(), context.scene.citybrush.terrain
        layout.operator_menu_enum("citybrush.add_site", "kind", icon="HOME")
        if sites.is_site(ground, active := context.view_layer.objects.active):
            layout.prop(active.citybrush, "site_kind")
            layout.prop(active.citybrush, "site_seed")
        layout.prop(ground.citybrush, "site_density", text="City's Own")


class KeepOutPanel(Panel, bpy.types.Panel):
    bl_idname = "CITYBRUSH_PT_keep_out"
    bl_label = "Keep Out"
    bl_parent_id = DrawPanel.bl_idname

    def draw(self, context: bpy.types.Context) -> None:
        layout, ground = self.split(), context.scene.citybrush.terrain
        column = layout.column(align=True)
        column.operator("citybrush.add_keep_out", icon="MESH_PLANE")
        column.operator("citybrush.keep_out_selected", icon="RESTRICT_SELECT_OFF")
        if keep_out.is_kept_out(ground, active := context.view_layer.objects.active):
            layout.prop(active.citybrush, "keep_out_ground")


CLASSES = (DrawPanel, SitesPanel, KeepOutPanel)
