"""The shaders of roofs. Their colours come from the attribute `cb_tint`."""

from ...wrappers.nodes import Socket
from .shader import Shader, Value


def mansard(nodes: Shader) -> Socket:
    """Returns the shader of a mansard's steep slated side."""
    joint, unit = nodes.courses(0.3, 0.2, 0.015)
    return _roof(nodes, (0.8 + 0.35 * unit) * joint.pick(1, 0.6), (0.05, 0.055, 0.045))


def _roof(nodes: Shader, pattern: Value, stain: tuple[float, float, float]) -> Socket:
    """Returns the shader of a pitched roof: the tint times a pattern, with patches of a stain."""
    u, v = nodes.uv()
    aged = nodes.noise(2.6, 3)
    streaks = nodes.noise(0.9, 0, nodes.join(u, v * 0.15, 0))
    colour = nodes.times(nodes.tint(), pattern * (1 + 0.16 * aged + 0.09 * streaks))
    colour = nodes.mix(
        (aged * -1).ramp(0.2, 1, 0, 0.75 * (nodes.number("cb_random") * 19).fract()), colour, stain
    )
    return nodes.in_view(
        nodes.glossy(colour, 0.65, Specular_IOR_Level=0.25), nodes.matte(nodes.tint())
    )


def tiles(nodes: Shader) -> Socket:
    """Returns the shader of a roof of rounded clay tiles."""
    u, v = nodes.uv()
    unit = nodes.draws((u / 0.26).floor(), (v / 0.36).floor(), 0)[0]
    rolls = 0.9 + 0.2 * (u * 24.166).sin()
    return _roof(
        nodes,
        (0.72 + 0.55 * unit) * rolls * v.joints(0.36, 0.05).pick(1, 0.65),
        (0.075, 0.065, 0.05),
    )


def slate(nodes: Shader) -> Socket:
    """Returns the shader of a roof of slates in staggered rows."""
    joint, unit = nodes.courses(0.42, 0.2, 0.02)
    return _roof(nodes, (0.78 + 0.44 * unit) * joint.pick(1, 0.6), (0.05, 0.055, 0.045))


def metal_roof(nodes: Shader) -> Socket:
    """Returns the shader of a roof of metal sheets, with seams that run up its slope."""
    u = nodes.uv()[0]
    sheet = nodes.draws((u / 0.9).floor(), 0, 0)[0]
    colour = nodes.times(
        nodes.tint(),
        u.joints(0.9, 0.07).pick(0.9 + 0.15 * sheet, 0.6) * (1 + 0.1 * nodes.noise(7, 2)),
    )
    return nodes.glossy(colour, 0.5, Metallic=0.35)


def flat_roof(nodes: Shader) -> Socket:
    """Returns the shader of a flat roof: strips of membrane, with worn patches."""
    u = nodes.uv()[0]
    strip = nodes.draws((u / 2.0).floor(), 0, 0)[0]
    worn = nodes.noise(5, 4)
    pattern = (
        u.joints(2.0, 0.1).pick(0.93 + 0.12 * strip, 0.78)
        * (1 + 0.2 * worn)
        * worn.ramp(-0.75, -0.55, 0.75, 1)
    )
    return nodes.in_view(nodes.matte(nodes.times(nodes.tint(), pattern)), nodes.matte(nodes.tint()))
