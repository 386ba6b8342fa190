"""The shapes of bodies under their clothes. Lengths are in metres.

Tables of sections are as `parts.rings` takes them: z, the middle's x, half depth and half width.
"""

from typing import Any

import numpy as np

from ...records import Array
from .outfits import Outfit

_MAN = np.array(
    [
        (0.9, -0.014, 0.116, 0.174),
        (1.0, -0.006, 0.108, 0.163),
        (1.09, 0.006, 0.102, 0.15),
        (1.2, 0.005, 0.112, 0.155),
        (1.3, -0.003, 0.122, 0.165),
        (1.37, -0.012, 0.11, 0.178),
        (1.42, -0.018, 0.09, 0.176),
        (1.457, -0.014, 0.073, 0.13),
        (1.487, -0.004, 0.063, 0.068),
    ]
)
_WOMAN = np.array(
    [
        (0.9, -0.022, 0.124, 0.186),
        (1.0, -0.012, 0.11, 0.167),
        (1.09, 0.004, 0.088, 0.132),
        (1.2, 0.01, 0.098, 0.137),
        (1.3, 0.016, 0.122, 0.151),
        (1.37, -0.004, 0.1, 0.162),
        (1.415, -0.014, 0.078, 0.157),
        (1.448, -0.012, 0.064, 0.118),
        (1.478, -0.004, 0.056, 0.06),
    ]
)
_BELLY = np.array([0.5, 0.85, 1, 0.8, 0.45, 0.25, 0.2, 0.2, 0.1])[:, None] * (0, 0.02, 0.042, 0.03)
_LEG = np.array(
    [
        (0.04, -0.004, 0.036, 0.03),
        (0.14, -0.008, 0.033, 0.029),
        (0.35, -0.02, 0.06, 0.055),
        (0.45, -0.004, 0.054, 0.051),
        (0.54, 0.004, 0.064, 0.06),
        (0.72, 0.004, 0.085, 0.078),
        (0.86, -0.012, 0.1, 0.085),
        (0.96, -0.01, 0.08, 0.064),
    ]
)
_ARM = np.array(
    [
        (0.85, 0.0, 0.027, 0.021),
        (1.04, 0.0, 0.043, 0.039),
        (1.11, -0.003, 0.041, 0.039),
        (1.18, -0.002, 0.047, 0.042),
        (1.33, -0.006, 0.058, 0.047),
        (1.385, -0.012, 0.058, 0.046),
        (1.425, -0.016, 0.042, 0.03),
    ]
)


def trunk(outfit: Outfit) -> Array:
    """Returns the sections of a figure from its hips to its neck."""
    return np.asarray((_WOMAN if outfit.is_woman else _MAN) + outfit.stoutness * _BELLY)


def leg(outfit: Outfit) -> Array:
    """Returns the sections of a bare leg, about its own axis."""
    return eased(_LEG, 0.012 * outfit.stoutness * _LEG[:, 0])


def arm(outfit: Outfit) -> Array:
    """Returns the sections of a bare arm, about its own axis."""
    girth = (0.87 if outfit.is_woman else 1) + 0.14 * outfit.stoutness
    return np.asarray(_ARM * (1, 1, girth, girth))


def at(sections: Array, heights: Any) -> Array:
    """Returns the sections at some heights. Beyond the table's ends, they are as at those ends."""
    columns = [np.interp(heights, sections[:, 0], column) for column in sections.T[1:]]
    return np.stack([np.asarray(heights, float), *columns], axis=1)


def between(heights: Any, low: float, high: float) -> Array:
    """Returns two heights, and those of some others that lie well between them."""
    return np.array([low, *(z for z in heights if low + 0.025 < z < high - 0.015), high])


def eased(sections: Array, ease: Any) -> Array:
    """Returns sections that stand off the given ones by an ease, or by one for each."""
    return np.asarray(sections + np.reshape(ease, (-1, 1)) * (0, 0, 1, 1))
