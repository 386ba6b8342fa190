"""Gives shops their signs: boards over the front, emblems that hang, and tall blades."""

from dataclasses import replace

import numpy as np

from ...model.city import BuildingType
from ...model.looks.entries import colours
from ...model.looks.facade_rules import Bay
from ...model.looks.periods import Signage
from ...model.tiles import Surface
from ...records import Array, concatenate
from .. import faces
from ..buildings.choices import among, draw
from ..buildings.walls import SurveyedBuildings
from ..look_map import LookMap
from ..modules import greenery, shop_trappings, shopfronts
from ..modules.fittings import Fittings, Spots
from ..modules.modelling import standard
from ..modules.shopfronts import Front
from . import wall_faces
from .description import Facades
from .lettering import Lettering
from .openings import BLOOMS
from .shops import BOX_COLOURS, Shops, board_heights, trades
from .wall_faces import Rectangles

_PALE_INKS = colours("e4d8b8 d4b060 e4e4e0 d8c48c")
_DARK_INKS = colours("18181c 8a1414 14285a")
_OUTDOORS = {
    "CRATES": shop_trappings.crates,
    "TABLES": shop_trappings.table,
    "BOARD": shop_trappings.board,
}
_FIRST_BLADES, _FIRST_TOWER_NAMES = 1900, 1955  # the years
_PROJECTING, _BASKETS, _LAMPS = 0.65, 0.3, 0.45  # the shares of shops that have each of those
_NAMED_FROM = 12  # floors
_CLEAR = 0.9  # m from a wall to a tower's name, which must clear its fins


def flat_signs(facades: Facades, shops: Shops) -> faces.Faces:
    """Returns one face for the sign of each far shop.

    Its attribute `cb_sign` holds its width and height, and a draw that picks its lettering. Only
    those with a draw above a quarter are lit.
    """
    own = shops.only(shops.signage != Signage.HANGING)
    half, low, (out, high) = own.width / 2 - 0.05, board_heights(facades, own), shopfronts.BOARD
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
    names, taglines, outdoors, _ = trades(built, shops.id, shops.row, looks)
    for name, maker in _OUTDOORS.items():
        own = shops.only((outdoors == name) & (built.styled.wear[shops.row] < 0.75))
        own = own.only((own.front != Front.STALL) | (name == "CRATES"))
        x = own.x + (own.width / 2 - 1.1).clip(0) * np.where(draw(own.id, "door") < 0.5, 1, -1)
        spots = facades.spots(own.facade, x, facades.ground_at(own.facade, x))
        fittings.add(maker, spots, own.id % 4, paint=own.paint)
    hanging = shops.signage == Signage.HANGING
    own = shops.only(hanging)
    spots = facades.spots(
        own.facade, own.x - own.width / 2 + 0.2, facades.storey[own.facade] + 0.35, 0.3
    )
    fittings.add(shopfronts.hanging_sign, spots, own.id % 3, paint=own.board)

    own, (out, high) = shops.only(~hanging), shopfronts.BOARD
    low, glow = board_heights(facades, own), own.board * own.glowing[:, None]
    spots, scale = facades.spots(own.facade, own.x, low), (own.width - 0.1, 1, 1)
    fittings.add(
        shopfronts.fascia, spots, own.front, own.glowing, scale=scale, wall=glow, paint=own.board
    )
    wooden = own.front < Front.PLATE_GLASS
    for side in (-1, 1):
        ends = facades.spots(own.facade, own.x + side * (own.width / 2 - 0.16), low)
        fittings.add(shopfronts.console, ends.only(wooden), paint=own.board[wooden])
    ink = _inks(own.board, own.id)
    _fit_trappings(facades, own, fittings)
    light = ink * ((own.signage == Signage.LIT) & ~own.glowing)[:, None]
    two = (taglines[~hanging] != "") & (draw(own.id, "tagline") < 0.75)
    tall = np.where(two, 0.5, 0.58) + 0.12 * draw(own.id, "letter height")
    # Each line's texts, and its middle and its height as shares of the board's.
    lines = ((names, np.where(two, 0.63, 0.5), tall), (taglines, 0.25, np.full(len(two), 0.24)))
    first, second = (
        Lettering(
            facades.spots(own.facade, own.x, low + high * middle, out + 0.012),
            texts[~hanging],
            np.stack([0.8 * own.width - 0.2, high * share], axis=1),
            ink,
            light,
        )
        for texts, middle, share in lines
    )
    # A dark copy behind a name is the shade that a signwriter paints, or that raised letters cast.
    behind = facades.spots(own.facade, own.x + 0.014, low + high * lines[0][1] - 0.014, out + 0.006)
    shade = replace(first, spots=behind, ink=0.25 * own.board, glow=0 * light)
    projecting = _fit_projecting(facades, own, names[~hanging], fittings)
    return concatenate([first, shade, second.only(two), projecting])


def _sign_ends(shops: Shops) -> Array:
    """Returns the metres from each shop's middle to the end at which a sign may project."""
    return np.where(draw(shops.id, "sign's end") < 0.5, -1, 1) * (shops.width / 2 - 0.2)


def _has_headroom(facades: Facades, shops: Shops) -> Array:
    """Returns which shops are high enough for things to hang out from their fascias."""
    return np.asarray(
        board_heights(facades, shops) - facades.ground_at(shops.facade, shops.x) > 2.2
    )


