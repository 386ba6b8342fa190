"""The shaders of foliage and lamps."""

from ...wrappers.nodes import Socket
from . import seasonal
from .shader import Shader, Value

LIT = "cb_lit"  # a custom property of the object that instances a model: whether its lights are on

_WAX = (0.012, 0.045)  # the share of light that a leaf mirrors, seen face on and edge on
_LICHEN = (0.07, 0.075, 0.052)
_HUES = (
    (0.62, 0.64, 0.95),
    (1.2, 1.06, 1.5),
    (0.8, 0.86, 1.1),
    (1.5, 1.2, 1.25),
    (0.9, 0.86, 1.35),
    (1.2, 1.02, 1.05),
    (1.25, 0.86, 1.05),
)


def leaves(nodes: Shader) -> Socket:
    """Returns the shader of leaves, which let light through and vary in hue from tree to tree."""
    colour = nodes.vector(
        "MULTIPLY", nodes.tint(), nodes.palette(nodes.instance_draw().socket, _HUES, "LINEAR")
    )
    colour = seasonal.leaves(nodes, colour, nodes.instance_draw())
    through = nodes.add(
        "ShaderNodeBsdfTranslucent", {0: nodes.vector("MULTIPLY", colour, (0.72, 0.76, 0.36))}
    )[0]
    lit = nodes.matte(colour, nodes.lamplight(colour, 0.012))
    shader = nodes.add("ShaderNodeAddShader", {0: lit, 1: through})[0]
    if nodes.channel:
        return shader
    # A leaf's wax mirrors the sky and the sun, which is what greys and glints a real crown.
    seen = Value(nodes, nodes.add("ShaderNodeLightPath")["Is Camera Ray"])
    grazing = Value(nodes, nodes.add("ShaderNodeLayerWeight", {0: 0.5})["Facing"])
    wax = nodes.add("ShaderNodeBsdfAnisotropic", {0: (1, 1, 1), "Roughness": 0.5})[0]
    return nodes.either(seen * grazing.ramp(0.3, 1, *_WAX), shader, wax)


def bark(nodes: Shader) -> Socket:
    """Returns the shader of bark, with furrows that run up it and patches of lichen."""
    furrows = nodes.noise(0.05, 2, nodes.vector("MULTIPLY", nodes.metres(), (1, 1, 0.2)), False)
    patches = nodes.noise(0.45, 1, flat=False)
    colour = nodes.mix(patches.ramp(0.1, 0.6, 0, 0.7), nodes.tint(), _LICHEN)
    colour = nodes.times(colour, 1 + 0.5 * furrows)
    return nodes.in_view(
        nodes.matte(colour, nodes.lamplight(colour, 0.03)), nodes.matte(nodes.tint())
    )


def hedge(nodes: Shader) -> Socket:
    """Returns the shader of hedges and planted medians: the face's colour, strongly mottled."""
    colour = nodes.times(
        nodes.coat(), 1 + 0.5 * nodes.noise(0.22, 1, flat=False) + 0.25 * nodes.noise(3, 0)
    )
    return nodes.in_view(
        nodes.matte(colour, nodes.pooled_light(colour, 1.0)),
        nodes.matte(nodes.coat()),
    )


def light(nodes: Shader) -> Socket:
    """Returns the shader of a lamp's glass, which glows at night if its instancer is lit."""
    return nodes.matte(
        nodes.tint(), nodes.times(nodes.tint(), nodes.night() * nodes.number(LIT, "INSTANCER") * 22)
    )
