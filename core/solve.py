"""The pipeline: a design and the previous city in, a city out."""

import numpy as np
from scipy.spatial import KDTree

from .city import City, District, Network, Report, RoadClass
from .design import Design
from .districts import brief, development, division
from .errors import CityError
from .layout import equilibrium, highways, major_roads, towns
from .progress import Progress, in_parallel, silent
from .records import Array, concatenate
from .roads import network as net
from .roads import passes, profile
from .site.surface import TopSurface
from .site.survey import Site, survey

_SERVES_WITHIN = 45.0  # m from a building; a dead end goes no further than its last such point


def solve(
    design: Design,
    previous: City | None = None,
    progress: Progress = silent,
    site: Site | None = None,
) -> City:
    """Without a previous city the result depends on the design alone.

    With one, its major roads are extended, and its districts kept where their inputs are the same.
    """
    site = site or survey(design, TopSurface(design.terrain))
    settings = design.settings
    if previous and not _continues(previous, design):
        previous = None

    progress("Settling people and jobs", 0.1)
    drawn = highways.from_curves(design.highways, site)
    same_total = previous and previous.settings.population == settings.population
    settled = equilibrium.settle(
        site, drawn, settings, previous.fields if previous and same_total else None
    )
    fields = settled.fields
    built_up = towns.find(fields)

    progress("Laying major roads", 0.2)
    major = major_roads.lay_out(drawn, site, fields, built_up, settings, previous)
    briefs = brief.prepare(
        division.divide(major, site, built_up), major, site, fields, built_up, settings
    )
    known = {district.inputs: district for district in previous.districts} if previous else {}

    def develop(task: brief.Brief) -> District:
        fingerprint = task.fingerprint()
        return known.get(fingerprint) or development.develop(task, fingerprint)

    districts = tuple(in_parallel(develop, briefs, progress, "Building districts", (0.3, 0.6)))
    if not any(len(district.buildings.id) for district in districts):
        raise CityError(
            "No building fits where the paint is. Paint a larger area, "
            "on land that is dry and not too steep."
        )
    buildings = concatenate([district.buildings for district in districts])
    roads = _join(major, districts, buildings.footprints.points)
    report = Report(
        population=settled.population,
        jobs=settled.jobs,
        unplaced_population=max(settled.population - int(buildings.residents.sum()), 0),
        unplaced_jobs=max(settled.jobs - int(buildings.jobs.sum()), 0),
        converged=settled.converged,
        iterations=settled.iterations,
    )
    return City(settings, fields, major, districts, profile.finish(roads, site), report)


def _continues(previous: City, design: Design) -> bool:
    """Whether the settings that shape the major roads are the same."""
    new, old = design.settings, previous.settings
    return (new.seed, new.road_pattern, new.tortuosity) == (
        old.seed,
        old.road_pattern,
        old.tortuosity,
    )


def _join(major: Network, districts: tuple[District, ...], walls: Array) -> Network:
    """One network of all roads, without the dead ends that lead to nothing."""
    roads = passes.planarise(net.merge(major, *(district.streets for district in districts)))
    roads = passes.planarise(passes.contract_short_edges(roads, 4.0))
    serves = (
        KDTree(walls).query(net.midpoints(roads), distance_upper_bound=_SERVES_WITHIN)[0] < np.inf
    )
    return passes.trim_tails(roads, serves | (roads.road_class == RoadClass.HIGHWAY))
