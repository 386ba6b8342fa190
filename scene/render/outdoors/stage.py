"""Finds and adds the objects that Set Up Sun and Camera owns."""

from typing import Any, NamedTuple

import bpy
import numpy as np

from ....core.errors import CityError
from ....core.model.city import City
from ....core.records import Array
from ...storage import stored_city
from ...wrappers import arrays
from ...wrappers.fields import Fields, new_tree
from ...wrappers.nodes import Socket

MARK = "cb_shot"  # a custom property: True on the camera, the sun, the haze and the sky
_PART = "cb_shot_part"  # another, which holds the name of any further object
_BUILT_UP = 0.75  # the share of the buildings within a town's radius
_SMALLEST = 150.0  # m of that radius


class Town(NamedTuple):
    """Where a city lies, in metres."""

    middle: Array  # x, y and z
    radius: float


def marked(scene: bpy.types.Scene, name: str, kind: str) -> Any:
    """Returns the add-on's own "CAMERA", "LIGHT" or "MESH" in a scene, adding it if need be."""
    for existing in scene.objects:
        if existing.get(MARK) and existing.type == kind:
            return existing
    makers = {"CAMERA": bpy.data.cameras.new, "MESH": bpy.data.meshes.new}
    made = bpy.data.objects.new(
        name, makers[kind](name) if kind in makers else bpy.data.lights.new(name, "SUN")
    )
    made[MARK] = True
    scene.collection.objects.link(made)
    return made


def find(scene: bpy.types.Scene, name: str) -> bpy.types.Object | None:
    """Returns the part of a scene's surroundings that was added under a name, or None."""
    return next((each for each in scene.objects if each.get(_PART) == name), None)


def part(scene: bpy.types.Scene, name: str) -> bpy.types.Object:
    """Returns a mesh object that only renders show and that is no part of the city.

    It is added, empty, if the scene has none of that name.
    """
    if (found := find(scene, name)) is None:
        found = bpy.data.objects.new(f"CityBrush {name}", bpy.data.meshes.new(f"CityBrush {name}"))
        found[_PART], found["cb_role"], found.hide_viewport = name, "data", True
        scene.collection.objects.link(found)
    return found


def node_group(placed: bpy.types.Object) -> bpy.types.NodeTree:
    """Returns the tree of a part's Geometry Nodes modifier, and adds both if need be."""
    modifier = placed.modifiers.get("Instances") or placed.modifiers.new("Instances", "NODES")
    if modifier.node_group is None:
        modifier.node_group = new_tree(placed.name)
    return modifier.node_group


def city_of(ground: bpy.types.Object) -> City | None:
    """Returns a terrain's city, or None if it has none that can be read."""
    try:
        return stored_city.load(ground)
    except CityError:
        return None


def town(ground: bpy.types.Object, city: City | None, unit: float) -> Town:
    """Returns where a terrain's city lies, or the terrain's own middle if it has none."""
    if city is None or not len(city.fabric.buildings.id):
        return Town(np.mean(arrays.box(ground), axis=0) * unit, _SMALLEST)
    places = np.column_stack([city.fabric.buildings.places, city.fabric.buildings.level])
    middle = np.median(places, axis=0)
    radius = np.quantile(np.linalg.norm(places - middle, axis=1), _BUILT_UP)
    return Town(middle, max(float(radius), _SMALLEST))


def instanced(
    nodes: Fields, points: Socket, models: list[bpy.types.Object], choice: Socket, rotation: Any
) -> Socket:
    """Returns instances on points, each of the model whose row the field `choice` gives."""

    def chosen(row: int, model: bpy.types.Object) -> Socket:
        inputs = {
            "Points": points,
            "Selection": nodes.math("COMPARE", choice, row, 0.5),
            "Instance": nodes.add("GeometryNodeObjectInfo", {0: model, "As Instance": True})[
                "Geometry"
            ],
            "Rotation": rotation,
        }
        return nodes.add("GeometryNodeInstanceOnPoints", inputs)[0]

    return nodes.joined([chosen(*each) for each in enumerate(models)])
