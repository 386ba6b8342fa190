"""The portal and the clock tower of a railway station. Lengths are in metres."""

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
    Arch,
    Finish,
    archways,
    beams,
    circle,
    lights,
    offset,
    on_walls,
    panels,
    piers,
    ring_of,
    sides_of,
    spaced,
    spire,
    swept,
)
from .setting import Setting, Standing
from .train_shed import ironwork

_DIAL = Finish(Surface.LETTERING, (0.7, 0.68, 0.58))
_HANDS = Finish(Surface.JOINERY, (0.012, 0.012, 0.014))
_COPPER = Finish(Surface.METAL_ROOF, (0.13, 0.25, 0.2))
_HALL_GLASS = Finish(Surface.GLASS, (0.035, 0.05, 0.055))
_LINTEL, _RISER = 3.7, 0.16  # the heights of a portal's doorways, and of each of its steps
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


def _dressings(setting: Setting) -> Finish:
    return Finish(Surface.STONE, 0.85 * setting.colour("limestone", "dressings"))


def _great_window(place: Array, arch: Arch, iron: Finish, stone: Finish) -> list[Faces]:
    """Returns the glass that fills an arch, with its fan of bars, over a row of doors."""
    half, spring, along = arch.half, arch.spring, np.array([1.0, 0.0])
    turns, posts = np.linspace(0, np.pi, 13), np.linspace(-half, half, 2 * round(half / 2.6) + 2)
    hub, hoop, rim = (
        on_walls(
            place, along, r * half * np.cos(turns), 0.05, spring + r * arch.rise * np.sin(turns)
        )[0]
        for r in (0.3, 0.68, 1.0)
    )
    bars = np.linspace(-half, half, 3 * len(posts) - 2)
    feet, heads = on_walls(place, along, bars, 0.05, np.array([[0], [spring]]))[0]
    rails = on_walls(place, along, [[-half], [half]], 0.05, (0.2, 2.5, _LINTEL + 1.5, spring))[0]
    jambs = on_walls(place, along, posts[1:-1], 0.1, 0)[0, :, :2]
    lintel = place[2] + _LINTEL
    return [
        panels(place, along, (2 * half, spring + arch.rise), _HALL_GLASS, 0),
        beams(hub, rim, 0.12, iron),
        beams(np.stack([hub, hoop])[:, :-1], np.stack([hub, hoop])[:, 1:], 0.17, iron),
        beams(feet, heads, 0.1, iron),
        beams(rails[0], rails[1], 0.15, iron),
        piers(jambs, along, (0.6, 0.6), (place[2] - 1, lintel), stone),
        piers(place[:2], along, (2 * half, 0.9), (lintel - 0.5, lintel + 0.4), stone),
    ]


def portal(setting: Setting, hall: Standing) -> list[Faces]:
    """Returns a gabled front with one great glazed arch, a clock, and a pier at each corner."""
    box, wall, stone = hall.parts[0], local_masonry(setting), _dressings(setting)
    floor, top, along = hall.floor, hall.floor + hall.height, np.array([1.0, 0.0])
    x, pier, rise = box.middle[0], 0.17 * box.width, 0.15 * box.width
    half, face = box.width / 2 - pier, box.front + 0.5
    flanks = [(box.left + pier / 2, box.middle[1]), (box.right - pier / 2, box.middle[1])]
    across, up = (half + 0.1) * np.array([-1, 1, 1, 0, -1]), np.array([0, 0, 0.6, rise + 0.6, 0.6])
    gable = on_walls(
        np.array([x, face, top - 0.6]), along, across, np.array([[0], [face - box.back]]), up
    )[0]
    roof = Finish(Surface.METAL_ROOF, setting.colour("zinc", "shed roof"))
    found = [
        piers(flanks, along, (pier, box.depth), (hall.footing, floor + _LINTEL), stone),
        piers(flanks, along, (pier - 0.3, box.depth - 0.3), (floor + _LINTEL, top + 1.2), wall),
        piers((x, box.back - 0.3), along, (2 * half + 0.3, 0.56), (hall.footing, top - 0.6), wall),
        wall.on([gable[0], gable[1, ::-1]]),
        roof.on(faces.lofted(gable[::-1, 2:], closed=False)),
    ]
    arch = Arch(
        half + 0.15, 1.0, max(hall.height - 1.6 - half, _LINTEL + 0.6), 0, hall.height - 0.6
    )
    arch, place = arch._replace(rise=arch.top - 1 - arch.spring), np.array([x, face + 0.5, floor])
    found += archways(place, along, arch, wall, stone if setting.detailed else None)
    if not setting.detailed:
        return [*found, panels(place, along, (2 * half, arch.top), _HALL_GLASS, 0)]
    found += _great_window(place + (0, 0.3, 0), arch, ironwork(setting), stone)
    found += _dials(np.array([x, face, top + 0.25 * rise]), along, 0.3 * rise + 0.1, stone)
    found.append(beams(gable[0, 2:4], gable[0, 3:], 1.0, stone, 0.5))
    for ring in faces.rectangles(
        np.array(flanks), np.tile(along, (2, 1)), pier - 0.3, box.depth - 0.3
    ):
        found += [_cornice(ring, z, stone) for z in (floor + arch.spring + 0.7, top + 1.25)]
        found += spire(offset(ring, 0.2), top + 1.45, 0.6 * pier, roof)
        sills, ways = spaced(sides_of(faces.at_height(ring, top - 3.6))[[0, 1, 3]], 1.5 * pier)
        found += lights(sills, ways, (0.3 * pier, 2.8), GLAZING, stone)
    for n in range(round((floor - hall.lowest) / _RISER) + 1):
        size, heights = (2 * half - 0.02 * n, 2.0 + 0.64 * n), (hall.footing, floor - n * _RISER)
        found.append(piers((x, box.front + 0.5), along, size, heights, stone.shaded(0.7)))
    return found


def _cornice(ring: Array, z: float, stone: Finish) -> Faces:
    out, down = (0, 0.22, 0.22, 0.5, 0.5, 0), (0.7, 0.55, 0.35, 0.15, 0, -0.15)
    return swept(ring, np.stack([out, np.subtract(z, down)], axis=1), stone)


def clock_tower(setting: Setting, tower: Standing) -> list[Faces]:
    """Returns a shaft with corner strips, a stage of four dials, a belfry and a roof."""
    ring, wall = ring_of(tower.outline), local_masonry(setting)
    stone = _dressings(setting)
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
    found += [_cornice(shaft, z, stone) for z in (stage, belfry, top - 0.1)]
    found.append(piers(offset(shaft, -0.3), (1, 0), (0.9, 0.9), (floor + 4.3, top - 0.4), stone))
    found += _dials(faces.at_height(middles, stage + 2.5), along, 1.65, stone)
    louvres = on_walls(faces.at_height(middles, belfry + 0.7), along, (-1.25, 0, 1.25), 0, 0)
    found += lights(louvres, np.repeat(along, 3, axis=0), (0.75, 2.5), VOID, stone)
    for z in np.arange(floor + 6.5, stage - 3, 4.5):
        found += lights(faces.at_height(middles, z), along, (0.9, 2.3), GLAZING, stone)
    door = np.array([tower.parts[0].middle[0], tower.parts[0].front, floor])
    return found + lights(door, (1, 0), (1.7, 3.1), TIMBER, stone)
