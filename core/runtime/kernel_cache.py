"""Keeps compiled kernels on disk, in place of numba's own cache.

numba's paths can pass the 259 characters that Windows allows, its index is not safe for two
writers, and it fails where it cannot write. Here each kernel and signature has one file with a
short name, directly in NUMBA_CACHE_DIR, and any trouble with it only means compiling again.
"""

import inspect
import logging
import os
import pickle
import zlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core import serialize
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult

from ..records import digest
from . import disk
from .packing import CHECKSUM

_log = logging.getLogger("citybrush")


class KernelCache(NullCache):
    """Holds the compiled forms of one function, or none if NUMBA_CACHE_DIR is not set."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._name = f"{function.__module__}.{function.__qualname__}"
        self._source = inspect.getfile(function)

    @property
    def cache_path(self) -> str:
        return os.environ.get("NUMBA_CACHE_DIR", "")

    def load_overload(self, signature: Any, context: Any) -> Any:
        if not self.cache_path:
            return None
        context.refresh()
        try:
            data = disk.patiently(
                self._path(signature, context.codegen()).read_bytes, disk.BRIEF_PATIENCE
            )
            if zlib.crc32(data[:-CHECKSUM]).to_bytes(CHECKSUM) != data[-CHECKSUM:]:
                raise ValueError("its file is damaged")
            return CompileResult._rebuild(context, *pickle.loads(data))
        except FileNotFoundError:
            return None
        except Exception as error:
            _log.warning("%s is compiled again: %s", self._name, error)
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if not self.cache_path or compiled.library.has_dynamic_globals:
            return
        data = serialize.dumps(compiled._reduce())
        chunks = data, zlib.crc32(data).to_bytes(CHECKSUM)
        try:
            Path(self.cache_path).mkdir(parents=True, exist_ok=True)
            disk.publish(self._path(signature, compiled.codegen), chunks, disk.BRIEF_PATIENCE)
        except OSError as error:
            _log.warning("%s could not be kept for next time: %s", self._name, error)

    def _path(self, signature: Any, codegen: Any) -> Path:
        target = repr((signature, codegen.magic_tuple(), numba.__version__))
        return Path(self.cache_path, f"{digest(self._name, _stamp(self._source), target)}.nbc")


@cache
def _stamp(source: str) -> int:
    return zlib.crc32(Path(source).read_bytes())
