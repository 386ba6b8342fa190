"""Holds the lots of one block, as either way of dividing a block returns them."""

from typing import NamedTuple

import numpy as np

from ..geometry import convex
from ..records import Array
from ..runtime.kernel import kernel

LEAST_RADIUS = 2.6  # m; a lot must have room for such a circle


class BlockLots(NamedTuple):
    """Holds convex lots, with a row for each."""

    corners: Array  # padded, as in `geometry.convex`
    sizes: Array  # the number of corners, which is 0 for a lot that was given up
    front: Array  # (n, 2); the middle of the frontage
    inward: Array  # (n, 2); unit vectors away from the street
    road_class: Array  # of that street


@kernel
def blank(count: int) -> BlockLots:
    """Returns a number of lots that have no corners yet."""
    return BlockLots(
        np.zeros((count, convex.MOST_CORNERS, 2)),
        np.zeros(count, np.int64),
        np.zeros((count, 2)),
        np.zeros((count, 2)),
        np.zeros(count, np.int64),
    )


@kernel
def first(lots: BlockLots, count: int) -> BlockLots:
    """Returns views of the first `count` lots."""
    corners, sizes, front, inward, road_class = lots
    return BlockLots(
        corners[:count], sizes[:count], front[:count], inward[:count], road_class[:count]
    )
