"""The panels of the Planned and Grown layouts, and of the density model."""

import bpy

from ..core.model.city import SHARED_USES
from ..core.model.layout_traits import LAYOUT_TRAITS
from ..operators.areas import draw_shares
from ..scene import terrain
from ..scene.read import master_plan
from .panels import Panel
from .plan_panels import GeneratePanel


class _OfLayout(Panel):
    """A sub-panel of Generate that appears only for the layout whose settings it shows."""

    bl_parent_id = GeneratePanel.bl_idname
    shows: str  # the settings that it shows, as in LayoutTraits.own_settings

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        ground = terrain.current(context.scene)
        return (
            ground is not None and LAYOUT_TRAITS[ground.citybrush.layout].own_settings == cls.shows
        )


def _draw_centres(layout: bpy.types.UILayout, settings: bpy.types.PropertyGroup) -> None:
    row = layout.row(align=True)
    row.prop(settings, "centres")
    row.operator("citybrush.add_centre", text="", icon="ADD")


class PlanPanel(_OfLayout, bpy.types.Panel):
    bl_idname = "CITYBRUSH_PT_plan"
    bl_label = "Plan"
    shows = "master_plan"

    def draw(self, context: bpy.types.Context) -> None:
        layout, settings = self.split(), context.scene.citybrush.terrain.citybrush
        for name in ("population", "area", "plan_scale"):
            layout.prop(settings, name)
        _draw_centres(layout, settings)
        shares = layout.column(align=True)
        shares.use_property_split = False
        draw_shares(shares, settings, [f"share_{use.name.lower()}" for use in SHARED_USES])


class PlannedRoadsPanel(_OfLayout, bpy.types.Panel):
    bl_idname = "CITYBRUSH_PT_planned_roads"
    bl_label = "Highways and Arterials"
    bl_options = {"DEFAULT_CLOSED"}
    shows = "master_plan"

    def draw(self, context: bpy.types.Context) -> None:
        layout, settings = self.split(), context.scene.citybrush.terrain.citybrush
        layout.prop(settings, "highway_pattern")
        if settings.highway_pattern != "NONE":
            column = layout.column(align=True)
            for name in ("highway_radials", "ring_radius", "ring_spacing"):
                column.prop(settings, name)
        layout.prop(settings, "arterial_pattern")
        column = layout.column(align=True)
        if settings.arterial_pattern == "RADIAL":
            column.prop(settings, "arterial_radials")
        column.prop(settings, "arterial_spacing")
        layout.prop(settings, "plan_angle")


class GrowthPanel(_OfLayout, bpy.types.Panel):
    bl_idname = "CITYBRUSH_PT_growth"
    bl_label = "Growth"
    shows = "agents"

    def draw(self, context: bpy.types.Context) -> None:
        layout, settings = self.split(), context.scene.citybrush.terrain.citybrush
        layout.prop(settings, "population")
        _draw_centres(layout, settings)
        column = layout.column(align=True)
        for name in ("grid_spacing", "grid_deviation", "detour", "grid_angle"):
            column.prop(settings, name)


class DensityPanel(Panel, bpy.types.Panel):
    bl_idname = "CITYBRUSH_PT_density"
    bl_parent_id = GeneratePanel.bl_idname
    bl_label = "Density Model"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: bpy.types.Context) -> None:
        layout, ground = self.split(), context.scene.citybrush.terrain
        settings = ground.citybrush
        if not LAYOUT_TRAITS[settings.layout].has_master_plan:
            layout.prop(settings, "population")
            layout.prop(settings, "area")
            _draw_centres(layout, settings)
        layout.prop(settings, "density_model")
        if settings.density_model != "SPLINE":
            layout.prop(settings, "density_decay")
        elif node := master_plan.curve_node(ground):
            layout.template_curve_mapping(node, "mapping")
        if settings.density_model == "NEWLING":
            layout.prop(settings, "density_crest")
        layout.prop(settings, "concentration")
        if not settings.directions:
            layout.prop(settings, "random_directions", text="Directions")
        for index, direction in enumerate(settings.directions):
            row = layout.row(align=True)
            row.prop(direction, "angle")
            row.operator("citybrush.remove_direction", text="", icon="X").index = index
        layout.operator("citybrush.add_direction", icon="ADD")
        layout.operator_menu_enum("citybrush.fill_from_model", "layer", icon="BRUSH_DATA")


CLASSES = (PlanPanel, PlannedRoadsPanel, GrowthPanel, DensityPanel)
