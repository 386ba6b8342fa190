"""The shader of number plates, on which each vehicle has a number of its own."""

import numpy as np

from ....core.meshing.vehicles import characters
from ....core.meshing.vehicles.characters import DIGITS, GRID, LETTERS, SPACE, WEIGHT
from ....core.model.tiles import PLATE_LEVEL
from ...wrappers.nodes import Socket
from .shader import Shader, Value
from .vehicles import from_lamps, own_metres

_PLACES = 7  # two letters, some digits, and letters again
_PITCH, _HEIGHT = 0.056, 0.066  # m from one character to the next, and of each
_OFF_CENTRE = 0.022  # m by which the blue field of a pale plate moves its number to the right
_MARGIN = 1.1  # steps of the grid on either side of a character
_DARK_INK, _PALE_INK = (0.006, 0.006, 0.006), (0.6, 0.6, 0.58)


def _on_character(nodes: Shader, row: Value, at: Socket) -> Value:
    """Returns 1 where a point of the grid is on a line of a letter or, in later rows, a digit."""
    every = [characters.segments(each) / GRID[1] for each in LETTERS + DIGITS]
    most = max(map(len, every))
    lines = np.pad([np.resize(each, (most, 2, 2)) for each in every], [(0, 0)] * 3 + [(0, 1)])
    draw, point = (row + 0.5) / len(every), nodes.times(at, 1 / GRID[1])
    nearest = nodes.constant(1)
    for ends in lines.transpose(1, 2, 0, 3).tolist():
        start, end = (nodes.among(draw, each) for each in ends)
        along, back = nodes.vector("SUBTRACT", end, start), nodes.vector("SUBTRACT", start, point)
        share = nodes.vector("DOT_PRODUCT", back, along) / nodes.vector("DOT_PRODUCT", along, along)
        off = nodes.vector("MULTIPLY_ADD", along, share.ramp(-1, 0, 1, 0), back)
        nearest = nearest.least(nodes.vector("DOT_PRODUCT", off, off))
    return nearest < WEIGHT**2


def number_plate(nodes: Shader) -> Socket:
    """Returns a plate in the face's colour. A pale one has three digits, and a dark one two."""
    x, y, z = nodes.split(own_metres(nodes))
    is_pale = nodes.split(nodes.tint())[0] > 0.3
    across = ((x > 0).pick(-1, 1) * y - _OFF_CENTRE * is_pale) / _PITCH + _PLACES / 2 + SPACE
    last_digit = is_pale + 4
    gaps = (nodes.constant(2 + SPACE / 2), last_digit + 1.5 * SPACE)
    is_blank = across.near(gaps[0], SPACE / 2) | across.near(gaps[1], SPACE / 2)
    across = across - SPACE * ((across > gaps[0]) + (across > gaps[1]))
    place = across.floor()
    draw = nodes.draws(place, (nodes.number("cb_draw", "INSTANCER") * 65536).floor(), 0)[0]
    is_digit = (across > 2) * (across < last_digit)
    row = is_digit.pick(draw * len(LETTERS), len(LETTERS) + draw * len(DIGITS)).floor()
    up = (z - nodes.number(PLATE_LEVEL)) / _HEIGHT + 0.5
    at = nodes.join(across.fract() * GRID[0] - _MARGIN, up * GRID[1], 0)
    inked = _on_character(nodes, row, at) * ~is_blank * across.near(_PLACES / 2, _PLACES / 2)
    colour = nodes.mix(inked, nodes.tint(), nodes.mix(is_pale, _PALE_INK, _DARK_INK))
    return nodes.glossy(colour, 0.45, from_lamps(nodes, colour), Specular_IOR_Level=0.25)
