"""The Plan page: the layout, the maps and figures of what was solved, and the solver's options."""

import bpy

from ..core.model.layout_traits import LAYOUT_TRAITS
from ..scene.write import ageing
from .panels import Page, Panel, figure, has_city


class GeneratePanel(Page, bpy.types.Panel):
    bl_idname = "CITYBRUSH_PT_generate"
    bl_label = "Plan"
    tab = "PLAN"

    def draw(self, context: bpy.types.Context) -> None:
        layout, ground = self.layout, context.scene.citybrush.terrain
        layout.row().prop(ground.citybrush, "layout", expand=True)
        if has_city(context):
            if ageing.AGE in ground:
                layout.prop(ground, f'["{ageing.AGE}"]', text="Age (How Much Has Grown)")
            layout.prop(context.scene.citybrush, "map")
            self._draw_figures(ground.citybrush.city)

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
