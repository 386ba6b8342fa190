"""Where roads pass over and under highways."""

from dataclasses import dataclass

import numpy as np
from scipy.cluster.hierarchy import DisjointSet
from scipy.spatial import KDTree

from ..city import Network, RoadClass
from ..records import Array
from . import network as net

_OPENING = 15.0  # m from the lower road's pavement to each end of the bridge
_LONGEST = 90.0  # m of bridge on each side of a crossing


@dataclass(frozen=True)
class Crossings:
    """A network in which each crossing is two nodes at one place."""

    network: Network
    nodes: Array  # (crossings, 2): on the highway, and on the other road

    def spans(self, upper: Array, lower: Array) -> list[Array]:
        """For each crossing, the upper road's segments that must be a bridge."""
        network, found = self.network, []
        middles, highway = net.midpoints(network), network.road_class == RoadClass.HIGHWAY
        tree = KDTree(middles)
        for top, bottom in zip(upper, lower, strict=True):
            near = np.array(tree.query_ball_point(network.points[top], _LONGEST))
            near = near[highway[near] | (network.road_class[near] != RoadClass.RAMP)]
            nodes, ends = np.unique(network.ends[near].ravel(), return_inverse=True)
            part = net.components(len(nodes), ends.reshape(-1, 2))
            above, below = (
                near[part[ends[::2]] == part[np.searchsorted(nodes, n)]] for n in (top, bottom)
            )
            above = above[highway[above] == (top in self.nodes[:, 0])]
            below = below[highway[below] != (top in self.nodes[:, 0])]
            distance, nearest = KDTree(middles[below]).query(middles[above])
            found.append(above[distance < net.corridors(network)[below[nearest]] + _OPENING])
        return found


def separate(network: Network) -> Crossings:
    """Part every crossing of a highway, except where nothing else would connect the two."""
    count, highway = len(network.points), network.road_class == RoadClass.HIGHWAY
    other = network.road_class > RoadClass.RAMP
    arms = [np.bincount(network.ends[kind].ravel(), minlength=count) for kind in (highway, other)]
    nodes = np.flatnonzero(
        (arms[0] == 2) & (arms[1] >= 2) & (arms[0] + arms[1] == net.degrees(network))
    )

    def parted(nodes: Array) -> Crossings:
        twin = np.arange(count)
        twin[nodes] = count + np.arange(len(nodes))
        ends = np.where(highway[:, None], network.ends, twin[network.ends])
        points = np.concatenate([network.points, network.points[nodes]])
        return Crossings(
            Network(points, ends, network.traits), np.stack([nodes, twin[nodes]], axis=1)
        )

    trial = parted(nodes)
    part = net.components(len(trial.network.points), trial.network.ends)[trial.nodes]
    joined = DisjointSet(part.ravel().tolist())
    needed = np.array([joined.merge(*pair) for pair in part.tolist()], bool)
    return parted(nodes[~needed])
