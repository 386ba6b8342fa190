"""One generation: read the design, have it solved, and write the city."""

import itertools
import time
from dataclasses import replace
from functools import cached_property

import bpy
import numpy as np

from ..core.errors import CityError
from ..core.model import overrides
from ..core.model.city import City, Fingerprints
from ..core.model.design import NOTHING_PAINTED
from ..core.model.layers import JOBS, PLACE, POPULATION
from ..core.model.notes import Difference
from ..core.model.targets import Wishes
from ..core.progress import Stopwatch
from ..core.runtime import failures
from ..core.worker import messages
from . import terrain
from .notes import reading
from .processes import log, solver
from .read import placed_city, roads, sights
from .read.design import read_design
from .render import passes, seasons
from .render.outdoors import night_lights
from .storage import goals, looks, stored_city
from .wrappers import viewports
from .write import city_objects, damage, pieces, traffic, visibility
from .write.inbox import Inbox

_SLICE = 0.04  # seconds of writing between two looks at the interface
_WAITING = "Receiving the result"
seconds: dict[str, float] = {}  # of each stage of the last generation
_changes: list[tuple[str, Difference | None]] = []  # those of the last city, with its mark


def last_changes(ground: bpy.types.Object) -> Difference | None:
    """Returns what the generation of a terrain's city changed, if it was the latest one."""
    return next((each for mark, each in _changes if mark == stored_city.mark_of(ground)), None)


