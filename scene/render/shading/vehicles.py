"""The shaders of vehicles: paint, glass, bright metal, rubber, and the foam of a wake."""

from typing import Any

from ....core.model.tiles import FOAM_HEIGHTS, PAINT_RANGE, PaintRange
from ...wrappers.nodes import Colour, Socket
from .props import LIT
from .shader import Shader, Value

_WHITE, _BLACK = (0.58, 0.59, 0.59), (0.006, 0.006, 0.007)
_SILVER, _GREY, _GRAPHITE = (0.46, 0.47, 0.48), (0.17, 0.18, 0.19), (0.055, 0.06, 0.066)
_NAVY, _BLUE, _RED = (0.008, 0.02, 0.075), (0.022, 0.065, 0.17), (0.24, 0.016, 0.014)
_WINE, _GREEN, _SAND = (0.09, 0.008, 0.012), (0.012, 0.045, 0.028), (0.33, 0.28, 0.2)
_CREAM, _SKY, _MINT = (0.66, 0.6, 0.44), (0.2, 0.36, 0.48), (0.22, 0.4, 0.3)
# Each colour of a range is as likely as any other. Of today's cars about a quarter are white, a
# fifth black, a third grey or silver, a tenth blue and a twentieth red.
_PAINTS: dict[PaintRange, tuple[Colour, ...]] = {
    PaintRange.TODAY: (
        *(_WHITE,) * 6, *(_BLACK,) * 5, *(_SILVER,) * 3, *(_GREY,) * 3, *(_GRAPHITE,) * 2,
        _NAVY, _NAVY, _BLUE, _RED, _WINE, _GREEN, _GRAPHITE,
    ),
    PaintRange.BRIGHT: (_WHITE, _WHITE, _BLACK, _SILVER, _SILVER, _GREY, _RED, _RED, _BLUE, _SKY),
    PaintRange.TRADE: (*(_WHITE,) * 8, _SILVER, _GREY, _NAVY, _BLUE, _RED),
    PaintRange.MID_CENTURY: (_BLACK, _BLACK, _CREAM, _SKY, _MINT, _RED, _WINE, _GREEN, _NAVY),
    PaintRange.EARLY: (*(_BLACK,) * 5, _NAVY, _GREEN, _WINE, _SAND),
}  # fmt: skip
_DUST = (0.15, 0.13, 0.1)
_LINING = (0.12, 0.12, 0.115)  # the inside of a roof or a pillar
_DIRT_HEIGHT = 0.75  # m up to which the road's dirt is thrown
_STREAKED = (1.3, 3.3)  # m between which the streaks of rain grow, on bodies too tall to wash
_CLEARNESS = 22  # times its tint is the light that glass lets through; exports show the tint
_ASLANT = (0.25, 0.48)  # 1 less the cosines of the angles between which a cabin fades from view
_GLINT = 0.07  # the share of light that a pane's two sides mirror when seen square on
_COAT_INDEX = 1.6  # of refraction; above lacquer's 1.5, since the sky has no glare to mirror
_FACET = 0.028  # m across each facet of a lamp's reflector
_BEHIND_LENS = 0.04  # m from a lens to that reflector
_BEAM = 22  # times its tint is the light of a lamp that is on
_LAMPLIGHT = 0.12  # the light of street lamps on a vehicle, as on other props


def _draw(nodes: Shader) -> Value:
    """Returns the number from 0 to 1 that a vehicle keeps in every frame and level of detail."""
    return nodes.number("cb_draw", "INSTANCER")


def own_metres(nodes: Shader) -> Socket:
    """Returns the shaded point in the vehicle's own space, so that a pattern travels with it."""
    return nodes.times(nodes.add("ShaderNodeTexCoord")["Object"], nodes.unit)


def from_lamps(nodes: Shader, colour: Socket) -> Socket:
    """Returns what a colour sends back at night of the street lamps, which shine from above."""
    upward = nodes.split(nodes.geometry["Normal"])[2]
    return nodes.lamplight(colour, upward.ramp(-0.2, 0.9, 0.1 * _LAMPLIGHT, _LAMPLIGHT))


def _coated(nodes: Shader, colour: Socket, metal: Any) -> Socket:
    """Returns paint under a clear coat, which the road has dulled low down on some vehicles."""
    at = own_metres(nodes)
    amount = (_draw(nodes) * 53).fract().ramp(0, 1, 0.2, 0.62)
    patchy = 1 + 0.4 * nodes.noise(0.35, 1, at, flat=False)
    height = nodes.split(at)[2]
    runs = nodes.noise(0.16, 2, nodes.vector("MULTIPLY", at, (1, 1, 0.06)), flat=False)
    streaks = runs.ramp(-0.3, 1) * height.ramp(*_STREAKED, 0, 0.8)
    dirt = (height.ramp(0.15, _DIRT_HEIGHT, 1, 0.16) + streaks) * amount * patchy
    inside = Value(nodes, nodes.geometry["Backfacing"])
    colour = nodes.layered(colour, (dirt, _DUST), (inside, _LINING))
    clean = ~(dirt | inside)
    return nodes.glossy(
        colour,
        0.3 + 0.4 * dirt,
        from_lamps(nodes, colour),
        Metallic=clean * metal,
        Specular_IOR_Level=0.0,
        Coat_Weight=clean,
        Coat_Roughness=0.03 + 0.4 * dirt,
        Coat_IOR=_COAT_INDEX,
    )


