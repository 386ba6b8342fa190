"""What the artist's curves and sites have left and covered since a city was solved.

A course is a row of six numbers: the two ends of a segment, its kind, and a key to its settings.
"""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from ..geometry import shapes
from ..geometry.raster import Raster
from ..model.city import Network, Parcels
from ..model.design import Design
from ..model.notes import SeenLand
from ..model.road_classes import IS_FAST, STABLE_NUMBER, RoadClass
from ..records import Array, digest
from ..roads import network as net

_WALL, _CANAL, _SITE = -1, -2, -3  # the kinds that are not road classes
_CORRIDORS = (_WALL, _CANAL, STABLE_NUMBER[RoadClass.RAILWAY], *STABLE_NUMBER[IS_FAST])
_SAME_LINE = 0.05  # m
# Metres around a move that are left unlocked, to be tried in turn. A lock takes in every lot that
# it touches, and holds roads for some way past those.
ROOMS = (70.0, 95.0, 130.0, 200.0)
_LOT = 30.0  # m by which a locked parcel may reach into that room
_CLEAR = 15.0  # m from a move, within which a road must be free to go or to be raised


@dataclass(frozen=True)
class Difference:
    """How two sets of courses differ."""

    lines: shapely.Geometry  # those that only one of them has
    # Whether something of one kind has both left a place and come to another. It is no mere move
    # if a highway's end is elsewhere, since the city carries that on through any land.
    is_move: bool
    has_corridor: bool  # whether a highway, a ramp, a railway, a canal or a wall differs

    def is_hindered_by(self, roads: Network) -> bool:
        """Returns whether a locked road lies in the way of the change."""
        held = shapely.points(net.midpoints(roads)[roads.locked])
        return bool(shapely.dwithin(self.lines, held, _CLEAR).any())


def of(design: Design) -> Array:
    """Returns the courses of a design's curves, and of the outlines of its sites."""
    own = design.road_settings
    keys = np.zeros(len(design.roads))
    if own is not None:
        distinct, row = np.unique(own, return_inverse=True)
        unset = np.zeros((), own.dtype)
        keys = np.array([0 if each == unset else _key(each.tolist()) for each in distinct])[row]
    found = [
        _rows(design.roads, STABLE_NUMBER[design.road_classes], keys),
        _rows(design.walls, _WALL, 0),
        _rows(design.canals[:, :4], _CANAL, design.canals[:, 4]),
    ]
    for site in design.sites:
        sides = np.array([-1 - 1j, 1 - 1j, 1 + 1j, -1 + 1j])
        corners = (sides.real * site.width + 1j * sides.imag * site.depth) / 2
        corners = complex(*site.middle) + corners * np.exp(1j * site.angle)
        ends = np.column_stack([corners, np.roll(corners, 1)]).view(float)
        found.append(_rows(ends, _SITE, _key((site.kind, site.seed, site.replaces))))
    return np.concatenate(found)


def _key(values: object) -> int:
    return int(digest(values)[:12], 16)


def _rows(segments: Array, kind: Array | int, key: Array | int) -> Array:
    found = np.empty((len(segments), 6))
    found[:, :4], found[:, 4], found[:, 5] = segments.reshape(-1, 4), kind, key
    return found


def compare(before: Array, now: Array) -> Difference:
    """Returns what has changed between two sets of courses."""
    went, came = _only_in(before, now), _only_in(now, before)
    rows = np.concatenate([went, came])
    lines = shapely.multilinestrings(_lines(rows)) if len(rows) else shapely.MultiLineString()
    shapely.prepare(lines)
    return Difference(
        lines,
        bool(np.isin(went[:, 4], came[:, 4]).any()) and _highway_ends(before) == _highway_ends(now),
        bool(np.isin(rows[:, 4], _CORRIDORS).any()),
    )


def _highway_ends(courses: Array) -> list[list[float]]:
    points = courses[courses[:, 4] == STABLE_NUMBER[RoadClass.HIGHWAY], :4].reshape(-1, 2)
    places, counts = np.unique(points.round(1), axis=0, return_counts=True)
    return [list(place) for place in places[counts == 1]]


def _lines(courses: Array) -> Array:
    return np.asarray(shapely.linestrings(courses[:, :4].reshape(-1, 2, 2)))


def _only_in(courses: Array, others: Array) -> Array:
    """Returns the courses that do not lie along others of their kind and settings."""
    known = set(map(bytes, others))
    rest = courses[np.array([bytes(row) not in known for row in courses], bool)]
    stays, tree = np.ones(len(rest), bool), shapely.STRtree(_lines(others))
    for share in (0.0, 0.5, 1.0):
        points = shapely.points(rest[:, :2] + share * (rest[:, 2:4] - rest[:, :2]))
        row, other = tree.query(points, "dwithin", _SAME_LINE)
        stays &= np.isin(np.arange(len(rest)), row[(rest[row, 4:] == others[other, 4:]).all(1)])
    return np.asarray(rest[~stays])


def with_all_else_locked(
    design: Design, moved: Difference, room: float, parcels: Parcels, grid: Raster
) -> Design:
    """Returns a design in which all the land of a grid is locked but some room around a move.

    A large parcel that reaches well into that room is left free as a whole.
    """
    plots = shapes.to_shapely(parcels.shapes)
    near = plots[shapely.dwithin(moved.lines, plots, room - _LOT)]
    free = shapely.union_all(
        [shapely.buffer(moved.lines, room), *shapely.buffer(near, 2 * grid.cell, quad_segs=2)]
    )
    centres = grid.centres()
    low = centres[0, 0] - grid.cell / 2
    to_cells = np.column_stack([np.eye(2), -low]) / grid.cell
    rest = SeenLand(~shapely.contains_xy(free, centres[..., 0], centres[..., 1]), to_cells)
    return replace(design, locked_views=(*design.locked_views, rest))
