"""Where Blender's API differs between the supported versions."""

from typing import Any

import bpy

from ...core.records import Array


def node_tree(owner: bpy.types.Material | bpy.types.World) -> bpy.types.NodeTree:
    if bpy.app.version < (5, 0):
        owner.use_nodes = True
    return owner.node_tree


def renew_context() -> None:
    """Before a window's scene is set, by us or by an exporter, and after a scene is removed.

    In Blender 4.3, `bpy.context.window` belongs to the scene whose tool settings were last read.
    Changing the window writes into that scene, even if it was freed when a file was opened.
    """
    if bpy.app.version < (4, 5):
        _ = bpy.context.tool_settings


def sky_type() -> str:
    return "NISHITA" if bpy.app.version < (5, 0) else "SINGLE_SCATTERING"


def leave_emission_unsampled(material: bpy.types.Material) -> None:
    """Or Cycles would make a lamp of every wall and pavement. It may not be enabled."""
    if hasattr(material, "cycles"):
        material.cycles.emission_sampling = "NONE"


def make_volume_even(material: bpy.types.Material) -> None:
    if hasattr(material, "cycles") and bpy.app.version < (5, 0):
        material.cycles.homogeneous_volume = True


def sample_sky_coarsely(world: bpy.types.World) -> None:
    """It has no sun in it, so a small map of it will do, and is made at once."""
    if hasattr(world, "cycles"):
        world.cycles.sampling_method, world.cycles.sample_map_resolution = "MANUAL", 128


def unified_paint_settings(tool_settings: bpy.types.ToolSettings, paint: bpy.types.Paint) -> Any:
    return (tool_settings if bpy.app.version < (5, 0) else paint).unified_paint_settings


def brush_colour(grey: float, linear: float) -> tuple[float, float, float]:
    """Brush colours are sRGB before 5.0 and linear from then on."""
    value = grey if bpy.app.version < (5, 0) else linear
    return value, value, value


def brush_radius(owner: Any) -> float:
    """In pixels. From 5.0 on a brush's size is its diameter."""
    return float(owner.size if bpy.app.version < (5, 0) else owner.size / 2)


def set_brush_falloff(brush: bpy.types.Brush, preset: str) -> None:
    setattr(
        brush,
        "curve_preset" if bpy.app.version < (5, 0) else "curve_distance_falloff_preset",
        preset,
    )


def set_vertex_normals(mesh: bpy.types.Mesh, normals: Array) -> None:
    if bpy.app.version < (4, 5):
        mesh.normals_split_custom_set_from_vertices(normals.tolist())
    else:
        attribute = mesh.attributes.new("custom_normal", "FLOAT_VECTOR", "POINT")
        attribute.data.foreach_set("vector", normals.astype("f4").ravel())
