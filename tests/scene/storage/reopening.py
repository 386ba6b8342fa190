"""Opens the first release's cities of all three layouts, and checks that they stand.

Each has a lock, a region with a look of its own, a drawn road and an edited building.
"""

import os
import sys
import traceback
from pathlib import Path

import bpy
import numpy as np
import scenes
import shapely

import citybrush
from citybrush.core.model.place_types import PLACE_TYPES
from citybrush.scene.processes import user_folder
from citybrush.scene.storage import stored_city
from citybrush.scene.wrappers import arrays

FIXTURE = Path(__file__).parents[2] / "fixtures" / "format-2-layouts.blend"
STROKE = np.array([-170, -220])  # m from the middle of a terrain, far from its region and its lock
# The buildings that the first release made on each terrain.
EXPECTED = {"Equilibrium": 485, "Planned": 317, "Grown": 406}


def features(plan, name, middle):
    """The exported features that lie far from the stroke."""
    shapes = scenes.geometry(plan[name])
    stroke = shapely.Point(middle + STROKE)
    far = shapely.distance(shapes, stroke) > 400
    return [each for each, chosen in zip(plan[name]["features"], far, strict=True) if chosen]


def check(ground, release):
    bpy.context.scene.citybrush.terrain, settings = ground, ground.citybrush
    middle, region = np.array(ground.location[:2]), settings.regions.objects[0].citybrush
    assert (settings.layout, settings.look) == (ground.name.upper(), "MEDITERRANEAN")
    assert (region.region_type, region.region_look) == ("OLD_TOWN", "NORTH_AMERICAN")
    assert settings.highways.objects[0].citybrush.road_class == "DISTRIBUTOR"
    assert settings.overrides[0].type == "COMMERCIAL"

    city, saved = stored_city.load(ground), scenes.plan()
    assert len(saved["buildings"]["features"]) == EXPECTED[ground.name]
    classes = {road["properties"]["class"] for road in saved["roads"]["features"]}
    assert {"distributor", "street"} <= classes <= {"arterial", "distributor", "street"}
    assert city.basis.pick(middle + (130, 110))["zone"] == len(PLACE_TYPES)  # the first region
    if release == "next":
        assert "HARBOUR" in PLACE_TYPES and city.fabric.blocks.ringed.any()
        assert (city.fabric.buildings.only(np.arange(5)).grime == 0.25).all()
        assert not (city.basis.values["noise"].any() or city.fabric.network.traits["lanes"].any())

    bpy.ops.citybrush.generate()
    assert scenes.plan() == saved

    old = arrays.get(ground.data.attributes["cb_population"].data, "color_srgb", 4)[:, 0]
    scenes.paint(ground, "cb_population", np.maximum(old, scenes.spot(ground, *STROKE, 70, 0.55)))
    bpy.ops.citybrush.generate()
    edited = scenes.plan()
    assert edited["buildings"] != saved["buildings"]
    for name in ("parcels", "buildings"):
        far = features(saved, name, middle)
        assert len(far) > 50 and features(edited, name, middle) == far, name
    print(ground.name, "stands")


def main():
    # The kernels are the same, and only those whose types have changed are compiled again.
    user_folder.kernel_cache = lambda: Path(os.environ["NUMBA_CACHE_DIR"])
    citybrush.register()
    bpy.ops.wm.open_mainfile(filepath=str(FIXTURE))
    for name in EXPECTED:
        check(bpy.data.objects[name], sys.argv[1])


if __name__ == "__main__":
    status = 0
    try:
        main()
    except Exception:
        traceback.print_exc()
        status = 1
    citybrush.unregister()
    sys.stdout.flush()
    os._exit(status)  # bpy hangs at a normal exit after an error
