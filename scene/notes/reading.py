"""Reads the artist's notes into a design."""

from collections import defaultdict
from dataclasses import replace

import bpy
import numpy as np

from ...core.model import drawn_roads
from ...core.model.design import Design
from ...core.model.notes import CHOSEN, JunctionNote, PropNote, Restyle, RoadNote, Stroke
from ..storage import looks
from ..write import assets
from . import book, things, view_locks, wishes
from .book import Values


def added_to(context: bpy.types.Context, terrain: bpy.types.Object, design: Design) -> Design:
    """Returns a design with all of a terrain's notes and locked views."""
    scene, settings = context.scene, terrain.citybrush
    restyles, strokes, merged = [], [], defaultdict[tuple[str, str, float, float], Values](dict)
    models = [asset.root for asset in assets.own(context, terrain, CHOSEN)]
    for entry in settings.notes:
        values = book.values_of(entry)
        x, y = book.to_world(scene, terrain, entry.location)[:2].round(2).tolist()
        if (model := values.pop("model", None)) in models:
            values["model"] = models.index(model)
        if entry.kind in things.LEVELS:
            values["look"] = wishes.look_of(terrain, values)
            values.pop("look_number", None)
            restyles.append(Restyle(x, y, entry.kind, **_frozen(values)))
        elif entry.kind == book.STROKE:
            points = book.to_world(scene, terrain, values["points"])[:, :2].round(2)
            strokes.append(Stroke(entry.group, points, values["radius"], values["factor"]))
        else:
            merged[entry.kind, entry.group, x, y] |= values
    by_kind = defaultdict(list)
    for (kind, group, x, y), values in merged.items():
        by_kind[kind].append((x, y, group, _frozen(values)))
    seen, locked_looks = view_locks.read(scene, terrain)
    finish = replace(
        design.finish,
        own_looks=design.finish.own_looks | looks.in_use(terrain, (e.look for e in restyles)),
        models=design.finish.models | assets.sizes(context, terrain, [CHOSEN]),
        restyles=tuple(restyles),
        strokes=tuple(strokes),
        junction_notes=tuple(
            JunctionNote(x, y, **own) for x, y, _, own in by_kind[things.JUNCTION]
        ),
        prop_notes=tuple(PropNote(x, y, kind, **own) for x, y, kind, own in by_kind[things.PROP]),
        locked_looks=locked_looks,
        marks_blocks=settings.use_block_mattes,
    )
    return replace(
        design,
        finish=finish,
        road_notes=tuple(_road_note(terrain, x, y, own) for x, y, _, own in by_kind[things.ROAD]),
        locked_views=seen,
        least_change=settings.use_least_change,
    )


def _frozen(values: Values) -> Values:
    return {name: tuple(each) if isinstance(each, list) else each for name, each in values.items()}


def _road_note(terrain: bpy.types.Object, x: float, y: float, values: Values) -> RoadNote:
    if "section" in values:
        values["section"] = drawn_roads.section_number(values["section"])
    if "flow" in values:
        way = (np.array(terrain.matrix_world)[:3, :3] @ values["flow"])[:2]
        values["flow"] = tuple((way / max(np.linalg.norm(way), 1e-12)).round(3).tolist())
    return RoadNote(x, y, **values)
