"""The Select tool, and the pages of the tab: `blender-window run directing.py ZIP FOLDER`."""

import sys
from pathlib import Path

import bpy
import numpy as np
from bpy_extras import view3d_utils
from window_driver import drag, play, press, viewport

sys.path.append(str(Path(__file__).parent))
from gestures import at, call, install, module, ops, picture, stroke, terrain  # noqa: E402
from steering import begin, followed, state  # noqa: E402


def pixel_of(point):
    region = viewport()["region"]
    x, y = view3d_utils.location_3d_to_region_2d(region, region.data, tuple(point))
    return region.x + round(x), region.y + round(y)


def city():
    return module("scene.storage.stored_city").load(terrain())


def look_at_the_tallest():
    buildings = city().fabric.buildings
    row = buildings.height.argmax()
    top = np.append(buildings.places[row], buildings.level[row] + buildings.height[row])
    view = viewport()["region"].data
    view.view_location, view.view_distance = top, 260
    return buildings.id[row], top


def one_note_is_one_undo_step(top):
    fields, before = bpy.context.window_manager.citybrush, state().fingerprint
    yield from call(ops.use_select_tool, level="BLOCK")
    yield from press("LEFTMOUSE", *pixel_of(top))
    assert fields.tab == "NOTES"
    fields.surface = "BRICK"
    yield from followed()
    assert [note.kind for note in terrain().citybrush.notes] == ["BLOCK"]
    yield from picture("block")
    yield from press("Z", ctrl=True)
    yield from followed()
    assert not terrain().citybrush.notes and state().fingerprint == before


def drag_the_handle(building, top):
    yield from call(ops.use_select_tool, level="BUILDING")
    yield from press("LEFTMOUSE", *pixel_of(top))
    assert [thing.id for thing in module("operators.selection").selection.things] == [building]
    floors = bpy.context.window_manager.citybrush.floors
    yield from picture("handle")
    x, y = pixel_of(top + (0, 0, 3))
    yield from drag((x, y + 25), (x, y + 90), steps=2)
    yield from followed()
    seen = module("core.model.overrides").as_seen(city())[1]
    assert seen.floors[seen.id == building][0] > floors


def scenario():
    yield from install()
    yield from begin()
    yield from stroke(at(-70, 0), at(30, 0))
    yield from followed()
    terrain().citybrush.use_live_update = False
    with bpy.context.temp_override(**viewport()):
        bpy.ops.object.mode_set(mode="OBJECT")
        bpy.ops.ed.undo_push()
    building, top = look_at_the_tallest()
    yield
    yield from one_note_is_one_undo_step(top)
    yield from drag_the_handle(building, top)
    for page in ("LAND", "DRAW", "PLAN", "LOOK", "SHOT", "EXPORT"):  # an error would be printed
        bpy.context.window_manager.citybrush.tab = page
        viewport()["area"].tag_redraw()
        yield from picture(page.lower())
    print("SESSION COMPLETE")


play(scenario())
