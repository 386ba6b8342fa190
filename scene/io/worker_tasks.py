"""Asks the worker for what an export needs besides the stored city."""

from collections.abc import Sequence

import bpy

from ...core.errors import CityError
from ...core.steps import Step, Steps
from ...core.worker.messages import Result
from ..generation import Generation


def results(context: bpy.types.Context, tasks: Sequence[str]) -> Steps[dict[str, Result]]:
    """Returns the result of each task by its name. One that failed holds only its error.

    The scene is read for all of them before the first step that waits.
    """
    found, jobs = {}, {}
    for task in tasks:
        yield Step("Reading the scene", 0.0)
        try:
            jobs[task] = Generation(context, fresh=False, task=task)
        except CityError as error:
            found[task] = Result(error=str(error))
    for number, (task, generation) in enumerate(jobs.items()):
        generation.start()
        try:
            while (result := generation.poll(context)) is None:
                stage, done = generation.job.progress()
                yield Step(stage, (number + done) / len(jobs), waits=True)
        finally:
            generation.close()
        found[task] = result
    return found
