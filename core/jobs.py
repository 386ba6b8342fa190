"""What passes between Blender and the worker.

Each job is a folder. Blender writes the request and sends the folder's path as a line on the
worker's standard input; everything else is a file that the other side polls for.
"""

from dataclasses import dataclass
from pathlib import Path

from .city import City
from .design import Design
from .tiles import Model

REQUEST, PROGRESS, RESULT, CANCEL = "request.npz", "progress.txt", "result.npz", "cancel"


@dataclass(frozen=True)
class Request:
    design: Design
    previous: City | None
    fresh: bool = False


@dataclass(frozen=True)
class Result:
    """A city and its model, or else the reason why there is none."""

    city: City | None = None
    model: Model | None = None
    error: str = ""


def publish(path: Path, data: bytes) -> None:
    """Write a file so that a reader sees all of it or none."""
    partial = path.with_suffix(".partial")
    partial.write_bytes(data)
    partial.replace(path)
