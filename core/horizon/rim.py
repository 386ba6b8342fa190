"""Finds the outer edge of a terrain of any shape."""

from dataclasses import dataclass

import numpy as np

from ..geometry.ragged import owners, runs
from ..model.design import Terrain
from ..records import Array

_WELD = 0.01  # m; vertices that are nearer in plan are one
_SAME_ANGLE = 1e-9  # radians, which is more than rounding leaves between two
_STEEPEST = 0.6  # rise over run; a cliff at the edge is not carried on


@dataclass(frozen=True)
class Rim:
    """The vertices of a terrain's outer edge, anticlockwise as seen from its middle."""

    middle: Array  # x and y in metres
    angle: Array  # radians from +X, rising from -pi
    points: Array  # (n, 3) in metres
    triangle: Array  # the row of one of the terrain's triangles at each
    slope: Array  # by which the land rises outwards there, as rise over run

    def at(self, angles: Array, values: Array) -> Array:
        """Returns values of the rim's vertices, interpolated at other angles."""
        return np.asarray(np.interp(angles, self.angle, values, period=2 * np.pi))

    def crossing(self, angles: Array) -> tuple[Array, Array]:
        """Returns the rim's distance from the middle at some angles, and its height, in metres."""
        row = np.searchsorted(self.angle, angles, "right") - 1
        start, end = self.points[row], self.points[(row + 1) % len(self.angle)]
        reach, share = _meeting(start[..., :2] - self.middle, end[..., :2] - self.middle, angles)
        return reach, start[..., 2] + share * (end[..., 2] - start[..., 2])


def of(terrain: Terrain) -> Rim | None:
    """Returns a terrain's rim, or None if it has none that goes round its middle.

    A bay of the outline that cannot be seen whole from the middle is cut off by a straight line.
    """
    ends, triangle = _open_sides(terrain)
    if not len(ends):
        return None
    points = terrain.positions[ends].astype(float)
    middle = (points[:, 0, :2].min(axis=0) + points[:, 0, :2].max(axis=0)) / 2
    offsets = points[..., :2] - middle
    angles = np.arctan2(offsets[..., 1], offsets[..., 0])
    reach = np.linalg.norm(offsets[:, 0], axis=1)
    order = np.lexsort((-reach, angles[:, 0]))
    rows = order[reach[order] > _outermost(offsets, angles, angles[order, 0]) - _WELD]
    rows = rows[np.diff(angles[rows, 0], prepend=-np.inf) > _SAME_ANGLE]
    angle = angles[rows, 0]
    if len(rows) < 3 or np.diff(angle, append=angle[0] + 2 * np.pi).max() >= np.pi:
        return None
    a, b, c = terrain.positions[terrain.triangles[triangle[rows]].T]
    normal = np.cross(b - a, c - a)
    slope = -(normal[:, 0] * np.cos(angle) + normal[:, 1] * np.sin(angle)) / normal[:, 2]
    return Rim(middle, angle, points[rows, 0], triangle[rows], slope.clip(-_STEEPEST, _STEEPEST))


def _open_sides(terrain: Terrain) -> tuple[Array, Array]:
    """Returns the (n, 2) vertices of the sides that have no neighbour, and their triangles' rows.

    Only the top of a solid terrain counts.
    """
    x, y, z = (terrain.positions[:, axis][terrain.triangles.T] for axis in range(3))
    with np.errstate(invalid="ignore"):
        area = (x[1] - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (y[1] - y[0]) + 0 * z.sum(axis=0)
    up, down = area > _WELD, area < -_WELD
    solid = area[up].sum() > 0.5 * -area[down].sum() > 0.25 * area[up].sum()
    higher = z[0, up].mean() > z[0, down].mean() if solid else area[up].sum() > -area[down].sum()
    rows = np.flatnonzero(up if higher else down)
    start = terrain.triangles[rows].astype(np.int64)
    end = np.roll(start, -1, axis=1)
    # Round an inner vertex each neighbour comes once before it and once after it.
    turn = (end - np.roll(start, 1, axis=1)).ravel()
    outer = np.bincount(start.ravel(), turn, len(terrain.positions)) != 0
    face, side = np.nonzero(outer[start] & outer[end])
    ends = np.stack([start[face, side], end[face, side]], axis=1)
    plan = np.rint(terrain.positions[ends, :2] / _WELD)
    welded = np.unique((plan[..., 0] + 1j * plan[..., 1]).ravel(), return_inverse=True)[1]
    one, other = welded.reshape(-1, 2).astype(np.int64).T
    alone = ~np.isin(one << 32 | other, other << 32 | one)
    return ends[alone], rows[face[alone]]


def _meeting(start: Array, end: Array, angles: Array) -> tuple[Array, Array]:
    """Returns how far out rays from the origin meet lines, and at what share of each line."""
    one, other = (
        each[..., 1] * np.cos(angles) - each[..., 0] * np.sin(angles) for each in (start, end)
    )
    share = np.clip(one / np.where(one == other, 1, one - other), 0, 1)
    return np.linalg.norm(start + share[..., None] * (end - start), axis=-1), share


def _outermost(sides: Array, angles: Array, rays: Array) -> Array:
    """Returns the metres to the last of (n, 2, 2) sides that each ray meets.

    `angles` are those of the sides' ends, and `rays` are angles in rising order.
    """
    turn = (angles[:, 1] - angles[:, 0] + np.pi) % (2 * np.pi) - np.pi
    low = np.where(turn > 0, angles[:, 0], angles[:, 1])
    twice = np.append(rays, rays + 2 * np.pi)
    first, last = np.searchsorted(twice, [low - _SAME_ANGLE, low + np.abs(turn) + _SAME_ANGLE])
    side, ray = owners(last - first), runs(first, last - first) % len(rays)
    furthest = np.zeros(len(rays))
    np.maximum.at(furthest, ray, _meeting(sides[side, 0], sides[side, 1], rays[ray])[0])
    return furthest
