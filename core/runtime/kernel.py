"""The one way in which numba is used."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.types.misc import unliteral

from ..records import Array
from .kernel_cache import KernelCache
from .process_pool import cores

Function = TypeVar("Function", bound=Callable[..., Any])
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
_FEWEST_SHARED = 40_000  # rows


def kernel(function: Function, **options: bool) -> Function:
    """Compile on first use, keep the result on disk, and let other threads run meanwhile."""
    compiled = numba.njit(**_OPTIONS, **options)(function)
    compiled._cache = KernelCache(function)
    template = compiled.get_call_template
    # Or a kernel that is passed a 0, or a count that starts there, is compiled once more for that.
    compiled.get_call_template = lambda given, named: template(tuple(map(unliteral, given)), named)
    return cast(Function, compiled)


def leaf(function: Function) -> Function:
    """A kernel that makes no arrays. It skips reference counting, which dominates small calls."""
    return kernel(function, _nrt=False)


@leaf
def hypot(x: float, y: float) -> float:
    """Several times faster than numpy's, which guards against overflow."""
    return float(np.sqrt(x * x + y * y))


def in_slices(work: Callable[[Array], tuple[Array, ...]], rows: Array) -> tuple[Array, ...]:
    """The results of a kernel that treats each row alone. Many rows are shared among threads."""
    if len(rows) < _FEWEST_SHARED:
        return work(rows)
    with ThreadPoolExecutor(cores()) as pool:
        parts = pool.map(work, np.array_split(rows, 4 * cores()))
        return tuple(np.concatenate(column) for column in zip(*parts, strict=True))
