"""The clock tower of a railway station. Lengths are in metres."""

import numpy as np

from ...model.looks.look import Tradition
from ...model.tiles import Surface
from ...records import Array
from .. import faces
from ..faces import Faces
from .campus_grounds import local_masonry
from .carcass import (
    GLAZING,
    TIMBER,
    VOID,
    Finish,
    beams,
    circle,
    lights,
    offset,
    on_walls,
    piers,
    ring_of,
    sides_of,
    spire,
    swept,
)
from .setting import Setting, Standing

_DIAL = Finish(Surface.LETTERING, (0.7, 0.68, 0.58))
_HANDS = Finish(Surface.JOINERY, (0.012, 0.012, 0.014))
_COPPER = Finish(Surface.METAL_ROOF, (0.13, 0.25, 0.2))
_CLOCK_STAGE, _BELFRY = 5.4, 4.4  # their heights


def _dials(places: Array, along: Array, radius: float, bezel: Finish) -> list[Faces]:
    """Returns a clock that shows ten past ten, about each of some places on walls."""
    x, z = circle((0, 0), radius, 24).T
    wide, out = np.array([[1.16], [1.16], [1], [1]]), np.array([[0], [0.2], [0.2], [0.05]])
    turns = np.arange(12) * np.pi / 6
    inner, outer = (
        on_walls(places, along, r * np.cos(turns), 0.07, r * np.sin(turns))
        for r in (0.72 * radius, 0.92 * radius)
    )
    tips = on_walls(
        places, along, radius * np.array([-0.45, 0.72]), 0.14, radius * np.array([0.3, 0.42])
    )
    return [
        _DIAL.on(on_walls(places, along, x, 0.06, z)),
        bezel.on(faces.lofted(on_walls(places, along, x * wide, out, z * wide))),
        beams(inner, outer, 0.09, _HANDS),
        beams(on_walls(places, along, [0], 0.14, 0), tips, 0.12, _HANDS),
    ]


def clock_tower(setting: Setting, tower: Standing) -> list[Faces]:
    """Returns a shaft with corner strips, a stage of four dials, a belfry and a roof."""
    ring, wall = ring_of(tower.outline), local_masonry(setting)
    stone = Finish(Surface.STONE, 0.85 * setting.colour("limestone", "dressings"))
    floor, top, shaft = tower.floor, tower.floor + tower.height, offset(ring, -0.35)
    belfry = top - _BELFRY
    stage, low = belfry - _CLOCK_STAGE, setting.tradition in (Tradition.SOUTHERN, Tradition.EASTERN)
    roof = Finish(Surface.TILES, setting.colour("terracotta", "spire")) if low else _COPPER
    found = [
        swept(ring, [(0, tower.footing), (0, floor + 4.2), (-0.35, floor + 4.6)], stone),
        swept(shaft, [(0, floor + 4.6), (0, top)], wall),
        *spire(
            offset(shaft, 0.8),
            top + 0.1,
            2.2 if low else setting.dice.between("spire", 6, 11),
            roof,
        ),
    ]
    if not setting.detailed:
        return found
    _, along, _ = faces.frames(sides_of(shaft))
    middles = sides_of(shaft).mean(axis=1)
    for z in (stage, belfry, top - 0.1):
        cornice = [
            (0, z - 0.7),
            (0.22, z - 0.55),
            (0.22, z - 0.35),
            (0.5, z - 0.15),
            (0.5, z),
            (0, z + 0.15),
        ]
        found.append(swept(shaft, cornice, stone))
    found.append(piers(offset(shaft, -0.3), (1, 0), (0.9, 0.9), (floor + 4.3, top - 0.4), stone))
    found += _dials(faces.at_height(middles, stage + 2.5), along, 1.65, stone)
    louvres = on_walls(faces.at_height(middles, belfry + 0.7), along, (-1.25, 0, 1.25), 0, 0)
    found += lights(louvres, np.repeat(along, 3, axis=0), (0.75, 2.5), VOID, stone)
    for z in np.arange(floor + 6.5, stage - 3, 4.5):
        found += lights(faces.at_height(middles, z), along, (0.9, 2.3), GLAZING, stone)
    door = np.array([tower.parts[0].middle[0], tower.parts[0].front, floor])
    return found + lights(door, (1, 0), (1.7, 3.1), TIMBER, stone)
