"""Gives each building a style of its look, and makes that style's choices for it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from ...geometry.random_kernels import uniform_by_id
from ...model.city import Buildings, BuildingType
from ...model.looks import LOOKS, PALETTES, ROOFS
from ...model.tiles import Surface
from ...records import Array, Table
from ..faces import frames
from ..look_map import LookMap
from ..salts import BuildingSalt

FLAT, GABLED, HIPPED, MANSARD, SAWTOOTH = range(len(ROOFS))

_STYLES = [style for look in LOOKS.values() for style in look.styles]
_LOOK_OF = np.repeat(np.arange(len(LOOKS)), [len(look.styles) for look in LOOKS.values()])
_TYPES = np.array([[kind.name in each.types for kind in BuildingType] for each in _STYLES], np.int8)
_STANDING = np.array(
    [[each.attached in (way, None) for way in (False, True)] for each in _STYLES], np.int8
)
_ROOFS = np.array([[each.roofs.get(name, 0) for name in ROOFS] for each in _STYLES])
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
    """One row for each building. See looks.Style."""

    look: Array
    wall: Array  # a Surface
    tint: Array
    roof: Array  # its form
    roofing: Array  # a Surface
    roof_tint: Array
    pitch: Array
    eaves: Array
    cornice: Array
    bay: Array
    window: Array
    balconies: Array
    railings: Array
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
    """A column for each row of weights."""
    totals = np.cumsum(weights, axis=1)
    return np.asarray((totals > draw[:, None] * totals[:, -1:]).argmax(axis=1))


def among(options: Sequence[Any] | Array, draw: Array) -> Array:
    return np.asarray(options)[(draw * len(options)).astype(np.int64)]


def spans(buildings: Buildings) -> tuple[Array, Array]:
    """The length and the width of each range."""
    corners = buildings.ranges.points.reshape(-1, 8).view(complex).T
    a, b, c, d = (np.abs(corners[n - 3] - corners[n]) for n in range(4))
    return np.maximum((a + c) / 2, 0.1), np.maximum((b + d) / 2, 0.1)


@cache
def _column(name: str) -> Array:
    return np.array([getattr(each, name) for each in _STYLES])


def _fitness(used: Array, buildings: Buildings, areas: Array) -> Array:
    """Of each building for some styles. One that suits in all but one respect is a last resort."""
    floors, (fewest, most) = buildings.floors[:, None], _column("floors")[used].T
    suits = _TYPES[used].T[buildings.type] + ((floors >= fewest) & (floors <= most))
    suits += _STANDING[used].T[1 * buildings.attached] + (areas[:, None] >= _column("area")[used])
    return np.asarray(_column("weight")[used] * (1e-5 ** np.arange(4, -1, -1.0))[suits])


def style(buildings: Buildings, looks: LookMap) -> Styled:
    ids, look, areas = buildings.id, looks.at(buildings.places), buildings.footprints.areas
    used = np.flatnonzero(np.bincount(look, minlength=len(LOOKS))[_LOOK_OF])
    weights = _fitness(used, buildings, areas) * (look[:, None] == _LOOK_OF[used])
    row = used[choose(weights, uniform_by_id(ids, BuildingSalt.STYLE))] if len(ids) else used

    def values(name: str) -> Array:
        return np.asarray(_column(name).take(row, axis=0))

    roof, prints = (
        choose(_ROOFS[row], uniform_by_id(ids, BuildingSalt.ROOF_FORM)),
        buildings.footprints,
    )
    length, width = (extent[buildings.ranges.starts // 4] for extent in spans(buildings))
    too_wide = np.where(buildings.attached, width, np.minimum(length, width)) > values("widest")
    shortest = np.minimum.reduceat(frames(prints.sides)[0], prints.starts)
    awkward = (
        (prints.ring_counts > 1)
        | (shortest < _SHORTEST_MANSARD)
        | (buildings.floors < _MANSARD_FLOORS)
    )
    roof[(roof == MANSARD) & awkward] = GABLED
    roof[(((roof == GABLED) | (roof == HIPPED)) & too_wide) | (buildings.podium > 0)] = FLAT

    wall, roofing = np.zeros((2, len(ids)), np.int64)
    tint, roof_tint = np.zeros((2, len(ids), 3))
    for number in np.unique(row):
        own, chosen = np.flatnonzero(row == number), _STYLES[number]
        option = among(
            np.arange(len(chosen.walls)), uniform_by_id(ids[own], BuildingSalt.WALL_SURFACE)
        )
        for index, (surface, palette) in enumerate(chosen.walls):
            rows = own[option == index]
            wall[rows], tint[rows] = (
                Surface[surface],
                among(PALETTES[palette], uniform_by_id(ids[rows], BuildingSalt.WALL_COLOUR)),
            )
        roofing[own] = Surface[chosen.roofing[0]]
        roof_tint[own] = among(
            PALETTES[chosen.roofing[1]], uniform_by_id(ids[own], BuildingSalt.ROOF_COLOUR)
        )
    for form, surface, palette in (
        (FLAT, Surface.FLAT_ROOF, "membrane"),
        (MANSARD, Surface.METAL_ROOF, "zinc"),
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
