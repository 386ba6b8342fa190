"""The Generate operator, and the base classes of all operators that wait for the worker.

From a script they block until the worker is done. From the panel they run in the background.
"""

import time
from dataclasses import dataclass

import bpy
from bpy.props import BoolProperty

from ..core.worker.messages import Result
from ..scene import terrain
from ..scene.generation import Generation
from ..scene.processes import solver
from ..scene.wrappers import objects, viewports
from .reporting import Reporting, attempt

_BETWEEN_REDRAWS = 0.25  # seconds
_NOTEWORTHY = 0.02  # share of the people with no home above which the artist is warned


@dataclass
class Status:
    """The progress of the job in the background, which the panel shows."""

    stage: str = ""  # what the job is doing; empty when no job runs in the background
    done: float = 0.0  # share of the job, from 0 to 1
    since: float = 0.0  # the time of the last redraw, in monotonic seconds
    # The label and the share done while the solver compiles, with or without a job.
    compiling: tuple[str, float] | None = None


status = Status()


def watch_compiling() -> float:
    """Updates the status of the solver's compilation, and returns the seconds until the next look.

    It is registered as a timer.
    """
    if (found := solver.compiling()) != status.compiling:
        status.compiling = found
        viewports.redraw(bpy.context)
    return 2 * _BETWEEN_REDRAWS


def is_busy(context: bpy.types.Context) -> bool:
    """Returns whether a stroke or a transform is under way.

    The scene must not be written meanwhile, since that would free data that the tool is using.
    """
    return any(
        not isinstance(operator, InBackground) and operator.bl_idname.split("_OT_")[0] in _EDITORS
        for window in context.window_manager.windows
        for operator in window.modal_operators
    )


# The prefixes of operators that edit data. Other modal operators do not count, because some
# add-ons keep theirs running all the time.
_EDITORS = {"CITYBRUSH", "PAINT", "SCULPT", "TRANSFORM", "MESH", "CURVE", "OBJECT", "GIZMOGROUP"}


def is_refused(operator: bpy.types.Operator) -> bool:
    """Returns whether another job runs in the background, and if so tells the artist."""
    if status.stage:
        operator.report({"WARNING"}, "CityBrush is busy. Wait for it, or press Esc to cancel.")
    return bool(status.stage)


class InBackground:
    """A modal operator that works by a timer, and so is no stroke or transform."""


class Waiting(InBackground):
    """A modal operator that waits for the worker, while the artist carries on."""

    generation: Generation

    def respond(self, context: bpy.types.Context) -> set[str] | None:
        """Looks at the worker's progress, and returns the operator's outcome or None to wait on.

        It is called only at moments when the scene may be read and written.
        """
        raise NotImplementedError

    def escape(self) -> None:
        """Reacts to the artist pressing Esc. By default it does nothing."""

    def afterwards(self, context: bpy.types.Context) -> None:
        """Follows up on a finished run, once the worker is free. By default it does nothing."""

    def wait(self, context: bpy.types.Context) -> None:
        """Starts `generation` in the worker, and makes the operator modal until it ends."""
        self.generation.start()
        self._timer = context.window_manager.event_timer_add(0.02, window=context.window)
        context.window_manager.modal_handler_add(self)
        show_progress(context, *self.generation.job.progress())

    def modal(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        outcome = None
        if event.type == "ESC" and event.value == "PRESS":
            self.escape()
            self.report({"INFO"}, "Cancelled. The city is as it was.")  # type: ignore[attr-defined]
            outcome = {"CANCELLED"}
        elif event.type == "TIMER":
            writing = self.generation.is_writing
            show_progress(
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
        show_progress(context, "", 0.0)


def show_progress(context: bpy.types.Context, stage: str, done: float) -> None:
    """Shows a stage and its share done in the panel and the status bar. No stage clears them."""
    now = time.monotonic()
    if stage != status.stage or (done != status.done and now > status.since + _BETWEEN_REDRAWS):
        status.since = now
        status.stage, status.done = stage, done
        if context.workspace:
            text = f"CityBrush: {stage}  {done:.0%}    Esc: cancel"
            context.workspace.status_text_set(text if stage else None)
        (viewports.redraw_panels if stage else viewports.redraw)(context)


class Solving(Waiting, Reporting):
    """An operator that gives the worker one job, and applies its result to the scene.

    From the panel the job runs in the background. From a script the call blocks.
    """

    bl_options = {"UNDO"}  # no redo panel, which would freeze the interface while it solves

    def read(self, context: bpy.types.Context) -> Generation:
        """Reads the scene, and returns the job for the worker, which is not yet started."""
        raise NotImplementedError

    def finish(self, context: bpy.types.Context, result: Result) -> None:
        """Applies the worker's result to the scene, or raises CityError if the job failed."""
        raise NotImplementedError

    def run(self, context: bpy.types.Context) -> None:
        """Does the whole job, and blocks until it is done."""
        self._read(context)
        self.finish(context, self.generation.wait(context))
        self.afterwards(context)

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        if is_refused(self):
            return {"CANCELLED"}

        def begin() -> None:
            self._read(context)
            self.wait(context)

        return attempt(self, begin, "RUNNING_MODAL")

    def respond(self, context: bpy.types.Context) -> set[str] | None:
        """Applies the result and returns the outcome, or returns None while the worker is busy."""
        if (result := self.generation.poll(context)) is None:
            return None
        if (ground := terrain.current(context.scene)) and ground.visible_get():
            ground.select_set(False)  # or its selection outline would show around the city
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
        """Returns the tooltip of Generate Afresh, or nothing to keep the usual tooltip."""
        afresh = "Make the city again from the paint and the seed. Only what is locked stays"
        return afresh if properties.fresh else ""

    def read(self, context: bpy.types.Context) -> Generation:
        """Returns the job that generates the city, afresh if that was asked for."""
        return Generation(context, fresh=self.fresh)

    def finish(self, context: bpy.types.Context, result: Result) -> None:
        """Writes the city into the scene, and warns of its notes and of people with no home."""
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
    """Brings the city up to date after an operator has edited the design.

    If a script ran the operator, this blocks. Otherwise it generates in the background, or leaves
    that to Live Update if that is on.
    """
    if not operator.options.is_invoke:
        bpy.ops.citybrush.generate()
    elif not terrain.require(context.scene).citybrush.use_live_update:
        bpy.ops.citybrush.generate("INVOKE_DEFAULT")
