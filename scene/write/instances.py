"""Instancers: objects that instance models on their points, through Geometry Nodes.

An instancer's mesh holds only points. The models are in a node tree, which all of a city's
instancers of one kind share.
"""

from collections import Counter
from collections.abc import Iterable
from typing import Any

import bpy

from ...core.model.tiles import BUILT, MODULE, REPLACED, Scatter
from ...core.records import Array
from ..render.shading.props import LIT
from ..wrappers import arrays
from ..wrappers.nodes import Nodes, Socket, has_output, referenced_data
from .assets import Asset, ModelSet

_MARK = "cb_instances"  # a custom property: an instancer's kind, and True on its node tree
_MODELS = "cb_models"  # a custom property of the node tree: the digest of its ModelSet
_SWITCH = "Use Proxies"  # the name of a node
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
    current = {tree for tree in users if _is_current(tree, models)}
    shared = max(users, key=users.__getitem__, default=None)
    # New nodes would make Blender go through all of its objects, so a current tree is left alone.
    if shared not in current:
        if shared is None or shared.users > users[shared]:  # the artist's copy keeps the old one
            shared = _new_tree(kind)
        _build(Nodes(shared), models)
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
        if _SWITCH in tree.nodes and tree.nodes[_SWITCH].inputs[1].default_value != wanted:
            tree.nodes[_SWITCH].inputs[1].default_value = wanted


def _is_current(tree: bpy.types.NodeTree, models: ModelSet) -> bool:
    """Returns whether a tree was built for these models, and has lost none of them."""
    objects = {part for asset in (*models.models, *models.proxies) for part, _ in asset.parts}
    return (
        tree.get(_MODELS) == models.digest and referenced_data(tree) == objects and has_output(tree)
    )


def _new_tree(kind: str) -> bpy.types.NodeTree:
    tree = bpy.data.node_groups.new(f"CityBrush {kind.title()}", "GeometryNodeTree")
    tree[_MARK] = True
    for side in ("INPUT", "OUTPUT"):
        tree.interface.new_socket("Geometry", in_out=side, socket_type="NodeSocketGeometry")
    return tree


def _build(nodes: Nodes, models: ModelSet) -> None:
    """Adds the nodes that instance each model on the points that have chosen it."""

    def named(name: str, data_type: str) -> Socket:
        return nodes.add("GeometryNodeInputNamedAttribute", {0: name}, data_type=data_type)[0]

    placing = {
        "Points": nodes.add("NodeGroupInput")[0],
        "Rotation": named("cb_rotation", "FLOAT_VECTOR"),
        "Scale": named("cb_scale", "FLOAT_VECTOR"),
    }
    if models.is_sheet:
        whole = nodes.add("GeometryNodeObjectInfo", {0: models.models[0].parts[0][0]})["Geometry"]
        grouped = {0: whole, "Group ID": named(MODULE, "INT")}
        each = nodes.add("GeometryNodeSplitToInstances", grouped, domain="FACE")[0]
        picked = {
            "Instance": each,
            "Pick Instance": True,
            "Instance Index": named("cb_model", "INT"),
        }
        nodes.add(
            "NodeGroupOutput", {0: nodes.add("GeometryNodeInstanceOnPoints", placing | picked)[0]}
        )
        return
    if models.drawn:
        count = len(models.models)
        draw = nodes.math("FLOOR", nodes.math("MULTIPLY", named("cb_draw", "FLOAT"), count))
        choice = nodes.math("MINIMUM", draw, count - 1)  # single precision can round a draw to 1
    else:
        choice = named("cb_model", "INT")
    shows_proxies = nodes.math("MULTIPLY", nodes.add("GeometryNodeIsViewport")[0], 1)
    shows_proxies.node.name = _SWITCH
    instanced = []
    for row, asset in enumerate(models.models):
        geometry = _geometry(nodes, asset)
        if models.proxies:
            proxy = _geometry(nodes, models.proxies[row % len(models.proxies)])
            either = {0: shows_proxies, 1: geometry, 2: proxy}
            geometry = nodes.add("GeometryNodeSwitch", either, input_type="GEOMETRY")[0]
        inputs = {"Selection": nodes.math("COMPARE", choice, row, 0.5), "Instance": geometry}
        instanced.append(nodes.add("GeometryNodeInstanceOnPoints", placing | inputs)[0])
    nodes.add("NodeGroupOutput", {0: _joined(nodes, instanced)})


def _geometry(nodes: Nodes, asset: Asset) -> Socket:
    parts = []
    for part, matrix in asset.parts:
        geometry = nodes.add("GeometryNodeObjectInfo", {0: part, "As Instance": True})["Geometry"]
        location, rotation, scale = matrix.decompose()
        moves: dict[Any, Any] = {
            "Translation": location,
            "Rotation": rotation.to_euler(),
            "Scale": scale,
        }
        parts.append(nodes.add("GeometryNodeTransform", {0: geometry, **moves})[0])
    return _joined(nodes, parts)


def _joined(nodes: Nodes, parts: list[Socket]) -> Socket:
    output = nodes.add("GeometryNodeJoinGeometry")[0]
    for part in parts:
        nodes.tree.links.new(part, output.node.inputs[0])
    output.node.location.x = max(part.node.location.x for part in parts) + 300
    return output
