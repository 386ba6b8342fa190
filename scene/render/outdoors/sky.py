"""The world: a sky with clouds, which glows towards the sun and over a lit city."""

import bpy
import numpy as np

from ...wrappers import compat
from ...wrappers.nodes import Socket
from ..shading.shader import Shader, Value
from . import clouds, stage
from .clock import Course

_CLOUD_COVER = 0.1  # the share of a fair sky that counts as bright cloud, for its light
_FILL_BY_SIDE = (0.2, 2.2)  # factors on the fill light, towards the sun and opposite it
_FILL_MIRRORED = 0.2  # the share of the fill light that shows in reflections
_GROUND = (0.36, 0.42, 0.42)  # how bright land below the horizon is, beside the haze


def towards_the_sun(nodes: Shader, course: Course) -> Socket:
    """Returns the level unit vector towards the sun."""
    azimuth = course["azimuth"]
    return course.vector(nodes, np.stack([np.cos(azimuth), np.sin(azimuth), 0 * azimuth], axis=1))


def airlight(nodes: Shader, course: Course, view: Socket, sun: Socket, base: Socket) -> Socket:
    """Returns a `base` colour with the glow that the air has in a direction, low and sunwards."""
    facing = nodes.vector("DOT_PRODUCT", view, sun).ramp(-0.6, 1)
    squared, low = facing * facing, (abs(nodes.split(view)[2]) * 9).halvings()
    amount = squared * (0.25 + 0.75 * squared * squared) * low
    return nodes.vector("MULTIPLY_ADD", course.vector(nodes, course["glow"]), amount, base)


def build(scene: bpy.types.Scene, course: Course, fill: float, town_glow: float) -> None:
    """Gives a scene the add-on's world, with factors on the fill light and on the city's glow."""
    if not (scene.world and scene.world.get(stage.MARK)):
        if scene.world:
            scene.world.use_fake_user = True  # or saving would drop the artist's own
        scene.world = bpy.data.worlds.new("CityBrush Sky")
        scene.world[stage.MARK] = True
    compat.sample_sky_coarsely(scene.world)
    nodes = Shader(compat.node_tree(scene.world), 1.0)
    nodes.tree.animation_data_clear()
    view, sun = nodes.add("ShaderNodeTexCoord")["Generated"], towards_the_sun(nodes, course)
    z = nodes.split(view)[2]
    haze, low, zenith, bright, shade, overhead = (
        course.vector(nodes, course[name])
        for name in ("haze", "sky", "zenith", "clouds", "cloud_shade", "fill")
    )
    lamps = course.vector(nodes, course["town_glow"] * town_glow)
    clear = nodes.layered(haze, (z.ramp(0, 0.16).sqrt(), low), (z.ramp(0.1, 0.6), zenith))
    clear = nodes.vector("MULTIPLY_ADD", lamps, 0.3 * (abs(z) * 8).halvings(), clear)
    clear = airlight(nodes, course, view, sun, clear)
    ground = nodes.vector("MULTIPLY", haze, _GROUND)
    # Clouds are lit from below by the city, and from the side by a low sun.
    shade = nodes.vector("MULTIPLY_ADD", lamps, (0.3,) * 3, shade)
    bright = airlight(nodes, course, view, sun, bright)
    cover = course.number(nodes, course["cover"])
    tones, below = clouds.Tones(bright, shade), (z.ramp(0, -0.05), ground)
    streaks, layer = clouds.overhead(nodes, view, sun, cover, tones)
    heaps = clouds.heaps(nodes, view, sun, cover, tones)
    seen = nodes.layered(clear, streaks, *heaps, layer, below)
    # What only lights the scene needs no detail, and is faster without it.
    plain = nodes.layered(clear, (_CLOUD_COVER, bright), (z < 0, ground))
    # The fill comes from high up, where it reaches into streets. Most comes from opposite the sun,
    # as light from sunlit walls does, so that it opens up shaded walls more than the ground.
    opposite = nodes.vector("DOT_PRODUCT", view, sun).ramp(0.3, -0.7, *_FILL_BY_SIDE)
    plain = nodes.vector("MULTIPLY_ADD", overhead, z.ramp(0.2, 0.65, 0, fill) * opposite, plain)
    path = nodes.add("ShaderNodeLightPath")
    direct, mirrored = (Value(nodes, path[f"Is {kind} Ray"]) for kind in ("Camera", "Glossy"))
    # Glass and paint mirror some of the fill too, or they would be bluer than all around them.
    reflected = nodes.layered(clear, streaks, layer, below)
    reflected = nodes.vector("MULTIPLY_ADD", overhead, (_FILL_MIRRORED * fill,) * 3, reflected)
    lighting, in_mirrors, in_view = (
        nodes.add("ShaderNodeBackground", {0: colour})[0] for colour in (plain, reflected, seen)
    )
    world = nodes.either(direct, nodes.either(mirrored, lighting, in_mirrors), in_view)
    nodes.add("ShaderNodeOutputWorld", {0: world})
