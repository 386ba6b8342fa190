"""Makes what stands on flat roofs (plant, tanks, a tower's crown), and civic cupolas."""

from dataclasses import dataclass

import numpy as np

from ...geometry.ragged import owners, ranks
from ...geometry.random_kernels import uniform_by_id
from ...model.city import Buildings
from ...model.looks.roof_rules import RoofForm
from ...model.tiles import Surface
from ...records import Array, Table
from .. import faces
from ..salts import BuildingSalt
from . import roofs
from .choices import among
from .walls import SurveyedBuildings

_UNIT_COLOURS = ((0.5, 0.51, 0.52), (0.32, 0.33, 0.34), (0.6, 0.59, 0.55), (0.18, 0.19, 0.2))
_ROOF_PER_UNIT = 55.0  # m²
_MOST_UNITS = 9
_CROWNED = 12  # floors from which a tower may have a crown
_COPPER, _TIMBER, _STEEL = (0.13, 0.27, 0.22), (0.16, 0.11, 0.07), (0.35, 0.36, 0.38)


@dataclass(frozen=True)
class Rooftops(Table):
    """The room on top of some buildings: for each, a quad within its highest tier."""

    rows: Array  # of the buildings
    ids: Array  # of the buildings
    quads: Array  # (n, 4, 2)
    level: Array  # m; the height of the roof
    width: Array  # m across the quad, the shorter way


