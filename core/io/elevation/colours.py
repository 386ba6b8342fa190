"""Finds the heights in an image that has colour channels."""

from pathlib import Path

import numpy as np

from ...errors import CityError
from ...records import Array
from . import grids
from .grids import Grid

# The metres in one step of the 24-bit colour, and the height of black.
_ENCODINGS = {"Terrain-RGB": (0.1, -10_000.0), "Terrarium": (1 / 256, -32_768.0)}
_ON_EARTH = (-11_000.0, 9_000.0)  # m
_SLACK = 0.03  # of white, by which the channels of a grey may differ, as after JPEG compression
_STRAY = 0.005  # share of the pixels that may be anything


def decoded(path: Path, channels: Array, known: Array) -> Grid:
    """Returns an image's colours as a grid of greys, or of the heights that they encode.

    `channels` is red, green and blue as unsigned integers (3, rows, columns), and `known` marks the
    pixels that hold data. A picture in other colours raises a CityError.
    """
    white = np.iinfo(channels.dtype).max
    stride = max(channels.shape[1] // 512, 1)  # rows are enough to tell
    some = channels[:, ::stride][:, known[::stride]].astype(float)
    if not some.size or (some == some[0]).all():
        return grids.unplaced(channels[0], known)
    if white == 255 and (found := _encoded(channels, known)):
        return found
    if np.mean(np.ptp(some, axis=0) > _SLACK * white) < _STRAY:
        return grids.unplaced(
            np.rint(channels.mean(axis=0, dtype="f4")).astype(channels.dtype), known
        )
    used = np.flatnonzero(np.ptp(some, axis=1))
    if len(used) and (some[used] == some[used[0]]).all():  # the others are blank
        return grids.unplaced(channels[used[0]], known)
    raise CityError(
        f"{path.name} is a picture in colours, which are neither greys nor heights in "
        f"{' or '.join(_ENCODINGS)}. Export the heights themselves."
    )


def _encoded(channels: Array, known: Array) -> Grid | None:
    """Returns the heights in metres that eight-bit colours encode, or None if no encoding fits.

    In both encodings blue counts through its range many times while red hardly changes.
    """
    red, green, blue = channels
    number = (red.astype(np.int32) << 16) | (green.astype(np.int32) << 8) | blue
    if np.mean(red[known] == 0) > 0.99:  # a picture in green or blue, not an ocean's floor
        return None
    for name, (step, black) in _ENCODINGS.items():
        heights = (black + step * number).astype(np.float32)
        real = known & (number > 0)  # black marks a void
        fits = (heights > _ON_EARTH[0]) & (heights < _ON_EARTH[1])
        if real.any() and np.mean(fits[real]) > 1 - _STRAY and _counts(channels, number):
            note = f"The colours were read as heights in {name}."
            return Grid(heights, known=real & fits, unit=1.0, notes=(note,))
    return None


def _counts(channels: Array, number: Array) -> bool:
    """Returns whether green carries over wherever red steps, as it would not in a picture."""
    for axis in (0, 1):
        stepped = np.abs(np.diff(channels[0].astype(np.int16), axis=axis)) == 1
        jumps = np.abs(np.diff(number, axis=axis))[stepped]
        if len(jumps) and np.median(jumps) > 0.6 * 65_536:
            return False
    return True
