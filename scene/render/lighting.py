"""Sun, sky and haze, for a time of day. All of it renders without the add-on."""

import math
from dataclasses import dataclass
from typing import Any

import bpy
import numpy as np
from mathutils import Euler, Vector

from .. import terrain
from ..wrappers import arrays, compat
from ..wrappers.nodes import Colour, Socket
from .shading.shader import NIGHT, WETNESS, Shader, Value

# A custom property of a camera: the sun's side for it, by the name of a time of day.
SUN_SIDES = "cb_sun_sides"
# Another: the factors on the fill light and on the haze that suit its view.
ATMOSPHERE = "cb_atmosphere"
_MARK = "cb_shot"
_HAZE = (40_000.0, 750.0)  # m across, and from the lowest ground up
_CLEAREST = 1 / 5200  # per metre, at a haze of 1
# The air is thickest near the ground. So a level camera gets this much more haze than one that
# looks down by 20 degrees or more.
_GROUND_HAZE = 2.6
_BLUENESS = (0.68, 0.85, 1.2)  # how much of each colour the air takes away
_ZENITH = (0.62, 0.84, 1.12)  # a factor on the colour of the high sky, where it is seen
_CLOUD_COVER = 0.13  # the share of the sky that counts as bright cloud, for its light
_FAR_LAND = (0.36, 0.42, 0.42)  # how bright land beyond the terrain is, beside the haze


@dataclass(frozen=True)
class Light:
    """The sun or the moon, the sky and the haze at one time of day."""

    label: str
    elevation: float  # of the sun or the moon, in degrees
    side: float  # degrees from behind the camera
    strength: float  # of the sun or the moon
    colour: Colour  # of the sun or the moon
    sky: float  # the strength of the daylight sky; 0 for a night sky
    haze: Colour
    clouds: Colour
    cloud_shade: Colour
    fill: Colour  # light from overhead that the camera does not see, which opens up the shade
    night: float  # how brightly windows and lamps are lit


LIGHTS = {
    "DAY": Light(
        "Day",
        elevation=36,
        side=66,
        strength=7.2,
        colour=(1.0, 0.92, 0.8),
        sky=0.15,
        haze=(0.74, 0.86, 1.06),
        clouds=(2.9, 2.8, 2.65),
        cloud_shade=(0.7, 0.78, 0.95),
        fill=(0.75, 0.6, 0.4),
        night=0.0,
    ),
    "GOLDEN_HOUR": Light(
        "Golden Hour",
        elevation=10,
        side=76,
        strength=7.0,
        colour=(1.0, 0.68, 0.4),
        sky=0.23,
        haze=(0.72, 0.57, 0.47),
        clouds=(1.8, 1.15, 0.72),
        cloud_shade=(0.5, 0.44, 0.5),
        fill=(0.32, 0.32, 0.36),
        night=0.04,
    ),
    "NIGHT": Light(
        "Night",
        elevation=38,
        side=125,
        strength=0.3,
        colour=(0.5, 0.66, 1.0),
        sky=0.0,
        haze=(0.06, 0.062, 0.095),
        clouds=(0.07, 0.065, 0.085),
        cloud_shade=(0.05, 0.048, 0.068),
        fill=(0.0, 0.0, 0.0),
        night=1.0,
    ),
}
_NIGHT_SKY = ((0.06, 0.075, 0.14), (0.035, 0.06, 0.14))  # at the horizon, and overhead


def marked(scene: bpy.types.Scene, name: str, kind: str) -> Any:
    """Returns the add-on's own "CAMERA", "LIGHT" or "MESH" in a scene, adding it if need be."""
    for existing in scene.objects:
        if existing.get(_MARK) and existing.type == kind:
            return existing
    makers = {"CAMERA": bpy.data.cameras.new, "MESH": bpy.data.meshes.new}
    made = bpy.data.objects.new(
        name, makers[kind](name) if kind in makers else bpy.data.lights.new(name, "SUN")
    )
    made[_MARK] = True
    scene.collection.objects.link(made)
    return made


