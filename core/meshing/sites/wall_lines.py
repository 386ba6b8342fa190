"""Lays the artist's town walls on the ground, and finds their gates."""

import numpy as np
import shapely

from ...geometry import shapes
from ...model.looks.look import Tradition
from ...model.road_classes import PAVEMENT
from ...records import Array, concatenate
from .. import faces
from ..look_map import LookMap
from ..roads.roadway import Roadway
from . import town_walls

_STEP = 4.0  # m
_DRY = 3.0  # m from the water, where a wall ends
_SHORTEST = 6  # steps
_ONE_GATE = 14.0  # m; roads with less wall between them share a gate


def make(walls: Array, roadway: Roadway, looks: LookMap, *, detailed: bool) -> list[faces.Faces]:
    """Returns the faces of the walls along (n, 2, 2) segments. They stop at any water."""
    ways, found = concatenate([roadway.roads, roadway.rails]), []
    ways = ways.only(~ways.tunnel)
    lines, reach = (
        shapes.lines(ways.points[:, :2], ways.sizes),
        ways.width / 2 + PAVEMENT[ways.road_class],
    )
    for whole in shapely.get_parts(shapely.line_merge(shapely.multilinestrings(walls))):
        points = shapely.get_coordinates(whole.simplify(0.4).segmentize(_STEP))
        dry = roadway.site.to_water_or_edge(points) > _DRY
        for rows in np.split(np.arange(len(points)), np.flatnonzero(np.diff(dry)) + 1):
            if dry[rows[0]] and len(rows) >= _SHORTEST:
                own = points[rows]
                line = faces.at_height(own, roadway.grading.heights(own)[2])
                tradition = Tradition[looks.every[looks.at(own[:1])[0]].tradition]
                gates = _gates(shapely.LineString(own), lines, reach)
                found += town_walls.make(line, gates, tradition, detailed=detailed)
    return found


def _gates(wall: shapely.LineString, roads: Array, reach: Array) -> Array:
    """Returns rows of the metres along a wall and the width of each opening that roads need."""
    near = shapely.dwithin(wall, roads, reach)
    paved = shapely.union_all(shapely.buffer(roads[near], reach[near] + 0.5))
    along = np.arange(0, wall.length, 0.5)
    taken = along[
        shapes.within(paved, shapely.get_coordinates(shapely.line_interpolate_point(wall, along)))
    ]
    runs = np.split(taken, np.flatnonzero(np.diff(taken) > _ONE_GATE) + 1) if len(taken) else []
    return np.array([((run[0] + run[-1]) / 2, max(run[-1] - run[0], 5)) for run in runs]).reshape(
        -1, 2
    )
