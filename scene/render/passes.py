"""Gives a view layer the mattes and the passes that a compositor needs, on the live city.

Cryptomatte sees whole objects, and a tile holds hundreds of buildings. So the mattes come from the
shaders, which read each face's attributes, and each object's kind from a custom property.
"""

import colorsys
import math
from collections.abc import Iterator

import bpy

from ...core.model.motion import BOATS, PEOPLE, TRAFFIC, TRAINS, TRAMS
from ...core.model.tiles import BLOCK, MATTE
from ..wrappers import arrays, compat
from ..wrappers.nodes import Nodes, Socket, referenced_data
from .outdoors import night_lights, stage
from .shading.shader import WALL_LAMPLIGHT, Shader, Value

KINDS = ("Buildings", "Roads", "Ground", "Water", "Plants", "Vehicles", "People", "Props")
COLOURED = ("Building", "Block", "Kind", "Mattes")
LIGHT_GROUPS = ("Sky", "Windows", "Lamps", "Vehicles")
_KIND = "cb_matte_kind"  # a custom property of objects: their position in KINDS, from 1
_OF_PROPS = {
    **dict.fromkeys(("trees", "shrubs", "hedgerows"), "Plants"),
    **dict.fromkeys((TRAFFIC, TRAMS, TRAINS, BOATS, "parked"), "Vehicles"),
    PEOPLE: "People",
}
_LIT_BY = {"Buildings": "Windows", "Vehicles": "Vehicles"}  # all else glows with the street lamps
_GROUP = "CityBrush Mattes"  # the name of the node group, and of its node in each material
_OWNERS = ("GEOMETRY", "INSTANCER")  # of an attribute


def set_up(scene: bpy.types.Scene, layer: bpy.types.ViewLayer, terrain: bpy.types.Object) -> None:
    """Adds the passes, the mattes and the light groups to a view layer, unless it has them."""
    layer.use_pass_z = layer.use_pass_mist = layer.use_pass_position = layer.use_pass_normal = True
    layer.use_pass_cryptomatte_object = layer.use_pass_cryptomatte_material = True
    for name in (*COLOURED, *KINDS, WALL_LAMPLIGHT):
        if name not in layer.aovs:
            made = layer.aovs.add()
            made.name, made.type = name, "VALUE" if name in KINDS else "COLOR"
    for name in LIGHT_GROUPS:
        if _group(name) not in layer.lightgroups:
            layer.lightgroups.add(name=_group(name))
    if scene.world is None:
        scene.world = bpy.data.worlds.new("World")
    mist = scene.world.mist_settings
    if (mist.start, mist.depth) == (5, 25):  # Blender's own, which end in the first street
        mist.start, mist.depth, mist.falloff = 0, math.dist(*arrays.box(terrain)), "LINEAR"
    follow(scene, terrain)


def _group(name: str) -> str:
    return name.lower()


def follow(scene: bpy.types.Scene, terrain: bpy.types.Object) -> None:
    """Marks a city's objects, materials and lights for those passes, if the scene has them."""
    if not any(COLOURED[0] in layer.aovs and KINDS[0] in layer.aovs for layer in scene.view_layers):
        return
    if scene.world and not scene.world.lightgroup:
        scene.world.lightgroup = _group("Sky")
    materials, lamps = set(), stage.find(scene, night_lights.NAME)
    for placed in scene.objects:
        is_sun = placed.type == "LIGHT" and placed.data.type == "SUN"
        if placed.library:
            continue
        if (is_sun or placed.get("cb_role") == "data") and not placed.lightgroup:
            placed.lightgroup = _group("Lamps" if placed == lamps else "Sky")
        elif kind := "Ground" if placed == terrain else _kind_of(placed):
            if placed.get(_KIND) != KINDS.index(kind) + 1:
                placed[_KIND] = KINDS.index(kind) + 1
                placed.lightgroup = placed.lightgroup or _group(_LIT_BY.get(kind, "Lamps"))
            materials |= set(_materials(placed))
    for material in materials:
        if not material.library and _GROUP not in (tree := compat.node_tree(material)).nodes:
            _add_outputs(tree)


def _kind_of(placed: bpy.types.Object) -> str:
    """Returns which of the KINDS an object of a city shows, or nothing for any other object."""
    role = str(placed.get("cb_role")).title()
    if role == "Props":
        return _OF_PROPS.get(placed.get("cb_kind"), role)
    return role * (role in KINDS)


