"""Chooses a cross-section for each road, and fits its lanes between the kerbs."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from ..model.drawn_roads import section_number
from ..model.looks import built_in
from ..model.looks.cross_sections import LANE_WIDTH, ROUNDABOUT, CrossSection, Footway, Lane
from ..model.looks.look import Look
from ..model.place_types import PLACE_TYPES
from ..model.road_classes import RoadClass
from ..records import Array, Table, concatenate

MOST = 16  # strips of one road; a longer list of lanes is cut short
NONE = -1  # the kind of a strip that a road does not have
MOTOR = (Lane.DRIVING, Lane.BUS)
TRAVELLED = (*MOTOR, Lane.TRAM)
RAISED = (Lane.MEDIAN, Lane.TREES)
SHARED_BELOW = 2.55  # m for each direction, below which both use one lane

_WIDEST_LANE = 3.7  # m; any more width goes to the medians and shoulders, if there are any
_TIGHTEST_LANE = 2.1  # m; with less, parking and all else is narrowed too
_SPARE = (*RAISED, Lane.BARRIER, Lane.SHOULDER)
_ON_BRIDGES = {Lane.PARKING: Lane.SHOULDER, Lane.TREES: Lane.MEDIAN}
_DRAWS = 8  # different draws, so that many roads share each result


@dataclass(frozen=True)
class Strips(Table):
    """The lanes of each road from its left kerb to its right, in `MOST` columns."""

    kind: Array  # a Lane, or NONE
    middle: Array  # m to the right of the centre line
    width: Array  # m
    flow: Array  # 1 where traffic runs along the road, -1 where against it, and 0 where none does
    rails: Array  # whether trams run in it
    footway: Array  # one Footway for each road

    def of(self, *kinds: Lane) -> Array:
        """Returns which strips are of any of some kinds."""
        return np.isin(self.kind, kinds)

    def count(self, flow: int, *kinds: Lane) -> Array:
        """Returns how many strips of some kinds run one way on each road."""
        return np.asarray((self.of(*kinds) & (self.flow == flow)).sum(axis=1))

    @property
    def shared(self) -> Array:
        """Whether each road is so narrow that its two directions share one lane."""
        narrow = (self.of(*MOTOR) & (self.width < SHARED_BELOW)).any(axis=1)
        return np.asarray(narrow & (self.count(1, *MOTOR) == 1) & (self.count(-1, *MOTOR) == 1))

    @property
    def is_walked(self) -> Array:
        """Whether people walk on each road's carriageway."""
        return np.asarray(self.of(Lane.WALKING).any(axis=1))

    @property
    def wheel_paths(self) -> Array:
        """Three numbers for each road, by which a shader finds the middles of its lanes.

        They are the middle of all lanes, the metres from there to the first one's edge, and the
        width of one.
        """
        motor = self.of(*MOTOR)
        left, right = self.span(motor)
        count = np.maximum(motor.sum(axis=1), 1) / (1 + self.shared)
        width = (self.width * motor).sum(axis=1) / count
        return np.stack(
            [(left + right) / 2, (right - left) / 2 - np.ceil(count / 2) * width, width], 1
        )

    def span(self, chosen: Array) -> tuple[Array, Array]:
        """Returns the left and right edges of the strips in a mask, or 0 for a road with none."""
        left = np.where(chosen, self.middle - self.width / 2, np.inf).min(axis=1)
        right = np.where(chosen, self.middle + self.width / 2, -np.inf).max(axis=1)
        return np.nan_to_num(left, posinf=0), np.nan_to_num(right, neginf=0)


class Case(NamedTuple):
    """All that decides a road's lanes. Each field is a whole number, or an array of them."""

    look: int  # its position in a list of looks
    road_class: int
    width: int  # cm
    one_way: int  # as in Roads
    tram: int
    ring: int
    section: int  # the number of the one that the artist chose, or 0
    bridge: int  # or a tunnel
    turning: int
    place_type: int  # its position among the built-in ones
    density: int  # people and jobs per hectare
    draw: int  # from 0 up to `_DRAWS`


def cases(columns: Sequence[Array], density: Array, draws: Array, looks: Sequence[Look]) -> Array:
    """Returns a row for each road with the fields of a Case, of which `columns` are the first.

    Densities are rounded down to the limits that any cross-section has, so that few rows differ.
    """
    every = [section for look in looks for section in _sections(look).values()]
    limits = np.unique([0, *(limit for section in every for limit in section.density)])
    rounded = limits[np.searchsorted(limits, density.clip(0, limits[-1] - 1), "right") - 1]
    return np.column_stack([*columns, rounded, draws * _DRAWS]).astype(np.int64)


def fit(rows: Array, looks: Sequence[Look], year: int, hand: int) -> Strips:
    """Returns the strips for rows of `cases`. `hand` is 1 if traffic keeps right, or else -1."""
    packed = np.ascontiguousarray(rows).view(f"V{rows.itemsize * rows.shape[1]}").ravel()
    _, first, own = np.unique(packed, return_index=True, return_inverse=True)
    every = (Case(*values) for values in rows[first].tolist())
    return concatenate([_fitted(case, looks[case.look], year, hand) for case in every]).only(own)


