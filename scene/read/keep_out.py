"""Reads the objects that the city is built around, as they are seen from above."""

from collections import defaultdict
from typing import NamedTuple

import bpy
import numpy as np
from mathutils import Vector

from ...core.records import Array
from ..terrain import metres_per_unit
from ..wrappers import arrays, objects
from . import curves
from .regions import SQUARE, box_of

_GRAIN = 0.5  # m; an outline is read this finely
_MOST_TRIANGLES = 6000  # of one object; one with more is read more coarsely


class KeptOut(NamedTuple):
    """The keep-out objects, with an entry for each in every field. Lengths are world metres."""

    points: tuple[Array, ...]  # (n, 2)
    triangles: tuple[Array, ...]  # (n, 3, 2), where an edge is a triangle with no area
    grounds: tuple[str, ...]  # what becomes of the ground; none at all if it is left everywhere


def is_kept_out(terrain: bpy.types.Object, candidate: bpy.types.Object | None) -> bool:
    """Returns whether an object is one that a terrain's city is built around."""
    return candidate is not None and candidate in objects.members(terrain.citybrush.keep_out)


def can_be(terrain: bpy.types.Object, placed: bpy.types.Object) -> bool:
    """Returns whether a city can be built around an object, which must be the artist's own."""
    return placed != terrain and "cb_role" not in placed and placed.type not in ("LIGHT", "CAMERA")


def include(scene: bpy.types.Scene, terrain: bpy.types.Object, own: list[bpy.types.Object]) -> None:
    """Has a terrain's city built around some objects, which stay in their own collections too."""
    collection = curves.collection_of(scene, terrain, "keep_out")
    for placed in set(own) - set(objects.members(collection)):
        collection.objects.link(placed)


def add_area(
    scene: bpy.types.Scene, terrain: bpy.types.Object, location: Vector, size: float
) -> bpy.types.Object:
    """Adds a square to keep out, `size` m across, which renders do not show, and returns it."""
    mesh = bpy.data.meshes.new("Keep Out")
    mesh.from_pydata(SQUARE * size / 2 / metres_per_unit(scene), [], [range(4)])
    area = curves.place(scene, terrain, "keep_out", bpy.data.objects.new(mesh.name, mesh))
    area.location, area.display_type = location, "WIRE"
    return area


def read(context: bpy.types.Context, terrain: bpy.types.Object) -> KeptOut:
    """Returns each keep-out object in plan, together with whatever it instances."""
    wanted = [each for each in objects.members(terrain.citybrush.keep_out) if can_be(terrain, each)]
    points, faces, unit = defaultdict(list), defaultdict(list), metres_per_unit(context.scene)
    for instance in context.evaluated_depsgraph_get().object_instances if wanted else ():
        owner, part = (
            (instance.parent if instance.is_instance else instance.object).original,
            instance.object,
        )
        if owner in wanted and part.type != "EMPTY":
            local = arrays.positions(part.data) if part.type == "MESH" else box_of(part)
            points[owner].append(arrays.transform(instance.matrix_world, local))
            corners = _triangles(part).reshape(-1, 3)
            faces[owner].append(arrays.transform(instance.matrix_world, corners))
    found = []
    for placed in wanted:
        box = arrays.transform(objects.world_matrix(context, placed), box_of(placed))
        plan = np.concatenate(points[placed] or [box])[:, :2] * unit
        plan = np.unique(np.rint(plan[np.isfinite(plan).all(axis=1)] / _GRAIN), axis=0) * _GRAIN
        triangles = np.concatenate(faces[placed] or [box[:0]])[:, :2].reshape(-1, 3, 2) * unit
        if len(plan):
            found.append((plan, _coarsened(triangles), placed.citybrush.keep_out_ground))
    plans, shapes, grounds = zip(*found, strict=True) if found else ((), (), ())
    return KeptOut(plans, shapes, grounds if set(grounds) - {"LEFT"} else ())


def _triangles(part: bpy.types.Object) -> Array:
    """Returns an evaluated object's (n, 3, 3) triangles, or its edges if it has no faces."""
    if part.type not in ("MESH", "CURVE", "SURFACE", "FONT", "META"):
        return np.empty((0, 3, 3))
    mesh = part.data if part.type == "MESH" else part.to_mesh()
    try:
        if mesh is None:
            return np.empty((0, 3, 3))
        corners = arrays.get(mesh.loop_triangles, "vertices", 3, np.int32)
        if not len(corners):
            corners = arrays.get(mesh.edges, "vertices", 2, np.int32)[:, [0, 1, 1]]
        return np.asarray(arrays.positions(mesh)[corners])
    finally:
        if part.type != "MESH":
            part.to_mesh_clear()


def _coarsened(triangles: Array) -> Array:
    """Returns the distinct ones of (n, 3, 2) triangles, on a grid that leaves few enough."""
    triangles, grain = triangles[np.isfinite(triangles).all(axis=(1, 2))], _GRAIN
    while True:
        corners = np.ascontiguousarray(np.rint(triangles / grain) * grain, float).view(complex)
        triangles = np.unique(np.sort(corners[..., 0], axis=1).view(float), axis=0).reshape(
            -1, 3, 2
        )
        if len(triangles) <= _MOST_TRIANGLES:
            return np.asarray(triangles)
        grain *= 2
