"""Bends streets between their junctions, to reach a tortuosity that growth alone does not."""

import numpy as np
from scipy.spatial import KDTree

from ..geometry import keyed_random
from ..geometry.ragged import offsets, owners
from ..model.city import Network
from ..records import Array
from ..site.survey import Site
from . import network as net

_HALF_WAVE = 75.0  # m
_WIDEST = 17.0  # m to either side
_TIGHTEST = 13.0  # m of radius
_ROOM = 21.0  # m to any other road, unless the street was that near already
_RISE = 2.0  # m by which the ground may differ at the new place
_ASHORE = 12.0  # m from water and from whatever is barred


def bend(network: Network, movable: Array, wanted: Array, site: Site, key: int) -> Network:
    """Returns the network with waves in the roads whose segments are all `movable`.

    `wanted` is the tortuosity at each segment. Junctions keep their places and their angles.
    """
    chains, lengths = net.chains(network), net.lengths(network)
    length, points = chains.total(lengths), network.points[chains.nodes]
    ends = network.points[chains.end_nodes()]
    chord = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)
    lacking = chains.total(wanted) / chains.sizes * chord / length - 1
    lacking = np.maximum(lacking, 0) * (chains.total(~movable) == 0)
    if not lacking.any():
        return network

    # The offset is sin(πs) sin(nπs); the mean square of its slope is π² (n² + 1) / 4.
    waves = np.maximum(np.rint(length / _HALF_WAVE), 1)
    amplitude = length * np.sqrt(8 * lacking / (np.pi**2 * (waves**2 + 1)))
    amplitude = np.minimum(amplitude, (length / np.pi) ** 2 / ((waves**2 + 1) * _TIGHTEST))
    amplitude = np.minimum(amplitude, _WIDEST) * np.sign(
        keyed_random.uniform_at(key, ends.mean(1)) - 0.5
    )
    chain, starts = owners(chains.sizes + 1), offsets(chains.sizes + 1)[:-1]
    along = np.append(0, np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1)))
    share = (along - along[starts][chain]) / length[chain]
    inner = (share > 1e-6) & (share < 1 - 1e-6)
    normal = np.gradient(points, axis=0)[:, ::-1] * (1, -1)
    normal /= np.maximum(np.linalg.norm(normal, axis=1, keepdims=True), 1e-9)
    wave = inner * np.sin(np.pi * share) * np.sin(waves[chain] * np.pi * share)

    def room(places: Array) -> Array:
        distance, other = KDTree(places).query(places, 12, distance_upper_bound=_ROOM)
        return np.where(np.append(chain, -1)[other] != chain[:, None], distance, _ROOM).min(axis=1)

    least, level = 0.8 * np.minimum(room(points), _ROOM), site.relief.sample(points)
    for factor in (-1, 0.5, -1, 0, 0, 0):  # the other way, then less, then not at all
        moved = points + (amplitude[chain] * wave)[:, None] * normal
        unfit = (room(moved) < least) | (np.abs(site.relief.sample(moved) - level) > _RISE)
        unfit |= inner & (
            np.minimum(site.to_water_or_edge(moved), site.to_barrier(moved)) < _ASHORE
        )
        amplitude[chain[unfit]] *= factor
    result = network.points.copy()
    result[chains.nodes[inner]] = (points + (amplitude[chain] * wave)[:, None] * normal)[inner]
    return net.moved(network, result)
