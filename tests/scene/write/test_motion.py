"""What moves in Blender: by the frame alone, without the add-on, and after a hurried edit."""

import bpy
import numpy as np
import pytest
import scenes

from citybrush.core.model import motion
from citybrush.scene.generation import Generation
from citybrush.scene.wrappers import arrays
from citybrush.scene.write import keys, traffic


@pytest.fixture
def ground(ops):
    found = scenes.painted_hill()
    found.citybrush.detail, found.citybrush.traffic_density = "FULL", 1.0
    scenes.paint(found, "cb_population", scenes.spot(found, radius=170))
    bpy.ops.object.camera_add(location=(0, 0, 5000))
    bpy.context.scene.camera, found.citybrush.close_distance = bpy.context.object, 0
    ops.generate()
    return found


def shown(kind, frame, subframe=0.0):
    """Returns the matrices and the models' names of a kind's instances, ordered by their ids."""
    bpy.context.scene.frame_set(frame, subframe=subframe)
    found = sorted(
        (each.persistent_id[:2], np.array(each.matrix_world).tolist(), each.object.data.name)
        for each in bpy.context.evaluated_depsgraph_get().object_instances
        if each.is_instance and each.parent.get("cb_kind") == kind
    )
    return np.array([each[1] for each in found]), [each[2] for each in found]


def expected(placed, seconds):
    stored = keys.of(placed.data).data.attributes
    table = motion.Keys(
        *(arrays.read(stored[name]) for name in ("position", keys.AHEAD, keys.PACE))
    )
    first, count = (
        arrays.read(placed.data.attributes[n]) for n in (motion.FIRST_KEY, motion.KEY_COUNT)
    )
    return table.at(first[count > 2], seconds)


def test_any_frame_shows_its_keys_whichever_came_before(ops, ground, tmp_path):
    scene, instancers = bpy.context.scene, traffic.instancers(ground)
    for fps, frame, subframe in ((24, 1440, 0.0), (24, 1, 0.0), (60, 777, 0.25), (24, 1440, 0.0)):
        scene.render.fps = fps
        for kind in ("traffic", "people"):
            seconds = motion.LEAD + (frame + subframe - 1) / fps
            places, ahead = expected(instancers[kind.title()], seconds)
            matrices = shown(kind, frame, subframe)[0][: len(places)]
            assert len(places) > 5 and matrices[:, :3, 3] == pytest.approx(places, abs=2e-3)
            facing = matrices[:, :3, 0] / np.linalg.norm(matrices[:, :3, 0], axis=1)[:, None]
            assert facing == pytest.approx(ahead, abs=0.01)

    # Near the camera a car has all its detail, and four wheels that roll as far as it goes.
    places = shown("traffic", 101)[0][:, :3, 3]
    car = np.linalg.norm(shown("traffic", 102)[0][:, :3, 3] - places, axis=1).argmax()
    scene.camera.location = places[car] + (0, 0, 3)

    def wheels(frame):
        matrices, names = shown("traffic", frame)
        own = matrices[["Wheel" in name for name in names]]
        assert len(own) == 4 * sum("Body" in name for name in names) > 0
        body = matrices[["Wheel" not in name for name in names]][car]
        local = (np.linalg.inv(body) @ own)[:, :3, 3]
        return own[np.linalg.norm(local - (-1.3, 0.8, 0.3), axis=1).argmin()]  # the rear left one

    before, after = wheels(101), wheels(102)
    rolled = np.arccos(before[:3, 2] @ after[:3, 2] / (before[:3, 2] @ before[:3, 2]))
    assert 0.27 < np.linalg.norm((after - before)[:3, 3]) / rolled < 0.5  # a wheel's radius

    path, before = str(tmp_path / "city.blend"), shown("people", 500)[0]
    bpy.ops.wm.save_as_mainfile(filepath=path)
    bpy.ops.wm.open_mainfile(filepath=path)
    assert (shown("people", 500)[0] == before).all()
    ground = bpy.context.scene.citybrush.terrain
    ground.citybrush.use_motion = False
    ops.generate()
    assert (shown("people", 1)[0] == shown("people", 500)[0]).all() and len(shown("traffic", 9)[0])


def test_a_hurried_edit_leaves_the_traffic_to_catch_up_in_place(ops, ground):
    def held():
        return {name: keys.digest_of(o.data) for name, o in traffic.instancers(ground).items()}

    def run(**options):
        generation = Generation(bpy.context, fresh=False, **options)
        return generation, generation.wait(bpy.context)

    before = held()
    scenes.paint(ground, "cb_population", scenes.spot(ground, radius=210))
    generation, result = run(hurried=True)
    generation.finish(bpy.context, result)
    assert "Simulating traffic" not in result.seconds
    assert held() == before and traffic.is_behind(ground)

    blocks = set(bpy.data.objects), set(bpy.data.meshes), set(bpy.data.node_groups)
    generation, result = run()
    assert generation.catch_up(bpy.context, result) and not traffic.is_behind(ground)
    assert blocks == (set(bpy.data.objects), set(bpy.data.meshes), set(bpy.data.node_groups))
    caught_up = held()
    bpy.data.objects.remove(keys.of(traffic.instancers(ground)["People"].data))
    ops.generate()
    assert held() == caught_up != before and len(shown("people", 50)[0])
    assert "made again" in ground.citybrush.city.notes


def test_the_artists_vehicles_and_characters_stand_in(ops, ground):
    for slot, length in (("vehicles", 9.0), ("people", 0.5)):
        bpy.ops.mesh.primitive_cube_add(location=(3000, 0, 0), size=1, scale=(length, 1.5, 1.5))
        bpy.context.object.data.name = slot
        setattr(ground.citybrush.models, slot, bpy.data.collections.new(slot))
        getattr(ground.citybrush.models, slot).objects.link(bpy.context.object)
    ops.generate()
    assert set(shown("people", 1)[1]) == {"people"}
    matrices, names = shown("traffic", 300)
    assert set(names) == {"vehicles"}
    local = np.linalg.inv(matrices)[:, None] @ matrices[None, :, :, 3:]
    inside = (np.abs(local[..., :2, 0]) < (9.0, 1.0)).all(axis=2)
    assert inside.sum() == len(matrices)  # each within its own length, and no other
