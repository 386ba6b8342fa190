"""Groups a city's instances by kind and by square, so that an edit touches few of them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from ...geometry.proximity import any_within
from ...model.appearance import Appearance
from ...model.motion import LEAST_REACH, SWAYING
from ...model.tiles import COLOURS, Coloured, Instancer, Scatter
from ...records import concatenate, digest
from ..terrain import patch
from .parts import Part

# The side of a square in metres, a multiple of every tile's. Each square is an object for each
# kind, and Blender's dependency graph slows down with the number of objects.
SIZE = 4 * patch.TILE
_FAR = "Far"  # names the instances beyond the city's tiles, in place of a square


def of(parts: Iterable[Part], shown: frozenset[str], finish: Appearance) -> tuple[Instancer, ...]:
    """Returns one instancer for each kind in each square that has any of that kind.

    The trees and the moored boats that sway near the camera have one instancer each.
    An instancer whose digest is among `shown` comes without its scatter. The digest is made from
    those of the parts, so the instances of such a one are not even read.
    """
    groups: dict[tuple[str, str], list[tuple[Scatter, str]]] = defaultdict(list)
    for part in sorted((part for part in parts if part.scatters), key=position):
        square = _FAR if part.corner is None else patch.label(part.corner // SIZE * SIZE, SIZE)
        for kind in part.scatters:
            for sways, own, mark in _divided(part, kind, finish):
                groups[kind, SWAYING if sways else square].append((own, mark))
    instancers = []
    for (kind, square), members in sorted(groups.items()):
        name = f"{kind.title()} {square}"
        fingerprint = digest(name, [mark for _, mark in members])
        scatter = None if fingerprint in shown else concatenate([own for own, _ in members])
        attributes = {}
        if isinstance(scatter, Coloured):
            attributes = {COLOURS[0]: scatter.colour}
            scatter = scatter.plain
        instancers.append(Instancer(name, kind, fingerprint, scatter, attributes))
    return tuple(instancers)


def _divided(part: Part, kind: str, finish: Appearance) -> Iterator[tuple[bool, Scatter, str]]:
    """Yields a part's instances of a kind in groups, each with whether it sways and a digest."""
    scatter, mark, settings = part.scatters[kind], part.scatter_digests[kind], finish.dressing
    path, places = finish.camera_path, scatter.positions
    can_sway = settings.use_motion and (
        kind == "waterside" or kind == "trees" and settings.use_sway
    )
    if can_sway and path is not None:
        reach = max(settings.close_distance, LEAST_REACH)
        low, high = np.array([(each.min(), each.max()) for each in places.T]).T
        path = path[np.linalg.norm(path.clip(low, high) - path, axis=1) < reach]
        if len(path) and (near := any_within(path[:, :2], places[:, :2], reach)).any():
            for sways, own in ((True, near), (False, ~near)):
                if own.any():
                    yield sways, scatter.only(own), digest(mark, own)
            return
    yield False, scatter, mark


def dressing(
    parts: Iterable[Part], kind: str, shown: frozenset[str]
) -> tuple[tuple[Instancer, ...], list[Any]]:
    """Returns an instancer for each part's instances of a kind of dressing, and all their models.

    The instances are numbered by that list of models.
    """
    dressed = sorted((part for part in parts if kind in part.dressings), key=position)
    used = {model for part in dressed for model in part.dressings[kind].models}
    models = sorted(used, key=lambda model: (len(str(model)), str(model)))  # numbers stay in order
    numbers, instancers = {model: number for number, model in enumerate(models)}, []
    for part in dressed:
        own, name = part.dressings[kind], f"{kind.title()} {part.label}"
        renumbered = np.array([numbers[model] for model in own.models], np.int32)
        fingerprint = digest(name, part.scatter_digests[kind], renumbered)
        if fingerprint in shown:
            instancers.append(Instancer(name, kind, fingerprint, None))
        else:
            scatter = replace(own.scatter, model=renumbered[own.scatter.model])
            instancers.append(Instancer(name, kind, fingerprint, scatter, own.attributes))
    return tuple(instancers), models


def position(part: Part) -> list[float]:
    """Returns a key that orders parts by place, so that the order they come in does not matter."""
    return [] if part.corner is None else part.corner.tolist()
