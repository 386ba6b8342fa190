"""What people and jobs ask of roads (Vanegas 2009, section 5.1). Densities are per hectare."""

import numpy as np

from ..records import Array

# Road length per area, in m/m². Real suburbs have 8 to 12 km/km², and grid centres 20 to 22.
_LEAST_ROAD, _MOST_ROAD = 0.0155, 0.023
_ROAD_PER_PERSON = 6e-5  # added by one resident or job on each hectare
_SCATTERED = 20.0  # people and jobs below which houses stand apart
_STRAIGHT_DENSITY = 130.0  # people and jobs at which roads no longer wind
_MOST_WINDING = 0.14  # k of eq. 10 with the Winding setting at 1
_ARTERIAL_SPACING = (820.0, 430.0)  # m, in the sparsest and the densest town


def road_density(activity: Array) -> Array:
    """Vanegas 2009, eq. 8. Scattered houses need far more road each than a town's do."""
    scattered = _LEAST_ROAD * (0.4 + 0.6 * np.minimum(activity / _SCATTERED, 1))
    return np.asarray(np.minimum(scattered + _ROAD_PER_PERSON * activity, _MOST_ROAD))


def tortuosity(activity: Array, winding: float) -> Array:
    """Vanegas 2009, eq. 10: road length over the distance between its ends."""
    k = _MOST_WINDING * winding
    return np.asarray(1 + k * (1 - np.minimum(activity / _STRAIGHT_DENSITY, 1)))


def sway(tortuosity: Array) -> Array:
    """The amplitude, in radians, of a swinging heading that makes a road this tortuous."""
    return np.asarray(2 * np.sqrt(tortuosity - 1))


def urbanity(activity: Array) -> Array:
    """0 in a suburb and 1 where roads are densest."""
    return np.maximum(road_density(activity) - _LEAST_ROAD, 0) / (_MOST_ROAD - _LEAST_ROAD)


def street_spacing(activity: Array) -> tuple[Array, Array]:
    """A block's short and long side, which together give the road density of eq. 8."""
    density = road_density(activity)
    share = 0.72 - 0.14 * urbanity(activity)  # of road length that runs along the blocks
    return 1 / (density * share), 1 / (density * (1 - share))


def arterial_spacing(activity: Array) -> Array:
    return np.asarray(np.interp(urbanity(activity), (0, 1), _ARTERIAL_SPACING))
