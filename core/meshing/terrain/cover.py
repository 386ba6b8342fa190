"""Decides what covers the land between the roads: gardens, yards, parks, water and shores.

A cover is flat shapes for the whole city, with no triangles and no heights. `patch` says where
ground is made at all, and `tile_surface` cuts these shapes into it, one tile at a time.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely
from scipy.spatial import KDTree

from ...blocks import footpaths
from ...blocks.simplifying import LARGE
from ...geometry import bins, shapes
from ...geometry.bins import Index
from ...geometry.containment import containing_rows, rows_containing_middles
from ...geometry.polygons import Polygons
from ...geometry.random_kernels import uniform_by_id
from ...geometry.raster import Raster
from ...geometry.spatial_hash import SpatialHash, hashes
from ...model.city import Buildings, City, LandUse, Parcels, PathKind, Paths
from ...model.ground_patterns import ALL_ALONG, FORECOURT, Lot
from ...model.layers import MASK_LEVEL
from ...model.looks.entries import colours
from ...model.tiles import Surface
from ...records import Array, Table, concatenate
from ...runtime.cache import Slot
from ...site.survey import Site
from .. import faces
from ..buildings.styling import looks_like_a_house
from ..buildings.walls import Lots
from ..look_map import LookMap
from ..roads.ages import Ages, beside
from ..roads.paving import KERB_STEP
from ..salts import PlotSalt
from . import shores
from .patch import TILE

# At Envelope detail, a block has its parcels' surface once they cover this share of it. The second
# share is for a vast block, which is countryside unless it is a park or an estate.
_BUILT_UP = (0.3, 0.65)
_VAST = 250_000.0  # m²
_SHORE_STEP = 16.0  # m
_AFTER_ITS_ROAD = 0.03  # of the age, for a plot with no building of its own
_COURTYARD = 0.5  # share of an enclosed block under parcels, above which the rest is built up too
_LARGEST_YARD = 1500.0  # m²; a larger courtyard is planted
_LARGEST_GARDEN = 7000.0  # m²; a larger one is left as the land is
_STEEPEST_YARD = 0.12  # rise over run; a steeper yard becomes a garden
_URBAN = (4, 4.0)  # a row of so many floors has a paved front, if it is set back by fewer m
_CAR_PARK = 9.5  # m of setback that hold a row of cars
_SQUARE = (4000.0, 300.0)  # a park smaller than this many m², among so many per hectare, is paved
_NEAR_A_GATE = 25.0  # m within which a pavement runs past gardens
_WATER = Slot[shapely.Geometry]()
_BLOCK_AGES = Slot[Array]()


@dataclass(frozen=True)
class Plots(Table):
    """The pieces of land that each have one surface, with one row for each.

    The parcels come first, then the paths and the grounds of sites, and then the courtyards that
    those leave in their blocks. At Envelope detail a plot is a whole block.
    """

    id: Array
    surface: Array  # a Surface
    look: Array  # its position in `LookMap.every`
    tint: Array  # of its grass
    front: Array  # (n, 2): the origin of its frame, which is the middle of a built plot's frontage
    inward: Array  # (n, 2): a unit vector away from the street
    drive: Array  # m along the street from the origin to its drive, or NOWHERE
    path: Array  # likewise to the path to its door, or ALL_ALONG if its front is paved
    setback: Array  # m from the street to its building; 0 if it has none
    bends: Array  # (n, 3): the last three numbers of its Lot
    returns: Array  # (n, 4): as in Surrounds
    terrace: Array  # the floor towards which it is levelled, or NaN
    built: Array  # the city's age, from 0 to 1, at which it appeared
    is_path: Array  # or part of a site; nothing is planted on either by chance
    is_yard: Array  # whether it lies behind a building that stands on the pavement

    @property
    def lot(self) -> Lot:
        """How each is paved."""
        return Lot(self.drive, self.path, self.setback, *self.bends.T)

    def local(self, points: Array) -> Array:
        """Returns (n, ..., 2) points in their plots' frames: along the street, and away from it."""
        shape = (-1, *[1] * (points.ndim - 2))
        x, y = (points[..., axis] - self.front[:, axis].reshape(shape) for axis in (0, 1))
        nx, ny = (self.inward[:, axis].reshape(shape) for axis in (0, 1))
        return np.stack([x * ny - y * nx, x * nx + y * ny], axis=-1)

    def world(self, along: Array, away: Array) -> Array:
        """Returns the (n, 2) points so many metres along and away from each plot's street."""
        sideways = self.inward[:, ::-1] * (1, -1)
        return np.asarray(self.front + along[:, None] * sideways + away[:, None] * self.inward)


