"""Converts indicators to and from the surrogate's units, which are logarithms.

A difference in those units is about a relative error in the indicator.
"""

import numpy as np

from ..model import indicators as index
from ..model.indicators import INDICATORS
from ..records import Array

_SHIFT = 0.25  # added before the logarithm to a share that can be 0
SHIFTS = np.array([_SHIFT * (n in (index.LANDMARK, index.CAMERA)) for n in range(len(INDICATORS))])


def scaled(values: Array, indicator: Array | slice = slice(None)) -> Array:
    """Returns values in the surrogate's units.

    `indicator` numbers the indicators along the last axis, if that does not hold all in order.
    """
    return np.asarray(np.log(np.maximum(values + SHIFTS[indicator], 1e-4)))


def unscaled(outputs: Array) -> Array:
    """Returns the surrogate's outputs, which cover whole instances, in the indicators' units."""
    return np.asarray(np.exp(outputs) - np.tile(SHIFTS, outputs.shape[-1] // len(SHIFTS)))
