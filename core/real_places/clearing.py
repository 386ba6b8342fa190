"""Decides which parts of an imported place give way to what the artist has painted or drawn."""

from dataclasses import dataclass, replace

import numpy as np
import shapely
from scipy import ndimage

from ..geometry import id_lookup, shapes
from ..geometry.polygons import Polygons
from ..geometry.raster import Raster
from ..model import overrides, revisions
from ..model.city import City, Fabric
from ..model.design import Design
from ..model.layers import MASK_LEVEL
from ..model.mapped import MappedPlace
from ..model.place_types import HECTARE
from ..records import Array, concatenate
from ..roads import network as net
from ..runtime.cache import Slot
from ..site import mapped_land
from ..site.survey import Site, distance_to
from ..sites import land

_PAINTED = 4.0  # people and jobs per hectare; fainter paint would build nothing in its place
_FEWEST = 12.0  # people and jobs, from which there is a town to make
_MOSTLY = 0.35  # the share of a piece of land that paint must cover to clear it
_AT_SEA = 60.0  # m from the shore; nearer, an elevation model is too coarse to tell
_AROUND_A_SITE = 30.0  # m, which takes in its streets
_ACROSS_A_STREET = 24.0  # m
_SPARSEST = 30.0  # people per hectare, on land that is built anew without paint
_OVERLAP = 0.5  # m²
_KEEP_OUT, _ROWS = Slot[Array](), Slot[Raster]()


@dataclass(frozen=True)
class Left:
    """Which of a place's parcels and grounds still stand."""

    parcels: Array
    grounds: Array


def _land(place: MappedPlace) -> Polygons:
    return concatenate([place.fabric.parcels.shapes, place.details.grounds.shapes])


def _renewed(design: Design, place: MappedPlace, grid: Raster) -> Array:
    """Returns the cells around the artist's sites, and those of the areas that are revised."""
    quarters = place.fabric.neighbourhoods
    revised = revisions.applied(quarters, design.revisions)
    found = grid.enclosed(quarters.shapes[(revised.source >= 0) | (revised.roll > 0)].sides)
    for each in design.sites:
        half = np.array([each.width, each.depth]) / 2 + _AROUND_A_SITE
        corners = half @ (np.array([[-1, 1, 1, -1], [-1j, -1j, 1j, 1j]])) * np.exp(1j * each.angle)
        ring = np.stack([corners.real, corners.imag], axis=1) + each.middle
        found |= grid.enclosed(np.stack([ring, np.roll(ring, -1, axis=0)], axis=1))
    return found


def with_renewal(design: Design, place: MappedPlace, site: Site) -> Site:
    """Returns a site on which whatever is built anew without paint has the people that it had."""
    if not (design.sites or design.revisions):
        return site
    grid, buildings = site.height, place.fabric.buildings
    bare = _renewed(design, place, grid) & (site.population.values + site.jobs.values < _PAINTED)
    people, jobs = (
        ndimage.uniform_filter(grid.totals(buildings.places, count), int(100 / grid.cell))
        * (HECTARE / grid.cell**2)
        for count in (buildings.residents, buildings.jobs)
    )
    people = np.where(bare, np.maximum(people, _SPARSEST), site.population.values)
    jobs = np.where(bare, jobs.clip(0), site.jobs.values)
    return replace(
        site, population=grid.like(people.astype("f4")), jobs=grid.like(jobs.astype("f4"))
    )


