"""What covers the ground, as shapes in plan."""

from dataclasses import dataclass

import numpy as np
import shapely

from .. import keys
from ..blocks.outlines import SIMPLIFICATION
from ..city import City, LandUse, Parcels, members
from ..geometry import shapes
from ..layers import MASK_LEVEL
from ..records import Array
from ..roads.classes import PAVEMENT
from ..site.survey import Site
from ..tiles import Surface

_KERB_RADIUS = 3.5  # m at a junction's corners
_KERB_STEP = 9.0  # m between the vertices of a kerb
_SHORE_STEP = 16.0  # m
_COURTYARD = 0.5  # share of an enclosed block under parcels, above which the rest is built up too


@dataclass(frozen=True)
class Paving:
    carriageway: shapely.Geometry  # of the roads on the ground
    paved: shapely.Geometry  # that, with its pavements
    deck_carriageway: shapely.Geometry
    deck: shapely.Geometry
    spans: shapely.Geometry  # the decks, a little wider, and cut square at their abutments


class Cover:
    def __init__(self, city: City, parcels: Parcels, site: Site) -> None:
        roads = city.roads
        self._roads = roads
        self._lines = shapely.simplify(
            shapes.lines(roads.points[:, :2], roads.sizes), 0.1, preserve_topology=False
        )
        self._road_tree = shapely.STRtree(self._lines)
        self.water = shapely.segmentize(
            shapes.region_above(site.painted_water, MASK_LEVEL).simplify(0.3), _SHORE_STEP
        )

        self._plots = parcels
        paved = parcels.paved
        self.parcels = shapes.to_shapely(parcels.shapes)
        self._parcel_tree = shapely.STRtree(self.parcels)
        surface = np.select(
            [parcels.land_use == LandUse.PARK, paved], [Surface.PARK, Surface.YARD], Surface.GARDEN
        )

        blocks = city.fabric.blocks
        enclosed = shapes.to_shapely(blocks.shapes)[blocks.enclosed]
        block, parcel = shapely.STRtree(shapely.point_on_surface(self.parcels)).query(
            enclosed, "contains"
        )
        area = shapely.area(self.parcels)[parcel]
        under, hard = (
            np.bincount(block, area * share, len(enclosed)) for share in (1, paved[parcel])
        )
        filled = under > _COURTYARD * shapely.area(enclosed)
        self.courtyards = enclosed[filled]
        self._courtyard_tree = shapely.STRtree(self.courtyards)

        # Rows of plots: the parcels, then the courtyards.
        self.surface = np.concatenate(
            [surface, np.where(hard > 0.9 * under, Surface.YARD, Surface.GARDEN)[filled]]
        )
        ids = np.concatenate([parcels.id, blocks.id[blocks.enclosed][filled]])
        self.random = shade(ids)

    def inputs(self, area: shapely.Geometry) -> tuple[object, ...]:
        """All that covers an area, for a fingerprint."""
        roads, near = self._roads, self._road_tree.query(area, "intersects")
        near, courtyards = near[np.argsort(roads.id[near])], self.courtyards_near(area)
        return (
            roads.points[members(roads.sizes, near)],
            [
                column[near]
                for column in (roads.road_class, roads.width, roads.bridge, roads.turning)
            ],
            self._plots.only(self.parcels_near(area)),
            self.random[len(self.parcels) + courtyards],
            self.surface[len(self.parcels) + courtyards],
        )

    def parcels_near(self, area: shapely.Geometry) -> Array:
        return np.sort(self._parcel_tree.query(area))

    def courtyards_near(self, area: shapely.Geometry) -> Array:
        return np.sort(self._courtyard_tree.query(area))

    def paving(self, area: shapely.Geometry) -> Paving:
        """Junctions of any shape are the union of the roads, with its inner corners rounded."""
        around = area.buffer(36, join_style="mitre").envelope
        near = self._road_tree.query(around, "intersects")
        near = near[np.argsort(self._roads.id[near])]
        roads = self._roads
        lines = shapely.clip_by_rect(
            shapes.axes(self._lines[near], roads.turning[near]), *around.bounds
        )
        half, bridge = roads.width[near] / 2, roads.bridge[near]
        outer = half + PAVEMENT[roads.road_class[near]] + SIMPLIFICATION + 0.15

        def surfaces(chosen: Array) -> tuple[shapely.Geometry, shapely.Geometry]:
            swollen = shapely.union_all(
                shapely.buffer(lines[chosen], half[chosen] + _KERB_RADIUS, quad_segs=4)
            )
            paved = shapely.union_all(shapely.buffer(lines[chosen], outer[chosen], quad_segs=4))
            return swollen.buffer(-_KERB_RADIUS, quad_segs=3), paved

        spans = shapely.buffer(lines[bridge], outer[bridge] + 0.6, cap_style="flat")
        aloft = ~np.isin(roads.junctions[near[bridge]], roads.junctions[~roads.bridge])
        ends = np.stack(
            [shapely.get_point(self._lines[near[bridge]], end) for end in (0, -1)], axis=1
        )
        joints = shapely.buffer(
            ends[aloft], np.repeat(outer[bridge], aloft.sum(axis=1)) + 0.6, quad_segs=4
        )
        found = [*surfaces(~bridge), *surfaces(bridge), shapely.union_all([*spans, *joints])]
        return Paving(*shapely.segmentize(found, _KERB_STEP))


def shade(ids: Array) -> Array:
    """A random value from 0 to 1 for each id, for shaders."""
    return np.asarray((keys.mix(ids.astype(np.uint64)) >> np.uint64(40)).astype(np.float32) / 2**24)
