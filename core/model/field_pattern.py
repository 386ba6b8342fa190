"""The pattern of fields, which both the land's shader and the planting of hedgerows must know.

Fields lie in wavy strips. A point's whole `across` numbers its strip, and its whole `along` its
field in that strip. The formulas are written for numpy's arrays and a shader's values alike.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..records import Array

WIDTH = 170.0  # m, of a strip on average
STEEPEST = 0.94  # the z of the normal, below which land is not enclosed
_LONGEST = 300.0  # m, of a field
_TURN = (0.94, 0.34)  # the cosine and the sine of the strips' angle
_STEPS = 14  # by which a point is found from its place in the pattern, to within centimetres


def _bends(x: Any, y: Any, sin: Callable[[Any], Any]) -> tuple[Any, Any]:
    """Returns the metres by which the pattern is pushed across and along its strips."""
    across = 60 * sin(y / 370) + 34 * sin(x / 127 + y / 610) + 9 * sin(y / 83 + x / 240)
    return across, 45 * sin(x / 290)


def warped(x: Any, y: Any, sin: Callable[[Any], Any]) -> tuple[Any, Any]:
    """Returns a point's `across`, and its metres along the strips."""
    (cosine, sine), (across, along) = _TURN, _bends(x, y, sin)
    return (cosine * x + sine * y + across) / WIDTH, cosine * y - sine * x + along


def of_strip(strip: Any, sin: Callable[[Any], Any]) -> tuple[Any, Any, Any]:
    """Returns the length in metres of a strip's fields, their slant in metres, and their offset."""
    return _LONGEST - 105 + 105 * sin(strip * 2.4), 55 * sin(strip * 4.1 + 1), strip * 0.618


def _unwarped(across: Array, metres: Array) -> Array:
    """Returns the (..., 2) points that `warped` takes to these values."""
    (cosine, sine), x, y = _TURN, 0 * across, 0 * across
    for _ in range(_STEPS):
        bends = _bends(x, y, np.sin)
        a, b = across * WIDTH - bends[0], metres - bends[1]
        x, y = np.array([cosine * a - sine * b, sine * a + cosine * b]) / (cosine**2 + sine**2)
    return np.stack([x, y], axis=-1)


def edges(low: Array, high: Array, step: float) -> Array:
    """Returns the fields' edges in (n, 2, 2) pieces about `step` metres long.

    A piece is the same whichever box is asked for, and is in the one that holds its middle.
    """
    x, y = np.meshgrid(*np.stack([low, high], axis=1))
    across, metres = warped(x, y, np.sin)
    near, far = metres.min() - _LONGEST / 2, metres.max() + _LONGEST / 2
    found, parts = [], round(WIDTH / step)
    for strip in range(int(np.floor(across.min() - 1.3)), int(np.ceil(across.max() + 1.3))):
        side = (np.arange(near // step, far // step)[:, None] + (0, 1)) * step
        length, slant, offset = of_strip(strip, np.sin)
        fields = np.arange(np.floor(near / length + offset), np.ceil(far / length + offset) + 1)
        share = np.tile((np.arange(parts)[:, None] + (0, 1)) / parts, (len(fields), 1))
        ends = (np.repeat(fields, parts)[:, None] - offset) * length - slant * share
        found += [np.stack([0 * side + strip, side]), np.stack([strip + share, ends])]
    pieces = _unwarped(*np.concatenate(found, axis=1))
    middles = pieces.mean(axis=1)
    return np.asarray(pieces[((middles >= low) & (middles < high)).all(axis=1)])
