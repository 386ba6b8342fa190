"""The script of a Blender without a window, which calls the `main` of one module of the add-on.

Its last two arguments are that module's name within the add-on, and a folder to pass to it.
"""

import importlib
import importlib.util
import logging
import os
import sys
from pathlib import Path

_PACKAGE = "citybrush"


def main() -> None:
    """Registers this very copy of the add-on, wherever it is installed, and runs the module."""
    importlib.import_module("bpy")  # which makes `mathutils` available, if Blender is a module
    name, folder = sys.argv[-2:]
    path = Path(__file__).resolve().parents[2] / "__init__.py"
    spec = importlib.util.spec_from_file_location(_PACKAGE, path)
    assert spec and spec.loader
    addon = sys.modules[_PACKAGE] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(addon)
    addon.register()
    # Standard error is the first Blender's log.
    logging.getLogger(_PACKAGE).addHandler(logging.StreamHandler())
    importlib.import_module(f"{_PACKAGE}.{name}").main(Path(folder))
    os._exit(0)  # freeing a city would take seconds


if __name__ == "__main__":
    main()
