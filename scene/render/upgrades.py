"""Makes the built-in materials in a file from the first release work on present meshes.

One that is as that release made it is built anew. One that the artist changed stays, and gets only
what it needs: the present windows, and the attributes that doors and signs now have in place of
`cb_window`.
"""

from collections.abc import Callable, Iterator

import bpy
import numpy as np

from ...core.model.tiles import Surface
from ...core.records import digest
from .shading import buildings, windows

RENEWED = "cb_renewed"  # a custom property of the materials that need none of this
# The `_signature` of the first release's windows, and of each of its materials.
_FIRST_WINDOWS = "936f5aae"
_FIRST_MATERIALS = (
    "0c24a966 1a06e11e 1dcf180c 1ef6c65a 1fc323ca 2eba9f6e 2f386bcd 35d85fa2 3f4bf365 40741b1b "
    "423401ad 4682932a 50bb3ed4 5b6ef4d1 7523e1f5 7fe6ad3f 81cddc12 82d43a7d 8bbe0d7b 98308293 "
    "a3e16153 a7f3b616 b5c339be b9e93f01 b9fec726 c2c209e2 d3876279 d39cd848 d7229387 e0a57039 "
    "e3d2d393 "
)
_DRAW = "cb_draw"
_FORMER_ATTRIBUTE = "cb_window"
_OWN_ATTRIBUTES: dict[int, str] = {Surface.DOOR: buildings.DOOR, Surface.SIGN: buildings.SIGN}


def renew(material: bpy.types.Material, unit: float, rebuild: Callable[[], None]) -> None:
    """Brings a built-in material up to date, once. `rebuild` makes all of its nodes anew.

    Nothing is replaced in a material whose windows the artist has changed.
    """
    if RENEWED in material or material.library or not material.node_tree:
        return
    material[RENEWED] = True
    groups = [node for node in material.node_tree.nodes if node.type == "GROUP" and node.node_tree]
    old = [node for node in groups if node.node_tree.get("cb_windows")]
    if any(_signature(node.node_tree) != _FIRST_WINDOWS for node in old):
        return
    if _signature(material.node_tree) in _FIRST_MATERIALS.split():
        rebuild()
        return
    for node in old:
        _swap_group(node, windows.node_group(unit))


def _swap_group(node: bpy.types.Node, group: bpy.types.NodeTree) -> None:
    """Gives a node another group, and keeps the links and the values of its sockets by name."""
    tree = node.id_data
    values = {each.name: each.default_value for each in node.inputs if each.type == "VALUE"}
    fed = {each.name: each.links[0].from_socket for each in node.inputs if each.is_linked}
    targets = [link.to_socket for link in node.outputs[0].links]
    node.node_tree = group
    for each in node.inputs:
        if each.type == "VALUE":
            each.default_value = values.get(each.name, 0.0)
        if each.name in fed:
            tree.links.new(fed[each.name], each)
    for target in targets:
        tree.links.new(node.outputs[0], target)


def read_own_attribute(material: bpy.types.Material, surface: int) -> None:
    """Makes a built-in Door or Sign material that reads only `cb_window` read its own as well.

    A face has only one of the two, and the other reads as 0, so their sum is right on old and new
    meshes alike. `surface` is the one that the material was made for; any other is left alone.
    """
    if (name := _OWN_ATTRIBUTES.get(surface)) is None:
        return
    for tree in list(_editable_trees(material.node_tree)):
        readers = [node for node in tree.nodes if node.type == "ATTRIBUTE"]
        if all(node.attribute_name != name for node in readers):
            for node in readers:
                if node.attribute_name == _FORMER_ATTRIBUTE:
                    _add_attribute(tree, node, name)


def keep_paint_steady(material: bpy.types.Material, surface: int) -> None:
    """Makes an earlier Car Paint draw its colour by `cb_draw`, which a moving vehicle keeps.

    It took Object Info's Random, which changes with the level of detail. `surface` is the one that
    the material was made for; any other is left alone.
    """
    tree = material.node_tree
    if surface != Surface.CAR_PAINT or not tree or material.library:
        return
    if any(node.type == "ATTRIBUTE" and node.attribute_name == _DRAW for node in tree.nodes):
        return
    for node in [node for node in tree.nodes if node.type == "OBJECT_INFO"]:
        draw = tree.nodes.new("ShaderNodeAttribute")
        draw.attribute_name, draw.attribute_type = _DRAW, "INSTANCER"
        draw.parent, draw.location = node.parent, (node.location.x, node.location.y - 200)
        for socket in [link.to_socket for link in node.outputs["Random"].links]:
            tree.links.new(draw.outputs[2], socket)


def _editable_trees(tree: bpy.types.NodeTree | None) -> Iterator[bpy.types.NodeTree]:
    """Yields a node tree and the groups within it, apart from those linked from another file."""
    if tree and not tree.library:
        yield tree
        for node in tree.nodes:
            if node.type == "GROUP":
                yield from _editable_trees(node.node_tree)


def _add_attribute(tree: bpy.types.NodeTree, reader: bpy.types.Node, name: str) -> None:
    """Gives all that an Attribute node feeds the sum of its value and of a named attribute."""
    fed = [link.to_socket for out in reader.outputs if out.name != "Alpha" for link in out.links]
    own, total = tree.nodes.new("ShaderNodeAttribute"), tree.nodes.new("ShaderNodeVectorMath")
    own.attribute_name, total.operation = name, "ADD"
    for row, node in enumerate((own, total), 1):
        node.parent, node.hide = reader.parent, True
        node.location = reader.location.x + 150, reader.location.y - 40 * row
    for source, socket in zip((reader, own), total.inputs, strict=False):
        tree.links.new(source.outputs["Vector"], socket)
    for socket in fed:
        tree.links.new(total.outputs["Vector"], socket)


def _signature(tree: bpy.types.NodeTree) -> str:
    """Returns a fingerprint of a tree's kinds of node, its links and the values that were typed."""

    def typed(node: bpy.types.Node) -> list[object]:
        if node.type == "VALTORGB":
            return [np.round(stop.color, 3).tolist() for stop in node.color_ramp.elements]
        free = (each for each in node.inputs if each.enabled and not each.is_linked)
        plain = node.type in ("MATH", "MAP_RANGE", "MIX", "VECT_MATH")
        return [np.round(np.array(each.default_value), 3).tolist() for each in free if plain]

    return digest(len(tree.links), sorted(str((node.type, typed(node))) for node in tree.nodes))[:8]
