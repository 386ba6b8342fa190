"""The air: a volume that dims and tints but scatters nothing.

Such air costs little to render, and works on the artist's own materials too.
"""

import bpy
import numpy as np

from ... import terrain
from ...wrappers import arrays, compat
from ...wrappers.nodes import Socket
from ..shading.shader import Shader, Value
from . import sky, stage
from .clock import Course

_RADIUS = 27_000.0  # m; less than the far land's, so that the horizon still shows as a line
_DEPTH = (50.0, 900.0)  # m below and above the lowest ground
_SIDES = 24
_CLEAREST = 1 / 5200  # per metre, at a haze of 1
_BLUENESS = (0.72, 0.88, 1.15)  # how much of each colour the air takes away
_BRIGHTEST = 7.0  # how much more the air glows over the middle of a city than its clouds do
_ALL_ROUND = (0.12, 0.6)  # the shares of the sun's and a city's glow in air of one colour
_DOME = (250.0, 0.3)  # m by which a city's glow is wider than the city, and its height over that


def build(
    scene: bpy.types.Scene,
    ground: bpy.types.Object,
    course: Course,
    town: stage.Town,
    *,
    thickness: float,
    town_glow: float,
) -> None:
    """Fills a drum around the terrain with air, given factors on its density and its glow."""
    air, (low, high) = stage.marked(scene, "CityBrush Haze", "MESH"), arrays.box(ground)
    unit = terrain.metres_per_unit(scene)
    radius = max(_RADIUS / unit, 1.5 * (high - low).max())
    levels = -_DEPTH[0] / unit, max(_DEPTH[1] / unit, 1.2 * (high - low)[2])
    ring, index = radius * np.exp(2j * np.pi * np.arange(_SIDES) / _SIDES), np.arange(_SIDES)
    points = np.array([(at.real, at.imag, z) for z in levels for at in ring])
    walls = np.stack([index, np.roll(index, -1), np.roll(index, -1) + _SIDES, index + _SIDES], 1)
    corners = np.concatenate([walls.ravel(), index[::-1], index + _SIDES])
    air.data.clear_geometry()
    arrays.fill(air.data, points, corners, np.array([4] * _SIDES + [_SIDES] * 2))
    air.location, air["cb_role"] = (*(low + high)[:2] / 2, low[2]), "data"
    air.hide_viewport, air.hide_render, air.visible_shadow = True, not scene.citybrush.haze, False
    if not air.data.materials:
        air.data.materials.append(bpy.data.materials.new("CityBrush Haze"))
    nodes = Shader(compat.node_tree(air.data.materials[0]), unit)
    nodes.tree.animation_data_clear()
    density = course.number(
        nodes, _CLEAREST * thickness * unit * scene.citybrush.haze * course["air"]
    )
    density = density * Value(nodes, nodes.add("ShaderNodeLightPath")["Is Camera Ray"])
    colour = _colour(nodes, course, town, town_glow)
    most = max(_BLUENESS)
    absorbed = {0: tuple(1 - share / most for share in _BLUENESS), 1: density * most}
    glow = {0: nodes.vector("MULTIPLY", colour, _BLUENESS), 1: density}
    both = {
        0: nodes.add("ShaderNodeVolumeAbsorption", absorbed)[0],
        1: nodes.add("ShaderNodeEmission", glow)[0],
    }
    nodes.add("ShaderNodeOutputMaterial", {"Volume": nodes.add("ShaderNodeAddShader", both)[0]})
    compat.make_volume_even(air.data.materials[0])
    compat.leave_emission_unsampled(air.data.materials[0])
    scene.eevee.volumetric_start, scene.eevee.volumetric_end = 5 / unit, _RADIUS / unit


def _colour(nodes: Shader, course: Course, town: stage.Town, town_glow: float) -> Socket:
    """Returns the colour of the air, which glows towards the sun and over a lit town."""
    if not compat.volume_may_vary():
        sunward, lamps = _ALL_ROUND[0] * course["glow"], _ALL_ROUND[1] * course["town_glow"]
        return course.vector(nodes, course["haze"] + sunward + town_glow * lamps)
    view = nodes.times(nodes.geometry["Incoming"], -1)
    colour = course.vector(nodes, course["haze"])
    colour = sky.airlight(nodes, course, view, sky.towards_the_sun(nodes, course), colour)
    if course["town_glow"].any():
        lamps = course.vector(nodes, course["town_glow"] * town_glow)
        colour = nodes.vector("MULTIPLY_ADD", lamps, _over(nodes, view, town), colour)
    return colour


def _over(nodes: Shader, view: Socket, town: stage.Town) -> Value:
    """Returns how much a line of sight glows, which is most through the middle of a town.

    The value is the same all along a line, so the volume stays even.
    """
    width = town.radius + _DOME[0]
    squash = (1 / width, 1 / width, 1 / (width * _DOME[1]))
    offset = nodes.vector("SUBTRACT", tuple(town.middle), nodes.metres())
    way = nodes.vector("NORMALIZE", nodes.vector("MULTIPLY", view, squash))
    miss = nodes.vector("CROSS_PRODUCT", nodes.vector("MULTIPLY", offset, squash), way)
    return _BRIGHTEST / (1 + 4 * nodes.vector("DOT_PRODUCT", miss, miss))
