"""Between metres and degrees, by a flat projection that is true at one place."""

from dataclasses import dataclass

import numpy as np

from ..records import Array

EQUATORIAL_RADIUS = 6_378_137.0  # m, of WGS 84
_ECCENTRICITY_SQUARED = 0.00669437999


def metres_per_degree(latitude: float) -> Array:
    """East, and north."""
    angle = np.radians(latitude)
    squeeze = 1 - _ECCENTRICITY_SQUARED * np.sin(angle) ** 2
    radii = np.array([np.cos(angle), (1 - _ECCENTRICITY_SQUARED) / squeeze])
    return np.radians(EQUATORIAL_RADIUS / np.sqrt(squeeze) * radii)


@dataclass(frozen=True)
class Origin:
    """A point of the world, in metres, and where on Earth it is. North is +Y."""

    longitude: float = 0.0
    latitude: float = 0.0
    x: float = 0.0
    y: float = 0.0

    def to_degrees(self, points: Array) -> Array:
        """Heights stay as they are."""
        found = points.astype(float)
        found[:, :2] = (points[:, :2] - (self.x, self.y)) / metres_per_degree(self.latitude)
        found[:, :2] += (self.longitude, self.latitude)
        found[:, 0] = (found[:, 0] + 180) % 360 - 180
        return found

    def to_metres(self, degrees: Array) -> Array:
        apart = (degrees - (self.longitude, self.latitude) + 180) % 360 - 180
        return np.asarray(apart * metres_per_degree(self.latitude) + (self.x, self.y))
