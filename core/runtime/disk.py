"""File operations that wait for a file which another program holds.

On Windows a virus scanner or a search indexer opens each new file for a moment, and meanwhile it
cannot be opened, renamed or deleted. Each of those then fails with a PermissionError.
"""

import logging
import mmap
import os
import shutil
import threading
import time
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

Value = TypeVar("Value")

PATIENCE = 10.0  # seconds; a scanner can take several over a large file
BRIEF_PATIENCE = 0.25  # seconds, for work that can be done without
_FIRST_PAUSE, _LONGEST_PAUSE = 0.001, 0.05  # seconds between two tries
_MAPPED = 1 << 17  # bytes from which a file is mapped; never on Windows, which could not delete it
_log = logging.getLogger("citybrush")


def patiently(action: Callable[[], Value], seconds: float | None = None) -> Value:
    """Returns an action's result, trying it again for as long as it raises PermissionError.

    That error is raised once `seconds` have passed, or PATIENCE if none are given.
    """
    until, pause = time.monotonic() + (PATIENCE if seconds is None else seconds), _FIRST_PAUSE
    while True:
        try:
            return action()
        except PermissionError:
            if time.monotonic() > until:
                raise
        time.sleep(pause)
        pause = min(2 * pause, _LONGEST_PAUSE)


def exists(path: Path) -> bool:
    """Returns whether a file or folder exists, waiting while access to it is denied."""
    return patiently(path.exists)


def publish(path: Path, chunks: Iterable[Any], seconds: float | None = None) -> None:
    """Writes a file so that a reader sees all of it or none, however many write it at once.

    `chunks` are buffers of bytes. `seconds` is how long to wait for a file that is held.
    """
    unfinished = path.with_suffix(f".{os.getpid()}.partial")
    with patiently(partial(unfinished.open, "wb"), seconds) as file:
        file.writelines(chunks)
    patiently(partial(unfinished.replace, path), seconds)


def contents(path: Path) -> Any:
    """Returns a file's bytes as a buffer that can be written to, and that outlasts the file."""
    with patiently(partial(path.open, "rb")) as file:
        if os.name == "nt" or os.fstat(file.fileno()).st_size < _MAPPED:
            return np.fromfile(file, np.uint8)
        return mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_COPY)


def remove(path: Path, seconds: float | None = None) -> None:
    """Removes a scratch file or folder if it is there. One that has to stay is logged."""

    def once() -> None:
        while path.exists():
            try:
                shutil.rmtree(path) if path.is_dir() else path.unlink()
            except FileNotFoundError:  # another process is removing it too
                continue
            except OSError as error:  # Windows calls a folder not empty while a file in it is held
                raise PermissionError(*error.args) from error

    try:
        patiently(once, seconds)
    except OSError as error:
        _log.warning("%s could not be removed: %s", path, error)


def discard(path: Path) -> None:
    """Removes a file or folder in a thread, since a busy disk can take long over that."""
    threading.Thread(target=remove, args=(path,), daemon=True).start()
