"""The Look and Shot pages: how the city looks and how it is lit; and the examples."""

import bpy

from ..operators.generate import status
from ..scene import examples, terrain
from ..scene.read import design
from ..scene.render import lens, lighting, tinting
from ..scene.render.outdoors import clock
from ..scene.render.views import VIEWS
from . import look_editor
from .asset_properties import Models
from .exchange_panels import ExportPanel
from .panels import Page, Panel, has_city, paragraph


class LookPanel(Page, bpy.types.Panel):
    bl_idname = "CITYBRUSH_PT_look"
    bl_label = "Look"
    tab = "LOOK"

    def draw(self, context: bpy.types.Context) -> None:
        layout, settings = self.split(), context.scene.citybrush.terrain.citybrush
        look_editor.draw_chooser(context, layout)
        for name in ("year", "wear", "detail", "viewport"):
            layout.prop(settings, name)
            if name == "year":
                paragraph(context, layout, "Year sets styles, heights and streets, not size.")
                layout.prop(context.scene.citybrush, "season")


class _Closed(Panel):
    bl_parent_id = LookPanel.bl_idname
    bl_options = {"DEFAULT_CLOSED"}


class TreesAndTrafficPanel(_Closed, bpy.types.Panel):
    bl_idname = "CITYBRUSH_PT_life"
    bl_label = "Trees and Traffic"

    def draw(self, context: bpy.types.Context) -> None:
        layout, ground = self.split(), context.scene.citybrush.terrain
        settings, own_land = (
            ground.citybrush,
            design.has_own_land(s.material for s in ground.material_slots),
        )
        layout.active = settings.detail == "FULL"
        column = layout.column(align=True)
        for name in ("tree", "wood", "lamp", "prop", "parked", "traffic", "people"):
            if name != "wood" or not own_land:
                column.prop(settings, f"{name}_density")
        layout.row().prop(settings, "traffic_side", expand=True)


class MotionPanel(_Closed, bpy.types.Panel):
    bl_idname = "CITYBRUSH_PT_motion"
    bl_label = "Motion"

    def draw_header(self, context: bpy.types.Context) -> None:
        self.layout.prop(context.scene.citybrush.terrain.citybrush, "use_motion", text="")

    def draw(self, context: bpy.types.Context) -> None:
        layout, settings = self.split(), context.scene.citybrush.terrain.citybrush
        layout.active = settings.detail == "FULL" and settings.use_motion
        column = layout.column(align=True)
        column.prop(settings, "motion_start")
        column.prop(settings, "motion_duration")
        column = layout.column(align=True)
        column.prop(settings, "use_sway")
        column.prop(settings, "use_flags")
        column = self.split().column(align=True)
        column.active = settings.detail == "FULL"
        for name in ("use_birds", "use_smoke"):
            column.prop(settings, name)


class CloseDetailPanel(_Closed, bpy.types.Panel):
    bl_idname = "CITYBRUSH_PT_close_detail"
    bl_label = "Close Detail"

    def draw(self, context: bpy.types.Context) -> None:
        layout, settings = self.split(), context.scene.citybrush.terrain.citybrush
        layout.active = settings.detail == "FULL"
        layout.prop(settings, "close_distance")
        layout.prop(settings, "detail_camera")
        if settings.detail_camera:
            layout.prop(settings, "detail_distance")
        elif context.scene.camera is None:
            paragraph(context, layout, "Facades are modelled once the scene has a camera.")
        layout.prop(settings, "sign_names")


class ModelsPanel(_Closed, bpy.types.Panel):
    bl_idname = "CITYBRUSH_PT_models"
    bl_label = "Your Models"

    def draw(self, context: bpy.types.Context) -> None:
        layout, settings = self.split(), context.scene.citybrush.terrain.citybrush
        kit, active = settings.models.facades, context.object
        for name in Models.__annotations__:
            layout.prop(settings.models, name)
            if name == "facades" and kit and active and active.name in kit.all_objects:
                layout.prop(active.citybrush, "module", text=f"{active.name} Is")
        layout.prop(settings, "use_model_scaling")


class MaterialsPanel(_Closed, bpy.types.Panel):
    bl_idname = "CITYBRUSH_PT_materials"
    bl_label = "Your Materials"

    def draw(self, context: bpy.types.Context) -> None:
        for index, choice in enumerate(context.scene.citybrush.terrain.citybrush.materials):
            column = self.layout.column(align=True)
            row = column.row(align=True)
            row.prop(choice, "surface", text="")
            row.prop(choice, "material", text="")
            row.operator("citybrush.remove_material", text="", icon="X").index = index
            if choice.material and tinting.has_own_colour(choice.material):
                row = column.row()
                row.prop(choice, "use_tint")
                if not choice.use_tint:
                    row.prop(choice, "color", text="")
        self.layout.operator("citybrush.add_material", icon="ADD")


class RenderPanel(Page, bpy.types.Panel):
    bl_idname = "CITYBRUSH_PT_output"
    bl_label = "Shot"
    tab = "SHOT"

    def draw(self, context: bpy.types.Context) -> None:
        layout = self.layout
        layout.enabled = has_city(context)
        column = layout.column(align=True)
        column.label(text="Set Up Sun and Camera", icon="LIGHT_SUN")
        grid = column.grid_flow(row_major=True, columns=2, even_columns=True, align=True)
        for name, view in VIEWS.items():
            grid.operator("citybrush.set_up_shot", text=view.label).view = name
        row = layout.row(align=True)
        row.prop(context.scene.citybrush, "light", text="")
        row.prop(context.scene.citybrush, "haze")
        if context.scene.citybrush.light == lighting.CLOCK and clock.HOUR in context.scene:
            layout.prop(context.scene, f'["{clock.HOUR}"]', text="Hour", slider=True)
        layout.prop(context.scene.citybrush, "wetness")
        grid = layout.grid_flow(row_major=True, columns=2, even_columns=True, align=True)
        for name in ("use_horizon", "use_cloud_shadows", "use_waves", "use_lamp_lights"):
            grid.prop(context.scene.citybrush, name)
        row = grid.row()
        row.active = lens.can_glow(context.scene)
        row.prop(context.scene.citybrush, "use_glow")
        row = layout.row(align=True)
        row.prop(context.scene.render, "engine", text="")
        if context.scene.render.engine == "CYCLES":
            row.prop(context.scene.cycles, "samples")
        layout.operator("citybrush.set_up_passes", icon="NODE_COMPOSITING")


class ExamplesPanel(Panel, bpy.types.Panel):
    bl_idname = "CITYBRUSH_PT_examples"
    bl_label = "Examples"
    bl_options = {"DEFAULT_CLOSED"}

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return True

    def draw(self, context: bpy.types.Context) -> None:
        self.layout.operator_menu_enum("citybrush.open_example", "example")
        ground = terrain.current(context.scene)
        if ground and (example := examples.current(ground)):
            step = min(ground.citybrush.example_step, len(example.steps) - 1)
            box = self.layout.box()
            paragraph(
                context, box, f"{step + 1} of {len(example.steps)}: {example.steps[step].text}"
            )
            if step + 1 < len(example.steps):
                row = box.row()
                row.enabled = not status.stage
                row.operator("citybrush.next_step", icon="FRAME_NEXT")


CLASSES = (
    LookPanel,
    *look_editor.CLASSES,
    CloseDetailPanel,
    TreesAndTrafficPanel,
    MotionPanel,
    ModelsPanel,
    MaterialsPanel,
    RenderPanel,
    ExportPanel,
    ExamplesPanel,
)
