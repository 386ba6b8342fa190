"""The horizon, the time of day and the lights of the night, in a scene."""

import bpy
import numpy as np
import pytest
import scenes

from citybrush.core.model.lamp_colours import COLOURS
from citybrush.core.model.shallows import DEEP
from citybrush.scene.wrappers import arrays


def lights():
    """The type and the place of each instanced light."""
    return [
        (each.object.data.type, np.array(each.matrix_world.translation))
        for each in bpy.context.evaluated_depsgraph_get().object_instances
        if each.is_instance and each.object.type == "LIGHT"
    ]


def test_the_horizon_and_the_lights_of_a_village_by_the_sea(ops):
    scene = bpy.context.scene
    ground = scenes.from_heights(np.linspace(-12, 28, 31)[:, None] + np.zeros(31), 30, 30)
    ops.setup()
    ground.citybrush.use_sea, ground.citybrush.wood_density = True, 0
    scenes.paint(ground, "cb_population", scenes.spot(ground, 0, 100, radius=130))
    ops.add_site(kind="CHURCH", location=(0, 100, 0))
    ops.generate()
    sea = scenes.generated("water")[0]
    shoal = arrays.read(sea.data.attributes["cb_shallows"])[:, 0]
    y = arrays.transform(sea.matrix_world, arrays.positions(sea.data))[:, 1]
    assert DEEP - shoal[y > -400] == pytest.approx(-(y[y > -400] + 180) * 0.047, abs=1)

    scene.citybrush.light = "NIGHT"
    ops.set_up_shot()
    far = bpy.data.objects["CityBrush Far Land"]
    assert far.hide_viewport and not far.hide_render and far["cb_role"] == "data"
    scene.citybrush.use_horizon = False
    assert not [name for name in bpy.data.meshes.keys() if "Far" in name]  # noqa: SIM118

    posts = [each.data for each in scenes.generated("props") if each.get("cb_instances") == "lamps"]
    feet = np.vstack([arrays.positions(each) for each in posts])
    colours = np.vstack([arrays.read(each.attributes["cb_wall"]) for each in posts])
    assert len(used := set(map(tuple, colours))) > 1 and used <= set(map(tuple, COLOURS))
    bpy.data.objects["CityBrush Night Lights"].hide_viewport = False
    assert {kind for kind, _ in lights()} == {"SPOT"}  # the camera is far away
    scene.camera.location = feet[0] + (0, 0, 2)
    bulbs = np.array([place for kind, place in lights() if kind == "POINT"])
    assert len(bulbs) == (np.linalg.norm(feet - scene.camera.location, axis=1) < 140).sum() > 3
    assert np.linalg.norm((bulbs[:, None] - feet)[..., :2], axis=2).min(axis=1).max() < 2.5
    assert_follows_the_hour(scene, len(bulbs))
    assert_far_lamps_glint(scene, feet)


def assert_follows_the_hour(scene, bulbs):
    scene.citybrush.light = "TIME_OF_DAY"
    for frame, hour in ((1, 12.0), (2, 17.9), (3, 23.0), (4, 36.0)):
        scene["cb_hour"] = hour
        scene.keyframe_insert('["cb_hour"]', frame=frame)
    sun, seen = bpy.data.objects["CityBrush Sun"], []
    for frame in (1, 2, 3, 4):
        scene.frame_set(frame)
        graph = bpy.context.evaluated_depsgraph_get()
        now, lamp = scene.evaluated_get(graph), sun.evaluated_get(graph)
        seen.append(
            (*lamp.matrix_world.col[2][:3], now["cb_night"], now["cb_unlit"], len(lights()))
        )
    noon, sunset, night, next_noon = seen
    assert noon == pytest.approx((0, -0.67, 0.74, 0, 1, 0), abs=0.01)
    assert next_noon == pytest.approx(noon, abs=1e-4)
    assert sunset[0] < -0.99 and 0.5 < sunset[4] < 0.95
    assert night[3:5] == (1, 0) and night[5] > bulbs
    driven = (scene, sun, sun.data, scene.world.node_tree)
    assert {d.driver.type for each in driven for d in each.animation_data.drivers} == {"AVERAGE"}
    scene.citybrush.light = "OVERCAST"
    assert not any(each.animation_data and each.animation_data.drivers for each in driven)


def assert_far_lamps_glint(scene, feet):
    """From the sea every lamp is a point, and one that is moved to the shore has a reflection."""
    scene.citybrush.light, scene.camera.location = "NIGHT", (0, -900, 200)
    balls = [
        each.matrix_world.to_scale().x
        for each in bpy.context.evaluated_depsgraph_get().object_instances
        if each.is_instance
        and each.parent.name == "CityBrush Night Lights"
        and each.object.type == "MESH"
    ]
    away = np.linalg.norm(feet - scene.camera.location, axis=1)
    assert sorted(balls) == pytest.approx(sorted(away), abs=5)
    assert {kind for kind, _ in lights()} == {"SPOT"}
    posts = next(each for each in scenes.generated("props") if each.get("cb_instances") == "lamps")
    posts.data.vertices[0].co = (0, -175, 1)
    posts.data.update()
    (mirrored,) = [place for kind, place in lights() if kind == "POINT"]
    assert mirrored[:2] == pytest.approx((0, -175), abs=2.5)
