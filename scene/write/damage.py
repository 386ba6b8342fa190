"""Finds what the artist has deleted from a city, on purpose or not, so that Generate remakes it."""

from typing import Any

import bpy

from .. import terrain_cut
from ..render import materials
from ..storage import stored_city
from ..wrappers.nodes import has_output, referenced_data
from . import ageing, assets, instances

NOTE = "Parts of the city had been deleted or emptied, and were made again."


def is_whole(entry: Any) -> bool:
    """Returns whether the object of an entry in `city.tiles` has its geometry and its materials.

    Any other change to the object is the artist's, and stays.
    """
    placed = entry.object
    if placed is None or placed.type != "MESH":
        return False
    if instances.is_instancer(placed) or entry.is_land:  # land has the terrain's own materials
        return len(placed.data.vertices) > 0
    return assets.is_whole(placed.data)


def is_damaged(terrain: bpy.types.Object) -> bool:
    """Returns whether a city lacks an object, a material, a model, a modifier or a node group."""
    state, data = terrain.citybrush.city, stored_city.data_object(terrain)
    if data is None:
        return False
    if materials.without_windows():
        return True
    cut = terrain_cut.find(terrain)
    if not (cut and has_output(cut.node_group) and has_output(state.age_tree)):
        return True
    if not all(is_whole(entry) and ageing.is_attached(entry.object) for entry in state.tiles):
        return True
    instancers = (entry.object for entry in state.tiles if instances.is_instancer(entry.object))
    return not all(map(_has_its_models, set(map(instances.tree_of, instancers))))


def _has_its_models(tree: bpy.types.NodeTree | None) -> bool:
    """Returns whether an instancer's node tree exists, has an output, and holds whole models."""
    return has_output(tree) and all(
        model and not assets.is_damaged(model) for model in referenced_data(tree)
    )
