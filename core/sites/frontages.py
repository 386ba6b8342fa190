"""Lists the places beside roads and railways where a city could found a site."""

from dataclasses import dataclass

import numpy as np

from ..geometry import keyed_random
from ..geometry.proximity import Proximity
from ..model.city import Network
from ..model.sites import BEHIND_THE_TRACKS
from ..records import Array, Table
from ..roads import network as net
from ..roads import rail_crossings
from ..settlement.settled import Settlement
from ..site.survey import Site
from .programme import STATIONS, Places, Wish

_APART = 24.0  # m between the places along a road
_STRAIGHT = 1.2  # m by which the railway may stray from a station's platforms


@dataclass(frozen=True)
class Frontage(Table):
    """Places where a site could front a road or back onto a railway."""

    point: Array  # on the middle of that
    inward: Array
    reach: Array  # m from there to the front of the site

    def middles(self, depth: float) -> Array:
        """Returns where the middle of a site would be at each place, given its depth in metres."""
        return np.asarray(self.point + self.inward * (self.reach + depth / 2)[:, None])

    def places(
        self, wish: Wish, site: Site, settlement: Settlement, centre: Array, radius: float
    ) -> Places:
        """Returns what a precinct would find at each place in a town of some radius."""
        fields = settlement.fields
        middle = self.middles(wish.size[1])
        density = settlement.towns.density.sample(middle)
        around = middle[:, None] + 260 * np.array([(1, 0), (0, 1), (-1, 0), (0, -1)])
        across = self.point[:, None] - self.inward[:, None] * np.array([[45.0], [130.0]])
        residents = settlement.within_a_walk.sample(middle)
        return Places(
            to_centre=np.linalg.norm(self.point - centre, axis=1) / radius,
            density=density,
            homes=fields.population.sample(middle) / np.maximum(density, 1),
            catchment=residents / residents.max(initial=1e-9),
            to_railway=site.railway.sample(middle) + 1000 * (site.railway.sample(middle) > 150),
            to_water=site.shore.sample(middle),
            faces_water=(site.shore.sample(across) < 0).all(axis=1),
            prominence=site.relief.sample(middle) - site.relief.sample(around).mean(axis=1),
        )


def along(roads: Network, reach: Array) -> Frontage:
    """Returns places on both sides of some roads. `reach` is given for each segment."""
    middles = net.midpoints(roads)
    rows = np.unique(keyed_random.ids_at(0, middles // _APART), return_index=True)[1]
    left = (net.vectors(roads) / net.lengths(roads)[:, None])[rows, ::-1] * (-1, 1)
    return Frontage(
        np.tile(middles[rows], (2, 1)), np.concatenate([left, -left]), np.tile(reach[rows], 2)
    )


def beside_railways(site: Site) -> Frontage:
    """Returns the places where a station could stand, on a straight stretch of line."""
    railways = site.railways
    track = rail_crossings.in_the_open(railways.network) if railways else net.EMPTY
    found = along(track, np.full(len(track.ends), BEHIND_THE_TRACKS - STATIONS.size[1]))
    if not len(found.reach):
        return found
    ends = found.inward[:, None, ::-1] * (1, -1) * STATIONS.size[0] / 2 * [[-1], [1]]
    near = Proximity(net.segments(track), 0.0, _STRAIGHT)
    straight = near.gaps((found.point[:, None] + ends).reshape(-1, 2))[1] >= 0
    return found.only(straight.reshape(-1, 2).all(axis=1))
