"""Long work as a generator of short steps, which can be run at once or between redraws.

Closing the generator cancels the work, so its `finally` blocks take back what it has begun.
"""

import time
from collections.abc import Generator
from contextlib import closing
from typing import NamedTuple, TypeVar

Value = TypeVar("Value")

_PAUSE = 0.002  # seconds between two looks at another process


class Step(NamedTuple):
    """Says how far some work has come."""

    stage: str
    done: float  # share of the work, from 0 to 1
    # Whether it only waits for another process. It then holds no Blender data, so the artist may
    # change anything before the next step.
    waits: bool = False


Steps = Generator[Step, None, Value]


def finish(steps: Steps[Value]) -> Value:
    """Takes all the steps of some work, and returns its result."""
    with closing(steps):
        try:
            while True:
                if next(steps).waits:
                    time.sleep(_PAUSE)
        except StopIteration as end:
            result: Value = end.value
            return result


def part(steps: Steps[Value], start: float, end: float) -> Steps[Value]:
    """Yields the steps of one part of the work, which counts from 0 to 1 by itself."""
    with closing(steps):
        while True:
            try:
                step = next(steps)
            except StopIteration as ended:
                result: Value = ended.value
                return result
            yield step._replace(done=start + (end - start) * step.done)
