"""Arterials, grown from cluster seeds and from highways (Vanegas 2009, section 5.2)."""

import numpy as np
from scipy import ndimage

from ...geometry import bins, keyed_random
from ...geometry.ragged import offsets
from ...geometry.raster import Raster
from ...incremental.locks import JOINABLE_BEYOND
from ...model.city import Network
from ...model.road_classes import BOUNDS_DISTRICTS, RoadClass
from ...model.settings import Settings
from ...records import Array
from ...roads import demand, direction, graph, growth, guide, passes, profile
from ...roads import network as net
from ...settlement.towns import cluster_seeds
from ...site.survey import STEEPEST_LAND
from .construction import OVERRUN, Works

_CELL = 24.0  # m
_LAND_SCALE = 90.0  # m; arterials ignore smaller bends of the contours and the shore
_WAVELENGTH = 1000.0  # m
_GRADE = 0.1
_CLEARANCE = 20.0  # m from a park or a keep-out object
_CLEAR_OF_A_LOCK = 55.0  # m; beyond the streets that lead out of it
_HUB = 350.0  # m around a radial centre within which avenues run dead straight
RULES = guide.Rules(
    key=0,
    steepest=0.14,
    turn=0.13,
    reach=55.0,
    snap=70.0,
    shortest=90.0,
    shortest_dead_end=160.0,
    shortest_squeezed=np.inf,
    shore_gap=26.0,
    longest_bridge=520.0,
)


def grow(existing: Network, works: Works, settings: Settings) -> Network:
    """Returns the major roads with new arterials, which grow only in the works' growable cells."""
    growable, site, towns, zoning = works.growable, works.site, works.towns, works.zoning
    if not (growable.values & (towns.distance < OVERRUN)).any():
        return existing
    grid, steering = _guide(existing, works, settings)
    rules = RULES._replace(key=keyed_random.key(settings.seed, "arterials"))
    old = profile.cached(existing, site)
    joinable = old.joinable & (site.locked.sample(net.midpoints(old.network)) > JOINABLE_BEYOND)
    roads = graph.create(old.network, old.heights, joinable, grid, bin_size=96.0)

    def sow(seeds: Array) -> None:
        nodes = roads.nodes[seeds["node"]]
        if len(seeds := seeds[growable.at(np.stack([nodes["x"], nodes["y"]], 1))]):
            growth.grow(roads, steering, rules, seeds)

    loose = growth.onward_seeds(roads)  # roads that an edit or a lock cut short carry on first
    cut_short = old.network.ends[existing.kept & (existing.road_class == RoadClass.ARTERIAL)]
    sow(loose[np.isin(loose["node"], cut_short)])
    regions = np.array([zone.centre for zone in zoning.zones])
    for centre in (*regions[np.isfinite(regions[:, 0])], *towns.centres):
        arms = int(zoning.at("arterial_radials", centre))
        if settings.road_pattern == "RADIAL" and not arms:
            size = towns.count.values[towns.label.values == towns.label.at(centre)].sum()
            arms = int(np.clip(np.log2(size + 1) - 8, 3, 8))
        if arms:
            sow(growth.hub(roads, steering, rules, centre, arms, straight=True))
    chains = net.chains(existing)
    points, bounds = existing.points.take(chains.nodes, axis=0), offsets(chains.sizes + 1)
    boxes = bins.of_runs(points, bounds, RULES.longest_bridge + RULES.snap)
    for row in bins.overlapping(boxes, grid.low, grid.high):
        sow(growth.seeds_along(roads, steering, rules, points[bounds[row] : bounds[row + 1]]))
    for point in bins.cropped(cluster_seeds(towns, settings.seed), grid.low, grid.high):
        sow(growth.hub(roads, steering, rules, point, 4, straight=False))
    sow(growth.filling_seeds(roads))
    grown = net.from_segments(graph.grown(roads), RoadClass.ARTERIAL)
    return passes.planarise(net.merge(existing, grown), net.midpoints(grown))


def _guide(existing: Network, works: Works, settings: Settings) -> tuple[Raster, guide.Guide]:
    """Returns a grid over the growable cells in and near towns, and the arterials' guide."""
    growable, site, towns, zoning = works.growable, works.site, works.towns, works.zoning
    label, outside = towns.label, towns.label.like(towns.distance)
    settled = label.centres()[growable.values & (outside.values < OVERRUN)]
    margin, cell = 2 * label.cell, max(_CELL, 2 * site.height.cell)
    grid = Raster.covering(settled.min(axis=0) - margin, settled.max(axis=0) + margin, cell)
    points = grid.centres()
    rows = zoning.grid.at(points)
    density = label.like(ndimage.gaussian_filter(towns.density.values, 200 / label.cell)).sample(
        points
    )

    def local(parameter: str) -> Array:
        return zoning.column(parameter)[rows]

    heading, centre = zoning.frames(points)
    free = np.isnan(heading)
    pull = direction.of_land(site, points, _LAND_SCALE, shore=free * 1.0)
    pull += (
        4
        * free
        * direction.of_roads(
            net.select(existing, existing.drawn | BOUNDS_DISTRICTS[existing.road_class]),
            points,
            160,
        )
    )
    # A town's grid lies along whatever shore, valley or highway it has.
    wanted = np.pi * keyed_random.uniform(keyed_random.key(settings.seed, "grid"))
    mean = np.average(pull / (1 + np.abs(pull)), weights=towns.count.at(points) + 1e-9)
    angle = wanted + np.angle((mean + 0.15 * direction.cross(wanted)) / direction.cross(wanted)) / 4
    radial = (
        (local("arterial_radials") > 0)
        | (local("street_pattern") == "RADIAL")
        | (free & (settings.road_pattern == "RADIAL"))
    )
    centre[radial & free] = towns.centre_near(points[radial & free])
    outward, hub = points[radial] - centre[radial], np.zeros(radial.shape)
    heading[free] = angle
    heading[radial] = direction.heading(outward) + np.pi / 2
    hub[radial] = np.exp(-((np.linalg.norm(outward, axis=-1) / _HUB) ** 2))
    winding = ndimage.gaussian_filter(
        settings.tortuosity * 1.4 * local("street_winding"), 100 / cell
    )
    painted = site.tortuosity.at(points)
    sway = np.where(
        painted > 0,
        np.sqrt(np.maximum(painted - 1, 0)),
        demand.sway(demand.tortuosity(density, winding)),
    )
    sway = (ndimage.gaussian_filter(sway, 100 / cell) if painted.any() else sway) * (1 - hub)
    cross = (1 + radial + 30 * hub) * direction.cross(heading) + pull
    cross *= direction.swayed(
        keyed_random.noise(keyed_random.key(settings.seed, "arterial sway"), points, _WAVELENGTH),
        sway,
    )

    allowed = (outside.sample(points) < OVERRUN + label.cell) & (
        site.to_barrier(points, crossing=True) > _CLEARANCE
    )
    allowed &= growable.at(points) & (site.locked.sample(points) > _CLEAR_OF_A_LOCK)
    stretch = demand.stretch(np.maximum(density, 14), local("population") + local("jobs"))
    return grid, guide.create(
        grid,
        site,
        cross=ndimage.gaussian_filter(cross, 40 / cell),
        axis=heading,
        open=allowed & (site.slope(points) < STEEPEST_LAND),
        short=local("arterial_spacing_v") * stretch,
        long=local("arterial_spacing_u") * stretch,
        uneven=local("arterial_irregularity"),
        turn=np.radians(local("arterial_turn")),
        hairpin=0.8,
        grade=_GRADE,
    )
