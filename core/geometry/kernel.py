"""The one way in which numba is used."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.caching import IndexDataCacheFile
from numba.core.types.misc import unliteral

from .. import keys
from ..crew import cores
from ..records import Array, digest

Function = TypeVar("Function", bound=Callable[..., Any])
_OPTIONS = {"cache": True, "nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
_FEWEST_SHARED = 40_000  # rows


class _Files(IndexDataCacheFile):
    """Each is named for its signature. numba's own index is not safe for two writers."""

    def save(self, key: Any, data: Any) -> None:
        self._save_data(self._name(key), data)

    def load(self, key: Any) -> Any:
        try:
            return self._load_data(self._name(key))
        except Exception:  # missing or damaged, and so compiled again
            return None

    def _name(self, key: Any) -> str:
        mark = digest(repr((key, self._source_stamp, self._version)))
        return str(self._data_name(int(mark[:12], 16)))


def kernel(function: Function, **options: bool) -> Function:
    """Compile on first use, keep the result on disk, and let other threads run meanwhile."""
    compiled = numba.njit(**_OPTIONS, **options)(function)
    compiled._cache._cache_file.__class__ = _Files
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
