"""The lanes of a city as a graph, for the exports."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..geometry.ragged import owners
from ..records import Array
from .city import Roads

KINDS = ("driving", "tram", "walking", "rail")


@dataclass(frozen=True)
class LaneLines:
    """Lines in the direction of travel: along the roads, and through their junctions."""

    points: Array  # (points, 3) in m
    sizes: Array  # points in each line
    id: Array
    kind: Array  # its position in KINDS
    speed: Array  # m/s
    road: Array  # the id of its road, or 0 within a junction
    links: Array  # (n, 2) rows: a line, and one that starts where that ends


@dataclass(frozen=True)
class RoadUse:
    """How each of a city's roads is driven."""

    forward: Array  # lanes for cars and buses that run along it
    backward: Array
    shared: Array  # whether its two directions share one lane
    speed: Array  # m/s
    signals: Array  # (roads, 2): the id of the junction at each end if that has signals, or 0

    @cached_property
    def count(self) -> Array:
        """The number of each road's lanes for cars and buses. A shared one counts once."""
        return np.asarray(self.forward + self.backward - self.shared)

    def along_the_traffic(self, roads: Roads) -> Roads:
        """Returns the roads with their `one_way` as it is driven, and turned to run with it."""
        one_way = (self.forward > 0) != (self.backward > 0)
        turned, own = one_way & (self.backward > 0), owners(roads.sizes)
        rows = np.arange(len(own))
        rows = np.where(turned[own], (roads.bounds[1:] + roads.bounds[:-1] - 1)[own] - rows, rows)
        junctions = np.where(turned[:, None], roads.junctions[:, ::-1], roads.junctions)
        return replace(roads, points=roads.points[rows], junctions=junctions, one_way=1 * one_way)


@dataclass(frozen=True)
class Lanes:
    """All that the exports say of a city's lanes."""

    lines: LaneLines
    roads: RoadUse
