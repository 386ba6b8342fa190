"""Decides who may go where at each junction, and who has to wait.

An arm is one end of a road. Arm `2 * n` is the start of road `n`, and arm `2 * n + 1` is its end.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import IntEnum, IntFlag, auto

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ..geometry.ragged import offsets, owners, ranks, runs
from ..model import road_lookup
from ..model.city import Roads
from ..model.notes import JunctionNote
from ..model.road_classes import IS_FAST, IS_MAJOR, RANK, RoadClass
from ..records import Array, Table, concatenate

AHEAD = np.radians(38)  # a sharper movement is a turn
_LEAST_TAPER = 1.0  # m on each side; a road that is wider by less simply ends
_SHARPEST_MERGE = np.radians(100)  # onto a highway or off it
# People and jobs per hectare from which there are signals: where main roads meet, and where a
# street meets one.
_SIGNALLED = (45.0, 220.0)


class Control(IntEnum):
    """What the traffic on an arm must do before it enters the junction."""

    FREE = 0
    GIVE_WAY = auto()
    FIRST_PHASE = auto()  # it has a signal, which is green with those of the main road
    SECOND_PHASE = auto()


class Turn(IntFlag):
    """The ways in which a lane leaves a junction."""

    LEFT = auto()
    AHEAD = auto()
    RIGHT = auto()


@dataclass(frozen=True)
class Arms(Table):
    """The arms of some roads."""

    node: Array  # a number for each junction
    away: Array  # a complex number of length 1: its direction from the junction
    fast: Array  # whether it is on a highway, and so has no sharp turns

    def pairs(self) -> tuple[Array, Array]:
        """Returns every arm with every other of its junction, sorted by the first."""
        order, sizes = np.argsort(self.node, kind="stable"), np.bincount(self.node)
        one = owners(sizes[self.node])
        other = order[runs(offsets(sizes)[self.node], sizes[self.node])]
        return one[one != other], other[one != other]

    def turns(self, one: Array, other: Array) -> Array:
        """Returns the radians to the left by which one turns from some arms into others."""
        return np.asarray(np.angle(-self.away[other] * self.away[one].conj()))


@dataclass(frozen=True)
class Movements(Table):
    """The ways through junctions, from a lane that arrives to one that leaves."""

    start: Array  # an arm
    start_lane: Array  # counted from the middle of the road towards the kerb
    end: Array
    end_lane: Array
    turn: Array  # radians to the left


def first_of_each(group: Array, *keys: Array) -> Array:
    """Returns the row in each group that has the least keys, of which the last counts most."""
    order = np.lexsort((*keys, group))
    return np.asarray(order[np.diff(group[order], prepend=-1) != 0])


def tapers(roads: Roads) -> Array:
    """Returns the (roads, 2) metres over which each end narrows, to meet only narrower roads."""
    node = roads.nodes.ravel()
    half = np.repeat(roads.width / 2 * (roads.road_class != RoadClass.PEDESTRIAN), 2)
    order = np.lexsort((half, node))
    widest, next_widest = order[1:], order[:-1]
    top = (node[widest] == node[next_widest]) & (np.diff(node[order], append=-1)[1:] != 0)
    found = np.zeros(len(node))
    found[widest[top]] = (half[widest] - half[next_widest])[top]
    found *= (found > _LEAST_TAPER) & np.repeat(~(roads.turning | roads.bridge), 2)
    return found.reshape(-1, 2)


def controls(
    roads: Roads, arms: Arms, activity: Array, notes: Sequence[JunctionNote] = ()
) -> Array:
    """Returns the (roads, 2) Control of each arm. `activity` is each road's density.

    The two most important arms that best continue each other are the main road. The others give
    way, unless the junction is busy enough for signals, or one of the artist's `notes` asks for
    them. A roundabout is always the main road.
    """
    road_class, ring = np.repeat(roads.road_class, 2), np.repeat(roads.ring, 2)
    driven, node = road_class != RoadClass.PEDESTRIAN, arms.node
    one, other = arms.pairs()
    one, other = (each[driven[one] & driven[other]] for each in (one, other))
    standing = 9 * ring - RANK[road_class] + 0.03 * np.repeat(roads.width, 2)
    score = standing[one] + standing[other] + 0.8 * np.cos(arms.turns(one, other))
    ids = np.repeat(roads.id, 2)
    best = first_of_each(node[one], ids[one] ^ ids[other], -score.round(6))
    main = np.zeros(len(node), bool)
    main[one[best]] = main[other[best]] = True

    def count(chosen: Array) -> Array:
        return np.asarray(np.bincount(node, chosen)[node])

    crowd, majors = count(driven), count(IS_MAJOR[road_class])
    density = count(np.repeat(activity.round(), 2) * driven) / np.maximum(crowd, 1)
    signalled = (majors >= 3) & (density > _SIGNALLED[0])
    signalled |= (majors == 2) & (density > _SIGNALLED[1])
    for note in notes:
        signalled[road_lookup.junction_at(roads, np.array([note.x, note.y])).ravel()] = (
            note.has_signals
        )
    signalled &= count(ring | arms.fast) == 0
    found = np.select(
        [(crowd < 3) | ~driven, signalled & main, signalled, ~main & (count(arms.fast) == 0)],
        [Control.FREE, Control.FIRST_PHASE, Control.SECOND_PHASE, Control.GIVE_WAY],
        Control.FREE,
    )
    return found.reshape(-1, 2)


def movements(arms: Arms, arriving: Array, leaving: Array, hand: int) -> Movements:
    """Returns the movements, given how many lanes arrive and leave on each arm.

    All lanes carry on into the straightest arm. The innermost also turns across the traffic, and
    the outermost away from it. On a highway each can also move over towards the exits. Where there
    is no way on, they turn round.
    """
    one, other = arms.pairs()
    turn = arms.turns(one, other)
    allowed = (arriving[one] > 0) & (leaving[other] > 0)
    allowed &= ~(arms.fast[one] | arms.fast[other]) | (np.abs(turn) < _SHARPEST_MERGE)
    one, other, turn = one[allowed], other[allowed], turn[allowed]
    back = np.flatnonzero((arriving > 0) & (leaving > 0))
    back = back[~(np.isin(back, one) & np.isin(back, other))]
    one, other = np.append(one, back), np.append(other, back)
    turn = np.append(turn, np.full(len(back), hand * np.pi))

    straightest, ahead = np.zeros(len(arms.node)), np.zeros(len(one), bool)
    best = first_of_each(one, turn, np.abs(turn))
    ahead[best], straightest[one[best]] = True, turn[best]
    inner = hand * (turn - straightest[one]) > 0
    counts = np.where(ahead, np.maximum(arriving[one], leaving[other]), leaving[other])
    own, nth = owners(counts), ranks(counts)
    last = arriving[one[own]] - 1
    start_lane = np.where(ahead[own], np.minimum(nth, last), last * ~inner[own])
    end_lane = np.minimum(nth, leaving[other[own]] - 1)
    found = Movements(one[own], start_lane, other[own], end_lane, turn[own])
    weaving = found.only(ahead[own] & arms.fast[found.start] & (nth + 1 < leaving[found.end]))
    return concatenate([found, replace(weaving, end_lane=weaving.end_lane + 1)])


def ways_on(found: Movements) -> Array:
    """Returns the Turn of each movement, or 0 for one that turns round."""
    side = np.where(found.turn > 0, Turn.LEFT, Turn.RIGHT)
    return np.where(np.abs(found.turn) < AHEAD, Turn.AHEAD, side) * (found.start != found.end)


def with_ramps_directed(roads: Roads, arms: Arms, hand: int) -> Array:
    """Returns each road's `one_way` as it is driven, with traffic on the side that `hand` says.

    That turns roundabouts round. A ramp is an exit if it leaves its highway on that side, but
    stays two-way if there would be no other way back.
    """
    is_roundabout = roads.ring & (roads.road_class != RoadClass.PEDESTRIAN)
    found = roads.one_way * np.where(is_roundabout, hand, 1)
    open_ramp = np.repeat(IS_FAST[roads.road_class] & (found == 0), 2) & ~arms.fast
    if not open_ramp.any():
        return np.asarray(found)
    one, other = arms.pairs()
    outward = np.zeros(len(arms.node), np.int64)  # 1 where traffic leaves the junction by the arm
    parting = np.angle(arms.away[one] * arms.away[other].conj())
    beside = np.flatnonzero(open_ramp[one] & arms.fast[other])
    beside = beside[first_of_each(one[beside], np.abs(parting[beside]))]
    beside = beside[np.abs(parting[beside]) < np.pi / 3]
    outward[one[beside]] = -hand * np.sign(parting[beside])
    carried = open_ramp[one] & open_ramp[other] & (np.bincount(arms.node)[arms.node[one]] == 2)
    one, other = one[carried], other[carried]
    for _ in range(4):  # along a ramp that a bridge divides
        sense = np.sign(outward[::2] - outward[1::2])
        outward = np.stack([sense, -sense], axis=1).ravel()
        outward[one] = np.where(outward[one] == 0, -outward[other], outward[one])
    directed = np.sign(outward[::2] - outward[1::2])
    return np.asarray(found + directed * ~_are_traps(roads, arms, found + directed))


def _are_traps(roads: Roads, arms: Arms, one_way: Array) -> Array:
    """Returns which one-way roads lead from one part of the network to another for good."""
    driven = (roads.road_class != RoadClass.PEDESTRIAN)[:, None]
    leaving = (np.stack([one_way >= 0, one_way <= 0], axis=1) & driven).astype(np.int64)
    moves = movements(arms, leaving[:, ::-1].ravel(), leaving.ravel(), 1)
    # Each direction of a road is known by the arm at which it arrives.
    links = moves.start, moves.end ^ 1
    graph = sparse.coo_array((np.ones(len(moves.start)), links), (len(arms.node),) * 2)
    part = connected_components(graph, connection="strong")[1]
    return np.asarray(np.bincount(part)[part[2 * np.arange(len(one_way)) + (one_way > 0)]] < 3)
