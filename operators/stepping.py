"""The base class of operators whose work comes in short steps: imports, exports and bakes.

From a script they block. From the interface they show their progress, and Esc cancels them.
"""

import time

import bpy

from ..core.errors import CityError
from ..core.steps import Step, Steps, finish
from .generate import InBackground, is_busy, is_refused, show_progress
from .reporting import Reporting, attempt

Outcome = set[str] | None  # an operator's result; None stands for {"FINISHED"}

_INTERVAL = 0.02  # seconds between two turns
# The least and the most seconds of steps in one turn. Between those, a turn is as long as the
# interface took since the last, so that a slow viewport does not starve the work.
_TURN = (0.08, 0.4)
# The events that only move the view, by the beginnings of their names.
_NAVIGATION = ("TIMER", "MOUSE", "INBETWEEN", "MIDDLE", "WHEEL", "TRACKPAD", "NDOF", "WINDOW")
_BEFORE_UNDO = ("undo_pre", "redo_pre")


class Stepping(InBackground, Reporting):
    """An operator that does its work in `steps`.

    While a step waits for another process, the artist can do anything. Between other steps the
    work refers to Blender's data, so only the view can be moved.
    """

    _timer: bpy.types.Timer | None = None

    def steps(self, context: bpy.types.Context) -> Steps[Outcome]:
        """Does the work. If it is closed before its end, it must leave everything as it was."""
        raise NotImplementedError

    def afterwards(self) -> None:
        """Follows up on finished work, once nothing else is busy. By default it does nothing."""

    def is_interactive(self) -> bool:
        """Returns whether the artist started this run, and not a script or the redo panel."""
        options = self.options  # type: ignore[attr-defined]
        repeated = options.is_repeat or options.is_repeat_last
        return bool(options.is_invoke and not repeated and not bpy.app.background)

    def execute(self, context: bpy.types.Context) -> set[str]:
        self._outcome: Outcome = None
        if not self.is_interactive():
            attempt(self, lambda: self._end_with(finish(self.steps(context))))
            return self._followed_up(self._outcome or {"CANCELLED"})
        if is_refused(self):
            return {"CANCELLED"}
        self._steps, self._step = self.steps(bpy.context), Step("Starting", 0.0, waits=True)
        self._last_turn = time.monotonic()
        self._timer = context.window_manager.event_timer_add(_INTERVAL, window=context.window)
        context.window_manager.modal_handler_add(self)
        self._on_undo = lambda *_: self._give_way()
        for name in _BEFORE_UNDO:
            getattr(bpy.app.handlers, name).append(self._on_undo)
        show_progress(context, self._step.stage, 0.0)
        return {"RUNNING_MODAL"}

    def modal(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        if event.type == "ESC" and event.value == "PRESS":
            self.report({"INFO"}, "Cancelled. Nothing has changed.")  # type: ignore[attr-defined]
            self._outcome = {"CANCELLED"}
        elif event.type == "TIMER" and not (self._outcome or is_busy(context)):
            try:
                if "CANCELLED" in attempt(self, self._take_turn):
                    self._outcome = {"CANCELLED"}
            except BaseException:
                self.cancel(context)
                raise
            show_progress(context, self._step.stage, self._step.done)
        if self._outcome:
            self.cancel(context)
            return self._followed_up(self._outcome)
        harmless = event.type.startswith(_NAVIGATION) or event.value == "RELEASE"
        return {"PASS_THROUGH" if self._step.waits or harmless else "RUNNING_MODAL"}

    def cancel(self, context: bpy.types.Context) -> None:
        if self._timer is None:  # the file browser or the dialog was closed
            return
        context.window_manager.event_timer_remove(self._timer)
        self._timer = None
        for handlers in (getattr(bpy.app.handlers, name) for name in _BEFORE_UNDO):
            if self._on_undo in handlers:
                handlers.remove(self._on_undo)
        show_progress(context, "", 0.0)
        attempt(self, self._steps.close)

    def _followed_up(self, outcome: set[str]) -> set[str]:
        if "FINISHED" in outcome:
            self.afterwards()
        return outcome

    def _take_turn(self) -> None:
        now, (least, most) = time.monotonic(), _TURN
        until = now + min(max(now - self._last_turn, least), most)
        try:
            self._step = next(self._steps)
            while not self._step.waits and time.monotonic() < until:
                self._step = next(self._steps)
        except StopIteration as end:
            self._end_with(end.value)
        except ReferenceError as error:  # from another window, or by another add-on
            raise CityError("Something that was being worked on was deleted. Try again.") from error
        self._last_turn = time.monotonic()

    def _end_with(self, outcome: Outcome) -> None:
        self._outcome = outcome or {"FINISHED"}

    def _give_way(self) -> None:
        """Cancels work that refers to Blender's data, before an undo frees that."""
        if not self._step.waits:
            self._steps.close()
            self._outcome = {"CANCELLED"}
