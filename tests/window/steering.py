"""Live Update, maps and picking, with real strokes and keys."""

import signal
import time

import bpy
import numpy as np
from bpy_extras import view3d_utils
from gestures import (
    FOLDER,
    at,
    brush,
    call,
    colour_at,
    generating,
    held_worker,
    module,
    ops,
    painted,
    picture,
    stroke,
    terrain,
)
from window_driver import press, viewport


def state():
    return terrain().citybrush.city


def paint_and_city():
    return round(float(painted("population").sum()), 1), state().fingerprint, state().buildings


def in_step():
    return module("scene.generation").Generation(bpy.context, fresh=False).is_built


def until(condition, seconds=40):
    deadline = time.time() + seconds
    while not condition():
        assert time.time() < deadline, "waited in vain"
        yield


def until_quiet():
    watch, quiet = module("operators.live").watch, 0
    deadline = time.time() + 400
    while quiet < 3:
        assert time.time() < deadline
        quiet = 0 if generating() or watch.touched else quiet + 1
        yield


def followed():
    yield from until_quiet()
    assert in_step(), module("operators.live").watch.problem
    yield from until_quiet()


def begin():
    bpy.ops.wm.read_homefile(use_empty=True, load_ui=False)
    yield
    yield from call(ops.new_terrain, landscape="PLAIN", size=2)
    terrain().citybrush.detail = "ENVELOPE"
    yield from call(ops.paint, layer="POPULATION")
    yield from brush("SET", 0.35)
    terrain().citybrush.use_live_update = True
    with bpy.context.temp_override(**viewport()):
        bpy.ops.ed.undo_push()


def strokes_undo_and_redo():
    yield from stroke(at(-120, 0), at(0, 0))
    yield from followed()
    first = paint_and_city()
    assert state().buildings > 30 and terrain().mode == "VERTEX_PAINT"

    yield from stroke(at(0, 0), at(90, 20))
    yield from followed()
    second = paint_and_city()
    assert second[2] > first[2]
    yield from picture("live")
    for expected, keys in (
        (first, {}),
        (second, {"shift": True}),
    ):
        yield from press("Z", *at(0, 0), ctrl=True, **keys)
        yield from followed()
        assert paint_and_city() == expected, (keys, paint_and_city(), expected)
    assert terrain().mode == "VERTEX_PAINT"


def supersede_escape_and_kill():
    before, worker = state().fingerprint, held_worker()
    yield from stroke(at(-100, 70), at(-20, 70))
    yield from until(generating)
    yield from stroke(at(-100, -70), at(-20, -70))
    worker.send_signal(signal.SIGCONT)
    yield from until(lambda: state().fingerprint != before)
    assert in_step(), "the superseded city was written"
    yield from until_quiet()

    before, worker = state().fingerprint, held_worker()
    yield from stroke(at(60, 80), at(100, 80))
    yield from until(generating)
    yield from press("ESC", *at(0, 0))
    yield from until_quiet()
    assert state().fingerprint == before and module("operators.live").watch.problem

    terrain().citybrush.tortuosity = 0.8
    yield from until(generating)
    worker.kill()
    yield from followed()


def raise_height_and_see_maps():
    jobs = state().jobs
    yield from call(ops.paint, layer="HEIGHT")
    yield from brush("RAISE")
    for _ in range(2):
        yield from stroke(at(-40, 0), at(-20, 0))
    assert 0.25 < painted("height").max() < 0.45
    yield from followed()
    assert state().jobs > jobs
    yield from picture("height")
    for name in ("POPULATION", "ACCESSIBILITY", "LAND_USE"):
        bpy.context.scene.citybrush.map = name
        viewport()["area"].tag_redraw()
        yield from picture(name)
    empty, reachable = (colour_at(name, at(150, -170)) for name in ("POPULATION", "ACCESSIBILITY"))
    assert np.abs(empty - reachable).max() > 30  # on bare land, where no building hides the maps
    bpy.context.scene.citybrush.map = "NONE"


