"""Decides what each stretch of the water's edge is, from what stands behind it.

A dense town has quays, its industry has docks, and a thinner one has a beach where the sea is
shallow. Every other stretch stays a natural bank. These are shapes in plan, with no heights.
"""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy import ndimage

from ...geometry import keyed_random, shapes
from ...geometry.raster import Raster
from ...model.city import Fields, LandUse, Parcels
from ...model.sites import WATERSIDE, SiteKind
from ...records import Array
from ...runtime.cache import Slot
from ...site.survey import Site
from ..roads.paving import KERB_STEP

BEACH_REACH = 260.0  # m from a road, within which the city makes the ground of a beach

_QUAY, _BEACH = (-3.0, 24.0), (-14.0, 26.0)  # m from the shore
_QUAY_HEIGHT, _BEACH_HEIGHT = 9.0, 4.0  # m of land above the water, at the most
# People and jobs per hectare from which a shore is a quay, a dock or a beach.
_QUAY_DENSITY, _DOCK_DENSITY, _BEACH_DENSITY = 70.0, 14.0, 6.0
_BEHIND = 25.0  # m from the shore, where those densities are read
_REACH = 55.0  # m from a harbour or a marina, within which the shore is its quay
_SMALLEST = 400.0  # m²
_CELLS = Slot["_Cells"]()


@dataclass(frozen=True)
class Shores:
    """The built stretches of the water's edge, as polygons that reach a little into the water."""

    quays: shapely.Geometry
    docks: shapely.Geometry  # holds those parts of the quays that serve industry
    beaches: shapely.Geometry
    marinas: shapely.Geometry  # holds those parts of the quays that lie before such a site

    @property
    def vertices(self) -> Array:
        """The (n, 2) corners of the quays, the docks and the beaches."""
        return np.asarray(shapely.get_coordinates([self.quays, self.docks, self.beaches]))


NONE = Shores(*[shapely.Polygon()] * 4)


@dataclass(frozen=True)
class _Cells:
    """The cells of the fine grid that lie near the shore, with what the land there allows.

    Each allowance is about the metres to the end of the land that could be of that kind.
    """

    index: tuple[Array, ...]
    points: Array
    behind: Array  # for each, a point inland that is the same across the shore
    quay: Array
    beach: Array


def is_sea(site: Site, points: Array) -> Array:
    """Returns whether the water that is nearest to each of (n, 2) points is the sea."""
    return site.is_sea_level(site.water_level.at(points))


def _cells(site: Site) -> _Cells:
    def find() -> _Cells:
        margin, every = 2 * site.shore.cell, site.shore.values
        index = np.nonzero((every > _BEACH[0] - margin) & (every < _BEACH[1] + margin))
        points = (np.stack(index[::-1], axis=1) + 0.5) * site.shore.cell + site.shore.low
        shore, above = every[index], site.height.values[index] - site.water_level.values[index]
        quay = np.minimum.reduce([shore - _QUAY[0], _QUAY[1] - shore, 3 * (_QUAY_HEIGHT - above)])
        width = _BEACH[1] * (
            0.8 + 0.2 * keyed_random.noise(keyed_random.key(0, "beach"), points, 90.0)
        )
        beach = np.minimum.reduce([shore - _BEACH[0], width - shore, 8 * (_BEACH_HEIGHT - above)])
        inland = site.shore.gradient(points, site.shore.cell)
        waterline = points - shore[:, None] * inland
        beach = np.minimum(beach, 200 * (0.22 - site.slope(waterline)))
        beach = np.where(is_sea(site, points), beach, -margin)
        return _Cells(index, points, waterline + _BEHIND * inland, quay, beach)

    return site.cache.get(_CELLS, find, same=(site.shore, site.height))


def sandy(site: Site) -> Array:
    """Returns the (n, 2) middles of the cells that would be a beach if a town stood behind them."""
    cells = _cells(site)
    return np.asarray(cells.points[cells.beach > 0])


def activity(fields: Fields) -> Raster:
    """Returns the most people and jobs per hectare in or beside each cell of the coarse grid."""
    return _widened(fields.jobs, fields.population.values + fields.jobs.values)


def of(site: Site, fields: Fields, parcels: Parcels) -> Shores:
    """Returns the quays, docks and beaches of a city."""
    cells = _cells(site)
    if not len(cells.points):
        return NONE
    busy = activity(fields).sample(cells.behind)
    industrial, built = (
        fields.jobs.totals(parcels.shapes.middles, parcels.shapes.areas * use)
        for use in (parcels.land_use == LandUse.INDUSTRIAL, parcels.land_use != LandUse.PARK)
    )
    works = fields.jobs.values * industrial / built.clip(1)
    works = _widened(fields.jobs, works).sample(cells.behind)
    harbour, marina = (_before(parcels, kind, cells.behind) for kind in WATERSIDE)
    dock = 60 * (works / _DOCK_DENSITY - 1)
    dense = np.maximum.reduce([60 * (busy / _QUAY_DENSITY - 1), dock, harbour, marina])
    quay = np.minimum.reduce([cells.quay, dense, site.park.values[cells.index]])
    beach = np.minimum.reduce([cells.beach, 8 * (busy / _BEACH_DENSITY - 1), 1 - dense])

    def region(inside: Array, tolerance: float) -> shapely.Geometry:
        if inside.max() <= 0:
            return shapely.Polygon()
        values = np.full(site.shore.values.shape, -8.0, np.float32)
        values[cells.index] = inside
        found = shapes.region_above(site.shore.like(values), 0.0).simplify(tolerance)
        parts = shapes.polygons_of(found, _SMALLEST)
        return shapely.segmentize(shapely.multipolygons(parts), KERB_STEP)

    # Industry shares its cells with the town beside it, whose quay is a promenade.
    dock = np.minimum.reduce([dock, 60 * (works / busy.clip(1) - 0.4), -marina])
    dock, marina = np.minimum(np.maximum(dock, harbour), quay + 6), np.minimum(marina, quay + 6)
    return Shores(region(quay, 1.5), region(dock, 1.5), region(beach, 0.6), region(marina, 1.5))


def _before(parcels: Parcels, kind: SiteKind, points: Array) -> Array:
    """Returns the metres by which points lie within the reach of any site of one kind."""
    sites = shapely.union_all(
        shapes.to_shapely(parcels.shapes[np.flatnonzero(parcels.site == kind)])
    )
    found, near = np.full(len(points), -_REACH), shapes.within(sites.buffer(2 * _REACH), points)
    found[near] = _REACH - shapely.distance(sites, shapely.points(points[near]))
    return found


def _widened(grid: Raster, values: Array) -> Raster:
    return grid.like(ndimage.maximum_filter(values, 3))
