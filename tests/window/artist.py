"""An artist's first session, in a real window: `blender-window run artist.py ZIP FOLDER`.

It installs the zip, paints with real strokes, generates, cancels and undoes. Screenshots go into
the folder.
"""

import faulthandler
import signal
import sys
import time
from pathlib import Path

import bpy
import numpy as np
from window_driver import play, press, viewport

sys.path.append(str(Path(__file__).parent))
import pipeline  # noqa: E402
import steering  # noqa: E402
from gestures import (
    at,
    brush,
    building_faces,
    call,
    colour_at,
    generating,
    held_worker,
    install,
    module,
    ops,
    painted,
    picture,
    stroke,
    terrain,
    until_generated,
)  # noqa: E402


def paint_with_every_brush():
    yield from call(ops.new_terrain, landscape="COAST", size=2.5)
    until = time.monotonic() + 120
    while not module("operators.generate").status.compiling:
        assert time.monotonic() < until, "the panel never said that the solver compiles"
        yield
    yield from picture("terrain")
    yield from call(ops.paint, layer="POPULATION")
    assert terrain().mode == "VERTEX_PAINT"
    yield from stroke(at(-140, 0), at(100, 0))
    once = painted("population").sum()
    assert once > 0, "the first stroke painted nothing"
    yield from stroke(at(-140, 0), at(100, 0))
    assert painted("population").sum() > once

    yield from brush("SET", 0.8)
    yield from stroke(at(-50, 5), at(30, 5))
    assert abs(painted("population").max() - 0.8) < 0.05
    yield from brush("SMOOTH")
    before = painted("population")
    yield from stroke(at(-50, 20), at(30, 20))
    assert 0 < np.abs(painted("population") - before).max() < 0.5
    yield from brush("ERASE")
    yield from stroke(at(110, -20), at(110, 30))
    assert painted("population").sum() < before.sum()
    yield from brush("ADD")
    yield from stroke(at(-160, 45), at(60, 45))
    yield from picture("paint")
    red, _, blue = colour_at("paint", at(-20, 5))
    assert red > blue + 50, "the paint is not shown as a colour ramp"


def paint_other_sources():
    for name, source, mode in (
        ("park", "IMAGE", "TEXTURE_PAINT"),
        ("water", "VERTEX_GROUP", "WEIGHT_PAINT"),
    ):
        getattr(terrain().citybrush.layers, name).source = source
        yield from call(ops.paint, layer=name.upper())
        assert terrain().mode == mode
        x = -260 if name == "park" else 220
        yield from stroke(at(x, 0), at(x + 20, 10))
        assert painted(name).max() > 0.9, f"no paint in the {source}"
        yield from picture(name)
    red, green, _ = colour_at("park", at(-250, 5))
    assert green > red + 30


def paint_a_place_type():
    bpy.context.scene.citybrush.brush_place_type = "OLD_TOWN"
    yield from call(ops.paint, layer="PLACE")
    yield from stroke(at(-170, 10), at(-130, 10))
    assert set(np.unique(painted("place").round(2) * 100).astype(int)) == {0, 65}
    yield from picture("place")
    yield from call(ops.add_region, place_type="RETAIL", size=350)
    yield from press("LEFTMOUSE", *at(150, -30))
    assert len(terrain().citybrush.regions.objects) == 1
    for panel in (
        p
        for name in ("place_panels", "land_panels", "paint_panels", "look_panels")
        for p in module(f"ui.{name}").CLASSES
    ):
        if panel.bl_label == "Your Models":  # a popover that starts with a search field stays open
            continue
        if "DEFAULT_CLOSED" in getattr(panel, "bl_options", ()):  # drawn open, as a popover
            with bpy.context.temp_override(**viewport()):
                bpy.ops.wm.call_panel(name=panel.bl_rna.identifier)
            yield from picture(panel.bl_rna.identifier)
            yield from press("ESC", *at(150, -30))


def point_and_click():
    yield from call(ops.drop_downtown)
    yield from press("LEFTMOUSE", *at(-10, 10))
    assert painted("jobs").max() > 0.8
    yield from call(ops.draw_highway)
    for point in (at(-250, 60), at(-60, 95), at(120, 70), at(250, 90)):
        yield from press("LEFTMOUSE", *point)
    yield from picture("highway")
    yield from press("RET", *at(0, 0))
    (curve,) = terrain().citybrush.highways.objects
    knots = [knot.co for knot in curve.data.splines[0].bezier_points]
    assert len(knots) == 4
    assert all((terrain().closest_point_on_mesh(knot)[1] - knot).length < 0.5 for knot in knots)


def generate_cancel_and_undo():
    terrain().citybrush.viewport = "LIGHT"  # drawing is in software
    yield from call(ops.paint, layer="POPULATION")
    yield from call(ops.generate)
    assert generating() and not building_faces(), "the interface waited for the solver"
    yield from picture("progress")
    yield from until_generated()
    faces = building_faces()
    assert faces > 1000
    yield from picture("city")

    terrain().citybrush.seed, worker = 5, held_worker()
    yield from call(ops.generate)
    yield from press("ESC", *at(0, 0))
    worker.send_signal(signal.SIGCONT)
    assert not generating() and building_faces() == faces

    yield from press("Z", *at(0, 0), ctrl=True)
    assert not building_faces() and not terrain().modifiers, "one undo did not remove the city"
    assert painted("population").max() > 0.7 and painted("park").max() > 0.9, "undo took paint"
    yield from press("Z", *at(0, 0), ctrl=True, shift=True)
    assert building_faces() == faces
    assert module("scene.storage.stored_city").load(terrain()) is not None

    yield from call(ops.paint, layer="JOBS")
    yield from picture("repaint")
    yield from call(ops.generate)
    yield from until_generated()
    assert building_faces() == faces and terrain().modifiers[0].show_viewport
    yield from call(ops.set_up_shot)
    assert bpy.context.scene.render.engine == "CYCLES" and bpy.context.scene.cycles.samples == 64
    yield from picture("shot")


def scenario():
    yield from install()
    yield from paint_with_every_brush()
    yield from paint_other_sources()
    yield from paint_a_place_type()
    yield from point_and_click()
    yield from generate_cancel_and_undo()
    yield from steering.scenario()
    yield from pipeline.scenario()
    assert not {"numba", "scipy", "shapely"} & set(sys.modules)
    print("SESSION COMPLETE")


signal.signal(signal.SIGSEGV, signal.SIG_DFL)  # Blender's own handler can hang in the allocator
faulthandler.enable()
play(scenario())
