import subprocess
import sys

import bpy
import pytest
import real_terrains
import scenes
from designs import seeds


@scenes.needs_shared
@pytest.mark.parametrize("seed", seeds(1, 3))
@pytest.mark.parametrize(
    "make",
    [real_terrains.CITIES[0], pytest.param(real_terrains.CITIES[1], marks=pytest.mark.thorough)],
)
def test_a_city_on_real_terrain_passes_both_checks(ops, tmp_path, make, seed):
    settings = make().citybrush
    settings.seed = seed
    ops.generate()
    assert settings.city.buildings > 5000
    assert settings.city.unplaced_residents < 0.1 * settings.city.residents
    ops.export_plan(directory=str(tmp_path))
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "city.blend"))
    for tool, *arguments in (
        ("check_plan.py", tmp_path),
        ("check_scene.py", tmp_path / "city.blend", tmp_path),
    ):
        done = subprocess.run(
            [sys.executable, "-B", scenes.SHARED / "tools" / tool, *arguments],
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, done.stdout + done.stderr
