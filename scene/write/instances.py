"""Instancers: objects that instance models on their points, through Geometry Nodes.

An instancer's mesh holds only points. The models are in a node tree, which all of a city's
instancers of one kind share.
"""

from collections import Counter
from collections.abc import Iterable

import bpy

from ...core.model.motion import MOVING, SMOKE
from ...core.model.tiles import BUILT, REPLACED, Scatter
from ...core.records import Array
from ..render.shading.props import LIT
from ..wrappers import arrays
from ..wrappers.fields import Fields, new_tree
from ..wrappers.nodes import has_output, referenced_data
from . import instance_nodes, keys, motion_nodes, smoke_nodes
from .assets import ModelSet
from .instance_nodes import SWITCH

_MARK = "cb_instances"  # a custom property: an instancer's kind, and True on its node tree
_MODELS = "cb_models"  # a custom property of the node tree: the digest of its ModelSet
_UNLIT = ("parked",)  # the kinds whose lights stay off at night


def fill(mesh: bpy.types.Mesh, scatter: Scatter, unit: float, further: dict[str, Array]) -> None:
    """Gives an empty mesh a point for each instance, in a scene with `unit` metres per unit.

    The points also get the `further` attributes.
    """
    mesh.vertices.add(len(scatter.model))
    built, replaced = scatter.ages.T
    for name, data_type, values in (
        ("position", "FLOAT_VECTOR", scatter.positions / unit),
        ("cb_rotation", "FLOAT_VECTOR", scatter.rotations),
        ("cb_scale", "FLOAT_VECTOR", scatter.scales),
        ("cb_model", "INT", scatter.model),
        ("cb_draw", "FLOAT", scatter.draw),
        (BUILT, "FLOAT", built),
        (REPLACED, "FLOAT", replaced),
    ):
        arrays.write(mesh, name, data_type, "POINT", values)
    for name, values in further.items():
        arrays.write(mesh, name, arrays.type_for(values), "POINT", values)
    mesh.update()


def is_instancer(placed: bpy.types.Object) -> bool:
    """Returns whether an object is a generated instancer, or a copy of one."""
    return _MARK in placed


def kind_of(placed: bpy.types.Object) -> str | None:
    """Returns what an object instances, such as "trees", or None unless it is an instancer."""
    kind: str | None = placed.get(_MARK)
    return kind


def tree_of(placed: bpy.types.Object) -> bpy.types.NodeTree | None:
    """Returns the node tree that instances an object's models, or None if it has none."""
    modifier = _modifier_of(placed)
    return modifier.node_group if modifier else None


def _modifier_of(placed: bpy.types.Object) -> bpy.types.Modifier | None:
    nodal = (modifier for modifier in placed.modifiers if modifier.type == "NODES")
    return next((each for each in nodal if each.node_group and each.node_group.get(_MARK)), None)


def share_tree(
    instancers: list[bpy.types.Object],
    former: Iterable[bpy.types.Object],
    kind: str,
    models: ModelSet,
) -> list[bpy.types.NodeTree]:
    """Makes some objects instance one kind's models, and returns the trees that they gave up.

    `former` are the kind's instancers before this generation, whose tree is kept. One that the
    artist gave a tree of its own keeps that, until the models change.
    """
    users = Counter(filter(None, map(tree_of, former)))
    is_keyed = kind in MOVING and kind != SMOKE
    moved_by = keys.of(instancers[0].data) if is_keyed else None  # of its only instancer
    current = {tree for tree in users if _is_current(tree, models, moved_by)}
    shared = max(users, key=users.__getitem__, default=None)
    # New nodes would make Blender go through all of its objects, so a current tree is left alone.
    if shared not in current:
        if shared is None or shared.users > users[shared]:  # the artist's copy keeps the old one
            shared = new_tree(f"CityBrush {kind.title()}")
            shared[_MARK] = True
        if moved_by:
            motion_nodes.build(Fields(shared), kind, models, moved_by)
        elif kind == SMOKE:
            smoke_nodes.build(Fields(shared), models)
        else:
            instance_nodes.build(Fields(shared), kind, models)
        shared[_MODELS] = models.digest
        current.add(shared)
    for placed in instancers:
        placed[_MARK], placed[LIT] = kind, float(kind not in _UNLIT)
        if (modifier := _modifier_of(placed)) is None:
            placed.modifiers.clear()
            modifier = placed.modifiers.new("Instances", "NODES")
        if modifier.node_group not in current:
            modifier.node_group = shared
    return [tree for tree in users if tree not in current]


def use_proxies(instancers: Iterable[bpy.types.Object], wanted: bool) -> None:
    """Sets whether the viewport shows stand-ins for these objects' models. Renders never do."""
    for tree in filter(None, set(map(tree_of, instancers))):
        if SWITCH in tree.nodes and tree.nodes[SWITCH].inputs[1].default_value != wanted:
            tree.nodes[SWITCH].inputs[1].default_value = wanted


def _is_current(
    tree: bpy.types.NodeTree, models: ModelSet, moved_by: bpy.types.Object | None
) -> bool:
    """Returns whether a tree was built for these models and keys, and has lost none of them."""
    every = (*models.models, *models.proxies, *models.lights)
    objects = {part for asset in every for part, _ in asset.parts}
    objects |= {moved_by} if moved_by else set()
    return (
        tree.get(_MODELS) == models.digest and referenced_data(tree) == objects and has_output(tree)
    )
