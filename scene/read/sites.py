"""The artist's sites: squares, landmarks and campuses, each as an outline with an arrow."""

import math

import bpy
import numpy as np
from mathutils import Matrix, Vector

from ...core.errors import CityError
from ...core.model.sites import USUAL, PlacedSite, SiteKind
from ..terrain import metres_per_unit
from ..wrappers import arrays, objects
from . import curves, regions

# As shares of its width and depth from its middle. The arrow points out of its front.
_OUTLINE = ((-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5))
_ARROW = ((-0.12, -0.3), (0.0, -0.5), (0.12, -0.3))


def is_site(terrain: bpy.types.Object, candidate: bpy.types.Object | None) -> bool:
    """Returns whether an object is one of a terrain's sites."""
    return candidate is not None and candidate in objects.members(terrain.citybrush.sites)


def size_of(kind: str, longer: float) -> tuple[float, float]:
    """Returns the width and depth in metres of a site with a longer side, or the usual if 0."""
    width, depth, _ = USUAL[SiteKind[kind]]
    scale = longer / max(width, depth) or 1.0
    return scale * width, scale * depth


def read(context: bpy.types.Context, terrain: bpy.types.Object) -> tuple[PlacedSite, ...]:
    """Returns a terrain's sites, in metres. Each stands for its object's box, and faces its -Y."""
    found, unit = [], metres_per_unit(context.scene)
    for placed in objects.members(terrain.citybrush.sites):
        if placed.type in ("LIGHT", "CAMERA") or placed == terrain:
            continue
        matrix = objects.world_matrix(context, placed)
        box = regions.box_of(placed)
        if placed.type == "CURVE":  # whose own box has room for a bevel
            points = [p.co.xyz for each in placed.data.splines for p in each.points]
            box = np.array(points or box)
        low, high = box.min(axis=0), box.max(axis=0)
        middle = arrays.transform(matrix, (low + high)[None] / 2)[0, :2] * unit
        size = np.linalg.norm(np.array(matrix)[:2, :2], axis=0) * (high - low)[:2] * unit
        if not np.isfinite([middle, size]).all():
            raise CityError(f"The site '{placed.name}' has no valid place. Move it, or delete it.")
        (x, y), (width, depth) = middle.round(2).tolist(), size.round(1).tolist()
        angle = round(math.atan2(-matrix[0][1], matrix[1][1]), 4)
        own = placed.citybrush
        kind = own.site_kind
        numbers = own.site_seed, int(own.site_replaces or 0)
        found.append(PlacedSite(placed.name, kind, (x, y), angle, width, depth, *numbers))
    return tuple(found)


def add(
    scene: bpy.types.Scene,
    terrain: bpy.types.Object,
    kind: str,
    location: Vector,
    *,
    size: float,
    rotation: float,
) -> bpy.types.Object:
    """Adds a site whose longer side is `size` m, turned by some radians, and returns it."""
    label, scale = kind.replace("_", " ").title(), size_of(kind, size)
    curve = bpy.data.curves.new(label, "CURVE")
    curve.dimensions = "3D"
    for line in (_OUTLINE, _ARROW):
        spline = curve.splines.new("POLY")
        spline.points.add(len(line) - 1)
        spline.use_cyclic_u = line is _OUTLINE
        corners = np.array(line) * scale / metres_per_unit(scene)
        for point, corner in zip(spline.points, corners, strict=True):
            point.co = (*corner, 0, 1)
    seed = len(objects.members(terrain.citybrush.sites))
    site = curves.place(scene, terrain, "sites", bpy.data.objects.new(label, curve))
    site.matrix_basis = Matrix.Translation(location) @ Matrix.Rotation(rotation, 4, "Z")
    site.citybrush.site_kind, site.citybrush.site_seed = kind, seed
    return site
