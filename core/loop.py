"""The closed loop of Vanegas 2009, which every layout runs in."""

from dataclasses import replace

import numpy as np

from .development import census, rebuilding
from .districts import division
from .incremental import changes, draft, inertia
from .incremental import locks as locking
from .layouts.catalogue import LAYOUTS
from .layouts.interface import Past
from .layouts.major_roads import construction
from .layouts.major_roads.linking import Linker
from .model.city import Fabric, Growth, Measures, Network
from .model.design import Design
from .progress import Progress, silent, within
from .records import Array, digest
from .roads import drawn, profile, routing
from .roads import network as net
from .runtime.cache import Slot
from .settlement import cells as coarse
from .settlement import feedback, limits, towns, zoning
from .settlement.accessibility import Accessibility
from .settlement.cells import Wanted
from .site.survey import Site

_RESEEDED = (250.0, 130.0)  # m around a change within which major roads may grow; after a stroke
_FED_BACK = ("capacity", "coverage")
_CUT_BACK = 50.0  # m from changed ground, so that a major road has room to turn away from it
_USABLE_ROADS = Slot[tuple[Network, Accessibility]]()


class Loop:
    """People and jobs settle, geometry is made for them, and it is measured for the next round."""

    wanted: Wanted
    _zoned: tuple[str, towns.Towns, zoning.Zoning] | None = None
    _stage: tuple[towns.Towns, zoning.Zoning, Network] | None = None

    def __init__(
        self,
        design: Design,
        site: Site,
        locks: locking.Locks,
        state: draft.Draft,
        growth: Growth | None,
        progress: Progress = silent,
    ) -> None:
        self._drawn = drawn.from_curves(design, site)
        past = Past(net.appended(self._drawn, state.fabric.network), growth)
        self.layout = LAYOUTS[design.settings.layout](design, site, past, progress)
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
        """One iteration of eq. 2. Returns whether eq. 1 holds, so that nothing more will change."""
        design, site, cells, state = self._design, self._site, self.cells, self.state
        built, standing = state.basis.values, state.fabric
        progress("Settling people and jobs", 0.0)
        roads, access = self._usable_roads()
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
        settled = digest(fields.population, fields.jobs, fields.industry)
        if self._zoned is None or self._zoned[0] != settled:
            self._zoned = (
                settled,
                towns.find(fields, self._site.cache),
                zoning.zone(design, site, fields),
            )
        _, built_up, zones = self._zoned
        change, basis = changes.find(design, cells, built, (state.fields, fields), built_up, zones)
        basis["held_jobs"] = np.where(moves.moved, wanted.held_jobs, built["held_jobs"])
        basis["extra_people"], basis["extra_jobs"] = moves.extra_people, moves.extra_jobs
        if not change.rebuilt.any() and not division.revised(standing.neighbourhoods, design).any():
            self.state = draft.Draft(fields, cells.basis.like(basis), standing)
            return wanted.converged
        if not build:
            return False

        limits.check_size(built_up.count.values, cells.hectares)
        progress("Laying major roads", 0.1)
        seeded = cells.around(change.ground | change.settled, _RESEEDED[self._reach is not None])
        major = construction.lay_out(
            self.layout.extend,
            self._drawn,
            standing,
            cells.basis.like(cells.around(change.ground, _CUT_BACK)),
            construction.Works(
                cells.basis.like(seeded),
                site,
                built_up,
                zones,
                self._locks,
                Linker(site, net.EMPTY, not design.traits.closed_highways),
            ),
            has_streets=design.traits.lays_streets,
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
        fabric = census.balanced(design, fabric, fields, cells.basis.like(basis))
        allotted = division.allotted_cells(fabric.neighbourhoods, design, cells.basis)
        allotted |= census.self_filling(design, cells.basis.like(basis))
        assumed = [basis[name].copy() for name in _FED_BACK]
        if design.traits.needs_paint:
            free = replace(cells, locked=cells.locked | allotted)
            feedback.feed_back(basis, fabric, fields, free)
        self.state = draft.Draft(fields, cells.basis.like(basis), draft.carried(fabric))
        self.cells, self._edited = replace(cells, basis=self.state.basis), self._edited & False
        # A few more roads move nobody, so a confined edit whose people all fit has come to rest.
        as_assumed = all(map(np.array_equal, assumed, (basis[name] for name in _FED_BACK)))
        confined = self._reach is not None and design.traits.needs_paint
        return confined and as_assumed and wanted.converged

    def _usable_roads(self) -> tuple[Network, Accessibility]:
        """Those that are drawn, and those that stand on ground that is as it was."""
        site, grid, old = self._site, self.cells.basis, self.state.fabric.network
        stale = changes.ground(self.cells, self.state.basis.values)

        def make() -> tuple[Network, Accessibility]:
            lasting = ~old.drawn & ~grid.like(stale).at(net.midpoints(old))
            roads = net.appended(self._drawn, old if lasting.all() else net.select(old, lasting))
            return roads, Accessibility(grid, site, roads)

        things = old.ends, site.relief, site.shore
        return site.cache.get(
            _USABLE_ROADS, make, same=things, equal=(self._drawn, stale, old.traits)
        )

    def measures(self) -> Measures:
        """Of the city as it stands."""
        return feedback.measure(self.state.fabric, self.state.fields, self.cells)

    def anticipate(self) -> None:
        """Work out what a step remembers of the roads that stand, whatever the paint."""
        self._usable_roads()
        fabric, site, built_up = (
            self.state.fabric,
            self._site,
            towns.find(self.state.fields, self._site.cache),
        )
        major = construction.standing(fabric, built_up)
        profile.remembered(major, site)
        routing.router(site)
        division.divide(major, site, built_up, None)

    def rehearse(self, design: Design) -> Fabric:
        """What `step` would build if only the place types were as in another design."""
        fields, standing, cells = self.state.fields, self.state.fabric, self.cells
        if self._stage is None:
            old = net.merge(standing.network, standing.planned)
            major = net.select(old, old.major)
            self._stage = (
                towns.find(fields, self._site.cache),
                zoning.zone(design, self._site, fields),
                major,
            )
        built_up, before, major = self._stage
        zones = zoning.Zoning(before.grid, zoning.zones_of(design))
        change, _ = changes.find(
            design, cells, cells.basis.values, (fields, fields), built_up, zones
        )
        decisions = rebuilding.Decisions(fields, built_up, zones, major)
        return rebuilding.rebuild(
            standing, decisions, change, design, self._site, cells, self._locks, silent
        )
