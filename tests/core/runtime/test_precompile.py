"""Kernels are compiled ahead, by several processes that share one cache."""

import json
import os
import subprocess
import sys
from pathlib import Path

from core.runtime import precompile

ROOT = Path(precompile.__file__).parents[2]


def test_the_list_holds_the_kernels_that_a_first_city_calls(tmp_path):
    listed = json.loads(precompile.LIST.read_text())
    for entry in listed.items():
        precompile.compile_module(entry)
    folders = {getattr(sys.modules[m], own[0][0]).stats.cache_path for m, own in listed.items()}
    files = [set(Path(folder).iterdir()) for folder in folders]
    subprocess.run([sys.executable, ROOT / "tools" / "kernels.py", tmp_path / "list"], check=True)
    assert json.loads((tmp_path / "list").read_text()) == listed, "Run tools/dev.py kernels"
    assert [set(Path(folder).iterdir()) for folder in folders] == files


WRITER = """
import sys, numpy as np
from core.geometry.bins import extent
for kind in sys.argv[1:]:
    assert extent(np.array([[1, 2, 3, 4]], kind)) == (1, 2, 3, 4)
print(sum(extent.stats.cache_misses.values()))
"""


def test_a_cache_that_cannot_be_written_costs_only_time(tmp_path):
    (tmp_path / "file").touch()
    environment = {"NUMBA_CACHE_DIR": str(tmp_path / "file"), "PYTHONPATH": str(ROOT)}
    command = [sys.executable, "-P", "-c", WRITER, "f8"]
    done = subprocess.run(command, env=os.environ | environment, capture_output=True, text=True)
    assert done.stdout.strip() == "1" and "could not be kept" in done.stderr


def test_processes_that_compile_at_once_lose_nothing_and_mend_a_damaged_file(tmp_path):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path), "PYTHONPATH": str(ROOT)}

    def start(*kinds):
        command = [sys.executable, "-P", "-c", WRITER, *kinds]
        return subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True)

    assert [each.communicate()[0].strip() for each in [start("f8"), start("f4")]] == ["1", "1"]
    assert start("f8", "f4").communicate()[0].strip() == "0"
    damaged = next(tmp_path.rglob("*.nbc"))
    damaged.write_bytes(damaged.read_bytes()[:100])
    assert [start("f8", "f4").communicate()[0].strip() for _ in range(2)] == ["1", "0"]
