"""The shaders of roofs. Their colours come from the attribute `cb_tint`, their wear from `cb_wear`.

On a pitched roof u runs along the eaves and v up the slope. At Full detail v is 0 at the ridge.
"""

from typing import Any

from ...wrappers.nodes import Socket
from .pavings import litter
from .shader import Shader, Value

_MOSS, _LICHEN, _DIRT = (0.036, 0.042, 0.018), (0.17, 0.16, 0.115), (0.035, 0.031, 0.026)
_HOLDS_LEAVES = 0.65  # the z of the normal of the steepest slope on which fallen leaves lie
_SOFFIT, _SOOT = (0.11, 0.075, 0.05), (0.075, 0.07, 0.06)


def _sag(nodes: Shader) -> Value:
    """Returns the metres by which the courses have slipped, where an old roof has settled."""
    u, v = nodes.uv()
    settled = nodes.noise(3.6, 1.5, nodes.join(u + nodes.number("cb_random") * 90, v * 0.55, 0))
    return settled * nodes.wear().ramp(0.05, 0.5, 0.008, 0.085)


def _weathered(nodes: Shader, colour: Socket, unit: Value, hollow: Value) -> Socket:
    """Returns a covering's colour with streaks from the ridge, and with moss to the north.

    `unit` is a draw for each tile, and `hollow` is 1 where water lingers on one.
    """
    (u, v), wear = nodes.uv(), nodes.wear() + 0.2
    north = nodes.split(nodes.geometry["Normal"])[1]
    blotches, streaks = nodes.noise(4.2, 4), nodes.noise(0.55, 1, nodes.join(u, v * 0.09, 0))
    drifts = nodes.noise(1.3, 2, nodes.join(u + nodes.number("cb_random") * 90, v * 0.45, 0))
    below_ridge = v.ramp(-4.5, 0, 0.45, 1.25)
    grime = ((streaks * 0.4 + blotches * 0.5 + unit * 0.4 + 0.4) * below_ridge * wear).ramp(
        0, 0.8, 0, 0.8
    )
    growth = blotches * -0.55 + unit * 0.3 + hollow * 0.3 + streaks * 0.15 + wear
    return nodes.layered(
        nodes.times(
            colour,
            0.84 - 0.24 * blotches + 0.12 * blotches * streaks + 0.5 * wear.least(0.7) * drifts,
        ),
        (grime, _DIRT),
        ((growth - north * 0.3).ramp(0.8, 1.5, 0, 0.55), _LICHEN),
        ((growth + north * 0.55).ramp(1.2, 1.7, 0, 0.85), _MOSS),
    )


def _covering(
    nodes: Shader, colour: Socket, roughness: Any, normal: Socket, **inputs: Any
) -> Socket:
    """Returns the shader of a pitched roof, which shows boards and rafters from underneath."""
    under = Value(nodes, nodes.geometry["Backfacing"])
    soffit = nodes.times(_SOFFIT, nodes.uv()[0].joints(0.6, 0.12).pick(1, 0.35))
    shader = nodes.glossy(nodes.mix(under, colour, soffit), roughness, Normal=normal, **inputs)
    return nodes.in_view(shader, nodes.matte(nodes.times(nodes.coat(), 0.8)))


def _patches(nodes: Shader, column: Value, row: Value, unit: Value) -> Value:
    """Returns 1 on the tiles that were replaced: ragged patches, and a few single ones."""
    patch = nodes.draws((column / 7 + unit * 0.3).floor(), (row / 5 + unit * 0.3).floor(), 3)[0]
    wear = nodes.number("cb_wear")
    return (patch < wear * 0.09) | (unit > 1 - wear * 0.04)


