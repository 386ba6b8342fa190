"""Builds the Geometry Nodes that send ripples along the cloth of a flag."""

import math

from ..wrappers.fields import Fields
from ..wrappers.nodes import Socket
from .playback import Playback

# Two ripples: the length of each in m, its beats in a second, its radians for each metre along the
# staff, and its height for each metre from the staff.
_RIPPLES = ((1.5, 1.1, 1.3, 0.11), (0.7, 1.9, -2.2, 0.035))
_LIFT = 0.35  # the share of that height by which the cloth also rises and falls


def waving(nodes: Fields, flag: Socket, playback: Playback, phase: float) -> Socket:
    """Returns a flag's cloth as the wind has it now. Its UVs say how far it is from its staff."""
    now = nodes.math("ADD", playback.time(nodes)[0], phase)
    out, along, _ = nodes.split(nodes.named("UVMap", "FLOAT_VECTOR"))
    height: Socket = 0.0
    for length, beats, slant, size in _RIPPLES:
        angle = nodes.math(
            "MULTIPLY_ADD", along, slant, nodes.math("MULTIPLY", now, -math.tau * beats)
        )
        angle = nodes.math("MULTIPLY_ADD", out, math.tau / length, angle)
        height = nodes.math("MULTIPLY_ADD", nodes.math("SINE", angle), size / playback.unit, height)
    offset = nodes.scaled((0, 1, _LIFT), nodes.math("MULTIPLY", height, out))
    cloth = nodes.add("GeometryNodeRealizeInstances", {0: flag})[0]
    return nodes.add("GeometryNodeSetPosition", {0: cloth, "Offset": offset})[0]
