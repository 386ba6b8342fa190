"""The closed loop of Vanegas 2009, which every layout runs in.

In each round people and jobs settle by the roads that are built, geometry is made where they have
moved, and that geometry is measured for the next round.
"""

from dataclasses import replace

import numpy as np

from .districts import division
from .errors import CityError
from .incremental import changes, courses, draft, inertia
from .incremental import locks as locking
from .layouts.catalogue import LAYOUTS
from .layouts.interface import Past
from .layouts.shared_roads import construction, country_roads, summit_roads, town_bridges
from .layouts.shared_roads.linking import Linker
from .model.city import City, Fabric, Measures, Network
from .model.design import Design
from .model.sites import SiteKind, Sites
from .progress import Progress, silent, within
from .railways import laying
from .rebuilding import census, moved_sites, moving, rerouting, siting, stages
from .rebuilding.context import Context
from .records import Array, digest
from .roads import drawn, profile, rings, routing
from .roads import network as net
from .runtime.cache import Slot
from .settlement import cells as coarse
from .settlement import feedback, limits, towns, zoning
from .settlement.accessibility import Accessibility
from .settlement.cells import Wanted
from .settlement.settled import Settlement, settlement_of
from .site.survey import Site
from .sites import placing

_RESEEDED = 250.0  # m around a change within which major roads may grow
_RESEEDED_BY_A_STROKE = 130.0  # m
_CUT_BACK = 50.0  # m from changed ground, so that a major road has room to turn away from it
_FED_BACK = ("capacity", "coverage")  # the columns of the basis that measuring changes
_USABLE_ROADS = Slot[tuple[Network, Accessibility]]()


