"""Age shows the city as it was, also without the add-on."""

import json
import subprocess
import sys

import bpy
import numpy as np
import scenes

from citybrush.scene.wrappers import arrays

PLAY = """
import json, sys, bpy
bpy.ops.wm.open_mainfile(filepath=sys.argv[1])
counts = []
for frame in (1, 5, 9):
    bpy.context.scene.frame_set(frame)
    graph = bpy.context.evaluated_depsgraph_get()
    own = [o for o in graph.objects if o.get("cb_role") == "buildings"]
    counts.append(sum(len(o.data.polygons) for o in own))
open(sys.argv[2], "w").write(json.dumps(counts))
"""


def shown():
    """Returns the ids of the buildings, the faces of asphalt, and the number of instances."""
    graph = bpy.context.evaluated_depsgraph_get()
    ids, asphalt = set(), 0
    for mesh in (o.evaluated_get(graph).data for o in scenes.generated("buildings", "roads")):
        if "cb_building" in mesh.attributes:
            ids |= set(arrays.read(mesh.attributes["cb_building"]))
        asphalt += sum("Asphalt" in mesh.materials[f.material_index].name for f in mesh.polygons)
    return ids, asphalt, sum(each.is_instance for each in graph.object_instances)


def test_age_plays_the_growth_and_can_be_keyframed(ops, tmp_path):
    ground = scenes.hill(size=1300)
    ops.setup()
    settings = ground.citybrush
    settings.layout, settings.population, settings.wood_density = "GROWN", 3500, 0
    assert "cb_deviation" in ground.data.attributes
    ops.generate()
    plan, meshes, seen = scenes.plan(), sorted(bpy.data.meshes.keys()), []
    every = [
        f["properties"]
        for name in ("buildings", "former_buildings")
        for f in plan[name]["features"]
    ]
    for settings.age in (0, 0.30005, 0.70005, 1):
        seen.append(shown())
        standing = (b for b in every if b["built"] <= settings.age < (b["replaced"] or 2))
        assert seen[-1][0] == {b["id"] & 0x7FFFFFFF for b in standing}
    assert seen[0][:2] == (set(), 0) and (np.diff([each[1:] for each in seen], axis=0) > 0).all()
    assert sorted(bpy.data.meshes.keys()) == meshes

    settings.age, points = 0, np.random.default_rng(0).uniform(-300, 300, (300, 2))
    natural = 1300 * (
        0.03 * np.sin(2 * points[:, 0] / 650 + 1) * np.cos(2.5 * points[:, 1] / 650) + 0.04
    )
    assert np.abs(scenes.top_heights((None, "ground", "roads"), points) - natural).max() < 0.6

    for frame, ground["cb_age"] in ((1, 0.0), (9, 1.0)):
        ground.keyframe_insert('["cb_age"]', frame=frame)
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "town.blend"))
    subprocess.run(
        [sys.executable, "-c", PLAY, tmp_path / "town.blend", tmp_path / "counts"], check=True
    )
    first, middle, last = json.loads((tmp_path / "counts").read_text())
    assert 0 == first < middle < last / 2
