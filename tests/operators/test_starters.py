"""The starting points, and their pictures."""

import bpy
import pytest
from PIL import Image

from citybrush.core.examples.starters import STARTERS
from citybrush.operators.starters import PICTURE_SIZE, picture_name
from citybrush.scene import examples
from citybrush.scene.generation import Generation
from citybrush.ui.starter_gallery import PICTURES


def test_each_has_a_small_picture_and_no_other_is_shipped():
    assert {path.name for path in PICTURES.iterdir()} == set(map(picture_name, STARTERS))
    for path in PICTURES.iterdir():
        with Image.open(path) as picture:
            assert picture.size == (PICTURE_SIZE, PICTURE_SIZE) and path.stat().st_size < 25_000


def test_the_first_joins_the_artists_scene_in_its_units_and_later_ones_get_their_own(ops):
    own = bpy.context.scene
    own.unit_settings.scale_length = 0.01
    own.collection.objects.link(mine := bpy.data.objects.new("Mine", None))
    examples.start(bpy.context, STARTERS["WALLED_TOWN"])
    ground, before = own.citybrush.terrain, set(own.objects)
    assert bpy.context.scene == own and mine in before and ground.citybrush.use_live_update
    assert ground.dimensions.x == pytest.approx(200_000)
    assert ground.citybrush.sites.objects["Castle"].location.x == pytest.approx(-13_000)
    for starter in STARTERS.values():
        examples.start(bpy.context, starter)
        assert bpy.context.scene != own and not Generation(bpy.context, fresh=False).is_built
    assert set(own.objects) == before and own.citybrush.terrain == ground


@pytest.mark.thorough
@pytest.mark.parametrize("name", STARTERS)
def test_each_gives_a_modest_town_with_nothing_to_mend(ops, name):
    ops.start_city(starter=name)
    city = bpy.context.scene.citybrush.terrain.citybrush.city
    assert 250 < city.buildings < 1500 and city.unplaced_residents < 0.02 * city.residents
    assert not city.notes
