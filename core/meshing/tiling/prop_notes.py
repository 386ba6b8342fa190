"""Lays the artist's notes on single props, and the strokes that thin them, over a city's parts."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...geometry import keyed_random
from ...model.appearance import Appearance
from ...model.notes import CHOSEN_PROPS, SAME_PROP, Densities, PropNote
from ...model.tiles import Coloured, Scatter, Tile
from ...records import concatenate, digest
from .parts import Part

_BRUSHED = {"trees": "TREES", "parked": "CARS"}  # the subject of the strokes that thin each kind
_COMPANIONS = {"trees": "pits"}  # what stands at the foot of a kind, and goes with it


def applied(
    parts: Sequence[Part], finish: Appearance, library: dict[str, tuple[Tile, ...]]
) -> list[Part]:
    """Returns the parts with those changes. One that none of them reaches is returned as it is."""
    if not (finish.prop_notes or finish.strokes):
        return list(parts)
    return [_changed(part, finish, library) for part in parts]


def _changed(part: Part, finish: Appearance, library: dict[str, tuple[Tile, ...]]) -> Part:
    scatters, brushed = dict(part.scatters), Densities(finish.strokes)
    for kind, subject in _BRUSHED.items():
        for each in {kind, _COMPANIONS.get(kind, "")} & set(scatters) if finish.strokes else ():
            scatters[each] = _thinned(scatters[each], brushed, subject)
    for kind in sorted({note.kind for note in finish.prop_notes} & set(scatters)):
        notes = [note for note in finish.prop_notes if note.kind == kind]
        scatters[kind], chosen = _noted(scatters[kind], notes, len(library.get(kind, ())))
        if (companion := _COMPANIONS.get(kind, "")) in scatters:
            alike = [replace(note, variant=0, model=None, turn=0.0) for note in notes]
            scatters[companion] = _noted(scatters[companion], alike, 1)[0]
        if chosen:
            scatters[CHOSEN_PROPS] = concatenate(
                [*filter(None, [scatters.get(CHOSEN_PROPS)]), *chosen]
            )
    new = {kind: each for kind, each in scatters.items() if each is not part.scatters.get(kind)}
    if not new:
        return part
    digests = part.scatter_digests | {kind: digest(each) for kind, each in new.items()}
    scatters = {kind: each for kind, each in scatters.items() if len(each.model)}
    return replace(part, scatters=scatters, scatter_digests=digests)


def _thinned(scatter: Scatter, brushed: Densities, subject: str) -> Scatter:
    places = scatter.positions[:, :2]
    stays = keyed_random.uniform_at(keyed_random.key(0, "thinned"), places) < brushed.at(
        subject, places
    )
    return scatter if stays.all() else scatter.only(stays)


def _noted(scatter: Scatter, notes: list[PropNote], models: int) -> tuple[Scatter, list[Scatter]]:
    """Returns instances under some notes, and those that have become the artist's own models.

    Their kind has so many built-in `models`.
    """
    found, chosen = scatter, []
    stays = np.ones(len(scatter.model), bool)
    for note in notes if len(stays) else ():
        away = np.abs(scatter.positions[:, :2] - (note.x, note.y)).max(axis=1)
        if away[row := away.argmin()] > SAME_PROP:
            continue
        if found is scatter:
            found = scatter.only(np.arange(len(stays)))  # a copy, since the parts are cached
        found.positions[row] += note.shift
        found.rotations[row, 2] += note.turn
        if note.variant:
            found.model[row] = (found.model[row] + note.variant) % max(models, 1)
            found.draw[row] = (found.draw[row] + 0.618 * note.variant) % 1
        stays[row] = not note.removed and note.model is None
        if note.model is not None and not note.removed:
            own = found.only(np.array([row]))
            own = own.plain if isinstance(own, Coloured) else own
            own.model[:], own.scales[:] = note.model, 1
            chosen.append(own)
    return (found if stays.all() else found.only(stays)), chosen
