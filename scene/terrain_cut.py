"""Cut and fill: a modifier that hides the terrain's faces where the city brings its own ground.

The faces are found by number while the terrain has as many as it had. Otherwise they are found by
position, so that one that was remeshed, or renders at another level of subdivision, is cut right.
"""

from collections.abc import Iterator
from contextlib import contextmanager

import bpy
import numpy as np
from mathutils import Vector

from ..core.model.tiles import CutProxy
from ..core.records import Array
from .wrappers import arrays
from .wrappers.nodes import Nodes, Socket, has_output, held

_MARK, _SETTINGS = "cb_cutout", "cb_settings"
_FLAGS, _BITS = "cb_replaced_faces", 16
_SHIFTS = "cb_shifts"  # what brings each bit of a word just behind the point
_COUNTABLE = 2**24  # faces that a float can tell apart
_NAME = "CityBrush Cut and Fill"


def find(terrain: bpy.types.Object) -> bpy.types.Modifier | None:
    for modifier in terrain.modifiers:
        if modifier.type == "NODES" and modifier.node_group and modifier.node_group.get(_MARK):
            return modifier
    return None


def fill(mesh: bpy.types.Mesh, stencil: CutProxy, to_metres: Array, count: int) -> None:
    """For a terrain of `count` faces, and in its space. The vertices hold a bit for each face."""
    size = max(count // _BITS + 1, len(stencil.points), _BITS)
    flags = np.unpackbits(stencil.faces, count=_BITS * size)
    words, points = np.packbits(flags, bitorder="little").view("<u2"), np.zeros((size, 3), "f4")
    inverse = np.linalg.pinv(to_metres[:3, :3])
    points[: len(stencil.points)] = (stencil.points - to_metres[:3, 3]) @ inverse.T
    sizes = np.full(len(stencil.triangles), 3, np.int32)
    arrays.fill(mesh, points, stencil.triangles.ravel(), sizes, stencil.edging)
    arrays.write(mesh, _FLAGS, "FLOAT", "POINT", words)
    shifts = np.tile(0.5 ** np.arange(1, _BITS + 1), size // _BITS + 1)
    arrays.write(mesh, _SHIFTS, "FLOAT", "POINT", shifts[:size])


def apply(
    terrain: bpy.types.Object,
    stencil: bpy.types.Object,
    reach: float,
    count: int,
    material: bpy.types.Material | None,
) -> None:
    """Hide the faces within `reach` above or below the stencil, whose space is the terrain's.

    `material` is for a terrain that has none of its own.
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
        and held(tree) == {stencil, material} - {None}
        and has_output(tree)
    ):
        return  # new nodes would make Blender go through all of its objects
    nodes, tree[_SETTINGS] = Nodes(tree), settings
    start = nodes.add("ShaderNodeVectorMath", {0: nodes.add("GeometryNodeInputPosition")[0], 1: up})
    target = nodes.add("GeometryNodeObjectInfo", {0: stencil})["Geometry"]
    ray = {
        "Source Position": start[0],
        "Ray Direction": -up.normalized(),
        "Ray Length": 2 * up.length,
    }
    hit = nodes.add("GeometryNodeRaycast", {0: target, **ray})[0]
    whole, face = nodes.add("NodeGroupInput")[0], nodes.add("GeometryNodeInputIndex")[0]

    def looked_up(name: str, row: Socket) -> Socket:
        values = nodes.add("GeometryNodeInputNamedAttribute", {0: name}, data_type="FLOAT")[0]
        return nodes.add("GeometryNodeSampleIndex", {0: target, "Value": values, "Index": row})[0]

    row = nodes.math("FLOOR", nodes.math("MULTIPLY", face, 1 / _BITS))
    shift = looked_up(_SHIFTS, nodes.math("MULTIPLY_ADD", row, -_BITS, face))
    shifted = nodes.math("FRACT", nodes.math("MULTIPLY", looked_up(_FLAGS, row), shift))
    bit = nodes.math("GREATER_THAN", shifted, 0.5 - 0.5 ** (_BITS + 1))
    # The vertices stay, unseen, so that their layers of paint need not be copied.
    cut = [
        nodes.add(
            "GeometryNodeDeleteGeometry", {0: whole, 1: chosen}, domain="FACE", mode="EDGE_FACE"
        )[0]
        for chosen in (hit, bit)
    ]
    faces = nodes.add("GeometryNodeAttributeDomainSize", {0: whole})["Face Count"]
    same = nodes.math("COMPARE", faces, count if count < _COUNTABLE else -1, 0.5)
    geometry = nodes.add(
        "GeometryNodeSwitch", dict(enumerate((same, *cut))), input_type="GEOMETRY"
    )[0]
    if material:
        geometry = nodes.add("GeometryNodeSetMaterial", {0: geometry, "Material": material})[0]
    nodes.add("NodeGroupOutput", {0: geometry})


def _add(terrain: bpy.types.Object) -> bpy.types.Modifier:
    tree = bpy.data.node_groups.new(_NAME, "GeometryNodeTree")
    tree[_MARK] = True
    for side in ("INPUT", "OUTPUT"):
        tree.interface.new_socket("Geometry", in_out=side, socket_type="NodeSocketGeometry")
    modifier = terrain.modifiers.new(_NAME, "NODES")
    modifier.node_group = tree
    modifier.show_in_editmode = modifier.show_expanded = False
    modifier.use_pin_to_last = True
    return modifier


def remove(terrain: bpy.types.Object) -> None:
    if (emptied := terrain.modifiers.get(_NAME)) and emptied.node_group is None:
        terrain.modifiers.remove(emptied)
    while modifier := find(terrain):
        tree = modifier.node_group
        terrain.modifiers.remove(modifier)
        if not tree.users:
            bpy.data.node_groups.remove(tree)


def show(terrain: bpy.types.Object, *, viewport: bool, render: bool) -> None:
    modifier = find(terrain)
    if modifier and (modifier.show_viewport, modifier.show_render) != (viewport, render):
        modifier.show_viewport, modifier.show_render = viewport, render


_suspended: set[int] = set()


def is_suspended(terrain: bpy.types.Object) -> bool:
    return terrain.session_uid in _suspended


@contextmanager
def suspended(terrain: bpy.types.Object) -> Iterator[None]:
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
