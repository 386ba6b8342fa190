"""The entry point: a design and the previous city in, a city out."""

from dataclasses import replace

import numpy as np

from . import overrides
from .buildings import siting
from .city import City, Fabric, Report
from .continuity import draft
from .continuity import locks as locking
from .design import Design
from .districts import division
from .errors import CityError
from .history import dating
from .layout.contract import Wanted
from .loop import Loop, self_filling
from .progress import Progress, silent, within
from .raster import Raster
from .records import Array
from .roads import network as net
from .roads import profile
from .site.surface import TopSurface
from .site.survey import Site, survey

_SHARES = (0.0, 0.7, 0.85, 0.92, 0.96, 1.0)  # of the work, as each iteration that builds begins
_ROUNDING = 0.02  # share by which a city may miss a fixed total and still be said to have it


def solve(
    design: Design,
    previous: City | None = None,
    progress: Progress = silent,
    site: Site | None = None,
    *,
    fresh: bool = False,
) -> City:
    """The previous city stands wherever the design does not call for a change.

    Afresh, only its locked parts do, and the rest depends on the design alone.
    """
    prints = design.fingerprints()
    if previous and not fresh and previous.fingerprints.solved == prints.solved:
        return replace(previous, fingerprints=prints)
    site = site or survey(design, TopSurface(design.terrain), previous, fresh=fresh)
    locks, site = locking.find(design, site, previous)
    if previous and not (
        previous.fingerprints.style == prints.style and draft.same_grid(previous, site)
    ):
        fresh = True
    before = None if fresh else previous
    progress("Laying out", 0.0)
    start = draft.start(site, previous, locks, afresh=before is None)
    loop = Loop(design, site, locks, start, before.growth if before else None)
    site = loop.layout.site
    same_land = None  # the roads before, if only held population or revisions have changed
    if before and before.fingerprints.far_reaching == prints.far_reaching:
        same_land = before.roads
        loop.confine()
    elif before and replace(before.settings, use_sea=False, sea_level=0) != replace(
        design.settings, use_sea=False, sea_level=0
    ):
        loop.forget_strokes()

    for iteration in range(1, len(_SHARES) + 1):
        span = (_SHARES[iteration - 1], _SHARES[min(iteration, len(_SHARES) - 1)])
        if settled := loop.step(within(progress, *span), build=iteration < len(_SHARES)):
            break
    state = loop.state
    if not len(state.fabric.buildings.id):
        raise CityError(
            "No building fits where the paint is. Paint a larger area, "
            "on land that is dry and not too steep."
            if design.needs_paint
            else "No building fits there. Add a Centre on land that is dry and not too steep."
        )

    progress("Meeting the ground", 1.0)
    network = state.fabric.network
    if before and same_land and net.are_alike(network, before.fabric.network):
        roads, network = same_land, before.fabric.network
    else:
        levels = profile.of(network, site, previous.roads if previous else None)
        roads, chains = profile.as_roads(levels)
        standing = np.isin(roads.id, previous.roads.id if previous else [])
        standing &= bool(before) | (chains.total(network.locked) > 0)
        afresh = not (before or loop.layout.growth)
        roads = dating.of_roads(roads, site, state.fields, standing, afresh=afresh)
        built = chains.spread(roads.built)
        network = net.flagged(network, bridge=levels.bridge, built=built, kept=False, locked=False)
    fabric = replace(
        state.fabric,
        network=network,
        buildings=dating.of_buildings(
            siting.levelled(state.fabric, roads, site, locks.parcels, same_land),
            roads,
            loop.layout.growth,
        ),
    )
    report = _report(design, loop.wanted, state, fabric, settled, iteration)
    if before and before.fingerprints.plan == prints.plan and iteration == 1:
        report = replace(
            report, converged=before.report.converged, iterations=before.report.iterations
        )
    return City(
        design.settings,
        prints,
        state.fields,
        loop.measures(),
        state.basis,
        site.masks,
        fabric,
        roads,
        design.overrides,
        replace(report, notes=tuple(loop.layout.notes)),
        site.centres,
        loop.layout.growth,
    )


def _report(
    design: Design, wanted: Wanted, state: draft.Draft, fabric: Fabric, settled: bool, count: int
) -> Report:
    """The totals include what confined edits and changed buildings added to the equilibrium's."""
    fields = state.fields
    hectares = fields.usable.values * fields.usable.cell**2 / 1e4
    generated, standing = fabric.buildings, overrides.apply(fabric, design.overrides)[1]
    population = wanted.population + ((fields.population.values - wanted.people) * hectares).sum()
    jobs = wanted.employment + ((fields.jobs.values - wanted.jobs) * hectares).sum()
    # Where land use or a set height decides who fits, the totals follow what was built.
    allotted = division.allotted_cells(fabric.neighbourhoods, design, fields.jobs)
    exact = self_filling(design, state.basis)
    free = exact | (allotted & (design.needs_paint and not design.settings.population))

    def surplus(cells: Array, density: Raster, housed: Array) -> float:
        own = density.like(cells).at(generated.front)
        return float(housed[own].sum() - (density.values * hectares)[cells].sum())

    population += surplus(free, fields.population, generated.residents)
    jobs += surplus(exact | allotted, fields.jobs, generated.jobs)
    population = max(population, generated.residents.sum())
    population += standing.residents.sum() - generated.residents.sum()
    if (
        not exact.any()
        and abs(population - design.settings.population) < _ROUNDING * design.settings.population
    ):
        population = design.settings.population
    population, jobs = round(population), round(jobs + standing.jobs.sum() - generated.jobs.sum())
    return Report(
        population=population,
        jobs=jobs,
        unplaced_population=max(population - int(standing.residents.sum()), 0),
        unplaced_jobs=max(jobs - int(standing.jobs.sum()), 0),
        converged=settled,
        iterations=count,
    )
