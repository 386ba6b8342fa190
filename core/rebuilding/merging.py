"""Joins what the sectors made with what stands, into the fabric of the whole city."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from ..geometry import id_lookup
from ..geometry.containment import containing_rows
from ..geometry.proximity import Proximity, any_within
from ..incremental import retention
from ..incremental.splicing import spliced
from ..model.city import Blocks, Buildings, Fabric, Network, Parcels, Paths
from ..model.drawn_roads import REACH
from ..model.sites import Structures
from ..records import Array, concatenate
from ..roads import joining
from ..roads import network as net
from .context import Context
from .scope import Scope
from .sectors import Developed

_NO_ROWS = np.empty(0, np.int64)


def staying(context: Context, parcels: Parcels, scope: Scope, done: Sequence[Developed]) -> Array:
    """Returns which of the standing parcels stay.

    They are those outside the worked neighbourhoods and those that a sector kept. One that lies in
    no neighbourhood any more stays only if it is locked, or is a site.
    """
    rows = scope.parcel_rows
    stays = np.append(~scope.worked, False)[rows]
    stays |= (rows < 0) & (id_lookup.among(parcels.id, context.locks.parcels) | (parcels.site > 0))
    kept = np.concatenate([_NO_ROWS, *(sector.kept for sector in done)])
    stays[np.searchsorted(parcels.id, kept)] = True
    return stays


def merge(context: Context, standing: Fabric, scope: Scope, done: Sequence[Developed]) -> Fabric:
    """Returns the whole fabric. The standing tables must refer to the new neighbourhoods."""
    old = standing.parcels
    stays = staying(context, old, scope, done)
    new = concatenate([old.only(_NO_ROWS), *(sector.parcels for sector in done)])
    with ThreadPoolExecutor(1) as beside:
        buildings = beside.submit(_buildings, standing.buildings, old.id[~stays], done)
        structures = beside.submit(_structures, standing.structures, old.id[~stays], done)
        blocks = beside.submit(_blocks, standing.blocks, scope, done)
        parcels, roads = spliced(old, stays, new), scope.roads
        network, planned = standing.network, standing.planned
        grown = [sector.streets for sector in done if len(sector.streets.ends)]
        changed = np.concatenate([old.shapes[~stays].points, new.shapes.points])
        if grown or not (
            scope.same_layout
            and joining.serve_alike(roads.major, roads.streets, old.shapes, parcels.shapes, changed)
        ):
            network, planned = _roads(context, scope, grown, parcels)
    return replace(
        standing,
        network=network,
        planned=planned,
        blocks=blocks.result(),
        parcels=parcels,
        buildings=buildings.result(),
        structures=structures.result(),
        paths=_paths(standing, scope, done, network),
    )


def _roads(
    context: Context, scope: Scope, grown: list[Network], parcels: Parcels
) -> tuple[Network, Network]:
    """Returns the roads that are built, and the major ones that serve nothing and so are not."""
    roads, laid = scope.roads, scope.laid_streets
    merged = net.merge(roads.major, roads.streets, laid, *grown)
    local = roads.had_streets and not len(laid.ends)
    new = net.midpoints(net.select(merged, ~merged.kept)) if local else None
    built_up = context.settlement.towns.built_up
    return joining.join(merged, new, parcels.shapes.points, context.site, built_up)


def _paths(standing: Fabric, scope: Scope, done: Sequence[Developed], roads: Network) -> Paths:
    """Returns the paths of the land that was not worked and of the sectors, if they reach roads."""
    old = standing.paths
    stays = np.append(~scope.worked, False)[
        containing_rows(scope.table.shapes, old.ends.mean(axis=1))
    ]
    new = concatenate([old.only(_NO_ROWS), *(sector.paths for sector in done)])
    if len(new.id):
        near = net.select(
            roads, any_within(new.ends.reshape(-1, 2), net.midpoints(roads), 2 * REACH)
        )
        gaps = Proximity(net.segments(near), net.corridors(near), 1.0).gaps(new.ends.reshape(-1, 2))
        new = new.only((gaps[1] >= 0).reshape(-1, 2).all(axis=1))
    found = concatenate([old.only(stays), new])
    return found.only(np.argsort(found.id))


def _buildings(old: Buildings, cleared_parcels: Array, done: Sequence[Developed]) -> Buildings:
    new = concatenate([old.only(_NO_ROWS), *(each.buildings for each in done if each.buildings)])
    return spliced(old, ~id_lookup.among(old.parcel, cleared_parcels), new)


def _structures(old: Structures, cleared_parcels: Array, done: Sequence[Developed]) -> Structures:
    new = concatenate([old.only(_NO_ROWS), *(each.structures for each in done)])
    return spliced(old, ~id_lookup.among(old.parcel, cleared_parcels), new)


def _blocks(old: Blocks, scope: Scope, done: Sequence[Developed]) -> Blocks:
    stays = np.append(~scope.worked, False)[scope.block_rows]
    new = concatenate([old.only(_NO_ROWS), *(sector.blocks for sector in done)])
    return spliced(old, stays, retention.blocks(new, old.only(~stays)))
