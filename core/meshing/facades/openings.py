"""Fits the windows of near facades with their modules, and with what hangs beside them."""

import numpy as np

from ...model import facade_measures as measures
from ...model.facade_measures import Feature
from ...model.looks.entries import colours
from ...model.looks.facade_rules import Bay, Head, Window
from ...model.tiles import Surface
from ...records import Array, concatenate
from ..buildings.choices import among, draw
from ..buildings.walls import SurveyedBuildings
from ..modules import greenery, mouldings, windows
from ..modules.fittings import Fittings
from ..modules.modelling import standard
from . import description
from .description import Cells, Facades
from .wall_faces import Rectangles

BLOOMS = 0.7 * colours("c4202a d0487a e8e4dc c4202a 8a3aa0 e0a020")
_NEW_FRAMES = 0.8 * colours("e8e8e4 e8e8e4 d8d2c0 4a3424 3c4044")
_BLINDS = 0.7 * colours("d8d4c8 b8b0a0 a0a4a4 d8d4c8 7c6850")
_REFITTED_FROM, _REFITTED = 1960, 0.22  # the year, and the share of flats with frames of their own
_ROLLERS_FROM, _ROLLERS = 1930, 0.35  # the year, and the share of buildings with outside blinds
_OPEN = 0.1  # the share of casements that stand open
_HINGED = (Window.CASEMENT, Window.FRENCH, Window.PLAIN, Window.LEADED, Window.SMALL_PANED)
_FIRST_COOLERS = 1955  # the year
_COOLED, _PLANTED = 0.17, 0.3  # the shares of windows, in a building that has any
_DEPTHS = np.array([measures.REVEALS.get(surface, 0.0) for surface in Surface])


def rectangles(cells: Cells) -> Rectangles:
    """Returns the opening of each cell."""
    half = cells.width / 2
    return Rectangles(cells.facade, cells.x - half, cells.x + half, cells.sill, cells.head)


def ids_of(built: SurveyedBuildings, facades: Facades, cells: Cells) -> Array:
    """Returns a number for each cell, from which its own random draws are made."""
    corner = np.rint(facades.planes.ends[:, 0] @ (977, 331)).astype(np.int64)
    own = (built.buildings.id[facades.planes.row] + (corner << 16))[cells.facade]
    return np.asarray(own + 256 * cells.floor + cells.column)


def panes(built: SurveyedBuildings, facades: Facades, cells: Cells) -> tuple[Rectangles, Array]:
    """Returns the glass behind some windows, and how many metres it lies behind its wall.

    A floor of one facade shares one sheet, unless a door's recess would reach through that.
    """
    each, alone = rectangles(cells), cells.sill < facades.door_top[cells.facade]
    shared, key = each.only(~alone), (cells.facade * 4096 + cells.floor)[~alone]
    order = np.argsort(key, kind="stable")
    shared, starts = shared.only(order), np.flatnonzero(np.diff(key[order], prepend=-4096))
    reducers: tuple[np.ufunc, ...] = (np.minimum, np.minimum, np.maximum, np.minimum, np.maximum)
    columns = zip(reducers, vars(shared).values(), strict=True)
    found = concatenate(
        [Rectangles(*(f.reduceat(v, starts) for f, v in columns)), each.only(alone)]
    )
    return found, _DEPTHS[built.styled.wall[facades.planes.row[found.facade]]]


