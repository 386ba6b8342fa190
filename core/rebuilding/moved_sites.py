"""Which sites a move brings, takes away or cuts, and what is left of those that it cuts."""

from dataclasses import replace

import numpy as np
import shapely

from ..geometry import shapes
from ..incremental.splicing import spliced
from ..model.city import Fabric, Network
from ..model.road_classes import IS_FAST, SERVED_WITHIN
from ..model.sites import BEHIND_THE_TRACKS, NO_SITES, WATERSIDE, SiteKind, Sites
from ..records import concatenate
from ..roads import network as net
from ..sites import placing, precincts
from . import siting
from .barriers import Barriers
from .context import Context

_OFF_THE_LINE = 1.5  # m by which a railway may miss the platforms of its station
_INLAND = 60.0  # m from the water, from which a harbour's front has lost it
_GRAZED = 0.5  # m² of a site that a road may take without cutting it
_LEAST = 0.5  # the share of its land that a site must keep, to stand as it is


def wanted(context: Context, fabric: Fabric, placed: Sites, left: Barriers) -> Sites:
    """Returns the artist's `placed` sites, and the founded ones that are not in their way.

    Where a railway has `left` a founded station, that follows it if there is room. A harbour whose
    canal has gone goes too.
    """
    old, site = fabric.sites, context.site
    locked, plots = np.isin(old.id, context.locks.parcels), precincts.grounds(old)
    new = placed.only(~np.isin(placed.id, old.id))
    stays = old.placed | ~shapely.intersects(placing.enclosures(new), plots)
    stays &= ~siting.withdrawn(old, placed, context.design)
    beside = stays & ~(old.placed | locked) & shapely.dwithin(left.land(), plots, _INLAND)
    stays &= ~(beside & np.isin(old.kind, WATERSIDE) & (site.shore.sample(old.front) > _INLAND))
    following = [NO_SITES]
    for row in np.flatnonzero(beside & (old.kind == SiteKind.STATION)):
        if not _is_on_the_line(station := old.only(np.array([row])), context):
            stays[row] = False
            following.append(
                _followed(station, context, fabric, concatenate([old.only(stays), new]))
            )
    return concatenate([old.only(stays | locked), new, *following])


def _is_on_the_line(station: Sites, context: Context) -> bool:
    """Returns whether the railway still runs through the middle of a table of one station."""
    railways = context.site.railways
    if railways is None:
        return False
    middle = station.front[0] + station.inward[0] * (station.size[0, 1] - BEHIND_THE_TRACKS)
    track = shapely.linestrings(net.segments(railways.network))
    return bool(shapely.dwithin(shapely.Point(middle), track, _OFF_THE_LINE).any())


def _followed(station: Sites, context: Context, fabric: Fabric, others: Sites) -> Sites:
    """Returns a table of one station on its moved railway, or none if it has no room there."""
    size, site = station.size[0], context.site
    frame = placing.snapped(SiteKind.STATION, station.corners()[0].mean(axis=0), size, site)
    if frame is None:
        return NO_SITES
    found = precincts.create(SiteKind.STATION, *frame, size, int(station.seed[0]))
    major = net.select(fabric.network, fabric.network.major)
    in_the_way = [*shapely.linestrings(net.segments(major)), *precincts.grounds(others)]
    is_blocked = shapely.intersects(placing.enclosures(found), [*in_the_way, context.locks.area])
    is_dry = site.to_water_or_edge(found.corners(precincts.MARGIN)).min() > 0
    return found if is_dry and not is_blocked.any() else NO_SITES


def built(
    context: Context, fabric: Fabric, sites: Sites, roads: Network, taken: shapely.Geometry
) -> Fabric:
    """Returns a fabric with those of some sites that fit among new roads, off the `taken` land.

    A site that only loses open ground stands. One that loses a building is laid out again.
    """
    parcels, doubted = fabric.parcels, ~np.isin(sites.id, fabric.sites.id)
    local = net.select(roads, ~IS_FAST[roads.road_class])
    lines, trimmed = shapely.linestrings(net.segments(local)), {}
    for row in np.flatnonzero(~doubted & ~np.isin(sites.id, context.locks.parcels)):
        own, at = sites.id[row], int(np.searchsorted(parcels.id, sites.id[row]))
        plot = shapes.to_shapely(parcels.shapes[np.array([at])])[0]
        if plot.intersection(taken).area > _GRAZED:
            on_it = (
                each.footprints[each.parcel == own]
                for each in (fabric.buildings, fabric.structures)
            )
            covered = shapely.union_all(shapes.to_shapely(concatenate(list(on_it))))
            rest = shapely.set_precision(plot.difference(taken.buffer(0.1)), 0.001)
            pieces = shapes.polygons_of(rest, _LEAST * plot.area)
            if not len(pieces) or covered.difference(pieces[0]).area > 0.05:
                doubted[row] = True
                continue
            trimmed[at] = plot = shapely.set_precision(pieces[0], 0)
        doubted[row] = not shapely.dwithin(plot, lines, local.width / 2 + SERVED_WITHIN).any()
    outlines = shapes.from_shapely(np.array([*trimmed.values()]))
    new = replace(parcels.only(np.array(list(trimmed), np.int64)), shapes=outlines)
    fabric = replace(fabric, parcels=spliced(parcels, ~np.isin(parcels.id, new.id), new))
    freed = np.isin(fabric.buildings.parcel, np.setdiff1d(fabric.sites.id, sites.id[~doubted]))
    jobs = float(fabric.buildings.jobs[freed].sum())
    return siting.surveyed(context, fabric, sites, doubted, roads, most_jobs=jobs)
