"""Close detail and kits in the scene: what follows the camera, and what the tools make of it."""

import json
from pathlib import Path

import bpy
import kits
import numpy as np
import pytest
import scenes

from citybrush.core.model.tiles import Surface
from citybrush.scene.io.game import swatches
from citybrush.scene.render import materials
from citybrush.scene.render.shading.shader import Channel
from citybrush.scene.storage import stored_city
from citybrush.scene.wrappers import arrays

ROOT = Path(__file__).parents[3]


def town(ops):
    ground = scenes.hill(size=700)
    ops.setup()
    scenes.paint(ground, "cb_population", scenes.spot(ground, radius=190, grey=0.6))
    scenes.paint(ground, "cb_jobs", scenes.spot(ground, radius=60, grey=0.6))
    ground.citybrush.wood_density, ground.citybrush.close_distance = 0, 30
    return ground


def camera(*location):
    made = bpy.data.objects.new("Camera", bpy.data.cameras.new("Camera"))
    bpy.context.scene.collection.objects.link(made)
    made.location, bpy.context.scene.camera = location, made
    return made


def points(kind):
    own = [o for o in scenes.generated("buildings") if o.get("cb_instances") == kind]
    return np.concatenate([np.empty((0, 3)), *(arrays.positions(o.data) for o in own)])


def instanced(kind):
    graph = bpy.context.evaluated_depsgraph_get()
    return [
        (each.object.data.name, len(each.object.data.polygons), each.matrix_world.copy())
        for each in graph.object_instances
        if each.is_instance
        and each.parent.get("cb_instances") == kind
        and each.object.type == "MESH"
    ]


def test_detail_lies_along_the_cameras_whole_path_and_stays_during_the_shot(ops):
    ground, scene = town(ops), bpy.context.scene
    ops.generate()
    plan, before = scenes.plan(), scenes.census()
    assert not len(points("modules"))
    eye, rig = camera(0, 0, 0), bpy.data.objects.new("Rig", None)
    eye.constraints.new("COPY_LOCATION").target = rig
    for frame, x in ((1, -110), (60, 110)):
        rig.location = x, 0, 40
        rig.keyframe_insert("location", frame=frame)
    scene.frame_end = 60
    ops.generate()
    found = points("modules")
    assert found[:, 0].min() < -90 and found[:, 0].max() > 90 and np.abs(found[:, 1]).max() < 90
    assert len(instanced("modules")) == len(found) and list(bpy.data.scenes) == [scene]
    assert len(instanced("signs")) == len(points("signs")) > 0
    assert min(faces for _, faces, _ in instanced("signs")) > 20
    scene.frame_set(37)
    digests = [entry.digest for entry in ground.citybrush.city.tiles]
    ops.generate()
    assert digests == [entry.digest for entry in ground.citybrush.city.tiles]
    assert scene.frame_current == 37 and scenes.plan() == plan
    ground.citybrush.close_distance = 0
    ops.generate()
    assert not len(points("modules")) and scenes.census()["meshes"] == before["meshes"]


def test_a_street_shot_gets_detail_at_once_unless_an_edit_is_waiting(ops):
    ground = town(ops)
    ops.generate()
    ground.citybrush.seed += 1
    ops.set_up_shot(view="STREET")
    assert not len(points("modules")) and stored_city.require(ground).settings.seed == 0
    ground.citybrush.seed -= 1
    ops.set_up_shot(view="STREET")
    assert np.linalg.norm(points("modules") - bpy.context.scene.camera.location, axis=1).min() < 15


def test_extracting_baking_and_exporting_a_city_with_close_detail(ops, tmp_path):
    ground = town(ops)
    ops.generate()

    def exported(name):
        ops.export_game(directory=str(tmp_path / name), levels=1, texture_size=32, props=False)
        listed = json.loads(next((tmp_path / name).glob("*.json")).read_text())["files"]
        return [(tmp_path / name / each["file"]).stat().st_size for each in listed]

    far = exported("far")
    standing = stored_city.require(ground).fabric.buildings
    row = np.linalg.norm(standing.places, axis=1).argmin()
    camera(*standing.front[row], standing.level[row] + 2)
    ops.generate()
    assert exported("near") == pytest.approx(far, rel=0.002)

    ops.edit_building(location=(*standing.places[row], 0), action="EXTRACT")
    mesh = bpy.context.object.data
    assert {Surface.WINDOW, Surface.JOINERY} <= set(map(materials.surface_of, mesh.materials))
    assert np.abs(arrays.positions(mesh)[:, :2]).max() < 45 and "cb_shares" not in mesh.attributes
    tints = arrays.read(mesh.attributes["cb_tint"])
    assert tints.min() > -1e-4 and tints.max() <= 1
    faces = sum(count for kind in ("modules", "signs") for _, count, _ in instanced(kind))
    ops.bake(props=False)
    baked = [
        o for o in ground.citybrush.city.baked.objects if o.name.split()[1] in ("Modules", "Signs")
    ]
    assert sum(len(o.data.polygons) for o in baked) == faces > 1000


