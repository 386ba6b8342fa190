"""The worker process, and its helpers. Each ends when its standard input closes."""

import gc
import json
import logging
import os
import queue
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from ..errors import CancelledError
from ..model.design import Design, Paint, Terrain
from ..model.indicators import Viewing
from ..model.layers import POPULATION
from ..model.settings import Settings
from ..progress import Progress, Stopwatch
from ..runtime import disk, failures, job_object, libraries, packing, process_pool, progress_file
from . import messages

if TYPE_CHECKING:
    from .tasks import Session

_BETWEEN_COLLECTIONS = 200_000  # objects; loading and compiling kernels makes millions that last
_COMPILING = "Compiling the solver, once"
_BETWEEN_REPORTS = 0.03  # seconds
_log = logging.getLogger("citybrush")


class Solver:
    """Loads the solver when it is first needed, so that a missing library can be reported."""

    def __init__(self) -> None:
        self._session: Session | None = None

    def perform(
        self, request: messages.Request, progress: Progress, outbox: messages.Outbox | None = None
    ) -> messages.Result:
        """Does the task that a request names."""
        progress("Starting the solver", 0.0)
        libraries.require(*libraries.SOLVER)  # after the first report: loading them takes seconds
        from .tasks import Session

        self._session = self._session or Session()
        return self._session.perform(request, progress, outbox)

    def prepare(self) -> None:
        """Works out what any stroke on the last city will need."""
        if self._session:
            self._session.prepare()


def run(job: Path, last_job: messages.LastJob, solver: Solver) -> None:
    """Reads the request in a job's folder, and leaves its result or its error there."""
    stopwatch, reported_at = Stopwatch("Reading the request"), 0.0

    def progress(stage: str, done: float) -> None:
        nonlocal reported_at
        now = stopwatch.lap(stage)
        if now < reported_at + _BETWEEN_REPORTS:
            return
        reported_at = now
        if disk.exists(job / messages.CANCEL):
            raise CancelledError
        progress_file.report(job, stage, done)

    # A request that cannot be read ends the worker, since its LastJob and Blender's would differ.
    request = last_job.unpacked(packing.load(messages.Request, job / messages.REQUEST))
    try:
        result = solver.perform(request, progress, messages.Outbox(job, frozenset(request.shown)))
    except CancelledError:
        result = messages.Result()
    except Exception as error:
        failure = failures.of(error, "The solver failed ({}). Generate again, or try another seed.")
        result = messages.Result(error=failure.message, logged=failure.logged)
    last_job.keep(result)
    stopwatch.lap("")
    rest = replace(result, city=None, seconds=stopwatch.seconds)
    disk.publish(job / messages.RESULT, packing.chunks(rest))
    if result.city:
        with _ahead_of_need("Preparing for the next stroke"):
            solver.prepare()


@contextmanager
def _ahead_of_need(work: str) -> Iterator[None]:
    """Logs a failure and carries on, since a job that needs the work will do it and report."""
    try:
        yield
    except CancelledError:
        pass
    except Exception:
        _log.exception("%s failed", work)


def warm_up(progress: Progress) -> None:
    """Solves a hamlet, so that the kernels are loaded before the artist needs them."""
    square = np.array([(0, 0, 0), (1500, 0, 9), (1500, 1500, 9), (0, 1500, 0)], float)
    terrain = Terrain(square, np.array([(0, 1, 2), (0, 2, 3)], np.int32), np.zeros(2, np.int32))
    paint = {POPULATION.name: Paint(np.array([0, 0, 0.2, 0], np.float32))}
    highway = np.array([[(40.0, 40.0), (200.0, 40.0)]])  # to be linked by a route
    settings = Settings(place_type="REGIONAL_CENTER")
    design = Design(terrain, paint, settings, highway, np.zeros(1, np.int64))
    solver = Solver()
    city = solver.perform(messages.Request(design, None, viewing=Viewing()), progress).city
    solver.perform(messages.Request(design, city, task="envelopes"), progress)


def _compile_ahead(folder: Path) -> None:
    """Compiles the usual kernels into the cache, unless it has them or cannot be written."""
    libraries.require(*libraries.SOLVER)
    marker = Path(os.environ["NUMBA_CACHE_DIR"], messages.COMPILED)
    if disk.exists(marker):
        return
    begun = marker.with_suffix(".begun")
    disk.publish(begun, [], disk.BRIEF_PATIENCE)  # which fails if nothing could be kept
    try:
        progress_file.report(folder, _COMPILING, 0.0)
        process_pool.start_helpers(folder)
        from ..runtime import precompile

        precompile.ahead(partial(progress_file.report, folder), _COMPILING)
    finally:
        process_pool.stop_helpers()  # the compiler holds on to much memory
        progress_file.report(folder, "", 1.0)
    disk.publish(marker, [])
    disk.remove(begun)


def _incoming_folders(at_the_end: Callable[[], None]) -> queue.Queue[Path]:
    """Returns a queue of the folders, of jobs or of rounds, that are named on standard input.

    When that closes, `at_the_end` is called and the process ends.
    """
    waiting: queue.Queue[Path] = queue.Queue()
    # Read from a copy: on Windows, a blocked read of standard input stalls the loading of DLLs.
    lines = os.fdopen(os.dup(0), "rb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)

    def listen() -> None:
        try:
            for line in lines:
                waiting.put(Path(json.loads(line)))
            at_the_end()
        except Exception:
            _log.exception("Standard input could not be read")
        os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    return waiting


def _warm_up_until_wanted(waiting: queue.Queue[Path]) -> None:
    """Loads the kernels, but stops as soon as any work is waiting."""

    def progress(stage: str, done: float) -> None:
        if not waiting.empty():
            raise CancelledError

    with _ahead_of_need("Loading the kernels"):
        warm_up(progress)


def _run_worker(home: Path) -> None:
    """Gets the kernels and helpers ready, and then does jobs for ever. `home` holds their folders.

    A job that is named again after it has its result is removed.
    """
    job_object.enter()
    waiting, last_job = _incoming_folders(partial(disk.remove, home)), messages.LastJob()
    with _ahead_of_need("Compiling ahead"):
        _compile_ahead(home)
    with _ahead_of_need("Starting the helpers"):
        process_pool.start_helpers(home)
    _warm_up_until_wanted(waiting)
    solver = Solver()
    while True:
        folder = waiting.get()
        if disk.exists(folder / messages.RESULT):
            disk.discard(folder)
        else:
            run(folder, last_job, solver)
        with _ahead_of_need("Replacing a helper"):
            process_pool.start_helpers(home)


def _run_helper() -> None:
    """Loads the kernels if they are compiled, and then assists in the worker's rounds for ever."""
    waiting = _incoming_folders(lambda: None)
    if disk.exists(Path(os.environ["NUMBA_CACHE_DIR"], messages.COMPILED)):
        _warm_up_until_wanted(waiting)
    while True:
        process_pool.assist(waiting.get())


def main() -> None:
    """Runs the worker, whose argument is the folder for its jobs; or a helper, given `--helper`."""
    gc.set_threshold(_BETWEEN_COLLECTIONS)
    try:
        if sys.argv[1] == process_pool.HELPER:
            _run_helper()
        else:
            _run_worker(Path(sys.argv[1]))
    except BaseException as error:
        _log.exception("The process stopped")
        # At once, whatever its threads are waiting for.
        os._exit(messages.DISK_FAILED if isinstance(error, OSError) else 1)
