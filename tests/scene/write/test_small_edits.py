"""A small edit goes into the meshes that are there, and ends as any other would."""

import bpy
import numpy as np
import pytest
import scenes

from citybrush.core import records
from citybrush.core.errors import CityError
from citybrush.scene.paint import layers
from citybrush.scene.storage import stored_city
from citybrush.scene.storage.memory import CACHE
from citybrush.scene.wrappers import arrays
from citybrush.scene.write import instances, meshes


@pytest.fixture
def ground(ops):
    """Returns a town over four squares, with a stroke in one of them that is not yet built."""
    found = scenes.painted_hill()
    scenes.paint(found, "cb_population", town := scenes.spot(found, radius=560))
    ops.generate()
    scenes.paint(found, "cb_population", np.maximum(town, scenes.spot(found, 280, 280, 50, 0.6)))
    return found


def contents(ground):
    def of(mesh):
        assert not mesh.validate(), mesh.name
        values = {
            attribute.name: arrays.read(attribute)
            for attribute in sorted(mesh.attributes, key=lambda attribute: attribute.name)
            if attribute.data_type in arrays.LAYOUTS
        }
        return records.digest(values, mesh.materials.keys())

    return {entry.name: of(entry.object.data) for entry in ground.citybrush.city.tiles}


def rewritten(ops, ground):
    bpy.data.batch_remove([entry.object for entry in ground.citybrush.city.tiles])
    ops.generate()
    return contents(ground)


def test_it_keeps_the_meshes_and_gives_what_new_ones_would(ops, ground, tmp_path):
    before, old = contents(ground), {mesh.session_uid for mesh in bpy.data.meshes}
    ops.generate()
    after, city = contents(ground), records.digest(stored_city.load(ground))
    changed = [name for name in before if after.get(name, before[name]) != before[name]]
    assert changed
    assert all(ground.citybrush.city.tiles[name].object.data.session_uid in old for name in changed)
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "city.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "city.blend"))
    CACHE.clear()
    ground = bpy.context.scene.citybrush.terrain
    assert records.digest(stored_city.load(ground)) == city
    assert rewritten(ops, ground) == after


def test_it_spares_a_mesh_that_the_artist_uses_too(ops, ground):
    tiles = [entry.object for entry in ground.citybrush.city.tiles]
    copies = [bpy.data.objects.new("Mine", tile.data) for tile in tiles]
    before = [records.digest(arrays.positions(copy.data)) for copy in copies]
    ops.generate()
    assert [records.digest(arrays.positions(copy.data)) for copy in copies] == before
    assert {entry.object.data for entry in ground.citybrush.city.tiles} - {c.data for c in copies}


def test_a_tile_that_could_not_be_written_comes_back(ops, ground, monkeypatch):
    def failing(*arguments):
        raise CityError("Out of memory")

    before = stored_city.load(ground)
    with monkeypatch.context() as patch, pytest.raises(RuntimeError, match="Out of memory"):
        patch.setattr(meshes, "fill", failing)
        ops.generate()
    assert stored_city.load(ground) is before
    scenes.paint(ground, "cb_population", scenes.spot(ground, radius=560))
    ops.generate()
    assert contents(ground) == rewritten(ops, ground)


def test_the_edges_are_those_that_blender_would_find(ops, ground):
    ground.citybrush.detail = "FULL"
    ops.generate()
    for entry in ground.citybrush.city.tiles:
        found = (mesh := entry.object.data).copy()
        assert not found.validate(), entry.name
        if len(mesh.polygons):
            assert sorted(mesh.edge_keys) == sorted({e for p in mesh.polygons for e in p.edge_keys})


@pytest.mark.parametrize("vertex", [0, 1023, 1024, 2400])
@pytest.mark.parametrize("channel", range(3))
def test_one_painted_vertex_is_seen_wherever_it_is(ops, vertex, channel):
    attribute = scenes.painted_hill().data.attributes["cb_jobs"]
    assert not layers.greys(attribute).any()
    attribute.data[vertex].color[channel] = 0.5
    assert np.flatnonzero(layers.greys(attribute)).tolist() == [vertex]


def test_greys_follow_paint_that_is_added_and_erased(ops):
    ground = scenes.painted_hill()
    for greys in (scenes.spot(ground, 200), scenes.spot(ground, -200, grey=0.8)) * 2:
        scenes.paint(ground, "cb_jobs", greys)
        found = layers.greys(ground.data.attributes["cb_jobs"])
        assert found == pytest.approx(greys, abs=1e-3)
        found[:] = 1  # which is the caller's own


def test_a_stroke_at_the_edge_moves_the_cut_and_its_proxy(ops):
    def hidden():
        cut = ground.evaluated_get(bpy.context.evaluated_depsgraph_get()).data
        return len(ground.data.polygons) - len(cut.polygons)

    ground = scenes.painted_hill()
    ops.generate()
    before, proxy = hidden(), stored_city.data_object(ground).data
    scenes.paint(
        ground, "cb_population", np.maximum(scenes.spot(ground), scenes.spot(ground, 380, 0, 130))
    )
    ops.generate()
    assert hidden() > before > 0
    assert stored_city.data_object(ground).data == proxy and not proxy.copy().validate()
    scenes.assert_meets_ground()
    scenes.assert_no_holes(595)


def test_props_keep_their_nodes_until_a_model_is_gone(ops, ground):
    def nodes():
        return instances.tree_of(ground.citybrush.city.tiles["Trees 0,0"].object).nodes

    def models():
        return [node.inputs[0].default_value for node in nodes() if node.type == "OBJECT_INFO"]

    ground.citybrush.detail = "FULL"
    ops.generate()
    nodes()[0].label, before = "Mine", contents(ground)["Trees 0,0"]
    ground.citybrush.tree_density /= 2
    ops.generate()
    assert nodes()[0].label == "Mine" and contents(ground)["Trees 0,0"] != before
    bpy.data.objects.remove(models()[0])
    ground.citybrush.tree_density /= 2
    ops.generate()
    assert all(models())
