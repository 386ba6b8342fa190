"""What the worker can be asked to do, and what it remembers between jobs to save time."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial

from ..analysis import measurement
from ..inverse import study
from ..layouts.planned import density
from ..meshing.tiling import assembly, coverage
from ..model.city import City
from ..model.design import Design
from ..model.indicators import Measured, Viewing
from ..model.layers import WATER
from ..pipeline import anticipate, solve
from ..progress import Progress, within
from ..runtime import process_pool
from ..runtime.cache import latest
from ..site.surface import TopSurface
from ..site.survey import Site, survey
from .messages import Outbox, Request, Result


class _Memory:
    parts = assembly.Parts()
    training: study.Training | None = None
    afterwards: Callable[[], None] | None = None


def prepare() -> None:
    """For the next stroke, while Blender writes the last city."""
    work, _Memory.afterwards = _Memory.afterwards, None
    if work:
        work()


def perform(request: Request, progress: Progress, outbox: Outbox | None = None) -> Result:
    """A new city is also put into the outbox, and its tiles only there."""
    progress("Reading the terrain", 0.03)
    design, previous, viewing = request.design, request.previous, request.viewing
    surface = latest("surface", design.terrain.fingerprint, lambda: TopSurface(design.terrain))
    if request.task == "density":
        return Result(density=density.alone(design, surface))
    if request.task == "measure" and previous:  # whatever has been flooded since
        dry = {name: paint for name, paint in design.paint.items() if name != WATER.name}
        design = replace(design, paint=dry, settings=previous.settings)
    site = survey(design, surface, previous, fresh=request.fresh)
    process_pool.share(surface)
    process_pool.share(site)
    if request.task == "measure" and previous and viewing:
        return Result(measured=_measure(previous, design, site, viewing, progress))
    if request.task == "envelopes" and previous:
        dressing = replace(design.finish.dressing, detail="ENVELOPE")
        design = replace(design, finish=replace(design.finish, dressing=dressing))
        return Result(model=assembly.build(design, previous, site, progress, assembly.Parts()))
    making = within(progress, 0.05, 0.2 if request.wishes else 0.97)
    ahead = partial(coverage.of, design.finish, design.overrides, site)
    city = solve(design, previous, within(making, 0, 0.6), site, fresh=request.fresh, on_plan=ahead)
    _Memory.afterwards = partial(anticipate, design, city, site)
    with ThreadPoolExecutor(1) as beside:
        posted = outbox and beside.submit(outbox.post_city, city)
        meshes = assembly.build(design, city, site, within(making, 0.6, 1), _Memory.parts, outbox)
        if posted:
            posted.result()
    made = Result(city, meshes)
    if viewing is None:
        return made
    if request.wishes is None:
        return replace(made, measured=_measure(city, design, site, viewing, progress))
    findings, _Memory.training = study.find(
        design, city, site, viewing, request.wishes, _Memory.training, within(progress, 0.2, 1)
    )
    return replace(made, findings=findings)


def _measure(
    city: City, design: Design, site: Site, viewing: Viewing, progress: Progress
) -> Measured:
    progress("Measuring sun and views", 0.97)
    return measurement.measure(
        city.fabric, replace(design, overrides=city.overrides), site, viewing
    )
