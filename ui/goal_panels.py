"""The panels that measure a city, set targets for it, and list the solutions."""

from typing import Any

import bpy
import numpy as np

from ..core.model.indicators import INDICATORS
from ..operators.generate import status
from ..scene.storage import goals, stored_city
from .panels import Panel, figure, paragraph
from .plan_panels import GeneratePanel

_NOTICEABLE = 0.005  # share by which a solution must change the population for that to be shown


class IndicatorsPanel(Panel, bpy.types.Panel):
    bl_idname = "CITYBRUSH_PT_indicators"
    bl_parent_id = GeneratePanel.bl_idname
    bl_label = "Sun, Views and Density"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: bpy.types.Context) -> None:
        layout, ground = self.split(), context.scene.citybrush.terrain
        settings = ground.citybrush.goals
        for name in ("landmarks", "points"):
            line = layout.row(align=True)
            line.prop(settings, name)
            line.operator("citybrush.mark_selected", text="", icon="ADD").kind = name.upper()
        layout.prop(ground.citybrush, "latitude")
        line = layout.row()
        line.enabled = stored_city.data_object(ground) is not None and not status.stage
        line.operator("citybrush.measure", icon="DRIVER_DISTANCE")
        measured, every = goals.measured(ground), goals.instances(ground)
        if measured is None:
            return
        layout.prop(context.scene.citybrush, "indicator")
        rows = np.flatnonzero(measured.counts[:-1]) if len(every) == len(measured.labels) else ()
        for row in (-1, *rows):  # the last row is the whole city
            header, body = layout.panel(f"citybrush_{row}", default_closed=row >= 0)
            header.label(text="Whole City" if row < 0 else goals.label(every[row]))
            column = body and body.column(align=True)
            for kind, value in zip(INDICATORS, measured.instances[row], strict=True):
                if column and np.isfinite(value):
                    figure(column, kind.label, kind.describe(value))


class TargetsPanel(Panel, bpy.types.Panel):
    bl_idname = "CITYBRUSH_PT_targets"
    bl_parent_id = GeneratePanel.bl_idname
    bl_label = "Targets"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: bpy.types.Context) -> None:
        layout, ground = self.layout, context.scene.citybrush.terrain
        settings = ground.citybrush.goals
        for index, target in enumerate(settings.targets):
            self._draw_target(ground, index, target)
        layout.operator_menu_enum("citybrush.add_target", "indicator", icon="ADD")
        row = layout.row()
        row.scale_y, row.enabled = 1.3, bool(settings.targets) and not status.stage
        row.operator("citybrush.solve_targets", icon="PLAY")
        for text in goals.shortfalls(ground):
            paragraph(context, layout.box(), text)
        if settings.solutions:
            self._draw_solutions(context, settings)

    def _draw_target(self, ground: bpy.types.Object, index: int, target: Any) -> None:
        column, number = self.layout.box().column(align=True), goals.number(target.indicator)
        row, kind = column.row(align=True), INDICATORS[number]
        row.prop(target, "indicator", text="")
        row.operator("citybrush.remove_target", text="", icon="X").index = index
        row = column.row(align=True)
        row.prop(target, "scope", text="")
        if target.scope != "CITY":
            row.prop(target, "region" if target.scope == "REGION" else "place_type", text="")
        low, high = target.feasible
        row = column.row(align=True)
        row.alert = bool(high) and not low <= target.value <= high
        row.prop(target, "percent" if kind.unit == "%" else "value")
        row = column.row(align=True)
        row.prop(target, "tolerance")
        row.prop(target, "weight")
        measured, own = goals.measured(ground), goals.row_of(ground, target)
        if measured and own is not None and own < len(measured.labels):
            figure(column, "Now", kind.describe(measured.instances[own, number]))
        if high:
            figure(column, "Feasible", f"{kind.describe(low)} to {kind.describe(high)}")

    def _draw_solutions(self, context: bpy.types.Context, settings: Any) -> None:
        def button(layout: bpy.types.UILayout, index: int, text: str, icon: str) -> None:
            layout.enabled, shown = not status.stage, settings.shown == index
            layout.operator(
                "citybrush.show_solution", text=text, icon=icon, depress=shown
            ).index = index

        follows = False
        for index, solution in enumerate(settings.solutions):
            column = self.layout.box().column(align=True)
            button(column, index, f"Solution {index + 1}", "CHECKMARK" if solution.met else "ERROR")
            for label, achieved, asked in (
                line.split("\t") for line in solution.figures.split("\n")
            ):
                figure(column, label, f"{achieved} ({asked})")
            if abs(solution.population - settings.population) > _NOTICEABLE * settings.population:
                follows = True
                figure(column, "People", f"{solution.population:,}")
        row = self.layout.row(align=True)
        button(row, -1, "As Before", "LOOP_BACK")
        row.operator("citybrush.keep_solution")
        text = f"The population changed with the floor area. It was {settings.population:,}."
        paragraph(context, self.layout, "Your targets are in brackets. " + text * follows)


class MayChangePanel(Panel, bpy.types.Panel):
    bl_idname = "CITYBRUSH_PT_freedom"
    bl_parent_id = TargetsPanel.bl_idname
    bl_label = "May Change"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: bpy.types.Context) -> None:
        layout, ground = self.layout, context.scene.citybrush.terrain
        settings, measured = ground.citybrush.goals, goals.measured(ground)
        layout.grid_flow(columns=2, even_columns=True, align=True).prop(settings, "parameters")
        layout.prop(settings, "closeness")
        column = layout.column(align=True)
        for row, instance in enumerate(goals.instances(ground)):
            unused = measured and isinstance(instance, str) and not measured.counts[row]
            if not unused and (switch := goals.switch(ground, instance)):
                column.prop(switch, "may_change", text=goals.label(instance))


CLASSES = (IndicatorsPanel, TargetsPanel, MayChangePanel)
