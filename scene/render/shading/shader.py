"""Arithmetic on shader sockets, and what every material needs."""

from collections.abc import Sequence
from enum import StrEnum
from typing import Any

import bpy

from ....core.model.tiles import COLOURS, LIGHTS
from ...wrappers.nodes import Colour, Nodes, Socket

NIGHT = "cb_night"  # a custom property of the scene, from 0 to 1, which needs no add-on to read
WETNESS = "cb_wetness"  # another, for the streets
STILL_WATER = "cb_still_water"  # another, which is 1 if water does not move with the frame
UNLIT = "cb_unlit"  # another: the share of lamps and windows that have yet to come on
LAMP_REACH = "cb_lamp_reach"  # another: the metres from the camera within which lamps are lights
WHITE_LAMPS = "cb_white_lamps"  # another: the share of the lamps whose light is not amber
WALL_LAMPLIGHT = "Wall Lamplight"  # the name of a pass
LAMPLIGHT = (1.0, 0.66, 0.36)
_AMBER, _WHITE = (1.0, 0.56, 0.22), (0.72, 0.85, 0.8)  # the colours of far pools of lamplight
_POOLS, _POOLS_FROM = 34.0, (100.0, 300.0)  # m between those, and m from the camera as they set in
_POOLED = (0.3, 14.0)  # factors on the lamplight between the pools, and in the brightest
_CIRCUIT = 170.0  # m across the squares whose street lamps come on together
_HANDOVER = 50.0  # m over which the light objects give way to the light that shaders draw
_GLARE = (200.0, 1300.0, 1.0, 2.6)  # two distances in m, and the factors on lights at those
_BESIDE_REAL = 0.3  # the share of that drawn light which stays where there are light objects


def _raw(value: Any) -> Any:
    return value.socket if isinstance(value, Value) else value


class Value:
    """A number in a shader, on which Python's operators add Math nodes.

    Comparisons give 0 or 1, so `*` is "and" and `~` is "not". `|` is the maximum, and so "or".
    """

    def __init__(self, nodes: "Shader", socket: Socket) -> None:
        self._nodes, self.socket = nodes, socket

    def _do(self, operation: str, *operands: Any) -> "Value":
        return self._nodes.computed(operation, *map(_raw, operands))

    def __add__(self, other: Any) -> "Value":
        return self._do("ADD", self, other)

    def __sub__(self, other: Any) -> "Value":
        return self._do("SUBTRACT", self, other)

    def __rsub__(self, other: Any) -> "Value":
        return self._do("SUBTRACT", other, self)

    def __mul__(self, other: Any) -> "Value":
        return self._do("MULTIPLY", self, other)

    def __truediv__(self, other: Any) -> "Value":
        return self._do("DIVIDE", self, other)

    def __rtruediv__(self, other: Any) -> "Value":
        return self._do("DIVIDE", other, self)

    def __lt__(self, other: Any) -> "Value":
        return self._do("LESS_THAN", self, other)

    def __gt__(self, other: Any) -> "Value":
        return self._do("GREATER_THAN", self, other)

    def __or__(self, other: Any) -> "Value":
        return self._do("MAXIMUM", self, other)

    def __abs__(self) -> "Value":
        return self._do("ABSOLUTE", self)

    def __invert__(self) -> "Value":
        return 1 - self

    __radd__, __rmul__ = __add__, __mul__

    def least(self, other: Any) -> "Value":
        """Returns the smaller of this value and another."""
        return self._do("MINIMUM", self, other)

    def near(self, other: Any, within: Any) -> "Value":
        """Returns 1 where this value differs from another by at most `within`, and 0 elsewhere."""
        return self._do("COMPARE", self, other, within)

    def floor(self) -> "Value":
        """Returns this value rounded down to a whole number."""
        return self._do("FLOOR", self)

    def fract(self) -> "Value":
        """Returns what this value has above the whole number below it, from 0 to 1."""
        return self._do("FRACT", self)

    def sin(self) -> "Value":
        """Returns the sine of this value, taken as radians."""
        return self._do("SINE", self)

    def sqrt(self) -> "Value":
        """Returns the square root of this value."""
        return self._do("SQRT", self)

    def modulo(self, divisor: float) -> "Value":
        """Returns the remainder of this value after a division, which is never negative."""
        return self._do("FLOORED_MODULO", self, divisor)

    def halvings(self) -> "Value":
        """Returns a half to the power of this value."""
        return self._do("POWER", 0.5, self)

    def joints(self, spacing: Any, width: Any) -> "Value":
        """Returns 1 on lines of a width at every multiple of a spacing, and 0 between them."""
        return self._do("PINGPONG", self, spacing * 0.5) < width / 2

    def ramp(self, low: Any, high: Any, start: Any = 0, end: Any = 1) -> "Value":
        """Returns this value mapped from `low` and `high` to `start` and `end`, and clamped."""
        to = (_raw(start), _raw(end))
        return Value(self._nodes, self._nodes.between(self.socket, _raw(low), _raw(high), to))

    def pick(self, off: Any, on: Any) -> "Value":
        """Returns `off` where this value is 0 and `on` where it is 1, with a blend between."""
        inputs = {0: self, 2: off, 3: on}
        return Value(self._nodes, self._nodes.add("ShaderNodeMix", inputs, data_type="FLOAT")[0])


