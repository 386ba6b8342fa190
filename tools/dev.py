#!/usr/bin/env python3
"""Sets up .venv and runs one task. Needs only Python 3.11 or 3.13.

demo     paint, generate and render a sample city into out/
gallery  render seven shots into out/gallery/
test     run the tests; further arguments go to pytest
lint     run ruff and mypy
build    write extension zips into dist/
bench    measure speed; further arguments choose the cases
digests  print digests of sample cities, to compare before and after a change
kernels  list the kernels that are compiled ahead, after a change to them
"""

import argparse
import hashlib
import os
import shutil
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PYTHONS = ((3, 11), (3, 13))  # those for which bpy exists
SOURCES = ("__init__.py", "cli.py", "core", "operators", "scene", "ui")


def environment() -> Path:
    """Returns the Python of the virtual environment, which it first makes or updates if needed."""
    if sys.version_info[:2] not in PYTHONS:
        sys.exit("Blender's Python module needs Python 3.11 or 3.13. Run this with one of those.")
    version = f"{sys.version_info.major}.{sys.version_info.minor}"
    folder = ROOT / ".venv"
    if (folder / "pyvenv.cfg").exists() and f"= {version}." not in (
        folder / "pyvenv.cfg"
    ).read_text():
        folder = ROOT / f".venv-{version}"
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    files = ("requirements.txt", "requirements-dev.txt", "pyproject.toml")
    wanted = hashlib.sha256(b"".join((ROOT / name).read_bytes() for name in files) + bytes(ROOT))
    stamp = folder / "installed.txt"
    if not (stamp.exists() and stamp.read_text() == wanted.hexdigest()):
        print(f"Setting up {folder.name}", flush=True)
        if not python.exists():
            venv.create(folder, with_pip=True)
        run(python, "-m", "pip", "install", "--quiet", "-r", "requirements-dev.txt", "-e", ".")
        stamp.write_text(wanted.hexdigest())
    return python


def run(*command: str | Path, folder: Path = ROOT) -> None:
    """Runs a command in a folder, and exits with its status if it fails."""
    if status := subprocess.run(command, cwd=folder, check=False).returncode:
        sys.exit(status)


def lint(python: Path) -> None:
    """Runs ruff and mypy over the add-on and the tools, and exits at the first that fails."""
    run(python, "-m", "ruff", "check")
    run(python, "-m", "ruff", "format", "--check")
    run(python, "-m", "mypy", "--explicit-package-bases", "tools")
    with tempfile.TemporaryDirectory() as name:  # mypy takes the package's name from its folder
        folder = Path(name)
        (folder / "citybrush").mkdir()
        for source in SOURCES:
            copy = shutil.copytree if (ROOT / source).is_dir() else shutil.copy2
            copy(ROOT / source, folder / "citybrush" / source)
        options = (
            f"--config-file={ROOT / 'pyproject.toml'}",
            f"--cache-dir={ROOT / '.mypy_cache'}",
        )
        run(python, "-m", "mypy", *options, "citybrush", folder=folder)


def main() -> None:
    """Runs the task that the command line names."""
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    tasks = ("demo", "gallery", "test", "lint", "build", "bench", "digests", "kernels")
    parser.add_argument("task", choices=tasks)
    parser.add_argument("arguments", nargs=argparse.REMAINDER)
    options = parser.parse_args()
    python = environment()
    if options.task == "lint":
        lint(python)
        return
    if options.task == "kernels":
        for _ in range(2):
            run(python, "-P", "tools/kernels.py", "core/runtime/signatures.json")
        return
    commands = {
        "demo": ("-m", "citybrush.cli", "demo"),
        "gallery": ("-m", "citybrush.cli", "gallery"),
        "test": ("-m", "pytest"),
        "build": ("tools/build.py",),
        "bench": ("tests/benchmark.py",),
        "digests": ("tests/city_digests.py",),
    }
    run(python, "-P", *commands[options.task], *options.arguments)


if __name__ == "__main__":
    main()
