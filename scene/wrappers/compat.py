"""Where Blender's API differs between the supported versions."""

from typing import Any

import bpy

from ...core.records import Array


def node_tree(owner: bpy.types.Material | bpy.types.World | bpy.types.Light) -> bpy.types.NodeTree:
    """Returns the node tree of a material, a world or a light, which older versions switch on."""
    if bpy.app.version < (5, 0) or owner.node_tree is None:
        owner.use_nodes = True
    return owner.node_tree


def renew_context() -> None:
    """Ties `bpy.context.window` to the current scene, where it may be tied to a freed one.

    Call it before a window's scene is set, by us or by an exporter, and after a scene is removed.
    In Blender 4.3 the window belongs to the scene whose tool settings were last read. Changing the
    window writes into that scene, even if it was freed when a file was opened.
    """
    if bpy.app.version < (4, 5):
        _ = bpy.context.tool_settings


def leave_emission_unsampled(material: bpy.types.Material) -> None:
    """Stops Cycles from sampling a material as a light, or every wall and pavement would be one.

    It does nothing if Cycles is not enabled.
    """
    if hasattr(material, "cycles"):
        material.cycles.emission_sampling = "NONE"


def keep_light_cheap(light: bpy.types.Light) -> None:
    """Has Cycles use a small light only directly, and never test other rays against it."""
    if hasattr(light, "cycles"):
        light.cycles.max_bounces, light.cycles.use_multiple_importance_sampling = 0, False


def make_volume_even(material: bpy.types.Material) -> None:
    """Tells Cycles that a material's volume is homogeneous, in versions that have that setting."""
    if hasattr(material, "cycles") and bpy.app.version < (5, 0):
        material.cycles.homogeneous_volume = True


def volume_may_vary() -> bool:
    """Returns whether an even volume can take its colour from the line of sight at no cost.

    From 5.0 on, Cycles would first sample such a shader all through the volume, for half a minute.
    """
    return bool(bpy.app.version < (5, 0))


def sample_sky_coarsely(world: bpy.types.World) -> None:
    """Gives Cycles a small importance map of a world, which is made at once.

    That is enough for a sky that has no sun in it.
    """
    if hasattr(world, "cycles"):
        world.cycles.sampling_method, world.cycles.sample_map_resolution = "MANUAL", 128


def unified_paint_settings(tool_settings: bpy.types.ToolSettings, paint: bpy.types.Paint) -> Any:
    """Returns the settings that brushes share, which each paint mode has to itself from 5.0 on."""
    return (tool_settings if bpy.app.version < (5, 0) else paint).unified_paint_settings


def brush_colour(grey: float, linear: float) -> tuple[float, float, float]:
    """Returns the colour that makes a brush paint a grey, given as sRGB and as linear light.

    Brush colours are sRGB before 5.0 and linear from then on.
    """
    value = grey if bpy.app.version < (5, 0) else linear
    return value, value, value


def brush_radius(owner: Any) -> float:
    """Returns the radius in pixels of a brush or of the unified settings.

    From 5.0 on their size is the diameter.
    """
    return float(owner.size if bpy.app.version < (5, 0) else owner.size / 2)


def set_brush_falloff(brush: bpy.types.Brush, preset: str) -> None:
    """Sets how a brush fades towards its rim, to a preset such as "SMOOTH" or "CONSTANT"."""
    setattr(
        brush,
        "curve_preset" if bpy.app.version < (5, 0) else "curve_distance_falloff_preset",
        preset,
    )


def set_vertex_normals(mesh: bpy.types.Mesh, normals: Array) -> None:
    """Gives a mesh that has no custom normals one for each vertex, from an array (vertices, 3)."""
    if bpy.app.version < (4, 5):
        mesh.normals_split_custom_set_from_vertices(normals.tolist())
    else:
        attribute = mesh.attributes.new("custom_normal", "FLOAT_VECTOR", "POINT")
        attribute.data.foreach_set("vector", normals.astype("f4").ravel())


def compositor(scene: bpy.types.Scene) -> bpy.types.NodeTree | None:
    """Returns the nodes that composite a scene's renders, if it has any."""
    return scene.node_tree if bpy.app.version < (5, 0) else scene.compositing_node_group


def new_compositor(scene: bpy.types.Scene, name: str) -> tuple[Any, Any, Any]:
    """Gives a scene a compositor, and returns its tree and its nodes for the render and result."""
    if bpy.app.version < (5, 0):
        scene.use_nodes = True
        by_type = {node.type: node for node in scene.node_tree.nodes}
        return scene.node_tree, by_type["R_LAYERS"], by_type["COMPOSITE"]
    tree = scene.compositing_node_group = bpy.data.node_groups.new(name, "CompositorNodeTree")
    tree.interface.new_socket("Image", in_out="OUTPUT", socket_type="NodeSocketColor")
    source = tree.nodes.new("CompositorNodeRLayers")
    source.scene, scene.render.compositor_device = scene, "CPU"  # a farm may have no graphics card
    return tree, source, tree.nodes.new("NodeGroupOutput")


def make_bloom(glare: bpy.types.Node, threshold: float, strength: float) -> None:
    """Sets a Glare node to spread a share of the light above a threshold over a short way."""
    if bpy.app.version < (5, 0):
        glare.glare_type, glare.quality = "BLOOM", "HIGH"
    else:
        glare.inputs["Type"].default_value, glare.inputs["Quality"].default_value = "Bloom", "High"
    if bpy.app.version < (4, 4):  # whose bloom is several times as bright
        glare.threshold, glare.mix, glare.size = threshold, strength / 6 - 1, 6
        return
    for name, value in (("Threshold", threshold), ("Strength", strength), ("Size", 0.12)):
        glare.inputs[name].default_value = value
