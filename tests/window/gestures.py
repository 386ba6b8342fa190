"""What the scenarios of the window test have in common."""

import importlib
import signal
import sys
import time

import bpy
import numpy as np
from PIL import Image
from window_driver import drag, screenshot, viewport

ARCHIVE, FOLDER = sys.argv[-2:]
ops = bpy.ops.citybrush


def module(name):
    return importlib.import_module(f"bl_ext.user_default.citybrush.{name}")


def terrain():
    return bpy.context.scene.citybrush.terrain


def call(operator, **options):
    """As a button does it: invoked, and with an undo step."""
    with bpy.context.temp_override(**viewport()):
        operator("INVOKE_DEFAULT", True, **options)
    yield
    yield


def at(dx, dy):
    region = viewport()["region"]
    return region.x + region.width // 2 + dx, region.y + region.height // 2 + dy


def stroke(start, end):
    yield from drag(start, end, steps=3)


def picture(name):
    for _ in range(3):
        yield
    screenshot(f"{FOLDER}/{name}.png")


def colour_at(name, point):
    image = Image.open(f"{FOLDER}/{name}.png")
    return np.array(image.getpixel((point[0], image.height - point[1])), int)


def painted(name):
    with module("scene.terrain").seen(bpy.context, terrain()) as seen:
        paint = module("scene.paint.layers").read(seen, module("core.model.layers").LAYERS[name])
    if paint is None:
        return np.zeros(1)
    return paint.corners if paint.image is None else paint.image


def building_faces():
    tiles = [o for o in bpy.context.scene.objects if o.get("cb_role") == "buildings"]
    return sum(len(tile.data.polygons) for tile in tiles)


def generating():
    return bool(module("operators.generate").status.stage)


def until_generated():
    deadline = time.time() + 400
    while generating():
        assert time.time() < deadline
        yield


def held_worker():
    """Stops the worker, so that a solve is certain to be under way."""
    process = module("scene.processes.solver").start().process
    process.send_signal(signal.SIGSTOP)
    return process


def brush(mode, level=0.5):
    with bpy.context.temp_override(**viewport()):
        bpy.context.scene.citybrush.brush_mode = mode
        bpy.context.scene.citybrush.brush_level = level
    yield


def install():
    bpy.ops.extensions.package_install_files(
        filepath=ARCHIVE, repo="user_default", enable_on_install=True
    )
    bpy.context.preferences.system.viewport_aa = "OFF"  # drawing is in software
    bpy.data.batch_remove(list(bpy.data.objects))
    area = viewport()["area"]
    area.spaces.active.show_region_ui = True
    yield
    yield
    next(r for r in area.regions if r.type == "UI").active_panel_category = "CityBrush"
    yield from picture("empty")
