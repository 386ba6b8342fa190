import bpy
import numpy as np
import pytest
import scenes
import shapely
from mathutils import Vector

from citybrush.core.examples.landscapes import LANDSCAPES
from citybrush.scene.processes import solver
from citybrush.scene.read import curves
from citybrush.scene.storage import stored_city
from citybrush.scene.wrappers import arrays


@pytest.mark.parametrize("landscape", LANDSCAPES)
def test_one_downtown_makes_a_town_on_each_landscape(ops, landscape):
    ops.new_terrain(landscape=landscape, size=2)
    ops.drop_downtown(location=(-100, -60, 0), radius=170, level=0.75)
    ops.generate()
    ground = bpy.context.scene.citybrush.terrain
    assert ground.citybrush.city.buildings == len(scenes.plan()["buildings"]["features"]) > 150
    assert bool(scenes.generated("water")) == LANDSCAPES[landscape].has_sea
    scenes.assert_meets_ground()


def test_the_terrain_is_not_edited_and_clear_restores_the_scene(ops):
    ground = scenes.painted_hill()
    before, positions = scenes.census(), arrays.positions(ground.data)
    ops.generate()
    assert np.array_equal(arrays.positions(ground.data), positions)
    assert all(o.get("cb_role") for o in bpy.context.scene.objects if o != ground)
    ops.clear()
    assert scenes.census() | {"materials": [], "node_groups": []} == before
    assert bpy.data.node_groups.keys() == ["CityBrush Windows"]  # part of the materials
    assert not ground.modifiers
    with pytest.raises(RuntimeError, match="Press Generate"):
        scenes.plan()


def test_the_ground_has_no_holes(ops):
    ground = scenes.painted_hill()
    scenes.paint(ground, "cb_water", scenes.spot(ground, 150, 0, 120, 1))
    ops.generate()
    scenes.assert_no_holes(595)
    lake = scenes.top_heights(("water",), np.array([(150, 0), (110, 30), (180, -40)], float))
    assert np.ptp(lake) < 0.01


def test_nor_has_it_where_the_terrains_vertices_lie_on_quarter_metres(ops):
    ground = scenes.hill(size=24.5 * 49, count=50)
    ops.setup()
    scenes.paint(ground, "cb_population", scenes.spot(ground))
    ops.generate()
    scenes.assert_no_holes(595)


def test_cut_and_fill_can_be_switched_off(ops):
    ground = scenes.painted_hill()
    ops.generate()

    def faces():
        return len(ground.evaluated_get(bpy.context.evaluated_depsgraph_get()).data.polygons)

    assert faces() < len(ground.data.polygons)
    ground.citybrush.use_cut_and_fill = False
    assert faces() == len(ground.data.polygons)
    assert all(o.hide_render for o in scenes.generated("ground") if o.name.startswith("Land"))
    ground.citybrush.use_cut_and_fill = True
    ground.citybrush.city.collection.hide_viewport = True
    bpy.context.view_layer.update()
    assert faces() == len(ground.data.polygons), "a hidden city left a hole"


def test_graded_land_keeps_the_artists_material_and_uvs(ops):
    ground = scenes.painted_hill()
    ground.data.materials.append(bpy.data.materials.new("Mine"))
    ground.data.uv_layers.new(name="Map")
    uv = arrays.positions(ground.data)[arrays.corner_vertices(ground.data), :2] / 100
    arrays.write(ground.data, "Map", "FLOAT2", "CORNER", uv)
    ops.generate()
    land = [o.data for o in scenes.generated("ground") if o.name.startswith("Land")]
    assert land
    for mesh in land:
        assert [material.name for material in mesh.materials] == ["Mine"]
        expected = arrays.positions(mesh)[arrays.corner_vertices(mesh), :2] / 100
        assert np.quantile(np.abs(arrays.read(mesh.attributes["Map"]) - expected), 0.99) < 1e-3


def test_a_saved_city_continues_without_rewriting_a_tile(ops, tmp_path):
    scenes.painted_hill()
    ops.generate()
    before = scenes.plan()
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "città.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "città.blend"))
    assert scenes.plan() == before
    meshes = {o.data.session_uid for o in scenes.generated("roads", "buildings")}
    ops.generate()
    assert scenes.plan() == before
    assert {o.data.session_uid for o in scenes.generated("roads", "buildings")} == meshes


