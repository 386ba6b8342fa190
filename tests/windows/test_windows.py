"""The Windows builds of Python, bpy and the wheels, under Wine."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import rasters
import scenes
import shapely
from PIL import Image

pytestmark = [pytest.mark.windows, pytest.mark.timeout(1200), scenes.needs_shared]
ROOT = Path(__file__).parents[2]
TOOL = scenes.SHARED / "tools" / "windows-python"
CACHE = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache"))
INSTALLED = Path(os.environ.get("WINDOWS_PYTHON_ROOT", CACHE / "windows-python"))
FOR_TESTS = ("bpy==4.5.18", "numpy==1.26.4", "pytest==9.2.0", "pytest-timeout==2.4.0")
FOR_TESTS += ("colorama==0.4.6", "tifffile==2025.5.10")
LONGEST = 900  # seconds for one command


def on_windows(path):
    return "Z:" + str(path).replace("/", "\\")


def run(*command, **environment):
    options = {"cwd": ROOT, "env": os.environ | environment, "errors": "replace"}
    try:
        done = subprocess.run(command, capture_output=True, timeout=LONGEST, **options)
    except subprocess.TimeoutExpired as error:  # any process that stays holds the output open
        left = subprocess.getoutput("ps -eo pid,stat,time,args | grep '[.]exe'")
        pytest.fail(f"It printed {(error.stdout or b'')[-6000:]}, and these still run:\n{left}")
    assert done.returncode == 0, done.stdout[-6000:] + done.stderr[-6000:]
    return done.stdout


@pytest.fixture(scope="module")
def place(tmp_path_factory):
    """A folder that holds the package, and the profile of a user with a very long name."""
    if sys.platform != "linux" or sys.version_info[:2] != (3, 11):
        pytest.skip("Wine is set up from Python 3.11 on Linux")
    run("bash", TOOL, "install", "-r", "requirements.txt", *FOR_TESTS)
    folder = tmp_path_factory.mktemp("windows")
    (folder / "citybrush").symlink_to(ROOT)
    return folder


@pytest.fixture(scope="module")
def python(place):
    # The add-on's own folder then begins at 150 characters or more.
    profile = place / "Jürgen 山田 ".ljust(110 - len(str(place)), "x")
    profile.mkdir()
    usual = {"WINDOWS_PYTHON_PATH": str(place), "BLENDER_USER_RESOURCES": on_windows(profile)}
    usual["NUMBA_CACHE_DIR"] = ""
    return lambda *given, **more: run("bash", TOOL, "run", "-P", *given, **usual | more)


@pytest.mark.thorough
def test_the_demo(python, place):
    output = python("-m", "citybrush.cli", "demo", "--width", "320", "-o", on_windows(place))
    assert "buildings" in output and (place / "city.blend").exists()
    assert np.array(Image.open(place / "city.png").convert("L")).std() > 10


@pytest.mark.thorough
def test_the_same_kernels_build_the_same_towns_as_here(python, place):
    script, files = "tests/windows/solver_summary.py", [place / "there", place / "here"]
    cache = next(place.glob("J*/datafiles/citybrush/compiled-*"), place / "kernels")
    for _ in range(2):  # a kernel that was just compiled within another is missed
        python(script, on_windows(files[0]), NUMBA_CACHE_DIR=on_windows(cache))
        run(sys.executable, script, files[1])
    there, here = (json.loads(file.read_text()) for file in files)
    assert there["kernels"].keys() == here["kernels"].keys()
    for name, figures in here["towns"].items():
        assert there["towns"][name] == pytest.approx(figures, rel=0.02)


def test_a_helper_that_never_began_ends_with_its_worker(python):
    assert "The helper ended." in python("tests/windows/killed_worker.py")


USUAL = ("tests/scene/processes/test_processes.py",)
FURTHER = (
    "tests/scene/test_mishaps.py::test_a_released_file_opens_whole_and_continues",
    "tests/core/io",
    "tests/scene/write/test_small_edits.py",
    "tests/operators/test_bad_input.py",
)


@pytest.mark.parametrize("chosen", [USUAL, pytest.param(FURTHER, marks=pytest.mark.thorough)])
def test_the_tests_that_touch_files_and_processes(python, chosen):
    assert " passed" in python("-m", "pytest", "-q", "-p", "no:cacheprovider", *chosen)


def test_the_zip_with_blenders_own_runtime_and_a_virus_scanner(python, place, tmp_path):
    run(sys.executable, "tools/build.py", "--output", tmp_path, "--platform", "windows-x64")
    binaries, runtime = tmp_path / "4.5" / "python" / "bin", tmp_path / "blender.crt"
    for folder in (binaries, runtime, tmp_path / "site"):
        folder.mkdir(parents=True)
    for item in (INSTALLED / "python").iterdir():
        if item.is_file():
            shutil.copy(item, runtime if item.name.startswith("msvcp") else binaries)
        elif item.name != "Library":
            (binaries / item.name).symlink_to(item)
    (binaries / "Library" / "bin").mkdir(parents=True)
    for item in (INSTALLED / "python" / "Library" / "bin").glob("*.dll"):
        if not item.name.startswith("msvcp"):
            (binaries / "Library" / "bin" / item.name).symlink_to(item)
    for item in (INSTALLED / "site").iterdir():
        if item.name.startswith(("bpy", "numpy", "certifi")):
            (tmp_path / "site" / item.name).symlink_to(item)
    corners = [(5, 5), (75, 95)]
    _, *street = rasters.geotiff(
        tmp_path / "Höhe 地形.tif", rasters.HILL / 3, 32632, (11.28, 49.51), 10, cells=corners
    )
    (tmp_path / "streets.geojson").write_text(shapely.to_geojson(shapely.LineString(street)))

    # The kernels are the same, so they need not be compiled again.
    for cache in place.glob("J*/datafiles/citybrush/compiled-*"):
        home = cache.parents[2] / "extensions" / ".user" / "user_default" / "citybrush"
        shutil.copytree(cache, home / cache.name)
    given = map(on_windows, (next(tmp_path.glob("*.zip")), tmp_path))
    python("tests/windows/session.py", *given, WINEDLLOVERRIDES="msvcp140=n")

    session = json.loads((tmp_path / "session.json").read_text())
    assert min(session["buildings"]) > 50 and len(session["home"]) >= 150
    assert (tmp_path / "held.txt").read_text().count("held") > 50
    roads = shapely.from_geojson((tmp_path / "plan" / "roads.geojson").read_text())
    assert roads.distance(shapely.LineString(street).centroid) < 1e-5
    assert len(list((tmp_path / "game").glob("*_LOD2.gltf"))) > 0