def _both_sides(
    facades: Facades, facade: Array, at: tuple[Array, Array, float], thick: float
) -> list[Spots]:
    """Returns places on each face of signs that stand out from walls, `at` an x, a z and an out."""
    x, z, out = at
    return [
        replace(
            facades.spots(facade, x + side * (thick / 2 + 0.01), z, out),
            along=-side * facades.frames[2][facade],
        )
        for side in (-1, 1)
    ]


def _fit_projecting(facades: Facades, shops: Shops, names: Array, fittings: Fittings) -> Lettering:
    """Hangs a small sign out from some shops, and returns their names on both its faces."""
    chosen = _has_headroom(facades, shops) & (draw(shops.id, "projecting") < _PROJECTING)
    column = ((shops.x + _sign_ends(shops)) // facades.bay[shops.facade]).astype(np.int64)
    chosen &= facades.holds(shops.facade, column) < Bay.BALCONY  # or it would pierce one
    own, texts = shops.only(chosen), np.array([_stacked(n) for n in names[chosen].tolist()], str)
    x, z, ink = (
        own.x + _sign_ends(own),
        board_heights(facades, own) + 0.75,
        _inks(own.board, own.id),
    )
    shape = own.id % len(shop_trappings.SIGN_SHAPES)
    fittings.add(
        shop_trappings.projecting_sign,
        facades.spots(own.facade, x, z),
        *(shape, own.glowing),
        wall=own.board * own.glowing[:, None],
        trim=ink,
        paint=own.board,
    )
    at, room = (x, z, shop_trappings.SIGN_OUT), shop_trappings.SIGN_SHAPES[shape] * (1.55, 1.2)
    sides = _both_sides(facades, own.facade, at, shop_trappings.SIGN_THICKNESS)
    return concatenate([Lettering(spots, texts, room, ink, 0 * ink) for spots in sides])


def _stacked(name: str) -> str:
    """Returns a name with its last word on a line of its own."""
    return "\n".join(name.rsplit(maxsplit=1))


def _fit_trappings(facades: Facades, shops: Shops, fittings: Fittings) -> None:
    """Adds hanging baskets to some shops, and lamps over the fascias of some."""
    low, side, roomy = (
        board_heights(facades, shops),
        _sign_ends(shops),
        _has_headroom(facades, shops),
    )
    wooden = shops.front < Front.PLATE_GLASS
    own = roomy & wooden & (draw(shops.id, "basket") < _BASKETS)
    fittings.add(
        greenery.hanging_basket,
        facades.spots(shops.facade, shops.x - side, low + 0.6, 0.2).only(own),
        shops.id[own] % 2,
        paint=among(BLOOMS, draw(shops.id[own], "blooms")),
    )
    own = ~shops.glowing & (shops.signage == Signage.LIT) & (draw(shops.id, "sign lamps") < _LAMPS)
    for share in (-0.3, 0.0, 0.3):
        spots = facades.spots(shops.facade, shops.x + share * shops.width, low + 0.68)
        fittings.add(shop_trappings.sign_lamp, spots.only(own))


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
    board = 0.75 * among(BOX_COLOURS, draw(ids, "box colour"))
    height, taller = standard(high)
    spots, far = facades.spots(own.facade, x, low), shopfronts.distant_blade_sign
    fittings.add(
        shopfronts.blade_sign, spots, height, far=far, scale=(1, 1, taller), wall=board, paint=board
    )

    near, (gap, wide, thick) = fittings.close[own.row], shopfronts.BLADE
    facade, ids = own.facade[near], ids[near]
    words = (
        max(name.split(), key=len).upper()
        for name in trades(built, ids, own.row[near], looks).names.tolist()
    )
    upright, ink = np.array(["\n".join(word[:9]) for word in words], str), _inks(board[near], ids)
    sides = _both_sides(facades, facade, (x[near], (low + high / 2)[near], gap + wide / 2), thick)
    room = np.stack([np.full(len(ids), wide - 0.14), high[near] - 0.25], axis=1)
    return concatenate([Lettering(spots, upright, room, ink, 0 * ink) for spots in sides])


def tower_names(built: SurveyedBuildings, facades: Facades, looks: LookMap) -> Lettering:
    """Returns the names that some office towers carry on two opposite sides of their top floor."""
    buildings, planes = built.buildings, facades.planes
    named = (buildings.type == BuildingType.COMMERCIAL) & (buildings.floors >= _NAMED_FROM)
    named &= (built.styled.date >= _FIRST_TOWER_NAMES) & (draw(buildings.id, "tower name") < 0.6)
    length, _, outward = facades.frames
    topmost = planes.eaves > (buildings.height - 1.5 * buildings.storey)[planes.row]
    along_the_street = np.abs((outward * buildings.inward[planes.row]).sum(axis=1)) > 0.7
    facade = np.flatnonzero(named[planes.row] & topmost & along_the_street & (length > 12))
    highest = np.zeros(len(named))
    np.maximum.at(highest, planes.row[facade], planes.eaves[facade])
    facade = facade[planes.eaves[facade] == highest[planes.row[facade]]]
    row = planes.row[facade]
    ids, storey = buildings.id[row], buildings.storey[row]
    names = [
        str(among(looks.sign_names or looks.every[look].surnames, luck)).upper()
        for look, luck in zip(built.styled.look[row], draw(ids, "tower's owner"), strict=True)
    ]
    ink = _inks(built.styled.tint[row] * 0.6, ids)
    return Lettering(
        facades.spots(facade, length[facade] / 2, planes.eaves[facade] - 0.5 * storey, _CLEAR),
        np.array(names, str),
        np.stack([0.75 * length[facade], 1.1 * storey], axis=1),
        ink,
        ink,
    )
