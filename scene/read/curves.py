"""The artist's curves: the roads that they draw, and the outlines of regions."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import bpy
import numpy as np
from mathutils import Vector
from mathutils.geometry import interpolate_bezier

from ...core.records import Array
from ..terrain import metres_per_unit
from ..wrappers import arrays
from ..wrappers.objects import members, world_matrix


def segments(context: bpy.types.Context, curve: bpy.types.Object) -> Array:
    """Returns a curve's centre line as straight segments (n, 2, 2) in plan, in world metres."""
    points, edges = _centre_line(curve.evaluated_get(context.evaluated_depsgraph_get()))
    return arrays.transform(world_matrix(context, curve), points)[edges, :2] * metres_per_unit(
        context.scene
    )


def _centre_line(curve: bpy.types.Object) -> tuple[Array, Array]:
    """Returns an evaluated curve as vertices (n, 3) in its own space, and edges (m, 2).

    Its modifiers count if they leave it a line. Otherwise it is read without them, and without its
    bevel and fill.
    """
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


def control_lines(collection: bpy.types.Collection | None) -> Iterator[list[Vector]]:
    """Yields a rough line of world points for each spline in a collection, for the overlay."""
    for curve in members(collection):
        for spline in curve.data.splines if curve.type == "CURVE" else ():
            points, knots = [point.co.xyz for point in spline.points], list(spline.bezier_points)
            points += points[: spline.use_cyclic_u]
            for a, b in pairwise(knots + knots[: spline.use_cyclic_u]):
                points += interpolate_bezier(a.co, a.handle_right, b.handle_left, b.co, 8)
            yield [curve.matrix_world @ point for point in points]


def add_road(
    scene: bpy.types.Scene,
    terrain: bpy.types.Object,
    points: Sequence[Vector],
    road_class: str = "HIGHWAY",
) -> bpy.types.Object:
    """Adds a road as a smooth curve through world points, and returns it for the artist to edit."""
    curve = bpy.data.curves.new(road_class.title(), "CURVE")
    curve.dimensions, curve.resolution_u = "3D", 32
    spline = curve.splines.new("BEZIER")
    spline.bezier_points.add(len(points) - 1)
    for knot, point in zip(spline.bezier_points, points, strict=True):
        knot.co = point
        knot.handle_left_type = knot.handle_right_type = "AUTO"
    road = place(scene, terrain, "highways", bpy.data.objects.new(curve.name, curve))
    road.citybrush.road_class = road_class
    return road


def from_lines(name: str, lines: Sequence[Array]) -> bpy.types.Object:
    """Returns a curve object, in no scene yet, with a straight-sided spline for each line.

    A line is world points (n, 3) in scene units.
    """
    curve, middle = bpy.data.curves.new(name, "CURVE"), np.concatenate(lines).mean(axis=0).round()
    curve.dimensions, curve.twist_mode = "3D", "Z_UP"
    for line in lines:
        points = curve.splines.new("POLY").points
        points.add(len(line) - 1)
        points.foreach_set("co", np.column_stack([line - middle, np.ones(len(line))]).ravel())
    made = bpy.data.objects.new(name, curve)
    made.location = middle
    return made


def place(
    scene: bpy.types.Scene, terrain: bpy.types.Object, setting: str, placed: bpy.types.Object
) -> bpy.types.Object:
    """Parents an object to the terrain, shows it in front, hides it from renders, and returns it.

    It goes into the collection that the terrain's `setting` names, which is made if it is missing.
    """
    placed.show_in_front = placed.hide_render = True
    placed.parent, placed.matrix_parent_inverse = terrain, terrain.matrix_world.inverted_safe()
    collection_of(scene, terrain, setting).objects.link(placed)
    return placed


def collection_of(
    scene: bpy.types.Scene, terrain: bpy.types.Object, setting: str
) -> bpy.types.Collection:
    """Returns the collection that a terrain's `setting` names, made and in the scene if need be."""
    if getattr(terrain.citybrush, setting) is None:
        setattr(
            terrain.citybrush,
            setting,
            bpy.data.collections.new(f"{terrain.name} {setting.replace('_', ' ').title()}"),
        )
    collection = getattr(terrain.citybrush, setting)
    if collection not in scene.collection.children_recursive:
        scene.collection.children.link(collection)
    return collection
