"""Does away with the crossroads that are left on a highway where no bridge or ramp fitted."""

import numpy as np

from ...geometry.proximity import any_within
from ...model.city import Network
from ...model.road_classes import IS_FAST, RoadClass
from ...records import Array
from ...roads import cleanup, profile
from ...roads import network as net
from ...site.survey import Site
from .linking import Linker

_CUT_BACK = 35.0  # m from the highway's middle
_MOST_ROUNDS = 4
_SCRAP = 160.0  # m of road


def staggered(roads: Network, site: Site, linker: Linker) -> Network:
    """Cuts back one new arm of each road that crosses a highway on the level.

    If that parts the network, the arm's side is linked to it again somewhere else.
    """
    tidying = cleanup.Rules(
        droppable=RoadClass.ARTERIAL, shortest_stub=60.0, loose_ramps=True, roots=_worth_linking
    )
    for _ in range(_MOST_ROUNDS * bool((roads.road_class == RoadClass.HIGHWAY).any())):
        if not (cut := _arms_to_cut(roads, site)).any():
            break
        roads = linker.linked(cleanup.run(net.select(roads, ~cut), tidying))
    return roads


def _worth_linking(roads: Network) -> Array:
    """Returns which segments are drawn or kept, or lie in a part that is more than a scrap."""
    part = net.components(len(roads.points), roads.ends)[roads.ends[:, 0]]
    return np.asarray(roads.fixed | (np.bincount(part, net.lengths(roads))[part] > _SCRAP))


def _arms_to_cut(roads: Network, site: Site) -> Array:
    """Returns a mask of the first stretch of the lesser new arm of each such crossing."""
    rows, found = np.flatnonzero(roads.major), np.zeros(len(roads.ends), bool)
    major = profile.cached(net.select(roads, rows), site).network
    highway, local = major.road_class == RoadClass.HIGHWAY, ~IS_FAST[major.road_class]
    own, other = (
        np.bincount(major.ends[x].ravel(), minlength=len(major.points)) for x in (highway, local)
    )
    if not (crossed := (own >= 2) & (other >= 2)).any():
        return found
    free = np.flatnonzero(local & ~major.fixed)
    chains, middles = net.chains(major), net.midpoints(major)
    chain = chains.spread(np.arange(len(chains.sizes)))
    beyond = local & ~crossed[major.ends].any(axis=1)
    part = net.components(len(major.points), major.ends[beyond])
    served = np.bincount(part)[part[major.ends]].max(axis=1)
    for node in np.flatnonzero(crossed):
        if len(arms := free[(major.ends[free] == node).any(axis=1)]):
            arm = chain == chain[arms[served[arms].argmin()]]
            near = any_within(major.points[[node]], middles, _CUT_BACK)
            found[rows[arm & near & ~major.fixed]] = True
    return found
