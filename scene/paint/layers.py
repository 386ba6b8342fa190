"""Makes and reads a terrain's paint layers.

Each layer is kept in a holder: a colour attribute, an image or a vertex group. Its values are greys
from 0 to 1, as the artist sees them in sRGB.
"""

from collections.abc import Iterator
from functools import cache, partial
from typing import Any

import bpy
import numpy as np

from ...core.errors import CityError
from ...core.model import srgb
from ...core.model.design import Paint
from ...core.model.layers import LAYERS, Layer
from ...core.model.layout_traits import LAYOUT_TRAITS
from ...core.records import Array, read_only
from ...core.runtime.cache import Slot
from ..storage.memory import CACHE
from ..terrain import TerrainView, metres_per_unit
from ..wrappers import arrays, images

_COARSEST = 110.0  # m between vertices; beyond this a brush would miss whole neighbourhoods
_FEWEST_VERTICES = 900  # a mesh with fewer is painted through images
_STRIDE = 1024  # colours that are looked through at a time, to find a layer blank


class _GreyConverter:
    """Turns a colour attribute into greys, converting only what differs from the last time.

    `CACHE` owns one for each attribute's name. A stroke changes few of a terrain's millions of
    colours, and comparing them with a copy takes less time than the cache's own fingerprint would.
    """

    def __init__(self) -> None:
        self._colours = np.empty((0, 4), np.float32)
        self._greys = np.empty(0, np.float32)

    def greys(self, colours: Array) -> Array:
        """Returns read-only greys (n,) for linear colours (n, 4): the brightest channel as sRGB."""
        if len(self._colours) != len(colours):
            self._colours, self._greys = np.zeros_like(colours), np.zeros(len(colours), np.float32)
            self._colours[:, 3] = 1  # opaque black, as an unpainted layer is
        # Each colour is compared as two words, and the two answers are read as one number.
        differs = (colours.view(np.uint64) != self._colours.view(np.uint64)).view(np.uint16) > 0
        if len(rows := np.flatnonzero(differs)):
            changed, greys = colours.take(rows, axis=0), self._greys.copy()
            red, green, blue, _ = changed.T
            greys[rows] = srgb.to_srgb(np.fmax(np.fmax(red, green), np.fmax(blue, 0)))
            self._colours[rows], self._greys = changed, greys
        return read_only(self._greys)


_CONVERTER: Slot[_GreyConverter] = Slot()


def holder(terrain: bpy.types.Object, layer: Layer) -> Any:
    """Returns the terrain's properties that say where a layer is kept."""
    return getattr(terrain.citybrush.layers, layer.name)


def attribute_name(terrain: bpy.types.Object, layer: Layer) -> str:
    """Returns the name of a layer's colour attribute: the artist's choice, or else the usual."""
    return str(holder(terrain, layer).attribute or layer.attribute)


def group_name(terrain: bpy.types.Object, layer: Layer) -> str:
    """Returns the name of a layer's vertex group: the artist's choice, or else the usual."""
    return str(holder(terrain, layer).vertex_group or layer.attribute)


def uv_name(terrain: bpy.types.Object, layer: Layer) -> str:
    """Returns the name of the UV map for a layer's image: the artist's choice, or the usual."""
    return str(holder(terrain, layer).uv_map or images.UV_MAP)


def used(terrain: bpy.types.Object) -> list[Layer]:
    """Returns the layers that a terrain's layout reads."""
    private = {layer for traits in LAYOUT_TRAITS.values() for layer in traits.own_layers}
    unread = private - set(LAYOUT_TRAITS[terrain.citybrush.layout].own_layers)
    return [layer for layer in LAYERS.values() if layer not in unread]


def add_all(scene: bpy.types.Scene, terrain: bpy.types.Object) -> None:
    """Adds whatever layers are missing, unpainted. A coarse mesh is painted through images."""
    list(add_each(scene, terrain))


def add_each(scene: bpy.types.Scene, terrain: bpy.types.Object) -> Iterator[Layer]:
    """Does the work of `add_all` a layer at a time, and yields each once the terrain has it."""
    mesh = terrain.data
    is_coarse = cache(partial(_is_coarse, scene, terrain))  # only if a layer is missing
    for layer in used(terrain):
        source = holder(terrain, layer)
        if source.source == "ATTRIBUTE" and attribute_name(terrain, layer) not in mesh.attributes:
            if group_name(terrain, layer) in terrain.vertex_groups:
                source.source = "VERTEX_GROUP"
            else:
                ensure(terrain, layer)
                source.source = "IMAGE" if is_coarse() and len(mesh.polygons) else "ATTRIBUTE"
        ensure(terrain, layer)
        yield layer


def _is_coarse(scene: bpy.types.Scene, terrain: bpy.types.Object) -> bool:
    """Returns whether a terrain has too few vertices to be painted on."""
    points = arrays.transform(terrain.matrix_world, arrays.positions(terrain.data))
    points = points[np.isfinite(points).all(axis=1)] * metres_per_unit(scene)
    area = np.ptp(points[:, 0]) * np.ptp(points[:, 1]) if len(points) else 0
    return bool(len(points) < max(_FEWEST_VERTICES, area / _COARSEST**2))


