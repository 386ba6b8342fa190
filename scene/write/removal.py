"""Removes generated objects, together with whatever only they used."""

from collections.abc import Iterable

import bpy

from ..storage import stored_city
from . import assets, instances, swaying


def remove(blocks: Iterable[bpy.types.ID]) -> None:
    """Removes the objects among some data-blocks, and the others unless something still uses them.

    The meshes, instancing node trees, stored cities and built-in models that this leaves unused go
    too. What the artist parented to a removed object stays where it is.
    """
    given = set(blocks)
    objects = {block for block in given if isinstance(block, bpy.types.Object)}
    data = (given - objects) | {placed.data for placed in objects}
    trees = set(map(instances.tree_of, objects))
    trees |= {tree for placed in objects for tree in swaying.trees_of(placed)}
    models = filter(assets.is_built_in, objects)
    trees |= {m.node_group for model in models for m in model.modifiers if m.type == "NODES"}
    if objects:
        _unparent_from(objects)
        bpy.data.batch_remove(objects)
    # A data object's mesh refers to a holder, and that to the mesh with the city's bytes.
    holders = set(map(stored_city.link_of, data))
    for group in (data | trees, holders, set(map(stored_city.store_of, holders))):
        if unused := [block for block in group if block and not block.users]:
            bpy.data.batch_remove(unused)
    if unused := assets.unused():
        remove(unused)
        assets.remove_empty_holders()


def _unparent_from(parents: set[bpy.types.Object]) -> None:
    for child in bpy.data.objects:
        if child.parent in parents:
            child.parent, child.matrix_world = None, child.matrix_world.copy()
