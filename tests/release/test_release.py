"""What users install: the zip, the wheel, and the zip in a real window."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest
import scenes
from PIL import Image

pytestmark = [pytest.mark.release, pytest.mark.timeout(1100)]
ROOT = Path(__file__).parents[2]

USE_THE_ZIP = """
import importlib.util, sys, bpy
assert not any(map(importlib.util.find_spec, ("citybrush", "numba", "scipy", "shapely")))
bpy.ops.extensions.package_install_files(
    filepath=sys.argv[1], repo="user_default", enable_on_install=True
)
bpy.ops.citybrush.new_terrain(landscape="COAST", size=2)
bpy.ops.citybrush.drop_downtown(radius=200)
bpy.ops.citybrush.generate()
assert bpy.context.scene.citybrush.terrain.citybrush.city.buildings > 100
with open("a.asc", "w") as file:
    file.write("ncols 2\\nnrows 2\\nxllcorner 11\\nyllcorner 48\\ncellsize 0.01\\n1 2\\n3 4\\n")
bpy.ops.citybrush.import_terrain(filepath="a.asc")
assert bpy.context.object.citybrush.use_location
bpy.ops.preferences.addon_disable(module="bl_ext.user_default.citybrush")
assert not hasattr(bpy.context.scene, "citybrush")
"""


def run(*command, cwd=ROOT, timeout=None, **environment):
    environment = os.environ | environment
    done = subprocess.run(
        command, cwd=cwd, env=environment, capture_output=True, text=True, timeout=timeout
    )
    assert done.returncode == 0, done.stdout[-4000:] + done.stderr[-4000:]
    return done.stdout + done.stderr


def build(folder, *options):
    run(sys.executable, "tools/build.py", "--output", folder, *options)
    (archive,) = folder.glob("*.zip")
    return archive


@pytest.fixture
def bare_python(tmp_path):
    """A Python that has bpy and numpy, linked from this one, and nothing of ours."""
    run(sys.executable, "-m", "venv", tmp_path / "venv")
    packages = next((tmp_path / "venv").glob("lib/*/site-packages"))
    wanted = (
        "bpy",
        "numpy",
        "requests",
        "urllib3",
        "idna",
        "certifi",
        "charset",
        "zstandard",
        "cython",
        "cattr",
        "typing_ext",
    )
    for item in Path(np.__file__).parents[1].iterdir():
        if item.name.lower().startswith(wanted):
            (packages / item.name).symlink_to(item)
    return tmp_path / "venv/bin/python"


@pytest.mark.thorough  # the window test installs a zip too
def test_the_zip_works_in_a_clean_profile(tmp_path, bare_python):
    (tmp_path / "profile").mkdir()
    run(
        bare_python,
        "-c",
        USE_THE_ZIP,
        build(tmp_path),
        cwd=tmp_path,
        BLENDER_USER_RESOURCES=str(tmp_path / "profile"),
    )


@pytest.mark.parametrize(
    ("platform", "python", "tag"),
    [("windows-x64", "3.11", "win_amd64"), ("macos-arm64", "3.13", "arm64")],
)
def test_a_zip_holds_the_wheels_of_its_own_platform(tmp_path, platform, python, tag):
    archive = build(tmp_path, "--platform", platform, "--python", python)
    names = zipfile.ZipFile(archive).namelist()
    wheels = sorted(Path(name).stem for name in names if name.endswith(".whl"))
    plain = [wheel for wheel in wheels if wheel.endswith("none-any")]
    native = [wheel for wheel in wheels if wheel not in plain]
    assert [w.split("-")[0] for w in plain] == ["affine", "attrs", "click"]
    assert (
        " ".join(w.split("-")[0] for w in native)
        == "llvmlite numba osmium pillow rasterio scipy shapely"
    )
    assert all(wheel.endswith(tag) and f"cp{python.replace('.', '')}" in wheel for wheel in native)
    assert archive.stat().st_size < 200e6 and "ui/starters/suburb.jpg" in names


@pytest.mark.parametrize("demo", [False, pytest.param(True, marks=pytest.mark.thorough)])
def test_a_wheel_from_git_runs_elsewhere(tmp_path, bare_python, demo):
    run(
        bare_python,
        "-m",
        "pip",
        "wheel",
        "--no-deps",
        "-w",
        tmp_path,
        f"git+{ROOT.as_uri()}",
        cwd=tmp_path,
    )
    run(
        bare_python,
        "-m",
        "pip",
        "install",
        f"{next(tmp_path.glob('*.whl'))}[blender]",
        cwd=tmp_path,
    )
    assert (
        "citybrush/ui/starters/suburb.jpg"
        in zipfile.ZipFile(next(tmp_path.glob("*.whl"))).namelist()
    )
    if not demo:
        # Apart, as in the product: once numba has compiled beside the add-on, bpy 4.5 never exits.
        for code in ("import citybrush.core.worker.tasks", "import citybrush as c; c.register()"):
            run(bare_python, "-c", code, cwd=tmp_path, timeout=120)
        assert "gallery" in run(bare_python.with_name("citybrush"), "--help", cwd=tmp_path)
        return
    run(bare_python.with_name("citybrush"), "demo", "--width", "240", cwd=tmp_path)
    assert (tmp_path / "out/city.blend").exists()
    assert np.array(Image.open(tmp_path / "out/city.png").convert("L")).std() > 10


@scenes.needs_shared
@pytest.mark.parametrize(
    "name",
    [
        "artist",
        *(
            pytest.param(n, marks=pytest.mark.thorough)
            for n in ("traffic", "exchange", "directing")
        ),
    ],
)
def test_an_artists_session_in_a_real_window(tmp_path, name):
    archive = build(tmp_path, "--python", "3.13")
    tool, script = scenes.SHARED / "tools/blender-window", ROOT / f"tests/window/{name}.py"
    output = run(
        "bash", tool, "run", script, archive, tmp_path, cwd=tmp_path, BLENDER_WINDOW_TIMEOUT="950"
    )
    assert "SESSION COMPLETE" in output and "Traceback" not in output, output[-4000:]
