"""Between Blender's meshes and numpy."""

import ctypes
from collections.abc import Callable
from typing import Any

import bpy
import numpy as np

from ...core.model.tiles import Edging
from ...core.records import Array

_Reader = Callable[[bpy.types.Attribute], Array]
# For each type of attribute: the name of its value, its width, and its numpy type.
LAYOUTS = {
    "FLOAT": ("value", 1, np.float32),
    "INT": ("value", 1, np.int32),
    "BOOLEAN": ("value", 1, np.bool_),
    "FLOAT2": ("vector", 2, np.float32),
    "FLOAT_VECTOR": ("vector", 3, np.float32),
    "FLOAT_COLOR": ("color", 4, np.float32),
    "BYTE_COLOR": ("color", 4, np.float32),
}


def get(items: Any, name: str, width: int = 1, dtype: Any = np.float32) -> Array:
    values = np.empty(len(items) * width, dtype)
    items.foreach_get(name, values)
    return values.reshape(-1, width) if width > 1 else values


def read(attribute: bpy.types.Attribute) -> Array:
    return get(attribute.data, *LAYOUTS[attribute.data_type])


def glance(attribute: bpy.types.Attribute) -> Array:
    """Likewise, but in Blender's own memory where that has our layout. Never keep it."""
    data, (_, width, dtype) = attribute.data, LAYOUTS[attribute.data_type]
    step, count = width * np.dtype(dtype).itemsize, len(data)
    if count < 2 or data[-1].as_pointer() - data[0].as_pointer() != step * (count - 1):
        return read(attribute)
    memory = (ctypes.c_char * (step * count)).from_address(data[0].as_pointer())
    values = np.frombuffer(memoryview(memory).toreadonly(), dtype)
    return values.reshape(-1, width) if width > 1 else values


def write(mesh: bpy.types.Mesh, name: str, kind: str, domain: str, values: Array) -> None:
    attribute = mesh.attributes.get(name) or mesh.attributes.new(name, kind, domain)
    value, _, dtype = LAYOUTS[kind]
    attribute.data.foreach_set(value, np.ascontiguousarray(values, dtype).ravel())


def positions(mesh: bpy.types.Mesh, how: _Reader = read) -> Array:
    return how(mesh.attributes["position"]) if len(mesh.vertices) else np.empty((0, 3), np.float32)


def corner_vertices(mesh: bpy.types.Mesh, how: _Reader = read) -> Array:
    return how(mesh.attributes[".corner_vert"]) if len(mesh.loops) else np.empty(0, np.int32)


def fill(
    mesh: bpy.types.Mesh,
    points: Array,
    corners: Array,
    sizes: Array,
    edging: Edging | None = None,
) -> None:
    """Give an empty mesh its vertices and faces."""
    mesh.vertices.add(len(points))
    mesh.loops.add(len(corners))
    mesh.polygons.add(len(sizes))
    write(mesh, "position", "FLOAT_VECTOR", "POINT", points)
    write(mesh, ".corner_vert", "INT", "CORNER", corners)
    mesh.polygons.foreach_set("loop_start", np.cumsum(sizes, dtype="i4") - sizes.astype("i4"))
    if edging:
        mesh.edges.add(len(edging.ends))
        mesh.attributes[".edge_verts"].data.foreach_set("value", edging.ends.ravel())
        write(mesh, ".corner_edge", "INT", "CORNER", edging.sides)
    mesh.update(calc_edges=edging is None)


def dress(mesh: bpy.types.Mesh, materials: list[bpy.types.Material | None]) -> None:
    """Only if they differ, since that makes Blender go through all of its objects."""
    if list(mesh.materials) != materials:
        while mesh.materials:
            mesh.materials.pop()
        for material in materials:
            mesh.materials.append(material)


def transform(matrix: Any, points: Array) -> Array:
    rows = np.array(matrix, float)
    return points @ rows[:3, :3].T + rows[:3, 3]


def box(placed: bpy.types.Object) -> tuple[Array, Array]:
    """The lowest and the highest corner of a mesh object in the world, broken vertices aside."""
    corners = np.array(placed.bound_box)
    if not (np.abs(corners) < 1e30).all():
        corners = positions(placed.data)
        corners = corners[np.isfinite(corners).all(axis=1)]
    corners = transform(placed.matrix_world, corners)
    return corners.min(axis=0), corners.max(axis=0)
