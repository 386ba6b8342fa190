"""Outlines the roads' surfaces in plan: with kerbs and pavements, or as bare ribbons."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely
from shapely.ops import substring

from ...blocks.simplifying import SIMPLIFICATION
from ...geometry import shapes
from ...geometry.bins import Index
from ...geometry.polygons import Polygons
from ...geometry.ragged import members, offsets, owners
from ...model.city import Roads
from ...model.road_classes import PAVEMENT, RoadClass
from ...records import Array
from ...roads import junctions
from ...roads.grading import crowns
from ...runtime.kernel import hypot, kernel
from . import tunnels
from .alignment import Alignment

KERB_STEP = 9.0  # m between the vertices of a kerb
_KERB_RADIUS = 3.5  # m at a junction's corners
_BLUNT_FROM = 4.0  # m; half the width from which a dead end is square
_MARGIN = 34.0  # m around a tile, within which a road can shape its kerbs
_STRAY = (0.2, 0.08)  # m by which a ribbon may leave its road, in plan and in height
_LONGEST = 6  # steps of a road in one piece of its ribbon
_SHARP = np.radians(35)  # a ribbon would narrow at a sharper bend
_CAP = np.linspace(0, np.pi, 7)[1:-1]  # the corners of a rounded end


class DeckPaving(NamedTuple):
    """The areas in plan that the bridges of one tier cover."""

    carriageway: Polygons
    paved: Polygons  # the carriageway with its pavements
    spans: Polygons  # a little wider, and cut square at their abutments


@dataclass(frozen=True)
class Paving:
    """The areas in plan that the roads cover. The polygons within one field may overlap."""

    carriageway: Polygons  # of the roads on the ground
    paved: Polygons  # the carriageway with its pavements
    decks: dict[int, DeckPaving]  # by tier, for those that have any
    tunnels: Polygons  # a little wider than they are, and cut square at their portals
    crowns: Array  # (n, 2, 2): the segments along which carriageways are highest

    @property
    def sides(self) -> Array:
        """All segments that are cut into the ground, as (n, 2, 2)."""
        areas = [self.carriageway, *[self.paved] * (self.paved is not self.carriageway)]
        areas += [*(area for deck in self.decks.values() for area in deck), self.tunnels]
        return np.concatenate([*(area.sides for area in areas), self.crowns])


class Paver:
    """Outlines the roads within any box, which is given by its lowest and highest corners."""

    def __init__(self, roads: Roads, tier: Array) -> None:
        self._roads, self._tier = roads, tier
        self._index = Index.of_runs(roads)
        self._grounded = np.isin(roads.junctions, roads.junctions[~roads.bridge])
        self._bends, self._dead_ends = roads.arm_counts < 3, roads.arm_counts == 1
        self._on_rings = np.isin(roads.junctions, roads.junctions[roads.ring])

    def _near(self, low: Array, high: Array) -> Array:
        near = self._index.touching(low, high)
        return near[np.argsort(self._roads.id[near])]

    @cached_property
    def _tapers(self) -> Array:
        return junctions.tapers(self._roads)

    def _drawn_back(self, lines: Array, rows: Array, ends: Array | bool) -> Array:
        """Returns the lines of some roads, shortened where they meet only narrower ones.

        A rounded end then tapers into those, where it would otherwise bulge beyond them. `ends`
        says which ends of all roads may be shortened.
        """
        found, length = lines.copy(), shapely.length(lines)
        back = np.minimum((self._tapers * ends)[rows], 0.45 * length[:, None])
        for n in np.flatnonzero(back.max(axis=1, initial=0)):
            found[n] = substring(lines[n], back[n, 0], length[n] - back[n, 1])
        return found

    def kerbed(self, low: Array, high: Array) -> Paving:
        """Returns the paving in and around a box for Full detail, with pavements.

        A junction of any shape is the union of its roads, with the inner corners rounded.
        """
        low, high, roads = low - _MARGIN, high + _MARGIN, self._roads
        near = self._near(low, high)
        whole = shapes.lines(roads.points[members(roads.sizes, near), :2], roads.sizes[near])
        whole = shapely.simplify(whole, 0.1, preserve_topology=False)
        lines, driven = (
            shapely.clip_by_rect(shapes.axes(each, roads.turning[near]), *low, *high)
            for each in (
                self._drawn_back(whole, near, self._on_rings),
                self._drawn_back(whole, near, True),
            )
        )
        half, bridge = roads.width[near] / 2, roads.bridge[near]
        outer = half + PAVEMENT[roads.road_class[near]] + SIMPLIFICATION + 0.15
        # A pedestrian street is all pavement. A wide road that ends is cut off square.
        walked, circle = (
            (roads.road_class[near] == RoadClass.PEDESTRIAN) & ~bridge,
            roads.turning[near],
        )
        blunt = self._dead_ends[near] & ((half > _BLUNT_FROM) & ~circle)[:, None]

        def surfaces(chosen: Array) -> tuple[shapely.Geometry, shapely.Geometry]:
            swollen = _widened(driven, half + _KERB_RADIUS, chosen & ~walked, circle)
            if (ending := chosen & ~walked & blunt.any(axis=1)).any():
                swollen = swollen.difference(_beyond(whole[ending], blunt[ending], half[ending]))
            paved = _widened(lines, outer, chosen, circle)
            return swollen.buffer(-_KERB_RADIUS, quad_segs=3), paved

        def areas(*found: shapely.Geometry) -> list[Polygons]:
            return shapes.regions(shapely.segmentize(found, KERB_STEP))

        def deck(own: Array) -> DeckPaving:
            spans = shapely.buffer(lines[own], outer[own] + 0.6, cap_style="flat")
            aloft = ~self._grounded[near[own]]
            ends = np.stack([shapely.get_point(whole[own], end) for end in (0, -1)], axis=1)
            reach = np.repeat(outer[own], aloft.sum(axis=1)) + 0.6
            joints = shapely.buffer(ends[aloft], reach, quad_segs=4)
            return DeckPaving(*areas(*surfaces(own), shapely.union_all([*spans, *joints])))

        tier, cambered = self._tier[near], (crowns(roads) > 0) & ~roads.tunnel
        carriageway, paved = areas(*surfaces(roads.on_the_ground[near]))
        decks = {n: deck(bridge & (tier == n)) for n in np.unique(tier[bridge]).tolist()}
        ridges = roads.only(near[cambered[near]]).steps[0][..., :2]
        return Paving(carriageway, paved, decks, self._tunnels(near), ridges)

    def bare(self, low: Array, high: Array) -> Paving:
        """Returns the paving in and around a box for Envelope detail.

        Each road is a ribbon, with as few corners as keep its shape. Only decks have pavements.
        """
        roads, near = self._roads, self._near(low - _MARGIN, high + _MARGIN)

        def ribbons(rows: Array, beside: Array | float, rounded: Array) -> Polygons:
            points, sizes = roads.points[members(roads.sizes, rows)], roads.sizes[rows]
            circle = np.repeat(roads.turning[rows], sizes)
            middles = points[offsets(sizes)[:-1]] + points[offsets(sizes)[1:] - 1]
            points[circle] += 0.98 * (middles[owners(sizes)[circle]] / 2 - points[circle])
            half = roads.width[rows] / 2 + beside
            stretches, road, whole = _stretches(points, sizes, half)
            points, sizes = _ribbons(points, stretches, half[road], rounded[rows[road]] | ~whole)
            return Polygons(points, sizes, np.ones_like(sizes))

        def deck(rows: Array) -> DeckPaving:
            footway = PAVEMENT[roads.road_class[rows]]
            widths = 0.0, footway, footway + 0.6
            return DeckPaving(*(ribbons(rows, beside, ~self._grounded) for beside in widths))

        aloft, tier = near[roads.bridge[near]], self._tier
        carriageway = ribbons(near[roads.on_the_ground[near]], 0.0, self._bends)
        decks = {n: deck(aloft[tier[aloft] == n]) for n in np.unique(tier[aloft]).tolist()}
        return Paving(carriageway, carriageway, decks, self._tunnels(near), np.empty((0, 2, 2)))

    def _tunnels(self, near: Array) -> Polygons:
        """Returns the land over those of some roads that are tunnels."""
        roads = self._roads
        if not len(rows := near[roads.tunnel[near]]):
            return Polygons(np.empty((0, 2)), np.empty(0, np.int64), np.empty(0, np.int64))
        lines = shapes.lines(roads.points[members(roads.sizes, rows), :2], roads.sizes[rows])
        reach = [Alignment(roads, row).reach + tunnels.BEYOND for row in rows]
        land = shapely.union_all(shapely.buffer(lines, reach, cap_style="flat"))
        return shapes.regions([land])[0]


def _widened(lines: Array, reach: Array, chosen: Array, circle: Array) -> shapely.Geometry:
    """Returns the land within reach of the lines in a mask. A turning circle gets more corners."""
    parts = (
        shapely.buffer(lines[own], reach[own], quad_segs=corners)
        for own, corners in ((chosen & ~circle, 4), (chosen & circle, 10))
    )
    return shapely.union_all(np.concatenate(list(parts)))


def _beyond(lines: Array, ends: Array, half: Array) -> shapely.Geometry:
    """Returns the round caps past the (n, 2) flagged ends of lines, in their swollen outlines."""
    row, end = np.nonzero(ends)
    tip, inner = (
        shapely.get_coordinates(shapely.get_point(lines[row], np.where(end, -1 - n, n)))
        for n in (0, 1)
    )
    onward = (tip - inner) / np.linalg.norm(tip - inner, axis=1, keepdims=True)
    reach = half[row] + _KERB_RADIUS + 0.01
    axis = np.stack([tip + onward * (_KERB_RADIUS + 1), tip + onward * reach[:, None]], axis=1)
    past = shapely.buffer(shapely.linestrings(axis), reach, cap_style="flat")
    return shapely.union_all(shapely.intersection(past, shapely.buffer(shapely.points(tip), reach)))


def _stretches(points: Array, sizes: Array, half: Array) -> tuple[Array, Array, Array]:
    """Cuts lines wherever a ribbon would fold or lie over itself, which leaves a hole in it.

    Returns the rows of each stretch's first and last point, the row of its line, and whether each
    of those two points also ends the line. `half` is half of each line's width.
    """
    line, bounds = owners(sizes), offsets(sizes)
    steps = np.diff(points[:, 0] + 1j * points[:, 1])
    turn, room = np.zeros((2, len(points)))
    turn[1:-1] = np.angle(steps[1:] * steps[:-1].conj())
    room[1:-1] = np.minimum(np.abs(steps[1:]), np.abs(steps[:-1]))
    starts, ends = np.zeros((2, len(points)), bool)
    starts[bounds[:-1]] = ends[bounds[1:] - 1] = True
    turn[starts | ends] = 0
    swept = np.cumsum(np.abs(turn))
    half_turns = (swept - swept[bounds[:-1]][line]) // np.pi
    cut = (np.abs(turn) > _SHARP) | (np.abs(turn) * half[line] > room)
    cut |= np.diff(half_turns, prepend=0) > 0
    first, last = np.flatnonzero(starts | cut), np.flatnonzero(ends | cut)
    return np.stack([first, last], 1), line[first], np.stack([starts[first], ends[last]], 1)


@kernel
def _ribbons(points: Array, stretches: Array, half: Array, rounded: Array) -> tuple[Array, Array]:
    """Returns the points and sizes of rings that run down each stretch's right and up its left.

    `half` is half of each stretch's width, and `rounded` says which of its two ends get a cap.
    """
    found = np.empty((2 * len(points) + 2 * (len(_CAP) + 1) * len(half), 2))
    sizes, kept, used = np.zeros(len(half), np.int64), np.empty(len(points), np.int64), 0
    for road in range(len(half)):
        first, last, count = stretches[road, 0], stretches[road, 1], 1
        kept[0] = first
        for i in range(first + 1, last + 1):
            if i == last or not _is_straight(points, kept[count - 1], i + 1):
                kept[count], count = i, count + 1
        before = used
        for side in range(2):
            nx = ny = 0.0
            for step in range(count):
                i = kept[count - 1 - step if side else step]
                behind, ahead = max(i - 1, first), min(i + 1, last)
                nx, ny = points[ahead, 1] - points[behind, 1], points[behind, 0] - points[ahead, 0]
                scale = (1 - 2 * side) * half[road] / hypot(nx, ny)
                nx, ny = nx * scale, ny * scale
                found[used, 0], found[used, 1], used = (
                    points[i, 0] + nx,
                    points[i, 1] + ny,
                    used + 1,
                )
            end = first if side else last
            for turn in _CAP[: len(_CAP) * rounded[road, 1 - side]]:
                found[used, 0] = points[end, 0] + nx * np.cos(turn) - ny * np.sin(turn)
                found[used, 1] = points[end, 1] + nx * np.sin(turn) + ny * np.cos(turn)
                used += 1
        sizes[road] = used - before
    return found[:used], sizes


@kernel
def _is_straight(points: Array, start: int, end: int) -> bool:
    """Returns whether one piece of ribbon can stand for the points from `start` to `end`."""
    dx, dy = points[end, 0] - points[start, 0], points[end, 1] - points[start, 1]
    length, straight = hypot(dx, dy), end - start <= _LONGEST
    for i in range(start + 1, end):
        x, y = points[i, 0] - points[start, 0], points[i, 1] - points[start, 1]
        rise = (points[end, 2] - points[start, 2]) * (x * dx + y * dy) / length**2
        straight &= abs(x * dy - y * dx) < _STRAY[0] * length
        straight &= abs(points[i, 2] - points[start, 2] - rise) < _STRAY[1]
    return straight
