"""Keeps compiled kernels on disk, in place of numba's own cache.

numba's paths can pass the 259 characters that Windows allows, its index is not safe for two
writers, and it fails where it cannot write. Here each kernel and signature has one file with a
short name, directly in NUMBA_CACHE_DIR, and any trouble with it only means compiling again.

This rests on private parts of numba, which `numba_internals.check` tries before any is relied on.
"""

import inspect
import logging
import os
import pickle
import sys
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
        """The folder of the compiled kernels, or an empty string if none are kept."""
        return os.environ.get("NUMBA_CACHE_DIR", "")

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Returns the function as compiled for some argument types, or None to have it compiled."""
        if not self.cache_path:
            return None
        try:
            path = Path(self.cache_path, self._file_name(signature, context.codegen()))
            return _unpacked(disk.patiently(path.read_bytes, disk.BRIEF_PATIENCE), context)
        except FileNotFoundError:
            return None
        except Exception as error:
            _log.warning("%s is compiled again: %s", self._name, error)
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        """Writes the function as compiled for some argument types, or logs why it cannot."""
        if not self.cache_path:
            return
        try:
            if data := _packed(compiled):
                path = Path(self.cache_path, self._file_name(signature, compiled.codegen))
                path.parent.mkdir(parents=True, exist_ok=True)
                disk.publish(path, [data], disk.BRIEF_PATIENCE)
        except Exception as error:
            _log.warning("%s could not be kept for next time: %s", self._name, error)

    def mark(self) -> Path | None:
        """Returns a path in the cache for this function, Python and numba, or None with no cache.

        A file there can record that the function has run with those versions.
        """
        name = digest(self._name, _stamp(self._source), sys.version, numba.__version__)
        return Path(self.cache_path, f"{name}.mark") if self.cache_path else None

    def _file_name(self, signature: Any, codegen: Any) -> str:
        """Returns a name that changes with the source, the argument types, the CPU and numba."""
        target = repr((signature, codegen.magic_tuple(), numba.__version__))
        return f"{digest(self._name, _stamp(self._source), target)}.nbc"


class TrialCache(KernelCache):
    """Takes the steps of a KernelCache, but keeps its files in a dictionary and hides no error."""

    def __init__(self, function: Callable[..., Any], files: dict[str, bytes]) -> None:
        super().__init__(function)
        self._files = files

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Returns the function as compiled for some argument types, or None to have it compiled."""
        data = self._files.get(self._file_name(signature, context.codegen()))
        return _unpacked(data, context) if data else None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        """Adds the function, as compiled for some argument types, to the dictionary."""
        self._files[self._file_name(signature, compiled.codegen)] = _packed(compiled)


def _packed(compiled: Any) -> bytes:
    """Returns a compiled kernel with a checksum, or no bytes if only this process can run it."""
    if compiled.library.has_dynamic_globals:
        return b""
    data: bytes = serialize.dumps(compiled._reduce())
    return data + zlib.crc32(data).to_bytes(CHECKSUM)


def _unpacked(data: bytes, context: Any) -> Any:
    """Returns the compiled kernel that `_packed` turned into bytes."""
    if zlib.crc32(data[:-CHECKSUM]).to_bytes(CHECKSUM) != data[-CHECKSUM:]:
        raise ValueError("its file is damaged")
    context.refresh()
    return CompileResult._rebuild(context, *pickle.loads(data))


@cache
def _stamp(source: str) -> int:
    """Returns a checksum of a source file, so that editing it retires its compiled kernels."""
    return zlib.crc32(Path(source).read_bytes())
