"""The world's clouds: high streaks, a layer overhead, and heaps towards the horizon."""

from typing import NamedTuple

from ...wrappers.nodes import Socket
from ..shading.shader import Shader, Value

Layer = tuple[Value, Socket]  # how much of the sky it hides, and its colour

_RANKS = 3  # sets of rows of heaps, which overlap each other
_ROW = 1.9  # how many times as far away each row of a set is as the one before
_CURVATURE = 0.012  # the sine of the angle by which the Earth's curve sinks the furthest rows
_OVERHEAD = (0.12, 0.26)  # the sines of the elevations between which heaps give way to the layer


class Tones(NamedTuple):
    """The colours of a cloud's sunlit side and of its shade."""

    bright: Socket
    dark: Socket


def overhead(
    nodes: Shader, view: Socket, sun: Socket, cover: Value, tones: Tones
) -> tuple[Layer, Layer]:
    """Returns the high streaks in a direction, and the layer of cloud below them.

    `sun` is the level unit vector towards the sun, and `cover` is 1 for a closed sky.
    """
    x, y, z = nodes.split(view)
    up = (z | 0) + 0.13
    at = nodes.join(x / up, y / up, z * 3)
    weather = nodes.noise(3.6, 0, at) * 0.55
    streaks = nodes.noise(1.3, 5, nodes.join((x + 0.4 * y) / up, y / up * 0.3, 0))
    above = z.ramp(0.005, 0.06)
    sunward = nodes.vector(
        "MULTIPLY_ADD", sun, (0.06,) * 3, nodes.vector("MULTIPLY", at, (0.97, 0.97, 1.03))
    )
    sheet, beyond = (nodes.noise(0.8, n, p, flat=False) for n, p in ((7, at), (4, sunward)))
    thick = sheet + weather - z.ramp(*_OVERHEAD, 0.9, 0.15) * ~cover
    lit = (beyond - sheet).ramp(-0.35, 0.3, 0, 0.68) + thick.ramp(0.3, 1.1, 0, 0.32)
    shade = cover.pick(lit, (0.5 * beyond + 0.2 * sheet + weather).ramp(-1, 0.8))
    return (
        ((streaks - weather).ramp(-0.2, 1.4, 0, 0.16) * above, tones.bright),
        ((thick + 2 * cover).ramp(0.14, 0.45, 0, 0.97) * above, nodes.mix(shade, *tones)),
    )


def heaps(nodes: Shader, view: Socket, sun: Socket, cover: Value, tones: Tones) -> list[Layer]:
    """Returns the cumulus of a fair sky, given what `overhead` takes."""
    ranks = (_rows(nodes, view, sun, rank / _RANKS, tones) for rank in range(_RANKS))
    return [(mask * ~cover, colour) for mask, colour in ranks]


def _rows(nodes: Shader, view: Socket, sun: Socket, phase: float, tones: Tones) -> Layer:
    """Returns rows of cumulus as they are seen from the side, with flat bases and billowing tops.

    All bases are at one altitude, which is the unit of length here. So the lower a row stands in
    the sky, the further away, the smaller and the hazier its clouds are.
    """
    x, y, z = nodes.split(view)
    lifted = (z | 0) + _CURVATURE
    row = (nodes.computed("LOGARITHM", lifted.socket, _ROW) + phase).floor()
    base = nodes.computed("POWER", _ROW, (row - phase).socket)
    at = nodes.join(x / base + 31 * (row + phase), y / base, lifted / base * 2.1)
    height = (lifted / base - 1) * 1.45
    # Towards the horizon a line of sight passes more and more clouds, which run together.
    mass = nodes.noise(3.4, 2.5, at) + base.ramp(0.12, _CURVATURE, -0.1, 0.3)
    sunward = nodes.vector("MULTIPLY_ADD", sun, (0.1,) * 3, nodes.vector("ADD", at, (0, 0, 0.1)))
    billows, beyond = (nodes.noise(0.62, n, p, flat=False) for n, p in ((8, at), (3, sunward)))
    room = (0.8 * mass - 0.1).least(0.7) - height + 0.3 * billows
    underside = height - 0.2 + 0.16 * mass + 0.07 * billows
    # A growing tower has a hard edge, and a thin cloud frays.
    mask = room.ramp(mass.ramp(0, 0.7, -0.3, -0.1), -0.03) * underside.ramp(-0.02, 0.08)
    lit = underside.ramp(0.04, 0.42, 0.1, 1) * (billows - beyond).ramp(-0.7, 0.35, 0.3, 1)
    lit = lit | room.ramp(0.05, -0.2, 0, 0.6)
    clearness = base.ramp(_CURVATURE, 0.13).sqrt() * base.ramp(*_OVERHEAD[::-1]).sqrt()
    return mask * height.ramp(0, 0.04) * clearness, nodes.mix(~(lit * lit), *tones)
