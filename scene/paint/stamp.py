"""Paints into a layer without Blender's brush."""

import bpy
import numpy as np

from ...core.errors import CityError
from ...core.geometry.raster import Raster
from ...core.model import srgb
from ...core.model.layers import Layer
from ...core.records import Array
from ..storage import stored_city
from ..terrain import metres_per_unit, seen
from ..wrappers import arrays, images
from . import adjustment, image_history, layers

MISSED = "That spot has nothing to paint on. Aim at the terrain, or use a larger radius."


class Canvas:
    """A layer's `greys` (n,) with their `places` (n, 2) in metres, whichever holder it has.

    It refers to Blender's data, so it lasts for one operator only.
    """

    def __init__(
        self, context: bpy.types.Context, terrain: bpy.types.Object, layer: Layer, near: Array
    ) -> None:
        """Reads the layer. An image's pixels are placed as the terrain maps them `near` a point."""
        self._terrain, self._layer = terrain, layer
        self._source, mesh = layers.holder(terrain, layer), terrain.data
        layers.ensure(terrain, layer)
        if self._source.source == "IMAGE":
            self.places = _pixel_places(context, terrain, layer, near).reshape(-1, 2)
            self.greys = images.read(self._source.image).ravel()
            self._pixels = images.pixels_of(self._source.image)
            return
        points = arrays.transform(terrain.matrix_world, arrays.positions(mesh))
        self.places = np.nan_to_num(points[:, :2] * metres_per_unit(context.scene), nan=1e9)
        if self._source.source == "VERTEX_GROUP":
            index = terrain.vertex_groups.find(layers.group_name(terrain, layer))
            self.greys = layers.weights(mesh, index)
            return
        attribute = mesh.attributes[layers.attribute_name(terrain, layer)]
        if attribute.name not in mesh.color_attributes:
            raise CityError(
                f"'{attribute.name}' cannot be painted. Pick a colour attribute in Layer Source."
            )
        if attribute.domain == "CORNER":
            self.places = self.places[arrays.corner_vertices(mesh)]
        self.greys = layers.greys(attribute)

    def write(self, greys: Array) -> None:
        """Gives the layer a new grey for each place. Only those that differ are changed."""
        terrain, changed = self._terrain, np.flatnonzero(greys != self.greys)
        self.greys = greys
        if self._source.source == "IMAGE":
            images.write(self._source.image, changed, greys[changed])
        elif self._source.source == "VERTEX_GROUP":
            group = terrain.vertex_groups[layers.group_name(terrain, self._layer)]
            for index in changed.tolist():
                group.add([index], float(greys[index]), "REPLACE")
        else:
            attribute = terrain.data.attributes[layers.attribute_name(terrain, self._layer)]
            colours = arrays.read(attribute)
            colours[changed, :3] = srgb.to_linear(greys[changed])[:, None]
            arrays.write(
                terrain.data, attribute.name, attribute.data_type, attribute.domain, colours
            )
        terrain.data.update()

    def keep(self) -> None:
        """Ends the painting. An image is packed into the .blend, and made ready for undo."""
        if self._source.source == "IMAGE":
            image_history.record(bpy.context, self._source.image, self._pixels)
            images.keep(self._source.image)


def spot(
    context: bpy.types.Context,
    terrain: bpy.types.Object,
    layer: Layer,
    centre: Array,
    *,
    radius: float,
    grey: float,
) -> None:
    """Paints a round, soft spot that has `grey` at its centre. Heavier paint stays.

    `centre` (x, y) and `radius` are in metres. A spot that touches nothing raises a CityError.
    """
    canvas = Canvas(context, terrain, layer, centre)
    weight = adjustment.falloff(canvas.places, centre, radius)
    if not weight.any():
        raise CityError(MISSED)
    canvas.write(np.maximum(canvas.greys, grey * weight))
    canvas.keep()


def fill(
    context: bpy.types.Context, terrain: bpy.types.Object, layer: Layer, values: Raster
) -> None:
    """Paints a raster of values in the layer's unit over the paint, wherever they are above 0."""
    canvas = Canvas(context, terrain, layer, (values.low + values.high) / 2)
    found = values.pick(canvas.places) * (
        (canvas.places > values.low) & (canvas.places < values.high)
    ).all(1)
    canvas.write(np.where(found > 0, layer.grey(found), canvas.greys))
    canvas.keep()


class Adjustment:
    """One stroke that raises, lowers, sets, holds or erases. Its dabs do not add up."""

    def __init__(
        self,
        context: bpy.types.Context,
        terrain: bpy.types.Object,
        layer: Layer,
        mode: str,
        *,
        amount: float,
        near: Array,
    ) -> None:
        self._city = stored_city.load(terrain)
        if mode == "HOLD" and self._city is None:
            raise CityError("There is nothing to hold yet. Press Generate first.")
        self.canvas = Canvas(context, terrain, layer, near)
        self._layer, self._mode, self._amount = layer, mode, amount
        self._painted = self.canvas.greys
        self._solved = adjustment.solved_greys(self._city, layer, self.canvas.places)
        self._weight = np.zeros(len(self._painted))

    def dab(self, centres: Array, radius: float) -> bool:
        """Adds round dabs to the stroke, and returns whether the stroke has touched anything.

        `centres` (n, 2) and `radius` are in metres.
        """
        for centre in centres:
            weight = adjustment.falloff(self.canvas.places, centre, radius)
            self._weight = np.maximum(self._weight, weight)
        return self._write()

    def cover_city(self) -> bool:
        """Spreads the stroke over the town and all paint, and returns whether there is any."""
        in_town = adjustment.in_town(self._city, self.canvas.places)
        self._weight = 1.0 * (in_town | (self._painted > 0))
        return self._write()

    def undo(self) -> None:
        """Puts back the paint that the layer had before the stroke."""
        self.canvas.write(self._painted)

    def _write(self) -> bool:
        self.canvas.write(
            adjustment.adjusted(
                self._layer,
                self._mode,
                painted=self._painted,
                solved=self._solved,
                weight=self._weight,
                amount=self._amount,
            )
        )
        return bool(self._weight.any())


def _pixel_places(
    context: bpy.types.Context, terrain: bpy.types.Object, layer: Layer, centre: Array
) -> Array:
    """Returns where each pixel of a layer's image lies, as (rows, columns, 2) in world metres.

    All are mapped as the triangle nearest to `centre` is.
    """
    with seen(context, terrain) as view:
        plan = view.shape.positions[view.shape.triangles, :2]
        sides = plan[:, 1:] - plan[:, :1]
        distance = np.linalg.norm(plan.mean(axis=1) - centre, axis=1)
        nearest = np.nanargmin(np.where(np.abs(np.linalg.det(sides)) > 1e-9, distance, np.inf))
        uv = layers.image_corners(view, layer)[nearest]
    mapping = np.linalg.lstsq(np.column_stack([uv, np.ones(3)]), plan[nearest], rcond=None)[0]
    sizes = images.size_of(layers.holder(terrain, layer).image)
    u, v = np.meshgrid(*((np.arange(size) + 0.5) / size for size in sizes))
    return np.stack([u, v, np.ones_like(u)], axis=-1) @ mapping
