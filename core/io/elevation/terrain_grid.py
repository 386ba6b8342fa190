"""Turns the grid of an elevation file into the vertices of a terrain."""

import numpy as np
from scipy import ndimage

from ...errors import CityError
from ...records import Array
from ..geography import Origin
from ..requests import USUAL_CELL, USUAL_RELIEF, TerrainFile, TerrainGrid
from . import georeferencing, heights, resampling
from .grids import Grid

_NOTICED_VOIDS = 0.02  # share of the cells
_BELOW_THE_SEA = -0.5  # m; less deep is only the roughness of a shore
_POLDERS = 0.005  # share of the land that lies so deep, from which a level sea would flood it
_LARGEST_PAINTED_SEA = 25_000.0  # m across a terrain; painted water is solved wherever it lies


def land(grid: Grid, wanted: TerrainFile) -> TerrainGrid:
    """Returns the vertices of a terrain in metres: north up, cropped, filled and thinned out.

    The artist's sizes and heights overrule the file's, and a note tells of anything assumed.
    """
    grid = georeferencing.north_up(grid)
    whole, notes = np.array(grid.values.shape[::-1]) - 1, list(grid.notes)
    first = np.rint(whole * wanted.crop[:2]).astype(np.int64)
    last = whole - np.rint(whole * wanted.crop[2:]).astype(np.int64)
    if (last <= first).any():
        raise CityError("That leaves fewer than 2 x 2 cells. Crop less, or pick a larger file.")

    steps, origin, assumed_width = _scale(grid, wanted, (first + last) / 2, notes)
    window = np.s_[first[1] : last[1] + 1, first[0] : last[0] + 1]
    greys = heights.are_greys(grid, wanted)
    levels = _filled(grid, window, wanted, notes, greys=greys)
    span, count = (last - first).astype(float), np.array(levels.shape[::-1])
    if count.max() > wanted.most:
        fewer = np.maximum(np.rint(count * wanted.most / count.max()).astype(np.int64), 2)
        levels, span = resampling.resized(levels, fewer[::-1]), count * (1 - 1 / fewer)
        notes.append(f"{count[0]:,} x {count[1]:,} cells became {fewer[0]:,} x {fewer[1]:,}.")

    assumed_relief = 0.0
    if greys:
        assumed_relief = _assumed_relief(wanted, float((steps.diagonal() * whole).max()), notes)
        white = grid.white or 65535.0
        if resampling.has_eight_bits(grid.values[window], white):
            levels = resampling.unterraced(levels)
        levels = wanted.low + levels / white * (assumed_relief or wanted.high - wanted.low)

    places = (np.linspace(-0.5, 0.5, n) * s for n, s in zip(levels.shape[::-1], span, strict=True))
    plan = np.dstack(np.meshgrid(*places)) @ steps.T
    has_sea, water = (False, None) if greys else _sea(levels, float(np.ptp(plan)), notes)
    points = np.dstack([plan, levels])
    return TerrainGrid(points, origin, has_sea, water, assumed_width, assumed_relief, tuple(notes))


def _scale(
    grid: Grid, wanted: TerrainFile, middle: Array, notes: list[str]
) -> tuple[Array, Origin | None, float]:
    """Returns the size of the cells, the place on Earth, and any assumed width. It adds to `notes`.

    The size is a 2 x 2 matrix in metres, whose columns lead to the next column and the next row.
    The place is that of `middle`, a column and a row. The width is 0 unless nobody gave one.
    """
    whole = np.array(grid.values.shape[::-1]) - 1
    steps, origin, assumed_width = np.diag([USUAL_CELL, USUAL_CELL]), None, 0.0
    if grid.frame:
        cells = georeferencing.cells_at(grid.frame, middle)
        steps, origin = cells.steps, cells.origin
        notes += cells.notes
    if (stretch := np.array([wanted.width, wanted.depth]) / whole / steps.diagonal()).any():
        steps = steps * np.where(stretch > 0, stretch, stretch.max())[:, None]
    elif grid.frame is None:
        assumed_width = USUAL_CELL * float(whole[0])
        notes.append(f"The file does not say its size, so its cells are {USUAL_CELL:g} m.")
    if origin and grid.frame:
        origin = georeferencing.with_projection(origin, grid.frame, steps)
    return steps, origin, assumed_width


def _assumed_relief(wanted: TerrainFile, size: float, notes: list[str]) -> float:
    """Returns the metres from black to white for a terrain `size` m across. It adds to `notes`.

    The result is 0 if the artist gave those two heights.
    """
    if not (wanted.high or wanted.low):
        relief = round(USUAL_RELIEF * size)
        notes.append(f"The file does not say its heights, so white is {relief:,} m.")
        return relief
    if wanted.high <= wanted.low:
        raise CityError("White must be higher than Black. Raise it.")
    return 0.0


def _filled(
    grid: Grid, window: tuple[slice, slice], wanted: TerrainFile, notes: list[str], *, greys: bool
) -> Array:
    """Returns the greys or the metres in a window, with its voids filled. It adds to the notes."""
    values = grid.values[window]
    known = np.isfinite(values) & (True if grid.known is None else grid.known[window])
    if greys:
        levels = values.astype(np.float32)
    else:
        levels, known, doubts = heights.in_metres(grid, values, known, wanted)
        notes += doubts
    if not known.any():
        raise CityError("That part of the file has no data. Crop another, or pick another file.")
    if (void := 1 - known.mean()) > _NOTICED_VOIDS:
        notes.append(f"{void:.0%} of the cells have no data, and were filled smoothly.")
    return resampling.filled(levels, known)


def _sea(levels: Array, size: float, notes: list[str]) -> tuple[bool, Array | None]:
    """Returns whether to turn the sea on, or else where to paint it. It adds to the notes.

    A file whose sea lies level at 0 has no sea bed, so whatever is lower than that is dry land.
    """
    level, block = levels == 0, np.ones((3, 3), bool)
    if level.mean() <= resampling.LEVEL_SHARE:
        return False, None
    if ndimage.binary_opening(levels < _BELOW_THE_SEA, block).sum() <= _POLDERS * (~level).sum():
        return True, None
    note = "Some of the land lies below the sea, so Sea is off"
    if size > _LARGEST_PAINTED_SEA:
        notes.append(f"{note}. Paint Water where the town meets it, or crop the file.")
        return False, None
    notes.append(f"{note}, and the sea is painted as Water.")
    return False, ndimage.binary_opening(level, block)
