"""Finds where roads pass over or under a through road, and separates the two there.

A through road is a highway, or a drawn road that is too far from the ground for others to join.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.cluster.hierarchy import DisjointSet
from scipy.spatial import KDTree

from ..geometry.proximity import any_within
from ..model.city import Network, Roads
from ..model.road_classes import (
    IS_FAST,
    RoadClass,
)
from ..records import Array
from . import network as net

_CUTTING = 2.0  # m; a highway this far below another road passes under it
_SWOOP = 80.0  # m that it needs to get from over one road to under the next
_OPENING = 15.0  # m from the lower road's pavement to each end of the bridge
_LONGEST = 90.0  # m of bridge on each side of a crossing


@dataclass(frozen=True)
class Crossings:
    """A network in which each crossing is two nodes at one place."""

    network: Network
    nodes: Array  # (crossings, 2): on the through road, and on the other

    def stacked(self, height: Array) -> tuple[Array, Array]:
        """Returns each crossing's upper node and its lower one, as two arrays of node rows.

        `height` is the height in metres that each node would have if nothing crossed it.
        """
        network, (through, other) = self.network, self.nodes.T
        # A locked road neither becomes a bridge nor stops being one.
        (held_down, grounded), (_, aloft) = (
            np.isin(self.nodes.T, network.ends[network.locked & (network.traits["bridge"] == each)])
            for each in (False, True)
        )
        under = (height[other] - height[through] > _CUTTING) & (aloft | ~grounded)
        places = network.points[through]
        under &= aloft | ~any_within(places[~under], places, _SWOOP)
        under |= held_down & ~grounded
        return np.where(under, other, through), np.where(under, through, other)

    def spans(self, upper: Array, lower: Array) -> list[Array]:
        """Returns for each crossing the rows of the upper road's segments that must be a bridge."""
        network, found = self.network, []
        middles, highway = net.midpoints(network), _through(network)
        rows = np.flatnonzero(any_within(network.points[upper], middles, _LONGEST + 1))
        tree, corridors = KDTree(middles[rows], balanced_tree=False), net.corridors(network)
        fast = np.zeros(len(network.points), bool)
        fast[network.ends[highway]] = True
        ramp = (network.road_class == RoadClass.RAMP) & ~highway
        for top, bottom in zip(upper, lower, strict=True):
            near = rows[tree.query_ball_point(network.points[top], _LONGEST)]
            near = near[~ramp[near]]
            around, nodes = net.part(network, near)
            part = net.components(len(nodes), around.ends)
            above, below = (
                near[part[around.ends[:, 0]] == part[np.searchsorted(nodes, n)]]
                for n in (top, bottom)
            )
            above = above[highway[above] == fast[top]]
            below = below[highway[below] == fast[bottom]]
            distance, nearest = KDTree(middles[below]).query(middles[above])
            found.append(above[distance < corridors[below[nearest]] + _OPENING])
        return found


def _through(network: Network) -> Array:
    """Returns which segments belong to a through road."""
    return (network.road_class == RoadClass.HIGHWAY) | network.remote


def _parted(network: Network, nodes: Array) -> Crossings:
    """Returns the network with a twin for each of `nodes`, to which the crossing road moves."""
    twin = np.arange(len(network.points))
    twin[nodes] = len(twin) + np.arange(len(nodes))
    stays = np.repeat(_through(network)[:, None], 2, axis=1)
    arms = np.argwhere(stays & (twin[network.ends] != network.ends))
    node = network.ends[tuple(arms.T)]
    for own in (arms[node == n] for n in np.flatnonzero(np.bincount(node) == 4)):
        # Of two highways, the one that goes on with the first arm keeps the node.
        away = net.vectors(network)[own[:, 0]] * (1 - 2 * own[:, 1:])
        stays[
            tuple(np.delete(own, [0, int(np.argmin(away @ away[0] / np.hypot(*away.T)))], 0).T)
        ] = False
    ends = np.where(stays, network.ends, twin[network.ends])
    points = np.concatenate([network.points, network.points[nodes]])
    return Crossings(Network(points, ends, network.traits), np.stack([nodes, twin[nodes]], axis=1))


def _find(network: Network) -> tuple[Array, Array]:
    """Returns the nodes where a road crosses a through road, and which can never be junctions."""
    through = _through(network)
    kinds = (
        through,
        ~through & ~IS_FAST[network.road_class],
        network.remote,
        network.locked,
        network.locked & network.traits["bridge"],
        network.drawn & (network.road_class != RoadClass.HIGHWAY),
    )
    own, other, remote, locked, spanned, drawn = (
        np.bincount(network.ends.compress(kind, axis=0).ravel(), minlength=len(network.points))
        for kind in kinds
    )
    crossing = ((own == 2) & (other >= 2)) | ((own == 4) & (other == 0))
    crossing &= own + other == net.degrees(network)
    # Drawn roads meet each other, however far from the ground; unless a lock holds them apart.
    crossing &= (drawn < own + other) | (
        (locked == own + other) & (spanned > 0) & (spanned < locked)
    )
    locked = locked == own + other  # and so it stays as it was, at one level or at two
    nodes = np.flatnonzero(crossing & (~locked | (spanned > 0)))
    return nodes, (locked | (remote > 0))[nodes]


def parts(network: Network) -> Array:
    """Returns a number for each segment, shared by those that are connected or can be by ramps."""
    nodes, remote = _find(network)
    apart = _parted(network, nodes[remote]).network
    return net.components(len(apart.points), apart.ends)[apart.ends[:, 0]]


def separate(network: Network, level: Sequence[int] = ()) -> Crossings:
    """Returns the network with two nodes at each crossing, one for each road.

    The `level` nodes stay junctions, and so does any crossing that alone connects its two roads.
    """
    if not _through(network).any():
        return Crossings(network, np.empty((0, 2), np.int64))
    nodes, remote = _find(network)
    nodes = nodes[np.argsort(remote, kind="stable")]
    nodes = nodes[~np.isin(nodes, level)]
    trial = _parted(network, nodes)
    part = net.components(len(trial.network.points), trial.network.ends)[trial.nodes]
    joined = DisjointSet(part.ravel().tolist())
    needed = np.array([joined.merge(*pair) for pair in part.tolist()], bool)
    return _parted(network, nodes[~needed])


def notes(roads: Roads) -> list[str]:
    """Returns a note for the artist if a road still crosses a highway on the level."""
    if not (highway := roads.road_class == RoadClass.HIGHWAY).any():
        return []
    own, other = (
        np.bincount(roads.nodes[kind].ravel(), minlength=roads.nodes.size)
        for kind in (highway, ~IS_FAST[roads.road_class])
    )
    crossed = ((own >= 2) & (other >= 2))[roads.nodes]
    ends = np.stack([roads.bounds[:-1], roads.bounds[1:] - 1], axis=1)
    return [
        f"A road crosses the highway on the level at X {x:z.0f}, Y {y:z.0f}, where no bridge or "
        "ramp fits. Draw a ramp between the two, or move the crossing."
        for x, y in roads.points[ends[crossed][:1], :2]
    ]
