"""The Planned layout through its operators and properties."""

import bpy
import numpy as np
import pytest
import scenes
import shapely

from citybrush.core.model.layers import POPULATION
from citybrush.scene.paint import layers
from citybrush.scene.read import master_plan


def plain(ops):
    ops.new_terrain(landscape="PLAIN", size=2)
    ground = bpy.context.scene.citybrush.terrain
    settings = ground.citybrush
    settings.detail, settings.population, settings.highway_pattern = "ENVELOPE", 5000, "NONE"
    return ground


def shares(plan, district=None):
    found = dict.fromkeys(("residential", "office", "retail", "industrial", "park"), 0)
    own = [f["properties"]["district"] == district for f in plan["blocks"]["features"]]
    area = shapely.union_all(scenes.geometry(plan["blocks"])[own])
    for feature, shape in zip(
        plan["parcels"]["features"], scenes.geometry(plan["parcels"]), strict=True
    ):
        if district is None or area.contains(shape.representative_point()):
            found[feature["properties"]["land_use"]] += shape.area
    return 100 * np.array(list(found.values())) / sum(found.values())


def test_a_plan_needs_no_paint_and_a_district_takes_its_own_shares(ops):
    settings = plain(ops).citybrush
    settings.layout, settings.share_park = "PLANNED", 37
    ops.add_centre(location=(200, -100, 0))
    ops.generate()
    before = scenes.plan()
    assert "add up to 125 %" in settings.city.notes
    assert shares(before) == pytest.approx(np.array([62, 7, 7, 12, 37]) / 1.25, abs=2)
    assert before["report"]["land_use"]["park"] == pytest.approx(shares(before)[4] / 100, abs=1e-3)
    plots = shapely.union_all(shapely.envelope(scenes.geometry(before["parcels"])))
    assert plots.centroid.distance(shapely.Point(200, -100)) < 90
    scenes.assert_meets_ground()

    for values, message in (({"location": (990, 990, 0), "park": 5}, "no district"), ({}, "are 0")):
        with pytest.raises(RuntimeError, match=message):
            ops.edit_land_use(**{"location": (200, 100, 0)} | values)
    assert not settings.revisions
    blocks = scenes.geometry(before["blocks"])
    block = shapely.distance(blocks, shapely.Point(200, 200)).argmin()
    location = (*blocks[block].representative_point().coords[0], 0)
    district = before["blocks"]["features"][block]["properties"]["district"]
    ops.edit_land_use(location=location, residential=40, retail=35, park=25)
    assert shares(scenes.plan(), district) == pytest.approx([40, 0, 35, 0, 25], abs=5)
    ops.edit_land_use(location=location, action="RESTORE")
    assert not settings.revisions


def test_the_curve_fills_a_layer_for_any_layout(ops):
    ground = plain(ops)
    ground.citybrush.density_model = "SPLINE"
    for point in master_plan.curve_node(ground).mapping.curves[0].points:
        point.location.y = 0.2 + 0.8 * point.location.x
    ops.fill_from_model()
    people = POPULATION.value(layers.greys(ground.data.attributes["cb_population"]))
    assert people.mean() * 400 == pytest.approx(5000, rel=0.05)
    points = scenes.arrays.positions(ground.data)[people > 0, :2]
    assert (
        np.corrcoef(np.linalg.norm(points - points.mean(axis=0), axis=1), people[people > 0])[0, 1]
        > 0.4
    )
    ops.generate()
    assert ground.citybrush.city.residents == pytest.approx(5000, rel=0.1)
