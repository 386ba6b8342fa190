"""Finds where things can stand along the roads."""

import numpy as np
from scipy.spatial import KDTree

from ...model.tiles import Scatter
from ...records import Array
from ...roads.grading import KERB, Grading
from ..faces import at_height
from ..roads.carriageways import Carriageways
from . import placing

_OFF_WALLS = 0.6  # m


class Roadside:
    """The roads of some tiles, with the walls beside them and the ground under them."""

    def __init__(self, ways: Carriageways, walls: placing.WallDistances, grading: Grading) -> None:
        self.ways, self.walls, self._grading = ways, walls, grading

    def stand(
        self, road: Array, along: Array, aside: Array, room: float
    ) -> tuple[Array, Array, Array]:
        """Returns points at the road's level, its headings, and which are `room` from others."""
        ways = self.ways
        points, heading = ways.at(road, along, aside)
        clear = ways.clearance(road, points) > room
        level, deck, _ = self._grading.heights(points[:, :2])
        deck = np.where(np.abs(deck - points[:, 2]) < 1, deck, points[:, 2])  # of an upper tier
        height = np.where(ways.roads.on_the_ground[road], level, deck)
        height = (
            height + KERB * (ways.flush[road] & (np.abs(aside) < ways.half_width[road]))
        ).round(2)
        return at_height(points[:, :2], height), heading, clear

    def at_the_kerb(
        self, road: Array, along: Array, side: Array, back: Array | float = 0.4
    ) -> tuple[Array, Array, Array]:
        """Returns points on the pavement, so many metres `back` from the kerb on a side, -1 or 1.

        With them come the angles that turn +X towards the road, and which of the points are free.
        """
        aside = side * (self.ways.half_width[road] + back)
        points, heading, clear = self.stand(road, along, aside, 0.6)
        clear &= (
            ~self.ways.roads.tunnel[road]
            & self.ways.off_road(points)
            & (self.walls.gaps(points) > _OFF_WALLS)
        )
        turn = np.arctan2(heading[:, 1], heading[:, 0]) + side * np.pi / 2
        return points + (0, 0, KERB - 0.03), turn, clear


def clear_of(own: Scatter, others: Scatter, room: float) -> Scatter:
    """Returns the instances that are at least `room` metres from all of the others."""
    tree = KDTree(others.positions, balanced_tree=False)
    return own.only(tree.query(own.positions, distance_upper_bound=room)[0] == np.inf)
