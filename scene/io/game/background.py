"""Exports for games in a second Blender that has no window, from a copy of the scene.

Cycles and Blender's exporters cannot be interrupted, and each takes many seconds.
"""

from dataclasses import dataclass
from functools import partial
from pathlib import Path

import bpy

from ....core.io.requests import ANSWER, REQUEST, Answer
from ....core.model.tiles import Model
from ....core.runtime import disk, failures, packing, progress_file
from ....core.steps import Step, Steps, part
from ... import terrain
from ...processes import errands, starting
from ...render import materials
from ...wrappers import compat, objects
from .. import worker_tasks
from . import export

_COPY = "scene.blend"
_STOPPED = (
    "The Blender that exports in the background stopped, perhaps for lack of memory. Try again "
    "with fewer levels of detail, or with Props off."
)


@dataclass(frozen=True)
class _Order:
    """All that the second Blender needs besides the copy of the scene."""

    scene: str
    view_layer: str
    folder: str
    options: export.Options
    models: dict[str, Model]


def write(context: bpy.types.Context, folder: Path, options: export.Options) -> Steps[None]:
    """Writes the files of `export.export` into a folder, for the scene as it is now."""
    objects.leave_mode(context)
    tasks = export.tasks(terrain.require(context.scene), options)
    names = context.scene.name, context.view_layer.name
    with errands.new_folder() as shared:
        yield Step("Copying the scene", 0.0)
        own = (each for each in bpy.data.materials if materials.surface_of(each) >= 0)
        bpy.data.libraries.write(str(shared / _COPY), {context.scene, *own}, path_remap="ABSOLUTE")
        results = yield from part(worker_tasks.results(context, tasks), 0.0, 0.1)
        order = _Order(*names, str(folder), options, export.models_of(results))
        start = partial(starting.start_blender, __name__, shared)
        running = errands.run(shared, order, start, stage="Starting the export", stopped=_STOPPED)
        yield from part(running, 0.1, 1.0)


def main(shared: Path) -> None:
    """Carries out the order in a folder and leaves the answer there, in the second Blender."""
    answer = Answer()
    try:
        order = packing.load(_Order, shared / REQUEST)
        bpy.ops.wm.open_mainfile(filepath=str(shared / _COPY), load_ui=False, use_scripts=False)
        compat.renew_context()
        window, scene = bpy.context.window_manager.windows[0], bpy.data.scenes[order.scene, None]
        window.scene = scene
        window.view_layer = scene.view_layers[order.view_layer]
        with bpy.context.temp_override(window=window):
            progress = partial(progress_file.report, shared)
            export.export(bpy.context, Path(order.folder), order.options, order.models, progress)
    except Exception as error:
        failure = failures.of(error, "The export failed ({}).")
        answer = Answer(error=failure.message, logged=failure.logged)
    disk.publish(shared / ANSWER, packing.chunks(answer))
