"""The lines away from the roads along which people stroll: parks' walks, and footpaths."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from ...geometry import keyed_random
from ...model.city import PathKind, Paths
from ...records import Array

_PATH_END = 3.0  # m short of each end of a footpath, where its walkers turn back


class Stroll(NamedTuple):
    """A line to walk along. Those that end at one point are joined there."""

    line: shapely.LineString
    half_width: float  # m, over which walkers spread to each side
    built: float  # the age of the city at which it appeared


def on_paths(paths: Paths, built: Array) -> list[Stroll]:
    """Returns a stroll along each footpath, given the age at which each path appeared."""
    steps = paths.ends[:, 1] - paths.ends[:, 0]
    length = np.linalg.norm(steps, axis=1)
    rows = np.flatnonzero((paths.kind == PathKind.FOOTPATH) & (length > 4 * _PATH_END))
    inset = _PATH_END * (steps[rows] / length[rows, None])[:, None] * np.array([[1], [-1]])
    lines = shapely.linestrings(paths.ends[rows] + inset)
    return list(map(Stroll, lines, 0.2 * paths.width[rows], built[rows]))


def nodes(strolls: Sequence[Stroll]) -> tuple[Array, Array]:
    """Returns the (n, 2) nodes of some strolls, which count from 0, and an id for each stroll."""
    lines = np.array([each.line for each in strolls])
    ends, middles = (
        shapely.get_coordinates(shapely.line_interpolate_point(lines[:, None], at, normalized=True))
        for at in ((0.0, 1.0), (0.5,))
    )
    joined = np.unique(ends.round(1), axis=0, return_inverse=True)[1]
    return joined.reshape(-1, 2), keyed_random.ids_at(keyed_random.key(0, "strolls"), middles)
