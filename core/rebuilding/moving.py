"""Brings the sites and the lots up to date after a move, once its roads are known."""

from dataclasses import replace

import numpy as np
import shapely
from scipy.spatial import KDTree

from ..geometry import bins, id_lookup, keyed_random, shapes
from ..geometry.proximity import any_within
from ..incremental.changes import Changes
from ..incremental.splicing import spliced
from ..model import overrides
from ..model.city import Fabric, LandUse, Network, Parcels
from ..model.looks.periods import UNLIMITED
from ..model.road_classes import IS_FAST, SERVED_WITHIN
from ..model.sites import Sites
from ..notes import setting_back
from ..progress import Progress
from ..records import Array, concatenate
from ..roads import network as net
from . import moved_sites, stages
from .context import Context
from .rerouting import Rerouted

_FRONTAGE = 2.0  # m around the land that a site leaves, within which new lots have their fronts
_DEEPEST = 150.0  # m from a change, within which the road of any lot that it touches lies
_REGRADED = 42.0  # m from a moved highway, railway or canal, within which floors follow the ground
_FURTHEST = 54.0  # m from a curve or the street round a site, which is 60 m from the site
_NEIGHBOURS = 12  # buildings, which are about those of the two sides of a short street
_GAINED = 0.5  # m² that a site must gain, for the lots there to make way
_SMALLEST_PARK = 300.0  # m²; a smaller piece of one is laid again with the lots


def rebuild(
    context: Context, old: Fabric, sites: Sites, roads: Rerouted, progress: Progress
) -> tuple[Fabric, Array]:
    """Returns the fabric with those `sites` that fit, and the parcels whose levels stay."""
    network = roads.network
    major = net.merge(net.select(network, network.major), roads.planned)
    sited = moved_sites.built(context, old, sites, network, roads.taken)
    land = shapely.union_all([roads.land, *_exchanged(old.parcels, sited.parcels)])
    land = shapely.union_all([land, *_without_a_road(sited.parcels, network, roads.land)])
    land = land.difference(context.locks.area.buffer(0.2))
    parcels = _with_parks_trimmed(sited.parcels, land)
    standing = replace(sited, network=network, planned=roads.planned, parcels=parcels)
    standing = _with_gardens_trimmed(standing, land)
    changes = Changes.only_on(land, context.cells)
    fabric = stages.rebuild(context, standing, major, changes, progress)
    fabric = _no_taller(_without_strays(fabric, old, roads.changes), old)
    rows = id_lookup.rows_of(fabric.buildings.id, old.buildings.id)
    stood = np.isin(fabric.buildings.parcel, old.parcels.id) & (rows >= 0)
    level = np.where(stood, old.buildings.level[rows], fabric.buildings.level)
    stood &= ~any_within(roads.corridors, fabric.buildings.places, _REGRADED)
    standing_on = np.setdiff1d(fabric.buildings.parcel[stood], fabric.buildings.parcel[~stood])
    return replace(fabric, buildings=replace(fabric.buildings, level=level)), standing_on


def _without_strays(fabric: Fabric, old: Fabric, changes: Array) -> Fabric:
    """Drops the new lots that are built far from some (n, 2) points, unless on a former site.

    A deep lot that gives way can open land behind it, which the move itself does not reach.
    """
    buildings, parcels = fabric.buildings, fabric.parcels
    new = buildings.only(~np.isin(buildings.parcel, np.append(old.parcels.id, fabric.sites.id)))
    former = (old.parcels.site > 0) & ~np.isin(old.parcels.id, parcels.id)
    footprints = shapes.to_shapely(new.footprints)
    near = shapely.dwithin(shapely.multipoints(changes), footprints, _FURTHEST)
    near |= shapely.intersects(
        shapely.union_all(shapes.to_shapely(old.parcels.shapes[former])), footprints
    )
    strays = new.parcel[~near]
    return replace(
        fabric,
        parcels=parcels.only(~np.isin(parcels.id, strays)),
        buildings=buildings.only(~np.isin(buildings.parcel, strays)),
        structures=fabric.structures.only(~np.isin(fabric.structures.parcel, strays)),
    )


def _no_taller(fabric: Fabric, old: Fabric) -> Fabric:
    """Lowers the buildings of new lots to the tallest of those that stood nearest to each.

    A few lots would otherwise hold all the people of a whole strip that has no other street.
    """
    buildings, before = fabric.buildings, old.buildings
    new = ~np.isin(buildings.parcel, fabric.sites.id) & (buildings.built == 0)
    if not (new.any() and len(before.id)):
        return fabric
    ranks = list(range(1, min(_NEIGHBOURS, len(before.id)) + 1))
    limits = np.full(len(new), UNLIMITED)
    limits[new] = before.floors[KDTree(before.places).query(buildings.places[new], ranks)[1]].max(1)
    return replace(fabric, buildings=overrides.lowered(buildings, limits))


