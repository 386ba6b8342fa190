"""Makes a mesh of a procedural landscape, or any other mesh, the current terrain."""

import bpy
import numpy as np

from ..core.examples.landscapes import Landscape
from ..core.model.tiles import Edging, Surface
from ..core.records import Array
from ..core.steps import Step, Steps, finish
from . import terrain
from .paint import layers
from .processes import solver
from .render import materials
from .storage import place_types
from .wrappers import arrays, objects, viewports

_SPACING = 16.0  # m between vertices
_DIVISIONS = (96, 640)  # the fewest and the most faces along a side
_FULL_RELIEF = 5000.0  # m; a larger landscape is wider but no higher


def create(
    context: bpy.types.Context, landscape: Landscape, size: float, seed: int
) -> bpy.types.Object:
    """Adds a landscape that is `size` metres across, makes it the terrain, and returns it."""
    unit = terrain.metres_per_unit(context.scene)
    steps = np.linspace(-0.5, 0.5, int(np.clip(size / _SPACING, *_DIVISIONS)) + 1)
    plan = np.stack(np.meshgrid(steps, steps), axis=-1)
    heights = landscape.heights(plan, seed) * min(size, _FULL_RELIEF)
    ground = from_grid(context, landscape.label, np.dstack([plan * size, heights]) / unit)
    ground.data.materials.append(materials.get(Surface.LAND, unit))
    ground.citybrush.use_sea = landscape.has_sea
    adopt(context, ground)
    viewports.frame(context, ground)
    return ground


def from_grid(context: bpy.types.Context, name: str, points: Array) -> bpy.types.Object:
    """Adds a mesh of quads through a grid of points, and returns it as the active object.

    The points are (rows, columns, 3) in scene units, and their rows run north.
    """
    mesh = bpy.data.meshes.new(name)
    finish(fill_grid(mesh, points))
    ground = bpy.data.objects.new(name, mesh)
    context.scene.collection.objects.link(ground)
    objects.select(context, ground)
    return ground


def fill_grid(mesh: bpy.types.Mesh, points: Array) -> Steps[None]:
    """Gives an empty mesh the quads through a grid of points (rows, columns, 3)."""
    rows, columns, _ = points.shape
    index = np.arange(rows * columns, dtype=np.int32).reshape(rows, columns)
    quads = np.stack([index[:-1, :-1], index[:-1, 1:], index[1:, 1:], index[1:, :-1]], axis=-1)
    # Blender would take seconds to find the edges of a large grid. Those that run east come first.
    pairs = (index[:, :-1], index[:, 1:]), (index[:-1], index[1:])
    ends = np.concatenate([np.stack(pair, axis=-1).reshape(-1, 2) for pair in pairs])
    east, north = index[:, :-1] - index[:rows, :1] // columns, index[:-1] + rows * (columns - 1)
    sides = np.stack([east[:-1], north[:, 1:], east[1:], north[:, :-1]], axis=-1)
    yield Step("Making the mesh", 0.3)
    sizes = np.full(quads.size // 4, 4, np.int32)
    arrays.fill(mesh, points.reshape(-1, 3), quads.ravel(), sizes, Edging(ends, sides.ravel()))
    yield Step("Making the mesh", 1.0)


def adopt(context: bpy.types.Context, ground: bpy.types.Object) -> None:
    """Makes a mesh object the scene's terrain, with any layers and place types that it lacks.

    In a Blender with a window it also starts the solver.
    """
    terrain.check(ground)
    objects.leave_mode(context)
    context.view_layer.update()
    layers.add_all(context.scene, ground)
    place_types.add_all(ground)
    context.scene.citybrush.terrain = ground
    viewports.extend_clipping(context, ground)
    if not bpy.app.background:
        solver.start()  # so that it is ready by the time the artist has painted
