"""The vehicles among which each kind of traffic chooses: the built-in ones, or the artist's."""

from dataclasses import dataclass

import numpy as np

from ...model.appearance import Appearance
from ...model.motion import BOATS, TRAFFIC, TRAINS, TRAMS
from ...records import Array, Table
from ..buildings.choices import choose
from ..vehicles import fleet
from ..vehicles.fleet import Role, Vehicle

# The roles of each kind. An artist's model has the first, or if it is long the last.
ROLES = {
    TRAFFIC: fleet.ON_ROADS,
    TRAMS: (Role.TRAM,),
    TRAINS: (Role.CARRIAGE, Role.LOCOMOTIVE),
    BOATS: (Role.BOAT, Role.SHIP),
}
_LONG = {TRAFFIC: 7.0, BOATS: 45.0}  # m
_TOP_SPEED = {BOATS: 5.0}  # m/s of the artist's models, where their way does not limit it


@dataclass(frozen=True)
class Fleet(Table):
    """What the simulations must know of some models, in the order of their numbers."""

    role: Array
    share: Array  # within its role; those of one role add up to 1
    size: Array  # (n, 3): its length, width and height in m
    top_speed: Array  # m/s

    def choose(self, wishes: dict[Role, Array | float], fits: Array, draws: Array) -> Array:
        """Returns a model for each draw from [0, 1), or -1 where none will do.

        `wishes` holds the weight of each role, and `fits` an (n, models) mask.
        """
        weights = np.zeros(fits.shape)
        for role, weight in wishes.items():
            weights += np.reshape(weight, (-1, 1)) * (self.role == role) * self.share * fits
        found, some = np.full(len(draws), -1, np.int64), weights.any(axis=1)
        if some.any():
            found[some] = choose(weights[some], draws[some])
        return found


def built_in(kind: str, year: int) -> tuple[Vehicle, ...]:
    """Returns the built-in vehicles of one kind in a year, in the order of their numbers."""
    return tuple(each for each in fleet.of_year(year) if each.role in ROLES[kind])


def of(kind: str, finish: Appearance) -> Fleet:
    """Returns the artist's models of a kind if there are any, or else those of the year."""
    if (size := finish.own_sizes.get(kind)) is not None:
        role = np.where(size[:, 0] > _LONG.get(kind, np.inf), ROLES[kind][-1], ROLES[kind][0])
        share, speed = np.ones(len(size)), np.full(len(size), _TOP_SPEED.get(kind, 40.0))
    else:
        rows = [
            (each.role, each.share, each.top_speed, each.length, each.width, each.height)
            for each in built_in(kind, finish.dressing.year)
        ]
        table = np.array(rows, float).reshape(-1, 6)
        role, share, speed, size = table[:, 0].astype(np.int64), *table.T[1:3], table[:, 3:]
    return Fleet(role, share / np.bincount(role, share)[role].clip(1e-9), size, speed)
