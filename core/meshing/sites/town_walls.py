"""A town's wall, with its towers and its gates. Lengths are in metres, in the world."""

from typing import NamedTuple

import numpy as np

from ...model.looks.look import Tradition
from ...model.tiles import Surface
from ...records import Array
from .. import faces
from ..faces import Faces
from . import battlements, tiered_towers
from .battlements import BATTER, Stonework
from .carcass import Arch, Detail, Finish, circle, offset

_HEIGHT, _THICKNESS = 8.0, 2.5
_TOWERS_APART = 60.0
_NEAREST_TOWERS = 14.0
_SHARP_TURN = np.radians(28)
_ROUND_TOWER, _SQUARE_TOWER = 4.2, 3.4  # from the middle to the face
_WIDEST_ARCH = 18.0
_FOUNDATION = 5.0
_COARSE_STEP = 15.0  # between the points of a wall that is not detailed
# The linear colours of the walls and of the roofs, and the surface of those.
_MATERIALS = {
    Tradition.NORTHERN: ((0.27, 0.235, 0.18), (0.2, 0.075, 0.045), Surface.TILES),
    Tradition.SOUTHERN: ((0.38, 0.3, 0.2), (0.3, 0.13, 0.07), Surface.TILES),
    Tradition.AMERICAN: ((0.25, 0.235, 0.21), (0.06, 0.06, 0.065), Surface.SLATE),
    Tradition.EASTERN: ((0.22, 0.21, 0.185), (0.055, 0.06, 0.07), Surface.TILES),
}


class _Course(NamedTuple):
    """The line of a wall, with the distance in plan at which each of its points lies."""

    points: Array
    distances: Array
    closed: bool

    @property
    def length(self) -> float:
        return float(self.distances[-1])

    def at(self, distance: Array | float) -> Array:
        """Returns the places at some distances, which go round again if the wall is closed."""
        distance = np.mod(distance, self.length) if self.closed else distance
        return np.stack([np.interp(distance, self.distances, each) for each in self.points.T], -1)

    def heading(self, start: float, end: float) -> Array:
        """Returns the unit vector from the place at one distance towards that at another."""
        return np.asarray(faces.frames(self.at(np.array([[start, end]]))[..., :2])[1][0])

    def between(self, start: float, end: float) -> Array:
        """Returns the distances of the line's own points that lie well between two others."""
        laps = np.concatenate([self.distances[:-1] + n * self.length for n in (-1, 0, 1)])
        return np.asarray(laps[(laps > start + 1) & (laps < end - 1)])


def _openings(course: _Course, gates: Array) -> list[tuple[float, float]]:
    """Returns where each gap starts and ends. Gates with no room for towers between are one gap."""
    found: list[tuple[float, float]] = []
    for start, end in sorted((at - wide / 2, at + wide / 2) for at, wide in gates.tolist()):
        if found and start - found[-1][1] < 4 * _SQUARE_TOWER + 1:
            found[-1] = (found[-1][0], max(end, found[-1][1]))
        else:
            found.append((start, end))
    seam = found[0][0] + course.length - found[-1][1] if len(found) > 1 else np.inf
    if course.closed and seam < 4 * _SQUARE_TOWER + 1:
        first = found.pop(0)
        found[-1] = (found[-1][0], max(first[1] + course.length, found[-1][1]))
    return found


def _towers_between(course: _Course, start: float, end: float) -> list[float]:
    """Returns where towers stand within a stretch: at its sharp corners, and evenly between."""
    distances = course.between(start, end)
    before, here, after = (course.at(distances + step)[:, :2] @ (1, 1j) for step in (-5, 0, 5))
    turns = np.abs(np.angle((after - here) * np.conj(here - before)))
    fixed = [start, end]
    for corner in np.argsort(-turns)[: np.count_nonzero(turns > _SHARP_TURN)]:
        if np.abs(np.subtract(fixed, distances[corner])).min() > _NEAREST_TOWERS:
            fixed.append(float(distances[corner]))
    fixed.sort()
    found: list[float] = []
    for low, high in zip(fixed, fixed[1:], strict=False):
        count = max(int(np.ceil((high - low) / (_TOWERS_APART + 10))), 1)
        found += np.linspace(low, high, count + 1)[1:].tolist()
    return found[:-1]


