"""Least-cost roads over slope and water, for links that growth cannot make."""

import heapq
import math
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from ..geometry import keyed_random
from ..geometry.raster import Raster
from ..model.city import Network
from ..model.road_classes import STEP
from ..records import Array
from ..runtime.cache import Slot
from ..runtime.kernel import kernel
from ..site.survey import Site
from . import network as net

_FINEST_CELL = 16.0  # m
# Costs, as multiples of a metre of level road.
_BRIDGE_COST = 9.0
_PARK_COST = 6.0
_LOCK_COST = 12.0
_BANK_COST = 1.5
_RAILWAY_COST = 7.0
_EASY_GRADE = 0.085  # doubles the cost
_HARD_GRADE = 0.135  # beyond this the cost soars
_TURN_COST = 45.0  # metres for a turn of one radian, squared
_KEEP_OUT = 30.0  # m; smoothing a route cuts its corners by some of this
_OFF_RAILWAYS = 20.0  # m from their land
_FOLDS = 28.0  # m by which a route's idea of a contour may stray from the true one
_SNAP = 40.0  # m to a junction that a route would rather end at
_BACKWARDS = -0.35  # the cosine of a turn of 110°
# 32 directions, so that a road can cross a steep slope at a shallow angle.
_MOVES = np.array(
    [(x, y) for x in range(-3, 4) for y in range(-3, 4) if math.gcd(x, y) == 1], np.int64
)
_TURNS = np.angle((_MOVES @ (1, 1j)) / (_MOVES @ (1, 1j))[:, None])  # from each to each
_ROUTER = Slot["Router"]()


class _Moves(NamedTuple):
    steps: Array  # (moves, 2) rows and columns
    runs: Array  # m
    turns: Array  # (moves, moves) radians from each to each


def router(site: Site) -> "Router":
    """Returns the router for a site, from the cache if the land is as it was."""
    rasters = site.relief, site.shore, site.park, site.keep_out, site.locked, site.locked_parcels
    same = [each.values for each in (*rasters, site.railway)]
    return site.cache.get(_ROUTER, lambda: Router(site), same=same)


class Router:
    """Finds least-cost roads on a grid of the site's heights and obstacles."""

    def __init__(self, site: Site) -> None:
        cell = max(_FINEST_CELL, 2 * site.height.cell)
        self._grid = Raster.covering(site.height.low, site.height.high, cell)
        points = self._grid.centres()
        dry = site.to_water_or_edge(points)
        slope = site.slope(points)
        # Land is never as even as a terrain can be, and a road across a slope shows that.
        folds = (
            _FOLDS
            * np.minimum(slope, 0.25)
            * keyed_random.noise(keyed_random.key(0, "folds"), points, 420)
        )
        self._height = site.relief.sample(points) + folds
        self._cost = (
            1
            + _BRIDGE_COST * (dry < 6)
            + _RAILWAY_COST * (site.railway.sample(points) < _OFF_RAILWAYS)
            + _BANK_COST * (dry < 24)
            + _PARK_COST * (site.park.sample(points) < 8)
            + 1000 * (site.keep_out.sample(points) < _KEEP_OUT)
            + _LOCK_COST * (site.locked.sample(points) < 8)
            + 1000 * (site.locked_parcels.sample(points) < _KEEP_OUT - 6)
            + 100 * (site.edge.sample(points) < 16)
            + 4 * slope**2
        )

    def route(self, starts: Array, goals: Array) -> Array:
        """Returns the cheapest path from any of the `starts` to any of the `goals`.

        All three are (n, 2) points. The path's are the middles of cells, and are not yet smoothed.
        """
        grid = self._grid
        goal = grid.marked(goals)
        remaining = ndimage.distance_transform_edt(~goal) * grid.cell
        cells = np.ascontiguousarray(np.argwhere(grid.marked(starts)))
        runs = grid.cell * np.hypot(*_MOVES.T)
        found = _search(self._height, self._cost, remaining, cells, _Moves(_MOVES, runs, _TURNS))
        return np.asarray((found[::-1, ::-1] + 0.5) * grid.cell + grid.low)

    def connect(
        self, start: Array | Network, goal: Network, road_class: int, tips: Array
    ) -> Network:
        """Returns a new road to the `goal` network, from a point or from another network.

        It would rather end at one of the (n, 2) `tips`, which are dead ends.
        """
        starts = start.points if isinstance(start, Network) else start[None]
        path = self.route(starts, goal.points)
        first = _landing(start, path, tips) if isinstance(start, Network) else start
        path = np.concatenate([[first], path[1:-1], [_landing(goal, path[::-1], tips)]])
        return net.from_path(smooth(path), road_class)


