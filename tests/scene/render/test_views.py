"""The cameras that `set_up_shot` finds, checked by rays against the real scene."""

import bpy
import numpy as np
import pytest
import scenes
import shapely
from mathutils import Vector


def town(ops, unit=1.0):
    bpy.context.scene.unit_settings.scale_length = unit
    ground = scenes.hill(size=1000 / unit)
    ops.setup()
    scenes.paint(ground, "cb_population", scenes.spot(ground, radius=260 / unit, grey=0.6))
    scenes.paint(ground, "cb_jobs", scenes.spot(ground, radius=80 / unit, grey=0.6))
    ground.citybrush.wood_density = 0
    ops.generate()
    return ground


def seen(unit=1.0):
    """The role of what each of a grid of rays meets, and how far away that is in metres."""
    scene, graph = bpy.context.scene, bpy.context.evaluated_depsgraph_get()
    camera, roles, distances = scene.camera, [], []
    corners = np.array(camera.data.view_frame(scene=scene))
    low, high = corners.min(axis=0), corners.max(axis=0)
    for u in np.linspace(0.05, 0.95, 8):
        for v in np.linspace(0.05, 0.95, 6):
            ray = camera.matrix_world.to_3x3() @ Vector(low + (high - low) * (u, v, 0))
            hit, point, _, _, placed, _ = scene.ray_cast(graph, camera.location, ray.normalized())
            roles.append(placed.get("cb_role", "other") if hit else "sky")
            distances.append((point - camera.location).length * unit if hit else np.inf)
    return np.array(roles), np.array(distances)


def state():
    camera, sun = bpy.context.scene.camera, bpy.data.objects["CityBrush Sun"]
    lens = camera.data.lens, camera.data.shift_y, camera.data.clip_start, camera.data.clip_end
    return *camera.location, *camera.rotation_euler, *lens, *sun.rotation_euler


@pytest.mark.parametrize("unit", [1.0, 0.01])
def test_each_view_shows_buildings_with_nothing_at_the_lens(ops, unit):
    town(ops, unit)
    ops.set_up_shot()
    aerial, scene = state(), bpy.context.scene
    for view, nearest, share in (("SKYLINE", 25, 0.15), ("ROOFTOP", 8, 0.3), ("STREET", 2, 0.35)):
        ops.set_up_shot(view=view)
        roles, distances = seen(unit)
        assert (roles == "buildings").mean() > share and (roles == "sky").any(), view
        assert distances.min() > nearest > scene.camera.data.clip_start * unit, view
        assert scene.camera.rotation_euler[:2] == pytest.approx((np.pi / 2, 0))

    eye = np.array(scene.camera.location) * unit
    assert 1.4 < eye[2] - np.nanmax(scenes.top_heights(("roads", "ground"), eye[None, :2])) < 2
    street, focus = state(), scene.camera.data.dof
    assert focus.use_dof and focus.focus_distance * unit == pytest.approx(60)
    for light in ("GOLDEN_HOUR", "NIGHT", "DAY"):
        scene.citybrush.light = light
    assert state() == street
    ops.set_up_shot()
    assert state() == aerial and not focus.use_dof


def test_a_street_camera_avoids_the_artists_object_and_needs_buildings(ops):
    ground = town(ops)
    ops.set_up_shot(view="STREET")
    first = bpy.context.scene.camera.location.copy()
    bpy.ops.mesh.primitive_cube_add(size=12, location=first)
    ops.set_up_shot(view="STREET")
    assert (bpy.context.scene.camera.location - first).length > 6
    before, ground.citybrush.age = state(), 0
    with pytest.raises(RuntimeError, match="Raise Age"):
        ops.set_up_shot(view="ROOFTOP")
    assert state() == before


def test_unscaled_models_keep_their_size_and_stand_only_where_they_fit(ops):
    ground = scenes.painted_hill()
    collection = ground.citybrush.models.house = bpy.data.collections.new("Houses")
    sizes = np.array([(13, 11, 6), (300, 300, 6)])
    for name, size in zip(("Cottage", "Palace"), sizes, strict=True):
        bpy.ops.mesh.primitive_cube_add(size=1, location=(3000, 0, 0), scale=size)
        bpy.context.object.name = name
        collection.objects.link(bpy.context.object)

    def generate():
        ops.generate()
        graph = bpy.context.evaluated_depsgraph_get()
        placed = [
            np.array(each.matrix_world)
            for each in graph.object_instances
            if each.is_instance and each.parent.get("cb_instances") == "HOUSE"
        ]
        return np.array(placed), sum(len(o.data.polygons) for o in scenes.generated("buildings"))

    scaled, few_faces = generate()
    ground.citybrush.use_model_scaling = False
    true, more_faces = generate()
    assert 5 < len(true) < len(scaled) and more_faces > few_faces
    assert np.linalg.norm(true[:, :3, :3], axis=1) == pytest.approx(1, abs=1e-4)
    corners = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) * sizes[0, :2] / 2
    outlines = shapely.polygons(corners @ true[:, :2, :2].transpose(0, 2, 1) + true[:, None, :2, 3])
    lots = shapely.STRtree(shapely.buffer(scenes.geometry(scenes.plan()["parcels"]), 0.15))
    assert len(set(lots.query(outlines, "within")[0])) == len(true)
    ground.citybrush.use_model_scaling = True
    assert np.array_equal(generate()[0], scaled)
