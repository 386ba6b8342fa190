"""How high each building's ground floor lies."""

from dataclasses import replace

import numpy as np

from ..city import Buildings, Fabric, Roads
from ..mesh.grading import Grading
from ..records import Array
from ..site.survey import Site

_BURIED = 2.2  # m; the most that a slope may cover of the ground floor
_STEP = 0.15  # m up from the ground to the floor


def levelled(fabric: Fabric, roads: Roads, site: Site, locked: Array) -> Buildings:
    """On the graded ground. The buildings of `locked` parcels keep their level."""
    buildings = fabric.buildings
    prints = buildings.footprints
    ground = Grading(roads, site).heights(prints.points)[2]
    low, high = (side.reduceat(ground, prints.starts) for side in (np.minimum, np.maximum))
    level = np.maximum((low + high) / 2 + _STEP, high - np.minimum(_BURIED, buildings.height / 3))
    return replace(
        buildings,
        level=np.where(np.isin(buildings.parcel, locked), buildings.level, level.round(2)),
    )
