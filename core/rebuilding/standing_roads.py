"""The roads that stand or are decided before any street is grown."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from ..geometry import shapes
from ..geometry.containment import containing_rows
from ..geometry.polygons import Polygons
from ..geometry.proximity import any_within
from ..geometry.raster import Raster
from ..incremental import retention
from ..incremental.changes import Changes
from ..model.city import Fabric, Network
from ..model.sites import Sites
from ..records import Array
from ..roads import network as net
from ..roads import passes
from ..sites import precincts

_IN_THE_WAY = 28.0  # m from a new major road, within which old streets go


@dataclass(frozen=True)
class StandingRoads:
    """The major roads of this round, and the old streets that stay among them."""

    major: Network
    streets: Network
    added: Array  # points at which a major road came
    lost: Array  # points at which any road went
    had_streets: bool
    unchanged: bool  # whether they are just the roads that stood


def meet(standing: Fabric, major: Network) -> StandingRoads:
    """Returns the new major roads and all the old streets, with junctions where they cross."""
    old = standing.network
    old_major, old = net.select(old, old.major), net.select(old, ~old.major)
    known = net.merge(old_major, standing.planned)
    altered, middles = retention.altered(major, known), net.midpoints(major)
    added = middles[retention.apart(major, known)]
    lost = net.midpoints(old_major)[retention.apart(old_major, major)]
    unchanged = len(major.ends) == len(known.ends) and not altered.any()
    if len(old.ends) and altered.any():
        both = passes.planarise(net.merge(major, old), middles[altered])
        major, old = net.select(both, both.major), net.select(both, ~both.major)
    return StandingRoads(major, old, added, lost, len(old.ends) > 0, unchanged)


def thin(
    roads: StandingRoads, changes: Changes, grid: Raster, anew: Polygons, sites: Sites
) -> StandingRoads:
    """Returns the roads without the streets that the changes do away with.

    In the land that is made `anew`, a street stays only if others depend on it. Those that run
    round `sites` stay too.
    """
    old, middles = roads.streets, net.midpoints(roads.streets)
    ruined = grid.like(changes.ground).at(middles) & ~old.locked
    unfit = ruined | any_within(roads.added, middles, _IN_THE_WAY)
    cleared = grid.like(changes.cleared).at(middles) | (containing_rows(anew, middles) >= 0)
    if cleared.any() and len(sites.id):
        around = shapely.union_all(precincts.grounds(sites, precincts.MARGIN + 1))
        cleared[cleared] = ~shapes.within(around, middles[cleared])
    streets, orphans = retention.streets(roads.major, old, cleared, unfit, ruined)
    lost = np.concatenate([roads.lost, orphans])
    return replace(roads, streets=streets, lost=lost, unchanged=roads.unchanged and streets is old)
