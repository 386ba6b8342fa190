"""Makes up the buildings that stood on a lot before the present one: a house, then a low block."""

from dataclasses import replace

import numpy as np

from ..geometry import keyed_random
from ..geometry.polygons import Polygons
from ..model.city import Buildings, BuildingType
from ..records import Array

_HOUSE = (11.0, 9.0)  # m along the street, and away from it
# Between the house and a building this tall, which came this much later, there was a low block.
_TALL = 7  # floors
_LONG_AFTER = 0.15  # as a span of age
_SPACED = 0.85  # the share of attached buildings whose lot had a house


def of(buildings: Buildings) -> list[Buildings]:
    """Returns two tables of former buildings: the houses, and the low blocks that followed some.

    Neither table has two buildings on one lot.
    """
    later = buildings.only(buildings.built > buildings.founded)
    draw = keyed_random.uniform_at(keyed_random.key(0, "forerunner"), later.front)
    twice = (later.floors >= _TALL) & (later.built - later.founded > _LONG_AFTER)
    between = (later.founded + (later.built - later.founded) * (0.35 + 0.3 * draw)).round(4)
    none = np.zeros(len(draw), np.int64)
    plain = replace(later, podium=none, shaft=none + 1.0, residents=none, jobs=none)
    house = _house(later)
    houses = replace(
        plain,
        footprints=house,
        ranges=house,
        id=keyed_random.ids_at(keyed_random.key(0, "first house"), later.front),
        type=none + BuildingType.HOUSE,
        attached=none > 0,
        front_wing=0 * later.front_wing,
        floors=1 + (7 * draw % 1 < 0.7),
        built=later.founded,
        replaced=np.where(twice, between, later.built),
    )
    blocks = replace(
        plain,
        id=keyed_random.ids_at(keyed_random.key(0, "first block"), later.front),
        floors=3 + (3 * (13 * draw % 1)).astype(np.int64),
        built=between,
        replaced=later.built,
    )
    fits = (house.areas > 30) & (~later.attached | (31 * draw % 1 < _SPACED))
    return [houses.only(fits), blocks.only(twice)]


def _house(buildings: Buildings) -> Polygons:
    """Returns a house's footprint for each building, in the middle of its main range's front."""
    quads = buildings.ranges.points[buildings.ranges.starts[:, None] + np.arange(4)]
    width, depth = (
        np.linalg.norm(quads[:, n] - quads[:, 0], axis=1, keepdims=True) for n in (1, 3)
    )
    half = np.minimum(_HOUSE[0] / np.maximum(width, 1), 0.8) / 2
    back = np.minimum(_HOUSE[1] / np.maximum(depth, 1), 0.85) + 0.1

    def point(u: Array, v: Array) -> Array:
        near, far = (quads[:, a] + (quads[:, b] - quads[:, a]) * u for a, b in ((0, 1), (3, 2)))
        return np.asarray(near + (far - near) * v)

    front = np.full_like(back, 0.1)
    corners = [
        point(0.5 + side * half, v) for side, v in ((-1, front), (1, front), (1, back), (-1, back))
    ]
    count = np.ones(len(quads), np.int64)
    return Polygons(np.stack(corners, axis=1).reshape(-1, 2), 4 * count, count)
