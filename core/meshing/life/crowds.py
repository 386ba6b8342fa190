"""Decides how many people walk on each footway, alone and in parties, and walks them."""

import numpy as np
from scipy.spatial import KDTree

from ...geometry.ragged import owners, ranks
from ...geometry.random_kernels import uniform_by_id
from ...model.appearance import Appearance
from ...model.city import Fields
from ...model.notes import Densities
from ...model.sites import SiteKind, Sites
from ...records import Array
from ..salts import LifeSalt
from . import walking
from .footways import ALL_FILES, SHOULDER, Footways, Kind
from .movers import USUAL, Movers, within_detail

# Residents and twice the jobs on a hectare, and the walkers on a kilometre of pavement there.
_WALKERS = ((4, 40, 120, 400, 1200), (0.0, 14.0, 75.0, 150.0, 200.0))
_PARTIES = (0.62, 0.92)  # the shares of parties with one person, and with at most two
_MEAN_PARTY = 3 - sum(_PARTIES)
_DRAWS = (
    SiteKind.STATION,
    SiteKind.SQUARE,
    SiteKind.MARKET_HALL,
    SiteKind.CATHEDRAL,
    SiteKind.TOWN_HALL,
)
_DRAWN, _DRAWN_FROM = 70.0, 130.0  # more walkers per km at such a site, and m over which they fade
_ON_A_SQUARE = 25.0  # walkers per km of each way across one
_STROLLING = (25.0, 60.0)  # the fewest and the most per km in a park or on a footpath
_PACE = (1.08, 1.52)  # m/s


def simulate(
    footways: Footways, fields: Fields, sites: Sites, busy: Array, finish: Appearance
) -> Movers:
    """Returns the walkers, with as many keys as `busy` has for the traffic on each crossing.

    The `model` of each is its place in its party, from 0.
    """
    ways = footways.ways
    own, nth = owners(ways["stations"]), ranks(ways["stations"])
    wanted = (
        _per_km(footways, fields, sites) * finish.dressing.people_density / USUAL.people_density
    )
    chance = (wanted * ways["length"] / ways["stations"])[own] / (1000 * _MEAN_PARTY)
    chance *= Densities(finish.strokes).at("PEOPLE", footways.points)
    rows = np.flatnonzero(uniform_by_id(footways.id[own] + nth, LifeSalt.PRESENT) < chance)
    rows = rows[within_detail(finish, footways.points[rows]) & (footways.blocked[rows] < ALL_FILES)]
    party = footways.id[own[rows]] + nth[rows]
    sizes = 1 + np.searchsorted(_PARTIES, uniform_by_id(party, LifeSalt.PARTY))
    member, rows, party, size = ranks(sizes), *(np.repeat(x, sizes) for x in (rows, party, sizes))
    way, ids = ways[own[rows]], party + (member << 40)

    walkers: Array = np.zeros(len(rows), walking.WALKER)
    walkers["way"], walkers["party"], walkers["built"] = own[rows], party, way["built"]
    walkers["sense"] = np.where(uniform_by_id(party, LifeSalt.DIRECTION) < 0.5, -1, 1)
    along = nth[rows] / (way["stations"] - 1) * way["length"]
    walkers["along"] = (along - (0.1 * member + (member > 1)) * walkers["sense"]).clip(
        0, way["length"]
    )
    pace = uniform_by_id(party, LifeSalt.KEENNESS) * np.where(size > 1, 0.6, 1)
    walkers["pace"] = np.interp(pace, (0, 1), _PACE)
    # People mostly keep to their right, and a companion walks on the left of the first.
    liking = 0.5 + 0.45 * uniform_by_id(party, LifeSalt.SIDE)
    walkers["liking"] = liking - 0.3 * (member == 1)
    walkers["aside"] = way["left"] + (way["right"] - way["left"]) * np.where(
        walkers["sense"] > 0, walkers["liking"], 1 - walkers["liking"]
    )
    positions, ahead, built = walking.walk(footways, walkers, busy)
    steps = np.pad(np.diff(positions, axis=1), ((0, 0), (1, 1), (0, 0)), "edge")
    velocity = (steps[:, 1:] + steps[:, :-1]) / 2
    speed = np.hypot(velocity[..., 0], velocity[..., 1])
    ahead = (velocity + 0.2 * ahead) * (1, 1, 0)
    return Movers(positions, ahead, speed, ids, member, np.full((len(ids), 2), SHOULDER), built)


def _per_km(footways: Footways, fields: Fields, sites: Sites) -> Array:
    """Returns the walkers that start on a kilometre of each way, at the usual density."""
    ways = footways.ways
    middles = footways.points[ways["station"] + ways["stations"] // 2, :2]
    bustle = (fields.population.sample(middles) + 2 * fields.jobs.sample(middles)).round(-1)
    found = np.interp(bustle, *_WALKERS)
    if len(draws := sites.front[np.isin(sites.kind, _DRAWS)]):
        away = KDTree(draws).query(middles, distance_upper_bound=4 * _DRAWN_FROM)[0]
        found += np.minimum(found + 10, _DRAWN) * np.exp(-away / _DRAWN_FROM) * 1.5
    found = np.select(
        [ways["kind"] == kind for kind in (Kind.PAVEMENT, Kind.SQUARE, Kind.STROLL)],
        [found, _ON_A_SQUARE, found.clip(*_STROLLING)],
    )
    return np.asarray(found * ways["appeal"])
