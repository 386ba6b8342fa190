"""In another language: a terrain from a file, the other layouts' panels, and a target."""

import time

import bpy
import numpy as np
from gestures import FOLDER, at, call, module, ops, picture, terrain, until_generated
from PIL import Image
from window_driver import press, viewport


def popover(name):
    with bpy.context.temp_override(**viewport()):
        bpy.ops.wm.call_panel(name=f"CITYBRUSH_PT_{name}")
    yield from picture(name)
    yield from press("ESC", *at(150, -30))


def import_a_heightmap():
    bpy.ops.wm.read_homefile(use_empty=True, load_ui=False)
    yield
    Image.fromarray(np.add.outer(np.arange(60), np.arange(80)).astype("u1")).save(f"{FOLDER}/a.png")
    yield from call(ops.import_terrain, filepath=f"{FOLDER}/a.png")
    yield from until_generated()
    assert terrain() is None, "it did not ask for the size"
    yield from picture("import")
    yield from press("RET", *at(0, 0))
    yield from until_generated()
    assert round(terrain().dimensions.x) == 790


def generate_in_another_language():
    view = bpy.context.preferences.view
    view.language, view.use_translate_new_dataname = "ja_JP", True
    terrain().citybrush.detail = "ENVELOPE"
    ops.add_region(place_type="TOWN_CENTER", size=230)
    yield from call(ops.generate)
    yield from until_generated()
    ops.set_up_shot()
    ops.export_game(directory=f"{FOLDER}/game", texture_size=32, levels=1)
    assert terrain().citybrush.city.buildings > 20
    assert bpy.context.window.id_data in (bpy.context.scene, bpy.context.window_manager)
    view.language = "en_US"


def meet_a_target():
    settings, goals = terrain().citybrush, module("scene.storage.goals")
    yield from call(ops.measure)
    yield from until_generated()
    wanted = 1.5 * goals.measured(terrain()).instances[-1, 0]
    ops.add_target(indicator="FLOOR_AREA_RATIO", value=wanted)
    bpy.context.scene.citybrush.indicator = "FACADE_SUN"
    yield from call(ops.solve_targets)
    yield from until_generated()
    assert abs(goals.measured(terrain()).instances[-1, 0] / wanted - 1) < 0.05
    for name in ("indicators", "targets", "earth", "help"):
        yield from popover(name)
    for settings.layout in ("PLANNED", "GROWN"):
        yield from picture(settings.layout)


def scenario():
    for part in (import_a_heightmap, generate_in_another_language, meet_a_target):
        started = time.time()
        yield from part()
        print(part.__name__, round(time.time() - started), "s")
