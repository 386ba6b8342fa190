"""Fits the blocks, lots and paths along one road to its new width, or to its absence."""

from dataclasses import replace
from typing import TypeVar

import numpy as np
import shapely

from ..geometry import bins, keyed_random, shapes
from ..incremental.splicing import spliced
from ..model.city import Blocks, Fabric, LandUse, Parcels, Paths, Roads
from ..model.drawn_roads import REACH
from ..model.road_classes import IS_FAST, PAVEMENT, SERVED_WITHIN
from ..records import Array
from . import setting_back

_CLEAR = 0.05  # m between a pavement and its lots, as when they are first laid
_FRONTING = 1.5  # m from a pavement, within which a lot or a path meets it
_SMALLEST = 12.0  # m² of a lot or a block
_PRECISION = 0.001  # m, as a plan is written

Land = TypeVar("Land", Blocks, Parcels)


def resized(fabric: Fabric, road: Roads, now: Roads, width: float) -> Fabric:
    """Returns the fabric around a table of one road, which has a new width among the roads `now`.

    The lots along it are trimmed or drawn out, and their buildings keep clear of its pavements.
    """
    line, growth = _lines(road)[0], (width - float(road.width[0])) / 2
    before, after = _corridor(road), _corridor(replace(road, width=np.array([width])))
    taken = _corridor(_near(now, before))
    freed = before.difference(taken) if road.on_the_ground[0] else shapely.Polygon()
    parcels = fabric.parcels
    rows, plots = shapes.touching(parcels.shapes, before.buffer(_FRONTING) if growth < 0 else after)
    if growth < 0:
        plots = _drawn_out(plots, line, before, freed, -growth)
    plots = np.array([_largest(each) for each in shapely.difference(plots, after)], object)
    fabric = setting_back.within(fabric, rows, plots, line, after)
    stays = (shapely.area(plots) >= _SMALLEST) | (parcels.site[rows] > 0)
    return replace(
        fabric,
        parcels=_reshaped(parcels, rows, rows[stays], plots[stays]),
        blocks=_blocks(fabric.blocks, before.union(after), freed, after),
        paths=_paths(fabric.paths, before.union(after), after, growth),
    )


def cleared(fabric: Fabric, gone: Roads, left: Roads) -> Fabric:
    """Returns the fabric without some roads.

    Their land becomes a park, and so do the lots that no road that is `left` gives access to.
    """
    before, parcels = _corridor(gone), fabric.parcels
    rows, plots = shapes.touching(parcels.shapes, before.buffer(_FRONTING))
    others = _near(left, shapely.union_all([before, *plots]))
    taken, local = _corridor(others), others.only(~IS_FAST[others.road_class])
    freed = _corridor(gone.only(gone.on_the_ground)).buffer(0.4).difference(taken)
    kerbs = shapely.union_all(shapely.buffer(_lines(local), local.width / 2, cap_style="flat"))
    lost = ~shapely.dwithin(kerbs, plots, SERVED_WITHIN) & (parcels.site[rows] == 0)
    lost &= parcels.land_use[rows] != LandUse.PARK
    green = shapely.union_all([freed, *shapely.buffer(plots[lost], _CLEAR, join_style="mitre")])
    near, beside = shapes.touching(parcels.shapes, green)
    green = green.difference(shapely.union_all([taken, *beside[~np.isin(near, rows[lost])]]))
    green = green.buffer(-0.3, join_style="mitre").buffer(0.28, join_style="mitre")
    parks = shapes.polygons_of(shapely.set_precision(green, _PRECISION), _SMALLEST)
    none = np.zeros(len(parks), np.int64)
    new = Parcels(
        shapes=shapes.from_shapely(parks),
        id=keyed_random.ids_at(keyed_random.key(0, "former road"), shapes.inner_points(parks)),
        land_use=none + LandUse.PARK,
        place_type=np.full(len(parks), "PARK"),
        paved=none > 0,
        neighbourhood=none + np.append(parcels.neighbourhood[rows], 0)[0],
    )
    ids, paths = parcels.id[rows[lost]], fabric.paths
    ends_there = shapes.within(before.buffer(_FRONTING).difference(taken.buffer(1)), paths.ends)
    return replace(
        fabric,
        parcels=spliced(parcels, ~np.isin(parcels.id, ids), new),
        buildings=fabric.buildings.only(~np.isin(fabric.buildings.parcel, ids)),
        structures=fabric.structures.only(~np.isin(fabric.structures.parcel, ids)),
        blocks=_blocks(fabric.blocks, before, freed, shapely.Polygon()),
        paths=paths.only(~ends_there.any(axis=1)),
    )


