"""The one way in which numba is used."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar, cast

import numba
import numpy as np

from .. import keys
from ..crew import cores
from ..records import Array

Function = TypeVar("Function", bound=Callable[..., Any])
_FEWEST_SHARED = 40_000  # rows


def kernel(function: Function) -> Function:
    """Compile on first use, keep the result on disk, and let other threads run meanwhile."""
    return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))


def leaf(function: Function) -> Function:
    """A kernel that makes no arrays. It skips reference counting, which dominates small calls."""
    options = {"cache": True, "nogil": True, "error_model": "numpy", "_nrt": False}
    return cast(Function, numba.njit(**options)(function))


@leaf
def hypot(x: float, y: float) -> float:
    """Several times faster than numpy's, which guards against overflow."""
    return float(np.sqrt(x * x + y * y))


mix = kernel(keys.mix)


@kernel
def chance(key: int, x: float, y: float) -> float:
    """`keys.uniform_at` for one point, inside a kernel."""
    state = np.uint64(key)
    for value in (x, y):
        state = mix(mix(state) + np.uint64(np.int64(np.rint(value / keys.RESOLUTION))))
    return float(state >> np.uint64(11)) / 2.0**53


def in_slices(work: Callable[[Array], tuple[Array, ...]], rows: Array) -> tuple[Array, ...]:
    """The results of a kernel that treats each row alone. Many rows are shared among threads."""
    if len(rows) < _FEWEST_SHARED:
        return work(rows)
    with ThreadPoolExecutor(cores()) as pool:
        parts = pool.map(work, np.array_split(rows, 4 * cores()))
        return tuple(np.concatenate(column) for column in zip(*parts, strict=True))
