"""The node group that puts windows into any wall, from its UVs and its attributes."""

import bpy

from ...wrappers.nodes import Socket, has_output
from .shader import Shader, Value

_MARK = "cb_windows"
_INPUTS = (
    ("Wall", "NodeSocketColor"),
    ("Depth", "NodeSocketFloat"),
    ("Mirror", "NodeSocketFloat"),
    ("Dressings", "NodeSocketFloat"),
)
_FRAMES = (
    (0.7, 0.7, 0.67),
    (0.7, 0.68, 0.6),
    (0.05, 0.05, 0.05),
    (0.62, 0.62, 0.6),
    (0.1, 0.06, 0.04),
)
_SHUTTERS = (
    (0.04, 0.1, 0.06),
    (0.13, 0.07, 0.04),
    (0.16, 0.23, 0.26),
    (0.07, 0.14, 0.1),
    (0.35, 0.36, 0.33),
    (0.1, 0.05, 0.03),
)
_LAMPS = (
    (1.0, 0.5, 0.18),
    (1.0, 0.62, 0.28),
    (1.0, 0.72, 0.42),
    (1.0, 0.56, 0.22),
    (1.0, 0.86, 0.66),
    (0.72, 0.85, 1.0),
)
_WARES = (
    (0.35, 0.28, 0.2),
    (0.4, 0.38, 0.34),
    (0.3, 0.08, 0.06),
    (0.1, 0.16, 0.25),
    (0.2, 0.14, 0.08),
)
_SHOPFRONT = (0.4, 1.15, 0.5)  # m of wall under the glass, under plus over it, and between bays
_CLOSED = 0.11  # the share of shutters that are closed
_LIT = 0.3  # the share of windows that are lit at night


def glaze(
    nodes: Shader, wall: Socket, *, depth: float = 0.17, mirror: float = 0.0, dressings: float = 1.0
) -> Socket:
    """Returns the shader of a wall of a given colour, with its windows.

    `depth` is the metres by which the glass is set back. `mirror` is 1 for a curtain wall, and
    `dressings` is 1 for masonry with sills and lintels.
    """
    group = nodes.add("ShaderNodeGroup", node_tree=node_group(nodes.unit))[0]
    nodes.tree.links.new(wall, group.node.inputs[0])
    for socket, value in zip(group.node.inputs[1:], (depth, mirror, dressings), strict=True):
        socket.default_value = value
    return nodes.in_view(group, nodes.matte(nodes.times(nodes.tint(), 0.75)))


def node_group(unit: float) -> bpy.types.NodeTree:
    """Returns the group that draws the windows of every wall, which it makes if need be."""
    own = (tree for tree in bpy.data.node_groups if tree.get(_MARK) and not tree.library)
    return next(filter(has_output, own), None) or _create(unit)


def _create(unit: float) -> bpy.types.NodeTree:
    tree = bpy.data.node_groups.new("CityBrush Windows", "ShaderNodeTree")
    tree[_MARK] = True
    for name, kind in _INPUTS:
        tree.interface.new_socket(name, in_out="INPUT", socket_type=kind)
    tree.interface.new_socket("Shader", in_out="OUTPUT", socket_type="NodeSocketShader")
    nodes = Shader(tree, unit)
    given = nodes.add("NodeGroupInput")
    depth, mirror, dressings = (Value(nodes, socket) for socket in given[1:4])
    bay = _Bay(nodes, depth)
    solid = _wall(nodes, bay, given[0], mirror, dressings)
    nodes.add("NodeGroupOutput", {0: nodes.either(bay.glass, solid, _glass(nodes, bay, mirror))})
    return tree


class _Bay:
    """Where a point lies in its bay and its floor. Lengths are metres from the window's middle."""

    def __init__(self, nodes: Shader, depth: Value) -> None:
        (u, self.v), self.building = nodes.uv(), nodes.number("cb_random")
        (bay, self.storey, shop), (width, height, sill) = (
            nodes.numbers("cb_bay"),
            nodes.numbers("cb_window"),
        )
        self.first, self.top, shutters = nodes.numbers("cb_rows")
        column, self.row = (u / bay).floor(), (self.v / self.storey).floor()
        self.has_shop, self.shop = shop, shop * self.row.near(0, 0.5)
        self.half_width = self.shop.pick(width, bay - _SHOPFRONT[2]) * 0.5
        self.half_height = self.shop.pick(height, self.storey - _SHOPFRONT[1]) * 0.5
        x = u - (column + 0.5) * bay
        self.y = (
            self.v - self.row * self.storey - self.shop.pick(sill, _SHOPFRONT[0]) - self.half_height
        )
        self.aside, above = abs(x), abs(self.y)
        self.valid = (self.v > self.first) * (self.v < self.top) * (self.half_width > 0.1)
        level = self.valid * (above < self.half_height)
        self.opening = level * (self.aside < self.half_width)
        self.draws = nodes.draws(column, self.row, self.building * 97)
        self.shuttered = (
            shutters
            * ~self.shop
            * level
            * (self.aside < self.half_width * (self.draws[2] < _CLOSED).pick(2, 1))
        )
        self.shuttered = self.shuttered * (~self.opening | (self.draws[2] < _CLOSED))

        # The glass lies behind the wall's face, so the eye meets it further along, or the reveal.
        eye, normal = nodes.geometry["Incoming"], nodes.geometry["Normal"]
        behind = depth / (nodes.vector("DOT_PRODUCT", eye, normal) | 0.2)
        along = nodes.vector("DOT_PRODUCT", eye, nodes.vector("CROSS_PRODUCT", (0, 0, 1), normal))
        self.pane_x, self.pane_y = x - behind * along, self.y - behind * nodes.split(eye)[2]
        self.inside = (self.half_width - abs(self.pane_x)).least(
            self.half_height - abs(self.pane_y)
        )
        divided = (depth > 0.1) * (self.half_width < 1.05) * (self.half_width > 0.42)
        transom = self.pane_y.near(self.half_height * 0.45, 0.025) * (self.half_height > 0.75)
        bars = divided * ((abs(self.pane_x) < 0.03) | transom)
        self.glass = (
            self.opening
            * (self.inside > depth.ramp(0, 0.15, 0.02, 0.065))
            * ~bars
            * ~self.shuttered
        )


