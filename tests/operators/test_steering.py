"""Locks, adjustments, changed buildings, maps and examples, through the operators."""

import bpy
import numpy as np
import pytest
import scenes
import shapely

from citybrush.core.analysis import maps
from citybrush.core.examples.experiments import EXAMPLES
from citybrush.core.model.layers import HEIGHT, POPULATION
from citybrush.scene.paint import stamp
from citybrush.scene.storage import stored_city
from citybrush.scene.wrappers import arrays


@pytest.fixture
def ground(ops):
    made = scenes.painted_hill()
    ops.generate()
    return made


def features(name, area=None):
    found = scenes.plan()[name]
    inside = shapely.contains(area or shapely.box(-9e3, -9e3, 9e3, 9e3), scenes.geometry(found))
    return {
        f["properties"]["id"]: f
        for f, chosen in zip(found["features"], inside, strict=True)
        if chosen
    }


def building_near(x, y):
    found = scenes.plan()["buildings"]
    points = shapely.point_on_surface(scenes.geometry(found))
    away = shapely.distance(points, shapely.Point(x, y))
    away[[each["properties"]["type"] == "outbuilding" for each in found["features"]]] = np.inf
    row = away.argmin()
    return found["features"][row]["properties"], np.array(points[row].coords[0])


def test_a_lock_holds_through_saving_a_new_seed_and_a_fresh_generation(ops, ground, tmp_path):
    inside = shapely.Point(0, 0).buffer(160)
    before = [features(name, inside) for name in ("roads", "parcels", "buildings")]
    outside = features("buildings").keys() - before[2].keys()
    scenes.paint(ground, "cb_lock", scenes.spot(ground, radius=210, grey=1))
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "locked.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "locked.blend"))
    bpy.context.scene.citybrush.terrain.citybrush.seed = 3
    ops.generate(fresh=True)
    assert (
        all(before) and [features(n, inside) for n in ("roads", "parcels", "buildings")] == before
    )
    assert outside - features("buildings").keys()
    scenes.assert_meets_ground()


def test_a_building_is_changed_removed_restored_and_extracted(ops, ground):
    old, point = building_near(40, 20)
    location = (*point, 0)

    def roof():
        return scenes.top_heights(("buildings",), point[None])[0]

    low = roof()
    ops.edit_building(location=location, floors=old["floors"] + 10, type="COMMERCIAL")
    new = features("buildings")[old["id"]]["properties"]
    assert (new["floors"], new["type"], new["residents"]) == (old["floors"] + 10, "commercial", 0)
    assert roof() > low + 30
    ops.edit_building(location=location, action="REMOVE")
    assert old["id"] not in features("buildings") and np.isnan(roof())
    ops.edit_building(location=location, action="RESTORE")
    assert features("buildings")[old["id"]]["properties"] == old and roof() == low

    ops.edit_building(location=location, action="EXTRACT")
    mine = bpy.context.view_layer.objects.active
    assert roof() == pytest.approx(low, abs=0.01) and mine.data.materials and mine.data.uv_layers
    ground.citybrush.seed = 4
    ops.generate()
    mine.location.x += 5000
    bpy.context.view_layer.update()
    assert old["id"] in features("buildings") and np.isnan(roof())
    ops.clear()
    assert scenes.generated("buildings") == [mine]


def test_a_click_on_nothing_says_so_and_changes_nothing(ops, ground):
    for operator, message in (
        (ops.edit_building, "no building"),
        (ops.roll_district, "no district"),
    ):
        with pytest.raises(RuntimeError, match=message):
            operator(location=(590, 590, 0))
    assert not ground.citybrush.overrides and not ground.citybrush.revisions
    before = features("buildings")
    ops.roll_district(location=(*building_near(60, 60)[1], 0))
    assert 0 < len(before.keys() & features("buildings").keys()) < len(before) - 10


@pytest.mark.parametrize("source", ["ATTRIBUTE", "IMAGE", "VERTEX_GROUP"])
def test_adjusting_starts_from_what_was_solved(ops, ground, source):
    ground.citybrush.layers.height.source = source

    def painted():
        canvas = stamp.Canvas(bpy.context, ground, HEIGHT, np.zeros(2))
        middle = np.linalg.norm(canvas.places, axis=1) < 40
        assert not canvas.greys[np.linalg.norm(canvas.places, axis=1) > 450].any()
        return canvas.greys[middle].mean()

    solved = HEIGHT.grey(stored_city.load(ground).measures.height.at(np.zeros(2)))
    ops.adjust(layer="HEIGHT", mode="HOLD")
    assert (held := painted()) == pytest.approx(solved, abs=0.02)
    ops.adjust(layer="HEIGHT", mode="ERASE")
    assert painted() == 0
    ops.adjust(layer="HEIGHT", mode="RAISE", amount=0.2, radius=200)
    assert painted() == pytest.approx(held + 0.2, abs=0.015)
    ops.adjust(layer="HEIGHT", mode="LOWER", amount=0.1)
    assert painted() == pytest.approx(held + 0.1, abs=0.015)
    ops.adjust(layer="HEIGHT", mode="SET", amount=0.3)
    assert painted() == pytest.approx(0.3, abs=0.005)


def test_holding_every_variable_leaves_the_city_much_as_it_was(ops, ground):
    city = ground.citybrush.city
    before = (city.residents, city.jobs, city.buildings, city.road_km)
    for layer in ("POPULATION", "JOBS", "HEIGHT", "ROAD_DENSITY", "TORTUOSITY"):
        ops.adjust(layer=layer, mode="HOLD")
    ops.generate()
    assert (city.residents, city.jobs, city.buildings, city.road_km) == pytest.approx(
        before, rel=0.25
    )


def test_every_map_has_a_legend_and_shows_the_town(ground):
    city, point = stored_city.load(ground), building_near(0, 0)[1]
    for _, _, draw in maps.MAPS.values():
        drawn = draw(city)
        assert drawn.colours.at(point)[3] > 0.8 and drawn.legend.entries
    people = maps.MAPS["POPULATION"].of(city)
    assert people.legend.entries[0][0] == "800 people/ha: eight-storey blocks"
    expected = maps.along(maps.RAMPS["population"], np.array(0.45))
    assert people.colours.at(np.zeros(2))[:3] == pytest.approx(expected, abs=0.02)
    assert POPULATION.grey(POPULATION.value(0.45)) == pytest.approx(0.45)
    uses = maps.MAPS["LAND_USE"].of(city)
    covered = uses.colours.values[..., 3].sum() * uses.colours.cell**2
    assert covered == pytest.approx(city.fabric.parcels.shapes.areas.sum(), rel=0.02)


@pytest.mark.parametrize(
    "name", [pytest.param(n, marks=[pytest.mark.thorough] * (n != "HIGHWAY")) for n in EXAMPLES]
)
def test_an_example_opens_in_a_scene_of_its_own_and_steps_to_its_end(ops, name):
    mine = bpy.context.scene
    ops.open_example(example=name)
    assert bpy.context.scene != mine and not mine.objects
    ground = bpy.context.scene.citybrush.terrain
    seen = {ground.citybrush.city.fingerprint}
    for _ in EXAMPLES[name].steps[1:]:
        ops.next_step()
        seen.add(ground.citybrush.city.fingerprint)
    assert len(seen) == len(EXAMPLES[name].steps) and ground.citybrush.city.buildings > 100
    assert np.ptp(arrays.positions(ground.data)[:, 2]) > 1
    with pytest.raises(RuntimeError, match="no further step"):
        ops.next_step()
