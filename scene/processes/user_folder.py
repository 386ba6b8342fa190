"""Where the add-on keeps its own files: compiled kernels, node groups, logs, and jobs under way.

Windows ends a path at 259 characters, and Blender's part of it can take 150. So every path here
stays below 100 characters, counted from the user folder.
"""

import hashlib
import logging
import os
import sys
import tempfile
import time
from pathlib import Path

import bpy
import numpy as np

from ...core.runtime import disk

ROOT = Path(__file__).resolve().parents[2]  # of the add-on's code
_STALE = 30 * 24 * 3600  # seconds unused, after which a cache, a log or a job is removed
_log = logging.getLogger("citybrush")


def path() -> Path:
    """Returns the add-on's user folder, or a temporary one if Blender's cannot be written."""
    package = __name__.rsplit(".", 3)[0]
    try:
        if package.startswith("bl_ext."):
            folder = bpy.utils.extension_path_user(package, create=True)
        else:
            folder = bpy.utils.user_resource("DATAFILES", path="citybrush", create=True)
    except OSError:
        folder = ""
    if folder and _is_writable(Path(folder)):
        return Path(folder)
    spare = Path(bpy.app.tempdir or tempfile.gettempdir(), "citybrush")
    spare.mkdir(exist_ok=True)
    return spare


def _is_writable(folder: Path) -> bool:
    """Returns whether a folder can be written to, by trying it, since Windows does not say.

    `tempfile` would go on trying for ever there.
    """
    trial = folder / f"trial-{os.getpid()}"
    try:
        trial.mkdir(exist_ok=True)
    except OSError:
        return False
    disk.remove(trial, disk.BRIEF_PATIENCE)
    return True


def kernel_cache() -> Path:
    """Returns this version's folder of compiled kernels, which it makes if it can.

    A kernel holds the code of those that it calls, so any change to the solver needs a new folder.
    """
    state = hashlib.sha256(f"{sys.version} {np.__version__}".encode())
    for source in sorted((ROOT / "core").rglob("*.py")):
        state.update(disk.patiently(source.read_bytes))
    folder = path() / f"compiled-{state.hexdigest()[:12]}"
    try:
        folder.mkdir(exist_ok=True)
        os.utime(folder)
    except OSError as error:
        _log.warning("Compiled kernels cannot be kept: %s", error)
    return folder


def remove_stale() -> None:
    """Removes the caches of other versions, old logs, and whatever a crash left behind."""
    home = path()
    patterns = "compiled-*", "nodes-*", "jobs-*", "*.log"
    for entry in (each for pattern in patterns for each in home.glob(pattern)):
        try:
            if entry.stat().st_mtime < time.time() - _STALE:
                disk.remove(entry, disk.BRIEF_PATIENCE)
        except OSError as error:  # another Blender may be removing it
            _log.warning("%s was left: %s", entry, error)
