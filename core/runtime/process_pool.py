"""Spreads work over the cores, in helper processes. Threads would queue for the interpreter.

One call that shares its items is a round, and has a folder. Whoever first creates the file named
for an item does that item, so nobody hands out work, and a helper that starts late or dies costs
only time.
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
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import numpy as np

from ..errors import CityError
from ..progress import Progress
from ..records import Array
from . import disk, launch, packing

Item = TypeVar("Item")
Result = TypeVar("Result")

HELPER = "--helper"  # the argument that makes a new process a helper
_MOST_HELPERS = 7  # each takes some 300 MB
_WORTH_SHARING = 0.25  # seconds of work that is left, from which helpers are called in
_MANY = 16  # items; more than this are shared without timing the first
_ORDERS = "orders"  # a round's file with the work, the items and the first that is left to do
_OPEN = "open"  # exists in a round's folder until the round is over
_log = logging.getLogger("citybrush")


class _Constant(NamedTuple):
    """A large value that never changes, and that each helper reads only once."""

    value: object
    file_name: str  # in the pool's folder; the file is written when a round first needs it


@dataclass
class _Pool:
    """The helpers of this process, and what it shares with them.

    Helpers are children of the process and take all of its cores, so there is only one pool. Until
    `start_helpers` is called it is empty, and the process does all work itself.
    """

    helpers: list[subprocess.Popen[bytes]] = field(default_factory=list)
    folder: Path | None = None  # holds the rounds and the files of the constants
    constants: dict[str, _Constant] = field(default_factory=dict)  # the latest of each type
    is_at_an_item: bool = False  # work within an item is not shared again


_pool = _Pool()


def cores() -> int:
    """Returns the number of cores that this process may use."""
    allowed = getattr(os, "sched_getaffinity", None)
    return len(allowed(0)) if allowed else os.cpu_count() or 1


def start_helpers(folder: Path) -> None:
    """Starts a helper for each further core that has none. They end with this process.

    Work and results will pass through files in `folder`.
    """
    for ended in [helper for helper in _pool.helpers if helper.poll() is not None]:
        _log.warning("Helper %d ended with status %d", ended.pid, ended.returncode)
        _pool.helpers.remove(ended)
    _pool.folder = folder
    while len(_pool.helpers) < min(cores() - 1, _MOST_HELPERS):
        # Without a window, a child on Windows inherits only the streams that it is given.
        _pool.helpers.append(
            launch.start("core.worker.process", HELPER, stdout=2, stderr=2, bufsize=0)
        )


def stop_helpers() -> None:
    """Kills every helper and waits for it to end. This process then does all work itself."""
    while _pool.helpers:
        with _pool.helpers.pop() as helper:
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
    """Returns `work(item)` for each item, in their order, however many processes share them.

    The work, the items and the results must pickle. `stage` names the work to `progress`. `heavy`
    work is shared from the first item on. This process also calls `meanwhile`, while the helpers
    begin on the items.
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
        if _pool.helpers and not _pool.is_at_an_item and (meanwhile or (left > 1 and worth)):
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
        _pool.is_at_an_item = True
        for number in _claims(folder, first, len(items)):
            do(number)
        for number in sorted(set(range(len(items))) - set(results)):
            path = folder / f"{number}.result"
            while not disk.exists(path) and all(helper.poll() is None for helper in _pool.helpers):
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
    """Returns `cut(item)()` for each item, in their order, sharing them among the helpers.

    `cut` takes from a large whole the little that an item needs, and returns the work on that. For
    a few items only those parts are sent. For many the whole is, and each process cuts its own.
    This process also calls `meanwhile`, while the helpers begin.
    """
    if len(items) > _MANY or not _pool.helpers:
        work = functools.partial(_cut_and_do, cut)
        return in_parallel(work, items, progress, stage, meanwhile=meanwhile)
    parts = list(map(cut, items))
    return in_parallel(operator.call, parts, progress, stage, heavy=True, meanwhile=meanwhile)


def _cut_and_do(cut: Callable[[Item], Callable[[], Result]], item: Item) -> Result:
    return cut(item)()


def assist(folder: Path) -> None:
    """Does, in a helper, whichever items of a round nobody has claimed.

    What fails here is logged, and done again by the worker. If the helper cannot even hand an item
    back it raises, and so ends, or the worker would wait for ever.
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
    """Returns whether the worker has ended a round, whose files may then vanish at any moment."""
    return not disk.exists(folder / _OPEN)


@contextlib.contextmanager
def _round(*orders: Any) -> Iterator[Path]:
    """Yields the folder of a new round that the helpers were told of, and removes it afterwards."""
    folder = Path(tempfile.mkdtemp(dir=_pool.folder))
    try:
        disk.patiently((folder / _OPEN).mkdir)  # a folder, since scanners hold only files
        _save(folder / _ORDERS, orders)
        for helper in _pool.helpers:
            assert helper.stdin
            try:
                helper.stdin.write(json.dumps(str(folder)).encode() + b"\n")
            except OSError as error:
                _log.warning("Helper %d cannot be reached: %s", helper.pid, error)
        yield folder
    finally:
        _pool.is_at_an_item = False
        disk.remove(folder / _OPEN)
        disk.discard(folder)


def _claims(folder: Path, first: int, count: int) -> Iterator[int]:
    """Yields the number of each item that this process is the first to claim."""
    for number in range(first, count):
        try:
            disk.patiently(functools.partial((folder / str(number)).touch, exist_ok=False))
        except FileExistsError:
            continue
        yield number


def share(value: object) -> None:
    """Marks something large that never changes, so that it is sent to the helpers only once.

    It takes the place of the last such value of the same type.
    """
    name = type(value).__name__
    last = _pool.constants.get(name)
    if last is None or last.value is not value:
        if last and _pool.folder:
            disk.discard(_pool.folder / last.file_name)
        _pool.constants[name] = _Constant(value, f"{name}-{uuid.uuid4().hex}")


def _save(path: Path, value: Any) -> None:
    """Pickles a value into a file, which only this worker's own processes may ever read.

    Arrays stay out of the pickle, to save copies. A shared constant is replaced by its file's path.
    """
    buffers: list[pickle.PickleBuffer] = []
    shared = {
        id(constant.value): _pool.folder / constant.file_name
        for constant in _pool.constants.values()
        if constant.value is not value and _pool.folder
    }

    class Pickler(pickle.Pickler):
        def reducer_override(self, part: Any) -> Any:
            if id(part) not in shared:
                return NotImplemented
            if not disk.exists(file := shared[id(part)]):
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
