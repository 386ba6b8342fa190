"""Starts a process of the add-on: `python -m core.runtime.launch MODULE ARGUMENT...`.

It prepares the process, and then calls the module's `main`. It needs no library, so it can report
one that is missing. Standard error is the log file, which the parent has opened.
"""

import faulthandler
import importlib
import logging
import os
import subprocess
import sys
from typing import Any

DLL_FOLDERS = "CITYBRUSH_DLL_FOLDERS"  # an environment variable that lists them like PATH
LOG_FORMAT = "%(asctime)s [%(process)d] %(levelname)s %(message)s"


def start(module: str, *arguments: str, **options: Any) -> subprocess.Popen[bytes]:
    """Runs a module's `main` in a new process with no window. The options are those of Popen."""
    return subprocess.Popen(
        [sys.executable, "-P", "-m", "core.runtime.launch", module, *arguments],
        stdin=subprocess.PIPE,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        **options,
    )


def main() -> None:
    """Sets up logging and the search for DLLs, and runs the module named by the first argument."""
    faulthandler.enable()  # so that a crash in native code leaves its traceback too
    logging.basicConfig(format=LOG_FORMAT)
    if sys.platform == "win32":
        for folder in filter(None, os.environ.get(DLL_FOLDERS, "").split(os.pathsep)):
            os.add_dll_directory(folder)
    importlib.import_module(sys.argv.pop(1)).main()


if __name__ == "__main__":
    main()
