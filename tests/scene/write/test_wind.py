"""Trees, flags, birds and smoke: they move by the frame, and each obeys its switch."""

import bpy
import numpy as np
import scenes

from citybrush.core.meshing.props import boats, harbour_parts
from citybrush.core.model import motion
from citybrush.scene.wrappers import arrays


def shown(frame):
    """Returns, by the name of each instancer, numbers that say how its instances look."""
    bpy.context.scene.frame_set(frame)
    found = {}
    for each in bpy.context.evaluated_depsgraph_get().object_instances:
        if each.is_instance and each.parent.get("cb_kind") in ("trees", "flags", "birds", "smoke"):
            own = np.ravel(each.matrix_world)
            if each.parent["cb_kind"] == "flags":
                own = arrays.positions(each.object.data).ravel()
            found.setdefault(each.parent.name.split()[0] + "*" * is_near(each), []).append(own)
    return {name: np.array(rows) for name, rows in found.items()}


def is_near(instance):
    return motion.SWAYING in instance.parent.name


def moving():
    before, after = shown(1), shown(20)
    return {name for name in before if not np.array_equal(before[name], after[name])}


def test_the_wind_stirs_what_is_switched_on_and_only_the_trees_near_the_camera(ops):
    ground = scenes.painted_hill()
    settings = ground.citybrush
    settings.detail, settings.year, settings.close_distance = "FULL", 1930, 1
    settings.people_density = settings.traffic_density = settings.wood_density = 0
    scenes.paint(ground, "cb_population", scenes.spot(ground, radius=170))
    ops.add_site(kind="CASTLE", location=(0, 0, 0))
    bpy.ops.object.camera_add(location=ground.ray_cast((70, 70, 5000), (0, 0, -1))[1])
    bpy.context.scene.camera = bpy.context.object
    ops.generate()
    assert moving() == {"Trees*", "Flags", "Birds"} and "Smoke" in shown(1)
    upright = shown(20)["Trees*"].reshape(-1, 4, 4)[:, :3, 2]
    lean = np.degrees(np.arctan2(np.hypot(*upright[:, :2].T), upright[:, 2]))
    assert 0 < lean.min() < lean.max() < 3

    settings.use_sway = settings.use_flags = settings.use_birds = settings.use_smoke = False
    ops.generate()
    assert not moving() and set(shown(1)) == {"Trees", "Flags"}
    assert not [tree for tree in bpy.data.node_groups if "Sway" in tree.name]


def test_the_last_models_of_the_waterside_are_its_boats():
    assert len(boats.Boat) == motion.MOORED_MODELS and min(boats.Boat) == len(harbour_parts.Part)
