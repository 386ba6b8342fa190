"""Places what stands out from a facade's bays: balconies, fire escapes and bay windows."""

from dataclasses import dataclass

import numpy as np

from ...geometry.ragged import owners, ranks
from ...model.facade_measures import ORIEL_DEPTH
from ...model.looks.facade_rules import Balcony, BalconyFloors, Bay
from ...model.tiles import Surface
from ...records import Array, Table, concatenate
from .. import faces
from ..buildings.choices import among, draw
from ..buildings.walls import SurveyedBuildings
from ..modules import balconies
from ..modules.fittings import Fittings
from ..modules.modelling import standard
from . import description
from .description import Facades
from .openings import BLOOMS
from .planes import Kind, Planes

_HEADROOM = 2.3  # m from the ground up to anything that overhangs it
_FURNISHED = 2.2  # m of width, from which a deep balcony can have a table
_LIVED_ON = 0.55  # the share of balconies that have something on them
_RUNNING = (2, -1)  # the floors that a running balcony is on: the second, and the top one


@dataclass(frozen=True)
class Ledges(Table):
    """Stretches of bays on single floors."""

    facade: Array  # its row
    floor: Array
    first: Array  # the column at its left
    count: Array  # of columns

    def place(self, facades: Facades) -> tuple[Array, Array]:
        """Returns the metres along its facade of each one's middle, and the height of its floor."""
        own = self.facade
        return (self.first + self.count / 2) * facades.bay[own], self.floor * facades.storey[own]


def _stretches(facades: Facades, bay: Bay, joined: Array) -> tuple[Array, Array, Array]:
    """Returns the facade, first column and column count of each stretch of one kind of bay.

    On the facades that are not `joined`, each such column is a stretch of its own.
    """
    facade, column = facades.columns((facades.rhythm == bay).any(axis=1))
    own = facades.holds(facade, column) == bay
    facade, column = facade[own], column[own]
    starts = np.flatnonzero((np.diff(facade * 4096 + column, prepend=-2) != 1) | ~joined[facade])
    return facade[starts], column[starts], np.diff(starts, append=len(facade))


def _on_every_floor(facades: Facades, facade: Array, first: Array, count: Array) -> Ledges:
    """Returns some stretches on each floor above the first that is well clear of the ground."""
    lowest = np.maximum(
        facades.ground.max(axis=1) + _HEADROOM, np.maximum(facades.planes.bottom, 0) + 1
    )
    start = np.ceil(lowest / facades.storey).astype(np.int64)[facade]
    floors = (facades.floor_count[facade] - start).clip(0)
    own = owners(floors)
    return Ledges(facade[own], start[own] + ranks(floors), first[own], count[own])


def balcony_ledges(built: SurveyedBuildings, facades: Facades) -> tuple[Ledges, Ledges]:
    """Returns where there are balconies, and where French windows have only a rail."""
    rule, row = built.styled.facade, facades.planes.row
    joined = ~np.isin(rule.balconies, (Balcony.IRON, Balcony.STONE)) & ~rule.shutters
    found, floors = (
        _on_every_floor(facades, *_stretches(facades, Bay.BALCONY, joined[row])),
        rule.balcony_floors[row],
    )
    running = (floors == BalconyFloors.RUNNING) & facades.front & (facades.floor_count > 3)
    running &= (facades.planes.kind == Kind.GROUNDED) & (facades.bays > 1)
    whole = np.flatnonzero(running)
    whole_floors = _on_every_floor(facades, whole, 0 * whole, facades.bays[whole])

    def on_a_running_floor(ledges: Ledges) -> Array:
        top = facades.floor_count[ledges.facade] + _RUNNING[1]
        return np.asarray(
            running[ledges.facade] & ((ledges.floor == _RUNNING[0]) | (ledges.floor == top))
        )

    every, alternate, first = True, found.floor % 2 == 1, found.floor == 1
    built_out = np.choose(floors[found.facade], [every, alternate, first, every])
    free = ~on_a_running_floor(found)
    own = [found.only(free & built_out), whole_floors.only(on_a_running_floor(whole_floors))]
    return concatenate(own), found.only(free & ~built_out)


def fit_balconies(
    built: SurveyedBuildings, facades: Facades, ledges: Ledges, fittings: Fittings
) -> None:
    """Adds a balcony to each ledge: a module for each bay near the camera, and else one in all."""
    near = fittings.close[facades.planes.row[ledges.facade]]
    own = owners(np.where(near, ledges.count, 1))
    nth, whole = ranks(np.where(near, ledges.count, 1)), ledges.only(own)
    count = np.where(near[own], 1, whole.count)
    parts = Ledges(whole.facade, whole.floor, whole.first + nth, count)
    facade, sides = parts.facade, (nth == 0) + 2 * (nth + count == whole.count)
    kind, bay = built.styled.facade.balconies[facades.planes.row[facade]], facades.bay[facade]
    alone = (whole.count == 1) & ((kind <= Balcony.BARS) | (kind == Balcony.STONE))
    width = np.where(alone, np.minimum(facades.window[facade, 0] + 0.85, bay - 0.1), bay * count)
    number, wider = standard(width)
    spots = facades.spots(facade, *parts.place(facades))
    far = balconies.distant_balcony
    over_a_sign = facades.shop[facade] & (parts.floor == 1)
    on_consoles = np.isin(kind, (Balcony.IRON, Balcony.STONE)) & ~over_a_sign & near[own]
    shape = kind, number, sides, on_consoles
    fittings.add(balconies.balcony, spots, *shape, far=far, scale=(wider, 1, 1))
    ids = (
        built.buildings.id[spots.row]
        + 64 * parts.floor
        + parts.first
        + np.rint(97 * spots.along[:, 0]).astype(np.int64)
    )
    used = near[own] & (draw(ids, "belongings") < _LIVED_ON) & (built.styled.wear[spots.row] < 0.75)
    variety, deep = (6 * draw(ids[used], "variety")).astype(np.int64), balconies.DEPTHS[kind[used]]
    variety = np.where((width[used] > _FURNISHED) & (deep > 0.9), variety, variety % 3)
    fittings.add(
        balconies.belongings,
        spots.only(used),
        variety,
        scale=(1, deep, 1),
        paint=among(BLOOMS, draw(ids[used], "blooms")),
    )
    divided = (kind >= Balcony.SOLID) & (kind != Balcony.STONE) & (nth % 2 == 0) & (nth > 0)
    x, z = (each[divided] for each in parts.place(facades))
    spots, high = (
        facades.spots(facade[divided], x - bay[divided] / 2, z),
        facades.storey[facade[divided]],
    )
    fittings.add(balconies.partition, spots, kind[divided], scale=(1, 1, high - 0.16))


