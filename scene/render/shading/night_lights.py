"""The shaders of street lamps' glass, and of the beacons on towers."""

from ....core.model.tiles import COLOURS
from ...wrappers.nodes import Socket
from .shader import Shader

_LAMP, _BEACON = 45.0, 220.0  # how much light each gives at night, for its colour


def lamp(nodes: Shader) -> Socket:
    """Returns the shader of a street lamp's glass, which glows in its instance's colour."""
    own = nodes.attribute(COLOURS[0], "INSTANCER")[1]
    glare = nodes.glitter() * nodes.glitter()
    colour = nodes.mix(nodes.split(own)[0] > 0, nodes.tint(), own)
    return nodes.matte(
        nodes.tint(), nodes.times(colour, nodes.night() * nodes.lamps_on() * glare * _LAMP)
    )


def beacon(nodes: Shader) -> Socket:
    """Returns the shader of a warning light's red glass."""
    return nodes.matte(
        nodes.tint(),
        nodes.times(nodes.tint(), nodes.glitter() * nodes.night().ramp(0.1, 1, 0, _BEACON)),
    )
