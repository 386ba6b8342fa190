"""Painted cities on two real elevation files."""

import bpy
import numpy as np
import scenes
from PIL import Image


def _paint(ground, sea_level, x, y, radius):
    bpy.ops.citybrush.setup()
    town, centre = (
        scenes.spot(ground, x, y, radius, 0.45),
        scenes.spot(ground, x, y, radius / 2, 0.66),
    )
    scenes.paint(ground, "cb_population", np.maximum(town, centre))
    scenes.paint(ground, "cb_jobs", scenes.spot(ground, x, y, 300, 0.8))
    ground.citybrush.use_sea, ground.citybrush.sea_level = True, sea_level
    return ground


def villefranche():
    values = np.fromfile(scenes.SHARED / "terrain/villefranche_bay_129x129.r16", "<u2")
    heights = values.reshape(129, 129)[::-1] / 65535 * 696 - 1
    return _paint(scenes.from_heights(heights, 67.2, 92.6), 0, 300, -200, 1900)


def portland():
    heights = np.array(Image.open(scenes.SHARED / "terrain/portland_ned_float32.tif"))[::-1]
    return _paint(scenes.from_heights(heights, 7.2, 10.3), 3, -100, 0, 1450)


CITIES = (villefranche, portland)
