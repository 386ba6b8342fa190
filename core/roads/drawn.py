"""Turns the artist's curves into roads."""

import numpy as np
import shapely

from ..model.city import Network
from ..model.design import Design
from ..model.road_classes import STEP
from ..runtime.cache import Slot
from ..site.survey import Site
from . import network as net
from . import passes, profile

_REMOTE = 9.0  # m above or below the ground
_TOLERANCE = 0.03  # m from the curve
_DRAWN = Slot[Network]()


def from_curves(design: Design, site: Site) -> Network:
    """Returns the drawn roads in short steps, with junctions where they cross.

    They are cut off where they leave the terrain. The result is cached.
    """
    inputs = design.roads, design.road_classes
    return site.cache.get(
        _DRAWN, lambda: _from_curves(design, site), same=[site.height], equal=inputs
    )


def _from_curves(design: Design, site: Site) -> Network:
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
    roads = passes.planarise(net.select(roads, on_terrain))

    # Across a mountain or a gorge a road cannot follow the land, and must not drag others along.
    levels, traits = profile.of(roads, site), roads.traits.copy()
    offset = np.abs(levels.heights - site.relief.sample(levels.network.points))
    traits["remote"] = (offset[levels.network.ends] > _REMOTE).all(axis=1)
    return Network(roads.points, roads.ends, traits)
