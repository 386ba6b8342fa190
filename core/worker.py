"""The worker process: `python -m core.worker FOLDER`. It ends when its standard input closes."""

import contextlib
import json
import os
import queue
import shutil
import sys
import threading
import traceback
from pathlib import Path
from typing import Any

import numpy as np

from . import crew, jobs, records
from .design import Design, Paint, Terrain
from .errors import CancelledError, CityError
from .layers import POPULATION
from .memo import Memo
from .progress import Progress, within
from .settings import Settings

_COMPILED = "complete.nbx"  # marks a cache that holds the kernels, and is cleared with them


class _Memory:
    """What the last jobs computed from their requests. It only saves time."""

    terrain = ""
    surface: Any = None
    tiles: Memo[Any] = Memo()


def generate(request: jobs.Request, progress: Progress) -> jobs.Result:
    progress("Starting the solver", 0.0)
    from .mesh import model  # after the first report: loading these takes seconds
    from .planned import density
    from .site.surface import TopSurface
    from .site.survey import survey
    from .solve import solve

    progress("Reading the terrain", 0.03)
    design, previous = request.design, request.previous
    if _Memory.terrain != (terrain := records.digest(design.terrain)):
        _Memory.surface, _Memory.terrain = TopSurface(design.terrain), terrain
    if request.task == "density":
        return jobs.Result(density=density.alone(design, _Memory.surface))
    site = survey(design, _Memory.surface, previous, fresh=request.fresh)
    city = solve(design, previous, within(progress, 0.1, 0.6), site, fresh=request.fresh)
    return jobs.Result(
        city, model.build(design, city, site, within(progress, 0.6, 0.95), _Memory.tiles)
    )


def run(job: Path) -> bool:
    """Returns whether a city was made."""

    def progress(stage: str, done: float) -> None:
        if (job / jobs.CANCEL).exists():
            raise CancelledError
        with contextlib.suppress(PermissionError):  # Windows, while Blender reads the last one
            jobs.publish(job / jobs.PROGRESS, [f"{done} {stage}".encode()])

    try:
        result = generate(jobs.load(jobs.Request, job / jobs.REQUEST), progress)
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
    if (job / jobs.CANCEL).exists():
        shutil.rmtree(job, ignore_errors=True)
    else:
        jobs.publish(job / jobs.RESULT, records.chunks(result))
    return result.city is not None


def warm_up(progress: Progress) -> None:
    """Solve a hamlet, so that the kernels are compiled or loaded before the artist needs them."""
    square = np.array([(0, 0, 0), (1500, 0, 9), (1500, 1500, 9), (0, 1500, 0)], float)
    terrain = Terrain(square, np.array([(0, 1, 2), (0, 2, 3)], np.int32), np.zeros(2, np.int32))
    paint = {POPULATION.name: Paint(np.array([(0, 0, 0.2), (0, 0.2, 0)], np.float32))}
    highway = np.array([[(40.0, 40.0), (200.0, 40.0)]])  # to be linked by a route
    generate(
        jobs.Request(
            Design(
                terrain,
                paint,
                Settings(place_type="REGIONAL_CENTER"),
                highway,
                np.zeros(1, np.int64),
            ),
            None,
        ),
        progress,
    )


def main() -> None:
    waiting: queue.Queue[Path] = queue.Queue()
    # Read from a copy: on Windows, a blocked read of standard input stalls the loading of DLLs.
    orders = os.fdopen(os.dup(0), "rb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)

    def listen() -> None:
        for line in orders:
            waiting.put(Path(json.loads(line)))
        shutil.rmtree(sys.argv[1], ignore_errors=True)
        os._exit(0)

    threading.Thread(target=listen, daemon=True).start()

    def until_wanted(stage: str, done: float) -> None:
        if not waiting.empty():
            raise CancelledError

    helping, cache = crew.HELPER in sys.argv, Path(os.environ["NUMBA_CACHE_DIR"])

    def hire() -> None:
        """Not while the kernels are still to be compiled, or every helper would do that too."""
        with contextlib.suppress(OSError):
            if not helping and (cache / _COMPILED).exists():
                crew.hire(Path(sys.argv[1]), cache)

    hire()
    with contextlib.suppress(Exception):  # a real job will meet and report the same fault
        warm_up(until_wanted)
        (cache / _COMPILED).touch()
    while True:
        hire()
        if helping:
            crew.assist(waiting.get())
        elif run(waiting.get()):
            with contextlib.suppress(OSError):
                (cache / _COMPILED).touch()


if __name__ == "__main__":
    main()
