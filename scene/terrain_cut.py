"""The cut: a modifier that hides the terrain's faces where the city brings its own ground.

It reads the cut proxy, a light mesh that covers those faces and holds their numbers. They are found
by number while the terrain has as many as it had. Otherwise they are found by rays against the
proxy, so that one that was remeshed, or renders at another level of subdivision, is cut right.
"""

from collections.abc import Iterator
from contextlib import contextmanager

import bpy
import numpy as np
from mathutils import Vector

from ..core.model.tiles import CutProxy
from ..core.records import Array
from .wrappers import arrays
from .wrappers.fields import new_tree
from .wrappers.nodes import Nodes, Socket, has_output, referenced_data

_MARK = "cb_cutout"  # the custom property by which the cut's node group is known
_SETTINGS = "cb_settings"  # the custom property that says what its nodes were made for
_FLAGS = "cb_replaced_faces"  # the proxy's attribute whose bits say which faces are hidden
_BITS = 16  # faces for each value of that attribute
_SHIFTS = "cb_shifts"  # the attribute whose nth value moves bit n just behind the binary point
_COUNTABLE = 2**24  # faces that a float can tell apart
_NAME = "CityBrush Cut and Fill"  # after the switch in the panel, which also shows the graded land


def find(terrain: bpy.types.Object) -> bpy.types.Modifier | None:
    """Returns a terrain's cut modifier, whatever it was renamed to, or None if it has none."""
    for modifier in terrain.modifiers:
        if modifier.type == "NODES" and modifier.node_group and modifier.node_group.get(_MARK):
            return modifier
    return None


