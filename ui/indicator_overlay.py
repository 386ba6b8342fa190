"""Draws the buildings in the colours of an indicator, over the real ones."""

from dataclasses import dataclass
from typing import Any

import bpy
import gpu
import numpy as np
from gpu_extras.batch import batch_for_shader
from mathutils import Matrix

from ..core.analysis import maps
from ..core.model.indicators import Measured
from ..core.model.tiles import REPLACED, face_ids
from ..core.records import Array
from ..scene import terrain
from ..scene.storage import goals
from ..scene.wrappers import arrays
from . import legend

_NEARER = 0.002  # share of the distance by which the colours are drawn in front of the buildings
_LIGHT = np.array([-0.45, -0.35, 0.82])


@dataclass
class _Shown:
    key: tuple[Any, ...]
    batch: Any
    legend: maps.Legend


_shown: _Shown | None = None


def release() -> None:
    """Frees the coloured buildings that are on the graphics card."""
    global _shown
    _shown = None


def _prepare(context: bpy.types.Context) -> _Shown | None:
    """Returns the coloured buildings, made again if need be, or None if none are to be shown."""
    global _shown
    ground, name = terrain.current(context.scene), context.scene.citybrush.indicator
    if ground is None or name == "NONE" or not context.space_data.overlay.show_overlays:
        return None
    if (measured := goals.measured(ground)) is None or not len(measured.ids):
        return None
    key = (ground.citybrush.goals.measured, name, ground.matrix_world.copy())
    if _shown is None or _shown.key != key:
        colours, scale = maps.of_indicator(measured, goals.number(name))
        content = _triangles(ground, measured, colours)
        _shown = _Shown(key, batch_for_shader(_shader(), "TRIS", content), scale)
    return _shown


def _shader() -> Any:
    return gpu.shader.from_builtin("FLAT_COLOR")


def _triangles(ground: bpy.types.Object, measured: Measured, colours: Array) -> dict[str, Array]:
    """Returns the world position and the colour of each corner of the buildings' triangles.

    `colours` has an RGB row for each measured building.
    """
    ids = face_ids(measured.ids)
    order, points, tints = np.argsort(ids), [np.empty((0, 3, 3))], [np.empty((0, 3))]
    for entry in ground.citybrush.city.tiles:
        mesh = entry.object.data if entry.object and not entry.is_fine else None
        if mesh is None or "cb_building" not in mesh.attributes or REPLACED in mesh.attributes:
            continue
        face = arrays.get(mesh.loop_triangle_polygons, "value", 1, np.int32)
        face_id = arrays.read(mesh.attributes["cb_building"])[face]
        # From each triangle's building id to that building's row in `measured`.
        row = order[np.searchsorted(ids, face_id, sorter=order).clip(max=len(ids) - 1)]
        corners = arrays.get(mesh.loop_triangles, "vertices", 3, np.int32)
        points.append(arrays.transform(entry.object.matrix_world, arrays.positions(mesh))[corners])
        lit = 0.75 + 0.25 * arrays.get(mesh.polygon_normals, "vector", 3)[face] @ _LIGHT
        tints.append(colours[row] * lit[:, None])
    tint = np.repeat(np.concatenate(tints), 3, axis=0)
    return {
        "pos": np.concatenate(points, dtype=np.float32).reshape(-1, 3),
        "color": np.column_stack([tint, np.ones(len(tint))]).astype(np.float32),
    }


def draw() -> None:
    """Draws the coloured buildings, if an indicator is chosen and the city is measured."""
    if shown := _prepare(bpy.context):
        view = bpy.context.region_data
        nearer = (
            Matrix.Scale(1 - _NEARER, 4)
            if view.is_perspective
            else Matrix.Translation((0, 0, _NEARER * view.view_distance))
        )
        gpu.state.depth_test_set("LESS_EQUAL")
        gpu.state.depth_mask_set(True)
        with gpu.matrix.push_pop():
            gpu.matrix.load_matrix(nearer @ view.view_matrix)
            shown.batch.draw(_shader())
        gpu.state.depth_mask_set(False)
        gpu.state.depth_test_set("NONE")


def draw_legend() -> bool:
    """Draws the indicator's legend, and returns whether there was one to draw."""
    if shown := _prepare(bpy.context):
        legend.draw(bpy.context, shown.legend)
    return shown is not None
