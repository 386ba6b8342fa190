import bpy
import numpy as np
import pytest
import scenes
from mathutils import Vector
from mathutils.bvhtree import BVHTree

from citybrush.core.model import indicators as index
from citybrush.core.model.tiles import face_ids
from citybrush.scene.read import sights
from citybrush.scene.storage import goals, place_types, stored_city
from citybrush.scene.wrappers import arrays
from core.analysis import sun


def village(radius=170):
    ground = scenes.painted_hill()
    scenes.paint(ground, "cb_population", scenes.spot(ground, radius=radius, grey=0.6))
    return ground


def triangles(roles):
    """Returns the rendered triangles in world space, (n, 3, 3), and each one's building id."""
    graph, points, owners = bpy.context.evaluated_depsgraph_get(), [], []
    for placed in scenes.generated(*roles):
        if placed.type == "MESH" and not placed.hide_render:
            mesh = placed.evaluated_get(graph).data
            face = arrays.get(mesh.loop_triangle_polygons, "value", 1, np.int32)
            corners = arrays.get(mesh.loop_triangles, "vertices", 3, np.int32)
            points.append(arrays.transform(placed.matrix_world, arrays.positions(mesh))[corners])
            own = mesh.attributes.get("cb_building")
            owners.append(arrays.read(own)[face] if own else 0 * face)
    return np.concatenate(points), np.concatenate(owners)


def test_sun_and_the_cameras_view_agree_with_blenders_ray_casts(ops):
    ground = village()
    ops.generate()
    bpy.ops.mesh.primitive_cylinder_add(radius=8, depth=120, location=(260, 0, 90))
    ops.mark_selected(kind="LANDMARKS")
    tower = bpy.context.object
    bpy.ops.object.camera_add(location=(-330, 0, 72), rotation=(np.pi / 2, 0, -np.pi / 2))
    bpy.context.scene.camera = camera = bpy.context.object
    ops.measure()
    measured = goals.measured(ground)
    assert scenes.plan()["report"]["indicators"] == measured.of_city()

    tower.hide_render = True
    every = triangles((None, "ground", "roads", "buildings"))[0].reshape(-1, 3)
    tree = BVHTree.FromPolygons(every.tolist(), np.arange(len(every)).reshape(-1, 3).tolist())

    def clear(start, direction, reach=5000):
        return tree.ray_cast(Vector(start), Vector(direction).normalized(), reach)[0] is None

    random, eye = np.random.default_rng(0), np.array(camera.location)
    goal = random.uniform((254, -8, 30), (254, 8, 150), (1500, 3))
    seen = np.mean([clear(eye, point - eye, np.linalg.norm(point - eye)) for point in goal])
    print(f"Landmarks in Shot: {measured.instances[-1, index.CAMERA]:.1%}; by rays, {seen:.1%}")
    assert 0.1 < seen < 0.9
    assert measured.instances[-1, index.CAMERA] == pytest.approx(seen, abs=0.04)

    shapes, owner = triangles(("buildings",))
    normals = np.cross(shapes[:, 1] - shapes[:, 0], shapes[:, 2] - shapes[:, 0])
    area = np.linalg.norm(normals, axis=1) + 1e-12
    normals /= area[:, None]
    rays = sun.directions(45, random.uniform(0, 365, 9000), random.uniform(0, 24, 9000))
    rays, built = rays[rays[:, 2] > 0], stored_city.load(ground).fabric.buildings
    for kind, faces in (
        (index.FACADE, abs(normals[:, 2]) < 0.05),
        (index.ROOF, normals[:, 2] > 0.5),
    ):
        shares, reach = [], 0.8 * (kind == index.FACADE)
        for building, eaves in zip(face_ids(built.id), built.level + built.height, strict=True):
            own, lit = np.flatnonzero(faces & (owner == building)), []
            for row in random.choice(own, 120, p=area[own] / area[own].sum()):
                point = random.dirichlet((1, 1, 1)) @ shapes[row] + 0.06 * normals[row]
                below = tree.ray_cast(Vector(point + reach * normals[row]), Vector((0, 0, 1)))[1]
                counts = kind == index.ROOF or point[2] < eaves  # no gable or parapet
                if counts and below is None:  # neither buried, nor a party wall, nor under a roof
                    ray = rays[random.integers(len(rays))]
                    lit.append(ray @ normals[row] > 0 and clear(point, ray))
            shares.append(np.mean(lit))
        label, value = index.INDICATORS[kind].label, measured.instances[-1, kind]
        print(f"{label}: {value:.1%}; by rays, {np.mean(shares):.1%}")
        assert value == pytest.approx(np.mean(shares), abs=0.04)
        assert np.corrcoef(measured.buildings[:, kind], shares)[0, 1] > 0.6


