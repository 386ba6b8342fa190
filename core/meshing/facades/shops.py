"""Divides the ground floors on a street into shops, each with its trade, front, sign and awning."""

from dataclasses import dataclass, replace

import numpy as np

from ...geometry.ragged import offsets, owners
from ...model import facade_measures as measures
from ...model.looks.entries import colours
from ...model.looks.look import Look
from ...model.looks.periods import Signage
from ...model.tiles import Surface
from ...records import Array, Table, concatenate
from .. import faces
from ..buildings.choices import among, draw
from ..buildings.walls import SurveyedBuildings
from ..look_map import LookMap
from ..modules import shopfronts
from ..modules.fittings import Fittings
from ..modules.modelling import standard
from ..modules.shopfronts import Front
from . import openings, wall_faces
from .description import Cells, Facades
from .lettering import Lettering
from .wall_faces import Rectangles

_USUAL_WIDTH = 6.2  # m of front for one shop
_WIDEST_BAY = 4.0  # m; a wall with wider bays is one large shop
_PLATE_GLASS = 1935  # the year from which new buildings have it; some older ones are refitted
_PALE_INKS = colours("f0e6c8 e8c060 f4f4f0 f0e6c8")
_DARK_INKS = colours("18181c 8a1414 14285a")
_LIGHTS = colours("f4f0e0 f0c828 d8281c 1c58b8 f4f4f4 1c8848 f08018 f4f0e0")
_OUTDOORS = {"CRATES": shopfronts.crates, "TABLES": shopfronts.table, "BOARD": shopfronts.board}
_FIRST_BLADES = 1900  # the year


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
    paint = built.styled.style.redrawn(row, ids).shopfronts
    board = np.where(glowing[:, None], 0.75 * among(_LIGHTS, draw(ids, "box colour")), paint)
    paint = np.where((front == Front.PLATE_GLASS)[:, None], 0.25 * paint + 0.02, paint)
    paint = np.where((front == Front.STALL)[:, None], built.styled.style.joinery[row], paint)
    x, width = first.x + (count - 1) * bay[starts] / 2, count * bay[starts]
    return Shops(ids, first.facade, row, count, x, width, front, signage, glowing, paint, board)


def fit_fronts(
    built: SurveyedBuildings, facades: Facades, shops: Shops, cells: Cells, fittings: Fittings
) -> tuple[Rectangles, Array]:
    """Adds the windows and the doors of near shops, and what stands before them.

    Returns their openings, and how many metres behind the wall the glass of each lies.
    """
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
    depth = np.where(door, shopfronts.DOOR_RECESS, shopfronts.WINDOW_RECESS)
    return openings.rectangles(cells.only(near)), depth[near]


def _board_heights(facades: Facades, shops: Shops) -> Array:
    return np.asarray(facades.storey[shops.facade] - measures.FASCIA + 0.07)


def flat_signs(facades: Facades, shops: Shops) -> faces.Faces:
    """Returns one face for the sign of each far shop.

    Its attribute `cb_sign` holds its width and height, and a draw that picks its lettering. Only
    those with a draw above a quarter are lit.
    """
    own = shops.only(shops.signage != Signage.HANGING)
    half, low, (out, high) = own.width / 2 - 0.05, _board_heights(facades, own), shopfronts.BOARD
    boards = Rectangles(own.facade, own.x - half, own.x + half, low, low + high)
    made = wall_faces.make(facades, boards, Surface.SIGN, {}, -out)
    luck = draw(own.id, "lettering")
    luck = np.where(own.signage == Signage.LIT, 0.26 + 0.73 * luck, 0.24 * luck)
    attributes = {
        "cb_tint": own.board,
        "cb_sign": np.stack([2 * half, high + 0 * half, luck], axis=1),
    }
    uv = faces.from_foot(made.corners.reshape(-1, 4, 3)).reshape(-1, 2)
    return replace(made, uv=uv, attributes=attributes)


def _trade(look: Look, year: int, draws: Array) -> tuple[str, str]:
    """Returns a shop's name and what stands before it, given three draws from [0, 1)."""
    trades = [each for each in look.trades.values() if each.years[0] <= year <= each.years[1]]
    surname = str(among(look.surnames, draws[2]))
    if not trades:
        return surname, "NOTHING"
    trade = trades[int(draws[0] * len(trades))]
    name = str(among(trade.names, draws[1]))
    return name.replace("*", surname.upper() if name.isupper() else surname), trade.outdoors


def _trades(
    built: SurveyedBuildings, ids: Array, row: Array, looks: LookMap
) -> tuple[Array, Array]:
    """Returns the names of some shops, from the artist's list if there is one, and their wares."""
    draws = np.stack([draw(ids, purpose) for purpose in ("trade", "name", "surname")], axis=1)
    every = looks.every
    found = [
        _trade(every[look], looks.year, each)
        for look, each in zip(built.styled.look[row], draws, strict=True)
    ]
    names, outdoors = np.array(found, str).reshape(-1, 2).T
    return among(looks.sign_names, draws[:, 1]) if looks.sign_names else names, outdoors


