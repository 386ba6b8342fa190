"""Divides the towns into districts and neighbourhoods along the major roads."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from ..geometry import keyed_random, shapes
from ..geometry.containment import containing_rows
from ..geometry.polygons import Polygons
from ..geometry.raster import Raster
from ..model import revisions
from ..model.city import LandUse, Neighbourhoods, Network
from ..model.design import Design
from ..model.first_release import KINDS, stated
from ..model.road_classes import (
    BOUNDS_DISTRICTS,
)
from ..records import Array, digest
from ..roads import network as net
from ..roads import rail_crossings
from ..runtime.cache import Slot
from ..settlement.towns import Towns
from ..site.survey import Site

_FRINGE = 45.0  # m past a town's last cell, for the depth of its last parcels
_SMALLEST = 600.0  # m²
_STRAIGHT = 0.05  # m from a chord, within which a road's bends are ignored
_DRAWN_OUT = 30  # times its last step
_BESIDE = 1.0  # m from a road's middle, where the land on each side is looked up
_FACES = Slot[tuple[Array, Polygons, Array]]()

# The place types that allotted land depends on. A change to one makes all such land again.
ALLOTTABLE = KINDS["PlaceType"]


@dataclass(frozen=True)
class Division:
    """The neighbourhoods between the major roads, a row for each and the largest first."""

    table: Neighbourhoods
    faces: Array  # the same, as shapely polygons
    middles: Array
    new: Array  # whether it has no id from before
    inherited: Array  # the row of the one before that it lies in, or -1
    adjoining: Array  # pairs that only a local distributor parts

    def sectors(self, chosen: Array, kind: Array) -> list[Array]:
        """Returns the rows of each sector, the largest first.

        A sector is made of chosen neighbourhoods of one kind that only local distributors part.
        """
        one, other = self.adjoining.T
        joined = chosen[one] & chosen[other] & (kind[one] == kind[other])
        sector = net.components(len(chosen), self.adjoining[joined])
        area = np.bincount(sector, shapely.area(self.faces) * chosen)
        order = np.argsort(-area, kind="stable")[: np.count_nonzero(area)]
        return [np.flatnonzero(sector == number) for number in order]


def divide(
    major_roads: Network, site: Site, towns: Towns, before: Neighbourhoods | None
) -> Division:
    """Cuts every town and painted park into neighbourhoods along the major roads and railways.

    A neighbourhood takes the id of the largest one before whose middle it holds, and a district
    that of its largest neighbourhood.
    """
    inputs = major_roads.points, major_roads.ends, major_roads.road_class, major_roads.drawn
    faces, outlines, middles = site.cache.get(
        _FACES,
        lambda: _faces(major_roads, site, towns),
        same=[site.park.values, site.railways],
        equal=(inputs, towns.built_up, site.park.low),
    )
    ids, count = keyed_random.ids_at(keyed_random.key(0, "district"), middles), len(faces)
    new, inherited, recipe = np.ones(count, bool), np.full(count, -1), np.zeros(count, np.int64)
    if before is not None and len(before.id):
        same = before.shapes is outlines
        holder = containing_rows(
            outlines, middles if same else shapes.inner_points(shapes.to_shapely(before.shapes))
        )
        rows, old = np.unique(holder, return_index=True)
        rows, old = rows[rows >= 0], old[rows >= 0]
        inherited = containing_rows(before.shapes, middles)
        ids[rows], new[rows], inherited[rows] = before.id[old], False, old
        recipe = np.append(before.recipe, 0)[inherited]

    lesser = net.select(major_roads, ~BOUNDS_DISTRICTS[major_roads.road_class])
    sides = _sides(lesser, outlines)
    parted = (sides >= 0).all(axis=1)
    district = net.components(count, sides[parted])
    leader = np.unique(district, return_index=True)[1]
    table = Neighbourhoods(
        outlines,
        ids,
        ids[leader[district]],
        recipe,
        np.zeros((count, len(LandUse))),
        np.zeros(count),
    )
    if before is not None and len(before.id):
        known = inherited >= 0
        table.planned[known] = before.planned[inherited[known]]
        table.crowding[known] = before.crowding[inherited[known]]
    return Division(table, faces, middles, new, inherited, sides[parted & lesser.local])


def _faces(major_roads: Network, site: Site, towns: Towns) -> tuple[Array, Polygons, Array]:
    """Returns the pieces of land, largest first: in shapely, as Polygons, and as inner points."""
    built_up = shapes.region_above(towns.built_up, 0.4).buffer(_FRINGE, quad_segs=2)
    parks = shapes.region_above(site.park.like(-site.park.values), -site.park.cell)
    region = shapely.union(built_up, parks)
    if site.railways:
        track = rail_crossings.in_the_open(site.railways.network)
        major_roads = net.appended(major_roads, _past_the_edge(track, site))
    roads = net.chains(major_roads).lines(major_roads)
    roads = shapely.simplify(roads, _STRAIGHT, preserve_topology=False)
    pieces = shapely.get_parts(shapely.union_all([*roads, region.boundary]))
    faces = shapes.polygons_of(shapely.polygonize(pieces), _SMALLEST)
    faces = faces[shapes.within(region, shapes.inner_points(faces))]
    faces = shapely.normalize(faces[np.argsort(-shapely.area(faces), kind="stable")])
    return faces, shapes.from_shapely(faces), shapes.inner_points(faces)


def _past_the_edge(lines: Network, site: Site) -> Network:
    """Returns lines with those ends drawn out that leave the terrain, to part all its land."""
    points, (row, side) = lines.points.copy(), np.nonzero(net.degrees(lines)[lines.ends] == 1)
    tip, behind = lines.ends[row, side], lines.ends[row, 1 - side]
    leaving = site.edge.sample(points[tip]) < _FRINGE
    points[tip] += _DRAWN_OUT * (points[tip] - points[behind]) * leaving[:, None]
    return replace(lines, points=points)


def _sides(roads: Network, outlines: Polygons) -> Array:
    """Returns the rows of the polygons to the left and the right of each segment, or -1."""
    across = net.vectors(roads)[:, ::-1] * (-_BESIDE, _BESIDE) / net.lengths(roads)[:, None]
    probes = net.midpoints(roads)[:, None] + np.stack([across, -across], axis=1)
    return containing_rows(outlines, probes.reshape(-1, 2)).reshape(-1, 2)


def allotted(revised: revisions.Revised, design: Design) -> Array:
    """Returns which neighbourhoods have shares of land use to meet."""
    return np.asarray((revised.source >= 0) | design.traits.has_master_plan)


def allotted_cells(table: Neighbourhoods, design: Design, grid: Raster) -> Array:
    """Returns a mask of the cells that lie in neighbourhoods with shares of land use to meet."""
    shape = grid.values.shape
    if design.traits.has_master_plan:
        return np.ones(shape, bool)
    chosen = table.shapes[allotted(revisions.applied(table, design.revisions), design)]
    return containing_rows(chosen, grid.centres().reshape(-1, 2)).reshape(shape) >= 0


def with_recipes(table: Neighbourhoods, design: Design) -> Neighbourhoods:
    """Returns the neighbourhoods with the recipes that a design asks for."""
    found = revisions.applied(table, design.revisions)
    allottable = [design.place_types[name] for name in ALLOTTABLE]
    style = digest(stated([*allottable, *(region.place for region in design.regions)]))
    return replace(table, recipe=revisions.recipes(found, allotted(found, design), style))


def revised(table: Neighbourhoods, design: Design) -> Array:
    """Returns which neighbourhoods a design asks to be made anew."""
    return np.asarray(with_recipes(table, design).recipe != table.recipe)