def _tower(
    place: Array, along: Array, tradition: Tradition, stone: Stonework, *, gate: bool
) -> list[Faces]:
    """Returns a tower on a place. Those of gates are square and taller."""
    draw = float(np.sin(12.9898 * place[0] + 7.233 * place[1]))
    floor, stone = float(place[2]), stone.weathered(9 * draw)
    ring = faces.rectangles(place[None, :2], along[None], 2 * _SQUARE_TOWER, 2 * _SQUARE_TOWER)[0]
    if tradition == Tradition.EASTERN:
        levels = floor - _FOUNDATION, floor, floor + _HEIGHT + 1
        return [
            *tiered_towers.sloping_base(ring, levels, BATTER, stone.wall),
            *tiered_towers.tiers(offset(ring, -BATTER - 0.15), levels[2], 1 + gate, stone),
        ]
    if not gate and tradition != Tradition.SOUTHERN:
        ring = circle(place[:2], _ROUND_TOWER, 14 if stone.detail else 8)
    top = floor + (15.0 if gate else 12.0 + 1.2 * draw)
    roofed = tradition == Tradition.NORTHERN and (gate or draw > -0.4)
    return battlements.tower(ring, (floor - _FOUNDATION, floor, top), stone, roofed=roofed)


def _gate(
    course: _Course, gap: tuple[float, float], tradition: Tradition, stone: Stonework
) -> list[Faces]:
    """Returns the towers beside a gap, and the arch between them unless it is too wide."""
    start, end = gap[0] - _SQUARE_TOWER, gap[1] + _SQUARE_TOWER
    standing = [d for d in (start, end) if course.closed or 0 <= d <= course.length]
    along, places = course.heading(start, end), course.at(np.array(standing))
    found = [part for p in places for part in _tower(p, along, tradition, stone, gate=True)]
    if len(places) == 2 and gap[1] - gap[0] <= _WIDEST_ARCH:
        half = float(np.linalg.norm(np.diff(places[:, :2], axis=0))) / 2 - _SQUARE_TOWER + BATTER
        middle = faces.at_height(places.mean(axis=0), places[:, 2].max())
        rise = min(half, 4.2)
        if half > 1:
            arch = Arch(half, 4.4, 4.2, rise, 4.2 + rise + 1.8)
            found += battlements.gateway(middle, along, arch, stone)
    return found


def make(line: Array, gates: Array, tradition: Tradition, *, detailed: bool) -> list[Faces]:
    """Returns a battlemented wall along (n, 3) points on the ground, closed if its ends are equal.

    `gates` is (m, 2): the distance along the line in plan, and the clear width, of each road
    through it. The battlements face away from the side that the line bends round.
    """
    steps = np.linalg.norm(np.diff(line[:, :2], axis=0), axis=1)
    if steps.sum() < 2 * _SQUARE_TOWER:
        return []
    closed = bool(np.allclose(line[0, :2], line[-1, :2], rtol=0, atol=1e-3))
    course = _Course(line, np.append(0, np.cumsum(steps)), closed)
    wall, roof, covering = _MATERIALS[tradition]
    stone = Stonework(
        Finish(Surface.RUBBLE, wall),
        Finish(Surface.STONE, wall).shaded(1.12),
        Finish(covering, roof),
        Detail.CLOSE if detailed else Detail.MASS,
    )
    gaps = _openings(course, np.reshape(gates, (-1, 2)))
    found = [part for gap in gaps for part in _gate(course, gap, tradition, stone)]
    edges = [d for start, end in gaps for d in (start - _SQUARE_TOWER, end + _SQUARE_TOWER)]
    if closed and gaps:
        edges, towers = [*edges[1:], edges[0] + course.length], []
    else:
        edges = [0.0, *edges, course.length]
        roomy = (edges[1] > 2 * _ROUND_TOWER, course.length - edges[-2] > 2 * _ROUND_TOWER)
        towers = [0.0] * roomy[0] + [course.length] * (roomy[1] and not closed)
    x, y = (line[:, :2] - line[0, :2]).T
    way = 1 if x[:-1] @ y[1:] >= x[1:] @ y[:-1] else -1
    for start, end in zip(edges[::2], edges[1::2], strict=True):
        if end - start < 1:
            continue
        inner = _towers_between(course, start, end)
        towers += inner
        for low, high in zip([start, *inner], [*inner, end], strict=True):
            between = course.between(low, high)[:: 1 if detailed else round(_COARSE_STEP / 4)]
            points = course.at(np.array([low, *between, high]))[::way]
            found += battlements.curtain(points, _HEIGHT, _THICKNESS, stone.weathered(low))
    for distance in towers:
        along = course.heading(distance - 3, distance + 3)
        found += _tower(course.at(distance), along, tradition, stone, gate=False)
    return [part for part in found if len(part.sizes)]
