"""Hidden objects between a terrain and its city's objects, one for each role.

The outliner folds children under their parent, so a city takes a few rows there although all its
objects are in one collection. Blender also draws no relationship line to a hidden parent.
"""

import bpy

_MARK = "cb_group"  # a custom property: the role of the objects under a group


def of(terrain: bpy.types.Object) -> dict[str, bpy.types.Object]:
    """Returns the groups that a terrain has, by the role of their objects."""
    return {child[_MARK]: child for child in terrain.children if _MARK in child}


def new(role: str) -> bpy.types.Object:
    """Returns a new group, which has no parent yet. Like all generated objects, it has a mesh."""
    name = f"City {role.title()}"
    group = bpy.data.objects.new(name, bpy.data.meshes.new(name))
    group.hide_viewport = group.hide_render = group.hide_select = True
    group[_MARK] = role
    return group


def terrain_of(placed: bpy.types.Object) -> bpy.types.Object | None:
    """Returns the terrain that a generated object follows, through its group if it has one."""
    parent = placed.parent
    return parent.parent if parent and _MARK in parent else parent


def remove_unused(terrain: bpy.types.Object) -> None:
    """Removes the groups that hold nothing of the city. The artist's objects go to the terrain."""
    used = {entry.object.parent for entry in terrain.citybrush.city.tiles if entry.object}
    unused = set(of(terrain).values()) - used
    for child in [child for group in unused for child in group.children]:
        inverse = child.matrix_parent_inverse.copy()  # which a new parent resets
        child.parent, child.matrix_parent_inverse = terrain, inverse
    if unused:
        bpy.data.batch_remove(unused | {group.data for group in unused})
