"""The shaders of what only veils the things behind it: pools of light, shade at feet, smoke."""

from ....core.model.motion import BEAM, DRIFT, PLUME, TAIL_GLOW, Fan
from ...wrappers.nodes import Socket
from .shader import Shader, Value

_POOL = 0.5  # the light that a road sends back at the brightest of a pool, for the pool's colour
_GAIN = 3.0  # times as much again shows of the road there, so that its markings stand out
_LAMP_SPACING = 0.62  # m from the middle of a vehicle to each lamp


def _own_place(nodes: Shader) -> list[Value]:
    return nodes.split(nodes.times(nodes.add("ShaderNodeTexCoord")["Object"], nodes.unit))


def _half_width(share: Value, fan: Fan) -> Value:
    return share.ramp(0, 1, fan.near, fan.far)


def _bell(off: Value) -> Value:
    """Returns 1 where a value is 0, which falls smoothly to 0 where it is 1 or -1."""
    rest = ~(off * off) | 0
    return rest * rest


def light_pool(nodes: Shader) -> Socket:
    """Returns the light that a pair of lamps adds to the road at night."""
    if nodes.channel:
        return nodes.matte(nodes.tint())
    x, y, _ = _own_place(nodes)
    share = (x / BEAM.length) | (x / TAIL_GLOW.length)
    spread = (x > 0).pick(_half_width(share, TAIL_GLOW), _half_width(share, BEAM)) - _LAMP_SPACING
    across = _bell((y - _LAMP_SPACING) / spread) + _bell((y + _LAMP_SPACING) / spread)
    strength = across * share.ramp(0, 0.14) * ~share * ~share
    light = nodes.times(nodes.tint(), strength)
    lit = {
        0: nodes.add(
            "ShaderNodeBsdfTransparent",
            {0: nodes.vector("MULTIPLY_ADD", light, (_GAIN,) * 3, (1, 1, 1))},
        )[0],
        1: nodes.add("ShaderNodeEmission", {0: light, 1: nodes.glitter() * _POOL})[0],
    }
    return nodes.veil(nodes.night().least(1), nodes.add("ShaderNodeAddShader", lit)[0])


def contact_shadow(nodes: Shader) -> Socket:
    """Returns a soft oval of shade, which takes away as much light as its tint is short of white.

    A sheet's UVs run from -1 to 1. It stands for the shade round a shoe, which a denoiser loses.
    """
    if nodes.channel:
        return nodes.matte(nodes.tint())
    u, v, _ = nodes.numbers("UVMap")
    depth = _bell((u * u + v * v).sqrt()).ramp(0, 0.8) * ~nodes.split(nodes.tint())[0]
    return nodes.veil(depth, nodes.add("ShaderNodeEmission", {1: 0.0})[0])


def smoke(nodes: Shader) -> Socket:
    """Returns a plume whose billows grow and thin out as they drift from the chimney."""
    if nodes.channel:
        return nodes.matte(nodes.tint())
    x, y, _ = _own_place(nodes)
    drift, own, density = nodes.split(nodes.attribute(DRIFT, "INSTANCER")[1])
    width = _half_width(x, PLUME)
    along, across = (x + 0.02).sqrt() * 5 - drift, y / width
    billows = nodes.noise(0.55, 4, nodes.join(along, across * 0.6, own + drift * 0.15), False)
    meander = nodes.noise(1.3, 0, nodes.join(along, own, 0)) * x.ramp(0, 0.15, 0, 0.3)
    body = _bell((across + meander) / 0.7)
    cover = (body * (1 + 0.75 * billows) - x.ramp(0, 1, 0.05, 0.4)).ramp(0, 1.1) * ~x
    colour = nodes.times(nodes.tint(), 0.5 + 0.1 * billows)
    sides = {
        0: nodes.add("ShaderNodeBsdfDiffuse", {0: colour})[0],
        1: nodes.add("ShaderNodeBsdfTranslucent", {0: colour})[0],
    }
    return nodes.veil(cover * density, nodes.add("ShaderNodeAddShader", sides)[0])