def car_paint(nodes: Shader) -> Socket:
    """Returns a paint whose colour each vehicle draws from the range that its mesh names."""
    draw, own = _draw(nodes), nodes.number(PAINT_RANGE)
    ranges = [(own.near(int(key), 0.5), nodes.among(draw, each)) for key, each in _PAINTS.items()]
    colour = nodes.layered(ranges[0][1], *ranges[1:])
    is_metallic = (nodes.split(colour)[0] < 0.55) * (own < PaintRange.MID_CENTURY - 0.5)
    return _coated(nodes, colour, 0.8 * is_metallic)


def livery(nodes: Shader) -> Socket:
    """Returns a paint in the face's own colour."""
    return _coated(nodes, nodes.tint(), 0.0)


def glass(nodes: Shader) -> Socket:
    """Returns a vehicle's window."""
    return pane(nodes, is_dimmed=True)


def pane(nodes: Shader, *, is_dimmed: bool, glint: float = _GLINT) -> Socket:
    """Returns a thin pane, which mirrors by Schlick's formula and lets the rest pass unbent.

    One that `is_dimmed` only mirrors when it is seen aslant from outside. The sky outshines a cabin
    there, and sampling both would speckle. `glint` is the share that it mirrors square on.
    """
    if nodes.channel:
        return nodes.glossy(nodes.tint(), 0.02)
    facing = Value(nodes, nodes.add("ShaderNodeLayerWeight", {"Blend": 0.5})["Facing"])
    squared = facing * facing
    outside = ~Value(nodes, nodes.geometry["Backfacing"])
    mirrored = (glint + (1 - glint) * squared * squared * facing) * outside
    passed = ~(facing.ramp(*_ASLANT) * outside) * _CLEARNESS if is_dimmed else _CLEARNESS
    clear = nodes.add("ShaderNodeBsdfTransparent", {0: nodes.times(nodes.tint(), passed)})[0]
    return nodes.either(mirrored, clear, nodes.glossy((1, 1, 1), 0.02, Metallic=1.0))


def lens(nodes: Shader) -> Socket:
    """Returns a lamp: a faceted reflector behind a clear cover, which glows at night if lit."""
    own = nodes.add(
        "ShaderNodeVectorTransform", {0: nodes.geometry["Incoming"]}, convert_to="OBJECT"
    )[0]
    behind = nodes.vector("MULTIPLY_ADD", own, (-_BEHIND_LENS,) * 3, own_metres(nodes))
    facet = nodes.add("ShaderNodeTexVoronoi", {0: behind, "Scale": 1 / _FACET, "Randomness": 0.2})
    tilt = nodes.vector("SUBTRACT", facet["Color"], (0.5, 0.5, 0.3))
    normal = nodes.vector(
        "NORMALIZE", nodes.vector("MULTIPLY_ADD", tilt, (0.6,) * 3, nodes.geometry["Normal"])
    )
    return nodes.glossy(
        nodes.tint(),
        0.4,
        nodes.times(nodes.tint(), nodes.night() * nodes.number(LIT, "INSTANCER") * _BEAM),
        Metallic=0.5,
        Specular_IOR_Level=0.0,
        Normal=nodes.geometry["Normal"] if nodes.channel else normal,
        Coat_Weight=0.7,
        Coat_Roughness=0.02,
    )


def chrome(nodes: Shader) -> Socket:
    """Returns bare metal in the face's colour, which is the more polished the brighter it is."""
    roughness = nodes.split(nodes.tint())[0].ramp(0.5, 0.75, 0.36, 0.12)
    light = from_lamps(nodes, nodes.tint())
    return nodes.glossy(nodes.tint(), roughness, light, Metallic=0.85)


def rubber(nodes: Shader) -> Socket:
    """Returns the dull finish of tyres, plastic, cloth and bare wood, in the face's colour."""
    colour = nodes.times(nodes.tint(), 1 + 0.2 * nodes.noise(0.3, 1, own_metres(nodes), flat=False))
    return nodes.glossy(colour, 0.6, from_lamps(nodes, colour), Specular_IOR_Level=0.25)


def foam(nodes: Shader) -> Socket:
    """Returns a wake, whose foam covers the more of the water the higher its sheet lies.

    The pattern stays with the water as the boat passes over it.
    """
    cover = nodes.split(own_metres(nodes))[2].ramp(*FOAM_HEIGHTS)
    lace = 0.5 + 0.32 * nodes.noise(0.45, 3) + 0.18 * nodes.noise(2.5, 1)
    white = (cover - lace).ramp(-0.12, 0.25, 0, 0.9) * cover.ramp(0, 0.15)
    froth = nodes.matte(nodes.tint())
    return (
        froth
        if nodes.channel
        else nodes.either(white, nodes.add("ShaderNodeBsdfTransparent")[0], froth)
    )
