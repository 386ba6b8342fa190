"""The habits of growing roads that make each street pattern."""

from typing import NamedTuple

import numpy as np

from ..records import Array


class Habits(NamedTuple):
    """How the streets of one pattern behave as they grow."""

    skip: float  # the chance that a seed leaves out a direction
    tee: float  # the chance that a road ends at a junction instead of crossing it
    cul: float  # the chance that it stops short of the road ahead, as a dead end
    bend: float  # the chance that it turns a corner after a block
    hairpin: float  # the chance that it doubles back, where it has to cross a slope aslant
    grade: float  # the steepest that it climbs by choice
    follow: float  # how strongly it lines up with the nearest major road
    wavelength: float  # m, of its winding
    share: float  # its road length, over that of a full grid with the same spacing
    turning_circles: bool = False  # whether its dead ends get them


PATTERNS = {
    "GRID": Habits(0.07, 0.08, 0.0, 0.0, 0.0, 0.15, 0.0, 600.0, 1.0),
    "RADIAL": Habits(0.03, 0.1, 0.0, 0.0, 0.0, 0.15, 0.0, 600.0, 1.0),
    "ORGANIC": Habits(0.36, 0.39, 0.12, 0.2, 0.5, 0.16, 0.6, 190.0, 1.0),
    "SUBURBAN": Habits(0.3, 0.85, 0.85, 0.95, 0.3, 0.14, 1.0, 330.0, 1.0, turning_circles=True),
    # Only AUTO's estates have these two: straight streets that seldom cross, and crooked ones.
    "LANES": Habits(0.16, 0.58, 0.14, 0.0, 0.1, 0.15, 0.5, 520.0, 1.0),
    "ALLEYS": Habits(0.22, 0.55, 0.08, 0.0, 0.2, 0.16, 0.7, 260.0, 1.0),
    "CONTOUR": Habits(0.1, 0.6, 0.11, 0.08, 1.0, 0.09, 0.3, 380.0, 1.0),
}


def habits(patterns: Array, rows: Array) -> dict[str, Array]:
    """Returns each habit by name, as an array shaped like `rows`, which index pattern names."""
    table = np.array([PATTERNS[name] for name in patterns])
    return {name: table[rows, column] for column, name in enumerate(Habits._fields)}
