"""What passes between Blender and the worker.

Each job is a folder. Blender writes the request and sends the folder's path as a line on the
worker's standard input; everything else is a file that the other side polls for.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from . import records
from .city import City
from .design import Design
from .raster import Raster
from .records import Record
from .tiles import Model

REQUEST, PROGRESS, RESULT, CANCEL = "request", "progress.txt", "result", "cancel"


@dataclass(frozen=True)
class Request:
    design: Design
    previous: City | None
    fresh: bool = False
    task: str = "city"  # or "density", for only the map of the density model


@dataclass(frozen=True)
class Result:
    """What the task asked for, or else the reason why there is none."""

    city: City | None = None
    model: Model | None = None
    error: str = ""
    density: Raster | None = None


def publish(path: Path, chunks: Iterable[Any]) -> None:
    """Write a file so that a reader sees all of it or none."""
    partial = path.with_suffix(".partial")
    with partial.open("wb") as file:
        file.writelines(chunks)
    partial.replace(path)


def load(kind: type[Record], path: Path) -> Record:
    return records.read(kind, np.fromfile(path, np.uint8))
