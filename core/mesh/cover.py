"""What covers the ground, as shapes in plan."""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy import ndimage
from scipy.spatial import KDTree

from ..blocks.outlines import SIMPLIFICATION
from ..city import City, LandUse, Parcels, Table, members, offsets
from ..geometry import shapes
from ..geometry.bins import Index
from ..geometry.containment import holders
from ..layers import MASK_LEVEL
from ..looks import LOOKS, colours
from ..raster import Raster
from ..records import Array
from ..roads.classes import PAVEMENT
from ..site.survey import Site
from ..tiles import Surface
from .faces import shade
from .styling import Looks
from .walls import Built

_KERB_RADIUS = 3.5  # m at a junction's corners
_MARGIN = 26.0  # m around a tile, within which a road can shape its kerbs
_KERB_STEP = 9.0  # m between the vertices of a kerb
_SHORE_STEP = 16.0  # m
_COURTYARD = 0.5  # share of an enclosed block under parcels, above which the rest is built up too
_LARGEST_YARD = 1500.0  # m²; a larger courtyard is planted
_LARGEST_GARDEN = 7000.0  # m²; a larger one is left as the land is
_STEEPEST_YARD = 0.12  # and so is a steeper plot
_CAR_PARK = 9.5  # m of setback that hold a row of cars
_QUAY = (-3.0, 24.0)  # m from the shore
_QUAY_DENSITY = 70.0  # people and jobs per hectare
_QUAY_HEIGHT = 7.0  # m above the water, at the most
_SQUARE = (4000.0, 300.0)  # a park smaller than this many m², among so many per hectare, is paved


@dataclass(frozen=True)
class Paving:
    carriageway: shapely.Geometry  # of the roads on the ground
    paved: shapely.Geometry  # that, with its pavements
    deck_carriageway: shapely.Geometry
    deck: shapely.Geometry
    spans: shapely.Geometry  # the decks, a little wider, and cut square at their abutments


@dataclass(frozen=True)
class Plots(Table):
    """The parcels, and then the courtyards that they leave in their blocks."""

    id: Array
    surface: Array
    look: Array
    tint: Array  # of its grass
    front: Array  # these two give its frame; see Buildings
    inward: Array
    layout: Array  # where its drive and its path run, and how far; see walls.Lots
    terrace: Array  # the floor towards which it is levelled, or NaN

    def local(self, points: Array) -> Array:
        """(n, ..., 2) points in their plots' frames: along the street, and away from it."""
        shape = (-1, *[1] * (points.ndim - 2))
        x, y = (points[..., axis] - self.front[:, axis].reshape(shape) for axis in (0, 1))
        nx, ny = (self.inward[:, axis].reshape(shape) for axis in (0, 1))
        return np.stack([x * ny - y * nx, x * nx + y * ny], axis=-1)

    def world(self, along: Array, away: Array) -> Array:
        sideways = self.inward[:, ::-1] * (1, -1)
        return np.asarray(self.front + along[:, None] * sideways + away[:, None] * self.inward)


NOWHERE = 1000.0  # m; where a drive or a path is, if there is none


