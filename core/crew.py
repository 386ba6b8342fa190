"""Spreads work over the cores, in helper processes. Threads would queue for the interpreter.

A round is a folder. Whoever first creates the file named for an item does that item, so nobody
hands out work, and a helper that starts late or dies costs only time.
"""

import contextlib
import json
import os
import pickle
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from . import jobs, records
from .progress import Progress
from .records import Array

Item = TypeVar("Item")
Result = TypeVar("Result")

HELPER = "--helper"
_MOST_HELPERS = 7  # each takes some 300 MB
_FEWEST_SHARED = 3  # items; with fewer, a helper would still be reading its orders
_ORDERS = "orders"

_helpers: list[subprocess.Popen[bytes]] = []
_folder: list[Path] = []
_in_a_round: list[Path] = []  # work within an item is not shared again


def cores() -> int:
    allowed = getattr(os, "sched_getaffinity", None)
    return len(allowed(0)) if allowed else os.cpu_count() or 1


def hire(folder: Path, cache: Path) -> None:
    """Start a helper for each further core that has none. They end with this process.

    Each gets a copy of the compiled kernels, since numba's cache is not safe for two writers.
    """
    _folder[:], _helpers[:] = [folder], [helper for helper in _helpers if helper.poll() is None]
    while len(_helpers) < min(cores() - 1, _MOST_HELPERS):
        own = Path(tempfile.mkdtemp(dir=folder))
        shutil.copytree(cache, own, dirs_exist_ok=True)
        _helpers.append(
            subprocess.Popen(
                [sys.executable, "-P", "-m", "core.worker", str(own), HELPER],
                stdin=subprocess.PIPE,
                env=os.environ | {"NUMBA_CACHE_DIR": str(own)},
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        )


def in_parallel(
    work: Callable[[Item], Result], items: Sequence[Item], progress: Progress, stage: str
) -> list[Result]:
    """The results in the order of the items, however many share the work, which must pickle."""
    results: dict[int, Result] = {}

    def do(number: int) -> None:
        progress(stage, number / len(items))
        results[number] = work(items[number])

    if not _helpers or _in_a_round or len(items) < _FEWEST_SHARED:
        for number in range(len(items)):
            do(number)
        return list(results.values())
    with _round(work, items) as folder:
        for number in _claims(folder, len(items)):
            do(number)
        for number in sorted(set(range(len(items))) - set(results)):
            path = folder / f"{number}.result"
            while not path.exists() and all(helper.poll() is None for helper in _helpers):
                progress(stage, 1.0)
                time.sleep(0.005)
            if path.exists() and (found := _load(path)):
                results[number] = found[0]
            else:
                do(number)
    return [results[number] for number in range(len(items))]


def assist(folder: Path) -> None:
    """A helper's part in a round. What fails here is done again by the worker, which reports it."""
    with contextlib.suppress(OSError):  # the round is over
        work, items = _load(folder / _ORDERS)
        for number in _claims(folder, len(items)):
            try:
                found = [work(items[number])]
            except Exception:
                found = []
            _save(folder / f"{number}.result", found)


@contextlib.contextmanager
def _round(work: Any, items: Any) -> Iterator[Path]:
    folder = Path(tempfile.mkdtemp(dir=_folder[0]))
    _in_a_round.append(folder)
    try:
        _save(folder / _ORDERS, (work, items))
        for helper in _helpers:
            with contextlib.suppress(OSError):
                assert helper.stdin
                helper.stdin.write(json.dumps(str(folder)).encode() + b"\n")
                helper.stdin.flush()
        yield folder
    finally:
        _in_a_round.clear()
        shutil.rmtree(folder, ignore_errors=True)


def _claims(folder: Path, count: int) -> Iterator[int]:
    for number in range(count):
        try:
            (folder / str(number)).touch(exist_ok=False)
        except FileExistsError:
            continue
        yield number


def _save(path: Path, value: Any) -> None:
    """Only ever for this worker's own processes. Arrays stay out of the pickle, to save copies."""
    buffers: list[pickle.PickleBuffer] = []
    first = memoryview(pickle.dumps(value, 5, buffer_callback=buffers.append))
    parts = [first, *(buffer.raw() for buffer in buffers)]
    arrays = {str(number): np.frombuffer(part, np.uint8) for number, part in enumerate(parts)}
    jobs.publish(path, records.chunks(arrays))


def _load(path: Path) -> Any:
    first, *buffers = jobs.load(dict[str, Array], path).values()
    return pickle.loads(first.data, buffers=buffers)
