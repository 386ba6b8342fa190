"""Live Update: the city follows each edit, and undo and redo keep the two in step.

Each city that is written gets an undo step of its own, since Blender's undo needs one for any
change. An undo or a redo that lands between an edit and its city therefore goes a step further.
"""

import time
from dataclasses import dataclass, field
from typing import Any

import bpy
from bpy.props import BoolProperty

from ..core.errors import CityError
from ..scene import terrain
from ..scene.generation import Generation
from ..scene.read import master_plan
from ..scene.wrappers import objects, undo, viewports
from .catching_up import CatchingUp
from .generate import Waiting, is_busy, status
from .reporting import explained

_INTERVAL = 0.05  # seconds between looks at the scene
_PAUSE = 0.3  # seconds after a note, so that a dragged slider gives one update
_BRUSH_MODES = ("VERTEX_PAINT", "SCULPT")
_MOST_STEPS = 24  # further steps that may follow one undo or redo


@dataclass
class Watch:
    """What Live Update remembers between one timer tick or handler call and the next."""

    touched: bool = False  # whether the design may have changed since it was last read
    declined: str = ""  # the fingerprint of a design that was cancelled, or failed
    problem: str = ""  # why the city is not up to date
    built: str = ""  # the city's fingerprint before the last undo
    was_in_step: bool = False  # whether the city was up to date before that undo
    idle: bool = False  # whether that undo may have changed nothing
    stepping: str = ""  # "undo" or "redo", while further steps of it may be needed
    steps: int = 0  # how many such steps have been tried
    curve: bytes = b""  # the density curve as last seen, since Blender reports no edits to it
    requested: float = 0.0  # when a note last asked for one update, in monotonic seconds; or 0
    even_if_built: bool = False  # whether that update must run although the design is built
    traffic: CatchingUp = field(default_factory=CatchingUp)


watch = Watch()


def _ground(scene: bpy.types.Scene) -> bpy.types.Object | None:
    """Returns the scene's terrain if it has Live Update on or awaits one update, or else None."""
    ground = terrain.current(scene)
    return ground if ground and (ground.citybrush.use_live_update or watch.requested) else None


def request(*, even_if_built: bool = False) -> None:
    """Has the city follow the design once, even with Live Update off, as soon as the artist pauses.

    That update is the undo step of the edit too.
    """
    watch.requested, watch.touched, watch.declined = time.monotonic(), True, ""
    watch.even_if_built |= even_if_built


def follow_a_note(operator: bpy.types.Operator, *, even_if_built: bool = False) -> None:
    """Brings the city up to date after an operator's edit: at once if a script ran it."""
    if operator.options.is_invoke:
        request(even_if_built=even_if_built)
    else:
        bpy.ops.citybrush.generate()


def note_updates(scene: bpy.types.Scene, graph: bpy.types.Depsgraph) -> None:
    """Marks the design as touched if the dependency graph updated anything that it reads."""
    if watch.touched or (ground := _ground(scene)) is None:
        return
    settings = ground.citybrush
    groups = (
        settings.highways,
        settings.regions,
        settings.keep_out,
        settings.centres,
        settings.sites,
    )
    inputs = {
        ground,
        settings.detail_camera or scene.camera,
        *(member for group in groups for member in objects.members(group)),
    }
    for update in graph.updates:
        changed = update.id.original
        moved = changed in inputs and (update.is_updated_geometry or update.is_updated_transform)
        watch.touched |= moved or isinstance(changed, bpy.types.Image | bpy.types.Collection)


def before_undo(scene: bpy.types.Scene) -> None:
    """Remembers which city is built, and whether it is up to date, just before an undo."""
    ground = terrain.current(scene)
    watch.built = ground.citybrush.city.fingerprint if ground else ""
    watch.was_in_step = not (watch.touched or watch.problem or status.stage)


def after_step(scene: bpy.types.Scene, direction: str) -> None:
    """Decides whether an undo or a redo may have to go a step further.

    `direction` is "undo" or "redo". The further step is taken by the next `tick`.
    """
    watch.touched, watch.declined, watch.requested = True, "", 0.0
    ground = _ground(scene)
    if ground is None:
        return
    rebuilt = direction == "redo" or ground.citybrush.city.fingerprint != watch.built
    # Back from a city's step to a stroke's, Blender changes nothing until the next undo.
    watch.idle = not rebuilt and watch.was_in_step and ground.mode in _BRUSH_MODES
    if rebuilt or watch.idle:
        watch.steps = watch.steps * (watch.stepping == direction)
        watch.stepping = direction


def reset() -> None:
    """Forgets everything that Live Update remembers, as when another file is opened."""
    watch.traffic.give_way()
    vars(watch).update(vars(Watch()))


