"""Reads .raw, .r16 and .r32 files, which say neither their shape nor their type of number.

Every reading that fits the file's size is tried, and the one that looks most like land is taken.
"""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import CityError
from ...records import Array
from . import grids
from .grids import Grid

_TYPES = {  # the more usual first
    ".r16": ("u2",),
    ".r32": ("f4",),
    ".raw": ("u2", "u1", "f4", "f8"),
}
SUFFIXES = tuple(_TYPES)
_CLEARLY = 0.75  # of the roughness, below which a less usual reading is taken
_NOISE = 0.92  # a step to the next cell over one to the cell beyond; on land it is 0.5 to 0.8
_LINES = 256  # of cells that are looked at, each way


def read(path: Path, columns: int, big_endian: bool) -> Grid:
    """Returns the grid in a file, read in the way that looks most like land.

    It has the given `columns`; or if that is 0, the shape in the file's name, or else is square.
    Both byte orders are tried, unless `big_endian` is set.
    """
    best, least = None, math.inf
    for values in _readings(path, columns, big_endian):
        if (rough := _roughness(values)) < _CLEARLY * least:
            best, least = values, rough
    if best is None:
        raise CityError(
            f"The {path.stat().st_size:,} bytes of {path.name} make no "
            f"{f'rows of {columns} cells' if columns else 'square'} of heights. Give its Columns."
        )
    grid = grids.unplaced(best.astype(best.dtype.newbyteorder("=")))
    if not _is_noise(best):
        return grid
    note = (
        f"As {best.shape[1]:,} x {best.shape[0]:,} cells the file looks like noise, not land. "
        "Check its Columns and its byte order."
    )
    return replace(grid, notes=(note,))


def _readings(path: Path, columns: int, big_endian: bool) -> Iterator[Array]:
    """Yields the file as an array of each type and shape that fits its size, the usual first."""
    size = path.stat().st_size
    named = [(int(a), int(b)) for a, b in re.findall(r"(\d+) ?[x×] ?(\d+)", path.stem.lower())]
    kinds = [
        np.dtype(order + kind)
        for kind in _TYPES[path.suffix.lower()]
        for order in (">" if big_endian else "<>")
    ]

    def fitting(shapes: list[tuple[int, int]], kind: np.dtype[Any]) -> list[tuple[int, int]]:
        return [(a, b) for a, b in shapes if a * b * kind.itemsize == size and min(a, b) > 1]

    if not any(fitting(named, kind) for kind in kinds):
        named = []  # its numbers mean something else
    for kind in kinds:
        count = size // kind.itemsize
        shapes = [(columns, count // columns)] if columns else named or [(math.isqrt(count),) * 2]
        for width, rows in fitting(shapes, kind):
            if width * rows <= grids.MOST_CELLS or kind.itemsize == 2:
                grids.check_cells(path, width, rows)
                yield _signed_if_it_wraps(np.memmap(path, kind, "r", shape=(rows, width)))


def _signed_if_it_wraps(values: Array) -> Array:
    """Returns 16-bit values as signed if that makes them clearly smoother, or else unchanged.

    Heights below 0, read as unsigned, leap to the top of the range.
    """
    if values.dtype.itemsize != 2:
        return values
    signed = values.view(values.dtype.str.replace("u", "i"))
    steps = [sum(_step(lines, 1) for lines in _lines(each)) for each in (signed, values)]
    return signed if steps[0] < _CLEARLY * steps[1] else values


def _lines(values: Array) -> list[Array]:
    """Returns some rows and some columns, as floats in which a void is NaN."""
    found = []
    for lines in (values, values.T):
        with np.errstate(invalid="ignore"):
            some = np.array(lines[:: max(len(lines) // _LINES, 1)], float)
        some[grids.are_absurd(some) | np.isin(some, (-32768, -32767, -9999))] = np.nan
        found.append(some)
    return found


def _step(lines: Array, cells: int) -> float:
    """Returns the mean difference between values so many cells apart."""
    steps = np.abs(lines[:, cells:] - lines[:, :-cells])
    return float(np.nansum(steps) / max(np.isfinite(steps).sum(), 1))


def _roughness(values: Array) -> float:
    """Returns the step between neighbours over the spread of all values; about 1.4 for noise."""
    rows, columns = _lines(values)
    real = rows[np.isfinite(rows)]
    if len(real) < rows.size / 2:
        return math.inf
    spread = np.abs(real - real.mean()).mean()
    return (_step(rows, 1) + _step(columns, 1)) / (2 * spread) if spread else 0.0


def _is_noise(values: Array) -> bool:
    """Returns whether values look like noise, along the rows or across them.

    Rows of the wrong length are noise only across.
    """
    return any(
        lines.shape[1] > 8 and _step(lines, 1) > _NOISE * _step(lines, 2)
        for lines in _lines(values)
    )
