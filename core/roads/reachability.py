"""Keeps every street within reach of cars, whichever others are one-way or closed to them."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ..model.city import Network
from ..model.road_classes import PAVEMENT, RoadClass
from ..records import Array
from . import directions_of_travel
from . import network as net


def reclassed(roads: Network, chosen: Array, road_class: RoadClass) -> Network:
    """Returns the roads with some in another class, and with corridors as wide as before."""
    width = 2 * (net.corridors(roads) - PAVEMENT[road_class])
    road_classes = np.where(chosen, road_class, roads.road_class)
    return net.flagged(roads, road_class=road_classes, width=np.where(chosen, width, roads.width))


def repaired(roads: Network, outside: Array | None = None) -> Network:
    """Reopens the generated streets without which a car could not get to a road, or back from it.

    The segments that `outside` flags are taken to be connected by roads that are not given.
    """
    own = ~roads.major
    walked, heading = own & (roads.road_class == RoadClass.PEDESTRIAN), roads.traits["heading"]
    if not (walked.any() or heading[own].any()):
        return roads
    chains = net.chains(roads, 2 * roads.road_class + (heading > 0))
    nodes, ends = np.unique(chains.end_nodes(), return_inverse=True)
    ends, first = ends.reshape(-1, 2), chains.first_segment
    if outside is not None and outside.any():
        ends[np.isin(ends, ends[outside[first]])] = ends[outside[first]][0, 0]
    start = np.subtract(*roads.points[[chains.end_nodes(n)[:, 0] for n in (1, 0)]])
    sense = directions_of_travel.along(heading[first], start) * own[first]
    closed = (roads.road_class == RoadClass.PEDESTRIAN)[first]
    while True:
        links = np.concatenate([ends[~closed & (sense >= 0)], ends[~closed & (sense <= 0), ::-1]])
        graph = sparse.coo_array((np.ones(len(links)), links.T), (len(nodes),) * 2)
        part = connected_components(graph, connection="strong")[1][ends]
        if (trapped := (sense != 0) & (part[:, 0] != part[:, 1])).any():
            sense[trapped] = 0
            continue
        driven = np.unique(part[~closed])
        main = np.bincount(part[~closed].ravel(), minlength=1).argmax()
        cut_off = np.isin(part, driven[driven != main]).any(axis=1) & (part[:, 0] != part[:, 1])
        if not (cut_off := cut_off & closed & own[first]).any():
            break
        closed[cut_off] = False
    reopened, two_way = walked & ~chains.spread(closed), own & chains.spread(sense == 0)
    if not (reopened.any() or heading[two_way].any()):
        return roads
    return net.flagged(reclassed(roads, reopened, RoadClass.STREET), heading=heading * ~two_way)
