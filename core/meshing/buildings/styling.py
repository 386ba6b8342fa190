"""Gives each building a style of its look, and makes that style's choices for it."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum, auto
from functools import cache
from typing import Any

import numpy as np

from ...geometry.random_kernels import uniform_by_id
from ...model.city import Buildings, BuildingType
from ...model.looks import LOOKS, PALETTES
from ...model.tiles import Surface
from ...records import Array, Table
from ..faces import frames
from ..look_map import LookMap
from ..salts import BuildingSalt


class RoofForm(IntEnum):
    """The forms of roof, under the names that `looks.json` gives them."""

    FLAT = 0
    GABLED = auto()
    HIPPED = auto()
    MANSARD = auto()
    SAWTOOTH = auto()


FLAT = RoofForm.FLAT

_STYLES = [style for look in LOOKS.values() for style in look.styles]
_LOOK_OF = np.repeat(np.arange(len(LOOKS)), [len(look.styles) for look in LOOKS.values()])
_TYPES = np.array([[kind.name in each.types for kind in BuildingType] for each in _STYLES], np.int8)
_ATTACHMENT = np.array(
    [[each.attached in (way, None) for way in (False, True)] for each in _STYLES], np.int8
)
_ROOFS = np.array([[each.roofs.get(name, 0) for name in RoofForm.__members__] for each in _STYLES])
_CHANCES = {
    "shutters": BuildingSalt.HAS_SHUTTERS,
    "shops": BuildingSalt.HAS_SHOPS,
    "porch": BuildingSalt.HAS_PORCH,
    "garage": BuildingSalt.HAS_GARAGE,
    "chimneys": BuildingSalt.HAS_CHIMNEYS,
    "rooflights": BuildingSalt.HAS_ROOFLIGHTS,
    "tanks": BuildingSalt.HAS_TANKS,
    "crown": BuildingSalt.HAS_CROWN,
    "cupola": BuildingSalt.HAS_CUPOLA,
}
_SHORTEST_MANSARD = 1.5  # m of wall; a shorter one turns inside out when it leans in
_MANSARD_FLOORS = 3


@dataclass(frozen=True)
class Styled(Table):
    """What was chosen for each building from its `looks.Style`, with one row for each."""

    look: Array  # its position in LOOKS
    wall: Array  # a Surface
    tint: Array  # (n, 3): the linear colour of its walls
    roof: Array  # a RoofForm
    roofing: Array  # a Surface
    roof_tint: Array
    pitch: Array  # rise over run
    eaves: Array  # m of overhang
    cornice: Array  # m of overhang
    bay: Array  # m of wall for one column of windows
    window: Array  # (n, 3): width, height and sill height, in m
    balconies: Array  # the share of bays that have them
    railings: Array  # this and all below say whether the building has the thing
    shutters: Array
    shops: Array
    porch: Array
    garage: Array
    chimneys: Array
    rooflights: Array
    tanks: Array
    crown: Array
    cupola: Array


def choose(weights: Array, draw: Array) -> Array:
    """Returns a column of each row of weights, picked in proportion to them by a draw in [0, 1)."""
    totals = np.cumsum(weights, axis=1)
    return np.asarray((totals > draw[:, None] * totals[:, -1:]).argmax(axis=1))


def among(options: Sequence[Any] | Array, draw: Array) -> Array:
    """Returns one of equally likely options for each draw from [0, 1)."""
    return np.asarray(options)[(draw * len(options)).astype(np.int64)]


def spans(buildings: Buildings) -> tuple[Array, Array]:
    """Returns the length and the width of each range, a quad under one roof, in metres."""
    corners = buildings.ranges.points.reshape(-1, 8).view(complex).T
    a, b, c, d = (np.abs(corners[n - 3] - corners[n]) for n in range(4))
    return np.maximum((a + c) / 2, 0.1), np.maximum((b + d) / 2, 0.1)


@cache
def _column(name: str) -> Array:
    """Returns one field of all the styles of all looks, with a row for each style."""
    return np.array([getattr(each, name) for each in _STYLES])


def _fitness(used: Array, buildings: Buildings, areas: Array) -> Array:
    """Returns a weight for each building and each of the styles whose rows are `used`.

    Each respect in which a style does not suit cuts its weight so far that it is a last resort.
    """
    floors, (fewest, most) = buildings.floors[:, None], _column("floors")[used].T
    suits = _TYPES[used].T[buildings.type] + ((floors >= fewest) & (floors <= most))
    suits += _ATTACHMENT[used].T[1 * buildings.attached] + (areas[:, None] >= _column("area")[used])
    return np.asarray(_column("weight")[used] * (1e-5 ** np.arange(4, -1, -1.0))[suits])


def style(buildings: Buildings, looks: LookMap) -> Styled:
    """Returns each building's materials, colours, roof and features, as drawn from its id."""
    ids, look, areas = buildings.id, looks.at(buildings.places), buildings.footprints.areas
    used = np.flatnonzero(np.bincount(look, minlength=len(LOOKS))[_LOOK_OF])
    weights = _fitness(used, buildings, areas) * (look[:, None] == _LOOK_OF[used])
    row = used[choose(weights, uniform_by_id(ids, BuildingSalt.STYLE))] if len(ids) else used

    def values(name: str) -> Array:
        return np.asarray(_column(name).take(row, axis=0))

    roof, footprints = (
        choose(_ROOFS[row], uniform_by_id(ids, BuildingSalt.ROOF_FORM)),
        buildings.footprints,
    )
    length, width = (extent[buildings.ranges.starts // 4] for extent in spans(buildings))
    too_wide = np.where(buildings.attached, width, np.minimum(length, width)) > values("widest")
    shortest = np.minimum.reduceat(frames(footprints.sides)[0], footprints.starts)
    awkward = (
        (footprints.ring_counts > 1)
        | (shortest < _SHORTEST_MANSARD)
        | (buildings.floors < _MANSARD_FLOORS)
    )
    roof[(roof == RoofForm.MANSARD) & awkward] = RoofForm.GABLED
    roof[
        (((roof == RoofForm.GABLED) | (roof == RoofForm.HIPPED)) & too_wide)
        | (buildings.podium > 0)
    ] = RoofForm.FLAT

    wall, roofing = np.zeros((2, len(ids)), np.int64)
    tint, roof_tint = np.zeros((2, len(ids), 3))
    of_surface, of_wall, of_roof = (
        uniform_by_id(ids, BuildingSalt[name])
        for name in ("WALL_SURFACE", "WALL_COLOUR", "ROOF_COLOUR")
    )
    for number in np.unique(row):
        own, chosen = np.flatnonzero(row == number), _STYLES[number]
        option = among(np.arange(len(chosen.walls)), of_surface[own])
        for index in np.unique(option):
            rows, (surface, palette) = own[option == index], chosen.walls[index]
            wall[rows], tint[rows] = Surface[surface], among(PALETTES[palette], of_wall[rows])
        roofing[own] = Surface[chosen.roofing[0]]
        roof_tint[own] = among(PALETTES[chosen.roofing[1]], of_roof[own])
    for form, surface, palette in (
        (RoofForm.FLAT, Surface.FLAT_ROOF, "membrane"),
        (RoofForm.MANSARD, Surface.METAL_ROOF, "zinc"),
    ):
        own = roof == form
        roofing[own], roof_tint[own] = (
            surface,
            among(PALETTES[palette], uniform_by_id(ids[own], BuildingSalt.ROOF_COLOUR)),
        )

    def varied(salt: BuildingSalt, amount: float) -> Array:
        return 1 + amount * (2 * uniform_by_id(ids, salt) - 1)

    low, high = values("pitch").T
    size = np.stack(
        [
            varied(BuildingSalt.WINDOW_WIDTH, 0.14),
            varied(BuildingSalt.WINDOW_HEIGHT, 0.08),
            np.ones(len(ids)),
        ],
        axis=1,
    )
    return Styled(
        look=look,
        wall=wall,
        tint=tint * varied(BuildingSalt.WALL_BRIGHTNESS, 0.12)[:, None] * 0.78,
        roof=roof,
        roofing=roofing,
        roof_tint=roof_tint * varied(BuildingSalt.ROOF_BRIGHTNESS, 0.18)[:, None],
        pitch=low + (high - low) * uniform_by_id(ids, BuildingSalt.PITCH),
        eaves=values("eaves"),
        cornice=values("cornice"),
        bay=values("bay") * varied(BuildingSalt.BAY_WIDTH, 0.12),
        window=values("window") * size,
        balconies=values("balconies")
        * np.maximum(2.6 * uniform_by_id(ids, BuildingSalt.BALCONY_SHARE) - 0.5, 0),
        railings=values("railings"),
        **{name: uniform_by_id(ids, salt) < values(name) for name, salt in _CHANCES.items()},
    )
