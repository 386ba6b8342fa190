"""Tools that are aimed at the terrain with the mouse."""

from itertools import pairwise

import bpy
import gpu
import numpy as np
from bpy.props import EnumProperty, FloatProperty, FloatVectorProperty
from bpy_extras import view3d_utils
from gpu_extras.batch import batch_for_shader
from mathutils import Vector
from mathutils.bvhtree import BVHTree

from ..core.model.layers import JOBS
from ..core.records import Array
from ..scene import terrain
from ..scene.paint import stamp
from ..scene.read import curves
from ..scene.wrappers import objects, viewports
from .reporting import Reporting, attempt

ROAD_CLASSES = (
    ("HIGHWAY", "Highway", "Passes over or under other roads, and connects by ramps", 0),
    ("RAMP", "Ramp", "A link to a highway, with no buildings along it", 1),
    ("ARTERIAL", "Arterial", "A main road", 2),
    ("DISTRIBUTOR", "Distributor", "A lesser main road, or a country road", 3),
    ("STREET", "Street", "A local street", 4),
    ("PEDESTRIAN", "Pedestrian", "A paved street with no cars. A closed one is a square", 5),
    ("RAILWAY", "Railway", "Two tracks with wide curves and gentle grades", 6),
    ("WALL", "Town Wall", "A wall with towers, and a gate at each road that passes through", 7),
    ("CANAL", "Canal", "A channel of water, which main roads bridge", 8),
)
_NAVIGATION = ("MIDDLEMOUSE", "WHEEL", "TRACKPAD", "NUMPAD", "NDOF", "TIMER")
_DRAG_SPACING = 45  # pixels between the points of a dragged highway
_INSIDE_A_WALL = 0.3  # m, so that a click on a wall lands within the building's footprint
_INK = (0.85, 0.1, 0.1, 1.0)


def draw_line(points: list[Vector], colour: tuple[float, ...] = _INK) -> None:
    """Draws a line through points in world space. Call it only while a viewport draws."""
    draw_segments(np.array(list(pairwise(points))), colour, 4)


def draw_segments(segments: Array, colour: tuple[float, ...], width: float) -> None:
    """Draws (n, 2, 3) lines in world space, so many pixels wide, while a viewport draws."""
    if len(segments):
        shader = gpu.shader.from_builtin("POLYLINE_UNIFORM_COLOR")
        shader.uniform_float("viewportSize", gpu.state.viewport_get()[2:])
        shader.uniform_float("lineWidth", width)
        shader.uniform_float("color", colour)
        ends = np.ascontiguousarray(segments, np.float32).reshape(-1, 3)
        gpu.state.blend_set("ALPHA")
        batch_for_shader(shader, "LINES", {"pos": ends}).draw(shader)
        gpu.state.blend_set("NONE")


def ray_under_mouse(context: bpy.types.Context, event: bpy.types.Event) -> tuple[Vector, Vector]:
    """Returns the origin and the direction of the line of sight through the mouse, in the world."""
    # The button that started a tool is in the sidebar, so the context's region is too.
    region = next(region for region in context.area.regions if region.type == "WINDOW")
    view = (region, region.data, (event.mouse_x - region.x, event.mouse_y - region.y))
    return view3d_utils.region_2d_to_origin_3d(*view), view3d_utils.region_2d_to_vector_3d(*view)


def square(size: float) -> list[Vector]:
    """Returns a square with a side in metres, as a closed line around the origin."""
    return [Vector((x, y, 0)) * size / 2 for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1))]


