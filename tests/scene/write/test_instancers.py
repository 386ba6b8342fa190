"""Instances are sent and written by square, and those of one kind share a node tree."""

import bpy
import numpy as np
import pytest
import scenes

from citybrush.core.errors import CityError
from citybrush.scene.generation import Generation
from citybrush.scene.wrappers import arrays
from citybrush.scene.write import instances


def instancers(ground):
    entries = ground.citybrush.city.tiles
    return {e.name: e.object for e in entries if instances.is_instancer(e.object)}


def trees_by_kind(ground):
    return {(instances.kind_of(o), instances.tree_of(o)) for o in instancers(ground).values()}


def shown_by(owners):
    """Returns the names of the meshes that some objects instance, one for each instance."""
    every = bpy.context.evaluated_depsgraph_get().object_instances
    return [e.object.data.name for e in every if e.is_instance and e.parent.original in owners]


def village(ops):
    """Returns a terrain with a village at Full, which lies across four squares."""
    ground = scenes.painted_hill()
    ground.citybrush.detail, ground.citybrush.viewport = "FULL", "FULL"
    scenes.paint(ground, "cb_population", scenes.spot(ground, radius=130))
    ops.generate()
    return ground


def test_a_stroke_neither_sends_nor_rewrites_the_far_instances(ops, monkeypatch):
    ground = scenes.hill(size=2400, count=97)
    ops.setup()
    ground.citybrush.detail = "FULL"
    x, y, _ = arrays.positions(ground.data).T
    town = 0.3 * (abs(y - 250) < 110) * (abs(x) < 950)
    scenes.paint(ground, "cb_population", town)
    ops.generate()
    meshes = {name: placed.data for name, placed in instancers(ground).items()}
    far = {name for name, mesh in meshes.items() if arrays.positions(mesh)[:, 0].max() <= 0}
    trees, node_groups = trees_by_kind(ground), set(bpy.data.node_groups)
    assert len(dict(trees)) == len(trees) < len(meshes) and len(far) > 3

    filled, fill = [], instances.fill
    monkeypatch.setattr(
        instances, "fill", lambda mesh, *rest: filled.append(mesh) or fill(mesh, *rest)
    )
    scenes.paint(ground, "cb_population", np.maximum(town, scenes.spot(ground, 800, 250, 70, 0.6)))
    generation = Generation(bpy.context, fresh=False)
    result = generation.wait(bpy.context)
    sent = {each.name for each in result.model.instancers if each.scatter}
    generation.finish(bpy.context, result)
    after = instancers(ground)
    assert sent and not sent & far
    assert set(filled) == {after[name].data for name in sent}
    assert all(after[name].data == meshes[name] for name in far)
    assert trees_by_kind(ground) == trees and set(bpy.data.node_groups) == node_groups


def test_an_artists_copy_keeps_its_models_and_outlasts_the_city(ops):
    ground = village(ops)
    copy = instancers(ground)["Trees 0,0"].copy()
    bpy.context.scene.collection.objects.link(copy)
    before, node_groups = shown_by({copy}), set(bpy.data.node_groups)
    ground.citybrush.tree_density /= 2
    ops.generate()
    assert set(bpy.data.node_groups) == node_groups and shown_by({copy}) == before != []

    bpy.ops.mesh.primitive_cube_add(location=(3000, 0, 0))
    ground.citybrush.models.trees = bpy.data.collections.new("Mine")
    ground.citybrush.models.trees.objects.link(bpy.context.object)
    ops.generate()
    own = {o for o in instancers(ground).values() if instances.kind_of(o) == "trees"}
    assert set(shown_by(own)) == {"Cube"} and shown_by({copy}) == before
    assert len(set(bpy.data.node_groups) - node_groups) == 1
    ops.clear()
    assert shown_by({copy}) == before


def test_an_instancer_that_is_deleted_during_a_run_comes_back_with_the_next(ops):
    ground = village(ops)
    before, generation = scenes.census(), Generation(bpy.context, fresh=False)
    result = generation.wait(bpy.context)
    bpy.data.meshes.remove(instancers(ground)["Trees 0,0"].data)
    with pytest.raises(CityError, match="Generate again"):
        generation.finish(bpy.context, result)
    ops.generate()
    assert scenes.census() == before


def test_one_instancer_for_a_whole_city_as_in_the_first_release_is_replaced(ops):
    ground = village(ops)
    before, entries = scenes.census(), ground.citybrush.city.tiles
    count, kinds = len(shown_by(set(instancers(ground).values()))), set()
    for name, placed in instancers(ground).items():
        if (kind := instances.kind_of(placed).title()) in kinds:
            entries.remove(entries.find(name))
            bpy.data.meshes.remove(placed.data)
        else:
            kinds.add(kind)
            entries[name].digest = instances.tree_of(placed)["cb_models"] = "0" * 24
            entries[name].name = placed.name = placed.data.name = kind
    ops.generate()
    assert scenes.census() == before and not ground.citybrush.city.notes
    assert len(shown_by(set(instancers(ground).values()))) == count
    ops.clear()
    assert list(bpy.data.meshes) == [ground.data] and list(bpy.data.objects) == [ground]
    assert not [tree for tree in bpy.data.node_groups if tree.type == "GEOMETRY"]
