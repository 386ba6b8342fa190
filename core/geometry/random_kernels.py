"""Keyed random numbers as compiled kernels, which only the worker can load."""

import numpy as np

from ..records import Array
from ..runtime.kernel import kernel
from . import keyed_random

mix = kernel(keyed_random.mix)


@kernel
def chance(key: int, x: float, y: float) -> float:
    """Returns what `keyed_random.uniform_at` does for one point, from inside a kernel."""
    state = np.uint64(key)
    for value in (x, y):
        state = mix(mix(state) + np.uint64(np.int64(np.rint(value / keyed_random.RESOLUTION))))
    return float(state >> np.uint64(11)) / 2.0**53


def uniform_by_id(ids: Array, salt: int = 0) -> Array:
    """Returns a float32 draw from [0, 1) for each id. Another salt gives unrelated draws."""
    offset = np.uint64(salt * 0x9E3779B97F4A7C15 % 2**64)
    return _uniform_by_id(np.ascontiguousarray(ids, np.int64).ravel(), offset).reshape(ids.shape)


@kernel
def _uniform_by_id(ids: Array, offset: np.uint64) -> Array:
    found = np.empty(len(ids), np.float32)
    for i in range(len(ids)):
        found[i] = (mix(np.uint64(ids[i]) + offset) >> np.uint64(40)) / 2**24
    return found
