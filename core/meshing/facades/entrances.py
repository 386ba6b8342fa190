"""Gives each building a door that meets the ground before it, with steps and a porch."""

from dataclasses import dataclass, replace

import numpy as np

from ...model.city import BuildingType
from ...model.looks.entries import colours
from ...model.looks.facade_rules import Head, Porch
from ...model.tiles import Surface
from ...records import Array, Table, concatenate
from .. import faces
from ..buildings.choices import among, draw
from ..buildings.walls import SurveyedBuildings
from ..modules import doors
from ..modules.fittings import Fittings
from ..modules.modelling import standard
from . import description, wall_faces
from .description import Facades
from .wall_faces import Rectangles

_WIDTHS = np.array([1.15, 1.65, 1.2, 1.8])  # m, for each kind of Door
_HEIGHT, _HOUSE_HEIGHT = 2.55, 2.25  # m
_GARAGE, _LOADING = (2.6, 2.2), (3.6, 3.4)  # m wide and high
_LOWEST = 1.9  # m; a door that would be lower sinks into the ground instead
_MOST_STEPS = 7
_PROUD = 0.04  # m by which a far door stands out from its wall
_ROLLERS = colours("c4c2ba b4ac98 7a7c7c 5c4634")
_FIRST_ROLLERS = 1915  # the year, before which a loading door is made of planks


@dataclass(frozen=True)
class Entrances(Table):
    """Doors, with heights in metres above the ground floor."""

    facade: Array  # its row
    column: Array
    x: Array  # m from the left of the facade to the middle of the door
    width: Array
    ground: Array
    sill: Array
    top: Array
    roller: Array  # whether it is for cars or goods

    @property
    def holes(self) -> Rectangles:
        """The opening of each door."""
        half = self.width / 2
        return Rectangles(self.facade, self.x - half, self.x + half, self.sill, self.top)