def _lines(roads: Roads) -> Array:
    return shapes.lines(roads.points[:, :2], roads.sizes)


def _corridor(roads: Roads) -> shapely.Geometry:
    """Returns the land that some roads take, with their pavements."""
    reach = roads.width / 2 + PAVEMENT[roads.road_class] + _CLEAR
    axes = shapes.axes(_lines(roads), roads.turning)
    return shapely.union_all(shapely.buffer(axes, reach, quad_segs=6))


def _near(roads: Roads, land: shapely.Geometry) -> Roads:
    """Returns the roads, but for tunnels, whose pavements may reach some land."""
    low, high = bins.span(shapely.get_coordinates(land), 2 * REACH)
    inside = ((roads.points[:, :2] > low) & (roads.points[:, :2] < high)).all(axis=1)
    return roads.only(np.logical_or.reduceat(inside, roads.bounds[:-1]) & ~roads.tunnel)


def _largest(land: shapely.Geometry) -> shapely.Polygon:
    parts = shapes.polygons_of(shapely.set_precision(land, _PRECISION).simplify(0.005), _PRECISION)
    return parts[shapely.area(parts).argmax()] if len(parts) else shapely.Polygon()


def _drawn_out(
    plots: Array,
    line: shapely.Geometry,
    before: shapely.Geometry,
    freed: shapely.Geometry,
    by: float,
) -> Array:
    """Returns lots that reach so many metres further towards a road, over the land that it left."""
    found, strip, left = plots.copy(), before.buffer(_FRONTING), freed.buffer(0.4)
    for row, plot in enumerate(plots):
        front = plot.intersection(strip)
        if front.area > 0:
            start, end = shapely.get_coordinates(shapely.shortest_line(front.centroid, line))
            corners = shapely.get_coordinates(front)
            shift = (end - start) * (by + _FRONTING) / np.linalg.norm(end - start)
            swept = shapely.multipoints(np.concatenate([corners, corners + shift])).convex_hull
            gained = shapely.union_all(shapes.polygons_of(swept.intersection(left), _PRECISION))
            if not gained.is_empty:
                others = shapely.union_all(np.delete(found, row))
                found[row] = _largest(plot.union(gained.difference(others)))
    return found


def _reshaped(table: Land, replaced: Array, rows: Array, outlines: Array) -> Land:
    """Returns a table without the `replaced` rows, but for some that come back with outlines."""
    stays = np.ones(len(table.id), bool)
    stays[replaced] = False
    return spliced(table, stays, replace(table.only(rows), shapes=shapes.from_shapely(outlines)))


def _blocks(
    blocks: Blocks, road: shapely.Geometry, freed: shapely.Geometry, taken: shapely.Geometry
) -> Blocks:
    """Returns the blocks with the land that a road has freed, and without what it has taken.

    Two that now meet become one, which has the id of the larger.
    """
    rows, old = shapes.touching(blocks.shapes, road.buffer(_FRONTING))
    if not len(rows):
        return blocks
    land = shapely.union_all([*old, freed.buffer(0.4, join_style="mitre")]).difference(taken)
    parts = shapes.polygons_of(shapely.set_precision(land, _PRECISION), _SMALLEST)
    shared = shapely.area(shapely.intersection(parts[:, None], old))
    heirs = np.flatnonzero(shared.max(axis=1) > 0)
    heirs = heirs[shared.argmax(axis=0)[shared.argmax(axis=1)[heirs]] == heirs]
    return _reshaped(blocks, rows, rows[shared.argmax(axis=1)[heirs]], parts[heirs])


def _paths(paths: Paths, road: shapely.Geometry, after: shapely.Geometry, growth: float) -> Paths:
    """Returns the paths, of which those that meet a road end at its new pavement."""
    meets = shapes.within(road.buffer(_FRONTING), paths.ends)
    ends, stays = paths.ends.copy(), np.ones(len(paths.id), bool)
    for row, side in np.argwhere(meets):
        here, far = ends[row, side], ends[row, 1 - side]
        way = (here - far) / np.linalg.norm(here - far)
        ray = shapely.LineString([far, here + way * 2 * max(-growth, 0)])
        met = shapely.get_coordinates(ray.intersection(after))
        stays[row] &= not after.contains(shapely.Point(far))
        if len(met) and stays[row]:
            ends[row, side] = met[np.linalg.norm(met - far, axis=1).argmin()]
    return replace(paths, ends=ends).only(stays)