def _inks(boards: Array, ids: Array) -> Array:
    """Returns a colour of lettering that stands out against each board."""
    pale = (boards @ (0.3, 0.6, 0.1) > 0.2)[:, None]
    luck = draw(ids, "ink")
    return np.where(pale, among(_DARK_INKS, luck), 0.8 * among(_PALE_INKS, luck))


def fit_signs(
    built: SurveyedBuildings, facades: Facades, every: Shops, looks: LookMap, fittings: Fittings
) -> Lettering:
    """Adds the signs of near shops and what stands before those shops, and returns their words."""
    shops = every.only(fittings.close[every.row])
    names, outdoors = _trades(built, shops.id, shops.row, looks)
    for name, maker in _OUTDOORS.items():
        own = shops.only((outdoors == name) & (built.styled.wear[shops.row] < 0.75))
        own = own.only((own.front != Front.STALL) | (name == "CRATES"))
        x = own.x + (own.width / 2 - 1.1).clip(0) * np.where(draw(own.id, "door") < 0.5, 1, -1)
        spots = facades.spots(own.facade, x, facades.ground_at(own.facade, x))
        fittings.add(maker, spots, own.id % 2, paint=own.paint)
    hanging = shops.signage == Signage.HANGING
    own = shops.only(hanging)
    spots = facades.spots(
        own.facade, own.x - own.width / 2 + 0.2, facades.storey[own.facade] + 0.35, 0.3
    )
    fittings.add(shopfronts.hanging_sign, spots, own.id % 3, paint=own.board)

    own, (out, high) = shops.only(~hanging), shopfronts.BOARD
    low, glow = _board_heights(facades, own), own.board * own.glowing[:, None]
    spots, scale = facades.spots(own.facade, own.x, low), (own.width - 0.1, 1, 1)
    fittings.add(
        shopfronts.fascia, spots, own.front, own.glowing, scale=scale, wall=glow, paint=own.board
    )
    ink = _inks(own.board, own.id)
    return Lettering(
        facades.spots(own.facade, own.x, low + high / 2, out + 0.012),
        names[~hanging],
        np.stack([own.width - 0.6, high * (0.62 + 0.22 * draw(own.id, "letter height"))], axis=1),
        ink,
        ink * ((own.signage == Signage.LIT) & ~own.glowing)[:, None],
    )


def fit_awnings(
    built: SurveyedBuildings, facades: Facades, every: Shops, fittings: Fittings
) -> None:
    """Adds an awning over some of the shops that have headroom for one."""
    low = _board_heights(facades, every)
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
        scale=(wider, 1, 1),
        paint=1.3 * built.styled.style.redrawn(own.row, own.id + own.id % 2).shopfronts,
    )


def fit_blade_signs(
    built: SurveyedBuildings, facades: Facades, every: Shops, looks: LookMap, fittings: Fittings
) -> Lettering:
    """Adds tall signs that stand out over some shops, and returns the words on the near ones."""
    room = facades.planes.eaves[every.facade] - facades.storey[every.facade] - 1
    has = built.styled.facade.blade_signs[every.row] & (room > 1.8) & (looks.year >= _FIRST_BLADES)
    own, room = every.only(has & (luck := draw(every.id, "blade") < 0.7)), room[has & luck]
    ids, high = own.id + 1, np.minimum(2.2 + 2.6 * draw(own.id, "blade height"), room)
    low = (
        facades.storey[own.facade] + 0.5 + (room - high).clip(max=5) * draw(ids, "blade foot") ** 2
    )
    x = (own.x - own.width / 2).clip(0.15)
    board = 0.75 * among(_LIGHTS, draw(ids, "box colour"))
    height, taller = standard(high)
    spots, far = facades.spots(own.facade, x, low), shopfronts.distant_blade_sign
    fittings.add(
        shopfronts.blade_sign, spots, height, far=far, scale=(1, 1, taller), wall=board, paint=board
    )

    near, (gap, wide, thick) = fittings.close[own.row], shopfronts.BLADE
    facade, ids = own.facade[near], ids[near]
    words = (
        max(name.split(), key=len).upper()
        for name in _trades(built, ids, own.row[near], looks)[0].tolist()
    )
    upright, ink = np.array(["\n".join(word[:9]) for word in words], str), _inks(board[near], ids)
    sides = []
    for side in (-1, 1):
        spots = facades.spots(
            facade, x[near] + side * (thick / 2 + 0.01), (low + high / 2)[near], gap + wide / 2
        )
        spots = replace(spots, along=-side * facades.frames[2][facade])
        room = np.stack([np.full(len(ids), wide - 0.14), high[near] - 0.25], axis=1)
        sides.append(Lettering(spots, upright, room, ink, 0 * ink))
    return concatenate(sides)
