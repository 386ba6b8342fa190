"""Makes the changed part of a city's geometry again, from its major roads down to its buildings."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
import shapely

from ..districts import estates
from ..districts.brief import Briefing, Sector, Standing
from ..districts.land_use import allotment as allotting
from ..districts.land_use.allotment import Allotment
from ..geometry.raster import Raster
from ..incremental.changes import Changes
from ..model import master_plan
from ..model.city import Fabric, Network, Parcels
from ..parcels import lot_uses
from ..progress import Progress, within
from ..records import Array, concatenate
from ..roads import network as net
from ..runtime.process_pool import in_parallel, in_parts
from ..sites import land
from . import merging, sectors
from . import scope as scoping
from .context import Context
from .scope import Scope
from .sectors import Builder, Developed

_BEFORE_BUILDINGS = 0.7  # of the work, where buildings wait for the land use of the whole city


def rebuild(
    context: Context, standing: Fabric, decided: Network, changes: Changes, progress: Progress
) -> Fabric:
    """Returns the fabric with its changed parts made again, and the rest as it stands.

    The `decided` roads are the major ones, and any streets that the layout lays itself.
    """
    scope = scoping.find(context, standing, decided, changes)
    standing = replace(
        standing,
        neighbourhoods=scope.table,
        parcels=sectors.in_neighbourhoods(standing.parcels, scope.parcel_rows, scope.table.id),
        blocks=sectors.in_neighbourhoods(standing.blocks, scope.block_rows, scope.table.id),
    )
    design, site, settlement = context.design, context.site, context.settlement
    allotment = allotting.plan(
        scope.division,
        scope.table,
        design,
        site=site,
        fields=settlement.fields,
        towns=settlement.towns,
        roads=scope.roads.major,
    )
    if allotment:
        zoning = allotment.zoned(settlement.zoning, scope.division, site)
        context = replace(context, settlement=replace(settlement, zoning=zoning))

    builder = Builder.of(estates.with_forms(context.settlement.zoning), scope.table.id)
    briefing = _briefing(context, standing, scope, allotment, changes)
    work = partial(_work_of, briefing, scope.regrown, scope.rebuilt, builder)
    share = _BEFORE_BUILDINGS if allotment else 1.0
    done = in_parts(work, scope.sectors(design), within(progress, 0, share), "Building districts")
    progress("Joining districts", share)
    if allotment and done:
        done, crowding = _allot_lots(context, standing.parcels, scope, allotment, done)
        standing = replace(standing, neighbourhoods=replace(allotment.table, crowding=crowding))
        to_build = [sector.to_build for sector in done if sector.to_build]
        built = in_parallel(
            builder.build, to_build, within(progress, share, 1), "Raising buildings"
        )
        done = [sector.built_with(*own) for sector, own in zip(done, built, strict=True)]
    return merging.merge(context, standing, scope, done)


def _briefing(
    context: Context, standing: Fabric, scope: Scope, allotment: Allotment | None, changes: Changes
) -> Briefing:
    streets = scope.roads.streets
    if len(scope.laid_streets.ends):
        streets = net.merge(streets, net.flagged(scope.laid_streets, kept=True))
    known = Standing(
        standing,
        scope.roads.major,
        streets,
        scope.parcel_rows,
        scope.block_rows if scope.same_layout and not changes.ground.any() else None,
        context.locks,
        land.reserved(standing, context.design.walls),
        context.cells.basis.like(context.cells.basis.values["retouched"]),
    )
    return Briefing(known, context.site, context.settlement, context.design.settings, allotment)


def _work_of(
    briefing: Briefing, regrown: Raster, rebuilt: shapely.Geometry, builder: Builder, sector: Sector
) -> Callable[[], Developed]:
    """Returns the work on one sector, which holds only what it needs and so is quick to send."""
    if sector.anew:
        regrown, rebuilt = regrown.like(np.ones_like(regrown.values)), sector.shape
    brief = briefing.brief(sector, regrown, rebuilt)
    return partial(sectors.develop, brief, builder, build=briefing.allotment is None)


def _allot_lots(
    context: Context, old: Parcels, scope: Scope, allotment: Allotment, done: list[Developed]
) -> tuple[list[Developed], Array]:
    """Gives the lots of all sectors their uses together, so that the shares of land use are met.

    Returns the sectors with those lots, and the crowding of each neighbourhood.
    """
    design, settlement = context.design, context.settlement
    stays = merging.staying(context, old, scope, done)
    fixed = concatenate([old.only(stays), *(sector.parcels for sector in done)])
    all_new = design.traits.has_master_plan and (scope.anew | (scope.division.inherited < 0)).all()
    shares = master_plan.normalised(design.master_plan.settings.shares) if all_new else None
    ground = lot_uses.Ground(
        context.site, settlement.fields, estates.with_forms(settlement.zoning), design.settings.seed
    )
    to_build = [sector.to_build for sector in done if sector.to_build]
    lots = concatenate([own.lots for own in to_build])
    lots, crowding = lot_uses.allot(lots, fixed, allotment, shares, ground)
    bounds = np.cumsum([0, *(own.lots.row_count for own in to_build)])
    allotted = [
        replace(sector, to_build=replace(own, lots=lots.only(np.arange(start, end))))
        for sector, own, start, end in zip(done, to_build, bounds, bounds[1:], strict=False)
    ]
    return allotted, crowding
