"""Turns a city into tiles and instancers."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from ...model.city import City
from ...model.design import Design
from ...model.tiles import KIT, MODULES, SIGNS, Model
from ...progress import Progress, within
from ...runtime.cache import BatchCache
from ...runtime.process_pool import in_parts
from ...site.survey import Site
from ..modules import fittings
from ..props import library
from . import coverage, instancers, motion, prop_notes, surroundings
from .building_tiles import BuildingTiles
from .city_view import MOST_DETAILED, CityView
from .ground_tiles import GroundTiles
from .parts import Part, Task, TileSink, deliver
from .site_tiles import SiteTiles

_BUILDINGS, _GROUND, _BOTH = "Making buildings", "Making the ground", "Making meshes"


class PartCache:
    """Holds the parts of the last model by the fingerprints of their inputs."""

    def __init__(self) -> None:
        self.buildings = BatchCache[Part]()
        self.sites = BatchCache[Part]()
        self.ground = BatchCache[Part]()
        self.surroundings = BatchCache[Part]()

    def keep_only_shown(self, shown: frozenset[str]) -> None:
        """Forgets each part that sent a tile which the scene lacks, so that it is made again."""
        for cache in (self.buildings, self.sites, self.ground, self.surroundings):
            cache.keep_only(lambda part: all(stub.digest in shown for stub in part.stubs))


def build(
    design: Design,
    city: City,
    site: Site,
    progress: Progress,
    known: PartCache,
    *,
    outbox: TileSink | None = None,
    defers_motion: bool = False,
) -> Model:
    """Returns a city's meshes and instances. Only the parts that are not `known` are made.

    With an outbox, each tile leaves as soon as it is made, and the model has only its stub. The
    instancers that the scene already has then come without their scatters. If it
    `defers_motion`, the model has nothing that moves.
    """
    shown = outbox.shown if outbox else frozenset[str]()
    known.keep_only_shown(shown)
    progress(_BOTH, 0.0)
    view = CityView(design, city, site)
    covered = coverage.of(design.finish, city.overrides, site, city.fabric)
    parts = _Assembly(view, city, covered, known, outbox, within(progress, 0.0, 0.9)).parts()
    note = (
        f"Full detail is for up to {MOST_DETAILED:,} buildings, so these "
        f"{len(view.buildings.id):,} are envelopes."
    )
    (modules, variants), (signs, letterings), (kit, _) = (
        instancers.dressing(parts, kind, shown) for kind in (MODULES, SIGNS, KIT)
    )
    models = library.models(design.finish.dressing.year) | motion.library(view) if view.full else {}
    parts = prop_notes.applied(parts, design.finish, models)
    simulates, last = view.full and not defers_motion, within(progress, 0.9, 1.0)
    moving = motion.instancers(view, city, parts, models, shown, progress=last) if simulates else ()
    return Model(
        defers_motion=defers_motion and view.full,
        tiles=tuple(tile for part in parts for tile in part.tiles),
        cut_proxy=covered.cut_proxy,
        instancers=(*instancers.of(parts, shown, design.finish), *modules, *signs, *kit, *moving),
        letterings=tuple(letterings),
        library=models | ({MODULES: (fittings.sheet(tuple(variants)),)} if variants else {}),
        note=note if design.finish.dressing.detail == "FULL" and not view.full else "",
        stubs=tuple(stub for part in parts for stub in part.stubs),
    )


def of_buildings(design: Design, city: City, site: Site, progress: Progress) -> Model:
    """Returns a model with the meshes of a city's buildings, and nothing else."""
    view, parts = CityView(design, city, site), list[Part]()
    for tiles in (BuildingTiles(view), SiteTiles(view)):
        rows = list(range(len(tiles.fingerprints())))
        parts += in_parts(partial(_delivering, tiles.task, None), rows, progress, _BUILDINGS)
    covered = coverage.of(design.finish, city.overrides, site, city.fabric)
    return Model(tuple(tile for part in parts for tile in part.tiles), covered.cut_proxy)


@dataclass(frozen=True)
class _Assembly:
    """Makes the parts that one model lacks, in an order that keeps all processes busy.

    The buildings take one half of the progress bar and the ground the other, each from `start`.
    """

    view: CityView
    city: City
    covered: coverage.Coverage
    known: PartCache
    outbox: TileSink | None
    progress: Progress

    def parts(self) -> list[Part]:
        """Returns all parts of the model: buildings, surroundings and ground."""
        if self.view.full:
            buildings = self._buildings(start=0.0)
            return buildings + self._ground(buildings, start=0.5)
        # The ground of envelopes has no drives or paths, so it need not wait for the buildings.
        ground: list[Part] = []
        buildings = self._buildings(0.5, lambda: ground.extend(self._ground([], start=0.0)))
        return buildings + ground

    def _buildings(self, start: float, meanwhile: Callable[[], None] | None = None) -> list[Part]:
        tiles, stage = BuildingTiles(self.view), _BUILDINGS if self.view.full else _BOTH
        make = partial(self._in_pool, tiles.task, stage=stage, start=start, meanwhile=meanwhile)
        found = self.known.buildings.complete(tiles.fingerprints(), make)
        sites = SiteTiles(self.view)
        make = partial(self._in_pool, sites.task, stage=stage, start=start + 0.5, span=0.0)
        return found + self.known.sites.complete(sites.fingerprints(), make)

    def _ground(self, buildings: Sequence[Part], start: float) -> list[Part]:
        """Returns the surroundings and then the ground. This process begins with the former."""
        stage = _GROUND if self.view.full else _BOTH
        self.progress(stage, start)
        lots = [part.lots for part in buildings if part.lots]
        grounds = [part.grounds for part in buildings if part.grounds] + self.view.kept_out
        tiles = GroundTiles(self.view, self.city, self.covered.patch, lots, grounds)
        around: list[Part] = []

        def make(rows: list[int]) -> list[Part]:
            return self._in_pool(
                tiles.tasks(rows), rows, stage, start, lambda: around.extend(self._surroundings())
            )

        ground = self.known.ground.complete(tiles.fingerprints(), make)
        return around + ground

    def _surroundings(self) -> list[Part]:
        tasks = surroundings.tasks(self.view, self.covered)
        keys = list(tasks)
        return self.known.surroundings.complete(
            keys, lambda rows: [deliver(tasks[keys[row]], self.outbox) for row in rows]
        )

    def _in_pool(
        self,
        task_of: Callable[[int], Task],
        rows: list[int],
        stage: str,
        start: float,
        meanwhile: Callable[[], None] | None = None,
        *,
        span: float = 0.5,
    ) -> list[Part]:
        """Shares the tasks of some tiles among the processes. This one does `meanwhile` too."""
        delivering = partial(_delivering, task_of, self.outbox)
        progress = within(self.progress, start, start + span)
        return in_parts(delivering, rows, progress, stage, meanwhile=meanwhile)


def _delivering(task_of: Callable[[int], Task], outbox: TileSink | None, row: int) -> Task:
    """Returns a tile's task, made to send its meshes from whichever process does it."""
    return partial(deliver, task_of(row), outbox)
