"""A grid of values as a file holds it, whatever the format."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...errors import CityError
from ...records import Array
from ..projections import DEGREES

MOST_CELLS = 16_385**2
_DEGREE_CELLS = 0.02  # a grid with smaller cells, at a place on the globe, is in degrees


@dataclass(frozen=True)
class Frame:
    """Where the cells of a grid lie, in the coordinates of its file."""

    first: Array  # the middle of the first cell
    steps: Array  # 2 x 2; its columns lead to the next column of cells, and to the next row
    crs: str  # or empty, if the coordinates are taken for metres


@dataclass(frozen=True)
class Grid:
    """The values (rows, columns) of an elevation file, with all that it says of their meaning."""

    values: Array
    frame: Frame | None = None  # without one, the first row is north
    known: Array | None = None  # which cells hold data, if the file marks any that do not
    white: float | None = None  # the value of the greatest height, if the values are greys
    may_be_heights: bool = False  # whether those greys are heights, unless the artist says theirs
    unit: float | None = None  # the metres in one unit of height, if the file says
    scale: float = 1.0  # these two turn values into that unit
    offset: float = 0.0
    notes: tuple[str, ...] = ()


def check_cells(path: Path, columns: int, rows: int) -> None:
    """Raises a CityError if a file has more cells than can be read."""
    if columns * rows > MOST_CELLS:
        raise CityError(
            f"{path.name} has {columns:,} x {rows:,} cells; the limit is {MOST_CELLS:,} in all. "
            "Export a smaller area."
        )


def frame(path: Path, first: Array, steps: Array, crs: str) -> Frame:
    """Returns a Frame, or raises a CityError if its cells have no finite size or place.

    A file that names no coordinate system is taken to be in degrees if its numbers look so.
    """
    cell = np.hypot(*steps)
    if not (np.isfinite([*first, *cell]).all() and np.linalg.det(steps)):
        raise CityError(f"The cells of {path.name} are {cell[0]:g} x {cell[1]:g}. Export it again.")
    in_degrees = cell.max() < _DEGREE_CELLS and abs(first[0]) <= 360 and abs(first[1]) <= 90
    return Frame(first, steps, crs or (DEGREES if in_degrees else ""))


def are_shares(values: Array, known: Array | None = None) -> bool:
    """Returns whether the known values are floats from 0 to 1, as terrain tools scale them."""
    values = values if known is None else values[known]
    if values.dtype.kind != "f" or not values.size:
        return False
    return bool(np.fmax.reduce(values, None) <= 1.001 and np.fmin.reduce(values, None) > -0.01)


def are_absurd(values: Array) -> Array:
    """Returns which floats are vast or tiny, as other bytes are when they are read as floats."""
    with np.errstate(invalid="ignore"):
        return np.asarray((np.abs(values) > 1e7) | ((values != 0) & (np.abs(values) < 1e-12)))


def unplaced(values: Array, known: Array | None = None) -> Grid:
    """Returns a grid with no place on Earth, whose type of number says what its values are.

    Unsigned integers are greys, and so are floats from 0 to 1. Other values are heights.
    """
    if values.dtype.kind == "u":
        return Grid(values, known=known, white=float(np.iinfo(values.dtype).max))
    return Grid(values, known=known, white=1.0 if are_shares(values, known) else None)
