"""Where on Earth a terrain is."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..records import Array

ToDegrees = Callable[[Array], Array]  # gives the longitudes and latitudes of world places

_EQUATORIAL_RADIUS = 6_378_137.0  # m, of WGS 84
_ECCENTRICITY_SQUARED = 0.00669437999


def metres_per_degree(latitude: float) -> Array:
    """Returns the metres in a degree of longitude and in one of latitude, at a latitude."""
    angle = np.radians(latitude)
    squeeze = 1 - _ECCENTRICITY_SQUARED * np.sin(angle) ** 2
    radii = np.array([np.cos(angle), (1 - _ECCENTRICITY_SQUARED) / squeeze])
    return np.radians(_EQUATORIAL_RADIUS / np.sqrt(squeeze) * radii)


def wrapped(degrees: Array | float) -> Array:
    """Returns angles in degrees, brought into the range from -180 up to 180."""
    return np.asarray((degrees + 180) % 360 - 180)


@dataclass(frozen=True)
class Projection:
    """The map projection of the file that a terrain was made from."""

    crs: str  # its coordinate reference system, as WKT
    axes: tuple[float, ...]  # row by row, the 2 x 2 matrix from a step in that to world metres


@dataclass(frozen=True)
class Origin:
    """A point of the world, in metres, and where on Earth it is.

    Without a projection, the world around it is a plain grid of longitudes and latitudes that is
    true at that point, with north along +Y. The two methods give that grid, and need no library;
    `projections` also follows a projection.
    """

    longitude: float = 0.0
    latitude: float = 0.0
    x: float = 0.0
    y: float = 0.0
    projection: Projection | None = None

    def to_degrees(self, points: Array) -> Array:
        """Returns world points in metres with longitude and latitude in place of x and y.

        They are (n, 2) or (n, 3). Heights stay as they are, and any projection is ignored.
        """
        found = points.astype(float)
        found[:, :2] = (points[:, :2] - (self.x, self.y)) / metres_per_degree(self.latitude)
        found[:, :2] += (self.longitude, self.latitude)
        found[:, 0] = wrapped(found[:, 0])
        return found

    def to_metres(self, degrees: Array) -> Array:
        """Returns world points (n, 2) for longitudes and latitudes, ignoring any projection."""
        apart = wrapped(degrees - (self.longitude, self.latitude))
        return np.asarray(apart * metres_per_degree(self.latitude) + (self.x, self.y))
