"""The shaders of the painted woodwork of shops, and of the glass before their displays."""

from ...wrappers.nodes import Socket
from .shader import Shader
from .vehicles import pane

_CHALKED, _GRIME = (0.2, 0.19, 0.17), (0.07, 0.06, 0.05)
_GLINT = 0.16  # the share of light that the four sides of double glazing mirror, seen square on
_PRIMER = (0.3, 0.27, 0.22)  # what shows where the paint is chipped


def paint(nodes: Shader) -> Socket:
    """Returns gloss paint that has faded in patches, is streaked by rain, and is chipped."""
    age = nodes.wear().ramp(0, 0.7, 0.45, 1)
    faded = nodes.noise(0.9, 2, flat=False)
    runs = nodes.noise(0.06, 1, nodes.vector("MULTIPLY", nodes.metres(), (1, 1, 0.07)), False)
    chips = nodes.noise(0.035, 1, flat=False) + 0.5 * faded
    colour = nodes.layered(
        nodes.times(nodes.coat(), 1 + 0.2 * faded),
        (faded.ramp(0, 1, 0, 0.16) * age, _CHALKED),
        ((runs - faded).ramp(0.2, 1.6, 0, 0.6) * age, _GRIME),
        ((chips + 0.5 * age).ramp(1.5, 1.7, 0, 0.6), _PRIMER),
    )
    roughness = 0.24 + 0.22 * age + 0.1 * faded
    painted = nodes.glossy(colour, roughness, nodes.lamplight(colour, 0.08))
    return nodes.in_view(painted, nodes.matte(nodes.coat()))


def glass(nodes: Shader) -> Socket:
    """Returns plate glass, which is clear from every angle."""
    return pane(nodes, is_dimmed=False, glint=_GLINT)
