"""Nodes for how street lamps look from afar: as points of light, and as streaks on the water."""

import bpy

from ....core.model import shallows, tiles
from ...wrappers import compat
from ...wrappers.fields import Fields
from ...wrappers.nodes import Socket
from ..shading.shader import Shader

_MARK = "cb_glint"  # a custom property of the points' material, which holds the scene's unit
_FROM = (130.0, 320.0)  # m from the camera, between which a lamp's point grows from nothing
_SIZE = 0.0005  # its radius over its distance, which is about half a pixel
_BRIGHTNESS = (14.0, 200.0)  # of the dimmest and of the brightest
_ABOVE = 0.4  # m by which it stands over its lamp's light, so that the lamp does not hide it
_TO_THE_WATER = (14.0, 30.0)  # m towards the camera, at one of which a mirrored lamp has water
_DROP = 25.0  # m from a lamp's head, within which that water lies


def points(nodes: Fields, heads: Socket, away: Socket, unit: float) -> Socket:
    """Returns a ball of light on each far lamp, which keeps its size in the picture.

    A lamp's own glass is too small to be found by a few samples. `away` is a field of the distance
    from the camera.
    """
    ball = nodes.add("GeometryNodeMeshIcoSphere", {"Radius": _SIZE, "Subdivisions": 1})[0]
    ball = nodes.add("GeometryNodeSetMaterial", {0: ball, "Material": _material(unit)})[0]
    grown = nodes.between(away, _FROM[0] / unit, _FROM[1] / unit)
    raised = nodes.add("GeometryNodeSetPosition", {0: heads, "Offset": (0, 0, _ABOVE / unit)})[0]
    inputs = {"Points": raised, "Selection": grown, "Instance": ball}
    inputs["Scale"] = nodes.math("MULTIPLY", away, grown)
    return nodes.add("GeometryNodeInstanceOnPoints", inputs)[0]


def mirrored(
    nodes: Fields, heads: Socket, eye: Socket, waters: list[bpy.types.Object], unit: float
) -> Socket:
    """Returns the lamps' heads that have water just before them, as seen from an eye."""
    water, place = nodes.geometry_of(waters), nodes.add("GeometryNodeInputPosition")[0]
    way = nodes.vector("MULTIPLY", nodes.vector("SUBTRACT", eye, place), (1, 1, 0))
    shoal = nodes.split(nodes.named(shallows.ATTRIBUTE, "FLOAT_VECTOR"))[0]
    is_wet: Socket = 0.0
    for metres in _TO_THE_WATER:
        start = nodes.vector(
            "MULTIPLY_ADD", nodes.vector("NORMALIZE", way), (metres / unit,) * 3, place
        )
        inputs = {0: water, "Attribute": shoal, "Source Position": start}
        ray = nodes.add("GeometryNodeRaycast", inputs | {"Ray Length": _DROP / unit})
        # The sea's sheet runs on under the land, where it has no depth.
        is_deep = nodes.math("LESS_THAN", ray["Attribute"], shallows.DEEP)
        is_wet = nodes.math("MULTIPLY_ADD", ray["Is Hit"], is_deep, is_wet)
    return nodes.add("GeometryNodeSeparateGeometry", {0: heads, 1: is_wet})[0]


def _material(unit: float) -> bpy.types.Material:
    """Returns the material of the points, which is made once so that the artist's changes last."""
    for each in bpy.data.materials:
        if each.get(_MARK) == unit and not each.library:
            return each
    material = bpy.data.materials.new("CityBrush Far Lamp")
    material[_MARK] = unit
    nodes = Shader(compat.node_tree(material), unit)
    draw = nodes.instance_draw()
    strength = (draw * draw * draw).ramp(0, 1, *_BRIGHTNESS) * nodes.night()
    colour = nodes.attribute(tiles.COLOURS[0], "INSTANCER")[1]
    light = nodes.add("ShaderNodeEmission", {0: colour, 1: strength})[0]
    nodes.add("ShaderNodeOutputMaterial", {0: nodes.veil(nodes.lamps_on(), light)})
    compat.leave_emission_unsampled(material)
    return material
