"""What artists do to a scene, on purpose or not, and what must survive it."""

import collections
import os
import shutil
from pathlib import Path

import bpy
import numpy as np
import pytest
import scenes

import citybrush
from citybrush.core.errors import CityError
from citybrush.scene import terrain
from citybrush.scene.generation import Generation
from citybrush.scene.processes import solver
from citybrush.scene.storage import stored_city
from citybrush.scene.wrappers import arrays, objects
from citybrush.scene.write import meshes

SAVED = Path(__file__).parents[1] / "fixtures"


def village(radius=150):
    ground = scenes.painted_hill()
    scenes.paint(ground, "cb_population", scenes.spot(ground, radius=radius))
    return ground


@pytest.mark.parametrize("height", [5000, np.nan, pytest.param(np.inf, marks=pytest.mark.thorough)])
def test_a_spike_or_a_broken_vertex_in_the_town(ops, height):
    ground = scenes.painted_hill()
    ground.data.vertices[24 * 49 + 26].co.z = height
    ops.generate()
    assert ground.citybrush.city.buildings > 150
    assert np.abs(stored_city.load(ground).fabric.buildings.level - 50).max() < 60
    for placed in scenes.generated("roads", "ground", "buildings"):
        assert np.isfinite(arrays.positions(placed.data)).all()
    ops.set_up_shot()
    assert np.isfinite(bpy.context.scene.camera.location).all()


def test_paint_over_the_edge_of_a_terrain_from_geometry_nodes_far_away(ops):
    ground = scenes.painted_hill()
    scenes.paint(ground, "cb_population", scenes.spot(ground, 560, 560, 350))
    ground.location = (50_000, 0, 300)
    tree = ground.modifiers.new("Mine", "NODES").node_group = bpy.data.node_groups.new(
        "Mine", "GeometryNodeTree"
    )
    for side in ("INPUT", "OUTPUT"):
        tree.interface.new_socket("Geometry", in_out=side, socket_type="NodeSocketGeometry")
    kinds = ("NodeGroupInput", "GeometryNodeSetPosition", "NodeGroupOutput")
    nodes = [tree.nodes.new(kind) for kind in kinds]
    for one, other in zip(nodes, nodes[1:], strict=False):
        tree.links.new(one.outputs[0], other.inputs[0])
    for lift in (100, 140):
        nodes[1].inputs["Offset"].default_value.z = lift
        ops.generate()
        built = stored_city.load(ground).fabric.buildings
        assert (built.footprints.points < (50_600, 600)).all() and len(built.id) > 50
        assert 300 + lift < built.level.min() < built.level.max() < 390 + lift
    scenes.assert_meets_ground()


def test_a_terrain_remeshed_after_painting_is_still_cut_and_built_on(ops):
    ground = village()
    ops.generate()
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.mesh.select_all(action="SELECT")
    bpy.ops.mesh.subdivide()
    bpy.ops.object.mode_set(mode="OBJECT")
    scenes.assert_meets_ground()
    ops.generate()
    scenes.assert_meets_ground()
    ground.data.attributes["cb_population"].name = "mine"
    with pytest.raises(RuntimeError, match="Nothing is painted"):
        ops.generate()
    ground.citybrush.layers.population.attribute = "mine"
    ops.generate()


def test_a_linked_terrain_says_how_to_use_it(ops, tmp_path):
    bpy.data.libraries.write(str(tmp_path / "land.blend"), {scenes.hill()})
    bpy.ops.wm.read_homefile(use_empty=True)
    with bpy.data.libraries.load(str(tmp_path / "land.blend"), link=True) as (_, wanted):
        wanted.objects = ["Ground"]
    bpy.context.scene.collection.objects.link(wanted.objects[0])
    bpy.context.view_layer.objects.active = wanted.objects[0]
    with pytest.raises(RuntimeError, match="Make Local"):
        ops.setup()
    bpy.ops.object.make_local(type="ALL")
    ops.setup()
    ops.drop_downtown(radius=80, level=0.5)
    ops.generate()
    assert scenes.generated("buildings")


@pytest.mark.parametrize("mode", ["EDIT", "SCULPT", "VERTEX_PAINT", "WEIGHT_PAINT", None])
def test_operators_work_from_any_mode_and_with_no_active_object(ops, tmp_path, mode):
    ground, folder = village(), {"directory": str(tmp_path)}
    for operator, options in (
        (ops.generate, {}),
        (ops.drop_downtown, {"radius": 60, "level": 0.3}),
        (ops.add_region, {"size": 100}),
        (ops.measure, {}),
        (ops.export_plan, folder),
        (ops.export_fields, folder),
        (ops.road_curves, {}),
        (ops.set_up_shot, {}),
        (ops.bake, {}),
        (ops.clear, {}),
    ):
        objects.leave_mode(bpy.context)
        bpy.context.view_layer.objects.active = mode and ground
        if mode:
            bpy.ops.object.mode_set(mode=mode)
        assert operator(**options) == {"FINISHED"}


