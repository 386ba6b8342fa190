"""Age: one value that shows the city as it was, through Geometry Nodes that need no add-on."""

import bpy
import numpy as np

from ...core.model.tiles import BUILT, REPLACED, Tile
from ...core.records import Array
from ..terrain import TerrainView
from ..wrappers import arrays
from ..wrappers.fields import new_tree
from ..wrappers.nodes import Nodes, Socket, has_output

# A custom property of the terrain, since only such a property is animated without the add-on.
AGE = "cb_age"
# Attributes of a vertex: the way back to the land as it was, and the age at which it was graded.
_LIFT, _GRADED = "cb_lift", "cb_graded"
_MODIFIER = "Age"


def ensure_property(terrain: bpy.types.Object) -> None:
    """Gives a terrain the Age property, at 1 for the whole city, unless it has it."""
    if AGE not in terrain:
        terrain[AGE] = 1.0
        terrain.id_properties_ui(AGE).update(
            min=0.0,
            max=1.0,
            default=1.0,
            subtype="FACTOR",
            description="From bare land to the whole city. Keyframe it for a time-lapse",
        )


def write(mesh: bpy.types.Mesh, tile: Tile, up: Array) -> None:
    """Writes the attributes by which Age puts a tile's graded ground back as it was.

    `up` is the vector of one metre upwards, in the mesh's space.
    """
    if tile.regrading is not None:
        arrays.write(mesh, _LIFT, "FLOAT_VECTOR", "POINT", tile.regrading[:, :1] * up)
        arrays.write(mesh, _GRADED, "FLOAT", "POINT", tile.regrading[:, 1])


def is_attached(placed: bpy.types.Object) -> bool:
    """Returns whether an object has the Age modifier."""
    return _MODIFIER in placed.modifiers


def attach(placed: bpy.types.Object, tree: bpy.types.NodeTree) -> None:
    """Gives an object the Age modifier with this tree. A new one goes first in its stack."""
    modifier = placed.modifiers.get(_MODIFIER)
    if modifier is None:
        modifier = placed.modifiers.new(_MODIFIER, "NODES")
        placed.modifiers.move(len(placed.modifiers) - 1, 0)
    if modifier.node_group != tree:
        modifier.node_group = tree


def tree(seen: TerrainView, land: bpy.types.Material | None, digest: str) -> bpy.types.NodeTree:
    """Returns the node tree that ages all of a city's objects, and builds it if need be.

    Ground that is not yet built on shows the material `land`. `digest` is that of the terrain's
    look, and the tree is built again when it changes.
    """
    terrain = seen.object
    state = terrain.citybrush.city
    ensure_property(terrain)
    if state.age_tree is None:
        state.age_tree = new_tree(f"{terrain.name} Age")
    if state.age_tree.get("cb_digest") != digest or not has_output(state.age_tree):
        state.age_tree.animation_data_clear()
        _build(Nodes(state.age_tree), seen, land)
        state.age_tree["cb_digest"] = digest
    return state.age_tree


def _build(nodes: Nodes, seen: TerrainView, land: bpy.types.Material | None) -> None:
    """Adds the nodes that delete faces and points which do not exist at the present Age.

    Ground is never deleted: it goes back to its former height, material and UVs.
    """
    age, whole = nodes.add("ShaderNodeValue")[0], nodes.add("NodeGroupInput")[0]
    age.default_value = 1.0
    driver = age.driver_add("default_value").driver
    driver.type, target = "SUM", driver.variables.new().targets[0]
    target.id, target.data_path = seen.object, f'["{AGE}"]'

    def named(name: str, kind: str = "FLOAT") -> Socket:
        return nodes.add("GeometryNodeInputNamedAttribute", {0: name}, data_type=kind)

    def both(one: Socket, other: Socket) -> Socket:
        return nodes.math("MULTIPLY", one, other)

    def either(chosen: Socket, off: Socket, on: Socket) -> Socket:
        return nodes.add("GeometryNodeSwitch", {0: chosen, 1: off, 2: on}, input_type="GEOMETRY")[0]

    def has(name: str, domain: str) -> Socket:
        inputs = {"Geometry": whole, "Value": named(name)["Exists"]}
        return nodes.add("GeometryNodeSampleIndex", inputs, domain=domain)[0]

    unborn, end = nodes.math("GREATER_THAN", named(BUILT)[0], age), named(REPLACED)
    over = both(end["Exists"], nodes.math("SUBTRACT", 1, nodes.math("GREATER_THAN", end[0], age)))
    absent = {0: whole, 1: nodes.math("MAXIMUM", unborn, over)}
    faces, points = (
        nodes.add("GeometryNodeDeleteGeometry", absent, domain=d)[0] for d in ("FACE", "POINT")
    )

    ungraded = nodes.math("GREATER_THAN", named(_GRADED)[0], age)
    lifted = {0: whole, "Selection": ungraded, "Offset": named(_LIFT, "FLOAT_VECTOR")[0]}
    ground = nodes.add("GeometryNodeSetPosition", lifted)[0]
    ground = nodes.add("GeometryNodeRemoveAttribute", {0: ground, "Name": "custom_normal"})[0]
    ground = nodes.add("GeometryNodeSetShadeSmooth", {0: ground, "Selection": unborn})[0]
    ground = nodes.add("GeometryNodeSetMaterial", {0: ground, 1: unborn, "Material": land})[0]
    if (uv := _terrain_uv(nodes, seen)) is not None:
        stored = {0: ground, "Selection": unborn, "Name": "UVMap", "Value": uv}
        ground = nodes.add(
            "GeometryNodeStoreNamedAttribute", stored, data_type="FLOAT2", domain="CORNER"
        )[0]

    aged = either(has(_GRADED, "POINT"), either(has("cb_model", "POINT"), faces, points), ground)
    needed = nodes.math("MAXIMUM", nodes.math("LESS_THAN", age, 1), has(REPLACED, "POINT"))
    nodes.add("NodeGroupOutput", {0: either(needed, whole, aged)})


def _terrain_uv(nodes: Nodes, seen: TerrainView) -> Socket | None:
    """Returns a field of the terrain's UVs, fitted as a flat projection; None if it has none."""
    name = next((uv.name for uv in seen.object.data.uv_layers if uv.active_render), "")
    if name not in seen.mesh.attributes:
        return None
    some = slice(None, None, len(seen.loops) // 500 + 1)
    uv = arrays.read(seen.mesh.attributes[name])[seen.loops[some].ravel()]
    plan = arrays.transform(
        seen.object.matrix_world, seen.local[seen.shape.triangles[some].ravel()]
    )
    plan[:, 2] = 1
    fit = np.linalg.lstsq(np.nan_to_num(plan), uv, rcond=None)[0]
    origin = nodes.add("GeometryNodeObjectInfo", {0: nodes.add("GeometryNodeSelfObject")[0]})[
        "Location"
    ]
    place = nodes.add(
        "ShaderNodeVectorMath", {0: nodes.add("GeometryNodeInputPosition")[0], 1: origin}
    )[0]
    parts = [
        nodes.math(
            "ADD",
            nodes.add("ShaderNodeVectorMath", {0: place, 1: (x, y, 0)}, operation="DOT_PRODUCT")[1],
            shift,
        )
        for x, y, shift in fit.T
    ]
    return nodes.add("ShaderNodeCombineXYZ", dict(enumerate(parts)))[0]
