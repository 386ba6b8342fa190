"""Strings cables and bunting across streets, from near fronts to the walls that face them."""

import numpy as np

from ...model.city import NEVER
from ...model.tiles import Surface
from ...records import Array
from ..buildings.choices import draw
from ..buildings.walls import SurveyedBuildings
from ..modules import wall_fixtures
from ..modules.fittings import Fittings, Spots
from .description import Facades
from .planes import Kind

_CABLED_FROM, _CABLED = 1900, 0.65  # the year, and the share of fronts with a cable across
_DECKED = 0.08  # the share of fronts with shops that have bunting in its place
_HEIGHTS = (7.0, 8.2)  # m above the ground floor, which clear a tram's wire with their sag
_UNDER_THE_EAVES = 0.5  # m, at the least, at either end
_LENGTHS = (6.0, 27.0)  # m, the shortest and the longest
_SKEW = 0.35  # radians by which a span may be off square to its wall


def fit(built: SurveyedBuildings, facades: Facades, fittings: Fittings, year: int) -> None:
    """Adds a span to some near fronts, if another front of the same tile can hold it."""
    buildings, planes = built.buildings, facades.planes
    holds = (~built.styled.domestic & (buildings.replaced >= NEVER))[planes.row] & facades.front
    holds &= (planes.kind == Kind.GROUNDED) & (
        built.styled.wall[planes.row] != Surface.CURTAIN_WALL
    )
    own = np.flatnonzero(holds & fittings.close[planes.row])
    ids = buildings.id[planes.row[own]]
    luck, z = draw(ids, "span"), np.interp(draw(ids, "span height"), (0, 1), _HEIGHTS)
    decked = facades.shop[own] & (luck < _DECKED)
    wanted = decked | (luck < _CABLED) & (year >= _CABLED_FROM)
    wanted &= z < planes.eaves[own] - _UNDER_THE_EAVES
    own, ids, z, decked = (each[wanted] for each in (own, ids, z, decked))
    if not len(own):
        return
    # It is fixed between the first two bays, where no window is.
    start = facades.spots(own, facades.bay[own] * (facades.bays[own] > 1), z).position
    way = facades.frames[2][own] @ (1, 1j) * np.exp(1j * _SKEW * (2 * draw(ids, "skew") - 1))
    walls = np.flatnonzero(planes.kind == Kind.GROUNDED)
    met, length = _first_met(start[:, :2] @ (1, 1j), way, planes.ends[walls] @ (1, 1j))
    other, row = walls[met], planes.row[own]
    above = start[:, 2] - facades.level[other]
    held = holds[other] & (length > _LENGTHS[0]) & (length < _LENGTHS[1])
    held &= (above > _HEIGHTS[0] - 0.5) & (above < planes.eaves[other] - _UNDER_THE_EAVES)
    # It belongs to the later of its two buildings, or it would end in the air at some age.
    row = np.where(
        buildings.built[planes.row[other]] > buildings.built[row], planes.row[other], row
    )
    spots = Spots(row, start, np.column_stack([way.real, way.imag]))
    for maker, chosen in (
        (wall_fixtures.span, held & ~decked),
        (wall_fixtures.bunting, held & decked),
    ):
        scale = length[chosen] / wall_fixtures.SPAN, 1, 1
        fittings.add(maker, spots.only(chosen), ids[chosen] % 3, scale=scale)


def _first_met(starts: Array, ways: Array, walls: Array) -> tuple[Array, Array]:
    """Returns the row of the wall whose outside each ray meets first, and the metres to it or inf.

    All are complex numbers in plan: the rays' starts and unit directions, and (n, 2) ends of walls.
    """
    left, right = ((walls[:, end] - starts[:, None]) / ways[:, None] for end in (0, 1))
    facing = (left.imag > 0) & (right.imag <= 0)
    share = left.imag / np.where(facing, left.imag - right.imag, 1)
    ahead = left.real + share * (right.real - left.real)
    ahead = np.where(facing & (ahead > 0), ahead, np.inf)
    return ahead.argmin(axis=1), ahead.min(axis=1)