def sculpt_and_edit_a_curve():
    with bpy.context.temp_override(**viewport()):
        bpy.ops.object.mode_set(mode="SCULPT")
    before, shape = state().fingerprint, module("scene.wrappers.arrays").positions(terrain().data)
    yield
    yield from stroke(at(60, -40), at(120, -40))
    assert (module("scene.wrappers.arrays").positions(terrain().data) != shape).any()
    yield from followed()
    assert state().fingerprint != before and terrain().mode == "SCULPT"

    yield from call(ops.draw_highway, road_class="ARTERIAL")
    for point in (at(-250, -110), at(200, -100)):
        yield from press("LEFTMOUSE", *point)
    yield from press("RET", *at(0, 0))
    yield from followed()
    before, (curve,) = state().fingerprint, terrain().citybrush.highways.objects
    with bpy.context.temp_override(**viewport()):
        module("scene.wrappers.objects").select(bpy.context, curve)
        bpy.ops.object.mode_set(mode="EDIT")
        bpy.ops.curve.select_all(action="SELECT")
        bpy.ops.ed.undo_push()
        bpy.ops.transform.translate("EXEC_DEFAULT", True, value=(0, -60, 0))
    yield from followed()
    assert state().fingerprint != before and curve.mode == "EDIT"
    yield from press("Z", *at(0, 0), ctrl=True)
    yield from followed()
    assert state().fingerprint == before
    with bpy.context.temp_override(**viewport()):
        bpy.ops.object.mode_set(mode="OBJECT")
    yield from followed()


def undo_a_stroke_on_an_image():
    terrain().citybrush.layers.jobs.source = "IMAGE"
    yield from call(ops.paint, layer="JOBS")
    yield from brush("SET", 0.3)
    assert terrain().mode == "TEXTURE_PAINT"
    seen = []
    for x in (-60, -50, -40):
        yield from stroke(at(x, 0), at(x + 5, 0))
        yield from followed()
        seen.append((painted("jobs").sum(), state().fingerprint, state().jobs))
    assert len(set(seen)) == 3
    for expected, keys in ((seen[1], {}), (seen[2], {"shift": True})):
        yield from press("Z", *at(0, 0), ctrl=True, **keys)
        yield from followed()
        assert (painted("jobs").sum(), state().fingerprint, state().jobs) == expected, keys
    with bpy.context.temp_override(**viewport()):
        bpy.ops.object.mode_set(mode="OBJECT")
    yield from followed()


def pick_a_building():
    buildings, region = (
        module("scene.storage.stored_city").load(terrain()).fabric.buildings,
        viewport()["region"],
    )
    row = buildings.height.argmax()
    top = (*buildings.places[row], buildings.level[row] + buildings.height[row])
    x, y = view3d_utils.location_3d_to_region_2d(region, region.data, top)
    pixel = (region.x + round(x), region.y + round(y))
    yield from call(ops.pick_building)
    yield from press("LEFTMOUSE", *pixel)
    yield from picture("pick")
    yield from press("RET", *pixel)
    (override,) = module("scene.read.edits").read_overrides(bpy.context.scene, terrain())
    assert buildings.footprints.holding(np.array([override.x, override.y]))[row]
    yield from followed()


def open_another_file():
    bpy.ops.wm.save_as_mainfile(filepath=f"{FOLDER}/live.blend")
    saved, worker = paint_and_city(), held_worker()
    terrain().citybrush.seed = 9
    yield from until(generating)
    bpy.ops.wm.open_mainfile(filepath=f"{FOLDER}/live.blend", load_ui=False)
    worker.send_signal(signal.SIGCONT)
    yield from followed()
    assert paint_and_city() == saved


def scenario():
    for part in (
        begin,
        strokes_undo_and_redo,
        supersede_escape_and_kill,
        raise_height_and_see_maps,
        sculpt_and_edit_a_curve,
        undo_a_stroke_on_an_image,
        pick_a_building,
        open_another_file,
    ):
        started = time.time()
        yield from part()
        print(part.__name__, round(time.time() - started), "s")
