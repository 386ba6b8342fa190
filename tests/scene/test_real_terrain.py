import subprocess
import sys

import bpy
import numpy as np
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
@pytest.mark.parametrize("layout", ["EQUILIBRIUM", "PLANNED", "GROWN"])
def test_a_city_on_real_terrain_passes_both_checks(ops, tmp_path, make, seed, layout):
    ground = make()
    settings = ground.citybrush
    settings.seed, settings.layout = seed, layout
    if layout != "EQUILIBRIUM":
        for name in ("cb_population", "cb_jobs"):
            scenes.paint(ground, name, np.zeros(len(ground.data.vertices)))
        settings.population, settings.plan_scale, settings.detail = 35_000, 0.25, "ENVELOPE"
    ops.generate()
    assert settings.city.buildings > 5000
    assert settings.city.unplaced_residents < 0.1 * settings.city.residents
    scenes.assert_no_holes(3000)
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