@dataclass(frozen=True)
class SiteGrounds(Table):
    """The pieces of a site's parcel that each have one surface."""

    shapes: Polygons
    id: Array  # of the site
    surface: Array
    front: Array  # (n, 2): the origin of its frame
    inward: Array
    parking: Array  # m from its front that are a car park
    built: Array


NOWHERE = 1000.0  # m; where a drive or a path is, if there is none


class Cover:
    """The plots, painted water and built shores of a whole city, as shapes in plan."""

    def __init__(
        self,
        outlines: Polygons,
        courts: Polygons,
        plots: Plots,
        site: Site,
        built_shores: shores.Shores,
    ) -> None:
        """Takes the shapes of the plots, in the order of their rows: `outlines`, then `courts`.

        Outlines are cut into the ground. A court is a whole enclosed block, and its plot takes
        whatever the roads and the outlines leave of it.
        """
        self.outlines, self.courts, self.plots, self.shores = outlines, courts, plots, built_shores
        self.parcel_count = len(outlines.ring_counts)
        self.parcels, self.courtyards = Index.of_runs(outlines), Index.of_runs(courts)
        self.water = site.cache.get(
            _WATER, lambda: _water(site.painted_water), same=[site.painted_water]
        )

    def spatial_hash(self, extent: Raster) -> SpatialHash:
        """Returns a spatial hash of the cover, which gives a fingerprint for any box in `extent`.

        A large plot's outline counts only where it runs, so that far tiles stay as they are.
        """
        found, shapes = SpatialHash(extent), concatenate([self.outlines, self.courts])
        own = hashes(*vars(self.plots).values(), np.arange(len(self.plots.id)) < self.parcel_count)
        large = shapes.areas > LARGE
        found.add(bins.of_polygons(shapes)[~large], hashes(own, shapes)[~large])
        shapes, own = shapes[large], own[large]
        found.add(bins.of_segments(shapes.sides, 0.0), hashes(shapes.sides, own[shapes.owner]))
        middles = Raster.covering(extent.low, extent.high, TILE).centres().reshape(-1, 2)
        holder = containing_rows(shapes, middles)  # for a tile that lies wholly within one
        found.add(middles[holder >= 0], own[holder[holder >= 0]])
        edge = np.concatenate([self.shores.vertices, shapely.get_coordinates(self.water)])
        return found.add(edge, hashes(edge))

    def to_plots(self, points: Array, most: float) -> Array:
        """Returns the metres from each point to the nearest plot's front, or inf beyond `most`."""
        return np.asarray(self._fronts.query(points, distance_upper_bound=most)[0])

    def gates(self, points: Array) -> tuple[Array, Array]:
        """Returns where the nearest drive and path to each point meet the street, as (n, 2, 2).

        The second array holds the width of the wider one in metres, or 0 if no garden is near.
        """
        found, widths = np.stack([points + NOWHERE] * 2, axis=1), np.zeros(len(points))
        for way, (places, width, tree) in enumerate(self._gates):
            gap, row = tree.query(points, distance_upper_bound=_NEAR_A_GATE)
            near = np.isfinite(gap)
            found[near, way] = places[row[near]]
            widths[near] = np.maximum(widths[near], width[row[near]])
        return found, widths

    @cached_property
    def _gates(self) -> list[tuple[Array, Array, KDTree]]:
        """The places, the widths and a tree of the mouths of all drives, and then of all paths."""
        gardens, found = self.plots.only(self.plots.surface == Surface.GARDEN), []
        places, widths = gardens.lot.gates()
        for along, width in zip(places.T, widths.T, strict=True):
            own = np.abs(along) < NOWHERE / 2
            points = gardens.world(along, 0 * along)[own]
            found.append((points, width[own], KDTree(points, balanced_tree=False)))
        return found

    @cached_property
    def _fronts(self) -> KDTree:
        return KDTree(self.plots.front, balanced_tree=False)


