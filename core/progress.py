"""How long work reports itself, and is stopped."""

from collections.abc import Callable

# Called with a stage's name and the share of all work that is done. It may raise CancelledError.
Progress = Callable[[str, float], None]


def silent(stage: str, done: float) -> None:
    """Progress that goes nowhere."""


def within(progress: Progress, start: float, end: float) -> Progress:
    """For a part of the work, which counts from 0 to 1 by itself."""
    return lambda stage, done: progress(stage, start + (end - start) * done)