def smooth(path: Array) -> Array:
    """Returns an (n, 2) polyline with its corners rounded and its ends kept, in even steps."""
    points = net.resample(path, STEP / 2)
    pad = min(12, len(points) - 1)
    extended = np.pad(points, ((pad, pad), (0, 0)), "reflect", reflect_type="odd")
    eased = ndimage.gaussian_filter1d(extended, 2.6, axis=0, mode="nearest")[pad:-pad]
    eased[[0, -1]] = path[[0, -1]]
    return net.resample(eased, STEP)


def _landing(network: Network, path: Array, tips: Array) -> Array:
    """Returns the place of the node at which a path is to start: a near dead end, or the nearest.

    A dead end will not do if the path would double back from it, along the road that it ends.
    """
    away = np.abs(np.ascontiguousarray(network.points).view(complex)[:, 0] - complex(*path[0]))
    nodes = np.argpartition(away, min(11, len(away) - 1))[:12]
    cost = away[nodes]
    for row in np.flatnonzero((network.points[nodes, None] == tips).all(axis=2).any(axis=1)):
        tip, arm = (
            network.points[nodes[row]],
            network.ends[(network.ends == nodes[row]).any(axis=1)],
        )
        onward, leaving = tip - network.points[arm[0]].mean(axis=0), path[:3][-1] - tip
        turns_back = onward @ leaving < _BACKWARDS * np.hypot(*onward) * np.hypot(*leaving)
        cost[row] += _SNAP if turns_back else -_SNAP
    return np.asarray(network.points[nodes[np.argmin(cost)]])


@kernel
def _search(height: Array, cost: Array, remaining: Array, starts: Array, table: _Moves) -> Array:
    """Returns the cheapest path by A*, as (n, 2) rows and columns from the goal back to a start.

    `remaining` is the metres from each cell to the nearest goal, and `starts` are (n, 2) cells.
    """
    moves, runs, turns = table
    rows, columns = height.shape
    spent, arrival = np.full(rows * columns, np.inf), np.full(rows * columns, -1, np.int64)
    settled = np.zeros(rows * columns, np.bool_)
    queue = [(np.inf, 0)]
    for i in range(len(starts)):
        spent[starts[i, 0] * columns + starts[i, 1]] = 0.0
        heapq.heappush(
            queue, (remaining[starts[i, 0], starts[i, 1]], starts[i, 0] * columns + starts[i, 1])
        )
    while True:
        index = heapq.heappop(queue)[1]
        row, column = divmod(index, columns)
        if remaining[row, column] == 0:
            break
        if settled[index]:
            continue
        settled[index] = True
        for move in range(len(moves)):
            dr, dc = moves[move, 0], moves[move, 1]
            r, c = row + dr, column + dc
            if not (0 <= r < rows and 0 <= c < columns) or settled[r * columns + c]:
                continue
            run = runs[move]
            grade = abs(height[r, c] - height[row, column]) / run
            rate = (cost[r, c] + cost[row + dr // 2, column + dc // 2]) / 2
            rate += (grade / _EASY_GRADE) ** 2 + 250 * max(grade - _HARD_GRADE, 0.0)
            total = spent[index] + run * rate
            if arrival[index] >= 0:
                turn = turns[arrival[index], move]
                total += _TURN_COST * cost[row, column] * turn * turn
            if total < spent[r * columns + c]:
                spent[r * columns + c], arrival[r * columns + c] = total, move
                heapq.heappush(queue, (total + remaining[r, c], r * columns + c))
    return _retraced(arrival, moves, index, columns)


@kernel
def _retraced(arrival: Array, moves: Array, goal: int, columns: int) -> Array:
    """Returns the rows and columns from a goal back to its start, by the move that reached each."""
    row, column = divmod(goal, columns)
    path, count = np.empty((len(arrival), 2), np.int64), 0
    while True:
        path[count, 0], path[count, 1], move = row, column, arrival[row * columns + column]
        count += 1
        if move < 0:
            return path[:count]
        row, column = row - moves[move, 0], column - moves[move, 1]
