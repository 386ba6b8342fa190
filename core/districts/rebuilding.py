"""Makes the changed part of a city's geometry again, from its major roads down."""

from dataclasses import dataclass, replace
from functools import partial
from typing import TypeVar

import numpy as np
import shapely

from .. import planning, revisions
from ..buildings import construction
from ..city import Blocks, Fabric, Fields, LandUse, Network, Parcels
from ..continuity import retention
from ..continuity.changes import Changes
from ..continuity.locks import Locks
from ..crew import in_parallel
from ..design import Design
from ..geometry import shapes
from ..geometry.containment import holders
from ..geometry.proximity import any_within
from ..land_use import allotment as allotting
from ..land_use import lots as lot_uses
from ..layout.cells import Cells
from ..layout.towns import Towns
from ..layout.zoning import Zoning
from ..progress import Progress, within
from ..raster import Raster
from ..records import Array, concatenate
from ..roads import joining, passes
from ..roads import network as net
from ..site.survey import Site
from . import development, division
from .brief import Briefing, Sector

Named = TypeVar("Named", Blocks, Parcels)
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
    grid = cells.basis
    major, given = (net.select(layout.roads, layout.roads.major == kind) for kind in (True, False))
    land = division.divide(major, site, layout.towns, standing.neighbourhoods)
    table = division.with_recipes(land.table, design)
    anew = (table.recipe != land.table.recipe) & (land.inherited >= 0)

    old = standing.network
    old_major, old = net.select(old, old.major), net.select(old, ~old.major)
    added = net.midpoints(major)[retention.apart(major, net.merge(old_major, standing.planned))]
    lost = net.midpoints(old_major)[retention.apart(old_major, major)]
    if len(old.ends):
        both = passes.planarise(net.merge(major, old))
        major, old = net.select(both, both.major), net.select(both, ~both.major)
    middles = net.midpoints(old)
    ruined = grid.like(changes.ground).at(middles) & ~old.locked
    unfit = ruined | any_within(added, middles, _IN_THE_WAY)
    cleared = grid.like(changes.cleared).at(middles) | (holders(table.shapes[anew], middles) >= 0)
    streets, orphans = retention.streets(major, old, cleared, unfit, ruined)

    regrown = changes.regrown | grid.marked(np.concatenate([added, lost, orphans]))
    rebuilt = shapely.union(
        retention.region(grid.like(changes.rebuilt)),
        retention.region(grid.like(regrown)).buffer(_BESIDE_A_STREET, quad_segs=2),
    )
    if len(given.ends):
        regrown &= ~cells.around(grid.marked(layout.roads.points), _SERVED)
    shapely.prepare(rebuilt)
    worked = anew | land.new
    worked[~worked] = shapely.dwithin(rebuilt, land.faces[~worked], _FRINGE)
    parcel_in = holders(table.shapes, _inner_points(standing.parcels))
    block_in = holders(table.shapes, shapes.inner_points(shapes.to_shapely(standing.blocks.shapes)))
    standing = replace(standing, parcels=replace(standing.parcels, neighbourhood=parcel_in))

    allotment = allotting.plan(land, table, design, site, layout.fields, layout.towns, major)
    zoning = allotment.zoned(layout.zoning, land, site) if allotment else layout.zoning
    briefing = Briefing(
        (major, net.merge(streets, net.flagged(given, kept=True))),
        standing,
        site,
        layout.fields,
        layout.towns,
        zoning,
        design.settings,
        locks,
        table.shapes,
        allotment,
    )
    roll = revisions.applied(table, design.revisions).roll
    sectors = [
        Sector(rows, _joined(land.faces[rows]), int(roll[rows[0]]), bool(anew[rows[0]]))
        for rows in land.sectors(worked, 2 * table.recipe + anew)
    ]
    prepare = partial(_prepare, briefing, grid.like(regrown), rebuilt, parcel_in)
    done = in_parallel(prepare, sectors, within(progress, 0, 0.7), "Building districts")

    def named(part: Named) -> Named:
        """With the ids of its neighbourhoods in place of their rows."""
        return replace(part, neighbourhood=np.append(table.id, 0)[part.neighbourhood])

    resting = np.append(~worked, False)
    stays = resting[parcel_in] | ((parcel_in < 0) & np.isin(standing.parcels.id, locks.parcels))
    kept = standing.parcels.only(stays)
    fixed, plots = named(concatenate([kept, *(p.parcels for p in done)])), [p.plots for p in done]
    if allotment and plots:
        whole = design.settings.layout == "PLANNED" and (anew | (land.inherited < 0)).all()
        city = planning.normalised(design.master_plan.settings.shares) if whole else None
        ground = lot_uses.Ground(site, layout.fields, zoning, design.settings.seed)
        every = concatenate([part.lots for part in plots])
        every, crowding = lot_uses.allot(every, fixed, allotment, city, ground)
        table = replace(allotment.table, crowding=crowding)
        bounds = np.cumsum([0, *(len(part.lots.sizes) for part in plots)])
        plots = [
            replace(part, lots=every.only(np.arange(start, end)))
            for part, start, end in zip(plots, bounds, bounds[1:], strict=False)
        ]
    build = partial(construction.build, zoning.crop(zoning.grid.low, zoning.grid.low))
    built = in_parallel(build, plots, within(progress, 0.7, 1), "Raising buildings")

    parcels = concatenate([fixed, *(named(parcels) for parcels, _ in built)])
    buildings = concatenate(
        [
            standing.buildings.only(np.isin(standing.buildings.parcel, kept.id)),
            *(part.buildings for part in done),
            *(buildings for _, buildings in built),
        ]
    )
    blocks = replace(standing.blocks, neighbourhood=block_in).only(resting[block_in])
    if done:
        found = retention.blocks(concatenate([part.blocks for part in done]), standing.blocks)
        blocks = concatenate([blocks, found])
    network, planned = joining.join(
        net.merge(major, streets, given, *(part.streets for part in done)),
        parcels.shapes.points,
        site,
        layout.towns.built_up,
    )
    return Fabric(
        network,
        planned,
        table,
        *(part.only(np.argsort(part.id)) for part in (named(blocks), parcels, buildings)),  # type: ignore[arg-type]
    )


def _prepare(
    briefing: Briefing, regrown: Raster, rebuilt: shapely.Geometry, parcel_in: Array, sector: Sector
) -> development.Groundwork:
    if sector.anew:
        regrown, rebuilt = regrown.like(np.ones_like(regrown.values)), sector.shape
    own = np.isin(parcel_in, sector.rows)
    return development.prepare(briefing.brief(sector, own, regrown, rebuilt))


def _joined(faces: Array) -> shapely.Polygon:
    return faces[0] if len(faces) == 1 else shapely.union_all(faces)


def _inner_points(parcels: Parcels) -> Array:
    """Only parks can be concave."""
    found, parks = parcels.shapes.middles, parcels.land_use == LandUse.PARK
    found[parks] = shapes.inner_points(shapes.to_shapely(parcels.shapes[parks]))
    return found
