"""Draws the layer being painted as a colour ramp over shaded relief, and previews the sea.

It is drawn over the viewport rather than through a material, so nothing of the artist's changes.
"""

from functools import cache
from typing import Any

import bpy
import gpu
import numpy as np
from gpu_extras.batch import batch_for_shader

from ..core.layers import LAYERS, POPULATION, Layer
from ..core.places import GREY_STEP
from ..core.records import Array
from ..operators import pointing
from ..scene import arrays, curves, layers, painting, relief, store, terrain

_RAMPS = {
    "population": ((1.0, 0.93, 0.45), (0.98, 0.5, 0.1), (0.5, 0.0, 0.12)),
    "jobs": ((0.72, 0.85, 1.0), (0.52, 0.35, 0.9), (0.25, 0.0, 0.4)),
    "water": ((0.6, 0.75, 0.85), (0.15, 0.45, 0.8), (0.1, 0.36, 0.72)),
    "park": ((0.7, 0.82, 0.6), (0.25, 0.65, 0.2), (0.15, 0.55, 0.15)),
}
_REGION = (0.05, 0.35, 0.4, 1.0)
_SEA = (0.1, 0.3, 0.5, 0.8)

_VERTEX = """
void main() {
  // Drawn a little nearer than it is, so that it covers the ground and the roads.
  vec3 towards_eye = eye.xyz - eye.w * position;
  gl_Position = view_projection * vec4(position + 0.0015 * towards_eye, 1.0);
  base_colour = base;
  paint_value = paint;
}
"""
_FRAGMENT = """
void main() {
  float grey = paint_value.x;
  if (low.w > 0.5) {
    vec4 texel = texture(image, paint_value);
    grey = max(max(texel.r, texel.g), texel.b);
    if (low.w > 1.5) grey = grey < 0.0031308 ? 12.92 * grey : 1.055 * pow(grey, 1.0 / 2.4) - 0.055;
  }
  vec3 ramp = grey < 0.5 ? mix(low.rgb, middle.rgb, 2.0 * grey)
                         : mix(middle.rgb, high.rgb, min(2.0 * grey - 1.0, 1.0));
  float cover = smoothstep(middle.w - 0.015, middle.w + 0.03, grey) * (0.65 + 0.3 * grey);
  if (high.w > 0.0) {
    ramp = 0.6 + 0.35 * cos(2.4 * floor(grey / high.w + 0.5) + vec3(0.0, 2.1, 4.2));
    cover = 0.85 * step(middle.w, grey);
  }
  colour = vec4(pow(mix(base_colour.rgb, ramp, cover) * base_colour.a, vec3(2.2)), 1.0);
}
"""


@cache
def _shader() -> Any:
    varying = gpu.types.GPUStageInterfaceInfo("citybrush_paint")
    varying.smooth("VEC4", "base_colour")
    varying.smooth("VEC2", "paint_value")
    info = gpu.types.GPUShaderCreateInfo()
    for slot, (kind, name) in enumerate(
        (("VEC3", "position"), ("VEC4", "base"), ("VEC2", "paint"))
    ):
        info.vertex_in(slot, kind, name)
    info.push_constant("MAT4", "view_projection")
    for name in ("eye", "low", "middle", "high"):
        info.push_constant("VEC4", name)
    info.sampler(0, "FLOAT_2D", "image")
    info.vertex_out(varying)
    info.fragment_out(0, "VEC4", "colour")
    info.vertex_source(_VERTEX)
    info.fragment_source(_FRAGMENT)
    return gpu.shader.create_from_info(info)


def _buffer(**columns: Array) -> Any:
    layout = gpu.types.GPUVertFormat()
    for name, values in columns.items():
        layout.attr_add(id=name, comp_type="F32", len=values.shape[1], fetch_mode="FLOAT")
    buffer = gpu.types.GPUVertBuf(layout, len(next(iter(columns.values()))))
    for name, values in columns.items():
        buffer.attr_fill(name, np.ascontiguousarray(values, np.float32))
    return buffer


class _Sheet:
    """The terrain on the graphics card. Only its paint is sent again after a stroke."""

    def __init__(self, ground: bpy.types.Object, layer: Layer | None, key: tuple[Any, ...]) -> None:
        self.key, self.layer = key, layer
        seen = relief.read(bpy.context, ground)
        tints = {name: ramp[1] for name, ramp in _RAMPS.items() if LAYERS[name] != layer}
        self._land = _buffer(
            position=relief.positions(seen, ground), base=relief.backdrop(seen, ground, tints)
        )
        triangles = np.ascontiguousarray(seen.shape.triangles, np.int32)
        self._indices = gpu.types.GPUIndexBuf(type="TRIS", seq=triangles)
        self.blank = gpu.types.GPUTexture((1, 1))
        self.batch: Any = None
        self._values = np.zeros((len(seen.local), 2))
        if layer and layers.holder(ground, layer).source == "IMAGE":
            self._values = relief.image_places(seen, layer)

    def repaint(self, ground: bpy.types.Object) -> None:
        if self.layer and layers.holder(ground, self.layer).source == "ATTRIBUTE":
            self._values[:, 0] = relief.paint(bpy.context, ground, self.layer)
        self._paint = _buffer(paint=self._values)
        self.batch = gpu.types.GPUBatch(type="TRIS", buf=self._land, elem=self._indices)
        self.batch.vertbuf_add(self._paint)