def tiles(nodes: Shader) -> Socket:
    """Returns the shader of clay tiles: barrels on a shallow roof, flat ones on a steep roof."""
    (u, v), upright = nodes.uv(), nodes.split(nodes.geometry["Normal"])[2]
    plain, roll = upright < 0.69, upright.ramp(0.75, 0.93, 0.55, 1.0)
    sag = _sag(nodes)
    u, v = u + 0.3 * sag, (v + sag) / plain.pick(0.3, 0.16)
    row, up = v.floor(), v.fract()
    u = u / plain.pick(0.2, 0.165) + plain * row * 0.5
    column, across = u.floor(), u.fract()
    unit, hue, tilt = nodes.draws(column, row, 0)
    trough = abs(across - 0.5) * 2
    gap = trough.ramp(plain.pick(0.55, 0.82), 1, 0, plain.pick(roll * 0.55, 0.5))
    gap = gap | (across < 0.07) * 0.7  # the side lap
    lap = up + hue * 0.05 + trough * trough * plain.pick(-0.14, -0.11)
    lap = lap.ramp(0.5, 0.85, 0, 0.2) + (lap > 0.85) * 0.58  # the shadow of the course above
    fired = nodes.vector(
        "MULTIPLY", nodes.coat(), nodes.mix(hue * hue * roll, (1.0, 0.95, 0.94), (1.05, 1.35, 1.25))
    )
    # Tiles are relaid a few rows at a time, from the eaves up, which stripes an old roof.
    relaid = nodes.draws((column / 3).floor(), (row / 9 + (column / 3).floor() * 0.37).floor(), 5)[
        0
    ]
    batch = 1 + (relaid - 0.55) * nodes.wear().ramp(0, 0.4, 0.1, 0.8)
    colour = _weathered(nodes, nodes.times(fired, (0.74 + 0.56 * unit) * batch), tilt, gap | lap)
    colour = nodes.mix(
        _patches(nodes, column, row, tilt) * 0.6, colour, nodes.times(fired, 1.15 + 0.4 * unit)
    )
    sideways = (across - 0.5) * plain.pick(roll * 2.0, 0.25) + (hue - 0.5) * 0.14
    normal = nodes.tipped(sideways, up.ramp(0, 0.14, -0.6, 0.08) + (tilt - 0.5) * 0.24 + 1.6 * sag)
    colour = nodes.times(colour, (1 - gap) * (1 - lap))
    return _covering(nodes, colour, 0.55 + 0.2 * unit, normal, Specular_IOR_Level=0.15)


def _slates(nodes: Shader, width: float, gauge: float) -> Socket:
    """Returns the shader of slates in staggered rows, of a width and a gauge in metres."""
    sag = _sag(nodes)
    u, v = nodes.uv()[0], nodes.uv()[1] + 0.7 * sag
    row, up = (v / gauge).floor(), (v / gauge).fract()
    u = u / width + row * 0.5
    unit, hue, tilt = nodes.draws(u.floor(), row, 0)
    joint = (u.joints(1, 0.06) * 0.5) | (up + hue * 0.06).ramp(0.8, 0.96, 0, 0.25 + 0.45 * tilt)
    split = nodes.vector("MULTIPLY", nodes.coat(), nodes.mix(hue, (1.06, 1, 0.96), (0.95, 1, 1.06)))
    bundle = nodes.draws((u / 3 + row * 0.37).floor(), (row / 2 + 0.5 * hue).floor(), 5)[0]
    # Algae darken a roof in long tongues, and grit washes out of it between them.
    tongues = nodes.noise(1.1, 2, nodes.join(u * width, v * 0.12, 0))
    # The slope that faces away from the sun stays damp for longest, and each has weathered alone.
    east, north, upright = nodes.split(nodes.geometry["Normal"])
    slope = nodes.draws((east * 9).floor(), (north * 9).floor(), nodes.number("cb_random"))[0]
    aged = nodes.wear().ramp(0, 0.25, 0.15, 1) * (0.45 + 0.55 * slope + 0.5 * north)
    algae = (tongues + v.ramp(-0.3, -3.5, -0.7, 0.35)).ramp(-0.3, 0.6) * aged.least(1)
    tone = (0.6 + 0.38 * unit + 0.24 * bundle) * (1 + 0.3 * slope - 0.62 * algae)
    colour = _weathered(nodes, nodes.times(split, tone), tilt, joint)
    colour = nodes.mix(
        _patches(nodes, u.floor(), row, tilt) * 0.6, colour, nodes.times(split, 1.3 + 0.4 * unit)
    )
    leaves, fallen = litter(nodes, (tongues - v * 0.12).ramp(0.7, 1.6, 0.004, 0.5) * aged)
    colour = nodes.mix(leaves * (upright > _HOLDS_LEAVES), colour, fallen)
    normal = nodes.tipped(
        (hue - 0.5) * 0.09 + 0.07 * tongues,
        (tilt - 0.5) * 0.13 + up.ramp(0, 0.1, -0.4, 0.04) + 1.4 * sag,
    )
    return _covering(
        nodes, nodes.times(colour, 1 - joint), 0.6 + 0.25 * unit, normal, Specular_IOR_Level=0.1
    )


