"""Ragged arrays: runs of items one after another, each of its own size."""

from typing import Protocol

import numpy as np

from ..records import Array


class PointRuns(Protocol):
    """Lines or polygons, whose points follow each other in one array."""

    @property
    def points(self) -> Array:
        """The points of all of them."""

    @property
    def bounds(self) -> Array:
        """The first point of each, and then the number of points."""


def offsets(sizes: Array) -> Array:
    """Where each run of a ragged array starts, and where the last one ends."""
    found = np.zeros(len(sizes) + 1, np.int64)
    sizes.cumsum(out=found[1:])
    return found


def owners(sizes: Array) -> Array:
    """For each item of a ragged array, the run that it belongs to."""
    return np.repeat(np.arange(len(sizes), dtype=np.int64), sizes)


def ranks(sizes: Array) -> Array:
    """For each item of a ragged array, its place within its run."""
    return np.arange(sizes.sum()) - np.repeat(offsets(sizes)[:-1], sizes)


def following(sizes: Array) -> Array:
    """For each point of a set of rings, the next point round its ring."""
    last = np.cumsum(sizes) - 1
    after = np.arange(1, sizes.sum() + 1, dtype=np.int64)
    after[last] = last - sizes + 1
    return after


def members(sizes: Array, chosen: Array) -> Array:
    """The items of some runs of a ragged array, which are given by number or by a mask."""
    return runs(offsets(sizes)[:-1][chosen], sizes[chosen])


def runs(starts: Array, sizes: Array) -> Array:
    """The items of runs that start at some places."""
    return np.repeat(starts - offsets(sizes)[:-1], sizes) + np.arange(sizes.sum())
