"""The pipeline: a design and the previous city in, a city out."""

import numpy as np
from scipy.spatial import KDTree

from .city import City, District, Network, Report, RoadClass
from .design import Design
from .districts import brief, development, division
from .errors import CityError
from .layout import drawn, equilibrium, major_roads, towns, zoning
from .places import arterial_style
from .progress import Progress, in_parallel, silent
from .raster import Raster
from .records import Array, concatenate, digest
from .roads import network as net
from .roads import passes, profile
from .site.surface import TopSurface
from .site.survey import Site, survey

_SERVES_WITHIN = (
    26.0  # m from a parcel's corner; a dead end goes no further than its last such point
)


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
    style = _style(design)
    if previous and previous.style != style:
        previous = None

    progress("Settling people and jobs", 0.1)
    curves = drawn.from_curves(design, site)
    same_total = previous and previous.settings.population == settings.population
    settled = equilibrium.settle(
        design, site, curves, previous.fields if previous and same_total else None
    )
    fields = settled.fields
    built_up, zones = towns.find(fields), zoning.zone(design, site, fields)

    progress("Laying major roads", 0.2)
    major = major_roads.lay_out(curves, design, site, fields, built_up, zones, previous)
    briefs = brief.prepare(
        division.divide(major, site, built_up), major, site, fields, built_up, zones, settings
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
    served = np.concatenate([district.parcels.shapes.points for district in districts])
    roads = _join(major, districts, served, site, built_up.label)
    report = Report(
        population=settled.population,
        jobs=settled.jobs,
        unplaced_population=max(settled.population - int(buildings.residents.sum()), 0),
        unplaced_jobs=max(settled.jobs - int(buildings.jobs.sum()), 0),
        converged=settled.converged,
        iterations=settled.iterations,
    )
    return City(settings, style, fields, major, districts, profile.finish(roads, site), report)


def _style(design: Design) -> str:
    """A fingerprint of the settings that shape all the major roads."""
    settings, types = design.settings, map(arterial_style, design.place_types.values())
    return digest(
        settings.seed, settings.road_pattern, settings.tortuosity, settings.place_type, *types
    )


def _join(
    major: Network, districts: tuple[District, ...], served: Array, site: Site, built_up: Raster
) -> Network:
    """One network of all roads, without those that lead to nothing."""
    roads = passes.planarise(net.merge(major, *(district.streets for district in districts)))
    roads = passes.planarise(passes.contract_short_edges(roads, 4.0))
    tree = KDTree(served, balanced_tree=False)

    def serving(network: Network) -> Array:
        distance = tree.query(net.midpoints(network), distance_upper_bound=_SERVES_WITHIN)[0]
        return (distance < np.inf) | network.drawn

    middles, chains = net.midpoints(roads), net.chains(roads)
    interchange = np.isin(roads.ends, roads.ends[roads.road_class <= RoadClass.RAMP]).any(axis=1)
    through = chains.spread(chains.total(interchange | (site.dry(middles) < 0)) > 0)
    roads = passes.drop_detours(roads, serving(roads) | through | (built_up.at(middles) > 0))
    return passes.trim_tails(roads, serving(roads))
