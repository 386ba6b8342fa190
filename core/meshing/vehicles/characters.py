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
    "0": "0040480800",
    "1": "163830",
    "2": "07183847450040",
    "3": "08482544413000",
    "4": "280242 3530",
    "5": "4808053544413000",
    "6": "38180700404404",
    "7": "084810",
    "9": "10304148080444",
}
LETTERS, DIGITS = "AEHKLMNPTVXZ", "012345679"
GRID = (6.2, 8.0)  # steps of the grid from one character to the next, and in their height
SPACE = 0.45  # characters' widths between two groups
WEIGHT = 0.095  # half of a line's width, as a share of a character's height


def drawn(seed: str, pattern: str) -> str:
    """Returns a pattern with a letter for each A and a digit for each 0, which `seed` chooses."""
    among = {"A": LETTERS, "0": DIGITS, " ": " "}
    return "".join(
        among[kind][zlib.crc32(f"{place}{seed}".encode()) // 7 % len(among[kind])]
        for place, kind in enumerate(pattern)
    )


def segments(character: str) -> Array:
    """Returns the (n, 2, 2) ends of a character's straight lines, in steps of the grid."""
    lines = [np.array([*map(int, line)]).reshape(-1, 2) for line in _LINES[character].split()]
    return np.concatenate([np.stack([points[:-1], points[1:]], axis=1) for points in lines])


def strokes(text: str, size: tuple[float, float]) -> Array:
    """Returns the (n, 4, 2) quads of a text that fills a size in metres about the origin."""
    found, left = [], 0.0
    for character in text:
        if character != " ":
            found.append(segments(character).swapaxes(0, 1) / GRID + (left, 0))
        left += SPACE if character == " " else 1
    start, end = (np.concatenate(found, axis=1) / (left - 1 + 4 / GRID[0], 1) - 0.5) * size
    along = (end - start) * (WEIGHT * size[1] / np.hypot(*(end - start).T))[:, None]
    start, end, aside = start - 0.6 * along, end + 0.6 * along, along[:, ::-1] * (-1, 1)
    return np.stack([start - aside, end - aside, end + aside, start + aside], axis=1)
