"""Runs the real generator with other place types, and measures the result."""

from dataclasses import replace

from ..analysis import measurement
from ..buildings import floor_levels
from ..closed_loop import Loop
from ..history import dating
from ..model.city import City
from ..model.design import Design
from ..model.indicators import Measured, Viewing
from ..model.targets import Change
from ..pipeline import solve
from ..site.survey import Site
from .space import applied


class Trials:
    """Measures variants of one city, each with other values for its place types."""

    def __init__(self, design: Design, city: City, site: Site, viewing: Viewing) -> None:
        """Takes a design and the city that was solved for it."""
        self._design, self._city, self._site, self._viewing = design, city, site, viewing
        self._loop = Loop(design, site, city)
        self.site = self._loop.site

    def run(self, changes: tuple[Change, ...], rays: int = measurement.QUICK) -> Measured:
        """Returns the indicators of the city with some changes, from so many rays of sun."""
        design = applied(self._design, changes)
        if any(name.startswith("arterial_") for change in changes for name in change.values):
            fabric = solve(design, self._city, site=self._site).fabric
        else:
            fabric = self._loop.rehearse(design)
            buildings = floor_levels.levelled(
                fabric, self._city.roads, self.site, self._loop.locks.parcels
            )
            # Its date picks a building's style, and with that the shape of its roof or its shaft.
            buildings = dating.of_buildings(buildings, self._city.roads, self._loop.layout.growth)
            fabric = replace(fabric, buildings=buildings)
        return measurement.measure(fabric, design, self.site, self._viewing, rays)