def left(design: Design, place: MappedPlace, site: Site, previous: City | None) -> Left:
    """Returns what no paint covers. Under a lock, all stays as it was in the previous city."""
    grid, fabric, pieces = site.height, place.fabric, _land(place)
    covered = site.population.values + site.jobs.values >= _PAINTED
    covered |= (site.park.values < 0) | (site.keep_out.values <= 0)
    own_water = mapped_land.water(place, grid, site.cache) > MASK_LEVEL / 4
    flooded = site.painted_water.values > MASK_LEVEL
    covered |= (flooded | (site.shore.values < -_AT_SEA)) & ~own_water
    covered |= site.edge.values < 0
    count = len(pieces.ring_counts)
    rows = site.cache.get(
        _ROWS, lambda: grid.filled(pieces.sides, pieces.owner + 1), same=[place, grid]
    ).values.clip(0, count)
    cells, painted = (
        np.bincount(own, minlength=count + 1)[1:] for own in (rows.ravel(), rows[covered])
    )
    # A piece can be too small to hold the middle of any cell.
    gone = np.where(cells > 0, painted > _MOSTLY * cells, grid.like(covered).at(pieces.middles))
    under = grid.like(covered).at(fabric.buildings.places)
    gone[np.searchsorted(fabric.parcels.id, fabric.buildings.parcel[under])] = True

    ids = np.append(fabric.parcels.id, place.details.grounds.id)
    edited = overrides.parcels_of(fabric.parcels, [o for o in design.overrides if not o.removed])
    held = (site.locked.at(pieces.middles) < 0) | np.isin(ids, edited)
    if previous and previous.fabric.mapped:
        stood = np.append(previous.fabric.parcels.id, previous.fabric.mapped.grounds.id)
        gone = np.where(held, ~id_lookup.among(ids, stood), gone)
    gone |= np.isin(ids, [each.replaces for each in design.sites])
    return Left(*np.split(~gone, [len(fabric.parcels.id)]))


def free_of(standing: Left, place: MappedPlace, site: Site) -> Site:
    """Returns the site on which the paint is built, which keeps out of all that stands."""
    grid, chosen = site.height, np.append(standing.parcels, standing.grounds)

    def distances() -> Array:
        size, taken = (
            int(_ACROSS_A_STREET / grid.cell) | 1,
            mapped_land.taken(_land(place)[chosen], grid),
        )
        taken = ndimage.minimum_filter(ndimage.maximum_filter(taken, size), size)
        return np.asarray(np.minimum(distance_to(taken, grid.cell).clip(0), site.keep_out.values))

    same = place, site.keep_out.values
    found = site.cache.get(_KEEP_OUT, distances, same=same, equal=np.packbits(chosen))
    return replace(site, keep_out=grid.like(found))


def has_a_town(design: Design, free: Site, before: City | None) -> bool:
    """Returns whether anything is to be generated on the land that a place leaves free.

    So it is if a lock holds any of what the paint had made `before`.
    """
    if before and (free.locked.at(before.fabric.buildings.places) < 0).any():
        return True
    limits = free.keep_out, free.shore, free.park, free.locked
    usable = np.minimum.reduce([limit.values for limit in limits]) > 0
    painted = (free.population.values + free.jobs.values)[usable].sum() * free.height.cell**2
    return bool(not design.traits.needs_paint or painted / HECTARE >= _FEWEST)


def beside(standing: Left, place: MappedPlace, new: Fabric, walls: Array) -> Left:
    """Returns what stands, less what the roads, railways, walls and lots of a fabric lie on."""
    fabric, pieces = place.fabric, _land(place)
    gone = np.zeros(len(pieces.ring_counts), bool)
    ways = net.appended(new.network, new.railways.network if new.railways else net.EMPTY)
    ways = net.select(ways, ~ways.traits["mapped"] & ~ways.traits["tunnel"])
    lines = np.append(shapely.linestrings(net.segments(ways)), land.under(walls))
    if len(lines):
        reach = np.append(net.corridors(ways) - 0.5, np.zeros(len(lines) - len(ways.ends)))
        for table in (fabric.buildings, fabric.structures):
            rows, near = shapes.touching(
                table.footprints, shapely.box(*shapely.total_bounds(lines)).buffer(reach.max())
            )
            hit = rows[shapely.STRtree(near).query(lines, "dwithin", reach)[1]]
            gone[np.searchsorted(fabric.parcels.id, table.parcel[hit])] = True
    if len(lots := shapes.to_shapely(new.parcels.shapes)):
        rows, near = shapes.touching(pieces, shapely.box(*shapely.total_bounds(lots)))
        lot, piece = shapely.STRtree(near).query(lots, "intersects")
        shared = shapely.area(shapely.intersection(lots[lot], near[piece]))
        gone[rows[piece[shared > _OVERLAP]]] = True
    stands = np.append(standing.parcels, standing.grounds) & ~gone
    return Left(*np.split(stands, [len(standing.parcels)]))