@lru_cache(16384)
def _fitted(case: Case, look: Look, year: int, hand: int) -> Strips:
    """Returns the strips of one road, as a table with one row."""
    lanes = _lanes(case, section := _chosen(case, look, year), hand)
    widths, flows = _widths(lanes, case.width / 100), _flows(lanes, case.one_way, hand)
    rails = np.zeros(len(lanes), bool)
    rails[_tracks(lanes, flows, hand) if case.tram else []] = True

    def row(values: Any, dtype: type, rest: int = 0) -> Array:
        found: Array = np.full((1, MOST), rest, dtype)
        found[0, : len(lanes)] = values
        return found

    middles = np.cumsum(widths) - widths / 2 - case.width / 200
    return Strips(
        row(lanes, np.int8, NONE),
        row(middles, np.float32),
        row(widths, np.float32),
        row(flows, np.int8),
        row(rails, bool),
        np.array([Footway.PAVED if case.bridge else Footway[section.footway]], np.int8),
    )


def _among(lanes: list[Lane], kinds: tuple[Lane, ...]) -> Array:
    return np.array([lane in kinds for lane in lanes])


def _sections(look: Look) -> dict[str, CrossSection]:
    return built_in.common_cross_sections() | look.cross_sections


def _chosen(case: Case, look: Look, year: int) -> CrossSection:
    """Returns the cross-section that the artist named, or else one of those that suit best."""
    every = _sections(look)
    for name, section in every.items() if case.section else ():
        if section_number(name) == case.section:
            return section
    kind = RoadClass(case.road_class)
    name = ROUNDABOUT if case.ring and kind != RoadClass.PEDESTRIAN else kind.name
    options = [
        each
        for each in every.values()
        if each.weight
        and name in each.classes
        and each.traffic != ("TWO_WAY" if case.one_way else "ONE_WAY")
        and (case.tram or "TRAM" not in each.lanes)
        and each.years[0] <= year <= each.years[1]
    ]
    if case.turning or not options:
        return CrossSection(lanes=("WALKING",) * 2) if name == "PEDESTRIAN" else CrossSection()

    def misfit(section: CrossSection) -> tuple[float, bool, bool]:
        (low, high), width = section.widths, case.width / 100
        is_other_place = not section.density[0] <= case.density < section.density[1]
        is_other_place |= list(PLACE_TYPES)[case.place_type] not in section.place_types
        return (
            max(low - width, width - high + 0.001, 0),
            "TRAM" not in section.lanes,
            is_other_place,
        )

    least = min(map(misfit, options))
    options = [each for each in options if misfit(each) == least]
    totals = np.cumsum([each.weight for each in options])
    return options[int((totals > (case.draw + 0.5) / _DRAWS * totals[-1]).argmax())]


def _lanes(case: Case, section: CrossSection, hand: int) -> list[Lane]:
    """Returns a road's lanes from left to right. A list is written for traffic that keeps right."""
    lanes = [Lane[name] for name in section.lanes[: MOST - 1]]
    if case.bridge:
        lanes = [_ON_BRIDGES.get(lane, lane) for lane in lanes]
    if case.road_class == RoadClass.PEDESTRIAN:
        lanes = [Lane.WALKING if lane in MOTOR else lane for lane in lanes]
    elif not any(lane in MOTOR for lane in lanes):  # any other road can be driven
        lanes.insert(len(lanes) // 2, Lane.DRIVING)
    motor = [n for n, lane in enumerate(lanes) if lane in MOTOR]
    if len(motor) == 1 and not case.one_way:
        lanes.insert(motor[0], lanes[motor[0]])
    return lanes[:: hand * (case.one_way or 1 - 2 * (case.draw % 2))][:MOST]


def _widths(lanes: list[Lane], total: float) -> Array:
    """Returns widths in metres that add up to a total. The lanes with traffic give and take."""
    widths = np.array([LANE_WIDTH[lane] for lane in lanes])
    giving, spare = _among(lanes, (*MOTOR, Lane.WALKING)), _among(lanes, _SPARE)
    if giving.any():
        each = (total - widths[~giving].sum()) / giving.sum()
        widths[giving] = np.clip(each, _TIGHTEST_LANE, _WIDEST_LANE if spare.any() else np.inf)
    if spare.any() and total > widths.sum():
        widths[spare] *= 1 + (total - widths.sum()) / widths[spare].sum()
    return np.asarray(widths * total / widths.sum())


def _flows(lanes: list[Lane], one_way: int, hand: int) -> Array:
    """Returns 1 or -1 for each lane with traffic. Of each kind, half run on each side."""
    flows = np.zeros(len(lanes), np.int8)
    for kinds in (MOTOR, (Lane.TRAM,), (Lane.CYCLE,), (Lane.WALKING,)):
        own = np.flatnonzero(_among(lanes, kinds))
        both_ways = hand * np.where(np.arange(len(own)) < len(own) // 2, -1, 1)
        flows[own] = one_way if one_way and Lane.WALKING not in kinds else both_ways
    return flows


def _tracks(lanes: list[Lane], flows: Array, hand: int) -> list[int]:
    """Returns the lanes with rails: those for trams alone, or else the innermost each way."""
    if Lane.TRAM in lanes:
        return [n for n, lane in enumerate(lanes) if lane == Lane.TRAM]
    usable = _among(lanes, (*MOTOR, Lane.WALKING))
    each_way = ((np.flatnonzero(usable & (flows == flow)), flow) for flow in (1, -1))
    return [int(own[0 if flow == hand else -1]) for own, flow in each_way if len(own)]
