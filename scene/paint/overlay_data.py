"""What the paint overlay shows, for each vertex of the terrain.

These run while the viewport draws, so they only read what is already evaluated.
"""

import bpy
import numpy as np

from ...core.errors import CityError
from ...core.geometry.raster import Raster
from ...core.model.layers import LAYERS, Layer
from ...core.records import Array
from .. import terrain
from ..wrappers import arrays
from ..wrappers.nodes import Colour
from . import layers

_PAPER = (0.8, 0.8, 0.77)
_SEA = (0.42, 0.6, 0.75)
_LIGHT = np.array([-0.55, 0.55, 0.63])  # from the north-west, as on maps
_EXAGGERATION = 2.0


def _evaluated(context: bpy.types.Context, ground: bpy.types.Object) -> bpy.types.Mesh:
    return ground.evaluated_get(context.view_layer.depsgraph).data


def vertex_count(context: bpy.types.Context, ground: bpy.types.Object) -> int:
    """Returns the number of vertices that the terrain has with its modifiers."""
    return len(_evaluated(context, ground).vertices)


def read(context: bpy.types.Context, ground: bpy.types.Object) -> terrain.TerrainView:
    """Returns the terrain as it was last evaluated, which is valid only until the scene changes."""
    return terrain.TerrainView.of(context.scene, ground, _evaluated(context, ground))


def positions(seen: terrain.TerrainView, ground: bpy.types.Object) -> Array:
    """Returns the terrain's vertices (n, 3) in the world, in scene units."""
    return arrays.transform(ground.matrix_world, seen.local)


def backdrop(
    seen: terrain.TerrainView, ground: bpy.types.Object, tints: dict[str, Colour]
) -> Array:
    """Returns, for each vertex, red, green, blue and the brightness of the hill shading: (n, 4).

    The colour shows the sea and, faintly, each layer that has a tint under its name in `tints`.
    """
    colour = np.tile(_PAPER, (len(seen.local), 1))
    for name, tint in tints.items():
        layer = LAYERS[name]
        try:
            found = layers.read(seen, layer)
        except CityError:  # Generate says what is wrong with it
            continue
        if found:
            grey = _on_vertices(seen, found.corners)
            if found.image is not None:
                grey = Raster(0, 0, 1, found.image).pick(grey * found.image.shape[::-1])
            colour += (tint - colour) * ((grey > layer.threshold) * (0.15 + 0.7 * grey))[:, None]
    settings = ground.citybrush
    if settings.use_sea:
        colour[positions(seen, ground)[:, 2] <= settings.sea_level + 0.02] = _SEA
    normals = arrays.get(seen.mesh.vertex_normals, "vector", 3) @ np.linalg.pinv(
        seen.to_metres[:3, :3]
    )
    normals *= np.where(normals[:, 2:] < 0, -1, 1) * (_EXAGGERATION, _EXAGGERATION, 1)
    lit = normals @ _LIGHT / np.maximum(np.linalg.norm(normals, axis=1), 1e-30)
    return np.column_stack([colour, 0.55 + 0.6 * np.clip(lit, 0, 1)])


def image_places(seen: terrain.TerrainView, layer: Layer) -> Array:
    """Returns where each vertex lies in a layer's image, as UV coordinates (n, 2)."""
    return _on_vertices(seen, layers.image_corners(seen, layer))


def paint(context: bpy.types.Context, ground: bpy.types.Object, layer: Layer) -> Array:
    """Returns the grey of a layer's colour attribute at each evaluated vertex, or 0 without one."""
    mesh = _evaluated(context, ground)
    attribute, grey = (
        mesh.attributes.get(layers.attribute_name(ground, layer)),
        np.zeros(len(mesh.vertices)),
    )
    if attribute:
        grey[arrays.corner_vertices(mesh) if attribute.domain == "CORNER" else ...] = layers.greys(
            attribute
        )
    return grey


def _on_vertices(seen: terrain.TerrainView, corners: Array) -> Array:
    """Returns a value for each vertex, from values for vertices or for the triangles' corners."""
    if corners.ndim == 1:
        return corners
    values = np.zeros((len(seen.local), *corners.shape[2:]), np.float32)
    values[seen.shape.triangles] = corners
    return values
