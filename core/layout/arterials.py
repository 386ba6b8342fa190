"""Arterials, grown from cluster seeds and from highways (Vanegas 2009, section 5.2)."""

import numpy as np
from scipy import ndimage

from .. import keys
from ..city import Network, RoadClass, offsets
from ..raster import Raster
from ..records import Array
from ..roads import demand, direction, graph, growth, guide, passes, profile
from ..roads import network as net
from ..settings import Settings
from ..site.survey import Site
from .equilibrium import STEEPEST_LAND
from .towns import Towns, cluster_seeds

OVERRUN = 130.0  # m that arterials run past a town's edge, so that they cut its outskirts apart
_CELL = 16.0  # m
_LAND_SCALE = 90.0  # m; arterials ignore smaller bends of the contours and the shore
_WAVELENGTH = 1700.0  # m
_LEAST_SWAY = 0.08  # radians; even downtown, neighbouring districts differ a little in angle
_HUB = 350.0  # m around a radial centre within which avenues run dead straight


def grow(existing: Network, fresh: Raster, site: Site, towns: Towns, settings: Settings) -> Network:
    """Add arterials to the major roads. They are seeded only in the cells that `fresh` marks."""
    steering = _guide(existing, site, towns, settings)
    rules = guide.Rules(
        key=keys.key(settings.seed, "arterials"),
        grade=0.11,
        turn=0.13,
        reach=55.0,
        snap=70.0,
        shortest=90.0,
        shortest_dead_end=160.0,
        shortest_squeezed=np.inf,
        shore_gap=26.0,
        longest_bridge=520.0,
    )
    heights = profile.heights(existing, site)
    joinable = ~profile.bridges(existing, heights, site)
    low = np.array([steering.x, steering.y])
    high = low + steering.cell * np.array(steering.values.shape[1::-1])
    roads = graph.create(existing, heights, joinable, low, high, 96.0)

    def sow(seeds: Array) -> None:
        nodes = roads.nodes[seeds[:, growth.NODE].astype(int)]
        growth.grow(roads, steering, rules, seeds[fresh.at(np.stack([nodes["x"], nodes["y"]], 1))])

    def sow_at(point: Array, arms: int, gap: float) -> None:
        x, y = point.tolist()
        here = guide.read(steering, x, y)
        clear = not any(
            np.hypot(*np.subtract(graph.closest(roads, index, x, y)[:2], point))
            < 0.6 * here[guide.SHORT]
            for index in graph.near(roads, x, y, 0.6 * here[guide.SHORT])
        )
        if clear and here[guide.OPEN] > 0.5 and here[guide.DRY] > rules.shore_gap:
            node = graph.add_node(roads, x, y, here[guide.HEIGHT])
            first = guide.arm(here, 0.0) if gap else 2 * np.pi * keys.uniform(rules.key)
            sow(growth.seeds(np.array(node), first + 2 * np.pi * np.arange(arms) / arms, gap))

    if settings.road_pattern == "RADIAL":
        for centre in towns.centres:
            size = towns.count.values[towns.label.values == towns.label.at(centre)].sum()
            sow_at(centre, int(np.clip(np.log2(size) - 8, 3, 8)), 0.0)
    sow(_highway_seeds(existing, towns))
    for point in cluster_seeds(towns, settings.seed):
        sow_at(point, 4, growth.USUAL_GAP)
    sow(growth.filling_seeds(roads))

    # The graph has no classes. Where it repeats an existing road, the higher class wins.
    grown = graph.segments_of(roads)
    return passes.planarise(net.merge(existing, net.from_segments(grown, RoadClass.ARTERIAL)))


def _highway_seeds(roads: Network, towns: Towns) -> Array:
    """Seeds along the highways, closer together where more people are near."""
    chains, seeds = net.chains(roads), [np.empty((0, 3))]
    for nodes, segment in zip(
        np.split(chains.nodes, offsets(chains.sizes + 1)[1:-1]), chains.first_segment, strict=False
    ):
        if roads.road_class[segment] == RoadClass.HIGHWAY:
            points = roads.points[nodes]
            marks = growth.spaced(points, demand.arterial_spacing(towns.density.sample(points)))
            along = direction.heading(np.gradient(points, axis=0))[marks, None]
            sides = along + (np.pi / 2, -np.pi / 2)
            seeds.append(growth.seeds(nodes[marks, None], sides, growth.USUAL_GAP))
    return np.concatenate(seeds)


def _guide(existing: Network, site: Site, towns: Towns, settings: Settings) -> guide.Guide:
    label = towns.label
    settled = label.centres()[label.values > 0]
    margin = OVERRUN + 2 * label.cell
    cell = max(_CELL, 2 * site.height.cell)
    grid = Raster.covering(settled.min(axis=0) - margin, settled.max(axis=0) + margin, cell)
    points = grid.centres()
    activity = towns.density.like(ndimage.gaussian_filter(towns.density.values, 200 / label.cell))
    density = activity.sample(points)

    pull = direction.of_land(site, points, _LAND_SCALE) + 4 * direction.of_roads(
        existing, points, 160
    )
    sway = _LEAST_SWAY + 0.7 * demand.sway(demand.tortuosity(density, settings.tortuosity))
    if settings.road_pattern == "RADIAL":
        outward = points - towns.centre_near(points)
        hub = np.exp(-((np.linalg.norm(outward, axis=-1) / _HUB) ** 2))
        angle, sway, weight = direction.heading(outward), sway * (1 - hub) / 2, 2 + 30 * hub
    else:
        # A town's grid lies along whatever shore, valley or highway it has.
        whim = 0.15 * direction.cross(2 * np.pi * keys.uniform(keys.key(settings.seed, "grid")))
        mean = np.average(pull / (1 + np.abs(pull)), weights=towns.count.at(points) + 1e-9)
        angle, weight = np.angle(mean + whim) / 4, np.ones(1)
    pattern = direction.swayed(
        angle, keys.key(settings.seed, "arterial sway"), points, sway, _WAVELENGTH
    )
    cross = ndimage.gaussian_filter(weight * pattern + pull, 40 / cell)

    outside = label.like(ndimage.distance_transform_edt(label.values == 0) * label.cell)
    allowed = (outside.sample(points) < OVERRUN + label.cell) & (site.park.sample(points) > 10)
    spacing = demand.arterial_spacing(density)
    return guide.create(
        grid,
        site,
        cross=cross,
        axis=np.zeros(density.shape),
        allowed=allowed & (site.slope(points) < STEEPEST_LAND),
        spacing=(spacing, spacing),
        skip=np.zeros(density.shape),
    )
