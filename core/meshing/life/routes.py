"""Gives each vehicle a route: the lines that it will follow, lanes and movements by turns."""

from dataclasses import dataclass

import numpy as np

from ...geometry.ragged import members, offsets, owners
from ...geometry.random_kernels import uniform_by_id
from ...records import Array, concatenate
from .lane_network import LaneNetwork

_BALANCING = 3  # rounds; each spreads the effect of an edit over one more junction
_MOST_JUNCTIONS = 400  # in one route, which only a vehicle that circles could reach


@dataclass(frozen=True)
class Routes:
    """The legs of some routes, one route after another. A leg is one line of one route."""

    line: Array
    sizes: Array  # legs in each route

    def begins(self, network: LaneNetwork) -> Array:
        """Returns the metres to the start of each leg, along all of the routes end to end."""
        lengths = network.lines["length"][self.line]
        return np.asarray(np.cumsum(lengths) - lengths)

    def at(self, network: LaneNetwork, reached: Array) -> Array:
        """Returns the points at (routes, n) distances, which are measured as `begins` does."""
        begins, bounds = self.begins(network), offsets(self.sizes)[:, None]
        leg = (np.searchsorted(begins, reached, "right") - 1).clip(bounds[:-1], bounds[1:] - 1)
        return network.at(self.line[leg], reached - begins[leg])


def onward(network: LaneNetwork, weights: Array) -> Array:
    """Returns the weights of the movements, less those that lead into a trap.

    A trap is a lane from which no movement that has a weight leads on, or only into other traps.
    """
    lines, weights = network.lines, weights.copy()
    rows = np.flatnonzero(weights > 0)
    while True:
        has_way_on = np.bincount(lines["entry"][rows], minlength=len(lines)) > 0
        trapped = ~has_way_on[lines["exit"][rows]]
        if not trapped.any():
            return weights
        weights[rows[trapped]], rows = 0, rows[~trapped]


def balanced(network: LaneNetwork, weights: Array, flow: Array) -> Array:
    """Returns the movements' weights, fitted so that each lane takes in about its own `flow`.

    Otherwise the side streets would drain into the main roads during a shot.
    """
    rows, weights = np.flatnonzero(weights > 0), weights.copy()
    for end in ("entry", "exit") * _BALANCING:
        lane = network.lines[end][rows]
        weights[rows] *= flow[lane] / np.bincount(lane, weights[rows])[lane]
    return weights


def wander(network: LaneNetwork, weights: Array, lane: Array, ids: Array, seconds: float) -> Routes:
    """Returns routes from some lanes, which last for a time unless they come to an end.

    At each junction a vehicle draws one of the movements by their weights. The draw depends on the
    ids of the vehicle and of its lane, so that a route changes only where its roads do.
    """
    lines, usable = network.lines, np.flatnonzero(weights > 0)
    usable = usable[np.lexsort((network.id[usable], lines["entry"][usable]))]
    counts = np.bincount(lines["entry"][usable], minlength=len(lines))
    bounds, summed = offsets(counts), np.append(0, np.cumsum(weights[usable]))
    takes = lines["length"] / lines["speed"]
    vehicle, left = np.arange(len(lane)), np.full(len(lane), float(seconds))
    whose, legs = [vehicle], [lane]
    for junction in range(_MOST_JUNCTIONS):
        going = (left > 0) & (counts[lane] > 0)
        vehicle, lane, left = vehicle[going], lane[going], left[going]
        if not len(lane):
            break
        low, high = bounds[lane], bounds[lane + 1]
        draw = uniform_by_id(ids[vehicle] ^ network.id[lane], junction)
        drawn = np.searchsorted(summed, summed[low] + draw * (summed[high] - summed[low]), "right")
        movement = usable[(drawn - 1).clip(low, high - 1)]
        lane = lines["exit"][movement]
        left = left - takes[movement] - takes[lane]
        whose += [vehicle, vehicle]
        legs += [movement, lane]
    owner = np.concatenate(whose)
    line = np.concatenate(legs)[np.argsort(owner, kind="stable")]
    return Routes(line, np.bincount(owner, minlength=len(ids)))


def in_order(parts: list[Routes], order: Array) -> Routes:
    """Returns the routes of several groups of vehicles together, as the rows in `order`."""
    every = concatenate(parts)
    return Routes(every.line[members(every.sizes, order)], every.sizes[order])


def latest(routes: Routes, ages: Array) -> Array:
    """Returns the greatest of the lines' `ages` along each route."""
    found = np.zeros(len(routes.sizes))
    np.maximum.at(found, owners(routes.sizes), ages[routes.line])
    return found
