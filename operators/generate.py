"""Generate: blocking from a script, and in the background from the panel."""

import time
from dataclasses import dataclass

import bpy
from bpy.props import BoolProperty

from ..core.worker.messages import Result
from ..scene import terrain
from ..scene.generation import Generation
from ..scene.processes import solver
from ..scene.wrappers import objects, viewports
from .reporting import Verb, attempt

_BETWEEN_REDRAWS = 0.25  # seconds
_NOTEWORTHY = 0.02  # share of the people left out that earns a warning


@dataclass
class Status:
    """Of the generation in the background, for the panel. No stage means that there is none."""

    stage: str = ""
    done: float = 0.0
    since: float = 0.0
    compiling: tuple[str, float] | None = None  # which goes on with or without a generation


status = Status()


def watch_compiling() -> float:
    """A timer."""
    if (found := solver.compiling()) != status.compiling:
        status.compiling = found
        viewports.redraw(bpy.context)
    return 2 * _BETWEEN_REDRAWS


def is_busy(context: bpy.types.Context) -> bool:
    """Whether a stroke or a transform is under way, from which writing would pull its data."""
    return any(
        not isinstance(operator, Waiting) and operator.bl_idname.split("_OT_")[0] in _EDITORS
        for window in context.window_manager.windows
        for operator in window.modal_operators
    )


# Other add-ons keep modal operators of their own running all day.
_EDITORS = {"CITYBRUSH", "PAINT", "SCULPT", "TRANSFORM", "MESH", "CURVE", "OBJECT", "GIZMOGROUP"}


class Waiting:
    """A modal operator that waits for the worker, while the artist carries on."""

    generation: Generation

    def respond(self, context: bpy.types.Context) -> set[str] | None:
        """Called whenever the scene may be read and written. Returns the outcome, if any."""
        raise NotImplementedError

    def escape(self) -> None:
        """Called when the artist cancels."""

    def afterwards(self, context: bpy.types.Context) -> None:
        """Called once it has finished, and the worker is free."""

    def wait(self, context: bpy.types.Context) -> None:
        self.generation.start()
        self._timer = context.window_manager.event_timer_add(0.02, window=context.window)
        context.window_manager.modal_handler_add(self)
        _show(context, *self.generation.job.progress())

    def modal(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        outcome = None
        if event.type == "ESC" and event.value == "PRESS":
            self.escape()
            self.report({"INFO"}, "Cancelled. The city is as it was.")  # type: ignore[attr-defined]
            outcome = {"CANCELLED"}
        elif event.type == "TIMER":
            writing = self.generation.is_writing
            _show(
                context, *(("Writing meshes", 1.0) if writing else self.generation.job.progress())
            )
            try:
                outcome = None if is_busy(context) else self.respond(context)
            except BaseException:
                self.cancel(context)
                raise
        if outcome:
            self.cancel(context)
            if "FINISHED" in outcome:
                self.afterwards(context)
        return outcome or {"PASS_THROUGH"}

    def cancel(self, context: bpy.types.Context) -> None:
        self.generation.close()
        context.window_manager.event_timer_remove(self._timer)
        _show(context, "", 0.0)


def _show(context: bpy.types.Context, stage: str, done: float) -> None:
    now = time.monotonic()
    if stage != status.stage or (done != status.done and now > status.since + _BETWEEN_REDRAWS):
        status.since = now
        status.stage, status.done = stage, done
        if context.workspace:
            text = f"CityBrush: {stage}  {done:.0%}    Esc: cancel"
            context.workspace.status_text_set(text if stage else None)
        viewports.redraw(context)


class Solving(Waiting, Verb):
    """Has the worker do one thing: in the background from the panel, and else while it waits."""

    bl_options = {"UNDO"}  # no redo panel, which would freeze the interface while it solves

    def read(self, context: bpy.types.Context) -> Generation:
        raise NotImplementedError

    def finish(self, context: bpy.types.Context, result: Result) -> None:
        raise NotImplementedError

    def run(self, context: bpy.types.Context) -> None:
        self._read(context)
        self.finish(context, self.generation.wait(context))
        self.afterwards(context)

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        if status.stage:
            self.report({"WARNING"}, "A city is being generated. Press Esc to cancel it.")  # type: ignore[attr-defined]
            return {"CANCELLED"}

        def begin() -> None:
            self._read(context)
            self.wait(context)

        return attempt(self, begin, "RUNNING_MODAL")

    def respond(self, context: bpy.types.Context) -> set[str] | None:
        if (result := self.generation.poll(context)) is None:
            return None
        if (ground := terrain.current(context.scene)) and ground.visible_get():
            ground.select_set(False)  # or its outline would run round the city
        return attempt(self, lambda: self.finish(context, result))

    def _read(self, context: bpy.types.Context) -> None:
        terrain.require(context.scene)
        objects.leave_mode(context)
        self.generation = self.read(context)


class Generate(Solving, bpy.types.Operator):
    """Make the city. Whatever you did not change stays as it is"""

    bl_idname = "citybrush.generate"
    bl_label = "Generate"

    fresh: BoolProperty(
        name="Afresh",
        description="Ignore the previous city, apart from what is locked",
        options={"SKIP_SAVE"},
    )

    @classmethod
    def description(
        cls, context: bpy.types.Context, properties: bpy.types.OperatorProperties
    ) -> str:
        afresh = "Make the city again from the paint and the seed. Only what is locked stays"
        return afresh if properties.fresh else ""

    def read(self, context: bpy.types.Context) -> Generation:
        return Generation(context, fresh=self.fresh)

    def finish(self, context: bpy.types.Context, result: Result) -> None:
        if result.city:
            objects.leave_mode(context)
            context.scene.citybrush.show_paint = False
        city = self.generation.finish(context, result)
        report = city.report
        for note in terrain.require(context.scene).citybrush.city.notes.splitlines():
            self.report({"WARNING"}, note)
        if report.unplaced_population > _NOTEWORTHY * report.population:
            more = "Paint more land" if city.settings.traits.needs_paint else "Give it more land"
            self.report(
                {"WARNING"},
                f"{report.unplaced_population:,} of {report.population:,} people found no home. "
                f"{more} that is dry and not too steep, or lower the Population.",
            )


def follow_up(operator: bpy.types.Operator, context: bpy.types.Context) -> None:
    """Bring the city up to date after an edit: in the background, unless a script made it."""
    if not operator.options.is_invoke:
        bpy.ops.citybrush.generate()
    elif not terrain.require(context.scene).citybrush.use_live_update:
        bpy.ops.citybrush.generate("INVOKE_DEFAULT")
