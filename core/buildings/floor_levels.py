"""Sets the height of each building's ground floor."""

from dataclasses import replace

import numpy as np

from ..geometry import bins, id_lookup
from ..meshing.roads.roadway import Roadway
from ..model.city import Buildings, Fabric, Roads
from ..records import Array
from ..roads import change_detection
from ..site.survey import Site

_BURIED = 2.2  # m; the most that a slope may cover of the ground floor
_STEP = 0.15  # m up from the ground to the floor


def levelled(
    fabric: Fabric, roads: Roads, site: Site, locked: Array, before: Roads | None = None
) -> Buildings:
    """Returns the buildings with their ground floors set on the graded ground.

    Those on the parcels with the `locked` ids keep their level. So do those that stood on the same
    land among the roads `before`, unless those roads changed nearby.
    """
    every = fabric.buildings
    chosen = ~id_lookup.among(every.parcel, locked)
    if before is roads:
        chosen &= every.built == 0
    elif before:
        then, now = (change_detection.of_roads(each, site).sums for each in (before, roads))
        moved = now.like(now.values != then.values).grown(4)
        chosen &= (every.built == 0) | moved.at(every.front)
    if not chosen.any():
        return every
    chosen = bins.by_place(every.front, np.flatnonzero(chosen))
    footprints, level = every.footprints[chosen], every.level.copy()
    grading = Roadway.of(roads, fabric.railways, site).around(*bins.span(footprints.points)).grading
    ground = grading.heights(footprints.points)[2]
    low, high = (side.reduceat(ground, footprints.starts) for side in (np.minimum, np.maximum))
    buried = np.minimum(_BURIED, every.height[chosen] / 3)
    level[chosen] = np.maximum((low + high) / 2 + _STEP, high - buried).round(2)
    return replace(every, level=level)
