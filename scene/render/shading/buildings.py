"""The shaders of walls and trim. Their colours come from the attribute `cb_tint`."""

from ...wrappers.nodes import Socket
from .shader import Shader, Value
from .windows import glaze

DOOR = "cb_door"  # a face attribute: width and height in m, and 1 for a garage or loading door
SIGN = "cb_sign"  # a face attribute: width and height in m, and a random value from 0 to 1


def _weathered(nodes: Shader, pattern: Value | float, amount: float) -> Socket:
    """Returns the tint times a pattern, with an amount of blotches and of streaks that run down."""
    u, v = nodes.uv()
    u = u + nodes.number("cb_random") * 400
    streaks, blotches = (
        nodes.noise(0.7, 1, nodes.join(u, v * 0.09, 0)),
        nodes.noise(4.5, 2, nodes.join(u, v, 0)),
    )
    return nodes.times(nodes.tint(), (1 + amount * (0.6 * streaks + blotches)) * pattern)


def brick(nodes: Shader) -> Socket:
    """Returns the shader of a wall of bricks and mortar, with windows."""
    mortar, unit = nodes.courses(0.23, 0.078, 0.011)
    return glaze(
        nodes,
        nodes.mix(mortar * 0.7, _weathered(nodes, 0.72 + 0.5 * unit, 0.12), (0.36, 0.33, 0.29)),
    )


def render(nodes: Shader) -> Socket:
    """Returns the shader of a smooth plastered wall, with windows."""
    return glaze(nodes, _weathered(nodes, 1.0, 0.085))


def stone(nodes: Shader) -> Socket:
    """Returns the shader of a wall of large dressed stones, with deeply set windows."""
    joint, unit = nodes.courses(0.95, 0.42, 0.02)
    return glaze(
        nodes, _weathered(nodes, (0.9 + 0.17 * unit) * joint.pick(1, 0.65), 0.1), depth=0.24
    )


def panel(nodes: Shader) -> Socket:
    """Returns the shader of a wall of concrete panels, one to each bay and floor, with windows."""
    (u, v), (bay, storey, _) = nodes.uv(), nodes.numbers("cb_bay")
    unit = nodes.draws((u / bay).floor(), (v / storey).floor(), 0)[0]
    joint = u.joints(bay, 0.04) | v.joints(storey, 0.05)
    return glaze(
        nodes, _weathered(nodes, (0.93 + 0.12 * unit) * joint.pick(1, 0.5), 0.1), dressings=0
    )


def metal(nodes: Shader) -> Socket:
    """Returns the shader of a wall of upright ribbed sheets, with windows."""
    ribs = nodes.uv()[0].joints(0.33, 0.09).pick(1, 0.72)
    return glaze(nodes, _weathered(nodes, ribs, 0.05), depth=0.06, dressings=0)


def siding(nodes: Shader) -> Socket:
    """Returns the shader of a wall of lapped level boards, with windows."""
    laps = (nodes.split(nodes.metres())[2] / 0.17).fract().ramp(0.78, 0.95, 1, 0.55)
    return glaze(nodes, _weathered(nodes, laps, 0.035), depth=0.11)


def curtain_wall(nodes: Shader) -> Socket:
    """Returns the shader of a facade of mirrored glass, with spandrels and upright fins."""
    (u, _), (bay, _, _) = nodes.uv(), nodes.numbers("cb_bay")
    spandrel = nodes.times(nodes.tint(), 0.35 + 0.7 * (nodes.number("cb_random") * 11).fract())
    fin = u.joints(bay * (1 + ((nodes.number("cb_random") * 23).fract() * 4).floor()), 0.2)
    return glaze(
        nodes, nodes.mix(fin, spandrel, (0.35, 0.36, 0.37)), depth=0.03, mirror=1, dressings=0
    )


def trim(nodes: Shader) -> Socket:
    """Returns the shader of plain parts, such as cornices and poles: the tint, lightly mottled."""
    colour = nodes.times(nodes.coat(), 1 + 0.12 * nodes.noise(1.3, 0))
    return nodes.matte(colour, nodes.lamplight(colour, 0.02))


def joinery(nodes: Shader) -> Socket:
    """Returns the shader of painted wood and metal, such as window frames and railings."""
    return nodes.glossy(nodes.coat(), 0.42, nodes.lamplight(nodes.coat(), 0.08))


def door(nodes: Shader) -> Socket:
    """Returns the shader of a door: a panelled leaf with glass around it, or a sectional door."""
    (u, v), (width, height, loading) = nodes.uv(), nodes.numbers(DOOR)
    aside = abs(u - width * 0.5)
    leaf = ((aside < 0.48) * (v < 2.05)) | loading
    sunk = loading.pick(
        aside.near(0.22, 0.14) * (v.near(0.55, 0.33) | v.near(1.45, 0.42)), v.joints(0.5, 0.05)
    )
    frame = (aside > width * 0.5 - 0.1) | (v > height - 0.1) | (~leaf * (aside < 0.56) * (v < 2.13))
    colour = nodes.layered(
        (0.02, 0.025, 0.03),
        (leaf, nodes.times(nodes.tint(), sunk.pick(1, 0.6))),
        (frame, (0.6, 0.59, 0.55)),
    )
    return nodes.glossy(colour, (leaf | frame).pick(0.05, 0.45), nodes.lamplight(colour, 0.12))


def glass(nodes: Shader) -> Socket:
    """Returns the shader of opaque, shiny glass, as in rooflights and vehicles."""
    return nodes.glossy(nodes.tint(), 0.04, IOR=1.8)


def railing(nodes: Shader) -> Socket:
    """Returns the shader of a railing, clear between its bars, whose top is at v = 1."""
    u, v = nodes.uv()
    bars = u.joints(0.13, 0.03) | (v > 0.93) | v.near(0.1, 0.025)
    return nodes.either(bars, nodes.add("ShaderNodeBsdfTransparent")[0], nodes.matte(nodes.tint()))


def sign(nodes: Shader) -> Socket:
    """Returns the shader of a shop's sign, with marks that read as letters from a distance."""
    (u, v), (width, height, draw) = nodes.uv(), nodes.numbers(SIGN)
    letter = nodes.draws((u / 0.27).floor(), draw * 91, 0)[0] > 0.14
    stroke = (
        nodes.draws(
            (u / 0.0675).floor(), (v / 0.062).floor() * ((u / 0.0675).floor() * 0.5).fract(), draw
        )[0]
        > 0.3
    )
    text = letter * stroke * ((u / 0.27).fract() < 0.75) * v.near(height * 0.5, 0.14)
    text = text * u.near(width * 0.5, (width * 0.42).least(0.8 + 1.4 * draw))
    ink = nodes.mix(nodes.split(nodes.tint())[1] > 0.25, (0.8, 0.74, 0.58), (0.03, 0.03, 0.04))
    colour = nodes.mix(text, nodes.tint(), ink)
    return nodes.matte(colour, nodes.times(colour, nodes.night() * (draw > 0.25) * 1.3))
