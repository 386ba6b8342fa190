"""The entry point: a design and the previous city in, a city out."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from .buildings import siting
from .development import census
from .errors import CityError
from .history import dating
from .incremental import draft
from .incremental import locks as locking
from .loop import Loop
from .model.city import City, Fabric, Network, Roads
from .model.design import Design
from .progress import Progress, silent, within
from .roads import network as net
from .roads import refitting
from .site.survey import Site, survey

_SHARES = (0.05, 0.7, 0.85, 0.92, 0.96, 1.0)  # of the work, as each iteration that builds begins


def solve(
    design: Design,
    previous: City | None = None,
    progress: Progress = silent,
    site: Site | None = None,
    *,
    fresh: bool = False,
    on_plan: Callable[[Fabric], object] = lambda _: None,
) -> City:
    """The previous city stands wherever the design does not call for a change.

    Afresh, only its locked parts do, and the rest depends on the design alone. `on_plan` is
    given the geometry in plan, on another thread, while the heights are found.
    """
    prints = design.fingerprints()
    if previous and not fresh and previous.fingerprints.solved == prints.solved:
        return replace(previous, fingerprints=prints)
    site = site or survey(design, previous, fresh=fresh)
    locks, site = locking.find(design, site, previous)
    if previous and not (
        previous.fingerprints.style == prints.style and draft.same_grid(previous, site)
    ):
        fresh = True
    before = None if fresh else previous
    progress("Laying out", 0.0)
    start = draft.start(site, previous, locks, afresh=before is None)
    loop = Loop(
        design, site, locks, start, before.growth if before else None, within(progress, 0, 0.05)
    )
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
    state, growth = loop.state, loop.layout.growth
    if not len(state.fabric.buildings.id):
        raise CityError(
            "No building fits where the paint is. Paint a larger area, "
            "on land that is dry and not too steep."
            if design.traits.needs_paint
            else "No building fits there. Add a Centre on land that is dry and not too steep."
        )

    progress("Meeting the ground", 1.0)
    with ThreadPoolExecutor(1) as beside:
        measured, planned = beside.submit(loop.measures), beside.submit(on_plan, state.fabric)
        if before and same_land and net.are_alike(state.fabric.network, before.fabric.network):
            roads, network = same_land, before.fabric.network
        else:
            network = state.fabric.network
            raised = (
                refitting.around_changes(network, before.fabric.network, same_land, site)
                if before and same_land
                else refitting.whole(network, site, previous.roads if previous else None)
            )
            roads, network = _dated(raised, state, site, previous, fresh=fresh, grown=bool(growth))
        buildings = siting.levelled(state.fabric, roads, site, locks.parcels, same_land)
        buildings = dating.of_buildings(buildings, roads, growth)
        planned.result()
    fabric = replace(state.fabric, network=network, buildings=buildings)
    report = census.report(
        design, loop.wanted, replace(state, fabric=fabric), settled=settled, rounds=iteration
    )
    if before and before.fingerprints.plan == prints.plan and iteration == 1:
        report = replace(
            report, converged=before.report.converged, iterations=before.report.iterations
        )
    return City(
        design.settings,
        prints,
        state.fields,
        measured.result(),
        state.basis,
        site.masks,
        fabric,
        roads,
        design.overrides,
        replace(report, notes=tuple(loop.layout.notes)),
        site.centres,
        growth,
    )


def anticipate(design: Design, city: City, site: Site) -> None:
    """Work out and remember what any stroke on a painted city will need."""
    if design.traits.needs_paint:
        locks, site = locking.find(design, site, city)
        Loop(design, site, locks, draft.start(site, city, locks, afresh=False), None).anticipate()


def _dated(
    raised: refitting.Raised,
    state: draft.Draft,
    site: Site,
    previous: City | None,
    *,
    fresh: bool,
    grown: bool,
) -> tuple[Roads, Network]:
    """The roads with their ages; and their network, which is told of those and of its bridges."""
    network, roads, chains = state.fabric.network, raised.roads, raised.chains
    edited = bool(previous) and not fresh
    standing = np.isin(roads.id, previous.roads.id if previous else [])
    standing &= edited or chains.total(network.locked) > 0
    roads = dating.of_roads(roads, site, state.fields, standing, afresh=not (edited or grown))
    network = net.flagged(network, kept=False, locked=False)
    network.traits["bridge"][raised.rows] = raised.bridge
    network.traits["built"][raised.rows] = chains.spread(roads.built[: len(chains.sizes)])
    return roads, network
