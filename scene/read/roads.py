"""Reads the roads, town walls and canals that the artist drew, with their settings."""

from collections.abc import Container
from typing import NamedTuple

import bpy
import numpy as np

from ...core.errors import CityError
from ...core.model import drawn_roads
from ...core.model.looks import built_in, cross_sections
from ...core.model.looks.cross_sections import CrossSection
from ...core.model.road_classes import RoadClass
from ...core.records import Array
from ..storage import looks
from ..terrain import metres_per_unit
from ..wrappers.objects import members
from . import curves

_CANAL, _WIDEST_CANAL = 16.0, 200.0  # m: its width unless the artist gives one, and at the most


class DrawnRoads(NamedTuple):
    """The drawn roads, with a row for each straight segment."""

    segments: Array  # (n, 2, 2) in world metres
    classes: Array
    settings: Array | None  # ROAD_SETTINGS; None if no road has any


def _of(
    terrain: bpy.types.Object, classes: Container[str] = RoadClass.__members__
) -> list[bpy.types.Object]:
    drawn = (each for each in members(terrain.citybrush.highways) if each.type == "CURVE")
    return [each for each in drawn if each.citybrush.road_class in classes]


def read_walls_and_canals(
    context: bpy.types.Context, terrain: bpy.types.Object
) -> tuple[Array, Array]:
    """Returns the (n, 2, 2) segments of walls, and rows of two ends and a width for canals."""
    walls, canals = [np.empty((0, 2, 2))], [np.empty((0, 5))]
    walls += [curves.segments(context, curve) for curve in _of(terrain, ["WALL"])]
    for curve in _of(terrain, ["CANAL"]):
        ends = curves.segments(context, curve).reshape(-1, 4)
        width = curve.citybrush.road_width * metres_per_unit(context.scene) or _CANAL
        canals.append(np.column_stack([ends, np.full(len(ends), min(width, _WIDEST_CANAL))]))
    every = np.concatenate(walls).round(2)
    whole = np.isfinite(every).all(axis=(1, 2)) & (every[:, 0] != every[:, 1]).any(axis=1)
    return every[whole], np.concatenate(canals).round(2)


def sections(terrain: bpy.types.Object) -> dict[str, CrossSection]:
    """Returns the cross-sections that a terrain's roads can name: its look's and the common."""
    name = terrain.citybrush.look
    try:
        look = built_in.resolved(looks.in_use(terrain, ()).get(name, name))
    except CityError:  # which reading the look itself reports
        return built_in.common_cross_sections()
    return built_in.common_cross_sections() | look.cross_sections


def _section(terrain: bpy.types.Object, name: str) -> CrossSection | None:
    wanted = drawn_roads.section_number(name)
    every = sections(terrain).items() if name else ()
    return next((each for n, each in every if drawn_roads.section_number(n) == wanted), None)


def read(context: bpy.types.Context, terrain: bpy.types.Object) -> DrawnRoads:
    """Returns a terrain's drawn roads. One with a cross-section and no width has that one's."""
    found, classes, rows = [np.empty((0, 2, 2))], [], []
    for curve in _of(terrain):
        own = curve.citybrush
        section, width = _section(terrain, own.cross_section), own.road_width
        width *= metres_per_unit(context.scene)
        if section:
            width = width or cross_sections.natural_width(section)
        number = drawn_roads.section_number(own.cross_section) if section else 0
        found.append(curves.segments(context, curve))
        classes.append(RoadClass[own.road_class])
        rows.append((round(width, 2), own.one_way, own.use_tram, number))
    counts = np.array([len(each) for each in found[1:]], np.int64)
    settings = np.array(rows, drawn_roads.ROAD_SETTINGS).repeat(counts)
    return DrawnRoads(
        np.concatenate(found),
        np.array(classes, np.int64).repeat(counts),
        settings if any(map(any, rows)) else None,
    )


def objections(
    scene: bpy.types.Scene, terrain: bpy.types.Object, curve: bpy.types.Object
) -> list[str]:
    """Returns a sentence for each setting of a drawn road that cannot apply."""
    own = curve.citybrush
    if own.road_class not in RoadClass.__members__:
        return []
    found = drawn_roads.objections(
        RoadClass[own.road_class],
        own.road_width * metres_per_unit(scene),
        one_way=own.one_way,
        tram=own.use_tram,
        section=own.cross_section,
    )
    if own.cross_section and not _section(terrain, own.cross_section):
        found.append(f"The look has no cross-section '{own.cross_section}'. Choose another.")
    return found


def notes(scene: bpy.types.Scene, terrain: bpy.types.Object) -> list[str]:
    """Returns the `objections` to all of a terrain's roads, each with the name of its curve."""
    return [f"{c.name}: {text}" for c in _of(terrain) for text in objections(scene, terrain, c)]
