"""Finds and selects objects, and takes back new ones."""

from collections.abc import Iterator
from contextlib import contextmanager

import bpy
from mathutils import Matrix


def members(collection: bpy.types.Collection | None) -> list[bpy.types.Object]:
    """Returns the objects in a collection and in those within it, or none if it is None."""
    return list(collection.all_objects) if collection else []


def world_matrix(context: bpy.types.Context, placed: bpy.types.Object) -> Matrix:
    """Returns an object's current matrix in the world, even if it is not evaluated.

    The `matrix_world` of such an object is stale, so the matrix is worked out from its parents.
    """
    context.evaluated_depsgraph_get()
    if placed.visible_get() or placed.hide_get():
        return placed.matrix_world
    if placed.parent is None:
        return placed.matrix_basis
    return world_matrix(context, placed.parent) @ placed.matrix_parent_inverse @ placed.matrix_basis


def leave_mode(context: bpy.types.Context) -> None:
    """Switches to Object Mode, which also brings Edit Mode's changes into the mesh."""
    if context.mode != "OBJECT":
        bpy.ops.object.mode_set(mode="OBJECT")


def select(context: bpy.types.Context, ground: bpy.types.Object) -> None:
    """Makes an object the active and only selected one, in Object Mode."""
    leave_mode(context)
    context.view_layer.update()
    for other in context.view_layer.objects.selected:
        other.select_set(False)
    ground.select_set(True)
    context.view_layer.objects.active = ground


@contextmanager
def provisional() -> Iterator[list[bpy.types.ID]]:
    """Yields a list for new data-blocks, which are removed if the block is cancelled or fails."""
    made: list[bpy.types.ID] = []
    try:
        yield made
    except BaseException:
        bpy.data.batch_remove(set(filter(_exists, made)))
        raise


def _exists(block: bpy.types.ID) -> bool:
    try:
        return bool(block.name)
    except ReferenceError:
        return False
