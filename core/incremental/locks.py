"""What of the previous city must stay exactly as it is."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from ..geometry import bins, shapes
from ..geometry.polygons import Polygons
from ..geometry.raster import Raster
from ..model import overrides
from ..model.city import City, Fabric, LandUse, Network, Override, Parcels
from ..model.design import Design
from ..model.road_classes import WIDEST_CORRIDOR
from ..records import Array
from ..roads import network as net
from ..roads import passes
from ..runtime.cache import Slot
from ..site.survey import Site, distance_to

JOINABLE_BEYOND = 12.0  # m from a lock, from where new roads may meet those that leave it
_LEAD = (32.0, 75.0)  # m of street and of major road kept past a lock, for new ones to meet
_DETOUR = 200.0  # m past a lock, within which roads are kept to hold the locked ones together
_ON_A_PARCEL = 0.5  # m
_HELD = Slot[tuple["Locks", Raster, Raster]]()


@dataclass(frozen=True)
class Locks:
    """The land and the parcels that must stay exactly as they are."""

    area: shapely.Geometry  # nothing new is built here: the paint and the locked parcels
    parcels: Array  # ids
    built_on: shapely.STRtree  # the locked parcels, parks apart

    def crossed_by(self, network: Network) -> Array:
        """Returns which new segments would take land from a locked parcel."""
        new = np.flatnonzero(~network.kept)
        hit = np.zeros(len(network.ends), bool)
        if len(self.built_on):
            lines = shapely.linestrings(net.segments(network)[new])
            reach = network.width[new] / 2 + _ON_A_PARCEL
            hit[new[self.built_on.query(lines, "dwithin", reach)[0]]] = True
        return hit


NONE = Locks(shapely.Polygon(), np.empty(0, np.int64), shapely.STRtree([]))


def find(design: Design, site: Site, previous: City | None) -> tuple[Locks, Site]:
    """Returns the locks, and the site with its distances to them.

    Every parcel that the Lock layer touches is locked, and so is that of each changed building.
    With no previous city nothing is locked.
    """
    edited = [override for override in design.overrides if not override.removed]
    if previous is None or not (edited or site.locked.values.min() < 0):
        return NONE, site
    parcels = previous.fabric.parcels
    locks, locked, built = site.cache.get(
        _HELD,
        lambda: _held(parcels, edited, site.locked),
        same=[parcels, site.locked.values],
        equal=edited,
    )
    return locks, replace(site, locked=locked, locked_parcels=built)


def _held(
    parcels: Parcels, edited: list[Override], painted: Raster
) -> tuple[Locks, Raster, Raster]:
    """Returns the locks, the distance to all that is locked, and that to its built parcels."""
    paint = shapes.region_above(painted.like(-painted.values), -painted.cell)
    held = np.isin(parcels.id, overrides.parcels_of(parcels, edited))
    near = bins.overlapping(bins.of_polygons(parcels.shapes), *np.reshape(paint.bounds, (2, 2)))
    near, plots = np.union1d(near, np.flatnonzero(held)), np.empty(len(held), object)
    plots[near] = shapes.to_shapely(parcels.shapes[near])
    shapely.prepare(paint)
    held[near] |= shapely.intersects(paint, plots[near])
    built = held & (parcels.land_use != LandUse.PARK)

    def covered(polygons: Polygons) -> Array:
        return painted.enclosed(polygons.sides)

    beyond = plots[held][~shapely.contains_properly(paint, plots[held])]
    area = shapely.union_all([paint, *shapely.buffer(beyond, 0.05, join_style="mitre")])
    masks = (painted.values < 0) | covered(parcels.shapes[held]), covered(parcels.shapes[built])
    whole, on_parcels = (painted.like(distance_to(mask, painted.cell)) for mask in masks)
    return Locks(area, parcels.id[held], shapely.STRtree(plots[built])), whole, on_parcels


def all_but(land: shapely.Geometry, site: Site) -> Site:
    """Returns a site on which all is locked but some land."""
    grid = site.locked
    free = grid.enclosed(shapes.regions([land])[0].sides) & (grid.values > 0)
    return replace(site, locked=grid.like(-distance_to(free, grid.cell)))


def marked(fabric: Fabric, locks: Locks, site: Site) -> Fabric:
    """Returns a fabric whose roads are flagged as locked or not, with none planned under a lock."""
    network, planned = fabric.network, fabric.planned
    locked = np.zeros(len(network.ends), bool)
    if not locks.area.is_empty:
        middles = net.midpoints(network)
        away = site.locked.sample(middles)
        # A single lot can be too small for the grid to show it.
        reach = 2 * WIDEST_CORRIDOR
        near = bins.rows_within(middles, *bins.span(shapely.get_coordinates(locks.area), reach))
        frontage = near[locks.built_on.query(shapely.points(middles[near]), "dwithin", reach)[0]]
        away[frontage] = np.minimum(away[frontage], 0)
        locked = away < np.choose(network.major, _LEAD)
        locked = passes.connecting(network, locked, away < _DETOUR)
        planned = net.select(planned, site.locked.sample(net.midpoints(planned)) > _LEAD[1])
        both = net.merge(net.flagged(network, kept=True), net.flagged(planned, kept=False))
        both = passes.drop_islands(both, both.kept)
        planned = net.select(both, ~both.kept)
    return replace(fabric, network=net.flagged(network, locked=locked), planned=planned)


def remnant(fabric: Fabric, locks: Locks) -> Fabric:
    """Returns only the locked roads, parcels and buildings of a fabric."""
    none = np.empty(0, np.int64)
    return Fabric(
        net.select(fabric.network, fabric.network.locked),
        net.EMPTY,
        fabric.neighbourhoods.only(none),
        fabric.blocks.only(none),
        fabric.parcels.only(np.isin(fabric.parcels.id, locks.parcels)),
        fabric.buildings.only(np.isin(fabric.buildings.parcel, locks.parcels)),
        paths=fabric.paths.only(shapes.within(locks.area, fabric.paths.ends).all(axis=1)),
        sites=fabric.sites.only(np.isin(fabric.sites.id, locks.parcels)),
        structures=fabric.structures.only(np.isin(fabric.structures.parcel, locks.parcels)),
    )
