"""Light objects for the street lamps near the camera and by the water, and for landmarks.

Geometry Nodes instance them, so they follow the camera, the city's Age and the hour by themselves.
"""

import math
from enum import Enum, auto

import bpy
import numpy as np

from ....core.model import lamp_colours, tiles
from ....core.model.city import City
from ....core.records import digest
from ... import terrain
from ...wrappers import arrays, compat
from ...wrappers.fields import Fields
from ...wrappers.nodes import Colour, Socket
from ..shading.shader import LAMP_REACH, NIGHT, Shader
from . import clock, floodlights, glints, stage

NAME = "Night Lights"
_MODEL, _MADE_FOR = "cb_night_light", "cb_digest"  # custom properties of a light, and of the whole
_REACH, _MOST_LAMPS = 140.0, 96  # m from the camera, and how many lamps within that give light
_MOST_FLOODLIGHTS = 96  # likewise the nearest, but at any distance
_MOST_MIRRORED, _MIRRORED_WATTS = 160, 11_000.0  # of the lamps that are streaks on the water
_ANYWHERE = 1e9  # m
_HIGH = 5.0  # m; a lamp whose head is higher has the second of these powers
_WATTS = (1100.0, 4500.0)
DARK = 0.1  # the brightness of the scene's lights from which there are any light objects
_FLOOD_COLOUR, _FLOOD_CONE = (1.0, 0.66, 0.32), 95.0  # the latter in degrees


class _Use(Enum):
    """What a light object is for."""

    STREET = auto()
    FLOOD = auto()
    REFLECTION = auto()  # it shows only in what is shiny


def place(
    scene: bpy.types.Scene, ground: bpy.types.Object, city: City | None, *, wanted: bool
) -> None:
    """Adds the lights of a city, brings them up to date, or hides them if they are not wanted."""
    wanted = wanted and city is not None
    scene[LAMP_REACH] = _REACH * wanted
    if wanted or stage.find(scene, NAME):
        stage.part(scene, NAME).hide_render = not wanted
        follow(scene, ground, city)


def follow(scene: bpy.types.Scene, ground: bpy.types.Object, city: City | None) -> None:
    """Moves the lights that a scene shows to a city's present lamps and landmarks."""
    if (placed := stage.find(scene, NAME)) is None or placed.hide_render:
        return
    unit, entries = terrain.metres_per_unit(scene), ground.citybrush.city.tiles
    lamps = [e.object for e in entries if e.object and e.object.get("cb_instances") == "lamps"]
    spots = floodlights.plan(city, ground.citybrush.year)
    if placed.data.get(_MADE_FOR) != (made_for := digest(*spots, unit)):
        mesh = placed.data
        mesh.clear_geometry()
        mesh[_MADE_FOR] = made_for
        if len(spots.places):
            mesh.vertices.add(len(spots.places))
            arrays.write(
                mesh,
                "position",
                "FLOAT_VECTOR",
                "POINT",
                floodlights.mounted(ground, spots.places, unit),
            )
            arrays.write(mesh, "cb_rotation", "FLOAT_VECTOR", "POINT", spots.rotations)
            arrays.write(mesh, "cb_model", "INT", "POINT", spots.size)
    tree = stage.node_group(placed)
    waters = [e.object for e in entries if e.object and e.object.get("cb_role") == "water"]
    made_for = digest([each.session_uid for each in (*lamps, *waters)], unit)
    if tree.get(_MADE_FOR) != made_for:
        _build(scene, Fields(tree), lamps, waters, unit)
        tree[_MADE_FOR] = made_for


