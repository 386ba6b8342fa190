"""Measures speed: `python3 tools/dev.py bench [CASE ...]`, by default in all the CASES below.

Each runs in a process of its own.
"""

import functools
import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import bpy
import numpy as np

import citybrush

# The middles and radii of three towns, as shares of the terrain's side.
TOWNS = ((0, 0, 0.252), (-0.27, -0.1, 0.148), (0.27, -0.1, 0.148))
SIDES = {5000: 4.6, 20_000: 10.3, 50_000: 14.2, 500_000: 48.0}  # km
MAPS = Path(__file__).parents[2] / "shared" / "osm"
STROKES, ROUNDS = 9, 3


def timed(action, *arguments, **options):
    started = time.perf_counter()
    action(*arguments, **options)
    return time.perf_counter() - started


def memory():
    """The sum of the peaks of Blender, the worker and its helpers, in GB, on Linux."""
    waiting, total = [os.getpid()], 0
    while waiting and (folder := Path(f"/proc/{waiting.pop()}")).exists():
        lines = (folder / "status").read_text().splitlines()
        total += sum(int(line.split()[1]) for line in lines if line.startswith("VmHWM"))
        waiting += (folder / "task" / folder.name / "children").read_text().split()
    return total / 1e6


def floors(count):
    """Blender taking in so many five-faced boxes, each the best of five.

    By `foreach_set` on its vertices and loops, which is the floor; and on its attributes instead.
    """
    from citybrush.scene.wrappers import arrays

    box = np.array([(x, y, z) for z in (0, 1) for x, y in ((0, 0), (1, 0), (1, 1), (0, 1))], "f4")
    faces = np.array([0, 1, 5, 4, 1, 2, 6, 5, 2, 3, 7, 6, 3, 0, 4, 7, 4, 5, 6, 7], "i4")
    points = (np.arange(count, dtype="f4")[:, None, None] + box).reshape(-1, 3)
    corners = (8 * np.arange(count, dtype="i4")[:, None] + faces).ravel()

    def plainly(mesh, *_):
        for items, name, values, width in (
            (mesh.vertices, "co", points.ravel(), 3),
            (mesh.loops, "vertex_index", corners, 1),
            (mesh.polygons, "loop_start", np.arange(0, len(corners), 4, dtype="i4"), 1),
        ):
            items.add(len(values) // width)
            items.foreach_set(name, values)
        mesh.update(calc_edges=True)

    def once(fill):
        mesh = bpy.data.meshes.new("Boxes")
        seconds = timed(fill, mesh, points, corners, np.full(5 * count, 4))
        bpy.data.meshes.remove(mesh)
        return seconds

    return [min(once(fill) for _ in range(5)) for fill in (plainly, arrays.fill)]


def painted(count):
    from citybrush.core.model.layers import JOBS, POPULATION
    from citybrush.scene.paint import stamp

    side = 1000 * SIDES[count]
    bpy.ops.citybrush.new_terrain(landscape="COAST", size=SIDES[count])
    ground = bpy.context.scene.citybrush.terrain
    ground.citybrush.detail = "ENVELOPE"
    for x, y, radius in TOWNS:
        stamp.spot(
            bpy.context,
            ground,
            POPULATION,
            side * np.array([x, y]),
            radius=side * radius,
            grey=0.42,
        )
        stamp.spot(
            bpy.context,
            ground,
            JOBS,
            side * np.array([x, y]),
            radius=min(side * radius / 7, 500),
            grey=0.8,
        )
    return ground


def in_town(count):
    """Places for strokes, which spiral out from downtown."""
    numbers = np.arange(STROKES + 1)
    away = 0.2 * 1000 * SIDES[count] * np.sqrt((numbers + 1) / (STROKES + 1))
    return away[:, None] * np.stack([np.cos(2.4 * numbers), np.sin(2.4 * numbers)], axis=1)


def at_the_edge(ground, count):
    """Likewise on open land, just beyond the largest town's last buildings."""
    from citybrush.scene.storage import stored_city

    places = stored_city.require(ground).fabric.buildings.places @ (1, 1j)
    places = places[np.abs(places) < 1.2 * TOWNS[0][2] * 1000 * SIDES[count]]
    found = []
    for heading in np.exp(1j * np.radians(np.linspace(20, 160, STROKES))):
        along = places / heading
        found.append((along.real[np.abs(along.imag) < 100].max() + 80) * heading)
    return np.array(found).view(float).reshape(-1, 2)


def warm():
    """A small city first, so that the worker and its helpers are up and compiled."""
    from citybrush.scene.processes import solver, user_folder

    solver.start()
    while not (user_folder.kernel_cache() / "compiled.nbx").exists():
        time.sleep(1)
    ground = painted(5000)
    for ground.citybrush.seed in (8, 9):
        time.sleep(4)
        bpy.ops.citybrush.generate(fresh=True)
    bpy.ops.citybrush.clear()
    bpy.data.objects.remove(ground)


def hurried_generation():
    """As Live Update does it, which leaves the traffic to catch up."""
    from citybrush.scene.generation import Generation

    generation = Generation(bpy.context, fresh=False, hurried=True)
    generation.finish(bpy.context, generation.wait(bpy.context))


def longest_stall():
    """Of a generation that is run as the panel runs it: the longest single call, and which."""
    from citybrush.scene.generation import Generation

    started, calls = time.perf_counter(), {}
    generation = Generation(bpy.context, fresh=False, hurried=True)
    generation.start()
    calls["to start"], calls["while it runs"], result = time.perf_counter() - started, 0, None
    while result is None:
        time.sleep(0.02)
        started, result = time.perf_counter(), generation.poll(bpy.context)
        calls["while it runs"] = max(calls["while it runs"], time.perf_counter() - started)
    calls["to finish"] = timed(generation.finish, bpy.context, result)
    return ", ".join(f"{1000 * seconds:.0f} ms {name}" for name, seconds in calls.items())


def median(runs):
    return sorted(runs, key=lambda run: run[0])[len(runs) // 2]


def report_over(least, label, runs):
    """The median of some runs, and the stages of that one. Returns it and the longest."""
    (seconds, stages, buildings, _), times = median(runs), [run[0] for run in runs]
    spread, peak = f" ({min(times):.2f} to {max(times):.2f})", max(run[3] for run in runs)
    print(
        f"{label}: {buildings:,} buildings in {seconds:.2f} s{spread * (len(runs) > 1)}, "
        f"{seconds / least:.1f} x the floor; peak {peak:.1f} GB"
    )
    print("   ", "; ".join(f"{name} {s:.2f}" for name, s in stages.items() if s >= 0.005))
    return np.array([seconds, max(times)])


def city(count):
    """The same cities and strokes are made in several rounds, since a machine's speed drifts."""
    from citybrush.core.model.layers import POPULATION
    from citybrush.scene import generation
    from citybrush.scene.paint import stamp
    from citybrush.scene.wrappers import arrays

    def generate(action=bpy.ops.citybrush.generate, **options):
        seconds = timed(action, **options)
        return seconds, generation.seconds.copy(), ground.citybrush.city.buildings, memory()

    def fresh(seed):
        ground.citybrush.seed = seed
        return generate(fresh=True)

    def stroke(place):
        """Heavier paint than the town's."""
        stamp.spot(bpy.context, ground, POPULATION, place, radius=100, grey=0.6)
        return generate(hurried_generation)

    warm()
    ground, small = painted(count), count <= 50_000
    paint, measured = arrays.read(ground.data.attributes[POPULATION.attribute]), [floors(count)]
    first, cities, strokes = fresh(1), [], {"in town": [], "at the edge": []}
    for _ in range(ROUNDS if small else 1):
        arrays.write(ground.data, POPULATION.attribute, "FLOAT_COLOR", "POINT", paint)
        cities += [fresh(seed) for seed in (2, 3)[: 1 + small]]
        strokes["in town"].append([stroke(place) for place in in_town(count)[:STROKES]])
        strokes["at the edge"].append([stroke(place) for place in at_the_edge(ground, count)])
        measured += [floors(count)] if small else []
    least, quickest = np.median(measured, axis=0)
    report = functools.partial(report_over, least)
    print(f"The floor for {count:,} boxes: {least:.3f} s; through attributes, {quickest:.3f} s")
    report("The first on its terrain, Envelope", [first])
    whole = report("Fresh, Envelope", cities)[0]
    for where, rounds in strokes.items():
        times = report(f"A stroke {where}", [median(runs) for runs in zip(*rounds, strict=True)])
        print("    1/{:.1f} of a fresh city; the slowest, 1/{:.1f}".format(*whole / times), end="")
        print(f"; the longest single run, {max(run[0] for runs in rounds for run in runs):.2f} s")
    if small:
        stamp.spot(bpy.context, ground, POPULATION, in_town(count)[-1], radius=100, grey=0.6)
        print("Stalls, for a stroke:", longest_stall())
        ground.citybrush.seed += 1
        print("Stalls, for a new city:", longest_stall())
        ground.citybrush.detail = "FULL"
        arrays.write(ground.data, POPULATION.attribute, "FLOAT_COLOR", "POINT", paint)
        report("Fresh, Full", [fresh(5)])
        report("A stroke in town, Full", [stroke(place) for place in in_town(count)[:STROKES]])
        stamp.spot(bpy.context, ground, POPULATION, in_town(count)[-1], radius=100, grey=0.6)
        print("Stalls, for a stroke at Full:", longest_stall())


def close(count):
    """A street with close detail: its generation, its file, and its render beside a grey one."""
    from citybrush.operators import batch

    warm()
    ground, scene = painted(count), bpy.context.scene
    ground.citybrush.detail = "FULL"
    bpy.ops.citybrush.generate()
    bpy.ops.citybrush.set_up_shot(view="STREET")
    times = [
        timed(lambda: (bpy.ops.citybrush.clear(), bpy.ops.citybrush.generate())) for _ in range(3)
    ]
    modules = sum(len(o.data.vertices) for o in scene.objects if o.get("cb_instances") == "modules")
    print(f"Fresh, Full, with {modules:,} modules near the camera: {np.median(times):.1f} s")
    with tempfile.TemporaryDirectory() as folder:
        bpy.ops.wm.save_as_mainfile(filepath=f"{folder}/city.blend", compress=False)
        print(f"The file, uncompressed: {Path(folder, 'city.blend').stat().st_size / 1e6:.0f} MB")
    batch.use_cycles(scene, width=640, samples=32)
    scene.cycles.use_denoising, scene.citybrush.haze, renders = False, 0, []
    for scene.view_layers[0].material_override in (None, bpy.data.materials.new("Grey")):
        renders.append(timed(bpy.ops.render.render))
    print("The street renders in {:.1f} s, and in grey in {:.1f} s".format(*renders), end="")
    print(f"; peak {memory():.1f} GB")


def motion(count):
    """What motion costs: in a fresh city, in a stroke, and in a change of frame."""
    from citybrush.core.model.layers import POPULATION
    from citybrush.scene import generation
    from citybrush.scene.paint import stamp
    from citybrush.scene.write import keys, traffic

    warm()
    ground, scene, generate = painted(count), bpy.context.scene, bpy.ops.citybrush.generate
    ground.citybrush.detail = "FULL"
    whole, simulating = timed(generate), generation.seconds["Simulating traffic"]
    moving, buildings = traffic.instancers(ground), ground.citybrush.city.buildings
    stored = sum(len(keys.of(placed.data).data.vertices) for placed in moving.values())
    print(f"{buildings:,} buildings in {whole:.1f} s, of which simulating takes {simulating:.1f} s")
    print({name: len(placed.data.vertices) for name, placed in moving.items()}, end=" with ")
    print(f"{36e-6 * stored:.0f} MB of keys")
    for first, label, action in ((0, "Live Update", hurried_generation), (1, "Generate", generate)):
        times = []
        for place in in_town(count)[first:6:2]:
            stamp.spot(bpy.context, ground, POPULATION, place, radius=100, grey=0.6)
            times.append(timed(action))
        print(f"A stroke through {label}: {np.median(times):.2f} s")
    bpy.ops.citybrush.set_up_shot(view="STREET")
    times = 1000 * np.array([timed(scene.frame_set, frame) for frame in range(7, 1500, 50)])
    print(f"A change of frame: {np.median(times):.0f} ms; at most {times.max():.0f} ms")


def notes(count):
    """A hover is the pick under the mouse, and the outline of what it finds."""
    from mathutils import Vector

    from citybrush.operators.selection import city_of
    from citybrush.scene.notes import aiming, things

    def hover(ray, level):
        city = city_of(bpy.context.scene)
        if thing := aiming.thing_on(bpy.context, ground, city, ray, level):
            things.outline(city, thing)

    ground = painted(count)
    ground.citybrush.detail, ground.citybrush.use_motion = "FULL", False
    bpy.ops.citybrush.generate()
    built = city_of(bpy.context.scene).fabric.buildings
    places = np.column_stack([built.places, built.level])[:: len(built.id) // 40]
    print(f"{len(built.id):,} buildings, Full")
    for view, back in (("from above", (0, -300, 300)), ("from a street", (0, -60, 3))):
        rays = [(Vector(place + back), Vector((12, 9, 0)) - Vector(back)) for place in places]
        first = max(timed(hover, ray, things.BUILDING) for ray in rays)
        print(f"Hover {view}, onto a tile for the first time: up to {1000 * first:.0f} ms")
        for level in things.LEVELS:
            runs = 1000 * np.array([timed(hover, ray, level) for ray in rays])
            print(f"Hover {view}, {level}: {np.median(runs):.0f} ms; {runs.max():.0f} ms")
    for level in things.LEVELS[:2]:
        runs = []
        for place in places[1:6]:
            bpy.ops.citybrush.restyle(location=place, level=level, surface="BRICK", wear=0.9)
            runs.append(timed(bpy.ops.citybrush.generate))
        print(f"A note on a look, {level}: {np.median(runs):.2f} s; {max(runs):.2f} s")


def bake():
    from citybrush.scene.io import baking

    bpy.ops.citybrush.start_city(starter="DOWNTOWN")
    ground, runs = bpy.context.scene.citybrush.terrain, [time.perf_counter()]
    options = {"selected": False, "separate": False, "props": True, "most_shown": baking.MOST_SHOWN}
    for _ in baking.bake(bpy.context, ground, **options):
        runs.append(time.perf_counter())
    *earlier, last = np.diff([*runs, time.perf_counter()])
    count = sum(len(each.objects) for each in bpy.data.collections if "Baked" in each.name)
    print(f"{count:,} objects: longest step {max(earlier):.1f} s, and the last {last:.1f} s")


def first_city():
    painted(5000)
    print(f"{timed(bpy.ops.citybrush.generate):.1f} s; enabling the add-on took {enabling:.2f} s")


def start():
    with tempfile.TemporaryDirectory() as profile:
        for label in ("a new install", "a restart"):
            print(f"The first city of 5,000 after {label}: ", end="", flush=True)
            run("first", BLENDER_USER_RESOURCES=profile)


def layouts():
    from citybrush.operators import batch

    warm()
    ground = batch.paint_demo(bpy.context)
    for label, size, values in (
        ("The demo, Full", 0, {}),
        ("A village, to compile the agents: Envelope", 2, {"layout": "GROWN", "population": 2000}),
        ("Grown, Full", 6, {"layout": "GROWN", "population": 55_000}),
        ("Planned, Envelope", 20, {"layout": "PLANNED", "population": 1_000_000}),
    ):
        if size:
            bpy.ops.citybrush.clear()
            bpy.ops.citybrush.new_terrain(landscape="PLAIN", size=size)
            ground = bpy.context.scene.citybrush.terrain
        ground.citybrush.detail = label.split()[-1].upper()
        for name, value in values.items():
            setattr(ground.citybrush, name, value)
        seconds, count = timed(bpy.ops.citybrush.generate), ground.citybrush.city.buildings
        print(f"{label}: {count:,} buildings in {seconds:.1f} s; peak {memory():.1f} GB")


def side_by_side(source, target, copies):
    """Writes a map that has several copies of another, from west to east."""
    import osmium

    longitudes = [node.lon for node in osmium.FileProcessor(source, osmium.osm.NODE)]
    width = 1.1 * np.ptp(np.percentile(longitudes, (3, 97)))
    with osmium.SimpleWriter(target) as writer:
        for kind in (osmium.osm.NODE, osmium.osm.WAY, osmium.osm.RELATION):
            for copy in range(copies):
                step = copy << 40
                for one in osmium.FileProcessor(source, kind):
                    if one.is_node():
                        own = {"location": (one.lon + copy * width, one.lat)}
                    elif one.is_way():
                        own = {"nodes": [n.ref + step for n in one.nodes]}
                    else:
                        own = {"members": [(m.type, m.ref + step, m.role) for m in one.members]}
                    writer.add(one.replace(id=one.id + step, **own))


def place():
    """Porto beside a painted town, by the time for each building, and maps of growing size."""
    from citybrush.core.model.layers import JOBS, POPULATION
    from citybrush.scene.paint import stamp

    if not (porto := MAPS / "porto.osm.pbf").exists():
        print(f"Skipped: there is no {porto}")
        return
    warm()
    real, made = [], []
    for seed in range(ROUNDS + 1):  # the first round compiles what only a real place needs
        bpy.ops.wm.read_homefile(use_empty=True)
        real.append(timed(bpy.ops.citybrush.import_place, filepath=str(porto)))
        count = bpy.context.scene.citybrush.terrain.citybrush.city.buildings
        bpy.ops.wm.read_homefile(use_empty=True)
        bpy.ops.citybrush.new_terrain(landscape="COAST", size=5, seed=seed)
        ground = bpy.context.scene.citybrush.terrain
        stamp.spot(bpy.context, ground, POPULATION, np.zeros(2), radius=1500, grey=0.42)
        stamp.spot(bpy.context, ground, JOBS, np.zeros(2), radius=250, grey=0.8)
        seconds, own = timed(bpy.ops.citybrush.generate), ground.citybrush.city.buildings
        print(f"  Porto: {real[-1]:.1f} s. Painted: {own:,} buildings in {seconds:.1f} s")
        made.append(seconds * count / own)
    real, made = np.median(real[1:]), np.median(made[1:])
    print(f"Porto: {count:,} buildings in {real:.1f} s; each, {real / made:.1f} of a painted one")
    with tempfile.TemporaryDirectory() as folder:
        for copies in (1, 2, 4):
            side_by_side(
                MAPS / "berlin-borsigwalde.osm.pbf", path := f"{folder}/{copies}.pbf", copies
            )
            run("map", CITYBRUSH_MAP=path)


def one_map():
    seconds = timed(bpy.ops.citybrush.import_place, filepath=os.environ["CITYBRUSH_MAP"])
    count = bpy.context.scene.citybrush.terrain.citybrush.city.buildings
    reader = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1e6
    print(
        f"A map of {count:,} buildings, in a new Blender: {seconds:.1f} s; "
        f"peak {memory():.1f} GB, and {reader:.1f} GB to read it"
    )


def terrain():
    from citybrush.core.model.layers import POPULATION
    from citybrush.scene import terrain_setup
    from citybrush.scene.generation import Generation
    from citybrush.scene.paint import stamp

    x, y = np.meshgrid(*[np.linspace(-5000, 5000, 2000)] * 2)
    ground = terrain_setup.from_grid(bpy.context, "Ground", np.dstack([x, y, 30 * np.sin(x / 700)]))
    bpy.ops.citybrush.setup()
    stamp.spot(bpy.context, ground, POPULATION, np.zeros(2), radius=900, grey=0.4)
    first, again = (timed(Generation, bpy.context, fresh=True) for _ in range(2))
    print(
        f"4 million vertices with their layers: read in {first:.1f} s, and again in {again:.1f} s"
    )


def targets():
    sys.path += [str(Path(__file__).parent / folder) for folder in ("", "core/inverse", "..")]
    import inverse_benchmark

    inverse_benchmark.main()


def run(case, **environment):
    command = [sys.executable, "-P", __file__, "--one", case]
    subprocess.run(command, env=os.environ | environment, check=True)


CASES = {str(count): lambda count=count: city(count) for count in (5000, 50_000, 500_000)}
CASES |= {"close": lambda: close(5000), "motion": lambda: motion(50_000)}
CASES |= {"notes": lambda: notes(20_000), "bake": bake, "place": place}
CASES |= {"layouts": layouts, "start": start, "terrain": terrain, "targets": targets}

if sys.argv[1:2] == ["--one"]:
    enabling = timed(citybrush.register)
    bpy.ops.wm.read_homefile(use_empty=True)
    (CASES | {"first": first_city, "map": one_map})[sys.argv[2]]()
elif unknown := set(sys.argv[1:]) - set(CASES):
    sys.exit(f"There is no case {unknown.pop()}. Choose from {', '.join(CASES)}.")
else:
    for name in sys.argv[1:] or CASES:
        run(name)
