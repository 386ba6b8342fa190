"""Compiles kernels with private parts of numba, and checks that this numba still has them.

They save time and change no result. This module and `kernel_cache` may fail to load with a later
numba, so only `kernel` imports them, and it does without them if they fail.
"""

import contextlib
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from numba.core.types.misc import unliteral

from .kernel_cache import KernelCache, TrialCache


def tuned(
    function: Callable[..., Any],
    options: dict[str, Any],
    *,
    is_leaf: bool,
    cache: KernelCache | None = None,
) -> Any:
    """Returns what `numba.njit` makes of a function, but kept on disk and quicker to compile.

    `options` are public ones of `numba.njit`. A leaf counts no references, so it can make no array.
    """
    private = {"no_cfunc_wrapper": True} | ({"_nrt": False} if is_leaf else {})
    compiled = numba.njit(**options, **private)(function)
    compiled._cache = cache or KernelCache(function)
    template = compiled.get_call_template
    # Or a kernel that is passed a 0, or a count that starts there, is compiled once more for that.
    compiled.get_call_template = lambda given, named: template(tuple(map(unliteral, given)), named)
    return compiled


def check(options: dict[str, Any]) -> None:
    """Raises an error of any type unless a tuned kernel compiles, runs, is stored and loads again.

    The trial needs the compiler, which is slow to start. So a file in the cache's folder records
    that this version of numba has passed, and later processes only look for that.
    """
    passed = KernelCache(check).mark()
    with contextlib.suppress(OSError):
        if passed and passed.exists():
            return
    stored: dict[str, bytes] = {}
    _run_trial(options, stored)
    if not _run_trial(options, stored).stats.cache_hits:
        raise RuntimeError("a stored kernel was not loaded")
    with contextlib.suppress(OSError):  # the next process then runs the trial too
        if passed:
            passed.parent.mkdir(parents=True, exist_ok=True)
            passed.touch()


def _run_trial(options: dict[str, Any], stored: dict[str, bytes]) -> Any:
    """Returns a small kernel that calls a leaf with a constant, once it has given the right sum."""

    def pick(values: Any, row: int) -> Any:
        return values[row]

    inner = tuned(pick, options, is_leaf=True, cache=TrialCache(pick, stored))

    def add_up(values: Any) -> Any:
        return inner(values, 0) + inner(values, 1)

    outer = tuned(add_up, options, is_leaf=False, cache=TrialCache(add_up, stored))
    values = np.array([2.0, 3.0])
    outer.compile((numba.typeof(values),))
    if outer(values) != values.sum():
        raise RuntimeError("a kernel gave a wrong result")
    return outer
