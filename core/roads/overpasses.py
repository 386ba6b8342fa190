"""Keeps the roads of an imported place in the layers that its map gives them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from ..geometry.proximity import any_within
from ..model.city import UNDERPASS_LAYER, Network
from ..records import Array
from . import network as net

_HEADROOM = 5.6  # m from one road's surface up to the next, where the grades allow it
_COVER = 7.8  # m from the land, or from a road, down to one in a tunnel; its vault needs that
_LOWEST_DECK = 0.7  # m from the land up to a bridge, which may span no more than a brook
_GENTLE = 0.4  # of its steepest grade, at which a road leaves the ground if it has the room
_AT_A_MEETING = 0.6  # m
_OPENING = 3.0  # m from the lower road's pavement to each end of the bridge over it
_ROUNDS = 6

Limiter = Callable[[Array, sparse.csr_array], Array]


@dataclass(frozen=True)
class Overpasses:
    """A network in which each place where two layers cross is two nodes."""

    network: Network
    nodes: Array  # (crossings, 2): on the upper road, and on the lower


def layers(network: Network) -> tuple[Array, Array]:
    """Returns the lowest and the highest layer among the segments at each node."""
    low, high = np.full((2, len(network.points)), [[99], [-99]])
    np.minimum.at(low, network.ends, network.traits["layer"][:, None])
    np.maximum.at(high, network.ends, network.traits["layer"][:, None])
    return low, high


def separate(network: Network, meetings: Array, level: Sequence[int] = ()) -> Overpasses:
    """Gives the lower road a node of its own wherever one passes over it.

    That is not so at the (n, 2) `meetings`, where two layers join, or at the `level` nodes.
    """
    layer = network.traits["layer"][:, None]
    if not layer.any():
        return Overpasses(network, np.empty((0, 2), np.int64))
    low, high = layers(network)
    on_top = layer == high[network.ends]
    nodes = np.flatnonzero((high > low) & (np.bincount(network.ends[on_top]) > 1))
    nodes = nodes[~any_within(meetings, network.points[nodes], _AT_A_MEETING)]
    nodes, twin = nodes[~np.isin(nodes, level)], np.arange(len(low))
    twin[nodes] = len(twin) + np.arange(len(nodes))
    ends = np.where(on_top, network.ends, twin[network.ends])
    points = np.concatenate([network.points, network.points[nodes]])
    return Overpasses(Network(points, ends, network.traits), np.stack([nodes, twin[nodes]], axis=1))


def off_the_ground(network: Network) -> Array:
    """Returns which nodes lie within a mapped bridge or tunnel, and so do not follow the land."""
    if not network.traits["layer"].any():
        return np.zeros(len(network.points), bool)
    low, high = layers(network)
    return np.asarray((low > 0) | (high < UNDERPASS_LAYER))


def are_too_close(pairs: Array, rises: sparse.csr_array, least: float) -> Array:
    """Returns which (n, 2) pairs of nodes the grades between them keep under `least` m apart."""
    reach = [dijkstra(rises, True, upper, limit=least)[lower] for upper, lower in pairs.tolist()]
    return np.asarray(np.isfinite(reach))


def stacked(
    network: Network,
    pairs: Array,
    levels: tuple[Array, Array, Array],
    rises: sparse.csr_array,
    below: Limiter,
) -> Array:
    """Returns heights that put bridges over the land, tunnels under it, and each of `pairs` apart.

    `levels` holds each node's height so far, the land's, and the least that water allows. `below`
    gives the highest profile under some limits, within some rises.
    """
    (height, ground, afloat), (upper, lower) = levels, pairs.T
    low, high = layers(network)
    ceiling = np.where(low < UNDERPASS_LAYER, ground - _COVER, np.inf)
    floor = np.where(low < UNDERPASS_LAYER, -np.inf, afloat)
    floor = np.where((high > 0) & (low >= 0), np.maximum(ground + _LOWEST_DECK, floor), floor)
    dips, gap = low[lower] < 0, np.where(low[lower] < UNDERPASS_LAYER, _COVER, _HEADROOM)
    for attempt in range(_ROUNDS):
        np.minimum.at(ceiling, lower[dips], (height[upper] - gap)[dips])
        if not attempt:
            height = height + below(np.minimum(ceiling - height, 0), _GENTLE * rises)
        height = below(np.minimum(height, ceiling), rises)
        np.maximum.at(floor, upper, height[lower] + gap)
        if not attempt:
            height = height - below(np.minimum(height - floor, 0), _GENTLE * rises)
        height = -below(-np.maximum(height, floor), rises)
        if (height[upper] > height[lower] + 0.97 * gap).all():
            break
    return height


def bridges(network: Network, pairs: Array) -> Array:
    """Returns which segments are mapped bridges, or span a road that is in no tunnel."""
    found = network.traits["layer"] > 0
    upper, lower = pairs[layers(network)[0][pairs[:, 1]] >= UNDERPASS_LAYER].T
    if len(upper):
        reach = np.zeros(len(network.points))
        np.maximum.at(reach, network.ends, net.corridors(network)[:, None])
        graph = sparse.csr_matrix((net.lengths(network), network.ends.T), (len(reach),) * 2)
        away, _, source = dijkstra(
            graph, False, upper, True, limit=reach.max() + _OPENING, min_only=True
        )
        reach[upper] = reach[lower]
        found |= (away < reach[source.clip(0)] + _OPENING)[network.ends].any(axis=1)
    return np.asarray(found & (network.traits["layer"] >= 0))
