"""A table of things that move, which all of the simulations fill."""

from dataclasses import dataclass

import numpy as np

from ...geometry.proximity import any_within
from ...model.appearance import Appearance, AppearanceSettings
from ...model.motion import Keys
from ...records import Array, Table, column

USUAL = AppearanceSettings()  # at whose densities the simulations state their numbers


@dataclass(frozen=True)
class Movers(Table):
    """Things that move, each with the same number of keys. Lengths are in metres."""

    positions: Array  # (n, keys, 3)
    ahead: Array  # (n, keys, 3): the direction in which it faces
    speed: Array  # (n, keys) in m/s
    id: Array
    model: Array
    size: Array  # (n, 2): its length and its width
    built: Array  # the age of the city from which all of its way is there
    backwards: Array = column(False)  # whether its model is turned round

    @classmethod
    def none(cls, keys: int) -> "Movers":
        """Returns an empty table for things with so many keys."""
        path, numbers = np.empty((0, keys, 3)), np.empty(0, np.int64)
        return cls(path, path, path[..., 0], numbers, numbers, np.empty((0, 2)), np.empty(0))

    @property
    def keys(self) -> Keys:
        """The keys of all of them."""
        return Keys.along(self.positions, self.ahead, self.speed)


def within_detail(finish: Appearance, points: Array) -> Array:
    """Returns which points are within the detail distance of the Detail Camera, if there is one."""
    if finish.viewpoint is None:
        return np.ones(len(points), bool)
    return any_within(finish.viewpoint, points[:, :2], finish.dressing.detail_distance)
