"""Makes the changed part of a city's geometry again, from its major roads down."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeVar

import numpy as np
import shapely

from ..buildings import construction
from ..districts import division
from ..districts.brief import Brief, Briefing, Sector
from ..districts.land_use import allotment as allotting
from ..geometry import id_lookup, shapes
from ..geometry.containment import holders
from ..geometry.polygons import Polygons
from ..geometry.proximity import any_within
from ..geometry.raster import Raster
from ..geometry.spatial_hash import hashes
from ..incremental import retention
from ..incremental.changes import Changes
from ..incremental.locks import Locks
from ..incremental.splicing import spliced
from ..model import master_plan, revisions
from ..model.city import (
    Blocks,
    Buildings,
    Fabric,
    Fields,
    LandUse,
    Neighbourhoods,
    Network,
    Parcels,
)
from ..model.design import Design
from ..parcels import lot_uses
from ..progress import Progress, within
from ..records import Array, concatenate
from ..roads import joining, passes
from ..roads import network as net
from ..runtime.process_pool import in_parallel, in_parts
from ..settlement.cells import Cells
from ..settlement.towns import Towns
from ..settlement.zoning import Zoning
from ..site.survey import Site
from . import sectors

Named = TypeVar("Named", Blocks, Parcels)
Build = Callable[[construction.Plots], tuple[Parcels, Buildings]]
_NONE = np.empty(0, np.int64)
_IN_THE_WAY = 28.0  # m from a new major road, within which old streets go
_BESIDE_A_STREET = 40.0  # m within which parcels depend on it
_SERVED = 130.0  # m from a layout's own streets, within which no others grow
_FRINGE = 60.0  # m from a change within which a neighbourhood's outline may have moved


@dataclass(frozen=True)
class Decisions:
    """What the city as a whole has decided."""

    fields: Fields
    towns: Towns
    zoning: Zoning
    roads: Network  # the major ones, and any streets that the layout lays itself


@dataclass(frozen=True)
class _Roads:
    """Those that stand or are decided, before any street is grown."""

    major: Network
    streets: Network  # the old ones that stay
    added: Array  # points at which a major road came
    lost: Array  # and at which any road went
    had_streets: bool
    alike: bool  # whether they are just those that stood


def rebuild(
    standing: Fabric,
    layout: Decisions,
    changes: Changes,
    design: Design,
    site: Site,
    cells: Cells,
    locks: Locks,
    progress: Progress,
) -> Fabric:
    grid, major = cells.basis, net.select(layout.roads, layout.roads.major)
    with ThreadPoolExecutor(1) as beside:
        divided = beside.submit(division.divide, major, site, layout.towns, standing.neighbourhoods)
        meeting, land = _met(standing, major), divided.result()
    table = division.with_recipes(land.table, design)
    anew = (table.recipe != land.table.recipe) & (land.inherited >= 0)
    given = net.select(layout.roads, ~layout.roads.major)
    roads = _thinned(meeting, changes, grid, table.shapes[anew])

    regrown = changes.regrown | grid.marked(roads.added) | grid.marked(roads.lost)
    rebuilt = shapely.union(
        retention.region(grid.like(changes.rebuilt)),
        retention.region(grid.like(regrown)).buffer(_BESIDE_A_STREET, quad_segs=2),
    )
    streets = roads.streets
    if len(given.ends):
        regrown &= ~cells.around(grid.marked(layout.roads.points), _SERVED)
        streets = net.merge(streets, net.flagged(given, kept=True))
    shapely.prepare(rebuilt)
    worked = anew | land.new
    reshaped = ~np.isin(hashes(table.shapes), hashes(standing.neighbourhoods.shapes))
    worked[~worked] = shapely.dwithin(rebuilt, land.faces[~worked], _FRINGE * reshaped[~worked])
    standing, alike = (
        _by_rows(standing, table),
        roads.alike and not (reshaped.any() or len(given.ends)),
    )

    allotment = allotting.plan(land, table, design, site, layout.fields, layout.towns, roads.major)
    zoning = allotment.zoned(layout.zoning, land, site) if allotment else layout.zoning
    briefing = Briefing(
        (roads.major, streets),
        standing,
        site,
        layout.fields,
        layout.towns,
        zoning,
        design.settings,
        locks,
        table.shapes,
        allotment,
        standing.blocks if alike and not changes.ground.any() else None,
    )
    roll = revisions.applied(table, design.revisions).roll
    units = [
        Sector(rows, _joined(land.faces[rows]), int(roll[rows[0]]), bool(anew[rows[0]]))
        for rows in land.sectors(worked, 2 * table.recipe + anew)
    ]
    build = partial(construction.build, zoning.crop(zoning.grid.low, zoning.grid.low))
    prepare = partial(_briefed, briefing, grid.like(regrown), rebuilt, None if allotment else build)
    done = in_parts(
        prepare, units, within(progress, 0, 0.7 if allotment else 1), "Building districts"
    )
    progress("Joining districts", 0.7 if allotment else 1.0)

    resting, old = np.append(~worked, False), standing.parcels
    stays = resting[old.neighbourhood] | (
        (old.neighbourhood < 0) & id_lookup.among(old.id, locks.parcels)
    )
    stays[np.searchsorted(old.id, np.concatenate([_NONE, *(part.kept for part in done)]))] = True
    new_parcels = [old.only(_NONE), *(part.parcels for part in done)]
    new_buildings = [standing.buildings.only(_NONE), *(p.buildings for p in done if p.buildings)]
    if allotment and (plots := [part.plots for part in done if part.plots]):
        fixed = _named(concatenate([old.only(stays), *new_parcels]), table)
        whole = design.traits.has_master_plan and (anew | (land.inherited < 0)).all()
        city = master_plan.normalised(design.master_plan.settings.shares) if whole else None
        ground = lot_uses.Ground(site, layout.fields, zoning, design.settings.seed)
        every = concatenate([part.lots for part in plots])
        every, crowding = lot_uses.allot(every, fixed, allotment, city, ground)
        table = replace(allotment.table, crowding=crowding)
        bounds = np.cumsum([0, *(len(part.lots.sizes) for part in plots)])
        plots = [
            replace(part, lots=every.only(np.arange(start, end)))
            for part, start, end in zip(plots, bounds, bounds[1:], strict=False)
        ]
        built = in_parallel(build, plots, within(progress, 0.7, 1), "Raising buildings")
        new_parcels += [parcels for parcels, _ in built]
        new_buildings += [buildings for _, buildings in built]

    with ThreadPoolExecutor(1) as beside:
        buildings = beside.submit(_buildings, standing.buildings, old.id[~stays], new_buildings)
        blocks = beside.submit(_blocks, standing.blocks, resting, [part.blocks for part in done])
        parcels = _named(spliced(old, stays, concatenate(new_parcels)), table)
        grown = [part.streets for part in done if len(part.streets.ends)]
        network, planned = standing.network, standing.planned
        changed = concatenate([old.only(~stays), *new_parcels]).shapes.points
        stood = roads.major, roads.streets
        if grown or not (
            alike and joining.serve_alike(*stood, old.shapes, parcels.shapes, changed)
        ):
            merged = net.merge(*stood, given, *grown)
            local = roads.had_streets and not len(given.ends)
            new = net.midpoints(net.select(merged, ~merged.kept)) if local else None
            served, built_up = parcels.shapes.points, layout.towns.built_up
            network, planned = joining.join(merged, new, served, site, built_up)
    return Fabric(
        network, planned, table, _named(blocks.result(), table), parcels, buildings.result()
    )


def _met(standing: Fabric, major: Network) -> _Roads:
    """The new major roads, with junctions on all the old streets."""
    old = standing.network
    old_major, old = net.select(old, old.major), net.select(old, ~old.major)
    known = net.merge(old_major, standing.planned)
    altered, middles = retention.altered(major, known), net.midpoints(major)
    added = middles[retention.apart(major, known)]
    lost = net.midpoints(old_major)[retention.apart(old_major, major)]
    alike = len(major.ends) == len(known.ends) and not altered.any()
    if len(old.ends) and altered.any():
        both = passes.planarise(net.merge(major, old), middles[altered])
        major, old = net.select(both, both.major), net.select(both, ~both.major)
    return _Roads(major, old, added, lost, len(old.ends) > 0, alike)


def _thinned(roads: _Roads, changes: Changes, grid: Raster, anew: Polygons) -> _Roads:
    """No street stays for its own sake in the land that is made `anew`."""
    old, middles = roads.streets, net.midpoints(roads.streets)
    ruined = grid.like(changes.ground).at(middles) & ~old.locked
    unfit = ruined | any_within(roads.added, middles, _IN_THE_WAY)
    cleared = grid.like(changes.cleared).at(middles) | (holders(anew, middles) >= 0)
    streets, orphans = retention.streets(roads.major, old, cleared, unfit, ruined)
    lost = np.concatenate([roads.lost, orphans])
    return replace(roads, streets=streets, lost=lost, alike=roads.alike and streets is old)


def _buildings(old: Buildings, cleared: Array, new: list[Buildings]) -> Buildings:
    """`cleared` are the ids of the parcels that went."""
    return spliced(old, ~id_lookup.among(old.parcel, cleared), concatenate(new))


def _blocks(old: Blocks, resting: Array, new: list[Blocks]) -> Blocks:
    """Those of the `resting` neighbourhoods stay."""
    stays, found = resting[old.neighbourhood], concatenate([old.only(_NONE), *new])
    return spliced(old, stays, retention.blocks(found, old.only(~stays)))


def _by_rows(standing: Fabric, table: Neighbourhoods) -> Fabric:
    """With the rows of a new table in place of the ids of its neighbourhoods."""

    def within_table(part: Named) -> Named:
        return replace(part, neighbourhood=_rows(part, standing.neighbourhoods, table))

    return replace(
        standing, parcels=within_table(standing.parcels), blocks=within_table(standing.blocks)
    )


def _named(part: Named, table: Neighbourhoods) -> Named:
    """The other way round."""
    return replace(part, neighbourhood=np.append(table.id, 0)[part.neighbourhood])


def _briefed(
    briefing: Briefing,
    regrown: Raster,
    rebuilt: shapely.Geometry,
    build: Build | None,
    sector: Sector,
) -> Callable[[], sectors.Groundwork]:
    if sector.anew:
        regrown, rebuilt = regrown.like(np.ones_like(regrown.values)), sector.shape
    return partial(_develop, briefing.brief(sector, regrown, rebuilt), build)


def _develop(brief: Brief, build: Build | None) -> sectors.Groundwork:
    """With `build`, if its lots need not wait for those of the others."""
    found = sectors.prepare(brief)
    if build is None or found.plots is None:
        return found
    parcels, buildings = build(found.plots)
    parcels = concatenate([found.parcels, parcels])
    return replace(found, parcels=parcels, buildings=buildings, plots=None)


def _joined(faces: Array) -> shapely.Polygon:
    return faces[0] if len(faces) == 1 else shapely.union_all(faces)


def _rows(part: Blocks | Parcels, before: Neighbourhoods, now: Neighbourhoods) -> Array:
    """The neighbourhood that each lies in now, or -1. Most have the outline that they had."""
    same = dict(zip(hashes(now.shapes).tolist(), range(len(now.id)), strict=True))
    rows = np.array([*(same.get(mark, -1) for mark in hashes(before.shapes).tolist()), -1])
    found = rows[id_lookup.rows_of(part.neighbourhood, before.id)]
    if len(lost := np.flatnonzero(found < 0)):
        outlines = part.shapes[lost]
        concave = np.ones(len(lost), bool)
        if isinstance(part, Parcels):
            concave = part.land_use[lost] == LandUse.PARK
        inner = outlines.middles.copy()
        inner[concave] = shapes.inner_points(shapes.to_shapely(outlines[concave]))
        found[lost] = holders(now.shapes, inner)
    return found
