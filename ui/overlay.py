"""Draws the paint, the city's maps, their legend and a preview of the sea over the viewport.

None of it goes through a material, so the artist's data never changes.
"""

from dataclasses import dataclass
from typing import Any

import bpy
import gpu
import numpy as np
from gpu_extras.batch import batch_for_shader

from ..core.analysis import maps
from ..core.errors import CityError
from ..core.model.layers import Layer
from ..operators import pointing
from ..scene import terrain
from ..scene.paint import brush, layers, overlay_data
from ..scene.read import curves
from ..scene.storage import stored_city
from ..scene.wrappers import arrays
from . import indicator_overlay, legend, shaded_terrain

_REGION = (0.05, 0.35, 0.4, 1.0)
_STREET = (0.08, 0.08, 0.09, 0.75)
_SEA = (0.1, 0.3, 0.5, 0.8)


@dataclass
class _Shown:
    """What is on the graphics card, with the key of the state that it was made for."""

    key: tuple[Any, ...]
    surface: shaded_terrain.ShadedTerrain
    streets: Any  # a batch of lines, since the surface covers the roads themselves


_shown: _Shown | None = None


def terrain_changed() -> None:
    """Has the next redraw read the paint again, or the whole terrain outside of painting."""
    global _shown
    if _shown and _shown.surface.layer:
        _shown.surface.repaint()
    else:
        _shown = None


def release() -> None:
    """Frees everything that the overlays hold on the graphics card."""
    global _shown
    _shown = None
    shaded_terrain.release()
    indicator_overlay.release()


def _wanted(context: bpy.types.Context) -> tuple[bpy.types.Object, Layer | None, str] | None:
    """Returns the terrain to draw, with the layer and the name of the map to show on it.

    At most one of those two is set. The result is None if the terrain is not to be drawn over.
    """
    ground, choice = terrain.current(context.scene), context.scene.citybrush
    if ground is None or not context.space_data.overlay.show_overlays or not ground.visible_get():
        return None
    layer = brush.active_layer(context.scene)
    if (
        choice.map != "NONE"
        and stored_city.data_object(ground)
        and (layer or ground.mode == "OBJECT")
    ):
        return ground, None, choice.map
    if layer:  # Weight Paint has a ramp of its own
        return (
            None if layers.holder(ground, layer).source == "VERTEX_GROUP" else (ground, layer, "")
        )
    solid = context.space_data.shading.type == "SOLID" and ground.mode == "OBJECT"
    return (ground, None, "") if choice.show_paint and solid else None


def _prepare(
    context: bpy.types.Context, ground: bpy.types.Object, layer: Layer | None, name: str
) -> _Shown:
    """Returns what is on the graphics card, made again if the terrain or the city changed."""
    settings, data = ground.citybrush, stored_city.data_object(ground)
    key = (
        (
            ground.session_uid,
            ground.matrix_world.copy(),
            overlay_data.vertex_count(context, ground),
        ),
        (layer, layer and layers.holder(ground, layer).source, name),
        (
            settings.use_sea,
            settings.sea_level,
            data and settings.city.fingerprint,
            settings.city.seconds,
        ),
    )
    if _shown and _shown.key == key:
        return _shown
    try:
        city = stored_city.load(ground)
    except CityError:  # Generate says what is wrong with it
        city = None
    streets = None
    if city:
        ends = city.roads.steps[0].reshape(-1, 3) / terrain.metres_per_unit(context.scene)
        shader = gpu.shader.from_builtin("UNIFORM_COLOR")
        streets = batch_for_shader(shader, "LINES", {"pos": ends.astype(np.float32)})
    shown = maps.MAPS[name].of(city) if city and name else None
    return _Shown(key, shaded_terrain.ShadedTerrain(ground, layer, shown), streets)


def draw() -> None:
    """Draws the shaded terrain with its roads and regions, or else the preview of the sea."""
    global _shown
    context = bpy.context
    gpu.state.depth_test_set("LESS_EQUAL")
    if wanted := _wanted(context):
        _shown, settings = _prepare(context, *wanted), wanted[0].citybrush
        _shown.surface.draw(context, wanted[0])
        if _shown.streets:
            _draw_streets(context, _shown.streets)
        gpu.state.depth_test_set("NONE")
        for line in curves.control_lines(settings.highways):
            pointing.draw_line(line)
        for line in curves.control_lines(settings.regions):
            pointing.draw_line(line, _REGION)
    elif (ground := terrain.current(context.scene)) and context.space_data.overlay.show_overlays:
        _shown = None
        _draw_sea(ground)
    gpu.state.depth_test_set("NONE")


def draw_legend() -> None:
    """Draws the legend of the indicator, the map or the layer that is shown, if any."""
    if not indicator_overlay.draw_legend() and _shown and _wanted(bpy.context):
        layer, shown = _shown.surface.layer, _shown.surface.map
        if shown or (layer and layer.peak):
            legend.draw(bpy.context, shown.legend if shown else maps.legend(layer))  # type: ignore[arg-type]


def _draw_streets(context: bpy.types.Context, batch: Any) -> None:
    shader = gpu.shader.from_builtin("UNIFORM_COLOR")
    shader.uniform_float("color", _STREET)
    gpu.state.blend_set("ALPHA")
    with gpu.matrix.push_pop():
        gpu.matrix.translate((0, 0, 0.003 * context.region_data.view_distance))  # over the surface
        batch.draw(shader)
    gpu.state.blend_set("NONE")


def _draw_sea(ground: bpy.types.Object) -> None:
    """Draws the sea as a flat sheet, until a city has been generated with that sea level."""
    settings = ground.citybrush
    built = (
        stored_city.data_object(ground)
        and settings.city.sea_level == settings.sea_level
        and "Sea" in settings.city.tiles
    )
    if not settings.use_sea or built or not ground.visible_get():
        return
    (west, south, _), (east, north, _) = arrays.box(ground)
    level = settings.sea_level + 1e-4 * (east - west)  # clear of a flat sea bed
    sheet = [(x, y, level) for y in (south, north) for x in (west, east)]
    shader = gpu.shader.from_builtin("UNIFORM_COLOR")
    shader.uniform_float("color", _SEA)
    gpu.state.blend_set("ALPHA")
    batch_for_shader(shader, "TRI_STRIP", {"pos": sheet}).draw(shader)
    gpu.state.blend_set("NONE")
