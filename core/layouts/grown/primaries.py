"""The first roads, and the lines along which primary roads will be built (Lechner 2003, 5)."""

import numpy as np
from scipy.spatial import KDTree

from ...geometry import keyed_random
from ...geometry.raster import Raster
from ...incremental.locks import JOINABLE_BEYOND
from ...model.city import Network
from ...model.road_classes import (
    IS_FAST,
    STEP,
    RoadClass,
)
from ...records import Array
from ...roads import graph, growth, guide, passes, profile
from ...roads import network as net
from ...site.survey import Site
from ..shared_roads import arterials
from ..shared_roads.linking import Linker

_HIGH_STREET = 40.0  # m to either side of a seed
_BESIDE_A_ROAD = 90.0  # m; a seed this near one needs no street of its own


def first_roads(standing: Network, seeds: Array, steering: guide.Guide, site: Site) -> Network:
    """Returns the roads that stand, with a piece of main street at each (n, 2) seed, all linked."""
    local = standing.points[standing.ends[~IS_FAST[standing.road_class], 0]]
    roads = [net.select(standing, standing.major)]
    for seed in seeds[KDTree(local).query(seeds)[0] > _BESIDE_A_ROAD]:
        here = guide.read(steering, *seed.tolist())
        arms = guide.arm(here, 0.0) + np.array([0, np.pi / 2])
        along = np.stack([np.cos(arms), np.sin(arms)], axis=1)
        along = along[np.abs(along @ np.array([here.rise_x, here.rise_y])).round(2).argmin()]
        path = seed + np.arange(-_HIGH_STREET, _HIGH_STREET + 1, STEP)[:, None] * along
        roads.append(net.from_path(path, RoadClass.ARTERIAL))
    streets = net.select(standing, ~standing.major)
    linked = Linker(site, streets, open_highways=True).linked(passes.planarise(net.merge(*roads)))
    return passes.planarise(net.merge(linked, streets))


def survey(
    first: Network, seeds: Array, steering: guide.Guide, grid: Raster, site: Site, *, seed: int
) -> Network:
    """Returns the lines that lead on from the `first` roads, for primary roads to be built along.

    `seeds` are the (n, 2) places where the town starts, and `seed` is the design's random seed.
    """
    rules = arterials.RULES._replace(
        key=keyed_random.key(seed, "primaries"), turn=0.14, longest_bridge=420.0
    )
    old = profile.of(first, site)
    joinable = (
        old.joinable & first.major & (site.locked.sample(net.midpoints(first)) > JOINABLE_BEYOND)
    )
    roads = graph.create(old.network, old.heights, joinable, grid, bin_size=96.0)
    loose = growth.onward_seeds(roads)
    own = old.network.ends[~first.drawn & first.major]
    sown = [loose[np.isin(loose["node"], own)]]
    for node in KDTree(old.network.points).query(seeds)[1]:
        step = net.vectors(first)[(old.network.ends == node).any(axis=1).argmax()]
        across = np.arctan2(step[1], step[0]) + np.array([1, -1]) * np.pi / 2
        sown.append(growth.seeds(np.array(node), across, 0.0))
    growth.grow(roads, steering, rules, np.concatenate(sown))
    for nodes in net.chains(first).paths():
        growth.grow(
            roads, steering, rules, growth.seeds_along(roads, steering, rules, first.points[nodes])
        )
    for _ in range(3):
        growth.grow(roads, steering, rules, growth.filling_seeds(roads))
    return net.from_segments(graph.grown(roads), RoadClass.ARTERIAL)
