"""Holds which way a one-way segment is driven, in a form that outlasts cutting and reversing it."""

import numpy as np

from ..model.city import HEADINGS
from ..records import Array


def encode(vectors: Array) -> Array:
    """Returns the trait `heading`, which is never 0, for traffic along each of (n, 2) vectors."""
    turns = np.arctan2(vectors[:, 1], vectors[:, 0]) / (2 * np.pi)
    return np.asarray(1 + np.rint(turns * HEADINGS).astype(np.int64) % HEADINGS)


def along(heading: Array, vectors: Array) -> Array:
    """Returns 1 where traffic runs with a vector, -1 where against it, and 0 where both ways."""
    angle = (heading - 1.0) * (2 * np.pi / HEADINGS)
    share = np.cos(angle) * vectors[:, 0] + np.sin(angle) * vectors[:, 1]
    return np.asarray(np.sign(share) * (heading > 0), np.int8)
