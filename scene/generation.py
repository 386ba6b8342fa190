"""One generation: read the design, have it solved, and write the city."""

import dataclasses
import itertools
import time
from collections.abc import Iterable
from typing import TypeVar

import bpy
import numpy as np

from ..core import jobs, overrides
from ..core.agents import Agents
from ..core.city import City
from ..core.design import NOTHING_PAINTED, Design, check_extent
from ..core.errors import CityError
from ..core.finish import Dressing, Finish
from ..core.layers import JOBS, PLACE, POPULATION
from ..core.planning import MasterPlan, Planning
from ..core.progress import Stopwatch
from ..core.runtime import failures
from ..core.settings import Settings
from ..core.targets import Wishes
from ..core.tiles import Surface
from . import (
    assets,
    city_objects,
    curves,
    damage,
    edits,
    goals,
    layers,
    log,
    master_plan,
    materials,
    pieces,
    place_types,
    regions,
    sights,
    solver,
    store,
    terrain,
    viewports,
)
from .inbox import Inbox

_VIEWPOINT_STEP = 64.0  # m; a camera that moves less asks for no new meshes

_SLICE = 0.04  # seconds of writing between two looks at the interface
_WAITING = "Receiving the result"
seconds: dict[str, float] = {}  # of each stage of the last generation
Record = TypeVar("Record", Settings, Dressing, Planning, Agents)


def _declared(context: bpy.types.Context, seen: terrain.Seen, kind: type[Record]) -> Record:
    unit, values = terrain.metres_per_unit(context.scene), {}
    for field in dataclasses.fields(kind):
        value = getattr(seen.object.citybrush, field.name)
        values[field.name] = value * unit if field.metadata.get("unit") == "LENGTH" else value
    return kind(**values)


def has_own_land(used: Iterable[bpy.types.Material | None]) -> bool:
    return any(each and not materials.is_built_in(each, Surface.LAND) for each in used)


def _read_finish(context: bpy.types.Context, seen: terrain.Seen) -> Finish:
    viewpoint = None
    if camera := seen.object.citybrush.detail_camera:
        place = np.array(curves.world_matrix(context, camera).translation[:2])
        viewpoint = (
            np.rint(place * terrain.metres_per_unit(context.scene) / _VIEWPOINT_STEP)
            * _VIEWPOINT_STEP
        )
    return Finish(
        _declared(context, seen, Dressing),
        viewpoint,
        has_own_land(seen.materials),
        assets.building_sizes(context, seen.object),
        assets.fingerprint(context, seen.object),
    )


def read_design(context: bpy.types.Context, seen: terrain.Seen) -> Design:
    check_extent(seen.shape.extent)
    found = {layer.name: layers.read(seen, layer) for layer in layers.used(seen.object)}
    paint = {name: layer for name, layer in found.items() if layer}
    areas = regions.read(context, seen.object)
    return Design(
        seen.shape,
        paint,
        _declared(context, seen, Settings),
        *curves.read_roads(context, seen.object),
        place_types.read(seen.object),
        areas,
        regions.read_keep_out(context, seen.object),
        edits.read_revisions(context.scene, seen.object),
        edits.read_overrides(context.scene, seen.object),
        _read_finish(context, seen),
        master_plan.read_centres(context, seen.object),
        MasterPlan(
            _declared(context, seen, Planning),
            tuple(direction.angle for direction in seen.object.citybrush.directions),
            master_plan.read_curve(seen.object),
        ),
        _declared(context, seen, Agents),
    )


