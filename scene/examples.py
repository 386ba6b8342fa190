"""Puts an example into a scene of its own, a step at a time, and sets up starting points."""

from dataclasses import replace

import bpy
import numpy as np
from mathutils import Vector

from ..core.errors import CityError
from ..core.examples.experiments import EXAMPLES, Example, Step
from ..core.examples.landscapes import LANDSCAPES
from ..core.examples.starters import Starter, View
from ..core.model.layers import LAYERS
from ..core.model.tiles import Surface
from . import terrain, terrain_setup
from .paint import stamp
from .read import curves, sites
from .render import materials
from .wrappers import arrays, compat, objects, viewports

_STEP_BACK = 1.2  # times as far from a town as its picture, so that there is land to paint on


def current(ground: bpy.types.Object | None) -> Example | None:
    """Returns the example that a terrain was made for, or None if it belongs to none."""
    return EXAMPLES.get(ground.citybrush.example) if ground else None


def open_in_new_scene(context: bpy.types.Context, name: str) -> None:
    """Switches to a new scene that holds the terrain of the named example, at its first step."""
    example = EXAMPLES[name]
    _switch_to_new_scene(context, example.label)
    plan = example.grid()
    ground = terrain_setup.from_grid(context, "Terrain", np.dstack([plan, 0 * plan[..., 0]]))
    ground.data.materials.append(materials.get(Surface.LAND, 1.0))
    ground.citybrush.example, ground.citybrush.example_step = name, -1
    terrain_setup.adopt(context, ground)
    advance(context, ground)
    context.view_layer.update()
    viewports.frame(context, ground)


def _switch_to_new_scene(context: bpy.types.Context, name: str) -> None:
    objects.leave_mode(context)
    compat.renew_context()
    window = context.window or context.window_manager.windows[0]
    window.scene = bpy.data.scenes.new(name)


def start(context: bpy.types.Context, starter: Starter) -> None:
    """Adds a starting point's painted terrain with Live Update on, and shows its town's land.

    If the scene has a terrain already, the two would overlap, so it gets a new scene.
    """
    if terrain.current(context.scene):
        _switch_to_new_scene(context, starter.label)
    landscape = replace(LANDSCAPES[starter.landscape], label=starter.label)
    ground = terrain_setup.create(context, landscape, starter.size, starter.seed)
    _apply(context, ground, starter.design)
    ground.select_set(False)  # or its selection outline would show around the city
    ground.citybrush.use_live_update, context.scene.citybrush.show_paint = True, False
    view, unit = starter.view, terrain.metres_per_unit(context.scene)
    target = looked_at(context.scene, ground, view)
    viewports.look_at(context, target, Vector(view.backwards) * view.distance * _STEP_BACK / unit)


def looked_at(scene: bpy.types.Scene, ground: bpy.types.Object, view: View) -> Vector:
    """Returns the point of a starting point's terrain that its view looks at, in scene units."""
    return _on_ground(scene, ground, view.x, view.y)


def _on_ground(scene: bpy.types.Scene, ground: bpy.types.Object, x: float, y: float) -> Vector:
    """Returns a place in metres as a point in scene units, as high as the nearest vertex."""
    points, place = arrays.positions(ground.data), np.array([x, y]) / terrain.metres_per_unit(scene)
    return Vector((*place, points[np.linalg.norm(points[:, :2] - place, axis=1).argmin(), 2]))


def advance(context: bpy.types.Context, ground: bpy.types.Object) -> None:
    """Applies the next step of a terrain's example: its land, paint, settings, curves and sites.

    It generates no city. After the last step it raises a CityError.
    """
    example, settings = current(ground), ground.citybrush
    if example is None or settings.example_step + 1 >= len(example.steps):
        raise CityError("There is no further step. Open an example from the panel.")
    objects.leave_mode(context)
    settings.example_step += 1
    _apply(context, ground, example.steps[settings.example_step])


def _apply(context: bpy.types.Context, ground: bpy.types.Object, step: Step) -> None:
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
        setattr(ground.citybrush, name, value)
    for road_class, line in (*(("HIGHWAY", line) for line in step.highways), *step.curves):
        knots = [_on_ground(context.scene, ground, *knot) for knot in line]
        curves.add_road(context.scene, ground, knots, road_class)
    for kind, x, y, size in step.sites:
        place = _on_ground(context.scene, ground, x, y)
        sites.add(context.scene, ground, kind, place, size=size, rotation=0.0)
