"""How long work reports itself, and is stopped."""

import time
from collections.abc import Callable

# Called with a stage's name and the share of all work that is done. It may raise CancelledError.
Progress = Callable[[str, float], None]


def silent(stage: str, done: float) -> None:
    """Takes a report of progress, and does nothing with it."""


def within(progress: Progress, start: float, end: float) -> Progress:
    """Returns the progress of one part of the work, which counts from 0 to 1 by itself."""
    return lambda stage, done: progress(stage, start + (end - start) * done)


class Stopwatch:
    """Adds up the time of each stage."""

    def __init__(self, stage: str) -> None:
        self.seconds: dict[str, float] = {}
        self._stage, self._since = stage, time.perf_counter()

    def lap(self, following: str) -> float:
        """Ends the present stage, starts the following one, and returns the time."""
        now = time.perf_counter()
        self.seconds[self._stage] = self.seconds.get(self._stage, 0) + now - self._since
        self._stage, self._since = following, now
        return now
