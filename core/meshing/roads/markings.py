"""Plans the paint on the roads, and the medians and barriers down their middles."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...geometry.ragged import owners, ranks
from ...model.looks.entries import colours
from ...model.road_classes import IS_MAJOR, RoadClass
from ...model.tiles import Surface
from ...records import Array, Table, concatenate
from .carriageways import Carriageways
from .piers import CONCRETE

CROSSING = 3.0  # m along the road
MEDIAN_HEIGHT = 0.16  # m

_WHITE = (0.68, 0.68, 0.65)
_PIECE = (
    4.0  # m of line in one quad; a longer one would cut through the road where its grade changes
)
_LINE = 0.13  # m wide
_SLIVER = 1e-3  # m²; a smaller triangle can flip as its corners are rounded
_BARRIER = (0.55, 0.85)  # m wide and high
_SHORTEST_MEDIAN = 10.0  # m between two junctions
_CENTRE_LINE = 7.4  # m of width, from which a street has one
# People and jobs per hectare from which a street has crossings, and from which other roads do.
_STREET_CROSSED, _ROAD_CROSSED = 110.0, 25.0


@dataclass(frozen=True)
class Lines(Table):
    """Short pieces of road markings, medians and barriers, with one row for each quad."""

    quads: Array  # (n, 4, 3), at the heights of the road's middle
    tint: Array  # (n, 3): a linear colour
    height: Array  # m above the road; 0 for paint
    on_deck: Array  # whether it is on a bridge
    cut: Array  # (n, 2): whether nothing is known to adjoin its start, and its end
    tip: Array  # (n, 2): whether that end is cut, and does not go on along another road either

    @property
    def middles(self) -> Array:
        """The middle of each quad, as (n, 3)."""
        return np.asarray((self.quads[:, 0] + self.quads[:, 2]) / 2)


def _is_marked(ways: Carriageways) -> Array:
    return np.asarray(ways.in_period("markings") & (ways.surface == Surface.ASPHALT))


def has_crossings(ways: Carriageways) -> Array:
    """Returns (roads, 2) flags for a pedestrian crossing at each road's start and at its end."""
    is_street = ways.roads.road_class == RoadClass.STREET
    wanted = ways.activity > np.where(is_street, _STREET_CROSSED, _ROAD_CROSSED)
    wanted &= _is_marked(ways)
    return np.asarray(ways.meets & (wanted & ways.local & (ways.end - ways.start > 24))[:, None])


def plan(ways: Carriageways) -> Lines:
    """Returns the lines, barriers, medians and pedestrian crossings of all the given roads."""
    painter = _Painter(ways)
    return concatenate([*painter.lane_lines(), *painter.dividers(), *painter.crossings()])


