"""The parts of a master plan that are more than a number: centres and the density curve."""

import bpy
import numpy as np
from mathutils import Matrix, Vector

from ...core.model.master_plan import CURVE_SAMPLES, MasterPlan
from ...core.records import Array
from ..terrain import metres_per_unit
from ..wrappers import objects
from . import curves

_NODE = "Curve"
_FIRST_POINTS = ((0.0, 0.7), (0.2, 1.0), (0.55, 0.45), (1.0, 0.2))
_MARKER = 120.0  # m; the radius of the sphere that shows a centre


def curve_node(terrain: bpy.types.Object) -> bpy.types.Node | None:
    """Returns the node that holds a terrain's density curve, or None if it has none yet."""
    tree = terrain.citybrush.density_curve
    return tree.nodes.get(_NODE) if tree else None


def ensure_curve(terrain: bpy.types.Object) -> None:
    """Gives a terrain a density curve if it has none.

    Blender keeps an editable curve only in a node, so a hidden tree holds one.
    """
    if curve_node(terrain):
        return
    tree = bpy.data.node_groups.new(".CityBrush Density", "ShaderNodeTree")
    node = tree.nodes.new("ShaderNodeFloatCurve")
    node.name, points = _NODE, node.mapping.curves[0].points
    points[0].location, points[1].location = _FIRST_POINTS[0], _FIRST_POINTS[-1]
    for point in _FIRST_POINTS[1:-1]:
        points.new(*point)
    node.mapping.update()
    terrain.citybrush.density_curve = tree


def read_curve(terrain: bpy.types.Object) -> Array:
    """Returns the density curve at CURVE_SAMPLES even steps from 0 to 1.

    It is the default curve unless the terrain's density model is the one that the artist draws.
    """
    node = curve_node(terrain)
    if node is None or terrain.citybrush.density_model != "SPLINE":
        return MasterPlan().curve
    node.mapping.update()
    curve = node.mapping.curves[0]
    return np.array([node.mapping.evaluate(curve, x) for x in np.linspace(0, 1, CURVE_SAMPLES)])


def read_centres(context: bpy.types.Context, terrain: bpy.types.Object) -> Array:
    """Returns a row for each centre: x and y in metres, and the square of its scale as a weight."""
    unit = metres_per_unit(context.scene)
    matrices = [
        objects.world_matrix(context, o) for o in objects.members(terrain.citybrush.centres)
    ]
    rows = [(*(unit * m.translation.xy), max(map(abs, m.to_scale())) ** 2) for m in matrices]
    return np.reshape(rows, (-1, 3)).round(2)


def add_centre(
    scene: bpy.types.Scene, terrain: bpy.types.Object, location: Vector
) -> bpy.types.Object:
    """Adds a centre at a place in the world, in scene units, and returns its empty object."""
    centre = curves.place(scene, terrain, "centres", bpy.data.objects.new("Centre", None))
    centre.empty_display_type, centre.empty_display_size = (
        "SPHERE",
        _MARKER / metres_per_unit(scene),
    )
    centre.matrix_basis = Matrix.Translation(location)
    return centre
