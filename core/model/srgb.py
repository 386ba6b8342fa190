"""The sRGB curve (IEC 61966-2-1), between linear light and the values that a screen is given."""

from typing import Any

import numpy as np


def to_srgb(linear: Any) -> Any:
    """Returns the sRGB values of linear ones, which are first clipped to the range 0 to 1."""
    linear = np.clip(linear, 0, 1)
    return np.where(linear <= 0.0031308, 12.92 * linear, 1.055 * linear ** (1 / 2.4) - 0.055)


def to_linear(grey: Any) -> Any:
    """Returns the linear values of sRGB ones."""
    return np.where(grey <= 0.04045, grey / 12.92, ((grey + 0.055) / 1.055) ** 2.4)
