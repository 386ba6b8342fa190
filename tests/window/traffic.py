"""Traffic catches up with strokes under Live Update: `blender-window run traffic.py ZIP FOLDER`."""

import sys
from pathlib import Path

import bpy
from window_driver import play, press, viewport

sys.path.append(str(Path(__file__).parent))
from gestures import at, install, module, picture, stroke, terrain  # noqa: E402
from steering import begin, followed, paint_and_city, until  # noqa: E402


def caught_up():
    """Waits for the traffic, and returns the paint, the city and the digests of what moves."""
    traffic, keys = module("scene.write.traffic"), module("scene.write.keys")
    yield from followed()
    yield from until(lambda: not traffic.is_behind(terrain()), 200)
    moving = traffic.instancers(terrain()).items()
    return paint_and_city(), {name: keys.digest_of(placed.data) for name, placed in moving}


def scenario():
    yield from install()
    yield from begin()
    terrain().citybrush.detail, terrain().citybrush.wood_density = "FULL", 0
    with bpy.context.temp_override(**viewport()):
        bpy.ops.ed.undo_push()
    yield from stroke(at(-60, 0), at(0, 0))
    first = yield from caught_up()
    assert {"People", "Traffic"} <= set(first[1])

    yield from stroke(at(0, 0), at(50, 10))
    yield from until(lambda: paint_and_city()[1] != first[0][1], 200)
    assert module("scene.write.traffic").is_behind(terrain()), "the stroke waited for the traffic"
    second = yield from caught_up()
    assert second[1] != first[1]
    for expected, held in ((first, {}), (second, {"shift": True})):
        yield from press("Z", *at(0, 0), ctrl=True, **held)
        assert (yield from caught_up()) == expected, held
    assert terrain().mode == "VERTEX_PAINT"
    yield from picture("traffic")
    print("SESSION COMPLETE")


play(scenario())
