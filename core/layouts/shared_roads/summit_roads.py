"""Leads a road up the hill of a new town, so that its castle and a church can stand on top."""

import numpy as np

from ...geometry.proximity import any_within
from ...model.city import Network
from ...model.road_classes import IS_FAST, RoadClass
from ...roads import cleanup
from ...roads import network as net
from ...roads.routing import router
from .construction import Works

_SMALLEST_TOWN = 2000.0  # people and jobs
_AROUND = 260.0  # m to the land above which a hill is measured
_LOWEST = 15.0  # m above that land
_SERVED = 60.0  # m from a major road, within which a summit needs no other
_FURTHEST = 500.0  # m from one
_CLEAR = 32.0  # m from water, a park, a lock and whatever is kept out
_WIDTH = 6.0  # m
_TIDYING = cleanup.Rules(planarise=True, shortest_edge=14.0, planarise_again=True)


def add(roads: Network, works: Works) -> Network:
    """Returns the roads with one to the most prominent place of each town that has a hill."""
    towns, site = works.towns, works.site
    points = towns.label.centres()[towns.label.values > 0]
    points = points[towns.size_at(points) > _SMALLEST_TOWN]
    room = site.to_water_or_edge(points), site.to_barrier(points), site.locked.sample(points)
    points = points[np.minimum.reduce(room) > _CLEAR]
    around = site.relief.sample(
        points[:, None] + _AROUND * np.array([(1, 0), (0, 1), (-1, 0), (0, -1)])
    )
    above = site.relief.sample(points)[:, None] - around
    prominence, town = above.mean(axis=1) * (above.min(axis=1) > 0), towns.label.at(points)
    for own in np.unique(town[prominence > _LOWEST]):
        summit = points[[np.argmax(prominence * (town == own))]]
        local = net.select(roads, roads.major & ~IS_FAST[roads.road_class])
        if (
            any_within(local.points, summit, _FURTHEST)[0]
            > any_within(local.points, summit, _SERVED)[0]
        ):
            goal = works.linker.joinable(local)
            new = router(site).connect(summit[0], goal, RoadClass.DISTRIBUTOR, net.tips(roads))
            roads = cleanup.run(net.merge(roads, net.flagged(new, width=_WIDTH)), _TIDYING)
    return roads
