"""Has a separate process read a file or project places, and waits for its answer."""

import logging
import subprocess

from ..core import records
from ..core.errors import CityError
from ..core.exchange.errands import Answer, Errand
from ..core.runtime.failures import Failure
from . import log, processes

_STOPPED = (
    "The program that reads files stopped. The file may be damaged, or too large for this "
    "computer's memory. If it always stops, reinstall CityBrush."
)
_log = logging.getLogger("citybrush")


def run(errand: Errand) -> Answer:
    """Returns the answer, or raises a CityError with the reason why there is none."""
    with processes.start("core.exchange.reader", stdout=subprocess.PIPE) as process:
        assert process.stdin and process.stdout
        try:
            with process.stdin:
                process.stdin.writelines(records.chunks(errand))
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
    answer = records.read(Answer, data)
    if answer.error:
        raise CityError(log.message(Failure(answer.error, answer.logged)))
    return answer