class _Painter:
    """Lays out the pieces of each kind of marking. Offsets are metres to the right of a road."""

    def __init__(self, ways: Carriageways) -> None:
        self._ways, self._crossed = ways, has_crossings(ways)
        self._marked = _is_marked(ways)
        self._white = np.broadcast_to(_WHITE, (len(ways.look), 3))
        # Lines run between these distances along each road, which leave room for its crossings.
        self._first = ways.start + self._crossed[:, 0] * (CROSSING + 2)
        self._last = ways.end - self._crossed[:, 1] * (CROSSING + 2)

    def lane_lines(self) -> Iterator[Lines]:
        """Yields the centre lines, the lines between lanes, and those along the edges."""
        ways, roads, white, line = self._ways, self._ways.roads, self._white, self._line
        tint = np.concatenate([colours(look.centre_line) for look in ways.looks.every])[ways.look]
        undivided, ramp = ways.local & (ways.median == 0), roads.road_class == RoadClass.RAMP
        major = IS_MAJOR[roads.road_class]
        dashed = undivided & (ways.lanes == 1) & (major | (roads.width >= _CENTRE_LINE))
        edged = ramp | (major & ways.local & (ways.activity < _ROAD_CROSSED))
        yield line(dashed, ways.centre, tint, dash=0.4)
        for side in (-1, 1):
            inner = side * ways.median / 2
            yield line(undivided & (ways.lanes == 2), ways.centre + side * 0.14, tint)
            yield line(ways.lanes == 2, inner + side * ways.lane_width, white, dash=0.3)
            yield line(ways.highway, inner, tint, width=0.18)
            yield line(ways.highway, inner + 2 * side * ways.lane_width, white, width=0.2)
            yield line(edged, side * (ways.half_width - 0.35), white)

    def dividers(self) -> Iterator[Lines]:
        """Yields the barriers of highways, and the planted medians of wide roads."""
        ways, (width, height) = self._ways, _BARRIER
        concrete = np.broadcast_to(CONCRETE, self._white.shape)
        barred = ways.highway & self._marked
        yield self._line(barred, ways.centre, concrete, width=width, height=height)
        grass = np.concatenate([colours(look.grass) for look in ways.looks.every])[ways.look]
        short = ways.meets.all(axis=1) & (self._last - self._first < _SHORTEST_MEDIAN)
        planted = ways.local & (ways.median > 0) & ~short & ways.in_period("has_kerbs")
        yield self._line(planted, ways.centre, grass, width=ways.median, height=MEDIAN_HEIGHT)

    def crossings(self) -> Iterator[Lines]:
        """Yields the stripes of pedestrian crossings, and the stop lines before them."""
        ways, white = self._ways, self._white
        road, end = np.nonzero(self._crossed)
        edge, inwards = np.where(end, ways.end[road], ways.start[road]), 1 - 2 * end
        bars = (ways.roads.width[road] - 0.6).astype(np.int64)
        own = owners(bars)
        near, far = np.sort([edge[own], (edge + inwards * CROSSING)[own]], axis=0)
        aside = ranks(bars) - (bars[own] - 1) / 2
        yield self._pieces(road[own], (near, far), aside, white, width=0.5)
        stop = edge + inwards * (CROSSING + 1.3)
        lanes = (ways.lane_width * ways.lanes)[road]
        aside = ways.centre[road] - inwards * (ways.median[road] + lanes) / 2
        yield self._pieces(road, (stop - 0.18, stop + 0.18), aside, white, width=lanes - 0.2)

    def _line(
        self,
        chosen: Array,
        aside: Array,
        tint: Array,
        *,
        dash: float = 1.0,
        width: Array | float = _LINE,
        height: float = 0.0,
    ) -> Lines:
        """Returns a line along each chosen road, of which the share `dash` is painted.

        The arrays have a row for every road, chosen or not.
        """
        period, length = _PIECE if dash == 1 else 3.0 / dash, self._last - self._first
        chosen = chosen & ~self._ways.roads.turning & (self._marked | (height > 0))
        counts = (np.ceil(np.maximum(length, 0) / period) * chosen).astype(np.int64)
        road = owners(counts)
        step = length[road] / counts[road]
        start = self._first[road] + (ranks(counts) + (1 - dash) / 2) * step
        span, width = (start, start + dash * step), np.broadcast_to(width, len(counts))[road]
        return self._pieces(road, span, aside[road], tint, width=width, height=height)

    def _pieces(
        self,
        road: Array,
        span: tuple[Array, Array],
        aside: Array,
        tint: Array,
        *,
        width: Array | float,
        height: float = 0.0,
    ) -> Lines:
        """Returns a quad between each two distances along a road, unless another road is there.

        `tint` has a row for every road, and the other arrays have one for each quad.
        """
        ways = self._ways
        (start, start_heading), (end, end_heading) = (ways.at(road, each, aside) for each in span)
        start_half, end_half = (
            heading[:, [1, 0, 2]] * (1, -1, 0) * np.reshape(width, (-1, 1)) / 2
            for heading in (start_heading, end_heading)
        )
        corners = [start + start_half, end + end_half, end - end_half, start - start_half]
        quads = np.stack(corners, 1)
        clear = ways.clearance(road, (quads[:, 0] + quads[:, 2]) / 2) > 0.5 + 2 * height
        clear &= _is_unfolded(quads)  # a quad folds on the inside of a sharp bend
        outer = np.stack([np.diff(road, **{side: -1}) != 0 for side in ("prepend", "append")], 1)
        cut = outer | ~np.stack([np.roll(clear, 1), np.roll(clear, -1)], 1)
        tip = cut & (~outer | ways.meets[road])
        heights = np.full(len(road), height)
        return Lines(quads, tint[road], heights, ways.roads.bridge[road], cut, tip).only(clear)


def _is_unfolded(quads: Array) -> Array:
    """Returns whether each quad turns left at every corner, and so faces up however it is split."""
    sides = np.roll(quads[..., :2], -1, axis=1) - quads[..., :2]
    onward = np.roll(sides, -1, axis=1)
    turns = sides[..., 0] * onward[..., 1] - sides[..., 1] * onward[..., 0]
    return np.asarray((turns > _SLIVER).all(axis=1))