def test_regenerating_leaks_nothing_and_spares_the_artists_objects(ops):
    ground = scenes.painted_hill()
    ops.generate()
    collection = ground.citybrush.city.collection
    copy = scenes.generated("buildings")[0].copy()
    collection.objects.link(copy)
    for ground.citybrush.seed in (1, 2):
        ops.generate()
    assert all(
        block.users for block in (*bpy.data.meshes, *bpy.data.node_groups, *bpy.data.objects)
    )
    assert len(ground.modifiers) == 1
    ops.clear()
    assert list(collection.objects) == [copy] and len(copy.data.polygons)


def test_a_copy_of_the_terrain_gets_its_own_city(ops):
    first = scenes.painted_hill()
    ops.generate()
    tiles = set(first.citybrush.city.collection.objects)
    second = first.copy()
    second.location.x = 5000
    bpy.context.scene.collection.objects.link(second)
    bpy.context.view_layer.objects.active = second
    ops.setup()
    ops.generate()
    assert shapely.bounds(scenes.geometry(scenes.plan()["buildings"]))[:, 0].min() > 4000
    ops.clear()
    assert set(first.citybrush.city.collection.objects) == tiles and first.modifiers[0].node_group


@pytest.mark.parametrize("bevel", [0, 5])
def test_a_curve_becomes_a_highway(ops, bevel):
    ground = scenes.painted_hill()
    curve = curves.add_road(bpy.context.scene, ground, [Vector((-500, 0, 0)), Vector((500, 0, 0))])
    curve.location.y, curve.data.bevel_depth = 200, bevel
    ops.generate()
    roads = scenes.plan()["roads"]
    lines = scenes.geometry(roads)[
        [f["properties"]["class"] == "highway" for f in roads["features"]]
    ]
    assert shapely.total_bounds(lines) == pytest.approx(
        (-580, 200, 580, 200), abs=0.5
    )  # carried on
    scenes.assert_meets_ground()


def test_the_plan_has_the_documented_properties(ops):
    scenes.painted_hill()
    ops.generate()
    plan = scenes.plan()
    report = plan.pop("report")
    assert not plan.pop("railways")["features"]
    del plan["former_buildings"], plan["paths"]
    assert {name: " ".join(layer["features"][0]["properties"]) for name, layer in plan.items()} == {
        "roads": "id from to class width bridge tunnel lanes one_way roundabout tram "
        "built replaced",
        "lanes": "id kind speed next road",
        "blocks": "id district neighbourhood",
        "parcels": "id land_use place_type",
        "buildings": "id parcel type floors height floor_area residents jobs built replaced "
        "structure",
        "sites": "id kind placed",
    }
    assert (
        " ".join(report) == "format_version population jobs unplaced_population unplaced_jobs "
        "converged iterations notes land_use indicators instances"
    )
    built = [f["properties"]["land_use"] != "park" for f in plan["parcels"]["features"]]
    floor_area = sum(f["properties"]["floor_area"] for f in plan["buildings"]["features"])
    ratio = floor_area / shapely.area(scenes.geometry(plan["parcels"])[built]).sum()
    assert report["indicators"]["floor_area_ratio"] == pytest.approx(ratio, rel=0.01)


def test_the_shot_frames_the_city_and_is_made_once(ops):
    from bpy_extras.object_utils import world_to_camera_view

    scenes.painted_hill()
    ops.generate()
    ops.set_up_shot()
    made = scenes.census()
    ops.set_up_shot()
    assert scenes.census() == made
    bpy.context.view_layer.update()
    scene, points = (
        bpy.context.scene,
        shapely.get_coordinates(scenes.geometry(scenes.plan()["roads"]), include_z=True),
    )
    x, y, depth = np.array([world_to_camera_view(scene, scene.camera, Vector(p)) for p in points]).T
    assert np.mean((abs(x - 0.5) < 0.5) & (abs(y - 0.5) < 0.5)) > 0.55
    assert scene.camera.data.clip_start < depth.min() and depth.max() < scene.camera.data.clip_end


def test_a_killed_worker_is_reported_and_replaced(ops):
    from citybrush.scene.generation import Generation

    ground = scenes.painted_hill()
    generation = Generation(bpy.context, fresh=True)
    generation.start()
    solver.start().process.kill()
    solver._worker.process.wait()
    assert "Generate again" in generation.poll(bpy.context).error
    ops.generate()
    assert stored_city.load(ground) is not None
