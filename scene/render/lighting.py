"""Sets the sun, the sky and the air by the scene's settings, to render without the add-on."""

import math

import bpy
import numpy as np
from mathutils import Vector

from .. import terrain
from .outdoors import cloud_shadows, haze, night_lights, sky, stage
from .outdoors.clock import Course
from .outdoors.lights import FROM_THE_AIR, LIGHTS, by_elevation
from .shading.shader import NIGHT, STILL_WATER, UNLIT, WETNESS, WHITE_LAMPS

# A custom property of a camera: the sun's side for it, by the name of a time of day.
SUN_SIDES = "cb_sun_sides"
# Another: the factors on the fill light and on the haze that suit its view.
ATMOSPHERE = "cb_atmosphere"
CLOCK = "TIME_OF_DAY"  # the light that follows the scene's hour
CHOICES = (
    *((name, name.replace("_", " ").title(), "", n) for n, name in enumerate(LIGHTS)),
    (CLOCK, "Time of Day", "Follow an hour that can be keyframed", 100),
)
_LOOKING_DOWN = math.sin(math.radians(8))  # the sine of the tilt of a camera that looks down
# The air is thickest near the ground. So a level camera gets this much more haze than one that
# looks down.
_GROUND_HAZE = 1.3
_ELECTRIC = ((1800, 1900, 1960), (0.05, 0.3, 1.0))  # how much a city lights its sky, by the year
_WHITE = ((1935, 1960, 1995, 2025, 2050), (0.0, 0.4, 0.2, 0.45, 0.8))  # its share of white lamps


def apply(scene: bpy.types.Scene, side: float | None = None) -> None:
    """Sets the sun, the sky and the haze to the scene's light.

    Unless that follows the hour, the sun stands to one side of the camera, so that one wall is lit
    and one in shade. `side` is that angle in degrees from behind the camera, in place of the one
    that the camera holds or else the light's own.
    """
    name, camera, unit = scene.citybrush.light, scene.camera, terrain.metres_per_unit(scene)
    back = camera.matrix_basis.to_3x3() @ Vector((0, 0, 1)) if camera else Vector((0, -1, 0))
    lights = FROM_THE_AIR if back.z > _LOOKING_DOWN else LIGHTS
    if name == CLOCK:
        course = Course.daily(scene, by_elevation(lights))
    else:
        light = lights[name]
        if side is None:
            side = (camera.get(SUN_SIDES, {}) if camera else {}).get(name, light.side)
        course = Course.still(scene, light, math.atan2(back.y, back.x) + math.radians(side))
    course.set(scene, f'["{NIGHT}"]', course["night"])
    course.set(scene, f'["{UNLIT}"]', course["unlit"])
    sun, ground = _sun(scene, course), terrain.current(scene)
    fill, air = camera.get(ATMOSPHERE, (1, 1)) if camera else (1, 1)
    glow = float(np.interp(ground.citybrush.year, *_ELECTRIC)) if ground else 0.0
    sky.build(scene, course, fill, glow)
    if ground:
        scene[WHITE_LAMPS] = float(np.interp(ground.citybrush.year, *_WHITE))
        city = stage.city_of(ground)
        town = stage.town(ground, city, unit)
        air *= float(np.interp(back.z, (0, _LOOKING_DOWN), (_GROUND_HAZE, 1)))
        # A view's thicker air is there for depth, and must not brighten its night sky.
        haze.build(scene, ground, course, town, thickness=air, town_glow=glow / max(air, 1))
        dappled = scene.citybrush.use_cloud_shadows and (name == CLOCK or LIGHTS[name].is_sunny)
        cloud_shadows.place(scene, sun, town, unit, wanted=dappled)
        dark = scene.citybrush.use_lamp_lights and course["night"].max() > night_lights.DARK
        night_lights.place(scene, ground, city, wanted=bool(dark))
    scene.update_tag()


def wet_the_streets(scene: bpy.types.Scene) -> None:
    """Passes the scene's wetness on to the materials of the streets."""
    scene[WETNESS] = scene.citybrush.wetness
    scene.update_tag()


def stir_the_water(scene: bpy.types.Scene) -> None:
    """Tells the material of water whether it moves with the frame."""
    scene[STILL_WATER] = float(not scene.citybrush.use_waves)
    scene.update_tag()


def _sun(scene: bpy.types.Scene, course: Course) -> bpy.types.Object:
    """Returns the lamp that is the sun or the moon, set on its course."""
    sun, tilt = stage.marked(scene, "CityBrush Sun", "LIGHT"), np.radians(90 - course["elevation"])
    turns = np.stack([tilt, 0 * tilt, course["azimuth"] + math.pi / 2], axis=1)
    course.set(sun, "rotation_euler", turns)
    course.set(sun.data, "energy", course["strength"])
    course.set(sun.data, "color", course["colour"])
    course.set(sun.data, "angle", np.radians(course["width"]))
    return sun
