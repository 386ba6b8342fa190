"""The letters and digits on number plates and signs, each drawn as one or two bent lines."""

import zlib

import numpy as np

from ...records import Array

# Each pair of digits is a point on a grid that is 4 wide and 8 high. A space lifts the pen.
_LINES = {
    "A": "002840 1232",
    "E": "48080040 0434",
    "H": "0008 4048 0444",
    "I": "2028",
    "K": "0008 480440",
    "L": "080040",
    "M": "0008244840",
    "N": "00084048",
    "P": "00083847443303",
    "T": "0848 2820",
    "V": "082048",
    "X": "0048 0840",
    "Z": "08480040",
    "1": "163830",
    "2": "07183847450040",
    "3": "08482544413000",
    "4": "280242 3530",
    "5": "4808053544413000",
    "7": "084810",
}
_LETTERS, _DIGITS = "AEHKLMNPTVXZ", "123457"
_GRID = (6.2, 8.0)  # steps of the grid from one character to the next, and in their height
_SPACE = 0.45  # characters' widths between two groups
_WEIGHT = 0.095  # half of a line's width, as a share of a character's height


def drawn(seed: str, pattern: str) -> str:
    """Returns a pattern with a letter for each A and a digit for each 0, which `seed` chooses."""
    among = {"A": _LETTERS, "0": _DIGITS, " ": " "}
    return "".join(
        among[kind][zlib.crc32(f"{place}{seed}".encode()) // 7 % len(among[kind])]
        for place, kind in enumerate(pattern)
    )


def strokes(text: str, size: tuple[float, float]) -> Array:
    """Returns the (n, 4, 2) quads of a text that fills a size in metres about the origin."""
    found, left = [], 0.0
    for character in text:
        for line in _LINES.get(character, "").split():
            points = np.array([*map(int, line)]).reshape(-1, 2) / _GRID + (left, 0)
            found.append(np.stack([points[:-1], points[1:]]))
        left += _SPACE if character == " " else 1
    start, end = (np.concatenate(found, axis=1) / (left - 1 + 4 / _GRID[0], 1) - 0.5) * size
    along = (end - start) * (_WEIGHT * size[1] / np.hypot(*(end - start).T))[:, None]
    start, end, aside = start - 0.6 * along, end + 0.6 * along, along[:, ::-1] * (-1, 1)
    return np.stack([start - aside, end - aside, end + aside, start + aside], axis=1)
