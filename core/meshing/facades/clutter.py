"""Gives near walls what years of use leave there: cables, boxes, bills, bins and plants."""

from typing import NamedTuple

import numpy as np

from ...geometry.ragged import owners, ranks
from ...model.facade_measures import Feature
from ...model.looks.entries import colours
from ...model.tiles import Surface
from ...records import Array
from ..buildings.choices import among, choose, draw
from ..buildings.walls import SurveyedBuildings
from ..modules import greenery, shop_trappings, wall_fixtures
from ..modules.fittings import Fittings, Maker
from .description import Cells, Facades
from .openings import BLOOMS, ids_of
from .planes import Kind


class _Thing(NamedTuple):
    """One kind of thing that stands on a pier, which is the wall between two openings."""

    maker: Maker
    varieties: int  # 0 if its maker takes none
    weight: float  # the share of piers that have it
    since: int  # the year
    width: float  # m of pier that it needs
    height: float  # m of its origin above the ground, or above an upper floor
    paints: Array = BLOOMS


_SIGNAL_COLOURS = 0.7 * colours("d8d8d0 b02820 d8b020 d8d8d0 204880 286040")
_AT_THE_FOOT = (
    _Thing(greenery.potted_shrubs, 4, 0.13, 0, 0.8, 0.0),
    _Thing(greenery.climber, 3, 0.06, 0, 0.9, 0.0),
    _Thing(greenery.hanging_basket, 2, 0.05, 1880, 0.3, 2.85),
    _Thing(wall_fixtures.lantern, 0, 0.06, 1750, 0.3, 2.7),
    _Thing(wall_fixtures.notice, 4, 0.08, 1850, 0.55, 2.1),
    _Thing(wall_fixtures.vent, 0, 0.1, 1850, 0.4, 0.4),
    _Thing(wall_fixtures.meter_box, 0, 0.1, 1950, 0.5, 0.0),
    _Thing(wall_fixtures.bills, 8, 0.17, 1970, 1.0, 0.0),
    _Thing(wall_fixtures.wheeled_bins, 6, 0.07, 1980, 0.9, 0.0, 0.4 * _SIGNAL_COLOURS),
)
_UPSTAIRS = (
    _Thing(shop_trappings.banner, 2, 0.012, 0, 0.3, 0.9, 0.6 * _SIGNAL_COLOURS),
    _Thing(wall_fixtures.vent, 0, 0.06, 1900, 0.4, 2.2),
    _Thing(wall_fixtures.agents_board, 2, 0.015, 1950, 0.5, 1.0, _SIGNAL_COLOURS),
    _Thing(
        wall_fixtures.alarm, 0, 0.04, 1970, 0.35, 1.3, 0.6 * colours("d8d8d0 d8d8d0 c8c0a0 903028")
    ),
    _Thing(wall_fixtures.dish, 0, 0.04, 1988, 0.5, 1.7),
)
_BY_A_HOME = (  # on any side of one that stands free
    _Thing(greenery.climber, 3, 0.16, 0, 0.6, 0.0),
    _Thing(greenery.potted_shrubs, 4, 0.14, 0, 0.8, 0.0),
    _Thing(greenery.hanging_basket, 2, 0.04, 1880, 0.3, 2.4),
    _Thing(wall_fixtures.lantern, 0, 0.08, 1750, 0.3, 2.2),
    _Thing(wall_fixtures.vent, 0, 0.12, 1850, 0.4, 2.1),
    _Thing(wall_fixtures.wheeled_bins, 6, 0.06, 1980, 0.9, 0.0, 0.4 * _SIGNAL_COLOURS),
)
_UP_A_HOME = (
    _Thing(wall_fixtures.vent, 0, 0.14, 1900, 0.4, 2.0),
    _Thing(wall_fixtures.dish, 0, 0.05, 1988, 0.5, 1.5),
)
_MARGIN = 0.15  # m beside an opening that its dressings take
_FLOORS = 3  # above the ground floor, on which anything is fixed
_WIRED_FROM, _WIRED = 1920, 0.6  # the year, and the share of fronts with cables
_SPREAD = (1.0, 2.0)  # the least and the greatest factor on the width of a vine, by its pier
_WEEDY = 0.25  # the share of piers with weeds in a new building; wear adds to it


