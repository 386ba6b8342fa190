"""Makes 3D viewports show something kilometres wide."""

import math
from collections.abc import Iterator

import bpy
from mathutils import Euler, Vector

from . import arrays

_WITHOUT_OUTLINES = "cb_without_outlines"  # a custom property of a screen that has had them hidden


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


def look_at(context: bpy.types.Context, target: Vector, offset: Vector) -> None:
    """Makes every 3D viewport look at a point in perspective, from an offset to that point."""
    for view in (space.region_3d for space in _spaces(context)):
        view.view_perspective, view.view_rotation = "PERSP", offset.to_track_quat("Z", "Y")
        view.view_location, view.view_distance = target, offset.length


def hide_outlines() -> None:
    """Turns off Solid shading's Outline, once for each screen, so the artist can turn it on again.

    It draws a black line around every instance, and a city's are a few pixels wide.
    """
    for screen in bpy.data.screens:
        if _WITHOUT_OUTLINES not in screen:
            screen[_WITHOUT_OUTLINES] = True
            for space in (space for area in screen.areas for space in area.spaces):
                if space.type == "VIEW_3D":
                    space.shading.show_object_outline = False


def redraw(context: bpy.types.Context) -> None:
    """Makes Blender draw every 3D viewport again."""
    for window in context.window_manager.windows:
        for area in window.screen.areas:
            if area.type == "VIEW_3D":
                area.tag_redraw()


def redraw_panels(context: bpy.types.Context) -> None:
    """Makes Blender draw the 3D viewports' sidebars and headers again, but not the city."""
    for window in context.window_manager.windows:
        areas = (area for area in window.screen.areas if area.type == "VIEW_3D")
        for region in (region for area in areas for region in area.regions):
            if region.type != "WINDOW":
                region.tag_redraw()
