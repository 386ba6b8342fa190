"""Draws the terrain as shaded relief, under a layer's paint or a map of the city."""

from enum import IntEnum
from functools import cache
from typing import Any

import bpy
import gpu
import numpy as np

from ..core.analysis.maps import RAMPS, Map
from ..core.model.layers import LAYERS, POPULATION, Layer
from ..core.model.place_types import GREY_STEP
from ..core.records import Array
from ..scene.paint import layers, overlay_data


class _Input(IntEnum):
    """Where the shader finds its values. It tells these apart by their numbers, in `low.w`."""

    GREYS = 0  # on the vertices
    DATA_IMAGE = 1
    COLOUR_IMAGE = 2  # sampled as linear colour, which the shader turns back into sRGB
    MAP = 3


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
  if (low.w > 2.5) {
    vec2 at = paint_value * vec2(textureSize(image, 0)) - 0.5, part = fract(at);
    vec4 mapped = vec4(0.0);
    for (int i = 0; i < 4; i++) {
      ivec2 corner = ivec2(i % 2, i / 2);
      ivec2 cell = clamp(ivec2(floor(at)) + corner, ivec2(0), textureSize(image, 0) - 1);
      vec2 share = 1.0 - abs(vec2(corner) - part);
      vec4 texel = texelFetch(image, cell, 0);
      mapped += vec4(texel.rgb * texel.a, texel.a) * share.x * share.y;
    }
    vec3 seen = mapped.rgb + base_colour.rgb * (1.0 - mapped.a);
    colour = vec4(pow(seen * base_colour.a, vec3(2.2)), 1.0);
    return;
  }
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
    """Returns a vertex buffer with one float attribute for each named (n, k) array."""
    layout = gpu.types.GPUVertFormat()
    for name, values in columns.items():
        layout.attr_add(id=name, comp_type="F32", len=values.shape[1], fetch_mode="FLOAT")
    buffer = gpu.types.GPUVertBuf(layout, len(next(iter(columns.values()))))
    for name, values in columns.items():
        buffer.attr_fill(name, np.ascontiguousarray(values, np.float32))
    return buffer


class ShadedTerrain:
    """A terrain on the graphics card, which shows a layer, a map, or neither.

    After a stroke only the paint is sent again, and not the terrain's shape.
    """

    def __init__(self, ground: bpy.types.Object, layer: Layer | None, shown: Map | None) -> None:
        self.layer, self.map = layer, shown
        seen = overlay_data.read(bpy.context, ground)
        tints = {name: ramp[1] for name, ramp in RAMPS.items() if LAYERS[name] != layer}
        self._land = _buffer(
            position=overlay_data.positions(seen, ground),
            base=overlay_data.backdrop(seen, ground, {} if shown else tints),
        )
        triangles = np.ascontiguousarray(seen.shape.triangles, np.int32)
        self._indices = gpu.types.GPUIndexBuf(type="TRIS", seq=triangles)
        self._texture = gpu.types.GPUTexture((1, 1))
        self._batch: Any = None
        self._values = np.zeros((len(seen.local), 2))
        if shown:
            grid = shown.colours
            self._values = (seen.shape.positions[:, :2] - grid.low) / (grid.high - grid.low)
            pixels = np.ascontiguousarray(grid.values, np.float32)
            data = gpu.types.Buffer("FLOAT", pixels.size, pixels.ravel())
            self._texture = gpu.types.GPUTexture(pixels.shape[1::-1], format="RGBA16F", data=data)
        elif layer and layers.holder(ground, layer).source == "IMAGE":
            self._values = overlay_data.image_places(seen, layer)

    def repaint(self) -> None:
        """Has the next `draw` read the layer's paint again."""
        self._batch = None

    def draw(self, context: bpy.types.Context, ground: bpy.types.Object) -> None:
        """Draws the terrain into the viewport that is being redrawn."""
        source = layers.holder(ground, self.layer) if self.layer else None
        if self._batch is None:
            if self.layer and source and source.source == "ATTRIBUTE":
                self._values[:, 0] = overlay_data.paint(context, ground, self.layer)
            self._paint = _buffer(paint=self._values)
            self._batch = gpu.types.GPUBatch(type="TRIS", buf=self._land, elem=self._indices)
            self._batch.vertbuf_add(self._paint)
        given, texture = _Input.MAP if self.map else _Input.GREYS, self._texture
        if source and source.source == "IMAGE" and source.image:
            is_data = source.image.colorspace_settings.is_data
            given = _Input.DATA_IMAGE if is_data else _Input.COLOUR_IMAGE
            texture = gpu.texture.from_image(source.image)

        shader, view, layer = _shader(), context.region_data, self.layer or POPULATION
        low, middle, high = RAMPS.get(layer.name, RAMPS[POPULATION.name])
        camera = view.view_matrix.inverted()
        back = (*(camera.col[2].xyz * view.view_distance), 0)
        shader.bind()
        shader.uniform_float("view_projection", view.perspective_matrix)
        shader.uniform_float("eye", (*camera.translation, 1) if view.is_perspective else back)
        # The fourth components: how the values are given, the grey from which paint shows, and
        # the step between its codes if it has any.
        shader.uniform_float("low", (*low, given.value))
        shader.uniform_float("middle", (*middle, layer.threshold))
        shader.uniform_float("high", (*high, GREY_STEP * layer.coded))
        shader.uniform_sampler("image", texture)
        gpu.state.depth_mask_set(True)
        if self.map and self.map.of_parcels:  # or the buildings would hide their parcels
            gpu.state.active_framebuffer_get().clear(depth=1.0)
        self._batch.draw(shader)
        gpu.state.depth_mask_set(False)


def release() -> None:
    """Frees the shader, which is compiled again when it is next needed."""
    _shader.cache_clear()