def test_a_kits_pieces_stand_in_walls_at_their_size_and_ours_fill_in(ops):
    ground = town(ops)
    kit = ground.citybrush.models.facades = kits.of_sizes(WINDOW=(3, 3), CORNICE=(2, 0.4))
    ops.generate()
    found, buildings = instanced("kit"), ground.citybrush.city.buildings
    assert sum(name == "WINDOW" for name, _, _ in found) > 12 * buildings
    assert np.abs(np.array([matrix.to_scale() for _, _, matrix in found]) - 1).max() <= 0.15
    assert any(
        materials.surface_of(m) == Surface.DOOR
        for o in scenes.generated("buildings")
        for m in o.data.materials
    )
    kit.objects["WINDOW"].scale = 0.01, 0.01, 0.01
    with pytest.raises(RuntimeError, match="'WINDOW' is only 0.03 m wide"):
        ops.generate()
    assert len(points("kit")) == len(found)


def test_the_manuals_neon_city(ops):
    ground = town(ops)
    ops.load_look(filepath=str(ROOT / "docs/examples/neon.json"))
    ground.citybrush.year, ground.citybrush.models.facades = 2090, kits.neon()
    ground.citybrush.sign_names = bpy.data.texts.new("Names")
    ground.citybrush.sign_names.write("  HOLO  24 \n\n\u0378\n")  # the last is in no font
    camera(0, 0, 40)
    ops.generate()
    assert {name for name, _, _ in instanced("kit")} == {"WINDOW", "CORNER", "CORNICE"}
    assert len(instanced("signs")) > 2


FACADE = {
    "cb_tint": (0.5, 0.1, 0.05),
    "cb_bay": (3, 3, 0),
    "cb_window": (1.5, 1.5, 0.75),
    "cb_rows": (0, 99, 0),
}


def test_each_channel_of_a_facade_can_be_shown_alone(ops):
    shown = [
        materials.of_channel(Surface.RENDER, channel, 1.0)
        for channel in (Channel.BASE_COLOUR, Channel.ROUGHNESS, Channel.EMISSION)
    ]
    sizes = (12, 12), (12, 12), (30, 30)  # only one flat in six is lit, so the last shows more
    each = [
        swatches.Swatch(material, size, True, attributes=FACADE)
        for material, size in zip(shown, sizes, strict=True)
    ]
    colour, roughness, emission = np.array(swatches.render(each, 64, 1.0), int)[..., :3]
    wall, glass = (slice(30, 34), slice(30, 34)), (slice(22, 25), slice(25, 27))
    assert colour[wall].mean(axis=(0, 1)) == pytest.approx((188, 89, 63), abs=14)
    assert roughness[wall].min() > 250 and roughness[glass].mean() < 110
    assert emission.max() > 150


def test_the_first_releases_materials_are_renewed_unless_the_artist_changed_them(ops):
    bpy.ops.wm.open_mainfile(filepath=str(ROOT / "tests/fixtures/format-2.blend"))
    brick, plaster = (materials.get(each, 1.0) for each in (Surface.BRICK, Surface.RENDER))
    plaster.node_tree.nodes.new("ShaderNodeRGB").name = "The Artist's"
    palette = materials.Palette(bpy.context.scene.citybrush.terrain, 1.0)
    assert (palette[Surface.BRICK], palette[Surface.RENDER]) == (brick, plaster)
    for material in (brick, plaster):
        (group,) = (node for node in material.node_tree.nodes if node.type == "GROUP")
        assert (
            "Only Glass" in group.inputs
            and group.inputs[0].is_linked
            and group.outputs[0].is_linked
        )
    assert "The Artist's" in plaster.node_tree.nodes
    assert any(getattr(node, "attribute_name", "") == "cb_wall" for node in brick.node_tree.nodes)