def ensure(terrain: bpy.types.Object, layer: Layer) -> None:
    """Creates a layer's holder, unpainted, if it is missing."""
    mesh, source = terrain.data, holder(terrain, layer)
    if source.source == "IMAGE":
        if uv_name(terrain, layer) not in mesh.uv_layers:
            source.uv_map = ""
            images.ensure_uv_map(terrain)
        source.image = source.image or images.create(layer.attribute)
    elif source.source == "VERTEX_GROUP":
        name = group_name(terrain, layer)
        if name not in terrain.vertex_groups:
            # A vertex group cannot share its name with an attribute.
            name += "_weight" * (name in mesh.attributes)
            source.vertex_group = (
                terrain.vertex_groups.get(name) or terrain.vertex_groups.new(name=name)
            ).name
    elif (name := attribute_name(terrain, layer)) not in mesh.attributes:
        black = np.zeros((len(mesh.vertices), 4), np.float32)
        black[:, 3] = 1
        arrays.write(mesh, name, "FLOAT_COLOR", "POINT", black)


def read(seen: TerrainView, layer: Layer) -> Paint | None:
    """Returns a layer's paint from its chosen holder, or None if it is unpainted.

    If that holder is blank, the attribute or vertex group with the layer's usual name is read. So a
    script can fill `cb_population` without asking how the mesh would be painted by brush.
    """
    chosen = holder(seen.object, layer).source
    paint = _READERS[chosen](seen, layer)
    if paint is None and chosen != "ATTRIBUTE":
        paint = _from_attribute(seen, layer.attribute)
    if paint is None and chosen != "VERTEX_GROUP":
        paint = _from_group(seen, layer.attribute)
    return paint


def greys(attribute: bpy.types.Attribute) -> Array:
    """Returns a new array of the grey of each element of an attribute, from colours or numbers."""
    found = _painted(attribute)
    return np.zeros(len(attribute.data), np.float32) if found is None else found.copy()


def _painted(attribute: bpy.types.Attribute) -> Array | None:
    """Returns an attribute's greys, or None if all are 0. Those of colours are read-only."""
    if attribute.data_type not in ("FLOAT_COLOR", "BYTE_COLOR"):
        found = np.nan_to_num(arrays.read(attribute)).astype(np.float32)
        return found if found.any() else None
    values = arrays.glance(attribute)
    # To find a layer blank quickly, the bits of all its colours are merged into a few.
    words, even = values.view(np.uint64), len(values) - len(values) % _STRIDE
    some = np.bitwise_or.reduce(words[:even].reshape(-1, _STRIDE, 2), axis=0).view(np.uint32)
    if not (some[:, :3].any() or values[even:, :3].any()):
        return None
    found = CACHE.get(_CONVERTER, _GreyConverter, variant=attribute.name).greys(values)
    return found if found.max() > 0 else None


def _from_attribute(seen: TerrainView, name: str) -> Paint | None:
    attribute = seen.mesh.attributes.get(name)
    if attribute is None:
        return None
    if (
        attribute.data_type not in ("FLOAT_COLOR", "BYTE_COLOR", "FLOAT", "BOOLEAN")
        or attribute.domain == "EDGE"
    ):
        raise CityError(
            f"The attribute '{name}' holds no colours. Pick a colour attribute in Layer Source."
        )
    if (values := _painted(attribute)) is None:
        return None
    return Paint(
        values if attribute.domain == "POINT" else seen.on_corners(values, attribute.domain)
    )


def _from_group(seen: TerrainView, name: str) -> Paint | None:
    index = seen.object.vertex_groups.find(name)
    if index < 0:
        return None
    values = weights(seen.mesh, index)
    return Paint(values) if values.any() else None


def weights(mesh: bpy.types.Mesh, group: int) -> Array:
    """Returns each vertex's weight in the vertex group with an index, or 0 if it is no member."""
    values = np.zeros(len(mesh.vertices), np.float32)
    for vertex in mesh.vertices:
        for member in vertex.groups:
            if member.group == group:
                values[vertex.index] = member.weight
    return values


def image_corners(seen: TerrainView, layer: Layer) -> Array:
    """Returns where each triangle lies in a layer's image, as UV coordinates (triangles, 3, 2).

    Without a UV map, the image is stretched over the terrain as seen from above.
    """
    uv_map = seen.mesh.attributes.get(uv_name(seen.object, layer))
    if uv_map and uv_map.data_type == "FLOAT2":
        return seen.on_corners(arrays.read(uv_map), uv_map.domain)
    return seen.on_corners(images.top_view(seen.local, seen.to_metres), "POINT")


def _from_image(seen: TerrainView, layer: Layer) -> Paint | None:
    image = holder(seen.object, layer).image
    if image is None or images.is_blank(image) or not (grey := images.read(image)).any():
        return None
    return Paint(image_corners(seen, layer), grey)


_READERS: dict[str, Any] = {
    "ATTRIBUTE": lambda seen, layer: _from_attribute(seen, attribute_name(seen.object, layer)),
    "VERTEX_GROUP": lambda seen, layer: _from_group(seen, group_name(seen.object, layer)),
    "IMAGE": _from_image,
}


def keep_images() -> None:
    """Packs the unsaved paint of every terrain's image layers into the .blend."""
    for terrain in bpy.data.objects:
        for layer in LAYERS.values() if terrain.is_property_set("citybrush") else ():
            if image := holder(terrain, layer).image:
                images.keep(image)
