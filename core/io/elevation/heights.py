"""Turns the values of a grid into metres, and tells heights from the codes that mark voids."""

import numpy as np

from ...errors import CityError
from ...records import Array
from .. import projections
from ..requests import HEIGHT_UNITS, TerrainFile
from .grids import Grid

_REAL = (-12_000, 30_000)  # m, on any planet; anything else is a code for no data
_HIGHEST_PEAK = 9_000  # m, on Earth
_VOID_CODES = (-999, -9999, -32767, -32768, -99999, 9999, 32767, 65535, 99999)
_APART = 400.0  # units from every other value, for one of those to be no height
_MOST_CODES = 4  # different values beyond the real range; more are heights in another unit


def are_greys(grid: Grid, wanted: TerrainFile) -> bool:
    """Returns whether a grid's values are greys, whose heights Black and White give, not a unit."""
    if wanted.height_unit:
        return False
    if grid.white is not None:
        return not grid.may_be_heights or bool(wanted.low or wanted.high)
    if grid.values.dtype != np.uint16 or grid.unit or (grid.scale, grid.offset) != (1, 0):
        return False
    return len(np.unique(grid.values[grid.values >= _REAL[1]])) > _MOST_CODES


def in_metres(
    grid: Grid, values: Array, known: Array, wanted: TerrainFile
) -> tuple[Array, Array, list[str]]:
    """Returns some of a grid's `values` as metres, which of them are known, and notes.

    Codes for no data become unknown. Many heights that no land has raise a CityError.
    """
    unit = HEIGHT_UNITS[wanted.height_unit] if wanted.height_unit else grid.unit
    with np.errstate(over="ignore", invalid="ignore"):
        heights = values.astype(np.float32) * np.float32(grid.scale) + np.float32(grid.offset)
        heights *= np.float32(unit or 1)
        real = (heights > _REAL[0]) & (heights < _REAL[1])
    if len(beyond := np.unique(values[known & ~real & (np.abs(heights) < 1e9)])) > _MOST_CODES:
        raise CityError(
            f"The file has values from {beyond[0]:,.0f} to {beyond[-1]:,.0f}, which no land has in "
            "that unit. Set Heights In, or export it in metres."
        )
    known = _without_codes(values, known & real)
    return heights, known, [] if unit else _doubts(grid, heights[known])


def _without_codes(values: Array, known: Array) -> Array:
    """Returns `known` without the usual codes for no data, which files often fail to declare."""
    coded = known & np.isin(values, _VOID_CODES)
    if not coded.any():
        return known
    others = values[known & ~coded]
    if not len(others):
        return np.zeros_like(known)
    low, high = float(others.min()) - _APART, float(others.max()) + _APART
    return np.asarray(known & ~(coded & ((values < low) | (values > high))))


def _doubts(grid: Grid, heights: Array) -> list[str]:
    """Says why metres may be the wrong guess, for a file that names no unit of height."""
    if grid.may_be_heights:
        return ["The values were read as metres. If they are greys, give Black and White."]
    if (highest := heights.max(initial=0)) > _HIGHEST_PEAK:
        return [f"The land reaches {highest:,.0f} m. If the file is not in metres, set Heights In."]
    frame = grid.frame
    if not (frame and frame.crs) or projections.is_geographic(frame.crs):
        return []
    in_feet = abs(projections.stated_size(frame.crs, frame.first)[0] - HEIGHT_UNITS["FEET"]) < 0.01
    note = (
        "The file's map is in feet, but it names no unit of height, so metres were taken. "
        "If the land is too steep, set Heights In to Feet."
    )
    return [note] if in_feet else []
