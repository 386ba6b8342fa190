"""Imports, exports and bakes as the panel runs them: in steps, any of which can be the last."""

import json
from itertools import islice

import bpy
import numpy as np
import pytest
import scenes

from citybrush.core.io.requests import PlanFiles, ReadRequest, TerrainGrid
from citybrush.core.steps import Step, finish, part
from citybrush.scene import terrain_setup
from citybrush.scene.io import baking, importing
from citybrush.scene.io.game import background, export
from citybrush.scene.processes import file_reader, starting, user_folder
from citybrush.scene.storage import stored_city


def grid(count):
    x, y = np.meshgrid(np.arange(count + 3) * 10.0, np.arange(count) * 10.0)
    return np.dstack([x, y, x / 50])


def village():
    ground = scenes.painted_hill()
    scenes.paint(ground, "cb_population", scenes.spot(ground, radius=100))
    bpy.ops.citybrush.generate()
    return ground


def test_a_part_counts_within_its_share_and_passes_on_the_result_and_the_cancelling():
    ended = []

    def work():
        try:
            yield Step("Half", 0.5)
            return 7
        finally:
            ended.append(True)

    steps = part(work(), 0.2, 0.6)
    assert next(steps) == Step("Half", pytest.approx(0.4))
    steps.close()
    assert ended and finish(part(work(), 0, 1)) == 7


def test_a_grid_has_the_edges_that_blender_would_find(ops):
    mesh = terrain_setup.from_grid(bpy.context, "Grid", grid(4)).data
    assert len(mesh.edges) == 4 * 6 + 3 * 7 and not mesh.validate()


@pytest.mark.parametrize("count", [5, 40], ids=["painted through images", "on its vertices"])
def test_an_import_that_is_cancelled_at_any_step_leaves_nothing(ops, count):
    land, before = TerrainGrid(grid(count), None, False, None, 0, 0, ()), scenes.census()
    for taken in (1, 2, 3, 4, 8):
        steps = importing.add_terrain(bpy.context, "Land", land)
        assert len(list(islice(steps, taken))) == taken
        steps.close()
        assert scenes.census() == before and bpy.context.scene.citybrush.terrain is None


def test_a_cancelled_bake_and_a_plan_from_another_process(ops, tmp_path, monkeypatch):
    ground = village()
    before, viewport = scenes.census(), ground.citybrush.viewport
    steps = baking.bake(bpy.context, ground, selected=False, separate=True, props=True)
    assert 0 < list(islice(steps, 30))[-1].done < 1 and scenes.census() != before
    steps.close()
    assert scenes.census() == before and ground.citybrush.viewport == viewport

    started, start = [], starting.start
    monkeypatch.setattr(starting, "start", lambda *a: started.append(start(*a)) or started[-1])
    request = ReadRequest(plan=PlanFiles("GEOJSON", str(tmp_path), stored_city.load(ground)))
    folders, steps = set(user_folder.path().glob("jobs-*")), file_reader.ask(request)
    assert next(steps).waits
    steps.close()
    assert started[0].poll() is not None and not list(tmp_path.iterdir())
    assert set(user_folder.path().glob("jobs-*")) <= folders
    finish(file_reader.ask(request))
    buildings = json.loads((tmp_path / "buildings.geojson").read_text())["features"]
    assert len(buildings) == ground.citybrush.city.buildings


def test_a_bake_keeps_its_most_numerous_props_out_of_the_viewport(ops):
    ground = village()
    ground.citybrush.detail = "FULL"
    ops.generate()
    options = {"selected": False, "separate": False, "props": True, "most_shown": 50}
    made = finish(baking.bake(bpy.context, ground, **options))
    baked = ground.citybrush.city.baked
    hidden = bpy.context.scene.collection.children["Ground Baked Props"]
    assert len(baked.all_objects) + len(hidden.objects) == made.objects
    assert len(hidden.objects) == made.hidden > 50
    assert all(each.visible_get() for each in baked.objects) and not hidden.hide_render
    assert not any(each.visible_get() for each in hidden.objects)
    assert len({each.location[:] for each in hidden.objects}) > 0.9 * made.hidden


@pytest.mark.thorough
def test_a_second_blender_writes_the_same_game_files_as_a_script(ops, tmp_path):
    village()
    bpy.data.scenes.new("Another")
    ops.export_game(directory=str(tmp_path / "here"), texture_size=32)
    before = scenes.census()
    finish(background.write(bpy.context, tmp_path / "there", export.Options("GLTF", 3, 32, True)))
    here, there = (
        {path.name: path.stat().st_size for path in (tmp_path / name).rglob("*.*")}
        for name in ("here", "there")
    )
    assert there == pytest.approx(here, rel=0.02) and len(here) > 10 and scenes.census() == before
