"""The view look and the glow that Set Up Sun and Camera gives a scene."""

import bpy
import numpy as np

from citybrush.scene.render import lens
from citybrush.scene.wrappers import compat


def beside_a_lamp(scene, path):
    """Renders a small, bright ball in the dark, and returns the light a little way from it."""
    scene.render.filepath = str(path)
    bpy.ops.render.render(write_still=True)
    return np.reshape(bpy.data.images.load(str(path)).pixels, (128, 128, 4))[64, 70, 0]


def test_a_bright_light_glows_unless_that_is_switched_off(ops, tmp_path):
    scene = bpy.context.scene
    bpy.ops.mesh.primitive_uv_sphere_add(radius=0.1, location=(0, 0, -10))
    material = bpy.data.materials.new("Lamp")
    shader = compat.node_tree(material).nodes["Principled BSDF"]
    shader.inputs["Emission Strength"].default_value = 200
    bpy.context.object.data.materials.append(material)
    bpy.ops.object.camera_add(rotation=(0, 0, 0))
    scene.camera, scene.render.engine = bpy.context.object, "CYCLES"
    scene.cycles.samples, scene.cycles.use_denoising = 2, False
    scene.render.resolution_x = scene.render.resolution_y = 128
    lens.set_up(scene)
    lens.set_up(scene)
    assert "Contrast" in scene.view_settings.look and 0 < scene.view_settings.exposure < 0.3
    assert beside_a_lamp(scene, tmp_path / "on.png") > 0.1
    scene.citybrush.use_glow = False
    assert beside_a_lamp(scene, tmp_path / "off.png") < 0.01


def test_the_artists_own_look_and_compositor_are_left_alone(ops):
    scene = bpy.context.scene
    scene.view_settings.look = "AgX - Punchy"
    tree = compat.new_compositor(scene, "Mine")[0]
    before = tree.nodes.keys()
    lens.set_up(scene)
    assert (scene.view_settings.look, scene.view_settings.exposure) == ("AgX - Punchy", 0)
    assert tree.nodes.keys() == before and not lens.can_glow(scene)