def fit(
    built: SurveyedBuildings, facades: Facades, cells: Cells, fittings: Fittings, year: int
) -> None:
    """Adds a window to each cell, and shutters, flowers and air conditioners to some."""
    facade, rule = cells.facade, built.styled.facade
    row, spots = facades.planes.row[facade], facades.spots(facade, cells.x, cells.sill)
    (width, wider), (height, taller) = standard(cells.width), standard(cells.head - cells.sill)
    head, kind = facades.head[facade], rule.windows[row]
    under_eaves = cells.head + 1.0 > facades.planes.eaves[facade]
    head = np.where(under_eaves & np.isin(head, (Head.HOOD, Head.PEDIMENT)), Head.SURROUND, head)
    surface = built.styled.wall[row]
    ids, usual = ids_of(built, facades, cells), description.colours(built)[row]
    flat = ids - cells.column % 2  # the same for two windows side by side
    refitted = (draw(flat, "new frames") < _REFITTED) & ~built.styled.domestic[row]
    refitted &= (year >= _REFITTED_FROM) & (built.buildings.residents[row] > 0)
    frames = np.where(refitted[:, None], among(_NEW_FRAMES, draw(flat, "frames")), usual[:, 1])
    fittings.add(
        windows.window,
        spots,
        *(kind, head, surface, width, height),
        scale=(wider, 1, taller),
        trim=usual[:, 0] * (0.72 + 0.3 * draw(ids, "soiled"))[:, None],
        paint=frames,
    )
    _fit_in_use(built, facades, cells, frames, fittings, year=year)

    left, right, lost = measures.shutter_leaves(
        measures.scattered(cells.column, cells.floor, facades.seed[facade]) % 1,
        facades.has(Feature.IRREGULAR)[facade],
    )
    own, closed = facades.shutters[facade] & ~lost, left.astype(np.int64) + right
    paint = usual[own, 2] * (0.8 + 0.45 * draw(ids[own], "faded"))[:, None]
    sizes, scale = (width[own], height[own], closed[own]), (wider[own], 1, taller[own])
    fittings.add(windows.shutters, spots.only(own), *sizes, scale=scale, paint=paint)

    kept = built.styled.wear[row] < 0.75
    plain = (facades.holds(facade, cells.column) == Bay.WINDOW) & (cells.width < 2.2)
    luck = draw(ids, "beside a window")
    own = plain & kept & rule.flowers[row] & facades.front[facade] & (luck < _PLANTED)
    paint = among(BLOOMS, draw(flat[own], "blooms"))
    arguments = width[own], (draw(ids[own], "plants") * 6).astype(np.int64)
    fittings.add(
        greenery.window_box, spots.only(own), *arguments, scale=(wider[own], 1, 1), paint=paint
    )
    own = plain & rule.air_conditioners[row] & (year >= _FIRST_COOLERS) & (luck > 1 - _COOLED)
    own &= cells.floor > 0
    fittings.add(windows.air_conditioner, spots.only(own), kind[own] == Window.SASH)


def _fit_in_use(
    built: SurveyedBuildings,
    facades: Facades,
    cells: Cells,
    frames: Array,
    fittings: Fittings,
    *,
    year: int,
) -> None:
    """Lowers the outside blinds of some windows, and opens others, whose `frames` have colours."""
    facade, ids = cells.facade, ids_of(built, facades, cells)
    row, high = facades.planes.row[facade], cells.head - cells.sill
    luck, depth = draw(ids, "in use"), _DEPTHS[built.styled.wall[row]]
    free = (facades.head[facade] != Head.ARCH) & ~facades.shutters[facade] & (cells.width < 2.4)
    rollers = (draw(built.buildings.id, "rollers") < _ROLLERS)[row] & (year >= _ROLLERS_FROM)
    own = free & rollers & (depth > 0.15) & (luck > 0.35)
    fittings.add(
        windows.roller_blind,
        facades.spots(facade, cells.x, cells.head, 0.08 - depth).only(own),
        scale=(cells.width[own], 1, high[own] * (0.15 + 0.8 * draw(ids[own], "lowered") ** 2)),
        paint=among(_BLINDS, draw(built.buildings.id[row[own]], "blinds")),
    )
    own = free & (luck < _OPEN) & (cells.floor > 0) & (high < 2.1)
    own &= np.isin(built.styled.facade.windows[row], _HINGED)
    (width, wider), (height, taller) = standard(cells.width[own]), standard(high[own])
    fittings.add(
        windows.open_leaf,
        facades.spots(facade, cells.x, cells.sill, -depth).only(own),
        *(width, height, ids[own] % 2),
        scale=(wider, 1, taller),
        paint=frames[own],
    )


def mullions(facades: Facades, chosen: Array, fittings: Fittings) -> None:
    """Adds the mullions and transoms of some curtain walls, whose glass is not cut out."""
    planes, length = facades.planes, facades.frames[0]
    facade, column = facades.columns(chosen)
    low = np.maximum(np.where(facades.shop, facades.storey, facades.lowest), planes.bottom)
    spots = facades.spots(facade, column * facades.bay[facade], low[facade])
    fittings.add(mouldings.pier, spots, 2, scale=(0.075, 0.11, (planes.top - low)[facade]))
    facade, floor = facades.floors(chosen)
    facade, floor = (
        each[floor * facades.storey[facade] > low[facade] - 0.01] for each in (facade, floor)
    )
    for height in (facades.window[:, 2], facades.window[:, 1:].sum(axis=1)):
        z = floor * facades.storey[facade] + height[facade] - 0.03
        spots = facades.spots(facade, length[facade] / 2, z)
        fittings.add(mouldings.pier, spots, 2, scale=(length[facade], 0.06, 0.06))
