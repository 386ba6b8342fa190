"""How a horse's legs move. Lengths are in metres, from the ground under its barrel's middle."""

from typing import NamedTuple

import numpy as np

from ...records import Array
from .patches import xyz

PAGES = 12  # poses in one stride
_HEIGHTS = np.array([1.15, 0.82, 0.56, 0.48, 0.4, 0.16, 0.1, 0.0])  # of the points down a leg
_FORE = (0.51, 0.5, 0.51, 0.52, 0.51, 0.5, 0.52, 0.55)  # their x as it stands square
_HIND = (-0.54, -0.5, -0.67, -0.7, -0.68, -0.66, -0.63, -0.6)
# The left and the right foreleg, and then the hind legs.
STANDING = xyz(np.array([_FORE, _FORE, _HIND, _HIND]), np.array([[0.14], [-0.14]] * 2), _HEIGHTS)
_SWUNG = np.array([0.08, 0.33, 0.55, 0.62, 0.7, 0.93, 1, 1])  # each point's share of the hoof's way
# How far each point moves ahead and up in the middle of its leg's swing, as the knee folds.
_FOLDED_FORE = xyz(
    (0, 0.08, 0.2, 0.22, 0.18, 0.03, -0.03, -0.11), 0, (0, 0.02, 0.06, 0.07, 0.08, 0.12, 0.13, 0.17)
)
_FOLDED_HIND = xyz(
    (0, 0.08, -0.02, -0.03, 0, 0.04, 0, -0.06), 0, (0, 0.04, 0.1, 0.1, 0.1, 0.1, 0.1, 0.13)
)
_TROTS_FROM = 2.5  # m/s


class Gait(NamedTuple):
    """The order in which the hooves fall."""

    stride: float  # m that the horse covers before the order repeats
    planted: float  # the share of that for which each hoof is on the ground
    falls: tuple[float, ...]  # the share at which each of the four lands


_WALK, _TROT = Gait(1.4, 0.6, (0.25, 0.75, 0, 0.5)), Gait(2.0, 0.42, (0, 0.5, 0.5, 0))


def at_speed(speed: float) -> Gait:
    """Returns the gait of a horse whose top speed is so many metres a second."""
    return _TROT if speed > _TROTS_FROM else _WALK


def legs(gait: Gait, page: int) -> Array:
    """Returns the (4, points, 3) lines of the legs in one of the PAGES of a stride."""
    phase = (page / PAGES - np.array(gait.falls)) % 1
    swing = ((phase - gait.planted) / (1 - gait.planted)).clip(0)
    # A planted hoof moves back under the horse just as fast as the ground does.
    ahead = gait.stride * (gait.planted / 2 - phase + swing**2 * (3 - 2 * swing))
    folded = np.repeat([_FOLDED_FORE, _FOLDED_HIND], 2, axis=0)
    lifted = folded * np.sin(np.pi * swing)[:, None, None]
    return np.asarray(STANDING + xyz(ahead[:, None] * _SWUNG, 0, 0) + lifted)
