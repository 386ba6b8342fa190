"""The shader of open country."""

from ....core.model import field_pattern, ground_patterns
from ...wrappers.nodes import Socket
from . import seasonal
from .grounds import hummocks
from .shader import Shader, Value

_CROPS = (
    (0.06, 0.086, 0.034),
    (0.165, 0.14, 0.075),
    (0.04, 0.075, 0.026),
    (0.085, 0.102, 0.045),
    (0.105, 0.08, 0.054),
    (0.066, 0.092, 0.036),
    (0.195, 0.168, 0.095),
    (0.052, 0.082, 0.034),
    (0.115, 0.115, 0.056),
)
_MEADOW, _HAY, _FOREST_FLOOR = (0.058, 0.082, 0.035), (0.115, 0.11, 0.058), (0.026, 0.04, 0.018)
_TRACK, _ROCK, _LITTER = (0.24, 0.21, 0.15), (0.21, 0.185, 0.145), (0.075, 0.058, 0.036)
_SCREE, _HEATH = (0.15, 0.125, 0.085), (0.036, 0.043, 0.024)
_BEDS = 2.3  # m; about how thick a bed of rock is
_PLOUGHED = 0.976  # the z of the normal, below which a field is left to pasture


def _woods(nodes: Shader, place: Socket, upright: Value) -> Value:
    """Returns how wooded a place is, by the same formula as `ground_patterns.woods`.

    The two must agree, since trees are planted by that one. `upright` is the z of the normal.
    """
    level, steep, gain = ground_patterns.WOOD_SLOPES
    total, waves = upright.ramp(level, steep, 0, gain), (0, 0, 0)
    for vectors, weight in ground_patterns.WOOD_LAYERS:
        phases = nodes.join(
            *(nodes.vector("DOT_PRODUCT", place, (*vector, 0)) for vector in vectors)
        )
        waves = nodes.vector(
            "SINE", nodes.vector("MULTIPLY_ADD", waves, (ground_patterns.WOOD_BEND,) * 3, phases)
        )
        total = total + nodes.vector("DOT_PRODUCT", waves, (weight,) * 3)
    return total


def _fields(nodes: Shader, x: Value, y: Value, broad: Value, fine: Value) -> tuple[Socket, Value]:
    """Returns the colour of the fields, and the metres to the nearest edge of one.

    A field has a headland round it and tramlines along it, and some hold several crops in strips.
    """
    across, metres = field_pattern.warped(x, y, Value.sin)
    strip, share = across.floor(), across.fract()
    length, slant, offset = field_pattern.of_strip(strip, Value.sin)
    along = (metres + slant * share) / length + offset
    to_side = share.least(1 - share) * field_pattern.WIDTH
    to_edge = to_side.least(along.fract().least(1 - along.fract()) * length)
    divided, turn, track = nodes.draws(strip, along.floor(), 0)
    turned = turn > 0.5
    plots = (turned.pick(along.fract(), share) * (1 + (divided * divided * 3.6).floor())).floor()
    crop, tone, phase = nodes.draws(strip, along.floor(), plots + 1)
    rows = turned.pick(along * length, across * field_pattern.WIDTH) + 40 * phase
    streaks = nodes.noise(5, 2, nodes.join(rows, (x + y) * 0.03, 0))
    worked = (1 + 0.17 * streaks - 0.2 * rows.joints(15, 1.3)) * (to_edge > 9)
    colour = nodes.times(
        nodes.among(crop, _CROPS), (0.85 + 0.3 * tone) * (worked | (to_edge < 9) * 0.9)
    )
    colour = nodes.layered(
        colour,
        ((broad + 0.35 * fine + tone).ramp(0.4, 1.7, 0, 0.55), _HAY),
        ((broad - 0.3 * fine - phase).ramp(-0.9, -1.7, 0, 0.5), _MEADOW),
        ((to_edge + 1.5 * fine).ramp(5.5, 3), _MEADOW),
        (
            to_side.near(5, 1.5)
            * (share < 0.5)
            * (nodes.draws(strip, 0, 1)[0] < 0.3)
            * (0.5 + 0.4 * track),
            _TRACK,
        ),
    )
    return colour, to_edge


