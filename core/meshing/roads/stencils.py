"""Flat shapes for road paint and signs, as (n, 4, 2) quads that run anticlockwise."""

from collections.abc import Sequence
from functools import cache
from itertools import pairwise

import numpy as np

from ...records import Array
from ...roads.junctions import Turn

Point = tuple[float, float]
# The strokes of each letter on a grid that is 3 wide and 6 high, as pairs of digits.
_LETTERS = {
    "A": "00 05 16 26 35 30, 03 33",
    "B": "00 06 26 35 34 23 03, 23 32 31 20 00",
    "M": "00 06 13 36 30",
    "O": "10 01 05 16 26 35 31 20 10",
    "P": "00 06 26 35 34 23 03",
    "R": "00 06 26 35 34 23 03, 23 30",
    "S": "35 26 16 05 04 13 23 32 31 20 10 01",
    "T": "06 36, 16 10",
    "U": "06 01 10 20 31 36",
    "0": "10 01 05 16 26 35 31 20 10",
    "3": "05 16 26 35 34 23 13, 23 32 31 20 10 01",
    "5": "36 06 03 14 24 33 31 20 10 01",
}


def stroke(points: Sequence[Point] | Array, width: float) -> Array:
    """Returns a quad for each step of a line. They overlap a little, to close its corners."""
    found = []
    for start, end in pairwise(np.asarray(points, float)):
        along = (end - start) / np.linalg.norm(end - start) * width / 2
        right, start, end = along[::-1] * (1, -1), start - 0.45 * along, end + 0.45 * along
        found.append([start + right, end + right, end - right, start - right])
    return np.array(found)


def head(foot: Point, tip: Point, width: float) -> Array:
    """Returns the head of an arrow, whose tip is blunt so that it is a quad."""
    start, end = np.array(foot, float), np.array(tip, float)
    right = (end - start)[::-1] * (1, -1) / np.linalg.norm(end - start) * width / 2
    return np.array([[start + right, end + 0.05 * right, end - 0.05 * right, start - right]])


def text(letters: str, height: float) -> Array:
    """Returns some of the `_LETTERS` in a row around the origin, so many metres high."""
    found = []
    for place, letter in enumerate(letters):
        for line in _LETTERS[letter].split(","):
            points = np.array([(int(pair[0]), int(pair[1])) for pair in line.split()], float)
            points[points[:, 0] == 1, 0] += 0.5 * (letter in "MT")  # which meet in the middle
            found.append(stroke(points + (4.5 * place - 2.25 * len(letters) + 0.75, -3), 0.95))
    return np.concatenate(found) * height / 7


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
