"""The height of roads: close to the land, smooth, never too steep, and clear of water."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra
from scipy.sparse.linalg import spsolve

from .. import keys
from ..city import Network, RoadClass, Roads
from ..records import Array
from ..site.survey import Site
from . import network as net
from .classes import CORRIDOR, EASING, STEEPEST, WIDTH

_JUNCTION_GRADE = 0.10  # next to a junction, so that the roads meet in nearly one plane
_FREEBOARD = 1.0  # m from water up to a road on its bank
_BRIDGE_CLEARANCE = 5.0  # m from water up to a deck
_ARCH = 0.05  # grade at which a deck rises to its clearance
_HIGHEST_EMBANKMENT = 8.0  # m; a major road higher above the ground is a viaduct


def heights(network: Network, site: Site) -> Array:
    """The height of each node."""
    if not len(network.ends):
        return np.empty(0)
    length, dry = net.lengths(network), site.dry(network.points)
    at_junction = (net.degrees(network)[network.ends] > 2).any(axis=1)
    ground = site.height.sample(network.points)
    water = site.water_level.at(network.points)
    shore = site.shore.sample(network.points)
    lowest = np.where(
        shore < 60, water + _FREEBOARD + np.clip(-shore * _ARCH, 0, _BRIDGE_CLEARANCE), -np.inf
    )

    # Least squares between the land and a straight grade. Over water there is no land to follow.
    stiffness = (EASING[network.road_class] * np.where(at_junction, 1.6, 1)) ** 2 / length
    follow = np.bincount(network.ends.ravel(), np.repeat(length / 2, 2)) * np.where(
        dry > 0, 1, 1e-4
    )
    springs = _matrix(network, stiffness)
    system = sparse.diags_array(follow + springs.sum(axis=1)) - springs
    wanted = spsolve(system.tocsc(), follow * np.maximum(ground, lowest))

    # Where that is too steep, share the difference evenly between cut and fill.
    grade = np.minimum(STEEPEST[network.road_class], np.where(at_junction, _JUNCTION_GRADE, 1))
    rises = _matrix(network, grade * length)
    level = (_below(wanted, rises) - _below(-wanted, rises)) / 2
    return np.asarray(np.maximum(level, -_below(-np.maximum(lowest, level.min()), rises)))


def bridges(network: Network, height: Array, site: Site) -> Array:
    """Which segments stand clear of the ground."""
    wet = site.dry(network.points)[network.ends] < 0.4 * CORRIDOR[network.road_class, None]
    aloft = (height - site.height.sample(network.points))[network.ends] > _HIGHEST_EMBANKMENT
    return np.asarray(
        (wet.any(axis=1) | aloft.all(axis=1)) & (network.road_class < RoadClass.STREET)
    )


def finish(network: Network, site: Site) -> Roads:
    """The network as whole roads with heights."""
    height = heights(network, site)
    bridge = bridges(network, height, site)
    chains = net.chains(network, 2 * network.road_class + bridge)
    road_class = network.road_class[chains.first_segment]
    ends = network.points[chains.end_nodes()]
    junctions = keys.ids_at(keys.key(0, "junction"), ends)
    # Two roads may share both junctions, but not the first step from one.
    steps = network.points[chains.end_nodes(inward=1)]
    return Roads(
        points=np.column_stack([network.points, height.round(2)])[chains.nodes],
        sizes=chains.sizes + 1,
        id=keys.ids_at(keys.key(0, "road"), np.concatenate([ends, steps], 1).reshape(-1, 8)),
        junctions=junctions,
        road_class=road_class,
        width=WIDTH[road_class],
        bridge=bridge[chains.first_segment],
    )


def _matrix(network: Network, values: Array) -> sparse.csr_array:
    count = len(network.points)
    one_way = sparse.csr_array((values, network.ends.T.astype(np.int32)), shape=(count, count))
    return one_way + one_way.T


def _below(limits: Array, rises: sparse.csr_array) -> Array:
    """The highest profile that stays under a limit at each node and within the allowed rises."""
    base = limits.min() - 1
    source = sparse.csr_array((limits - base)[None])
    graph = sparse.block_array([[rises, sparse.csr_array((len(limits), 1))], [source, None]])
    return np.asarray(dijkstra(sparse.csr_matrix(graph), indices=len(limits))[:-1] + base)
