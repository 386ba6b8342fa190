"""Blender's side of the worker process. Nothing here blocks."""

import contextlib
import copy
import hashlib
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path
from typing import Any

import bpy
import numpy as np

from ..core import jobs, records
from ..core.city import City

_ROOT = Path(__file__).resolve().parents[1]
_STALE_CACHE = 30 * 24 * 3600  # seconds unused, after which another version's cache is removed


class _Worker:
    def __init__(self) -> None:
        home = _user_folder()
        self.shelf, self.latest = jobs.Shelf(), Path()
        self.folder = Path(tempfile.mkdtemp(prefix="jobs-", dir=home))
        environment = os.environ | {
            # The extension's wheels are only on Blender's own path.
            "PYTHONPATH": os.pathsep.join([str(_ROOT), *filter(None, sys.path)]),
            "NUMBA_CACHE_DIR": str(_cache_folder(home)),
            "OPENBLAS_NUM_THREADS": "1",  # the solver runs its own threads
            # With glibc: keep freed memory, since asking the system for it again is slow.
            "MALLOC_MMAP_THRESHOLD_": str(32 << 20),
            "MALLOC_TRIM_THRESHOLD_": str(256 << 20),
        }
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", "core.worker", str(self.folder)],
            stdin=subprocess.PIPE,
            env=environment,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            start_new_session=True,  # Ctrl+C in a console is for Blender
        )

    def stop(self) -> None:
        self.process.kill()
        self.process.wait()
        with contextlib.suppress(OSError):
            if self.process.stdin:
                self.process.stdin.close()
        shutil.rmtree(self.folder, ignore_errors=True)


_worker: _Worker | None = None


def start() -> _Worker:
    """Start the worker unless it runs. It compiles or loads its kernels at once."""
    global _worker
    if _worker is None or _worker.process.poll() is not None:
        stop()
        _worker = _Worker()
    return _worker


def stop() -> None:
    global _worker
    if _worker:
        _worker.stop()
    _worker = None


def compiling() -> tuple[str, float] | None:
    """How far the worker has come, while it compiles."""
    return jobs.reported(_worker.folder) if _worker and _worker.process.poll() is None else None


class Job:
    def __init__(self, request: jobs.Request) -> None:
        self._worker = worker = start()
        self._process = worker.process
        spent = copy.copy(worker.shelf)  # freeing a city takes time, so that comes later
        try:
            self._folder = worker.latest = Path(tempfile.mkdtemp(dir=worker.folder))
            jobs.publish(self._folder / jobs.REQUEST, records.chunks(worker.shelf.packed(request)))
        except BaseException:
            stop()  # its shelf and ours would differ
            raise
        self._seen: set[str] = set()
        self._tiles: list[Path] = []
        self._city: City | None = None
        self._closed = False
        self.stored: Any = None  # the new city as it is stored, once it has come
        self._tell()
        del spent

    def _tell(self) -> None:
        with contextlib.suppress(OSError, ValueError):  # `result` reports a worker that has died
            if self._process.stdin:
                self._process.stdin.write(json.dumps(str(self._folder)).encode() + b"\n")
                self._process.stdin.flush()

    @property
    def is_orphaned(self) -> bool:
        """Whether the worker has died."""
        return self._process.poll() is not None

    def progress(self) -> tuple[str, float]:
        return jobs.reported(self._folder) or compiling() or ("Starting the solver", 0.0)

    def _look(self) -> None:
        with contextlib.suppress(OSError):
            names = {entry.name for entry in os.scandir(self._folder)} - self._seen
            self._seen |= names
            self._tiles += (self._folder / n for n in sorted(names) if n.endswith(jobs.TILES))

    def arrivals(self) -> list[Path]:
        """The files of tiles that `result` has seen since the last call, until it is closed."""
        found, self._tiles = self._tiles, []
        return found

    def result(self) -> jobs.Result | None:
        """None while the worker is still at it."""
        self._look()
        if done := jobs.RESULT in self._seen:
            self._look()  # a listing can miss what is added meanwhile
        if self._city is None and jobs.CITY in self._seen:
            self.stored = jobs.contents(self._folder / jobs.CITY)
            self._city = records.read(City, self.stored)
        if done:
            result = jobs.load(jobs.Result, self._folder / jobs.RESULT)
            result = replace(result, city=self._city if result.model else None)
            if self._worker.latest == self._folder:
                self._worker.shelf.keep(result)
            return result
        if self.is_orphaned:
            return jobs.Result(
                error="The solver stopped, perhaps for lack of memory. Generate again, or "
                "paint a smaller city. If it always stops, install the zip made for this "
                "Blender and system."
            )
        return None

    def close(self) -> None:
        """Stop it if it still runs, and have its files removed."""
        if not self._closed:
            self._closed = True
            with contextlib.suppress(OSError):
                (self._folder / jobs.CANCEL).touch()
            self._tell()


def _user_folder() -> Path:
    package = __name__.rsplit(".", 2)[0]
    if package.startswith("bl_ext."):
        return Path(bpy.utils.extension_path_user(package, create=True))
    return Path(bpy.utils.user_resource("DATAFILES", path="citybrush", create=True))


def _cache_folder(home: Path) -> Path:
    """numba misses changes in the files that a kernel calls, so each version has its own cache."""
    state = hashlib.sha256(f"{sys.version} {np.__version__}".encode())
    for path in sorted((_ROOT / "core").rglob("*.py")):
        state.update(path.read_bytes())
    folder = home / f"compiled-{state.hexdigest()[:12]}"
    folder.mkdir(exist_ok=True)
    os.utime(folder)
    for other in home.glob("compiled-*"):
        if other.stat().st_mtime < time.time() - _STALE_CACHE:
            shutil.rmtree(other, ignore_errors=True)
    return folder
