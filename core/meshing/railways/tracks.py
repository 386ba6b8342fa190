"""Draws the line of every track, along its railway and through the junctions."""

import numpy as np

from ...geometry.ragged import offsets
from ...geometry.spatial_hash import hashes
from ...model.city import Roads
from ...model.lanes import KINDS, LaneLines
from ...model.railway_standards import TRACK
from ...model.road_classes import SPEED
from ...records import Array
from ...roads.junctions import Arms
from ..roads import lane_lines
from ..roads.alignment import Alignment

PANEL = 5.0  # m between the points of a track
_POINTS = 22.0  # m from a junction, over which tracks part
_SHARPEST = np.radians(50)  # between two lines that a train can run through


def of(lines: Roads, hand: int) -> tuple[LaneLines, Array]:
    """Returns the tracks, of which trains use the one on the side that `hand` says.

    With them comes a mask of those that only lead over to the other track, where a line ends.
    """
    every, node = [Alignment(lines, row) for row in range(len(lines.id))], lines.nodes.ravel()
    setback = np.where(lines.arm_counts > 2, _POINTS, PANEL / 2)
    paths, away = [], []  # for each arm: the track that arrives there, and its direction
    for line, back in zip(every, setback, strict=True):
        first, last = np.minimum(back, 0.35 * line.length) * (1, -1) + (0, line.length)
        along = np.linspace(first, last, max(round((last - first) / PANEL), 1) + 1)
        paths += [line.at(along[::-1], -hand * TRACK), line.at(along, hand * TRACK)]
        away += [(path[-2] - path[-1])[:2] @ (1, 1j) for path in paths[-2:]]
    arms = Arms(node, np.array(away) / np.abs(away), np.ones(len(node), bool))
    one, other = arms.pairs()
    through = (np.abs(arms.turns(one, other)) < _SHARPEST) | (lines.arm_counts.ravel()[one] == 2)
    back = np.setdiff1d(np.arange(len(node)), one[through])
    one, other = np.append(one[through], back), np.append(other[through], back)

    ids = np.repeat(lines.id, 2)
    along_lines = lane_lines.Lines(
        np.concatenate(paths),
        np.array([len(path) for path in paths]),
        lane_lines.as_ids(hashes(ids, np.arange(len(ids)) % 2)),
        np.repeat(SPEED[lines.road_class], 2),
        ids,
    )
    turn = arms.turns(one, other)
    found = lane_lines.joined(along_lines, one, other ^ 1, turn, KINDS.index("rail"))
    return found, np.append(np.zeros(len(ids), bool), one == other)


def panels(tracks: LaneLines, chosen: Array) -> Array:
    """Returns the (n, 2, 3) ends of pieces, about `PANEL` long, of the tracks in a mask."""
    found, bounds = [], offsets(tracks.sizes)
    for row in np.flatnonzero(chosen):
        points = tracks.points[bounds[row] : bounds[row + 1]]
        along = np.append(0, np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1)))
        places = np.linspace(0, along[-1], max(round(along[-1] / PANEL), 1) + 1)
        points = np.stack([np.interp(places, along, axis) for axis in points.T], axis=1)
        found.append(np.stack([points[:-1], points[1:]], axis=1))
    return np.concatenate(found)
