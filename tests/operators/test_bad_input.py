"""Each fault gets a message that says what to do, and changes nothing."""

import errno
import struct
from pathlib import Path

import bpy
import numpy as np
import pytest
import scenes
from PIL import Image

from citybrush.core.runtime import disk
from citybrush.scene.io.game.formats import Format
from citybrush.scene.storage import stored_city
from citybrush.scene.storage.memory import CACHE


def refused(operator, message, **options):
    before = scenes.census()
    with pytest.raises(RuntimeError, match=message):
        operator(**options)
    assert scenes.census() == before


def test_no_terrain(ops):
    for operator in (ops.generate, ops.clear, ops.paint, ops.drop_downtown, ops.set_up_shot):
        refused(operator, "Press New Terrain")
    refused(ops.setup, "Select the terrain")
    bpy.ops.object.camera_add()
    refused(ops.setup, "must be a mesh")


def test_a_deleted_terrain(ops):
    scenes.painted_hill()
    bpy.ops.object.delete()
    refused(ops.generate, "Press New Terrain")


def test_nothing_painted(ops):
    scenes.hill()
    ops.setup()
    refused(ops.generate, "Paint Population or Jobs")
    refused(ops.drop_downtown, "Aim at the terrain", location=(9000, 0, 0))


def test_a_two_metre_plane(ops):
    bpy.ops.mesh.primitive_plane_add()
    ops.setup()
    refused(ops.generate, "only 2 x 2 m. Scale it")


def test_all_water_leaves_the_previous_city(ops):
    ground = scenes.painted_hill()
    ops.generate()
    before = scenes.plan()
    ground.citybrush.use_sea, ground.citybrush.sea_level = True, 900
    refused(ops.generate, "Lower the Sea Level")
    ground.citybrush.use_sea = False
    scenes.paint(ground, "cb_water", np.ones(len(ground.data.vertices)))
    refused(ops.generate, "erase some Water")
    assert scenes.plan() == before
    scenes.assert_meets_ground()


def test_a_missing_image(ops):
    source = scenes.painted_hill().citybrush.layers.jobs
    source.source, source.image = "IMAGE", bpy.data.images.new("lost", 4, 4)
    source.image.source, source.image.filepath = "FILE", "//nowhere.png"
    refused(ops.generate, "'lost' cannot be read")


def test_a_stored_city_that_is_damaged_or_newer(ops, tmp_path):
    ground = scenes.painted_hill()
    ops.generate()
    (tmp_path / "file").touch()
    refused(ops.export_plan, "Choose another folder", directory=str(tmp_path / "file"))
    for damage in (
        lambda mesh: mesh.attributes["cb_9"].data.foreach_set("value", [7] * len(mesh.vertices)),
        lambda mesh: mesh.clear_geometry(),
        bpy.data.meshes.remove,
    ):
        damage(stored_city.store_of(stored_city.link_of(stored_city.data_object(ground).data)))
        CACHE.clear()  # as when the file is opened
        refused(ops.generate, "Generate Afresh")
        ops.generate(fresh=True)
    stored_city.data_object(ground).data["cb_city"]["format_version"] += 1
    refused(ops.generate, "newer CityBrush", fresh=True)


@pytest.mark.parametrize("kind", ["png", "packed", "exr", "generated"])
def test_an_oversize_image_is_refused_before_it_is_loaded(ops, tmp_path, kind):
    source, path = scenes.painted_hill().citybrush.layers.jobs, tmp_path / "vast"
    if kind == "exr":
        box = struct.pack("<5i", 16, 0, 0, 19_999, 19_999)
        path.write_bytes(b"v/1\x01\x02\0\0\0dataWindow\0box2i\0" + box)
    else:
        Image.new("1", (20_000, 20_000)).save(path, "PNG")
    source.source, source.image = "IMAGE", bpy.data.images.new("vast", 4, 4)
    if kind == "generated":
        source.image.generated_type = "COLOR_GRID"
        source.image.generated_width = source.image.generated_height = 20_000
    else:
        source.image.source, source.image.filepath = "FILE", str(path)
    if kind == "packed":
        source.image.pack()
        path.unlink()
    refused(ops.generate, "20,000 x 20,000 pixels; the limit")
    assert not source.image.has_data


def test_an_export_that_fails_midway_leaves_the_earlier_files(ops, tmp_path, monkeypatch):
    def contents():
        return {path: path.is_file() and path.read_bytes() for path in tmp_path.rglob("*")}

    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    def held(source, target):
        if source.name == "roads.geojson":
            raise PermissionError(errno.EACCES, "Permission denied")
        return replace(source, target)

    ground, folder, replace = scenes.painted_hill(), {"directory": str(tmp_path)}, Path.replace
    game = folder | {"levels": 1, "texture_size": 32}
    ops.generate()
    ops.export_plan(**folder), ops.export_game(**game)
    ground.citybrush.seed = 1
    ops.generate()
    before = contents()
    monkeypatch.setattr(disk, "PATIENCE", 0.05)
    monkeypatch.setattr(Path, "replace", held)
    refused(ops.export_plan, "Permission denied", **folder)
    monkeypatch.setattr(Format, "write", full)
    refused(ops.export_game, "No space left", **game)
    assert contents() == before
    monkeypatch.undo()
    (tmp_path / "report.json").unlink(), (tmp_path / "report.json").mkdir()
    refused(ops.export_plan, "report.json cannot be replaced", **folder)
    assert contents() == before | {tmp_path / "report.json": False}
