"""Makes some of a busy town's new streets one-way, and closes an old centre's to cars."""

from typing import NamedTuple

import numpy as np

from ..geometry import keyed_random
from ..geometry.raster import Raster
from ..model.city import Network
from ..model.road_classes import RoadClass
from ..records import Array
from ..roads import directions_of_travel, reachability
from ..roads import network as net
from ..settlement.zoning import Zoning

_ONE_WAY = 130.0  # people and jobs per hectare, from which the streets of a grid or an estate are
_WALKED = 90.0  # the same, from which those of a centre are closed to cars
_HEART = 230.0  # m around a town's centre, within which they may be
_WALKED_SHARE = 0.65
_CENTRES = ("OLD_TOWN", "TOWN_CENTER", "REGIONAL_CENTER")
_ONWARD = np.cos(np.radians(25))  # two roads that bend less at a junction are one street
_STAGGER = 50.0  # m by which one street of a pair may outrun the other
_ONE_LINE = 25.0  # m; parallel streets that are nearer run the same way


class Town(NamedTuple):
    """What decides how the streets of a town, or of a part of one, are used."""

    density: Raster  # people and jobs per hectare
    zoning: Zoning
    centre: Array
    angle: float  # the heading of its blocks, in radians
    seed: int


def assigned(roads: Network, new: Array, town: Town) -> Network:
    """Returns some roads with the uses of their `new` streets. No corridor changes its width."""
    density = town.density.sample(middles := net.midpoints(roads))
    if not (new & (density > min(_ONE_WAY, _WALKED))).any():
        return roads
    street, vectors = _streets(roads, new), net.vectors(roads) @ (1, 1j)

    def mean(values: Array) -> Array:
        return np.asarray(np.bincount(street, values) / np.bincount(street).clip(1))

    places = np.stack([mean(middles[:, 0]), mean(middles[:, 1])], axis=1)
    zone, key = town.zoning.grid.at(places), keyed_random.key(town.seed, "walked")
    is_new, names = mean(new) == 1, np.array([each.name for each in town.zoning.zones])
    walked = is_new & np.isin(names[zone], _CENTRES) & (mean(density) > _WALKED)
    walked &= keyed_random.uniform_at(key, places) < _WALKED_SHARE
    chains = net.chains(roads)
    central = chains.total(np.linalg.norm(middles - town.centre, axis=1)) < _HEART * chains.sizes
    walked = walked[street] & chains.spread(central)

    # The parallel streets of a grid take turns, so that they make pairs.
    one_way = is_new & np.isin(
        town.zoning.column("street_pattern")[zone], ("GRID", "LANES", "ALLEYS")
    )
    one_way &= (mean(density) > _ONE_WAY) & (mean(roads.traits["turning"]) == 0)
    sense = np.zeros(len(middles), complex)
    for axis in np.exp(1j * town.angle) * np.array([1, 1j]):
        own = np.flatnonzero(
            one_way & (mean(np.abs((vectors / axis).real / np.abs(vectors))) > 0.85)
        )
        across, line = ((places[own] @ (1, 1j)) / axis).imag, np.full(len(places), -1)
        line[own[np.argsort(across)]] = (
            np.cumsum(np.diff(np.sort(across), prepend=-np.inf) > _ONE_LINE) - 1
        )
        along = chains.spread(chains.total(((middles @ (1, 1j)) / axis).real) / chains.sizes)
        sense += axis * _paired(line[street], along)
    travel = vectors * np.sign((vectors * sense.conj()).real) * ~walked
    heading = directions_of_travel.encode(travel.view(float).reshape(-1, 2)) * (travel != 0)
    roads = net.flagged(roads, heading=np.where(new, heading, roads.traits["heading"]))
    return reachability.repaired(
        reachability.reclassed(roads, walked, RoadClass.PEDESTRIAN), roads.major
    )


def _paired(line: Array, along: Array) -> Array:
    """Returns 1 and -1 for the segments of neighbouring lines, as far as they run side by side.

    `line` numbers the lines across a grid, and is -1 off them. `along` is in metres.
    """
    found, first = np.zeros(len(line)), 0
    while first < line.max():
        one, other = line == first, line == first + 1
        low, high = (
            max(along[one].min(), along[other].min()),
            min(along[one].max(), along[other].max()),
        )
        beside = (along > low - _STAGGER) & (along < high + _STAGGER)
        if (one & beside).any() and (other & beside).any():
            found[one & beside], found[other & beside], first = 1, -1, first + 1
        first += 1
    return found


def _streets(roads: Network, new: Array) -> Array:
    """Returns a number for each segment, shared by the `new` ones that carry each other on."""
    chains = net.chains(roads)
    node, own = chains.end_nodes().ravel(), np.repeat(new[chains.first_segment], 2)
    away = (roads.points[chains.end_nodes(inward=1).ravel()] - roads.points[node]) @ (1, 1j)
    away, order = away / np.abs(away), np.argsort(node, kind="stable")
    one, other = np.hstack([np.stack([order[:-n], order[n:]]) for n in (1, 2, 3)])
    onward = (node[one] == node[other]) & own[one] & own[other]
    onward &= (away[one] * away[other].conj()).real < -_ONWARD
    return chains.spread(net.components(len(chains.sizes), np.stack([one, other], 1)[onward] // 2))
