"""The entry point of the solver: a design and the previous city go in, and a city comes out.

The stages are the survey of the site, the rounds of the loop, which make the plan, and then the
heights and ages of what was planned.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

import numpy as np
from scipy import ndimage

from .buildings import floor_levels
from .closed_loop import Loop
from .districts.division import ALLOTTABLE
from .errors import CityError
from .geometry import id_lookup
from .history import dating
from .incremental import courses, draft
from .meshing import height_limits
from .model.city import City, Fabric, Fingerprints, Network, Roads
from .model.design import Design
from .model.layers import HEIGHT
from .model.looks.periods import UNLIMITED
from .model.mapped import MappedPlace
from .notes import road_notes
from .progress import Progress, silent, within
from .railways import laying, levels
from .real_places import clearing, joining, roads_alone
from .rebuilding import census
from .roads import crossings, refitting
from .roads import network as net
from .site.survey import Site, survey
from .sites import placing

# The share of the work that is done as each round begins. The last round only looks.
_ROUNDS = (0.05, 0.7, 0.85, 0.92, 0.96, 1.0)


@dataclass(frozen=True)
class _Inheritance:
    """How much of the previous city a solution can carry on from."""

    previous: City | None  # whose locks hold in any case
    before: City | None  # the same city, unless the new one is made from scratch
    # Whether only painted population, revisions, locks or single buildings have changed. The land
    # is then as it was, and a small edit moves nobody who lives far from it.
    only_local_edits: bool = False
    # How the sites and curves differ, if nothing else does and the artist wants the least change.
    moved: courses.Difference | None = None


def solve(
    design: Design,
    previous: City | None = None,
    progress: Progress = silent,
    site: Site | None = None,
    *,
    fresh: bool = False,
    on_plan: Callable[[Fabric], object] = lambda _: None,
) -> City:
    """Returns the city of a design, in which the previous one stands wherever it can.

    If the city is made `fresh`, only the locked parts stand, and the rest depends on the design
    alone. `on_plan` is given the geometry in plan, on another thread, while the heights are found.
    """
    previous = previous and (previous.unedited or previous)
    if design.mapped:
        city = _on_a_real_place(design, design.mapped, previous, progress, site, fresh=fresh)
    else:
        own = _painted_part(previous) if previous and previous.painted else previous
        city = _unedited(design, own, progress, site, fresh=fresh, on_plan=on_plan)
    return road_notes.imposed(_in_its_year(city, design, previous), design.road_notes)


def _on_a_real_place(
    design: Design,
    place: MappedPlace,
    previous: City | None,
    progress: Progress,
    site: Site | None,
    *,
    fresh: bool,
) -> City:
    """Returns an imported place together with the city that the paint makes beside and over it.

    The loop sees the place's roads as drawn ones, and the land that it keeps as kept out.
    """
    prints = design.fingerprints(previous.fingerprints.place_types if previous else None)
    if previous and not fresh and previous.fingerprints.solved == prints.solved:
        return replace(previous, fingerprints=prints)
    site = clearing.with_renewal(design, place, site or survey(design, previous, fresh=fresh))
    left = clearing.left(design, place, site, previous)
    free = clearing.free_of(left, place, site)
    if clearing.has_a_town(design, free, own := _painted_part(previous)):
        painted = _unedited(design, own, progress, free, fresh=fresh, on_plan=lambda _: None)
    else:
        progress("Meeting the ground", 0.3)
        painted = roads_alone.city(design, site)
    left = clearing.beside(left, place, painted.fabric, design.walls)
    return joining.city(design, place, left, painted, site)


def _painted_part(city: City | None) -> City | None:
    """Returns what the loop made of a city, or None if it never ran."""
    own = city and (city.painted or city)
    return own if own and len(own.fabric.neighbourhoods.id) else None


def _in_its_year(city: City, design: Design, previous: City | None) -> City:
    """Returns a city under its year's limits, with a note only if they cost the artist something.

    They do if they change buildings that stood, or overrule a set population or a painted height.
    A town that is made in its year has lost nothing that anyone saw or asked for.
    """
    limited = height_limits.imposed(city, design)
    if design.settings.population or HEIGHT.name in design.paint:
        return limited
    if previous and limited.floor_limits is not None:
        rows = id_lookup.rows_of(city.fabric.buildings.id, previous.fabric.buildings.id)
        before = UNLIMITED if previous.floor_limits is None else previous.floor_limits[rows]
        if ((rows >= 0) & (limited.floor_limits != before)).any():
            return limited
    notes = tuple(note for note in limited.report.notes if note in city.report.notes)
    return replace(limited, report=replace(limited.report, notes=notes))


def _unedited(
    design: Design,
    previous: City | None,
    progress: Progress,
    site: Site | None,
    *,
    fresh: bool,
    on_plan: Callable[[Fabric], object],
) -> City:
    """Returns the city of a design, without the year's limits or the artist's notes on roads."""
    prints = design.fingerprints(previous.fingerprints.place_types if previous else None)
    if previous and not fresh and previous.fingerprints.solved == prints.solved:
        return replace(previous, fingerprints=prints, courses=courses.of(design))
    site = site or survey(design, previous, fresh=fresh)
    past = _inheritance(previous, design, prints, site, fresh=fresh)
    progress("Laying out", 0.0)
    loop = Loop(
        design,
        site,
        previous,
        within(progress, 0, _ROUNDS[0]),
        from_scratch=not past.before,
        only_moves=past.moved is not None,
    )
    if past.before and not laying.are_alike(past.before.fabric.railways, loop.site.railways):
        # That is so when a lock no longer holds a railway back.
        past = replace(past, only_local_edits=False)
    if past.only_local_edits:
        loop.confine()
    elif past.before and _settings_differ(past.before, design):
        loop.forget_strokes()
    if past.moved and loop.follow_a_move(past.moved, progress):
        rounds, settled = 1, True
    else:
        rounds, settled = _bring_to_rest(loop, design, progress)

    progress("Meeting the ground", 1.0)
    with ThreadPoolExecutor(1) as beside:
        measured, planned = beside.submit(loop.measures), beside.submit(on_plan, loop.state.fabric)
        fabric, roads = _with_heights_and_ages(loop, past)
        planned.result()
    state = replace(loop.state, fabric=fabric)
    report = census.report(design, loop.wanted, state, settled=settled, rounds=rounds)
    if past.before and rounds == 1 and _has_the_same_plan(past.before, prints, loop):
        old = past.before.report
        report = replace(report, converged=old.converged, iterations=old.iterations)
    return City(
        settings=design.settings,
        fingerprints=design.fingerprints(_place_types_in_use(design, loop)),
        fields=state.fields,
        measures=measured.result(),
        basis=state.basis,
        masks=loop.site.masks,
        fabric=fabric,
        roads=roads,
        overrides=design.overrides,
        report=replace(
            report,
            notes=(
                *loop.layout.notes,
                *loop.notes,
                *placing.shortfalls(design, loop.placed, fabric),
                *crossings.notes(roads),
            ),
        ),
        centres=loop.site.centres,
        growth=loop.layout.growth,
        lobed=loop.lobed,
        drift=previous.drift if previous and (past.before or len(loop.locks.parcels)) else None,
        courses=courses.of(design),
    )


def anticipate(design: Design, city: City, site: Site) -> None:
    """Fills the site's cache with what any stroke on a painted city will need."""
    if design.traits.needs_paint and design.mapped is None:
        Loop(design, site, city.unedited or city).anticipate()