def of_parcels(
    city: City,
    parcels: Parcels,
    buildings: Buildings,
    lots: Lots,
    site: Site,
    *,
    looks: LookMap,
    ages: Ages,
    grounds: list[SiteGrounds],
) -> Cover:
    """Returns the cover for Full detail, with a plot for each parcel and each built-up courtyard.

    `lots` has a row for each of the buildings. The `grounds` of sites replace their parcels.
    """
    activity, blocks = shores.activity(city.fields), city.fabric.blocks
    middles, area = parcels.shapes.middles, parcels.shapes.areas
    enclosed = blocks.only(blocks.enclosed)
    block = containing_rows(enclosed.shapes, middles)
    under, hard = (
        np.bincount(block + 1, area * share, len(enclosed.id) + 1)[1:]
        for share in (1, parcels.paved)
    )
    left = enclosed.shapes.areas - under
    filled = (under > _COURTYARD * enclosed.shapes.areas) & (left < _LARGEST_GARDEN)

    ids = np.append(parcels.id, enclosed.id[filled])
    middles = np.concatenate([middles, enclosed.shapes.middles[filled]])
    park = parcels.land_use == LandUse.PARK
    square = park & (area < _SQUARE[0]) & (activity.at(middles[: len(area)]) > _SQUARE[1])
    square &= uniform_by_id(parcels.id, PlotSalt.PAVED) < 0.7
    square |= park & parcels.paved & (parcels.place_type == "PARK")  # within a pedestrian ring
    # A small shop or office that stands free looks like a house, and so has a garden.
    rows, paved = np.searchsorted(parcels.id, buildings.parcel), parcels.paved.copy()
    paved[rows[looks_like_a_house(buildings)]] = False
    surface = np.select(
        [square, park, paved],
        [Surface.PLAZA, Surface.PARK, Surface.YARD],
        Surface.GARDEN,
    )
    paved_court = (hard > 0.9 * under)[filled] & (
        uniform_by_id(enclosed.id[filled], PlotSalt.PAVED) < 0.6
    )
    paved_court &= left[filled] < _LARGEST_YARD
    surface = np.append(surface, np.where(paved_court, Surface.YARD, Surface.GARDEN))
    surface[(surface == Surface.YARD) & (site.slope(middles) > _STEEPEST_YARD)] = Surface.GARDEN
    corners = np.concatenate(
        [p.points[p.starts] for p in (parcels.shapes, enclosed.shapes[filled])]
    )
    plots = _bare_plots(ids, surface, middles, looks, ages.at(corners) + _AFTER_ITS_ROAD)
    _lay_out(plots, rows, buildings, lots)
    # Of several buildings on a mapped lot, the one whose id it has lays it out.
    main = np.flatnonzero(buildings.id == buildings.parcel)
    _lay_out(plots, rows[main], buildings.only(main), lots.only(main))
    # A lot is paved only once the house that first stood there has gone.
    plots.built[rows] = np.where(parcels.paved[rows], buildings.built, buildings.founded)
    around = np.bincount(block + 1, area * plots.built[: len(area)], len(enclosed.id) + 1)[1:]
    plots.built[len(area) :] = (around / np.maximum(under, 1))[filled]
    cars = looks.in_period("cars")[plots.look]
    surface[rows[paved[rows] & (lots.setback > _CAR_PARK) & cars[rows]]] = Surface.CAR_PARK
    plots.drive[~cars], plots.bends[~cars] = NOWHERE, 0
    strips, ways = _of_paths(city.fabric.paths, looks, ages)
    own = np.arange(len(ids)) < len(area)
    ordinary = np.flatnonzero(parcels.site == 0)
    outlines = [parcels.shapes[ordinary], strips, *(each.shapes for each in grounds)]
    of_sites = [_of_sites(concatenate(grounds), looks)] if grounds else []
    plots = concatenate([plots.only(ordinary), ways, *of_sites, plots.only(~own)])
    return Cover(
        concatenate(outlines),
        enclosed.shapes[filled],
        plots,
        site,
        shores.of(site, city.fields, parcels),
    )


def _lay_out(plots: Plots, rows: Array, buildings: Buildings, lots: Lots) -> None:
    """Gives some rows of the plots the frames, drives, paths and terraces of their buildings."""
    plots.front[rows], plots.inward[rows] = buildings.front, buildings.inward
    plots.drive[rows], plots.path[rows], plots.setback[rows] = np.nan_to_num(
        [lots.around.drive, lots.path, lots.setback], nan=NOWHERE
    )
    plots.bends[rows] = np.stack([lots.around.swerve, lots.around.wider, lots.around.joined], 1)
    plots.returns[rows] = lots.around.returns
    plots.is_yard[rows] = buildings.attached & (lots.setback < 1)
    plots.path[plots.is_yard] = NOWHERE
    is_urban = buildings.attached & (buildings.floors >= _URBAN[0]) & (lots.setback < _URBAN[1])
    paved_front = lots.has_shop | (is_urban & ~plots.is_yard[rows])
    plots.path[rows[paved_front & (plots.surface[rows] == Surface.GARDEN)]] = ALL_ALONG
    plots.bends[np.abs(plots.path) >= NOWHERE] = 0
    plots.terrace[rows] = np.where(lots.terraced, buildings.level, np.nan)


