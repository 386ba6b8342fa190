"""Hangs washing under some windows and sun blinds over others, which show from far away too."""

import numpy as np

from ...model.looks.entries import colours
from ...model.looks.facade_rules import Bay
from ..buildings.choices import among, draw
from ..buildings.walls import SurveyedBuildings
from ..modules import cloths
from ..modules.fittings import Fittings
from .description import Cells, Facades
from .openings import ids_of

_HUNG = (0.05, 0.13)  # the shares of windows with washing: on the street, and at the back
_SHADED = 0.07  # the share with a blind
_LIVED_IN = 0.75  # the wear up to which anyone is at home
_LINES = 4  # different ones
_LINEN = 0.8 * colours("e8e6df e8e6df 5f83ad b8463c d9c46a e0c9c4 3a4660")
_CANVAS = 0.8 * colours("3d6148 d8cfb4 b0622f 8a3a2c c9b27a")


def fit(built: SurveyedBuildings, facades: Facades, cells: Cells, fittings: Fittings) -> None:
    """Adds washing and blinds to some of the cells above the ground floor."""
    kept = built.styled.wear[facades.planes.row[cells.facade]] < _LIVED_IN
    cells = cells.only((cells.width > 0) & (cells.floor > 0) & kept)
    ids, facade = ids_of(built, facades, cells), cells.facade
    luck, plain = draw(ids, "cloth"), facades.holds(facade, cells.column) == Bay.WINDOW
    own = plain & (luck < np.where(facades.front[facade], *_HUNG))
    own &= cells.sill > facades.lowest[facade] + cloths.DROP
    spots = facades.spots(facade[own], cells.x[own], cells.sill[own])
    fittings.add(
        cloths.washing,
        spots,
        ids[own] % _LINES,
        far=cloths.washing,
        scale=(np.minimum(facades.bay[facade[own]] / cloths.LINE, 1), 1, 1),
        paint=among(_LINEN, draw(ids[own], "linen")),
    )
    own = luck > 1 - _SHADED
    spots = facades.spots(facade[own], cells.x[own], cells.head[own])
    fittings.add(
        cloths.sun_blind,
        spots,
        far=cloths.sun_blind,
        scale=(cells.width[own] + 0.2, 1, 1),
        paint=among(_CANVAS, draw(built.buildings.id[spots.row], "canvas")),
    )
