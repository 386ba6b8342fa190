"""Runs a process that answers one request and then ends, without waiting for it.

The two sides share a folder, which holds the request, the progress and at last the answer.
"""

import logging
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from ...core.errors import CityError
from ...core.io.requests import ANSWER, REQUEST, Answer
from ...core.runtime import disk, packing, progress_file
from ...core.runtime.failures import Failure
from ...core.steps import Step, Steps
from . import log, user_folder

_log = logging.getLogger("citybrush")


@contextmanager
def new_folder() -> Iterator[Path]:
    """Yields an empty folder for one errand, and removes it afterwards."""
    folder = Path(tempfile.mkdtemp(prefix="jobs-", dir=user_folder.path()))
    try:
        yield folder
    finally:
        disk.remove(folder)


def run(
    folder: Path,
    request: object,
    start: Callable[[], subprocess.Popen[bytes]],
    *,
    stage: str,
    stopped: str,
) -> Steps[Answer]:
    """Returns the answer of the process that `start` starts, or raises a CityError with its error.

    `stage` is shown until the process reports its own, and `stopped` is the error if it dies.
    Closing the steps ends the process.
    """
    disk.publish(folder / REQUEST, packing.chunks(request))
    with start() as process:
        try:
            while process.poll() is None:
                yield Step(*(progress_file.reported(folder) or (stage, 0.0)), waits=True)
        finally:
            process.kill()
    if not disk.exists(folder / ANSWER):
        _log.error("%s: the process ended with status %d", stage, process.returncode)
        raise CityError(log.message(Failure(stopped, logged=True)))
    answer = packing.load(Answer, folder / ANSWER)
    if answer.error:
        raise CityError(log.message(Failure(answer.error, answer.logged)))
    return answer
