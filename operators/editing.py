"""Operators that change one building. The changes are kept when the city is generated again."""

import bpy
import numpy as np
from bpy.props import EnumProperty, FloatVectorProperty, IntProperty
from mathutils import Vector

from ..core.model import overrides
from ..core.model.city import BuildingType
from ..core.records import Array
from ..scene import terrain
from ..scene.read import edits
from ..scene.storage import stored_city
from ..scene.wrappers import objects
from .generate import follow_up
from .pointing import Pointing
from .reporting import Reporting, attempt

TYPES = (
    ("KEEP", "As Generated", "Keep the type that the building was generated with"),
    *(
        (kind.name, kind.name.title(), f"Change its type to {kind.name.lower()}")
        for kind in BuildingType
    ),
)


def metres(context: bpy.types.Context, location: Vector) -> Array:
    """Returns a world location in metres, given one in the scene's units."""
    return np.array(location) * terrain.metres_per_unit(context.scene)


class Picking(Pointing):
    """A tool that outlines the part of the city under the mouse, and acts on it at a click."""

    on_city = True

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        def load() -> None:
            self._city = stored_city.require(terrain.require(context.scene))

        outcome = attempt(self, load)
        return outcome if "CANCELLED" in outcome else super().invoke(context, event)

    def ring(self, context: bpy.types.Context, points: Array, height: float) -> list[Vector]:
        """Returns a closed line in the scene's units through (n, 2) points at one height.

        The points and the height are in metres.
        """
        unit = terrain.metres_per_unit(context.scene)
        return [Vector((*point, height)) / unit for point in (*points, *points[:1])]

    def respond(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str] | None:
        """Picks when the left mouse button is released, and cancels at a right click."""
        if event.type == "LEFTMOUSE" and event.value == "RELEASE" and self.cursor is not None:
            return self.pick(context, self.cursor)
        return {"CANCELLED"} if event.type == "RIGHTMOUSE" else None

    def pick(self, context: bpy.types.Context, location: Vector) -> set[str]:
        """Acts on the world location that was clicked, and returns the operator's outcome."""
        raise NotImplementedError


class PickBuilding(Picking, bpy.types.Operator):
    """Click a building to set its floors or type, remove it, or extract it as its own object"""

    bl_idname = "citybrush.pick_building"
    bl_label = "Edit Building"
    hint = "Click: pick the building    Esc: cancel"

    def outline(self, context: bpy.types.Context) -> list[Vector]:
        """Returns the footprint of the building under the mouse, or no points if there is none."""
        if self.cursor is None:
            return []
        point = metres(context, self.cursor)
        row = overrides.building_at(self._city.fabric, point[:2])
        found = self._city.fabric.buildings.footprints[np.array([] if row is None else [row], int)]
        return self.ring(context, found.points[: found.ring_sizes[:1].sum()], point[2])

    def pick(self, context: bpy.types.Context, location: Vector) -> set[str]:
        """Opens the dialog for the clicked building, or keeps waiting if there is none."""
        if not self.outline(context):
            return {"RUNNING_MODAL"}
        bpy.ops.citybrush.edit_building("INVOKE_DEFAULT", True, location=location)
        return {"FINISHED"}


class EditBuilding(Reporting, bpy.types.Operator):
    """Change one building. The change is kept through later edits and new seeds"""

    bl_idname = "citybrush.edit_building"
    bl_label = "Edit Building"
    bl_options = {"UNDO", "INTERNAL"}

    location: FloatVectorProperty(
        name="Location", description="A point on the building or its lot", subtype="TRANSLATION"
    )
    action: EnumProperty(
        name="Action",
        description="What to do with the building",
        items=(
            ("SET", "Change", "Set its floors or its type"),
            ("REMOVE", "Remove", "Leave its lot empty"),
            ("EXTRACT", "Extract", "Make it an object of its own, which is yours to edit"),
            ("RESTORE", "Restore", "Forget your changes to it"),
        ),
        options={"SKIP_SAVE"},
    )
    floors: IntProperty(
        name="Floors",
        description="The number of floors. At 0 the building keeps the floors that it has",
        min=0,
        max=200,
        soft_max=60,
        options={"SKIP_SAVE"},
    )
    type: EnumProperty(
        name="Type", description="The type of building", items=TYPES, options={"SKIP_SAVE"}
    )

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        def show() -> None:
            ground = terrain.require(context.scene)
            city = stored_city.require(ground)
            building = edits.building_at(city, metres(context, self.location))
            self.floors = int(building.floors[0])
            if (row := edits.find(context.scene, ground, city, building)) >= 0:
                entry = ground.citybrush.overrides[row]
                self.floors, self.type = entry.floors or self.floors, entry.type
            context.window_manager.invoke_props_dialog(self)

        return attempt(self, show, "RUNNING_MODAL")

    def draw(self, context: bpy.types.Context) -> None:
        self.layout.row().prop(self, "action", expand=True)
        column = self.layout.column()
        column.use_property_split, column.active = True, self.action == "SET"
        column.prop(self, "floors")
        column.prop(self, "type")

    def run(self, context: bpy.types.Context) -> None:
        """Records or forgets the change to the building at the location, and updates the city."""
        scene, ground = context.scene, terrain.require(context.scene)
        city = stored_city.require(ground)
        building = edits.building_at(city, metres(context, self.location))
        made = edits.extract(scene, ground, building) if self.action == "EXTRACT" else None
        entry = edits.entry_for(scene, ground, city, building)
        if self.action == "SET":
            entry.floors = self.floors or entry.floors
            entry.type = self.type if self.properties.is_property_set("type") else entry.type
        entry.removed, entry.extracted = self.action == "REMOVE", made is not None
        if self.action == "RESTORE":
            ground.citybrush.overrides.remove(edits.find(scene, ground, city, building))
        if made:
            objects.select(context, made)
        ground.update_tag()
        follow_up(self, context)


class ForgetEdits(Reporting, bpy.types.Operator):
    """Take back every note and every edit. Extracted objects and curves stay yours"""

    bl_idname = "citybrush.forget_edits"
    bl_label = "Forget Edits"
    bl_options = {"UNDO"}

    def run(self, context: bpy.types.Context) -> None:
        """Forgets all notes and edits, and updates the city if there is one."""
        ground = terrain.require(context.scene)
        ground.citybrush.overrides.clear()
        ground.citybrush.revisions.clear()
        ground.citybrush.notes.clear()
        ground.update_tag()
        if stored_city.data_object(ground):
            follow_up(self, context)
