"""Passes the scene's season on to the materials, and strips the built-in trees in winter.

The leaves are deleted by a modifier on each model. A shader that made them transparent would slow
down every season, and turn woods black where a ray ran out of transparent bounces.
"""

import bpy

from ...core.model.tiles import LEAF, TURNS
from ..wrappers.fields import Fields, new_tree
from ..wrappers.nodes import has_output
from .shading.seasonal import DRYNESS, SEASON, Season

_MARK = "cb_leaf_fall"  # a custom property of the node group
_NAME = "CityBrush Leaf Fall"  # of the group, and of each modifier


def apply(scene: bpy.types.Scene) -> None:
    """Makes the leaves and the grass show the season that is set on a scene."""
    season = Season[scene.citybrush.season]
    scene[SEASON] = float(season)
    scene.update_tag()
    _strip(season == Season.WINTER)


def dress_new_city(scene: bpy.types.Scene, dryness: float) -> None:
    """Gives the country its look's dryness, and in winter strips the tree models that are new."""
    if scene.get(DRYNESS) != dryness:
        scene[DRYNESS] = dryness
        scene.update_tag()
    if scene.citybrush.season == Season.WINTER.name:
        _strip(True)


def _strip(is_bare: bool) -> None:
    """Takes the leaves that fall from all the built-in models, or gives them back."""
    for model in bpy.data.objects:
        if model.library or "cb_model" not in model or LEAF not in model.data.attributes:
            continue
        modifier = model.modifiers.get(_NAME)
        if is_bare:
            modifier = modifier or model.modifiers.new(_NAME, "NODES")
            if not has_output(modifier.node_group):
                modifier.node_group = _leaf_fall()
        elif modifier:
            model.modifiers.remove(modifier)
    for tree in [each for each in bpy.data.node_groups if _MARK in each and not each.users]:
        bpy.data.node_groups.remove(tree)


def _leaf_fall() -> bpy.types.NodeTree:
    """Returns the node group that deletes the leaves that fall, which it makes if need be."""
    for tree in bpy.data.node_groups:
        if _MARK in tree and not tree.library and has_output(tree):
            return tree
    tree = new_tree(_NAME)
    tree[_MARK], nodes = True, Fields(tree)
    falls = nodes.math("GREATER_THAN", nodes.split(nodes.named(LEAF, "FLOAT_VECTOR"))[0], TURNS)
    inputs = {0: nodes.add("NodeGroupInput")[0], 1: falls}
    bare = nodes.add("GeometryNodeDeleteGeometry", inputs, domain="FACE")[0]
    nodes.add("NodeGroupOutput", {0: bare})
    return tree
