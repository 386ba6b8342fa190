"""What people and jobs ask of roads (Vanegas 2009, section 5.1). Densities are per hectare."""

import numpy as np

from ..records import Array

# Road length per area, in m/m². Real suburbs have 8 to 12 km/km², and grid centres 20 to 22.
_LEAST_ROAD, _MOST_ROAD = 0.0115, 0.0215
_ROAD_PER_PERSON = 6.5e-5  # added by one resident or job on each hectare
_STRAIGHT_DENSITY = 170.0  # people and jobs at which roads no longer wind
_MOST_WINDING = 0.16  # k of eq. 10 with the Winding setting at 1
_ARTERIAL_SPACING = (820.0, 430.0)  # m, in the sparsest and the densest town


def road_density(activity: Array) -> Array:
    """Vanegas 2009, eq. 8, above the floor that any town has."""
    return np.asarray(np.minimum(_LEAST_ROAD + _ROAD_PER_PERSON * activity, _MOST_ROAD))


def tortuosity(activity: Array, winding: float) -> Array:
    """Vanegas 2009, eq. 10: road length over the distance between its ends."""
    k = _MOST_WINDING * winding
    return np.asarray(1 + k * (1 - np.minimum(activity / _STRAIGHT_DENSITY, 1)))


def sway(tortuosity: Array) -> Array:
    """The amplitude, in radians, of a swinging heading that makes a road this tortuous."""
    return np.asarray(2 * np.sqrt(tortuosity - 1))


def urbanity(activity: Array) -> Array:
    """0 where roads are sparsest and 1 where they are densest."""
    return (road_density(activity) - _LEAST_ROAD) / (_MOST_ROAD - _LEAST_ROAD)


def street_spacing(activity: Array) -> tuple[Array, Array]:
    """A block's short and long side, which together give the road density of eq. 8."""
    density = road_density(activity)
    share = 0.76 - 0.19 * urbanity(activity)  # of road length that runs along the blocks
    return 1 / (density * share), 1 / (density * (1 - share))


def arterial_spacing(activity: Array) -> Array:
    return np.asarray(np.interp(urbanity(activity), (0, 1), _ARTERIAL_SPACING))
