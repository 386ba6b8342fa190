"""Places the railways' track, masts, wires, signals, buffer stops and the barriers at crossings."""

import numpy as np
import shapely

from ...geometry import keyed_random, shapes
from ...geometry.proximity import Proximity, any_within
from ...model.city import NEVER, Roads
from ...model.railway_standards import BUILT_AT, TRACK, WIRED_FROM
from ...model.road_classes import PAVEMENT
from ...model.tiles import Scatter
from ...records import Array, concatenate
from ..look_map import LookMap
from ..props import placing
from ..props.railway_parts import MAST_REACH, WIRE_SPAN, Part
from ..roads.alignment import Alignment
from . import tracks

_MASTS_EVERY, _SIGNALS_EVERY = 42.0, 650.0  # m
_BARRIER_AT = 7.5  # m from the middle of the line
_ONE_LEVEL = 1.0  # m
_AT_THE_EDGE = 30.0  # m from the terrain's edge, within which a line is taken to go on


def plan(lines: Roads, roads: Roads, looks: LookMap, to_the_edge: Array) -> Scatter:
    """Returns the instances of some railways and of their crossings with the `roads`.

    `to_the_edge` holds the metres from both ends of each line to the terrain's edge.
    """
    lanes, turning = tracks.of(lines, looks.hand)
    found = [_stretched(tracks.panels(lanes, ~turning), Part.TRACK, tracks.PANEL)]
    (steps, road), reach = roads.steps, roads.width / 2 + PAVEMENT[roads.road_class]
    paved = Proximity(steps[..., :2], reach[road], 1.5)
    dead = (lines.arm_counts == 1) & (to_the_edge > _AT_THE_EDGE)
    for row in range(len(lines.id)):
        line, in_the_open = Alignment(lines, row), not lines.tunnel[row]
        if looks.year >= WIRED_FROM:
            found += _overhead(line, paved, has_masts=in_the_open)
        along = line.stations(_SIGNALS_EVERY)[1:-1] + _MASTS_EVERY / 3
        for flow in (-1, 1):
            aside, end = flow * looks.hand * MAST_REACH, line.length * (flow > 0)
            signals = _standing(line, along, aside, Part.SIGNAL, flow)
            found.append(signals.only((paved.gaps(signals.positions)[1] < 0) & in_the_open))
            for side in (-1, 1) if dead[row, int(flow > 0)] else ():
                place = np.array([end - flow * tracks.PANEL / 2])
                found.append(_standing(line, place, side * TRACK, Part.BUFFER_STOP, flow))
    every = concatenate([*found, *_barriers(lines, roads, looks.hand)])
    return every.dated(np.full(len(every.model), BUILT_AT), NEVER)


def _ids(points: Array) -> Array:
    return keyed_random.ids_at(keyed_random.key(0, "lineside"), points[:, :2])


def _stretched(ends: Array, model: Part, length: float) -> Scatter:
    """Returns a model that is so many metres long between each of (n, 2, 3) ends."""
    return placing.stretched(ends[:, 0], ends[:, 1], model, _ids(ends[:, 0]), length)


def _standing(line: Alignment, along: Array, aside: float, model: Part, flow: int) -> Scatter:
    """Returns upright models whose +X is the way that a train with some `flow` runs."""
    points = line.at(along, aside)
    ahead = flow * (line.at(along + 1) - line.at(along - 1))
    return placing.scatter(points, np.arctan2(ahead[:, 1], ahead[:, 0]), model, _ids(points))


def _overhead(line: Alignment, paved: Proximity, *, has_masts: bool) -> list[Scatter]:
    """Returns the wires over both tracks of a line, and masts wherever no road is in their way."""
    along, found = line.stations(_MASTS_EVERY), []
    for side in (-1, 1):
        points = line.at(along, side * TRACK)
        found.append(_stretched(np.stack([points[:-1], points[1:]], 1), Part.WIRES, WIRE_SPAN))
        masts = _standing(line, along[:-1], side * MAST_REACH, Part.MAST, side)
        found.append(masts.only((paved.gaps(masts.positions)[1] < 0) & has_masts))
    return found


def _barriers(lines: Roads, roads: Roads, hand: int) -> list[Scatter]:
    """Returns a raised barrier, with lights and a cross, on both sides of each level crossing."""
    if not len(roads.id):
        return []
    found, track = [], shapes.lines(lines.points, lines.sizes)
    ways = shapes.lines(roads.points, roads.sizes)
    for road, own in shapely.STRtree(track).query(ways, "intersects").T:
        rail, way = Alignment(lines, own), Alignment(roads, road)
        met = shapely.points(shapely.get_coordinates(ways[road].intersection(track[own])))
        for along, chainage in shapely.line_locate_point([ways[road], track[own]], met[:, None]):
            if abs(way.at(along)[2] - rail.at(chainage)[2]) > _ONE_LEVEL:
                continue
            for flow in (-1, 1):
                before, aside = (
                    along - flow * np.arange(4.0, 30),
                    flow * hand * (way.half_width + 0.7),
                )
                before = before[(before > 0) & (before < way.length)]
                clear = shapely.distance(track[own], shapely.points(way.at(before, aside)))
                found.append(
                    _standing(way, before[clear > _BARRIER_AT][:1], aside, Part.BARRIER, flow)
                )
    return found


def near(roads: Roads, lines: Roads) -> Roads:
    """Returns the roads that come close to some railways."""
    close = any_within(lines.points, roads.points[:, :2], 40.0)
    rows = np.flatnonzero(np.logical_or.reduceat(close, roads.bounds[:-1]))
    return roads.only(rows[np.argsort(roads.id[rows])])