def _build(
    scene: bpy.types.Scene,
    nodes: Fields,
    lamps: list[bpy.types.Object],
    waters: list[bpy.types.Object],
    unit: float,
) -> None:
    """Adds the nodes that put lights on the lamps that some objects instance, and on landmarks."""
    nodes.tree.animation_data_clear()
    camera = nodes.add("GeometryNodeObjectInfo", {0: nodes.add("GeometryNodeInputActiveCamera")[0]})
    between = {0: nodes.add("GeometryNodeInputPosition")[0], 1: camera["Location"]}
    away = nodes.add("ShaderNodeVectorMath", between, operation="DISTANCE")[1]

    def nearest(points: Socket, most: int, reach: float) -> Socket:
        ordered = nodes.add("GeometryNodeSortElements", {0: points, "Sort Weight": away})[0]
        late = nodes.math("GREATER_THAN", nodes.add("GeometryNodeInputIndex")[0], most - 0.5)
        spare = nodes.math("MAXIMUM", late, nodes.math("GREATER_THAN", away, reach / unit))
        return nodes.add("GeometryNodeDeleteGeometry", {0: ordered, 1: spare})[0]

    feet = nodes.add("GeometryNodeInstancesToPoints", {0: nodes.geometry_of(lamps)})[0]
    model, rotation = nodes.named("cb_model", "INT"), nodes.named("cb_rotation", "FLOAT_VECTOR")
    heads, source, is_high = _heads(nodes, feet, model, rotation, unit)
    colours = {
        each.name.title(): tuple(lamp_colours.COLOURS[each].tolist())
        for each in lamp_colours.Source
    }
    bulbs = [
        _light(scene, f"Lamp {name} {watts:.0f}", watts, colour, _Use.STREET)
        for name, colour in colours.items()
        for watts in _WATTS
    ]
    floods = [
        _light(scene, f"Floodlight {w:.0f}", w, _FLOOD_COLOUR, _Use.FLOOD)
        for w in floodlights.WATTS
    ]
    spots = nearest(nodes.add("NodeGroupInput")[0], _MOST_FLOODLIGHTS, _ANYWHERE)
    choice = nodes.math("MULTIPLY_ADD", source, len(_WATTS), is_high)
    parts = [
        stage.instanced(nodes, nearest(heads, _MOST_LAMPS, _REACH), bulbs, choice, (0, 0, 0)),
        stage.instanced(nodes, spots, floods, model, rotation),
        glints.points(nodes, heads, away, unit),
    ]
    if waters:
        streaks = [
            _light(scene, f"Reflection {name}", _MIRRORED_WATTS, colour, _Use.REFLECTION)
            for name, colour in colours.items()
        ]
        ashore = glints.mirrored(nodes, heads, camera["Location"], waters, unit)
        ashore = nearest(ashore, _MOST_MIRRORED, _ANYWHERE)
        parts.append(stage.instanced(nodes, ashore, streaks, source, (0, 0, 0)))
    lights = nodes.joined(parts)
    night = nodes.add("ShaderNodeValue")[0]
    clock.follow(night.driver_add("default_value"), scene, NIGHT, np.array([(0, 0), (1, 1)]))
    either = {0: nodes.math("GREATER_THAN", night, DARK), 2: lights}
    nodes.add(
        "NodeGroupOutput", {0: nodes.add("GeometryNodeSwitch", either, input_type="GEOMETRY")[0]}
    )


def _heads(
    nodes: Fields, feet: Socket, model: Socket, rotation: Socket, unit: float
) -> tuple[Socket, Socket, Socket]:
    """Returns the lamps' heads as points, and fields of their Source and of which are high."""

    def by_model(values: tuple[float, ...]) -> Socket:
        total: Socket = 0.0
        for row, value in enumerate(values):
            total = nodes.math("MULTIPLY_ADD", nodes.math("COMPARE", model, row, 0.5), value, total)
        return total

    out, up = (by_model(column) for column in zip(*lamp_colours.HEADS, strict=True))
    head = nodes.join(out, 0, up)
    for factor in (nodes.named("cb_scale", "FLOAT_VECTOR"), (1 / unit,) * 3):
        head = nodes.vector("MULTIPLY", head, factor)
    head = nodes.add("FunctionNodeRotateVector", {0: head, 1: rotation})[0]
    colour = nodes.named(tiles.COLOURS[0], "FLOAT_VECTOR")
    blue, blues = nodes.split(colour)[2], lamp_colours.COLOURS[:, 2]
    source: Socket = 0.0
    for bound in ((blues[1:] + blues[:-1]) / 2).tolist():
        source = nodes.math("ADD", nodes.math("GREATER_THAN", blue, bound), source)
    heads = nodes.add("GeometryNodeSetPosition", {0: feet, "Offset": head})[0]
    return heads, source, nodes.math("GREATER_THAN", up, _HIGH)


def _light(
    scene: bpy.types.Scene, name: str, watts: float, colour: Colour, use: _Use
) -> bpy.types.Object:
    """Returns a light object in no scene, which is made once so that the artist's changes last."""
    unit = terrain.metres_per_unit(scene)
    key = f"{name} {unit} {scene.name}"
    for each in bpy.data.objects:
        if each.type == "LIGHT" and each.get(_MODEL) == key and not each.library:
            return each
    light = bpy.data.lights.new(f"CityBrush {name}", "SPOT" if use == _Use.FLOOD else "POINT")
    light.color, light.shadow_soft_size = colour, 0.12 / unit
    compat.keep_light_cheap(light)
    if use == _Use.FLOOD:
        light.spot_size, light.spot_blend = math.radians(_FLOOD_CONE), 0.9
    clock.follow(
        light.driver_add("energy"), scene, NIGHT, np.array([(DARK, 0), (1, watts / unit**2)])
    )
    nodes = Shader(compat.node_tree(light), unit)
    strength = nodes.lamps_on()
    if use != _Use.FLOOD:  # near the camera, a lamp's true light makes its reflection
        is_near = nodes.within_lamp_reach()
        strength = strength * (is_near if use == _Use.STREET else ~is_near)
    nodes.add("ShaderNodeOutputLight", {0: nodes.add("ShaderNodeEmission", {1: strength})[0]})
    made = bpy.data.objects.new(light.name, light)
    made[_MODEL], made.visible_camera, made.visible_volume_scatter = key, False, False
    if use == _Use.REFLECTION:
        made.visible_diffuse, light.diffuse_factor, light.volume_factor = False, 0, 0
    return made
