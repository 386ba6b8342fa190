"""Starts the processes that run `core`, with Blender's libraries and the log."""

import os
import subprocess
import sys
from pathlib import Path
from typing import Any

import bpy

from ...core.runtime import launch
from . import log, user_folder

# Variables that programs such as QGIS or PostGIS set for their own copies of our libraries.
_FOREIGN = ("NUMBA_", "GDAL_", "PROJ_", "GEOTIFF_", "GTIFF_", "CPL_")


def start(module: str, *arguments: str, **options: Any) -> subprocess.Popen[bytes]:
    """Returns a new process that runs a module's `main`, and by default prints to the log.

    The options are those of Popen, except that `env` adds to the usual environment.
    """
    environment = {
        **{name: value for name, value in os.environ.items() if not name.startswith(_FOREIGN)},
        # The extension's wheels are only on Blender's own path.
        "PYTHONPATH": os.pathsep.join([str(user_folder.ROOT), *filter(None, sys.path)]),
        "PYTHONIOENCODING": "utf-8",  # for the log
        "OPENBLAS_NUM_THREADS": "1",  # the solver runs its own threads
        launch.DLL_FOLDERS: os.pathsep.join(map(str, _runtime_folders())),
        **options.pop("env", {}),
    }
    with log.opened() as file:
        options = {"stdout": file, "stderr": file} | options
        # In a session of its own, since Ctrl+C in a console is for Blender.
        return launch.start(module, *arguments, env=environment, start_new_session=True, **options)


def _runtime_folders() -> list[Path]:
    """Finds Blender's copy of the Visual C++ runtime, which numba needs and Windows may lack.

    It lies beside blender.exe, where Blender's python.exe does not look.
    """
    programs = (Path(each) for each in (bpy.app.binary_path, sys.executable) if each)
    folders = {parent / "blender.crt" for each in programs for parent in each.parents[:4]}
    return sorted(filter(Path.is_dir, folders))
