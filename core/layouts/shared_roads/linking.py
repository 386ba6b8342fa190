"""Joins the separate parts of a network by least-cost roads."""

from dataclasses import dataclass

import numpy as np

from ...geometry.proximity import any_within
from ...incremental.locks import JOINABLE_BEYOND
from ...model.city import Network
from ...model.road_classes import IS_FAST, RoadClass
from ...records import Array
from ...roads import crossings, passes
from ...roads import network as net
from ...roads.routing import router
from ...site.survey import Site

MOST_LINKS = 400  # least-cost roads that one step may add, so that it always ends
_STAGGER = 70.0  # m along a highway between two roads that join it
_CLEAR_OF_PARCELS = 16.0  # m from locked ones, where a link may land


@dataclass(frozen=True)
class Linker:
    """Adds the roads that make a network one piece."""

    site: Site
    streets: Network  # those that stand, if any are locked or agents grew them
    open_highways: bool  # whether a link may end at a highway

    def linked(self, roads: Network) -> Network:
        """Returns the roads with each separate part linked to whichever other is cheapest to reach.

        The smallest goes first. Of the streets that stand, the locked ones must be reached, and all
        of them count as connections.
        """
        streets = self.streets
        for _ in range(MOST_LINKS if len(roads.ends) else 0):
            both = roads
            if len(streets.ends):
                new = net.midpoints(net.select(roads, ~roads.kept | roads.drawn))
                both = passes.planarise(net.merge(roads, streets), new)
            part, lasting = crossings.parts(both), both.major | both.locked
            numbers, sizes = np.unique(part[lasting], return_counts=True)
            if len(numbers) == 1:
                break
            smallest = part == numbers[sizes.argmin()]
            usable = lasting & ~_by_junctions_of_highways(both)
            one, others = (
                self.joinable(
                    net.select(both, side & (usable if (side & usable).any() else lasting))
                )
                for side in (smallest, ~smallest)
            )
            main = both.major[smallest].any()
            road_class = RoadClass.ARTERIAL if main else RoadClass.DISTRIBUTOR
            link = router(self.site).connect(one, others, road_class, net.tips(both))
            roads = passes.planarise(net.merge(roads, link))
        return roads

    def joinable(self, roads: Network) -> Network:
        """Returns the segments where a link may land; or, within a lock, the best there are."""
        middles, site = net.midpoints(roads), self.site
        clearance = (
            site.locked_parcels.sample(middles) - roads.traits["turning"] * _CLEAR_OF_PARCELS
        )
        chosen, outside = np.ones(len(middles), bool), site.locked.sample(middles) > JOINABLE_BEYOND
        for wish in (
            ~roads.remote,
            self.open_highways | ~IS_FAST[roads.road_class],
            ~(roads.locked & roads.traits["bridge"]),
            clearance >= min(clearance.max(initial=0), _CLEAR_OF_PARCELS),
            outside,
            outside
            | (net.degrees(roads)[roads.ends] == 1).any(axis=1),  # which cuts no locked road
        ):
            chosen = chosen & wish if (chosen & wish).any() else chosen
        return net.select(roads, chosen)


def _by_junctions_of_highways(roads: Network) -> Array:
    """Returns the fast segments at which a link would make a crossroads, or nearly one."""
    junctions = np.intersect1d(
        np.flatnonzero(net.degrees(roads) > 2), roads.ends[roads.road_class == RoadClass.HIGHWAY]
    )
    near = any_within(roads.points[junctions], net.midpoints(roads), _STAGGER)
    return np.asarray(near & IS_FAST[roads.road_class])
