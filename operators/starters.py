"""The operator that makes a whole city from a starting point, and the command for its pictures."""

import tempfile
from collections.abc import Sequence
from pathlib import Path

import bpy
import numpy as np
from bpy.props import EnumProperty

from ..core.examples.starters import STARTERS
from ..scene import examples, terrain
from .generate import follow_up, is_refused
from .reporting import Reporting

PICTURE_SIZE = 256  # pixels along each side
_OVERSAMPLING = 2  # a picture is rendered so many times as wide, which keeps it sharp
_LENS, _QUALITY = 45.0, 82  # mm, and percent of JPEG


def picture_name(starter: str) -> str:
    """Returns the name of the file that holds a starting point's picture."""
    return f"{starter.lower()}.jpg"


class StartCity(Reporting, bpy.types.Operator):
    """Add a painted terrain with its city, ready to paint on"""

    bl_idname = "citybrush.start_city"
    bl_label = "Start a City"
    bl_options = {"UNDO"}

    starter: EnumProperty(
        name="Starting Point",
        description="The kind of town",
        items=[(name, each.label, each.design.text) for name, each in STARTERS.items()],
    )

    @classmethod
    def description(
        cls, context: bpy.types.Context, properties: bpy.types.OperatorProperties
    ) -> str:
        """Returns the tooltip of a picture, which describes its town and says where that goes."""
        where = "a new scene" if terrain.current(context.scene) else "this scene"
        return f"{STARTERS[properties.starter].design.text}.\nClick to make it in {where}"

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        return {"CANCELLED"} if is_refused(self) else self.execute(context)

    def run(self, context: bpy.types.Context) -> None:
        """Adds the terrain with its paint and Live Update on, and generates its city."""
        examples.start(context, STARTERS[self.starter])
        follow_up(self, context)


def render_pictures(folder: Path, names: Sequence[str], *, samples: int) -> str:
    """Renders the pictures of the named starting points, or of all, and returns a summary."""
    from PIL import Image  # here, as are the next, so that enabling the add-on stays quick

    from . import batch, gallery

    chosen = [name.upper() for name in names] or list(STARTERS)
    if unknown := set(chosen) - set(STARTERS):
        known = ", ".join(STARTERS).lower()
        raise RuntimeError(f"there is no starter '{unknown.pop().lower()}'; choose from {known}")
    folder.mkdir(parents=True, exist_ok=True)
    for name in chosen:
        bpy.ops.wm.read_homefile(use_empty=True)
        bpy.ops.citybrush.start_city(starter=name)
        bpy.ops.citybrush.set_up_shot()
        scene, starter, side = bpy.context.scene, STARTERS[name], _OVERSAMPLING * PICTURE_SIZE
        ground = terrain.require(scene)
        target = np.array(examples.looked_at(scene, ground, starter.view))
        view = target + starter.view.distance * np.array(starter.view.backwards), target
        gallery.place_camera(scene, *view, _LENS)
        gallery.set_light(scene, starter.light)
        batch.use_cycles(scene, width=side, samples=samples)
        scene.render.resolution_y = side
        with tempfile.TemporaryDirectory() as scratch:
            scene.render.filepath = str(Path(scratch, "large.png"))
            bpy.ops.render.render(write_still=True)
            with Image.open(scene.render.filepath) as large:
                small = large.convert("RGB").resize((PICTURE_SIZE,) * 2, Image.Resampling.LANCZOS)
        small.save(folder / picture_name(name), quality=_QUALITY, optimize=True)
    return f"Wrote {', '.join(map(picture_name, chosen))} in {folder}"
