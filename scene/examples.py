"""Puts an example into a scene of its own, a step at a time."""

import bpy
import numpy as np
from mathutils import Vector

from ..core.errors import CityError
from ..core.examples.experiments import EXAMPLES, Example
from ..core.model.layers import LAYERS
from ..core.model.tiles import Surface
from . import terrain_setup
from .paint import stamp
from .read import curves, sites
from .render import materials
from .wrappers import arrays, compat, objects, viewports


def current(ground: bpy.types.Object | None) -> Example | None:
    """Returns the example that a terrain was made for, or None if it belongs to none."""
    return EXAMPLES.get(ground.citybrush.example) if ground else None


def open_in_new_scene(context: bpy.types.Context, name: str) -> None:
    """Switches to a new scene that holds the terrain of the named example, at its first step."""
    example = EXAMPLES[name]
    objects.leave_mode(context)
    compat.renew_context()
    window = context.window or context.window_manager.windows[0]
    window.scene = bpy.data.scenes.new(example.label)
    plan = example.grid()
    ground = terrain_setup.from_grid(context, "Terrain", np.dstack([plan, 0 * plan[..., 0]]))
    ground.data.materials.append(materials.get(Surface.LAND, 1.0))
    ground.citybrush.example, ground.citybrush.example_step = name, -1
    terrain_setup.adopt(context, ground)
    advance(context, ground)
    context.view_layer.update()
    viewports.frame(context, ground)


def advance(context: bpy.types.Context, ground: bpy.types.Object) -> None:
    """Applies the next step of a terrain's example: its land, paint, settings, curves and sites.

    It generates no city. After the last step it raises a CityError.
    """
    example, settings = current(ground), ground.citybrush
    if example is None or settings.example_step + 1 >= len(example.steps):
        raise CityError("There is no further step. Open an example from the panel.")
    objects.leave_mode(context)
    settings.example_step += 1
    step = example.steps[settings.example_step]
    if step.land:
        points = arrays.positions(ground.data)
        points[:, 2] = step.land(*points[:, :2].T.astype(float))
        arrays.write(ground.data, "position", "FLOAT_VECTOR", "POINT", points)
        ground.data.update()
    for name, paint in step.paint.items():
        canvas = stamp.Canvas(context, ground, LAYERS[name], np.zeros(2))
        canvas.write(paint(*canvas.places.T))
        canvas.keep()
    for name, value in step.settings.items():
        setattr(settings, name, value)
    points = arrays.positions(ground.data)
    for road_class, line in (*(("HIGHWAY", line) for line in step.highways), *step.curves):
        nearest = [np.linalg.norm(points[:, :2] - knot, axis=1).argmin() for knot in line]
        knots = [Vector((*knot, points[row, 2])) for knot, row in zip(line, nearest, strict=True)]
        curves.add_road(context.scene, ground, knots, road_class)
    for kind, x, y, size in step.sites:
        height = points[np.linalg.norm(points[:, :2] - (x, y), axis=1).argmin(), 2]
        sites.add(context.scene, ground, kind, Vector((x, y, height)), size=size, rotation=0.0)
