"""From a grid as a file holds it to the vertices of a terrain."""

from dataclasses import dataclass

import numpy as np
from PIL import Image

from ..errors import CityError
from ..records import Array
from .geography import Origin, metres_per_degree

USUAL_CELL = 10.0  # m, where the file does not say
USUAL_RELIEF = 0.05  # of the terrain's size, likewise
_REAL_HEIGHTS = (-12_000, 30_000)  # m; anything else is a code for no data
_FLAT_SEA = 0.02  # share of the cells at the lowest value, from which they are a level surface


@dataclass(frozen=True)
class Elevation:
    values: Array  # row 0 is north
    cell: tuple[float, float] | None = None  # east and north, in metres; or in degrees
    middle: Origin | None = None
    in_degrees: bool = False
    white: float | None = None  # the value of the greatest height, unless the values are heights
    no_data: float | None = None
    scale: float = 1.0  # these two make metres of such values
    offset: float = 0.0


@dataclass(frozen=True)
class Wanted:
    """What the artist says. Lengths are in metres, and 0 leaves one to the file."""

    width: float = 0.0  # of the whole file
    depth: float = 0.0
    low: float = 0.0  # the heights of black and white
    high: float = 0.0
    crop: tuple[float, ...] = (0.0, 0.0, 0.0, 0.0)  # shares off the west, south, east and north
    most: int = 2049  # vertices along a side


@dataclass(frozen=True)
class Land:
    points: Array  # (rows, columns, 3) around the origin; rows run north
    origin: Origin | None
    has_sea: bool  # a level one, at 0
    notes: list[str]


def land(found: Elevation, wanted: Wanted) -> Land:
    whole, notes = np.array(found.values.shape[::-1]) - 1, []
    first = np.rint(whole * wanted.crop[:2]).astype(int)
    last = whole - np.rint(whole * wanted.crop[2:]).astype(int)
    if (last <= first).any():
        raise CityError("That leaves fewer than 2 x 2 cells. Crop less, or pick a larger file.")
    values = found.values[::-1][first[1] : last[1] + 1, first[0] : last[0] + 1]
    cell, origin = np.array(found.cell or (USUAL_CELL, USUAL_CELL)), found.middle
    if origin:
        shift = ((first + last) / 2 - whole / 2) * cell
        shift /= 1 if found.in_degrees else metres_per_degree(origin.latitude)
        origin = Origin(origin.longitude + shift[0], origin.latitude + shift[1])
        cell = cell * metres_per_degree(origin.latitude) if found.in_degrees else cell
    given = np.array([wanted.width, wanted.depth]) / whole
    if given.any():
        cell = np.where(given > 0, given, cell * (given / cell).max())
    elif found.cell is None:
        notes.append(f"The file does not say its size, so its cells are {USUAL_CELL:g} m.")
    with np.errstate(over="ignore", invalid="ignore"):
        heights = values.astype(np.float32)
        known = np.isfinite(heights) & (values != found.no_data)
        if found.white is None:
            heights = heights * np.float32(found.scale) + np.float32(found.offset)
            known &= (heights > _REAL_HEIGHTS[0]) & (heights < _REAL_HEIGHTS[1])
            known &= values != -9999
    if not known.any():
        raise CityError("That part of the file has no data. Crop another, or pick another file.")
    heights = _filled(heights, known)
    size, count = cell * (last - first), np.array(heights.shape[::-1])
    if count.max() > wanted.most:
        fewer = np.maximum(np.rint(count * wanted.most / count.max()).astype(int), 2)
        heights, size = _resized(heights, fewer[::-1]), cell * count * (1 - 1 / fewer)
        notes.append(f"{count[0]:,} x {count[1]:,} cells became {fewer[0]:,} x {fewer[1]:,}.")
    if found.white:
        relief = wanted.high - wanted.low
        if not (wanted.high or wanted.low):
            relief = round(USUAL_RELIEF * (cell * whole).max())
            notes.append(f"The file does not say its heights, so white is {relief:,} m.")
        elif relief <= 0:
            raise CityError("White must be higher than Black. Raise it.")
        heights = _unterraced(heights) if _has_eight_bits(values, found.white) else heights
        heights = wanted.low + heights / found.white * relief
    axes = (
        np.linspace(-0.5, 0.5, n) * side for n, side in zip(heights.shape[::-1], size, strict=True)
    )
    sea = found.white is None and np.mean(heights == 0) > _FLAT_SEA
    return Land(np.dstack([*np.meshgrid(*axes), heights]), origin, bool(sea), notes)


def _resized(values: Array, shape: Array | tuple[int, ...]) -> Array:
    image = Image.fromarray(np.ascontiguousarray(values, np.float32))
    return np.array(image.resize((int(shape[1]), int(shape[0])), Image.Resampling.BILINEAR))


def _blurred(values: Array) -> Array:
    padded = np.pad(values, 1, "edge")
    return np.asarray(
        (padded[2:, 1:-1] + padded[:-2, 1:-1] + padded[1:-1, 2:] + padded[1:-1, :-2] + 4 * values)
        / 8
    )


def _filled(values: Array, known: Array) -> Array:
    """Voids take a smooth surface between their rims: from a coarser grid, and then relaxed."""
    if known.all():
        return values
    half = (np.array(values.shape) + 1) // 2
    weight, total = (_resized(part, half) for part in (known, np.where(known, values, 0)))
    coarse = _filled(total / np.maximum(weight, 1e-30), weight > 0)
    values = np.where(known, values, _resized(coarse, values.shape))
    for _ in range(8):
        values = np.where(known, values, _blurred(values))
    return values


def _has_eight_bits(values: Array, white: float) -> bool:
    """Also if they were saved as sixteen."""
    return white == 255 or (white == 65535 and not (values % 257).any())


def _unterraced(levels: Array) -> Array:
    """The smoothest land that would round to the same levels, found from coarse to fine."""
    step = 1.0 if levels.max() <= 255 else 257.0
    slack = step / 2 * ((levels > levels.min()) | (np.mean(levels == levels.min()) < _FLAT_SEA))
    smooth = levels
    for radius in (24, 24, 12, 12, 6, 6, 3, 3, 1, 1):
        smooth = np.clip(_averaged(smooth, radius), levels - slack, levels + slack)
    return np.where(slack > 0, _averaged(smooth, 1), levels)


def _averaged(values: Array, radius: int) -> Array:
    """Over a square around each cell. A plane stays as it is, up to its edges."""
    for _ in range(2):
        padded = np.pad(values, ((0, 0), (radius + 1, radius)), "reflect", reflect_type="odd")
        sums, width = padded.cumsum(axis=1, dtype=float), 2 * radius + 1
        values = ((sums[:, width:] - sums[:, :-width]) / width).T
    return values
