"""Generate: blocking from a script, and in the background from the panel."""

from typing import cast

import bpy
from bpy.props import BoolProperty

from ..core.jobs import Result
from ..scene import terrain, viewports
from ..scene.generation import Generation
from .reporting import Verb, attempt

_NOTEWORTHY = 0.02  # share of the people left out that earns a warning


class Generate(Verb, bpy.types.Operator):
    """Make the city from the paint. Districts that you did not change stay as they are"""

    bl_idname = "citybrush.generate"
    bl_label = "Generate"
    bl_options = {"UNDO"}  # no redo panel, which would freeze the interface while it solves

    fresh: BoolProperty(
        name="Afresh", description="Ignore the previous city", options={"SKIP_SAVE"}
    )

    # The stage of the generation in progress and its share done, for the panel and status bar.
    status = cast(
        "tuple[str, float] | None", None
    )  # Blender would take an annotation for a property

    @classmethod
    def description(
        cls, context: bpy.types.Context, properties: bpy.types.OperatorProperties
    ) -> str:
        return (
            "Make the city again from nothing but the paint and the seed"
            if properties.fresh
            else ""
        )

    def run(self, context: bpy.types.Context) -> None:
        self._generation = Generation(context, fresh=self.fresh)
        self._finish(context, self._generation.job.wait())

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        if Generate.status:
            self.report({"WARNING"}, "A city is being generated. Press Esc to cancel it.")
            return {"CANCELLED"}
        return attempt(self, lambda: self._begin(context), "RUNNING_MODAL")

    def _begin(self, context: bpy.types.Context) -> None:
        self._generation = Generation(context, fresh=self.fresh)
        self._timer = context.window_manager.event_timer_add(0.1, window=context.window)
        context.window_manager.modal_handler_add(self)
        self._show(context, self._generation.job.progress())

    def modal(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        if event.type == "ESC" and event.value == "PRESS":
            self.cancel(context)
            self.report({"INFO"}, "Cancelled. The city is as it was.")
            return {"CANCELLED"}
        if event.type != "TIMER":
            return {"PASS_THROUGH"}
        # Wait for a stroke or a transform to end: writing the city would pull its data away.
        busy = any(other.bl_idname != self.bl_idname for other in context.window.modal_operators)
        if busy or (result := self._generation.job.result()) is None:
            self._show(context, self._generation.job.progress())
            return {"PASS_THROUGH"}
        self.cancel(context)
        if (ground := terrain.current(context.scene)) and ground.visible_get():
            ground.select_set(False)  # or its outline would run round the city
        return attempt(self, lambda: self._finish(context, result))

    def cancel(self, context: bpy.types.Context) -> None:
        self._generation.job.cancel()
        context.window_manager.event_timer_remove(self._timer)
        self._show(context, None)

    def _show(self, context: bpy.types.Context, status: tuple[str, float] | None) -> None:
        if status == Generate.status:
            return
        Generate.status = status
        if context.workspace:
            text = status and f"CityBrush: {status[0]}  {status[1]:.0%}    Esc: cancel"
            context.workspace.status_text_set(text)
        viewports.redraw(context)

    def _finish(self, context: bpy.types.Context, result: Result) -> None:
        report = self._generation.finish(context, result).report
        if report.unplaced_population > _NOTEWORTHY * report.population:
            self.report(
                {"WARNING"},
                f"{report.unplaced_population:,} of {report.population:,} people found no home. "
                "Paint more land that is dry and not too steep, or lower the Population.",
            )
