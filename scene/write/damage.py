"""Finds what the artist has deleted from a city, on purpose or not, so that Generate remakes it."""

from typing import Any

import bpy

from .. import terrain_cut
from ..render import materials
from ..storage import stored_city
from ..wrappers.nodes import has_output, held
from . import ageing, assets, instances

NOTE = "Parts of the city had been deleted or emptied, and were made again."


def is_whole(entry: Any) -> bool:
    """Whether a tile's object is there, with its geometry and its materials.

    Any other change to it is the artist's, and stays.
    """
    placed = entry.object
    if placed is None or placed.type != "MESH":
        return False
    if instances.is_instancer(placed) or entry.is_land:  # land has the terrain's own materials
        return len(placed.data.vertices) > 0
    return assets.is_whole(placed.data)


def is_damaged(terrain: bpy.types.Object) -> bool:
    """Whether a city lacks an object, a material, a model, a modifier or a node group."""
    state, data = terrain.citybrush.city, stored_city.data_object(terrain)
    if data is None:
        return False
    if materials.without_windows():
        return True
    cut = terrain_cut.find(terrain)
    if not (cut and has_output(cut.node_group) and has_output(state.age_tree)):
        return True
    return not all(is_whole(entry) and _has_its_nodes(entry.object) for entry in state.tiles)


def _has_its_nodes(placed: bpy.types.Object) -> bool:
    if not instances.is_instancer(placed):
        return ageing.is_attached(placed)
    tree = instances.tree_of(placed)
    if not (ageing.is_attached(placed) and tree and has_output(tree)):
        return False
    return all(model and not assets.is_damaged(model) for model in held(tree))
