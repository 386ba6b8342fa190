"""Keeps the colours of a replaced material out of the CityBrush material that replaces it.

Those materials take their colour from the faces. One of them can be on its own surface and on a
replaced one at once, so it is the faces of the replaced surface that are given its colour.
"""

from collections.abc import Iterator, Mapping

import bpy
import numpy as np

from ...core.model.tiles import Tile
from ...core.records import Array
from ..wrappers.nodes import Colour

SURFACE_MARK = "cb_surface"  # the custom property of a built-in material, and of its copies
_TINT = "cb_tint"
_SHARES = "cb_shares"  # how much of its instance's colours a module's face adds to its tint


def has_own_colour(material: bpy.types.Material) -> bool:
    """Returns whether a material reads the faces' tint, and does so only in CityBrush's nodes.

    A material to which the artist added a node that reads the tint has asked for it.
    """
    nodes = list(_outer_nodes(material.node_tree))
    readers = sum(node.type == "ATTRIBUTE" and node.attribute_name == _TINT for node in nodes)
    is_ours = SURFACE_MARK in material
    has_group = any(node.type == "GROUP" and _is_built_in(node.node_tree) for node in nodes)
    return readers <= is_ours and bool(readers or has_group)


def _is_built_in(tree: bpy.types.NodeTree | None) -> bool:
    return tree is not None and any(key.startswith("cb_") for key in tree.keys())  # noqa: SIM118


def _outer_nodes(tree: bpy.types.NodeTree | None) -> Iterator[bpy.types.Node]:
    """Yields the nodes of a tree and of the artist's groups in it, but not of CityBrush's."""
    for node in tree.nodes if tree else ():
        yield node
        if node.type == "GROUP" and not _is_built_in(node.node_tree):
            yield from _outer_nodes(node.node_tree)


def attributes(tile: Tile, tints: Mapping[int, Colour]) -> dict[str, Array]:
    """Returns a tile's face attributes, with one tint on all the faces of each of some surfaces."""
    found = dict(tile.attributes)
    for surface, tint in tints.items():
        if (own := (tile.surface == surface)[:, None]).any():
            found[_TINT] = np.where(own, tint, found.get(_TINT, 0)).astype(np.float32)
            if _SHARES in found:
                found[_SHARES] = found[_SHARES] * ~own
    return found
