"""Fits the backs and sides of detached homes with porches, decks, awnings, meters and vents."""

import numpy as np

from ...model.looks.entries import colours
from ...model.looks.facade_rules import Porch
from ...records import Array
from .. import faces
from ..buildings.choices import among, draw
from ..buildings.walls import SurveyedBuildings
from ..modules import doors, house_parts
from ..modules.fittings import Fittings, Spots
from ..modules.modelling import standard
from .description import Cells, Facades
from .openings import ids_of

_WIDEST = 5.6  # m of porch or deck
_HIGHEST = 1.4  # m from the ground up to a porch or a deck
_DECKS_FROM, _METERS_FROM, _CONDENSERS_FROM = 1955, 1920, 1965  # the years
_TIMBER = colours("8a6c4c 6e5038 8c8478 7a4c34")
_CANVAS = 0.8 * colours("3d5a48 cfc4a8 7a3a30 46566a")
_VENTED = 1.3  # m; the height from which a gable has a vent


def fit_garden_doors(
    built: SurveyedBuildings, facades: Facades, cells: Cells, fittings: Fittings
) -> None:
    """Adds a porch, a deck or an awning at one door in each building's back, at any distance."""
    row = facades.planes.row
    behind = (facades.frames[2] * built.buildings.inward[row]).sum(axis=1) > 0.7
    ground = facades.ground_at(cells.facade, cells.x)
    cells = cells.only(cells.garden_door & behind[cells.facade] & (ground > -_HIGHEST))
    cells = cells.only(np.unique(row[cells.facade], return_index=True)[1])
    facade, ids = cells.facade, ids_of(built, facades, cells)
    room = 2 * np.minimum(cells.x, facades.frames[0][facade] - cells.x) - 0.4
    width, spots = np.minimum(room, _WIDEST), facades.spots(facade, cells.x, cells.sill - 0.05)
    luck, (number, wider) = draw(ids, "at a garden door"), standard(width)
    roofed = (luck < 0.5) & (facades.planes.eaves[facade] > 3.5)
    fittings.add(
        doors.porch,
        spots.only(roofed),
        Porch.PORCH,
        number[roofed],
        far=doors.distant_porch,
        scale=(wider[roofed], 1, 1),
        paint=built.styled.roof.tint[spots.row[roofed]],
    )
    decked = ~roofed & (built.styled.roof.year[spots.row] >= _DECKS_FROM)
    fittings.add(
        house_parts.deck,
        spots.only(decked),
        luck[decked] > 0.75,
        far=house_parts.far_deck,
        scale=(width[decked] / house_parts.DECK[0], 1, 1),
        paint=among(_TIMBER, draw(ids[decked], "timber")),
    )
    shaded = ~roofed & (luck > 0.3) & (luck < 0.7)
    fittings.add(
        house_parts.awning,
        facades.spots(facade, cells.x, cells.head + 0.2).only(shaded),
        far=house_parts.awning,
        scale=(cells.width[shaded] + 0.6, 1, 1),
        paint=among(_CANVAS, draw(ids[shaded], "canvas")),
    )


def fit_services(
    built: SurveyedBuildings, facades: Facades, chosen: Array, fittings: Fittings
) -> None:
    """Adds a meter or a condenser between the first two bays of some facades in a mask."""
    own = np.flatnonzero(chosen & (facades.bays > 1) & (np.abs(facades.ground).max(axis=1) < 2))
    row, x = facades.planes.row[own], facades.bay[own]
    spots = facades.spots(own, x, facades.ground_at(own, x))
    ids = built.buildings.id[row] + np.rint(97 * spots.along[:, 0]).astype(np.int64)
    luck, year = draw(ids, "services"), built.styled.roof.year[row]
    fittings.add(house_parts.meter, spots.only((luck < 0.4) & (year >= _METERS_FROM)))
    fittings.add(house_parts.condenser, spots.only((luck > 0.55) & (year >= _CONDENSERS_FROM)))


def fit_gable_vents(
    built: SurveyedBuildings, rows: Array, triangles: Array, fittings: Fittings
) -> None:
    """Adds a louvred vent under the peak of each near home's gables, and a board along the foot."""
    own = (built.styled.domestic & fittings.close)[rows]
    rows, triangles = rows[own], triangles[own]
    length, along, _ = faces.frames(triangles[:, :2, :2])
    feet = Spots(rows, triangles[:, :2].mean(axis=1), along)
    fittings.add(house_parts.band, feet, scale=(length, 1, 1))
    high = triangles[:, 2, 2] - triangles[:, 0, 2] > _VENTED
    fittings.add(house_parts.gable_vent, Spots(rows, triangles[:, 2], along).only(high))
