"""Times generations on real terrains, once warm: `python3 tools/dev.py bench`."""

import sys
import time
from pathlib import Path

import bpy
import numpy as np

import citybrush
from citybrush.core.layers import POPULATION
from citybrush.scene import solver, stamp, store

sys.path.append(str(Path(__file__).parent))
import real_terrains  # noqa: E402
import scenes  # noqa: E402


def peak_memory():
    """Of Blender and the worker together, in GB, where the system tells."""
    files = [Path(f"/proc/{process}/status") for process in ("self", solver.start().process.pid)]
    lines = [line for file in files if file.exists() for line in file.read_text().splitlines()]
    return sum(int(line.split()[1]) for line in lines if line.startswith("VmHWM")) / 1e6


def timed(label, ground, **options):
    started = time.perf_counter()
    bpy.ops.citybrush.generate(**options)
    seconds, city = time.perf_counter() - started, ground.citybrush.city
    print(f"{label}: {city.buildings:,} buildings, {seconds:.1f} s, peak {peak_memory():.1f} GB")


if not scenes.SHARED.is_dir():
    sys.exit("The elevation files in ../shared/terrain are missing.")
citybrush.register()
for make in real_terrains.CITIES:
    bpy.ops.wm.read_homefile(use_empty=True)
    ground = make()
    bpy.ops.citybrush.generate()
    for ground.citybrush.seed, ground.citybrush.detail in ((1, "ENVELOPE"), (2, "FULL")):
        timed(f"{make.__name__}, fresh, {ground.citybrush.detail}", ground, fresh=True)
    middle = np.median(store.load(ground).fabric.buildings.places, axis=0)
    stamp.spot(bpy.context, ground, POPULATION, middle + 400, 200, 0.8)
    timed(f"{make.__name__}, a stroke of 200 m, FULL", ground)
