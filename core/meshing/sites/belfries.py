"""Builds towers, and the spires, cupolas and domes that crown monuments."""

import math
from collections.abc import Sequence
from dataclasses import replace

from ...model.sites import SiteKind
from ...model.tiles import Surface
from ...sites.ground_plans.masses import Box
from ..modules.modelling import Coat, Span
from . import ornaments
from .manners import LEAD, Cap, Order
from .masonry import Masonry, Module, Side, corners, grown, level, regular, sides
from .pierced_walls import (
    BELFRY,
    PINNACLE,
    SASH,
    Opening,
    cornice,
    inset_wall,
    parapet,
    pier,
    wall,
)

CLOCKS = 1380  # the year from which towers have dials
# Radii and heights, in units of the radius of what each stands on.
_ONION = ((1.15, 0), (0.75, 0.25), (1.0, 0.55), (1.12, 0.9), (1.0, 1.3), (0.6, 1.65), (0.3, 1.95))
_SMALL_ONION = ((1.3, 0), (0.8, 0.3), (1.3, 0.9), (1.15, 1.5), (0.35, 2.3), (0.05, 4.4))

Storey = tuple[float, Opening | None, int]  # its top, its openings, and how many a side has


def _finial(work: Masonry, at: complex, z: float, size: float) -> None:
    sacred = work.setting.kind not in (SiteKind.TOWN_HALL, SiteKind.MARKET_HALL)
    work.fit(Module(ornaments.finial, None, (int(sacred),)), at, z, min(max(size, 1.4), 4.5))


def _scaled(profile: Sequence[Span], radius: float, z: float) -> list[Span]:
    return [(r * radius, z + up * radius) for r, up in profile]


def drum(work: Masonry, at: complex, radius: float, z: Span, opening: Opening | None) -> None:
    """Adds an octagonal storey under a cornice, with an opening in each side."""
    ring, manner = regular(at, radius, 8), work.manner
    if manner.cap == Cap.STEEPLE:
        work.manner = replace(manner, wall=Coat(Surface.SIDING, manner.trim.tint))
    for side in sides(ring):
        wall(work, side, z, opening)
    work.manner = manner
    cornice(work, ring, z[1], 0.12 * radius)
    for corner in ring if work.close else ():
        shaft = _scaled([(0.09, 0), (0.09, 0.15), (0.06, 0.2)], radius, z[0])
        work.lathe(corner, [*shaft, (0.055 * radius, z[1] - 0.05 * radius)], manner.trim, 6)


def dome(work: Masonry, at: complex, radius: float, z: float) -> None:
    """Adds a ribbed dome under a lantern."""
    manner, rings = work.manner, 8 if work.close else 4 if work.detailed else 2
    turns = [1.36 * n / rings for n in range(rings + 1)]
    profile = _scaled([(math.cos(t), 1.18 * math.sin(t)) for t in turns], radius, z)
    (neck, top), small = profile[-1], 0.19 * radius
    if not work.detailed:
        work.lathe(at, [*profile[:-1], (0, top)], manner.spire)
        return
    work.lathe(at, [*profile, (0, top)], manner.spire)
    for way in regular(0, 1, 8) if work.close or radius > 3 else ():
        path = [level([at + r * way], height)[0] for r, height in profile]
        work.rod(path, 0.04 * radius, manner.trim)
    if radius > 3:
        drum(work, at, small, (top, top + 2.4 * small), BELFRY._replace(share=0.5))
    else:
        work.lathe(at, [(neck, top), (small, top + 2.4 * small)], manner.trim)
    tip = _scaled([(1.25, 0), (0.7, 0.6), (0.1, 1.7)], small, top + 2.4 * small)
    work.lathe(at, tip, manner.spire)
    _finial(work, at, tip[-1][1], 0.6 * radius)


def spire(work: Masonry, at: complex, radius: float, z: Span) -> None:
    """Adds an octagonal spire with splayed feet, and for a close camera its ribs and lucarnes."""
    manner, (foot, tip) = work.manner, z
    knee = foot + 0.07 * (tip - foot)
    profile = [(radius, foot), (0.84 * radius, knee), (0.03, tip)]
    work.lathe(at, profile if work.detailed else profile[::2], manner.spire)
    _finial(work, at, tip, radius)
    if not work.close:
        return
    stone = manner.spire.surface == Surface.STONE
    for way in regular(0, 1, 8):
        path = [level([at + r * way], height)[0] for r, height in profile]
        work.rod(path, 0.035 * radius, manner.trim if stone else manner.spire.shaded(0.8))
    for share, size in ((0.04, 0.2), (0.4, 0.12)) if manner.order == Order.GOTHIC else ():
        low, half = knee + share * (tip - knee), size * radius
        for side in sides(regular(at, 0.84 * radius * (1 - share), 4)):
            x = side.length / 2
            gable = [(-1, 0), (1, 0), (1, 2.6), (0, 4.6), (-1, 2.6)]
            shape = [(x + a * half, low + b * half) for a, b in gable]
            work.slab(side, shape, (-0.3 * radius, 0.05), manner.spire)
            light = [(x + 0.55 * a * half, low + (0.4 + 0.7 * b) * half) for a, b in gable]
            work.face(side.points(light, 0.07), LEAD.shaded(0.1))