def fill(mesh: bpy.types.Mesh, proxy: CutProxy, to_metres: Array, count: int) -> None:
    """Fills an empty mesh with the cut proxy for a terrain of `count` faces, in that one's space.

    `to_metres` is the 4 x 4 matrix from that space to world metres. An attribute of the vertices
    holds a bit for each of the terrain's faces, and loose vertices are added to make room for it.
    """
    size = max(count // _BITS + 1, len(proxy.points), _BITS)
    flags = np.unpackbits(proxy.faces, count=_BITS * size)
    words, points = np.packbits(flags, bitorder="little").view("<u2"), np.zeros((size, 3), "f4")
    inverse = np.linalg.pinv(to_metres[:3, :3])
    points[: len(proxy.points)] = (proxy.points - to_metres[:3, 3]) @ inverse.T
    sizes = np.full(len(proxy.triangles), 3, np.int32)
    arrays.fill(mesh, points, proxy.triangles.ravel(), sizes, proxy.edging)
    arrays.write(mesh, _FLAGS, "FLOAT", "POINT", words)
    shifts = np.tile(0.5 ** np.arange(1, _BITS + 1), size // _BITS + 1)
    arrays.write(mesh, _SHIFTS, "FLOAT", "POINT", shifts[:size])


def apply(
    terrain: bpy.types.Object,
    proxy: bpy.types.Object,
    reach: float,
    count: int,
    material: bpy.types.Material | None,
) -> None:
    """Adds or updates the modifier that hides a terrain's faces under a cut proxy.

    The proxy's space is the terrain's. It was made for `count` faces; with any other number, those
    within `reach` scene units above or below it are hidden. `material` is for a terrain that has
    none of its own.
    """
    modifier = find(terrain)
    if modifier is None or modifier.node_group.users > 1:  # a copy of a terrain shares the tree
        remove(terrain)
        modifier = _add(terrain)
    tree, up = (
        modifier.node_group,
        terrain.matrix_world.to_3x3().inverted_safe() @ Vector((0, 0, reach)),
    )
    settings = f"{up[:]} {count}"
    if (
        tree.get(_SETTINGS) == settings
        and referenced_data(tree) == {proxy, material} - {None}
        and has_output(tree)
    ):
        return  # new nodes would make Blender go through all of its objects
    tree[_SETTINGS] = settings
    _build(Nodes(tree), proxy, up, count, material)


def _build(
    nodes: Nodes,
    proxy: bpy.types.Object,
    up: Vector,
    count: int,
    material: bpy.types.Material | None,
) -> None:
    """Adds the nodes that delete faces: by number while there are `count`, and else by rays."""
    target = nodes.add("GeometryNodeObjectInfo", {0: proxy})["Geometry"]
    whole = nodes.add("NodeGroupInput")[0]
    # The vertices stay, unseen, so that their layers of paint need not be copied.
    cut = [
        nodes.add(
            "GeometryNodeDeleteGeometry", {0: whole, 1: chosen}, domain="FACE", mode="EDGE_FACE"
        )[0]
        for chosen in (_is_near(nodes, target, up), _is_flagged(nodes, target))
    ]
    faces = nodes.add("GeometryNodeAttributeDomainSize", {0: whole})["Face Count"]
    same = nodes.math("COMPARE", faces, count if count < _COUNTABLE else -1, 0.5)
    geometry = nodes.add(
        "GeometryNodeSwitch", dict(enumerate((same, *cut))), input_type="GEOMETRY"
    )[0]
    if material:
        geometry = nodes.add("GeometryNodeSetMaterial", {0: geometry, "Material": material})[0]
    nodes.add("NodeGroupOutput", {0: geometry})


def _is_near(nodes: Nodes, proxy: Socket, up: Vector) -> Socket:
    """Returns a field that says whether the cut proxy lies within `up` above or below a face."""
    start = nodes.add("ShaderNodeVectorMath", {0: nodes.add("GeometryNodeInputPosition")[0], 1: up})
    ray = {
        "Source Position": start[0],
        "Ray Direction": -up.normalized(),
        "Ray Length": 2 * up.length,
    }
    return nodes.add("GeometryNodeRaycast", {0: proxy, **ray})[0]


def _is_flagged(nodes: Nodes, proxy: Socket) -> Socket:
    """Returns a field that says whether the cut proxy has the bit for a face's number set."""

    def looked_up(name: str, row: Socket) -> Socket:
        values = nodes.add("GeometryNodeInputNamedAttribute", {0: name}, data_type="FLOAT")[0]
        return nodes.add("GeometryNodeSampleIndex", {0: proxy, "Value": values, "Index": row})[0]

    face = nodes.add("GeometryNodeInputIndex")[0]
    row = nodes.math("FLOOR", nodes.math("MULTIPLY", face, 1 / _BITS))
    shift = looked_up(_SHIFTS, nodes.math("MULTIPLY_ADD", row, -_BITS, face))
    shifted = nodes.math("FRACT", nodes.math("MULTIPLY", looked_up(_FLAGS, row), shift))
    return nodes.math("GREATER_THAN", shifted, 0.5 - 0.5 ** (_BITS + 1))


def _add(terrain: bpy.types.Object) -> bpy.types.Modifier:
    tree = new_tree(_NAME)
    tree[_MARK] = True
    modifier = terrain.modifiers.new(_NAME, "NODES")
    modifier.node_group = tree
    modifier.show_in_editmode = modifier.show_expanded = False
    modifier.use_pin_to_last = True
    return modifier


def remove(terrain: bpy.types.Object) -> None:
    """Removes a terrain's cut modifier, and its node group unless another object uses that."""
    if (emptied := terrain.modifiers.get(_NAME)) and emptied.node_group is None:
        terrain.modifiers.remove(emptied)
    while modifier := find(terrain):
        tree = modifier.node_group
        terrain.modifiers.remove(modifier)
        if not tree.users:
            bpy.data.node_groups.remove(tree)


def show(terrain: bpy.types.Object, *, viewport: bool, render: bool) -> None:
    """Switches the cut on or off for viewports and for renders, unless it is so already."""
    modifier = find(terrain)
    if modifier and (modifier.show_viewport, modifier.show_render) != (viewport, render):
        modifier.show_viewport, modifier.show_render = viewport, render


_suspended: set[int] = set()  # the session_uid of each terrain that is within `suspended` now


def is_suspended(terrain: bpy.types.Object) -> bool:
    """Returns whether a terrain's cut is off only for the moment, by `suspended`."""
    return terrain.session_uid in _suspended


@contextmanager
def suspended(terrain: bpy.types.Object) -> Iterator[None]:
    """Switches a terrain's cut off in viewports within a `with` block, so that it is read whole."""
    modifier = find(terrain)
    if not (modifier and modifier.show_viewport):
        yield
        return
    _suspended.add(terrain.session_uid)
    modifier.show_viewport = False
    try:
        yield
    finally:
        modifier.show_viewport = True
        _suspended.discard(terrain.session_uid)
