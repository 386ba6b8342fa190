"""How the season colours leaves and grass."""

from enum import IntEnum

from ....core.model.tiles import LEAF
from ...wrappers.nodes import Socket
from .shader import Shader, Value

SEASON = "cb_season"  # a custom property of the scene, which holds the number of a Season
DRYNESS = "cb_dryness"  # another, from 0 to 1: how far summer parches the open country


class Season(IntEnum):
    """The seasons. A scene that lacks the custom property is in summer."""

    SUMMER = 0
    AUTUMN = 1
    WINTER = 2
    SPRING = 3


_LUMINANCE = (0.21, 0.72, 0.07)
# In each Season: the hue that grass takes on, at a luminance of 1, and how far it does.
_GRASS = (
    ((1.0, 1.0, 1.0), 0.0),
    ((1.25, 0.98, 0.45), 0.35),
    ((1.2, 0.97, 0.68), 0.68),
    ((0.75, 1.25, 0.33), 0.4),
)
_STRAW = (1.7, 1.36, 0.72)  # the colour of parched grass, for a luminance of 1 when it was green
_HARDY = (0.86, 0.92, 0.52)  # likewise of the grey leaves that stand a drought
# Autumn's colours, from the trees that are last to turn, through gold and rust, to red.
_TURNED = (
    (0.055, 0.08, 0.028),
    (0.085, 0.095, 0.03),
    (0.15, 0.13, 0.034),
    (0.22, 0.16, 0.036),
    (0.16, 0.095, 0.032),
    (0.095, 0.062, 0.032),
    (0.17, 0.072, 0.028),
    (0.115, 0.04, 0.028),
)
_WITHERED = (0.062, 0.046, 0.032)  # a wild hedge in winter
_FRESH = (1.35, 1.4, 0.95)  # times the colour of a summer leaf
_BLOSSOMS = ((0.45, 0.43, 0.47), (0.45, 0.29, 0.38), (0.45, 0.37, 0.44))
_IN_BLOSSOM = 0.2  # the share of the trees that can blossom


def _season(nodes: Shader) -> Value:
    return nodes.constant(Season.SUMMER) if nodes.channel else nodes.number(SEASON, "VIEW_LAYER")


def _in_hue(nodes: Shader, colour: Socket, hue: Socket) -> Socket:
    """Returns a hue multiplied by the luminance of a colour."""
    return nodes.times(hue, nodes.vector("DOT_PRODUCT", colour, _LUMINANCE))


def grass(nodes: Shader, colour: Socket) -> Socket:
    """Returns the summer colour of grass or of a field as it is in the scene's season."""
    season = (_season(nodes) + 0.5) / len(Season)
    hue = nodes.among(season, [hue for hue, _ in _GRASS])
    share = nodes.among(season, [(share,) * 3 for _, share in _GRASS])
    return nodes.mix(share, colour, _in_hue(nodes, colour, hue))


def parched(nodes: Shader, colour: Socket, exposed: Value) -> Socket:
    """Returns the colour of rough grass, burnt to straw where it is most `exposed`, from -1 to 1.

    Spring keeps most of it green.
    """
    dryness = nodes.number(DRYNESS, "VIEW_LAYER") * _season(nodes).near(Season.SPRING, 0.5).pick(
        1, 0.3
    )
    straw = _in_hue(nodes, colour, _STRAW)
    return nodes.mix((dryness * (1.15 + 0.6 * exposed)).least(1), colour, straw)


def leaves(nodes: Shader, colour: Socket, tree: Value) -> Socket:
    """Returns the summer colour of a leaf as it is in the scene's season.

    `tree` is a draw from 0 to 1 for the whole plant.
    """
    season, (falls, early, blossoms) = _season(nodes), nodes.numbers(LEAF)
    season = season * (falls > 0)  # for evergreens it is always summer
    hardy = _in_hue(nodes, colour, _HARDY)
    colour = nodes.mix(nodes.number(DRYNESS, "VIEW_LAYER") * (tree * 29).fract(), colour, hardy)
    own, spring = (tree * 17).fract(), season.near(Season.SPRING, 0.5)
    turned = nodes.palette(((own + 0.4 * (early - 0.6)) * falls).socket, _TURNED, "LINEAR")
    return nodes.layered(
        colour,
        (season.near(Season.AUTUMN, 0.5) * early.ramp(0.05, 0.4, 0.3, 1), turned),
        (season.near(Season.WINTER, 0.5) * early.ramp(0.05, 0.4, 0.5, 1), _WITHERED),
        (spring, nodes.vector("MULTIPLY", colour, _FRESH)),
        (spring * blossoms * (own < _IN_BLOSSOM) * (early > 0.2), nodes.among(tree, _BLOSSOMS)),
    )
