"""Starts Blender's own painting on a layer, with a brush that works."""

from dataclasses import dataclass
from typing import Any

import bpy

from ...core.errors import CityError
from ...core.model import srgb
from ...core.model.layers import AGENT_RULES, JOBS, LAYERS, POPULATION, VARIABLES, Layer
from ...core.model.place_types import GREY_STEP, PLACE_TYPES
from .. import terrain
from ..storage import stored_city
from ..wrappers import compat, objects
from ..write import visibility
from . import layers


@dataclass(frozen=True)
class _Mode:
    """The paint mode of Blender that paints one kind of holder."""

    name: str
    settings: str  # the name of its paint settings among the tool settings
    library: str  # which of Blender's files of essential brushes serves it
    paint_brushes: tuple[str, ...]  # the first that exists is used


_MODES = {
    "ATTRIBUTE": _Mode("VERTEX_PAINT", "vertex_paint", "mesh_vertex", ("Paint Soft", "Paint")),
    "IMAGE": _Mode("TEXTURE_PAINT", "image_paint", "mesh_texture", ("Paint Soft", "Paint")),
    "VERTEX_GROUP": _Mode("WEIGHT_PAINT", "weight_paint", "mesh_weight", ("Paint", "Add Weight")),
}
# For each of our brush modes: the blend and the strength.
_STROKES = {"ADD": ("ADD", 0.6), "RAISE": ("MIX", 0.6), "LOWER": ("MIX", 0.6)}
_RELATIVE = ("RAISE", "LOWER", "HOLD")  # the brush modes that start from the solved values


def brush_modes(layer: Layer) -> tuple[str, ...]:
    """Returns the brush modes that a layer offers. It starts with the first."""
    if not layer.peak:
        return ("ADD", "ERASE") if layer.coded else ("ADD", "ERASE", "SMOOTH")
    if layer in AGENT_RULES:
        return ("SET", "ERASE", "SMOOTH")
    adding = ("ADD",) if layer in (POPULATION, JOBS) else ()
    return (*adding, "SET", *_RELATIVE, "ERASE", "SMOOTH")


def is_relative(scene: bpy.types.Scene, layer: Layer) -> bool:
    """Returns whether a stroke starts from the solved values, which Blender's brush cannot do."""
    return layer in VARIABLES and scene.citybrush.brush_mode in _RELATIVE


def active_layer(scene: bpy.types.Scene) -> Layer | None:
    """Returns the layer that a stroke would paint now, or None.

    It goes by Blender's own state, so it holds however the artist got into the paint mode.
    """
    ground = terrain.current(scene)
    if ground is None or ground.mode == "OBJECT":
        return None
    for layer in LAYERS.values():
        source = layers.holder(ground, layer)
        if ground.mode != _MODES[source.source].name:
            continue
        if source.source == "IMAGE":
            paint = scene.tool_settings.image_paint
            active = paint.mode == "IMAGE" and source.image and paint.canvas == source.image
        elif source.source == "VERTEX_GROUP":
            active = ground.vertex_groups.active_index == ground.vertex_groups.find(
                layers.group_name(ground, layer)
            )
        else:
            active = ground.data.color_attributes.active_color_name == layers.attribute_name(
                ground, layer
            )
        if active:
            return layer
    return None


def start(context: bpy.types.Context, layer: Layer) -> None:
    """Selects the terrain and enters the paint mode for a layer, with the brush set up.

    The layer's holder is made if it is missing.
    """
    ground = terrain.require(context.scene)
    if not ground.visible_get():
        raise CityError(f"'{ground.name}' is hidden. Show it to paint on it.")
    objects.select(context, ground)
    layers.ensure(ground, layer)
    source, mesh = layers.holder(ground, layer), ground.data
    if source.source == "IMAGE":
        paint = context.tool_settings.image_paint
        paint.mode, paint.canvas = "IMAGE", source.image
        paint.use_backface_culling = paint.use_normal_falloff = False
        mesh.uv_layers.active = mesh.uv_layers[layers.uv_name(ground, layer)]
    elif source.source == "VERTEX_GROUP":
        ground.vertex_groups.active_index = ground.vertex_groups.find(
            layers.group_name(ground, layer)
        )
    elif (name := layers.attribute_name(ground, layer)) in mesh.color_attributes:
        mesh.color_attributes.active_color_name = name
    else:
        raise CityError(f"'{name}' cannot be painted. Pick a colour attribute in Layer Source.")
    bpy.ops.object.mode_set(mode=_MODES[source.source].name)
    context.scene.citybrush.show_paint = stored_city.data_object(ground) is None
    if context.scene.citybrush.brush_mode not in brush_modes(layer):
        context.scene.citybrush.brush_mode = brush_modes(layer)[0]
    visibility.sync_cut(ground)
    prepare_brush(context)


def brush_owner(context: bpy.types.Context, layer: Layer, value: str) -> Any:
    """Returns the brush, or the unified settings if they rule its `value`: "size" or "strength"."""
    paint = _paint_settings(context, layer)
    unified = compat.unified_paint_settings(context.tool_settings, paint)
    return unified if getattr(unified, f"use_unified_{value}") else paint.brush


def prepare_brush(context: bpy.types.Context) -> None:
    """Gives Blender's brush the colour, blend and falloff that the panel and the layer ask for."""
    layer = active_layer(context.scene)
    if layer is None:
        return
    choice, mode = context.scene.citybrush, _mode(context, layer)
    paint = _paint_settings(context, layer)
    names = ("Blur",) if choice.brush_mode == "SMOOTH" and not layer.coded else mode.paint_brushes
    if not (paint.brush and paint.brush.name in names):
        _activate(mode, names)
    if paint.brush is None:
        return
    grey = choice.brush_level if layer.peak else 1.0
    if layer.coded:
        grey = GREY_STEP * (list(PLACE_TYPES).index(choice.brush_place_type) + 1)
    grey *= choice.brush_mode != "ERASE"
    # A blend of two codes would be a third, and a faint fringe of geometry a ring of huts.
    hard = layer.coded or ("ADD" not in brush_modes(layer) and choice.brush_mode != "SMOOTH")
    compat.set_brush_falloff(paint.brush, "CONSTANT" if hard else "SMOOTH")
    paint.brush.use_pressure_strength = not hard
    blend, strength = _STROKES.get(choice.brush_mode if layer.peak else "", ("MIX", 1.0))
    paint.brush.blend = blend
    for owner in (paint.brush, compat.unified_paint_settings(context.tool_settings, paint)):
        owner.color = compat.brush_colour(grey, float(srgb.to_linear(grey)))
        owner.weight, owner.strength = grey, strength


def _mode(context: bpy.types.Context, layer: Layer) -> _Mode:
    return _MODES[layers.holder(context.scene.citybrush.terrain, layer).source]


def _paint_settings(context: bpy.types.Context, layer: Layer) -> bpy.types.Paint:
    return getattr(context.tool_settings, _mode(context, layer).settings)


def _activate(mode: _Mode, names: tuple[str, ...]) -> None:
    """Activates the first installed one of Blender's named brushes. With none, the brush stays."""
    for name in names:
        try:
            bpy.ops.brush.asset_activate(
                asset_library_type="ESSENTIALS",
                relative_asset_identifier=f"brushes/essentials_brushes-{mode.library}.blend/Brush/{name}",
            )
        except RuntimeError:
            continue
        return
