"""The shaders of people's clothes, skin and hair."""

import math

from ....core.model.textiles import EYE_LEVEL, FOLDS, TEXTILE, Textile
from ....core.model.tiles import COLOURS, GREY
from ...wrappers.nodes import Colour, Socket
from .shader import Shader, Value

_HAIRS = (
    (0.007, 0.006, 0.005),
    (0.026, 0.015, 0.009),
    (0.012, 0.009, 0.007),
    (0.06, 0.034, 0.018),
    (0.16, 0.115, 0.062),
    (0.018, 0.012, 0.008),
    (0.1, 0.062, 0.032),
    (0.04, 0.023, 0.013),
    (0.07, 0.03, 0.015),
)
_BLACK, _CHARCOAL, _NAVY = (0.01, 0.01, 0.011), (0.03, 0.03, 0.033), (0.012, 0.018, 0.038)
_WHITE, _MARL, _OATMEAL = (0.5, 0.49, 0.46), (0.17, 0.17, 0.17), (0.28, 0.24, 0.18)
_WINE, _OLIVE, _TAN = (0.055, 0.015, 0.018), (0.045, 0.05, 0.028), (0.09, 0.052, 0.028)
_SKY, _KRAFT, _BROWN = (0.2, 0.24, 0.3), (0.18, 0.125, 0.072), (0.035, 0.02, 0.012)
# The colours from which each person draws, each as likely as any other.
_DRAWN: dict[Textile, tuple[Colour, ...]] = {
    Textile.SHIRT: (_WHITE, _WHITE, _WHITE, _MARL, _MARL, _BLACK, _NAVY, _SKY, _OATMEAL, _WINE),
    Textile.SCARF: (_MARL, _WINE, _OATMEAL, _CHARCOAL, _NAVY, _TAN, _OLIVE, _BLACK),
    Textile.LUGGAGE: (_BLACK, _BLACK, _BLACK, _CHARCOAL, _NAVY, _BROWN, _TAN, _OLIVE, _WINE),
    Textile.SHOPPING: (_KRAFT, _KRAFT, _BLACK, _NAVY, _OATMEAL, _OLIVE, _WINE, (0.02, 0.07, 0.05)),
    Textile.TRAINERS: (_BLACK, _BLACK, _CHARCOAL, _MARL, _NAVY, (0.4, 0.39, 0.37), _OATMEAL),
}
_LAMPLIT = 0.24  # how much lamplight a person sends back at night, from surfaces that face up
_FOLD = 0.016  # m from the trough of a deep fold to its crest
_NAP = 0.1  # the light that loose fibres scatter at a glancing angle, whatever their dye
_QUILT, _STRIPE, _CHECK = 0.085, 0.05, 0.085  # m after which each of those patterns repeats
# The brows, the eyes, the shade of the nose, the lips and the line between them. Each is an oval:
# its metres from the nose and above the eyes, half its width and height, and a factor on the skin.
_FEATURES = (
    (0.034, 0.018, 0.03, 0.0075, (0.25, 0.25, 0.25)),
    (0.032, 0.0, 0.019, 0.009, (0.16, 0.18, 0.2)),
    (0.0, -0.043, 0.022, 0.007, (0.5, 0.42, 0.42)),
    (0.0, -0.066, 0.03, 0.012, (0.8, 0.58, 0.6)),
    (0.0, -0.065, 0.031, 0.004, (0.35, 0.27, 0.27)),
)
_GREYING = (0.08, 0.16)  # the reds of a face's tint between which hair turns to that tint


def _lamplit(nodes: Shader, colour: Socket) -> Socket:
    """Returns the light of street lamps on a person, which comes from above."""
    up = nodes.split(nodes.geometry["Normal"])[2]
    return nodes.lamplight(colour, up.ramp(-0.6, 0.8, 0.15 * _LAMPLIT, _LAMPLIT))


def _draw(nodes: Shader, number: int) -> Value:
    """Returns one of the values from 0 to 1 that a person keeps in every frame."""
    return (nodes.number("cb_draw", "INSTANCER") * (37 + 54 * number)).fract()


def _streaks(nodes: Shader, width: float, length: float, degrees: float = 0) -> Value:
    """Returns noise from -1 to 1 that moves with the body, and differs from person to person.

    Its streaks have a width and a length in metres, and lean from the upright by some degrees.
    """
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    uv, own = nodes.attribute("UVMap")[1], nodes.number("cb_draw", "INSTANCER") * 90
    across = nodes.vector("DOT_PRODUCT", uv, (cos / width, sin / width, 0))
    along = nodes.vector("DOT_PRODUCT", uv, (-sin / length, cos / length, 0))
    return nodes.noise(1, 0, nodes.join(across + own, along + degrees, 0))


def _is(nodes: Shader, textile: Textile) -> Value:
    return nodes.number(TEXTILE).near(int(textile), 0.5)


def _creases(nodes: Shader, width: float, length: float, degrees: float) -> Value:
    """Returns 1 along the floors of creases that lie as `_streaks` do, and 0 between them."""
    return abs(_streaks(nodes, width, length, degrees)).ramp(0, 0.75, 1, 0)