def decks(buildings: Buildings, quads: Array, rows: Array) -> Rooftops:
    """Returns the rooftops of the buildings in `rows`. `quads` are the ranges of all buildings."""
    floors, shares = (column[rows] for column in buildings.tiers)
    highest = floors.shape[1] - 1 - (floors[:, ::-1] > 0).argmax(axis=1)
    middle = buildings.footprints.middles[rows, None]
    scale = np.sqrt(shares[np.arange(len(rows)), highest])[:, None, None]
    main = middle + (quads[buildings.ranges.starts[rows] // 4] - middle) * scale
    level, (long, wide, _) = (buildings.level + buildings.height)[rows], roofs.axes(main)
    return Rooftops(rows, buildings.id[rows], main, level, np.minimum(long, wide))


def _rectangles_on(
    tops: Rooftops, u: Array | float, v: Array | float, length: Array | float, width: Array | float
) -> Array:
    """Returns a rectangle on each rooftop, made smaller and moved as far as it takes to fit.

    Its middle is about a share `u` along the rooftop, and a share `v` across it.
    """
    long, wide, along = roofs.axes(tops.quads)
    length, width = np.minimum(length, 0.6 * long), np.minimum(width, 0.6 * wide)
    u, v = (
        0.5 + (share - 0.5) * np.maximum(1 - (size + 2.4) / extent, 0)
        for share, size, extent in ((u, length, long), (v, width, wide))
    )
    return faces.rectangles(roofs.within(tops.quads, u, v), along, length, width)


def _shrunk(rings: Array, share: float) -> Array:
    middle = rings.mean(axis=1, keepdims=True)
    return np.asarray(middle + (rings - middle) * share)


def _tapering(
    rings: Array, bottom: Array, top: Array, tops: Rooftops, *, share: float, tint: object
) -> faces.Faces:
    """Returns metal spires on (n, 4, 2) rings, which narrow to a `share` of that at the top."""
    lower, upper = (
        faces.at_height(rings, bottom[:, None]),
        faces.at_height(_shrunk(rings, share), top[:, None]),
    )
    return faces.solids(lower, upper, Surface.METAL_ROOF, tops.rows, tint)


def outlines(built: SurveyedBuildings, every: Rooftops) -> list[faces.Faces]:
    """Returns what changes the buildings' outlines from afar: stair heads, crowns and cupolas."""
    floors, styled = built.buildings.floors[every.rows], built.styled
    flat = (styled.roof.form[every.rows] == RoofForm.FLAT) & (every.width > 6)
    crowned = flat & styled.roof.rule.crown[every.rows] & (floors >= _CROWNED)
    makers = (
        (_stair_heads, flat & ~crowned & (floors > 2)),
        (_crowns, crowned),
        (_cupolas, styled.roof.rule.cupola[every.rows] & (every.width > 8)),
    )
    return [part for make, own in makers if own.any() for part in make(built, every.only(own))]


def _stair_heads(built: SurveyedBuildings, tops: Rooftops) -> list[faces.Faces]:
    buildings, styled = built.buildings, built.styled
    size = np.minimum(buildings.floors[tops.rows] / 5, 4)
    ring = _rectangles_on(
        tops,
        uniform_by_id(tops.ids, BuildingSalt.STAIR_HEAD_ALONG),
        uniform_by_id(tops.ids, BuildingSalt.STAIR_HEAD_ACROSS),
        3.5 + 2 * size,
        2.8 + size,
    )
    tint = np.where(
        styled.wall[tops.rows, None] == Surface.CURTAIN_WALL, 0.4, 0.9 * styled.tint[tops.rows]
    )
    return [
        faces.boxes(
            ring, tops.level, tops.level + 2.3 + 0.6 * size, Surface.TRIM, tops.rows, tint=tint
        )
    ]


def _crowns(built: SurveyedBuildings, tops: Rooftops) -> list[faces.Faces]:
    buildings, styled = built.buildings, built.styled
    ring, top = (
        _shrunk(tops.quads, 0.68),
        tops.level + 4 + 4 * uniform_by_id(tops.ids, BuildingSalt.CROWN_HEIGHT),
    )
    form, tint = (
        uniform_by_id(tops.ids, BuildingSalt.CROWN_FORM),
        0.5 * styled.tint[tops.rows] + 0.12,
    )
    stepped, pointed = form < 0.45, (form > 0.8) & (styled.wall[tops.rows] != Surface.CURTAIN_WALL)
    masted = (form < 0.22) | (form > 0.93)
    mast = _rectangles_on(tops, 0.5, 0.5, 1.0, 1.0)
    return [
        faces.boxes(ring, tops.level, top, Surface.METAL, tops.rows, tint=tint),
        faces.boxes(
            _shrunk(ring[stepped], 0.55),
            top[stepped],
            top[stepped] + 3.5,
            Surface.METAL,
            tops.rows[stepped],
            tint=_STEEL,
        ),
        _tapering(
            ring[pointed],
            top[pointed],
            (top + 0.5 * tops.width)[pointed],
            tops.only(pointed),
            share=0.08,
            tint=_COPPER,
        ),
        _tapering(
            mast[masted],
            top[masted],
            (top + 0.2 * buildings.height[tops.rows])[masted],
            tops.only(masted),
            share=0.2,
            tint=_STEEL,
        ),
    ]


def _cupolas(built: SurveyedBuildings, tops: Rooftops) -> list[faces.Faces]:
    styled = built.styled
    ring, top = _rectangles_on(tops, 0.5, 0.5, 4.6, 4.6), tops.level + 9
    bay, rows = (4.6, 9.0, 0), np.repeat(tops.rows, 4)
    uv = np.broadcast_to([(0, 0), (4.6, 0), (4.6, 9), (0, 9)], (len(rows), 4, 2))
    return [
        faces.uniform(
            faces.around(ring, tops.level, top),
            styled.wall[rows],
            rows,
            uv,
            cb_tint=styled.tint[rows],
            cb_bay=bay,
            cb_window=(1.5, 2.6, 5.6),
            cb_rows=(0, 9, 0),
        ),
        _tapering(
            _shrunk(ring, 1.15),
            top,
            top + 3 + 7 * styled.roof.rule.pitch[tops.rows],
            tops,
            share=0.03,
            tint=_COPPER,
        ),
    ]


def plant(built: SurveyedBuildings, every: Rooftops) -> list[faces.Faces]:
    """Returns the air handlers, ducts and water tanks that stand on flat roofs."""
    styled, (long, wide, _) = built.styled, roofs.axes(every.quads)
    flat = (styled.roof.form[every.rows] == RoofForm.FLAT) & (every.width > 5)
    counts = flat * np.minimum(
        long * wide / _ROOF_PER_UNIT * (0.4 + uniform_by_id(every.ids, BuildingSalt.PLANT_COUNT)),
        _MOST_UNITS,
    )
    counts = counts.astype(np.int64)
    tops = every.only(owners(counts))
    ids = tops.ids + ranks(counts)
    size = np.clip(np.repeat(np.sqrt(long * wide), counts) / 16, 0.8, 1.8)
    duct = uniform_by_id(ids, BuildingSalt.PLANT_IS_DUCT) < 0.2
    length = size * np.where(duct, 5, 1 + 1.8 * uniform_by_id(ids, BuildingSalt.PLANT_LENGTH))
    ring = _rectangles_on(
        tops,
        uniform_by_id(ids, BuildingSalt.PLANT_ALONG),
        uniform_by_id(ids, BuildingSalt.PLANT_ACROSS),
        length,
        size * np.where(duct, 0.45, 1.1),
    )
    top = tops.level + np.where(
        duct, 0.5, 0.7 + 0.8 * uniform_by_id(ids, BuildingSalt.PLANT_HEIGHT)
    )
    found = [
        faces.boxes(
            ring,
            tops.level,
            top,
            Surface.TRIM,
            tops.rows,
            tint=among(_UNIT_COLOURS, uniform_by_id(ids, BuildingSalt.PLANT_COLOUR)),
        )
    ]

    tops = every.only(flat & (styled.roof.rule.tanks & (built.buildings.floors >= 5))[every.rows])
    stand = _rectangles_on(
        tops,
        uniform_by_id(tops.ids, BuildingSalt.TANK_ALONG),
        uniform_by_id(tops.ids, BuildingSalt.TANK_ACROSS),
        2.0,
        2.0,
    )
    turns = np.arange(10) * np.pi / 5
    ring = stand.mean(axis=1, keepdims=True) + 1.6 * np.stack(
        [np.cos(turns), np.sin(turns)], axis=1
    )
    low, high, rows = tops.level + 2.6, tops.level + 5.8, np.repeat(tops.rows, 10)
    staves = faces.around(ring, low, high)
    peak = np.repeat(faces.at_height(stand.mean(axis=1), high + 1), 10, axis=0)
    return [
        *found,
        faces.boxes(stand, tops.level, low, Surface.TRIM, tops.rows, tint=0.04),
        faces.uniform(staves, Surface.TRIM, rows, cb_tint=_TIMBER),
        faces.uniform(
            np.stack([staves[:, 3], staves[:, 2], peak], axis=1),
            Surface.TRIM,
            rows,
            cb_tint=_TIMBER,
        ),
    ]
