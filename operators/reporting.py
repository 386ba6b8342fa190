"""Base classes of operators, and the turning of errors into reports for the artist."""

import logging
from collections.abc import Callable
from pathlib import Path
from typing import Any

import bpy
from bpy.props import StringProperty

from ..core.errors import CityError
from ..core.runtime import failures
from ..scene.processes import log


def attempt(
    operator: bpy.types.Operator, action: Callable[[], Any], success: str = "FINISHED"
) -> set[str]:
    """Calls an action, and returns `{success}`, or `{"CANCELLED"}` after reporting its error.

    Only a CityError, an OSError or an ImportError is reported. Any other error is raised again.
    """
    try:
        action()
    except (CityError, OSError, ImportError) as error:
        operator.report({"ERROR"}, explained(error))
        return {"CANCELLED"}
    except Exception as error:
        if not isinstance(error, RuntimeError):  # that is a nested operator's report
            logging.getLogger("citybrush").exception("%s failed", operator.bl_idname)
        raise
    return {success}


def explained(error: Exception) -> str:
    """Returns what to tell the artist about an error, and logs it unless it was foreseen."""
    return str(error) if isinstance(error, CityError) else log.message(failures.of(error))


class Reporting:
    """An operator that does its work in `run`, and reports the errors of that to the artist."""

    bl_options = {"REGISTER", "UNDO"}

    def run(self, context: bpy.types.Context) -> None:
        """Does the operator's work, and raises CityError if the artist must mend something."""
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
        """Returns the chosen file, with Blender's `//` prefix resolved."""
        return Path(bpy.path.abspath(self.filepath))
