"""The closed loop of Vanegas 2009: a design and the previous city in, a city out."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from . import overrides
from .buildings import siting
from .city import City, Fabric, Fields, Growth, Report
from .continuity import changes, draft, inertia
from .continuity import locks as locking
from .design import Design
from .districts import division, rebuilding
from .errors import CityError
from .grown.grower import Grower
from .history import dating
from .layout import cells as coarse
from .layout import drawn, major_roads, measures, towns, zoning
from .layout.accessibility import Accessibility
from .layout.contract import Layout, Past, Wanted
from .layout.linking import Linker
from .layout.painted import Painted
from .planned.planner import Planner
from .progress import Progress, silent, within
from .records import Array
from .roads import network as net
from .roads import profile
from .site.surface import TopSurface
from .site.survey import Site, survey

_LAYOUTS: dict[str, Callable[[Design, Site, Past], Layout]] = {
    "EQUILIBRIUM": Painted,
    "PLANNED": Planner,
    "GROWN": Grower,
}
_SHARES = (0.0, 0.7, 0.85, 0.92, 0.96, 1.0)  # of the work, as each iteration that builds begins
_RESEEDED = (250.0, 130.0)  # m around a change within which major roads may grow; after a stroke
_CUT_BACK = 50.0  # m from changed ground, so that a major road has room to turn away from it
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
    loop = _Loop(design, site, locks, start, before.growth if before else None)
    site = loop.layout.site
    if before and before.fingerprints.far_reaching == prints.far_reaching:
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
    levels = profile.of(state.fabric.network, site, previous.roads if previous else None)
    roads, chains = profile.as_roads(levels)
    roads = dating.of_roads(roads, site, state.fields, afresh=not (before or loop.layout.growth))
    fabric = replace(
        state.fabric,
        network=net.flagged(
            state.fabric.network,
            bridge=levels.bridge,
            built=chains.spread(roads.built),
            kept=False,
            locked=False,
        ),
        buildings=dating.of_buildings(
            siting.levelled(state.fabric, roads, site, locks.parcels), roads, loop.layout.growth
        ),
    )
    report = _report(design, loop.wanted, state.fields, fabric, settled, iteration)
    if before and before.fingerprints.plan == prints.plan and iteration == 1:
        report = replace(
            report, converged=before.report.converged, iterations=before.report.iterations
        )
    return City(
        design.settings,
        prints,
        state.fields,
        measures.measure(fabric, state.fields, loop.cells),
        state.basis,
        site.masks,
        fabric,
        roads,
        design.overrides,
        replace(report, notes=tuple(loop.layout.notes)),
        site.centres,
        loop.layout.growth,
    )


class _Loop:
    """People and jobs settle, geometry is made for them, and it is measured for the next round."""

    wanted: Wanted

    def __init__(
        self,
        design: Design,
        site: Site,
        locks: locking.Locks,
        state: draft.Draft,
        growth: Growth | None,
    ) -> None:
        self._drawn = drawn.from_curves(design, site)
        past = Past(net.appended(self._drawn, state.fabric.network), growth)
        self.layout = _LAYOUTS[design.settings.layout](design, site, past)
        site = self.layout.site
        self._design, self._site, self._locks, self.state = design, site, locks, state
        self.cells = coarse.read(design, site, self._drawn, state.basis)
        self._edited = changes.edited(self.cells, state.basis.values)
        self.cells.basis.values["capacity"][self._edited] = np.inf
        self.cells.basis.values["coverage"][self._edited] = 0
        self._reach: Array | None = None

    def confine(self) -> None:
        """Let only the surroundings of a small edit answer it."""
        self._reach = changes.reach(self.cells, self._edited)

    def forget_strokes(self) -> None:
        """Let the whole city make up for what confined edits left out of balance."""
        for name in ("extra_people", "extra_jobs"):
            self.cells.basis.values[name] = 0

    def step(self, progress: Progress, *, build: bool) -> bool:
        """One iteration of eq. 2. Returns whether eq. 1 held, so that nothing had to change."""
        design, site, cells, state = self._design, self._site, self.cells, self.state
        built, standing = state.basis.values, state.fabric
        progress("Settling people and jobs", 0.0)
        stale = cells.basis.like(changes.ground(cells, built))
        old = standing.network
        lasting = ~old.drawn & ~stale.at(net.midpoints(old))
        roads = net.appended(self._drawn, net.select(old, lasting))
        access = Accessibility(cells.basis, site, roads)
        wanted = self.wanted = self.layout.settle(cells, access, roads, state.fields)
        edited = self._edited | changes.refilled(wanted.held_jobs, built)
        moves = inertia.follow(
            wanted,
            state.fields,
            cells,
            edited,
            self._reach,
            fixed_total=bool(design.settings.population),
        )
        industry = np.where(moves.moved, wanted.industry, state.fields.industry.values)
        fields = access.appraise(cells, moves.people, moves.jobs, industry)
        built_up, zones = towns.find(fields), zoning.zone(design, site, fields)
        change, basis = changes.find(design, cells, built, (state.fields, fields), built_up, zones)
        basis["held_jobs"] = np.where(moves.moved, wanted.held_jobs, built["held_jobs"])
        basis["extra_people"], basis["extra_jobs"] = moves.extra_people, moves.extra_jobs
        if not change.rebuilt.any() and not division.revised(standing.neighbourhoods, design).any():
            self.state = draft.Draft(fields, cells.basis.like(basis), standing)
            return wanted.converged
        if not build:
            return False

        progress("Laying major roads", 0.1)
        seeded = cells.around(change.ground | change.settled, _RESEEDED[self._reach is not None])
        major = major_roads.lay_out(
            self.layout,
            self._drawn,
            standing,
            cells.basis.like(cells.around(change.ground, _CUT_BACK)),
            major_roads.Works(
                cells.basis.like(seeded),
                site,
                built_up,
                zones,
                self._locks,
                Linker(site, net.EMPTY, design.settings.layout != "PLANNED"),
            ),
        )
        fabric = rebuilding.rebuild(
            standing,
            rebuilding.Decisions(fields, built_up, zones, major),
            change,
            design,
            site,
            cells,
            self._locks,
            within(progress, 0.25, 1.0),
        )
        allotted = division.allotted_cells(fabric.neighbourhoods, design, cells.basis)
        if design.needs_paint:
            measured = measures.measure(fabric, fields, cells)
            measures.feed_back(
                basis, measured, fabric, fields, replace(cells, locked=cells.locked | allotted)
            )
        self.state = draft.Draft(fields, cells.basis.like(basis), draft.carried(fabric))
        self.cells, self._edited = replace(cells, basis=self.state.basis), self._edited & False
        return False


def _report(
    design: Design, wanted: Wanted, fields: Fields, fabric: Fabric, settled: bool, count: int
) -> Report:
    """The totals include what confined edits and changed buildings added to the equilibrium's."""
    hectares = fields.usable.values * fields.usable.cell**2 / 1e4
    generated, standing = fabric.buildings, overrides.apply(fabric, design.overrides)[1]
    population = wanted.population + ((fields.population.values - wanted.people) * hectares).sum()
    jobs = wanted.employment + ((fields.jobs.values - wanted.jobs) * hectares).sum()
    allotted = division.allotted_cells(fabric.neighbourhoods, design, fields.jobs)
    if allotted.any():  # there, land use decides the jobs; and the people, unless they are planned
        own = fields.jobs.like(allotted).at(generated.front)
        jobs += generated.jobs[own].sum() - (fields.jobs.values * hectares)[allotted].sum()
        if design.needs_paint and not design.settings.population:
            population -= (fields.population.values * hectares)[allotted].sum()
            population += generated.residents[own].sum()
    population = max(population, generated.residents.sum())
    population += standing.residents.sum() - generated.residents.sum()
    if abs(population - design.settings.population) < _ROUNDING * design.settings.population:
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
