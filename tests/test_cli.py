import bpy
import pytest
import scenes

from citybrush.cli import main


def test_generate_takes_a_file_a_seed_and_an_output(ops, tmp_path):
    scenes.painted_hill()
    source = tmp_path / "painted.blend"
    bpy.ops.wm.save_as_mainfile(filepath=str(source))
    untouched, plans = source.read_bytes(), []
    for seed in (3, 4, 3):
        output = tmp_path / "new folder" / f"{seed}.blend"
        options = ["--seed", str(seed), "--output", str(output), "--plan", str(tmp_path / "plan")]
        assert main(["generate", str(source), *options]) == 0
        bpy.ops.wm.open_mainfile(filepath=str(output))
        plans.append(scenes.plan())
    assert plans[0] == plans[2] != plans[1]
    assert source.read_bytes() == untouched and (tmp_path / "plan" / "roads.geojson").exists()


@pytest.mark.parametrize(
    ("source", "output", "message"),
    [
        ("missing.blend", "o.blend", "missing.blend"),
        ("text.blend", "o.blend", "text.blend"),
        ("empty.blend", "o.blend", "no terrain"),
        ("empty.blend", "o.png", "ends in .blend"),
    ],
)
def test_generate_says_what_is_wrong(ops, tmp_path, capsys, *, source, output, message):
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "empty.blend"))
    (tmp_path / "text.blend").write_text("not a blend file")
    assert main(["generate", str(tmp_path / source), "-o", str(tmp_path / output)]) == 1
    assert message in capsys.readouterr().err and not (tmp_path / output).exists()
