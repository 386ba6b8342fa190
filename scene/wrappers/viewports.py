"""Makes 3D viewports show something kilometres wide."""

import math
from collections.abc import Iterator

import bpy
from mathutils import Euler

from . import arrays


def _spaces(context: bpy.types.Context) -> Iterator[bpy.types.SpaceView3D]:
    for window in context.window_manager.windows:
        for area in window.screen.areas:
            if area.type == "VIEW_3D":
                yield area.spaces.active


def extend_clipping(context: bpy.types.Context, terrain: bpy.types.Object) -> None:
    """Pushes each viewport's far clip past the terrain, and the near one out for precise depth."""
    far = 8 * math.dist(*arrays.box(terrain))
    for space in _spaces(context):
        if space.clip_end < far / 2:
            space.clip_end, space.clip_start = far, max(space.clip_start, far / 20_000)


def frame(context: bpy.types.Context, terrain: bpy.types.Object) -> None:
    """Makes every 3D viewport look down on the whole terrain from the south, in perspective."""
    extend_clipping(context, terrain)
    for space in _spaces(context):
        view = space.region_3d
        view.view_perspective, view.view_rotation = "PERSP", Euler((0.75, 0, 0)).to_quaternion()
        view.view_location = sum(arrays.box(terrain)) / 2
        view.view_distance = 0.95 * math.dist(*arrays.box(terrain))


def redraw(context: bpy.types.Context) -> None:
    """Makes Blender draw every 3D viewport again."""
    for window in context.window_manager.windows:
        for area in window.screen.areas:
            if area.type == "VIEW_3D":
                area.tag_redraw()
