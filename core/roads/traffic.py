"""Routes the morning's traffic from homes to jobs, to find how busy each major road is."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

from ..model.city import Fields, Network
from ..model.road_classes import IS_FAST, SPEED
from ..records import Array
from . import network as net

_TRIPS = 0.12  # cars in the busiest hour, for each resident
_WORKPLACES = 12  # places that stand for all jobs, each for as many
_PATIENCE = 420.0  # s of driving, over which a workplace loses all but 1/e of its pull
# Cars in the busiest hour, and the factor on the usual width of a road that carries them.
_WIDENING = ((60, 350, 1100, 2600), (0.8, 1.0, 1.3, 1.6))


def flows(roads: Network, chains: net.Chains, fields: Fields) -> Array:
    """Returns the cars on each chain in the busiest hour, when all take their quickest way.

    People set out from the nearest junction, and go to each workplace by a gravity model.
    """
    nodes, ends = np.unique(chains.end_nodes(), return_inverse=True)
    ends, count = np.sort(ends.reshape(-1, 2), axis=1), len(nodes)
    entered = np.unique(ends[~IS_FAST[roads.road_class[chains.first_segment]]])
    hectares = fields.usable.values * fields.usable.cell**2 / 1e4
    people, jobs = (hectares * each.values for each in (fields.population, fields.jobs))
    if not (len(entered) and people.any()):
        return np.zeros(len(ends))
    lived = people + jobs > 0
    nearest = KDTree(roads.points[nodes[entered]]).query(fields.usable.centres()[lived])[1]
    homes, work = (np.bincount(entered[nearest], each[lived], count) for each in (people, jobs))
    # Schools and shops draw trips too, wherever people live.
    pull = np.cumsum(work + 0.1 * homes)
    goals = np.searchsorted(pull, (np.arange(_WORKPLACES) + 0.5) * pull[-1] / _WORKPLACES)

    seconds = chains.total(net.lengths(roads) / SPEED[roads.road_class])
    order = np.argsort(seconds, kind="stable")  # of two chains with the same ends, the quicker
    links, first = np.unique((ends @ (count, 1))[order], return_index=True)
    graph = sparse.csr_matrix((seconds[order[first]], divmod(links, count)), (count, count))
    away, onward = dijkstra(graph, False, goals, True)
    wish = np.exp(-away / _PATIENCE)
    passing = _gathered(_TRIPS * homes * wish / np.maximum(wish.sum(axis=0), 1e-12), onward)
    goal, node = np.nonzero(onward >= 0)
    steps = np.sort([node, onward[goal, node]], axis=0).T @ (count, 1)
    return np.bincount(order[first[np.searchsorted(links, steps)]], passing[goal, node], len(ends))


def _gathered(starting: Array, onward: Array) -> Array:
    """Returns the trips that pass each node, given those `starting` there, in a row for each goal.

    `onward` is the next node on the way. Each round doubles how far ahead that looks.
    """
    rows, count = onward.shape
    ahead = np.where(onward < 0, onward.size, onward + count * np.arange(rows)[:, None])
    ahead, total = np.append(ahead, onward.size), np.append(starting, 0.0)
    while (ahead < onward.size).any():
        total, ahead = total + np.bincount(ahead, total), ahead[ahead]
    return np.asarray(total[:-1].reshape(onward.shape))


def widening(flow: Array) -> Array:
    """Returns the factor on a major road's usual width, for its cars in the busiest hour."""
    return np.asarray(np.interp(flow, *_WIDENING))
