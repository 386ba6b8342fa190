"""Hangs a wire over each tram's lane, from cross wires between masts on both pavements."""

import numpy as np

from ...geometry.ragged import owners, ranks
from ...model.city import NEVER
from ...model.tiles import Scatter
from ...records import Array, concatenate
from ..roads import lane_lines
from . import placing
from .poles import SPAN, TRAM_WIRE_LEVEL, Part
from .roadside import Roadside

_MASTS_EVERY = 26.0  # m at the least


def plan(roadside: Roadside) -> list[Scatter]:
    """Returns the masts and the wires, which appear with their roads."""
    ways = roadside.ways
    if not (railed := ways.strips.rails.any(axis=1)).any():
        return []
    room = (ways.end - ways.start).clip(1.0)
    road, along, ids = ways.spaced(railed, np.minimum(_MASTS_EVERY, room - 0.01))
    (left, *one), (right, *other) = (
        roadside.at_the_kerb(road, along, np.full(len(road), side)) for side in (-1, 1)
    )
    held, built = one[1] & other[1], ways.roads.built[road]
    across = _wires(left + (0, 0, TRAM_WIRE_LEVEL), right + (0, 0, TRAM_WIRE_LEVEL), ids)
    masts = (
        placing.scatter(points, turn, Part.TRAM_MAST, ids)
        for points, turn in ((left, one[0]), (right, other[0]))
    )
    found = [each.dated(built, NEVER).only(held) for each in (*masts, across)]

    lanes = lane_lines.of_kind(ways, lane_lines.TRAM)
    line = owners(lanes.sizes)
    start, points = np.flatnonzero(np.diff(line) == 0), lanes.points + (0, 0, TRAM_WIRE_LEVEL)
    contact = _wires(points[start], points[start + 1], (lanes.id[line] + ranks(lanes.sizes))[start])
    ages = ways.roads.built[np.searchsorted(ways.roads.id, lanes.road)]
    ages[lanes.road == 0] = 0
    joints = lanes.links[lanes.road[lanes.links[:, 0]] == 0]
    np.maximum.at(ages, joints[:, 0], ages[joints[:, 1]])
    return [concatenate([*found, contact.dated(ages[line[start]], NEVER)])]


def _wires(start: Array, end: Array, ids: Array) -> Scatter:
    return placing.stretched(start, end, Part.TRAM_WIRE, ids, SPAN)
