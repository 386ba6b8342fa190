"""Regions, which are objects that give some land a place type."""

import math

import bpy
import numpy as np
from mathutils import Matrix, Vector

from ...core.geometry.polygons import inside
from ...core.model.design import Region
from ...core.model.place_types import CHOICES
from ...core.records import Array
from ..storage import looks, place_types, stored_city
from ..terrain import metres_per_unit
from ..wrappers import arrays, objects
from . import curves, placed_city

_ADDED_TO = "cb_added_to"  # a custom property of a region: the mark of the city when it was added
SQUARE = np.array([(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)], float)


def is_region(terrain: bpy.types.Object, candidate: bpy.types.Object | None) -> bool:
    """Returns whether an object is one of a terrain's regions."""
    return candidate is not None and candidate in objects.members(terrain.citybrush.regions)


def read(
    context: bpy.types.Context, terrain: bpy.types.Object, *, look_only: bool = False
) -> tuple[Region, ...]:
    """Returns a terrain's regions that give a place type, or those that give only a look.

    They are in metres. Any object but a curve stands for its box.
    """
    found = []
    for placed in objects.members(terrain.citybrush.regions):
        if placed.citybrush.use_look_only != look_only:
            continue
        matrix, outline = objects.world_matrix(context, placed), outline_of(context, placed)
        name = placed.citybrush.region_type
        own = placed.citybrush.own_values if placed.citybrush.use_own_values else None
        place = place_types.values_of(own) if own else place_types.read(terrain)[name]
        look = looks.of_region(placed)
        found.append(
            Region(placed.name, name, place, outline, math.atan2(matrix[1][0], matrix[0][0]), look)
        )
    return tuple(found)


def outline_of(context: bpy.types.Context, placed: bpy.types.Object) -> Array:
    """Returns the (n, 2, 2) sides of a region, in world metres."""
    if placed.type == "CURVE":
        return curves.segments(context, placed)
    box, matrix = box_of(placed), objects.world_matrix(context, placed)
    low, high = box.min(axis=0), box.max(axis=0)
    ring = arrays.transform(matrix, (low + high) / 2 + SQUARE * (high - low) / 2)[:, :2]
    return np.stack([ring, np.roll(ring, -1, axis=0)], axis=1) * metres_per_unit(context.scene)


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
        spline.points, SQUARE * size / 2 / metres_per_unit(scene), strict=True
    ):
        point.co = (*corner, 1)
    region = curves.place(scene, terrain, "regions", bpy.data.objects.new(label, curve))
    region.matrix_basis, region.citybrush.region_type = Matrix.Translation(location), name
    region[_ADDED_TO] = stored_city.mark_of(terrain)
    return region


def is_only_for_its_look(context: bpy.types.Context, region: bpy.types.Object) -> bool:
    """Returns whether a new region repeats the place type of most of the lots that it lies on.

    Given a look, it then asks for nothing else. A region that the city was built with is not new.
    """
    terrain = context.scene.citybrush.terrain
    if not terrain or region.get(_ADDED_TO) != stored_city.mark_of(terrain):
        return False
    if region.type != "CURVE" or not (city := placed_city.load(context.scene, terrain)):
        return False
    parcels = city.fabric.parcels
    under = parcels.place_type[inside(curves.segments(context, region), parcels.shapes.middles)]
    alike = np.count_nonzero(under == region.citybrush.region_type)
    return (
        bool(2 * alike > np.count_nonzero(under != "PARK")) and not region.citybrush.use_own_values
    )


def box_of(placed: bpy.types.Object) -> Array:
    """Returns the corners (n, 3) of an object's box in its own space. An empty's is a square."""
    return (
        SQUARE * placed.empty_display_size if placed.type == "EMPTY" else np.array(placed.bound_box)
    )
