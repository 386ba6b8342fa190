"""One log file for each run of Blender, shared with the processes that it starts."""

import contextlib
import logging
import os
import sys
import time
from pathlib import Path
from typing import BinaryIO

from ...core.runtime import disk, launch
from ...core.runtime.failures import Failure
from . import user_folder

_NAME = f"{time.strftime('%Y%m%d-%H%M%S')}-{os.getpid()}.log"
_log = logging.getLogger("citybrush")


class _Appender(logging.Handler):
    """Holds the file open only while it writes, so that the add-on can be removed on Windows."""

    def emit(self, record: logging.LogRecord) -> None:
        """Appends one record to the log file."""
        try:
            with opened() as file:
                file.write(f"{self.format(record)}\n".encode(errors="replace"))
        except OSError:
            self.handleError(record)


_appender = _Appender()
_appender.setFormatter(logging.Formatter(launch.LOG_FORMAT))


def start() -> None:
    """Sends what the add-on logs in Blender's own process to the file."""
    _log.addHandler(_appender)


def stop() -> None:
    """Stops sending what the add-on logs in Blender's own process to the file."""
    _log.removeHandler(_appender)


def path() -> Path:
    """Returns the path of this run's log file, which may not exist yet."""
    return user_folder.path() / _NAME


def opened() -> BinaryIO:
    """Returns the log file, opened so that every process that inherits it writes at its end."""
    return disk.patiently(lambda: open(path(), "ab", opener=_appending))  # noqa: SIM115


def _appending(name: str, flags: int) -> int:
    """Returns a descriptor of a file for which the system itself puts every write at the end.

    On Windows the C library only imitates appending, and a child process does not inherit that.
    Real appending needs Python's private `_winapi`. Without it the file is opened plainly, and
    processes may then write over each other's lines.
    """
    if sys.platform == "win32":
        with contextlib.suppress(ImportError, AttributeError, TypeError):
            import _winapi
            import msvcrt

            append_only, shared_with_all, open_always = 0x00100084, 0x7, 4
            handle = _winapi.CreateFile(
                str(name), append_only, shared_with_all, 0, open_always, 0, 0
            )
            return msvcrt.open_osfhandle(handle, os.O_NOINHERIT)
    return os.open(name, flags, 0o666)


def message(failure: Failure) -> str:
    """Returns what to tell the artist, which names the log if that has more."""
    if not failure.logged:
        return failure.message
    return (
        f"{failure.message} To report this, press Copy Bug Report under Help. The log is {path()}"
    )


def latest(characters: int) -> str:
    """Returns the end of this run's log, or else of the last run that logged anything."""
    for file in (path(), *sorted(path().parent.glob("*.log"), reverse=True)):
        if disk.exists(file) and (text := disk.patiently(file.read_bytes)):
            return f"{file.name}\n{text.decode(errors='replace')[-characters:]}"
    return ""
