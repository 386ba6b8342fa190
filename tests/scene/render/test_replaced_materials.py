"""A material that replaces another does not take that one's colours, unless it asks for them."""

import bpy
import numpy as np
import scenes

from citybrush.core.model.tiles import Surface
from citybrush.scene.render import materials
from citybrush.scene.render.shading import windows
from citybrush.scene.wrappers import arrays, compat


def colours(material):
    """Returns the different colours of the faces with a material; NaN where instances add some."""
    found = []
    for mesh in (
        each for each in bpy.data.meshes if material.name in each.materials and each.users
    ):
        tint = arrays.read(mesh.attributes["cb_tint"])
        if "cb_shares" in mesh.attributes:
            tint[arrays.read(mesh.attributes["cb_shares"]).any(axis=1)] = np.nan
        found.append(
            tint[
                arrays.read(mesh.attributes["material_index"]) == mesh.materials.find(material.name)
            ]
        )
    return np.unique(np.concatenate(found), axis=0)


def test_a_replacement_has_its_own_colour_unless_it_asks_for_the_citys(ops):
    ground = scenes.hill(size=600, count=25)
    ops.setup()
    scenes.paint(ground, "cb_population", scenes.spot(ground, radius=130))
    ground.citybrush.wood_density = 0
    bpy.ops.object.camera_add(location=(0, 0, 30))
    bpy.context.scene.camera = bpy.context.object
    choice = ground.citybrush.materials.add()
    choice.surface, choice.material = "RENDER", materials.get(Surface.STONE, 1.0).copy()
    choice.color = (0.25, 0.5, 0.75)
    ops.generate()
    assert colours(choice.material).tolist() == [[0.25, 0.5, 0.75]]
    assert len(colours(materials.get(Surface.BRICK, 1.0))) > 3

    choice.use_tint = True
    ops.generate()
    assert len(colours(choice.material)) > 3

    choice.use_tint, choice.material = False, bpy.data.materials.new("Mine")
    nodes = compat.node_tree(choice.material).nodes
    nodes.new("ShaderNodeGroup").node_tree = windows.node_group(1.0)
    ops.generate()
    assert len(colours(choice.material)) == 1
    nodes.new("ShaderNodeAttribute").attribute_name = "cb_tint"
    ops.generate()
    assert len(colours(choice.material)) > 3


def test_a_replacement_for_lights_covers_street_lamps_until_they_have_their_own(ops):
    ground = scenes.painted_hill()
    for surface in ("LIGHT", "LAMP"):
        choice = ground.citybrush.materials.add()
        choice.surface, choice.material = surface, bpy.data.materials.new(surface)
        assert materials.Palette(ground, 1.0)[Surface.LAMP] == choice.material
