"""The artist's own looks: kept in the .blend, edited, saved and loaded."""

import json

import bpy
import numpy as np
import pytest
import scenes

from citybrush.core.model.looks import built_in, files
from citybrush.operators.live import watch
from citybrush.scene.storage import looks
from citybrush.scene.wrappers import arrays


@pytest.fixture
def ground(ops):
    found = scenes.hill(size=600, count=25)
    ops.setup()
    scenes.paint(found, "cb_population", scenes.spot(found, radius=150))
    found.citybrush.detail = "ENVELOPE"
    return found


def solver_look(ground):
    return built_in.resolved(looks.in_use(ground, ())[ground.citybrush.look])


def wall_tints():
    meshes = [each.data for each in scenes.generated("buildings") if "Buildings" in each.name]
    walls = np.concatenate([arrays.read(mesh.attributes["cb_bay"])[:, 0] > 0 for mesh in meshes])
    return np.concatenate([arrays.read(mesh.attributes["cb_tint"]) for mesh in meshes])[walls]


def add_region(ops, look):
    ops.add_region(place_type="OLD_TOWN", size=200)
    bpy.context.object.citybrush.region_look = look
    return bpy.context.object


@pytest.mark.parametrize("name", built_in.NAMES)
def test_a_duplicate_equals_its_original(ops, ground, name):
    ground.citybrush.look = name
    assert looks.in_use(ground, ()) == {}
    ops.duplicate_look()
    original = files.to_values(built_in.named(name))
    del original["label"], original["description"]
    assert files.to_values(solver_look(ground)) == original


def test_edits_reach_the_city_and_a_bad_one_is_named_and_loses_nothing(ops, ground):
    ops.generate()
    before = wall_tints()
    ops.duplicate_look()
    ops.generate()
    assert np.array_equal(wall_tints(), before)

    look, watch.touched = looks.current(ground), False
    for palette in look.palettes:
        for colour in palette.colours:
            colour.value = (0, 0, 1)
    assert watch.touched
    look.facades[0].rhythms[0].value = "WW"
    with pytest.raises(RuntimeError, match=f"'My European'.* {look.facades[0].name} > rhythms"):
        ops.generate()
    assert np.array_equal(wall_tints(), before)
    look.facades[0].rhythms[0].value = "(W)"
    ground.citybrush.look = "EUROPEAN"
    region = add_region(ops, look.name)
    ops.generate()
    assert 0.05 < (wall_tints()[:, 0] == 0).mean() < 0.95

    ground.citybrush.own_looks.clear()
    with pytest.raises(RuntimeError, match=f"region '{region.name}' no longer exists"):
        ops.generate()


def test_one_step_switches_off_a_built_in_style(ops, ground):
    with pytest.raises(RuntimeError, match="no style 'slob'"):
        ops.switch_off_style(style="slob")
    assert not ground.citybrush.own_looks
    ops.switch_off_style(style="slab")
    ops.switch_off_style(style="villa")
    off = {name for name, style in solver_look(ground).styles.items() if not style.enabled}
    assert off == {"slab", "villa"} and len(ground.citybrush.own_looks) == 1


def test_a_look_survives_renaming_removal_reopening_and_appending(ops, ground, tmp_path):
    settings, path = ground.citybrush, str(tmp_path / "town.blend")
    ops.duplicate_look()
    ops.duplicate_look()
    region = add_region(ops, "My European.001")
    other = add_region(ops, "My European")
    second = looks.current(ground)
    second.history, second.name = 7, "CITY"
    assert settings.look == region.citybrush.region_look == "CITY.001"
    settings.look = "My European"
    ops.remove_look()
    assert (settings.look, other.citybrush.region_look) == ("EUROPEAN", "CITY")
    with pytest.raises(RuntimeError, match="built-in look cannot be removed"):
        ops.remove_look()
    settings.look, names = "CITY.001", (ground.name, region.name)
    bpy.ops.wm.save_as_mainfile(filepath=path)

    def check():
        terrain, area = (bpy.data.objects[name] for name in names)
        assert looks.of_region(area) == "CITY.001" and solver_look(terrain).history == 7

    bpy.ops.wm.open_mainfile(filepath=path)
    check()
    bpy.ops.wm.read_homefile(use_empty=True)
    with bpy.data.libraries.load(path) as (_, wanted):
        wanted.objects = [names[0]]
    bpy.context.scene.collection.objects.link(wanted.objects[0])
    bpy.context.scene.citybrush.terrain = wanted.objects[0]
    check()
    wanted.objects[0].citybrush.own_looks.clear()
    for operator in (ops.generate, ops.duplicate_look):
        with pytest.raises(RuntimeError, match="no longer exists"):
            operator()


def test_members_are_added_renamed_and_removed(ops, ground):
    ops.duplicate_look()
    look = looks.current(ground)
    style = look.styles[0]
    look.active_facades = look.facades.find(style.facade)
    with pytest.raises(RuntimeError, match=f"is used by '{style.name}'"):
        ops.edit_look_section(section="facades", action="REMOVE")
    look.facades[style.facade].name = "school"
    look.palettes[style.walls[0].palette].name = "my walls"
    assert (style.facade, style.walls[0].palette) == ("school.001", "my walls")
    style.roof = "kawara"
    assert "kawara" in look.roofs
    ops.edit_look_rows(path="styles[0].walls")
    assert solver_look(ground).styles[style.name].walls[-2:] == ("RENDER my walls",) * 2
    ops.edit_look_rows(path="styles[0].walls", remove=0)

    for section in files.SECTIONS:
        count = len(getattr(look, section))
        for action in ("DUPLICATE", "REMOVE", "ADD"):
            ops.edit_look_section(section=section, action=action)
        assert len(getattr(solver_look(ground), section)) == count + 1


def test_files_are_saved_and_loaded_without_copies_piling_up(ops, ground, tmp_path):
    settings, path = ground.citybrush, tmp_path / "Fjörd.json"

    def load(**entries):
        path.write_text(json.dumps({"citybrush_look": 1, "based_on": "EAST_ASIAN", **entries}))
        ops.load_look(filepath=str(path))

    load(history=5)
    load(history=6)
    with pytest.raises(RuntimeError, match="entry history must be"):
        load(history=-1)
    with pytest.raises(RuntimeError, match="Cannot read"):
        ops.load_look(filepath=str(tmp_path / "none.json"))
    assert settings.own_looks.keys() == ["Fjörd"] and solver_look(ground).history == 6

    ops.save_look(filepath=str(tmp_path / "shared"))
    saved = files.to_values(solver_look(ground))
    ops.remove_look()
    ops.load_look(filepath=str(tmp_path / "shared.json"))
    ops.load_look(filepath=str((tmp_path / "shared.json").rename(tmp_path / "moved.json")))
    assert settings.own_looks.keys() == ["Fjörd"] and files.to_values(solver_look(ground)) == saved
    load(history=9)  # another file with a look of the same name
    assert [look.history for look in settings.own_looks] == [6, 9]
