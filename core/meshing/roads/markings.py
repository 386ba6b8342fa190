"""Plans the paint on the roads, their tram rails, and the medians, islands and barriers."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...geometry.ragged import offsets, owners, ranks
from ...geometry.random_kernels import uniform_by_id
from ...model.looks.cross_sections import Lane
from ...model.looks.entries import colours
from ...model.railway_standards import GAUGE
from ...model.road_classes import IS_MAJOR, RoadClass
from ...model.tiles import Surface
from ...records import Array, Table, concatenate
from ...roads import strips
from ...roads.junctions import Control, Turn
from ..salts import RoadSalt
from . import lane_lines, stencils
from .bridges import CONCRETE
from .carriageways import Carriageways

CROSSING = 3.0  # m along the road
MEDIAN_HEIGHT = 0.16  # m
PAINT = 0.02  # m above the asphalt

_WHITE, _STEEL, _GROOVE = (0.66, 0.66, 0.62), (0.13, 0.12, 0.11), (0.015, 0.014, 0.013)
_PIECE = 4.0  # m of line in one quad; a longer one would cut the road where its grade changes
_LINE = 0.13  # m wide
_SLIVER = 1e-3  # m²; a smaller triangle can flip as its corners are rounded
_BARRIER = (0.55, 0.85)  # m wide and high
_ISLAND, _ROOMY_LANE = 1.1, 3.0  # m wide, and m of the narrowest lane that leaves room for one
_SHORTEST_MEDIAN = 10.0  # m between two junctions
_CENTRE_LINE = 7.4  # m of width, from which a street has one
# People and jobs per hectare from which a street has crossings, and from which other roads do.
_STREET_CROSSED, _ROAD_CROSSED = 110.0, 25.0
_MAIN_CROSSED = 0.2  # the share of the arms of a main road that are crossed, where it has no signal
_IN_A_JUNCTION = 30.0  # m from its middle, within which the rounded ends of other roads are no bar
_ARROWS_AT = (9.0, 31.0)  # m before the stop line
_SYMBOLS_EVERY = 45.0  # m along a lane for buses or bicycles


@dataclass(frozen=True)
class Lines(Table):
    """Short pieces of road markings, rails, medians and barriers, with one row for each quad."""

    quads: Array  # (n, 4, 3), on the road as its profile and its camber give it
    tint: Array  # (n, 3): a linear colour
    height: Array  # m above the road; 0 for paint and rails
    lift: Array  # m by which a flat piece lies above the road, so that none is level with another
    is_rail: Array
    on_deck: Array  # whether it is on a bridge
    cut: Array  # (n, 2): whether nothing is known to adjoin its start, and its end
    tip: Array  # (n, 2): whether that end is cut, and does not go on along another road either

    @property
    def middles(self) -> Array:
        """The middle of each quad, as (n, 3)."""
        return np.asarray((self.quads[:, 0] + self.quads[:, 2]) / 2)


class _Stroke(NamedTuple):
    """How a line is drawn. Each array has a row for every road, and `width` a column per strip."""

    tint: Array
    width: Array | float = _LINE
    dash: tuple[float, float] = (_PIECE, _PIECE)  # m of paint, and m from one dash to the next
    height: float = 0.0
    through: bool = False  # whether it carries on across the mouths of minor roads


def is_marked(ways: Carriageways) -> Array:
    """Returns which roads have paint and signs: those of asphalt, in a period that has them."""
    return np.asarray(ways.in_period("markings") & (ways.surface == Surface.ASPHALT))


def has_crossings(ways: Carriageways) -> Array:
    """Returns (roads, 2) flags for a pedestrian crossing at each road's start and at its end."""
    is_street = ways.roads.road_class == RoadClass.STREET
    busy = ways.activity > np.where(is_street, _STREET_CROSSED, _ROAD_CROSSED)
    fit = is_marked(ways) & ways.local & ~ways.roads.ring & (ways.end - ways.start > 24)
    draws = uniform_by_id((ways.roads.id[:, None] + (0, 1)).ravel(), RoadSalt.CROSSED)
    wanted = busy[:, None] & (
        (ways.control != Control.FREE) | (draws.reshape(-1, 2) < _MAIN_CROSSED)
    )
    wanted |= ways.control >= Control.FIRST_PHASE
    return np.asarray(ways.meets & wanted & fit[:, None])


