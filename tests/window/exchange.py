"""A starting point, exports, a bake, undo and an import: `blender-window run exchange.py ...`."""

import sys
import time
from pathlib import Path

import bpy
import numpy as np
from window_driver import play, press, viewport

sys.path.append(str(Path(__file__).parent))
from gestures import (  # noqa: E402
    FOLDER,
    at,
    brush,
    call,
    generating,
    install,
    ops,
    painted,
    picture,
    stroke,
    terrain,
    until_generated,
)


def click_a_picture():
    sidebar = next(region for region in viewport()["area"].regions if region.type == "UI")
    sidebar.tag_redraw()
    yield from picture("starters")
    yield from press("LEFTMOUSE", sidebar.x + 65, sidebar.y + sidebar.height - 225)
    assert terrain().name == "Walled Town", "the picture took no click"
    terrain().citybrush.detail = "ENVELOPE"  # drawing is in software
    while not terrain().citybrush.city.buildings:
        yield
    yield from until_generated()
    terrain().citybrush.use_live_update = False
    yield from picture("starter")


def export(operator, folder, **options):
    yield from through_the_browser(operator, directory=f"{folder}/", **options)


def through_the_browser(operator, **options):
    yield from call(operator, **options)
    for _ in range(5):
        yield
    browser = bpy.context.window_manager.windows[-1]
    area = next(area for area in browser.screen.areas if area.type == "FILE_BROWSER")
    with bpy.context.temp_override(window=browser, area=area):
        bpy.ops.file.execute()
    deadline = time.time() + 30
    while not generating():
        assert time.time() < deadline, "it showed no progress"
        yield


def export_cancel_and_export():
    (folder := Path(FOLDER, "exported")).mkdir(exist_ok=True)
    (earlier := folder / "report.json").write_text("earlier")
    yield from export(ops.export_game, folder, texture_size=32)
    yield from press("ESC", *at(0, 0))
    assert not generating() and list(folder.iterdir()) == [earlier]
    yield from export(ops.export_game, folder, texture_size=32, levels=1, props=False)
    yield from until_generated()
    assert list(folder.glob("*_LOD0.gltf")) and earlier.read_text() == "earlier"
    yield from export(ops.export_plan, folder)
    yield from until_generated()
    assert "population" in earlier.read_text()


def bake_and_undo():
    count = len(bpy.data.objects)
    bpy.ops.ed.undo_push()
    yield from call(ops.bake, separate=True)
    yield from press("RET", *at(0, 0))
    yield from until_generated()
    assert len(terrain().citybrush.city.baked.objects) >= terrain().citybrush.city.buildings
    yield from press("Z", *at(0, 0), ctrl=True)
    assert len(bpy.data.objects) == count and terrain().citybrush.city.baked is None


def undo_on_an_image():
    terrain().citybrush.layers.jobs.source = "IMAGE"
    yield from call(ops.paint, layer="JOBS")
    states = [painted("jobs").sum()]
    for mode, y in (("ADD", 0), ("RAISE", 10), ("ADD", 20), ("LOWER", 0)):
        yield from brush(mode)
        yield from stroke(at(-60, y), at(60, y))
        states.append(painted("jobs").sum())
        assert states[-1] != states[-2], mode
    seen = []
    for shift in (False, True):
        for _ in states[1:]:
            yield from press("Z", *at(0, 0), ctrl=True, shift=shift)
            seen.append(painted("jobs").sum())
    assert np.allclose(seen, states[-2::-1] + states[1:]), (states, seen)
    yield from call(ops.paint, layer="JOBS")


def import_a_place():
    bpy.data.batch_remove(list(bpy.data.objects))
    sys.path[:0] = [str(Path(__file__).parents[n]) for n in (1, 2)]
    import maps

    (path := Path(FOLDER, "town.osm")).write_text(maps.xml())
    for cancelled in (True, False):
        yield from through_the_browser(ops.import_place, filepath=str(path))
        if cancelled:
            yield from press("ESC", *at(0, 0))
            assert not generating() and not bpy.data.objects
    while not (terrain() and terrain().citybrush.city.buildings):
        yield
    yield from until_generated()
    bpy.context.window_manager.citybrush.tab = "LAND"
    yield from picture("place")


def scenario():
    yield from install()
    for part in (
        click_a_picture,
        export_cancel_and_export,
        bake_and_undo,
        undo_on_an_image,
        import_a_place,
    ):
        started = time.time()
        yield from part()
        print(part.__name__, round(time.time() - started), "s")
    print("SESSION COMPLETE")


play(scenario())
