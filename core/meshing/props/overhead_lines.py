"""Places utility poles along the streets, and strings wires between them."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from ...geometry.ragged import owners, ranks
from ...model.city import NEVER
from ...model.looks.periods import Poles
from ...model.road_classes import IS_MAJOR
from ...model.tiles import Scatter
from ...records import Array, Table, concatenate
from ..buildings.choices import draw
from ..roads.carriageways import Carriageways
from . import placing
from .poles import SPAN, WIRE_LEVEL, Part

_SERVED = 10.0  # people and jobs per hectare, from which a street has wires
_FROM_KERB = 0.35  # m
_SHORTEST_STREET = 12.0  # m between junctions; a shorter one has no poles
_ACROSS_A_JUNCTION = 26.0  # m between the last poles of two streets that wires still join
_TRANSFORMERS = 0.4  # the share of poles that carry one
_WALL_ROOM = 0.9  # m that poles and wires keep from walls


@dataclass(frozen=True)
class _Places(Table):
    """The places for poles, in order along each road. Every second one is across the street."""

    id: Array
    road: Array  # a row of the carriageways
    foot: Array  # (n, 3)
    turn: Array  # radians about z that point +X at the road
    side: Array  # -1 on the road's left, and 1 on its right
    kind: Array  # one of the Poles
    is_main: Array  # whether it carries the line, and is not across the street from it
    is_end: Array  # whether it is the first or the last of its road
    is_used: Array  # whether a pole stands there
    built: Array  # the age of its road


def plan(ways: Carriageways, walls: placing.WallDistances, *, wanted: bool) -> Scatter:
    """Returns the poles and wires of the roads whose period has them, if any are `wanted`."""
    places = _places(ways, walls, wanted=wanted)
    line = np.where(draw(places.id, "transformer") < _TRANSFORMERS, Part.TIMBER_TRANSFORMER_POLE, 0)
    model = np.where(places.is_main, line + places.kind, Part.SERVICE_POLE)
    poles = placing.scatter(places.foot, places.turn, model, places.id).dated(places.built, NEVER)

    rows = np.arange(len(places.id))
    along, across = (
        np.stack([rows[:-step], rows[step:]], axis=1)[places.road[:-step] == places.road[step:]]
        for step in (2, 1)
    )
    along = along[places.is_main[along[:, 0]]]
    along = np.where(places.side[along[:, :1]] > 0, along, along[:, ::-1])
    ends = rows[places.is_end]
    joined = ends[KDTree(places.foot[ends]).query_pairs(_ACROSS_A_JUNCTION, output_type="ndarray")]
    joined = joined[places.road[joined[:, 0]] != places.road[joined[:, 1]]]
    joined = joined[np.lexsort(places.id[joined].T)]  # an order that no edit elsewhere changes
    return concatenate(
        [
            poles.only(places.is_used),
            _spans(places, along, Part.TIMBER_POLE_WIRES + places.kind[along[:, 0]], walls),
            _spans(places, np.concatenate([across, joined]), Part.CROSSING_WIRES, walls),
        ]
    )


def _places(ways: Carriageways, walls: placing.WallDistances, *, wanted: bool) -> _Places:
    roads, room = ways.roads, ways.end - ways.start - 2
    kind = np.array([Poles[name] for name in ways.looks.in_period("poles")])[ways.look]
    wired = np.where(IS_MAJOR[roads.road_class], kind == Poles.CONCRETE, kind != Poles.NONE)
    wired &= ways.local & roads.on_the_ground & ~roads.turning & (ways.activity > _SERVED) & wanted
    wired &= ways.activity < ways.in_period("buried_from")
    counts = (2 * np.ceil(room / SPAN).astype(np.int64) + 1) * (wired & (room > _SHORTEST_STREET))
    road, nth = owners(counts), ranks(counts)
    is_main, last = nth % 2 == 0, counts[road] - 1
    side = np.where((draw(roads.id[road], "wired side") < 0.5) == is_main, 1, -1)
    along = ways.start[road] + 1 + room[road] * nth / last
    foot, heading = ways.at(road, along, side * (ways.half_width[road] + _FROM_KERB))
    clear = ways.off_road(foot) & (walls.gaps(foot) > _WALL_ROOM)
    return _Places(
        id=roads.id[road] + nth,
        road=road,
        foot=foot.round(2),
        turn=np.arctan2(heading[:, 1], heading[:, 0]) + side * np.pi / 2,
        side=side,
        kind=kind[road],
        is_main=is_main,
        is_end=(nth == 0) | (nth == last),
        is_used=clear & (is_main | (kind[road] == Poles.CONCRETE)),
        built=roads.built[road],
    )


def _spans(
    places: _Places, pairs: Array, model: Array | int, walls: placing.WallDistances
) -> Scatter:
    """Returns wires between (n, 2) rows of places, if both have poles and no wall is between."""
    start, step = places.foot[pairs[:, 0]], np.diff(places.foot[pairs], axis=1)[:, 0]
    shares = np.linspace(0, 1, 18)[1:-1, None, None]
    gaps = walls.gaps((start + shares * step).reshape(-1, 3)).reshape(len(shares), len(pairs))
    clear = places.is_used[pairs].all(axis=1) & (gaps > _WALL_ROOM).all(axis=0)
    start = start + (0, 0, WIRE_LEVEL)
    wires = placing.stretched(start, start + step, model, places.id[pairs[:, 0]], SPAN)
    return wires.dated(places.built[pairs].max(axis=1), NEVER).only(clear)
