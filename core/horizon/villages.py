"""Scatters rough villages and farms over the far land: specks by day, and lights at night."""

from typing import NamedTuple

import numpy as np

from ..geometry import keyed_random
from ..model import ground_patterns, lamp_colours
from ..model.tiles import Surface, Tile
from ..records import Array
from .relief import Relief


class Settlement(NamedTuple):
    """One kind of far settlement."""

    name: str
    houses: int
    apart: float  # m between the places that are tried
    reach: tuple[float, float]  # m from the rim
    steepest: float  # rise over run


KINDS = (
    Settlement("Village", 44, 1000.0, (700.0, 13_000.0), 0.14),
    Settlement("Farm", 4, 380.0, (90.0, 5000.0), 0.25),
)
_SHARE = 0.6  # of the level, open places that have one
_PLOT = 21.0  # m between two houses along a lane
_LIT_FROM = 1900  # the year
_WALLS = np.array([(0.6, 0.57, 0.5), (0.5, 0.42, 0.3), (0.3, 0.17, 0.11)])
_ROOFS = np.array([(0.24, 0.1, 0.06), (0.18, 0.09, 0.06), (0.08, 0.08, 0.09)])
# A house's corners in metres, with the ends of its ridge last; its walls; and its roof.
_HOUSE = np.array(
    [(x, y, z) for z in (-6, 5) for x, y in ((-6, -4), (6, -4), (6, 4), (-6, 4))]
    + [(-5, 0, 9), (5, 0, 9)]
)
_SIDES = [0, 1, 5, 4, 1, 2, 6, 5, 2, 3, 7, 6, 3, 0, 4, 7]
_SLOPES = [4, 5, 9, 8, 6, 7, 8, 9, 5, 6, 9, 7, 4, 8]
_SIZES = [4] * 6 + [3] * 2
_LAMP = 0.2  # a lamp is a house of this size, which is far too large but shows from far away


def model(kind: Settlement, year: int) -> Tile:
    """Returns a settlement of houses along three lanes, with lamps if the year has them."""
    random, row = np.random.default_rng(1), np.arange(kind.houses)
    way = np.exp(1j * (np.array([0, 2.7, 4.5])[row % 3] + 0.007 * row))
    places = way * (
        _PLOT * (row // 6 + random.uniform(0.7, 1.3, kind.houses)) + 14j * (-1) ** (row // 3)
    )
    size = random.uniform(0.8, 1.4, kind.houses)
    walls, roofs = (each[random.integers(3, size=kind.houses), None] for each in (_WALLS, _ROOFS))
    tint = np.concatenate([walls.repeat(4, axis=1), roofs.repeat(4, axis=1)], axis=1)
    is_lamp = (row % 4 == 1) & (year >= _LIT_FROM)
    tint[is_lamp] = 0.12 * lamp_colours.COLOURS[1 + row[is_lamp, None] % 3 // 2]
    size[is_lamp] = _LAMP
    plan = places[:, None] + (way * size)[:, None] * (_HOUSE[:, 0] + 1j * _HOUSE[:, 1])
    heights = size[:, None] * _HOUSE[:, 2] + 9 * is_lamp[:, None]
    return Tile(
        f"CityBrush Far {kind.name}",
        "data",
        np.zeros(3),
        np.stack([plan.real, plan.imag, heights], axis=-1).reshape(-1, 3),
        (len(_HOUSE) * row[:, None] + (_SIDES + _SLOPES)).ravel().astype(np.int32),
        np.tile(np.array(_SIZES, np.int32), kind.houses),
        np.where(is_lamp, Surface.LAMP, Surface.TRIM).repeat(len(_SIZES)).astype(np.int8),
        {"cb_tint": tint.reshape(-1, 3).astype(np.float32)},
    )


def plan(kind: Settlement, relief: Relief) -> tuple[Array, Array]:
    """Returns the (n, 3) places of one kind in metres, and their (n, 3) Euler angles."""
    reach = np.abs(relief.rim.points[:, :2] - relief.rim.middle).max() + kind.reach[1]
    steps = np.arange(-reach, reach, max(kind.apart, reach / 30))
    places = relief.rim.middle + np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)
    x, y, draw = (keyed_random.uniform_at(keyed_random.key(n, kind.name), places) for n in range(3))
    places = places + kind.apart * np.stack([x, y], axis=1)
    points, rotations = relief.standing(
        places, 1e3 * draw % (2 * np.pi), max(kind.houses * _PLOT / 8, _PLOT)
    )
    own = (draw < _SHARE) & (np.hypot(*rotations.T[:2]) < kind.steepest)
    own &= relief.from_the_rim(places).clip(*kind.reach) == relief.from_the_rim(places)
    own &= relief.sample(places, relief.offshore) < -(kind.houses / 4 + 2) * _PLOT
    own &= ground_patterns.woods(places, np.ones(len(places))) < ground_patterns.WOODED
    return points[own], rotations[own]