class Generation:
    """Holds no Blender data, since the artist can undo or delete while the worker runs."""

    def __init__(
        self,
        context: bpy.types.Context,
        *,
        fresh: bool,
        task: str = "city",
        wishes: Wishes | None = None,
    ) -> None:
        self._started, self._watch = time.perf_counter(), Stopwatch("Reading the scene")
        self._result: jobs.Result | None = None
        self._busy = False  # whether meshes are waiting to be filled
        ground = terrain.require(context.scene)
        try:
            previous = store.load(ground)
        except CityError:
            if not fresh:
                raise
            previous = None
        with terrain.seen(context, ground) as seen:
            design, shown = read_design(context, seen), pieces.shown(context.scene, seen)
        sources = {POPULATION.name, JOBS.name, PLACE.name} & set(design.paint)
        if task == "city" and design.needs_paint and not (design.regions or sources):
            raise CityError(NOTHING_PAINTED)
        self._terrain_id, self._shape = ground.session_uid, design.terrain.fingerprint
        self._inbox = Inbox(self._shape, 0 if fresh else len(shown))
        watched = ground.citybrush.goals.targets or context.scene.citybrush.indicator != "NONE"
        viewing = sights.read(context, ground) if watched or task == "measure" else None
        self._request = jobs.Request(design, previous, fresh, task, viewing, wishes, shown)
        self.fingerprint = design.fingerprints().whole
        self.is_built = previous is not None and previous.fingerprints.whole == self.fingerprint

    def start(self) -> None:
        self._watch.lap("Sending the request")
        self.job, self._result = solver.Job(self._request), None
        self._watch.lap(_WAITING)

    def wait(self, context: bpy.types.Context) -> jobs.Result:
        """Start it, and block until the worker is done."""
        self.start()
        try:
            while (result := self.poll(context)) is None:
                if not self._busy:
                    time.sleep(min(0.003 + (time.perf_counter() - self._started) / 200, 0.05))
        except BaseException:
            self.close()
            raise
        if not (result.model and result.model.stubs):
            self.close()
        return result

    def close(self) -> None:
        """Stop it if it still runs, and drop whatever of it was not written."""
        self.job.close()
        self._inbox.discard()

    def poll(self, context: bpy.types.Context) -> jobs.Result | None:
        """The result, once the worker has it and its meshes are ready. Each call is short."""
        try:
            return self._advance(context)
        except OSError as error:
            return jobs.Result(error=log.message(failures.of(error)))

    def _advance(self, context: bpy.types.Context) -> jobs.Result | None:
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
        return self._result is not None

    def _ground(self, context: bpy.types.Context) -> bpy.types.Object | None:
        likely = filter(None, [terrain.current(context.scene)])
        every = itertools.chain(likely, context.scene.objects)
        return next((o for o in every if o.session_uid == self._terrain_id), None)

    def finish(self, context: bpy.types.Context, result: jobs.Result) -> City:
        try:
            return self._write(context, result)
        finally:
            self.close()

    def _write(self, context: bpy.types.Context, result: jobs.Result) -> City:
        if result.city is None or result.model is None:
            raise CityError(result.error)
        if (ground := self._ground(context)) is None:
            raise CityError("The terrain left the scene while its city was made. Generate again.")
        with terrain.seen(context, ground) as seen:
            if seen.shape.fingerprint != self._shape:
                raise CityError("The terrain changed while its city was made. Generate again.")
            repair = damage.is_damaged(ground)
            data = city_objects.write(context, seen, result.model, self._inbox, repair=repair)
        store.save(data, result.city, self.job.stored, self._inbox.vault)
        self._watch.lap("Updating the scene")
        if result.measured:
            goals.keep_measured(ground, result.measured)
        city_objects.sync_cutout(ground)
        context.view_layer.update()
        viewports.reach(context, ground)
        ground.citybrush.city.sea_level = result.city.settings.sea_level / terrain.metres_per_unit(
            context.scene
        )
        self._record(ground.citybrush.city, result.city)
        ground.citybrush.city.notes = "\n".join(
            filter(None, [*result.city.report.notes, result.model.note, damage.NOTE * repair])
        )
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
        figures.buildings = len(overrides.apply(city.fabric, city.overrides)[1].id)
        figures.converged, figures.fingerprint = report.converged, city.fingerprints.whole
        figures.road_km = roads.length / 1000
        figures.seconds = time.perf_counter() - self._started