def fit_guard_rails(
    built: SurveyedBuildings, facades: Facades, ledges: Ledges, fittings: Fittings
) -> None:
    """Adds a rail across each French window of some ledges."""
    each = ledges.only(owners(ledges.count))
    each = Ledges(each.facade, each.floor, each.first + ranks(ledges.count), 1 + 0 * each.count)
    number, wider = standard(facades.window[each.facade, 0] + 0.1)
    ornate = built.styled.facade.balconies[facades.planes.row[each.facade]] != Balcony.BARS
    spots = facades.spots(each.facade, *each.place(facades))
    fittings.add(balconies.guard_rail, spots, number, ornate, scale=(wider, 1, 1))


def fit_fire_escapes(facades: Facades, fittings: Fittings) -> None:
    """Adds a landing on each floor of every stretch of fire escape, with flights between them."""
    ledges = _on_every_floor(facades, *_stretches(facades, Bay.FIRE_ESCAPE, facades.bays > 0))
    ledges = ledges.only(facades.frames[0][ledges.facade] > balconies.ESCAPE[0] + 1)
    facade = ledges.facade
    fittings.add(
        balconies.fire_escape,
        facades.spots(facade, *ledges.place(facades)),
        ledges.floor + 1 < facades.floor_count[facade],
        ledges.floor == 1,
        far=balconies.distant_fire_escape,
        scale=(1, 1, facades.storey[facade] / balconies.ESCAPE[2]),
    )


def oriels(built: SurveyedBuildings, facades: Facades) -> tuple[Planes, list[faces.Faces]]:
    """Returns the three planes of each bay window, and the faces that close it above and below.

    On a free-standing house it rises from the ground, and elsewhere it hangs from the first floor.
    """
    facade, column, _ = _stretches(facades, Bay.ORIEL, facades.bays < 0)
    row, storey = facades.planes.row[facade], facades.storey[facade]
    grounded = ~built.buildings.attached[row] & (facades.planes.kind[facade] == Kind.GROUNDED)
    grounded &= (column != facades.door[facade]) & (column != facades.garage[facade])
    grounded &= ~facades.shop[facade] & (facades.ground[facade].max(axis=1) < 0.5)
    first = np.ceil(
        np.maximum(facades.door_top[facade] - 0.1, facades.planes.bottom[facade]) / storey
    )
    bottom = np.where(grounded, facades.planes.bottom[facade], np.maximum(first, 1) * storey)
    floors = facades.floor_count[facade]
    top = (floors - (floors > 3) - (grounded & (floors == 2))) * storey - 0.12
    fits = (top > np.maximum(bottom, 0) + 2) & (facades.bay[facade] > 2.8 * ORIEL_DEPTH)
    facade, column, row, bottom, top = (each[fits] for each in (facade, column, row, bottom, top))
    bay = facades.bay[facade]
    corners = (
        (0.02, 0.0),
        (0.85 * ORIEL_DEPTH, ORIEL_DEPTH),
        (bay - 0.85 * ORIEL_DEPTH, ORIEL_DEPTH),
        (bay - 0.02, 0.0),
    )
    ring = np.stack(
        [facades.spots(facade, column * bay + x, 0 * bay, out).position for x, out in corners], 1
    )
    planes = Planes(
        row=np.repeat(row, 3),
        kind=np.full(3 * len(row), Kind.ORIEL),
        side=np.full(3 * len(row), -1),
        ends=ring[:, [[0, 1], [1, 2], [2, 3]], :2].reshape(-1, 2, 2),
        bottom=np.repeat(bottom, 3),
        top=np.repeat(top, 3),
        eaves=np.repeat(top, 3),
    )

    def level(scale: float, height: Array) -> Array:
        root = (ring[:, :1] + ring[:, 3:]) / 2
        return faces.at_height(root + (ring - root) * scale, ring[..., 2] + height[:, None])

    def skirt(lower: Array, upper: Array, tint: Array) -> faces.Faces:
        sides = [[0, 1], [1, 2], [2, 3]]
        quads = faces.between(*(each[:, sides].reshape(-1, 2, 3) for each in (lower, upper)))
        return faces.uniform(quads, Surface.TRIM, planes.row, cb_tint=tint[planes.row])

    trim, brim = description.colours(built)[:, 0], level(1.12, top - 0.03)
    return planes, [
        skirt(
            level(0.0, bottom - np.where(facades.shop[facade], 0.05, 0.5)), level(1.0, bottom), trim
        ),
        skirt(level(1.0, top - 0.2), brim, trim),
        skirt(brim, level(0.0, top + 0.3), built.styled.roof.tint),
    ]
