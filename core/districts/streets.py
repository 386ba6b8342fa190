"""The streets of one district, grown from seeds on its major roads (Vanegas 2009, 5.2)."""

import numpy as np
import shapely
from scipy import ndimage

from .. import keys
from ..city import Network, RoadClass, offsets
from ..layout.equilibrium import STEEPEST_LAND
from ..raster import Raster
from ..records import Array
from ..roads import demand, direction, graph, growth, guide, passes
from ..roads import network as net
from .brief import Brief
from .division import within

_CELL = 12.0  # m
_LAND_SCALE = 36.0  # m
_WAVELENGTH = 380.0  # m
_INDUSTRIAL_SPACING = (140.0, 230.0)  # m
_MOST_SKIPPED = 0.3  # of directions in the sparsest suburb, which gives it T junctions


def grow(brief: Brief) -> Network:
    major = brief.major_roads
    if not brief.joinable.any():
        return net.EMPTY
    chains = net.chains(major)
    paths = np.split(chains.nodes, offsets(chains.sizes + 1)[1:-1])
    paths.sort(key=len, reverse=True)
    low, high = np.reshape(brief.shape.bounds, (2, 2))
    grid = Raster.covering(low - _CELL, high + _CELL, _CELL)
    steering = _guide(grid, brief, _grid_angle(major.points[paths[0]]))
    rules = guide.Rules(
        key=keys.key(brief.settings.seed, "streets"),
        grade=0.15,
        turn=0.3,
        reach=24.0,
        snap=17.0,
        shortest=30.0,
        shortest_dead_end=50.0,
        shortest_squeezed=70.0,
        shore_gap=14.0,
        longest_bridge=0.0,
    )
    roads = graph.create(major, brief.heights, brief.joinable, grid.low, grid.high, 40.0)
    seeds = np.concatenate([_seeds_along(nodes, major, steering) for nodes in paths])
    growth.grow(roads, steering, rules, seeds)
    for _ in range(2):
        growth.grow(roads, steering, rules, growth.filling_seeds(roads))

    grown = net.from_segments(graph.segments_of(roads), RoadClass.STREET)
    network = passes.planarise(net.merge(major, grown))
    network = passes.drop_acute_arms(network, RoadClass.STREET)
    network = passes.drop_stubs(network, 35.0, RoadClass.STREET)
    network = passes.drop_islands(network, network.road_class != RoadClass.STREET)
    return net.select(network, network.road_class == RoadClass.STREET)


def _grid_angle(main_road: Array) -> float:
    """The heading of a district's blocks: square to its longest major road."""
    along = np.exp(2j * direction.heading(np.diff(main_road, axis=0))).sum()
    return float(np.angle(along) / 2 + np.pi / 2)


def _seeds_along(nodes: Array, major: Network, steering: guide.Guide) -> Array:
    points = major.points[nodes]
    across = direction.heading(np.gradient(points, axis=0)) + np.pi / 2
    local = Raster(steering.x, steering.y, steering.cell, steering.values).at(points)
    lengthwise = (
        local[:, guide.AXIS] * np.cos(2 * across) + local[:, guide.AXIS + 1] * np.sin(2 * across)
        > 0
    )
    marks = growth.spaced(points, np.where(lengthwise, local[:, guide.SHORT], local[:, guide.LONG]))
    return growth.seeds(nodes[marks, None], across[marks, None] + (0, np.pi), growth.USUAL_GAP)


def _guide(grid: Raster, brief: Brief, angle: float) -> guide.Guide:
    site, settings, points = brief.site, brief.settings, grid.centres()
    density = brief.density.sample(points)
    industry = brief.industry.sample(points)
    suburban = (1 - demand.urbanity(density)) * (1 - industry)
    sway = demand.sway(demand.tortuosity(density, settings.tortuosity)) * (1 - industry)
    pattern = np.full(density.shape, angle)
    if brief.centre is not None:
        pattern = direction.heading(points - brief.centre) + np.pi / 2
    cross = direction.swayed(
        pattern, keys.key(settings.seed, "street sway"), points, sway, _WAVELENGTH
    )
    cross += direction.of_land(site, points, _LAND_SCALE)
    cross += 2.5 * suburban * direction.of_roads(brief.major_roads, points, 60.0)

    rule, contour = direction.steepness(site, points, _LAND_SCALE)
    axis = ndimage.gaussian_filter(np.exp(2j * pattern) + 4 * rule * np.exp(2j * contour), 2)
    short, long = (
        usual + (industrial - usual) * industry
        for usual, industrial in zip(
            demand.street_spacing(density), _INDUSTRIAL_SPACING, strict=True
        )
    )
    allowed = (brief.built_up.sample(points) > 0.4) & (site.park.sample(points) > 6)
    allowed &= site.slope(points) < STEEPEST_LAND
    shapely.prepare(brief.shape)
    return guide.create(
        grid,
        site,
        cross=ndimage.gaussian_filter(cross, 1.4),
        axis=np.angle(axis) / 2,
        allowed=allowed & within(brief.shape, points),
        spacing=(short * (1 - 0.2 * rule), long * (1 + 0.25 * rule)),
        skip=_MOST_SKIPPED * suburban**2 * (1 - rule),
    )
