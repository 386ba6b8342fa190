"""How a city shows in the outliner and in Solid shading."""

import bpy
import numpy as np
import scenes


def test_a_city_folds_into_a_few_hidden_groups_that_follow_the_terrain_and_go_with_it(ops):
    ground = scenes.painted_hill()
    scenes.paint(ground, "cb_population", scenes.spot(ground, radius=100))
    areas = [area for screen in bpy.data.screens for area in screen.areas]
    shadings = [area.spaces.active.shading for area in areas if area.type == "VIEW_3D"]
    assert any(each.show_object_outline for each in shadings)
    ops.generate()
    assert not any(each.show_object_outline for each in shadings)

    members = set(ground.citybrush.city.collection.objects)
    tiles = scenes.generated("buildings", "roads", "ground")
    rows = {each for each in members if each.parent not in members}
    assert members > set(tiles) and len(rows) <= 6
    assert all(each.parent == ground and not each.visible_get() for each in rows)
    assert all(tile.visible_get() and tile.parent in rows for tile in tiles)

    before = np.array([tile.matrix_world.translation for tile in tiles])
    ground.location.x += 70
    bpy.context.view_layer.update()
    assert np.allclose([tile.matrix_world.translation for tile in tiles], before + (70, 0, 0))
    ground.location.x -= 70

    shadings[0].show_object_outline = True
    bpy.data.objects.remove(tiles[0].parent)
    ops.generate()
    assert shadings[0].show_object_outline and tiles[0].parent.parent == ground
    ground.citybrush.city.collection.objects.link(copy := tiles[0].copy())
    ops.clear()
    assert set(bpy.context.scene.objects) == {ground, copy} and copy.parent == ground
