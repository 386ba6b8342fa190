"""Gives a scene's renders the contrast of a photograph, and the glow that a lens puts round lights.

A view look or a compositor that the artist has set up is never changed.
"""

from contextlib import suppress

import bpy

from ..wrappers import compat

# AgX pales a blue sky and warm stone, where Filmic keeps them as a camera does.
_VIEW, _LOOK = "Filmic", "Very High Contrast"
EXPOSURE = 0.1  # stops, which keep the shade open under that look
_GLOW = "CityBrush Glow"  # the name of the node in the compositor
_THRESHOLD, _STRENGTH = 2.2, 0.8  # the brightness above which light spreads, and how much does


def set_up(scene: bpy.types.Scene) -> None:
    """Gives a scene that has Blender's flat default a look with contrast, and the glow."""
    if (scene.view_settings.view_transform, scene.view_settings.look) == ("AgX", "None"):
        with suppress(TypeError):  # a studio's own colour configuration may lack the look
            scene.view_settings.view_transform, scene.view_settings.look = _VIEW, _LOOK
            scene.view_settings.exposure += EXPOSURE
    follow_switch(scene)


def follow_switch(scene: bpy.types.Scene) -> None:
    """Mutes the glow or lets it work. It is added if it is wanted and the scene has no nodes."""
    tree, wanted = compat.compositor(scene), scene.citybrush.use_glow
    if tree is None and wanted:
        tree, source, result = compat.new_compositor(scene, "CityBrush Lens")
        glow = tree.nodes.new("CompositorNodeGlare")
        glow.name = glow.label = _GLOW
        compat.make_bloom(glow, _THRESHOLD, _STRENGTH)
        source.location, glow.location, result.location = (-350, 0), (0, 0), (250, 0)
        tree.links.new(source.outputs["Image"], glow.inputs[0])
        tree.links.new(glow.outputs[0], result.inputs[0])
    if tree and (glow := tree.nodes.get(_GLOW)):
        glow.mute = not wanted


def can_glow(scene: bpy.types.Scene) -> bool:
    """Returns whether the switch has any effect, which it has not on the artist's own nodes."""
    return (tree := compat.compositor(scene)) is None or _GLOW in tree.nodes
