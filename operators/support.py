"""Helps the artist to report a fault."""

import bpy

from ..scene.io import bug_report
from .reporting import Reporting


class CopyBugReport(Reporting, bpy.types.Operator):
    """Copy the versions, this terrain's settings and the log, to paste into a bug report"""

    bl_idname = "citybrush.copy_bug_report"
    bl_label = "Copy Bug Report"
    bl_options = {"REGISTER"}

    def run(self, context: bpy.types.Context) -> None:
        """Puts the bug report on the clipboard, or prints it if there is no window."""
        report = bug_report.text(context.scene)
        if bpy.app.background:  # there is no clipboard without a window
            print(report)
        else:
            context.window_manager.clipboard = report
            self.report({"INFO"}, "The bug report is on the clipboard")
