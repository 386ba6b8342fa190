"""Which look applies at each point of a city, and in which year it is seen."""

import copy

import numpy as np

from ..geometry import shapes
from ..model.city import City
from ..model.design import Design
from ..model.looks import built_in
from ..model.looks.look import Look
from ..model.looks.periods import Period
from ..model.notes import Densities
from ..model.place_types import PLACE_TYPES
from ..records import Array, digest
from ..site import regions
from . import restyling


class LookMap:
    """Says which look applies at any point, and what the artist's notes ask there.

    That is the look of the smallest region there that has one; or else the one with which a view
    of it was first locked; or else the design's own.
    """

    def __init__(self, design: Design, city: City | None = None) -> None:
        finish = design.finish
        dressed = [region for region in (*design.regions, *finish.look_regions) if region.look]
        names = [finish.dressing.look, *(region.look for region in dressed)]
        names += [each.look for each in finish.restyles if each.look]
        # Each is a built-in look's name or the text of the artist's own, which is quick to send.
        named = {name: finish.own_looks.get(name, name) for name in names}
        locked = [each.source for each in finish.locked_looks]
        self.sources = tuple(dict.fromkeys([*named.values(), *locked]))
        self.rows = {name: self.sources.index(source) for name, source in named.items()}
        self.year, self.wear = finish.dressing.year, finish.dressing.wear
        self.sign_names, self.own_vehicles = finish.sign_names, finish.own_vehicles
        self.hand = 1 if finish.dressing.traffic_side == "RIGHT" else -1  # the side of the traffic
        kinds = [*design.place_types, *(region.name for region in design.regions)]
        # For each of the design's zones, the position of its place type among the built-in ones.
        self.place_types = np.array([list(PLACE_TYPES).index(name) for name in kinds])
        own = [(regions.shape(region), self.rows[region.look]) for region in dressed]
        self._regions = sorted(own, key=lambda entry: -entry[0].area)
        self._locked = finish.locked_looks[::-1]
        self.junctions, self.brushed = finish.junction_notes, Densities(finish.strokes)
        self.drift, self.restyled = city.drift if city else None, restyling.NOTHING
        outlines = [(region.outline, region.look) for region in dressed]
        # It leaves out the artist's notes, each of which concerns only the tiles that it lies in.
        self.fingerprint = digest(
            self.sources, outlines, self.year, self.own_vehicles, self.hand, self._locked
        )

    @classmethod
    def of_city(cls, design: Design, city: City) -> "LookMap":
        """Returns the looks of a city, with all that is asked of its buildings."""
        looks = cls(design, city)
        return looks.with_restyles(restyling.resolve(city.fabric, design.finish, looks.rows))

    def with_restyles(self, restyled: restyling.Restyled) -> "LookMap":
        """Returns a copy that also knows what is asked of some buildings."""
        found = copy.copy(self)
        found.restyled = restyled
        return found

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
        for locked in self._locked:
            found[locked.land.covers(points)] = self.sources.index(locked.source)
        for shape, look in self._regions:
            found[shapes.within(shape, points)] = look
        return found

    def wear_at(self, points: Array) -> Array:
        """Returns the setting of wear that holds at each of (n, 2) points."""
        found = np.full(len(points), self.wear)
        for locked in self._locked:
            found[locked.land.covers(points)] = locked.wear
        return found

    def as_founded(self, points: Array) -> Array:
        """Returns where (n, 2) points lay before the city was carried along with its terrain."""
        return points if self.drift is None else points @ self.drift[:, :2].T + self.drift[:, 2]
