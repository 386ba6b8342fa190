"""Weighted k-means. scipy's takes no weights, and Blender's own process cannot load it."""

from collections.abc import Callable

import numpy as np

from ..records import Array


def nearest(points: Array, centres: Array) -> Array:
    """Returns the row of the centre that is nearest to each point."""
    return np.asarray(((centres**2).sum(axis=1) - 2 * points @ centres.T).argmin(axis=1))


def k_means(
    points: Array,
    weights: Array,
    centres: Array,
    rounds: int,
    assign: Callable[[Array, Array], Array] = nearest,
) -> tuple[Array, Array]:
    """Moves each centre to the middle of its points, round after round (Lloyd 1982).

    Returns the centres, and the weight of the points of each. A centre with none stays where it
    is. `assign` can stand in for `nearest`.
    """
    count = len(centres)
    mass: Array = np.zeros(count)
    for _ in range(rounds):
        member = assign(points, centres)
        mass = np.bincount(member, weights, count)
        sums = np.stack([np.bincount(member, weights * axis, count) for axis in points.T], axis=1)
        centres = np.where(mass[:, None] > 0, sums / np.maximum(mass, 1e-9)[:, None], centres)
    return centres, mass
