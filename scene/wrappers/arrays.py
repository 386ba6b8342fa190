"""Copies data between Blender's meshes and numpy arrays."""

import ctypes
from collections.abc import Callable
from typing import Any, NamedTuple

import bpy
import numpy as np

from ...core.model.tiles import Edging
from ...core.records import Array

_Reader = Callable[[bpy.types.Attribute], Array]


class _Layout(NamedTuple):
    """How the elements of one type of attribute are read and written."""

    field: str  # the property of an element that holds its value
    width: int  # numbers in each value
    dtype: Any


LAYOUTS = {
    "FLOAT": _Layout("value", 1, np.float32),
    "INT": _Layout("value", 1, np.int32),
    "BOOLEAN": _Layout("value", 1, np.bool_),
    "FLOAT2": _Layout("vector", 2, np.float32),
    "FLOAT_VECTOR": _Layout("vector", 3, np.float32),
    "FLOAT_COLOR": _Layout("color", 4, np.float32),
    "BYTE_COLOR": _Layout("color", 4, np.float32),
}
# The types that Blender keeps as plain arrays in those layouts, in the supported versions: from
# the first up to but not including the second.
_PLAIN_TYPES = ("INT", "FLOAT_VECTOR", "FLOAT_COLOR")
_PLAIN_VERSIONS = ((4, 3), (5, 3))


def get(items: Any, name: str, width: int = 1, dtype: Any = np.float32) -> Array:
    """Returns a copy of one property of all items in a collection, as (n,) or (n, width)."""
    values = np.empty(len(items) * width, dtype)
    items.foreach_get(name, values)
    return values.reshape(-1, width) if width > 1 else values


def read(attribute: bpy.types.Attribute) -> Array:
    """Returns a copy of an attribute's values, as (n,) or (n, width). Colours are linear."""
    return get(attribute.data, *LAYOUTS[attribute.data_type])


def glance(attribute: bpy.types.Attribute) -> Array:
    """Returns an attribute's values as `read` does, but without a copy where that is safe.

    The array is then a read-only view of Blender's own memory. Never keep it: any change to the
    mesh can free that memory.

    Blender does not promise this layout. So the view is given only for known versions and types,
    and only if four elements have the addresses and the values that the public interface reports.
    Otherwise the values are copied.

    On a mesh of a million vertices a glance takes 0.1 ms, and a copy 1 to 1.7 ms. Reading that
    terrain and one layer after a stroke takes 9 ms instead of 14 (Blender 4.5, Linux).
    """
    first, beyond = _PLAIN_VERSIONS
    data, layout = attribute.data, LAYOUTS[attribute.data_type]
    is_known = first <= bpy.app.version < beyond and attribute.data_type in _PLAIN_TYPES
    if not is_known or (count := len(data)) < 2:
        return read(attribute)
    samples = {row: data[row] for row in (0, 1, count // 2, count - 1)}
    start, step = samples[0].as_pointer(), layout.width * np.dtype(layout.dtype).itemsize
    if not start or any(each.as_pointer() != start + step * row for row, each in samples.items()):
        return read(attribute)
    values = np.frombuffer(_memory_at(start, step * count), layout.dtype)
    values = values.reshape(-1, layout.width) if layout.width > 1 else values
    expected = np.array([getattr(each, layout.field) for each in samples.values()], layout.dtype)
    agrees = np.array_equal(values[list(samples)], expected, equal_nan=True)
    return values if agrees else read(attribute)


def _memory_at(address: int, size: int) -> memoryview:
    return memoryview((ctypes.c_char * size).from_address(address)).toreadonly()


def write(mesh: bpy.types.Mesh, name: str, kind: str, domain: str, values: Array) -> None:
    """Sets all values of a mesh's attribute, adding it with that type and domain if missing."""
    attribute = mesh.attributes.get(name) or mesh.attributes.new(name, kind, domain)
    layout = LAYOUTS[kind]
    attribute.data.foreach_set(layout.field, np.ascontiguousarray(values, layout.dtype).ravel())


def type_for(values: Array) -> str:
    """Returns the type of attribute that holds an array of vectors, floats or integers."""
    return "FLOAT_VECTOR" if values.ndim == 2 else "FLOAT" if values.dtype.kind == "f" else "INT"


def positions(mesh: bpy.types.Mesh, how: _Reader = read) -> Array:
    """Returns a mesh's vertices (n, 3) in its own space. `how` is `read` or `glance`."""
    return how(mesh.attributes["position"]) if len(mesh.vertices) else np.empty((0, 3), np.float32)


def corner_vertices(mesh: bpy.types.Mesh, how: _Reader = read) -> Array:
    """Returns the vertex number of each face corner of a mesh. `how` is `read` or `glance`."""
    return how(mesh.attributes[".corner_vert"]) if len(mesh.loops) else np.empty(0, np.int32)


def fill(
    mesh: bpy.types.Mesh,
    points: Array,
    corners: Array,
    sizes: Array,
    edging: Edging | None = None,
) -> None:
    """Gives an empty mesh its vertices (n, 3) and its faces.

    `corners` holds vertex numbers, face after face, and `sizes` the number of each face's corners.
    Without `edging` Blender finds the edges, which is slow.
    """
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


def set_materials(mesh: bpy.types.Mesh, materials: list[bpy.types.Material | None]) -> None:
    """Sets a mesh's materials, but only if they differ: that makes Blender visit all objects."""
    if list(mesh.materials) != materials:
        while mesh.materials:
            mesh.materials.pop()
        for material in materials:
            mesh.materials.append(material)


def transform(matrix: Any, points: Array) -> Array:
    """Returns points (..., 3) moved by a 4 x 4 matrix, in double precision."""
    rows = np.array(matrix, float)
    return points @ rows[:3, :3].T + rows[:3, 3]


def box(placed: bpy.types.Object) -> tuple[Array, Array]:
    """Returns the lowest and the highest corner of a mesh object in the world, in scene units.

    Vertices that are not finite are left out.
    """
    corners = np.array(placed.bound_box)
    if not (np.abs(corners) < 1e30).all():
        corners = positions(placed.data)
        corners = corners[np.isfinite(corners).all(axis=1)]
    corners = transform(placed.matrix_world, corners)
    return corners.min(axis=0), corners.max(axis=0)