def slate(nodes: Shader) -> Socket:
    """Returns the shader of a roof of slates or shingles."""
    return _slates(nodes, 0.33, 0.22)


def mansard(nodes: Shader) -> Socket:
    """Returns the shader of a mansard's steep slated side."""
    return _slates(nodes, 0.24, 0.17)


def metal_roof(nodes: Shader) -> Socket:
    """Returns the shader of a roof of metal sheets, with standing seams that run up its slope."""
    (u, v), wear = nodes.uv(), nodes.wear() + 0.15
    column, across = (u / 0.62).floor(), (u / 0.62).fract()
    along = v / 2.4 + column * 0.5
    sheet, bend, _ = nodes.draws(column, along.floor(), 0)
    seam = across.ramp(0.06, 0.16, 0.62, 0) | along.joints(1, 0.02) * 0.4
    streaks = nodes.noise(0.7, 2, nodes.join(u, v * 0.15, 0))
    colour = nodes.times(nodes.coat(), (0.72 + 0.36 * sheet + 0.5 * streaks * wear) * (1 - seam))
    # Sheets are renewed a few at a time, and the old ones between them rust.
    batch = nodes.draws((column / 6).floor(), (v / 7.2).floor(), 4)[0]
    colour = nodes.times(colour, 1 + (batch - 0.6) * wear.least(0.6))
    # Soot and lichen lie in drifts that are broad enough to show from the air.
    colour = nodes.mix(
        nodes.noise(15, 4).ramp(-0.5, 0.9, 0.05, 0.6) * wear.ramp(0, 0.4), colour, _SOOT
    )
    streaks = streaks + 0.9 - 1.8 * batch * batch
    colour = nodes.mix((streaks * -0.5 + wear).ramp(0.75, 1.5, 0, 0.7), colour, (0.1, 0.06, 0.04))
    normal = nodes.tipped((across > 0.88) * -0.9 + (bend - 0.5) * 0.06, (sheet - 0.5) * 0.04)
    return _covering(
        nodes, colour, 0.5 + 0.2 * sheet, normal, Metallic=0.15, Specular_IOR_Level=0.3
    )


def flat_roof(nodes: Shader) -> Socket:
    """Returns the shader of a flat roof: lapped strips of felt, patches, and the silt of ponds."""
    (u, v), wear = nodes.uv(), nodes.wear() + 0.15
    strip = (v / 1.1).floor()
    along = u / 7 + strip * 0.37
    sheet = nodes.draws(strip, along.floor(), 0)[0]
    seam = v.joints(1.1, 0.06) | along.joints(1, 0.009)
    hollows, grit = nodes.noise(5.5, 3), nodes.noise(0.35, 1)
    chance, wide, shade = nodes.draws((u / 3.1).floor(), (v / 2.3).floor(), 1)
    patch = (
        (chance < wear * 0.3)
        * ((u / 3.1).fract() < 0.25 + 0.7 * wide)
        * ((v / 2.3).fract() < 0.3 + 0.6 * shade)
    )
    pattern = (0.72 + 0.2 * sheet + (0.2 * grit - 0.42 * hollows) * wear) * seam.pick(
        1, 0.66 + 0.2 * grit
    )
    colour = nodes.times(nodes.coat(), patch.pick(pattern, 0.45 + 0.8 * wide + 0.06 * grit))
    depth = hollows + grit * 0.04 + wear * 0.5
    colour = nodes.layered(
        colour,
        (depth.ramp(0.55, 0.75, 0, 0.4), (0.13, 0.115, 0.09)),
        (abs(depth - 0.8).ramp(0, 0.06, 0.3, 0), nodes.times(nodes.coat(), 1.6)),
        (depth.ramp(0.85, 1.2, 0, 0.6), _DIRT),
    )
    return nodes.in_view(nodes.matte(colour), nodes.matte(nodes.times(nodes.coat(), 0.85)))
