"""Operators that raise, lower, set or hold a variable: by a stroke, at a spot, or city-wide."""

import bpy
import numpy as np
from bpy.props import EnumProperty, FloatProperty, FloatVectorProperty
from bpy_extras import view3d_utils
from mathutils import Vector

from ..core.errors import CityError
from ..core.model.layers import LAYERS, VARIABLES
from ..scene import terrain
from ..scene.paint import brush, stamp
from ..scene.paint.adjustment import MODES
from ..scene.wrappers import compat, objects
from .pointing import Aim
from .reporting import Reporting, attempt

_STROKE = 0.15  # grey by which one stroke at full strength raises or lowers
_DABS = 4  # dabs for each brush radius that the mouse travels


class Adjust(Reporting, bpy.types.Operator):
    """Raise, lower, set or hold a variable, starting from the values that the city has now"""

    bl_idname = "citybrush.adjust"
    bl_label = "Adjust"
    bl_options = {"UNDO"}

    layer: EnumProperty(
        name="Variable",
        description="The layer to change",
        items=[(layer.name.upper(), layer.label, layer.description) for layer in VARIABLES],
    )
    mode: EnumProperty(name="Mode", description="How to change the layer", items=MODES)
    amount: FloatProperty(
        name="Amount",
        description="The grey to raise or lower by, or to set",
        default=0.05,
        min=0,
        max=1,
        options={"SKIP_SAVE"},
    )
    location: FloatVectorProperty(
        name="Location", description="The middle of the area to change", subtype="TRANSLATION"
    )
    radius: FloatProperty(
        name="Radius (m)",
        description="How far the change reaches. At 0 it covers the whole city",
        min=0,
        options={"SKIP_SAVE"},
    )

    @classmethod
    def description(
        cls, context: bpy.types.Context, properties: bpy.types.OperatorProperties
    ) -> str:
        """Returns the tooltip of the button that applies a brush mode to the whole city."""
        return (
            "Over the whole city: " + next(t for k, _, t in MODES if k == properties.mode).lower()
        )

    def run(self, context: bpy.types.Context) -> None:
        """Changes the layer's paint within the radius, or over the whole city if that is 0."""
        ground, layer = terrain.require(context.scene), LAYERS[self.layer.lower()]
        if ground.mode in ("EDIT", "SCULPT"):
            objects.leave_mode(context)
        centre = np.array(self.location[:2]) * terrain.metres_per_unit(context.scene)
        change = stamp.Adjustment(
            context, ground, layer, self.mode, amount=self.amount, near=centre
        )
        if self.radius and not change.dab(centre[None], self.radius):
            raise CityError(stamp.MISSED)
        if not self.radius and not change.cover_city():
            raise CityError("There is no city to change yet. Press Generate first.")
        change.canvas.keep()


# Blender's own brush cannot make these strokes, because it does not know the solved values.
class AdjustStroke(bpy.types.Operator):
    """Raise, lower or hold the values under the brush, whether they were painted or solved"""

    bl_idname = "citybrush.adjust_stroke"
    bl_label = "Adjust"
    bl_options = {"UNDO", "INTERNAL", "BLOCKING"}

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        layer = brush.active_layer(context.scene)
        in_viewport = context.area is not None and context.area.type == "VIEW_3D"
        return bool(in_viewport and layer and brush.is_relative(context.scene, layer))

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        return attempt(self, lambda: self._begin(context, event), "RUNNING_MODAL")

    def _begin(self, context: bpy.types.Context, event: bpy.types.Event) -> None:
        ground, layer = terrain.require(context.scene), brush.active_layer(context.scene)
        assert layer
        self._aim, self._last = Aim(context, ground), None
        self._unit = terrain.metres_per_unit(context.scene)
        self._pixels = compat.brush_radius(brush.brush_owner(context, layer, "size"))
        strength = brush.brush_owner(context, layer, "strength").strength
        near = self._aim.under_mouse(context, event) or ground.matrix_world.translation
        self._change = stamp.Adjustment(
            context,
            ground,
            layer,
            context.scene.citybrush.brush_mode,
            amount=_STROKE * strength,
            near=np.array(near[:2]) * self._unit,
        )
        self._dab(context, event)
        context.window_manager.modal_handler_add(self)

    def modal(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        if event.type in ("ESC", "RIGHTMOUSE"):
            self._change.undo()
            return {"CANCELLED"}
        if event.type == "MOUSEMOVE":
            self._dab(context, event)
        if event.type == "LEFTMOUSE" and event.value == "RELEASE":
            self._change.canvas.keep()
            return {"FINISHED"}
        return {"RUNNING_MODAL"}

    def _dab(self, context: bpy.types.Context, event: bpy.types.Event) -> None:
        """Paints from the stroke's last point to the mouse, with dabs along the way."""
        if (hit := self._aim.under_mouse(context, event)) is None:
            return
        beside = Vector((event.mouse_region_x + self._pixels, event.mouse_region_y))
        rim = view3d_utils.region_2d_to_location_3d(
            context.region, context.region_data, beside, hit
        )
        radius, start = max((rim - hit).length, 1e-6), self._last or hit
        count = min(int(_DABS * (hit - start).length / radius), 32) + 1
        centres = np.linspace(hit[:2], start[:2], count, endpoint=False)
        self._change.dab(centres * self._unit, radius * self._unit)
        self._last = hit
        context.area.tag_redraw()
