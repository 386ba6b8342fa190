"""Joins the roads of all sectors into one network, without those that lead to nothing."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from ..geometry import bins
from ..geometry.polygons import Polygons
from ..geometry.proximity import any_within
from ..geometry.raster import Raster
from ..model.city import Network
from ..model.road_classes import RoadClass
from ..records import Array
from ..site.survey import Site
from . import cleanup, passes, reachability
from . import network as net

_SERVES_WITHIN = 26.0  # m from a parcel's corner; a dead end stops at its last such point
_SHORTEST = 4.0  # m between two junctions


def join(
    roads: Network, new: Array | None, served: Array, site: Site, built_up: Raster
) -> tuple[Network, Network]:
    """Returns the roads that are built, and the major ones that are not, since they serve nothing.

    `served` are the (n, 2) corners of the parcels. The given roads may cross with no junction only
    near the `new` points; or, if that is None, anywhere.
    """
    if not roads.kept.all():
        rules = cleanup.Rules(planarise=True, changed_at=new, shortest_edge=_SHORTEST)
        roads = cleanup.run(roads, rules)
    if not len(roads.ends):
        return roads, roads
    middles = net.midpoints(roads)
    with ThreadPoolExecutor(1) as beside:
        by_a_parcel = beside.submit(any_within, served, middles, _SERVES_WITHIN)
        chains, interchange = net.chains(roads), passes.meet_fast_roads(roads)
        through = chains.spread(
            chains.total(interchange | (site.to_water_or_edge(middles) < 0)) > 0
        )
        serving = roads.drawn | roads.locked | (roads.road_class == RoadClass.HIGHWAY)
        serving |= roads.in_the_country | by_a_parcel.result()
    needed = serving | through | roads.traits["ring"] | (built_up.at(middles) > 0)
    built = passes.untrimmed(
        roads, serving, passes.without_detours(roads, needed, np.ones_like(needed))
    )
    return reachability.repaired(net.select(roads, built)), net.select(roads, ~built & roads.major)


def serve_alike(
    major: Network, streets: Network, before: Polygons, now: Polygons, changed: Array
) -> bool:
    """Returns whether the same segments serve the parcels `before` and those `now`.

    The two sets may differ only at the (n, 2) `changed` corners.
    """
    middles = np.concatenate([net.midpoints(major), net.midpoints(streets)])
    middles = bins.cropped(middles, *bins.span(changed, _SERVES_WITHIN))
    box = bins.span(middles, _SERVES_WITHIN)
    one, other = (
        any_within(bins.cropped(each.points, *box), middles, _SERVES_WITHIN)
        for each in (before, now)
    )
    return np.array_equal(one, other)
