"""The artist's curves as roads."""

import numpy as np
import shapely

from ..city import Network
from ..design import Design
from ..roads import network as net
from ..roads import passes
from ..roads.classes import STEP
from ..site.survey import Site

_TOLERANCE = 0.03  # m from the curve


def from_curves(design: Design, site: Site) -> Network:
    """In short steps, joined where they cross, and cut off where they leave the terrain."""
    finite = np.isfinite(design.roads).all(axis=(1, 2))
    drawn = net.from_segments(
        design.roads[finite], net.traits(design.road_classes[finite], drawn=True)
    )
    if not len(drawn.ends):
        return drawn
    chains = net.chains(drawn)
    lines = shapely.segmentize(shapely.simplify(chains.lines(drawn), _TOLERANCE), STEP)
    roads = net.from_lines(lines, drawn.traits[chains.first_segment])
    on_terrain = site.edge.sample(roads.points)[roads.ends].min(axis=1) > net.corridors(roads)
    return passes.planarise(net.select(roads, on_terrain))
