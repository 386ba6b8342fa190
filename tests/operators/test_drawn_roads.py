"""The settings of drawn roads, from the curve to the meshes and the exports."""

import xml.etree.ElementTree as ET

import bpy
import numpy as np
import pytest
import scenes
from mathutils import Vector

from citybrush.scene.read import curves
from citybrush.scene.wrappers import arrays


def draw(ground, points, road_class, **settings):
    curve = curves.add_road(
        bpy.context.scene, ground, [Vector((*p, 0)) for p in points], road_class
    )
    for name, value in settings.items():
        setattr(curve.citybrush, name, value)
    return curve


def flat_town(ops):
    ground = scenes.from_heights(np.zeros((41, 41)), 20, 20)
    ops.setup()
    scenes.paint(ground, "cb_population", scenes.spot(ground, radius=280, grey=0.55))
    return ground


@pytest.mark.parametrize(
    ("side", "hand"), [pytest.param("RIGHT", 1, marks=pytest.mark.thorough), ("LEFT", -1)]
)
def test_cars_keep_to_their_side_and_go_with_one_way_traffic(ops, side, hand):
    ground = flat_town(ops)
    settings = ground.citybrush
    settings.use_generated_roads, settings.traffic_side, settings.traffic_density = False, side, 1
    draw(ground, [(-300, 0), (300, 0)], "ARTERIAL", cross_section="Dual Carriageway")
    draw(ground, [(0, 300), (0, -300)], "DISTRIBUTOR", one_way=True, road_width=9)
    draw(ground, [(150, 0), (150, 200)], "PEDESTRIAN")
    ops.generate()
    cars = [o for o in scenes.generated("props") if o.get("cb_instances") == "traffic"]
    x, y, _ = np.concatenate([arrays.positions(o.data) + o.location for o in cars]).T
    turn = np.concatenate([arrays.read(o.data.attributes["cb_rotation"])[:, 2] for o in cars])
    is_turning = (np.hypot(x, y) < 18) | (np.abs(x) > 285)  # at the junction, or round at an end
    x, y, turn = x[~is_turning], y[~is_turning], turn[~is_turning]
    main, cross = np.abs(y) < 8, np.abs(x) < 5
    assert (main ^ cross).all() and main.sum() > 10 and cross.sum() > 3
    assert (np.sign(np.cos(turn) * -y)[main] == hand).all() and (np.sin(turn[cross]) < -0.99).all()
    scenes.assert_meets_ground()

    roads = scenes.plan()["roads"]["features"]
    found = {tuple(f["properties"][n] for n in ("class", "lanes", "one_way")) for f in roads}
    assert found == {("arterial", 4, False), ("distributor", 2, True), ("pedestrian", 0, False)}
    lines = (f["geometry"]["coordinates"] for f in roads if f["properties"]["one_way"])
    assert all(line[0][1] > line[-1][1] for line in lines)


def test_the_openstreetmap_file_has_signals_and_a_roundabout(ops, tmp_path):
    ground = flat_town(ops)
    draw(ground, [(-300, 0), (170, 0)], "ARTERIAL", use_tram=True)
    draw(ground, [(0, -300), (0, 300)], "ARTERIAL")
    ring = draw(ground, [(170, 0), (200, 30), (230, 0), (200, -30)], "HIGHWAY")
    ring.data.splines[0].use_cyclic_u = True
    ground.citybrush.detail = "ENVELOPE"
    ops.generate()
    ops.export_osm(directory=str(tmp_path))
    root = ET.parse(next(tmp_path.glob("*.osm"))).getroot()
    every = [{tag.get("k"): tag.get("v") for tag in each.iter("tag")} for each in root]
    roads = [tags for tags in every if "width" in tags and tags["highway"] != "pedestrian"]
    assert {"highway": "traffic_signals"} in every
    assert all(int(tags["lanes"]) > 0 and int(tags["maxspeed"]) >= 30 for tags in roads)
    assert {tags["oneway"] for tags in roads if "junction" in tags} == {"yes"}
    assert any(tags.get("embedded_rails") == "tram" for tags in roads)


def test_a_setting_that_cannot_apply_says_so(ops):
    ground = flat_town(ops)
    ground.citybrush.detail = "ENVELOPE"
    draw(ground, [(-350, -350), (350, -350)], "HIGHWAY", use_tram=True, cross_section="canal")
    draw(ground, [(0, 0), (0, 200)], "PEDESTRIAN", one_way=True, road_width=1)
    ops.generate()
    for words in ("no tram", "no cross-section 'canal'", "no traffic", "between 2.5 and 48 m"):
        assert words in ground.citybrush.city.notes


@pytest.mark.parametrize("detail", ["FULL", pytest.param("ENVELOPE", marks=pytest.mark.thorough)])
def test_a_road_through_a_ridge_is_a_tunnel_that_is_open_from_end_to_end(ops, detail):
    x, _ = np.meshgrid(*[np.linspace(-600, 600, 81)] * 2)
    ground = scenes.from_heights(130 * np.exp(-(((x - 250) / 90) ** 2)), 15, 15)
    ops.setup()
    scenes.paint(ground, "cb_population", scenes.spot(ground, x=-300, radius=150))
    ground.citybrush.detail, ground.citybrush.traffic_density = detail, 0
    draw(ground, [(-500, 0), (560, 0)], "ARTERIAL")
    ops.generate()
    (tunnel,) = (f for f in scenes.plan()["roads"]["features"] if f["properties"]["tunnel"])
    points = np.array(tunnel["geometry"]["coordinates"])
    summit = scenes.top_heights((None, "ground"), np.array([(250.0, 1)]))
    assert summit == pytest.approx(130, abs=2) and np.ptp(points[:, 0]) > 80
    scenes.assert_no_holes(500)

    scene, graph = bpy.context.scene, bpy.context.evaluated_depsgraph_get()
    path = np.vstack([2 * points[0] - points[1], points, 2 * points[-1] - points[-2]]) + (0, 2, 3)
    for start, step in zip(path, np.diff(path, axis=0), strict=False):
        assert not scene.ray_cast(graph, start, step, distance=np.linalg.norm(step))[0]
        assert scene.ray_cast(graph, start, (0, 0, -1), distance=4)[0]


def test_wetness_reaches_the_materials_without_generating(ops):
    bpy.context.scene.citybrush.wetness = 0.75
    assert bpy.context.scene["cb_wetness"] == 0.75