def fit(
    built: SurveyedBuildings, facades: Facades, cells: Cells, fittings: Fittings, year: int
) -> None:
    """Adds things to the piers between some near cells, which must be in order, and cables."""
    styled, row = built.styled, facades.planes.row
    homely = styled.domestic[row]
    used = (facades.front | homely) & (facades.planes.kind == Kind.GROUNDED)
    used &= styled.wall[row] != Surface.CURTAIN_WALL
    cells = cells.only(used[cells.facade] & (cells.floor >= 0) & (cells.floor <= _FLOORS))
    wired = np.unique(cells.facade[~homely[cells.facade] & (year >= _WIRED_FROM)])
    _fit_cables(built, facades, wired, fittings)
    cells, x, width = _piers(facades, cells.only(~cells.shop))
    facade, ids = cells.facade, ids_of(built, facades, cells)
    ground = facades.ground_at(facade, x)
    low = (cells.floor == 0) & (ground < 0.6)
    high = (cells.floor > 0) & ~styled.facade.piers[row[facade]] & (ground < 2)
    high &= (cells.floor + 0.9) * facades.storey[facade] < facades.planes.eaves[facade]
    foot = np.where(low, ground, cells.floor * facades.storey[facade])
    home, spread = homely[facade], width.clip(*_SPREAD)
    for things, chosen in (
        (_AT_THE_FOOT, low & ~home),
        (_UPSTAIRS, high & ~home),
        (_BY_A_HOME, low & home),
        (_UP_A_HOME, high & home),
    ):
        weights = np.array([each.weight for each in things])
        weights = np.tile(np.append(weights, 1 - weights.sum()), (len(ids), 1))
        kind = choose(weights, draw(ids, "on a pier"))
        for number, thing in enumerate(things):
            own = chosen & (kind == number) & (width > thing.width) & (year >= thing.since)
            headroom = facades.planes.eaves[facade[own]] - foot[own]
            taller = (headroom / greenery.CLIMBER).clip(0.1, 1)
            variety = (draw(ids[own], "variety") * thing.varieties).astype(np.int64)
            fittings.add(
                thing.maker,
                facades.spots(facade[own], x[own], foot[own] + thing.height),
                *[variety][: thing.varieties],
                scale=(spread[own], 1, taller) if thing.maker is greenery.climber else (1, 1, 1),
                paint=among(thing.paints, draw(ids[own], "paint")),
            )
    own = low & (width > 0.6) & (draw(ids, "weeds") < _WEEDY + styled.wear[row[facade]])
    fittings.add(greenery.weeds, facades.spots(facade[own], x[own], ground[own]), ids[own] % 3)


def _piers(facades: Facades, cells: Cells) -> tuple[Cells, Array, Array]:
    """Returns the cells with a pier on their right, and the middle and the width of that in m."""
    facade = cells.facade
    entered = (cells.column == facades.door[facade]) | (cells.column == facades.garage[facade])
    entered &= cells.sill < facades.door_top[facade]
    half = cells.width / 2 * (1 + facades.shutters[facade]) + _MARGIN
    half = np.where(entered, facades.bay[facade] / 2, half)
    left, right = (cells.x + half)[:-1], (cells.x - half)[1:]
    own = np.flatnonzero((np.diff(facade) == 0) & (np.diff(cells.column) == 1) & (right > left))
    return cells.only(own), (left + right)[own] / 2, (right - left)[own]


def _fit_cables(
    built: SurveyedBuildings, facades: Facades, rows: Array, fittings: Fittings
) -> None:
    """Runs cables along some of the given facades, just over their ground floors."""
    ids = built.buildings.id[facades.planes.row[rows]]
    wired = (draw(ids, "cables") < _WIRED) & (facades.floor_count[rows] > 1)
    wired &= ~facades.has(Feature.TIMBERING)[rows] & (facades.ground[rows].max(axis=1) < 1)
    rows, ids = rows[wired], ids[wired]
    length = facades.frames[0][rows]
    counts = np.ceil(length / wall_fixtures.CABLE).astype(np.int64)
    own, nth, step = owners(counts), ranks(counts), np.repeat(length / counts, counts)
    z = facades.storey[rows] + np.where(facades.shop[rows], 0.2, -0.2)
    fittings.add(
        wall_fixtures.cable,
        facades.spots(rows[own], nth * step, z[own]),
        (ids[own] + nth) % 4,
        scale=(step / wall_fixtures.CABLE, 1, 1),
    )