def land(nodes: Shader) -> Socket:
    """Returns the shader of open country: fields on the flat, pasture, woods, and rock on cliffs.

    Woods lie on slopes, and in patches elsewhere.
    """
    place, upright = nodes.metres(), abs(nodes.split(nodes.geometry["Normal"])[2])
    x, y, _ = nodes.split(place)
    broad, fine, tufts = nodes.noise(130, 4), nodes.noise(11, 3), nodes.noise(0.3, 2)
    fields, to_edge = _fields(nodes, x, y, broad, fine)
    untilled = (nodes.number("cb_untilled") * (1 + 0.3 * fine)).ramp(0.25, 0.7)
    farmed = (upright + 0.001 * fine).ramp(_PLOUGHED - 0.001, _PLOUGHED + 0.001) * ~untilled
    enclosed = (upright > field_pattern.STEEPEST) * ~untilled
    wooded = _woods(nodes, place, upright).ramp(
        ground_patterns.WOODED - 0.03, ground_patterns.WOODED + 0.04
    )
    rough = nodes.noise(34, 4) + 0.5 * fine + 0.4 * broad
    tussocks = nodes.noise(3.2, 4)
    # Noise that ignores the height would be drawn out into streaks on a cliff.
    crags = nodes.noise(7, 5, nodes.vector("MULTIPLY", place, (1, 1, 2.2)), flat=False)
    # Rock lies in dipping beds. Each has a lit ledge on top, and a shadow under its overhang.
    bed = ((nodes.split(place)[2] + 0.2 * x) / _BEDS + 1.1 * crags + 0.12 * tussocks).fract()
    rock = nodes.times(_ROCK, bed.ramp(0.1, 0.45, 0.16, 0.9) * (1 + 0.35 * fine))
    cliff = ground_patterns.CLIFF
    colour = nodes.layered(
        nodes.mix((broad - 0.6 * rough + 0.5 * tussocks).ramp(-0.4, 0.9, 0, 0.9), _MEADOW, _HAY),
        ((rough + 0.6 * tussocks).ramp(0.35, 0.85, 0, 0.75), _FOREST_FLOOR),
        (farmed * 0.92, fields),
        (enclosed * (to_edge + 1.5 * fine + 2.5 * broad < 1.0) * 0.6, _FOREST_FLOOR),
        (wooded, nodes.mix((crags + tussocks).ramp(-0.6, 0.3), _FOREST_FLOOR, _LITTER)),
        # Soil and scree show through on slopes.
        (
            (tussocks + 0.6 * crags + 0.5 * tufts + upright.ramp(0.99, 0.9, -1.6, 0)).ramp(
                0.25, 0.8, 0, 0.8
            ),
            _SCREE,
        ),
    )
    colour = seasonal.parched(nodes, colour, (0.5 * tussocks - rough).ramp(-1, 1, -1, 1) - wooded)
    # Heath covers what is too steep to graze, in cushions about a metre across.
    heath = nodes.noise(1.1, 2, flat=False) + 0.7 * tussocks + upright.ramp(0.97, 0.88, -2, 0.25)
    colour = nodes.mix(heath.ramp(0, 0.25, 0, 0.9), colour, _HEATH)
    is_rock = (upright - 0.16 * crags).ramp(cliff + 0.015, cliff - 0.015)
    colour = nodes.mix(is_rock, seasonal.grass(nodes, colour), rock)
    mottle = fine * wooded.pick(farmed.pick(0.26, 0.13), 0.45) + 0.4 * tufts + 0.12 * tussocks
    colour = nodes.times(colour, 0.94 + 0.16 * broad - 0.11 * rough + mottle)
    lean = nodes.times(hummocks(nodes), farmed.pick(1.3, 0.5))
    ledges = is_rock * bed.ramp(0.65, 0.8, 1.5, -0.8)
    normal = nodes.leaning(nodes.vector("MULTIPLY_ADD", nodes.geometry["Normal"], ledges, lean))
    return nodes.in_view(nodes.matte(colour, Normal=normal), nodes.matte(_MEADOW))