class Cover:
    def __init__(
        self, city: City, parcels: Parcels, built: Built, site: Site, looks: Looks
    ) -> None:
        roads, blocks = city.roads, city.fabric.blocks
        self._roads, self.outlines = roads, parcels.shapes
        self._road_index = Index.of_runs(roads.points, offsets(roads.sizes)[:-1])
        self._grounded = np.isin(roads.junctions, roads.junctions[~roads.bridge])
        self.water = shapely.segmentize(
            shapes.region_above(site.painted_water, MASK_LEVEL).simplify(0.3), _SHORE_STEP
        )
        fields = city.fields
        busy = fields.jobs.like(
            ndimage.maximum_filter(fields.population.values + fields.jobs.values, 3)
        )
        self.quays = _quays(site, busy)

        self.parcel_count = len(parcels.id)
        self.parcels = Index.of_runs(parcels.shapes.points, parcels.shapes.starts)
        middles, area = parcels.shapes.middles, parcels.shapes.areas
        enclosed = blocks.only(blocks.enclosed)
        block = holders(enclosed.shapes, middles)
        under, hard = (
            np.bincount(block + 1, area * share, len(enclosed.id) + 1)[1:]
            for share in (1, parcels.paved)
        )
        left = enclosed.shapes.areas - under
        filled = (under > _COURTYARD * enclosed.shapes.areas) & (left < _LARGEST_GARDEN)
        self.courts = enclosed.shapes[filled]
        self.courtyards = Index.of_runs(self.courts.points, self.courts.starts)

        ids = np.append(parcels.id, enclosed.id[filled])
        middles = np.concatenate([middles, enclosed.shapes.middles[filled]])
        park = parcels.land_use == LandUse.PARK
        square = park & (area < _SQUARE[0]) & (busy.at(middles[: len(area)]) > _SQUARE[1])
        surface = np.select(
            [square & (shade(parcels.id, 1) < 0.7), park, parcels.paved],
            [Surface.PLAZA, Surface.PARK, Surface.YARD],
            Surface.GARDEN,
        )
        paved_court = (hard > 0.9 * under)[filled] & (shade(enclosed.id[filled], 1) < 0.6)
        paved_court &= left[filled] < _LARGEST_YARD
        surface = np.append(surface, np.where(paved_court, Surface.YARD, Surface.GARDEN))
        surface[(surface == Surface.YARD) & (site.slope(middles) > _STEEPEST_YARD)] = Surface.GARDEN
        look = looks.at(middles)
        grass = np.concatenate([colours(each.grass) for each in LOOKS.values()])[look]
        inward, layout = (
            np.tile((0.0, 1.0), (len(ids), 1)),
            np.tile((NOWHERE, NOWHERE, 0), (len(ids), 1)),
        )
        terrace = np.full(len(ids), np.nan)

        buildings, lots = built.buildings, built.lots
        rows = np.searchsorted(parcels.id, buildings.parcel)
        middles[rows], inward[rows] = buildings.front, buildings.inward
        layout[rows] = np.nan_to_num(
            np.stack([lots.drive, lots.path, lots.setback], 1), nan=NOWHERE
        )
        terrace[rows] = np.where(lots.terraced, buildings.level, np.nan)
        surface[rows[parcels.paved[rows] & (lots.setback > _CAR_PARK)]] = Surface.CAR_PARK
        self._fronts = KDTree(middles, balanced_tree=False)
        self.plots = Plots(ids, surface, look, grass, middles, inward, layout, terrace)

    def inputs(self, low: Array, high: Array) -> tuple[object, ...]:
        """All that covers a box, for a fingerprint."""
        roads, near = self._roads, self._roads_near(low, high)
        parcels, courtyards = (i.touching(low, high) for i in (self.parcels, self.courtyards))
        return (
            roads.points.take(members(roads.sizes, near), axis=0),
            [c[near] for c in (roads.road_class, roads.width, roads.bridge, roads.turning)],
            self.outlines[parcels],
            self.plots.only(np.append(parcels, self.parcel_count + courtyards)),
            shapely.get_coordinates(shapely.clip_by_rect(self.quays, *low, *high)),
        )

    def to_plots(self, points: Array, most: float) -> Array:
        """About how far the nearest parcel is."""
        return np.asarray(self._fronts.query(points, distance_upper_bound=most)[0])

    def _roads_near(self, low: Array, high: Array) -> Array:
        near = self._road_index.touching(low, high)
        return near[np.argsort(self._roads.id[near])]

    def paving(self, low: Array, high: Array) -> Paving:
        """Junctions of any shape are the union of the roads, with its inner corners rounded."""
        low, high, roads = low - _MARGIN, high + _MARGIN, self._roads
        near = self._roads_near(low, high)
        whole = shapes.lines(roads.points[members(roads.sizes, near), :2], roads.sizes[near])
        whole = shapely.simplify(whole, 0.1, preserve_topology=False)
        lines = shapely.clip_by_rect(shapes.axes(whole, roads.turning[near]), *low, *high)
        half, bridge = roads.width[near] / 2, roads.bridge[near]
        outer = half + PAVEMENT[roads.road_class[near]] + SIMPLIFICATION + 0.15

        def surfaces(chosen: Array) -> tuple[shapely.Geometry, shapely.Geometry]:
            swollen = shapely.union_all(
                shapely.buffer(lines[chosen], half[chosen] + _KERB_RADIUS, quad_segs=4)
            )
            paved = shapely.union_all(shapely.buffer(lines[chosen], outer[chosen], quad_segs=4))
            return swollen.buffer(-_KERB_RADIUS, quad_segs=3), paved

        spans = shapely.buffer(lines[bridge], outer[bridge] + 0.6, cap_style="flat")
        aloft = ~self._grounded[near[bridge]]
        ends = np.stack([shapely.get_point(whole[bridge], end) for end in (0, -1)], axis=1)
        joints = shapely.buffer(
            ends[aloft], np.repeat(outer[bridge], aloft.sum(axis=1)) + 0.6, quad_segs=4
        )
        found = [*surfaces(~bridge), *surfaces(bridge), shapely.union_all([*spans, *joints])]
        return Paving(*shapely.segmentize(found, _KERB_STEP))


def _quays(site: Site, busy: Raster) -> shapely.Geometry:
    """The low shore of a dense town, out into the water."""
    shore = site.shore.values
    cells = np.nonzero((shore > _QUAY[0] - 16) & (shore < _QUAY[1] + 16))
    points = (np.stack(cells[::-1], axis=1) + 0.5) * site.shore.cell + site.shore.low
    dense = busy.sample(points) / _QUAY_DENSITY - 1
    low = _QUAY_HEIGHT + site.water_level.values[cells] - site.height.values[cells]
    inside = np.full(shore.shape, -8.0, np.float32)
    limits = (
        shore[cells] - _QUAY[0],
        _QUAY[1] - shore[cells],
        20 * dense,
        3 * low,
        site.park.values[cells],
    )
    inside[cells] = np.minimum.reduce(limits)
    if inside.max() <= 0:
        return shapely.Polygon()
    found = shapes.region_above(site.shore.like(inside), 0.0).simplify(1.5)
    return shapely.segmentize(shapely.multipolygons(shapes.polygons_of(found, 400.0)), _KERB_STEP)