class Channel(StrEnum):
    """The channels in which every material is built, under the names of the Principled shader."""

    BASE_COLOUR = "Base Color"
    ROUGHNESS = "Roughness"
    METAL = "Metallic"
    NORMAL = "Normal"  # in the world
    EMISSION = "Emission Color"  # as it is at night


class Shader(Nodes):
    """Empties a shader node tree and builds a new one. `unit` is the scene's metres per unit.

    Every surface is made from its channels, by `matte` or `glossy`. Given a `channel`, those two
    emit just that one, so that a render of the material is a texture of it, without light or noise.
    """

    def __init__(
        self, tree: bpy.types.NodeTree, unit: float, channel: Channel | None = None
    ) -> None:
        super().__init__(tree)
        self.geometry, self.unit, self.channel = self.add("ShaderNodeNewGeometry"), unit, channel
        self._attributes: dict[tuple[str, str], Any] = {}
        self._parts: dict[Socket, list[Value]] = {}
        self._computed: dict[tuple[Any, ...], Value] = {}

    def computed(self, operation: str, *operands: Any) -> Value:
        """Returns the result of the one Math node for some sockets and numbers, added if need be.

        Blender goes through the whole tree for each new node and link, so each one saved counts.
        """
        if (key := (operation, *operands)) not in self._computed:
            self._computed[key] = Value(self, self.math(operation, *operands))
        return self._computed[key]

    def constant(self, number: float) -> Value:
        """Returns a value that is the same everywhere."""
        return Value(self, self.math("ADD", number, 0))

    def add(self, kind: str, inputs: dict[Any, Any] | None = None, **properties: Any) -> Any:
        """Adds a node and returns its outputs. An input is a socket, a Value or a constant."""
        return super().add(kind, {key: _raw(v) for key, v in (inputs or {}).items()}, **properties)

    def attribute(self, name: str, kind: str = "GEOMETRY") -> Any:
        """Returns the outputs of the one Attribute node that reads a name, adding it if need be."""
        if (name, kind) not in self._attributes:
            self._attributes[name, kind] = self.add(
                "ShaderNodeAttribute", attribute_name=name, attribute_type=kind
            )
        return self._attributes[name, kind]

    def number(self, name: str, kind: str = "GEOMETRY") -> Value:
        """Returns an attribute as a single number."""
        return Value(self, self.attribute(name, kind)[2])

    def split(self, vector: Socket) -> list[Value]:
        """Returns the x, y and z of a vector."""
        if vector not in self._parts:
            parts = self.add("ShaderNodeSeparateXYZ", {0: vector})
            self._parts[vector] = [Value(self, part) for part in parts]
        return self._parts[vector]

    def numbers(self, name: str) -> list[Value]:
        """Returns the three numbers of a vector attribute of the mesh."""
        return self.split(self.attribute(name)[1])

    def join(self, *parts: Any) -> Socket:
        """Returns a vector made of three numbers."""
        return self.add("ShaderNodeCombineXYZ", dict(enumerate(parts)))[0]

    def vector(self, operation: str, *operands: Any) -> Socket:
        """Returns the result of a Vector Math operation: a socket, or a Value for a dot product."""
        outputs = self.add("ShaderNodeVectorMath", dict(enumerate(operands)), operation=operation)
        return Value(self, outputs[1]) if operation == "DOT_PRODUCT" else outputs[0]

    def uv(self) -> list[Value]:
        """Returns the u and the v of the mesh, which on a city's meshes are in metres."""
        return self.split(self.add("ShaderNodeTexCoord")["UV"])[:2]

    def tint(self) -> Socket:
        """Returns the face's linear colour, from the attribute `cb_tint`."""
        return self.attribute("cb_tint")[1]

    def coat(self) -> Socket:
        """Returns the face's tint and, on a module, its shares of its instance's three colours."""
        colour = self.tint()
        for name, share in zip(COLOURS, self.numbers("cb_shares"), strict=True):
            own = self.attribute(name, "INSTANCER")[1]
            colour = self.vector("MULTIPLY_ADD", own, share, colour)
        return colour

    def wear(self) -> Value:
        """Returns how worn a building is, on its own faces and on its modules alike."""
        return self.number("cb_wear") + self.number("cb_wear", "INSTANCER")

    def switched_lights(self) -> Value:
        """Returns 1 where the artist has switched a building's lights on, -1 for off, or else 0."""
        return self.number(LIGHTS) + self.number(LIGHTS, "INSTANCER")

    def night(self) -> Value:
        """Returns how brightly the scene's lamps and windows are lit, from 0 by day to 1."""
        return self.constant(1) if self.channel else self.number(NIGHT, "VIEW_LAYER")

    def metres(self) -> Socket:
        """Returns the position of the shaded point in the world, in metres."""
        return self.vector("MULTIPLY", self.geometry["Position"], (self.unit,) * 3)

    def noise(self, size: float, detail: float = 1, at: Socket = None, flat: bool = True) -> Value:
        """Returns smooth noise from -1 to 1, with features about `size` metres across.

        It is sampled at the world position, and so runs on from tile to tile, unless `at` gives
        other coordinates. `flat` noise ignores z.
        """
        inputs = {
            "Vector": at or self.geometry["Position"],
            "Scale": (1 if at else self.unit) / size,
            "Detail": detail,
            "Roughness": 0.62,
        }
        node = self.add("ShaderNodeTexNoise", inputs, noise_dimensions="2D" if flat else "3D")
        return Value(self, node[0]).ramp(0.27, 0.73, -1, 1)

    def draws(self, *cell: Any) -> list[Value]:
        """Returns three random values from 0 to 1 for the cell that three numbers name."""
        return self.split(self.add("ShaderNodeTexWhiteNoise", {0: self.join(*cell)})[1])

    def instance_draw(self) -> Value:
        """Returns a random value from 0 to 1 for each instance."""
        return Value(self, self.add("ShaderNodeObjectInfo")["Random"])

    def courses(self, length: float, height: float, joint: float) -> tuple[Value, Value]:
        """Returns a mask of the joints of a running bond, and a random value for each of its units.

        The units' length and height, and the joints' width, are in metres.
        """
        u, v = self.uv()
        row = (v / height).floor()
        u = u + row * (length / 2)
        unit = self.draws((u / length).floor(), row, 0)[0]
        return u.joints(length, joint) | v.joints(height, joint), unit

    def times(self, colour: Any, factor: Any) -> Socket:
        """Returns a colour multiplied by a number."""
        scale = {0: colour, 3: factor}
        return self.add("ShaderNodeVectorMath", scale, operation="SCALE")[0]

    def layered(self, base: Any, *layers: tuple[Any, Any]) -> Socket:
        """Returns a base colour with layers mixed over it in turn, each a mask and a colour."""
        for mask, colour in layers:
            base = self.mix(mask, base, colour)
        return base

    def among(self, draw: Value, colours: Sequence[Colour]) -> Socket:
        """Returns one of equally likely colours, as picked by a draw from 0 to 1."""
        return self.palette(draw.socket, colours)

    def lamplight(self, colour: Any, amount: Any, *, in_pools: bool = False) -> Socket:
        """Returns what a surface of a colour sends back of an amount of lamplight, at night.

        Only what stands in a town may be lit `in_pools`.
        """
        light = self.vector("MULTIPLY", colour, self._pools() if in_pools else LAMPLIGHT)
        return self.times(light, self._drawn_light() * amount)

    def _pools(self) -> Socket:
        """Returns the colour of the lamplight on walls, which far away lies in pools.

        Nobody can tell there which lamp a pool belongs to, so they are scattered at random.
        """
        if self.channel:
            return LAMPLIGHT
        inputs = {0: self.geometry["Position"], "Scale": self.unit / _POOLS}
        nearest = self.add("ShaderNodeTexVoronoi", inputs, voronoi_dimensions="2D")
        (power, hue, _), away = self.split(nearest["Color"]), Value(self, nearest["Distance"])
        strength = _POOLED[0] + _POOLED[1] * power * power * (away * away * 14).halvings()
        is_white = hue < self.number(WHITE_LAMPS, "VIEW_LAYER")
        pooled = self.times(self.mix(is_white * away.ramp(0.6, 0.3), _AMBER, _WHITE), strength)
        return self.mix(self.distance().ramp(*_POOLS_FROM), LAMPLIGHT, pooled)

    def report_lamplight(self, light: Socket) -> Socket:
        """Returns the lamplight that a building's surface draws, after giving it a pass of its own.

        A compositor needs that, since Cycles counts all that a building emits among its windows.
        """
        if not self.channel:
            self.add("ShaderNodeOutputAOV", {0: light}, aov_name=WALL_LAMPLIGHT)
        return light

    def pooled_light(self, colour: Any, amount: float) -> Socket:
        """Returns what ground of a colour sends back of the nearest lamp's light, at night."""
        pooled = self.vector("MULTIPLY", colour, self.attribute("cb_glow")[1])
        return self.times(pooled, self._drawn_light() * (amount * sum(LAMPLIGHT) / 3))

    def has_come_on(self, draw: Value) -> Value:
        """Returns 1 if a light is on by now. The higher its draw from 0 to 1, the sooner it is."""
        return self.constant(1) if self.channel else ~(draw < self.number(UNLIT, "VIEW_LAYER"))

    def lamps_on(self) -> Value:
        """Returns 1 where the street lamps have come on, which they do a district at a time."""
        cell = self.vector(
            "MULTIPLY", self.geometry["Position"], (self.unit / _CIRCUIT,) * 2 + (0,)
        )
        draw = self.add("ShaderNodeTexWhiteNoise", {0: self.vector("FLOOR", cell)})[0]
        return self.has_come_on(Value(self, draw).ramp(0, 1, 0.45, 0.95))

    def distance(self) -> Value:
        """Returns the metres from the camera to the shaded point."""
        return Value(self, self.add("ShaderNodeCameraData")["View Distance"]) * self.unit

    def glitter(self) -> Value:
        """Returns a factor on lights that grows with distance, as their glare does."""
        return self.constant(1) if self.channel else self.distance().ramp(*_GLARE)

    def within_lamp_reach(self) -> Value:
        """Returns 1 near the camera, where street lamps are light objects, and 0 further off."""
        return (self.number(LAMP_REACH, "VIEW_LAYER") - self.distance()).ramp(0, _HANDOVER)

    def _drawn_light(self) -> Value:
        """Returns how much lamplight a shader must draw itself, which is about 1 at night."""
        if self.channel:
            return self.night()
        return (
            self.night()
            * self.lamps_on()
            * self.within_lamp_reach().pick(self.glitter().sqrt(), _BESIDE_REAL)
        )

    def leaning(self, tilt: Socket) -> Socket:
        """Returns the surface's normal, leant by the x and the y of a vector in the world."""
        leant = self.vector("MULTIPLY_ADD", tilt, (1, 1, 0), self.geometry["Normal"])
        return self.vector("NORMALIZE", leant)

    def sheltered(self, reach: float) -> Value:
        """Returns the share of the sky that is hidden by things within so many metres."""
        if self.channel:
            return self.constant(0)
        inputs = {"Distance": reach / self.unit}
        return ~Value(self, self.add("ShaderNodeAmbientOcclusion", inputs, samples=2)["AO"])

    def tipped(self, sideways: Any, upwards: Any) -> Socket:
        """Returns the normal of a wall or a roof, tipped along it and up it by two tangents."""
        normal = self.geometry["Normal"]
        along = self.vector("NORMALIZE", self.vector("CROSS_PRODUCT", (0, 1e-4, 1), normal))
        tipped = self.vector("MULTIPLY_ADD", along, sideways, normal)
        uphill = self.vector("CROSS_PRODUCT", normal, along)
        return self.vector("NORMALIZE", self.vector("MULTIPLY_ADD", uphill, upwards, tipped))

    def matte(self, colour: Any, light: Any = None, **normal: Socket) -> Socket:
        """Returns a diffuse shader of a colour, which also emits `light` if that is given.

        It may be given a `Normal`.
        """
        if self.channel:
            return self.glossy(colour, 1.0, light, **normal)
        diffuse = self.add("ShaderNodeBsdfDiffuse", {0: colour, **normal})[0]
        if light is None:
            return diffuse
        return self.add(
            "ShaderNodeAddShader", {0: diffuse, 1: self.add("ShaderNodeEmission", {0: light})[0]}
        )[0]

    def glossy(self, colour: Any, roughness: Any, light: Any = None, **inputs: Any) -> Socket:
        """Returns a Principled shader, which also emits `light` if that is given.

        Further inputs go by their names in Blender, with underscores for spaces.
        """
        named = {name.replace("_", " "): value for name, value in inputs.items()}
        if light is not None:
            named |= {"Emission Color": light, "Emission Strength": 1.0}
        named |= {"Base Color": colour, "Roughness": roughness}
        if self.channel is None:
            return self.add("ShaderNodeBsdfPrincipled", named)[0]
        shown = named.get(
            self.channel, self.geometry["Normal"] if self.channel == Channel.NORMAL else 0.0
        )
        shown = (shown,) * 3 if isinstance(shown, int | float) else shown
        if self.channel == Channel.NORMAL:
            shown = self.vector("MULTIPLY_ADD", shown, (0.5,) * 3, (0.5,) * 3)
        return self.add("ShaderNodeEmission", {0: shown})[0]

    def either(self, mask: Any, off: Socket, on: Socket) -> Socket:
        """Returns the shader `off` where a mask is 0, and the shader `on` where it is 1."""
        return self.add("ShaderNodeMixShader", {0: mask, 1: off, 2: on})[0]

    def veil(self, amount: Value, shader: Socket) -> Socket:
        """Returns a shader that the camera sees by an amount. It hides nothing from other rays."""
        seen = amount * Value(self, self.add("ShaderNodeLightPath")["Is Camera Ray"])
        return self.either(seen, self.add("ShaderNodeBsdfTransparent")[0], shader)

    def in_view(self, detailed: Socket, plain: Socket) -> Socket:
        """Returns the detailed shader, but for diffuse bounces the plain one, which is faster."""
        return self.either(self.add("ShaderNodeLightPath")["Is Diffuse Ray"], detailed, plain)
