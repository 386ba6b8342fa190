"""Starts the processes that work beside Blender, with its libraries and the log."""

import importlib.util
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
    """Returns a new process that runs the `main` of a module of `core`, and prints to the log.

    The options are those of Popen, except that `env` adds to the usual environment.
    """
    environment = _environment() | options.pop("env", {})
    with log.opened() as file:
        options |= {"stdout": file, "stderr": file}
        # In a session of its own, since Ctrl+C in a console is for Blender.
        return launch.start(module, *arguments, env=environment, start_new_session=True, **options)


def start_blender(module: str, folder: Path) -> subprocess.Popen[bytes]:
    """Returns a new Blender without a window, which passes a folder to a module's `main`.

    `module` is that module's `__name__`. The new Blender has the factory's settings and a profile
    in the folder, so it loads none of the artist's add-ons and changes none of their files.
    """
    script, package = str(Path(__file__).with_name("second_blender.py")), __name__.rsplit(".", 3)[0]
    command = [sys.executable, "-P", script]  # if Blender is a module of Python
    if bpy.app.binary_path:
        options = "--background", "--factory-startup", "--python-use-system-env"
        command = [bpy.app.binary_path, *options, "--python-exit-code", "1", "--python", script]
    (profile := folder / "profile").mkdir()
    environment = {n: v for n, v in os.environ.items() if not n.startswith("BLENDER_USER_")}
    # Blender finds its own scripts and libraries, and needs only the extension's wheels.
    environment |= {"BLENDER_USER_RESOURCES": str(profile), "PYTHONPATH": _library_folders()}
    with log.opened() as file:
        return subprocess.Popen(
            [*command, "--", module.removeprefix(f"{package}."), str(folder)],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,  # where Cycles and the exporters list all that they do
            stderr=file,
            env=environment,
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )


def _library_folders() -> str:
    """Returns the folders that Pillow and numpy are imported from, listed like PATH."""
    specs = filter(None, map(importlib.util.find_spec, ("numpy", "PIL")))
    return os.pathsep.join(str(Path(spec.origin).parents[1]) for spec in specs if spec.origin)


def _environment() -> dict[str, str]:
    return {
        **{name: value for name, value in os.environ.items() if not name.startswith(_FOREIGN)},
        # The extension's wheels are only on Blender's own path.
        "PYTHONPATH": os.pathsep.join([str(user_folder.ROOT), *filter(None, sys.path)]),
        "NUMBA_CACHE_DIR": str(user_folder.kernel_cache()),
        "PYTHONIOENCODING": "utf-8",  # for the log
        "OPENBLAS_NUM_THREADS": "1",  # the solver runs its own threads
        launch.DLL_FOLDERS: os.pathsep.join(map(str, _runtime_folders())),
    }


def _runtime_folders() -> list[Path]:
    """Finds Blender's copy of the Visual C++ runtime, which numba needs and Windows may lack.

    It lies beside blender.exe, where Blender's python.exe does not look.
    """
    programs = (Path(each) for each in (bpy.app.binary_path, sys.executable) if each)
    folders = {parent / "blender.crt" for each in programs for parent in each.parents[:4]}
    return sorted(filter(Path.is_dir, folders))
