"""The heights of railways, and where they are on bridges and in tunnels."""

from dataclasses import replace

import numpy as np

from ..geometry.proximity import Proximity, any_within
from ..model.city import UNDERPASS_LAYER, Network, Railways, Roads
from ..model.railway_standards import BUILT_AT, UNDERPASS
from ..model.road_classes import PAVEMENT, STEP
from ..records import Array
from ..roads import network as net
from ..roads import overpasses, profile
from ..site.survey import Site
from . import mapped_lines

_FREEBOARD = (2.0, 6.0)  # m from water up to the rails: on its bank, and over it
_HIGHEST_BANK = (8.0, 4.5)  # m; a higher line is on a viaduct: in the country, and in town
_DEEPEST_CUTTING = 11.0  # m
_OPENING = 4.0  # m from a pavement below to the middle of the last segment of its bridge


def fit(plan: Network, lift: Array, pinned: Array, site: Site) -> Railways:
    """Returns railways that stay as near to `lift` metres over the land as their grades allow.

    `pinned` holds the height that each node must have, or NaN.
    """
    points, free = plan.points, np.isnan(pinned)
    ground, shore = site.height.sample(points), site.shore.sample(points)
    lowest = site.water_level.at(points) + np.where(shore < -STEP, *_FREEBOARD[::-1])
    lowest = np.where((shore < 6 * STEP) & free, lowest, -np.inf)
    wanted = np.where(free, np.maximum(ground + 0.7 + lift, lowest), pinned)
    weight = np.where(free, STEP * np.where(shore > 0, 1, 0.01), 1e7)
    layer = plan.traits["layer"]
    if layer.any():
        weight[free & overpasses.off_the_ground(plan)] *= 0.01
    # Unlike a drawn road, a drawn railway is never steeper than its class.
    heights = profile.fitted(net.flagged(plan, drawn=False), wanted, weight, lowest)
    heights = np.where(free, heights, pinned).round(2)

    fill = (heights - ground)[plan.ends]
    highest = np.where(lift[plan.ends].min(axis=1) > 0, *_HIGHEST_BANK[::-1])
    bridge = (shore[plan.ends].min(axis=1) < 3) | (fill.min(axis=1) > highest)
    bridge |= layer > 0
    deepest = np.where(layer < UNDERPASS_LAYER, mapped_lines.COVER, _DEEPEST_CUTTING)
    network = profile.with_tunnels(plan, (fill.max(axis=1) < -deepest) & ~bridge)
    network = net.flagged(network, bridge=bridge, built=BUILT_AT)
    return Railways(network, heights, lift, _lines(network, heights, np.zeros_like(bridge)))


def over(railways: Railways, roads: Roads) -> Railways:
    """Returns the railways with a span of its own wherever one of the roads passes under them."""
    network, near = railways.network, any_within(railways.network.points, roads.points[:, :2], 50.0)
    below = roads.only(np.logical_or.reduceat(near, roads.bounds[:-1]) & ~roads.tunnel)
    if not len(below.id):
        return railways
    (steps, road), reach = below.steps, below.width / 2 + PAVEMENT[below.road_class]
    level = railways.heights[network.ends].mean(axis=1)
    beside = Proximity(steps[..., :2], reach[road], _OPENING + STEP / 2)
    step = beside.gaps(net.midpoints(network))[1]
    spanning = (step >= 0) & (level - steps[step, :, 2].mean(axis=1) > UNDERPASS / 2)
    spanning &= ~network.traits["tunnel"]
    return replace(railways, lines=_lines(network, railways.heights, spanning))


def _lines(network: Network, heights: Array, spanning: Array) -> Roads:
    """Returns whole lines, in which each run of `spanning` segments is a bridge of its own."""
    cut = np.bincount(network.ends[spanning].ravel(), minlength=len(heights)) == 1
    levels = profile.Profile(network, heights, network.traits["bridge"] | spanning)
    return profile.as_roads(levels, cut)[0]
