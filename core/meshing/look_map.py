"""Which look applies at each point of a city, and in which year it is seen."""

import numpy as np

from ..geometry import shapes
from ..model.design import Design
from ..model.looks import built_in
from ..model.looks.look import Look
from ..model.looks.periods import Period
from ..model.place_types import PLACE_TYPES
from ..records import Array, digest
from ..site import regions


class LookMap:
    """Says which look applies at any point.

    That is the look of the smallest region there that has one, or else the design's own.
    """

    def __init__(self, design: Design) -> None:
        finish, dressed = design.finish, [region for region in design.regions if region.look]
        names = list(dict.fromkeys([finish.dressing.look, *(region.look for region in dressed)]))
        # Each is a built-in look's name or the text of the artist's own, which is quick to send.
        self.sources = tuple(finish.own_looks.get(name, name) for name in names)
        self.year, self.wear = finish.dressing.year, finish.dressing.wear
        self.sign_names, self.own_vehicles = finish.sign_names, finish.own_vehicles
        self.hand = 1 if finish.dressing.traffic_side == "RIGHT" else -1  # the side of the traffic
        kinds = [*design.place_types, *(region.name for region in design.regions)]
        # For each of the design's zones, the position of its place type among the built-in ones.
        self.place_types = np.array([list(PLACE_TYPES).index(name) for name in kinds])
        own = [(regions.shape(region), names.index(region.look)) for region in dressed]
        self._regions = sorted(own, key=lambda entry: -entry[0].area)
        outlines = [(region.outline, region.look) for region in dressed]
        self.fingerprint = digest(self.sources, outlines, self.year, self.own_vehicles, self.hand)

    @property
    def every(self) -> list[Look]:
        """The looks that the city uses, beginning with its own."""
        return [built_in.resolved(source) for source in self.sources]

    @property
    def periods(self) -> list[Period]:
        """The period of each of those looks in which the city is seen."""
        return [look.period(self.year) for look in self.every]

    def in_period(self, entry: str) -> Array:
        """Returns the value that one entry of a Period has now, for each look."""
        return np.array([getattr(period, entry) for period in self.periods])

    def at(self, points: Array) -> Array:
        """Returns the look at each of (n, 2) points, as its position in `every`."""
        found = np.zeros(len(points), np.int64)
        for shape, look in self._regions:
            found[shapes.within(shape, points)] = look
        return found
