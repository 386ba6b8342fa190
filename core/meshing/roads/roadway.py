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
    """Some roads, with what meshing derives from them. Each part is made on first use."""

    def __init__(self, roads: Roads, site: Site) -> None:
        self.roads, self._site = roads, site

    def around(self, low: Array, high: Array) -> "Roadway":
        """Returns a smaller roadway that gives the same answers within a box. It is never empty."""
        rows = self.near(low[None], high[None])
        roads = self.roads.only(rows if len(rows) else np.zeros(1, np.int64))
        return Roadway(roads, cropped(self._site, low - INFLUENCE, high + INFLUENCE))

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
    def grading(self) -> Grading:
        """The heights of the roads, and of the ground as it is cut and filled to meet them."""
        return Grading(self.roads, self._site)

    @cached_property
    def kerbs(self) -> Proximity:
        """Measures the distance to the nearest kerb, up to 8 m. Its rows are the roads' steps."""
        steps, road = self.roads.steps
        return Proximity(steps, self.roads.width[road] / 2, 8.0)

    @cached_property
    def ages(self) -> Ages:
        """Dates whatever lies on or near the roads."""
        return Ages(self.roads, self.kerbs)

    @cached_property
    def paver(self) -> Paver:
        """Outlines the roads' surfaces in plan."""
        return Paver(self.roads)
