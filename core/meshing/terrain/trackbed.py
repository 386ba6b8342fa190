"""Outlines the land that the railways shape in one tile."""

from typing import NamedTuple

import numpy as np
import shapely
from shapely.ops import substring

from ...geometry import shapes
from ...geometry.polygons import Polygons
from ...model.city import Roads
from ...model.railway_standards import PORTAL
from ...records import Array
from ..roads import tunnels
from ..roads.alignment import Alignment
from ..roads.paving import KERB_STEP

_MARGIN = 30.0  # m around a tile


class Trackbed(NamedTuple):
    """The areas in plan that railways cover. Each is cut off square."""

    formation: Polygons  # under the lines on the ground
    portals: Polygons  # over the ends of tunnels


def of(rails: Roads, corner: Array, size: float) -> Trackbed:
    """Returns the trackbed in and around the tile whose south-west corner is given."""
    lines, reach = shapes.lines(rails.points[:, :2], rails.sizes), Alignment(rails, 0).reach
    ends = [
        substring(line, start, start + PORTAL)
        for line in lines[rails.tunnel]
        for start in (0, max(line.length - PORTAL, 0))
    ]
    strips = (
        shapely.union_all(shapely.buffer(np.array(own, object), half, cap_style="flat"))
        for own, half in ((lines[rails.on_the_ground], reach), (ends, reach + tunnels.BEYOND))
    )
    box = *(corner - _MARGIN), *(corner + size + _MARGIN)
    near = [shapely.clip_by_rect(strip, *box).segmentize(2 * KERB_STEP) for strip in strips]
    return Trackbed(*shapes.regions(near))
