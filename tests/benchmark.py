"""Times a fresh generation on real terrains, once warm: `python3 tools/dev.py bench`."""

import sys
import time
from pathlib import Path

import bpy

import citybrush

sys.path.append(str(Path(__file__).parent))

import real_terrains  # noqa: E402
import scenes  # noqa: E402

if not scenes.SHARED.is_dir():
    sys.exit("The elevation files in ../shared/terrain are missing.")
citybrush.register()
for make in real_terrains.CITIES:
    bpy.ops.wm.read_homefile(use_empty=True)
    settings = make().citybrush
    bpy.ops.citybrush.generate()
    for settings.seed in (1, 2, 3):
        started = time.perf_counter()
        bpy.ops.citybrush.generate(fresh=True)
        seconds, city = time.perf_counter() - started, settings.city
        print(
            f"{make.__name__}, seed {settings.seed}: {city.buildings:,} buildings, "
            f"{city.residents:,} people, {city.road_km:.0f} km of road, {seconds:.1f} s"
        )
