"""Landmarks, points and the camera, as the indicators need them."""

import bpy
import numpy as np
from bpy_extras.object_utils import world_to_camera_view
from mathutils import Matrix, Vector

from ...core.model.indicators import Viewing
from ...core.records import Array
from ..terrain import metres_per_unit
from ..wrappers import arrays, objects

_SAMPLES = 400  # points on the landmarks, by which their visibility to the camera is measured
_PEAK = 0.02  # share of a landmark's height that counts as its top
_PARALLEL = 20_000.0  # m behind an orthographic camera, from where rays are as good as parallel


def read(context: bpy.types.Context, terrain: bpy.types.Object) -> Viewing:
    """Returns the points, the landmarks and the camera's view of those, in world metres."""
    goals, unit = terrain.citybrush.goals, metres_per_unit(context.scene)
    points = [
        objects.world_matrix(context, o).translation.xy for o in objects.members(goals.points)
    ]
    shapes = [_triangles(context, placed) for placed in objects.members(goals.landmarks)]
    peaks = np.reshape([_peak(shape.reshape(-1, 3)) for shape in shapes], (-1, 3))
    fixed = (round(terrain.citybrush.latitude, 4), np.reshape(points, (-1, 2)) * unit, peaks * unit)
    camera = context.scene.camera
    if not shapes or camera is None or camera.type != "CAMERA":
        return Viewing(*fixed)
    matrix = objects.world_matrix(context, camera)
    eye = np.array(matrix.translation)
    if camera.data.type == "ORTHO":
        eye += np.array(matrix.col[2].xyz.normalized()) * _PARALLEL / unit
    surfaces = _facing(np.concatenate(shapes), eye)
    x, y, depth = np.transpose(
        [world_to_camera_view(context.scene, camera, Vector(point)) for point in surfaces]
    )
    framed = (np.maximum(np.abs(x - 0.5), np.abs(y - 0.5)) <= 0.5) & (depth > 0)
    return Viewing(*fixed, surfaces * unit, framed, eye * unit)


def _triangles(context: bpy.types.Context, placed: bpy.types.Object) -> Array:
    """Returns the triangles (n, 3, 3) of an object and of what it instances, in the world.

    An object with no surface gives one triangle whose corners are all at its origin.
    """
    graph, found = context.evaluated_depsgraph_get(), [np.empty((0, 3, 3))]

    def add(mesh: bpy.types.Mesh, matrix: Matrix) -> None:
        points = arrays.transform(matrix, arrays.positions(mesh))
        found.append(points[arrays.get(mesh.loop_triangles, "vertices", 3, np.int32)])

    own = placed.evaluated_get(graph)
    if placed.type == "MESH":
        add(own.data, objects.world_matrix(context, placed))
    # Going through all instances is slow in a city that has its trees.
    plain = placed.type in ("MESH", "EMPTY") and placed.instance_type == "NONE"
    if not plain or placed.particle_systems or any(m.type == "NODES" for m in placed.modifiers):
        for each in graph.object_instances:
            if each.is_instance and each.parent.original == placed and each.object.type == "MESH":
                add(each.object.data, each.matrix_world)
    triangles = np.concatenate(found)
    triangles = triangles[np.isfinite(triangles).all(axis=(1, 2))]
    origin = np.tile(objects.world_matrix(context, placed).translation, (1, 3, 1))
    return triangles if len(triangles) else origin


def _peak(points: Array) -> Array:
    """Returns the x, y and z of the top of some points (n, 3): the middle of the highest ones."""
    height = points[:, 2]
    top = np.unique(points[height >= height.max() - _PEAK * np.ptp(height)], axis=0)
    return np.append(top[:, :2].mean(axis=0), height.max())


def _facing(triangles: Array, eye: Array) -> Array:
    """Returns points (n, 3) on triangles, spread evenly over what they cover as seen from `eye`."""
    start, sides = triangles[:, 0], triangles[:, 1:] - triangles[:, :1]
    towards = eye - triangles.mean(axis=1)
    covered = np.abs((np.cross(sides[:, 0], sides[:, 1]) * towards).sum(axis=1))
    covered = covered / np.maximum(np.linalg.norm(towards, axis=1), 1e-9) ** 3 + 1e-30
    steps = np.arange(_SAMPLES) + 0.5
    row = np.searchsorted(np.cumsum(covered), steps / _SAMPLES * covered.sum())
    shares = steps[:, None] * (0.7548776662, 0.5698402910) % 1  # these fill a square evenly
    shares = np.where(shares.sum(axis=1, keepdims=True) > 1, 1 - shares, shares)
    return np.asarray(start[row] + np.einsum("ns,nsc->nc", shares, sides[row]))
