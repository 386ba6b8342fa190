"""Files of the first release open in this one, and in one that has grown as later ones will."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[3]
# Each is a file, a pattern in it, and what a later release might have in its place.
GROWTH = [
    # A table, the basis and the traits of roads gain a column.
    ("core/model/city.py", r"(    replaced: Array .*\n)", r"\1    grime: Array = column(0.25)\n"),
    ("core/model/city.py", r"import Array, Table", "import Array, Table, column"),
    ("core/model/city.py", r'(\("width", "f4"\),)', r'("lanes", "i1"), \1'),
    ("core/model/basis.py", r'(\("town", "\?"\),)', r'("noise", "f4"), \1'),
    # A field is renamed.
    ("core/model/city.py", r"    enclosed: Array", "    ringed: Array"),
    ("core/incremental/retention.py", r"\.enclosed", ".ringed"),
    ("core/meshing/terrain/cover.py", r"\.enclosed", ".ringed"),
    ("core/model/migrations.py", r"FORMAT = (\d+)", r"FORMAT = \1 + 1"),
    (
        "core/model/migrations.py",
        r"\Z",
        "STEPS[FORMAT - 1] = lambda tree, _: "
        'rename_field(tree, "city.fabric.blocks.enclosed", "ringed")\n',
    ),
    # A setting and a parameter of every place type are added.
    (
        "core/model/settings.py",
        r"(    seed: int)",
        r'    decay: float = setting(0.2, "Decay", "How ruined")\n\1',
    ),
    (
        "core/model/place_types.py",
        r"(    arterial_spacing_u: float)",
        r'    arterial_trams: float = _share(0.3, "Trams", "How many")\n\1',
    ),
    # A place type is added, and a look and a class of road that are listed before the others.
    (
        "core/model/place_types.json",
        r"\}\s*\Z",
        ', "HARBOUR": {"label": "Harbour", "description": "Quays", "values": {"jobs": 40}}}',
    ),
    ("core/model/looks/built_in.py", r"CHOICES = \(", 'CHOICES = (("NORDIC", "Nordic", "Timber"),'),
    ("core/model/road_classes.py", r"(    [A-Z]+ = \d)\n", r"\1 + 1\n"),
    ("core/model/road_classes.py", r"(    HIGHWAY = )", r"    ALLEY = 0\n\1"),
    (
        "core/model/road_classes.py",
        r"(\ndef _column)",
        r"_STANDARDS[RoadClass.ALLEY] = _STANDARDS[RoadClass.STREET]\n\1",
    ),
]


def grown_copy(folder):
    package = folder / "citybrush"
    for name in ("core", "scene", "operators", "ui"):
        shutil.copytree(ROOT / name, package / name)
    shutil.copy(ROOT / "__init__.py", package)
    for name, pattern, replacement in GROWTH:
        text, count = re.subn(pattern, replacement, (package / name).read_text(encoding="utf-8"))
        assert count, (name, pattern)
        (package / name).write_text(text, encoding="utf-8")
    return folder


@pytest.mark.parametrize("release", ["this", "next"])
def test_cities_of_the_first_release_stand_through_generate_and_a_stroke(release, tmp_path):
    paths, kernels = [], os.environ["NUMBA_CACHE_DIR"]
    if release == "next":
        paths, kernels = [grown_copy(tmp_path)], shutil.copytree(kernels, tmp_path / "kernels")
    paths += [ROOT / "tests", *filter(None, [os.environ.get("PYTHONPATH")])]
    done = subprocess.run(
        [sys.executable, "-P", Path(__file__).with_name("reopening.py"), release],
        env=os.environ
        | {"PYTHONPATH": os.pathsep.join(map(str, paths)), "NUMBA_CACHE_DIR": str(kernels)},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr[-4000:]
    assert done.stdout.count("stands") == 3
