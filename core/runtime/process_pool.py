"""Spreads work over the cores, in helper processes. Threads would queue for the interpreter.

A round is a folder. Whoever first creates the file named for an item does that item, so nobody
hands out work, and a helper that starts late or dies costs only time.
"""

import contextlib
import functools
import io
import json
import logging
import operator
import os
import pickle
import subprocess
import tempfile
import time
import uuid
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from ..errors import CityError
from ..progress import Progress
from ..records import Array
from . import disk, launch, packing

Item = TypeVar("Item")
Result = TypeVar("Result")

HELPER = "--helper"
_MOST_HELPERS = 7  # each takes some 300 MB
_WORTH_SHARING, _MANY = 0.25, 16  # seconds of work that is left; or so many items
_ORDERS, _OPEN = "orders", "open"
_log = logging.getLogger("citybrush")

_helpers: list[subprocess.Popen[bytes]] = []
_folder: list[Path] = []
_constants: dict[str, tuple[object, str]] = {}  # the latest of each type, and its file
_at_an_item: list[Path] = []  # work within an item is not shared again


def cores() -> int:
    allowed = getattr(os, "sched_getaffinity", None)
    return len(allowed(0)) if allowed else os.cpu_count() or 1


def start_helpers(folder: Path) -> None:
    """Start a helper for each further core that has none. They end with this process."""
    for ended in [helper for helper in _helpers if helper.poll() is not None]:
        _log.warning("Helper %d ended with status %d", ended.pid, ended.returncode)
        _helpers.remove(ended)
    _folder[:] = [folder]
    while len(_helpers) < min(cores() - 1, _MOST_HELPERS):
        # Without a window, a child on Windows inherits only the streams that it is given.
        _helpers.append(launch.start("core.worker.process", HELPER, stdout=2, stderr=2, bufsize=0))


def stop_helpers() -> None:
    while _helpers:
        with _helpers.pop() as helper:
            helper.kill()


def in_parallel(
    work: Callable[[Item], Result],
    items: Sequence[Item],
    progress: Progress,
    stage: str,
    *,
    heavy: bool = False,
    meanwhile: Callable[[], None] | None = None,
) -> list[Result]:
    """The results in the order of the items, however many share the work, which must pickle.

    `heavy` work is shared from the first item on. This process does `meanwhile` too, while the
    helpers begin on the items.
    """
    results: dict[int, Result] = {}

    def do(number: int) -> None:
        progress(stage, number / len(items))
        results[number] = work(items[number])

    # Work that is soon done is not worth sending. The largest items come first.
    started, first = time.perf_counter(), 0
    while first < len(items):
        spent, left = time.perf_counter() - started, len(items) - first
        worth = spent * left > _WORTH_SHARING * first if first else left > _MANY or heavy
        if _helpers and not _at_an_item and (meanwhile or (left > 1 and worth)):
            break
        do(first)
        first += 1
    else:
        if meanwhile:
            meanwhile()
        return list(results.values())
    with _round(work, items, first) as folder:
        if meanwhile:
            meanwhile()
        _at_an_item.append(folder)
        for number in _claims(folder, first, len(items)):
            do(number)
        for number in sorted(set(range(len(items))) - set(results)):
            path = folder / f"{number}.result"
            while not disk.exists(path) and all(helper.poll() is None for helper in _helpers):
                progress(stage, 1.0)
                time.sleep(0.001)
            if disk.exists(path) and (found := _load(path)):
                results[number] = found[0]
            else:
                do(number)
    return [results[number] for number in range(len(items))]


def in_parts(
    cut: Callable[[Item], Callable[[], Result]],
    items: Sequence[Item],
    progress: Progress,
    stage: str,
    meanwhile: Callable[[], None] | None = None,
) -> list[Result]:
    """Likewise, where `cut` takes from a large whole the little that the work on an item needs.

    For a few items only those parts are sent. For many the whole is, and each cuts its own.
    """
    if len(items) > _MANY or not _helpers:
        work = functools.partial(_cut_and_do, cut)
        return in_parallel(work, items, progress, stage, meanwhile=meanwhile)
    parts = list(map(cut, items))
    return in_parallel(operator.call, parts, progress, stage, heavy=True, meanwhile=meanwhile)


def _cut_and_do(cut: Callable[[Item], Callable[[], Result]], item: Item) -> Result:
    return cut(item)()


def assist(folder: Path) -> None:
    """A helper's part in a round. What fails here is logged, and done again by the worker.

    If it cannot even hand an item back it raises, and so ends, or the worker would wait for ever.
    """
    try:
        work, items, first = _load(folder / _ORDERS)
        for number in _claims(folder, first, len(items)):
            try:
                found = [work(items[number])]
            except Exception as error:
                found = []
                if not (isinstance(error, CityError) or _is_over(folder)):
                    _log.exception("A helper failed at item %d", number)
            _save(folder / f"{number}.result", found)
    except OSError:
        if not _is_over(folder):
            raise


def _is_over(folder: Path) -> bool:
    """Whether the worker has ended a round, whose files may then vanish at any moment."""
    return not disk.exists(folder / _OPEN)


@contextlib.contextmanager
def _round(*orders: Any) -> Iterator[Path]:
    folder = Path(tempfile.mkdtemp(dir=_folder[0]))
    try:
        disk.patiently((folder / _OPEN).mkdir)  # a folder, since scanners hold only files
        _save(folder / _ORDERS, orders)
        for helper in _helpers:
            assert helper.stdin
            try:
                helper.stdin.write(json.dumps(str(folder)).encode() + b"\n")
            except OSError as error:
                _log.warning("Helper %d cannot be reached: %s", helper.pid, error)
        yield folder
    finally:
        _at_an_item.clear()
        disk.remove(folder / _OPEN)
        disk.discard(folder)


def _claims(folder: Path, first: int, count: int) -> Iterator[int]:
    for number in range(first, count):
        try:
            disk.patiently(functools.partial((folder / str(number)).touch, exist_ok=False))
        except FileExistsError:
            continue
        yield number


def share(value: object) -> None:
    """Mark something large that never changes, so that it is sent to the helpers only once."""
    name = type(value).__name__
    if name not in _constants or _constants[name][0] is not value:
        if name in _constants and _folder:
            disk.discard(_folder[0] / _constants[name][1])
        _constants[name] = value, f"{name}-{uuid.uuid4().hex}"


def _save(path: Path, value: Any) -> None:
    """Only ever for this worker's own processes. Arrays stay out of the pickle, to save copies."""
    buffers: list[pickle.PickleBuffer] = []
    shared = {id(own): name for own, name in _constants.values() if own is not value and _folder}

    class Pickler(pickle.Pickler):
        def reducer_override(self, part: Any) -> Any:
            if id(part) not in shared:
                return NotImplemented
            if not disk.exists(file := _folder[0] / shared[id(part)]):
                _save(file, part)
            return _load_constant, (file,)

    Pickler(stream := io.BytesIO(), 5, buffer_callback=buffers.append).dump(value)
    parts = [stream.getbuffer(), *(buffer.raw() for buffer in buffers)]
    arrays = {str(number): np.frombuffer(part, np.uint8) for number, part in enumerate(parts)}
    disk.publish(path, packing.chunks(arrays))


def _load(path: Path) -> Any:
    first, *buffers = packing.load(dict[str, Array], path).values()
    return pickle.loads(first.data, buffers=buffers)


@functools.lru_cache(3)
def _load_constant(path: Path) -> Any:
    return _load(path)