def _exchanged(before: Parcels, now: Parcels) -> list[shapely.Geometry]:
    """Returns the land that sites have taken, and the land that they left with its frontage."""
    old, new = (
        shapely.union_all(shapes.to_shapely(each.shapes[each.site > 0])) for each in (before, now)
    )
    taken = shapes.polygons_of(new.difference(old), _GAINED)
    left = shapely.union_all(shapes.polygons_of(old.difference(new), _SMALLEST_PARK))
    left = left.buffer(_FRONTAGE)
    lots = shapely.buffer(shapes.touching(now.shapes, left)[1], 0.01, join_style="mitre")
    return [*taken, left.difference(shapely.union_all(lots))]


def _without_a_road(parcels: Parcels, network: Network, land: shapely.Geometry) -> Array:
    """Returns the middles of the lots near some land, which no road serves any longer."""
    rows, lots = shapes.touching(parcels.shapes, land.buffer(SERVED_WITHIN, quad_segs=2))
    lots = lots[(parcels.site[rows] == 0) & (parcels.land_use[rows] != LandUse.PARK)]
    local = _serving(network, land)
    lines = shapely.linestrings(net.segments(local))
    served = shapely.STRtree(lots).query(lines, "dwithin", local.width / 2 + SERVED_WITHIN)[1]
    return np.asarray(shapely.buffer(np.delete(lots, served), -_FRONTAGE, quad_segs=1))


def _serving(network: Network, land: shapely.Geometry) -> Network:
    """Returns the roads that the lots on or beside some land may front."""
    box = bins.span(np.nan_to_num(land.bounds).reshape(2, 2), _DEEPEST)
    local = net.select(network, ~IS_FAST[network.road_class])
    return net.select(local, bins.rows_within(net.midpoints(local), *box))


def _with_gardens_trimmed(fabric: Fabric, land: shapely.Geometry) -> Fabric:
    """Returns a fabric whose lots end short of some land, if that spares all that stands on them.

    A lot that would be left without a road is not trimmed, and so is laid again.
    """
    parcels, buildings, network = fabric.parcels, fabric.buildings, fabric.network
    local = _serving(network, land)
    lines, front, wider = (
        shapely.linestrings(net.segments(local)),
        buildings.front.copy(),
        land.buffer(0.1),
    )
    trimmed = {}
    for row, plot in zip(*shapes.touching(parcels.shapes, land), strict=True):
        own = np.flatnonzero(buildings.parcel == parcels.id[row])
        if parcels.site[row] or not len(own):
            continue
        sheds = fabric.structures.footprints[fabric.structures.parcel == parcels.id[row]]
        built = shapely.union_all(
            shapes.to_shapely(concatenate([buildings.footprints[own], sheds]))
        )
        for piece in shapely.get_parts(shapely.set_precision(plot.difference(wider), 0.001)):
            if built.difference(piece).area < 0.05:
                moved = setting_back.on_the_frontage(front[own[0]], buildings.inward[own[0]], piece)
                if shapely.dwithin(
                    shapely.Point(moved), lines, local.width / 2 + SERVED_WITHIN
                ).any():
                    trimmed[row], front[own] = piece, moved
    rows = np.array(list(trimmed), np.int64)
    new = replace(parcels.only(rows), shapes=shapes.from_shapely(np.array([*trimmed.values()])))
    parcels = spliced(parcels, ~np.isin(parcels.id, new.id), new)
    return replace(fabric, parcels=parcels, buildings=replace(buildings, front=front))


def _with_parks_trimmed(parcels: Parcels, land: shapely.Geometry) -> Parcels:
    """Returns parcels whose parks end short of some land, so that the rest of each one stays."""
    rows = np.flatnonzero((parcels.land_use == LandUse.PARK) & (parcels.site == 0))
    parks = shapes.to_shapely(parcels.shapes[rows])
    touched = shapely.intersects(land, parks)
    left = shapely.set_precision(shapely.difference(parks[touched], land.buffer(0.1)), 0.001)
    pieces, own = shapely.get_parts(left, return_index=True)
    large = shapely.area(pieces) >= _SMALLEST_PARK
    ids = keyed_random.ids_at(keyed_random.key(0, "park"), shapes.inner_points(pieces[large]))
    new = parcels.only(rows[touched][own[large]])
    stays = ~np.isin(np.arange(len(parcels.id)), rows[touched][own[large]])
    return spliced(parcels, stays, replace(new, shapes=shapes.from_shapely(pieces[large]), id=ids))