def _read(context: bpy.types.Context, *, even_if_built: bool = False) -> Generation | None:
    """Returns a job for the present design, or None if it is built or cannot be read.

    The reason why it cannot be read is kept in `watch.problem`.
    """
    try:
        is_live = terrain.require(context.scene).citybrush.use_live_update
        generation = Generation(context, fresh=False, hurried=is_live)
    except CityError as error:
        watch.problem = str(error)
        return None
    finally:
        context.view_layer.update()  # reading the terrain is itself an update
        watch.touched = False
        viewports.redraw(context)
    if generation.fingerprint != watch.declined or generation.is_built:
        watch.problem = ""
    return None if generation.is_built and not even_if_built else generation


def tick() -> float:
    """Updates the city if the design was touched, and returns the seconds until the next tick.

    It is registered as a timer. It waits while a stroke, a job or a render is under way.
    """
    windows = bpy.context.window_manager.windows
    window = next((window for window in windows if _ground(window.scene)), None)
    if window is None:
        reset()
        return _INTERVAL
    with bpy.context.temp_override(window=window):
        context = bpy.context
        curve = master_plan.read_curve(_ground(window.scene)).tobytes()
        watch.touched, watch.curve = watch.touched or watch.curve not in (curve, b""), curve
        if is_busy(context):
            watch.touched = True  # a stroke on an image need not tell the dependency graph
            watch.traffic.give_way()
        elif status.stage or bpy.app.is_job_running("RENDER"):
            watch.traffic.give_way()
        else:
            _update(context)
    return _INTERVAL


def _update(context: bpy.types.Context) -> None:
    """Follows an undo or an edit if there was one, and otherwise lets the traffic catch up."""
    if time.monotonic() < watch.requested + _PAUSE:
        return
    if watch.touched and watch.stepping:
        _step_on(context)
    elif watch.touched:
        forced, watch.even_if_built = watch.even_if_built, False
        bpy.ops.citybrush.follow("INVOKE_DEFAULT", even_if_built=forced)
    elif watch.requested:
        watch.requested = 0.0
    elif watch.traffic.advance(context, _ground(context.scene)):
        bpy.ops.citybrush.follow("INVOKE_DEFAULT", even_if_built=True)


def _step_on(context: bpy.types.Context) -> None:
    """Takes one more undo or redo step, unless the last one ended where it should."""
    step = getattr(bpy.ops.ed, watch.stepping)
    apart = bool(_read(context) or watch.problem)
    onward = apart != watch.idle  # an undo that took only a stroke is answered by a new city
    watch.steps, watch.touched = watch.steps + 1, True
    if not (onward and watch.steps <= _MOST_STEPS and step.poll() and "FINISHED" in step()):
        watch.stepping, watch.steps, watch.touched = "", 0, apart


class Follow(Waiting, bpy.types.Operator):
    """Bring the city up to date, without leaving the present mode"""

    bl_idname = "citybrush.follow"
    bl_label = "Live Update"
    bl_options = {"UNDO", "INTERNAL"}

    even_if_built: BoolProperty(
        name="Even If Built",
        description="Generate although the design is as it was, since the traffic is not",
        options={"HIDDEN", "SKIP_SAVE"},
    )

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        generation = _read(context, even_if_built=self.even_if_built)
        if generation is None or generation.fingerprint == watch.declined:
            if watch.requested and watch.problem:
                self.report({"ERROR"}, watch.problem)
            return {"CANCELLED"}
        self.generation, self._retried = generation, False
        watch.traffic.give_way()
        self.wait(context)
        return {"RUNNING_MODAL"}

    def escape(self) -> None:
        """Leaves the city out of date until the next edit, and says so in the panel."""
        self._decline("Cancelled. The next edit brings the city up to date.")

    def respond(self, context: bpy.types.Context) -> set[str] | None:
        """Writes the city once it is ready, and returns the outcome or None to wait on.

        If the design has changed meanwhile, the job is replaced by one for the new design. If the
        worker died, the job is tried once more.
        """
        if _ground(context.scene) is None or watch.stepping:
            return {"CANCELLED"}
        if time.monotonic() < watch.requested + _PAUSE:
            return None
        if watch.touched:
            if (newer := _read(context, even_if_built=self.even_if_built)) is None:
                return {"CANCELLED"}
            if newer.fingerprint != self.generation.fingerprint:
                self.generation.close()
                self.generation, self._retried = newer, False
                newer.start()
        if bpy.app.is_job_running("RENDER") or (result := self.generation.poll(context)) is None:
            return None
        if result.city is None and self.generation.job.is_orphaned and not self._retried:
            self._retried = True
            self.generation.start()
            return None
        try:
            self.generation.finish(context, result)
        except (CityError, OSError) as error:
            self._decline(explained(error))
            if watch.requested:
                self.report({"ERROR"}, watch.problem)
            return {"CANCELLED"}
        undo.include_scene(context)  # a small edit adds no data-block
        return {"FINISHED"}

    def _decline(self, reason: str) -> None:
        """Stops this design from being tried again, and gives the panel the reason."""
        watch.declined, watch.problem = self.generation.fingerprint, reason


def touch(settings: Any, context: bpy.types.Context) -> None:
    """Tells Live Update of a change, since a property that a script sets is not reported."""
    watch.touched = True
