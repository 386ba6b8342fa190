import weakref

import bpy
import numpy as np
import pytest
import scenes
import shapely
from PIL import Image

from citybrush.core.model.layers import JOBS, POPULATION
from citybrush.scene import terrain
from citybrush.scene.paint import brush, layers
from citybrush.scene.storage.memory import CACHE


def read(ground, layer=POPULATION):
    with terrain.seen(bpy.context, ground) as seen:
        paint = layers.read(seen, layer)
    return paint and (paint.corners if paint.image is None else paint.image)


def test_setup_adds_unpainted_layers_and_keeps_paint(ops):
    ground = scenes.hill()
    ops.setup()
    assert bpy.context.scene.citybrush.terrain == ground
    for layer in layers.used(ground):
        attribute = ground.data.attributes[layer.attribute]
        assert (attribute.data_type, attribute.domain, read(ground, layer)) == (
            "FLOAT_COLOR",
            "POINT",
            None,
        )
    scenes.paint(ground, "cb_population", scenes.spot(ground))
    ops.setup()
    assert read(ground).max() == pytest.approx(0.45, abs=1e-3)


@pytest.mark.parametrize("kind", ["FLOAT_COLOR", "BYTE_COLOR"])
@pytest.mark.parametrize("domain", ["POINT", "CORNER"])
def test_mid_grey_in_an_attribute_is_a_half(ops, kind, domain):
    ground = scenes.hill()
    count = len(ground.data.attributes.new("cb_population", kind, domain).data)
    ops.setup()
    scenes.paint(ground, "cb_population", np.full(count, 0.5))
    assert read(ground) == pytest.approx(0.5, abs=0.005)


def test_a_vertex_group(ops):
    ground = scenes.hill()
    ground.vertex_groups.new(name="cb_population").add(
        range(len(ground.data.vertices)), 0.5, "REPLACE"
    )
    ops.setup()
    assert read(ground) == pytest.approx(0.5)


@pytest.mark.parametrize("space", ["sRGB", "Non-Color"])
@pytest.mark.parametrize(("dtype", "value"), [(np.uint8, 128), (np.uint16, 32768)])
def test_mid_grey_in_an_image_file_is_a_half(ops, tmp_path, dtype, value, space):
    Image.fromarray(np.full((8, 8), value, dtype)).save(tmp_path / "grey.png")
    ground = scenes.painted_hill()
    source = ground.citybrush.layers.population
    source.source, source.image = "IMAGE", bpy.data.images.load(str(tmp_path / "grey.png"))
    source.image.colorspace_settings.name = space
    assert read(ground) == pytest.approx(0.5, abs=0.005)


def test_a_coarse_mesh_gets_images_that_are_saved_with_the_file(ops, tmp_path):
    bpy.ops.mesh.primitive_plane_add(size=3000)
    ops.setup()
    image = bpy.context.object.citybrush.layers.population.image
    pixels = np.zeros((1024, 1024, 4), np.float32) + (0, 0, 0, 1)
    pixels[700:850, 200:350, :3] = 0.4  # north-west of the middle
    image.pixels.foreach_set(pixels.astype("f4").ravel())
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "a.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "a.blend"))
    ops.generate()
    town = shapely.total_bounds(scenes.geometry(scenes.plan()["buildings"]))
    assert town == pytest.approx((-914, 550, -475, 990), abs=70)
    scenes.assert_meets_ground()
    points = np.random.default_rng(0).uniform(-1495, 1495, (3000, 2))
    assert not np.isnan(scenes.top_heights((None, "ground", "roads"), points)).any()


def test_a_script_can_fill_the_attribute_of_a_coarse_mesh(ops):
    ground = scenes.hill(count=9)
    ops.setup()
    scenes.paint(ground, "cb_population", scenes.spot(ground))
    assert ground.citybrush.layers.population.source == "IMAGE"
    assert read(ground).max() == pytest.approx(0.45, abs=1e-3)


@pytest.mark.parametrize(
    ("source", "mode"),
    [("ATTRIBUTE", "VERTEX_PAINT"), ("IMAGE", "TEXTURE_PAINT"), ("VERTEX_GROUP", "WEIGHT_PAINT")],
)
def test_each_source_can_be_painted_and_takes_a_downtown(ops, source, mode):
    ground = scenes.hill()
    ops.setup()
    ground.citybrush.layers.jobs.source = source
    ops.drop_downtown(location=(200, -100, 0), radius=120, level=0.8)
    assert read(ground, JOBS).max() == pytest.approx(0.8, abs=0.01)
    ops.paint(layer="JOBS")
    assert (ground.mode, brush.active_layer(bpy.context.scene)) == (mode, JOBS)
    ops.generate()
    assert ground.mode == "OBJECT"
    buildings = scenes.plan()["buildings"]
    places = shapely.get_coordinates(shapely.centroid(scenes.geometry(buildings)))
    jobs = [f["properties"]["jobs"] for f in buildings["features"]]
    assert np.average(places, axis=0, weights=jobs) == pytest.approx((200, -100), abs=70)


def test_greys_are_shared_read_only_until_a_stroke_or_the_cache_is_emptied(ops):
    ground = scenes.painted_hill()
    first = read(ground)
    assert read(ground) is first and not first.flags.writeable
    ground.data.attributes["cb_population"].data[0].color = (1, 1, 1, 1)
    assert np.flatnonzero(read(ground) != first).tolist() == [0]
    last = weakref.ref(read(ground))
    assert last() is not None
    CACHE.clear()
    assert last() is None
