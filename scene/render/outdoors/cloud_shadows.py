"""The shadows of clouds, cast by a sheet with holes that only the sun's rays meet."""

import bpy
import numpy as np

from ....core.geometry import keyed_random
from ...wrappers import arrays
from . import stage

_NAME = "Cloud Shadows"
_DISTANCE = 11_000.0  # m towards the sun, whose width blurs the sheet's cells away from there
_CELL, _CELLS = 90.0, 260  # m, and how many there are along a side
_CLOUDS = 2300.0  # m from one cloud to the next
_COVER = 0.27  # the share of the land that is in shadow
_CLEARING = (0.7, 1.7)  # radii of the town, between which the clouds begin


def place(
    scene: bpy.types.Scene, sun: bpy.types.Object, town: stage.Town, unit: float, *, wanted: bool
) -> None:
    """Hangs the sheet between the sun and a town, whose middle and whose camera stay sunlit.

    The sun's object stands in the town and is the sheet's parent, so it can be turned freely.
    """
    if not wanted and stage.find(scene, _NAME) is None:
        return
    sheet = stage.part(scene, _NAME)
    sheet.hide_render = not wanted
    sun.location, sheet.parent, sheet.location = town.middle / unit, sun, (0, 0, _DISTANCE / unit)
    if not sheet.constraints:
        level = sheet.constraints.new("LIMIT_ROTATION")
        level.use_limit_x = level.use_limit_y = level.use_limit_z = True
    for kind in ("camera", "diffuse", "glossy", "transmission", "volume_scatter"):
        setattr(sheet, f"visible_{kind}", False)
    steps = (np.arange(_CELLS) - _CELLS / 2) * _CELL
    plan = np.stack(np.meshgrid(steps, steps), axis=-1)
    cloud = sum(
        0.55**n * keyed_random.noise(keyed_random.key(n, "clouds"), plan, _CLOUDS / 2.2**n)
        for n in range(3)
    )
    clearing = np.interp(np.linalg.norm(plan, axis=2) / town.radius, _CLEARING, (1.5, 0))
    if scene.camera:
        eye = np.array(scene.camera.location) * unit - town.middle
        if eye[2] < town.radius / 4:
            away = np.linalg.norm(plan - eye[:2], axis=2)
            clearing += np.interp(away, (300, 700), (2, 0))
    shaded = cloud - clearing > np.quantile(cloud, 1 - _COVER)
    row, column = np.nonzero(np.diff(shaded, axis=1, prepend=False, append=False))
    x, y = (column.reshape(-1, 2) - _CELLS / 2 - 0.5) * _CELL, steps[row[::2], None]
    x, y = x[:, [0, 1, 1, 0]], y + _CELL / 2 * np.array([-1, -1, 1, 1])
    points = np.stack([x, y, 0 * x], axis=-1).reshape(-1, 3) / unit
    sheet.data.clear_geometry()
    arrays.fill(sheet.data, points, np.arange(len(points)), np.full(len(x), 4))
