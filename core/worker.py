"""The worker process: `python -m core.worker FOLDER`. It ends when its standard input closes."""

import contextlib
import gc
import json
import os
import queue
import shutil
import sys
import threading
import traceback
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from . import crew, jobs, records
from .design import Design, Paint, Terrain
from .errors import CancelledError, CityError
from .indicators import Viewing
from .layers import POPULATION
from .progress import Progress, Stopwatch
from .settings import Settings

_BETWEEN_COLLECTIONS = 200_000  # objects; loading and compiling kernels makes millions that last
_BETWEEN_REPORTS = 0.03  # seconds
_COMPILED = "compiled.nbx"  # marks a cache that holds the usual kernels, and goes with it


def generate(
    request: jobs.Request, progress: Progress, outbox: jobs.Outbox | None = None
) -> jobs.Result:
    progress("Starting the solver", 0.0)
    from . import tasks  # after the first report: loading it takes seconds

    return tasks.perform(request, progress, outbox)


def run(job: Path, shelf: jobs.Shelf) -> None:
    stopwatch, told = Stopwatch("Reading the request"), [0.0]

    def progress(stage: str, done: float) -> None:
        now = stopwatch.lap(stage)
        if now < told[0] + _BETWEEN_REPORTS:
            return
        told[0] = now
        if (job / jobs.CANCEL).exists():
            raise CancelledError
        jobs.report(job, stage, done)

    # A request that cannot be read ends the worker, since its shelf would no longer match.
    request = shelf.unpacked(jobs.load(jobs.Request, job / jobs.REQUEST))
    try:
        result = generate(request, progress, jobs.Outbox(job, frozenset(request.shown)))
    except CancelledError:
        result = jobs.Result()
    except CityError as error:
        result = jobs.Result(error=str(error))
    except Exception as error:
        traceback.print_exc()
        # A damaged cache of compiled code would fail every later run too.
        if any(
            "numba" in Path(frame.filename).parts
            for frame in traceback.extract_tb(error.__traceback__)
        ):
            for entry in Path(os.environ["NUMBA_CACHE_DIR"]).rglob("*.nb?"):
                entry.unlink(missing_ok=True)
        result = jobs.Result(
            error=f"The solver failed ({type(error).__name__}: {error}). Generate again, or try "
            "another seed. The system console has the details."
        )
    shelf.keep(result)
    stopwatch.lap("")
    rest = replace(result, city=None, seconds=stopwatch.seconds)
    jobs.publish(job / jobs.RESULT, records.chunks(rest))
    if result.city:
        from . import tasks

        with contextlib.suppress(Exception):  # the next job will meet and report the same fault
            tasks.prepare()


def warm_up(progress: Progress) -> None:
    """Solve a hamlet, so that the kernels are loaded before the artist needs them."""
    square = np.array([(0, 0, 0), (1500, 0, 9), (1500, 1500, 9), (0, 1500, 0)], float)
    terrain = Terrain(square, np.array([(0, 1, 2), (0, 2, 3)], np.int32), np.zeros(2, np.int32))
    paint = {POPULATION.name: Paint(np.array([0, 0, 0.2, 0], np.float32))}
    highway = np.array([[(40.0, 40.0), (200.0, 40.0)]])  # to be linked by a route
    settings = Settings(place_type="REGIONAL_CENTER")
    design = Design(terrain, paint, settings, highway, np.zeros(1, np.int64))
    city = generate(jobs.Request(design, None, viewing=Viewing()), progress).city
    generate(jobs.Request(design, city, task="envelopes"), progress)


def _staff(folder: Path, compiled: Path) -> None:
    """Hire the helpers that are missing, after compiling the kernels if that is still to do."""
    if not compiled.exists():
        try:
            jobs.report(folder, jobs.COMPILING, 0.0)
            crew.hire(folder)
            from .geometry import compiling

            compiling.ahead(partial(jobs.report, folder))
        finally:
            crew.dismiss()  # the compiler holds on to much memory
            jobs.report(folder, "", 1.0)
            compiled.touch()
    crew.hire(folder)


def main() -> None:
    gc.set_threshold(_BETWEEN_COLLECTIONS)
    helping, compiled = crew.HELPER in sys.argv, Path(os.environ["NUMBA_CACHE_DIR"], _COMPILED)
    waiting: queue.Queue[Path] = queue.Queue()
    # Read from a copy: on Windows, a blocked read of standard input stalls the loading of DLLs.
    orders = os.fdopen(os.dup(0), "rb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)

    def listen() -> None:
        for line in orders:
            waiting.put(Path(json.loads(line)))
        if not helping:
            shutil.rmtree(sys.argv[1], ignore_errors=True)
        os._exit(0)

    threading.Thread(target=listen, daemon=True).start()

    def until_wanted(stage: str, done: float) -> None:
        if not waiting.empty():
            raise CancelledError

    shelf, unused = jobs.Shelf(), True
    while True:
        with contextlib.suppress(Exception):  # a real job will meet and report the same fault
            if not helping:
                _staff(Path(sys.argv[1]), compiled)
            if unused and waiting.empty() and compiled.exists():
                warm_up(until_wanted)
        unused = False
        folder = waiting.get()
        if helping:
            crew.assist(folder)
        elif (folder / jobs.RESULT).exists():
            jobs.discard(folder)
        else:
            run(folder, shelf)


if __name__ == "__main__":
    main()