def apply(scene: bpy.types.Scene, side: float | None = None) -> None:
    """Sets the sun, the sky and the haze to the scene's time of day.

    The sun stands to one side of the camera, so that one wall is lit and one in shade. `side` is
    that angle in degrees from behind the camera, in place of the one that the camera holds or
    else the time of day's own.
    """
    light, unit = LIGHTS[scene.citybrush.light], terrain.metres_per_unit(scene)
    scene[NIGHT] = light.night
    back = (
        scene.camera.matrix_basis.to_3x3() @ Vector((0, 0, 1))
        if scene.camera
        else Vector((0, -1, 0))
    )
    if side is None:
        sides = scene.camera.get(SUN_SIDES, {}) if scene.camera else {}
        side = sides.get(scene.citybrush.light, light.side)
    azimuth = math.atan2(back.y, back.x) + math.radians(side)
    sun = marked(scene, "CityBrush Sun", "LIGHT")
    sun.rotation_euler = Euler((math.radians(90 - light.elevation), 0, azimuth + math.pi / 2))
    sun.data.energy, sun.data.color, sun.data.angle = (
        light.strength,
        light.colour,
        math.radians(0.8),
    )
    fill, air = scene.camera.get(ATMOSPHERE, (1, 1)) if scene.camera else (1, 1)
    _sky(scene, light, azimuth, fill)
    if ground := terrain.current(scene):
        thickness = np.interp(back.z, (0, math.sin(math.radians(20))), (_GROUND_HAZE, 1))
        _haze(scene, ground, light, unit, air * float(thickness))
    scene.update_tag()


def wet_the_streets(scene: bpy.types.Scene) -> None:
    """Passes the scene's wetness on to the materials of the streets."""
    scene[WETNESS] = scene.citybrush.wetness
    scene.update_tag()


def _sky(scene: bpy.types.Scene, light: Light, azimuth: float, fill: float) -> None:
    if not (scene.world and scene.world.get(_MARK)):
        if scene.world:
            scene.world.use_fake_user = True  # or saving would drop the artist's own
        scene.world = bpy.data.worlds.new("CityBrush Sky")
        scene.world[_MARK] = True
    compat.sample_sky_coarsely(scene.world)
    nodes = Shader(compat.node_tree(scene.world), 1.0)
    view = nodes.add("ShaderNodeTexCoord")["Generated"]
    z = nodes.split(view)[2]
    path = nodes.add("ShaderNodeLightPath")
    direct, mirrored = (Value(nodes, path[f"Is {kind} Ray"]) for kind in ("Camera", "Glossy"))
    sky = (
        _daylight(nodes, view, light, azimuth)
        if light.sky
        else nodes.mix(z.ramp(0, 0.5), *_NIGHT_SKY)
    )
    horizon = (z.ramp(0.075, -0.005), light.haze)
    # A view transform washes the colour out of a bright sky.
    deeper = nodes.vector("MULTIPLY", sky, nodes.mix(z.ramp(0.0, 0.22), (1, 1, 1), _ZENITH))
    clouds = _clouds(nodes, view, light, azimuth)
    seen = nodes.layered(deeper, *clouds, horizon, *_far_land(nodes, view, light))
    # What only lights the scene needs no detail, and is faster without it.
    ground = (z < 0, tuple(np.multiply(light.haze, _FAR_LAND)))
    plain = nodes.layered(sky, (_CLOUD_COVER, light.clouds), horizon, ground)
    # The fill comes from high up, where it reaches into streets.
    plain = nodes.vector(
        "ADD", plain, nodes.times(nodes.join(*light.fill), z.ramp(0.2, 0.65, 0, fill))
    )
    both = (nodes.add("ShaderNodeBackground", {0: colour})[0] for colour in (plain, seen))
    nodes.add("ShaderNodeOutputWorld", {0: nodes.either(direct | mirrored, *both)})


def _clouds(nodes: Shader, view: Socket, light: Light, azimuth: float) -> list[tuple[Value, Any]]:
    """Returns layers of high streaks, and of heaped clouds that are bright towards the sun."""
    x, y, z = nodes.split(view)
    overhead = (z | 0) + 0.22
    # The heaps have height as well as breadth, so they are not squashed flat near the horizon.
    at = nodes.join(x / overhead, y / overhead, z * 2.2)
    sunward = nodes.vector("ADD", at, (0.05 * math.cos(azimuth), 0.05 * math.sin(azimuth), 0.07))
    heaps, beyond = (nodes.noise(0.62, n, p, flat=False) for n, p in ((7, at), (3, sunward)))
    weather = nodes.noise(2.9, 0, at) * 0.5
    shade = (beyond - heaps).ramp(-0.3, 0.35, 0, 0.75) + (heaps + weather).ramp(0.5, 1.3, 0, 0.35)
    streaks = nodes.noise(1.0, 5, nodes.join((x + 0.4 * y) / overhead, y / overhead * 0.3, 0))
    return [
        ((streaks - weather).ramp(-0.1, 1.4, 0, 0.16), light.clouds),
        (
            (heaps + weather).ramp(0.22, 0.55) * z.ramp(0.0, 0.14, 0.25, 0.97),
            nodes.mix(shade, light.clouds, light.cloud_shade),
        ),
    ]