def turret(work: Masonry, at: complex, radius: float, ridge: float) -> None:
    """Adds a flèche or a small cupola astride a ridge."""
    manner, top = work.manner, ridge + 2.6 * radius
    pointed = manner.order != Order.CLASSICAL
    coat = LEAD if manner.spire.surface == Surface.STONE else manner.spire
    work.manner = replace(manner, wall=coat if pointed else manner.trim, spire=coat)
    if pointed:
        work.manner = replace(work.manner, trim=coat)
    opening = BELFRY._replace(share=0.5, sill=0.42, head=0.08)
    drum(work, at, radius, (ridge - 1.6 * radius, top), opening)
    if pointed:
        spire(work, at, 1.1 * radius, (top, top + radius * (11 if manner.pitch > 1 else 3)))
    else:
        dome(work, at, radius, top)
    work.manner = manner


def _onion(work: Masonry, at: complex, radius: float, z: float) -> None:
    top, small, coat = z + 0.9 * radius, 0.3 * radius, work.manner.spire
    drum(work, at, radius, (z, top), None)
    bulb = _scaled(_ONION, radius, top)
    count = 16 if work.close else 8
    work.lathe(at, bulb if work.detailed else [*bulb[::3], (0, top + 3 * radius)], coat, count)
    if work.detailed:
        neck = bulb[-1][1] + 2.4 * small
        drum(work, at, small, (bulb[-1][1] - 0.1, neck), BELFRY._replace(share=0.5))
        work.lathe(at, _scaled(_SMALL_ONION, small, neck), coat, count)
        _finial(work, at, neck + _SMALL_ONION[-1][1] * small, radius)


def cap(work: Masonry, box: Box, z: float) -> None:
    """Adds what a tower ends in."""
    manner, at, half, ring = work.manner, complex(*box.middle), box.width / 2, corners(box)
    rise = work.setting.dice.between("spire height", 5.0, 7.0) * half
    if manner.cap == Cap.PYRAMID:
        tip = z + half * (3.0 if manner.pitch > 0.6 else 0.8)
        work.loft([level(grown(ring, 0.18 * half), z), level([at] * 4, tip)], manner.roof)
        work.face(level(grown(ring, 0.18 * half)[::-1], z - 0.02), manner.trim)
        _finial(work, at, tip, half)
        return
    work.loft([level(ring, z), level([at] * 4, z + 0.2 * half)], LEAD)
    parapet(work, ring, z, min(0.3 * half, 1.4))
    gothic = manner.order == Order.GOTHIC
    for corner in grown(ring, -0.06 * half):
        size = half * (0.34 if manner.cap == Cap.PINNACLES else 0.28 if gothic else 0.2)
        work.fit(PINNACLE if gothic else Module(ornaments.urn), corner, z, size)
    if manner.cap == Cap.SPIRE:
        spire(work, at, 0.88 * half, (z, z + rise))
    elif manner.cap == Cap.ONION:
        _onion(work, at, 0.8 * half, z)
    elif manner.cap == Cap.CUPOLA:
        drum(work, at, 0.7 * half, (z, z + 1.4 * half), BELFRY._replace(share=0.5))
        dome(work, at, 0.7 * half, z + 1.4 * half)
    elif manner.cap == Cap.STEEPLE:
        lower, upper = z + 1.6 * half, z + 2.7 * half
        drum(work, at, 0.68 * half, (z, lower), BELFRY._replace(share=0.5))
        work.lathe(at, [(0.68 * half, lower), (0, lower + 0.2 * half)], LEAD)
        drum(work, at, 0.46 * half, (lower, upper), SASH)
        spire(work, at, 0.48 * half, (upper, upper + 0.7 * rise))


def shaft(work: Masonry, box: Box, storeys: Sequence[Storey], hidden: Sequence[float]) -> None:
    """Adds the walls of a tower with their string courses and corner piers.

    `hidden` is the height up to which a roof hides its front, right, back and left side.
    """
    ring, top = corners(box), storeys[-1][0]
    if not work.detailed:
        work.band(ring, [(0, 0), (0, top)], work.manner.wall)
        return
    bottom, girth, gothic = 0.0, 0.105 * box.width, work.manner.order == Order.GOTHIC
    for height, opening, count in storeys:
        for number, side in enumerate(sides(ring)):
            seen = bottom >= hidden[number] and (bottom > 0 or number == 0)
            if seen and opening and count > 1:
                inset_wall(work, side, (bottom, height), opening, count)
            else:
                wall(work, side, (bottom, height), opening if seen else None)
        cornice(work, ring, height, box.width * (0.08 if height == top else 0.04))
        bottom = height
    for side in sides(ring):
        for x in (0.56 * girth, side.length - 0.56 * girth):
            pier(
                work,
                side.place(x),
                side.out,
                (0, top - (0.3 if gothic else 0.04) * box.width),
                girth,
            )


def clocks(work: Masonry, faces: Sequence[Side], z: float, diameter: float) -> None:
    """Adds a dial to the middle of each of some walls, if there are clocks yet."""
    module = Module(ornaments.clock, ornaments.distant_clock)
    for side in faces if work.setting.year >= CLOCKS else ():
        work.fit(module, side.place(side.length / 2), z, diameter, side.along)
