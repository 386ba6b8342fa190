"""Paints a soft spot into a layer without a brush."""

import bpy
import numpy as np

from ..core.errors import CityError
from ..core.layers import Layer
from ..core.records import Array
from . import arrays, images, layers
from .terrain import metres_per_unit, seen


def spot(
    context: bpy.types.Context,
    terrain: bpy.types.Object,
    layer: Layer,
    centre: Array,
    radius: float,
    grey: float,
) -> None:
    """`centre` (x, y) and `radius` are in metres. Paint that is already heavier stays."""

    def falloff(points: Array) -> Array:
        distance = np.nan_to_num(np.linalg.norm(points[..., :2] - centre, axis=-1), nan=np.inf)
        values = grey * np.clip(1 - (distance / radius) ** 2, 0, 1)
        if not values.any():
            raise CityError(
                "That spot has nothing to paint on. Aim at the terrain, or use a larger radius."
            )
        return values

    source, mesh = layers.holder(terrain, layer), terrain.data
    if source.source == "IMAGE":
        layers.ensure(terrain, layer)
        images.brighten(source.image, falloff(_pixel_places(context, terrain, layer, centre)))
        return
    points = arrays.transform(terrain.matrix_world, arrays.positions(mesh))
    values = falloff(points * metres_per_unit(context.scene))
    layers.ensure(terrain, layer)
    if source.source == "VERTEX_GROUP":
        group = terrain.vertex_groups[layers.group_name(terrain, layer)]
        for index in np.flatnonzero(values).tolist():
            old = next((m.weight for m in mesh.vertices[index].groups if m.group == group.index), 0)
            group.add([index], max(old, float(values[index])), "REPLACE")
        return
    attribute = mesh.attributes[layers.attribute_name(terrain, layer)]
    if attribute.data_type not in ("FLOAT_COLOR", "BYTE_COLOR") or attribute.domain not in (
        "POINT",
        "CORNER",
    ):
        raise CityError(
            f"'{attribute.name}' cannot be painted. Pick a colour attribute in Layer Source."
        )
    if attribute.domain == "CORNER":
        values = values[arrays.corner_vertices(mesh)]
    colours = arrays.read(attribute)
    colours[:, :3] = np.maximum(colours[:, :3], arrays.to_linear(values)[:, None])
    arrays.write(mesh, attribute.name, attribute.data_type, attribute.domain, colours)
    mesh.update()


def _pixel_places(
    context: bpy.types.Context, terrain: bpy.types.Object, layer: Layer, centre: Array
) -> Array:
    """Where each pixel lies in the world, by the mapping of the triangle nearest to a point."""
    with seen(context, terrain) as view:
        plan = view.shape.positions[view.shape.triangles, :2]
        sides = plan[:, 1:] - plan[:, :1]
        distance = np.linalg.norm(plan.mean(axis=1) - centre, axis=1)
        nearest = np.nanargmin(np.where(np.abs(np.linalg.det(sides)) > 1e-9, distance, np.inf))
        uv = layers.image_corners(view, layer)[nearest]
    mapping = np.linalg.lstsq(np.column_stack([uv, np.ones(3)]), plan[nearest], rcond=None)[0]
    u, v = np.meshgrid(
        *((np.arange(size) + 0.5) / size for size in layers.holder(terrain, layer).image.size)
    )
    return np.stack([u, v, np.ones_like(u)], axis=-1) @ mapping
