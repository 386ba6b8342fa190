"""What the worker can be asked to do, and what it remembers between jobs to save time."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial

from ..analysis import difference, measurement
from ..inverse import study
from ..inverse.training import Training
from ..layouts.planned import density
from ..meshing import lane_graph
from ..meshing.buildings import describing
from ..meshing.look_map import LookMap, in_the_year_of
from ..meshing.tiling import assembly, coverage
from ..model.city import City
from ..model.design import Design
from ..model.indicators import Measured, Viewing
from ..model.layers import WATER
from ..pipeline import anticipate, solve
from ..progress import Progress, within
from ..runtime import process_pool
from ..runtime.cache import Cache
from ..site.survey import Site, survey
from .messages import Outbox, Request, Result


class Session:
    """Does one job after another, and keeps whatever makes the next one quicker."""

    def __init__(self) -> None:
        self._cache = Cache()
        self._parts = assembly.PartCache()
        self._training: Training | None = None
        self._last: tuple[Design, City, Site] | None = None

    def perform(self, request: Request, progress: Progress, outbox: Outbox | None = None) -> Result:
        """Does the task that a request names.

        A new city is also put into the outbox, and with an outbox its tiles go only there.
        """
        progress("Reading the terrain", 0.03)
        design, previous = request.design, request.previous
        if request.task == "density":
            return Result(density=density.alone(design, self._cache))
        if request.task == "lanes" and previous:
            return Result(lanes=lane_graph.of(previous, LookMap(design)))
        if request.task == "describe" and previous:
            built = previous.fabric.buildings
            design = in_the_year_of(design, built.places[built.id == request.building][0])
            return Result(appearing=describing.describe(design, previous, request.building))
        if request.task == "measure" and previous and request.viewing:
            # The city is measured as it was built, whatever has been flooded since.
            dry = {name: paint for name, paint in design.paint.items() if name != WATER.name}
            design = replace(design, paint=dry, settings=previous.settings)
            site = self._survey(design, request)
            return Result(measured=_measure(previous, design, site, request.viewing, progress))
        site = self._survey(design, request)
        if request.task == "envelopes" and previous:
            dressing = replace(design.finish.dressing, detail="ENVELOPE")
            design = replace(design, finish=replace(design.finish, dressing=dressing))
            return Result(
                model=assembly.build(design, previous, site, progress, assembly.PartCache())
            )
        if request.task == "distant" and previous:
            design = replace(design, finish=replace(design.finish, camera_path=None))
            return Result(model=assembly.of_buildings(design, previous, site, progress))
        return self._generate(request, site, progress, outbox)

    def prepare(self) -> None:
        """Works out what any stroke on the last city will need, while Blender writes that city."""
        last, self._last = self._last, None
        if last:
            anticipate(*last)

    def _survey(self, design: Design, request: Request) -> Site:
        site = survey(design, request.previous, fresh=request.fresh, cache=self._cache)
        process_pool.share(site.surface)
        process_pool.share(site)
        return site

    def _generate(
        self, request: Request, site: Site, progress: Progress, outbox: Outbox | None
    ) -> Result:
        design, viewing = request.design, request.viewing
        making = within(progress, 0.05, 0.2 if request.wishes else 0.97)
        city = solve(
            design,
            request.previous,
            within(making, 0, 0.6),
            site,
            fresh=request.fresh,
            on_plan=partial(coverage.of, design.finish, design.overrides, site),
        )
        self._last = design, city, site
        with ThreadPoolExecutor(1) as beside:
            posted = outbox and beside.submit(outbox.post_city, city)
            meshes = assembly.build(
                design,
                city,
                site,
                within(making, 0.6, 1),
                self._parts,
                outbox=outbox,
                defers_motion=request.defers_motion,
            )
            if posted:
                posted.result()
        made = Result(city, meshes, difference=difference.between(request.previous, city))
        if viewing is None:
            return made
        if request.wishes is None:
            return replace(made, measured=_measure(city, design, site, viewing, progress))
        findings, self._training = study.find(
            design,
            city,
            site,
            viewing,
            request.wishes,
            known=self._training,
            progress=within(progress, 0.2, 1),
        )
        return replace(made, findings=findings)


def _measure(
    city: City, design: Design, site: Site, viewing: Viewing, progress: Progress
) -> Measured:
    progress("Measuring sun and views", 0.97)
    return measurement.measure(city, design, site, viewing)
