"""Paint on the roads, and the medians and barriers down their middles."""

from dataclasses import dataclass

import numpy as np

from ...geometry.ragged import owners, ranks
from ...model.looks import LOOKS, colours
from ...model.road_classes import (
    IS_MAJOR,
    RoadClass,
)
from ...records import Array, Table, concatenate
from .carriageways import Carriageways
from .piers import CONCRETE

CROSSING = 3.0  # m along the road
MEDIAN_HEIGHT = 0.16  # m

_WHITE = (0.68, 0.68, 0.65)
_PIECE = 4.0  # m; a longer one would cut through the road where its grade changes
_LINE = 0.13  # m
_SLIVER = 1e-3  # m²; a smaller triangle can flip as its corners are rounded
_BARRIER = (0.55, 0.85)  # m wide and high
_SHORTEST_MEDIAN = 10.0  # m between two junctions
_CENTRE_LINE = 7.4  # m of width, from which a street has one
_CROSSED = (
    110.0,
    25.0,
)  # people and jobs per hectare that earn crossings on streets, and on others


@dataclass(frozen=True)
class Lines(Table):
    quads: Array  # (n, 4, 3), at the heights of the road's middle
    tint: Array
    height: Array  # 0 for paint
    on_deck: Array
    cut: Array  # (n, 2): whether nothing is known to adjoin its start, and its end
    tip: Array  # likewise, where the line does not go on along another road either

    @property
    def middles(self) -> Array:
        return np.asarray((self.quads[:, 0] + self.quads[:, 2]) / 2)


def has_crossings(ways: Carriageways) -> Array:
    """For both ends of each road."""
    wanted = ways.busy > np.where(ways.roads.road_class == RoadClass.STREET, *_CROSSED)
    return np.asarray(ways.meets & (wanted & ways.local & (ways.end - ways.start > 24))[:, None])


def plan(ways: Carriageways) -> Lines:
    roads, found = ways.roads, []
    centre_tint = np.concatenate([colours(look.centre_line) for look in LOOKS.values()])[ways.look]
    white = np.broadcast_to(_WHITE, centre_tint.shape)
    crossed = has_crossings(ways)
    first, last = (
        ways.start + crossed[:, 0] * (CROSSING + 2),
        ways.end - crossed[:, 1] * (CROSSING + 2),
    )

    def add(
        road: Array,
        start: Array,
        end: Array,
        aside: Array,
        width: Array | float,
        tint: Array,
        height: float = 0.0,
    ) -> None:
        ends = [ways.at(road, along, aside) for along in (start, end)]
        half = [
            heading[:, [1, 0, 2]] * (1, -1, 0) * np.reshape(width, (-1, 1)) / 2
            for _, heading in ends
        ]
        quads = np.stack(
            [
                ends[0][0] + half[0],
                ends[1][0] + half[1],
                ends[1][0] - half[1],
                ends[0][0] - half[0],
            ],
            1,
        )
        clear = ways.clearance(road, (quads[:, 0] + quads[:, 2]) / 2) > 0.5 + 2 * height
        clear &= _is_unfolded(quads)  # as it is not on the inside of a sharp bend
        outer = np.stack([np.diff(road, **{side: -1}) != 0 for side in ("prepend", "append")], 1)
        cut = outer | ~np.stack([np.roll(clear, 1), np.roll(clear, -1)], 1)
        tip = cut & (~outer | ways.meets[road])
        lines = Lines(quads, tint[road], np.full(len(road), height), roads.bridge[road], cut, tip)
        found.append(lines.only(clear))

    def line(
        chosen: Array,
        aside: Array,
        tint: Array,
        dash: float = 1.0,
        width: Array | float = _LINE,
        height: float = 0.0,
    ) -> None:
        """`dash` is the share that is painted."""
        period = _PIECE if dash == 1 else 3.0 / dash
        counts = (np.ceil(np.maximum(last - first, 0) / period) * (chosen & ~roads.turning)).astype(
            np.int64
        )
        road = owners(counts)
        step = (last - first)[road] / counts[road]
        start = first[road] + (ranks(counts) + (1 - dash) / 2) * step
        add(
            road,
            start,
            start + dash * step,
            aside[road],
            np.broadcast_to(width, len(counts))[road],
            tint,
            height,
        )

    undivided, ramp = ways.local & (ways.median == 0), roads.road_class == RoadClass.RAMP
    major = IS_MAJOR[roads.road_class]
    line(
        undivided & (ways.lanes == 1) & (major | (roads.width >= _CENTRE_LINE)),
        ways.centre,
        centre_tint,
        0.4,
    )
    for side in (-1, 1):
        inner = side * ways.median / 2
        line(undivided & (ways.lanes == 2), ways.centre + side * 0.14, centre_tint)
        line(ways.lanes == 2, inner + side * ways.lane, white, 0.3)
        line(ways.highway, inner, centre_tint, width=0.18)
        line(ways.highway, inner + 2 * side * ways.lane, white, width=0.2)
        line(
            ramp | (major & ways.local & (ways.busy < _CROSSED[1])),
            side * (ways.half - 0.35),
            white,
        )
    line(ways.highway, ways.centre, np.broadcast_to(CONCRETE, white.shape), 1, *_BARRIER)
    grass = np.concatenate([colours(look.grass) for look in LOOKS.values()])[ways.look]
    short = ways.meets.all(axis=1) & (last - first < _SHORTEST_MEDIAN)
    line(ways.local & (ways.median > 0) & ~short, ways.centre, grass, 1, ways.median, MEDIAN_HEIGHT)

    road, end = np.nonzero(crossed)
    edge, inwards = np.where(end, ways.end[road], ways.start[road]), 1 - 2 * end
    bars = (roads.width[road] - 0.6).astype(np.int64)
    own = owners(bars)
    stripe = np.sort([edge[own], (edge + inwards * CROSSING)[own]], axis=0)
    add(road[own], stripe[0], stripe[1], ranks(bars) - (bars[own] - 1) / 2, 0.5, white)
    stop = edge + inwards * (CROSSING + 1.3)
    lanes = (ways.lane * ways.lanes)[road]
    aside = ways.centre[road] - inwards * (ways.median[road] + lanes) / 2
    add(road, stop - 0.18, stop + 0.18, aside, lanes - 0.2, white)
    return concatenate(found)


def _is_unfolded(quads: Array) -> Array:
    """Whether each turns left at all of its corners, and so faces up however it is divided."""
    sides = np.roll(quads[..., :2], -1, axis=1) - quads[..., :2]
    onward = np.roll(sides, -1, axis=1)
    turns = sides[..., 0] * onward[..., 1] - sides[..., 1] * onward[..., 0]
    return np.asarray((turns > _SLIVER).all(axis=1))