def test_renamed_and_deleted_parts_come_back_and_the_artists_stay(ops):
    ground = village()
    ops.generate()
    plan, count = scenes.plan(), len(bpy.data.objects)
    mine = bpy.data.objects.new("Mine", bpy.data.meshes.new("Mine"))
    ground.citybrush.city.collection.objects.link(mine)
    mine.parent, mine.location = scenes.generated("roads")[0], (1, 2, 3)
    bpy.context.view_layer.update()
    place = mine.matrix_world.copy()
    for block in (*bpy.data.objects, *bpy.data.meshes, *bpy.data.materials, *bpy.data.collections):
        block.name = "Renamed"
    bpy.data.objects.remove(scenes.generated("buildings")[0])
    ops.generate()
    assert scenes.plan() == plan and len(bpy.data.objects) == count + 1
    bpy.data.objects.remove(stored_city.data_object(ground))
    ops.generate()
    assert scenes.plan() == plan and len(bpy.data.objects) == count + 1
    ops.clear()
    assert set(bpy.context.scene.objects) == {ground, mine} and mine.matrix_world == place


def rendered():
    """The faces and materials of all that is drawn, instances too."""
    graph, found = bpy.context.evaluated_depsgraph_get(), collections.Counter()
    for each in graph.object_instances:
        if each.object.type == "MESH":
            names = tuple(
                slot.material and slot.material.name for slot in each.object.material_slots
            )
            found[len(each.object.data.polygons), names] += 1
    for material in bpy.data.materials:
        for node in material.node_tree.nodes:
            if node.type == "GROUP" and node.node_tree and node.outputs[0].is_linked:
                found[material.name] = len(node.node_tree.nodes)
    return found


def remove_all(kind, chosen=lambda block: True):
    return lambda: bpy.data.batch_remove(list(filter(chosen, getattr(bpy.data, kind))))


def is_model(placed):
    return "cb_model" in placed


DAMAGE = {
    "materials": remove_all("materials"),
    "node groups": remove_all("node_groups"),
    "models": remove_all("objects", is_model),
    "modifiers": lambda: [placed.modifiers.clear() for placed in bpy.data.objects],
    "nodes": lambda: [tree.nodes.clear() for tree in bpy.data.node_groups],
    "tiles": lambda: [
        o.data.clear_geometry() for o in scenes.generated("roads", "ground", "props")
    ],
    "faces of models": lambda: [o.data.clear_geometry() for o in bpy.data.objects if is_model(o)],
}


def test_whatever_is_deleted_from_a_city_comes_back_and_generate_says_so(ops):
    ground = village()
    ground.citybrush.detail = "FULL"
    ops.generate()
    whole, modifiers = rendered(), len(ground.modifiers)
    for name, damage in DAMAGE.items():
        damage()
        ops.generate()
        assert rendered() == whole and len(ground.modifiers) == modifiers, name
        assert "made again" in ground.citybrush.city.notes, name
        ops.generate()
        assert not ground.citybrush.city.notes, name


@pytest.mark.parametrize("kind", ["Collection", "Object"])
def test_an_appended_city_has_its_props_and_no_stray_models(ops, tmp_path, kind):
    def instances():
        return sum(
            each.is_instance for each in bpy.context.evaluated_depsgraph_get().object_instances
        )

    ground = village()
    ground.citybrush.detail = "FULL"
    ops.generate()
    name = ground.name if kind == "Object" else ground.citybrush.city.collection.name
    count = instances()
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "city.blend"))
    bpy.ops.wm.read_homefile(use_empty=True)
    bpy.ops.wm.append(directory=str(tmp_path / "city.blend" / kind), filename=name)
    models = list(filter(is_model, bpy.data.objects))
    assert models and not any(model.visible_get() for model in models)
    assert all(each.hide_render for model in models for each in model.users_collection)
    assert instances() == count > 100


