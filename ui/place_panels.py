"""The panels for place types and regions."""

import dataclasses

import bpy

from ..core.model.place_types import PlaceType
from ..operators.places import edited
from ..scene.read import regions
from .panels import Panel


class PlacesPanel(Panel, bpy.types.Panel):
    bl_idname = "CITYBRUSH_PT_places"
    bl_label = "Regions and Place Types"
    bl_parent_id = "CITYBRUSH_PT_draw"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: bpy.types.Context) -> None:
        layout, ground = self.split(), context.scene.citybrush.terrain
        active = context.view_layer.objects.active
        layout.prop(ground.citybrush, "place_type", text="Whole City")
        layout.operator_menu_enum("citybrush.add_region", "place_type", icon="MESH_PLANE")
        layout.separator()
        if regions.is_region(ground, active):
            layout.prop(active.citybrush, "region_type", text="Region")
            layout.prop(active.citybrush, "region_look")
            layout.prop(active.citybrush, "use_look_only")
            layout.prop(active.citybrush, "use_own_values")
            if ground.citybrush.imported_place:
                layout.operator("citybrush.learn_region", icon="EYEDROPPER")
        else:
            layout.prop(context.scene.citybrush, "edited_place_type")
        row = layout.row(align=True)
        row.operator("citybrush.load_preset", text="Load")
        row.operator("citybrush.save_preset", text="Save")
        row.operator("citybrush.reset_place_type", text="Reset")
        if values := edited(context)[1]:
            for name in ("use", "population", "jobs"):
                layout.prop(values, name)


def _section(label: str, *prefixes: str) -> type:
    """Returns a closed sub-panel class for the parameters that have one of the prefixes."""

    def draw(self: bpy.types.Panel, context: bpy.types.Context) -> None:
        layout, values = self.split(), edited(context)[1]
        for field in dataclasses.fields(PlaceType) if values else ():
            if field.name.startswith(prefixes):
                layout.prop(values, field.name)

    members = {
        "bl_label": label,
        "bl_parent_id": PlacesPanel.bl_idname,
        "bl_options": {"DEFAULT_CLOSED"},
    }
    return type(
        f"CITYBRUSH_PT_{label.lower()}", (Panel, bpy.types.Panel), {**members, "draw": draw}
    )


CLASSES = (
    PlacesPanel,
    _section("Streets", "street_"),
    _section("Arterials", "arterial_"),
    _section("Parcels", "parcel_", "park_"),
    _section("Buildings", "building_"),
)
