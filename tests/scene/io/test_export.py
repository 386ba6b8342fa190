"""The city exported for games and as a plan, and baked."""

import json
import shutil
import subprocess
from pathlib import Path

import bpy
import numpy as np
import osmium
import pytest
import scenes
import shapely
from PIL import Image

from citybrush.core.model.layers import POPULATION
from citybrush.scene.wrappers import arrays

NAME = '../<a b="c">&\x07 città'
VALIDATOR = "gltf-validator@2.0.0-dev.3.10"
VALIDATE = """
const fs = require("fs"), path = require("path"), validator = require("gltf-validator");
for (const file of process.argv.slice(1))
  validator.validateString(fs.readFileSync(file, "utf8"), {
    externalResourceFunction: async (uri) =>
      new Uint8Array(fs.readFileSync(path.join(path.dirname(file), decodeURIComponent(uri)))),
  }).then(({ issues }) => console.log(JSON.stringify(issues.messages.filter((m) => !m.severity))));
"""


def hamlet(detail="FULL", radius=110):
    ground = scenes.hill(size=800, count=33)
    ground.name, ground.location, ground.citybrush.detail = NAME, (3500, -500, 20), detail
    bpy.ops.citybrush.setup()
    scenes.paint(ground, "cb_population", scenes.spot(ground, radius=radius, grey=0.6))
    ground.citybrush.wood_density = 0.05
    bpy.ops.citybrush.generate()
    return ground


def surface(objects):
    """Returns the box and the area of some meshes, in the world."""
    points, area, graph = [], 0, bpy.context.evaluated_depsgraph_get()
    for placed in objects:
        mesh = placed.evaluated_get(graph).data
        points.append(arrays.transform(placed.matrix_world, arrays.positions(mesh)))
        a, b, c = points[-1][arrays.get(mesh.loop_triangles, "vertices", 3, np.int32).T]
        area += np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2
    points = np.concatenate(points)
    return np.array([points.min(axis=0), points.max(axis=0)]), area


def instances():
    return sum(each.is_instance for each in bpy.context.evaluated_depsgraph_get().object_instances)


@pytest.mark.parametrize("kind", ["GLTF", "FBX", "USD"])
def test_a_game_export_comes_back_in_place_with_textures_and_instances(ops, tmp_path, kind):
    hamlet()
    (box, area), count, before = (
        surface(scenes.generated("buildings")),
        instances(),
        scenes.census(),
    )
    ops.export_game(directory=str(tmp_path / "out"), format=kind, texture_size=32)
    assert scenes.census() | {"materials": []} == before | {"materials": []}
    assert [path.name for path in tmp_path.iterdir()] == ["out"]
    (listing,) = (json.loads(path.read_text()) for path in (tmp_path / "out").glob("*.json"))
    assert listing["name"] == NAME
    read = {"GLTF": bpy.ops.import_scene.gltf, "FBX": bpy.ops.import_scene.fbx}
    (tmp_path / "out").rename(folder := tmp_path / "moved")
    faces = []
    for level in (2, 1, 0):
        bpy.ops.wm.read_homefile(use_empty=True)
        for each in (each for each in listing["files"] if each["lod"] == level):
            read.get(kind, bpy.ops.wm.usd_import)(filepath=str(folder / each["file"]))
        graph = bpy.context.evaluated_depsgraph_get()
        meshes = [
            (each.object.data.name, len(each.object.data.loop_triangles))
            for each in graph.object_instances
            if each.object.type == "MESH"
        ]
        faces.append(sum(size for _, size in meshes))
    assert faces[0] < faces[1] < faces[2]
    assert len(meshes) > 0.9 * count > 100 and len(set(meshes)) < len(meshes) / 3
    found = surface(o for o in bpy.data.objects if o.type == "MESH" and o.name.startswith("buil"))
    assert found[0] == pytest.approx(box, abs=0.02) and found[1] == pytest.approx(area, rel=0.01)
    for material in (each for each in bpy.data.materials if each.users):
        images = [n.image for n in material.node_tree.nodes if n.type == "TEX_IMAGE"]
        assert images and images[0].size[0], material.name
    if kind == "GLTF":
        validate(folder.glob("*.gltf"))