def test_a_copy_of_a_terrain_is_whole_and_the_original_keeps_its_city(ops):
    def faces(placed):
        return len(placed.evaluated_get(bpy.context.evaluated_depsgraph_get()).data.polygons)

    ground = village()
    ops.generate()
    cut = faces(ground)
    bpy.ops.object.duplicate()
    copy = bpy.context.object
    assert copy != ground and faces(copy) == len(ground.data.polygons) > cut == faces(ground)
    bpy.data.objects.remove(copy)
    scenes.assert_meets_ground()


def test_disabling_and_enabling_loses_nothing(ops):
    ground = village()
    ground.citybrush.seed = 3
    ops.generate()
    plan, made = scenes.plan(), scenes.census()
    citybrush.unregister()
    citybrush.register()
    ops.generate()
    assert (scenes.plan(), scenes.census(), ground.citybrush.seed) == (plan, made, 3)


def test_a_run_that_fails_or_is_cancelled_while_writing_leaves_the_city_whole(ops, monkeypatch):
    ground = village()
    ops.generate()
    before, ground.citybrush.seed = (set(bpy.data.meshes), stored_city.load(ground)), 1
    generation = Generation(bpy.context, fresh=False)
    generation.start()
    while not generation.poll(bpy.context):
        pass
    assert set(bpy.data.meshes) > before[0]
    generation.close()
    filled, fill = [], meshes.fill

    def failing(*arguments, **options):
        filled.append(fill(*arguments, **options))
        if len(filled) > 2:
            raise CityError("Out of memory")

    monkeypatch.setattr(meshes, "fill", failing)
    with pytest.raises(RuntimeError, match="Out of memory"):
        ops.generate()
    assert set(bpy.data.meshes) == before[0] and stored_city.load(ground) is before[1]


def test_a_terrain_past_the_limit_is_refused(ops, monkeypatch):
    ground = village()
    monkeypatch.setattr(terrain, "MOST_VERTICES", 5000)
    ground.modifiers.new("Smooth", "SUBSURF")
    with pytest.raises(RuntimeError, match="the limit is 5,000"):
        ops.generate()


@pytest.mark.skipif(not Path("/proc/self/statm").exists(), reason="needs Linux")
def test_fifty_regenerations_leak_nothing(ops):
    def state():
        worker = solver.start()
        family = [os.getpid(), worker.process.pid]
        family += Path(f"/proc/{family[1]}/task/{family[1]}/children").read_text().split()
        pages = sum(int(Path(f"/proc/{each}/statm").read_text().split()[1]) for each in family[:2])
        files = len(list(worker.folder.iterdir()))
        return family, {k: len(v) for k, v in scenes.census().items()}, files, pages * 4096 / 1e6

    ground, seen = village(90), []
    for count in range(55):
        ground.citybrush.seed = count % 5
        ops.generate()
        seen += [state()] if count in (4, 54) else []
    assert seen[0][:2] == seen[1][:2] and seen[1][2] <= seen[0][2] + 2
    assert seen[1][3] - seen[0][3] < 40


@pytest.mark.parametrize("path", sorted(SAVED.glob("format-?.blend")), ids=lambda path: path.stem)
def test_a_released_file_opens_whole_and_continues(ops, tmp_path, path):
    bpy.ops.wm.open_mainfile(filepath=shutil.copy(path, tmp_path))
    ground = bpy.context.scene.citybrush.terrain
    settings, saved = ground.citybrush, stored_city.load(ground)
    assert len(saved.fabric.buildings.id) == settings.city.buildings > 50
    assert (settings.seed, len(settings.overrides), len(settings.goals.targets)) == (7, 1, 1)
    assert settings.regions.objects[0].citybrush.region_type == "OLD_TOWN"
    ops.generate()
    assert np.array_equal(stored_city.load(ground).fabric.buildings.id, saved.fabric.buildings.id)
    ops.drop_downtown(location=(-250, 250, 0), radius=110, level=0.6)
    ops.generate()
    after = stored_city.load(ground).fabric.buildings
    assert len(after.id) > len(saved.fabric.buildings.id)
    locked = np.linalg.norm(saved.fabric.buildings.places - (120, -120), axis=1) < 45
    assert locked.any() and np.isin(saved.fabric.buildings.id[locked], after.id).all()
    scenes.assert_meets_ground()


def test_a_newer_file_is_left_alone(ops):
    ground = village()
    ops.generate()
    stored_city.data_object(ground).data["cb_city"]["format_version"] += 1
    before = scenes.census()
    for operator in (ops.generate, ops.clear, ops.bake, ops.setup, ops.drop_downtown, ops.measure):
        with pytest.raises(RuntimeError, match="newer CityBrush"):
            operator()
    assert scenes.census() == before
