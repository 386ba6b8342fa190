"""Gives a new town that lies on both banks of a river a bridge near its centre."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

from ...geometry.proximity import any_within
from ...model.city import Network
from ...model.road_classes import IS_FAST, STEP, RoadClass
from ...records import Array
from ...roads import cleanup, profile
from ...roads import network as net
from .construction import Works

_SMALLEST_TOWN = 4000.0  # people and jobs
_CENTRAL = 400.0  # m from its centre, within which the bridge lands
_ON_THE_BANK = 45.0  # m from the water, within which it meets a road
_LONGEST = 320.0  # m
_SQUARE = 0.9  # the least cosine between the bridge and the way across the water
_DETOUR = 1400.0  # m by road between its ends, from which it is worth building
_OFF_JUNCTIONS = 30.0  # m, unless it ends at one
_CLEAR = 20.0  # m from a park, a lock, a railway and whatever is kept out
_WIDTH = 10.0  # m
_TIDYING = cleanup.Rules(planarise=True)


def add(roads: Network, works: Works) -> Network:
    """Returns the roads with a bridge in each town whose two banks are far apart by road."""
    towns = works.towns
    for centre in towns.centres[towns.size_at(towns.centres) > _SMALLEST_TOWN]:
        if (ends := _best_crossing(roads, works, centre)) is not None:
            bridge = net.from_path(net.resample(ends, STEP), RoadClass.ARTERIAL)
            roads = cleanup.run(net.merge(roads, net.flagged(bridge, width=_WIDTH)), _TIDYING)
    return roads


def _landings(roads: Network, works: Works, centre: Array) -> Array:
    """Returns the nodes on the banks near a town's centre at which a bridge may end."""
    site, points, degrees = works.site, roads.points, net.degrees(roads)
    shore = site.shore.sample(points)
    own = (shore > 0) & (shore < _ON_THE_BANK) & (works.towns.label.at(points) > 0)
    own &= np.linalg.norm(points - centre, axis=1) < _CENTRAL
    if not own.any():
        return np.flatnonzero(own)
    levels = profile.cached(roads, site)
    met = levels.network
    fit = levels.joinable & ~(IS_FAST[met.road_class] | met.locked | met.traits["ring"])
    own[own] = any_within(net.midpoints(met)[fit], points[own], STEP)
    own[own] = (degrees[own] == 3) | ~any_within(points[degrees > 2], points[own], _OFF_JUNCTIONS)
    return np.flatnonzero(own)


def _best_crossing(roads: Network, works: Works, centre: Array) -> Array | None:
    """Returns the (2, 2) ends of a short and central bridge, or None if none is wanted."""
    site, nodes = works.site, _landings(roads, works, centre)
    if len(nodes) < 2:
        return None
    graph = coo_array((net.lengths(roads), roads.ends.T.astype(np.int32)), (len(roads.points),) * 2)
    by_road = dijkstra(graph.tocsr(), directed=False, indices=nodes, limit=_DETOUR)[:, nodes]
    ends = roads.points[nodes[np.argwhere(np.triu(np.isinf(by_road)))]]
    span = ends[:, 1] - ends[:, 0]
    length, middles = np.linalg.norm(span, axis=1), ends.mean(axis=1)
    inland = site.shore.gradient(ends[:, 1], 2 * STEP)
    fit = (span * inland).sum(axis=1) > _SQUARE * length * np.linalg.norm(inland, axis=1)
    fit &= (length < _LONGEST) & (site.shore.sample(middles) < 0)
    cost = length + 0.4 * np.linalg.norm(middles - centre, axis=1)
    for own in ends[fit][np.argsort(cost[fit], kind="stable")]:
        path = net.resample(own, STEP)
        room = site.to_barrier(path), site.locked.sample(path), site.railway.sample(path)
        if np.min(room) > _CLEAR and not any_within(roads.points, path[2:-2], STEP).any():
            return np.asarray(own)
    return None
