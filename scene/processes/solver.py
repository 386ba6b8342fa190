"""Blender's side of the worker process. Nothing here blocks."""

import copy
import json
import logging
import os
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...core.model import serialization
from ...core.model.city import City
from ...core.runtime import disk, failures, packing, progress_file
from ...core.worker import messages
from . import log, starting, user_folder

_STOPPED = (
    "The solver stopped, perhaps for lack of memory. Generate again, or paint a smaller city. "
    "If it always stops, reinstall CityBrush from the zip for this Blender and system."
)
_log = logging.getLogger("citybrush")


class _Worker:
    def __init__(self) -> None:
        self.last_job, self.latest = messages.LastJob(), Path()
        self.folder = Path(tempfile.mkdtemp(prefix="jobs-", dir=user_folder.path()))
        environment = {
            # With glibc: keep freed memory, since asking the system for it again is slow.
            "MALLOC_MMAP_THRESHOLD_": str(32 << 20),
            "MALLOC_TRIM_THRESHOLD_": str(256 << 20),
        }
        user_folder.remove_stale()
        self.process = starting.start(
            "core.worker.process", str(self.folder), env=environment, bufsize=0
        )

    def stop(self) -> None:
        with self.process:
            self.process.kill()
        disk.remove(self.folder, 1.0)  # its helpers take a moment to end


_worker: _Worker | None = None


def start() -> _Worker:
    """Starts the worker unless it runs. It compiles or loads its kernels at once."""
    global _worker
    if _worker is None or _worker.process.poll() is not None:
        stop()
        _worker = _Worker()
    return _worker


def stop() -> None:
    """Ends the worker, if there is one, and removes its files."""
    global _worker
    if _worker:
        _worker.stop()
    _worker = None


def compiling() -> tuple[str, float] | None:
    """Returns the stage and the share that is done while the worker compiles, or else None."""
    return (
        progress_file.reported(_worker.folder)
        if _worker and _worker.process.poll() is None
        else None
    )


class Job:
    """One request that was sent to the worker, and what has come back so far."""

    def __init__(self, request: messages.Request) -> None:
        self._worker = worker = start()
        self._process = worker.process
        spent = copy.copy(worker.last_job)  # freeing a city takes time, so that comes later
        try:
            self._folder = worker.latest = Path(tempfile.mkdtemp(dir=worker.folder))
            disk.publish(
                self._folder / messages.REQUEST, packing.chunks(worker.last_job.packed(request))
            )
        except BaseException:
            stop()  # or the two sides would remember different jobs
            raise
        self._seen: set[str] = set()
        self._tiles: list[Path] = []
        self._city: City | None = None
        self._closed = False
        self.stored: Any = None  # the new city as it is stored, once it has come
        self._tell()
        del spent

    def _tell(self) -> None:
        assert self._process.stdin
        try:
            if not self.is_orphaned:  # which `result` reports
                self._process.stdin.write(json.dumps(str(self._folder)).encode() + b"\n")
        except OSError as error:
            _log.warning("The solver cannot be reached: %s", error)
            self._process.kill()

    @property
    def is_orphaned(self) -> bool:
        """Whether the worker has died."""
        return self._process.poll() is not None

    def progress(self) -> tuple[str, float]:
        """Returns the job's stage, and the share of it that is done."""
        return progress_file.reported(self._folder) or compiling() or ("Starting the solver", 0.0)

    def _look(self) -> None:
        names = set(disk.patiently(lambda: os.listdir(self._folder))) - self._seen  # noqa: PTH208
        self._seen |= names
        self._tiles += (self._folder / n for n in sorted(names) if n.endswith(messages.TILES))

    def arrivals(self) -> list[Path]:
        """Returns the files of tiles that `result` has seen since the last call.

        They exist until the job is closed.
        """
        found, self._tiles = self._tiles, []
        return found

    def result(self) -> messages.Result | None:
        """Returns the result, or None while the worker is still at it."""
        orphaned = self.is_orphaned  # asked first, since it may end just after it has answered
        if not orphaned or disk.exists(self._folder):
            self._look()
        if done := messages.RESULT in self._seen:
            self._look()  # a listing can miss what is added meanwhile
        if self._city is None and messages.CITY in self._seen:
            self.stored = disk.contents(self._folder / messages.CITY)
            self._city = serialization.from_bytes(self.stored, verify=False)
        if done:
            result = packing.load(messages.Result, self._folder / messages.RESULT)
            error = log.message(failures.Failure(result.error, result.logged))
            result = replace(result, city=self._city if result.model else None, error=error)
            if self._worker.latest == self._folder:
                self._worker.last_job.keep(result)
            return result
        if orphaned:
            _log.error("The solver ended with status %d", self._process.returncode)
            failure = failures.Failure(_STOPPED, logged=True)
            if self._process.returncode == messages.DISK_FAILED:
                failure = failures.of(OSError(f"in {self._worker.folder}"))
            return messages.Result(error=log.message(failure))
        return None

    def close(self) -> None:
        """Cancels the job if it still runs, and has its files removed."""
        if self._closed or self.is_orphaned:
            return
        self._closed = True
        try:
            disk.patiently((self._folder / messages.CANCEL).touch)
        except OSError as error:
            _log.warning("A job could not be cancelled, and runs to its end: %s", error)
        self._tell()
