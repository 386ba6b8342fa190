"""The file through which a process tells Blender how far it has come with a job."""

from pathlib import Path

from . import disk

NAME = "progress.txt"


def report(folder: Path, stage: str, done: float) -> None:
    """Adds a stage, and the share of the work that is done, to a job's progress."""
    with disk.patiently(lambda: (folder / NAME).open("ab")) as lines:
        lines.write(f"{done} {stage}\n".encode())


def reported(folder: Path) -> tuple[str, float] | None:
    """Returns a job's latest stage and the share that is done, or None if it is not at work."""
    try:
        lines = (folder / NAME).read_bytes().decode().split("\n")
    except (FileNotFoundError, PermissionError):  # not begun, or held; the next look will tell
        return None
    done, _, stage = lines[-2].partition(" ") if len(lines) > 1 else ("", "", "")
    return (stage, float(done)) if stage else None
