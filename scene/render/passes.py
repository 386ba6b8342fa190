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
from ..wrappers.nodes import Nodes, referenced_data
from .shading.shader import WALL_LAMPLIGHT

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
_FRAME = "CityBrush Mattes"  # the name of the frame that holds a material's nodes for them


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
    materials = set()
    for placed in scene.objects:
        is_sun = placed.type == "LIGHT" and placed.data.type == "SUN"
        if placed.library:
            continue
        if (is_sun or placed.get("cb_role") == "data") and not placed.lightgroup:
            placed.lightgroup = _group("Sky" if is_sun else "Lamps")
        elif kind := "Ground" if placed == terrain else _kind_of(placed):
            if placed.get(_KIND) != KINDS.index(kind) + 1:
                placed[_KIND] = KINDS.index(kind) + 1
                placed.lightgroup = placed.lightgroup or _group(_LIT_BY.get(kind, "Lamps"))
            materials |= set(_materials(placed))
    for material in materials:
        if not material.library and _FRAME not in (tree := compat.node_tree(material)).nodes:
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
    """Adds the nodes that write the mattes to a material, in a frame, and leaves its own alone."""
    before, nodes = set(tree.nodes), Nodes(tree, clear=False)

    def attribute(name: str, kind: str) -> object:
        return nodes.add("ShaderNodeAttribute", attribute_name=name, attribute_type=kind)[2]

    def own(name: str) -> object:
        """Returns an attribute of the face, or of the instance that the face belongs to."""
        return nodes.math("MAXIMUM", attribute(name, "GEOMETRY"), attribute(name, "INSTANCER"))

    def random_colour(key: object) -> object:
        noise = nodes.add("ShaderNodeTexWhiteNoise", {"W": key}, noise_dimensions="1D")[1]
        return nodes.mix(nodes.math("GREATER_THAN", key, 0), (0, 0, 0), noise)

    # Cycles adds up the mattes of all that a ray passes through, up to the first opaque surface.
    output = tree.get_output_node("CYCLES")
    is_solid = nodes.math("GREATER_THAN", _opacity(nodes, output.inputs[0]) if output else 1, 0.499)

    def write(name: str, value: object) -> None:
        if name in COLOURED:
            nodes.add(
                "ShaderNodeOutputAOV", {0: nodes.mix(is_solid, (0, 0, 0), value)}, aov_name=name
            )
        else:
            nodes.add(
                "ShaderNodeOutputAOV", {1: nodes.math("MULTIPLY", is_solid, value)}, aov_name=name
            )

    kind, matte = attribute(_KIND, "INSTANCER"), own(MATTE)
    write("Building", random_colour(own("cb_building")))
    write("Block", random_colour(own(BLOCK)))
    position = nodes.math("DIVIDE", nodes.math("ADD", kind, 0.5), len(KINDS) + 1)
    write("Kind", nodes.palette(position, [(0, 0, 0), *map(colour_of, KINDS)]))
    channels = {n: nodes.math("COMPARE", matte, n + 1, 0.25) for n in range(3)}
    write("Mattes", nodes.add("ShaderNodeCombineXYZ", channels)[0])
    for number, name in enumerate(KINDS, 1):
        write(name, nodes.math("COMPARE", kind, number, 0.25))
    lowest, frame = min((n.location.y for n in before), default=0), tree.nodes.new("NodeFrame")
    frame.name = frame.label = _FRAME
    for row, node in enumerate(each for each in tree.nodes if each not in {*before, frame}):
        node.parent, node.hide = frame, True
        node.location = 180 * (row % 8), lowest - 400 - 50 * (row // 8)
