"""Does the work of the `citybrush` command, through the same operators that the panel uses."""

from pathlib import Path

import bpy
import numpy as np
from mathutils import Vector

from ..core.model.layers import JOBS, PARK, POPULATION
from ..scene.paint import stamp
from ..scene.read import curves

# The demo's brush work on a 6 km coast: layer, x, y and radius in metres, and grey.
_SPOTS = (
    (POPULATION, 0, -100, 1650, 0.5),
    (POPULATION, 0, -250, 1000, 0.74),
    (POPULATION, -1100, -850, 650, 0.55),
    (POPULATION, 1000, -850, 550, 0.58),
    (JOBS, 0, -230, 400, 0.95),
    (JOBS, 1750, -700, 350, 0.4),
    (PARK, -520, 50, 200, 1.0),
)
_HIGHWAY = ((-3000, -700), (-1800, -100), (-800, 700), (500, 800), (1700, -50), (3000, -400))


def paint_demo(context: bpy.types.Context) -> bpy.types.Object:
    """Adds the demo's coast with its paint and its highway, and returns the terrain object."""
    bpy.ops.citybrush.new_terrain(landscape="COAST", size=6)
    ground = context.scene.citybrush.terrain
    for layer, x, y, radius, grey in _SPOTS:
        stamp.spot(context, ground, layer, np.array([x, y]), radius=radius, grey=grey)
    points = [ground.ray_cast((0.999 * x, y, 5000), (0, 0, -1))[1] for x, y in _HIGHWAY]
    curves.add_road(context.scene, ground, [Vector(point) for point in points])
    return ground


def use_cycles(scene: bpy.types.Scene, *, width: int, samples: int) -> None:
    """Sets a scene up for a quick 16:9 render in Cycles, `width` pixels wide."""
    scene.render.engine, scene.cycles.samples = "CYCLES", samples
    scene.render.resolution_x, scene.render.resolution_y = width, width * 9 // 16
    scene.cycles.max_bounces, scene.cycles.diffuse_bounces = 3, 2
    scene.cycles.caustics_reflective = scene.cycles.caustics_refractive = False


def demo(folder: Path, *, seed: int, width: int) -> str:
    """Generates and renders the demo in an empty file, and returns a summary to print.

    It writes city.blend and city.png, which is `width` pixels wide, into the folder.
    """
    folder.mkdir(parents=True, exist_ok=True)
    bpy.ops.wm.read_homefile(use_empty=True)
    ground = paint_demo(bpy.context)
    ground.citybrush.seed = seed
    bpy.ops.citybrush.generate()
    bpy.ops.citybrush.set_up_shot()
    scene = bpy.context.scene
    use_cycles(scene, width=width, samples=8)
    scene.render.filepath = "//city.png"
    bpy.ops.wm.save_as_mainfile(filepath=str(folder / "city.blend"), compress=True)
    bpy.ops.render.render(write_still=True)
    return f"{_summary(ground)}\nWrote city.blend and city.png in {folder}"


def generate(blend: Path, output: Path, *, seed: int | None, fresh: bool, plan: Path | None) -> str:
    """Generates the city of a painted .blend, saves it as `output`, and returns a summary.

    A `seed` of None keeps the terrain's own. With `fresh`, the file's previous city is ignored. If
    a `plan` folder is given, the plan is exported into it.
    """
    if output.is_dir() or output.suffix.lower() != ".blend":
        raise RuntimeError(f"the output must be a file name that ends in .blend, not {output}")
    bpy.ops.wm.open_mainfile(filepath=str(blend))
    ground = bpy.context.scene.citybrush.terrain
    if ground and seed is not None:
        ground.citybrush.seed = seed
    bpy.ops.citybrush.generate(fresh=fresh)
    output.parent.mkdir(parents=True, exist_ok=True)
    bpy.ops.wm.save_as_mainfile(filepath=str(output), compress=True)
    if plan:
        bpy.ops.citybrush.export_plan(directory=str(plan.resolve()))
    return f"{_summary(ground)}\nWrote {output}"


def _summary(ground: bpy.types.Object) -> str:
    city = ground.citybrush.city
    return (
        f"{city.buildings:,} buildings, {city.residents:,} people "
        f"({city.unplaced_residents:,} left out), "
        f"{city.jobs:,} jobs and {city.road_km:.0f} km of road in {city.seconds:.1f} s"
    )