def _wall(nodes: Shader, bay: _Bay, wall: Socket, mirror: Value, dressings: Value) -> Socket:
    """Returns the shader of all that is not glass: wall, sills, frames, reveals and shutters."""
    beside = bay.valid * (bay.aside < bay.half_width + 0.09) * dressings
    sill, lintel = (
        beside * bay.y.near(side * (bay.half_height + size), size)
        for side, size in ((-1, 0.05), (1, 0.09))
    )
    below = 0 - bay.y - bay.half_height
    stain = beside * (below > 0.1) * below.ramp(0.1, 0.3 + bay.draws[0], 0.28, 0)
    course = dressings * bay.has_shop * bay.v.near(bay.storey + 0.03, 0.11)
    pale = nodes.mix(0.55, wall, (0.55, 0.53, 0.47))
    frame = nodes.mix(
        bay.shop | mirror, nodes.among((bay.building * 13).fract(), _FRAMES), (0.04, 0.042, 0.045)
    )
    louvres = nodes.times(
        nodes.among((bay.building * 29).fract(), _SHUTTERS), bay.y.joints(0.09, 0.025).pick(1, 0.5)
    )
    colour = nodes.layered(
        nodes.times(wall, (1 - stain) * (bay.v - bay.first.least(0)).ramp(-0.2, 2.5, 0.78, 1)),
        (sill | course | lintel * ((bay.building * 7).fract() < 0.6), pale),
        ((bay.v < bay.first.least(0) + 0.3) * (bay.top > 0) * 0.7, (0.17, 0.16, 0.145)),
        (bay.opening, frame),
        (bay.opening * (bay.inside < 0), nodes.times(wall, 0.42)),
        (bay.shuttered, louvres),
    )
    light = nodes.lamplight(
        colour, bay.v.ramp(1, 16, 0.16, 0.025) * (bay.top > 0) * (1 + 2 * bay.has_shop)
    )
    return nodes.either(mirror, nodes.matte(colour, light), nodes.glossy(colour, 0.2, Metallic=0.6))


def _glass(nodes: Shader, bay: _Bay, mirror: Value) -> Socket:
    """Returns the shader of the panes, with the blinds, wares and lit rooms behind them."""
    one, two, three = bay.draws
    up = bay.pane_y / bay.half_height
    blind = (up > 1 - 2.6 * one * one) * (two < 0.5) * ~bay.shop
    curtains = (abs(bay.pane_x) > bay.half_width * (0.45 + one * 0.6)) * (two > 0.7) * ~bay.shop
    drawn = (blind | curtains) * up.ramp(0.7, 1, 1, 0.35)
    wares = nodes.draws((bay.pane_x * 4.3).floor(), (bay.pane_y * 2.9).floor(), one)
    goods = bay.shop * (up < 0.1) * wares[0] * wares[0]
    room = nodes.layered(
        nodes.times((0.8, 0.85, 0.9), 0.012 + 0.035 * three),
        (drawn, nodes.times((0.36, 0.34, 0.29), 0.4 + 0.7 * three)),
        (goods * 0.8, nodes.among(wares[1], _WARES)),
    )
    colour = nodes.mix(
        mirror * drawn.pick(0.92, 0.75), room, nodes.times(nodes.tint(), 0.85 + 0.45 * three)
    )

    # Offices are lit by the floor as much as by the window, and some buildings more than others.
    floor = nodes.draws(bay.row, bay.building * 53, 1)
    office = nodes.number("cb_use").near(1, 0.5)
    share = (
        _LIT
        * (0.35 + 1.3 * (bay.building * 31).fract())
        * office.pick(1, 2.6 * floor[0] * floor[0])
        + 0.55 * bay.shop
    )
    lit = ((one * 17 + two * 5).fract() < share) * (0.25 + 1.5 * three * three)
    lit = lit * (up.ramp(-1, 1, 0.55, 1.2) * drawn.pick(1, 0.55) * (1 - 0.6 * goods))
    lamp = nodes.among(office.pick((two * 9).fract(), 0.45 + 0.54 * floor[1]), _LAMPS)

    bowed = nodes.join(one - 0.5, two - 0.5, three - 0.5)
    normal = nodes.vector(
        "NORMALIZE", nodes.vector("MULTIPLY_ADD", bowed, (0.025,) * 3, nodes.geometry["Normal"])
    )
    light = nodes.times(lamp, lit * (nodes.night() * 1.05 + bay.shop * 0.05))
    return nodes.glossy(colour, 0.04, light, Metallic=mirror * 0.85, IOR=1.85, Normal=normal)