class Aim:
    """Finds the point of the terrain that is under the mouse."""

    def __init__(self, context: bpy.types.Context, ground: bpy.types.Object) -> None:
        with terrain.uncut(context, ground):
            self._tree = BVHTree.FromObject(ground, context.evaluated_depsgraph_get())
        self._matrix = ground.matrix_world.copy()

    def under_mouse(
        self, context: bpy.types.Context, event: bpy.types.Event, *, on_city: bool = False
    ) -> Vector | None:
        """Returns the world point of the terrain under the mouse, or None if there is none.

        With `on_city`, a building in front of the terrain gives a point just inside its wall.
        """
        origin, direction = ray_under_mouse(context, event)
        if on_city:
            graph = context.evaluated_depsgraph_get()
            _, point, normal, _, met, _ = context.scene.ray_cast(graph, origin, direction)
            if met and met.get("cb_role") == "buildings":
                return point - normal * _INSIDE_A_WALL / terrain.metres_per_unit(context.scene)
        inverse = self._matrix.inverted_safe()
        hit = self._tree.ray_cast(inverse @ origin, inverse.to_3x3() @ direction)[0]
        return None if hit is None else self._matrix @ hit


class Pointing:
    """A modal tool that follows the mouse over the terrain, and draws lines as feedback."""

    hint: str  # for the status bar
    cursor: Vector | None  # the world point under the mouse
    on_city = False  # whether the mouse can also point at buildings

    def outline(self, context: bpy.types.Context) -> list[Vector]:
        """Returns the world points of the line to draw, for a tool that draws only one."""
        raise NotImplementedError

    def outlines(self, context: bpy.types.Context) -> list[list[Vector]]:
        """Returns all the lines to draw, each as a list of world points."""
        return [self.outline(context)]

    def respond(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str] | None:
        """Handles an event, and returns the operator's outcome or None to carry on."""
        raise NotImplementedError

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        if not context.area or context.area.type != "VIEW_3D":
            self.report({"ERROR"}, "Use this tool in a 3D viewport.")  # type: ignore[attr-defined]
            return {"CANCELLED"}
        return attempt(self, lambda: self._begin(context), "RUNNING_MODAL")

    def _begin(self, context: bpy.types.Context) -> None:
        self._aim, self.cursor = Aim(context, terrain.require(context.scene)), None
        self._drawing = bpy.types.SpaceView3D.draw_handler_add(
            self._draw, (), "WINDOW", "POST_VIEW"
        )
        context.window.cursor_modal_set("CROSSHAIR")
        context.workspace.status_text_set(self.hint)
        context.window_manager.modal_handler_add(self)

    def modal(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        if event.type.startswith(_NAVIGATION) and event.type != "NUMPAD_ENTER":
            return {"PASS_THROUGH"}
        self.cursor = self._aim.under_mouse(context, event, on_city=self.on_city)
        viewports.redraw(context)
        outcome = {"CANCELLED"} if event.type == "ESC" else self.respond(context, event)
        if outcome and "RUNNING_MODAL" not in outcome:
            self.cancel(context)
        return outcome or {"RUNNING_MODAL"}

    def cancel(self, context: bpy.types.Context) -> None:
        bpy.types.SpaceView3D.draw_handler_remove(self._drawing, "WINDOW")
        if context.window:
            context.window.cursor_modal_restore()
            context.workspace.status_text_set(None)

    def _draw(self) -> None:
        for line in self.outlines(bpy.context):
            draw_line(line)


class DrawHighway(Pointing, bpy.types.Operator):
    """Click or drag along the terrain to draw a road. It stays a curve that you can edit"""

    bl_idname = "citybrush.draw_highway"
    bl_label = "Draw Highway"
    bl_options = {"UNDO"}
    hint = "Click or drag: add points    Backspace: remove one    Enter: finish    Esc: cancel"

    road_class: EnumProperty(name="Class", description="The kind of road", items=ROAD_CLASSES)

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        self._points: list[Vector] = []
        self._dragged_from: Vector | None = None
        return super().invoke(context, event)

    def outline(self, context: bpy.types.Context) -> list[Vector]:
        """Returns the road's points so far, followed by the point under the mouse."""
        return self._points + ([] if self.cursor is None else [self.cursor])

    def respond(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str] | None:
        """Adds points at clicks and along drags, removes one, or finishes the road."""
        mouse, pressed = Vector((event.mouse_x, event.mouse_y)), event.value == "PRESS"
        if event.type == "LEFTMOUSE":
            moved = (
                self._dragged_from is None
                or (mouse - self._dragged_from).length > _DRAG_SPACING / 3
            )
            if pressed or (moved and self._dragged_from is not None):
                self._add()
            self._dragged_from = mouse if pressed else None
        elif self._dragged_from is not None and (mouse - self._dragged_from).length > _DRAG_SPACING:
            self._dragged_from = mouse
            self._add()
        elif pressed and event.type == "BACK_SPACE":
            del self._points[-1:]
        elif pressed and event.type in ("RET", "NUMPAD_ENTER", "SPACE", "RIGHTMOUSE"):
            if len(self._points) < 2:
                self.report({"WARNING"}, "A road needs two points on the terrain.")
                return {"CANCELLED"}
            return attempt(self, lambda: self._finish(context))
        return None

    def _add(self) -> None:
        if self.cursor is not None and self._points[-1:] != [self.cursor]:
            self._points.append(self.cursor)

    def _finish(self, context: bpy.types.Context) -> None:
        objects.leave_mode(context)
        curves.add_road(
            context.scene, terrain.require(context.scene), self._points, self.road_class
        )


class Dropping(Pointing, Reporting):
    """A tool that sets its `location` to the point that is clicked, and then runs."""

    def footprint(self) -> list[Vector]:
        """Returns the outline to show at the mouse, as offsets in metres."""
        raise NotImplementedError

    def outline(self, context: bpy.types.Context) -> list[Vector]:
        """Returns the footprint around the point under the mouse, in world space."""
        unit = terrain.metres_per_unit(context.scene)
        return [] if self.cursor is None else [self.cursor + p / unit for p in self.footprint()]

    def respond(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str] | None:
        """Runs the operator at a left click on the terrain, and cancels at a right click."""
        if event.type == "LEFTMOUSE" and event.value == "PRESS" and self.cursor is not None:
            self.location = self.cursor
            live = terrain.require(context.scene).citybrush.use_live_update
            context.scene.citybrush.show_paint |= not live
            return self.execute(context)
        return {"CANCELLED"} if event.type == "RIGHTMOUSE" else None


class DropDowntown(Dropping, bpy.types.Operator):
    """Click the terrain to paint a centre of jobs there. People will settle around it"""

    bl_idname = "citybrush.drop_downtown"
    bl_label = "Drop Downtown"
    hint = "Click: drop a downtown    Esc: cancel"

    location: FloatVectorProperty(
        name="Location", description="The middle of the downtown", subtype="TRANSLATION"
    )
    radius: FloatProperty(
        name="Radius (m)", description="How far its jobs spread", default=380, min=30, soft_max=2000
    )
    level: FloatProperty(
        name="Level",
        description="How dense the jobs are in the middle, as a grey from 0 to 1",
        default=0.85,
        min=0.05,
        max=1,
        subtype="FACTOR",
    )

    def footprint(self) -> list[Vector]:
        """Returns a circle of the downtown's radius around the origin, in metres."""
        turns = np.linspace(0, 2 * np.pi, 49)
        return [self.radius * Vector((np.cos(turn), np.sin(turn), 0)) for turn in turns]

    def run(self, context: bpy.types.Context) -> None:
        """Paints a round spot of jobs at the location."""
        ground = terrain.require(context.scene)
        objects.leave_mode(context)
        centre = np.array(self.location[:2]) * terrain.metres_per_unit(context.scene)
        stamp.spot(context, ground, JOBS, centre, radius=self.radius, grey=self.level)
        if not ground.citybrush.use_live_update:
            self.report({"INFO"}, "Downtown painted into Jobs. Press Generate.")
