"""Finds what the artist has deleted from a city, on purpose or not, so that Generate remakes it."""

from dataclasses import dataclass
from typing import Any

import bpy

from .. import terrain_cut
from ..render import materials
from ..storage import stored_city
from ..wrappers.nodes import has_output, referenced_data
from . import ageing, assets, instances, keys

NOTE = "Parts of the city had been deleted or emptied, and were made again."


def is_whole(entry: Any) -> bool:
    """Returns whether the object of an entry in `city.tiles` has its geometry and its materials.

    Any other change to the object is the artist's, and stays.
    """
    placed = entry.object
    if placed is None or placed.type != "MESH":
        return False
    if instances.is_instancer(placed) or entry.is_land:  # land has the terrain's own materials
        return len(placed.data.vertices) > 0 and keys.digest_of(placed.data) != ""
    return assets.is_whole(placed.data)


def whole_digests(terrain: bpy.types.Object) -> dict[str, str]:
    """Returns the digest of each of a city's objects that is whole, by the name of its piece."""
    whole = filter(is_whole, terrain.citybrush.city.tiles)
    return {e.name: e.digest and (keys.digest_of(e.object.data) or e.digest) for e in whole}


@dataclass(frozen=True)
class Condition:
    """What is left of a city in the scene."""

    whole: dict[str, str]  # the digest of each object that is whole, by the name of its piece
    is_damaged: bool  # whether an object, a material, a model, a modifier or a node group is gone


def inspect(terrain: bpy.types.Object) -> Condition:
    """Looks over all of the objects of a terrain's city, once."""
    whole = whole_digests(terrain)
    return Condition(whole, _is_damaged(terrain, len(whole)))


def _is_damaged(terrain: bpy.types.Object, whole_count: int) -> bool:
    state, data = terrain.citybrush.city, stored_city.data_object(terrain)
    if data is None:
        return False
    if whole_count < len(state.tiles) or materials.without_windows():
        return True
    cut = terrain_cut.find(terrain)
    if not (cut and has_output(cut.node_group) and has_output(state.age_tree)):
        return True
    objects = [entry.object for entry in state.tiles]
    if not all(map(ageing.is_attached, objects)):
        return True
    instancers = filter(instances.is_instancer, objects)
    return not all(map(_has_its_models, set(map(instances.tree_of, instancers))))


def _has_its_models(tree: bpy.types.NodeTree | None) -> bool:
    """Returns whether an instancer's node tree exists, has an output, and holds whole models."""
    return has_output(tree) and all(
        model and not assets.is_damaged(model) for model in referenced_data(tree)
    )