class Generation:
    """One run of the solver for the current terrain.

    It holds no Blender data, since the artist can undo or delete while the worker runs.
    """

    def __init__(
        self,
        context: bpy.types.Context,
        *,
        fresh: bool,
        task: str = "city",
        wishes: Wishes | None = None,
        hurried: bool = False,
        building: int = 0,
    ) -> None:
        """Reads the design. If `hurried`, an edit to the plan leaves the traffic for later."""
        self._started, self._watch = time.perf_counter(), Stopwatch("Reading the scene")
        self._result: messages.Result | None = None
        self._busy = False  # whether meshes are waiting to be filled
        ground = terrain.require(context.scene)
        try:
            previous = placed_city.load(context.scene, ground)
        except CityError:
            if not fresh:
                raise
            previous = None
        with terrain.seen(context, ground) as seen:
            design, shown = read_design(context, seen), pieces.shown(context.scene, seen)
        design = reading.added_to(context, ground, design)
        sources = {POPULATION.name, JOBS.name, PLACE.name} & set(design.paint)
        is_blank = not (design.regions or sources or design.mapped)
        if task == "city" and design.traits.needs_paint and is_blank:
            raise CityError(NOTHING_PAINTED)
        self._terrain_id, self._shape = ground.session_uid, design.terrain.fingerprint
        self._inbox = Inbox(self._shape, 0 if fresh else len(shown))
        watched = ground.citybrush.goals.targets or context.scene.citybrush.indicator != "NONE"
        viewing = sights.read(context, ground) if watched or task == "measure" else None
        self._request = messages.Request(
            design, previous, fresh, task, viewing, wishes, shown, building=building
        )
        if hurried and shown and traffic.can_wait(ground) and not self.is_solved:
            self._request = replace(self._request, defers_motion=True)

    @cached_property
    def _fingerprints(self) -> Fingerprints:
        design, previous = self._request.design, self._request.previous
        return design.fingerprints(previous.fingerprints.place_types if previous else None)

    @property
    def fingerprint(self) -> str:
        """A fingerprint of the whole design, to compare with that of a city."""
        return self._fingerprints.whole

    @property
    def is_solved(self) -> bool:
        """Whether the terrain's city has this design's plan, so that only its looks can differ."""
        previous = self._request.previous
        return previous is not None and previous.fingerprints.solved == self._fingerprints.solved

    @property
    def is_built(self) -> bool:
        """Whether the terrain's city was made for this very design."""
        previous = self._request.previous
        return previous is not None and previous.fingerprints.whole == self.fingerprint

    def start(self) -> None:
        """Sends the request to the worker."""
        self._watch.lap("Sending the request")
        self.job, self._result = solver.Job(self._request), None
        self._watch.lap(_WAITING)

    def wait(self, context: bpy.types.Context) -> messages.Result:
        """Starts the run, blocks until the worker is done, and returns its result."""
        self.start()
        try:
            while (result := self.poll(context)) is None:
                if not self._busy:
                    time.sleep(min(0.001 + (time.perf_counter() - self._started) / 200, 0.05))
        except BaseException:
            self.close()
            raise
        if not (result.model and result.model.stubs):
            self.close()
        return result

    def close(self) -> None:
        """Stops the run if it still goes on, and drops whatever of it was not written."""
        self.job.close()
        self._inbox.discard()

    def poll(self, context: bpy.types.Context) -> messages.Result | None:
        """Returns the result once the worker has it and its meshes are ready, or else None.

        Each call fills a few meshes, and is short.
        """
        try:
            return self._advance(context)
        except OSError as error:
            return messages.Result(error=log.message(failures.of(error)))

    def _advance(self, context: bpy.types.Context) -> messages.Result | None:
        if self._result is None and (result := self.job.result()):
            self._result = result
            self._watch.lap("Writing meshes")
        if self._result and self._result.model is None:
            return self._result
        self._inbox.receive(self.job.arrivals(), self.job.stored)
        last = self._result is not None
        ground = None if self._inbox.is_idle(last=last) else self._ground(context)
        self._busy = ground is not None and self._inbox.advance(context, ground, _SLICE)
        return None if self._busy else self._result

    @property
    def is_writing(self) -> bool:
        """Whether the worker is done, so that only meshes are left to fill."""
        return self._result is not None

    def _ground(self, context: bpy.types.Context) -> bpy.types.Object | None:
        likely = filter(None, [terrain.current(context.scene)])
        every = itertools.chain(likely, context.scene.objects)
        return next((o for o in every if o.session_uid == self._terrain_id), None)

    def finish(self, context: bpy.types.Context, result: messages.Result) -> City:
        """Writes a result into the scene and returns its city, or raises its error."""
        try:
            return self._write(context, result)
        finally:
            self.close()

    def catch_up(self, context: bpy.types.Context, result: messages.Result) -> bool:
        """Writes only what moves, into the meshes that are there, and returns whether it could."""
        try:
            ground, unit = self._ground(context), terrain.metres_per_unit(context.scene)
            return bool(ground and result.model and traffic.catch_up(ground, result.model, unit))
        finally:
            self.close()

    def _write(self, context: bpy.types.Context, result: messages.Result) -> City:
        if result.city is None or result.model is None:
            raise CityError(result.error)
        if (ground := self._ground(context)) is None:
            raise CityError("The terrain left the scene while its city was made. Generate again.")
        with terrain.seen(context, ground) as seen:
            if seen.shape.fingerprint != self._shape:
                raise CityError("The terrain changed while its city was made. Generate again.")
            data, repaired = city_objects.write(context, seen, result.model, self._inbox)
        seasons.dress_new_city(context.scene, looks.dryness(ground))
        stored_city.save(data, result.city, self.job.stored, self._inbox.city_mesh)
        self._watch.lap("Updating the scene")
        if result.measured:
            goals.keep_measured(ground, result.measured)
        visibility.sync_cut(ground)
        if ground == context.scene.citybrush.terrain:
            night_lights.follow(context.scene, ground, result.city)
        passes.follow(context.scene, ground)
        context.view_layer.update()
        ground.citybrush.city.matrix = np.array(ground.matrix_world).ravel()
        if self._request.fresh or not self.is_built:
            _changes[:] = [(stored_city.mark_of(ground), result.difference)]
        viewports.extend_clipping(context, ground)
        ground.citybrush.city.sea_level = result.city.settings.sea_level / terrain.metres_per_unit(
            context.scene
        )
        self._record(ground.citybrush.city, result.city)
        if not result.model.defers_motion:
            traffic.date(ground)
        notes = *result.city.report.notes, *roads.notes(context.scene, ground), result.model.note
        ground.citybrush.city.notes = "\n".join(filter(None, [*notes, damage.NOTE * repaired]))
        self._watch.lap("")
        own = self._watch.seconds
        own[_WAITING] -= sum(result.seconds.values())
        seconds.clear()
        seconds.update(own | result.seconds)
        return result.city

    def _record(self, figures: bpy.types.PropertyGroup, city: City) -> None:
        report, roads = city.report, city.roads
        figures.residents = report.population - report.unplaced_population
        figures.jobs = report.jobs - report.unplaced_jobs
        figures.unplaced_residents, figures.unplaced_jobs = (
            report.unplaced_population,
            report.unplaced_jobs,
        )
        figures.buildings = len(overrides.as_seen(city)[1].id) + len(overrides.structures(city).id)
        figures.converged, figures.fingerprint = report.converged, city.fingerprints.whole
        figures.road_km = roads.length / 1000
        figures.seconds = time.perf_counter() - self._started
