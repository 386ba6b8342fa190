"""Turns an error meant for the artist into a report."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import bpy
from bpy.props import StringProperty

from ..core.errors import CityError


def attempt(
    operator: bpy.types.Operator, action: Callable[[], Any], success: str = "FINISHED"
) -> set[str]:
    try:
        action()
    except (CityError, OSError) as error:
        operator.report({"ERROR"}, str(error))
        return {"CANCELLED"}
    return {success}


class Verb:
    """An operator that does one thing, in `run`."""

    bl_options = {"REGISTER", "UNDO"}

    def run(self, context: bpy.types.Context) -> None:
        raise NotImplementedError

    def execute(self, context: bpy.types.Context) -> set[str]:
        return attempt(self, lambda: self.run(context))


class Browsing:
    """An operator whose button opens the file browser."""

    filepath: StringProperty(name="File", subtype="FILE_PATH", options={"SKIP_SAVE"})

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def path(self) -> Path:
        return Path(bpy.path.abspath(self.filepath))
