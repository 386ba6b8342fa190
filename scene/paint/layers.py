"""A layer is held by a colour attribute, an image or a vertex group."""

from typing import Any

import bpy
import numpy as np

from ...core.errors import CityError
from ...core.model import srgb
from ...core.model.design import Paint
from ...core.model.layers import LAYERS, Layer
from ...core.model.layout_traits import LAYOUT_TRAITS
from ...core.records import Array
from ..terrain import Seen, metres_per_unit
from ..wrappers import arrays, images

_COARSEST = 110.0  # m between vertices; beyond this a brush would miss whole neighbourhoods
_FEWEST_VERTICES = 900
_STRIDE = 1024  # colours that are looked through at a time, to find a layer blank
# By an attribute's name: the colours that were last read, and their greys.
_converted: dict[str, tuple[Array, Array]] = {}


def holder(terrain: bpy.types.Object, layer: Layer) -> Any:
    """The properties that say where a layer is kept."""
    return getattr(terrain.citybrush.layers, layer.name)


def attribute_name(terrain: bpy.types.Object, layer: Layer) -> str:
    return str(holder(terrain, layer).attribute or layer.attribute)


def group_name(terrain: bpy.types.Object, layer: Layer) -> str:
    return str(holder(terrain, layer).vertex_group or layer.attribute)


def uv_name(terrain: bpy.types.Object, layer: Layer) -> str:
    return str(holder(terrain, layer).uv_map or images.UV_MAP)


def used(terrain: bpy.types.Object) -> list[Layer]:
    """Those that its layout reads."""
    private = {layer for traits in LAYOUT_TRAITS.values() for layer in traits.own_layers}
    unread = private - set(LAYOUT_TRAITS[terrain.citybrush.layout].own_layers)
    return [layer for layer in LAYERS.values() if layer not in unread]


def add_all(scene: bpy.types.Scene, terrain: bpy.types.Object) -> None:
    """Add whatever layers are missing, unpainted. A coarse mesh is painted through images."""
    mesh = terrain.data
    points = arrays.transform(terrain.matrix_world, arrays.positions(mesh)) * metres_per_unit(scene)
    points = points[np.isfinite(points).all(axis=1)]
    area = np.ptp(points[:, :2], axis=0).prod() if len(points) else 0
    coarse = len(points) < max(_FEWEST_VERTICES, area / _COARSEST**2)
    for layer in used(terrain):
        source = holder(terrain, layer)
        if source.source == "ATTRIBUTE" and attribute_name(terrain, layer) not in mesh.attributes:
            if group_name(terrain, layer) in terrain.vertex_groups:
                source.source = "VERTEX_GROUP"
            else:
                ensure(terrain, layer)
                source.source = "IMAGE" if coarse and len(mesh.polygons) else "ATTRIBUTE"
        ensure(terrain, layer)


def ensure(terrain: bpy.types.Object, layer: Layer) -> None:
    """Create a layer's holder if it is missing."""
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
        arrays.write(
            mesh, name, "FLOAT_COLOR", "POINT", np.tile((0, 0, 0, 1), (len(mesh.vertices), 1))
        )


def read(seen: Seen, layer: Layer) -> Paint | None:
    """The chosen holder's paint. If that is blank, the attribute or group of the layer's name.

    So a script can fill `cb_population` without asking how the mesh would be painted by brush.
    """
    chosen = holder(seen.object, layer).source
    paint = _READERS[chosen](seen, layer)
    if paint is None and chosen != "ATTRIBUTE":
        paint = _from_attribute(seen, layer.attribute)
    if paint is None and chosen != "VERTEX_GROUP":
        paint = _from_group(seen, layer.attribute)
    return paint


def greys(attribute: bpy.types.Attribute) -> Array:
    found = _painted(attribute)
    return np.zeros(len(attribute.data), np.float32) if found is None else found.copy()


def _painted(attribute: bpy.types.Attribute) -> Array | None:
    """Its greys, unless all are 0. They are shared."""
    if attribute.data_type not in ("FLOAT_COLOR", "BYTE_COLOR"):
        found = np.nan_to_num(arrays.read(attribute)).astype(np.float32)
        return found if found.any() else None
    values = arrays.glance(attribute)
    words, even = values.view(np.uint64), len(values) - len(values) % _STRIDE
    some = np.bitwise_or.reduce(words[:even].reshape(-1, _STRIDE, 2), axis=0).view(np.uint32)
    if not (some[:, :3].any() or values[even:, :3].any()):
        return None
    return _greys_of(attribute.name, values)


def _greys_of(name: str, colours: Array) -> Array | None:
    """Only the colours that differ from last time are converted."""
    known, found = _converted.pop(name, (colours[:0], colours[:0]))
    if len(known) != len(colours):
        known, found = np.zeros_like(colours), np.zeros(len(colours), np.float32)
        known[:, 3] = 1
    rows = np.flatnonzero((colours.view(np.uint64) != known.view(np.uint64)).view(np.uint16) > 0)
    if len(rows):
        known[rows] = changed = colours.take(rows, axis=0)
        found, (red, green, blue, _) = found.copy(), changed.T
        found[rows] = srgb.to_srgb(np.fmax(np.fmax(red, green), np.fmax(blue, 0)))
    _converted[name] = known, found
    return found if found.max() > 0 else None


def _from_attribute(seen: Seen, name: str) -> Paint | None:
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


def _from_group(seen: Seen, name: str) -> Paint | None:
    index = seen.object.vertex_groups.find(name)
    if index < 0:
        return None
    values = weights(seen.mesh, index)
    return Paint(values) if values.any() else None


def weights(mesh: bpy.types.Mesh, group: int) -> Array:
    values = np.zeros(len(mesh.vertices), np.float32)
    for vertex in mesh.vertices:
        for member in vertex.groups:
            if member.group == group:
                values[vertex.index] = member.weight
    return values


def image_corners(seen: Seen, layer: Layer) -> Array:
    """Where each triangle lies in a layer's image."""
    uv_map = seen.mesh.attributes.get(uv_name(seen.object, layer))
    if uv_map and uv_map.data_type == "FLOAT2":
        return seen.on_corners(arrays.read(uv_map), uv_map.domain)
    return seen.on_corners(images.top_view(seen.local, seen.to_metres), "POINT")


def _from_image(seen: Seen, layer: Layer) -> Paint | None:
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
    for terrain in bpy.data.objects:
        for layer in LAYERS.values() if terrain.is_property_set("citybrush") else ():
            if image := holder(terrain, layer).image:
                images.keep(image)
