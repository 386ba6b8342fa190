"""Doors and signs have attributes of their own, which the materials of older files read too."""

import bpy
import numpy as np
import pytest
import scenes

from citybrush.core.model.tiles import Surface
from citybrush.scene.io.game import swatches
from citybrush.scene.render import materials
from citybrush.scene.wrappers import arrays

ATTRIBUTES = {Surface.DOOR: "cb_door", Surface.SIGN: "cb_sign"}
VALUES = {Surface.DOOR: (1.8, 2.4, 0.0), Surface.SIGN: (2.5, 0.55, 0.6)}


def town(ops):
    """Shops lie in one of its tiles, and only houses in some of the others."""
    ground = scenes.hill(size=800)
    ops.setup()
    scenes.paint(ground, "cb_population", scenes.spot(ground, 90, 90, radius=200, grey=0.25))
    scenes.paint(ground, "cb_jobs", scenes.spot(ground, 140, 140, radius=70, grey=0.6))
    ground.citybrush.wood_density = 0
    return ground


def readers(tree, name):
    return [n for n in tree.nodes if n.type == "ATTRIBUTE" and n.attribute_name == name]


def as_first_released(surface):
    material = materials.get(surface, 1.0)
    (reader,) = readers(material.node_tree, ATTRIBUTES[surface])
    reader.attribute_name = "cb_window"
    return material


def test_each_attribute_is_only_on_the_faces_and_tiles_that_need_it(ops):
    town(ops)
    ops.generate()
    seen = set()
    for placed in scenes.generated("buildings", "roads", "ground", "props"):
        mesh = placed.data
        if not len(mesh.polygons):
            continue
        slots = np.array([materials.surface_of(each) for each in mesh.materials])
        surfaces = slots[arrays.get(mesh.polygons, "material_index", 1, np.int32)]
        for surface, name in ATTRIBUTES.items():
            assert (name in mesh.attributes) == (surface in surfaces)
            if name in mesh.attributes:
                values, own = arrays.read(mesh.attributes[name]), surfaces == surface
                assert (values[own, :2] > 0).all() and not values[~own].any()
                assert ((values[:, 2] >= 0) & (values[:, 2] <= 1)).all()
        if placed.name.startswith("Trim"):
            assert "cb_window" not in mesh.attributes
            seen.add(tuple(name in mesh.attributes for name in ATTRIBUTES.values()))
    assert {(True, True), (True, False)} <= seen


def test_after_generate_older_materials_look_right_on_new_and_on_baked_meshes(ops):
    def rendered(attribute=None):
        each = [
            swatches.Swatch(
                materials.get(surface, 1.0),
                VALUES[surface][:2],
                upright=True,
                attributes={"cb_tint": (0.3, 0.1, 0.1), attribute or name: VALUES[surface]},
            )
            for surface, name in ATTRIBUTES.items()
        ]
        return np.array(swatches.render(each, 32, 1.0), float)

    town(ops)
    right = rendered()
    older = [as_first_released(surface) for surface in ATTRIBUTES]
    assert (np.abs(rendered() - right).mean(axis=(1, 2, 3)) > 2).all()
    for material in older:
        material.node_tree.nodes.new("ShaderNodeRGB").name = "The Artist's"
    counts = [len(material.node_tree.nodes) for material in older]

    ops.generate()
    assert rendered() == pytest.approx(right, abs=1)
    assert rendered("cb_window") == pytest.approx(right, abs=1)
    for surface, material, count in zip(ATTRIBUTES, older, counts, strict=True):
        assert materials.get(surface, 1.0) == material
        assert "The Artist's" in material.node_tree.nodes
        assert len(material.node_tree.nodes) == count + 2  # however many tiles use it


def test_a_copy_and_its_node_groups_are_upgraded_but_no_other_material(ops):
    ground = town(ops)
    copy, group = (
        as_first_released(Surface.DOOR).copy(),
        bpy.data.node_groups.new("Own", "ShaderNodeTree"),
    )
    group.nodes.new("ShaderNodeAttribute").attribute_name = "cb_window"
    copy.node_tree.nodes.new("ShaderNodeGroup").node_tree = group
    unrelated = as_first_released(Surface.SIGN).copy()
    del unrelated["cb_surface"]
    for surface, material in ((Surface.DOOR, copy), (Surface.SIGN, unrelated)):
        entry = ground.citybrush.materials.add()
        entry.surface, entry.material = surface.name, material

    palette = materials.Palette(ground, 1.0)
    assert (palette[Surface.DOOR], palette[Surface.SIGN]) == (copy, unrelated)
    assert readers(copy.node_tree, "cb_door") and readers(group, "cb_door")
    assert not readers(unrelated.node_tree, "cb_sign")