class Loop:
    """Brings a draft of a city to rest, a round at a time."""

    wanted: Wanted  # where the layout wanted people and jobs in the last round
    placed: Sites  # the artist's

    def __init__(
        self,
        design: Design,
        site: Site,
        previous: City | None,
        progress: Progress = silent,
        *,
        from_scratch: bool = False,
        only_moves: bool = False,
    ) -> None:
        """Starts from the previous city, or only from its locked parts with `from_scratch`.

        `only_moves` says that nothing has changed but the sites and the curves.
        """
        self.locks, site = locking.find(design, site, previous)
        self.state = draft.start(site, previous, self.locks, from_scratch=from_scratch)
        self._design, self._drawn = design, drawn.from_curves(design, site)
        if not (design.settings.use_generated_roads or len(self._drawn.ends)):
            raise CityError("The terrain has no drawn road. Draw one, or turn Generate Roads on.")
        growth = previous.growth if previous and not from_scratch else None
        self.lobed = previous.lobed if previous and not from_scratch else True
        roads = net.appended(self._drawn, self.state.fabric.network)
        site, self.notes = self._with_railways_and_sites(
            site, previous, roads, from_scratch=from_scratch or not previous
        )
        before = self.state.fabric.sites
        self._sites_went = only_moves and bool(siting.withdrawn(before, self.placed, design).any())
        if len(self.placed.id):
            self.placed = placing.tucked_in(self.placed, before, moved=self._sites_went)
            self._drawn = placing.with_streets(self._drawn, self.placed, site)
            roads = net.appended(self._drawn, self.state.fabric.network)
        self._old_railways = self.state.fabric.railways
        self.state = replace(self.state, fabric=replace(self.state.fabric, railways=site.railways))
        past = Past(roads, growth, self.lobed)
        self.layout = LAYOUTS[design.settings.layout](design, site, past, progress)
        self.site = self.layout.site
        self.cells = coarse.read(design, self.site, self._drawn, self.state.basis)
        self._edited = changes.edited(self.cells, self.state.basis.values)
        self.cells.basis.values["retouched"] = changes.retouched(
            self.cells, self.state.basis.values
        )
        self.cells.basis.values["capacity"][self._edited] = np.inf
        self.cells.basis.values["coverage"][self._edited] = 0
        self._reach: Array | None = None  # the only cells that may move, after a small edit
        self._is_first_round = True
        # Until it has its first major roads. An imported place has them from the start.
        self._is_new = (from_scratch or not previous) and design.mapped is None
        self._settled: tuple[str, Settlement] | None = None
        self._rehearsed: tuple[Settlement, Network] | None = None

    def _with_railways_and_sites(
        self, site: Site, previous: City | None, roads: Network, *, from_scratch: bool
    ) -> tuple[Site, list[str]]:
        """Returns the land with its railways and the artist's sites, and notes for the artist.

        A railway that the city founds goes round those sites, and a station then moves onto it.
        """
        design, loose = self._design, placing.of(self._design, site)[0]
        avoided = placing.kept_out(site, loose.only(loose.kind != SiteKind.STATION))
        laid, notes = laying.lay(design, avoided, previous, roads, from_scratch=from_scratch)
        site = replace(laid, keep_out=site.keep_out)
        self.placed, more = placing.of(design, site)
        return placing.kept_out(site, self.placed), notes + more

    def confine(self) -> None:
        """Lets only the surroundings of a small edit answer it."""
        self._reach = changes.reach(self.cells, self._edited)

    def forget_strokes(self) -> None:
        """Lets the whole city make up for what confined edits left out of balance."""
        for name in ("extra_people", "extra_jobs"):
            self.cells.basis.values[name] = 0

    def follow_a_move(self, moved: courses.Difference, progress: Progress) -> bool:
        """Answers a moved site or curve with the least change, and returns whether one had moved.

        No street grows and nobody moves away. Only the lots that the move touches are laid again.
        """
        old, cells = self.state.fabric, self.cells
        move = rerouting.Move.of(
            replace(old, railways=self._old_railways), self._drawn, moved, self.site
        )
        if not (move.is_real or self._sites_went):
            return False
        # Only where land is taken or freed do people follow, since all other buildings stand.
        self._reach = self._edited & ~np.isclose(cells.usable, self.state.fields.usable.values)
        settlement, _, basis = self._settle()
        context = Context(self._design, self.site, cells, self.locks, settlement)
        sites = moved_sites.wanted(context, old, self.placed, move.left)
        roads = rerouting.around(old, move, sites, self._works(settlement, self._edited))
        fabric, untouched = moving.rebuild(context, old, sites, roads, progress)
        fabric = census.within_the_totals(self._design, fabric, old, settlement.fields)
        self._accept(fabric, settlement, basis)
        # All else counts as locked from here on, so that it keeps its heights.
        self.locks = replace(self.locks, parcels=np.union1d(self.locks.parcels, untouched))
        self.site = locking.all_but(roads.land, self.site)
        return True

    def step(self, progress: Progress, *, build: bool) -> bool:
        """Runs one round (eq. 2), and returns whether the city has come to rest (eq. 1).

        Without `build`, a city that is not at rest is left as it is.
        """
        progress("Settling people and jobs", 0.0)
        settlement, change, basis = self._settle()
        standing = self.state.fabric
        revised = division.revised(standing.neighbourhoods, self._design)
        context = Context(self._design, self.site, self.cells, self.locks, settlement)
        resited = self._is_first_round and siting.differ(standing, self.placed, context)
        self._is_first_round = False
        if not (change.rebuilt.any() or revised.any() or resited):
            self.state = draft.Draft(settlement.fields, self.cells.basis.like(basis), standing)
            return self.wanted.converged
        if not build:
            return False

        limits.check_size(settlement.towns.count.values, self.cells.hectares)
        progress("Laying major roads", 0.1)
        major = self._lay_major_roads(settlement, change)
        sited = siting.update(context, standing, self.placed, major, change)
        fabric = stages.rebuild(
            context, sited.fabric, sited.roads, sited.changes, within(progress, 0.25, 1.0)
        )
        as_assumed = self._accept(fabric, settlement, basis)
        # A few more roads move nobody, so a confined edit whose people all fit has come to rest.
        confined = self._reach is not None and self._design.traits.needs_paint
        return confined and as_assumed and self.wanted.converged

    def _settle(self) -> tuple[Settlement, changes.Changes, Array]:
        """Moves people and jobs. Returns where they are, what that changes, and the new basis."""
        design, cells, before = self._design, self.cells, self.state.fields
        built = self.state.basis.values
        roads, access = self._usable_roads()
        wanted = self.wanted = self.layout.settle(cells, access, roads, before)
        edited = self._edited | changes.refilled(wanted.held_jobs, built)
        fixed_total = bool(design.settings.population)
        moves = inertia.follow(wanted, before, cells, edited, self._reach, fixed_total=fixed_total)
        industry = np.where(moves.moved, wanted.industry, before.industry.values)
        fields = access.appraise(cells, moves.people, moves.jobs, industry)

        occupants = digest(fields.population, fields.jobs, fields.industry)
        if self._settled is None or self._settled[0] != occupants:
            self._settled = occupants, settlement_of(fields, design, self.site)
        settlement = replace(self._settled[1], fields=fields)
        change, basis = changes.find(design, cells, built, before, settlement)
        change = changes.with_opened_land(change, cells, built, self.state.fabric.network.points)
        basis["held_jobs"] = np.where(moves.moved, wanted.held_jobs, built["held_jobs"])
        basis["extra_people"], basis["extra_jobs"] = moves.extra_people, moves.extra_jobs
        return settlement, change, basis

    def _lay_major_roads(self, settlement: Settlement, change: changes.Changes) -> Network:
        """Returns the major roads that stand, with those that the layout adds around the change."""
        cells, traits = self.cells, self._design.traits
        reach = _RESEEDED if self._reach is None else _RESEEDED_BY_A_STROKE
        works = self._works(settlement, cells.around(change.ground | change.settled, reach))
        moved = cells.basis.like(cells.around(change.ground, _CUT_BACK))
        generates = self._design.settings.use_generated_roads
        roads = construction.lay_out(
            self.layout.extend if generates else lambda standing, _: standing,
            self._drawn,
            self.state.fabric,
            moved,
            works,
            has_streets=traits.lays_streets,
        )
        if self._is_new and generates:
            roads = self._with_first_roads(roads, works)
        self._is_new = False
        return rings.clear_of(roads, rings.islands(roads))

    def _works(self, settlement: Settlement, growable: Array) -> construction.Works:
        """Returns what is needed to lay major roads in the `growable` cells."""
        return construction.Works(
            self.cells.basis.like(growable),
            self.site,
            settlement.towns,
            settlement.zoning,
            settlement.fields,
            self.locks,
            Linker(self.site, net.EMPTY, open_highways=not self._design.traits.closed_highways),
        )

    def _with_first_roads(self, roads: Network, works: construction.Works) -> Network:
        """Returns the major roads with those that only a new city gets, and that no edit adds."""
        settings = self._design.settings
        if settings.traits.needs_paint:
            roads = town_bridges.add(roads, works)
            roads = summit_roads.add(roads, works) if settings.site_density else roads
        return (
            country_roads.add(roads, works, settings.seed) if settings.use_country_roads else roads
        )

    def _accept(self, fabric: Fabric, settlement: Settlement, basis: Array) -> bool:
        """Makes a new fabric the draft's, and feeds its measures back into the basis.

        Returns whether those were as the round had assumed.
        """
        design, cells, fields = self._design, self.cells, settlement.fields
        grid = cells.basis.like(basis)
        fabric = census.balanced(design, fabric, fields, grid)
        assumed = [basis[name].copy() for name in _FED_BACK]
        if design.traits.needs_paint:
            allotted = division.allotted_cells(fabric.neighbourhoods, design, grid)
            # Only people who chose their cells can move out of those that are too small for them.
            exempt = cells.locked | allotted | census.self_filling(design, grid)
            feedback.feed_back(basis, fabric, fields, replace(cells, locked=exempt))
        self.state = draft.Draft(fields, grid, draft.carried(fabric))
        self.cells, self._edited = replace(cells, basis=grid), np.zeros_like(self._edited)
        return all(map(np.array_equal, assumed, (basis[name] for name in _FED_BACK)))

    def _usable_roads(self) -> tuple[Network, Accessibility]:
        """Returns the drawn roads and those on unchanged ground, and the access that they give.

        Country roads lead to nobody, and are left out so that they draw no one from the town.
        """
        site, grid, old = self.site, self.cells.basis, self.state.fabric.network
        stale = changes.ground(self.cells, self.state.basis.values)

        def make() -> tuple[Network, Accessibility]:
            lasting = ~(old.drawn | old.in_the_country) & ~grid.like(stale).at(net.midpoints(old))
            roads = net.appended(self._drawn, old if lasting.all() else net.select(old, lasting))
            return roads, Accessibility(grid, site, roads)

        same, equal = (old.ends, site.relief, site.shore), (self._drawn, stale, old.traits)
        return site.cache.get(_USABLE_ROADS, make, same=same, equal=equal)

    def network(self) -> Network:
        """Returns the draft's roads, each with the use that it now has."""
        return rings.without_broken(drawn.restated(self.state.fabric.network, self._drawn))

    def measures(self) -> Measures:
        """Measures the roads and buildings of the draft as it stands."""
        return feedback.measure(self.state.fabric, self.state.fields, self.cells)

    def anticipate(self) -> None:
        """Fills the cache with what any next round needs to know about the roads that stand."""
        self._usable_roads()
        site = self.site
        built_up = towns.find(self.state.fields, site.cache)
        major = construction.standing(self.state.fabric, built_up)
        profile.cached(major, site)
        routing.router(site)
        division.divide(major, site, built_up, None)

    def rehearse(self, design: Design) -> Fabric:
        """Returns what a round would build if only the place types were as in another design.

        Nobody moves, the major roads stay, and the loop itself is left as it is.
        """
        fields, standing, cells = self.state.fields, self.state.fabric, self.cells
        if self._rehearsed is None:
            old = net.merge(standing.network, standing.planned)
            self._rehearsed = settlement_of(fields, design, self.site), net.select(old, old.major)
        settlement, major = self._rehearsed
        zones = zoning.Zoning(settlement.zoning.grid, zoning.zones_of(design))
        settlement = replace(settlement, zoning=zones)
        change, _ = changes.find(design, cells, cells.basis.values, fields, settlement)
        context = Context(design, self.site, cells, self.locks, settlement)
        return stages.rebuild(context, standing, major, change, silent)
