"""Brings a city's sites up to date, once its major roads are laid and before any street grows."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from ..geometry import id_lookup, shapes
from ..geometry.containment import containing_rows
from ..geometry.proximity import any_within
from ..incremental import retention
from ..incremental.changes import Changes
from ..incremental.splicing import spliced
from ..model import revisions
from ..model.city import Fabric, Network
from ..model.design import Design
from ..model.sites import SiteKind, Sites
from ..records import Array, concatenate
from ..roads import network as net
from ..roads import passes
from ..sites import building, founding, land, placing, precincts, programme
from .context import Context

_BESIDE = 30.0  # m from a site, within which a road shapes its land
_VACATED = 30.0  # m around a site that comes or goes, within which lots are laid again
_SAME = 2.0  # m² by which a parcel may differ and still stand
_MOST_JOBS = 0.25  # the share of the jobs on new land that the sites founded there may hold


@dataclass(frozen=True)
class Sited:
    """What the rest of a round works from."""

    fabric: Fabric  # with its new sites and their buildings
    roads: Network  # with their streets
    changes: Changes  # with the land that they take or leave


def differ(fabric: Fabric, placed: Sites, context: Context) -> bool:
    """Returns whether the artist has added, changed or removed a site since a fabric was made."""
    sites = fabric.sites
    going = withdrawn(sites, placed, context.design) & ~np.isin(sites.id, context.locks.parcels)
    return bool(going.any() or not np.isin(placed.id, sites.id).all())


def withdrawn(sites: Sites, placed: Sites, design: Design) -> Array:
    """Returns which of some sites the artist has moved or removed, given those now `placed`."""
    replaced = np.isin(sites.id, [each.replaces for each in design.sites])
    return np.asarray(np.where(sites.placed, ~np.isin(sites.id, placed.id), replaced))


def update(
    context: Context, fabric: Fabric, placed: Sites, roads: Network, changes: Changes
) -> Sited:
    """Returns a fabric with the artist's `placed` sites, and with those that the city founds."""
    design, grid, old = context.design, context.cells.basis, fabric.sites
    locked = np.isin(old.id, context.locks.parcels)
    stays = grid.like(context.settlement.towns.distance).at(old.front) < 2 * grid.cell
    stays &= ~grid.like(changes.ground).at(old.corners()).any(axis=1)
    stays &= ~shapely.intersects(placing.enclosures(placed), precincts.grounds(old))
    given = revisions.applied(fabric.neighbourhoods, design.revisions).source >= 0
    revised = containing_rows(fabric.neighbourhoods.shapes[given], old.corners().mean(axis=1)) >= 0
    revised &= ~old.placed  # such land is made anew as a whole, and nothing beside it is
    stays &= ~revised
    stays = locked | ((old.placed | stays) & ~withdrawn(old, placed, design))
    every = concatenate([old.only(stays & ~np.isin(old.id, placed.id)), placed])
    streets = net.select(fabric.network, ~fabric.network.major)
    ruined = grid.like(changes.ground).at(net.midpoints(streets)) & ~streets.locked
    streets = net.select(streets, ~ruined)
    roads = _clear_of(roads, every, design.walls, streets)
    # Open land that is painted again gets streets too, but it is wanted for what was painted.
    fresh = changes.cleared | changes.settled
    if fresh.any() and design.settings.site_density:
        obstacles = net.appended(roads if len(streets.ends) else _major(roads), streets)
        founder = founding.Founder(
            design,
            context.site,
            context.settlement,
            roads,
            obstacles=obstacles,
            fresh=grid.like(fresh),
        )
        every = founder.found(every)
        roads = _rooted(founder.roads(), streets)
    moved_land = grid.like(changes.ground).grown(1).at(every.corners()).any(axis=1)
    disturbed = moved_land | _disturbed(every, fabric, roads)
    doubted = (disturbed | ~np.isin(every.id, old.id)) & ~np.isin(every.id, old.id[locked])
    if stays.all() and not doubted.any():
        return Sited(fabric, roads, changes)
    jobs = (context.settlement.fields.jobs.values * context.cells.hectares)[changes.regrown].sum()
    around = net.appended(roads, streets)
    found = surveyed(context, fabric, every, doubted, around, most_jobs=_MOST_JOBS * jobs)
    moved = concatenate(
        [
            old.only(~revised & ~np.isin(old.id, found.sites.id[found.sites.built > 0])),
            found.sites.only(found.sites.built == 0),
        ]
    )
    return Sited(found, roads, _with_land(changes, moved, context))


def _disturbed(sites: Sites, fabric: Fabric, roads: Network) -> Array:
    """Returns which sites lie near a major road that has come, gone or changed its width."""
    if not len(sites.id):
        return np.zeros(0, bool)
    before, now = net.merge(_major(fabric.network), fabric.planned), _major(roads)
    changed = [net.midpoints(a)[retention.apart(a, b)] for a, b in ((before, now), (now, before))]
    reach = np.hypot(*sites.size.T).max() / 2 + _BESIDE
    return any_within(np.concatenate(changed), sites.corners().mean(axis=1), reach)


