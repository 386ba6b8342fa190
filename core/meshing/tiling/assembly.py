"""Turns a city into tiles and instances."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from ...model.city import City
from ...model.design import Design
from ...model.tiles import Model
from ...progress import Progress, within
from ...records import concatenate
from ...runtime.cache import BatchCache
from ...runtime.process_pool import in_parts
from ...site.survey import Site
from ..props import library
from . import coverage, surroundings
from .city_view import MOST_DETAILED, CityView
from .ground_tiles import GroundTiles
from .parts import Part, TileSink

Cut = Callable[[int], Callable[[], Part]]  # gives the work for a part
_BUILDINGS, _GROUND, _BOTH = "Making buildings", "Making the ground", "Making meshes"


class Parts:
    """Those of the last model."""

    def __init__(self) -> None:
        self.quarters, self.grounds, self.surroundings = (
            BatchCache[Part](),
            BatchCache[Part](),
            BatchCache[Part](),
        )


def build(
    design: Design,
    city: City,
    site: Site,
    progress: Progress,
    known: Parts,
    outbox: TileSink | None = None,
) -> Model:
    """Only the parts whose inputs have changed are made.

    With an outbox, each tile leaves as soon as it is made, and the model has only its stub.
    """

    for memo in vars(known).values():
        memo.keep_only(lambda part: all(outbox and s.digest in outbox.shown for s in part.stubs))
    progress(_BOTH, 0.0)
    town, base = (
        CityView(design, city, site),
        coverage.of(design.finish, city.overrides, site, city.fabric),
    )
    first, second = (_BUILDINGS, _GROUND) if town.full else (_BOTH, _BOTH)
    laid: list[Part] = []

    def shared(
        cut: Cut, stage: str, start: float, meanwhile: Callable[[], None] | None, rows: list[int]
    ) -> list[Part]:
        work, share = partial(_sending, cut, outbox), within(progress, start, start + 0.5)
        return in_parts(work, rows, share, stage, meanwhile)

    def surround() -> None:
        work = surroundings.parts(town, base)
        keys = list(work)
        laid.extend(
            known.surroundings.complete(
                keys, lambda rows: [_sent(work[keys[n]], outbox) for n in rows]
            )
        )

    def ground(quarters: Sequence[Part] = (), start: float = 0.0) -> None:
        progress(second, start)
        grounds = GroundTiles(town, city, base.patch, [part.lots for part in quarters if part.lots])

        def make(rows: list[int]) -> list[Part]:
            return shared(grounds.parts(rows), second, start, surround, rows)

        laid.extend(known.grounds.complete(grounds.fingerprints(), make))

    def buildings(start: float, meanwhile: Callable[[], None] | None = None) -> list[Part]:
        make = partial(shared, town.quarter, first, start, meanwhile)
        return known.quarters.complete(town.fingerprints(), make)

    if town.full:
        ground(parts := buildings(0.0), 0.5)
    else:  # a sketch of the ground need not wait for the buildings
        parts = buildings(0.5, ground)
    parts += laid
    kinds = sorted({kind for part in parts for kind in part.scatters})
    scatters = {
        kind: concatenate([p.scatters[kind] for p in parts if kind in p.scatters]) for kind in kinds
    }
    note = (
        f"Full detail is for up to {MOST_DETAILED:,} buildings, so these "
        f"{len(town.buildings.id):,} are envelopes."
    )
    return Model(
        tuple(tile for part in parts for tile in part.tiles),
        base.stencil,
        {kind: scatter for kind, scatter in scatters.items() if len(scatter.model)},
        library.models() if town.full else {},
        note * (design.finish.dressing.detail == "FULL" and not town.full),
        tuple(stub for part in parts for stub in part.stubs),
    )


def _sending(cut: Cut, outbox: TileSink | None, number: int) -> Callable[[], Part]:
    return partial(_sent, cut(number), outbox)


def _sent(make: Callable[[], Part], outbox: TileSink | None) -> Part:
    part = make()
    tiles = [tile for tile in part.tiles if len(tile.sizes)]
    if outbox is None:
        return replace(part, tiles=tiles)
    outbox.post_tiles(tiles)
    return replace(part, tiles=[], stubs=tuple(tile.stub for tile in tiles))
