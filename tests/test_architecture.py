import ast
import graphlib
import subprocess
import sys
import tomllib
from collections import defaultdict
from pathlib import Path

import pytest

from core.runtime import libraries

ROOT = Path(__file__).parents[1]
LAYERS = ("core", "scene", "operators", "ui")


def imports(path):
    """Absolute names, and the top folder of the project that each relative import reaches."""
    package = path.relative_to(ROOT).parts[:-1]
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = package[: len(package) - node.level + 1] if node.level else ()
            for alias in node.names:
                yield (*base, *(node.module or alias.name).split("."))[0]


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_go_one_way(layer):
    forbidden = {*LAYERS[LAYERS.index(layer) + 1 :], "citybrush", "pickle"}
    forbidden |= {"bpy", "mathutils", "bmesh"} if layer == "core" else {"threading"}
    paths = list((ROOT / layer).rglob("*.py"))
    assert paths
    for path in paths:
        own_processes = (
            {"pickle"} if path.name in ("process_pool.py", "kernel_cache.py") else set()
        )  # and never a saved file
        assert not (forbidden - own_processes) & set(imports(path)), path


def imported_modules(path):
    """The modules of the project that a file imports anywhere, each as the parts of its path."""
    package = path.relative_to(ROOT).parts[:-1]
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level:
            base = (*package[: len(package) - node.level + 1], *(node.module or "").split("."))
            yield from ((*filter(None, base), alias.name) for alias in node.names)


def test_no_package_or_module_is_in_a_cycle_with_those_beside_it():
    graphs = defaultdict(lambda: defaultdict(set))
    for path in (path for layer in LAYERS for path in (ROOT / layer).rglob("*.py")):
        own = path.relative_to(ROOT).with_suffix("").parts
        for other in imported_modules(path):
            depth = next(n for n in range(len(own)) if own[n] != other[n])
            graphs[own[:depth]][own[depth]].add(other[depth])
    assert {"roads", "model"} <= graphs["core",]["layouts"]
    for graph in graphs.values():
        graphlib.TopologicalSorter(graph).prepare()  # its error names the cycle


@pytest.mark.parametrize("layer", ["core", "scene"])
def test_few_modules_lie_loose(layer):
    assert len(list((ROOT / layer).glob("*.py"))) <= 8


def test_geometry_and_the_runtime_know_nothing_of_cities():
    for package, allowed in (("runtime", set()), ("geometry", {"runtime"})):
        for path in (ROOT / "core" / package).rglob("*.py"):
            used = {other[1] for other in imported_modules(path)}
            assert used <= {package, "errors", "progress", "records", *allowed}, path


def test_the_manifest_and_the_package_agree():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    manifest = tomllib.loads((ROOT / "blender_manifest.toml").read_text())
    assert project["project"]["version"] == manifest["version"]
    folders = {
        path.parent.relative_to(ROOT) for layer in LAYERS for path in (ROOT / layer).rglob("*.py")
    }
    packages = {".".join(("citybrush", *folder.parts)) for folder in folders}
    assert set(project["tool"]["setuptools"]["packages"]) == {"citybrush", *packages}


def test_the_libraries_are_checked_against_the_versions_that_the_package_asks_for():
    asked = {
        f"{'pillow' if name == 'PIL' else name}>={least}" + (f",<{beyond}" if beyond else "")
        for name, (least, beyond) in libraries.VERSIONS.items()
    }
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    assert asked == set(project["dependencies"])


SCRIPT = """
import sys, threading, bpy, citybrush
citybrush.register()
bpy.ops.citybrush.new_terrain(landscape="PLAIN", size=1)
bpy.ops.citybrush.drop_downtown(radius=100, level=0.6)
bpy.ops.citybrush.generate()
bpy.ops.citybrush.export_plan(directory="plan")
bpy.ops.citybrush.export_game(directory="game", texture_size=32, levels=1, props=False)
bpy.ops.citybrush.set_up_shot()
with open("a.asc", "w") as file:
    file.write("ncols 2\\nnrows 2\\nxllcorner 11\\nyllcorner 48\\ncellsize 0.01\\n1 2\\n3 4\\n")
bpy.ops.citybrush.import_terrain(filepath="a.asc")
assert not {"numba", "scipy", "shapely", "rasterio"} & set(sys.modules)
assert threading.active_count() == 1
"""


def test_blender_loads_no_solver_library_and_exits_without_unregistering(tmp_path):
    done = subprocess.run(
        [sys.executable, "-c", SCRIPT], cwd=tmp_path, capture_output=True, text=True, timeout=400
    )
    assert done.returncode == 0, done.stderr
    assert (tmp_path / "plan" / "buildings.geojson").exists()