def plan(ways: Carriageways) -> Lines:
    """Returns all lines, symbols, rails, barriers, medians and crossings of the given roads."""
    painter = _Painter(ways)
    parts = (
        painter.lane_lines,
        painter.dividers,
        painter.islands,
        painter.crossings,
        painter.stop_lines,
    )
    return concatenate(
        [each for part in (*parts, painter.symbols) for each in part()] + _rails(ways)
    )


class _Painter:
    """Lays out the pieces of each kind of marking. Offsets are metres to the right of a road."""

    def __init__(self, ways: Carriageways) -> None:
        self._ways, self._strips, self._crossed = ways, ways.strips, has_crossings(ways)
        self._marked = is_marked(ways) & ~ways.roads.turning
        self._white = np.broadcast_to(_WHITE, (len(ways.look), 3))
        # Lines run between these distances along each road, which leave room for its crossings.
        self._first = ways.start + self._crossed[:, 0] * (CROSSING + 2)
        self._last = ways.end - self._crossed[:, 1] * (CROSSING + 2)
        self._main = ways.meets & (ways.control == Control.FREE) & ~self._crossed

    def _of_look(self, entry: str) -> Array:
        every = self._ways.looks.every
        return np.concatenate([colours(getattr(look, entry)) for look in every])[self._ways.look]

    def lane_lines(self) -> Iterator[Lines]:
        """Yields the lines between lanes, those along the edges, and the colour of cycle lanes."""
        ways, own, line = self._ways, self._strips, self._line
        white, centre = _Stroke(self._white), _Stroke(self._of_look("centre_line"), through=True)
        major, edge = IS_MAJOR[ways.roads.road_class][:, None], own.middle + own.width / 2

        def between(one: Array, other: Array) -> Array:
            """Returns which strips have one of two masks to the left of their right edge."""
            ahead, behind = (np.pad(each[:, 1:], ((0, 0), (0, 1))) for each in (other, one))
            return np.asarray((one & ahead) | (other & behind))

        travelled, driving = own.of(*strips.TRAVELLED), own.of(Lane.DRIVING)
        opposed = between(travelled & (own.flow > 0), travelled & (own.flow < 0))
        opposed &= ~own.of(Lane.TRAM)
        busy = (travelled.sum(axis=1) > 2)[:, None]
        lined = (major | (ways.roads.width >= _CENTRE_LINE)[:, None]) & ~own.shared[:, None]
        yield line(opposed & ~busy & lined, edge, centre._replace(dash=(3.0, 7.5)))
        for side in (-1, 1):
            yield line(opposed & busy, edge + side * 0.14, centre)
        yield line(
            between(driving, driving) & ~opposed,
            edge,
            white._replace(dash=(3.0, 10.0), through=True),
        )
        reserved = between(driving, own.of(Lane.BUS, Lane.TRAM)) & ~opposed
        yield line(reserved, edge, white._replace(width=0.25, through=True))
        yield line(between(travelled, own.of(Lane.CYCLE, Lane.SHOULDER)), edge, white)
        yield line(between(travelled, own.of(Lane.BARRIER)), edge, centre._replace(width=0.18))
        bays = between(travelled | own.of(Lane.CYCLE), own.of(Lane.PARKING))
        bays &= major | (ways.activity > _STREET_CROSSED)[:, None]
        yield line(bays, edge, white._replace(width=0.1, dash=(0.7, 1.5)))
        rural = major & (ways.activity < _ROAD_CROSSED)[:, None] & ~ways.roads.ring[:, None]
        for side in (-1, 1):
            outer = own.middle + side * own.width / 2
            at_kerb = np.abs(outer) > ways.half_width[:, None] - 0.01
            yield line(rural & travelled & at_kerb, outer - side * 0.45, white)
        surfacing = _Stroke(self._of_look("cycle_lane"), own.width - 0.5, (2.0, 2.0))
        yield line(own.of(Lane.CYCLE), own.middle, surfacing)

    def dividers(self) -> Iterator[Lines]:
        """Yields the barriers of highways, and the planted medians of wide roads."""
        ways, own, (width, height) = self._ways, self._strips, _BARRIER
        concrete = _Stroke(np.broadcast_to(CONCRETE, self._white.shape), width, height=height)
        yield self._line(own.of(Lane.BARRIER) & self._marked[:, None], own.middle, concrete)
        short = ways.meets.all(axis=1) & (self._last - self._first < _SHORTEST_MEDIAN)
        planted = own.of(*strips.RAISED) & (~short & ways.in_period("has_kerbs"))[:, None]
        grass = _Stroke(self._of_look("grass"), own.width, height=MEDIAN_HEIGHT)
        yield self._line(planted, own.middle, grass)

    def islands(self) -> Iterator[Lines]:
        """Yields the refuges beside crossings of wide roads, and the islands before roundabouts."""
        ways, own = self._ways, self._strips
        motor, raised = own.of(*strips.MOTOR), own.of(*strips.RAISED)
        along, against = (own.span(motor & (own.flow == flow)) for flow in (1, -1))
        left, right = (against[1], along[0]) if ways.looks.hand > 0 else (along[1], against[0])
        divided = (raised & (own.middle > left[:, None]) & (own.middle < right[:, None])).any(
            axis=1
        )
        fit = (
            self._marked
            & (ways.one_way == 0)
            & ~own.rails.any(axis=1)
            & (self._last - self._first > 30)
        )
        fit &= divided | (np.where(motor, own.width, 9).min(axis=1) > _ROOMY_LANE) & (
            right - left < 0.1
        )
        entering = np.isin(ways.roads.junctions, ways.roads.junctions[ways.roads.ring])
        refuge = self._crossed & (entering | (divided | (motor.sum(axis=1) > 2))[:, None])
        tint = np.broadcast_to(CONCRETE, self._white.shape)
        for chosen, start, length in (
            (refuge & ~entering, -2.6, 2.4),
            (refuge & ~divided[:, None], CROSSING + 0.3, 5.0),
            (entering & ~self._crossed & ~divided[:, None], 0.0, 7.0),
        ):
            road, end = (np.repeat(each, 2) for each in np.nonzero(chosen & fit[:, None]))
            near, step = start + length / 2 * (np.arange(len(road)) % 2 ^ end), length / 2
            near = np.where(end, ways.end[road] - near - step, ways.start[road] + near)
            stroke = _Stroke(
                tint, np.where(divided, right - left, _ISLAND)[road], height=MEDIAN_HEIGHT
            )
            middle, line = ((left + right) / 2)[road], np.arange(len(road)) // 2
            yield self._pieces(road, (near, near + step), middle, stroke, line)

    def crossings(self) -> Iterator[Lines]:
        """Yields the stripes of pedestrian crossings, from kerb to kerb."""
        ways = self._ways
        road, end = np.nonzero(self._crossed)
        edge, inwards = np.where(end, ways.end[road], ways.start[road]), 1 - 2 * end
        bars = (ways.roads.width[road] - 0.2).astype(np.int64)
        own = owners(bars)
        near, far = np.sort([edge[own], (edge + inwards * CROSSING)[own]], axis=0)
        aside = ranks(bars) - (bars[own] - 1) / 2
        yield self._pieces(road[own], (near, far), aside, _Stroke(self._white, 0.5))

    def _approaches(self, chosen: Array) -> tuple[Array, Array, Array]:
        """Returns the road, strip and stop line of each lane that reaches an end in a mask."""
        ways, own = self._ways, self._strips
        reaches = np.where(own.flow > 0, chosen[:, 1:], chosen[:, :1]) & (own.flow != 0)
        road, strip = np.nonzero(reaches & own.of(*strips.TRAVELLED) & self._marked[:, None])
        flow = own.flow[road, strip]
        stop = np.where(flow > 0, self._last[road], self._first[road]) + 0.45 * flow
        roomy = (ways.end - ways.start)[road] > 4
        return road[roomy], strip[roomy], stop[roomy]

    def stop_lines(self) -> Iterator[Lines]:
        """Yields a bar before each signal, and a row of blocks wherever traffic must give way."""
        ways, own = self._ways, self._strips
        road, strip, stop = self._approaches(ways.control >= Control.FIRST_PHASE)
        stroke = _Stroke(self._white, own.width[road, strip])
        yield self._pieces(road, (stop - 0.2, stop + 0.2), own.middle[road, strip], stroke)
        in_town = (ways.activity > _ROAD_CROSSED) | IS_MAJOR[ways.roads.road_class]
        road, strip, stop = self._approaches((ways.control == Control.GIVE_WAY) & in_town[:, None])
        counts = (own.width[road, strip] / 0.75).astype(np.int64)
        row = owners(counts)
        aside = own.middle[road, strip][row] + 0.75 * (ranks(counts) - (counts[row] - 1) / 2)
        span = stop[row] - 0.2, stop[row] + 0.2
        yield self._pieces(road[row], span, aside, _Stroke(self._white, 0.45))

    def symbols(self) -> Iterator[Lines]:
        """Yields the arrows before junctions and along one-way roads, and the signs of lanes."""
        ways, own = self._ways, self._strips
        choice = np.stack([own.count(flow, *strips.MOTOR) > 1 for flow in (-1, 1)], axis=1)
        choice |= (ways.one_way != 0)[:, None] | (ways.control >= Control.FIRST_PHASE)
        fit = (ways.local & ~ways.roads.ring & ~own.shared)[:, None]
        choice &= ~np.isin(ways.roads.junctions, ways.roads.junctions[ways.roads.ring])
        road, strip, stop = self._approaches(ways.meets & choice & fit)
        turns, flow = ways.turns[road, strip], own.flow[road, strip]
        for back in _ARROWS_AT:
            roomy = (self._last - self._first)[road] > 2 * back
            for ways_on in np.unique(turns[turns > 0]).tolist():
                rows = roomy & (turns == ways_on)
                along = stop[rows] - flow[rows] * back
                yield self._stencilled(
                    stencils.arrow(Turn(ways_on)), road[rows], strip[rows], along
                )
        for lane, stencil in ((Lane.BUS, stencils.bus()), (Lane.CYCLE, stencils.bicycle())):
            margin = _ARROWS_AT[1] + 12 if lane == Lane.BUS else 6
            road, along, _ = ways.spaced(own.of(lane).any(axis=1), _SYMBOLS_EVERY, margin)
            row, strip = np.nonzero(own.of(lane)[road] & self._marked[road, None])
            yield self._stencilled(stencil, road[row], strip, along[row])

    def _stencilled(self, stencil: Array, road: Array, strip: Array, along: Array) -> Lines:
        """Returns copies of (n, 4, 2) quads in lanes. Their x is to the right, and y is ahead."""
        ways, own = self._ways, self._strips
        points, heading = ways.at(road, along, own.middle[road, strip])
        points[:, 2] += ways.rise(road, own.middle[road, strip])
        ahead = heading * own.flow[road, strip][:, None]
        right = ahead[:, [1, 0, 2]] * (1, -1, 0)
        quads = points[:, None, None] + stencil[..., :1] * right[:, None, None]
        quads = (quads + stencil[..., 1:] * ahead[:, None, None]).reshape(-1, 4, 3)
        road = np.repeat(road, len(stencil))
        lift = PAINT + 0.002 + 0.0012 * (np.arange(len(road)) % len(stencil) % 7)
        return _flat(quads, self._white[road], lift, ways.roads.bridge[road])

    def _line(self, chosen: Array, aside: Array, stroke: _Stroke) -> Lines:
        """Returns a line along each strip in a mask, at that strip's entry in `aside`."""
        through = self._main & stroke.through
        first = np.where(through[:, 0], 0, self._first)
        (painted, period), length = (
            stroke.dash,
            np.where(through[:, 1], self._ways.length, self._last) - first,
        )
        road, strip = np.nonzero(chosen & (self._marked | (stroke.height > 0))[:, None])
        counts = np.ceil(np.maximum(length[road], 0) / period).astype(np.int64)
        own, share = owners(counts), painted / period
        road, strip = road[own], strip[own]
        step = length[road] / counts[own]
        start = first[road] + (ranks(counts) + (1 - share) / 2) * step
        stroke = stroke._replace(width=np.broadcast_to(stroke.width, chosen.shape)[road, strip])
        return self._pieces(road, (start, start + share * step), aside[road, strip], stroke, own)

    def _pieces(
        self,
        road: Array,
        span: tuple[Array, Array],
        aside: Array,
        stroke: _Stroke,
        line: Array | None = None,
    ) -> Lines:
        """Returns a quad between each two distances along a road, unless another road is there.

        The stroke's `width` has a row for each quad here. Quads of one `line` follow each other.
        """
        ways, height = self._ways, stroke.height
        (start, start_heading), (end, end_heading) = (ways.at(road, each, aside) for each in span)
        start_half, end_half = (
            heading[:, [1, 0, 2]] * (1, -1, 0) * np.reshape(stroke.width, (-1, 1)) / 2
            for heading in (start_heading, end_heading)
        )
        corners = [start + start_half, end + end_half, end - end_half, start - start_half]
        quads, line = np.stack(corners, 1), road if line is None else line
        edges = aside[:, None] + np.reshape(stroke.width, (-1, 1)) * (0.5, 0.5, -0.5, -0.5)
        quads[..., 2] += ways.rise(road[:, None], edges)
        clear = ways.clearance(road, (quads[:, 0] + quads[:, 2]) / 2) > 0.5 + 2 * height
        to_ends = np.stack([span[0], ways.length[road] - span[1]], axis=1)
        clear |= ways.local[road] & (ways.meets[road] & (to_ends < _IN_A_JUNCTION)).any(axis=1)
        clear &= _is_unfolded(quads)  # a quad folds on the inside of a sharp bend
        outer = np.stack([np.diff(line, **{side: -1}) != 0 for side in ("prepend", "append")], 1)
        cut = outer | ~np.stack([np.roll(clear, 1), np.roll(clear, -1)], 1)
        found = _flat(quads, stroke.tint[road], np.full(len(road), PAINT), ways.roads.bridge[road])
        tip = cut & (~outer | ways.meets[road])
        return replace(found, height=found.height + height, cut=cut, tip=tip).only(clear)


