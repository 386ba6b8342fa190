"""A sun, a sky and a camera that frames the city."""

import math
from typing import Any

import bpy
import numpy as np
from mathutils import Euler, Vector

from ..core.city import City
from ..core.records import Array
from . import compat, terrain
from .nodes import Nodes

_MARK = "cb_shot"
_LENS = 40.0  # mm
_TILT = math.radians(24)  # below the horizon
_SUN_ELEVATION = math.radians(33)
_SUN_SIDE = math.radians(62)  # from behind the camera, so that one wall is lit and one in shade
_FRAMED = 0.62  # the share of the buildings that the camera must see


def set_up(context: bpy.types.Context, city: City) -> None:
    """Doing it again moves the same sun and camera."""
    scene, unit = context.scene, terrain.metres_per_unit(context.scene)
    buildings = city.fabric.buildings
    ground = city.roads.points
    plan = buildings.footprints.points
    middle = np.median(plan, axis=0)
    radius = max(np.quantile(np.linalg.norm(plan - middle, axis=1), _FRAMED), 120)
    near = ground[np.linalg.norm(ground[:, :2] - middle, axis=1) < 2 * radius]
    near = near if len(near) > 3 else ground
    bearing = _uphill(near)

    camera = _object(scene, "CityBrush Camera", "CAMERA")
    camera.rotation_euler = Euler((math.pi / 2 - _TILT, 0, bearing - math.pi / 2))
    distance = radius * 2 * _LENS / camera.data.sensor_width
    back = camera.rotation_euler.to_matrix() @ Vector((0, 0.03, 1))
    camera.location = (Vector((*middle, np.median(near[:, 2]))) + back * distance) / unit
    camera.location.z = max(camera.location.z, (ground[:, 2].max() + 100) / unit)
    reach = max(20 * distance / unit, 2 * scene.citybrush.terrain.dimensions.length)
    camera.data.lens, camera.data.clip_start, camera.data.clip_end = _LENS, 2 / unit, reach
    camera.data.display_size = 60 / unit
    scene.camera = camera

    azimuth = bearing + math.pi + _SUN_SIDE  # towards the sun
    sun = _object(scene, "CityBrush Sun", "LIGHT")
    sun.location = camera.location + Vector((0, 0, 100 / unit))
    sun.rotation_euler = Euler((math.pi / 2 - _SUN_ELEVATION, 0, azimuth + math.pi / 2))
    sun.data.energy, sun.data.color, sun.data.angle = 5.6, (1.0, 0.93, 0.82), math.radians(0.8)
    _sky(scene, azimuth)


def _uphill(points: Array) -> float:
    """The bearing in which the town rises, so that it is seen from the sea or the valley."""
    offsets = points - points.mean(axis=0)
    rise = np.linalg.lstsq(offsets[:, :2], offsets[:, 2], rcond=None)[0]
    return math.atan2(rise[1] + 0.002, rise[0] + 0.001)


def _object(scene: bpy.types.Scene, name: str, kind: str) -> Any:
    for existing in scene.objects:
        if existing.get(_MARK) and existing.type == kind:
            return existing
    data = bpy.data.cameras.new(name) if kind == "CAMERA" else bpy.data.lights.new(name, "SUN")
    made = bpy.data.objects.new(name, data)
    made[_MARK] = True
    scene.collection.objects.link(made)
    return made


def _sky(scene: bpy.types.Scene, azimuth: float) -> None:
    if not (scene.world and scene.world.get(_MARK)):
        if scene.world:
            scene.world.use_fake_user = True  # or saving would drop the artist's own
        scene.world = bpy.data.worlds.new("CityBrush Sky")
        scene.world[_MARK] = True
    nodes = Nodes(compat.node_tree(scene.world))
    # Below the horizon the sky stays the colour of haze, where it would turn black.
    view = nodes.add("ShaderNodeTexCoord")["Generated"]
    lifted = nodes.add("ShaderNodeVectorMath", {0: view, 1: (-1, -1, 0.12)}, operation="MAXIMUM")[0]
    sky = nodes.add(
        "ShaderNodeTexSky",
        sky_type=compat.sky_type(),
        sun_disc=False,
        sun_elevation=_SUN_ELEVATION,
        sun_rotation=math.pi / 2 - azimuth,
    )[0]
    nodes.tree.links.new(lifted, sky.node.inputs[0])
    nodes.add("ShaderNodeOutputWorld", {0: nodes.add("ShaderNodeBackground", {0: sky, 1: 0.12})[0]})
