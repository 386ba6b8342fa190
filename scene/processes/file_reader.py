"""Has a separate process read a file, project places or write a plan."""

from functools import partial

from ...core.io.requests import Answer, ReadRequest
from ...core.steps import Steps
from . import errands, starting

_STOPPED = (
    "The program that reads and writes files stopped. The file may be damaged, or too large for "
    "this computer's memory. If it always stops, reinstall CityBrush."
)


def ask(request: ReadRequest) -> Steps[Answer]:
    """Returns a new reader process's answer to a request, or raises a CityError with its error."""
    stage = "Writing the files" if request.plan else "Reading the file"
    with errands.new_folder() as folder:
        start = partial(starting.start, "core.io.reader", str(folder))
        return (yield from errands.run(folder, request, start, stage=stage, stopped=_STOPPED))
