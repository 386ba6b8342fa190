"""Indexes ragged arrays, in which runs of items follow one another, each of its own size."""

from typing import Protocol

import numpy as np

from ..records import Array


class PointRuns(Protocol):
    """Describes lines or polygons whose points follow each other in one array."""

    @property
    def points(self) -> Array:
        """The points of all the shapes, one shape after another."""

    @property
    def bounds(self) -> Array:
        """The row of each shape's first point, followed by the number of points."""


def offsets(sizes: Array) -> Array:
    """Returns the row at which each run starts, followed by the number of items."""
    found = np.zeros(len(sizes) + 1, np.int64)
    sizes.cumsum(out=found[1:])
    return found


def owners(sizes: Array) -> Array:
    """Returns the row of the run that each item belongs to."""
    return np.repeat(np.arange(len(sizes), dtype=np.int64), sizes)


def ranks(sizes: Array) -> Array:
    """Returns each item's place within its run, counted from 0."""
    return np.arange(sizes.sum()) - np.repeat(offsets(sizes)[:-1], sizes)


def following(sizes: Array) -> Array:
    """Returns the row of the next point round its ring, for each point of rings of these sizes."""
    last = np.cumsum(sizes) - 1
    after = np.arange(1, sizes.sum() + 1, dtype=np.int64)
    after[last] = last - sizes + 1
    return after


def members(sizes: Array, chosen: Array) -> Array:
    """Returns the rows of the items of some runs, which are chosen by their rows or by a mask."""
    return runs(offsets(sizes)[:-1][chosen], sizes[chosen])


def runs(starts: Array, sizes: Array) -> Array:
    """Returns `size` consecutive rows from each start, one run after another."""
    return np.repeat(starts - offsets(sizes)[:-1], sizes) + np.arange(sizes.sum())
