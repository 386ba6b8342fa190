"""The decorators that compile a function with numba. Such a function is called a kernel.

Kernels are tuned and kept on disk by `numba_internals`. If that does not work with the installed
numba, they are compiled by plain `numba.njit` in every process, which only takes longer.
"""

import logging
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import Any, TypeVar, cast

import numba
import numpy as np

from ..records import Array
from .process_pool import cores

Function = TypeVar("Function", bound=Callable[..., Any])
_OPTIONS = {"nogil": True, "error_model": "numpy"}
_FEWEST_SHARED = 40_000  # rows
_log = logging.getLogger("citybrush")


def kernel(function: Function) -> Function:
    """Returns a function that is compiled on first use, and lets other threads run beside it.

    Dividing by zero in it gives infinity or NaN, as in numpy.
    """
    return _compiled(function, is_leaf=False)


def leaf(function: Function) -> Function:
    """Returns a kernel that skips reference counting, which takes most of a small call's time.

    The function may read and write arrays, but must make none.
    """
    return _compiled(function, is_leaf=True)


@cache
def can_tune() -> bool:
    """Returns whether the private parts of numba work as expected, and logs once if they do not."""
    try:
        from .numba_internals import check

        check(_OPTIONS)
    except Exception as error:  # a private interface can change in any way
        _log.warning(
            "Kernels are compiled at every start, since numba %s works differently (%s: %s)",
            numba.__version__,
            type(error).__name__,
            " ".join(str(error).split())[:200],
        )
        return False
    return True


def _compiled(function: Function, *, is_leaf: bool) -> Function:
    if not can_tune():
        # Without numba's own cache, which is not safe for several processes that write at once.
        return cast(Function, numba.njit(**_OPTIONS)(function))
    from .numba_internals import tuned

    return cast(Function, tuned(function, _OPTIONS, is_leaf=is_leaf))


@leaf
def hypot(x: float, y: float) -> float:
    """Returns a vector's length several times faster than numpy, which guards against overflow."""
    return float(np.sqrt(x * x + y * y))


def in_slices(
    work: Callable[[Array], tuple[Array, ...]], rows: Array, fewest: int = _FEWEST_SHARED
) -> tuple[Array, ...]:
    """Returns the arrays that `work` gives for `rows`, sharing the `fewest` or more among threads.

    `work` must treat each row alone, and should be a kernel, or shapely, which run side by side.
    """
    if len(rows) < fewest:
        return work(rows)
    with ThreadPoolExecutor(cores()) as pool:
        parts = pool.map(work, np.array_split(rows, 4 * cores()))
        return tuple(np.concatenate(column) for column in zip(*parts, strict=True))
