"""Faces parts of some walls in a second material, such as a brick front on a timber house."""

from dataclasses import replace

import numpy as np

from ...model.looks.facade_rules import Facing
from ...model.tiles import Surface
from ...records import Array
from .. import faces
from ..buildings.styling import Styled
from ..buildings.walls import SurveyedBuildings
from ..modules import house_parts
from ..modules.fittings import Fittings
from . import wall_faces
from .description import NO_GROUND, Facades
from .planes import Kind
from .wall_faces import Rectangles

_ALBEDO = 0.75  # the share of a palette's colour that a facing reflects
_UNDER_THE_SILL = 0.08  # m


def _tops(built: SurveyedBuildings, facades: Facades) -> Array:
    """Returns the metres above the ground floor where each facade's facing ends, or NO_GROUND."""
    planes, kind = facades.planes, built.styled.facade.facings[facades.planes.row]
    front = (facades.frames[2] * built.buildings.inward[planes.row]).sum(axis=1) < -0.7
    low, tall = facades.window[:, 2] - _UNDER_THE_SILL, planes.eaves > 1.5 * facades.storey
    tops = np.select(
        [(kind == Facing.FRONT) & front, (kind == Facing.GROUND_FLOOR) & tall, kind > Facing.FRONT],
        [planes.top, facades.storey, low],
        NO_GROUND,
    )
    return np.where((planes.kind == Kind.GROUNDED) & ~facades.party, tops, NO_GROUND)


def _finish(styled: Styled) -> tuple[Array, Array]:
    """Returns the Surface and the colour of each building's facing."""
    surface, tint = styled.style.finish("facing")
    return surface, _ALBEDO * tint


def walls(
    built: SurveyedBuildings,
    facades: Facades,
    parts: Rectangles,
    surface: Array,
    attributes: dict[str, Array],
) -> list[faces.Faces]:
    """Returns the faces of some parts of facades, which are cut in two where a facing ends.

    The `surface` and the `attributes` are those of each facade where it has no facing.
    """
    row, (facing, tint) = facades.planes.row, _finish(built.styled)
    cut = _tops(built, facades)[parts.facade].clip(parts.bottom, parts.top)
    lower = replace(parts, top=cut).only(cut > parts.bottom)
    upper = replace(parts, bottom=cut).only(cut < parts.top)
    faced = attributes | {"cb_tint": tint[row]}
    return [
        wall_faces.make(facades, upper, surface[upper.facade], attributes),
        wall_faces.make(facades, lower, facing[row[lower.facade]], faced),
    ]


def fit_bands(built: SurveyedBuildings, facades: Facades, near: Array, fittings: Fittings) -> None:
    """Adds a board along the top of each faced ground floor, on the facades in a mask."""
    own = np.flatnonzero(near & (_tops(built, facades) == facades.storey))
    own = own[built.styled.wall[facades.planes.row[own]] == Surface.SIDING]
    length = facades.frames[0][own]
    spots = facades.spots(own, length / 2, facades.storey[own])
    fittings.add(house_parts.band, spots, scale=(length, 2, 1))
