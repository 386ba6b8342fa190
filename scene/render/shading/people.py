"""The shaders of people's clothes, skin and hair."""

from ....core.model.tiles import COLOURS, GREY
from ...wrappers.nodes import Socket
from .shader import Shader, Value

_HAIRS = (
    (0.008, 0.007, 0.006),
    (0.03, 0.017, 0.01),
    (0.014, 0.01, 0.008),
    (0.075, 0.04, 0.02),
    (0.3, 0.2, 0.09),
    (0.02, 0.013, 0.009),
    (0.13, 0.075, 0.035),
    (0.26, 0.25, 0.24),
    (0.045, 0.025, 0.014),
    (0.09, 0.038, 0.018),
)
_LAMPLIT = 0.24  # how much lamplight a person sends back at night, from surfaces that face up
_FOLD = 0.016  # m from the trough of a fold to its crest


def _lamplit(nodes: Shader, colour: Socket) -> Socket:
    """Returns the light of street lamps on a person, which comes from above."""
    up = nodes.split(nodes.geometry["Normal"])[2]
    return nodes.lamplight(colour, up.ramp(-0.6, 0.8, 0.15 * _LAMPLIT, _LAMPLIT))


def _streaks(nodes: Shader, width: float, height: float) -> Value:
    """Returns noise from -1 to 1 that moves with the body, in patches of a size in metres."""
    u, v, _ = nodes.numbers("UVMap")
    slant = 0.035 * (u * 11 + v * 13).sin()  # m, so that no two creases run the same way
    return nodes.noise(1, 1, nodes.join(u / width, (v + slant) / height, 0))


def cloth(nodes: Shader) -> Socket:
    """Returns the shader of clothes: dull, with folds that hang and creases that run across."""
    height = nodes.numbers("UVMap")[1]
    # Cloth bunches at the ankles, behind the knees, and at the waist and the elbows.
    bunched = abs(height.modulo(0.48) - 0.24).ramp(0.05, 0.18, 0.1, 1)
    creases = abs(_streaks(nodes, 0.2, 0.14)).ramp(0, 0.9, -1, 0.6) * bunched
    folds = 0.75 * _streaks(nodes, 0.09, 0.4) + 0.4 * creases
    colour = nodes.times(nodes.coat(), 0.92 + 0.3 * folds)
    bump = nodes.add("ShaderNodeBump", {"Distance": _FOLD / nodes.unit, "Height": folds})[0]
    return nodes.glossy(colour, 0.65, _lamplit(nodes, colour), Normal=bump, Specular_IOR_Level=0.2)


def skin(nodes: Shader) -> Socket:
    """Returns the shader of skin and of leather, which have a slight shine."""
    colour = nodes.coat()
    return nodes.glossy(colour, 0.5, _lamplit(nodes, colour), Specular_IOR_Level=0.3)


def hair(nodes: Shader) -> Socket:
    """Returns the shader of hair, in a colour that each person draws. Dark skin has dark hair."""
    fairness = nodes.split(nodes.attribute(COLOURS[2], "INSTANCER")[1])[0] + GREY
    drawn = nodes.among(nodes.number("cb_draw", "INSTANCER"), _HAIRS)
    colour = nodes.mix(fairness.ramp(0.3, 0.42), _HAIRS[0], drawn)
    colour = nodes.times(colour, 1 + 0.4 * _streaks(nodes, 0.02, 0.15))
    return nodes.glossy(colour, 0.65, _lamplit(nodes, colour), Specular_IOR_Level=0.1)
