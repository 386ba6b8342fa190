"""Sorts bridges into tiers, so that one deck can pass over another or over a tunnel."""

import numpy as np
from scipy.spatial import KDTree

from ...model.city import Roads
from ...model.road_classes import PAVEMENT
from ...records import Array
from ...roads import network as net

_ONE_LEVEL = 3.5  # m; decks that differ less in height are not over one another
_BESIDE = 8.0  # m between two decks in plan, within which they would disturb each other's heights
_HIGHEST = 3


def of(roads: Roads) -> Array:
    """Returns each road's tier. It is 0 unless it is a bridge over another bridge or a tunnel.

    Bridges that join each other off the ground share a tier, so that their decks have no seam.
    """
    found, rows = np.zeros(roads.row_count, np.int64), np.flatnonzero(~roads.on_the_ground)
    if len(rows) < 2:
        return found
    spans = roads.only(rows)
    group = net.components(spans.nodes.max() + 1, spans.nodes)[spans.nodes[:, 0]]
    group, bridge = np.repeat(group, spans.sizes), np.repeat(spans.bridge, spans.sizes)
    reach = np.repeat(spans.width / 2 + PAVEMENT[spans.road_class], spans.sizes)
    pairs = KDTree(spans.points[:, :2]).query_pairs(
        2 * reach.max() + _BESIDE, output_type="ndarray"
    )
    upper, lower = np.concatenate([pairs, pairs[:, ::-1]]).T
    offset = spans.points[upper] - spans.points[lower]
    over = (offset[:, 2] > _ONE_LEVEL) & bridge[upper] & (group[upper] != group[lower])
    over &= np.hypot(offset[:, 0], offset[:, 1]) < reach[upper] + reach[lower] + _BESIDE
    tier = np.zeros(group.max() + 1, np.int64)
    for one, other in (
        np.unique(np.stack([group[upper], group[lower]], 1)[over], axis=0).tolist() * 3
    ):
        tier[one] = min(max(tier[one], tier[other] + 1), _HIGHEST)
    found[rows] = tier[group[spans.bounds[:-1]]] * spans.bridge
    return found
