"""The ground plan of allotments: lanes, plots and huts. Lengths are in metres."""

from typing import NamedTuple

import numpy as np

from ...model.sites import Structure
from .arranging import cells, held, own_dice, plain, portion
from .masses import Box, Dice, Mass

_MARGIN = 1.5  # between the plots and the edge of the site
_SPINE, _LANE = 4.5, 3.2  # the widths of the way in, and of the lanes that cross it
_MOST_HUTS = 240  # a site has room for 250 masses
_CROWDED = 45_000.0  # m² of site above which the plots grow, so that most still have a hut
_HEDGE_ROOM = 1.2  # between a hut and the edge of its plot


class Allotment(NamedTuple):
    """One tenant's garden."""

    plot: Box
    inward: int  # 1 if its lane runs along its front, and -1 if along its back
    hut: Box | None


class Colony(NamedTuple):
    """The layout of a site of allotments."""

    spine: Box  # the way in from the street
    lanes: list[Box]
    gardens: list[Allotment]


def _hut(plot: Box, inward: int, draws: list[float]) -> Box:
    """Returns a tool shed or a summer house, towards the end of a plot away from its lane."""
    size, shape, aside, setback = draws
    room = plot.grown(-_HEDGE_ROOM)
    wide = min(2.6 + 4.2 * size, room.width)
    deep = min(2.2 + 1.6 * size + 1.8 * shape, 0.4 * room.depth)
    left = room.left + (room.width - wide) * held(1.6 * aside - 0.3, 0, 1)
    gap = 0.25 * room.depth * setback**2
    front = room.back - deep - gap if inward > 0 else room.front + gap
    return Box(left, left + wide, front, front + deep)


def _plots(row: Box, frontage: float, random: np.random.Generator) -> list[Box]:
    """Returns a row of plots of unequal widths."""
    widths = random.uniform(0.75, 1.25, max(round(row.width / frontage), 1))
    cuts = [0.0, *(np.cumsum(widths) / widths.sum()).tolist()]
    return [portion(row, a, b, 0, 1) for a, b in zip(cuts, cuts[1:], strict=False)]


def colony(width: float, depth: float, dice: Dice) -> Colony:
    """Returns lanes that cross one spine, with a row of plots on both sides of each."""
    random = np.random.default_rng(own_dice(dice, "plots").seed)
    area = Box(-width / 2, width / 2, 0, depth).grown(-_MARGIN)
    scale = max(width * depth / _CROWDED, 1) ** 0.35
    x = width * dice.between("spine", -0.16, 0.16)
    spine = Box(x - _SPINE / 2, x + _SPINE / 2, 0, area.back)
    frontage = scale * dice.between("frontage", 11.5, 14.5)
    lanes, plots = [], []
    for band in cells(area, width, scale * dice.between("band", 36, 46)):
        y = band.middle[1] + band.depth * random.uniform(-0.05, 0.05)
        lanes.append(lane := band._replace(front=y - _LANE / 2, back=y + _LANE / 2))
        for side in (band._replace(right=spine.left), band._replace(left=spine.right)):
            rows = {-1: side._replace(back=lane.front), 1: side._replace(front=lane.back)}
            plots += [(p, way) for way, row in rows.items() for p in _plots(row, frontage, random)]
    built = random.permutation(len(plots)) < min(0.92 * len(plots), _MOST_HUTS)
    draws = random.random((len(plots), 4)).tolist()
    gardens = [
        Allotment(plot, inward, _hut(plot, inward, draws[n]) if built[n] else None)
        for n, (plot, inward) in enumerate(plots)
    ]
    return Colony(spine, lanes, gardens)


def allotments(width: float, depth: float, dice: Dice) -> list[Mass]:
    """Returns the huts of the plots, of which the wider ones are a little higher."""
    huts = [garden.hut for garden in colony(width, depth, dice).gardens if garden.hut]
    return [plain(Structure.SHED, 1.75 + 0.1 * hut.width, hut) for hut in huts]