def _of_paths(paths: Paths, looks: LookMap, ages: Ages) -> tuple[Polygons, Plots]:
    """Returns the outlines and the plots of some paths, which are paved along their length."""
    strips, right = footpaths.strips(paths), faces.frames(paths.ends)[2]
    surface = np.where(paths.kind == PathKind.SERVICE_LANE, Surface.YARD, Surface.FLAGSTONES)
    built = np.maximum(*(ages.at(paths.ends[:, end]) for end in (0, 1))) + _AFTER_ITS_ROAD
    plots = _bare_plots(paths.id, surface, paths.ends.mean(axis=1), looks, built)
    front = plots.front - right * paths.width[:, None] / 2
    outlines = shapes.from_shapely(shapely.segmentize(strips, KERB_STEP / 2))
    return outlines, replace(plots, front=front, inward=right, is_path=~plots.is_path)


def _of_sites(grounds: SiteGrounds, looks: LookMap) -> Plots:
    plots = _bare_plots(grounds.id, grounds.surface, grounds.front, looks, grounds.built)
    setback = (grounds.parking + FORECOURT) * (grounds.parking > 0)
    return replace(plots, inward=grounds.inward, setback=setback, is_path=~plots.is_path)


def of_blocks(city: City, parcels: Parcels, site: Site, looks: LookMap) -> Cover:
    """Returns the cover for Envelope detail, where a block has most of its parcels' surface."""
    blocks = city.fabric.blocks
    block, area = rows_containing_middles(blocks.shapes, parcels.shapes), parcels.shapes.areas
    under, hard, green = (
        np.bincount(block + 1, area * share, len(blocks.id) + 1)[1:]
        for share in (1, parcels.paved, parcels.land_use == LandUse.PARK)
    )
    used = under > np.take(_BUILT_UP, blocks.shapes.areas > _VAST) * blocks.shapes.areas
    rows = np.append(
        np.flatnonzero(used & ~blocks.enclosed), np.flatnonzero(used & blocks.enclosed)
    )
    middles = blocks.shapes.middles[rows]
    level = site.slope(middles) < _STEEPEST_YARD
    surface = np.select(
        [2 * green[rows] > under[rows], (2 * hard[rows] > under[rows]) & level],
        [Surface.PARK, Surface.YARD],
        Surface.GARDEN,
    )
    outlines, courts = (blocks.shapes[used & (blocks.enclosed == each)] for each in (False, True))
    corners = blocks.shapes.points[blocks.shapes.starts[rows]]
    built = site.cache.get(
        _BLOCK_AGES, lambda: beside(city.roads, corners), same=[city.roads], equal=corners
    )
    # Large ones are all alike and age with the nearest road, or an edit would show far away.
    large = blocks.shapes.areas[rows] > LARGE
    built = np.where(large, np.nan, built + _AFTER_ITS_ROAD)
    plots = _bare_plots(blocks.id[rows] * ~large, surface, middles, looks, built)
    plots = replace(plots, front=np.where(large[:, None], 0.0, middles))
    return Cover(outlines, courts, plots, site, shores.NONE)


def _bare_plots(ids: Array, surface: Array, middles: Array, looks: LookMap, built: Array) -> Plots:
    """Returns plots that have no building, and so no drive, path or terrace."""
    look = looks.at(middles)
    grass = np.concatenate([colours(each.grass) for each in looks.every])[look]
    return Plots(
        id=ids,
        surface=surface,
        look=look,
        tint=grass,
        front=middles,
        inward=np.tile((0.0, 1.0), (len(ids), 1)),
        drive=np.full(len(ids), NOWHERE),
        path=np.full(len(ids), NOWHERE),
        setback=np.zeros(len(ids)),
        bends=np.zeros((len(ids), 3)),
        returns=np.zeros((len(ids), 4)),
        terrace=np.full(len(ids), np.nan),
        built=np.minimum(built, 1).astype(np.float32),
        is_path=np.zeros(len(ids), bool),
        is_yard=np.zeros(len(ids), bool),
    )


def _water(painted: Raster) -> shapely.Geometry:
    return shapely.segmentize(shapes.region_above(painted, MASK_LEVEL).simplify(0.3), _SHORE_STEP)
