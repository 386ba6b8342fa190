"""Has a separate process read a file or project places, and waits for its answer."""

import logging
import subprocess

from ...core.errors import CityError
from ...core.io.requests import Answer, ReadRequest
from ...core.runtime import packing
from ...core.runtime.failures import Failure
from . import log, starting

_STOPPED = (
    "The program that reads files stopped. The file may be damaged, or too large for this "
    "computer's memory. If it always stops, reinstall CityBrush."
)
_log = logging.getLogger("citybrush")


def run(request: ReadRequest) -> Answer:
    """Returns a new reader process's answer to a request, or raises a CityError with its error."""
    with starting.start("core.io.reader", stdout=subprocess.PIPE) as process:
        assert process.stdin and process.stdout
        try:
            with process.stdin:
                process.stdin.writelines(packing.chunks(request))
            data = bytearray(process.stdout.read())
        except OSError as error:
            _log.warning("The reader cannot be reached: %s", error)
            data = bytearray()
        except BaseException:
            process.kill()
            raise
    if process.returncode or not data:
        _log.error("The reader ended with status %d", process.returncode)
        raise CityError(log.message(Failure(_STOPPED, logged=True)))
    answer = packing.read(Answer, data)
    if answer.error:
        raise CityError(log.message(Failure(answer.error, answer.logged)))
    return answer