def _flat(quads: Array, tint: Array, lift: Array, on_deck: Array) -> Lines:
    none = np.zeros((len(quads), 2), bool)
    return Lines(quads, tint, np.zeros(len(quads)), lift, none[:, 0], on_deck, none, none)


def _rails(ways: Carriageways) -> list[Lines]:
    """Returns the rails and their grooves along every tram's lane, through the junctions too."""
    if not ways.strips.rails.any():
        return []
    lanes, found = lane_lines.of_kind(ways, lane_lines.TRAM), []
    line, bounds = owners(lanes.sizes), offsets(lanes.sizes)
    rows = np.arange(len(line))
    ahead, behind = np.minimum(rows + 1, bounds[line + 1] - 1), np.maximum(rows - 1, bounds[line])
    right = (lanes.points[ahead] - lanes.points[behind])[:, [1, 0, 2]] * (1, -1, 0)
    right /= np.linalg.norm(right, axis=1, keepdims=True).clip(1e-9)
    start = np.flatnonzero(np.diff(line) == 0)
    on_deck = np.isin(lanes.road, ways.roads.id[ways.roads.bridge])
    on_deck[lanes.links[on_deck[lanes.links[:, 0]], 1]] = True
    lift = PAINT + 0.001 + 0.004 * uniform_by_id(lanes.id, 0)[line[start]]
    for side in (-1, 1):
        for inner, outer, tint in ((0, 0.075, _STEEL), (-0.06, 0, _GROOVE)):
            left_edge, right_edge = (
                lanes.points + right * aside
                for aside in sorted(side * (GAUGE / 2 + each) for each in (inner, outer))
            )
            corners = (
                right_edge[start],
                right_edge[start + 1],
                left_edge[start + 1],
                left_edge[start],
            )
            quads = np.stack(corners, axis=1)
            own = _flat(quads, np.tile(tint, (len(start), 1)), lift, on_deck[line[start]])
            found.append(replace(own, is_rail=~own.is_rail).only(_is_unfolded(quads)))
    return found


def _is_unfolded(quads: Array) -> Array:
    """Returns whether each quad turns left at every corner, and so faces up however it is split."""
    sides = np.roll(quads[..., :2], -1, axis=1) - quads[..., :2]
    onward = np.roll(sides, -1, axis=1)
    turns = sides[..., 0] * onward[..., 1] - sides[..., 1] * onward[..., 0]
    return np.asarray((turns > _SLIVER).all(axis=1))
