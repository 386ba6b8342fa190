"""The Grown layout: what agents grew, with whatever has been painted over it."""

from dataclasses import replace

import numpy as np

from ...districts import street_use
from ...model.city import Fields, Growth, LandUse, Network
from ...model.design import Design
from ...model.road_classes import RoadClass
from ...progress import Progress
from ...roads import cleanup
from ...roads import network as net
from ...settlement import limits
from ...settlement.accessibility import Accessibility
from ...settlement.cells import Cells, Wanted
from ...site import founding
from ...site.survey import Site, distance_to
from ..interface import Past
from ..shared_roads import highway_ends, interchanges
from ..shared_roads.construction import Works
from . import simulation

_SETTLED = 0.3  # of the level land, at the most, when the artist gives no population
_LEVEL = 0.2  # slope
_STRETCH = 1.6  # the most by which grown density is raised to make up the population
# Drops the streets that meet a highway or a ramp, and those that only they led to.
_OFF_FAST_ROADS = cleanup.Rules(barred=lambda roads: ~roads.major, roots=lambda roads: roads.major)


class GrownLayout:
    """Lets agents grow a town. They run only for a new city, and an edit is answered locally."""

    growth: Growth | None

    def __init__(self, design: Design, site: Site, past: Past, progress: Progress) -> None:
        self._design, self._roads, self.notes = design, net.EMPTY, list[str]()
        self._population = design.settings.population or _unasked(site)
        if past.growth is None:
            _check_size(design, site, self._population)
            outcome = simulation.run(design, site, past.roads, self._population, progress)
            self._grown, self._roads = outcome.growth, outcome.roads
        else:
            self._grown = past.growth
        self.growth, self.site = self._grown, _with_tracts(design, site, self._grown)

    def settle(self, cells: Cells, access: Accessibility, roads: Network, built: Fields) -> Wanted:
        """Returns the people and jobs that agents housed, except where paint or a lock holds."""
        grown, hectares, dry = self._grown, cells.hectares, cells.usable > 0.05
        mixed = np.array([*(place.use == "MIXED" for place in self._design.types), True])
        free = (cells["people"] == 0) & ~cells.locked
        people = np.where(free, grown.people.values * dry * mixed[cells.given], cells["people"])
        jobs = np.where(cells["jobs"] > 0, cells["jobs"], grown.jobs.values * dry)
        for counts, standing in ((people, built.population), (jobs, built.jobs)):
            counts[cells.locked] = (standing.values * hectares)[cells.locked]
        population = float(self._design.settings.population or people.sum())
        rest = (population - people[~free].sum()) / max(people[free].sum(), 1e-9)
        people[free] *= np.clip(rest, 0, _STRETCH)
        people[~free & ~cells.locked] *= min(population / max(people.sum(), 1e-9), 1)
        industry = (2 * grown.industry.values > jobs + people) & (cells["jobs"] == 0) & free
        return Wanted(
            people / hectares,
            jobs / hectares,
            industry,
            cells["jobs"],
            free,
            population,
            jobs.sum(),
        )

    def extend(self, roads: Network, works: Works) -> Network:
        """Returns the roads with links and interchanges, and the first time with all that grew."""
        grown, self._roads = self._roads, net.EMPTY
        if len(grown.ends):
            roads = net.flagged(
                roads, built=np.where(roads.drawn, simulation.FIRST_AGE, roads.traits["built"])
            )
        new = net.select(grown, ~grown.fixed & ~works.locks.crossed_by(grown))
        # This is done before linking as well as after, or a link could end at a street that goes.
        roads = cleanup.run(net.merge(roads, new), replace(_OFF_FAST_ROADS, planarise=True))
        roads = cleanup.run(highway_ends.carried_on(works.completed(roads), works), _OFF_FAST_ROADS)
        chains, street = net.chains(roads), (roads.road_class == RoadClass.STREET) & ~roads.fixed
        width = chains.total(works.zoning.at("street_width", net.midpoints(roads))) / chains.sizes
        width = np.where(street, chains.spread(np.rint(2 * width) / 2), works.widened(roads).width)
        angle, seed = self._design.agents.grid_angle, self._design.settings.seed
        town = street_use.Town(
            works.towns.density, works.zoning, self.site.centres[0, :2], angle, seed
        )
        roads = street_use.assigned(net.flagged(roads, width=width), street, town)
        return interchanges.add(roads, self.site, works.growable)


def _unasked(site: Site) -> float:
    """Returns the population when the artist gives none.

    That is as many as are painted, or if it is more, a town that leaves most of the land free.
    """
    points, hectares = site.height.centres()[::4, ::4], 16 * site.height.cell**2 / 1e4
    level = ((site.to_water_or_edge(points) > 0) & (site.slope(points) < _LEVEL)).sum() * hectares
    town = min(founding.USUAL_POPULATION, _SETTLED * level * founding.USUAL_DENSITY)
    return max(town, float(site.population.at(points).sum() * hectares), 100.0)


def _check_size(design: Design, site: Site, population: float) -> None:
    """Refuses a town that is too large before the agents run, which would take minutes.

    They build densely, unless one place type spreads the whole city out.
    """
    place = design.place_types.get(design.settings.place_type)
    if place and place.population:
        dry = np.count_nonzero(np.minimum(site.shore.values, site.edge.values) > 0)
        limits.check_size(
            population, min(population / place.population, dry * site.shore.cell**2 / 1e4)
        )


def _with_tracts(design: Design, site: Site, growth: Growth) -> Site:
    """Returns the site with the reserved parks and campuses, except on painted people or places."""
    points, reserved = site.height.centres(), growth.reserved
    vacant = (site.population.values == 0) & (site.place.values < 0)
    parks, campuses = (
        vacant & (reserved.like(np.pad(reserved.values[1:-1, 1:-1] == use, 1)).sample(points) > 0.5)
        for use in (LandUse.PARK, LandUse.INSTITUTIONAL)
    )
    park = np.minimum(site.park.values, distance_to(parks, site.park.cell))
    place = np.where(campuses, list(design.place_types).index("INSTITUTIONAL"), site.place.values)
    return replace(site, park=site.park.like(park), place=site.place.like(place))
