"""The legend in the corner of the viewport."""

import blf
import bpy
import gpu
from gpu_extras.batch import batch_for_shader

from ..core.analysis.maps import Legend

_LINE, _MARGIN, _TEXT = 19, 10, 12  # pixels, at an interface scale of 1
_BACKDROP = (0.02, 0.02, 0.02, 0.78)


def draw(context: bpy.types.Context, legend: Legend) -> None:
    """Draws a legend in the bottom left corner of the viewport, clear of its toolbars."""
    scale = context.preferences.system.ui_scale
    line, margin = _LINE * scale, _MARGIN * scale
    tools = next((r.width for r in context.area.regions if r.type == "TOOLS"), 0)
    assets = sum(r.height for r in context.area.regions if r.type.startswith("ASSET_SHELF"))
    left, bottom = tools + margin, assets + 4 * margin
    blf.size(0, _TEXT * scale)
    texts = [legend.title, *(label for label, _ in legend.entries)]
    width = max(blf.dimensions(0, text)[0] for text in texts) + line + 3 * margin
    _box(left, bottom, width, len(texts) * line + 2 * margin, _BACKDROP)
    for row, (_, colour) in enumerate(reversed(legend.entries)):
        _box(left + margin, bottom + margin + row * line, line, line, (*colour, 1))
    blf.color(0, 0.95, 0.95, 0.95, 1)
    for row, text in enumerate(reversed(texts)):
        indent = line + margin if row < len(legend.entries) else 0
        blf.position(0, left + margin + indent, bottom + margin + (row + 0.3) * line, 0)
        blf.draw(0, text)


def _box(x: float, y: float, width: float, height: float, colour: tuple[float, ...]) -> None:
    shader = gpu.shader.from_builtin("UNIFORM_COLOR")
    shader.uniform_float("color", colour)
    corners = [(across, up) for up in (y, y + height) for across in (x, x + width)]
    gpu.state.blend_set("ALPHA")
    batch_for_shader(shader, "TRI_STRIP", {"pos": corners}).draw(shader)
    gpu.state.blend_set("NONE")
