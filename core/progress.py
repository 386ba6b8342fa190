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


def in_parallel(
    work: Callable[[Item], Result],
    items: Sequence[Item],
    progress: Progress,
    stage: str,
    span: tuple[float, float],
) -> list[Result]:
    """The results in the order of the items, whatever the number of threads."""
    progress(stage, span[0])
    pool, results = ThreadPoolExecutor(os.cpu_count()), []
    try:
        for result in pool.map(work, items):
            results.append(result)
            progress(stage, span[0] + (span[1] - span[0]) * len(results) / len(items))
    finally:
        pool.shutdown(cancel_futures=True)
    return results