def _hollow(nodes: Shader) -> Value:
    """Returns how deep cloth lies, from 0 on a crest to about 1 in the deepest crease.

    Creases zigzag across where it bunches, and run aslant where a stride drags it.
    """
    _, bunching, drag = nodes.numbers(FOLDS)
    patches = _streaks(nodes, 0.16, 0.2)  # each crease fades out, and another takes over
    rising, falling = patches.ramp(-0.3, 0.4), patches.ramp(-0.4, 0.3, 1, 0)
    zigzag = _creases(nodes, 0.07, 0.3, 66) * rising | _creases(nodes, 0.08, 0.3, -72) * falling
    left = _creases(nodes, 0.1, 0.8, 16) * (drag + 0.7 * patches).ramp(-0.45, 0.9, 0, 0.85)
    right = _creases(nodes, 0.1, 0.8, -20) * (drag + 0.7 * patches).ramp(-0.9, 0.45, 0.85, 0)
    folds = zigzag * bunching.ramp(0.1, 0.9, 0.1, 1) | left | right
    folds = folds * (nodes.numbers("UVMap")[1] < EYE_LEVEL)  # a hat is stiff
    seams = 1 - abs((nodes.numbers("UVMap")[1] * (math.pi / _QUILT) + 0.3 * patches).sin())
    return _is(nodes, Textile.QUILTED).pick(folds, 0.8 * seams * seams + 0.35 * folds)


def _patterned(nodes: Shader, colour: Socket) -> Socket:
    """Returns a colour with the stripes, the checks or the print that a person draws, if any."""
    (u, v, _), draw = nodes.numbers("UVMap"), _draw(nodes, 0)
    checks = 0.5 * (u.joints(_CHECK, 0.4 * _CHECK) + v.joints(_CHECK, 0.4 * _CHECK))
    stripes, spots = v.joints(_STRIPE, 0.4 * _STRIPE), 0.6 * (_streaks(nodes, 0.022, 0.026) > 0.2)
    mask = (draw < 0.35).pick((draw < 0.48).pick(spots * (draw < 0.65), stripes), checks)
    takes_one = _is(nodes, Textile.PATTERNED) | _is(nodes, Textile.SCARF) * (draw < 0.35)
    other = nodes.mix(nodes.split(colour)[1] > 0.08, (0.15, 0.14, 0.12), _NAVY)
    return nodes.mix(0.8 * mask * takes_one, colour, other)


def cloth(nodes: Shader) -> Socket:
    """Returns the shader of clothes and bags, whose creases are dark."""
    drawn = [
        (_is(nodes, textile), nodes.among(_draw(nodes, textile), colours))
        for textile, colours in _DRAWN.items()
    ]
    colour = _patterned(nodes, nodes.layered(nodes.coat(), *drawn))
    hollow, mottling = _hollow(nodes), _streaks(nodes, 0.13, 0.3)
    # Denim fades on the thighs, and between its creases.
    thighs = abs(nodes.numbers("UVMap")[1] - 0.64).ramp(0.05, 0.3, 0.45, 0.1)
    fading = _is(nodes, Textile.DENIM) * (thighs + 0.2 * mottling - 0.3 * hollow) | 0
    colour = nodes.vector("MULTIPLY_ADD", nodes.vector("ADD", colour, _BLACK), fading, colour)
    lit = ~nodes.numbers(FOLDS)[0] * (1 - hollow * (0.28 + 0.4 * hollow))
    colour = nodes.times(colour, lit * (1.12 + 0.09 * mottling))
    is_shiny = _is(nodes, Textile.NYLON) | _is(nodes, Textile.QUILTED) | _is(nodes, Textile.LUGGAGE)
    bump = nodes.add("ShaderNodeBump", {"Distance": _FOLD / nodes.unit, "Height": ~hollow})[0]
    return nodes.glossy(
        colour,
        is_shiny.pick(0.75, 0.55),
        _lamplit(nodes, colour),
        Normal=bump,
        Specular_IOR_Level=lit * is_shiny.pick(0.15, 0.19),
        Sheen_Weight=lit * is_shiny.pick(1, 0.4),
        Sheen_Roughness=0.45,
        Sheen_Tint=nodes.vector("MULTIPLY_ADD", colour, (1, 1, 1), (_NAP,) * 3),
    )


def skin(nodes: Shader) -> Socket:
    """Returns the shader of skin and of leather, with the features of a face."""
    shade = nodes.numbers(FOLDS)[0] + 0.07 * _streaks(nodes, 0.045, 0.05)
    uv, features = nodes.attribute("UVMap")[1], []
    for out, up, width, height, factor in _FEATURES:
        away = nodes.vector("SUBTRACT", uv, (out, EYE_LEVEL + up, 0))
        away = nodes.vector("DIVIDE", away, (width, height, 1))
        features.append((nodes.vector("DOT_PRODUCT", away, away).ramp(0.2, 1, 1, 0), factor))
    factors = nodes.layered(nodes.join(1 - 0.95 * shade, ~shade, ~shade), *features)
    colour = nodes.vector("MULTIPLY", nodes.coat(), factors)
    return nodes.glossy(colour, 0.52, _lamplit(nodes, colour), Specular_IOR_Level=0.22 * ~shade)


def hair(nodes: Shader) -> Socket:
    """Returns the shader of hair, in a colour that each person draws. Dark skin has dark hair."""
    fairness = nodes.split(nodes.attribute(COLOURS[2], "INSTANCER")[1])[0] + GREY
    colour = nodes.mix(fairness.ramp(0.26, 0.35), _HAIRS[0], nodes.among(_draw(nodes, 1), _HAIRS))
    greying = nodes.split(nodes.tint())[0].ramp(*_GREYING) * _draw(nodes, 2).ramp(0, 1, 0.2, 1)
    locks = 0.65 * _streaks(nodes, 0.03, 0.075, 25) + 0.35 * _streaks(nodes, 0.01, 0.06, -8)
    lit = ~nodes.numbers(FOLDS)[0] * (1.1 + 0.75 * locks)
    colour = nodes.times(nodes.mix(greying, colour, nodes.tint()), lit)
    bump = nodes.add("ShaderNodeBump", {"Distance": 0.006 / nodes.unit, "Height": locks})[0]
    return nodes.glossy(
        colour, 0.52, _lamplit(nodes, colour), Normal=bump, Specular_IOR_Level=0.11 * lit
    )
