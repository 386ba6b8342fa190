"""Flat shapes for road paint and signs, as (n, 4, 2) quads that run anticlockwise."""

from functools import cache

import numpy as np

from ...records import Array
from ...roads.junctions import Turn
from ..strokes import Point, stroke, text


def head(foot: Point, tip: Point, width: float) -> Array:
    """Returns the head of an arrow, whose tip is blunt so that it is a quad."""
    start, end = np.array(foot, float), np.array(tip, float)
    right = (end - start)[::-1] * (1, -1) / np.linalg.norm(end - start) * width / 2
    return np.array([[start + right, end + 0.05 * right, end - 0.05 * right, start - right]])


@cache
def arrow(ways_on: Turn) -> Array:
    """Returns the arrow, 5 m long, that shows where a lane leads."""
    ahead = Turn.AHEAD in ways_on
    found = [stroke([(0, -2.5), (0, 0.8 if ahead else 0.2)], 0.17)]
    if ahead:
        found.append(head((0, 0.8), (0, 2.5), 0.6))
    for side in (side for turn, side in ((Turn.LEFT, -1), (Turn.RIGHT, 1)) if turn in ways_on):
        fork = -1.3 if ahead else 0.1
        found.append(stroke([(0, fork), (0.5 * side, fork + 0.85)], 0.2))
        found.append(head((0.48 * side, fork + 0.8), (0.95 * side, fork + 1.25), 0.95))
    return np.concatenate(found)


def bus() -> Array:
    """Returns the word for a bus lane, drawn long so that a driver sees it upright."""
    return np.asarray(text("BUS", 1.15) * (1, 2.2))


def bicycle() -> Array:
    """Returns the outline of a bicycle from the side, drawn long like the word for a bus."""
    turns = np.linspace(0, 2 * np.pi, 8)
    wheel = 0.17 * np.stack([np.cos(turns), np.sin(turns)], axis=1)
    frame = [(-0.27, 0), (-0.1, 0.28), (0.18, 0.28), (0, 0), (-0.27, 0)]
    lines = (wheel - (0.27, 0), wheel + (0.27, 0), frame, [(0.27, 0), (0.15, 0.42), (0.05, 0.42)])
    return np.asarray(np.concatenate([stroke(line, 0.05) for line in lines]) * (1, 2.4))
