"""The roads and railways as meshes see them: all of a city's, or those that shape one place."""

from functools import cached_property

import numpy as np

from ...geometry.bins import Index
from ...geometry.proximity import Proximity
from ...geometry.raster import cropped
from ...model.city import Railways, Roads
from ...model.road_classes import PAVEMENT, RoadClass
from ...records import Array, concatenate
from ...roads.grading import Grading, formation
from ...site.survey import Site
from . import tiers
from .ages import Ages
from .paving import Paver

INFLUENCE = 64.0  # m within which roads and water shape the ground
_PAST_THE_PAVEMENT = 1.0  # m by which paving may reach beyond its nominal width


class Roadway:
    """Some roads, with what meshing derives from them. Each part is made on first use.

    `rails` are the railways as their `formation`, and `tier` holds each road's.
    """

    def __init__(self, roads: Roads, rails: Roads, tier: Array, site: Site) -> None:
        self.roads, self.rails, self.tier, self.site = roads, rails, tier, site

    @classmethod
    def of(cls, roads: Roads, railways: Railways | None, site: Site) -> "Roadway":
        """Returns the roadway of a whole city."""
        rails = formation(railways.lines) if railways else roads.only(np.empty(0, np.int64))
        return cls(roads, rails, tiers.of(roads), site)

    def around(self, low: Array, high: Array) -> "Roadway":
        """Returns a smaller roadway that gives the same answers within a box. It is never empty."""
        rows, box = self.near(low[None], high[None]), (low - INFLUENCE, high + INFLUENCE)
        rows, rails = rows if len(rows) else np.zeros(1, np.int64), self.rails
        if len(rails.id):
            near = Index.of_runs(rails).touching(*box)
            rails = rails.only(near[np.argsort(rails.id[near])])
        return Roadway(self.roads.only(rows), rails, self.tier[rows], cropped(self.site, *box))

    def near(self, lows: Array, highs: Array) -> Array:
        """Returns the rows of the roads that shape any of some boxes, given by (n, 2) corners.

        They are in order of their ids, which no edit elsewhere changes.
        """
        rows = self._index.touching_any(lows - INFLUENCE, highs + INFLUENCE)
        return np.asarray(rows[np.argsort(self.roads.id[rows], kind="stable")])

    @cached_property
    def _index(self) -> Index:
        return Index.of_runs(self.roads)

    @cached_property
    def earthworks(self) -> Grading | None:
        """The heights of the railways' beds, and of the ground beside them; None without any."""
        return Grading(self.rails, self.site) if len(self.rails.id) else None

    @cached_property
    def grading(self) -> Grading:
        """The heights of the roads, and of the ground as it is cut and filled to meet them.

        Its decks are those of the lowest tier.
        """
        lowest = self.roads.only(self.tier == 0) if 0 < self.tier.max() > self.tier.min() else None
        return Grading(lowest or self.roads, self.site, self.earthworks)

    def deck_heights(self, tier: int, points: Array) -> Array:
        """Returns the height at (n, 2) points of the decks of one tier."""
        return Grading(self.roads.only(self.tier == tier), self.site).heights(points)[1]

    @cached_property
    def kerbs(self) -> Proximity:
        """Measures the distance to the nearest kerb, up to 8 m. Its rows are the roads' steps."""
        steps, road = self.roads.steps
        walked = (self.roads.road_class == RoadClass.PEDESTRIAN) & ~self.roads.bridge
        return Proximity(steps, self.roads.width[road] / 2, 8.0, walked[road])

    def driven_steps(self, points: Array) -> Array:
        """Returns the step of road to which each point of a kerbed carriageway belongs.

        A pedestrian street runs to the middle of the road that it meets, but ends at its kerb.
        """
        return self.kerbs.gaps(points, skip=1)[1]

    def pavement_steps(self, points: Array) -> Array:
        """Returns the step of road to which each point of pavement belongs.

        The round end of a wide pedestrian street does not take the pavement across the road.
        """
        rows, (steps, road) = self.kerbs.gaps(points)[1], self.roads.steps
        own = np.flatnonzero(self.roads.road_class[road[rows]] == RoadClass.PEDESTRIAN)
        start, end = (steps[rows[own], :, :2] @ (1, 1j)).T
        share = ((points[own, :2] @ (1, 1j) - start) / (end - start)).real
        gaps, driven = self.kerbs.gaps(points[own], skip=1)
        beside = gaps < PAVEMENT[self.roads.road_class[road[driven]]] + _PAST_THE_PAVEMENT
        taken = beside & ((share < 0) | (share > 1))
        rows[own[taken]] = driven[taken]
        return rows

    def off_the_railways(self, points: Array, room: float) -> Array:
        """Returns which (n, 2) points are `room` metres from any track that is not in a tunnel."""
        if self.rails.tunnel.all():
            return np.ones(len(points), bool)
        steps, line = self.rails.only(~self.rails.tunnel).steps
        return np.asarray(Proximity(steps, self.rails.width[line] / 2, room).gaps(points)[1] < 0)

    @cached_property
    def ages(self) -> Ages:
        """Dates whatever lies on or near the roads and the railways."""
        return Ages(concatenate([self.roads, self.rails]), self.kerbs)

    @cached_property
    def paver(self) -> Paver:
        """Outlines the roads' surfaces in plan."""
        return Paver(self.roads, self.tier)