def validate(paths):
    if not shutil.which("npm"):
        pytest.skip("the Khronos validator needs npm")
    home, paths = Path(__file__).parents[3] / "out" / "validator", list(paths)
    if not (home / "node_modules" / "gltf-validator").exists():
        subprocess.run(["npm", "install", "--silent", "--prefix", home, VALIDATOR], check=True)
    done = subprocess.run(
        ["node", "-e", VALIDATE, *paths], cwd=home, capture_output=True, text=True
    )
    assert done.stdout.split() == ["[]"] * len(paths), done.stdout[:2000] + done.stderr


def test_the_plan_on_earth_as_geojson_osm_curves_and_images(ops, tmp_path):
    ground = hamlet("ENVELOPE", 220)
    with pytest.raises(RuntimeError, match="On Earth"):
        ops.export_plan(directory=str(tmp_path), geographic=True)
    plan, settings = scenes.plan(), ground.citybrush
    settings.use_location, settings.latitude, settings.longitude = True, 60, -70
    ops.export_plan(directory=str(tmp_path), geographic=True)
    metres = shapely.get_coordinates(scenes.geometry(plan["roads"]))
    roads = json.loads((tmp_path / "roads.geojson").read_text())
    degrees = shapely.get_coordinates(scenes.geometry(roads))
    assert (degrees - (-70, 60)) * (55_800, 111_412) == pytest.approx(
        metres - (3500, -500), abs=0.1
    )

    ops.export_osm(directory=str(tmp_path / "osm"))
    (path,), ends, buildings, names = (tmp_path / "osm").iterdir(), set(), 0, []
    for each in osmium.FileProcessor(path).with_locations().with_areas():
        buildings += each.is_area() and "building" in each.tags
        names += [each.tags["name"]] if "name" in each.tags else []
        if each.is_way() and "highway" in each.tags and "width" in each.tags:
            ends |= {each.nodes[0].ref, each.nodes[len(each.nodes) - 1].ref}
    assert buildings == settings.city.buildings and names == [NAME.replace("\x07", "")]
    assert len(ends) == len({f["properties"][e] for f in roads["features"] for e in ("from", "to")})

    ops.export_fields(directory=str(tmp_path / "maps"))
    grey = np.array(Image.open(tmp_path / "maps" / "population.png")) / 65535
    assert POPULATION.value(grey).mean() * 64 == pytest.approx(settings.city.residents, rel=0.1)
    assert np.array(Image.open(tmp_path / "maps" / "land_use.png"))[..., 3].any()

    ops.road_curves()
    bpy.context.view_layer.update()
    lines = [
        shapely.LineString([(o.matrix_world @ point.co.xyz) for point in spline.points])
        for o in bpy.data.objects
        if o.type == "CURVE"
        for spline in o.data.splines
    ]
    one, other = shapely.MultiLineString(lines), shapely.union_all(scenes.geometry(plan["roads"]))
    assert len(lines) == len(roads["features"]) and one.hausdorff_distance(other) < 0.01


def test_baking_leaves_plain_objects_that_no_generation_touches(ops):
    ground = hamlet()
    (box, area), count = surface(scenes.generated("buildings")), instances()
    bpy.ops.object.select_all(action="DESELECT")
    with pytest.raises(RuntimeError, match="Select some"):
        ops.bake(selected=True)
    lamps = [o for o in scenes.generated("props") if o.get("cb_instances") == "lamps"]
    for placed in lamps:
        placed.select_set(True)
    some = sum(len(placed.data.vertices) for placed in lamps)
    ops.bake(selected=True)
    baked = ground.citybrush.city.baked.objects
    assert len(baked) == some == count - instances()
    ops.bake(separate=True)
    buildings = scenes.generated("buildings")
    assert len(buildings) == ground.citybrush.city.buildings and not instances()
    assert not any(o.modifiers for o in baked) and len({o.data for o in baked}) < len(baked) / 2
    assert surface(buildings)[0] == pytest.approx(box, abs=0.01)
    assert surface(buildings)[1] == pytest.approx(area, rel=1e-3)
    assert ground.modifiers[0].show_render
    kept = set(baked)
    ops.generate()
    ops.clear()
    assert set(bpy.context.scene.objects) == kept | {ground}
