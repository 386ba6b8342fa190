import weakref

import bmesh
import bpy
import numpy as np
import pytest
import scenes
import shapely

from citybrush.scene import terrain
from citybrush.scene.storage.memory import CACHE


def town_middle():
    return shapely.get_coordinates(
        shapely.centroid(scenes.geometry(scenes.plan()["buildings"]))
    ).mean(axis=0)


def test_moved_turned_mirrored_and_stretched(ops):
    ground = scenes.painted_hill()
    ground.location, ground.rotation_euler.z, ground.scale = (
        (20_000, -3000, 300),
        0.7,
        (-1.3, 0.9, 1.5),
    )
    ops.generate()
    assert town_middle() == pytest.approx((20_000, -3000), abs=60)
    scenes.assert_meets_ground()


@pytest.mark.parametrize("unit", [0.01, pytest.param(0.3048, marks=pytest.mark.thorough)])
def test_scene_units(ops, unit):
    bpy.context.scene.unit_settings.scale_length = unit
    ground = scenes.painted_hill()
    ground.scale = (1 / unit,) * 3
    ground.citybrush.use_sea, ground.citybrush.sea_level = True, 30 / unit
    ops.generate()
    assert 200 < ground.citybrush.city.buildings < 900
    assert scenes.generated("water")[0].matrix_world.translation.z * unit == pytest.approx(
        30, abs=0.3
    )
    scenes.assert_meets_ground()


def test_modifiers(ops):
    ground = scenes.painted_hill()
    ground.modifiers.new("Smooth", "SUBSURF")
    lift = ground.modifiers.new("Lift", "DISPLACE")
    lift.direction, lift.strength, lift.mid_level = "Z", 200, 0
    ground.modifiers.new("Base", "SOLIDIFY").thickness = 60
    for _ in range(2):
        ops.generate()
        assert (
            shapely.get_coordinates(scenes.geometry(scenes.plan()["roads"]), include_z=True)[
                :, 2
            ].min()
            > 200
        )
    scenes.assert_meets_ground()


def test_flipped_irregular_triangles_with_a_hole(ops):
    ground = scenes.painted_hill()
    mesh, rng = bmesh.new(), np.random.default_rng(1)
    mesh.from_mesh(ground.data)
    for vertex in mesh.verts:
        vertex.co.xy = np.array(vertex.co.xy) + rng.uniform(-6, 6, 2)
    bmesh.ops.delete(mesh, geom=[v for v in mesh.verts if v.co.xy.length < 70])
    bmesh.ops.triangulate(mesh, faces=mesh.faces[:])
    bmesh.ops.reverse_faces(mesh, faces=mesh.faces[:])
    mesh.to_mesh(ground.data)
    ops.generate()
    assert not shapely.dwithin(
        scenes.geometry(scenes.plan()["buildings"]), shapely.Point(0, 0), 65
    ).any()
    scenes.assert_meets_ground()


def test_a_small_town_on_a_vast_terrain(ops):
    ground = scenes.hill(size=60_000, count=301)
    ground.scale.z = 0.2
    ops.setup()
    scenes.paint(ground, "cb_population", scenes.spot(ground, 20_000, 9000, 400))
    ops.generate()
    assert town_middle() == pytest.approx((20_000, 9000), abs=80)
    scenes.assert_meets_ground()


def test_triangles_are_shared_read_only_until_the_mesh_changes_or_the_cache_is_emptied(ops):
    ground = scenes.hill(count=9)

    def shape():
        with terrain.seen(bpy.context, ground) as seen:
            shared = seen.local, seen.loops, seen.shape.positions, seen.shape.triangles
        assert not any(each.flags.writeable for each in shared)
        return seen.shape

    first = shape()
    assert shape() is first
    ground.data.vertices[40].co.z += 5
    assert shape().positions[40, 2] == pytest.approx(first.positions[40, 2] + 5)
    last = weakref.ref(shape())
    assert last() is not None
    CACHE.clear()
    assert last() is None
