"""The curves that are highways."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import bpy
import numpy as np
from mathutils import Vector
from mathutils.geometry import interpolate_bezier

from ..core.records import Array
from . import arrays
from .terrain import metres_per_unit


def read(context: bpy.types.Context, terrain: bpy.types.Object) -> Array:
    """Segments in plan, in metres."""
    collection, segments = terrain.citybrush.highways, [np.empty((0, 2, 2))]
    graph = context.evaluated_depsgraph_get()
    for curve in collection.all_objects if collection else ():
        if curve.type == "CURVE":
            evaluated = curve.evaluated_get(graph)
            # An object outside the scene is not evaluated, and its world matrix is stale.
            matrix = (
                curve.matrix_world if evaluated.is_evaluated or curve.parent else curve.matrix_basis
            )
            points, edges = _centre_line(evaluated)
            segments.append(
                arrays.transform(matrix, points)[edges, :2] * metres_per_unit(context.scene)
            )
    return np.concatenate(segments)


def _centre_line(curve: bpy.types.Object) -> tuple[Array, Array]:
    """With its modifiers if they leave it a line; otherwise bare of them, bevel and fill."""
    mesh = curve.to_mesh()
    try:
        if mesh and len(mesh.edges) and not len(mesh.polygons):
            return arrays.positions(mesh), arrays.get(mesh.edges, "vertices", 2, np.int32)
    finally:
        curve.to_mesh_clear()
    bare = curve.original.data.copy()
    bare.dimensions, bare.bevel_mode, bare.bevel_depth, bare.extrude = "3D", "ROUND", 0, 0
    stand_in = bpy.data.objects.new("Centre Line", bare)
    try:
        if (mesh := stand_in.to_mesh()) is None:
            return np.empty((0, 3)), np.empty((0, 2), np.int32)
        return arrays.positions(mesh), arrays.get(mesh.edges, "vertices", 2, np.int32)
    finally:
        bpy.data.objects.remove(stand_in)
        bpy.data.curves.remove(bare)


def control_lines(terrain: bpy.types.Object) -> Iterator[list[Vector]]:
    """A quick outline of each highway in the world, for the overlay."""
    collection = terrain.citybrush.highways
    for curve in collection.all_objects if collection else ():
        for spline in curve.data.splines if curve.type == "CURVE" else ():
            points = [point.co.xyz for point in spline.points]
            for a, b in pairwise(spline.bezier_points):
                points += interpolate_bezier(a.co, a.handle_right, b.handle_left, b.co, 8)
            yield [curve.matrix_world @ point for point in points]


def add(
    scene: bpy.types.Scene, terrain: bpy.types.Object, points: Sequence[Vector]
) -> bpy.types.Object:
    """A smooth curve through world points, which the artist can go on editing."""
    settings = terrain.citybrush
    if settings.highways is None:
        settings.highways = bpy.data.collections.new(f"{terrain.name} Highways")
    if settings.highways not in scene.collection.children_recursive:
        scene.collection.children.link(settings.highways)
    curve = bpy.data.curves.new("Highway", "CURVE")
    curve.dimensions, curve.resolution_u = "3D", 32
    spline = curve.splines.new("BEZIER")
    spline.bezier_points.add(len(points) - 1)
    for knot, point in zip(spline.bezier_points, points, strict=True):
        knot.co = point
        knot.handle_left_type = knot.handle_right_type = "AUTO"
    highway = bpy.data.objects.new("Highway", curve)
    highway.show_in_front = highway.hide_render = True
    highway.parent = terrain
    highway.matrix_parent_inverse = terrain.matrix_world.inverted_safe()
    settings.highways.objects.link(highway)
    return highway
