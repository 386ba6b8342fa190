"""Lays the railways of an imported place on the land."""

import numpy as np

from ..geometry.proximity import any_within
from ..model.city import UNDERPASS_LAYER, Network
from ..model.railway_standards import CORRIDOR
from ..records import Array
from ..roads import network as net
from ..roads import overpasses, profile
from ..site.survey import Site

COVER = 6.0  # m of land that a mapped tunnel needs over its rails
_EMBANKMENT = (3.6, 160.0)  # m by which a line is raised, within so many m of a bridge


def of(lines: Network, site: Site) -> Network:
    """Returns the lines that are on the terrain, without the tunnels for which it has no hill.

    A train cannot dip under level land as a car can, so there the line ends at its portal.
    """
    lines = net.select(lines, site.edge.sample(lines.points)[lines.ends].min(axis=1) > CORRIDOR / 2)
    tunnel = lines.traits["layer"] < UNDERPASS_LAYER
    if not tunnel.any():
        return lines
    ground, inside = site.height.sample(lines.points), overpasses.off_the_ground(lines)
    heights = profile.fitted(lines, ground, np.where(inside, 1e-4, 10.0), ground - np.inf)
    part = net.components(len(ground), lines.ends[tunnel])[lines.ends[:, 0]]
    deep = (ground - heights)[lines.ends].min(axis=1) > COVER
    covered = 2 * np.bincount(part, deep * tunnel) > np.bincount(part, tunnel)
    return net.select(lines, ~tunnel | covered[part])


def lift(lines: Network) -> Array:
    """Returns the metres by which each node is meant to stand over the land; NaN if not mapped."""
    own = lines.traits
    raised = any_within(net.midpoints(lines)[own["layer"] > 0], lines.points, _EMBANKMENT[1])
    mapped = np.bincount(lines.ends[own["mapped"]].ravel(), minlength=len(raised)) > 0
    return np.where(mapped, _EMBANKMENT[0] * raised, np.nan)
