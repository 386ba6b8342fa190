"""Lets an export replace all of its files or none."""

import errno
import os
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from ...errors import CityError
from ...runtime import disk


@contextmanager
def staged(folder: Path) -> Iterator[Path]:
    """Yields an empty folder to write into. Its files move into `folder` if nothing is raised."""
    folder.mkdir(parents=True, exist_ok=True)
    # On the same disk, so that moving is renaming. `tempfile` tries for ever where Windows denies.
    work = folder / f".export-{os.urandom(4).hex()}"
    (new := work / "new").mkdir(parents=True)
    try:
        yield new
        _move_in(new, folder, work / "old")
    finally:
        disk.remove(new)
        if not any(path.is_file() for path in work.rglob("*")):
            disk.remove(work)


def _move_in(new: Path, folder: Path, old: Path) -> None:
    """Moves the files in `new` into `folder`: all of them, or else none.

    Each file that is replaced is set aside in `old`, to be put back if a later one fails.
    """
    names = sorted(path.relative_to(new) for path in new.rglob("*") if path.is_file())
    for target in (folder / name for name in names):
        if target.is_dir() or (target.exists() and not os.access(target, os.W_OK)):
            raise PermissionError(errno.EACCES, f"{target.name} cannot be replaced")
    moves: list[tuple[Path, Path]] = []

    def move(source: Path, target: Path) -> None:
        target.parent.mkdir(parents=True, exist_ok=True)
        disk.patiently(partial(source.replace, target))
        moves.append((source, target))

    try:
        for name in names:
            if (folder / name).exists():
                move(folder / name, old / name)
            move(new / name, folder / name)
    except BaseException:
        try:
            for source, target in reversed(moves):
                disk.patiently(partial(target.replace, source))
        except OSError as error:
            raise CityError(
                f"The export failed, and some earlier files could not be put back ({error}). "
                f"They are in {old}."
            ) from error
        raise
    disk.remove(old)
