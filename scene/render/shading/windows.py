"""The node group that draws a whole facade on any wall, from its UVs and its attributes."""

from typing import Any

import bpy

from ....core.model import facade_measures as measures
from ...wrappers.nodes import Socket, has_output
from .. import node_store
from . import masonry, rooms
from .facade_grid import Cell, View
from .shader import Shader, Value

_MARK = "cb_facades"
# The numbers that the group takes after the wall's colour, with their usual values.
_INPUTS = {
    "Depth": 0.17,  # m by which the glass is set back
    "Mirror": 0.0,  # 1 for a curtain wall
    "Dressings": 1.0,  # 1 for masonry with sills and mouldings
    "Plaster": 0.0,  # 1 for a wall that is patched and flakes
    "Only Glass": 0.0,  # 1 for the panes behind modelled windows
}


def glaze(nodes: Shader, wall: Any, **given: float) -> Socket:
    """Returns the shader of a wall of a given colour, with its windows.

    Any of the group's numbers can be given by name, in lower case and with underscores.
    """
    values = [given.get(name.lower().replace(" ", "_"), usual) for name, usual in _INPUTS.items()]
    if nodes.channel:
        return _facade(nodes, wall, *(nodes.constant(value) for value in values))
    inputs = dict(enumerate((wall, *values)))
    group = nodes.add("ShaderNodeGroup", inputs, node_tree=node_group(nodes.unit))[0]
    return nodes.in_view(group, nodes.matte(nodes.times(nodes.tint(), 0.1 if values[-1] else 0.7)))


def node_group(unit: float) -> bpy.types.NodeTree:
    """Returns the group that draws the windows of every wall, which it makes if need be."""
    own = (tree for tree in bpy.data.node_groups if tree.get(_MARK) and not tree.library)
    return next(filter(has_output, own), None) or node_store.fetch(unit, lambda: _create(unit))


def _create(unit: float) -> bpy.types.NodeTree:
    tree = bpy.data.node_groups.new("CityBrush Windows", "ShaderNodeTree")
    tree[_MARK] = True
    tree.interface.new_socket("Wall", in_out="INPUT", socket_type="NodeSocketColor")
    for name, usual in _INPUTS.items():
        socket = tree.interface.new_socket(name, in_out="INPUT", socket_type="NodeSocketFloat")
        socket.default_value = usual
    tree.interface.new_socket("Shader", in_out="OUTPUT", socket_type="NodeSocketShader")
    nodes = Shader(tree, unit)
    wall, *numbers = nodes.add("NodeGroupInput")[: 1 + len(_INPUTS)]
    nodes.add("NodeGroupOutput", {0: _facade(nodes, wall, *(Value(nodes, n) for n in numbers))})
    return tree


def _facade(nodes: Shader, wall: Socket, *numbers: Value) -> Socket:
    """Returns the shader of a wall and its windows, given a value for each of `_INPUTS`."""
    depth, mirror, dressed, plaster, only_glass = numbers
    cell = Cell(nodes)
    view = View(nodes, cell, cell.shop.pick(depth, 0.2) * ~only_glass)
    opening = cell.glazed * (cell.within_opening(cell.x, cell.y) > 0)
    left, right, lost = measures.shutter_leaves(
        measures.scattered(cell.column, cell.row, cell.building).fract(),
        cell.has(measures.Feature.IRREGULAR),
    )
    closed = (cell.x > 0).pick(left, right)
    hung = cell.glazed * cell.has_shutters * ~(cell.shop | lost) * (abs(cell.y) < cell.half_height)
    shutters = hung * (cell.aside / cell.half_width).near(closed.pick(1.5, 0.5), 0.5)
    frame = depth.ramp(0, 0.1, 0.005, measures.FRAME)
    clear = opening * (view.inside > frame) * ~(view.glazing_bars() | shutters)

    joinery = nodes.mix(cell.shop, cell.colour(1, masonry.JOINERY), (0.04, 0.042, 0.045))
    louvres = nodes.times(
        cell.colour(2, masonry.ACCENT), cell.y.joints(0.075, 0.02).pick(0.95, 0.4)
    )
    colour = nodes.layered(
        masonry.colour(nodes, cell, wall, dressed, plaster),
        (opening, nodes.mix(view.inside < 0, joinery, nodes.times(wall, 0.5))),
        (shutters, louvres),
    )
    lamplight = (cell.v - (cell.ground | -3)).ramp(1, 20, 0.22, 0.045) * (1 + 2 * cell.has_shop)
    light = nodes.lamplight(colour, lamplight, in_pools=True)
    nodes.report_lamplight(nodes.times(light, ~(clear | only_glass | mirror)))
    # No wall is flat, as raking light shows.
    lumps = nodes.add(
        "ShaderNodeTexNoise",
        {"Vector": nodes.join(cell.u, cell.v * 2, 0), "Scale": 1.1, "Detail": 3, "Roughness": 0.8},
        noise_dimensions="2D",
    )
    sideways, upwards = ((each - 0.5) * dressed * 0.9 for each in nodes.split(lumps[1])[:2])
    matte = nodes.matte(colour, light, Normal=nodes.tipped(sideways, upwards))
    solid = nodes.either(mirror, matte, nodes.glossy(colour, 0.08, Metallic=0.8))
    return nodes.either(clear | only_glass, solid, rooms.glass(nodes, cell, view, mirror))
