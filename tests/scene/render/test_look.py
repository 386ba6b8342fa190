"""Full detail in the scene: what is made, what is the artist's, and what renders."""

import subprocess
import sys

import bpy
import numpy as np
import pytest
import scenes
import shapely
from PIL import Image

from citybrush.scene.wrappers import arrays


def town(ops):
    ground = scenes.hill(size=1000)
    ops.setup()
    scenes.paint(ground, "cb_population", scenes.spot(ground, radius=230, grey=0.4))
    scenes.paint(ground, "cb_jobs", scenes.spot(ground, radius=70, grey=0.6))
    ground.citybrush.wood_density = 0.02
    return ground


def instances(kind):
    """Returns the name of the mesh, and the matrix, of each instance of a kind."""
    graph = bpy.context.evaluated_depsgraph_get()
    return [
        (each.object.data.name, each.matrix_world.copy())
        for each in graph.object_instances
        if each.is_instance and each.parent["cb_instances"] == kind and each.object.type == "MESH"
    ]


def cube(collection, name, size, location):
    bpy.ops.mesh.primitive_cube_add(size=1, location=location)
    made = bpy.context.object
    made.name = made.data.name = name
    made.scale = size
    collection.objects.link(made)
    return made


def test_detail_viewport_and_camera_decide_what_there_is(ops):
    ground = town(ops)
    settings = ground.citybrush
    ops.generate()
    plan = scenes.plan()
    scenes.assert_meets_ground()

    def kinds(visible_only=False):
        found = scenes.generated("buildings", "roads", "props")
        return {o.name.split()[0] for o in found if not (visible_only and o.hide_viewport)}

    assert {"Trim", "Markings", "Fences", "Shrubs", "Trees", "Lamps", "Parked", "Traffic"} < kinds()
    shells = next(o.data for o in scenes.generated("buildings") if o.name.startswith("Buildings"))
    ids = {f["properties"]["id"] & 0x7FFFFFFF for f in plan["buildings"]["features"]}
    assert set(arrays.read(shells.attributes["cb_building"])) <= ids
    assert {"cb_use", "cb_floors", "cb_random", "UVMap"} < set(shells.attributes.keys())

    assert all("Proxy" in name for name, _ in instances("trees"))
    settings.viewport = "FULL"
    assert not any("Proxy" in name for name, _ in instances("trees"))
    settings.viewport = "LIGHT"
    assert kinds(True) - {"Monuments"} == {"Buildings", "Outbuildings", "Roads"}
    assert not any(o.hide_render for o in scenes.generated("props"))

    settings.detail_camera = bpy.data.objects.new("Far", None)
    settings.detail_camera.location.x = 5000
    ops.generate()
    assert kinds() - {"Monuments", "Outbuildings"} == {"Buildings", "Roads", "Trees", "Hedgerows"}
    settings.detail = "ENVELOPE"
    ops.generate()
    assert (
        kinds() - {"Monuments", "Outbuildings"} == {"Buildings", "Roads"} and scenes.plan() == plan
    )
    ops.clear()
    assert list(bpy.data.meshes) == [ground.data]


def test_the_artists_models_and_materials_are_used_and_left_alone(ops):
    ground = town(ops)
    models = ground.citybrush.models
    models.house, models.trees = (bpy.data.collections.new(name) for name in ("Houses", "Mine"))
    house = cube(models.house, "Cottage", (10, 8, 6), (3000, 50, 20))
    porch = cube(models.house, "Porch", (1, 0.2, 1), (3000, 46.1, 18))
    porch.parent, porch.matrix_parent_inverse = house, house.matrix_basis.inverted()
    cube(models.trees, "Oak", (2, 2, 9), (3000, 0, 0))
    choice = ground.citybrush.materials.add()
    choice.surface, choice.material = "ASPHALT", bpy.data.materials.new("Cobbles")
    ground.citybrush.viewport = "FULL"
    ops.generate()
    edited = bpy.data.materials["CityBrush Pavement"]
    edited.node_tree.nodes.clear()
    ground.citybrush.seed = 2
    ops.generate()

    assert not edited.node_tree.nodes and edited.users > 1
    assert {
        m.name for o in scenes.generated("roads") if "Roads" in o.name for m in o.data.materials
    } == {"Cobbles"}
    assert {name for name, _ in instances("trees")} == {"Oak"}
    cube(models.trees, "Elm", (3, 3, 7), (3000, 20, 0))
    ops.generate()
    trees = [name for name, _ in instances("trees")]
    assert len(trees) == sum(
        len(o.data.vertices) for o in scenes.generated("props") if o.get("cb_instances") == "trees"
    )
    assert trees.count("Oak") == pytest.approx(trees.count("Elm"), rel=0.3)
    plan, placed = scenes.plan(), instances("HOUSE")
    cottages, porches = (
        [m for name, m in placed if name == wanted] for wanted in ("Cottage", "Porch")
    )
    assert (
        len(cottages)
        == sum(f["properties"]["type"] == "house" for f in plan["buildings"]["features"])
        > 30
    )
    square = np.array([(-0.5, -0.5, 0), (0.5, -0.5, 0), (0.5, 0.5, 0), (-0.5, 0.5, 0)])
    outlines = shapely.polygons([arrays.transform(m, square)[:, :2] for m in cottages])
    lots = shapely.STRtree(shapely.buffer(scenes.geometry(plan["parcels"]), 0.3))
    assert len(set(lots.query(outlines, "within")[0])) == len(outlines)
    roads = shapely.union_all(scenes.geometry(plan["roads"]))
    back, front = (
        shapely.distance(roads, shapely.points([m.translation[:2] for m in ms]))
        for ms in (cottages, porches)
    )
    assert np.median(front) < np.median(back) - 2
    ops.clear()
    assert house.location[:] == (3000, 50, 20) and porch.parent == house


RENDER = """
import sys, bpy
shots = [("day", "CYCLES"), ("night", "CYCLES"), ("night", "EEVEE")]
for name, engine in shots[: 2 + int(sys.argv[1])]:
    bpy.ops.wm.open_mainfile(filepath=f"{sys.argv[2]}/{name}.blend")
    scene = bpy.context.scene
    eevee = "BLENDER_EEVEE" if bpy.app.version >= (5, 0) else "BLENDER_EEVEE_NEXT"
    scene.render.engine = engine if engine == "CYCLES" else eevee
    scene.cycles.samples, scene.cycles.use_denoising, scene.eevee.taa_render_samples = 4, False, 2
    scene.render.resolution_x, scene.render.resolution_y = 160, 90
    scene.render.filepath = f"//{name}-{engine}.png"
    bpy.ops.render.render(write_still=True)
"""


@pytest.mark.parametrize("eevee", [0, pytest.param(1, marks=pytest.mark.thorough)])
def test_day_and_night_render_without_the_add_on(ops, tmp_path, eevee):
    town(ops)
    ops.generate()
    ops.set_up_shot()
    for light in ("DAY", "NIGHT"):
        bpy.context.scene.citybrush.light = light
        bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / f"{light.lower()}.blend"))
    subprocess.run([sys.executable, "-c", RENDER, str(eevee), tmp_path], check=True, timeout=550)
    day, *nights = (
        np.array(Image.open(path).convert("RGB"), int) for path in sorted(tmp_path.glob("*.png"))
    )
    assert day.mean() > 60 and day.std() > 15 and len(nights) == 1 + eevee
    for night in nights:
        warm = (night[..., 0] > 70) & (night[..., 0] > night[..., 2] + 15)
        assert night.mean() < 0.6 * day.mean() and warm.mean() > 0.005