def _inheritance(
    previous: City | None, design: Design, prints: Fingerprints, site: Site, *, fresh: bool
) -> _Inheritance:
    """Compares a design's fingerprints with those of the previous city."""
    if previous is None or fresh:
        return _Inheritance(previous, None)
    if previous.fingerprints.style != prints.style or not draft.same_grid(previous, site):
        return _Inheritance(previous, None)
    only_local_edits = previous.fingerprints.far_reaching == prints.far_reaching
    only_moves = previous.fingerprints.unmoved == prints.unmoved and not only_local_edits
    if only_moves and design.least_change and previous.courses is not None:
        moved = courses.compare(previous.courses, courses.of(design))
        return _Inheritance(previous, previous, moved=moved)
    return _Inheritance(previous, previous, only_local_edits)


def _has_the_same_plan(city: City, prints: Fingerprints, loop: Loop) -> bool:
    """Returns whether a city was solved for the same plan, or the loop found nothing to build.

    Another processor can round the same paint differently, and so give it another fingerprint.
    """
    untouched = loop.state.fabric.buildings is city.fabric.buildings
    return untouched or city.fingerprints.plan == prints.plan


def _settings_differ(city: City, design: Design) -> bool:
    """Returns whether any setting has changed but those of the sea, which only changes land."""
    now = design.settings
    return replace(city.settings, use_sea=now.use_sea, sea_level=now.sea_level) != now