def test_a_landmark_can_be_an_instance_a_curve_or_an_empty(ops):
    ground = village()
    bpy.ops.mesh.primitive_cone_add(depth=40, location=(0, 0, 20))
    (cone := bpy.context.object).users_collection[0].objects.unlink(cone)
    bpy.data.collections.new("Spire").objects.link(cone)
    for add, options in (
        (bpy.ops.object.collection_instance_add, {"collection": "Spire", "location": (10, 0, 5)}),
        (bpy.ops.curve.primitive_bezier_circle_add, {"location": (20, 0, 60)}),
        (bpy.ops.object.empty_add, {"location": (30, 0, 70)}),
    ):
        add(**options)
        if bpy.context.object.type == "CURVE":
            bpy.context.object.data.bevel_depth = 2
        ops.mark_selected(kind="LANDMARKS")
    peaks = sights.read(bpy.context, ground).peaks
    assert peaks == pytest.approx(np.array([(10, 0, 45), (20, 0, 62), (30, 0, 70)]), abs=0.1)


def test_a_target_is_met_and_its_solutions_can_be_shown_and_taken_back(ops):
    ground = village(130)
    ops.add_region(place_type="TOWN_CENTER", location=(150, 0, 0), size=150)
    region, before = bpy.context.object, place_types.read(ground)
    ops.generate()
    first = scenes.plan()["report"]
    wanted = 1.6 * first["indicators"]["floor_area_ratio"]
    ops.add_target(indicator="FLOOR_AREA_RATIO", value=wanted)
    ops.solve_targets()
    settings, report = ground.citybrush.goals, scenes.plan()["report"]
    assert report["indicators"]["floor_area_ratio"] == pytest.approx(wanted, rel=0.05)
    assert report["population"] > 1.15 * first["population"] and not report["unplaced_population"]
    assert region.name in [each["name"] for each in report["instances"]]
    assert settings.targets[0].feasible[0] < wanted < settings.targets[0].feasible[1]

    ops.show_solution(index=1)
    assert goals.measured(ground).instances[-1, index.RATIO] == pytest.approx(wanted, rel=0.05)
    assert scenes.plan()["report"] != report
    ops.show_solution(index=-1)
    assert place_types.read(ground) == before and not region.citybrush.use_own_values

    settings.targets[0].value = 90
    ops.solve_targets()
    assert "cannot be 90" in goals.shortfalls(ground)[0]
    ops.keep_solution()
    assert not settings.solutions and place_types.read(ground) != before


def test_bad_targets_are_refused_and_change_nothing(ops):
    ground = village(100)
    for call, words in (
        (ops.solve_targets, "no target"),
        (ops.measure, "Press Generate"),
        (lambda: ops.add_target(indicator="ROOF_SUN", value=80), "from 0 to 1"),
        (lambda: ops.add_target(value=1, instance="Nowhere"), "no region"),
        (lambda: ops.show_solution(index=0), "Solve Targets"),
    ):
        with pytest.raises(RuntimeError, match=words):
            call()
    assert not ground.citybrush.goals.targets
    ops.add_target(indicator="LANDMARK_VISIBILITY", value=0.5)
    with pytest.raises(RuntimeError, match="Landmarks collection"):
        ops.solve_targets()
    assert not scenes.generated("buildings")
