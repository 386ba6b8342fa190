"""Roads along an edge: the waterfront, a park's side, or a region's border."""

import numpy as np
import shapely

from ...geometry import bins, shapes
from ...geometry.raster import Raster
from ...model.city import Network
from ...model.design import Design
from ...model.road_classes import STEP, RoadClass
from ...roads import network as net
from ...roads import passes
from ...runtime.cache import Cache, Slot
from ...settlement.towns import Towns
from ...site import regions
from ...site.survey import Site

_PROMENADE = 19.0  # m from the water to the middle of a waterfront road
_PARK_VERGE = 9.0  # m
_RADIUS = 45.0  # m; the tightest bend of such a road
_SPARSEST = 14.0  # people and jobs per hectare that earn one
_STEEPEST = 0.13  # along it
_SHORTEST = 180.0  # m
_APART = 38.0  # m from any road that is there already
_RIMS = Slot[shapely.Geometry]()


def add(roads: Network, growable: Raster, design: Design, site: Site, towns: Towns) -> Network:
    """Returns the roads with distributors along shores, parks and regions, in growable cells."""
    lines = [_rim(site.shore, _PROMENADE, site.cache), _rim(site.park, _PARK_VERGE, site.cache)]
    lines += [regions.shape(region).simplify(0.5).boundary for region in design.regions]
    for line in lines:
        if not line.is_empty:
            roads = _add_line(roads, line, growable, site, towns)
    return roads


def _rim(distance: Raster, gap: float, cache: Cache) -> shapely.Geometry:
    """Returns a smooth line that keeps `gap` metres from whatever `distance` is measured to."""
    return cache.get(_RIMS, lambda: _smoothed(distance, gap), same=[distance.values], variant=gap)


def _smoothed(distance: Raster, gap: float) -> shapely.Geometry:
    if distance.values.min() > 0:
        return shapely.LineString()
    near = shapes.region_above(distance.like(-distance.values), -gap).simplify(1.5)
    near = shapely.multipolygons(shapes.polygons_of(near, 2 * np.pi * _RADIUS**2))
    near = near.buffer(2 * _RADIUS).buffer(-2 * _RADIUS - _RADIUS / 2).buffer(_RADIUS / 2 + 2)
    return shapely.LineString() if near.is_empty else near.simplify(0.25).boundary


def _add_line(
    roads: Network, line: shapely.Geometry, growable: Raster, site: Site, towns: Towns
) -> Network:
    """Adds the stretches of a line that are in town, buildable, and not beside another road."""
    new = net.from_lines(
        shapely.segmentize(shapely.get_parts(line), STEP), net.traits(RoadClass.DISTRIBUTOR)
    )
    new = net.select(new, growable.at(net.midpoints(new)))
    if not len(new.ends):
        return roads
    middles, along = net.midpoints(new), net.vectors(new) / net.lengths(new)[:, None]
    grade = np.abs((site.relief.gradient(middles, 3 * STEP) * along).sum(axis=1))
    fit = (towns.density.sample(middles) > _SPARSEST / 2) & (grade < _STEEPEST)
    fit &= (
        (site.to_water_or_edge(middles) > 10)
        & (site.to_barrier(middles, crossing=True) > 5)
        & (site.slope(middles) < 0.5)
    )
    fit &= site.locked.sample(middles) > _APART
    boxes = bins.of_segments(net.segments(roads), _APART)
    near = net.select(roads, bins.overlapping(boxes, *bins.span(middles[fit])))
    if len(near.ends):
        tree = shapely.STRtree(shapely.linestrings(net.segments(near)))
        mine, other = tree.query(shapely.points(middles), "dwithin", _APART)
        parallel = (
            np.abs((along[mine] * net.vectors(near)[other]).sum(axis=1))
            > 0.8 * net.lengths(near)[other]
        )
        fit[mine[parallel]] = False
    new = net.select(new, fit)
    if not len(new.ends):
        return roads
    chains, length = net.chains(new), net.lengths(new)
    served = chains.total(length * (towns.density.sample(net.midpoints(new)) > _SPARSEST))
    return passes.planarise(net.merge(roads, net.select(new, chains.spread(served > _SHORTEST))))
