"""The render engine of a newcomer's first picture."""

import bpy

_SAMPLES = 64  # Blender's own 4,096 would take an hour over a city


def choose_cycles(scene: bpy.types.Scene) -> bool:
    """Changes a scene from EEVEE, which Blender starts with, to Cycles. Returns whether it did."""
    if "EEVEE" not in scene.render.engine or not hasattr(scene, "cycles"):
        return False
    scene.render.engine = "CYCLES"
    if not scene.cycles.is_property_set("samples"):
        scene.cycles.samples = _SAMPLES
    # Some Linux distributions build Blender without a denoiser, and it then refuses to render.
    if not scene.cycles.denoiser:
        scene.cycles.use_denoising = False
    return True
