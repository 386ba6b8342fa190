"""Which look applies at each point of a city, and in which year it is seen."""

import copy
from dataclasses import replace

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
    of it was first locked; or else the design's own. A locked view also keeps its year, so `every`
    holds all the looks once for each of the `years`.
    """

    def __init__(self, design: Design, city: City | None = None) -> None:
        finish = design.finish
        dressed = [region for region in (*design.regions, *finish.look_regions) if region.look]
        names = [finish.dressing.look, *(region.look for region in dressed)]
        names += [each.look for each in finish.restyles if each.look]
        # Each is a built-in look's name or the text of the artist's own, which is quick to send.
        named = {name: finish.own_looks.get(name, name) for name in names}
        locked = [each.source for each in finish.locked_looks]
        self._sources = tuple(dict.fromkeys([*named.values(), *locked]))
        self.rows = {name: self._sources.index(source) for name, source in named.items()}
        self.year, self.wear = finish.dressing.year, finish.dressing.wear
        held = (each.year for each in finish.locked_looks if each.year)
        self.years = tuple(dict.fromkeys([self.year, *held]))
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

    def in_year(self, year: int) -> "LookMap":
        """Returns a copy in which all the land is seen in one year."""
        found = copy.copy(self)
        found.year, found.years = year, (year,)
        return found

    @property
    def sources(self) -> tuple[str, ...]:
        """The name or the text of each look in `every`."""
        return self._sources * len(self.years)

    @property
    def every(self) -> list[Look]:
        """The looks that the city uses, beginning with its own."""
        return [built_in.resolved(source) for source in self.sources]

    @property
    def periods(self) -> list[Period]:
        """The period of each of those looks in which its land is seen."""
        years = np.repeat(self.years, len(self._sources)).tolist()
        return [look.period(year) for look, year in zip(self.every, years, strict=True)]

    def in_period(self, entry: str) -> Array:
        """Returns the value that one entry of a Period has now, for each look."""
        return np.array([getattr(period, entry) for period in self.periods])

    def at(self, points: Array) -> Array:
        """Returns the look at each of (n, 2) points, as its position in `every`."""
        found = np.zeros(len(points), np.int64)
        for locked in self._locked:
            found[locked.land.covers(points)] = self._sources.index(locked.source)
        for shape, look in self._regions:
            found[shapes.within(shape, points)] = look
        return np.asarray(found + len(self._sources) * self.year_rows(points))

    def year_rows(self, points: Array) -> Array:
        """Returns the year in which each of (n, 2) points is seen, as its position in `years`."""
        found = np.zeros(len(points), np.int64)
        for locked in self._locked if len(self.years) > 1 else ():
            found[locked.land.covers(points)] = self.years.index(locked.year or self.year)
        return found

    def year_at(self, point: Array) -> int:
        """Returns the year in which one point is seen."""
        return self.years[self.year_rows(point[None])[0]]

    def wear_at(self, points: Array) -> Array:
        """Returns the setting of wear that holds at each of (n, 2) points."""
        found = np.full(len(points), self.wear)
        for locked in self._locked:
            found[locked.land.covers(points)] = locked.wear
        return found

    def as_founded(self, points: Array) -> Array:
        """Returns where (n, 2) points lay before the city was carried along with its terrain."""
        return points if self.drift is None else points @ self.drift[:, :2].T + self.drift[:, 2]


def in_the_year_of(design: Design, point: Array) -> Design:
    """Returns a design whose Year is that of a point, where a locked view may hold another."""
    dressing = replace(design.finish.dressing, year=LookMap(design).year_at(point))
    return replace(design, finish=replace(design.finish, dressing=dressing))
