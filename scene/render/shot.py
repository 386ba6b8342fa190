"""A camera that frames the city, with the light to go with it."""

import math
from collections.abc import Callable, Iterator

import bpy
import numpy as np
from mathutils import Euler, Vector

from ...core.errors import CityError
from ...core.model.city import City
from ...core.records import Array
from .. import terrain
from ..wrappers import arrays
from . import lighting
from .viewpoints import candidates, rooftop, scenery, skyline, street, sunlight
from .viewpoints.own_objects import OwnObjects
from .viewpoints.relief import SENSOR
from .views import VIEWS

_LENS = 40.0  # mm
_TILT = math.radians(24)  # below the horizon
_FRAMED = 0.62  # the share of the buildings that the camera must see
# Each yields the cameras to choose from for one of the `VIEWS`. The aerial view needs no search.
_SEARCHES: dict[str, Callable[[scenery.Scenery], Iterator[candidates.Candidate]]] = {
    "SKYLINE": skyline.candidates,
    "ROOFTOP": rooftop.candidates,
    "STREET": street.candidates,
}


def set_up(context: bpy.types.Context, city: City, view: str = "AERIAL") -> None:
    """Adds a camera for one of the `VIEWS` of the city, and lights the scene for it.

    Doing it again moves the same sun and camera.
    """
    scene, unit, kind = context.scene, terrain.metres_per_unit(context.scene), VIEWS[view]
    if view in _SEARCHES:
        seen = scenery.read(context, city)
        camera = _best_of(context, seen, list(_SEARCHES[view](seen)))
    else:
        camera = _aerial(scene, city)
    camera.data.shift_x, camera[lighting.ATMOSPHERE] = 0, kind.atmosphere
    camera.data.clip_start, camera.data.display_size = (
        kind.clip_start / unit,
        kind.display_size / unit,
    )
    scene.camera = camera
    lighting.apply(scene)


def _camera(scene: bpy.types.Scene) -> bpy.types.Object:
    """Returns the add-on's camera, which sees as far as the horizon."""
    camera, unit = (
        lighting.marked(scene, "CityBrush Camera", "CAMERA"),
        terrain.metres_per_unit(scene),
    )
    camera.data.clip_end = max(60_000 / unit, 2 * math.dist(*arrays.box(scene.citybrush.terrain)))
    return camera


def _best_of(
    context: bpy.types.Context, seen: scenery.Scenery, tried: list[candidates.Candidate]
) -> bpy.types.Object:
    """Returns the camera, placed as the best candidate, and holding the sun's sides for it."""
    if not tried:
        raise CityError("The city has no street to stand in. Choose another view.")
    own = OwnObjects(context, seen.aspect)
    now = lighting.LIGHTS[context.scene.citybrush.light]
    chosen = candidates.best(
        tried, (now if now.sky else lighting.LIGHTS["DAY"]).elevation, own.blocked
    )
    camera, pose = _camera(context.scene), chosen.picture.pose
    camera.location = pose.eye / terrain.metres_per_unit(context.scene)
    camera.rotation_euler = Euler((math.pi / 2, 0, pose.bearing - math.pi / 2))
    camera.data.lens = pose.lens * camera.data.sensor_width / SENSOR
    camera.data.shift_y = (0.5 - pose.horizon) * min(seen.aspect, 1)
    camera[lighting.SUN_SIDES] = {
        name: sunlight.best_side(chosen.relief, chosen.picture, light.elevation)[0]
        for name, light in lighting.LIGHTS.items()
        if light.sky
    }
    return camera


def _aerial(scene: bpy.types.Scene, city: City) -> bpy.types.Object:
    """Returns the camera, placed to look down on most of the buildings."""
    unit = terrain.metres_per_unit(scene)
    buildings = city.fabric.buildings
    ground = city.roads.points
    plan = buildings.footprints.points
    middle = np.median(plan, axis=0)
    radius = max(np.quantile(np.linalg.norm(plan - middle, axis=1), _FRAMED), 120)
    near = ground[np.linalg.norm(ground[:, :2] - middle, axis=1) < 2 * radius]
    near = near if len(near) > 3 else ground
    bearing = _uphill(near)

    camera = _camera(scene)
    camera.rotation_euler = Euler((math.pi / 2 - _TILT, 0, bearing - math.pi / 2))
    distance = radius * 2 * _LENS / camera.data.sensor_width
    back = camera.rotation_euler.to_matrix() @ Vector((0, 0.03, 1))
    camera.location = (Vector((*middle, np.median(near[:, 2]))) + back * distance) / unit
    camera.location.z = max(camera.location.z, (ground[:, 2].max() + 100) / unit)
    camera.data.lens, camera.data.shift_y = _LENS, 0
    camera.data.clip_end = max(camera.data.clip_end, 20 * distance / unit)
    camera.pop(lighting.SUN_SIDES, None)
    return camera


def _uphill(points: Array) -> float:
    """Returns the direction in which the town rises, in radians anticlockwise from +X.

    A camera that looks that way sees the town from the sea or the valley.
    """
    offsets = points - points.mean(axis=0)
    rise = np.linalg.lstsq(offsets[:, :2], offsets[:, 2], rcond=None)[0]
    return math.atan2(rise[1] + 0.002, rise[0] + 0.001)