def _of(built: SurveyedBuildings, facades: Facades, bays: Array, *, garage: bool) -> Entrances:
    """Returns a door in the given bay of each footprint's side, where that is not -1."""
    buildings, own = built.buildings, np.flatnonzero(bays >= 0)  # the first facades are those sides
    own = own[~facades.shop[own] | (facades.bays[own] > 2)]  # or else the shop's door serves
    row, storey, bay = facades.planes.row[own], facades.storey[own], facades.bay[own]
    column = ((bays[own] + 0.5) / built.walls.bays[own] * facades.bays[own]).astype(np.int64)
    x, house = (column + 0.5) * bay, buildings.type[row] == BuildingType.HOUSE
    ground = (
        facades.ground_at(own, x) if garage else built.lots.doorstep[row] - buildings.level[row]
    )
    loading = (buildings.type[row] == BuildingType.INDUSTRIAL) & (bay > _LOADING[0])
    width, height = np.where(loading[:, None], _LOADING, _GARAGE).T
    if not garage:
        width = np.where(
            loading,
            width,
            np.minimum(_WIDTHS[built.styled.facade.doors[row]], np.where(house, 1.15, 9)),
        )
        height = np.where(loading, height, np.where(house, _HOUSE_HEIGHT, _HEIGHT))
    roller = loading | garage
    # The sill is at the next floor if there is room for steps up to that, and else at the ground.
    climb = np.ceil((ground - 0.25) / storey) * storey - ground
    room = ((built.lots.setback[row] - 0.3) // doors.TREAD).clip(1, _MOST_STEPS) * doors.RISER
    rise = np.where(roller, 0.02, np.where(climb > room + 0.7, doors.RISER, climb.clip(0.05, room)))
    top = np.minimum(ground + rise + height, facades.planes.eaves[own] - 0.15)
    sill = np.minimum(ground + rise, top - _LOWEST)
    return Entrances(own, column, x, np.minimum(width, 0.86 * bay), ground, sill, top, roller)


def find(built: SurveyedBuildings, facades: Facades) -> tuple[Entrances, Facades]:
    """Returns the front doors and the garage doors, and the facades with room left for them."""
    front = _of(built, facades, built.walls.door, garage=False)
    garages = _of(built, facades, built.walls.garage, garage=True)
    door, garage, top = facades.door.copy(), facades.garage.copy(), facades.door_top.copy()
    door[front.facade] = front.column
    garages = garages.only(garages.column != door[garages.facade])
    garage[garages.facade] = garages.column
    found = concatenate([front, garages])
    np.maximum.at(top, found.facade, found.top + 0.1)
    return found, replace(facades, door=door, garage=garage, door_top=top)


def _paint(built: SurveyedBuildings, row: Array, roller: Array) -> Array:
    rollers = among(_ROLLERS, draw(built.buildings.id[row], "roller door"))
    dated = roller & (built.styled.date[row] >= _FIRST_ROLLERS)
    return np.where(dated[:, None], rollers, description.colours(built)[row, 2])


def flat(built: SurveyedBuildings, facades: Facades, own: Entrances) -> faces.Faces:
    """Returns one face for each far door.

    Its attribute `cb_door` holds its width and height, and 1 for a garage or loading door.
    """
    made = wall_faces.make(facades, own.holes, Surface.DOOR, {}, -_PROUD)
    size = np.stack([own.width, own.top - own.sill, own.roller], axis=1)
    attributes = {"cb_tint": _paint(built, made.owner, own.roller), "cb_door": size}
    uv = faces.from_foot(made.corners.reshape(-1, 4, 3)).reshape(-1, 2)
    return replace(made, uv=uv, attributes=attributes)


def fit_doors(
    built: SurveyedBuildings, facades: Facades, own: Entrances, fittings: Fittings
) -> None:
    """Adds the module of each near door."""
    row, spots = facades.planes.row[own.facade], facades.spots(own.facade, own.x, own.sill)
    (width, wider), (height, taller) = standard(own.width), standard(own.top - own.sill)
    rule, paint = built.styled.facade, _paint(built, row, own.roller)
    head = facades.head[own.facade]
    head = np.where((rule.porches[row] > 0) & (head > Head.SURROUND), Head.SURROUND, head)
    rolls = own.roller & (built.styled.date[row] >= _FIRST_ROLLERS)
    for maker, chosen, arguments in (
        (doors.roller_door, rolls, ()),
        (doors.door, ~rolls, (rule.doors[row], head)),
    ):
        given = (each[chosen] for each in (*arguments, built.styled.wall[row], width, height))
        scale = wider[chosen], 1, taller[chosen]
        fittings.add(maker, spots.only(chosen), *given, scale=scale, paint=paint[chosen])


def fit_approaches(
    built: SurveyedBuildings, facades: Facades, every: Entrances, fittings: Fittings
) -> None:
    """Adds the steps up to each front door, and a porch as large as its lot has room for."""
    own = every.only(~every.roller)
    facade, row = own.facade, facades.planes.row[own.facade]
    kind, room = built.styled.facade.porches[row].copy(), built.lots.setback[row]
    to_the_end = np.minimum(own.x, facades.frames[0][facade] - own.x)
    cramped = (room < doors.PORCH_DEPTHS[kind] + 1.0) | ((kind == Porch.PORCH) & (to_the_end < 1.3))
    kind[cramped & (kind >= Porch.PORCH)] = Porch.HOOD
    kind[(own.sill + 2.75 > facades.planes.top[facade]) | facades.shop[facade]] = Porch.NONE
    veranda = kind == Porch.PORCH
    beside_garage = (facades.garage[facade] >= 0) * facades.bay[facade]
    wide = 2 * np.minimum(to_the_end, np.where(beside_garage, 0.55 * beside_garage, 3.2))
    width, wider = standard(np.where(veranda, wide, own.width + 0.75))
    has = kind > Porch.NONE
    fittings.add(
        doors.porch,
        facades.spots(facade, own.x, own.sill).only(has),
        kind[has],
        width[has],
        far=doors.distant_porch,
        scale=(wider[has], 1, 1),
        paint=built.styled.roof.tint[row[has]],
    )
    rise = (own.sill - own.ground).clip(0.05)
    count = np.ceil(rise / doors.RISER - 0.15).clip(1, _MOST_STEPS).astype(np.int64)
    fittings.add(
        doors.steps,
        facades.spots(facade, own.x, own.sill, veranda * doors.PORCH_DEPTHS[Porch.PORCH]),
        count,
        far=doors.distant_steps,
        scale=(own.width + 0.2, 1, (rise / count / doors.RISER).clip(0.6)),
    )