def _materials(placed: bpy.types.Object) -> Iterator[bpy.types.Material]:
    """Yields the materials of an object, and of all that its nodes or its collection instance."""
    yield from filter(None, (slot.material for slot in placed.material_slots))
    trees = filter(None, (each.node_group for each in placed.modifiers if each.type == "NODES"))
    used = [data for tree in trees for data in referenced_data(tree)]
    for data in used:
        if isinstance(data, bpy.types.Material):
            yield data
        elif isinstance(data, bpy.types.Object):
            group = data.instance_collection
            for part in group.all_objects if group else [data]:
                yield from filter(None, (slot.material for slot in part.material_slots))


def colour_of(kind: str) -> tuple[float, float, float]:
    """Returns the colour that one of the KINDS has in the Kind pass."""
    return colorsys.hsv_to_rgb(3 * KINDS.index(kind) / len(KINDS) % 1, 1, 1)


def _opacity(nodes: Nodes, shader: bpy.types.NodeSocket) -> object:
    """Returns how opaque the shader is that feeds a socket, as a number or as a new socket."""

    def value(socket: bpy.types.NodeSocket) -> object:
        return socket.links[0].from_socket if socket.is_linked else socket.default_value

    node = shader.links[0].from_node if shader.is_linked else None
    if node and node.type in ("MIX_SHADER", "ADD_SHADER"):
        one, other = (_opacity(nodes, each) for each in list(node.inputs)[-2:])
        if one == other:
            return one
        if node.type == "ADD_SHADER":
            return nodes.math("MINIMUM", one, other)
        return nodes.between(value(node.inputs[0]), 0, 1, (one, other))
    if node and node.type == "BSDF_PRINCIPLED":
        return value(node.inputs["Alpha"])
    return float(not (node and node.type == "BSDF_TRANSPARENT"))


def _add_outputs(tree: bpy.types.NodeTree) -> None:
    """Adds the group that writes the mattes to a material, and leaves its own nodes alone."""
    nodes, output = Nodes(tree, clear=False), tree.get_output_node("CYCLES")
    opacity = _opacity(nodes, output.inputs[0]) if output else 1.0
    group = tree.nodes.new("ShaderNodeGroup")
    group.name, group.node_tree = _GROUP, _matte_group()
    group.location = (output.location.x, output.location.y - 200) if output else (0, 0)
    if isinstance(opacity, bpy.types.NodeSocket):
        tree.links.new(opacity, group.inputs[0])
    else:
        group.inputs[0].default_value = opacity


def _matte_group() -> bpy.types.NodeTree:
    """Returns the node group that writes the mattes, which it makes if the file has none."""
    if found := next((e for e in bpy.data.node_groups if _KIND in e and not e.library), None):
        return found
    tree = bpy.data.node_groups.new(_GROUP, "ShaderNodeTree")
    tree[_KIND] = True
    tree.interface.new_socket("Opacity", in_out="INPUT", socket_type="NodeSocketFloat")
    nodes = Shader(tree, 1.0)
    # Cycles adds up the mattes of all that a ray passes through, up to the first opaque surface.
    is_solid = Value(nodes, nodes.add("NodeGroupInput")[0]) > 0.499

    def own(name: str) -> Value:
        """Returns an attribute of a face or of its instance, exactly as it is stored."""
        face, instance = (nodes.split(nodes.attribute(name, of)[1])[0] for of in _OWNERS)
        return face | instance

    def random_colour(key: Value) -> Socket:
        noise = nodes.add("ShaderNodeTexWhiteNoise", {"W": key}, noise_dimensions="1D")[1]
        return nodes.times(noise, key > 0)

    kind, matte = nodes.number(_KIND, "INSTANCER"), own(MATTE)
    colours = {
        "Building": random_colour(own("cb_building")),
        "Block": random_colour(own(BLOCK)),
        "Kind": nodes.among((kind + 0.5) / (len(KINDS) + 1), [(0, 0, 0), *map(colour_of, KINDS)]),
        "Mattes": nodes.join(*(matte.near(channel, 0.25) for channel in (1, 2, 3))),
    }
    for name, colour in colours.items():
        nodes.add("ShaderNodeOutputAOV", {0: nodes.times(colour, is_solid)}, aov_name=name)
    for number, name in enumerate(KINDS, 1):
        nodes.add("ShaderNodeOutputAOV", {1: kind.near(number, 0.25) * is_solid}, aov_name=name)
    return tree
