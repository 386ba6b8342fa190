import bpy
import numpy as np
import pytest
import scenes
import shapely
from mathutils import Vector

from citybrush.core.model.place_types import PLACE_TYPES
from citybrush.scene.read import curves
from citybrush.scene.storage import place_types


def features(name):
    layer = scenes.plan()[name]
    return scenes.geometry(layer), [feature["properties"] for feature in layer["features"]]


def collection_of(placed):
    collection = bpy.data.collections.new("Mine")
    bpy.context.scene.collection.children.link(collection)
    collection.objects.link(placed)
    return collection


@pytest.mark.parametrize("shape", ["CURVE", "EMPTY", "MESH"])
def test_a_region_is_a_curve_or_a_box_with_its_own_values(ops, shape):
    ground = scenes.hill()
    ops.setup()
    if shape == "CURVE":
        ops.add_region(size=2 * 50)
    elif shape == "EMPTY":
        bpy.ops.object.empty_add(type="CUBE", radius=50)
    else:
        bpy.ops.mesh.primitive_cube_add(size=2 * 50)
    region = bpy.context.object
    ground.citybrush.regions = ground.citybrush.regions or collection_of(region)
    region.location, region.scale, region.rotation_euler.z = (100, 50, 0), (5, 3, 1), np.pi / 2
    region.citybrush.region_type, region.citybrush.use_own_values = "RESIDENTIAL_HIGH", True
    assert place_types.values_of(region.citybrush.own_values) == PLACE_TYPES["RESIDENTIAL_HIGH"]
    region.citybrush.own_values.building_height = 40
    ops.generate()
    prints, properties = features("buildings")
    tall = np.array([building["height"] > 28 for building in properties])
    assert shapely.total_bounds(prints[tall]) == pytest.approx((-50, -200, 250, 300), abs=35)
    scenes.assert_meets_ground()


def test_edited_values_survive_saving_and_travel_as_presets(ops, tmp_path):
    ground = scenes.painted_hill()
    bpy.context.scene.citybrush.edited_place_type = "OLD_TOWN"
    ground.citybrush.place_types["OLD_TOWN"].street_width = 9
    edited = place_types.read(ground)["OLD_TOWN"]
    ops.save_preset(filepath=str(tmp_path / "città"))
    ops.reset_place_type()
    assert place_types.read(ground) == PLACE_TYPES
    bpy.context.scene.citybrush.edited_place_type = ground.citybrush.place_type = "RETAIL"
    ops.load_preset(filepath=str(tmp_path / "città.json"))
    with pytest.raises(RuntimeError, match="Cannot read"):
        ops.load_preset(filepath=str(tmp_path / "missing.json"))
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "a.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "a.blend"))
    assert place_types.read(bpy.context.scene.citybrush.terrain)["RETAIL"] == edited
    ops.generate()
    assert (
        np.median([road["width"] for road in features("roads")[1] if road["class"] == "street"])
        == 9
    )


def test_a_drawn_street_and_a_hero_building(ops):
    ground = scenes.painted_hill()
    curves.add_road(
        bpy.context.scene, ground, [Vector((-500, 150, 0)), Vector((500, 150, 0))], "STREET"
    )
    bpy.ops.mesh.primitive_cylinder_add(radius=60, location=(0, -40, 50))
    ground.citybrush.keep_out = collection_of(bpy.context.object)
    ops.generate()
    lines, properties = features("roads")
    drawn = shapely.within(lines, shapely.box(-501, 149.6, 501, 150.4))
    assert shapely.length(lines[drawn]).sum() == pytest.approx(1000, abs=1)
    assert {properties[index]["class"] for index in np.flatnonzero(drawn)} == {"street"}
    assert (
        60
        < shapely.distance(np.append(lines, features("buildings")[0]), shapely.Point(0, -40)).min()
        < 90
    )
