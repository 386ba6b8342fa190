"""Fits the heights of roads: all of them, or after an edit only those around it."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from ..geometry import bins
from ..geometry.proximity import any_within
from ..geometry.ragged import members, offsets
from ..geometry.spatial_hash import hashes
from ..model.city import Network, Roads
from ..model.road_classes import (
    IS_FAST,
)
from ..records import Array, concatenate
from ..site.survey import Site
from . import network as net
from . import profile

# Metres from a changed segment: heights are new up to the first, must agree with the old ones up
# to the second, and are fitted up to the third.
_RENEWED, _CHECKED, _FITTED = 160.0, 220.0, 420.0
_AGREEING = 0.01  # m; heights are stored in whole centimetres


@dataclass(frozen=True)
class FittedRoads:
    """All of a network's roads with their heights. The first are those that were just fitted."""

    roads: Roads
    chains: net.Chains  # of the fitted roads; their segments are positions in `rows`
    rows: Array  # the network's rows of the fitted roads' segments
    bridge: Array  # whether each of those segments is a bridge

    def marked(self, network: Network, dated: Roads) -> Network:
        """Returns their network with the bridges and tunnels, and with the ages of those roads."""
        found, count = net.flagged(network, kept=False, locked=False), len(self.chains.sizes)
        found.traits["bridge"][self.rows] = self.bridge
        found.traits["tunnel"][self.rows] = self.chains.spread(dated.tunnel[:count])
        found.traits["built"][self.rows] = self.chains.spread(dated.built[:count])
        return found


def whole(network: Network, site: Site, before: Roads | None) -> FittedRoads:
    """Fits all the roads of a network. Locked ones keep the heights that they had `before`."""
    levels = profile.of(network, site, before)
    cut = profile.locked_ends(levels.network, site, before)
    return FittedRoads(*profile.as_roads(levels, cut), np.arange(len(network.ends)), levels.bridge)


def around_changes(network: Network, old: Network, roads: Roads, site: Site) -> FittedRoads:
    """Fits only the roads near where a network differs from the `old` one, and keeps other `roads`.

    The land must be as it was. All is fitted if the change reaches further, as it can on a steep
    hill; or if a highway or a tunnel is near, which depend on the whole.
    """
    changed = _changes(network, old)
    held = profile.locked_ends(network, site, roads)
    chains = net.chains(network, profile.kinds(network, network.traits["bridge"]), held)

    def along(nodes: Array) -> Array:
        """Returns the rows of the segments of every road that has a flagged node."""
        own = np.logical_or.reduceat(nodes.take(chains.nodes), offsets(chains.sizes + 1)[:-1])
        return np.sort(chains.segments[members(chains.sizes, own)])

    fitted = along(any_within(changed, network.points, _FITTED))
    part, nodes = net.part(network, fitted)
    through = np.zeros(len(network.points), bool)
    apart = network.remote | network.traits["tunnel"] | (network.traits["layer"] != 0)
    through[network.ends[apart | IS_FAST[network.road_class]]] = True
    if not 0 < len(fitted) < len(network.ends) / 2 or through[nodes].any():
        return whole(network, site, roads)

    levels = profile.of(part, site, roads)
    renewed = any_within(changed, network.points, _RENEWED)
    rows, renewed = along(renewed), renewed[nodes]
    checked = any_within(changed, part.points, _CHECKED)
    near = bins.cropped(roads.points, *bins.span(part.points))
    heights = levels.heights.copy()
    heights[~renewed] = near[KDTree(near[:, :2]).query(part.points[~renewed])[1], 2]
    strays = np.abs(heights - levels.heights)[checked & ~renewed] > _AGREEING
    if strays.any() or levels.network.traits["tunnel"].any():
        return whole(network, site, roads)

    bridge = np.where(renewed[part.ends].any(axis=1), levels.bridge, part.traits["bridge"])
    chosen = np.searchsorted(fitted, rows)
    own, inner = net.part(part, chosen)
    junctions = ((net.degrees(network) != 2) | held)[nodes[inner]]
    new, cut = profile.as_roads(profile.Profile(own, heights[inner], bridge[chosen]), junctions)
    gone = np.logical_or.reduceat(any_within(changed, roads.points, _RENEWED), roads.bounds[:-1])
    every = concatenate([new, roads.only(np.flatnonzero(~gone))])
    return FittedRoads(every, cut, rows, bridge[chosen])


def _changes(one: Network, other: Network) -> Array:
    """Returns the (n, 2) middles of the segments that only one of two networks has.

    The segments of both must be sorted from west to east.
    """
    marks = [
        hashes(
            net.segments(each), profile.kinds(each, each.traits["turning"]), each.traits["heading"]
        )
        for each in (one, other)
    ]
    common = min(map(len, marks))
    first = np.append(marks[0][:common] != marks[1][:common], True).argmax()
    last = np.append((marks[0][::-1][:common] != marks[1][::-1][:common])[: common - first], True)
    strips = [each[first : len(each) - last.argmax()] for each in marks]
    return np.concatenate(
        [
            network.points[network.ends[first + np.flatnonzero(~np.isin(own, theirs))]].mean(axis=1)
            for network, own, theirs in zip((one, other), strips, strips[::-1], strict=True)
        ]
    )
