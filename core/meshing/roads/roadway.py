"""The roads as meshes see them: all of a city's, or only those that shape one place."""

from functools import cached_property

import numpy as np

from ...geometry.bins import Index
from ...geometry.proximity import Proximity
from ...geometry.raster import cropped
from ...model.city import Roads
from ...records import Array
from ...roads.grading import Grading
from ...site.survey import Site
from .ages import Ages
from .paving import Paver

INFLUENCE = 64.0  # m within which roads and water shape the ground


class Roadway:
    """Each part is made when it is first asked for."""

    def __init__(self, roads: Roads, site: Site) -> None:
        self.roads, self._site = roads, site

    def around(self, low: Array, high: Array) -> "Roadway":
        """One that gives the same answers within a box. It is never empty."""
        rows = self.near(low[None], high[None])
        roads = self.roads.only(rows if len(rows) else np.zeros(1, np.int64))
        return Roadway(roads, cropped(self._site, low - INFLUENCE, high + INFLUENCE))

    def near(self, lows: Array, highs: Array) -> Array:
        """The rows of those that shape some boxes, in an order that no edit elsewhere changes."""
        rows = self._index.touching_any(lows - INFLUENCE, highs + INFLUENCE)
        return np.asarray(rows[np.argsort(self.roads.id[rows], kind="stable")])

    @cached_property
    def _index(self) -> Index:
        return Index.of_runs(self.roads)

    @cached_property
    def grading(self) -> Grading:
        return Grading(self.roads, self._site)

    @cached_property
    def kerbs(self) -> Proximity:
        """Of the roads' steps."""
        steps, road = self.roads.steps
        return Proximity(steps, self.roads.width[road] / 2, 8.0)

    @cached_property
    def ages(self) -> Ages:
        return Ages(self.roads, self.kerbs)

    @cached_property
    def paver(self) -> Paver:
        return Paver(self.roads)
