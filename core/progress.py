"""How long work reports itself, spreads over the cores, and is stopped."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

# Called with a stage's name and the share of all work that is done. It may raise CancelledError.
Progress = Callable[[str, float], None]


def silent(stage: str, done: float) -> None:
    """Progress that goes nowhere."""


def within(progress: Progress, start: float, end: float) -> Progress:
    """For a part of the work, which counts from 0 to 1 by itself."""
    return lambda stage, done: progress(stage, start + (end - start) * done)


def in_parallel(
    work: Callable[[Item], Result],
    items: Sequence[Item],
    progress: Progress,
    stage: str,
) -> list[Result]:
    """The results in the order of the items, whatever the number of threads."""
    progress(stage, 0.0)
    pool, results = ThreadPoolExecutor(os.cpu_count()), []
    try:
        for result in pool.map(work, items):
            results.append(result)
            progress(stage, len(results) / len(items))
    finally:
        pool.shutdown(cancel_futures=True)
    return results
