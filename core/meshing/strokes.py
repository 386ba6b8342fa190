"""Lines and capital letters as flat shapes: (n, 4, 2) quads that run anticlockwise."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ..records import Array

Point = tuple[float, float]
# The strokes of each letter on a grid that is 3 wide and 6 high, as pairs of digits.
_LETTERS = {
    " ": "",
    "A": "00 05 16 26 35 30, 03 33",
    "B": "00 06 26 35 34 23 03, 23 32 31 20 00",
    "C": "35 26 16 05 01 10 20 31",
    "D": "00 06 26 35 31 20 00",
    "E": "36 06 00 30, 03 23",
    "F": "36 06 00, 03 23",
    "G": "35 26 16 05 01 10 20 31 33 23",
    "H": "00 06, 30 36, 03 33",
    "I": "10 16",
    "J": "36 31 20 10 01",
    "K": "00 06, 36 02, 13 30",
    "L": "06 00 30",
    "M": "00 06 13 36 30",
    "N": "00 06 30 36",
    "O": "10 01 05 16 26 35 31 20 10",
    "P": "00 06 26 35 34 23 03",
    "R": "00 06 26 35 34 23 03, 23 30",
    "S": "35 26 16 05 04 13 23 32 31 20 10 01",
    "T": "06 36, 16 10",
    "U": "06 01 10 20 31 36",
    "V": "06 10 36",
    "X": "06 30, 00 36",
    "Z": "06 36 00 30",
    "0": "10 01 05 16 26 35 31 20 10",
    "1": "05 16 10",
    "2": "05 16 26 35 34 00 30",
    "3": "05 16 26 35 34 23 13, 23 32 31 20 10 01",
    "5": "36 06 03 14 24 33 31 20 10 01",
    "7": "06 36 10",
}
_SYMMETRIC = "IMTV"  # letters whose strokes meet in the middle, between two lines of the grid
ADVANCE = 4.5 / 7  # from one letter to the next, as a share of their height


def stroke(points: Sequence[Point] | Array, width: float) -> Array:
    """Returns a quad for each step of a line. They overlap a little, to close its corners."""
    found = []
    for start, end in pairwise(np.asarray(points, float)):
        along = (end - start) / np.linalg.norm(end - start) * width / 2
        right, start, end = along[::-1] * (1, -1), start - 0.45 * along, end + 0.45 * along
        found.append([start + right, end + right, end - right, start - right])
    return np.array(found)


def text(letters: str, height: float) -> Array:
    """Returns some of the `_LETTERS` in a row around the origin, so many metres high."""
    found = []
    for place, letter in enumerate(letters):
        for line in filter(None, _LETTERS[letter].split(",")):
            points = np.array([(int(pair[0]), int(pair[1])) for pair in line.split()], float)
            points[points[:, 0] == 1, 0] += 0.5 * (letter in _SYMMETRIC)
            found.append(stroke(points + (4.5 * place - 2.25 * len(letters) + 0.75, -3), 0.95))
    return np.concatenate(found) * height / 7
