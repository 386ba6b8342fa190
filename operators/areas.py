"""Changes to one district or one neighbourhood, which leave the rest of the city alone."""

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
from .reporting import Verb, attempt

_LEVELS = (
    ("DISTRICT", "District", "The land between highways and arterials"),
    ("NEIGHBOURHOOD", "Neighbourhood", "The land between those and distributors"),
)
_NAMES = [use.name.lower() for use in SHARED_USES]


class _Area:
    level: EnumProperty(name="Level", description="How much of the city", items=_LEVELS)
    location: FloatVectorProperty(
        name="Location", description="A point in it", subtype="TRANSLATION"
    )


def _percentages(city: City, chosen: Array) -> Array:
    areas = revisions.land_use(city, chosen)[list(SHARED_USES)]
    return np.asarray(100 * areas / max(areas.sum(), 1e-9))


class _PickingAreas(_Area, Picking):
    """Outlines the area under the mouse, and shows its shares."""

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


class RollDistrict(_PickingAreas, Verb, bpy.types.Operator):
    """Click the city to give that part other streets and buildings. The rest stays"""

    bl_idname = "citybrush.roll_district"
    bl_label = "Re-roll"
    bl_options = {"UNDO"}
    hint = "Click: roll it again    Esc: cancel"

    def pick(self, context: bpy.types.Context, location: Vector) -> set[str]:
        self.location = location
        return self.execute(context)

    def run(self, context: bpy.types.Context) -> None:
        ground = terrain.require(context.scene)
        edits.revise(
            context.scene, ground, metres(context, self.location), self.level == "DISTRICT"
        )
        ground.update_tag()
        follow_up(self, context)


class PickArea(_PickingAreas, bpy.types.Operator):
    """Click the city to see that part's land use, and change it. The rest stays"""

    bl_idname = "citybrush.pick_area"
    bl_label = "Land Use"
    hint = "Click: edit its land use    Esc: cancel"

    def pick(self, context: bpy.types.Context, location: Vector) -> set[str]:
        if not any(self.outlines(context)):
            return {"RUNNING_MODAL"}
        bpy.ops.citybrush.edit_land_use("INVOKE_DEFAULT", True, location=location, level=self.level)
        return {"FINISHED"}


class EditLandUse(_Area, Verb, bpy.types.Operator):
    """Give a district or a neighbourhood its own shares of land use"""

    bl_idname = "citybrush.edit_land_use"
    bl_label = "Land Use"
    bl_options = {"UNDO", "INTERNAL"}

    action: EnumProperty(
        name="Action",
        description="What to do with it",
        items=(
            ("SET", "Change", "Build it again with these shares"),
            ("RESTORE", "Restore", "Forget your shares and re-rolls there"),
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
    """If they do not add up, each has beside it what it is taken as."""
    total = sum(getattr(owner, name) for name in names)
    for name in names:
        row = layout.row(align=True)
        row.prop(owner, name)
        if total and abs(total - 100) >= 0.5:
            taken = row.row()
            taken.ui_units_x = 2.8
            taken.label(text=f" = {100 * getattr(owner, name) / total:.0f} %")
