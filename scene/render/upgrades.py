"""Makes the built-in materials in a file from the first release work on present meshes.

That release kept the measures of doors and signs in `cb_window`. Its materials stay in the artist's
file, with the artist's changes, and so do any meshes that were baked or extracted with them.
"""

from collections.abc import Iterator

import bpy

from ...core.model.tiles import Surface
from .shading import buildings

_FORMER_ATTRIBUTE = "cb_window"
_OWN_ATTRIBUTES: dict[int, str] = {Surface.DOOR: buildings.DOOR, Surface.SIGN: buildings.SIGN}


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
