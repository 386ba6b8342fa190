"""Fits the backs and sides of detached homes with sun rooms, porches, decks and chimneys."""

import numpy as np

from ...model.looks.entries import colours
from ...model.looks.facade_rules import Porch
from ...model.looks.roof_rules import RoofForm
from ...model.tiles import Surface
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
_SUN_ROOMS_FROM = 1920  # the year
_TO_THE_FENCE = 1.0  # m that stay free behind a porch
_BREASTED = 0.3  # the share of homes with a chimney that climbs a side wall
_OVER_THE_ROOF = 1.1  # m
_BRICKS = 0.7 * colours("7a4032 84503e 6a4b3a 9a7a58 8a8274")
_TIMBER = colours("786450 5e4a3a 7c766c 64483a")
_CANVAS = 0.8 * colours("3d5a48 cfc4a8 7a3a30 46566a")
_VENTED = 1.3  # m; the height from which a gable has a vent


def fit_garden_doors(
    built: SurveyedBuildings, facades: Facades, cells: Cells, fittings: Fittings
) -> None:
    """Adds a sun room, porch, deck or awning at one door in each building's back, at any distance.

    Only an awning goes where the garden is too short for the others.
    """
    row = facades.planes.row
    behind = (facades.frames[2] * built.buildings.inward[row]).sum(axis=1) > 0.7
    ground = facades.ground_at(cells.facade, cells.x)
    cells = cells.only(cells.garden_door & behind[cells.facade] & (ground > -_HIGHEST))
    cells = cells.only(np.unique(row[cells.facade], return_index=True)[1])
    facade, ids = cells.facade, ids_of(built, facades, cells)
    room = 2 * np.minimum(cells.x, facades.frames[0][facade] - cells.x) - 0.4
    width, spots = np.minimum(room, _WIDEST), facades.spots(facade, cells.x, cells.sill - 0.05)
    luck, (number, wider) = draw(ids, "at a garden door"), standard(width)
    deep = built.lots.around.behind[spots.row] > house_parts.DECK[1] + _TO_THE_FENCE
    roofed = deep & (luck < 0.55) & (facades.planes.eaves[facade] > 3.5)
    glazed = roofed & (luck < 0.3) & (built.styled.roof.year[spots.row] >= _SUN_ROOMS_FROM)
    fittings.add(
        house_parts.sun_room,
        spots.only(glazed),
        far=house_parts.far_sun_room,
        scale=((facades.bay[facade] * 1.15).clip(max=width)[glazed] / house_parts.SUN_ROOM, 1, 1),
        paint=built.styled.roof.tint[spots.row[glazed]],
    )
    decked = deep & ~roofed & (built.styled.roof.year[spots.row] >= _DECKS_FROM)
    shaded = ~roofed & (luck > 0.3) & (luck < 0.7)
    roofed &= ~glazed
    fittings.add(
        doors.porch,
        spots.only(roofed),
        Porch.PORCH,
        number[roofed],
        far=doors.distant_porch,
        scale=(wider[roofed], 1, 1),
        paint=built.styled.roof.tint[spots.row[roofed]],
    )
    fittings.add(
        house_parts.deck,
        spots.only(decked),
        luck[decked] > 0.75,
        far=house_parts.far_deck,
        scale=(width[decked] / house_parts.DECK[0], 1, 1),
        paint=among(_TIMBER, draw(ids[decked], "timber")),
    )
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


def fit_chimney_breasts(
    built: SurveyedBuildings, facades: Facades, chosen: Array, fittings: Fittings
) -> None:
    """Adds a chimney between two bays of one side wall of some homes, among a mask of facades."""
    planes, styled, length = facades.planes, built.styled, facades.frames[0]
    row, rule = planes.row, styled.roof.rule
    aside = np.abs((facades.frames[2] * built.buildings.inward[row]).sum(axis=1)) < 0.3
    # In the middle of a steep gable it would cover the attic's window.
    clear = (
        (facades.bays > 2) | (styled.roof.form == RoofForm.HIPPED)[row] | (rule.pitch[row] < 0.5)
    )
    wanted = rule.chimneys & (draw(built.buildings.id, "chimney breast") < _BREASTED)
    wanted &= np.isin(styled.roof.form, (RoofForm.GABLED, RoofForm.HIPPED))
    own = np.flatnonzero(
        chosen
        & aside
        & clear
        & wanted[row]
        & (facades.bays > 1)
        & (facades.ground.min(axis=1) > -2)
    )
    own = own[np.unique(row[own], return_index=True)[1]]
    row, bay = row[own], facades.bay[own]
    gable = np.where(styled.roof.form[row] == RoofForm.GABLED, rule.pitch[row] * bay, 0.5)
    height = planes.eaves[own] + gable + _OVER_THE_ROOF
    number, taller = standard(height)
    bricks = among(_BRICKS, draw(built.buildings.id[row], "breast bricks"))
    fittings.add(
        house_parts.chimney_breast,
        facades.spots(own, length[own] - bay, 0 * bay),
        number,
        far=house_parts.chimney_breast,
        scale=(1, 1, taller),
        wall=np.where(
            (styled.wall[row] == Surface.BRICK)[:, None], 0.85 * styled.tint[row], bricks
        ),
    )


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