def _major(roads: Network) -> Network:
    return net.select(roads, roads.major)


def _clear_of(roads: Network, sites: Sites, walls: Array, streets: Network) -> Network:
    """Returns the roads without what was generated on the artist's sites.

    A layout's own streets also keep off all other sites, and pass through a town wall only where
    nothing else joins its two sides.
    """
    if sites.placed.any():
        inside = shapes.within(placing.enclosures(sites.only(sites.placed)), net.midpoints(roads))
        own = passes.connecting(roads, ~inside | roads.fixed, np.ones_like(inside))
        roads = roads if own.all() else net.select(roads, own)
    if roads.major.all():
        return roads
    roads = net.select(roads, ~founding.crossed(roads, shapely.union_all(precincts.grounds(sites))))
    if len(walls):
        through = founding.crossed(roads, shapely.union_all(land.under(walls)))
        roads = net.select(roads, passes.connecting(roads, ~through, np.ones_like(through)))
    return _rooted(roads, streets)


def _rooted(roads: Network, streets: Network) -> Network:
    """Returns the roads without the streets that reach no major road, and no street that stands."""
    if roads.major.all():
        return roads
    return passes.drop_islands(
        roads, roads.major | any_within(streets.points, net.midpoints(roads), 8.0)
    )


def surveyed(
    context: Context,
    fabric: Fabric,
    every: Sites,
    doubted: Array,
    roads: Network,
    *,
    most_jobs: float,
) -> Fabric:
    """Returns the fabric with only these sites, of which the `doubted` have their land cut again.

    One whose land is as it was stands. A founded one that has lost a building to a road goes.
    The founded ones that are built anew share `most_jobs`.
    """
    surveyor = land.Surveyor(every, roads, context.site, context.locks.area)
    parcels, rows = fabric.parcels, id_lookup.rows_of(every.id, fabric.parcels.id)
    before = np.full(len(rows), None)
    before[rows >= 0] = shapes.to_shapely(parcels.shapes[rows[rows >= 0]])
    zoning = context.settlement.zoning
    names = [zoning.zones[n].name for n in zoning.grid.at(every.corners().mean(axis=1))]
    planned = context.design.traits.has_master_plan
    uses = [programme.land_use(SiteKind(kind), planned=planned) for kind in every.kind]
    stands, taken, new = ~doubted, list(before[~doubted]), list[building.Raised]()
    # Squares go first, so that they pave whatever lies between sites.
    order = np.lexsort((every.id, every.kind != SiteKind.SQUARE))
    for row in order[doubted[order]]:
        if (own := surveyor.parcel(row, taken)) is None:
            continue
        if before[row] is not None and before[row].symmetric_difference(own).area < _SAME:
            stands[row] = True
            taken.append(before[row])
            continue
        raised = building.raised(every.only(np.array([row])), own, names[row], uses[row])
        if every.placed[row] or not raised.left_out:
            new.append(raised)
            taken.append(own)
    gone = np.setdiff1d(fabric.sites.id, every.id[stands])
    return _spliced(fabric, gone, new, most_jobs) if len(gone) or new else fabric


def _spliced(fabric: Fabric, gone: Array, new: list[building.Raised], most_jobs: float) -> Fabric:
    """Returns a fabric without the sites whose ids are `gone`, and with the `new` ones.

    Those that the city has founded share `most_jobs`.
    """
    none = np.empty(0, np.int64)
    added = concatenate([fabric.sites.only(none), *(each.site for each in new)])
    parcels = concatenate([fabric.parcels.only(none), *(each.parcel for each in new)])
    buildings = concatenate([fabric.buildings.only(none), *(each.buildings for each in new)])
    structures = concatenate([fabric.structures.only(none), *(each.structures for each in new)])

    founded = np.isin(buildings.parcel, added.id[~added.placed])
    share = min(most_jobs / max(buildings.jobs[founded].sum(), 1), 1)
    jobs = (buildings.jobs * np.where(founded, share, 1)).astype(np.int64)
    undated = replace(added, built=np.zeros(len(new)))
    sites = concatenate([fabric.sites.only(~np.isin(fabric.sites.id, gone)), undated])
    return replace(
        fabric,
        sites=sites.only(np.argsort(sites.id)),
        parcels=spliced(fabric.parcels, ~np.isin(fabric.parcels.id, gone), parcels),
        buildings=spliced(
            fabric.buildings, ~np.isin(fabric.buildings.parcel, gone), replace(buildings, jobs=jobs)
        ),
        structures=spliced(fabric.structures, ~np.isin(fabric.structures.parcel, gone), structures),
    )


def _with_land(changes: Changes, sites: Sites, context: Context) -> Changes:
    """Returns the changes with the lots in and around some sites made again.

    Streets may grow there too, or the depth of a site that has gone would stay empty.
    """
    if not len(sites.id):
        return changes
    grid = context.cells.basis
    rim = shapes.regions([shapely.union_all(precincts.grounds(sites, _VACATED + grid.cell / 2))])[0]
    own = grid.enclosed(rim.sides) & ~context.cells.locked
    return replace(changes, regrown=changes.regrown | own, rebuilt=changes.rebuilt | own)
