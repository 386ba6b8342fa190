"""Divides the ground floors on a street into shops, each with its trade, front and awning."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...geometry.ragged import offsets, owners
from ...model import facade_measures as measures
from ...model.looks.entries import colours
from ...model.looks.look import Look, Trade
from ...model.looks.periods import Signage
from ...records import Array, Table
from ..buildings.choices import among, draw
from ..buildings.walls import SurveyedBuildings
from ..look_map import LookMap
from ..modules import shop_displays, shop_trappings, shopfronts
from ..modules.fittings import Fittings
from ..modules.modelling import standard
from ..modules.shopfronts import Front
from . import openings
from .description import Cells, Facades
from .lettering import Lettering
from .wall_faces import Rectangles

_USUAL_WIDTH = 6.2  # m of front for one shop
_WIDEST_BAY = 4.0  # m; a wall with wider bays is one large shop
_PLATE_GLASS = 1935  # the year from which new buildings have it; some older ones are refitted
_GILT = (0.62, 0.55, 0.38)  # of the words on a window
_LINING, _DISPLAY_LIGHT = (0.16, 0.13, 0.1), (0.15, 0.1, 0.04)  # its colour, and that of its glow
_LIT_DISPLAYS = 0.75  # the share of shops that keep their windows lit at night
_CHALKING = 0.012  # what weather adds to the colour of any paint, so that none is quite black
_SHUT = 0.1  # the share of modern shops whose shutters are down
_GASLIGHT = 0.3  # the brightness of a display before electric signs, as a share of one since
BOX_COLOURS = colours("f4f0e0 f0c828 d8281c 1c58b8 f4f4f4 1c8848 f08018 f4f0e0")


@dataclass(frozen=True)
class Shops(Table):
    """The shops of some facades, each of which takes a run of ground-floor cells."""

    id: Array
    facade: Array  # its row
    row: Array  # of the building
    count: Array  # of cells
    x: Array  # m from the left of the facade to its middle
    width: Array  # m
    front: Array  # a Front
    signage: Array  # a Signage
    glowing: Array  # whether its whole sign is a lit box
    paint: Array  # (n, 3): a linear colour
    board: Array  # (n, 3): that of its sign


class Trades(NamedTuple):
    """What some shops are called, and what they sell."""

    names: Array
    taglines: Array  # empty where the name is the artist's own
    outdoors: Array  # what stands before each
    stocked: Array  # whether it has goods, and not tables


class Bays(NamedTuple):
    """The windows and the doors of near shops."""

    holes: Rectangles
    depth: Array  # m behind the wall at which the room that the shader draws begins
    stocked: Array  # whether that room has goods, and not tables
    words: Lettering  # on the glass


def find(built: SurveyedBuildings, facades: Facades, cells: Cells, looks: LookMap) -> Shops:
    """Returns the shops that some cells make up. Those must be in order, and all be shops'."""
    bay, bays = facades.bay[cells.facade], facades.bays[cells.facade]
    span = np.where(bay > _WIDEST_BAY, bays, np.rint(_USUAL_WIDTH / bay)).astype(np.int64)
    unit = np.minimum(cells.column // span, (bays // span - 1).clip(0))
    new = np.diff(cells.facade * 4096 + cells.column, prepend=-2) != 1
    starts = np.flatnonzero(new | (np.diff(unit, prepend=-1) != 0))
    first, count = cells.only(starts), np.diff(starts, append=len(unit))
    ids, row = openings.ids_of(built, facades, first), facades.planes.row[first.facade]
    signage = np.array([Signage[each.signs] for each in looks.periods])[built.styled.look[row]]
    refitted = (signage == Signage.LIT) & (draw(ids, "refitted") < 0.45)
    front = np.where(draw(ids, "small panes") < 0.3, Front.SMALL_PANED, Front.PANELLED)
    front[refitted | (built.styled.date[row] > _PLATE_GLASS)] = Front.PLATE_GLASS
    front[signage == Signage.HANGING] = Front.STALL
    glowing = (
        (signage == Signage.LIT) & (front == Front.PLATE_GLASS) & (draw(ids, "lit box") < 0.45)
    )
    paint = built.styled.style.redrawn(row, ids).shopfronts + _CHALKING
    box = 0.4 * among(BOX_COLOURS, draw(ids, "box colour")) + 2 * _CHALKING
    board = np.where(glowing[:, None], box, paint)
    paint = np.where((front == Front.PLATE_GLASS)[:, None], 0.25 * paint + 0.02, paint)
    paint = np.where((front == Front.STALL)[:, None], built.styled.style.joinery[row], paint)
    x, width = first.x + (count - 1) * bay[starts] / 2, count * bay[starts]
    return Shops(ids, first.facade, row, count, x, width, front, signage, glowing, paint, board)


def fit_fronts(
    built: SurveyedBuildings,
    facades: Facades,
    shops: Shops,
    cells: Cells,
    *,
    looks: LookMap,
    fittings: Fittings,
) -> Bays:
    """Adds the windows and the doors of near shops with their displays, and returns those bays."""
    shop = owners(shops.count)
    door = np.zeros(len(shop), bool)
    door[offsets(shops.count)[:-1] + (draw(shops.id, "door") * shops.count).astype(np.int64)] = True
    door &= (shops.count > 1)[shop] | (facades.door[cells.facade] < 0)
    cells = replace(
        cells, sill=np.where(door, facades.ground_at(cells.facade, cells.x) + 0.04, cells.sill)
    )
    near = fittings.close[shops.row[shop]]
    for maker, chosen in (
        (shopfronts.shop_window, near & ~door),
        (shopfronts.shop_door, near & door),
    ):
        own, of = cells.only(chosen), shop[chosen]
        (width, wider), (height, taller) = standard(own.width), standard(own.head - own.sill)
        spots, surface = (
            facades.spots(own.facade, own.x, own.sill),
            built.styled.wall[shops.row[of]],
        )
        scale = (wider, 1, taller)
        fittings.add(
            maker,
            spots,
            shops.front[of],
            surface,
            width,
            height,
            scale=scale,
            paint=shops.paint[of],
        )
    close = shops.only(fittings.close[shops.row])
    sold = Trades(
        *(np.repeat(each, close.count) for each in trades(built, close.id, close.row, looks))
    )
    cells, door, owner = cells.only(near), door[near], shops.only(shop[near])
    glazed = ~door & (owner.front != Front.STALL)
    words = _dress_windows(built, facades, (cells, owner, sold), glazed, fittings)
    _fit_shutters(facades, cells, owner, fittings)
    recesses = [shopfronts.DOOR_RECESS, shopfronts.DISPLAY_DEPTH]
    depth = np.select([door, glazed], recesses, shopfronts.GLASS_RECESS)
    return Bays(openings.rectangles(cells), depth, sold.stocked, words)


def _fit_shutters(facades: Facades, cells: Cells, owner: Shops, fittings: Fittings) -> None:
    """Lets the shutters of a few modern shops down. `owner` has a row for each of the cells."""
    own = (owner.front == Front.PLATE_GLASS) & (owner.signage == Signage.LIT)
    own &= draw(owner.id, "shut") < _SHUT
    cells, owner = cells.only(own), owner.only(own)
    fittings.add(
        shop_trappings.roller_shutter,
        facades.spots(cells.facade, cells.x, cells.head),
        (owner.id + cells.column) % 4,
        scale=(cells.width, 1, cells.head - cells.sill),
        paint=owner.paint,
    )


def _dress_windows(
    built: SurveyedBuildings,
    facades: Facades,
    bays: tuple[Cells, Shops, Trades],
    glazed: Array,
    fittings: Fittings,
) -> Lettering:
    """Adds a display to each of some bays that is `glazed`, and returns the words on their glass.

    Each of the three tables has a row for every bay.
    """
    cells, own, sold = bays
    ids, high = openings.ids_of(built, facades, cells), cells.head - cells.sill
    variety = np.where(sold.stocked, 1 + (draw(own.id, "wares") * 3).astype(np.int64), 0)[glazed]
    width, wider = standard(cells.width[glazed])
    spots = facades.spots(cells.facade, cells.x, cells.sill).only(glazed)
    lit = (draw(own.id, "display lit") < _LIT_DISPLAYS) & (built.styled.wear[own.row] < 0.75)
    lit &= built.styled.asked.lights[own.row] != 0
    power = lit * np.where(own.signage == Signage.LIT, 1, _GASLIGHT) * (0.4 + draw(own.id, "lamps"))
    fittings.add(
        shop_displays.lining,
        spots,
        variety,
        scale=(cells.width[glazed], 1, high[glazed]),
        wall=power[glazed, None] * _DISPLAY_LIGHT,
        paint=_LINING,
    )
    fittings.add(
        shop_displays.display,
        spots,
        variety,
        width,
        draw(ids[glazed], "posters") < 0.5,
        scale=(wider, 1, np.minimum(high[glazed] / shop_displays.HEIGHT, 1)),
    )
    large = own.front >= Front.PANELLED
    written = glazed & large & (sold.taglines != "") & (draw(ids, "written") < 0.6)
    ink = np.tile(_GILT, (len(ids), 1))
    words = Lettering(
        facades.spots(
            cells.facade, cells.x, cells.sill + 0.7 * high, 0.05 - shopfronts.GLASS_RECESS
        ),
        sold.taglines,
        np.stack([0.7 * cells.width, np.full(len(ids), 0.2)], axis=1),
        ink,
        0 * ink,
    )
    return words.only(written)


def board_heights(facades: Facades, shops: Shops) -> Array:
    """Returns the metres above the ground floor at which each shop's sign begins."""
    return np.asarray(facades.storey[shops.facade] - measures.FASCIA + 0.07)


def _trade(look: Look, year: int, draws: Array) -> tuple[str, str, str, bool]:
    """Returns one shop's entry in each column of Trades, from three draws."""
    known = [each for each in look.trades.values() if each.years[0] <= year <= each.years[1]]
    trade, surname = (
        (known or [Trade()])[int(draws[0] * len(known))],
        str(among(look.surnames, draws[2])),
    )
    name, tagline = (
        text.replace("*", surname.upper() if text.isupper() else surname)
        for text in (str(among(each, draws[1])) for each in (trade.names, trade.taglines))
    )
    return name, tagline, trade.outdoors, trade.stocked


def trades(built: SurveyedBuildings, ids: Array, row: Array, looks: LookMap) -> Trades:
    """Returns the trades of some shops, whose names are from the artist's list if there is one."""
    draws = np.stack([draw(ids, purpose) for purpose in ("trade", "name", "surname")], axis=1)
    every, own = looks.every, zip(built.styled.look[row], draws, strict=True)
    found = [_trade(every[look], looks.year, each) for look, each in own]
    names, taglines, outdoors = (np.array([each[n] for each in found], np.str_) for n in range(3))
    if looks.sign_names:
        names, taglines = among(looks.sign_names, draws[:, 1]), np.full(len(ids), "")
    return Trades(names, taglines, outdoors, np.array([each[3] for each in found], np.bool_))


def fit_awnings(
    built: SurveyedBuildings, facades: Facades, every: Shops, fittings: Fittings
) -> None:
    """Adds an awning over some of the shops that have headroom for one."""
    low = board_heights(facades, every)
    roomy = low - facades.ground_at(every.facade, every.x) > 2.35
    has = roomy & (draw(every.id, "awning") < built.styled.facade.awnings[every.row])
    own = every.only(has)
    width, wider = standard(np.minimum(own.width - 0.4, 14))
    fittings.add(
        shopfronts.awning,
        facades.spots(own.facade, own.x, low[has] + 0.02, 0.1),
        width,
        draw(own.id, "stripes") < 0.35,
        far=shopfronts.distant_awning,
        scale=(wider, 0.55 + 0.6 * draw(own.id, "let out"), 1),
        paint=0.015 + built.styled.style.redrawn(own.row, own.id + own.id % 2).shopfronts,
    )
