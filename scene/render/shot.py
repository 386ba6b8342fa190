"""A camera that frames the city, with the light to go with it."""

import math

import bpy
import numpy as np
from mathutils import Euler, Vector

from ...core.model.city import City
from ...core.records import Array
from .. import terrain
from ..wrappers import arrays
from . import lighting

_LENS = 40.0  # mm
_TILT = math.radians(24)  # below the horizon
_FRAMED = 0.62  # the share of the buildings that the camera must see


def set_up(context: bpy.types.Context, city: City) -> None:
    """Adds a camera that frames the city, and lights the scene for it.

    Doing it again moves the same sun and camera.
    """
    scene, unit = context.scene, terrain.metres_per_unit(context.scene)
    buildings = city.fabric.buildings
    ground = city.roads.points
    plan = buildings.footprints.points
    middle = np.median(plan, axis=0)
    radius = max(np.quantile(np.linalg.norm(plan - middle, axis=1), _FRAMED), 120)
    near = ground[np.linalg.norm(ground[:, :2] - middle, axis=1) < 2 * radius]
    near = near if len(near) > 3 else ground
    bearing = _uphill(near)

    camera = lighting.marked(scene, "CityBrush Camera", "CAMERA")
    camera.rotation_euler = Euler((math.pi / 2 - _TILT, 0, bearing - math.pi / 2))
    distance = radius * 2 * _LENS / camera.data.sensor_width
    back = camera.rotation_euler.to_matrix() @ Vector((0, 0.03, 1))
    camera.location = (Vector((*middle, np.median(near[:, 2]))) + back * distance) / unit
    camera.location.z = max(camera.location.z, (ground[:, 2].max() + 100) / unit)
    reach = max(
        60_000 / unit, 20 * distance / unit, 2 * math.dist(*arrays.box(scene.citybrush.terrain))
    )
    camera.data.lens, camera.data.clip_start, camera.data.clip_end = _LENS, 2 / unit, reach
    camera.data.display_size = 60 / unit
    scene.camera = camera

    lighting.apply(scene)


def _uphill(points: Array) -> float:
    """Returns the direction in which the town rises, in radians anticlockwise from +X.

    A camera that looks that way sees the town from the sea or the valley.
    """
    offsets = points - points.mean(axis=0)
    rise = np.linalg.lstsq(offsets[:, :2], offsets[:, 2], rcond=None)[0]
    return math.atan2(rise[1] + 0.002, rise[0] + 0.001)
