"""What the system can do to the add-on: hold its files, lose its libraries, stop its solver."""

import re
import sys
from pathlib import Path
from types import SimpleNamespace

import bpy
import pytest
import scenes

from citybrush.core import records
from citybrush.core.runtime import disk
from citybrush.scene.io import bug_report
from citybrush.scene.processes import log, solver, user_folder
from citybrush.scene.storage import stored_city

# Denies the first tries at opening, renaming or removing each file of a job, as a scanner does.
SCANNER = """
import collections, os, sys
tries, active = collections.Counter(), [True]
def scan(event, arguments):
    if active and event in ("open", "os.rename", "os.remove") and PATTERN.search(str(arguments[0])):
        tries[event, str(arguments[0])] += 1
        if tries[event, str(arguments[0])] <= DENIALS:
            raise PermissionError(13, "Permission denied", str(arguments[0]))
sys.addaudithook(scan)
"""


@pytest.fixture
def in_worker(tmp_path, monkeypatch):
    """Puts modules in front of the real ones, for the processes that start from now on."""

    def put(**modules):
        solver.stop()
        for name, text in modules.items():
            (tmp_path / f"{name}.py").write_text(text, "utf-8")
        monkeypatch.setattr(sys, "path", [str(tmp_path), *sys.path])

    yield put
    solver.stop()


@pytest.fixture
def scanner():
    """Starts one in Blender's process, and returns its source."""
    started = []

    def start(pattern, denials):
        source = f"import re\nPATTERN, DENIALS = re.compile({pattern!r}), {denials}\n{SCANNER}"
        exec(source, names := {})
        started.append(names)
        return source

    yield start
    for names in started:
        names["active"].clear()


def village():
    ground = scenes.painted_hill()
    scenes.paint(ground, "cb_population", scenes.spot(ground, radius=200))
    return ground


def made(ground):
    tiles = {entry.name: entry.digest.split()[0] for entry in ground.citybrush.city.tiles}
    return records.digest(stored_city.load(ground)), tiles


def logged(error):
    return Path(re.search(r"The log is (.*\.log)", str(error.value))[1]).read_text(errors="replace")


def test_files_that_are_held_for_a_moment_change_nothing(ops, in_worker, scanner):
    ground = village()
    ground.citybrush.detail = "FULL"
    ops.generate()
    calm, before = made(ground), log.latest(10**9)
    ops.clear()
    in_worker(sitecustomize=scanner(r"jobs-\w+.(?!progress)", 3))
    ops.generate()
    assert made(ground) == calm
    assert "Traceback" not in log.latest(10**9)[len(before) :]


def test_a_file_that_stays_held_is_named_and_the_city_stays(ops, scanner, monkeypatch):
    ground = village()
    ops.generate()
    before, ground.citybrush.seed = (made(ground), scenes.census()), 1
    monkeypatch.setattr(disk, "PATIENCE", 0.05)
    scanner(r"\.tiles$", 10**9)
    with pytest.raises(RuntimeError, match=r"cannot be used .*\.tiles.*virus scanner") as error:
        ops.generate()
    assert (made(ground), scenes.census()) == before and "PermissionError" in logged(error)


def test_a_worker_that_cannot_answer_says_why(ops, in_worker):
    village()
    source = f"import re\nPATTERN, DENIALS = re.compile('request$'), 10**9\n{SCANNER}"
    in_worker(sitecustomize=f"{source}\nimport core.runtime.disk as d\nd.PATIENCE = 0.05")
    with pytest.raises(RuntimeError, match="virus scanner") as error:
        ops.generate()
    assert "PermissionError" in logged(error)


def test_a_fault_in_the_solver_names_the_log_and_is_in_the_bug_report(ops, in_worker, capfd):
    ground = village()
    ground.citybrush.seed, ground.citybrush.tree_density = 41, 0.25
    in_worker(sitecustomize="import numpy\nnumpy.linspace = lambda *_, **__: [][7]")
    with pytest.raises(RuntimeError, match=r"The solver failed \(IndexError") as error:
        ops.generate()
    assert "Traceback" in logged(error)
    ops.copy_bug_report()
    report = capfd.readouterr().out
    for part in (bpy.app.version_string, "numba 0.", "seed = 41", "tree_density = 0.25", "[][7]"):
        assert part in report
    assert "lamp_density" not in report and "Traceback" in bug_report.text(bpy.context.scene)


@pytest.mark.parametrize(
    ("module", "text", "words"),
    [
        ("shapely", "raise ModuleNotFoundError(name='shapely')", "shapely is missing"),
        ("shapely", "__version__ = '1.8.5'", "shapely is version 1.8.5, but CityBrush needs 2.1"),
        ("llvmlite", "raise OSError('no MSVCP140.dll')", r"numba cannot be loaded \(no MSVCP140"),
    ],
)
def test_a_library_that_is_missing_or_replaced_is_named(ops, in_worker, module, text, words):
    village()
    in_worker(**{module: text})
    with pytest.raises(RuntimeError, match=f"{words}.*Reinstall CityBrush"):
        ops.generate()


def test_the_reader_says_so_too(ops, in_worker, tmp_path):
    in_worker(rasterio="import a_library_that_is_gone")
    with pytest.raises(RuntimeError, match="a_library_that_is_gone is missing.*Reinstall"):
        ops.import_terrain(filepath=str(tmp_path / "a.tif"))


def test_every_path_in_the_user_folder_is_short(ops, in_worker, tmp_path):
    """Also those that are there only for a moment."""
    home, seen = user_folder.path(), tmp_path / "seen"
    seen.mkdir()
    in_worker(
        sitecustomize=f"""
import os, sys
file = open(os.path.join({str(seen)!r}, str(os.getpid())), "w", 1, "utf-8")
sys.addaudithook(lambda event, given: event == "open" and file.write(str(given[0]) + "\\n"))
"""
    )
    village().citybrush.detail = "FULL"
    ops.generate()
    opened = [line for file in seen.iterdir() for line in file.read_text("utf-8").splitlines()]
    own = [Path(line) for line in opened if line.startswith(str(home))]
    assert {".nbc", ".partial"} <= {path.suffix for path in own}
    assert max(len(str(path.relative_to(home))) for path in (*own, log.path())) < 100


@pytest.mark.thorough
def test_a_city_is_made_though_no_kernel_can_be_kept(ops, in_worker, tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setattr(user_folder, "kernel_cache", lambda: tmp_path / "file" / "cache")
    in_worker()
    ground = village()
    ops.generate()
    assert ground.citybrush.city.buildings > 50


def test_a_user_folder_that_cannot_be_made_gives_way_to_a_temporary_one(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("BLENDER_USER_DATAFILES", str(tmp_path / "file"))
    monkeypatch.setenv("BLENDER_USER_RESOURCES", str(tmp_path / "file"))
    assert user_folder.path().is_dir() and tmp_path not in user_folder.path().parents


@pytest.mark.parametrize(
    "winapi",
    [None, SimpleNamespace(), SimpleNamespace(CreateFile=lambda: 0)],
    ids=["missing", "without CreateFile", "with another CreateFile"],
)
def test_the_log_is_appended_to_on_a_windows_without_winapi(tmp_path, monkeypatch, winapi):
    monkeypatch.setattr(user_folder, "path", lambda: tmp_path)
    monkeypatch.setattr(log, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setitem(sys.modules, "_winapi", winapi)
    monkeypatch.setitem(sys.modules, "msvcrt", SimpleNamespace())
    for line in (b"one\n", b"two\n"):
        with log.opened() as file:
            file.write(line)
    assert log.path().read_bytes() == b"one\ntwo\n"
