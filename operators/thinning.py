"""The brush that thins or thickens trees, people and cars."""

import bpy
import numpy as np
from bpy.props import EnumProperty, FloatProperty, FloatVectorProperty
from mathutils import Vector

from ..scene import terrain
from ..scene.notes import book
from ..scene.storage import stored_city
from . import live
from .pointing import Pointing
from .reporting import Reporting

SUBJECTS = (
    ("TREES", "Trees", "Trees in streets, gardens, parks and on open land"),
    ("PEOPLE", "People", "People who start a shot there"),
    ("CARS", "Cars", "Parked cars, and the traffic that starts a shot there"),
)
_SPACING = 0.3  # of the radius, between the points of a stroke
_STEP = 1.2  # the factor by which a bracket key changes the radius


class Thin(Pointing, Reporting, bpy.types.Operator):
    """Drag over the city to have fewer or more trees, people or cars there"""

    bl_idname = "citybrush.thin"
    bl_label = "Thin or Thicken"
    bl_options = {"INTERNAL"}
    hint = "Drag: one stroke    [ and ]: size    Esc: cancel"

    subject: EnumProperty(name="Of", description="What the stroke changes", items=SUBJECTS)
    factor: FloatProperty(
        name="Factor", description="0 leaves none, and 2 about doubles them", min=0, max=4
    )
    radius: FloatProperty(name="Radius (m)", description="Of the brush", default=30, min=2, max=2e3)
    location: FloatVectorProperty(
        name="Location", description="Where a script puts one dab", subtype="TRANSLATION"
    )

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        self._points: list[Vector] = []
        return super().invoke(context, event)

    def outlines(self, context: bpy.types.Context) -> list[list[Vector]]:
        """Returns the stroke so far, and a circle of the brush's size around the mouse."""
        if self.cursor is None:
            return [self._points]
        reach = self.radius / terrain.metres_per_unit(context.scene)
        ring = (Vector((np.cos(a), np.sin(a), 0)) for a in np.linspace(0, 2 * np.pi, 41))
        return [self._points, [self.cursor + reach * each for each in ring]]

    def respond(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str] | None:
        """Follows a drag, and records the stroke when the button is released."""
        is_button = event.type == "LEFTMOUSE"
        if event.value == "PRESS" and event.type in ("LEFT_BRACKET", "RIGHT_BRACKET"):
            self.radius *= _STEP if event.type == "RIGHT_BRACKET" else 1 / _STEP
            context.window_manager.citybrush.brush_radius = self.radius
        elif self.cursor is not None and (self._points or is_button and event.value == "PRESS"):
            step = _SPACING * self.radius / terrain.metres_per_unit(context.scene)
            self._points = self._points or [self.cursor]
            while (left := self.cursor - self._points[-1]).length > step:
                self._points.append(self._points[-1] + step * left.normalized())
        if is_button and event.value == "RELEASE" and self._points:
            return self.execute(context)
        return {"CANCELLED"} if event.type == "RIGHTMOUSE" else None

    def run(self, context: bpy.types.Context) -> None:
        """Records the stroke, or one dab at the location, and updates the city."""
        scene, ground = context.scene, terrain.require(context.scene)
        stored_city.require(ground)
        points = np.array(getattr(self, "_points", [self.location])) * terrain.metres_per_unit(
            scene
        )
        book.add_stroke(scene, ground, self.subject, points, radius=self.radius, factor=self.factor)
        live.follow_a_note(self)
