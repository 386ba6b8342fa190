"""Regions, which are objects that give some land a place type."""

import math

import bpy
import numpy as np
from mathutils import Matrix, Vector

from ...core.model.design import Region
from ...core.model.place_types import CHOICES
from ...core.records import Array
from ..storage import looks, place_types
from ..terrain import metres_per_unit
from ..wrappers import arrays, objects
from . import curves

_SQUARE = np.array([(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)], float)


def is_region(terrain: bpy.types.Object, candidate: bpy.types.Object | None) -> bool:
    """Returns whether an object is one of a terrain's regions."""
    return candidate is not None and candidate in objects.members(terrain.citybrush.regions)


def read(context: bpy.types.Context, terrain: bpy.types.Object) -> tuple[Region, ...]:
    """Returns a terrain's regions, in metres. Any object but a curve stands for its box."""
    found, unit = [], metres_per_unit(context.scene)
    for placed in objects.members(terrain.citybrush.regions):
        matrix = objects.world_matrix(context, placed)
        if placed.type == "CURVE":
            outline = curves.segments(context, placed)
        else:
            box = box_of(placed)
            low, high = box.min(axis=0), box.max(axis=0)
            ring = arrays.transform(matrix, (low + high) / 2 + _SQUARE * (high - low) / 2)[:, :2]
            outline = np.stack([ring, np.roll(ring, -1, axis=0)], axis=1) * unit
        name = placed.citybrush.region_type
        own = placed.citybrush.own_values if placed.citybrush.use_own_values else None
        place = place_types.values_of(own) if own else place_types.read(terrain)[name]
        look = looks.of_region(placed)
        found.append(
            Region(placed.name, name, place, outline, math.atan2(matrix[1][0], matrix[0][0]), look)
        )
    return tuple(found)


def add(
    scene: bpy.types.Scene, terrain: bpy.types.Object, name: str, location: Vector, size: float
) -> bpy.types.Object:
    """Adds a region of the place type `name`, a square curve `size` m across, and returns it."""
    label = next(label for key, label, _ in CHOICES if key == name)
    curve = bpy.data.curves.new(label, "CURVE")
    curve.dimensions = "3D"
    spline = curve.splines.new("POLY")
    spline.points.add(3)
    spline.use_cyclic_u = True
    for point, corner in zip(
        spline.points, _SQUARE * size / 2 / metres_per_unit(scene), strict=True
    ):
        point.co = (*corner, 1)
    region = curves.place(scene, terrain, "regions", bpy.data.objects.new(label, curve))
    region.matrix_basis, region.citybrush.region_type = Matrix.Translation(location), name
    return region


def box_of(placed: bpy.types.Object) -> Array:
    """Returns the corners (n, 3) of an object's box in its own space. An empty's is a square."""
    return (
        _SQUARE * placed.empty_display_size
        if placed.type == "EMPTY"
        else np.array(placed.bound_box)
    )
