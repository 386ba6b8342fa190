"""Arithmetic on shader sockets, and what every material needs."""

from collections.abc import Sequence
from typing import Any

import bpy

from ...wrappers.nodes import Colour, Nodes, Socket

NIGHT = "cb_night"  # a custom property of the scene, from 0 to 1, which needs no add-on to read
LAMPLIGHT = (1.0, 0.62, 0.3)


def _raw(value: Any) -> Any:
    return value.socket if isinstance(value, Value) else value


class Value:
    """A number in a shader. Comparisons give 0 or 1, so `*` is "and", and `~` is "not"."""

    def __init__(self, nodes: "Shader", socket: Socket) -> None:
        self._nodes, self.socket = nodes, socket

    def _do(self, operation: str, *operands: Any) -> "Value":
        return Value(self._nodes, self._nodes.math(operation, *map(_raw, operands)))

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
        return self._do("MINIMUM", self, other)

    def near(self, other: Any, within: Any) -> "Value":
        return self._do("COMPARE", self, other, within)

    def floor(self) -> "Value":
        return self._do("FLOOR", self)

    def fract(self) -> "Value":
        return self._do("FRACT", self)

    def sin(self) -> "Value":
        return self._do("SINE", self)

    def joints(self, spacing: Any, width: float) -> "Value":
        """1 on lines of a width, at every multiple of a spacing."""
        return self._do("PINGPONG", self, spacing * 0.5) < width / 2

    def ramp(self, low: Any, high: Any, start: Any = 0, end: Any = 1) -> "Value":
        to = (_raw(start), _raw(end))
        return Value(self._nodes, self._nodes.between(self.socket, _raw(low), _raw(high), to))

    def pick(self, off: Any, on: Any) -> "Value":
        return self.ramp(0, 1, off, on)


class Shader(Nodes):
    """`unit` is the scene's metres per unit."""

    def __init__(self, tree: bpy.types.NodeTree, unit: float) -> None:
        super().__init__(tree)
        self.geometry, self.unit = self.add("ShaderNodeNewGeometry"), unit
        self._attributes: dict[str, Any] = {}

    def add(self, kind: str, inputs: dict[Any, Any] | None = None, **properties: Any) -> Any:
        return super().add(kind, {key: _raw(v) for key, v in (inputs or {}).items()}, **properties)

    def attribute(self, name: str, kind: str = "GEOMETRY") -> Any:
        if name not in self._attributes:
            self._attributes[name] = self.add(
                "ShaderNodeAttribute", attribute_name=name, attribute_type=kind
            )
        return self._attributes[name]

    def number(self, name: str, kind: str = "GEOMETRY") -> Value:
        return Value(self, self.attribute(name, kind)[2])

    def split(self, vector: Socket) -> list[Value]:
        return [Value(self, part) for part in self.add("ShaderNodeSeparateXYZ", {0: vector})]

    def numbers(self, name: str) -> list[Value]:
        return self.split(self.attribute(name)[1])

    def join(self, *parts: Any) -> Socket:
        return self.add("ShaderNodeCombineXYZ", dict(enumerate(parts)))[0]

    def vector(self, operation: str, *operands: Any) -> Socket:
        outputs = self.add("ShaderNodeVectorMath", dict(enumerate(operands)), operation=operation)
        return Value(self, outputs[1]) if operation == "DOT_PRODUCT" else outputs[0]

    def uv(self) -> list[Value]:
        return self.split(self.add("ShaderNodeTexCoord")["UV"])[:2]

    def tint(self) -> Socket:
        return self.attribute("cb_tint")[1]

    def night(self) -> Value:
        return self.number(NIGHT, "VIEW_LAYER")

    def metres(self) -> Socket:
        return self.vector("MULTIPLY", self.geometry["Position"], (self.unit,) * 3)

    def noise(self, size: float, detail: float = 1, at: Socket = None, flat: bool = True) -> Value:
        """From about -1 to 1. It is keyed to the world, and so runs on from tile to tile."""
        inputs = {
            "Vector": at or self.geometry["Position"],
            "Scale": (1 if at else self.unit) / size,
            "Detail": detail,
            "Roughness": 0.62,
        }
        node = self.add("ShaderNodeTexNoise", inputs, noise_dimensions="2D" if flat else "3D")
        return Value(self, node[0]).ramp(0.27, 0.73, -1, 1)

    def draws(self, *cell: Any) -> list[Value]:
        """Three random values for each cell."""
        return self.split(self.add("ShaderNodeTexWhiteNoise", {0: self.join(*cell)})[1])

    def times(self, colour: Any, factor: Any) -> Socket:
        scale = {0: colour, 3: factor}
        return self.add("ShaderNodeVectorMath", scale, operation="SCALE")[0]

    def layered(self, base: Any, *layers: tuple[Any, Any]) -> Socket:
        """Each layer is a mask and a colour."""
        for mask, colour in layers:
            base = self.mix(mask, base, colour)
        return base

    def among(self, draw: Value, colours: Sequence[Colour]) -> Socket:
        return self.palette(draw.socket, colours)

    def lamplight(self, colour: Any, amount: Any) -> Socket:
        """What a surface sends back of the street lamps' light."""
        return self.times(self.vector("MULTIPLY", colour, LAMPLIGHT), self.night() * amount)

    def matte(self, colour: Any, light: Any = None) -> Socket:
        diffuse = self.add("ShaderNodeBsdfDiffuse", {0: colour})[0]
        if light is None:
            return diffuse
        return self.add(
            "ShaderNodeAddShader", {0: diffuse, 1: self.add("ShaderNodeEmission", {0: light})[0]}
        )[0]

    def glossy(self, colour: Any, roughness: Any, light: Any = None, **inputs: Any) -> Socket:
        named = {name.replace("_", " "): value for name, value in inputs.items()}
        if light is not None:
            named |= {"Emission Color": light, "Emission Strength": 1.0}
        return self.add(
            "ShaderNodeBsdfPrincipled", {"Base Color": colour, "Roughness": roughness, **named}
        )[0]

    def either(self, mask: Any, off: Socket, on: Socket) -> Socket:
        return self.add("ShaderNodeMixShader", {0: mask, 1: off, 2: on})[0]

    def in_view(self, detailed: Socket, plain: Socket) -> Socket:
        """Bounced light makes do with the plain shader, which renders much faster."""
        return self.either(self.add("ShaderNodeLightPath")["Is Diffuse Ray"], detailed, plain)
