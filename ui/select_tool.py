"""The Select tool in the toolbar, its handle for height, and the outlines that it draws."""

from typing import Any

import bpy
import numpy as np
from mathutils import Matrix

from ..core.model.city import City
from ..core.records import Array
from ..core.runtime.cache import Slot
from ..operators.pointing import draw_segments
from ..operators.selecting import TOOL, DragHeight, Hover, Select
from ..operators.selection import city_of, selection
from ..scene import generation, terrain
from ..scene.notes import heights, things, view_locks
from ..scene.notes.things import Thing
from ..scene.storage.memory import CACHE

_SELECTED, _HOVERED, _LOCKED = (1.0, 0.55, 0.1, 1.0), (1.0, 1.0, 1.0, 0.9), (0.3, 0.6, 1.0, 0.9)
_CHANGES = (0.2, 0.9, 0.3, 1.0), (1.0, 0.15, 0.1, 1.0), (1.0, 0.85, 0.1, 1.0)
_OUTLINES, _HANDLE, _LOCKS = Slot[Array](), Slot[Array](), Slot[Array]()
_NO_LINES = np.empty((0, 2, 3))


def is_active(context: bpy.types.Context) -> bool:
    """Returns whether the Select tool is the viewport's active one."""
    tool = context.workspace and context.workspace.tools.from_space_view3d_mode(context.mode)
    return bool(tool and tool.idname == TOOL)


def _named(some: list[Thing]) -> list[Any]:
    return [(each.kind, each.id, each.point) for each in some]


def _outlines(city: City, some: list[Thing], variant: str) -> Array:
    def lines() -> Array:
        return np.concatenate([_NO_LINES, *(things.outline(city, each) for each in some)])

    return CACHE.get(_OUTLINES, lines, same=[city], equal=_named(some), variant=variant)


def draw() -> None:
    """Outlines the selection, the thing under the mouse, the locked views and the last changes."""
    context = bpy.context
    state, ground = context.window_manager.citybrush, terrain.current(context.scene)
    if not (ground and context.space_data.overlay.show_overlays):
        return
    unit, difference = terrain.metres_per_unit(context.scene), generation.last_changes(ground)
    for lines, colour in zip(difference.lines if difference else (), _CHANGES, strict=False):
        if state.show_changes:
            draw_segments(lines / unit, colour, 1.5)
    if state.tab != "NOTES" and not is_active(context) or not (city := city_of(context.scene)):
        return
    locks = ground.citybrush.view_locks
    edges = CACHE.get(
        _LOCKS,
        lambda: np.concatenate(
            [_NO_LINES, *(view_locks.edge(context.scene, ground, e, city) for e in locks)]
        ),
        same=[city],
        equal=[each.cells for each in locks],
    )
    draw_segments(edges / unit, _LOCKED, 1.5)
    if selection.hovered and is_active(context):
        draw_segments(_outlines(city, [selection.hovered], "hovered") / unit, _HOVERED, 1.2)
    draw_segments(_outlines(city, selection.things, "selected") / unit, _SELECTED, 2)


def _handle(scene: bpy.types.Scene) -> Array:
    """Returns the place of the handle for height in the scene's units, if there is one."""
    own = selection.of_kind(things.BUILDING, things.BLOCK)
    if not (own and (city := city_of(scene))):
        return np.empty(0)

    def place() -> Array:
        buildings = heights.buildings_of(city, own)
        return heights.handle(buildings) if len(buildings.id) else np.empty(0)

    found = CACHE.get(_HANDLE, place, same=[city], equal=_named(own))
    return np.asarray(found / terrain.metres_per_unit(scene))


class HeightHandle(bpy.types.GizmoGroup):
    """An arrow over the selected buildings, by which their height is dragged."""

    bl_idname = "CITYBRUSH_GGT_height"
    bl_label = "Height"
    bl_space_type, bl_region_type = "VIEW_3D", "WINDOW"
    bl_options = {"3D", "PERSISTENT"}

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return is_active(context) and len(_handle(context.scene)) > 0

    def setup(self, context: bpy.types.Context) -> None:
        """Adds the arrow, which starts the operator that drags."""
        self._arrow = arrow = self.gizmos.new("GIZMO_GT_arrow_3d")
        arrow.target_set_operator(DragHeight.bl_idname)
        arrow.color, arrow.color_highlight = _LOCKED[:3], _HOVERED[:3]
        arrow.alpha = arrow.alpha_highlight = 1.0
        arrow.line_width, arrow.length = 4, 0.7

    def draw_prepare(self, context: bpy.types.Context) -> None:
        """Stands the arrow over the selection."""
        if len(place := _handle(context.scene)):
            self._arrow.matrix_basis = Matrix.Translation(place)


class SelectTool(bpy.types.WorkSpaceTool):
    """The tool that highlights and selects things of the city."""

    bl_space_type, bl_context_mode = "VIEW_3D", "OBJECT"
    bl_idname = TOOL
    bl_label = "Select in City"
    bl_description = "Click a building, a road, a junction, a site, a tree or a prop to change it"
    bl_keymap = (
        (Select.bl_idname, {"type": "LEFTMOUSE", "value": "CLICK"}, None),
        (
            Select.bl_idname,
            {"type": "LEFTMOUSE", "value": "CLICK", "shift": True},
            {"properties": [("extend", True)]},
        ),
        (Hover.bl_idname, {"type": "MOUSEMOVE", "value": "ANY", "any": True}, None),
    )

    @staticmethod
    def draw_settings(context: bpy.types.Context, layout: bpy.types.UILayout, tool: Any) -> None:
        """Draws the choice of what a click selects."""
        layout.row().prop(context.window_manager.citybrush, "level", expand=True)
