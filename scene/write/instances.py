"""Objects that instance models on points, through Geometry Nodes."""

from typing import Any

import bpy
import numpy as np

from ...core.model.tiles import BUILT, REPLACED, Scatter
from ...core.records import digest
from ..render.shading.props import LIT
from ..wrappers import arrays
from ..wrappers.nodes import Nodes, Socket, has_output, held
from .assets import Asset, describe

_MARK, _MODELS = "cb_instances", "cb_models"
_SWITCH = "Use Proxies"
_UNLIT = ("parked",)


def fingerprint(scatter: Scatter, models: list[Asset], unit: float) -> str:
    return digest(scatter, describe(models), unit)


def fill(mesh: bpy.types.Mesh, scatter: Scatter, unit: float, choices: int) -> None:
    """With `choices`, each point draws one of so many models instead of its own."""
    model = (scatter.draw * choices).astype(np.int32) if choices else scatter.model
    mesh.vertices.add(len(model))
    for name, values in (
        ("position", scatter.positions / unit),
        ("cb_rotation", scatter.rotations),
        ("cb_scale", scatter.scales),
    ):
        arrays.write(mesh, name, "FLOAT_VECTOR", "POINT", values)
    arrays.write(mesh, "cb_model", "INT", "POINT", model)
    for name, ages in zip((BUILT, REPLACED), scatter.ages.T, strict=True):
        arrays.write(mesh, name, "FLOAT", "POINT", ages)
    mesh.update()


def is_instancer(placed: bpy.types.Object) -> bool:
    return _MARK in placed


def tree_of(placed: bpy.types.Object) -> bpy.types.NodeTree | None:
    trees = (modifier.node_group for modifier in placed.modifiers if modifier.type == "NODES")
    return next((tree for tree in trees if tree and tree.get(_MARK)), None)


def instance(
    placed: bpy.types.Object, kind: str, models: list[Asset], proxies: list[Asset]
) -> None:
    placed[_MARK], placed[LIT] = kind, float(kind not in _UNLIT)
    tree = tree_of(placed)
    if tree is None or tree.users > 1:  # the artist's copy of the object keeps the old one
        placed.modifiers.clear()
        tree = bpy.data.node_groups.new(f"CityBrush {placed.name}", "GeometryNodeTree")
        tree[_MARK] = True
        for side in ("INPUT", "OUTPUT"):
            tree.interface.new_socket("Geometry", in_out=side, socket_type="NodeSocketGeometry")
        placed.modifiers.new("Instances", "NODES").node_group = tree
    wanted, parts = digest(describe(models), describe(proxies)), (*models, *proxies)
    objects = {part for each in parts for part, _ in each.parts}
    if tree.get(_MODELS) == wanted and held(tree) == objects and has_output(tree):
        return  # new nodes would make Blender go through all of its objects
    nodes, tree[_MODELS] = Nodes(tree), wanted

    def named(name: str, kind: str) -> Socket:
        return nodes.add("GeometryNodeInputNamedAttribute", {0: name}, data_type=kind)[0]

    placing = {
        "Points": nodes.add("NodeGroupInput")[0],
        "Rotation": named("cb_rotation", "FLOAT_VECTOR"),
        "Scale": named("cb_scale", "FLOAT_VECTOR"),
    }
    model, rough = (
        named("cb_model", "INT"),
        nodes.math("MULTIPLY", nodes.add("GeometryNodeIsViewport")[0], 1),
    )
    rough.node.name = _SWITCH
    found = []
    for number, asset in enumerate(models):
        geometry = _geometry(nodes, asset)
        if proxies:
            choice = {0: rough, 1: geometry, 2: _geometry(nodes, proxies[number % len(proxies)])}
            geometry = nodes.add("GeometryNodeSwitch", choice, input_type="GEOMETRY")[0]
        chosen = nodes.math("COMPARE", model, number, 0.5)
        found.append(
            nodes.add(
                "GeometryNodeInstanceOnPoints",
                placing | {"Selection": chosen, "Instance": geometry},
            )[0]
        )
    nodes.add("NodeGroupOutput", {0: _joined(nodes, found)})


def use_proxies(placed: bpy.types.Object, wanted: bool) -> None:
    tree = tree_of(placed)
    if tree and _SWITCH in tree.nodes and tree.nodes[_SWITCH].inputs[1].default_value != wanted:
        tree.nodes[_SWITCH].inputs[1].default_value = wanted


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