def _far_land(nodes: Shader, view: Socket, light: Light) -> list[tuple[Value, Colour]]:
    """Returns layers of low hills in the haze, which fill the gap beyond the terrain's edge."""
    x, y, z = nodes.split(view)
    colour: Any = tuple(np.multiply(light.haze, _FAR_LAND))
    ridge = nodes.noise(0.22, 3, nodes.join(x, y, 0))
    below = (0 - z) | 0.004
    fields = nodes.noise(2.0, 2, nodes.join(x / below, y / below, 0))
    return [
        ((z - ridge * 0.006).ramp(0.0065, 0.0055, 0, 0.45), colour),
        ((z + fields * below * 0.5).ramp(0.002, -0.05), colour),
    ]


def _daylight(nodes: Shader, view: Socket, light: Light, azimuth: float) -> Socket:
    sky = nodes.add(
        "ShaderNodeTexSky",
        sky_type=compat.sky_type(),
        sun_disc=False,
        sun_elevation=math.radians(light.elevation),
        sun_rotation=math.pi / 2 - azimuth,
    )[0]
    lifted = nodes.vector(
        "MULTIPLY_ADD", nodes.vector("MAXIMUM", view, (-1, -1, 0)), (1, 1, 1), (0, 0, 0.13)
    )
    nodes.tree.links.new(nodes.vector("NORMALIZE", lifted), sky.node.inputs[0])
    return nodes.times(sky, light.sky)


def _haze(
    scene: bpy.types.Scene, ground: bpy.types.Object, light: Light, unit: float, thickness: float
) -> None:
    """Fills a box around the terrain with air that dims and tints, but scatters nothing.

    Such air costs little to render, and works on the artist's own materials too.
    """
    air, (low, high) = marked(scene, "CityBrush Haze", "MESH"), arrays.box(ground)
    half, top = (
        max(_HAZE[0] / unit, 3 * (high - low).max()) / 2,
        max(_HAZE[1] / unit, 1.2 * (high - low)[2]),
    )
    points = [(x, y, z) for z in (-50 / unit, top) for y in (-half, half) for x in (-half, half)]
    sides = np.array([0, 2, 3, 1, 4, 5, 7, 6, 0, 1, 5, 4, 2, 6, 7, 3, 0, 4, 6, 2, 1, 3, 7, 5])
    air.data.clear_geometry()
    arrays.fill(air.data, np.array(points), sides, np.full(6, 4))
    air.location, air["cb_role"] = (*(low + high)[:2] / 2, low[2]), "data"
    air.hide_viewport, air.hide_render, air.visible_shadow = True, not scene.citybrush.haze, False
    if not air.data.materials:
        air.data.materials.append(bpy.data.materials.new("CityBrush Haze"))
    nodes = Shader(compat.node_tree(air.data.materials[0]), unit)
    density = (
        _CLEAREST
        * thickness
        * unit
        * scene.citybrush.haze
        * Value(nodes, nodes.add("ShaderNodeLightPath")["Is Camera Ray"])
    )
    most = max(_BLUENESS)
    absorbed = {0: tuple(1 - share / most for share in _BLUENESS), 1: density * most}
    glow = {0: tuple(np.multiply(light.haze, _BLUENESS)), 1: density}
    both = {
        0: nodes.add("ShaderNodeVolumeAbsorption", absorbed)[0],
        1: nodes.add("ShaderNodeEmission", glow)[0],
    }
    nodes.add("ShaderNodeOutputMaterial", {"Volume": nodes.add("ShaderNodeAddShader", both)[0]})
    compat.make_volume_even(air.data.materials[0])
    scene.eevee.volumetric_start, scene.eevee.volumetric_end = 5 / unit, 15_000 / unit