_sheet: _Sheet | None = None


def terrain_changed() -> None:
    global _sheet
    if _sheet and _sheet.layer:
        _sheet.batch = None
    else:
        _sheet = None


def release() -> None:
    global _sheet
    _sheet = None
    _shader.cache_clear()


def draw() -> None:
    global _sheet
    context = bpy.context
    ground, layer = terrain.current(context.scene), painting.active_layer(context.scene)
    if ground is None or not context.space_data.overlay.show_overlays:
        return
    gpu.state.depth_test_set("LESS_EQUAL")
    source = layers.holder(ground, layer) if layer else None
    solid = context.space_data.shading.type == "SOLID" and ground.mode == "OBJECT"
    idle = context.scene.citybrush.show_paint and solid and ground.visible_get()
    if idle or (source and source.source != "VERTEX_GROUP"):  # Weight Paint has a ramp of its own
        settings, count = ground.citybrush, relief.vertex_count(context, ground)
        place = (ground.session_uid, ground.matrix_world.copy(), count)
        key = (*place, layer, source and source.source, settings.use_sea, settings.sea_level)
        if _sheet is None or _sheet.key != key:
            _sheet = _Sheet(ground, layer, key)
        if _sheet.batch is None:
            _sheet.repaint(ground)
        image = source.image if source and source.source == "IMAGE" else None
        _draw_paint(context, _sheet, layer or POPULATION, image)
        gpu.state.depth_test_set("NONE")
        for line in curves.control_lines(settings.highways):
            pointing.draw_line(line)
        for line in curves.control_lines(settings.regions):
            pointing.draw_line(line, _REGION)
    else:
        _sheet = None
        _draw_sea(ground)
    gpu.state.depth_test_set("NONE")


def _draw_paint(
    context: bpy.types.Context, sheet: _Sheet, layer: Layer, image: bpy.types.Image | None
) -> None:
    shader, view, (low, middle, high) = (
        _shader(),
        context.region_data,
        _RAMPS.get(layer.name, _RAMPS[POPULATION.name]),
    )
    shader.bind()
    shader.uniform_float("view_projection", view.perspective_matrix)
    camera = view.view_matrix.inverted()
    eye = (
        (*camera.translation, 1)
        if view.is_perspective
        else (*(camera.col[2].xyz * view.view_distance), 0)
    )
    shader.uniform_float("eye", eye)
    # The fourth components: how the paint is given (greys, a data image, a colour image), and
    # the grey from which it shows, and the step between its codes if it has any.
    shader.uniform_float(
        "low", (*low, 0 if image is None else 1 if image.colorspace_settings.is_data else 2)
    )
    shader.uniform_float("middle", (*middle, layer.threshold))
    shader.uniform_float("high", (*high, GREY_STEP * layer.coded))
    shader.uniform_sampler("image", gpu.texture.from_image(image) if image else sheet.blank)
    gpu.state.depth_mask_set(True)
    sheet.batch.draw(shader)
    gpu.state.depth_mask_set(False)


def _draw_sea(ground: bpy.types.Object) -> None:
    """Until a city has been generated with it, the sea is only a sheet in the viewport."""
    settings = ground.citybrush
    built = (
        store.data_object(ground)
        and settings.city.sea_level == settings.sea_level
        and "Sea" in settings.city.tiles
    )
    if not settings.use_sea or built or not ground.visible_get():
        return
    corners = arrays.transform(ground.matrix_world, np.array(ground.bound_box))
    (west, south, _), (east, north, _) = corners.min(axis=0), corners.max(axis=0)
    level = settings.sea_level + 1e-4 * (east - west)  # clear of a flat sea bed
    sheet = [(x, y, level) for y in (south, north) for x in (west, east)]
    shader = gpu.shader.from_builtin("UNIFORM_COLOR")
    shader.uniform_float("color", _SEA)
    gpu.state.blend_set("ALPHA")
    batch_for_shader(shader, "TRI_STRIP", {"pos": sheet}).draw(shader)
    gpu.state.blend_set("NONE")
