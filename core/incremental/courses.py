"""What the artist's curves and sites have left and covered since a city was solved.

A course is a row of six numbers: the two ends of a segment, its kind, and a key to its settings.
"""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
import shapely

from ..model.design import Design
from ..model.road_classes import IS_FAST, STABLE_NUMBER, STEP
from ..records import Array, digest

WALL, CANAL, _SITE = -1, -2, -3  # the kinds that are not road classes
_CORRIDORS = (WALL, CANAL, *STABLE_NUMBER[IS_FAST])  # with highways, ramps and railways
_SAME_LINE = 0.05  # m


class Column(IntEnum):
    """The columns of a course, after those of its two ends."""

    KIND = 4
    KEY = 5  # a canal's is its width in metres


@dataclass(frozen=True)
class Difference:
    """The courses that only one of two sets has, in steps of a road's usual length."""

    went: Array
    came: Array
    moves_a_corridor: bool  # whether a highway, a ramp, a railway, a canal or a wall differs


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
        _rows(design.walls, WALL, 0),
        _rows(design.canals[:, :4], CANAL, design.canals[:, 4]),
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
    found[:, :4] = segments.reshape(-1, 4)
    found[:, Column.KIND], found[:, Column.KEY] = kind, key
    return found


def compare(before: Array, now: Array) -> Difference | None:
    """Returns what has changed between two sets of courses.

    It returns None if a highway, a ramp, a railway, a canal or a wall is new or deleted, since
    the town around one of those must be planned with it.
    """
    before, now = (each[np.isfinite(each).all(axis=1)] for each in (before, now))
    went, came = _only_in(before, now), _only_in(now, before)
    kinds = went[:, Column.KIND], came[:, Column.KIND]
    corridors = np.intersect1d(np.union1d(*kinds), _CORRIDORS)
    for kind in np.setdiff1d(corridors, np.intersect1d(*kinds)):
        # One that is only longer or shorter has had an end moved along its own line.
        if not 0 < _count_ends(before, kind) == _count_ends(now, kind):
            return None
    return Difference(went, came, len(corridors) > 0)


def _count_ends(courses: Array, kind: float) -> int:
    points = courses[courses[:, Column.KIND] == kind, :4].reshape(-1, 2)
    return int((np.unique(points.round(1), axis=0, return_counts=True)[1] == 1).sum())


def _in_steps(courses: Array) -> Array:
    """Returns the courses cut into pieces of at most `STEP` metres."""
    points, row = shapely.get_coordinates(
        shapely.segmentize(_lines(courses), STEP), return_index=True
    )
    start = np.flatnonzero((row[1:] == row[:-1]) & (points[1:] != points[:-1]).any(axis=1))
    return np.column_stack([points[start], points[start + 1], courses[row[start], 4:]])


def _lines(courses: Array) -> Array:
    return np.asarray(shapely.linestrings(courses[:, :4].reshape(-1, 2, 2)))


def _only_in(courses: Array, others: Array) -> Array:
    """Returns the courses that do not lie along others of their kind and settings."""
    known = set(map(bytes, others))
    rest = _in_steps(courses[np.array([bytes(row) not in known for row in courses], bool)])
    stays, tree = np.ones(len(rest), bool), shapely.STRtree(_lines(others))
    for share in (0.0, 0.5, 1.0):
        points = shapely.points(rest[:, :2] + share * (rest[:, 2:4] - rest[:, :2]))
        row, other = tree.query(points, "dwithin", _SAME_LINE)
        stays &= np.isin(np.arange(len(rest)), row[(rest[row, 4:] == others[other, 4:]).all(1)])
    return np.asarray(rest[~stays])
