"""Finds the room on flat roofs, and makes their stair heads and the cupolas of civic buildings."""

from dataclasses import dataclass

import numpy as np

from ...model.city import Buildings
from ...model.looks.roof_rules import RoofForm
from ...model.tiles import Surface
from ...records import Array, Table
from .. import faces
from ..modules import tower_tops
from ..modules.fittings import Fittings, Spots
from . import roofs
from .choices import draw
from .towers import Tier
from .walls import SurveyedBuildings

_MARGIN = 1.2  # m from a stair head to the edge of its roof, at the least


@dataclass(frozen=True)
class Rooftops(Table):
    """The room on top of some buildings: for each, a quad within its highest tier."""

    rows: Array  # of the buildings
    ids: Array  # for draws
    quads: Array  # (n, 4, 2)
    level: Array  # m; the height of the roof
    width: Array  # m across the quad, the shorter way


@dataclass(frozen=True)
class StairHeads(Table):
    """The huts in which stairs and lifts reach flat roofs."""

    rows: Array  # of the buildings
    foot: Array  # (n, 3): the middle of its floor
    along: Array  # (n, 2): a unit vector along its length
    size: Array  # (n, 3): its length, width and height, in m


def decks(buildings: Buildings, quads: Array, stack: list[Tier], rows: Array) -> Rooftops:
    """Returns the rooftops of the buildings in `rows`. `quads` are the ranges of all buildings."""
    main = quads.take(buildings.ranges.starts // 4, axis=0)
    for tier in stack:
        if tier.room is not None:
            main[tier.rows[tier.last]] = tier.room[tier.last]
    main = main.take(rows, axis=0)
    level, (long, wide, _) = (buildings.level + buildings.height)[rows], roofs.axes(main)
    return Rooftops(rows, buildings.id[rows], main, level, np.minimum(long, wide))


def stair_heads(built: SurveyedBuildings, every: Rooftops, crowned: Array) -> StairHeads:
    """Returns a stair head on each flat roof that needs one, but for the rows that are crowned."""
    floors, flat = built.buildings.floors, built.styled.roof.form == RoofForm.FLAT
    flat[crowned] = False
    tops = every.only((flat & (floors > 2))[every.rows] & (every.width > 6))
    grown, (long, wide, along) = np.minimum(floors[tops.rows] / 5, 4), roofs.axes(tops.quads)
    grown = grown * (0.4 + 0.8 * draw(tops.ids, "stair head"))
    length, width = np.minimum(3 + 2 * grown, 0.5 * long), np.minimum(2.2 + grown, 0.45 * wide)
    u, v = (
        0.5 + (draw(tops.ids, purpose) - 0.5) * np.maximum(0.9 - (size + 2 * _MARGIN) / extent, 0)
        for purpose, size, extent in (
            ("stairs along", length, long),
            ("stairs across", width, wide),
        )
    )
    foot = faces.at_height(roofs.within(tops.quads, u, v), tops.level)
    along = along * np.where(v > 0.5, 1, -1)[:, None]  # so that its door faces the open roof
    return StairHeads(tops.rows, foot, along, np.stack([length, width, 2.4 + 0.5 * grown], axis=1))


def masonry(built: SurveyedBuildings, rows: Array) -> tuple[Array, Array]:
    """Returns the Surface and the colour of blank walls on some buildings' roofs."""
    wall, tint = built.styled.wall[rows], built.styled.tint[rows]
    glazed = wall == Surface.CURTAIN_WALL
    return np.where(glazed, Surface.METAL, wall), np.where(glazed[:, None], 0.3 * tint + 0.1, tint)


def stair_head_faces(built: SurveyedBuildings, heads: StairHeads) -> faces.Faces:
    """Returns the walls and the tops of stair heads."""
    (length, width, height), level = heads.size.T, heads.foot[:, 2]
    rings = faces.rectangles(heads.foot[:, :2], heads.along, length, width)
    surface, tint = masonry(built, heads.rows)
    made = faces.boxes(rings, level, level + height, surface, heads.rows, tint=tint)
    made.surface[4::5] = Surface.FLAT_ROOF
    made.attributes["cb_tint"][4::5] = built.styled.roof.tint[heads.rows]
    return made


def cupolas(built: SurveyedBuildings, every: Rooftops, pitched: roofs.Pitched) -> list[faces.Faces]:
    """Returns the small towers that stand on the ridges, or the flat roofs, of civic buildings."""
    styled = built.styled
    tops = every.only(styled.roof.rule.cupola[every.rows] & (every.width > 8))
    if not len(tops.rows):
        return []
    foot = faces.at_height(tops.quads.mean(axis=1), tops.level + 1)
    ridged = np.isin(tops.rows, pitched.rows)
    foot[ridged] = pitched.points[np.searchsorted(pitched.rows, tops.rows[ridged]), 4:].mean(axis=1)
    colours = np.stack([styled.tint, styled.style.trim, styled.roof.tint], axis=1)
    stamps = Fittings(np.zeros(len(colours), bool), colours)
    spots, size = (
        Spots(tops.rows, foot, roofs.axes(tops.quads)[2]),
        np.clip(tops.width / 14, 0.8, 1.4),
    )
    domed = (styled.date[tops.rows] > tower_tops.DOMES_FROM) & (draw(tops.ids, "dome") < 0.7)
    stamps.add(tower_tops.cupola, spots, domed, far=tower_tops.cupola, scale=(size, size, size))
    return stamps.distant
