"""What people and jobs ask of roads (Vanegas 2009, section 5.1). Densities are per hectare."""

import numpy as np

from ..records import Array

# Road length per area, in m/m². Real suburbs have 8 to 12 km/km², and grid centres 20 to 22.
_LEAST_ROAD, _MOST_ROAD = 0.012, 0.022
_ROAD_PER_PERSON = 6e-5  # added by one resident or job on each hectare
# Road densities in km/km², and the people and jobs that each can carry at the most.
_CARRIED = ((1, 4, 7, 10, 13, 17, 20), (1, 5, 25, 80, 220, 1500, 1e5))
_SCATTERED = 14.0  # people and jobs below which houses stand apart
_STRETCH = (0.9, 1.7)  # the limits within which density changes a place type's spacing
_STRAIGHT_DENSITY = 1500.0  # people and jobs at which roads no longer wind
_MOST_WINDING = 0.2  # k of eq. 10, for a place type whose winding is 1


def road_density(activity: Array) -> Array:
    """Returns the road length in m/m² that people and jobs per hectare need (Vanegas 2009, eq. 8).

    Scattered houses need far more road each than a town's do.
    """
    scattered = _LEAST_ROAD * (0.35 + 0.65 * np.minimum(activity / _SCATTERED, 1))
    return np.asarray(np.minimum(scattered + _ROAD_PER_PERSON * activity, _MOST_ROAD))


def capacity(road: Array) -> Array:
    """Returns the people and jobs per hectare that `road` km/km² can carry, when crowded.

    This is eq. 8 of Vanegas 2009, read backwards.
    """
    return np.asarray(np.exp(np.interp(road, _CARRIED[0], np.log(_CARRIED[1]))))


def stretch(activity: Array, usual: Array) -> Array:
    """Returns the factor on a place type's street spacing where the density is not its `usual`."""
    ratio = road_density(usual) / road_density(activity)
    return np.clip(ratio ** np.where(activity < _SCATTERED, 0.6, 0.3), *_STRETCH)


def tortuosity(activity: Array, winding: Array) -> Array:
    """Returns a road's length over the distance between its ends (Vanegas 2009, eq. 10).

    `activity` is people and jobs per hectare, and `winding` is 0 for straight roads.
    """
    k = _MOST_WINDING * winding**2
    return np.asarray(1 + k * (1 - np.minimum(activity / _STRAIGHT_DENSITY, 1)))


def sway(tortuosity: Array) -> Array:
    """Returns the amplitude, in radians, of a swinging heading that makes a road this tortuous."""
    return np.asarray(2 * np.sqrt(tortuosity - 1))


def width(usual_width: Array, activity: Array, usual: Array) -> Array:
    """Returns an arterial's width in metres, with one more per doubling of the `usual` density."""
    change = np.clip(np.rint(np.log2(np.maximum(activity, 1) / np.maximum(usual, 1))), -3, 3)
    return np.maximum(usual_width + change, 6.0)