def _bring_to_rest(loop: Loop, design: Design, progress: Progress) -> tuple[int, bool]:
    """Runs rounds until nothing changes. Returns how many it took, and whether it came to rest."""
    for rounds, start in enumerate(_ROUNDS, 1):
        end = _ROUNDS[min(rounds, len(_ROUNDS) - 1)]
        if settled := loop.step(within(progress, start, end), build=rounds < len(_ROUNDS)):
            break
    if not (design.mapped or len(loop.state.fabric.buildings.id)):
        raise CityError(
            "No building fits where the paint is. Paint a larger area, "
            "on land that is dry and not too steep."
            if design.traits.needs_paint
            else "No building fits there. Add a Centre on land that is dry and not too steep."
        )
    return rounds, settled


def _with_heights_and_ages(loop: Loop, past: _Inheritance) -> tuple[Fabric, Roads]:
    """Returns the fabric with the levels and ages of its buildings, and its roads with heights."""
    fabric, site, before = (
        replace(loop.state.fabric, network=loop.network()),
        loop.site,
        past.before,
    )
    old = before.roads if before and past.only_local_edits else None
    if before and old and net.are_alike(fabric.network, before.fabric.network):
        roads, network = old, before.fabric.network
    elif before and old:
        raised = refitting.around_changes(fabric.network, before.fabric.network, old, site)
        roads, network = _dated(fabric.network, raised, loop, past)
    else:
        locked = past.previous.roads if past.previous else None
        raised = refitting.whole(fabric.network, site, locked)
        roads, network = _dated(fabric.network, raised, loop, past)
    buildings = floor_levels.levelled(fabric, roads, site, loop.locks.parcels, old)
    sites, buildings = dating.of_sites(fabric.sites, buildings, roads)
    buildings = dating.of_buildings(buildings, roads, loop.layout.growth)
    railways = fabric.railways and levels.over(fabric.railways, roads)
    fabric = replace(fabric, network=network, buildings=buildings, railways=railways, sites=sites)
    return fabric, roads


def _dated(
    network: Network, raised: refitting.FittedRoads, loop: Loop, past: _Inheritance
) -> tuple[Roads, Network]:
    """Returns the roads with their ages, and their network with those ages and its bridges."""
    roads, chains = raised.roads, raised.chains
    edited = past.before is not None
    standing = np.isin(roads.id, past.previous.roads.id if past.previous else [])
    standing &= edited or chains.total(network.locked) > 0
    redate_all = not (edited or loop.layout.growth)
    roads = dating.of_roads(roads, loop.site, loop.state.fields, standing, redate_all=redate_all)
    return roads, raised.marked(network, roads)


def _place_types_in_use(design: Design, loop: Loop) -> set[str]:
    """Returns the names of the place types that shaped a city, or that the artist has placed.

    A change to any other leaves the city as it is.
    """
    basis, given = loop.state.basis.values, loop.cells.given
    near = ndimage.binary_dilation(basis["town"], np.ones((3, 3)))
    zones = np.union1d(basis["zone"][near], given[given >= 0])
    names = {name for row, name in enumerate(design.place_types) if row in zones}
    if loop.state.fabric.neighbourhoods.recipe.any():
        names |= set(ALLOTTABLE)
    return names
