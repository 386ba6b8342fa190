"""The season reaches the trees and the materials without a generation."""

import bpy
import numpy as np
import scenes
from PIL import Image

from citybrush.core.model.tiles import Surface
from citybrush.scene.render import materials


def leaves():
    """Returns how many leaves the instances of each tree model have, as they are evaluated."""
    found = {}
    for each in bpy.context.evaluated_depsgraph_get().object_instances:
        if each.is_instance and (name := each.object.name).endswith("Tree") and name not in found:
            mesh = each.object.data
            slots = np.zeros(len(mesh.polygons), np.int32)
            mesh.attributes["material_index"].data.foreach_get("value", slots)
            surfaces = np.array([materials.surface_of(own) for own in mesh.materials])
            found[name] = int((surfaces[slots] == Surface.LEAVES).sum())
    return found


def test_winter_strips_all_but_the_evergreens_and_spring_gives_the_leaves_back(ops):
    ground, scene = scenes.hill(size=500), bpy.context.scene
    ops.setup()
    scenes.paint(ground, "cb_population", scenes.spot(ground, radius=110, grey=0.35))
    ground.citybrush.viewport = "FULL"
    scene.citybrush.season = "WINTER"  # before there are any trees
    ops.generate()
    winter = leaves()
    assert scene["cb_season"] == 2
    assert winter["CityBrush Round Tree"] == 0
    scene.citybrush.season = "SPRING"
    spring = leaves()
    assert scene["cb_season"] == 3
    assert spring["CityBrush Round Tree"] > 10_000
    assert spring["CityBrush Conifer Tree"] == winter["CityBrush Conifer Tree"] > 10_000
    assert "CityBrush Leaf Fall" not in bpy.data.node_groups
    scene.citybrush.season = "WINTER"
    assert leaves() == winter


def test_a_dry_look_burns_the_open_country_to_straw_except_in_spring(ops, tmp_path):
    ground, scene = scenes.hill(size=500), bpy.context.scene
    ground.citybrush.detail = "ENVELOPE"
    ops.setup()
    scenes.paint(ground, "cb_population", scenes.spot(ground, radius=80, grey=0.3))
    bpy.ops.object.light_add(type="SUN")
    bpy.ops.object.camera_add(location=(0, 0, 700), rotation=(0, 0, 0))
    scene.camera, scene.render.engine = bpy.context.object, "CYCLES"
    scene.cycles.samples, scene.cycles.use_denoising = 1, False
    scene.render.resolution_x = scene.render.resolution_y = 32
    scene.view_settings.view_transform = "Standard"
    redness = []
    for look, season in (
        ("EUROPEAN", "SUMMER"),
        *(("MEDITERRANEAN", s) for s in ("SUMMER", "SPRING")),
    ):
        ground.citybrush.look, scene.citybrush.season = look, season
        ops.generate()
        scene.render.filepath = str(tmp_path / f"{len(redness)}.png")
        bpy.ops.render.render(write_still=True)
        red, green, _, _ = np.array(Image.open(scene.render.filepath)).mean(axis=(0, 1))
        redness.append(red / green)
    assert max(redness[0], redness[2]) + 0.05 < redness[1]
