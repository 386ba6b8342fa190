"""Turns a city into tiles and instances."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ..city import City
from ..crew import in_parts
from ..design import Design
from ..jobs import Outbox
from ..memo import Memo
from ..progress import Progress, within
from ..props import library
from ..records import concatenate
from ..site.survey import Site
from ..tiles import Model
from .grounds import Grounds
from .quarters import Part
from .town import MOST_DETAILED, Town

Cut = Callable[[int], Callable[[], Part]]  # gives the work for a part
_BUILDINGS, _GROUND, _BOTH = "Making buildings", "Making the ground", "Making meshes"


class Parts:
    """Those of the last model."""

    def __init__(self) -> None:
        self.quarters, self.grounds = Memo[Part](), Memo[Part]()


def build(
    design: Design,
    city: City,
    site: Site,
    progress: Progress,
    known: Parts,
    outbox: Outbox | None = None,
) -> Model:
    """Only the parts whose inputs have changed are made.

    With an outbox, each tile leaves as soon as it is made, and the model has only its stub.
    """

    def complete(
        memo: Memo[Part],
        keys: list[str],
        cut: Cut,
        stage: str,
        start: float,
        meanwhile: Callable[[], None] | None = None,
    ) -> list[Part]:
        memo.keep_only(lambda part: all(outbox and s.digest in outbox.shown for s in part.stubs))
        work, share = partial(_sending, cut, outbox), within(progress, start, start + 0.5)
        return memo.complete(keys, lambda rows: in_parts(work, rows, share, stage, meanwhile))

    def ground(quarters: Sequence[Part] = (), start: float = 0.0) -> None:
        progress(second, start)
        grounds = Grounds(town, city, [part.lots for part in quarters if part.lots])
        keys = grounds.fingerprints()
        laid.append((grounds, complete(known.grounds, keys, grounds.part, second, start)))

    progress(_BOTH, 0.0)
    town, laid = Town(design, city, site), list[tuple[Grounds, list[Part]]]()
    first, second = (_BUILDINGS, _GROUND) if town.full else (_BOTH, _BOTH)
    buildings = partial(complete, known.quarters, town.fingerprints(), town.quarter, first)
    if town.full:
        ground(parts := buildings(0.0), 0.5)
    else:  # a sketch of the ground need not wait for the buildings
        parts = buildings(0.5, ground)
    grounds, parts = laid[0][0], parts + laid[0][1]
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
        np.flatnonzero(grounds.patch.replaced),
        {kind: scatter for kind, scatter in scatters.items() if len(scatter.model)},
        library.models() if town.full else {},
        note * (design.finish.dressing.detail == "FULL" and not town.full),
        tuple(stub for part in parts for stub in part.stubs),
    )


def _sending(cut: Cut, outbox: Outbox | None, number: int) -> Callable[[], Part]:
    return partial(_sent, cut(number), outbox)


def _sent(make: Callable[[], Part], outbox: Outbox | None) -> Part:
    part = make()
    tiles = [tile for tile in part.tiles if len(tile.sizes)]
    if outbox is None:
        return replace(part, tiles=tiles)
    outbox.post_tiles(tiles)
    return replace(part, tiles=[], stubs=tuple(tile.stub for tile in tiles))
