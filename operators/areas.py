"""Operators that change one district or one neighbourhood, and leave the rest of the city alone."""

import dataclasses

import bpy
import numpy as np
from bpy.props import EnumProperty, FloatProperty, FloatVectorProperty
from mathutils import Vector

from ..core.model import master_plan, revisions
from ..core.model.city import SHARED_USES, City
from ..core.records import Array
from ..scene import terrain
from ..scene.read import edits
from ..scene.storage import stored_city
from .editing import Picking, metres
from .generate import follow_up
from .reporting import Reporting, attempt

_LEVELS = (
    ("DISTRICT", "District", "The land between highways and arterials"),
    (
        "NEIGHBOURHOOD",
        "Neighbourhood",
        "A part of a district, which distributors divide from the rest",
    ),
)
_NAMES = [use.name.lower() for use in SHARED_USES]


class _Area:
    level: EnumProperty(
        name="Level", description="Whether to change a district or a neighbourhood", items=_LEVELS
    )
    location: FloatVectorProperty(
        name="Location", description="A point in the area", subtype="TRANSLATION"
    )


def _percentages(city: City, chosen: Array) -> Array:
    """Returns the percentage of parcel area of each of SHARED_USES in some neighbourhoods.

    `chosen` is a mask over the city's neighbourhoods.
    """
    areas = revisions.land_use(city, chosen)[list(SHARED_USES)]
    return np.asarray(100 * areas / max(areas.sum(), 1e-9))


class _PickingAreas(_Area, Picking):
    """A tool that outlines the area under the mouse, and shows its land use in the header."""

    _shown = b""

    def outlines(self, context: bpy.types.Context) -> list[list[Vector]]:
        if self.cursor is None:
            return []
        point, every = metres(context, self.cursor), self._city.fabric.neighbourhoods
        chosen = revisions.area_at(every, point, district=self.level == "DISTRICT")
        if chosen.tobytes() != self._shown:
            shares = zip(_NAMES, _percentages(self._city, chosen), strict=True)
            text = "    ".join(f"{name.title()} {share:.0f} %" for name, share in shares)
            context.area.header_text_set(text if chosen.any() else None)
            self._shown, self._rings = chosen.tobytes(), every.shapes[chosen]
        rings = np.split(self._rings.points, np.cumsum(self._rings.ring_sizes)[:-1])
        return [self.ring(context, ring, point[2]) for ring in rings]

    def cancel(self, context: bpy.types.Context) -> None:
        if context.area:
            context.area.header_text_set(None)
        super().cancel(context)


class RollDistrict(_PickingAreas, Reporting, bpy.types.Operator):
    """Click an area of the city to give it different streets and buildings. The rest stays"""

    bl_idname = "citybrush.roll_district"
    bl_label = "Re-roll"
    bl_options = {"UNDO"}
    hint = "Click: re-roll the area    Esc: cancel"

    def pick(self, context: bpy.types.Context, location: Vector) -> set[str]:
        """Re-rolls the area that was clicked, and returns the operator's outcome."""
        self.location = location
        return self.execute(context)

    def run(self, context: bpy.types.Context) -> None:
        """Records a re-roll of the area at the location, and updates the city."""
        ground = terrain.require(context.scene)
        edits.revise(
            context.scene, ground, metres(context, self.location), self.level == "DISTRICT"
        )
        ground.update_tag()
        follow_up(self, context)


class PickArea(_PickingAreas, bpy.types.Operator):
    """Click an area of the city to see its land use and change it. The rest stays"""

    bl_idname = "citybrush.pick_area"
    bl_label = "Land Use"
    hint = "Click: edit the area's land use    Esc: cancel"

    def pick(self, context: bpy.types.Context, location: Vector) -> set[str]:
        """Opens the land-use dialog for the clicked area, or keeps waiting if there is none."""
        if not any(self.outlines(context)):
            return {"RUNNING_MODAL"}
        bpy.ops.citybrush.edit_land_use("INVOKE_DEFAULT", True, location=location, level=self.level)
        return {"FINISHED"}


class EditLandUse(_Area, Reporting, bpy.types.Operator):
    """Give a district or a neighbourhood its own shares of land use"""

    bl_idname = "citybrush.edit_land_use"
    bl_label = "Land Use"
    bl_options = {"UNDO", "INTERNAL"}

    action: EnumProperty(
        name="Action",
        description="What to do with the area",
        items=(
            ("SET", "Change", "Build the area again with these shares"),
            ("RESTORE", "Restore", "Forget the shares that you gave the area, and any re-rolls"),
        ),
        options={"SKIP_SAVE"},
    )

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        def show() -> None:
            city = stored_city.require(terrain.require(context.scene))
            chosen = edits.area_at(city, metres(context, self.location), self.level == "DISTRICT")
            for name, share in zip(_NAMES, _percentages(city, chosen), strict=True):
                setattr(self, name, share)
            context.window_manager.invoke_props_dialog(self, title=f"{self.level.title()} Land Use")

        return attempt(self, show, "RUNNING_MODAL")

    def draw(self, context: bpy.types.Context) -> None:
        self.layout.row().prop(self, "action", expand=True)
        column = self.layout.column(align=True)
        column.active = self.action == "SET"
        draw_shares(column, self, _NAMES)

    def run(self, context: bpy.types.Context) -> None:
        """Records the area's new shares or forgets its edits, and updates the city."""
        ground, point = terrain.require(context.scene), metres(context, self.location)
        if self.action == "RESTORE":
            edits.restore(context.scene, ground, point, self.level == "DISTRICT")
        else:
            shares = tuple(getattr(self, name) for name in _NAMES)
            master_plan.normalised(shares)
            edits.revise(context.scene, ground, point, self.level == "DISTRICT", shares)
            if note := master_plan.normalising(shares):
                self.report({"WARNING"}, note)
        ground.update_tag()
        follow_up(self, context)


def _share(field: dataclasses.Field[float]) -> object:
    return FloatProperty(options={"SKIP_SAVE"}, **field.metadata)


EditLandUse.__annotations__.update(
    {name: _share(master_plan.share(use)) for name, use in zip(_NAMES, SHARED_USES, strict=True)}
)


def draw_shares(layout: bpy.types.UILayout, owner: object, names: list[str]) -> None:
    """Draws a slider for each of the owner's named percentages.

    If they do not add up to 100, each has beside it the percentage that it is scaled to.
    """
    total = sum(getattr(owner, name) for name in names)
    for name in names:
        row = layout.row(align=True)
        row.prop(owner, name)
        if total and abs(total - 100) >= 0.5:
            taken = row.row()
            taken.ui_units_x = 2.8
            taken.label(text=f" = {100 * getattr(owner, name) / total:.0f} %")
