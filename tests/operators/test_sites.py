import bpy
import numpy as np
import pytest
import scenes
import shapely
from mathutils import Vector

from citybrush.scene.read import curves


def layer(plan, name):
    return scenes.geometry(plan[name]), [each["properties"] for each in plan[name]["features"]]


def test_a_site_is_added_turned_scaled_and_moved(ops):
    ground = scenes.painted_hill()
    ground.citybrush.site_density = 0
    ops.add_site(kind="CHURCH", location=(60, -120, 0), size=65, rotation=np.pi / 2)
    church = bpy.context.object
    assert list(ground.citybrush.sites.objects) == [church] and church.hide_render
    ops.generate()
    plan = scenes.plan()
    (land,), (site,) = layer(plan, "sites")
    assert site["kind"] == "church"
    assert np.array(land.bounds) == pytest.approx((27.5, -140, 92.5, -100), abs=1)
    shapes, properties = layer(plan, "buildings")
    (own,) = [n for n, each in enumerate(properties) if each["parcel"] == site["id"]]
    assert properties[own]["structure"] == "church" and land.contains(shapes[own])
    assert {"shed", "garage"} < {each["structure"] for each in properties}
    scenes.assert_meets_ground()

    church.location.x, church.scale = -90, (0.8, 0.8, 1)
    ground.citybrush.detail = "ENVELOPE"
    ops.generate()
    (land,), _ = layer(scenes.plan(), "sites")
    assert np.array(land.bounds) == pytest.approx((-116, -136, -64, -104), abs=1)

    church.location.x = 9000
    with pytest.raises(RuntimeError, match="'Church' is off the terrain"):
        ops.generate()
    with pytest.raises(RuntimeError, match="finite"):
        ops.add_site(location=(np.nan, 0, 0))


def test_keep_out_follows_a_concave_outline_and_can_be_paved(ops):
    ground = scenes.painted_hill()
    ground.citybrush.site_density = 0
    ell = [(-150, -150), (150, -150), (150, -110), (-110, -110), (-110, 150), (-150, 150)]
    mesh = bpy.data.meshes.new("Hero")
    mesh.from_pydata([(*corner, 0) for corner in ell], [], [range(6)])
    ground.citybrush.detail = "FULL"
    hero, group = bpy.data.objects.new("Hero", mesh), bpy.data.collections.new("Mine")
    group.objects.link(hero)
    bpy.context.scene.collection.children.link(group)
    ground.citybrush.keep_out, hero.citybrush.keep_out_ground = group, "PAVED"
    ops.generate()
    prints, outline = layer(scenes.plan(), "buildings")[0], shapely.Polygon(ell)
    assert not shapely.intersects(prints, outline).any()
    assert shapely.within(prints, outline.convex_hull).sum() > 10

    def material_under(x, y):
        tiles = (each for each in scenes.generated("ground") if each.name.startswith("Ground"))
        for tile in tiles:
            start = tile.matrix_world.inverted() @ Vector((x, y, 900))
            hit, _, _, face = tile.ray_cast(start, (0, 0, -1))
            if hit:
                return tile.data.materials[tile.data.polygons[face].material_index].name
        return ""

    assert "Plaza" in material_under(0, -130)
    hero.citybrush.keep_out_ground = "LAWN"
    ops.generate()
    assert "Garden" in material_under(0, -130)
    assert np.array_equal(shapely.area(layer(scenes.plan(), "buildings")[0]), shapely.area(prints))


def test_curves_become_a_town_wall_and_a_canal(ops):
    ground = scenes.painted_hill()
    ground.citybrush.detail = "ENVELOPE"
    for y, road_class in ((120, "WALL"), (-200, "CANAL")):
        points = [Vector((x, y, 0)) for x in (-260, -260, 260)]  # with a knot set twice
        curves.add_road(bpy.context.scene, ground, points, road_class)
    ops.generate()
    lines = shapely.multilinestrings([[(-250, y), (250, y)] for y in (120, -200)])
    assert not shapely.dwithin(layer(scenes.plan(), "buildings")[0], lines, 6).any()
    assert any(each.name.startswith("Town Walls") for each in scenes.generated("props"))
    assert scenes.generated("water")
