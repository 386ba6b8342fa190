"""A real place comes into Blender in one step, and stays with its file and its terrain."""

import bpy
import maps
import numpy as np
import pytest
import scenes

from citybrush.scene.storage import stored_city


def terrain():
    return bpy.context.scene.citybrush.terrain


def test_a_place_is_built_saved_moved_learnt_from_and_removed(ops, tmp_path):
    ops.import_place(filepath=str(maps.pbf(tmp_path)))
    assert terrain().citybrush.latitude == pytest.approx(48, abs=0.01)
    assert terrain().citybrush.city.buildings > 25 and terrain().citybrush.city.residents > 200
    scenes.assert_meets_ground()
    city = stored_city.require(terrain())
    # The corner house has a pitched roof over both of its wings.
    house = city.fabric.buildings.only(city.fabric.buildings.footprints.areas.round() == 320)
    ridges = house.footprints.points.min(axis=0) + np.array([(15.0, 4.0), (4.0, 15.0)])
    assert (scenes.top_heights({"buildings"}, ridges) > house.level + house.height + 1).all()
    ops.export_osm(directory=str(tmp_path / "out"))
    assert "OpenStreetMap" in scenes.plan()["buildings"]["attribution"]
    assert "OpenStreetMap contributors" in next((tmp_path / "out").iterdir()).read_text(
        encoding="utf-8"
    )

    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "town.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "town.blend"))
    terrain().citybrush.detail, terrain().location.x = "ENVELOPE", 300
    ops.generate()
    moved = stored_city.require(terrain()).fabric.buildings
    assert moved.places == pytest.approx(city.fabric.buildings.places + (300, 0), abs=0.01)

    ops.add_region(place_type="OLD_TOWN", location=(*moved.places.mean(axis=0), 0), size=500)
    ops.learn_region()
    own = bpy.context.object.citybrush
    assert own.use_own_values and own.own_values.street_spacing_u == pytest.approx(100, abs=8)

    (tmp_path / "bad.osm").write_text(maps.xml()[:900])
    with pytest.raises(RuntimeError, match="damaged"):
        ops.import_place(filepath=str(tmp_path / "bad.osm"))
    assert terrain().citybrush.imported_place
    ops.remove_place()
    ops.generate()
    assert stored_city.require(terrain()).fabric.mapped is None


def test_nothing_is_downloaded_without_online_access(ops):
    assert not bpy.app.online_access and not ops.download_place.poll()
