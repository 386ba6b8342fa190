"""What passes between Blender and the worker.

Each job is a folder. Blender writes the request and sends the folder's path as a line on the
worker's standard input; everything else is a file that the other side polls for.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from . import records
from .city import City
from .design import Design
from .indicators import Measured, Viewing
from .raster import Raster
from .records import Record
from .targets import Findings, Wishes
from .tiles import Model

REQUEST, PROGRESS, RESULT, CANCEL = "request", "progress.txt", "result", "cancel"


@dataclass(frozen=True)
class Request:
    design: Design
    previous: City | None
    fresh: bool = False
    # Or, making no city: "density" for the density model's map, and "measure" for the previous.
    task: str = "city"
    viewing: Viewing | None = None  # if the city is to be measured
    wishes: Wishes | None = None  # if solutions are to be searched for


@dataclass(frozen=True)
class Result:
    """What the task asked for, or else the reason why there is none."""

    city: City | None = None
    model: Model | None = None
    error: str = ""
    density: Raster | None = None
    measured: Measured | None = None
    findings: Findings | None = None
    seconds: dict[str, float] = field(default_factory=dict)  # of each stage


def publish(path: Path, chunks: Iterable[Any]) -> None:
    """Write a file so that a reader sees all of it or none."""
    partial = path.with_suffix(".partial")
    with partial.open("wb") as file:
        file.writelines(chunks)
    partial.replace(path)


def load(kind: type[Record], path: Path) -> Record:
    return records.read(kind, np.fromfile(path, np.uint8))
