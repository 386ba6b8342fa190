"""Casts rays against what stands in the way: the upper edges of buildings, and the terrain.

Nothing overhangs, so in any direction the highest edge that is crossed makes the horizon.
"""

from typing import NamedTuple

import numpy as np

from ..geometry import bins
from ..geometry.grid_frame import GridFrame
from ..geometry.raster import Raster
from ..records import Array
from ..runtime.kernel import hypot, kernel, leaf
from . import sun

_BIN = 16.0  # m
_SHADOWS = 700.0  # m; no building further away shades another
_LAND_SHADOWS = 3e4  # m; no hill further away casts a shadow
_SIGHT = 2e4  # m within which hills hide a view. Only a longer ray takes ever longer steps
_FIRST_STEP, _GROWTH = 16.0, 1.12  # m, and the factor, of a ray's steps over the terrain


class Skyline(NamedTuple):
    """Holds all that can block a ray, in metres, in a form that kernels can read."""

    edges: Array  # (n, 2, 3); the upper edges of walls and roofs
    bins: bins.Bins  # of those edges
    tops: Array  # the height of the highest edge in each bin
    top: float  # the height of the highest edge of all
    land: Array  # the terrain's heights
    land_frame: GridFrame
    summit: float  # the terrain's greatest height


class _Ray(NamedTuple):
    """Looks from a point along a unit vector in plan, as far as `reach` metres."""

    x: float
    y: float
    z: float
    dx: float
    dy: float
    reach: float


def create(edges: Array, land: Raster) -> Skyline:
    """Returns the skyline of some (n, 2, 3) upper edges on a raster of the terrain's heights."""
    edges = np.ascontiguousarray(edges, float)
    index = bins.create(bins.of_segments(edges[..., :2], 0.0), _BIN)
    heights = np.maximum(edges[:, 0, 2], edges[:, 1, 2])
    tops = np.maximum.reduceat(np.append(heights[index.members], -np.inf), index.starts[:-1])
    tops[np.diff(index.starts) == 0] = -np.inf
    values = np.ascontiguousarray(land.values, np.float32)
    top, summit = float(heights.max()), float(values.max())
    return Skyline(edges, index, tops, top, values, land.frame, summit)


@leaf
def _over_buildings(sky: Skyline, ray: _Ray, least: float, enough: float) -> float:
    """Returns the rise over run of the buildings' horizon along a ray, or `least` if more.

    The search ends as soon as the horizon is as high as `enough`.
    """
    x, y, z, dx, dy, reach = ray
    grid, near = sky.bins, 0.0
    column, row = int(np.floor((x - grid.x) / grid.cell)), int(np.floor((y - grid.y) / grid.cell))
    east = (grid.x + (column + (dx > 0)) * grid.cell - x) / dx if dx else np.inf
    north = (grid.y + (row + (dy > 0)) * grid.cell - y) / dy if dy else np.inf
    while near < reach and least < enough and (least <= 0 or sky.top > z + least * near):
        far, number = min(east, north), row * grid.columns + column
        inside = 0 <= row < grid.rows and 0 <= column < grid.columns
        if inside and sky.tops[number] > z + min(least * near, least * far):
            for slot in range(grid.starts[number], grid.starts[number + 1]):
                edge = sky.edges[grid.members[slot]]
                ax, ay, bx, by = edge[0, 0] - x, edge[0, 1] - y, edge[1, 0] - x, edge[1, 1] - y
                one, other = ax * dy - ay * dx, bx * dy - by * dx
                if (one > 0) != (other > 0):
                    share = one / (one - other)
                    away = (ax + share * (bx - ax)) * dx + (ay + share * (by - ay)) * dy
                    if 1e-3 < away < reach:
                        height = edge[0, 2] + share * (edge[1, 2] - edge[0, 2])
                        least = max(least, (height - z) / away)
        if east < north:
            column, east = column + (1 if dx > 0 else -1), east + grid.cell / abs(dx)
        else:
            row, north = row + (1 if dy > 0 else -1), north + grid.cell / abs(dy)
        near = far
    return least


@leaf
def _over_land(sky: Skyline, ray: _Ray, least: float) -> float:
    """Returns the rise over run of the terrain's horizon along a ray, or `least` if more."""
    x, y, z, dx, dy, reach = ray
    (rows, columns), (west, south, cell) = sky.land.shape, sky.land_frame
    away = _FIRST_STEP
    while away < reach and (least <= 0 or sky.summit > z + least * away):
        u, v = (x + away * dx - west) / cell, (y + away * dy - south) / cell
        if 0 <= u < columns and 0 <= v < rows:
            least = max(least, (sky.land[int(v), int(u)] - z) / away)
        away = max(away * _GROWTH if reach > _SIGHT else 0.0, away + max(cell, reach / 2000))
    return least


@kernel
def sunlit(sky: Skyline, points: Array, bearings: Array, ceilings: Array, path: sun.Path) -> Array:
    """Returns for each (n, 3) point the share of one bearing's daytime in which it is lit.

    `bearings` are rows of the sun's path. The sun counts while it is above the horizon, and its
    rise over run is under the point's ceiling.
    """
    headings, rises = path
    found = np.zeros(len(points))
    for i in range(len(points)):
        x, y, z, own = points[i, 0], points[i, 1], points[i, 2], rises[bearings[i]]
        dx, dy = headings[bearings[i], 0], headings[bearings[i], 1]
        horizon = _over_buildings(sky, _Ray(x, y, z, dx, dy, _SHADOWS), own[0] / 2, own[-1])
        horizon = _over_land(sky, _Ray(x, y, z, dx, dy, _LAND_SHADOWS), horizon)
        for level in range(len(own)):
            found[i] += (horizon < own[level] < ceilings[i]) / len(own)
    return found


@leaf
def _is_clear(sky: Skyline, start: Array, end: Array) -> bool:
    """Returns whether neither a building nor the terrain lies between two points."""
    x, y, z = start[0], start[1], start[2]
    away = max(hypot(end[0] - x, end[1] - y), 1e-6)
    dx, dy, rise = (end[0] - x) / away, (end[1] - y) / away, (end[2] - z) / away
    whole = _Ray(x, y, z, dx + (dx == 0 and dy == 0), dy, away)  # straight up has no heading
    short = _Ray(x, y, z, dx, dy, min(away - sky.land_frame.cell, _SIGHT))
    return bool(
        _over_buildings(sky, whole, rise, rise + 1e-9) <= rise
        and _over_land(sky, short, rise) <= rise
    )


@kernel
def seeing(sky: Skyline, eyes: Array, normals: Array, owner: Array, goals: Array) -> Array:
    """Returns for each owner whether any of its (n, 3) eyes sees any of the (m, 3) goals.

    An eye sees only ahead of its normal in plan, or all round if that is zero. `owner` must be
    ascending, and the result ends with its last.
    """
    found = np.zeros(owner[-1] + 1 if len(owner) else 0, np.bool_)
    for i in range(len(eyes)):
        for goal in goals:
            ahead = (goal[0] - eyes[i, 0]) * normals[i, 0] + (goal[1] - eyes[i, 1]) * normals[i, 1]
            if not found[owner[i]] and ahead >= 0:
                found[owner[i]] = _is_clear(sky, eyes[i], goal)
    return found
