"""The artist's curves as highways."""

import numpy as np

from ..city import Network, RoadClass, offsets
from ..records import Array
from ..roads import network as net
from ..roads import passes
from ..roads.classes import CORRIDOR, STEP
from ..site.survey import Site


def from_curves(segments: Array, site: Site) -> Network:
    """In even steps, joined where they cross, and cut off where they leave the terrain."""
    drawn = net.from_segments(segments[np.isfinite(segments).all(axis=(1, 2))], RoadClass.HIGHWAY)
    if not len(drawn.ends):
        return drawn
    chains = net.chains(drawn)
    paths = np.split(drawn.points[chains.nodes], offsets(chains.sizes + 1)[1:-1])
    even = net.merge(*(net.from_path(net.resample(p, STEP), RoadClass.HIGHWAY) for p in paths))
    on_terrain = site.edge.sample(even.points) > CORRIDOR[RoadClass.HIGHWAY]
    return passes.planarise(net.select(even, on_terrain[even.ends].all(axis=1)))
