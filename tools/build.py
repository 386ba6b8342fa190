"""Builds extension zips, one for each platform and Python, with the solver's wheels inside."""

import argparse
import importlib.util
import json
import platform
import shutil
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
SHIPPED = ("__init__.py", "LICENSE", "core", "operators", "scene", "ui")
# Blender's name for each platform, and the wheel tags that run on it.
PLATFORMS = {
    "linux-x64": ("manylinux2014_x86_64", "manylinux_2_27_x86_64", "manylinux_2_28_x86_64"),
    "macos-arm64": ("macosx_12_0_arm64",),
    "windows-x64": ("win_amd64",),
}
# Official Blenders have 3.11 up to 5.0, and 3.13 from 5.1. Linux distributions use their own.
PYTHONS = ("3.11", "3.13")


def this_platform() -> str:
    """Returns Blender's name for this machine's platform, such as "linux-x64"."""
    system = {"Darwin": "macos"}.get(platform.system(), platform.system().lower())
    machine = platform.machine().lower()
    return (
        f"{system}-{ {'x86_64': 'x64', 'amd64': 'x64', 'aarch64': 'arm64'}.get(machine, machine) }"
    )


def download_wheels(target: str, python: str, folder: Path) -> list[Path]:
    """Downloads the required wheels for a platform and a Python, and returns their paths.

    Their dependencies are left out: numpy is Blender's own, and must never be shipped.
    """
    command = [
        sys.executable,
        "-m",
        "pip",
        "download",
        "--quiet",
        "--no-deps",
        "--only-binary=:all:",
    ]
    command += [f"--platform={tag}" for tag in PLATFORMS[target]]
    command += [
        f"--python-version={python}",
        f"--dest={folder}",
        "-r",
        str(ROOT / "requirements.txt"),
    ]
    subprocess.run(command, check=True)
    return sorted(folder.glob("*.whl"))


def blender_builder() -> Path:
    """Returns the path of Blender's own packaging script, which also validates the manifest."""
    spec = importlib.util.find_spec("bpy")
    if spec is None or spec.origin is None:
        sys.exit("The build needs bpy. Run it as: python3 tools/dev.py build")
    return next(Path(spec.origin).parent.glob("*/scripts/addons_core/bl_pkg/cli/blender_ext.py"))


def build(target: str, python: str, output: Path) -> Path:
    """Builds the zip for one platform and Python in the folder `output`, and returns its path."""
    manifest = (ROOT / "blender_manifest.toml").read_text(encoding="utf-8")
    version = tomllib.loads(manifest)["version"]
    archive = output / f"citybrush-{version}-{target}-py{python}.zip"
    output.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as name:
        stage = Path(name)
        for item in SHIPPED:
            if (ROOT / item).is_dir():
                shutil.copytree(
                    ROOT / item, stage / item, ignore=shutil.ignore_patterns("__pycache__")
                )
            else:
                shutil.copy(ROOT / item, stage)
        wheels = [
            f"./wheels/{wheel.name}" for wheel in download_wheels(target, python, stage / "wheels")
        ]
        extra = f"platforms = {json.dumps([target])}\nwheels = {json.dumps(wheels)}\n"
        (stage / "blender_manifest.toml").write_text(extra + manifest, encoding="utf-8")
        arguments = ["build", f"--source-dir={stage}", f"--output-filepath={archive}"]
        subprocess.run([sys.executable, str(blender_builder()), *arguments], check=True)
    return archive


def main() -> None:
    """Builds the zips that the command line asks for."""
    parser = argparse.ArgumentParser(prog="dev.py build", description=__doc__)
    parser.add_argument("--platform", action="append", choices=PLATFORMS, help="default: this one")
    parser.add_argument("--python", action="append", choices=PYTHONS, help="default: this one")
    parser.add_argument("--all", action="store_true", help="every platform and Python")
    parser.add_argument("--output", type=Path, default=ROOT / "dist")
    options = parser.parse_args()
    targets = PLATFORMS if options.all else options.platform or [this_platform()]
    pythons = PYTHONS if options.all else options.python or [f"3.{sys.version_info.minor}"]
    for target in targets:
        if target not in PLATFORMS:
            parser.error(f"there is no zip for {target}; choose one with --platform")
        for python in pythons:
            build(target, python, options.output.resolve())


if __name__ == "__main__":
    main()
