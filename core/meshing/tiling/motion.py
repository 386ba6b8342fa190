"""Gathers what the simulation of a shot needs from a city's parts, and keeps its result."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ...model.city import City
from ...model.motion import HEADLIGHTS, MOVING
from ...model.tiles import MODULES, Coloured, Instancer, Scatter, Tile
from ...progress import Progress
from ...records import concatenate
from ...runtime.cache import Slot
from ..life import casting, shot, veils
from .city_view import CityView
from .instancers import position
from .parts import NO_FLUES, Part

_KINDS = (*shot.IN_THE_WAY, "waterside")
_INSTANCERS = Slot[tuple[Instancer, ...]]()


def library(view: CityView) -> dict[str, tuple[Tile, ...]]:
    """Returns the built-in models of each kind of thing that moves."""
    models = {kind: casting.models(kind, view.looks.year, view.looks.hand) for kind in MOVING}
    return models | {HEADLIGHTS: veils.lights()}


def instancers(
    view: CityView,
    city: City,
    parts: Sequence[Part],
    models: Mapping[str, Sequence[Tile]],
    shown: frozenset[str],
    *,
    progress: Progress,
) -> tuple[Instancer, ...]:
    """Returns the instancers of all that moves. They are simulated only if their stage changed.

    One whose digest is among `shown` comes without its scatter and its keys.
    """
    parts = sorted(parts, key=position)

    def simulate() -> tuple[Instancer, ...]:
        props = {}
        for kind in _KINDS:
            if own := [_plain(part.scatters[kind]) for part in parts if kind in part.scatters]:
                props[kind] = concatenate(own)
        built = (part.dressings.get(MODULES) for part in parts if part.grounds)
        fittings = np.concatenate([np.empty((0, 3)), *(d.scatter.positions for d in built if d)])
        stage = shot.Stage(
            city,
            view.finish,
            view.ways,
            view.roadway,
            view.footprints,
            props,
            models,
            fittings,
            flues,
            [walk for part in parts for walk in part.walks],
        )
        return shot.simulate(stage, progress)

    flues = np.concatenate([NO_FLUES, *(part.flues for part in parts)])
    standing = [[part.scatter_digests.get(kind) for kind in _KINDS] for part in parts]
    finish = replace(view.finish, camera_path=None, assets="", restyles=(), marks_blocks=False)
    inputs = city.roads, city.fields, view.footprints, view.site.shore, view.looks.fingerprint
    found = view.site.cache.get(
        _INSTANCERS,
        simulate,
        equal=(*inputs, view.roadway.rails, finish, standing, flues, city.fabric.sites),
    )
    return tuple(
        Instancer(i.name, i.kind, i.digest, None) if i.digest in shown else i for i in found
    )


def _plain(scatter: Scatter) -> Scatter:
    return scatter.plain if isinstance(scatter, Coloured) else scatter
